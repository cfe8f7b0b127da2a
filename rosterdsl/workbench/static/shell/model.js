// What the page knows, and who is told when it changes. `state` is the server's last word on the month.

export const model = { state: null, answer: null, view: "roster" };

const listeners = new Map();

export function on(events, listener) {
  for (const event of events.split(" ")) listeners.set(event, [...(listeners.get(event) ?? []), listener]);
}

export function emit(event, detail) {
  for (const listener of listeners.get(event) ?? []) listener(detail);
}

export function show(view) {
  model.view = view;
  emit("view");
}

export const isSearching = () => Boolean(model.state?.search?.running);

/** The clash of the latest answer, or else that of the latest search. */
export const clash = () => model.answer?.clash ?? model.state?.search?.clash ?? null;
