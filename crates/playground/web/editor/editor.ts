// The editor. It knows no grammar: colours, problems and types all come from the library.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, type Extension } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  hoverTooltip,
  keymap,
  lineNumbers,
  placeholder,
  type Tooltip,
  type ViewUpdate,
} from "@codemirror/view";
import { byId, el, fill, prose } from "../dom";
import { ask, Latest } from "../library";
import { problemCard } from "../problems";
import type { Costs, Problem, Range } from "../protocol";
import type { State, Store } from "../state";
import { Layer, marked, shaded } from "./marks";

/** In milliseconds. Colours follow the typing closely, but an unfinished word is not worth an error. */
const PAUSE_FOR_COLOURS = 30;
const PAUSE_FOR_PROBLEMS = 350;

/** Marks a change that the state made, and need not be told of. */
const fromState = Annotation.define<true>();

export class Editor {
  /** Told of the cursor's offset as it moves. */
  onCursor: ((offset: number) => void) | null = null;

  private readonly view: EditorView;
  private readonly colours = new Layer();
  private readonly costs = new Layer();
  private readonly pointer = new Layer();
  private readonly analysis = new Latest();
  private readonly telling = new Latest();
  private readonly typing = new Latest();

  constructor(private readonly store: Store) {
    this.view = new EditorView({ doc: store.state.text, extensions: this.extensions(), parent: byId("editor") });
    store.watch((state, before) => this.follow(state, before));
  }

  quote([from, to]: Range): string {
    return this.view.state.sliceDoc(from, to);
  }

  select(range: Range): void {
    const [anchor, head] = this.within(range);
    this.view.dispatch({ selection: { anchor, head }, scrollIntoView: true });
    this.view.focus();
  }

  /** Lights a stretch up, and leaves the cursor and the focus alone. */
  point(range: Range | null): void {
    const stretches = range === null ? [] : [{ kind: "pointed", range }];
    this.view.dispatch({ effects: this.pointer.set(marked(stretches, this.view.state.doc)) });
    if (range !== null) {
      const { top, bottom } = this.view.lineBlockAt(this.within(range)[0]);
      const scroller = this.view.scrollDOM;
      if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight) {
        scroller.scrollTop = top - scroller.clientHeight / 2;
      }
    }
  }

  shade(costs: Costs | null): void {
    this.view.dispatch({ effects: this.costs.set(costs ? shaded(costs, this.view.state.doc) : Decoration.none) });
  }

  private within([from, to]: Range): Range {
    const end = this.view.state.doc.length;
    return [Math.min(from, end), Math.min(to, end)];
  }

  private extensions(): Extension {
    return [
      lineNumbers(),
      history(),
      bracketMatching(),
      placeholder("Write a term, such as (\\x. x + 1) 41"),
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.inputHandler.of((_, from, to, text) => text === "\\" && this.typeLambda(from, to)),
      // The page opens a dropped file, in place of the text.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of((update) => this.report(update)),
      hoverTooltip((_, offset, side) => this.typeTooltip(side < 0 ? offset - 1 : offset), { hideOnChange: true }),
      this.colours.field,
      this.costs.field,
      this.pointer.field,
    ];
  }

  /** In two changes, so that undo gives the backslash. In a text or a formula it is left as it is. */
  private typeLambda(from: number, to: number): boolean {
    const before = this.quote([this.view.state.doc.lineAt(from).from, from]);
    const isQuoted = (before.replaceAll('\\"', "").match(/"/g)?.length ?? 0) % 2 === 1;
    if (isQuoted || this.store.state.language === "logic") {
      return false;
    }
    const typed = { selection: { anchor: from + 1 }, scrollIntoView: true, userEvent: "input.type" };
    this.view.dispatch({ changes: { from, to, insert: "\\" }, ...typed });
    this.view.dispatch({
      changes: { from, to: from + 1, insert: "λ" },
      annotations: isolateHistory.of("before"),
      ...typed,
    });
    return true;
  }

  private report(update: ViewUpdate): void {
    if (update.docChanged && !update.transactions.some((one) => one.annotation(fromState))) {
      this.store.update({ text: update.state.doc.toString() });
    }
    if (update.selectionSet || update.docChanged) {
      const offset = update.state.selection.main.head;
      this.onCursor?.(offset);
      this.typing.start((signal) => this.showType(offset, signal), PAUSE_FOR_PROBLEMS);
    }
  }

  private follow(state: State, before: State): void {
    const { doc } = this.view.state;
    if (state.text !== before.text && state.text !== doc.toString()) {
      const annotations = [fromState.of(true), isolateHistory.of("full")];
      const changes = { from: 0, to: doc.length, insert: state.text };
      this.view.dispatch({
        changes,
        annotations,
        selection: { anchor: 0 },
        effects: this.colours.set(Decoration.none),
      });
      this.view.scrollDOM.scrollTop = 0;
    }
    const reading = ["name", "text", "language", "flags", "bytecode"] as const;
    if (state === before || reading.some((key) => state[key] !== before[key])) {
      this.telling.abort();
      this.analysis.start((signal) => this.analyse(state, signal), PAUSE_FOR_COLOURS);
    }
  }

  /** A sequent's errors come with its verdict. */
  private async analyse(state: State, signal: AbortSignal): Promise<void> {
    const { answer, problems } =
      state.language === "logic" ? { answer: [], problems: [] } : await ask({ kind: "analyse" }, state, { signal });
    this.view.dispatch({ effects: this.colours.set(marked(answer ?? [], this.view.state.doc)) });
    this.telling.start(async (signal) => this.tell(problems, signal), problems.length > 0 ? PAUSE_FOR_PROBLEMS : 0);
  }

  private tell(problems: Problem[], signal: AbortSignal): void {
    signal.throwIfAborted();
    const underline = ({ severity, title, labels: [label] }: Problem): Diagnostic[] => {
      const renderMessage = (): Node => el("span", {}, ...prose(title));
      const [from, to] = this.within(label?.range ?? [0, 0]);
      return label?.range ? [{ from, to, severity, message: title, renderMessage }] : [];
    };
    this.view.dispatch(setDiagnostics(this.view.state, problems.flatMap(underline)));
    fill(
      byId("problems"),
      problems.map((problem) => problemCard(problem, this)),
    );
  }

  private async typeTooltip(offset: number): Promise<Tooltip | null> {
    const { answer } = await ask({ kind: "type", offset: Math.max(offset, 0) }, this.store.state);
    if (answer === null) {
      return null;
    }
    const [pos, end] = this.within(answer.range);
    return { pos, end, above: true, create: () => ({ dom: el("code", { class: "type" }, answer.text) }) };
  }

  /** For a keyboard or a finger, which cannot hover. The cursor may be at either end of the name. */
  private async showType(cursor: number, signal: AbortSignal): Promise<void> {
    const typeAt = async (offset: number): Promise<string | undefined> =>
      (await ask({ kind: "type", offset }, this.store.state, { signal })).answer?.text;
    fill(byId("type"), [(await typeAt(cursor)) ?? (await typeAt(Math.max(cursor - 1, 0)))]);
  }
}
