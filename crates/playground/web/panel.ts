// The tabs, the strategy, Run and Stop, and the view that is chosen.

import { only, segments, setting } from "./controls";
import { button, byId, el, fill } from "./dom";
import type { Editor } from "./editor/editor";
import { ask, Latest, STOPPED } from "./library";
import { problemCard } from "./problems";
import { CHOICES, type State, type Store, type Strategy } from "./state";
import { compiler } from "./views/compiler";
import { graph } from "./views/graph";
import { profile } from "./views/profile";
import { result } from "./views/result";
import { steps } from "./views/steps";
import { trees } from "./views/trees";
import { type Context, STRATEGY_NAMES, type View } from "./views/view";

const VIEWS: Record<State["view"], View> = { result, steps, graph, trees, profile, compiler };
const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
/** In milliseconds, after a key. */
const PAUSE = 250;

/** A sequent has only its proof. */
function viewOf(state: State): State["view"] {
  return state.language === "logic" ? "trees" : state.view;
}

/** The one that was chosen, or the nearest that suits the view. */
function strategyOf(state: State): Strategy {
  const offered = VIEWS[viewOf(state)].strategies(state);
  const nearest: Record<Strategy, Strategy[]> = {
    value: [],
    name: [],
    need: ["name"],
    normal: ["need", "name"],
    applicative: [],
    all: [],
  };
  return [state.strategy, ...nearest[state.strategy]].find((strategy) => offered.includes(strategy)) ?? "value";
}

function tab(store: Store, view: State["view"], index: number): HTMLElement {
  const element = button(VIEWS[view].title, () => store.update({ view }), { role: "tab", "aria-controls": "view" });
  element.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (move !== undefined && store.state.language !== "logic") {
      event.preventDefault();
      const neighbour = byId("tabs").children[(index + move + CHOICES.view.length) % CHOICES.view.length];
      if (neighbour instanceof HTMLElement) {
        neighbour.focus();
        neighbour.click();
      }
    }
  });
  // After a click, the arrow keys belong to the view.
  element.addEventListener("pointerup", () => setTimeout(() => byId("view").focus({ preventScroll: true })));
  store.watch((state) => {
    const isSelected = viewOf(state) === view;
    element.ariaSelected = `${isSelected}`;
    element.tabIndex = isSelected ? 0 : -1;
    element.disabled = state.language === "logic" && !isSelected;
  });
  return element;
}

export class Panel {
  private readonly body = byId("view");
  private readonly latest = new Latest();
  private readonly stop = button("Stop", () => this.latest.abort(STOPPED), { class: "stop", title: "Esc" });
  private current: AbortSignal | null = null;

  constructor(
    private readonly store: Store,
    private readonly editor: Editor,
  ) {
    fill(
      byId("tabs"),
      CHOICES.view.map((view, index) => tab(store, view, index)),
    );
    const offered = (state: State): Strategy[] => VIEWS[viewOf(state)].strategies(state);
    const strategies = segments(
      "Strategy",
      { ...setting(store, "strategy"), get: strategyOf },
      STRATEGY_NAMES,
      offered,
    );
    const run = button("Run", () => this.refresh(0), { class: "run", title: "Ctrl+Enter" });
    const settings = CHOICES.view.map((view) =>
      only(store, (state) => viewOf(state) === view, el("div", { class: "group" }, ...VIEWS[view].controls(store))),
    );
    fill(byId("running"), [run, this.stop]);
    fill(byId("settings"), [...settings, only(store, (state) => offered(state).length > 0, strategies)]);
    document.addEventListener("keydown", (event) => this.onKey(event));
    store.watch((state, before) => this.follow(state, before));
  }

  private onKey(event: KeyboardEvent): void {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      this.refresh(0);
    } else if (event.key === "Escape" && !this.stop.disabled) {
      this.stop.click();
    }
  }

  private follow(state: State, before: State): void {
    const changed = (Object.keys(state) as (keyof State)[]).filter((key) => state[key] !== before[key]);
    if (state === before || changed.some((key) => key !== "row" && key !== "lesson")) {
      const isTyping = state.flags === before.flags && (changed.includes("text") || changed.includes("arguments"));
      this.refresh(isTyping ? PAUSE : 0);
    }
  }

  private setBusy(isBusy: boolean): void {
    this.body.ariaBusy = `${isBusy}`;
    this.stop.disabled = !isBusy;
  }

  /** What is shown stays, dimmed, until there is something to replace it. */
  private refresh(delay: number): void {
    this.setBusy(true);
    this.body.classList.add("stale");
    this.current = null;
    this.latest.start(async (signal) => {
      const { state } = this.store;
      this.current = signal;
      await VIEWS[viewOf(state)].show(this.context(state, signal));
      if (this.current === signal) {
        this.setBusy(false);
      }
    }, delay);
  }

  private context(state: State, signal: AbortSignal): Context {
    const { store, editor, body } = this;
    const chosen = strategyOf(state);
    return {
      state,
      store,
      editor,
      signal,
      strategy: chosen,
      ask: (job, strategy = chosen, onLine) => ask(job, state, { signal, strategy, onLine }),
      present: (content, problems = []) => {
        if (this.current === signal) {
          fill(body, [...problems.map((problem) => problemCard(problem, editor)), ...content]);
          body.className = `${viewOf(state)}-view`;
        }
      },
    };
  }
}
