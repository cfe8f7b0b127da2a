// Talking to the server. Changes wait their turn, so that each names the revision that the last one left.

import { byId, fill, make } from "./dom.js";
import { complain, dismiss, say, tell } from "./messages.js";
import { emit, isSearching, model, on } from "./model.js";

const PAUSE = { searching: 250, idle: 1500 }; // milliseconds between looks at the files
const NOTICEABLE = 300; // milliseconds
const LOST =
  "The workbench does not answer. Start `rosterdsl serve` again, and open the address that it prints.";

const asked = new URLSearchParams(location.search).get("month");
export let month = asked ?? "";

let queue = Promise.resolve();
let waiting = 0;
let timer, slow;
let isLost = false;

class Refusal extends Error {
  constructor(status, { error, diagnostics }) {
    super(error);
    Object.assign(this, { status, diagnostics });
  }
}

/** With no `body` it only looks. A body that is a file goes as it is. */
export async function send(action, body, query = {}) {
  const url = `api/${action}?${new URLSearchParams({ month, revision: model.state?.revision ?? "", ...query })}`;
  const asJson = { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const options = body && { method: "POST", ...(body instanceof Blob ? { body } : asJson) };
  const response = await fetch(url, options).catch(() => null);
  if (!response || response.status === 403) throw new Refusal(0, { error: LOST });
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type")?.includes("json");
  throw new Refusal(response.status, isJson ? await response.json() : { error: await response.text() });
}

export const call = async (...request) => (await send(...request)).json();

export function inTurn(task) {
  const result = queue.then(task);
  queue = result.catch(() => {});
  return result;
}

/** Changes something, and shows the month as it then is. Gives null if that was refused. */
export async function act(action, body = {}, query = {}) {
  showSaving(+1);
  try {
    return await inTurn(async () => {
      const answer = await call(action, body, query);
      dismiss();
      if (answer.state) adopt(answer.state);
      if (action === "upload") tell("Loaded.", answer.remarks);
      else if (answer.state) say(answer.remarks.join(" "));
      return answer;
    });
  } catch (refusal) {
    await refused(refusal);
    return null;
  } finally {
    showSaving(-1);
    schedule();
  }
}

/** For a button: while its action is under way, another press does nothing, and nor does a double click. */
export function once(action) {
  let isBusy = false;
  return async (event) => {
    if (isBusy || event?.detail > 1) return;
    isBusy = true;
    await Promise.resolve(action()).finally(() => (isBusy = false));
  };
}

/** Draws a view from what the server says, whenever it is shown or the files change. */
export function whenShown(view, action, draw, query = () => ({})) {
  const refresh = () =>
    model.view === view &&
    model.state.grid &&
    inTurn(() => call(action, null, query())).then(draw, (refusal) => fill(byId(view), make("p", refusal.message)));
  on("state view", refresh);
  return refresh;
}

export async function refused(refusal) {
  if (refusal.status === 409) await inTurn(reload).catch(() => {});
  isLost ||= refusal.status === 0;
  complain(refusal.message, refusal.diagnostics);
}

export async function startPolling() {
  try {
    await inTurn(look);
    if (isLost) dismiss();
    isLost = false;
  } catch (refusal) {
    if (!isLost) complain(refusal.message, refusal.diagnostics);
    isLost = true;
  }
  showSaving(0);
  schedule();
}

async function look() {
  if (!model.state) return begin();
  const { revision, search } = await call("pulse");
  if (revision !== model.state.revision || Boolean(search?.running) !== isSearching()) {
    if (!isSearching() && !search?.running)
      say("The files changed elsewhere, and are shown as they are now.");
    return reload();
  }
  if (search?.running) {
    model.state.search = search;
    emit("progress");
  }
}

/** Unless the address names a period, the page opens on the latest. */
async function begin() {
  const { state } = await call("state");
  if (asked === null) month = state.months.at(-1);
  history.replaceState(null, "", `?${new URLSearchParams({ month })}`);
  return asked === null && month ? reload() : adopt(state);
}

const reload = async () => adopt((await call("state")).state);

function adopt(state) {
  if (state.revision !== model.state?.revision) model.answer = null;
  const { grid } = state;
  if (grid) {
    grid.personal = grid.personal.map((own, person) => own ?? model.state.grid.personal[person]);
    grid.breaches = [...grid.team, ...grid.personal.flat()];
  }
  model.state = state;
  emit("adopt");
  emit("state");
}

function schedule() {
  clearTimeout(timer);
  timer = setTimeout(startPolling, isSearching() ? PAUSE.searching : PAUSE.idle);
}

function showSaving(more) {
  waiting += more;
  byId("lost").hidden = !isLost;
  document.body.classList.toggle("saving", waiting > 0);
  clearTimeout(slow);
  if (waiting) slow = setTimeout(() => (byId("busy").hidden = false), NOTICEABLE);
  else byId("busy").hidden = true;
}

addEventListener("focus", () => model.state && startPolling());
addEventListener("beforeunload", (event) => waiting > 1 && event.preventDefault());
