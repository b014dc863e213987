// Starts the page: finds its state, and connects the parts to it.

import { FIRST_LESSON } from "./course";
import { button, byId, copy, el, fill, iconButton } from "./dom";
import { Editor } from "./editor/editor";
import { fileOpener } from "./files";
import { lessonState, setUpGallery } from "./gallery";
import { Latest, problem, warmUp } from "./library";
import { fromHash, recall, remember, toHash } from "./link";
import { Panel } from "./panel";
import { problemCard } from "./problems";
import type { Problem } from "./protocol";
import { readingBar } from "./reading";
import { type State, Store } from "./state";

/** In milliseconds. Browsers limit how often the address may change. */
const PAUSE_FOR_THE_ADDRESS = 350;
const DAMAGED: Problem = problem("this link is damaged", "it may have been cut short; ask for the whole of it");

function toggleTheme(): void {
  const { style } = document.documentElement;
  const usual = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  style.colorScheme = (style.colorScheme || usual) === "dark" ? "light" : "dark";
}

class Page {
  private readonly store: Store;
  private readonly editor: Editor;
  private readonly addressing = new Latest();

  constructor(state: State) {
    const store = new Store(state);
    this.store = store;
    this.editor = new Editor(store);
    new Panel(store, this.editor);
    setUpGallery(store, (lesson) => this.visit(lesson));
    fill(byId("reading"), readingBar(store));
    fill(byId("actions"), [
      fileOpener((opened) => (Array.isArray(opened) ? this.complain(opened) : this.visit(opened))),
      button("Copy link", async () => copy(await this.updateAddress(), "the link")),
      iconButton("Light or dark", "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M8 5h4M8 8h6M8 11h4", toggleTheme),
      button("?", () => (byId("about") as HTMLDialogElement).showModal(), { class: "icon", "aria-label": "About" }),
    ]);
    store.watch((state, before) => {
      fill(byId("file"), [state.bytecode === null ? state.name : `the bytecode of ${state.name}, until you edit`]);
      // Merely opening a link must not replace the work that is kept.
      if (JSON.stringify(state) !== JSON.stringify(before)) {
        remember(state);
        this.addressing.start(async (signal) => void (await this.updateAddress(signal)), PAUSE_FOR_THE_ADDRESS);
      }
    });
    addEventListener("hashchange", () => this.followAddress());
  }

  private async updateAddress(signal?: AbortSignal): Promise<string> {
    const hash = await toHash(this.store.state);
    signal?.throwIfAborted();
    history.replaceState(null, "", hash);
    remember(this.store.state);
    return location.href;
  }

  /** Replaces the program, which the browser's Back button brings again. */
  private async visit(state: State): Promise<void> {
    const left = this.store.state;
    this.store.update(state);
    const [from, to] = await Promise.all([toHash(left), toHash(state)]);
    history.replaceState(null, "", from);
    history.pushState(null, "", to);
    remember(this.store.state);
  }

  private async followAddress(): Promise<void> {
    this.addressing.abort();
    try {
      this.store.update((await fromHash(location.hash)) ?? {});
    } catch {
      this.complain([DAMAGED]);
    }
  }

  /** About something that leaves the program as it was. */
  complain(problems: Problem[]): void {
    const cards = problems.map((problem) => problemCard(problem, this.editor));
    const notice = el(
      "div",
      { class: "notice", role: "alert" },
      ...cards,
      button("Close", () => notice.remove()),
    );
    document.querySelector(".notice")?.remove();
    document.body.append(notice);
  }
}

async function start(): Promise<void> {
  await warmUp();
  const linked = await fromHash(location.hash).catch(() => DAMAGED);
  const isDamaged = linked !== null && "severity" in linked;
  const page = new Page(recall() ?? (isDamaged ? null : linked) ?? lessonState(FIRST_LESSON));
  if (isDamaged) {
    page.complain([linked]);
  }
}

start();
