// Asks about a cell, and shows the answer: stand-ins to pick from, or why it is as it is.

import { act, call, inTurn, refused } from "../shell/api.js";
import { byId, fill, make, name } from "../shell/dom.js";
import { emit, model, on } from "../shell/model.js";
import { clashAccount } from "./breaches.js";
import { cellAt } from "./grid.js";
import { moveTo, named, numbered } from "./selection.js";

const MOST_IN_VIEW = 6;
const WAITING = { stand_in: "Looking for stand-ins…", why: "Looking for the best roster without it…" };

const panel = byId("answer");

function setAnswer(answer) {
  model.answer = answer;
  emit("answer");
}

/** `then` is called once an offer has been taken. */
export async function askAbout(question, cell, more = {}, then = null) {
  const about = { ...named(cell), ...more };
  await inTurn(() => {});
  const waiting = { title: WAITING[question], isWaiting: true, sentences: [], offers: [], others: [] };
  setAnswer(waiting);
  try {
    const answer = await call(question, about);
    if (model.answer !== waiting) return; // it was closed, or the roster has changed
    const longer = () => askAbout(question, cell, { seconds: (more.seconds ?? 5) * 6 });
    setAnswer({ ...answer, then, longer: answer.isSettled === false && longer });
    if (!document.querySelector("dialog"))
      ((question !== "why" && panel.querySelector(".offer")) || panel).focus();
  } catch (refusal) {
    if (model.answer === waiting) setAnswer(null);
    refused(refusal);
  }
}

/** Goes to the first of these cells whose shift is open, and on to the next once that is dealt with. */
export function fillOpen(cells) {
  const isOpen = (cell) => model.state.grid.open.some(({ person, date }) => person === cell.person && date === cell.date);
  const [first, ...rest] = cells.filter(isOpen);
  if (!first) return;
  moveTo(...numbered(first));
  askAbout("stand_in", numbered(first), {}, () => fillOpen(rest));
}

function drawOpen() {
  const open = model.state.grid?.open ?? [];
  const link = (shift, place) =>
    make(
      "button.link",
      { key: place + 1, onclick: () => fillOpen(open.slice(place)) },
      name(shift.person),
      `: ${shift.text}, ${model.state.grid.days[numbered(shift)[1]].text}`,
    );
  fill(byId("open"), open.length > 0 && [make("h2", "Waiting for a stand-in"), open.map(link)]);
}

function close() {
  if (model.answer.isWaiting) call("stop", {}).catch(refused);
  setAnswer(null);
  emit("refocus");
}

async function take(offer) {
  const { then } = model.answer;
  emit("refocus");
  if (!(await act("change", { cells: offer.cells }))) return;
  setAnswer(null);
  then?.();
}

/** Frames the cells that an offer would change. */
function preview(offer) {
  for (const cell of document.querySelectorAll("td.offered")) cell.classList.remove("offered");
  const cells = (offer?.cells ?? []).map((cell) => cellAt(...numbered(cell)));
  for (const cell of cells) cell.classList.add("offered");
  if (cells.length === 2) cells[1].scrollIntoView({ block: "nearest", inline: "nearest" });
}

const offerButton = (offer) =>
  make(
    "button.offer",
    { onclick: () => take(offer), onfocus: () => preview(offer), onpointerenter: () => preview(offer) },
    make(
      "span.line",
      make("b", name(offer.title)),
      offer.hard ? make("b.tag.bad", "! Hard") : make("span.price", offer.change),
    ),
    make("span.quiet.clamped", { title: offer.detail }, offer.detail),
  );

const folded = (title, offers) =>
  offers.length > 0 && make("details", make("summary", make("span", title)), offers.map(offerButton));

let drawn = null;

function draw() {
  const { answer } = model;
  if (answer === drawn) return;
  drawn = answer;
  preview(null);
  if (!answer) return fill(panel);
  const rest = answer.offers.slice(MOST_IN_VIEW, -1);
  fill(
    panel,
    make("h2", make("span", answer.title), make("button.link", { onclick: close }, "Close")),
    answer.isWaiting && make("progress", { "aria-label": answer.title }),
    answer.sentences.map((sentence) => make(sentence.startsWith(" ") ? "p.item" : "p", sentence.trim())),
    answer.clash && clashAccount(answer.clash),
    answer.longer && make("button", { onclick: answer.longer }, "Look for longer"),
    answer.offers.filter((offer) => !rest.includes(offer)).map(offerButton),
    folded(`${rest.length} more who can`, rest),
    folded(`${answer.others.length} who would break a hard rule`, answer.others),
  );
  panel.scrollIntoView({ block: "nearest" });
}

panel.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = [...panel.querySelectorAll(":scope > .offer, summary, [open] > .offer")];
  if (!step || !stops.includes(event.target)) return;
  event.preventDefault();
  stops[stops.indexOf(event.target) + step]?.focus();
});
byId("roster").addEventListener("keydown", (event) => event.key === "Escape" && model.answer && close());
on("state answer", draw);
on("state", drawOpen);
on("cursor", () => model.answer && !model.answer.clash && !model.answer.isWaiting && setAnswer(null));
