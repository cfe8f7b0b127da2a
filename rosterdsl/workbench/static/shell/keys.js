// The keys that work all over the page, and the list of them all.

import { COMMANDS } from "../roster/commands.js";
import { act } from "./api.js";
import { ask } from "./dialog.js";
import { byId, letterOf, make } from "./dom.js";
import { VIEWS } from "./header.js";
import { dismiss } from "./messages.js";
import { emit, model } from "./model.js";

const KEYS = [
  ["Arrows, Home, End", "Move; with Shift, select"],
  ["Shift+Space, Ctrl+Space", "Select the person, or the day"],
  ["A shift's letter", "Give that shift"],
  ["Delete", "Give a day off"],
  ["Enter", "List all that can be done here, or go to a person"],
  ...COMMANDS.map((command) => [`Alt+${command.key}`, command.text]),
  ["Ctrl+Z, Ctrl+Y", "Undo, redo"],
  ["Ctrl+Enter", "Solve, or stop"],
  ["Alt+1 to Alt+7", "Roster, Text, Files, Set-up, Versions, Statement, Day"],
  ["Ctrl+S", "Save the rules"],
  ["Tab, Esc", "To the side panel, and back"],
];

function showKeys() {
  const rows = KEYS.map(([keys, does]) => make("div", make("dt", make("kbd", keys)), make("dd", does)));
  ask({
    title: "Keys",
    fields: [make("dl.keys", rows), make("p.quiet", "On a Mac, ⌘ does for Ctrl and ⌥ for Alt.")],
  });
}

function actionOf(event) {
  const control = (event.ctrlKey || event.metaKey) && !event.altKey;
  const view = VIEWS[event.code.replace("Digit", "") - 1];
  const letter = letterOf(event);
  const isTyping = event.target.matches("textarea, input");
  if (event.key === "F1") return showKeys;
  if (event.key === "Escape") return () => (dismiss(), emit("refocus"));
  // Some keyboards type `#` with Alt and a digit.
  if (event.altKey && !event.ctrlKey && view && !(isTyping && !/\d/.test(event.key))) {
    return () => byId(`to-${view}`).click();
  }
  if (!control) return null;
  if (event.key === "Enter") return () => byId("solve").click();
  if (letter === "S") return () => model.view === "rules" && byId("save").click();
  if (isTyping) return null;
  if (letter === "Y" || (letter === "Z" && event.shiftKey)) return () => act("redo");
  return letter === "Z" ? () => act("undo") : null;
}

addEventListener("keydown", (event) => {
  const action = model.state && !event.target.closest("dialog") && actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
});
byId("keys").onclick = showKeys;
