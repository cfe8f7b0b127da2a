// The people, the shifts and the demand, as tables that are edited and then saved whole.

import { act, once } from "../shell/api.js";
import { choice } from "../shell/dialog.js";
import { byId, make, name, table } from "../shell/dom.js";
import { importanceChoice } from "./sentence.js";

const HEADINGS = { staff: "Name", contract: "Contract", skills: "Skills and grades", groups: "Groups", starts: "Joins on", ends: "Last day" };
const drafts = new Map(); // by action: rows that are not saved, with the saved rows that they came from

/** Each column is a heading and what makes its cell. `bind` ties a control to one key of the row. */
function editor({ action, saved, columns, blank, adding, about, redraw }) {
  const base = JSON.stringify(saved);
  if (drafts.get(action)?.base !== base) drafts.set(action, { base, rows: structuredClone(saved) });
  const { rows } = drafts.get(action);
  const state = make("span.quiet", { role: "status" });
  const showState = () => (state.textContent = JSON.stringify(rows) === base ? "" : "Not saved");
  const cells = (row, number) => [
    ...columns.map(([heading, cell]) =>
      cell(row, (key, control) => {
        Object.assign(control, { value: row[key] ?? "", ariaLabel: `${heading}, row ${number + 1}` });
        control.oninput = () => ((row[key] = control.value), showState());
        control.dataset.key = `${number} ${key}`;
        return control;
      }),
    ),
    make("button.link", { key: `remove ${number}`, onclick: () => (rows.splice(number, 1), redraw()) }, "Remove"),
  ];
  const add = () => {
    rows.push({ ...blank, isNew: "yes" });
    redraw();
    byId("setup").querySelector("tbody tr:last-child :is(input, select)").focus();
  };
  showState();
  return make(
    "article",
    about,
    table([...columns.map(([heading]) => heading), ""], rows.map(cells)),
    make(
      "div.row",
      make("button", { key: "add", onclick: add }, adding),
      make("button.primary", { key: "save", onclick: once(async () => (await act(action, { rows })) && drafts.delete(action)) }, "Save"),
      make("button", { key: "discard", onclick: () => (drafts.delete(action), redraw()) }, "Discard changes"),
      state,
    ),
  );
}

const typed = (key, properties = {}) => (row, bind) => bind(key, make("input", properties));
const named = (key) => (row, bind) => (row.isNew ? bind(key, make("input")) : name(row[key]));

export function peopleCard({ people, contracts }, redraw) {
  const kinds = { starts: { type: "date" }, ends: { type: "date" }, contract: { "aria-autocomplete": "list" } };
  const cell = (key) => (key === "staff" ? named(key) : typed(key, kinds[key]));
  const card = editor({
    action: "people",
    saved: people,
    columns: Object.keys(people[0]).map((key) => [HEADINGS[key] ?? key, cell(key)]),
    blank: { contract: people.at(-1).contract },
    adding: "Add a person",
    about: [
      make("p.quiet", "Give a leaver a last day. Removing a person also removes their requests, history and rules."),
      make("datalist", { id: "contracts" }, contracts.map((value) => make("option", { value }))),
    ],
    redraw,
  });
  for (const box of card.querySelectorAll("[aria-autocomplete]")) box.setAttribute("list", "contracts");
  return card;
}

export const shiftsCard = ({ shifts }, redraw) =>
  editor({
    action: "shifts",
    saved: shifts,
    columns: [
      ["Name", named("name")],
      ["Times", (row, bind) => (row.times?.startsWith("within") ? row.times : typed("times", { placeholder: "07:00-15:00" })(row, bind))],
      ["Paid hours", typed("paid", { placeholder: "its length" })],
    ],
    adding: "Add a shift",
    redraw,
  });

export function demandCard({ demand, columns, shifts, crowds, capacity }, redraw) {
  const both = (text) => [text, text];
  const subject = (row, bind) =>
    row.label ?? [
      bind("shift", choice("", shifts.map(({ name }) => both(name)))),
      " by ",
      bind("by", choice("", [["", "anybody"], ...crowds.slice(1).map(both)])),
    ];
  return editor({
    action: "demand",
    saved: demand,
    columns: [
      ["People needed for", subject],
      ...columns.map((days, number) => [days, typed(number, { size: 4 })]),
      ["How important", (row, bind) => bind("cost", importanceChoice(row.cost, [["", "never to be broken"]]))],
    ],
    blank: { shift: shifts[0].name, by: "" },
    adding: "Add a row",
    about: [
      capacity && make(capacity.isShort ? "p.trouble" : "p", capacity.text),
      make("p.quiet", "Write 2 for exactly two, 2+ for at least two, 2-3, or at most 3."),
    ],
    redraw,
  });
}
