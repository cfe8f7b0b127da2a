// Draws the grid. Its frame is built only when its shape changes; otherwise only cells that differ are touched.

import { byId, fill, hours, make, name } from "../shell/dom.js";
import { clash, model, on } from "../shell/model.js";
import { drawCover } from "./cover.js";
import {
  breachesAt,
  cellsOf,
  cursor,
  entryAt,
  keyOf,
  notesAt,
  priceOf,
  selected,
  unmarkedUpTo,
} from "./selection.js";

const WEEKDAYS = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];
const TOTALS = [
  ["Shifts", "Shifts worked", (person) => person.shifts],
  ["Hours", "Hours worked and of paid leave", (person) => hours(person.minutes + person.leaveMinutes, 1)],
  ["W/e", "Weekends worked", (person) => person.weekends],
];
const MARKS = [
  ["hard", "hard breach"],
  ["soft", "priced breach"],
  ["wish", "wish"],
  ["pin", "pinned"],
  ["leave", "leave"],
  ["sick", "sick"],
];

const table = byId("grid");
let shape, heads, rows, drawn, legend;
let lit = [];
let current;

export const cellAt = (person, day) => rows[person].cells[day + 1];

export const dayClasses = (day) =>
  [day.weekday === 0 && "monday", day.weekday > 4 && "weekend", day.holiday && "holiday"].filter(Boolean);

function build(grid, totals) {
  heads = grid.days.map((day, number) =>
    make(
      ["th.day", ...dayClasses(day)].join("."),
      { scope: "col", title: [day.text, day.holiday].filter(Boolean).join(", "), "data-day": number },
      make(
        "small",
        number && day.date.endsWith("-01") ? make("b", day.text.slice(-3)) : WEEKDAYS[day.weekday],
      ),
      !grid.isUndated && String(Number(day.date.slice(8))),
    ),
  );
  rows = grid.people.map((person, number) =>
    make(
      "tr",
      make(
        "th.name",
        { scope: "row", title: person.name, "data-person": number },
        make("span", name(person.name)),
      ),
      grid.days.map((_, day) => make("td", { "data-person": number, "data-day": day })),
      totals.map(() => make("td.total")),
    ),
  );
  drawn = rows.map(() => []);
  const totalHeads = totals.map(([text, title]) => make("th.total", { scope: "col", title }, text));
  const head = make("tr", make("th.name", { scope: "col" }, `${rows.length} people`), heads, totalHeads);
  const hadFocus = table.contains(document.activeElement) || document.activeElement === document.body;
  fill(table, make("thead", head), make("tbody", rows), make("tfoot"));
  const widest = grid.entries.reduce((most, entry) => Math.max(most, entry.label.length), 0);
  table.style.setProperty("--letters", Math.min(widest, grid.goesByTheClock ? 24 : 9));
  return hadFocus;
}

function draw() {
  const { grid, search, amended } = model.state;
  if (!grid) return;
  const hasHours = grid.people.some((person) => person.minutes) || grid.shifts.some((shift) => shift.times);
  const totals = TOTALS.filter(([text]) => text !== "Hours" || hasHours);
  const wanted = JSON.stringify([
    grid.people.map((each) => each.name),
    grid.days,
    grid.shifts,
    totals.length,
  ]);
  const needsFocus = wanted !== shape && build(grid, totals);
  shape = wanted;
  const keys = (cells) => new Set(cells.map((cell) => keyOf(...cell)));
  const rules = clash()?.minimal ? clash().rules : []; // one that was not narrowed takes in every cell
  const [clashing, changed] = [keys(rules.flatMap(cellsOf)), keys([...(search?.changed ?? []), ...amended])];
  const looks = grid.entries.map((entry) => JSON.stringify(entry));
  const ofDays = grid.days.map(dayClasses);
  grid.people.forEach((person, number) => {
    const { cells } = rows[number];
    grid.days.forEach((day, place) => {
      const key = keyOf(number, place);
      const states = notesAt(number, place).map((note) => note.kind);
      states.push(severity(breachesAt(number, place)), person.away.includes(place) && "away");
      states.push(clashing.has(key) && "clash", changed.has(key) && "changed");
      const look = `${looks[person.line[place]]} ${states}`;
      if (look === drawn[number][place]) return;
      drawn[number][place] = look;
      const title = `${person.name}, ${day.text}`;
      drawCell(
        cells[place + 1],
        entryAt(number, place),
        [...new Set(states)].filter(Boolean),
        ofDays[place],
        title,
      );
    });
    const ofLine = severity(breachesAt(number, null)) ?? "";
    if (cells[0].dataset.breach !== ofLine) cells[0].dataset.breach = ofLine;
    totals.forEach(([, , of], place) => write(cells[grid.days.length + 1 + place], String(of(person))));
  });
  heads.forEach((head, day) => head.classList.toggle("clash", clashing.has(keyOf(null, day))));
  drawCover(table.tFoot, totals.length, ofDays, (day) => clashing.has(keyOf(null, day)));
  drawLegend(grid, [clashing.size && ["clash", "in the clash"], changed.size && ["changed", "changed"]]);
  drawCursor();
  if (needsFocus) focusCursor();
}

