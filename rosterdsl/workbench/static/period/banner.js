// What must be dealt with before the roster can be trusted: a period that is out of date, or a search cut short.

import { act, once } from "../shell/api.js";
import { byId, fill, make, prose } from "../shell/dom.js";
import { isSearching, model, on } from "../shell/model.js";

const button = (text, action, body) => make("button", { key: text, onclick: once(() => act(action, body)) }, text);

on("state", () => {
  const { behind, spares, grid } = model.state;
  const name = grid && !isSearching() && spares.findLast((spare) => spare.includes(".partial"));
  fill(
    byId("banner"),
    behind &&
      make(
        "div.trouble",
        make("p", prose(`${behind.text[0].toUpperCase()}${behind.text.slice(1)}.`)),
        behind.canCatchUp && button("Catch up", "catch_up"),
      ),
    name &&
      make(
        "div.news",
        make("p", "A search was cut short, and its best roster was saved."),
        button("Use it", "take", { name }),
        button("Discard it", "discard", { name }),
      ),
  );
});
