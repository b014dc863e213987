// The stepper: a chain of terms up to the current one, or a machine's states.

import { segments, setting } from "../controls";
import { aside, button, type Child, el, fill, prose } from "../dom";
import type { Row, Transition } from "../protocol";
import { Player } from "./player";
import { type Mark, term } from "./term";
import { type Context, latexButton, STRONG, type View, WEAK } from "./view";

/** The rows that are shown before the current one. */
const HISTORY = 40;
const NOT_COLUMNS = ["step", "rule", "note", "outcome", "message"];
const RULE_NAMES: Record<string, string> = { beta: "β", eta: "η" };

function columns(transition: Transition): HTMLElement {
  const shown = Object.entries(transition).filter(([name, value]) => !NOT_COLUMNS.includes(name) && `${value ?? ""}`);
  return el("dl", {}, ...shown.flatMap(([name, value]) => [el("dt", {}, name), el("dd", {}, `${value}`)]));
}

function rowElement({ state }: Row, content: Child, isCurrent: boolean): HTMLElement {
  const rule = state.rule ? `→ ${RULE_NAMES[state.rule] ?? state.rule}` : "";
  const ending = state.message && el("p", { class: `ending ${state.outcome}` }, ...prose(state.message));
  return el(
    "li",
    { "aria-current": isCurrent && "step" },
    el("span", { class: "number" }, `${state.step ?? ""}`),
    el("span", { class: "rule" }, rule),
    el("div", {}, content, state.note && aside(state.note), ending),
  );
}

class Stepper {
  readonly player: Player;
  readonly chain = el("ol", { class: "chain" });
  readonly machine = el("aside", { class: "machine" });
  readonly counter = el("output", { class: "counter" });

  constructor(
    private readonly rows: Row[],
    private readonly context: Context,
  ) {
    this.player = new Player(rows.length, (current) => this.draw(current), context.signal);
  }

  private draw(current: number): void {
    const { rows, context } = this;
    // Each result of the program has a chain of its own.
    const start = rows.findLastIndex((row, index) => index <= current && !row.state.step);
    const first = Math.max(start, current - HISTORY, 0);
    const last = rows.find((row, index) => index >= current && row.state.outcome) ?? rows.at(-1);
    const hadFocus = this.chain.contains(document.activeElement);
    const shown = rows.slice(first, current + 1).map((row, index) => {
      const age = current - first - index;
      const content = row.state.term === undefined ? columns(row.state) : term(row.state.term, this.marks(row, age));
      return rowElement(row, content, age === 0);
    });
    fill(this.chain, shown).scrollTop = this.chain.scrollHeight;
    fill(this.counter, [`step ${rows[current]?.state.step ?? 0} of ${last?.state.step ?? 0}`]);
    const machine = rows[current]?.machine;
    fill(this.machine, machine ? [el("h2", {}, "The machine, at the same point"), columns(machine)] : []);
    if (hadFocus) {
      this.takeFocus();
    }
    context.store.update({ row: current });
  }

  takeFocus(): void {
    (this.chain.querySelector<HTMLElement>(".redex") ?? document.getElementById("view"))?.focus({
      preventScroll: true,
    });
  }

  /** The last redex and what it became have one colour, and the next redex another. */
  private marks({ state: { redex }, contractum, choices }: Row, age: number): Mark[] {
    if (age > 0) {
      return redex ? [{ range: redex, kind: age === 1 ? "contractum" : "reduced" }] : [];
    }
    const marks: Mark[] = contractum ? [{ range: contractum, kind: "contractum" }] : [];
    if (redex) {
      marks.push({ range: redex, kind: "redex", onPress: () => this.player.jump(this.player.row + 1) });
    }
    return [
      ...marks,
      ...choices.map(({ id, range }): Mark => ({ range, kind: "choice", onPress: () => this.choose(id) })),
    ];
  }

  /** The choices at later steps were made in terms that will now be others. */
  private choose(id: number): void {
    const earlier = this.context.state.choices.filter((choice) => choice < id);
    this.context.store.update({ choices: [...earlier, id], row: this.player.row + 1 });
  }
}

export const steps: View = {
  title: "Steps",
  strategies: (state) => (state.level === "terms" ? [...WEAK, ...STRONG] : WEAK),
  controls: (store) => [
    segments("Level", setting(store, "level"), { terms: "terms", machine: "machine", bytecode: "bytecode" }),
  ],

  async show(context: Context): Promise<void> {
    const { level, choices, row } = context.state;
    const { answer, problems } = await context.ask({ kind: "steps", level, choices });
    if (answer === null || answer.rows.length === 0) {
      return context.present([], problems);
    }
    const stepper = new Stepper(answer.rows, context);
    const hadFocus = Boolean(document.activeElement?.closest(".chain"));
    const reset = choices.length > 0 && button("Undo my choices", () => context.store.update({ choices: [], row: 0 }));
    const help = level === "terms" && aside("Click any underlined redex to reduce it. ← and → step.");
    context.present(
      [
        el("div", { class: "toolbar" }, stepper.player.element, stepper.counter),
        el("div", { class: "stepper" }, stepper.chain, stepper.machine),
        el("div", { class: "toolbar" }, help, reset, latexButton(answer.latex)),
      ],
      problems,
    );
    stepper.player.jump(row);
    if (hadFocus) {
      stepper.takeFocus();
    }
  },
};
