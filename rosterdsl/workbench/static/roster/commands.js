// What can be done to the selected cells, by key, by button or from the list.

import { act } from "../shell/api.js";
import { ask, choice, field } from "../shell/dialog.js";
import { counted, hours, make } from "../shell/dom.js";
import { say } from "../shell/messages.js";
import { model } from "../shell/model.js";
import { askAbout, fillOpen } from "./answers.js";
import {
  cursor,
  entryAt,
  has,
  moveTo,
  named,
  notesAt,
  priceOf,
  selected,
  unmarkedUpTo,
} from "./selection.js";

const remembered = { hours: null };

export const give = (entry) =>
  act("change", { cells: selected().map((cell) => ({ ...named(cell), duty: entry.duty })) });

export const giveTyped = (typed) => act("change", { cells: selected().map((cell) => ({ ...named(cell), typed })) });

/** What the person at the cursor can be given. The first is a day off. */
export function choices() {
  const { people, entries } = model.state.grid;
  return people[cursor.person].choices.map((number) => entries[number]);
}

export function selectionTitle() {
  const cells = selected();
  const { people, days } = model.state.grid;
  const [[firstPerson, firstDay], [lastPerson, lastDay]] = [cells[0], cells.at(-1)];
  const who =
    firstPerson === lastPerson ? people[firstPerson].name : `${lastPerson - firstPerson + 1} people`;
  return [who, firstDay === lastDay ? days[firstDay].text : `${days[firstDay].text} – ${days[lastDay].text}`];
}

const onSelection = (action, more = {}) => act(action, { cells: selected().map(named), ...more });
const isPinned = () => selected().every((cell) => has("pin", ...cell));
const hasRoster = () => model.state.grid.exists;

function leave() {
  const { leaveCodes, entries } = model.state.grid;
  const usual = leaveCodes[0]?.paid ?? entries.find((entry) => entry.leave)?.paid ?? 0;
  const value = leaveCodes.length ? hours(usual) : (remembered.hours ?? hours(usual));
  const paid = make("input", {
    name: "hours",
    type: "number",
    min: 0,
    max: 24,
    step: "any",
    required: true,
    value,
  });
  const isWeekend = ([, day]) => model.state.grid.days[day].weekday > 4;
  const isMixed = selected().some(isWeekend) && !selected().every(isWeekend);
  const paidDays = choice("days", [["week", "Monday to Friday"], ["all", "Every day"]]);
  const isUnpaid = (cell) => isMixed && paidDays.value === "week" && isWeekend(cell);
  const total = make("p", { role: "status" });
  const addUp = () => {
    const days = selected().filter((cell) => !isUnpaid(cell)).length;
    total.textContent = `In all ${hours(days * paid.value * 60)} hours, for ${counted(days, "day")}.`;
  };
  const onchange = (event) => {
    paid.value = hours(leaveCodes.find((code) => code.name === event.target.value)?.paid ?? 0);
    addUp();
  };
  paid.oninput = paidDays.onchange = addUp;
  addUp();
  const codes = [...leaveCodes.map((code) => [code.name, code.name]), ["", "Other leave"]];
  ask({
    title: `Leave for ${selectionTitle().join(", ")}`,
    verb: "Give leave",
    fields: [
      leaveCodes.length > 0 && field("Kind", choice("code", codes, { onchange })),
      field(
        "Paid hours a day",
        paid,
        "They count towards the person's hours. Any shift on these days is taken away.",
      ),
      isMixed && field("Paid on", paidDays),
      total,
    ],
    submit(form) {
      remembered.hours = form.hours;
      const cells = selected().map((cell) => ({ ...named(cell), unpaid: isUnpaid(cell) }));
      act("leave", { cells, paid: Math.round(form.hours * 60), code: form.code });
    },
  });
  if (!leaveCodes.length) paid.select();
}

function wish() {
  const wishes = [{ text: "A day off" }, { text: "To work", against: true }];
  for (const { name } of model.state.grid.shifts) {
    wishes.push({ text: name, shift: name }, { text: `Not ${name}`, shift: name, against: true });
  }
  const cost = choice("cost", [...model.state.importance, ["", "must be granted"]], { value: 10 });
  ask({
    title: `A wish of ${selectionTitle().join(", ")}`,
    verb: "Add the wish",
    fields: [
      field(
        "Wishes for",
        choice(
          "wish",
          wishes.map(({ text }, number) => [number, text]),
        ),
      ),
      field("How important", cost),
    ],
    submit(form) {
      const { shift, against } = wishes[form.wish];
      onSelection("wish", { shift, against, cost: form.cost ? Number(form.cost) : null });
    },
  });
}

async function sick() {
  if (await onSelection("sick")) fillOpen(selected().map(named));
}

function standIns() {
  const cell = atCursor();
  const isKnown = notesAt(...cell).some((note) => note.kind === "sick" && note.text.includes("in place of"));
  if (entryAt(...cell).duty.length || isKnown) return askAbout("stand_in", cell);
  const shifts = choices().slice(1);
  ask({
    title: `Stand-ins for ${selectionTitle().join(", ")}`,
    verb: "Find stand-ins",
    fields: field(
      "The shift that is missed",
      choice(
        "shift",
        shifts.map(({ text }, number) => [number, text]),
      ),
    ),
    submit: (form) => askAbout("stand_in", cell, { duty: shifts[form.shift].duty }),
  });
}

function nextBreach() {
  const { breaches, hard } = model.state.grid;
  const places = breaches
    .filter((breach) => (hard ? breach.hard : !breach.people.length || priceOf(breach) > unmarkedUpTo))
    .map((breach) => [breach.people[0] ?? cursor.person, breach.days[0] ?? 0])
    .sort((one, other) => one[1] - other[1] || one[0] - other[0]);
  const next = places.find(([person, day]) => (day - cursor.day || person - cursor.person) > 0) ?? places[0];
  next ? moveTo(...next) : say("There are no breaches.");
}

const atCursor = () => [cursor.person, cursor.day];

export const COMMANDS = [
  {
    key: "P",
    text: "Pin or unpin",
    label: () => (isPinned() ? "Unpin" : "Pin"),
    run: () => onSelection(isPinned() ? "unpin" : "pin"),
  },
  { key: "L", text: "Give leave", label: () => "Leave…", run: leave },
  { key: "W", text: "Add a wish", label: () => "Wish…", run: wish },
  { key: "S", text: "Mark sick, and find stand-ins", label: () => "Sick", run: sick },
  {
    key: "C",
    text: "Find stand-ins",
    label: () => "Stand-ins",
    applies: () => hasRoster() && Boolean(entryAt(...atCursor()).duty.length || entryAt(...atCursor()).leave),
    run: standIns,
  },
  {
    key: "Y",
    text: "Ask why",
    label: () => "Why?",
    applies: hasRoster,
    run: () => askAbout("why", atCursor()),
  },
  {
    key: "X",
    text: "Withdraw leave, sickness and wishes",
    label: () => "Withdraw",
    applies: () =>
      selected().some((cell) => notesAt(...cell).some((note) => note.own && note.kind !== "pin")),
    run: () => onSelection("withdraw"),
  },
  {
    key: "N",
    text: "Go to the next breach",
    label: () => "Next breach",
    applies: hasRoster,
    run: nextBreach,
  },
];

export const applies = (command) => command.applies?.() ?? true;
