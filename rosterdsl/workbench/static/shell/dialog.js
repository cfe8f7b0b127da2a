// Small modal forms.

import { byId, fill, make } from "./dom.js";

/** Shows a dialog, which goes from the page when it closes. */
export function open(dialog) {
  dialog.addEventListener("close", () => dialog.open || dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

/** `submit` is given the fields' values by their names. */
export function ask({ title, verb, fields, submit, isWide }) {
  const cancel = make("button", { type: "button", onclick: () => dialog.close() }, verb ? "Cancel" : "Close");
  const onsubmit = (event) => {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(form));
    dialog.close();
    // What was entered comes back if it is refused.
    Promise.resolve(submit(values)).then((answer) => answer === null && isWide && reopen());
  };
  const reopen = () => {
    fill(refusal, [...byId("alert").querySelectorAll("strong, p")].map((line) => make("p", line.textContent)));
    open(dialog);
  };
  const refusal = make("div.trouble");
  // Enter in a list should do what it does in a text field.
  const onkeydown = (event) => {
    if (event.key !== "Enter" || event.target.tagName !== "SELECT") return;
    event.preventDefault();
    form.requestSubmit();
  };
  const buttons = make("div.buttons", cancel, verb && make("button.primary", verb));
  const form = make("form", { onsubmit, onkeydown }, make("h2", title), fields, refusal, buttons);
  const dialog = make(isWide ? "dialog.wide" : "dialog", { "aria-label": title }, form);
  open(dialog);
  return dialog;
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
