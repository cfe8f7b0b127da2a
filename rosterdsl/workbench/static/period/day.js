// One day by the clock: who is present, under a chart of cover against demand.

import { cursor, moveTo } from "../roster/selection.js";
import { month } from "../shell/api.js";
import { choice, field } from "../shell/dialog.js";
import { byId, fill, make } from "../shell/dom.js";
import { model, on } from "../shell/model.js";

on("state view cursor", () => {
  const { grid, revision } = model.state;
  if (model.view !== "day" || !grid?.goesByTheClock) return;
  const { day } = cursor;
  const onchange = ({ target }) => moveTo(cursor.person, Number(target.value));
  const days = choice("day", grid.days.map(({ text }, number) => [number, text]), { key: "day", value: day, onchange });
  const src = `api/day?${new URLSearchParams({ month, revision, day })}`;
  const alt = `Who is present on ${grid.days[day].text}, hour by hour. The roster has the same times.`;
  fill(byId("day"), make("article", make("div.row", field("Day", days)), make("img", { src, alt })));
});
