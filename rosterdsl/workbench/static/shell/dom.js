// Building the page. Text only ever becomes text nodes, so a name can never be taken for markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((each) => each || each === 0);

/** `make("button.primary", { onclick }, "Save")`. Children that are false, null or empty are left out. */
export function make(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  const properties = children[0]?.constructor === Object ? children.shift() : {};
  element.append(...present(children));
  for (const [name, value] of Object.entries(properties)) {
    if (value === undefined || value === null) continue;
    if (name === "key") element.dataset.key = value;
    else if (name === "colour") element.style.setProperty("--shift", `#${value}`);
    else if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else element[name] = value;
  }
  return element;
}

/** Replaces the content. The keyboard's focus stays on whatever has the same `key`. */
export function fill(container, ...children) {
  const key = container.contains(document.activeElement) && document.activeElement.dataset.key;
  container.replaceChildren(...present(children));
  if (key) container.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/** What is between backticks is set as code. */
export const prose = (text) => text.split("`").map((part, place) => (place % 2 ? make("code", part) : part));

/** A name keeps its own direction of writing, and does not turn its neighbours round. */
export const name = (text) => make("bdi", text);

const tableRow = ([first, ...rest]) =>
  make("tr", make("th", { scope: "row" }, first), rest.map((cell) => make("td", cell)));

/** Each row begins with its heading. */
export const table = (head, rows) =>
  make(
    "div.scroll",
    make(
      "table.list",
      make("thead", make("tr", head.map((text) => make("th", { scope: "col" }, text)))),
      make("tbody", rows.map(tableRow)),
    ),
  );

/** For searching: `zoe` finds Zoë. */
export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLocaleLowerCase();

export const counted = (count, one, several = `${one}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? one : several}`;

export const hours = (minutes, digits = 2) => String(Number((minutes / 60).toFixed(digits)));

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, step) => first + step);

/** The capital of a key; by its place if it types no Latin letter. */
export const letterOf = ({ key, code }) =>
  /^[a-z]$/i.test(key) ? key.toUpperCase() : code.replace("Key", "");
