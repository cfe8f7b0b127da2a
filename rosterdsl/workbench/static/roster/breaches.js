// Every breach, by rule and worst first; and the rules of a clash.

import { byId, counted, fill, make, name } from "../shell/dom.js";
import { diagnosticList, ruleLink } from "../shell/messages.js";
import { model, on, show } from "../shell/model.js";
import { cursor, moveTo } from "./selection.js";

const MOST_NAMED = 3;
const MOST_LISTED = 200;
const unfolded = new Set();

const price = ({ hard, cost }) => (hard ? make("b.tag.bad", "! Hard") : make("span.price", cost));

const said = (rule) => model.state.grid.rules.find((total) => total.rule === rule)?.said ?? rule;

/** Who and when, as a link to the first cell. */
function whereLink({ people, days, when }, key) {
  const names = people
    .slice(0, MOST_NAMED)
    .map((person) => [name(model.state.grid.people[person].name), ", "]);
  const more = people.length > MOST_NAMED && `${people.length - MOST_NAMED} more, `;
  const onclick = () => (show("roster"), moveTo(people[0] ?? cursor.person, days[0] ?? cursor.day));
  return make("button.link", { key, onclick }, names, more, when);
}

/** At a cell it needs its rule, and under its rule it needs its cell. */
export const breachItem = (breach, isAtCell, key) =>
  make(
    "li",
    make(
      "p.line",
      isAtCell ? make("b.clamped", said(breach.rule)) : whereLink(breach, key),
      price(breach),
    ),
    make("p.quiet", breach.detail, isAtCell && [` (${breach.when}) `, ruleLink(breach.at)]),
  );

export const clashAccount = ({ rules, arithmetic, minimal, leave }) => [
  make(
    "ul.findings",
    rules.map((rule) =>
      make(
        "li.clashing",
        make("p.line", make("b.clamped", { title: rule.said }, rule.said), ruleLink(rule.at)),
        make("p", whereLink(rule)),
      ),
    ),
  ),
  arithmetic && make("p", arithmetic),
  leave.map((sentence) => make("p", sentence)),
  make(
    "p.quiet",
    minimal ? "Easing any one of them ends this clash." : "Not all of them may be needed for the clash.",
  ),
];

function ruleItem(total) {
  const { rule } = total;
  const list = make("ul.findings");
  const unfold = () => {
    const own = model.state.grid.breaches.filter((breach) => breach.rule === rule);
    const items = own
      .slice(0, MOST_LISTED)
      .map((breach, number) => breachItem(breach, false, `${rule} ${number}`));
    const more = own.length > MOST_LISTED && make("li.quiet", `and ${own.length - MOST_LISTED} more`);
    fill(list, items, more, make("li", ruleLink(own[0].at)));
  };
  const ontoggle = ({ target }) => {
    if (!target.open) unfolded.delete(rule);
    else if (!unfolded.has(rule)) {
      unfolded.add(rule);
      unfold();
    }
  };
  if (unfolded.has(rule)) unfold();
  const summary = make(
    "summary",
    { key: rule, title: total.said },
    make("span", total.said),
    make("small.quiet", `×${total.breaches}`),
    price(total),
  );
  return make("details", { open: unfolded.has(rule), ontoggle }, summary, list);
}

function draw() {
  const { grid, rosterDiagnostics, rosterFile } = model.state;
  if (!grid) return;
  const advice = "Enter leave and wishes on the grid, then solve. Or load a roster under Files.";
  fill(
    byId("breaches"),
    rosterDiagnostics.length > 0 && [make("h2", rosterFile), diagnosticList(rosterDiagnostics)],
    grid.exists
      ? [
          make(
            "h2",
            grid.breaches.length ? counted(grid.breaches.length, "breach", "breaches") : "No breaches",
          ),
          grid.rules.map(ruleItem),
        ]
      : [make("h2", "No roster yet"), make("p.quiet", advice)],
  );
}

on("state", draw);
