// The bar along the top: which month and view, the score, undoing and solving.

import { solveOrStop, solveWithOptions } from "../roster/search.js";
import { act, month, once } from "./api.js";
import { byId, counted, fill, make } from "./dom.js";
import { emit, isSearching, model, on, show } from "./model.js";

export const VIEWS = ["roster", "rules", "files", "setup", "versions", "statement", "day"];

export function openMonth(name) {
  location.search = new URLSearchParams({ month: name });
}

function drawHeader() {
  const { state } = model;
  const busy = isSearching();
  const title = [state.title, state.period].filter(Boolean).join(" · ");
  if (document.title !== title) document.title = title;
  fill(byId("title"), state.title);
  fill(byId("period"), state.period, ["published", "amended"].includes(state.stage) && ` · ${state.stage}`);
  const options = state.months.map((each) => make("option", { value: each }, each || "First period"));
  if (byId("months").length !== options.length) fill(byId("months"), options);
  Object.assign(byId("months"), { value: month, hidden: options.length < 2 });
  const found = state.isBundle ? state.diagnostics : [];
  const mistakes = found.filter((each) => each.severity === "error").length;
  fill(
    byId("rules-count"),
    mistakes ? counted(mistakes, "mistake") : found.length > 0 && counted(found.length, "warning"),
  );
  byId("rules-count").classList.toggle("bad", mistakes > 0);
  fill(byId("score"), state.grid?.exists && score(state.grid));
  for (const [step, verb] of [
    ["undo", "Undo"],
    ["redo", "Redo"],
  ]) {
    Object.assign(byId(step), {
      disabled: busy || !state[step],
      title: state[step] ? `${verb} ${state[step]}` : "",
    });
  }
  Object.assign(byId("solve"), { textContent: busy ? "Stop" : "Solve", disabled: !state.grid && !busy });
  byId("solve-options").disabled = busy || !state.grid;
}

const score = ({ hard, cost }) => [
  hard
    ? make("span.pill.bad", `! ${counted(hard, "hard breach", "hard breaches")}`)
    : model.state.behind
      ? make("span.pill.bad", "! Out of date")
      : make("span.pill.good", "✓ Hard rules kept"),
  make("span.cost", "Cost ", make("b", cost)),
];

function drawView() {
  const { state, view } = model;
  const shown = !state.isBundle || (!["rules", "files"].includes(view) && !state.grid) ? "notice" : view;
  for (const each of [...VIEWS, "notice"]) byId(each).hidden = each !== shown;
  byId("to-day").hidden = !state.grid?.goesByTheClock;
  for (const each of VIEWS) {
    byId(`to-${each}`).ariaCurrent = each === view ? "page" : null;
    byId(`to-${each}`).disabled = !state.isBundle;
  }
}

on("adopt", drawHeader);
on("adopt view", drawView);
on("view", () => emit("refocus"));
for (const view of VIEWS) byId(`to-${view}`).onclick = () => show(view);
byId("months").onchange = (event) => openMonth(event.target.value);
for (const step of ["undo", "redo"]) {
  byId(step).onclick = () => act(step).then(() => byId(step).disabled && emit("refocus"));
}
byId("solve").onclick = once(solveOrStop);
byId("solve-options").onclick = solveWithOptions;
