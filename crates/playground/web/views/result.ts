// The program's results, under one strategy or three side by side.

import { aside, el, fill } from "../dom";
import { problemCard } from "../problems";
import type { Line } from "../protocol";
import type { Strategy } from "../state";
import { type Context, STRATEGY_NAMES, type View, WEAK } from "./view";

function duration(seconds: number): string {
  return seconds < 1 ? `${Math.max(Math.round(seconds * 1000), 1)} ms` : `${seconds.toFixed(1)} s`;
}

interface Column {
  element: HTMLElement;
  /** Gives the types of the program's items. */
  finished: Promise<string[]>;
}

/** It is shown at its first sign of life, so that a quick run does not blink. */
function column(context: Context, strategy: Strategy, onChange: () => void): Column {
  const status = el("span", { class: "aside" }, "running…");
  const title = el("h2", {}, strategy === "normal" ? "normal form" : STRATEGY_NAMES[strategy], status);
  const lines = el("div", { class: "lines" });
  const element = el("section", { class: `answer ${strategy}` }, title, lines);
  const onLine = ({ text, remark }: Line): void => {
    lines.append(el("output", {}, text), remark === null ? "" : aside(remark));
    onChange();
  };
  const finished = context.ask({ kind: "run" }, strategy, onLine).then(({ answer, problems }) => {
    fill(status, [answer && duration(answer.seconds)]);
    element.append(...problems.map((problem) => problemCard(problem, context.editor)));
    onChange();
    return answer?.types ?? [];
  });
  return { element, finished };
}

export const result: View = {
  title: "Result",
  strategies: () => [...WEAK, "normal", "all"],
  controls: () => [],

  async show(context: Context): Promise<void> {
    const answers = el("div", { class: "answers" });
    const typeList = el("section", { class: "types" });
    const appear = (): void => {
      if (!answers.isConnected) {
        context.present([answers, typeList]);
      }
    };
    const columns = (context.strategy === "all" ? WEAK : [context.strategy]).map((one) => column(context, one, appear));
    answers.append(...columns.map(({ element }) => element));
    const types = (await Promise.all(columns.map(({ finished }) => finished))).find((lines) => lines.length > 0);
    if (types !== undefined) {
      fill(typeList, [el("h2", {}, "Types"), el("pre", {}, types.join("\n"))]);
    }
  },
};
