// The list that opens at a cell: its shifts and its commands, narrowed by typing, which also finds people.

import { open } from "../shell/dialog.js";
import { fill, folded, make } from "../shell/dom.js";
import { model } from "../shell/model.js";
import { COMMANDS, applies, choices, give, giveTyped } from "./commands.js";
import { cursor, entryAt, moveTo } from "./selection.js";

const HINT = "A shift, a command or a name";

const MOST_LISTED = 200;

/** Gives the shift whose label that is, if it can be no other, and otherwise opens the list. */
export function type(letter, cell) {
  const meant = choices().filter((entry) => folded(entry.label).startsWith(folded(letter)));
  if (meant.length === 1 && folded(meant[0].label) === folded(letter)) give(meant[0]);
  else pick(cell, letter);
}

export function pick(cell, typed = "") {
  const items = [
    ...choices()
      .filter((entry) => entry.duty.every((parts) => parts.length < 3 || !/-/.test(parts[2])))
      .map((entry) => ({ entry, label: entry.label, text: entry.text, run: () => give(entry) })),
    ...COMMANDS.filter(applies).map(({ key, text, run }) => ({ key, label: "", text, run })),
  ];
  const people = model.state.grid.people.map(({ name }, person) => ({
    label: "",
    text: `Go to ${name}`,
    run: () => moveTo(person, cursor.day),
  }));
  const held = entryAt(cursor.person, cursor.day);
  let shown, active;

  function narrow() {
    const sought = folded(input.value.trim());
    const rank = ({ label, text }) =>
      [
        folded(label) === sought,
        Boolean(label) && folded(label).startsWith(sought),
        folded(text).startsWith(sought),
        folded(`${label} ${text}`).includes(sought),
      ].indexOf(true);
    shown = sought
      ? [...items, ...people].filter((item) => rank(item) >= 0).sort((one, other) => rank(one) - rank(other))
      : items;
    const asTyped = { label: "", text: `Give ${input.value}`, run: () => giveTyped(input.value) };
    shown = [...(/\d ?(-|–|to) ?\d/.test(sought) ? [asTyped] : []), ...shown.slice(0, MOST_LISTED)];
    fill(list, shown.map(row), !shown.length && make("li.quiet", "Nothing is called that"));
    activate(
      sought
        ? 0
        : Math.max(
            0,
            shown.findIndex((item) => item.entry === held),
          ),
    );
  }

  const row = (item, number) =>
    make(
      "li",
      {
        id: `choice-${number}`,
        role: "option",
        onclick: () => take(item),
        onpointermove: () => activate(number),
      },
      item.entry && make("i.swatch.worked", { colour: item.entry.colour }, item.label),
      make("span", item.text),
      item.key && make("kbd", `Alt+${item.key}`),
    );

  function activate(number) {
    active = (number + shown.length) % shown.length;
    shown.forEach((_, each) => (list.children[each].ariaSelected = each === active));
    input.setAttribute("aria-activedescendant", `choice-${active}`);
    list.children[active]?.scrollIntoView({ block: "nearest" });
  }

  function take(item) {
    dialog.close();
    item?.run();
  }

  function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || !(step || event.key === "Enter")) return;
    event.preventDefault();
    step ? activate(active + step) : take(shown[active]);
  }

  const roles = { role: "combobox", "aria-controls": "choices", "aria-expanded": true, "aria-label": HINT };
  const input = make("input", { value: typed, placeholder: HINT, oninput: narrow, onkeydown, ...roles });
  const list = make("ul", { id: "choices", role: "listbox" });
  const dialog = make(
    "dialog.picker",
    { onclick: (event) => event.target === dialog && dialog.close() },
    input,
    list,
  );
  narrow();
  open(dialog);
  input.setSelectionRange(typed.length, typed.length);
  const { right, top } = cell.getBoundingClientRect();
  dialog.style.left = `${Math.max(8, Math.min(right + 4, innerWidth - dialog.offsetWidth - 8))}px`;
  dialog.style.top = `${Math.max(8, Math.min(top, innerHeight - dialog.offsetHeight - 8))}px`;
}
