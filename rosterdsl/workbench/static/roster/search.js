// Starting and stopping a search, its cost and bound as they move, and its verdict.

import { hasUnsaved, saveAll } from "../bundle/editor.js";
import { act } from "../shell/api.js";
import { ask, field, option } from "../shell/dialog.js";
import { byId, fill, make, name } from "../shell/dom.js";
import { diagnosticList } from "../shell/messages.js";
import { emit, isSearching, model, on, show } from "../shell/model.js";
import { clashAccount } from "./breaches.js";

const [WIDTH, HEIGHT] = [288, 56];
const USUAL_SECONDS = 60;
let seconds = null;

const MOST_CHANGES = 30;
const REACTION = 1000; // milliseconds in which a press was still meant for Stop
let [wasSearching, revision, endedAt] = [false, null, -Infinity];

on("adopt", () => {
  if (wasSearching && !isSearching()) endedAt = performance.now();
  else if (revision !== model.state.revision) endedAt = -Infinity;
  [wasSearching, revision] = [isSearching(), model.state.revision];
});

async function solve(order = {}) {
  if (!(await saveAll())) return;
  model.answer = null;
  show("roster");
  byId("panel").scrollTop = 0;
  return act("solve", { seconds, ...order });
}

export function solveOrStop() {
  if (isSearching()) return act("stop").then(() => emit("refocus"));
  return hasUnsaved() || performance.now() - endedAt > REACTION ? solve() : null;
}

export function solveWithOptions() {
  const { grid, timeLimit, frozenUntil, stage } = model.state;
  const isPublished = ["published", "amended"].includes(stage);
  const value = seconds ?? Math.ceil(timeLimit ?? USUAL_SECONDS);
  const freeze = make("input", {
    name: "freezeUntil",
    type: "date",
    value: frozenUntil,
    min: grid.days[0].date,
    max: grid.days.at(-1).date,
  });
  ask({
    title: "Solve",
    verb: "Solve",
    fields: [
      option("way", "best", "The best roster, afresh", "All but pinned cells and frozen days may change.", !isPublished),
      grid.exists && [
        option("way", "mend", "Mend this roster", "As few cells change as the hard rules allow.", isPublished),
        make("div.under", field("Changing nothing up to and including", freeze)),
      ],
      option("way", "relax", "The least bad roster", "For hard rules that clash: it breaks them least."),
      field(
        "Seconds at most",
        make("input", { name: "seconds", type: "number", min: 1, max: 86400, required: true, value }),
      ),
    ],
    submit(form) {
      seconds = Number(form.seconds);
      solve({ mend: form.way === "mend", relax: form.way === "relax", freezeUntil: form.freezeUntil });
    },
  });
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Cost falls from above and the bound rises from below. The first costs are huge, and are cut off. */
function chart({ trace, seconds }) {
  const [, cost, bound] = trace.at(-1) ?? [];
  if (cost === undefined || cost === null) return null;
  const top =
    Math.min(Math.max(...trace.map((point) => point[1] ?? 0)), cost + 3 * Math.max(cost - bound, cost / 4)) ||
    1;
  const x = (time) => (time / Math.max(seconds, trace.at(-1)[0], 0.01)) * (WIDTH - 4) + 2;
  const y = (value) => HEIGHT - 2 - (Math.min(value, top) / top) * (HEIGHT - 4);
  const line = (column, kind) => {
    const points = trace.filter((point) => point[column] !== null);
    const steps = points.map(
      (point, number) => (number ? `H${x(point[0])}V` : `M${x(point[0])} `) + y(point[column]),
    );
    return shape("path", { d: `${steps.join("")}H${WIDTH - 2}`, class: kind });
  };
  const frame = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Cost and bound over time" };
  return shape("svg", frame, line(2, "bound"), line(1, "best"));
}

const figures = (search) =>
  make(
    "dl.figures",
    make("div.best", make("dt", "Cost"), make("dd", search.cost ?? "–")),
    make("div.bound", { title: "No roster can cost less" }, make("dt", "Bound"), make("dd", search.bound)),
    make("div", make("dt", "Gap"), make("dd", search.gap ?? "–")),
  );

const changeLine = ({ person, when, before, after }) =>
  make("p.quiet", name(person), `, ${when}: ${before} → ${after}`);

function draw() {
  const { search } = model.state;
  byId("roster").classList.toggle("searching", isSearching());
  if (!search) return fill(byId("search"));
  const title = search.running ? (search.stopping ? "Stopping…" : "Solving…") : search.headline;
  const isOpen = search.running || search.status === "feasible";
  const relax = () => solve({ relax: true, mend: search.mend, freezeUntil: search.freezeUntil });
  fill(
    byId("search"),
    make(
      "h2",
      make("span", search.status === "optimal" && "✓ ", title),
      make("span.quiet", `${search.seconds.toFixed(1)} s`),
    ),
    search.running &&
      make(
        "p.quiet",
        search.cost ? "Stop at any time to keep the best so far." : "Looking for a first roster.",
      ),
    !search.running && [make("p.quiet", search.detail), diagnosticList(search.failures)],
    isOpen && [figures(search), chart(search)],
    search.levels?.map(([level, cost, proof]) => make("p.line", make("b", level), `${cost}, ${proof}`)),
    search.changes?.slice(0, MOST_CHANGES).map(changeLine),
    search.changes?.length > MOST_CHANGES && make("p.quiet", "The rest are under Versions."),
    search.clash && clashAccount(search.clash),
    search.clash && !search.relaxed && make("button", { onclick: relax }, "Find the least bad roster"),
  );
}

on("state progress", draw);
