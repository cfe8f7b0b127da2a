// Small modal forms.

import { make } from "./dom.js";

/** Shows a dialog, which goes from the page when it closes. */
export function open(dialog) {
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

/** `submit` is given the fields' values by their names. */
export function ask({ title, verb, fields, submit }) {
  const cancel = make("button", { type: "button", onclick: () => dialog.close() }, verb ? "Cancel" : "Close");
  const onsubmit = (event) => {
    event.preventDefault();
    dialog.close();
    submit(Object.fromEntries(new FormData(form)));
  };
  // Enter in a list should do what it does in a text field.
  const onkeydown = (event) => {
    if (event.key !== "Enter" || event.target.tagName !== "SELECT") return;
    event.preventDefault();
    form.requestSubmit();
  };
  const buttons = make("div.buttons", cancel, verb && make("button.primary", verb));
  const form = make("form", { onsubmit, onkeydown }, make("h2", title), fields, buttons);
  const dialog = make("dialog", { "aria-label": title }, form);
  open(dialog);
}

export const field = (label, control, hint) =>
  make("label.field", make("span", label), control, hint && make("small.quiet", hint));

export const choice = (name, options, properties = {}) =>
  make(
    "select",
    { name, ...properties },
    options.map(([value, text]) => make("option", { value }, text)),
  );

export const option = (name, value, title, hint, checked = false) =>
  make(
    "label.option",
    make("input", { type: "radio", name, value, checked }),
    make("span", title, make("small.quiet", hint)),
  );
