// The side panel's account of the selected cell: what it holds, what can be done, and what it breaks.

import { byId, counted, fill, hours, make, name } from "../shell/dom.js";
import { ruleLink } from "../shell/messages.js";
import { emit, isSearching, model, on } from "../shell/model.js";
import { breachItem } from "./breaches.js";
import { COMMANDS, applies, choices, give, selectionTitle } from "./commands.js";
import { breachesAt, cursor, entryAt, notesAt, priceOf, selected } from "./selection.js";

const MOST_CHOICES = 14;
const MOST_BREACHES = 4;
const KINDS = { pin: "Pinned", wish: "Wish", leave: "Leave", sick: "Sick" };
let showsCover = false;

function draw() {
  const { grid } = model.state;
  if (!grid) return;
  const { person, day } = cursor;
  const [who, when] = selectionTitle();
  const count = selected().length;
  const entry = entryAt(person, day);
  const breaches = [breachesAt(person, day), breachesAt(null, day), breachesAt(person, null)].flat();
  const items = breaches
    .sort((one, other) => other.hard - one.hard || priceOf(other) - priceOf(one))
    .map((each) => breachItem(each, true));
  const lesser = items.splice(MOST_BREACHES);
  const brief = count > 1 || model.answer;
  fill(
    byId("inspector"),
    make("h2", name(who), make("span.quiet", when)),
    make("p.quiet", count > 1 ? counted(count, "cell") : about(grid.people[person])),
    !model.answer && [
      make(
        "div.choices",
        choices()
          .filter((each) => each === entry || each.duty.every((parts) => parts.length < 3))
          .slice(0, MOST_CHOICES)
          .map((each) => choiceButton(each, count === 1 && each === entry)),
      ),
      choices().some((each) => each.duty[0]?.length > 2) && make("p.quiet", "Type times, such as 9-17."),
      make("div.commands", COMMANDS.map(commandButton)),
    ],
    !brief && make("ul.findings", notesAt(person, day).map(noteItem), items),
    !brief &&
      lesser.length > 0 &&
      make("details", make("summary.quiet", `${lesser.length} more here`), make("ul.findings", lesser)),
    !brief && grid.exists && !breaches.length && make("p.quiet", "✓ Nothing is broken here."),
    !brief &&
      coverOf(
        grid.cover.filter(({ days }) => days[day]),
        day,
      ),
  );
}

function coverOf(rows, day) {
  const line = ({ subject, days }) =>
    make("p.line", subject, make("span", `${days[day].present} of ${days[day].demand}`));
  const ontoggle = ({ target }) => (showsCover = target.open);
  const summary = make("summary.quiet", { key: "cover" }, "Cover on this day");
  return (
    rows.length > 0 &&
    make("details", { open: showsCover, ontoggle }, summary, make("div.findings", rows.map(line)))
  );
}

function about(person) {
  const worked = Object.entries(person.byShift).map(([shift, count]) => `${count} ${shift}`);
  const leave = person.leaveMinutes > 0 && `${hours(person.leaveMinutes)}h leave`;
  return [person.about, [...worked, leave].filter(Boolean).join(", ")].filter(Boolean).join(" · ");
}

function pressed(action) {
  emit("refocus");
  action();
}

const choiceButton = (entry, isHeld) =>
  make(
    "button",
    {
      key: entry.text,
      colour: entry.colour,
      disabled: isSearching(),
      "aria-pressed": isHeld,
      onclick: () => pressed(() => give(entry)),
    },
    entry.duty.length ? entry.text : "Off",
  );

const commandButton = (command) =>
  make(
    "button",
    {
      key: command.key,
      title: `${command.text} (Alt+${command.key})`,
      disabled: isSearching() || !applies(command),
      onclick: () => pressed(command.run),
    },
    command.label(),
  );

const noteItem = (note) =>
  make(
    "li",
    make("p.line", make("b", KINDS[note.kind]), ruleLink(note.at)),
    make("p.quiet.clamped", note.text),
  );

on("state cursor answer", draw);
