// What the page has to say: a passing remark at the foot, or a notice that stays until it is closed.

import { byId, fill, make, prose } from "./dom.js";
import { emit, model } from "./model.js";

const MOST_SHOWN = 100;

export const say = (text) => fill(byId("said"), prose(text));

export const dismiss = () => fill(byId("alert"));

export const complain = (text, diagnostics = []) => notice("trouble", text, diagnosticList(diagnostics));

export const tell = (text, remarks) =>
  notice(
    "news",
    text,
    remarks.map((each) => make("p", prose(each))),
  );

function notice(kind, text, details) {
  const close = make("button", { onclick: () => (dismiss(), emit("refocus")) }, "Close");
  fill(byId("alert"), make(`div.${kind}`, make("div", make("strong", prose(text)), details), close));
}

/** Leads to where a rule is written, without naming the file. */
export const ruleLink = (at) =>
  model.state?.files.includes(at?.file) &&
  make("button.link.place", { title: `${at.file}:${at.line}`, onclick: () => emit("open", at) }, "See the rule");

/** `ward.rules:14`, which leads to that line if the file can be edited here. */
export function placeLink(at, key) {
  if (!at) return null;
  const text = at.line ? `${at.file}:${at.line}` : at.file;
  if (!model.state?.files.includes(at.file)) return make("span.place", text);
  return make("button.link.place", { key, onclick: () => emit("open", at) }, text);
}

const fixButton = (fix) =>
  make(
    "button.fix",
    { onclick: () => emit("fix", fix) },
    fix.line ? ["Change to ", make("code", fix.line)] : "Remove it",
  );

export function diagnosticList(diagnostics) {
  const items = diagnostics.slice(0, MOST_SHOWN).map((each, number) =>
    make(
      `li.${each.severity}`,
      make(
        "p",
        make("b.tag", each.severity === "error" ? "Mistake" : "Warning"),
        " ",
        placeLink(each.at, number + 1),
      ),
      make("p", prose(each.message)),
      each.help && make("p.quiet", prose(each.help)),
      each.fixes.filter(({ at }) => model.state?.files.includes(at?.file)).map(fixButton),
      each.related.map((other) => make("p.quiet", prose(other.message), " ", placeLink(other.at))),
    ),
  );
  const more = diagnostics.length - items.length;
  return items.length > 0 && make("ul.findings", items, more > 0 && make("li.quiet", `and ${more} more`));
}
