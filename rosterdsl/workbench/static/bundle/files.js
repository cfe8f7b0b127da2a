// Files in and out, and moving on to the next period.

import { act, inTurn, month, once, refused, send } from "../shell/api.js";
import { ask, choice, field } from "../shell/dialog.js";
import { byId, counted, fill, make } from "../shell/dom.js";
import { openMonth } from "../shell/header.js";
import { complain, say, tell } from "../shell/messages.js";
import { model, on } from "../shell/model.js";
import { confirmSheet, preview } from "./loading.js";

const OUTPUTS = [
  ["xlsx", "Workbook", "The grid, breaches, cover and totals, for Excel"],
  ["staff-page", "Page for the wall", "The grid alone, to print, with no costs"],
  ["html", "Full report", "One page with cover, totals and every breach"],
  ["statement", "Statement", "Hard rules, fair shares and wishes, with a page for each person"],
  ["ics", "Calendars", "One for everybody, and one for each person"],
  ["csv", "CSV", "The plain grid"],
  ["json", "JSON", "For other programs"],
];
const BENCHMARK_OUTPUTS = ["xml", "txt", "roster"];
const KINDS = [
  ["", "Go by the names of its sheets"],
  ["roster", "This period's roster"],
  ["requests", "Leave and wishes"],
  ["staff", "The staff"],
  ["cover", "The cover"],
  ["history", "The last period's roster"],
];
const MOVED_ON = "remarks on moving on";

export async function download(kind, person) {
  try {
    const response = await inTurn(() => send("download", { kind, person }));
    const given = response.headers.get("Content-Disposition");
    const encoded = given.match(/filename\*=UTF-8''(.+)/);
    const name = encoded ? decodeURIComponent(encoded[1]) : given.match(/filename="?([^";]+)/)[1];
    const href = URL.createObjectURL(await response.blob());
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    say(`Downloaded \`${name}\`.`);
  } catch (refusal) {
    refused(refusal);
  }
}

/** A button that asks for a file and loads it. `kind` gives what it is to be loaded as. */
export function loadButton(text, kind = () => "") {
  const onchange = async () => {
    const [file] = input.files;
    const { mostBytes } = model.state;
    if (file.size > mostBytes)
      complain(`\`${file.name}\` is larger than the limit of ${mostBytes / 2 ** 20} MB.`);
    else await (model.state.isBundle ? preview(file, kind()) : confirmSheet(file));
    input.value = "";
  };
  const input = make("input", {
    type: "file",
    accept: ".xlsx,.xlsm,.ods,.xls,.csv,.tsv,.json,.html",
    hidden: true,
    onchange,
  });
  return [make("button.primary", { key: "load", onclick: () => input.click() }, text), input];
}

async function moveOn(until) {
  const answer = await act("next", { until });
  if (!answer) return;
  sessionStorage.setItem(MOVED_ON, JSON.stringify(answer.remarks));
  openMonth(answer.month);
}

const row = (title, about, button) =>
  make("li", make("div", make("b", title), make("p.quiet", about)), button);

function loading() {
  const kind = choice("kind", KINDS, { key: "kind" });
  const about =
    "A workbook or CSV file, laid out as the ward keeps it. It is checked first, and Undo takes it back.";
  return make(
    "article",
    make("h2", "Load the ward's file"),
    make("p.quiet", about),
    field(
      "It holds",
      kind,
      "Sheets called Staff, Cover, Requests, History or Roster are taken for those tables.",
    ),
    loadButton("Choose a file…", () => kind.value),
  );
}

function downloading(grid) {
  const button = (kind, text, title) =>
    make(
      "button",
      { key: kind, disabled: !grid?.exists, "aria-label": title, onclick: () => download(kind) },
      text,
    );
  return make(
    "article",
    make("h2", "Download the roster"),
    !grid?.exists && make("p.quiet", "There is no roster yet."),
    grid?.hard > 0 && make("p", make("b.tag.bad", `! ${counted(grid.hard, "hard breach", "hard breaches")}`)),
    make(
      "ul.rows",
      OUTPUTS.map(([kind, title, about]) =>
        row(title, about, button(kind, "Download", `Download: ${title}`)),
      ),
      row(
        "Benchmark formats",
        "For researchers",
        make(
          "div.buttons",
          BENCHMARK_OUTPUTS.map((kind) => button(kind, `.${kind}`)),
        ),
      ),
    ),
  );
}

function movingOn({ grid, next }) {
  const until = make("input", { key: "until", type: "date", min: next.first, value: next.last });
  const about =
    "The new period has the same rules, staff and cover, with this roster as its history. " +
    "It gets a folder of its own, and this period stays as it is.";
  return make(
    "article",
    make("h2", "Move on to the next period"),
    make("p", make("b", next.text)),
    make("p.quiet", about),
    field("Its last date", until),
    make(
      "button.primary",
      { key: "next", disabled: !grid.exists, onclick: once(() => moveOn(until.value)) },
      "Start the next period",
    ),
  );
}

function removing() {
  const submit = async () => {
    const answer = await act("remove");
    if (answer) openMonth(answer.month);
  };
  const fields = make("p", "Its files are moved into the folder .removed, and nothing is deleted.");
  const onclick = () => ask({ title: "Remove this period", verb: "Remove it", fields, submit });
  return make("article", make("button", { key: "remove", onclick }, "Remove this period…"));
}

function draw() {
  const { state, view } = model;
  if (view !== "files") return;
  const where = make("p.quiet.where", "Everything is kept as ordinary files in ", make("code", state.folder));
  const columns = [
    loading(),
    downloading(state.grid),
    [state.grid && !state.repeats && movingOn(state), month && removing(), where],
  ];
  fill(
    byId("files"),
    columns.map((column) => make("div", column)),
  );
}

on("state view", draw);
on("view", () => model.view === "files" && byId("files").querySelector("select").focus());

const remarks = sessionStorage.getItem(MOVED_ON);
sessionStorage.removeItem(MOVED_ON);
if (remarks) tell("This is the new period. Enter its leave and wishes, then solve.", JSON.parse(remarks));
