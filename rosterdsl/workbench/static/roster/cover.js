// The rows under the grid: how many work against how many are needed.

import { fill, make } from "../shell/dom.js";
import { emit, model } from "../shell/model.js";

const MOST_IN_VIEW = 9; // rows; more would leave little room for the people
const isTall = matchMedia("(min-height: 700px)");
let wanted = null;
let drawn;

export function drawCover(foot, totals, dayClasses, isClashing) {
  const { cover, days, people, exists } = model.state.grid;
  const fits = cover.length <= MOST_IN_VIEW;
  const isOpen = wanted ?? (fits && (isTall.matches || people.length + cover.length < 24));
  const ofDay = (day) => cover.map((each) => each.days[day]).filter(Boolean);
  const rows = !cover.length ? [] : [days.map((_, day) => summed(ofDay(day), isClashing(day), exists))];
  for (const row of isOpen ? cover : []) rows.push(days.map((_, day) => single(row.days[day], exists)));
  const frame = JSON.stringify([cover.map((row) => row.subject), isOpen, exists]);
  if (frame !== drawn || !foot.rows.length) build(foot, isOpen, totals);
  drawn = frame;
  foot.classList.toggle("long", isOpen && !fits);
  rows.forEach((row, number) =>
    row.forEach(({ text = "", title = "", states = [] }, day) => {
      const [cell, className] = [foot.rows[number].cells[day + 1], [...dayClasses[day], ...states].join(" ")];
      const look = `${text} ${title} ${className}`;
      if (cell.look !== look) Object.assign(cell, { look, textContent: text, title, className });
    }),
  );
}

function build(foot, isOpen, totals) {
  const { cover, days, exists } = model.state.grid;
  const row = (title, head) =>
    make(
      "tr",
      make("th.name", { scope: "row", title }, head),
      days.map((_, day) => make("td", { "data-day": day })),
      make("td.total", { colSpan: totals }),
    );
  const onclick = () => ((wanted = !isOpen), emit("cover"));
  const text = `${isOpen ? "▾" : "▸"} ${exists ? "Cover" : "Needed"}`;
  const toggle = make("button.link", { key: "cover", onclick, "aria-expanded": isOpen }, text);
  const details = isOpen && cover.map(({ subject }) => row(subject, make("span", subject)));
  fill(foot, cover.length > 0 && [row(null, toggle), details]);
}

const states = (broken) =>
  !broken.length ? [] : broken.some((each) => each.hard) ? ["unmet", "must"] : ["unmet"];

function single(coverage, exists) {
  if (!coverage || !exists) return { text: coverage?.demand };
  const { present, demand, limit } = coverage;
  const title = `${present} of ${demand}`;
  return limit === null
    ? { text: present, title }
    : { text: `${present}/${limit}`, title, states: states([coverage]) };
}

/** No figure, as one person may count in several rows. */
function summed(all, isClashing, exists) {
  const clash = isClashing ? ["clash"] : [];
  if (!exists) return { states: clash };
  const broken = all.filter((each) => each.limit !== null);
  const isShort = broken.some((each) => each.open);
  const [text, title] = isShort ? ["▼", "Too few"] : broken.length ? ["▲", "Too many"] : ["✓", "Covered"];
  return { text, title, states: [...states(broken), ...clash] };
}
