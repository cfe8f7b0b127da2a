// The keyboard and the mouse on the grid.

import { byId, letterOf } from "../shell/dom.js";
import { COMMANDS, applies, choices, give } from "./commands.js";
import { cellAt } from "./grid.js";
import { pick, type } from "./picker.js";
import { cursor, moveTo, selectAll, selected } from "./selection.js";

const PAGE = 10; // people
const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE, 0],
  PageDown: [PAGE, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

const table = byId("grid");
const here = () => cellAt(cursor.person, cursor.day);
let isDragging = false;

function actionOf(event) {
  const { key, shiftKey } = event;
  const isAltGr = event.ctrlKey && event.altKey;
  const control = (event.ctrlKey || event.metaKey) && !isAltGr;
  if (event.altKey && !isAltGr) return null;
  if (STEPS[key]) {
    const [down, right] = STEPS[key].map((step) => (control && step ? step * Infinity : step));
    return () => moveTo(cursor.person + down, cursor.day + right, shiftKey);
  }
  if (key === " " && (control || shiftKey)) return () => selectAll(control ? "person" : "day");
  if (control) return letterOf(event) === "A" ? () => (selectAll("person"), selectAll("day")) : null;
  if (["Enter", " ", "F2"].includes(key)) return () => pick(here());
  if (["Delete", "Backspace"].includes(key)) return () => give(choices()[0]);
  return [...key].length === 1 ? () => type(key, here()) : null;
}

function obey(event, action) {
  if (!action) return;
  event.preventDefault();
  action();
}

table.addEventListener("keydown", (event) => event.target.closest("tbody") && obey(event, actionOf(event)));

byId("roster").addEventListener("keydown", (event) => {
  const command = event.altKey && !event.ctrlKey && COMMANDS.find(({ key }) => key === letterOf(event));
  obey(event, command && (() => applies(command) && command.run()));
});

function placeOf(event) {
  const { person, day } = event.target.closest("[data-person], [data-day]")?.dataset ?? {};
  return { person: person && Number(person), day: day && Number(day), isCell: Boolean(person && day) };
}

table.addEventListener("mousedown", (event) => {
  const { person, day, isCell } = placeOf(event);
  if (person === undefined && day === undefined) return;
  event.preventDefault();
  if (event.button && selected().some((cell) => cell[0] === person && cell[1] === day)) return;
  moveTo(person ?? cursor.person, day ?? cursor.day, event.shiftKey);
  if (event.target.closest("th")) selectAll(person === undefined ? "person" : "day");
  isDragging = isCell && !event.button;
});

table.addEventListener("mouseover", (event) => {
  const { person, day, isCell } = placeOf(event);
  isDragging &&= event.buttons === 1;
  if (isDragging && isCell) moveTo(person, day, true);
});

addEventListener("mouseup", () => (isDragging = false));

for (const kind of ["dblclick", "contextmenu"]) {
  table.addEventListener(kind, (event) => obey(event, placeOf(event).isCell && (() => pick(here()))));
}
