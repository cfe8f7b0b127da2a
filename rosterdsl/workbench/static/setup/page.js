// Setting the ward up without text: its people, shifts, demand and rules.

import { whenShown } from "../shell/api.js";
import { byId, fill, make } from "../shell/dom.js";
import { rulesCard } from "./rules.js";
import { demandCard, peopleCard, shiftsCard } from "./tables.js";

const CARDS = { Rules: rulesCard, People: peopleCard, Shifts: shiftsCard, Demand: demandCard };
let shown = "Rules";

function draw(ward) {
  const tab = (title) =>
    make("button", { key: title, "aria-pressed": title === shown, onclick: () => ((shown = title), draw(ward)) }, title);
  fill(byId("setup"), make("div.buttons.tabs", Object.keys(CARDS).map(tab)), CARDS[shown](ward, () => draw(ward)));
}

whenShown("setup", "setup", draw);
