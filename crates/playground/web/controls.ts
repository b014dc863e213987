// Controls that show one setting of the state, and change it.

import { type Child, el } from "./dom";
import type { Flags, State, Store } from "./state";

export interface Setting<Value> {
  name: string;
  store: Store;
  get(state: State): Value;
  set(value: Value): void;
}

export function setting<Key extends keyof State>(store: Store, name: Key): Setting<State[Key]> {
  return { name, store, get: (state) => state[name], set: (value) => store.update({ [name]: value }) };
}

export function flag<Key extends keyof Flags>(store: Store, name: Key): Setting<Flags[Key]> {
  const set = (value: Flags[Key]): void => store.update({ flags: { ...store.state.flags, [name]: value } });
  return { name, store, get: (state) => state.flags[name], set };
}

/** Radio buttons in a row. Those that `offered` leaves out are hidden. */
export function segments<Value extends string>(
  title: string,
  { name, store, get, set }: Setting<Value>,
  labels: Record<Value, string>,
  offered?: (state: State) => readonly Value[],
): HTMLElement {
  const group = el("div", { class: "segments", role: "radiogroup", "aria-label": title });
  for (const value of Object.keys(labels) as Value[]) {
    const input = el("input", { type: "radio", name, value });
    const label = el("label", {}, input, labels[value]);
    input.addEventListener("change", () => set(value));
    store.watch((state) => {
      input.checked = get(state) === value;
      label.hidden = offered?.(state).includes(value) === false;
    });
    group.append(label);
  }
  return group;
}

export function checkbox({ name, store, get, set }: Setting<boolean>, ...label: Child[]): HTMLElement {
  const input = el("input", { type: "checkbox", name });
  input.addEventListener("change", () => set(input.checked));
  store.watch((state) => {
    input.checked = get(state);
  });
  return el("label", { class: "check" }, input, ...label);
}

export function menu<Value>(
  { name, store, get, set }: Setting<Value>,
  values: readonly Value[],
  describe: (value: Value) => string,
): HTMLSelectElement {
  const select = el("select", { name }, ...values.map((value) => el("option", { value: `${value}` }, describe(value))));
  select.addEventListener("change", () => set(values[select.selectedIndex] as Value));
  store.watch((state) => {
    select.selectedIndex = values.indexOf(get(state));
  });
  return select;
}

/** Shows an element only in some states. */
export function only(store: Store, isShown: (state: State) => boolean, element: HTMLElement): HTMLElement {
  store.watch((state) => {
    element.hidden = !isShown(state);
  });
  return element;
}
