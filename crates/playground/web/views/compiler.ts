// The program at each stage of the compiler. A line of bytecode and its source light each other up.

import { segments, setting } from "../controls";
import { aside, button, el } from "../dom";
import { download } from "../files";
import type { Range } from "../protocol";
import { type State, withExtension } from "../state";
import { type Context, type View, WEAK } from "./view";

const STAGES: Record<State["stage"], string> = {
  core: "core",
  optimized: "optimised",
  closures: "closures",
  bytecode: "bytecode",
  debruijn: "de Bruijn",
  ski: "SKI",
};
const MOVES: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

interface Link {
  element: HTMLElement;
  range: Range;
}

function connect(links: Link[], { editor, signal }: Context): void {
  links.forEach(({ element, range }, index) => {
    element.classList.add("linked");
    element.tabIndex = index === 0 ? 0 : -1;
    element.onpointerenter = element.onfocus = () => editor.point(range);
    element.onpointerleave = element.onblur = () => editor.point(null);
    element.onkeydown = (event) => {
      const neighbour = links[index + (MOVES[event.key] ?? Number.NaN)];
      if (neighbour !== undefined) {
        event.preventDefault();
        neighbour.element.focus();
      }
    };
  });
  // Terms nest, so of those around the cursor the smallest is meant.
  editor.onCursor = (offset) => {
    const around = links.filter(({ range: [from, to] }) => from <= offset && offset <= to);
    const length = ({ range: [from, to] }: Link): number => to - from;
    const least = Math.min(...around.map(length));
    const lit = new Set(around.filter((link) => length(link) === least));
    for (const link of links) {
      link.element.classList.toggle("pointed", lit.has(link));
    }
  };
  signal.addEventListener("abort", () => {
    editor.onCursor = null;
    queueMicrotask(() => editor.point(null));
  });
}

async function save(context: Context): Promise<void> {
  const { answer, problems } = await context.ask({ kind: "compile" });
  if (answer === null) {
    context.present([], problems);
  } else {
    download(withExtension(context.state.name, ".pcfb"), new Uint8Array(answer));
  }
}

export const compiler: View = {
  title: "Compiler",
  strategies: (state) => (["optimized", "closures", "bytecode"].includes(state.stage) ? WEAK : []),
  controls: (store) => [segments("Stage", setting(store, "stage"), STAGES)],

  async show(context: Context): Promise<void> {
    const { answer, problems } = await context.ask({ kind: "stage", stage: context.state.stage });
    if (answer === null) {
      return context.present([], problems);
    }
    const lines = answer.lines.map(({ text, range }) => ({ element: el("div", {}, text || " "), range }));
    const links = lines.flatMap(({ element, range }) => (range === null ? [] : [{ element, range }]));
    connect(links, context);
    const help = aside(links.length > 0 ? "Point at an instruction to see its source." : "");
    const hidden = answer.total - lines.length;
    context.present([
      el(
        "div",
        { class: "toolbar" },
        help,
        button("Download .pcfb", () => save(context)),
      ),
      el("div", { class: "listing" }, ...lines.map(({ element }) => element)),
      hidden > 0 && aside(`${hidden.toLocaleString("en")} more lines are left out. \`pcf show\` prints them all.`),
    ]);
  },
};
