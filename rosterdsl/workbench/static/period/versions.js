// Publishing and freezing, what has changed since, and the period's rosters side by side.

import { download } from "../bundle/files.js";
import { act, once, whenShown } from "../shell/api.js";
import { field } from "../shell/dialog.js";
import { byId, counted, fill, hours, make, name, table } from "../shell/dom.js";
import { model } from "../shell/model.js";

const TITLES = {
  published: "As published",
  before: "Before the last search",
  partial: "From a search that was cut short",
  new: "Found while the roster changed on disk",
  kept: "The file before it was rewritten",
};

const button = (text, action, key = text) => make("button", { key, onclick: once(action) }, text);

const titleOf = ({ name }) =>
  name ? (name.match(/\.version-(.*)\.csv$/)?.[1] ?? TITLES[name.match(/\.([a-z]+)\d*\.csv$/)[1]]) : "On the grid";

function publishing(changes) {
  const { stage, frozenUntil, grid } = model.state;
  const [min, max] = [grid.days[0].date, grid.days.at(-1).date];
  const until = make("input", { key: "until", type: "date", value: frozenUntil, min, max });
  const rows = changes.map(({ person, when, before, after }) => [name(person), when, before, after]);
  const title = { published: "Published", amended: `${counted(changes.length, "change")} since publishing` }[stage];
  return make(
    "article",
    make("h2", title ?? "Not published"),
    make("p.quiet", "Once a roster is published, Solve only mends it. No search changes a frozen day."),
    make(
      "div.row",
      stage !== "published" && button(title ? "Publish again" : "Publish", () => act("publish"), "publish"),
      field("Frozen up to and including", until),
      button("Freeze", () => act("freeze", { until: until.value })),
      rows.length > 0 && button("Download the changes", () => download("changes")),
    ),
    rows.length > 0 && table(["Person", "Date", "Before", "After"], rows),
  );
}

const handling = ({ name }) =>
  name &&
  make(
    "div.buttons",
    button("Use", () => act("take", { name }), `use ${name}`),
    !name.endsWith(".published.csv") && button("Remove", () => act("discard", { name }), `remove ${name}`),
  );

function comparison(rosters) {
  const title = make("input", { key: "title", placeholder: "Fewer nights" });
  const row = (heading, cell) => [heading, ...rosters.map((roster) => roster.error ?? cell(roster))];
  const byRule = (said) =>
    row(said, ({ rules }) => {
      const own = rules.find((rule) => rule.said === said);
      return own ? `${own.hard ? "hard" : own.cost} (×${own.breaches})` : "–";
    });
  const byPerson = (person, number) =>
    row(name(person.name), ({ people: { [number]: own } }) =>
      `${hours(own.minutes, 1)}h, ${counted(own.weekends, "weekend")}, cost ${own.cost}`);
  const rules = new Set(rosters.flatMap(({ rules = [] }) => rules.map(({ said }) => said)));
  const head = (first) => [first, ...rosters.map(titleOf)];
  return make(
    "article",
    make("h2", "Rosters for this period"),
    make("div.row", field("Keep the grid's roster as", title), button("Keep", () => act("keep", { name: title.value }))),
    table(head("By rule"), [
      row("Hard breaches", ({ hard }) => hard),
      row("Cost", ({ cost }) => make("b", cost)),
      row("Cells that differ from the grid", ({ differences }) => differences),
      ...[...rules].map(byRule),
      ["", ...rosters.map(handling)],
    ]),
    table(head("By person"), model.state.grid.people.map(byPerson)),
  );
}

whenShown("versions", "compare", ({ rosters, changes }) => {
  const { grid, repeats } = model.state;
  fill(
    byId("versions"),
    grid.exists && !repeats && publishing(changes),
    rosters.length ? comparison(rosters) : make("p", "There is no roster yet."),
  );
});
