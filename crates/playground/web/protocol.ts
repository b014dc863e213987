// What the page and the library say to each other. `src/request.rs` is the other side.

import type { Flags, State, Strategy } from "./state";

/** From one offset in the editor to another. In a term, offsets count code points. */
export type Range = [number, number];

export type Job =
  | { kind: "analyse" | "run" | "graph" | "compile" }
  | { kind: "type"; offset: number }
  | { kind: "profile"; sweep: boolean }
  | { kind: "steps"; level: State["level"]; choices: number[] }
  | { kind: "derive"; judgment: State["judgment"] }
  | { kind: "prove"; classicalRule: State["classicalRule"]; derived: boolean }
  | { kind: "stage"; stage: State["stage"] }
  | { kind: "open"; name: string; bytes: number[] };

export interface Request {
  job: Job;
  source: Pick<State, "name" | "text" | "language" | "arguments" | "bytecode">;
  flags: Flags;
  strategy: Strategy;
}

export interface Answers {
  analyse: Highlight[];
  type: { text: string; range: Range };
  run: { seconds: number; types: string[] };
  profile: { html: string; costs: Costs };
  steps: { rows: Row[]; latex: string | null };
  graph: { graph: Graph; latex: string };
  derive: Figure;
  prove: Figure;
  stage: { lines: { text: string; range: Range | null }[]; total: number };
  compile: number[];
  open: { name: string; text: string; language: State["language"] | null };
}

export interface Reply<Answer> {
  answer: Answer | null;
  problems: Problem[];
}

/** A fault ends the worker: the library has panicked, or the browser has refused it something. */
export type Message = { line: Line } | { reply: Reply<unknown> } | { fault: string } | { refused: "stack" | "memory" };

/** From the worker, which adds the size that its memory has grown to. */
export interface Envelope {
  message: Message;
  bytes: number;
}

export interface Problem {
  severity: "error" | "warning";
  title: string;
  hint: string | null;
  labels: { text: string; place: string; range: Range | null }[];
}

export interface Highlight {
  kind: string;
  range: Range;
}

export interface Line {
  text: string;
  remark: string | null;
}

export interface Costs {
  total: number;
  lines: [line: number, cost: number][];
}

/** A line of `trace --format json`. A machine's has its own columns. */
export interface Transition {
  step: number | null;
  rule?: string | null;
  term?: string;
  redex?: Range;
  note?: string;
  outcome?: string;
  message?: string;
  [column: string]: unknown;
}

export interface Row {
  state: Transition;
  choices: { id: number; range: Range }[];
  contractum: Range | null;
  machine: Transition | null;
}

export interface Graph {
  nodes: { term: string; start: boolean; normal: boolean; cut: boolean }[];
  edges: { from: number; to: number; rule: string; normal_order: boolean }[];
  layers: number[][];
}

export interface Figure {
  html: string;
  latex: string;
}
