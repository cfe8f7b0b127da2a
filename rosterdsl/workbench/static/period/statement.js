// The statement: the hard rules kept, the work shared and the wishes granted.

import { download } from "../bundle/files.js";
import { whenShown } from "../shell/api.js";
import { choice, field } from "../shell/dialog.js";
import { byId, fill, make, name, table } from "../shell/dom.js";
import { model } from "../shell/model.js";

let person = "";

const share = (own) =>
  own && [make("meter", { value: own.part }), " ", own.text, own.toDate && make("p.quiet", `to date ${own.toDate}`)];

const keeping = ({ said, kept, nearest, who }) => [
  said,
  kept ? "yes" : make("b.tag.bad", "! No"),
  nearest,
  (nearest || !kept) && name(who),
];

function draw({ rules, titles, people }) {
  const names = [["", "The whole team"], ...model.state.grid.people.map(({ name }) => [name, name])];
  const onchange = ({ target }) => ((person = target.value), refresh());
  const rows = people.map((own) => [name(own.name), own.target, ...own.shares.map(share), own.granted, own.refused.join("; ")]);
  fill(
    byId("statement"),
    make(
      "article",
      make(
        "div.row",
        field("Statement for", choice("person", names, { key: "person", value: person, onchange })),
        make("button", { key: "print", onclick: () => download("statement", person) }, "Download, to print"),
      ),
      make("h2", "Each figure against a fair share"),
      table(["", "Target hours", ...titles, "Wishes granted", "Refused"], rows),
      make("h2", "Hard rules"),
      table(["Rule", "Kept", "Nearest to its limit", "Who"], rules.map(keeping)),
    ),
  );
}

const refresh = whenShown("statement", "statement", draw, () => ({ person }));