function severity(breaches) {
  if (breaches.some((each) => each.hard)) return "hard";
  return breaches.some((each) => priceOf(each) > unmarkedUpTo) ? "soft" : null;
}

function drawCell(cell, entry, states, ofDay, title) {
  const classes = [...ofDay, ...states, entry.leave ? "leave" : entry.duty.length ? "worked" : "off"].join(
    " ",
  );
  Object.assign(cell, { className: classes, textContent: entry.label });
  cell.style.setProperty("--shift", entry.colour ? `#${entry.colour}` : "");
  const words = states.map((state) => MARKS.find(([mark]) => mark === state)?.[1] ?? state);
  cell.ariaLabel = [`${title}: ${entry.text}`, ...words].join(", ");
}

function write(cell, text) {
  if (cell.textContent !== text) cell.textContent = text;
}

function drawLegend(grid, more) {
  const look = `${shape} ${more} ${unmarkedUpTo}`;
  if (look === legend) return;
  legend = look;
  const shifts = grid.shifts.map(({ label, name, times, colour }) =>
    make("span", { title: times }, make("i.swatch.worked", { colour }, label), name !== label && name),
  );
  const above = unmarkedUpTo ? ` over ${unmarkedUpTo.toLocaleString("en")}` : "";
  const marks = [...MARKS, ...more.filter(Boolean)].map(([mark, text]) => [
    mark,
    mark === "soft" ? text + above : text,
  ]);
  fill(
    byId("legend"),
    shifts,
    marks.map(([mark, text]) => make("span", make(`i.swatch.${mark}`), text)),
  );
}

function drawCursor() {
  for (const element of lit) element.ariaSelected = null;
  const cells = selected().map((cell) => cellAt(...cell));
  lit = [...cells, heads[cursor.day], rows[cursor.person].cells[0]];
  for (const element of lit) element.ariaSelected = "true";
  table.classList.toggle("block", cells.length > 1);
  const [old, hadFocus] = [current, current === document.activeElement];
  current = cellAt(cursor.person, cursor.day);
  current.tabIndex = 0;
  if (old === current) return;
  if (hadFocus) current.focus({ preventScroll: true });
  old?.removeAttribute("tabindex");
}

/** The headings and the cover stay in view, so the cell must be brought clear of them. */
export function focusCursor() {
  if (!current || model.view !== "roster") return;
  const [top, bottom, left] = [
    table.tHead.offsetHeight,
    table.tFoot.offsetHeight,
    rows[0].cells[0].offsetWidth,
  ];
  const covered = getComputedStyle(table.tFoot).position === "sticky" ? bottom : 0;
  byId("scroller").style.scrollPadding = `${top + 2}px 2px ${covered + 2}px ${left + 2}px`;
  current.focus({ preventScroll: true });
  const isLast = cursor.day === heads.length - 1; // the totals lie beyond it
  (isLast ? rows[cursor.person].lastChild : current).scrollIntoView({ block: "nearest", inline: "nearest" });
}

on("state answer cover", draw);
on("cursor", drawCursor);
on("cursor refocus", focusCursor);
