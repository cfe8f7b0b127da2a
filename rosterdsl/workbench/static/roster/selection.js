// The cursor and the block of cells that is selected, and what the month says of a cell.

import { range } from "../shell/dom.js";
import { emit, model, on } from "../shell/model.js";

export const cursor = { person: 0, day: 0 };
const corner = { person: 0, day: 0 };
const far = { person: 0, day: 0 };
let notes = new Map();
let breaches = new Map();
export let unmarkedUpTo = 0;

const LONGEST_MARKED = 14; // days; marking a longer breach in every cell would hide the others
const MOST_MARKED = 1 / 6; // of the cells; the marks of cheaper breaches would be all over the grid

export const keyOf = (person, day) => ((person ?? -1) + 1) * 10_000 + (day ?? -1) + 1;

function clamped(person, day) {
  const { people, days } = model.state.grid;
  const within = (number, all) => Math.max(0, Math.min(number, all.length - 1));
  return { person: within(person, people), day: within(day, days) };
}

export function moveTo(person, day, extend = false) {
  Object.assign(cursor, clamped(person, day));
  Object.assign(far, cursor);
  if (!extend) Object.assign(corner, cursor);
  emit("cursor");
}

/** Widens the selection to all people or all days, and leaves the cursor where it is. */
export function selectAll(part) {
  corner[part] = 0;
  far[part] = clamped(Infinity, Infinity)[part];
  emit("cursor");
}

/** Each cell as `[person, day]`, by numbers. */
export function selected() {
  const span = (part) => range(Math.min(corner[part], far[part]), Math.max(corner[part], far[part]));
  return span("person").flatMap((person) => span("day").map((day) => [person, day]));
}

/** As the server names a cell. */
export function named([person, day]) {
  const { people, days } = model.state.grid;
  return { person: people[person].name, date: days[day].date };
}

export function numbered({ person, date }) {
  const { people, days } = model.state.grid;
  return [people.findIndex(({ name }) => name === person), days.findIndex((day) => day.date === date)];
}

export const entryAt = (person, day) => model.state.grid.entries[model.state.grid.people[person].line[day]];

export const notesAt = (person, day) => notes.get(keyOf(person, day)) ?? [];

export const has = (kind, person, day) => notesAt(person, day).some((note) => note.kind === kind);

/** With the day null, those of the person's whole line. With the person null, those of the day's cover. */
export const breachesAt = (person, day) => breaches.get(keyOf(person, day)) ?? [];

/** Only for comparing: a large cost is rounded. */
export const priceOf = (breach) => (breach.price ??= Number(breach.cost.replaceAll(",", "")));

function indexed(items, cellsOf) {
  const index = new Map();
  for (const item of items) {
    for (const [person, day] of cellsOf(item)) {
      const key = keyOf(person, day);
      index.has(key) ? index.get(key).push(item) : index.set(key, [item]);
    }
  }
  return index;
}

/** Of something with `people` and `days`. What names no people is about whole days. */
export const cellsOf = ({ people, days }) =>
  (people.length ? people : [null]).flatMap((person) => days.map((day) => [person, day]));

function placesOf(breach) {
  const { people, days } = breach;
  const isOfLine = people.length && !(days.length && days.length <= LONGEST_MARKED);
  return (breach.places ??= cellsOf({ people, days: isOfLine ? [null] : days }));
}

function tooCheapToMark({ breaches, people, days }) {
  const cells = new Map(); // by price
  for (const breach of breaches.filter((each) => each.people.length && !each.hard)) {
    cells.set(priceOf(breach), (cells.get(priceOf(breach)) ?? 0) + placesOf(breach).length);
  }
  let room = Math.max(200, people.length * days.length * MOST_MARKED);
  return (
    [...cells.keys()].sort((one, other) => other - one).find((price) => (room -= cells.get(price)) < 0) ?? 0
  );
}

on("adopt", () => {
  const { grid } = model.state;
  if (!grid) return;
  notes = indexed(grid.notes, cellsOf);
  breaches = indexed(grid.breaches, placesOf);
  unmarkedUpTo = tooCheapToMark(grid);
  for (const place of [cursor, corner, far]) Object.assign(place, clamped(place.person, place.day));
});
