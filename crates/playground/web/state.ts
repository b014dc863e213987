// All that the page shows follows from one state, and a link holds that state.

/** The values of each setting that has only a few. */
export const CHOICES = {
  language: ["pcf", "lam", "logic"],
  strategy: ["value", "name", "need", "normal", "applicative", "all"],
  view: ["result", "steps", "graph", "trees", "profile", "compiler"],
  level: ["terms", "machine", "bytecode"],
  judgment: ["typing", "evaluation", "step", "proof", "denotation"],
  classicalRule: ["pbc", "dne", "lem"],
  stage: ["core", "optimized", "closures", "bytecode", "debruijn", "ski"],
  decode: ["no", "nat", "bool", "list"],
  fuel: [0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9],
  timeout: [1, 5, 15, 60, 600],
  "max-memory": [16, 64, 256, 1024],
} as const;

export type Choice<Key extends keyof typeof CHOICES> = (typeof CHOICES)[Key][number];
export type Strategy = Choice<"strategy">;

/** The command's flags of the same names, so that a hint which names one applies here too. */
export interface Flags {
  prelude: boolean;
  untyped: boolean;
  open: boolean;
  "no-optimize": boolean;
  eta: boolean;
  unfolded: boolean;
  decode: Choice<"decode">;
  fuel: Choice<"fuel">;
  timeout: Choice<"timeout">;
  "max-memory": Choice<"max-memory">;
}

export interface State {
  name: string;
  text: string;
  language: Choice<"language">;
  arguments: string;
  /** A dropped file, which runs until its text is edited. A link has only the text. */
  bytecode: number[] | null;
  flags: Flags;
  strategy: Strategy;
  view: Choice<"view">;
  level: Choice<"level">;
  /** The redexes that have been clicked, and the stepper's row. */
  choices: number[];
  row: number;
  judgment: Choice<"judgment">;
  classicalRule: Choice<"classicalRule">;
  derived: boolean;
  sweep: boolean;
  stage: Choice<"stage">;
  /** The title of a lesson of the course, or nothing. */
  lesson: string;
}

export const BLANK: State = {
  name: "program.pcf",
  text: "",
  language: "pcf",
  arguments: "",
  bytecode: null,
  flags: {
    prelude: false,
    untyped: false,
    open: false,
    "no-optimize": false,
    eta: false,
    unfolded: false,
    decode: "no",
    fuel: 0,
    timeout: 5,
    "max-memory": 256,
  },
  strategy: "value",
  view: "result",
  level: "terms",
  choices: [],
  row: 0,
  judgment: "typing",
  classicalRule: "pbc",
  derived: false,
  sweep: false,
  stage: "bytecode",
  lesson: "",
};

export const EXTENSIONS: Record<State["language"], string> = { pcf: ".pcf", lam: ".lam", logic: ".seq" };

/** What a file's name says about how to read and run it. */
export function ofFile(name: string): Pick<State, "name" | "language" | "strategy"> {
  const language = CHOICES.language.find((one) => name.toLowerCase().endsWith(EXTENSIONS[one])) ?? "pcf";
  return { name, language, strategy: language === "lam" ? "normal" : "value" };
}

export function withExtension(name: string, extension: string): string {
  return name.replace(/\.[^.]*$/, "") + extension;
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function fits(key: string, value: unknown, usual: unknown): boolean {
  if (key in CHOICES) {
    return (CHOICES[key as keyof typeof CHOICES] as readonly unknown[]).includes(value);
  }
  if (Array.isArray(usual)) {
    return Array.isArray(value) && value.every(isCount);
  }
  return typeof usual === "number" ? isCount(value) : typeof usual !== "object" && typeof value === typeof usual;
}

/** `usual`, with each field that an untrusted value has a fitting one for. */
function merged<T extends object>(usual: T, given: unknown): T {
  const fields = Object.entries(usual).map(([key, value]) => {
    const found: unknown = Object(given)[key];
    return [key, key === "flags" ? merged(value, found) : fits(key, found, value) ? found : value];
  });
  return Object.fromEntries(fields);
}

export function stateFrom(untrusted: unknown): State {
  const state = merged(BLANK, untrusted);
  // The editor has one kind of line break, and offsets must be the editor's.
  return { ...state, text: state.text.replace(/\r\n?/g, "\n") };
}

type Listener = (state: State, before: State) => void;

export class Store {
  private readonly listeners: Listener[] = [];

  constructor(public state: State) {}

  /** Calls it now, and after each change. */
  watch(listener: Listener): void {
    this.listeners.push(listener);
    listener(this.state, this.state);
  }

  /** A change to what is reduced starts the stepper again, and one to the text lets go of a dropped file. */
  update(change: Partial<State>): void {
    const before = this.state;
    const restarts = ["text", "language", "arguments", "flags", "strategy", "level"].some((key) => key in change);
    const detaches = "text" in change || "language" in change;
    this.state = {
      ...before,
      ...(restarts && { choices: [], row: 0 }),
      ...(detaches && { bytecode: null }),
      ...change,
    };
    for (const listener of this.listeners) {
      listener(this.state, before);
    }
  }
}
