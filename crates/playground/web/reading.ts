// The bar over the editor: the notation, the arguments and the flags.

import { checkbox, flag, menu, only, segments, setting } from "./controls";
import { el } from "./dom";
import { CHOICES, EXTENSIONS, ofFile, type State, type Store, withExtension } from "./state";

const SWITCHES = {
  prelude: "Bring in the Church encodings",
  untyped: "Skip type checking",
  open: "Take unbound names for free variables",
  unfolded: "Show no definition by its name",
  eta: "Also η-reduce, under λ",
  "no-optimize": "Compile the program as written",
} as const;

function notation(store: Store): HTMLElement {
  const set = (language: State["language"]): void =>
    store.update(ofFile(withExtension(store.state.name, EXTENSIONS[language])));
  return segments("Notation", { ...setting(store, "language"), set }, { pcf: "PCF", lam: "λ", logic: "Logic" });
}

function argumentsField(store: Store): HTMLElement {
  const input = el("input", { name: "arguments", placeholder: "none", autocapitalize: "off", spellcheck: "false" });
  input.addEventListener("input", () => store.update({ arguments: input.value }));
  store.watch((state) => {
    if (input.value !== state.arguments) {
      input.value = state.arguments;
    }
  });
  const title = "The last result is applied to these terms";
  return only(store, (state) => state.language !== "logic", el("label", { class: "field", title }, "Arguments", input));
}

function options(store: Store): HTMLElement {
  const named = (name: string, text: string): HTMLElement => el("span", {}, text, el("code", {}, `--${name}`));
  const switches = (Object.keys(SWITCHES) as (keyof typeof SWITCHES)[]).map((name) =>
    checkbox(flag(store, name), named(name, SWITCHES[name])),
  );
  const row = (text: string, select: HTMLSelectElement): HTMLElement =>
    el("label", {}, named(select.name, text), select);
  const steps = (fuel: number): string => (fuel === 0 ? "usual" : fuel.toLocaleString("en"));
  const panel = el(
    "div",
    { class: "options" },
    ...switches,
    row(
      "Read a normal form as",
      menu(flag(store, "decode"), CHOICES.decode, (as) => (as === "no" ? "a term" : as)),
    ),
    row("Steps", menu(flag(store, "fuel"), CHOICES.fuel, steps)),
    row(
      "Time",
      menu(flag(store, "timeout"), CHOICES.timeout, (seconds) => `${seconds} s`),
    ),
    row(
      "Memory",
      menu(flag(store, "max-memory"), CHOICES["max-memory"], (size) => `${size} MiB`),
    ),
  );
  const details = el("details", {}, el("summary", {}, "Options"), panel);
  document.addEventListener("click", (event) => {
    details.open &&= event.composedPath().includes(details);
  });
  details.addEventListener("keydown", (event) => {
    details.open &&= event.key !== "Escape";
  });
  return details;
}

export function readingBar(store: Store): HTMLElement[] {
  return [notation(store), argumentsField(store), options(store)];
}
