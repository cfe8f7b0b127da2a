// What a file holds, shown before anything is written.

import { act, call, inTurn, refused } from "../shell/api.js";
import { ask, choice, field, option } from "../shell/dialog.js";
import { counted, fill, make, prose, table } from "../shell/dom.js";
import { diagnosticList } from "../shell/messages.js";
import { show } from "../shell/model.js";

const MOST_LISTED = 12;
const KINDS = [["shift", "a shift"], ["leave", "leave"], ["off", "a day off"]];
const LAYOUTS = [
  ["", "Go by the sheet"],
  ["people", "A row or column for each person"],
  ["duties", "A row or column for each shift"],
  ["list", "A list, with a row for each duty"],
];

const look = (file, query) => inTurn(() => call("preview", file, { name: file.name, ...query }));

async function load(file, query) {
  const answer = await act("upload", file, { name: file.name, ...query });
  if (answer) show("roster");
  return answer;
}

const listing = (title, lines) =>
  lines.length > 0 &&
  make(
    "div",
    make("b", title),
    lines.slice(0, MOST_LISTED).map((line) => make("p.quiet", line)),
    lines.length > MOST_LISTED && make("p.quiet", `and ${lines.length - MOST_LISTED} more`),
  );

/** For a ward that is there already. */
export async function preview(file, kind) {
  const found = await look(file, { kind }).catch(refused);
  if (!found) return;
  const { requests, differences, kinds, remarks } = found;
  ask({
    title: `${file.name}, as ${kinds.join(" and ")}`,
    verb: "Load it",
    fields: [
      remarks.map((remark) => make("p.quiet", prose(remark))),
      differences > 0 && make("p", `It replaces the roster, which differs in ${counted(differences, "cell")}.`),
      requests && [
        listing("It adds", requests.added) || make("p", "It holds nothing new."),
        requests.lacking.length > 0 && [
          listing("It lacks these, which you have now", requests.lacking),
          option("replace", "", "Keep them", "The file's requests are added.", true),
          option("replace", "yes", "Remove them", "The file takes the place of all earlier ones."),
        ],
      ],
    ],
    submit: ({ replace = "" }) => load(file, { kind, replace }),
  });
}

/** For an empty folder: the sheet with its people, dates and codes marked, and each doubt to be settled. */
export async function confirmSheet(file) {
  const meanings = {};
  const settings = {
    sheet: make("input"),
    layout: choice("", LAYOUTS),
    first: make("input", { type: "date" }),
    people: make("input", { placeholder: "A3:A20" }),
    dates: make("input", { placeholder: "B2:AF2" }),
  };
  const labels = ["Sheet", "Layout", "First date", "Cells with names", "Cells with dates"];
  const said = ([key, { value }]) => value && (key === "sheet" ? value : `${key}=${value}`);
  const query = () => ({
    reading: Object.entries(settings).map(said).filter(Boolean).join(),
    meanings: JSON.stringify(meanings),
  });
  const [body, controls] = [make("div.stack"), Object.values(settings)];
  const fields = controls.map((control, place) => field(labels[place], control));
  const reading = make("details", { onchange: read }, make("summary", "Read it another way"), make("div.row", fields));

  function codeRow({ code, kind, name = "", times = "", paid }) {
    const box = (part, value, placeholder) =>
      make("input", { key: `${part} ${code}`, "aria-label": `${part} of ${code}`, value, placeholder, onchange });
    const what = choice("", KINDS, { key: code, "aria-label": `What ${code} means`, value: kind, onchange });
    const boxes = [box("Name", name, code), box("Times", times, "07:00-15:00"), box("Paid hours", paid, "7.5h")];
    function onchange() {
      const [name, times, paid] = boxes.map(({ value }) => value.trim());
      const words = { shift: `${name || code} ${times}`, leave: "leave", off: "off" }[what.value];
      meanings[code] = `${words} ${paid && what.value !== "off" ? `(${paid.replace(/^[\d.,]+$/, "$&h")})` : ""}`.trim();
      read();
    }
    return [code, what, ...boxes.map((one, place) => (kind === "shift" || (kind === "leave" && place === 2)) && one)];
  }

  const confirmed = new Set();
  const doubt = (text) => {
    const onchange = ({ target }) => confirmed[target.checked ? "add" : "delete"](text);
    const box = make("input", { type: "checkbox", required: true, checked: confirmed.has(text), onchange });
    return make("label.option", box, make("span.quiet", prose(text)));
  };
  const sheetRow = (cells) => make("tr", cells.map(([text, mark]) => make(mark ? `td.${mark}` : "td", text)));

  async function read() {
    const found = await look(file, query()).catch((refusal) => ({ refusal }));
    dialog.querySelector(".primary").disabled = Boolean(found.refusal);
    reading.open ||= Boolean(found.refusal);
    if (found.refusal) return fill(body, diagnosticList(found.refusal.diagnostics ?? []) || found.refusal.message);
    const key = [["person", "names"], ["date", "dates"], ["code", "codes"]].map(([mark, text]) => [" ", make(`span.${mark}`, text)]);
    fill(
      body,
      make("p.marked", make("b", `${found.summary}.`), " Marked as read:", key),
      make("div.scroll.marked", { tabIndex: 0 }, make("table", found.rows.map(sheetRow))),
      table(["Code", "Is", "Name", "Times", "Paid hours"], found.codes.map(codeRow)),
      make("b", "Tick each of these, or correct it above"),
      found.doubts.map(doubt),
    );
  }

  const submit = () => load(file, query());
  const dialog = ask({ title: file.name, verb: "Start the ward", isWide: true, fields: [body, reading], submit });
  await read();
}
