// What stands in place of the grid: how to start in an empty folder, or the mistakes that hide the roster.

import { act } from "../shell/api.js";
import { byId, fill, make } from "../shell/dom.js";
import { diagnosticList } from "../shell/messages.js";
import { model, on, show } from "../shell/model.js";
import { loadButton } from "./files.js";

const welcome = () => [
  make("h2", "Start a ward in this folder"),
  make(
    "p",
    "Load a roster that the ward already has. Its period, people, shifts and usual cover become a first draft of the rules.",
  ),
  make(
    "div.buttons",
    loadButton("Load a roster…"),
    make("button", { onclick: () => act("start") }, "Start from an example"),
  ),
];

const mistakes = (diagnostics) => [
  make("h2", "The rules have mistakes"),
  make("p", "The roster is safe, and shows again once they are mended."),
  diagnosticList(diagnostics),
  make("div.buttons", make("button.primary", { onclick: () => show("rules") }, "Go to the rules")),
];

on("state", () => {
  const { isBundle, grid, diagnostics } = model.state;
  fill(byId("notice"), !grid && make("article", isBundle ? mistakes(diagnostics) : welcome()));
});
