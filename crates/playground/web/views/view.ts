// What a view is, and what it is given.

import { button, type Child, copy } from "../dom";
import type { Editor } from "../editor/editor";
import type { Answers, Job, Line, Problem, Reply } from "../protocol";
import type { State, Store, Strategy } from "../state";

export interface View {
  title: string;
  /** Those that make a difference to it. */
  strategies(state: State): Strategy[];
  /** Made once, so that they keep the focus from run to run. */
  controls(store: Store): HTMLElement[];
  show(context: Context): Promise<void>;
}

export interface Context {
  state: State;
  store: Store;
  editor: Editor;
  strategy: Strategy;
  /** Aborted when the view is to be drawn again, or left. */
  signal: AbortSignal;
  ask<J extends Job>(job: J, strategy?: Strategy, onLine?: (line: Line) => void): Promise<Reply<Answers[J["kind"]]>>;
  /** Replaces what the view shows. */
  present(content: Child[], problems?: Problem[]): void;
}

export const WEAK: Strategy[] = ["value", "name", "need"];
export const STRONG: Strategy[] = ["normal", "applicative"];

export const STRATEGY_NAMES: Record<Strategy, string> = {
  value: "by value",
  name: "by name",
  need: "by need",
  normal: "normal",
  applicative: "applicative",
  all: "all three",
};

export function latexButton(latex: string | null): Child {
  return latex && button("Copy LaTeX", () => copy(latex, "the LaTeX"));
}
