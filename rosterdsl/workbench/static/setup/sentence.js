// A rule as a sentence whose parts are drop-downs and boxes.

import { choice } from "../shell/dialog.js";
import { fill, make } from "../shell/dom.js";
import { model } from "../shell/model.js";

const SIDES = ["at most", "at least", "exactly", "between"];

/** A cost that has no word of its own keeps its figure. */
export function importanceChoice(weight, others = []) {
  const words = model.state.importance;
  const own = weight && !words.some(([cost]) => cost == weight) ? [[weight, `a cost of ${weight}`]] : [];
  return choice("", [...others, ...words, ...own], { value: weight || (others.length ? "" : 10) });
}

/** One drop-down for each name, and one more to add another. Each control here has a `read`. */
export function peopleControl(options, value, label) {
  const [box, all] = [make("span"), options.map((each) => [each, each])];
  const read = () => [...new Set([...box.querySelectorAll("select")].map(({ value }) => value))].filter(Boolean);
  const list = (value, place) =>
    choice("", [["", value ? "(nobody)" : "and…"], ...all], { key: place + 1, "aria-label": label, value, onchange: () => draw(read()) });
  const draw = (names) => fill(box, [...names, ""].map(list));
  draw(value);
  return Object.assign(box, { read });
}

function boundControl([low, high]) {
  const value = low && high ? (low === high ? "exactly" : "between") : low ? "at least" : "at most";
  const box = (value, label) => make("input", { value, size: Math.max(5, value.length), "aria-label": label });
  const [first, second] = [box(low || high, "How much"), box(high, "Up to how much")];
  const more = make("span", { hidden: value !== "between" }, " and ", second);
  const onchange = () => (more.hidden = side.value !== "between");
  const side = choice("", SIDES.map((each) => [each, each]), { "aria-label": "At least or at most", value, onchange });
  const read = () => [["", first.value], [first.value, ""], [first.value, first.value], [first.value, second.value]][side.selectedIndex];
  return Object.assign(make("span", side, " ", first, more), { read });
}

function control({ kind, options, value, name }) {
  const label = { scope: "Over what time", on: "On which days" }[name.split(".").at(-1)] ?? "What";
  if (kind === "bound") return boundControl(value);
  if (kind === "people") return peopleControl(options, value, "Who");
  if (kind === "text") {
    const box = make("input", { value, size: Math.max(4, value.length), "aria-label": label });
    return Object.assign(box, { read: () => box.value });
  }
  const list = choice("", [...options.entries()], { value, "aria-label": label });
  return Object.assign(list, { read: () => Number(list.value) });
}

/** `verb` stands where the sentence says must or should. Only slots that `isOpen` can be changed. */
export function sentence({ parts, text }, verb, isOpen = () => true) {
  const controls = new Map(parts.filter((part) => part.name && isOpen(part)).map((part) => [part.name, control(part)]));
  const shown = parts.map((part) => (["MUST", "MAY"].includes(part) ? verb : part.name ? controls.get(part.name) : part));
  const read = () => Object.fromEntries([...controls].map(([name, each]) => [name, each.read()]));
  return Object.assign(make("p.sentence", parts.length ? shown : make("code", text)), { read, controls });
}
