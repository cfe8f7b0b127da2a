// The standing rules as sentences: switched, changed, ranked, and added from a list by topic.

import { act, once } from "../shell/api.js";
import { ask, choice, field } from "../shell/dialog.js";
import { counted, fill, folded, make, name, range, table } from "../shell/dom.js";
import { emit, model } from "../shell/model.js";
import { importanceChoice, peopleControl, sentence } from "./sentence.js";

function edit(ward, rule, number) {
  const hasVerb = rule.hasCost && rule.parts.some((part) => ["MUST", "MAY"].includes(part));
  const onchange = () => (priced.hidden = verb.value !== "should");
  const verb = choice("", [["must", "must"], ["should", "should"]], { "aria-label": "Must or should", value: rule.weight ? "should" : "must", onchange });
  const last = Math.max(3, ...ward.rules.map(({ priority }) => priority ?? 0)) + 1;
  const levels = [["", "None: after all that have one"], ...range(1, Math.min(last, 50)).map((level) => [level, level])];
  if (rule.priority > 50) levels.push([rule.priority, rule.priority]);
  const [weight, priority] = [importanceChoice(rule.weight), choice("", levels, { value: rule.priority ?? "" })];
  const hint = "No gain at a later priority pays for any loss at an earlier one.";
  const priced = make("div.row", { hidden: !rule.weight }, field("How important", weight), field("Priority", priority), make("small.quiet", hint));
  const who = peopleControl(ward.crowds, rule.who ?? ["everyone"], "For whom");
  const [words, title] = [sentence(rule, hasVerb ? verb : "must"), make("input", { value: rule.name ?? "" })];
  if (rule.isPersonal) words.prepend("For ", who, ", ");
  ask({
    title: rule.key ? "Change the rule" : "Add a rule",
    verb: "Save",
    isWide: true,
    fields: [words, rule.hasCost && priced, rule.hasName && field("Its name in reports", title)],
    submit: () =>
      act("rule", {
        key: rule.key,
        number,
        who: rule.isPersonal ? who.read() : [],
        slots: words.read(),
        name: title.value,
        weight: verb.value === "should" ? Number(weight.value) : null,
        priority: (verb.value === "should" && Number(priority.value)) || null,
      }),
  });
}

function except(rule) {
  const words = sentence(rule, "", ({ kind }) => kind === "bound");
  const names = model.state.grid.people.map(({ name }) => [name, name]);
  ask({
    title: "Another figure for one person",
    verb: "Save",
    isWide: true,
    fields: [make("p", rule.text), field("For", choice("person", names)), make("p", "it is ", [...words.controls.values()])],
    submit: ({ person }) => act("exception", { key: rule.key, person, slots: words.read() }),
  });
}

function browse(ward) {
  const list = make("div.stack.scroll");
  const item = (rule) => {
    const onclick = () => (dialog.close(), edit(ward, rule, ward.catalogue.indexOf(rule)));
    return make("button.link", { type: "button", onclick }, rule.text);
  };
  const narrow = () => {
    const sought = folded(search.value).split(/\s+/);
    const found = ward.catalogue.filter(({ topic, text }) => sought.every((word) => folded(`${topic} ${text}`).includes(word)));
    const topics = [...new Set(found.map(({ topic }) => topic))];
    fill(list, topics.map((topic) => [make("b", topic), found.filter((rule) => rule.topic === topic).map(item)]));
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    list.querySelector("button")?.click();
  };
  const search = make("input", { type: "search", oninput: narrow, onkeydown });
  narrow();
  const dialog = ask({ title: "Choose a rule to start from", isWide: true, fields: [field("Search", search), list] });
}

function row(ward, rule, number) {
  const { key, isOn } = rule;
  const link = (text, onclick) => make("button.link", { key: `${text} ${number}`, onclick }, text);
  const onchange = () => act("switch", { key, isOn: !isOn });
  const on = make("input", { key: `on ${number}`, type: "checkbox", checked: isOn, "aria-label": `On: ${rule.text}`, onchange });
  const hasFigure = rule.hasFigure && rule.parts.some(({ kind }) => kind === "bound");
  return [
    on,
    name(rule.who.join(", ") || "the team"),
    [rule.name && make("b", rule.name), make(isOn ? "p" : "p.quiet", rule.parts.length ? rule.text : make("code", rule.text))],
    [rule.importance, rule.priority && make("p.quiet", `priority ${rule.priority}`)],
    isOn && ward.triedOn && rule.broken !== null && (rule.broken ? counted(rule.broken, "time") : "never"),
    make(
      "div.links",
      isOn && (rule.parts.length ? link("Change", () => edit(ward, rule)) : link("Edit as text", () => emit("open", rule.at))),
      isOn && hasFigure && link("Exception", () => except(rule)),
      link("Remove", once(() => act("drop", { key }))),
    ),
  ];
}

export function rulesCard(ward) {
  const rows = ward.rules.map((rule, number) => [rule.priority ?? Number.MAX_VALUE, row(ward, rule, number)]);
  const head = ["On", "For", "Rule", "How important", ward.triedOn ? `${ward.triedOn} broke it` : "", ""];
  return make(
    "article",
    make("button.primary", { key: "add", onclick: () => browse(ward) }, "Add a rule…"),
    table(head, rows.sort(([one], [other]) => one - other).map(([, cells]) => cells)),
  );
}
