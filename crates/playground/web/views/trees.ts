// Derivations of a program, and the proof of a sequent.

import { checkbox, only, segments, setting } from "../controls";
import { aside, el, pressable } from "../dom";
import type { State } from "../state";
import { embed } from "./embed";
import { type Context, latexButton, STRONG, type View, WEAK } from "./view";
import { fitInto } from "./zoom";

const JUDGMENTS: Record<State["judgment"], string> = {
  typing: "typing",
  evaluation: "evaluation",
  step: "one step",
  proof: "proof",
  denotation: "denotation",
};

function isLogic(state: State): boolean {
  return state.language === "logic";
}

function makeFoldable(root: ShadowRoot, refit: () => void): void {
  for (const conclusion of root.querySelectorAll<HTMLElement>(".premises:not(:empty) + .conclusion")) {
    conclusion.ariaExpanded = "true";
    pressable(conclusion, () => {
      conclusion.ariaExpanded = `${conclusion.ariaExpanded === "false"}`;
      refit();
      conclusion.scrollIntoView({ block: "nearest", inline: "nearest" });
    });
  }
}

export const trees: View = {
  title: "Trees",

  strategies(state) {
    const ofJudgment = { typing: [], proof: [], evaluation: WEAK.slice(0, 2), denotation: WEAK.slice(0, 2) };
    return isLogic(state) ? [] : { ...ofJudgment, step: [...WEAK, ...STRONG] }[state.judgment];
  },

  controls: (store) => [
    only(store, (state) => !isLogic(state), segments("Judgment", setting(store, "judgment"), JUDGMENTS)),
    only(
      store,
      isLogic,
      segments("Classical rule", setting(store, "classicalRule"), { pbc: "PBC", dne: "¬¬e", lem: "LEM" }),
    ),
    only(store, isLogic, checkbox(setting(store, "derived"), "derived rules")),
  ],

  async show(context: Context): Promise<void> {
    const { judgment, classicalRule, derived } = context.state;
    const { answer, problems } = isLogic(context.state)
      ? await context.ask({ kind: "prove", classicalRule, derived })
      : await context.ask({ kind: "derive", judgment });
    if (answer === null) {
      return context.present([], problems);
    }
    const { element, root } = embed(answer.html);
    const refit = (): void => {
      for (const tree of root.querySelectorAll<HTMLElement>("figure > .tree")) {
        fitInto(tree.parentElement ?? element, tree);
      }
    };
    makeFoldable(root, refit);
    const help = aside(root.querySelector(".tree") ? "Click a judgment to fold its premises." : "");
    context.present([el("div", { class: "toolbar" }, help, latexButton(answer.latex)), element], problems);
    refit();
  },
};
