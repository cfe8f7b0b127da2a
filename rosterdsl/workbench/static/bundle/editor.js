// Editing the bundle's text files, with what `check` says of them as they are typed.

import { clashAccount } from "../roster/breaches.js";
import { act, call, inTurn, once, refused } from "../shell/api.js";
import { ask, field } from "../shell/dialog.js";
import { byId, counted, fill, make } from "../shell/dom.js";
import { diagnosticList, dismiss, say } from "../shell/messages.js";
import { clash, model, on, show } from "../shell/model.js";
import { drawLines, lineHeight, markLines } from "./backdrop.js";

const PAUSE = 350; // milliseconds after the last key

const area = byId("text");
const buffers = new Map(); // by name: `text`, and the `saved` text with its `version`
let file = null;
let unsavedFindings = null;
let timer;
let checks = 0;

const isUnsaved = (name) => buffers.has(name) && buffers.get(name).text !== buffers.get(name).saved;
const unsaved = () => [...buffers.keys()].filter(isUnsaved);

/** Shows a file as it is on disk, unless it has changes that are not saved. */
async function load(name) {
  if (!isUnsaved(name)) {
    const { text, version } = await call("text", null, { name });
    if (!isUnsaved(name)) buffers.set(name, { text, saved: text, version });
  }
  if (area.value !== buffers.get(name).text) area.value = buffers.get(name).text;
  if (name !== file) {
    area.setSelectionRange(0, 0);
    area.scrollTo(0, 0);
  }
  file = name;
  draw();
}

const open = (name, then) => inTurn(() => load(name)).then(then, refused);

function refresh() {
  const { files } = model.state;
  if (model.view !== "rules" || !files.length) return;
  inTurn(() => load(files.includes(file) || isUnsaved(file) ? file : files[0])).catch(refused);
  if (unsaved().length) check();
}

function goTo({ file, line, column, length }, then) {
  open(file, () => {
    show("rules");
    const lines = area.value.split("\n", Math.max(line, 1));
    const start = lines.slice(0, -1).reduce((sum, each) => sum + each.length + 1, 0);
    const letters = [...area.value.slice(start)]; // the server counts characters, and not their halves
    const offset = (count) => start + letters.slice(0, count).join("").length;
    area.setSelectionRange(offset(column - 1), offset(column - 1 + (line ? length : 0)));
    area.scrollTo(0, line * lineHeight() - area.clientHeight / 3);
    then?.(lines.at(-1));
  });
}

/** Only if the line is still as it was checked. `execCommand` alone lets Ctrl+Z take it back. */
const mend = ({ at, text, was }) =>
  goTo(at, (line) => line === was && document.execCommand(text ? "insertText" : "delete", false, text));

async function check() {
  const turn = ++checks;
  const texts = Object.fromEntries(unsaved().map((name) => [name, buffers.get(name).text]));
  try {
    const { diagnostics } = await call("check", { texts });
    if (turn !== checks) return;
    unsavedFindings = diagnostics;
    draw();
  } catch (refusal) {
    refused(refusal);
  }
}

async function save(name, version = buffers.get(name).version) {
  const buffer = buffers.get(name);
  const { text } = buffer;
  const answer = await act("save", { name, text, version });
  if (answer) {
    Object.assign(buffer, { saved: text, version: answer.version });
    say(`Saved \`${name}\`.`);
    draw();
  } else {
    const theirs = await call("text", null, { name }).catch(() => null);
    if (theirs && theirs.version !== version) resolve(name, theirs);
  }
  return Boolean(answer);
}

/** The file has changed elsewhere. Both texts are shown, and Undo keeps the one that is replaced. */
function resolve(name, theirs) {
  const box = (value, readOnly) => make("textarea", { value, readOnly, rows: 18, wrap: "off" });
  const mine = box(buffers.get(name).text, false);
  ask({
    title: `${name} has changed elsewhere`,
    verb: "Save mine",
    isWide: true,
    fields: [
      make("p", "Copy into yours whatever you want to keep of the other. Undo brings the other back."),
      make("div.pair", field("Yours", mine), field("As it is saved now", box(theirs.text, true))),
    ],
    submit() {
      buffers.get(name).text = mine.value;
      save(name, theirs.version);
    },
  });
}

export const hasUnsaved = () => unsaved().length > 0;

/** Whether all is saved. */
export async function saveAll() {
  for (const name of unsaved()) if (!(await save(name))) return false;
  return true;
}

function discard() {
  buffers.delete(file);
  dismiss();
  open(file, () => (area.focus(), check()));
}

function draw() {
  const isChanged = unsaved().length > 0;
  const found = (isChanged && unsavedFindings) || model.state.diagnostics;
  const clashing = !isChanged && clash(); // its lines are those of the saved files
  const names = [...new Set([...model.state.files, ...unsaved()])];
  fill(
    byId("texts"),
    names.map((name) => fileButton(name, found)),
  );
  fill(byId("rules-unsaved"), isChanged && "not saved");
  fill(byId("text-name"), file);
  fill(byId("text-state"), isUnsaved(file) ? "Not saved" : "Saved");
  byId("save").disabled = byId("discard").disabled = !isUnsaved(file);
  const mistakes = found.filter((each) => each.severity === "error").length;
  const warnings = found.length - mistakes;
  const counts = [mistakes && counted(mistakes, "mistake"), warnings && counted(warnings, "warning")].filter(
    Boolean,
  );
  fill(
    byId("diagnostics"),
    clashing && [make("h2", "These hard rules clash"), clashAccount(clashing)],
    make("h2", counts.join(", ") || "✓ No mistakes"),
    diagnosticList(found) ||
      make("p.quiet", "The rules are checked as you type. A rule with no cost is hard."),
  );
  const places = [
    ...(clashing ? clashing.rules.map(({ at }) => ({ at, kind: "clash" })) : []),
    ...["error", "warning"].flatMap((kind) =>
      found.filter((each) => each.severity === kind).map(({ at }) => ({ at, kind })),
    ),
  ];
  markLines(
    file,
    places.filter(({ at }) => at?.file === file),
  );
}

function fileButton(name, found) {
  const count = found.filter((each) => each.at?.file === name).length;
  return make(
    "button",
    { key: name, title: name, "aria-current": name === file, onclick: () => open(name, () => area.focus()) },
    make("span", name, isUnsaved(name) && " •"),
    count > 0 && make("span.count", count),
  );
}

area.addEventListener("input", () => {
  if (!buffers.has(file)) return;
  const was = isUnsaved(file);
  buffers.get(file).text = area.value;
  was === isUnsaved(file) ? drawLines() : draw();
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE);
});
byId("save").onclick = once(() => (area.focus(), save(file)));
byId("discard").onclick = discard;
addEventListener("beforeunload", (event) => unsaved().length && event.preventDefault());
on("state view", refresh);
on("open", goTo);
on("fix", mend);
on("refocus", () => model.view === "rules" && area.focus());
