// What shows through the editor's text area: numbered lines, lightly coloured, with their marks.

import { byId, fill, make } from "../shell/dom.js";

const PARTS = /("(?:[^"\\]|\\.)*"?|#.*)/;
const SIGNS = { error: "✕", warning: "!", clash: "◆" };
const BEYOND = 40; // lines drawn above and below those in view

const [area, backdrop] = [byId("text"), byId("backdrop")];
let marks = new Map();
let isRules = true;

export const lineHeight = () => parseFloat(getComputedStyle(area).lineHeight);

const coloured = (line) =>
  line
    .split(PARTS)
    .map((part, place) => (place % 2 ? make(part[0] === "#" ? "span.comment" : "span.quoted", part) : part));

/** A clear copy of the line up to the end of the mistake, laid over it. */
function underlined(line, { column, length }) {
  const part = (start, end) => [...line].slice(start, end).join("");
  return make("u", part(0, column - 1), make("span", part(column - 1, column - 1 + length)));
}

export function drawLines() {
  const height = lineHeight();
  const first = Math.max(0, Math.floor(area.scrollTop / height) - BEYOND);
  const lines = area.value.split("\n").slice(first, first + innerHeight / height + 2 * BEYOND);
  const rows = lines.map((line, place) => {
    const number = first + place + 1;
    const { kind, at } = marks.get(number) ?? {};
    const gutter = make("span.gutter", make("b", SIGNS[kind]), number);
    const words = make(
      "span.words",
      isRules ? coloured(line) : line,
      kind === "error" && underlined(line, at),
    );
    return make(kind ? `div.${kind}` : "div", gutter, words);
  });
  const sheet = make("div", rows);
  sheet.style.translate = `0 ${first * height - area.scrollTop}px`;
  sheet.style.setProperty("--left", `${-area.scrollLeft}px`);
  fill(backdrop, sheet);
}

/** Each of `places` has its `kind` of mark and where it is `at`. The first for a line wins. */
export function markLines(file, places) {
  marks = new Map(places.map((place) => [place.at.line, place]).reverse());
  isRules = !/\.(csv|tsv)$/i.test(file);
  drawLines();
}

area.addEventListener("scroll", drawLines);
