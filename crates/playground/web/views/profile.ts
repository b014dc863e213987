// The library's own report, with its costs shaded in the editor too.

import { checkbox, setting } from "../controls";
import { embed } from "./embed";
import { type Context, type View, WEAK } from "./view";

export const profile: View = {
  title: "Profile",
  strategies: (state) => [...WEAK, ...(state.language === "lam" ? (["normal"] as const) : []), "all"],
  controls: (store) => [checkbox(setting(store, "sweep"), "growth: vary the last argument")],

  async show(context: Context): Promise<void> {
    const { answer, problems } = await context.ask({ kind: "profile", sweep: context.state.sweep });
    if (answer === null) {
      return context.present([], problems);
    }
    const { element, root } = embed(answer.html);
    root.querySelector("h1")?.remove();
    // The editor has the shaded source too, so here it goes last.
    for (const source of root.querySelectorAll(".shaded")) {
      source.parentElement?.append(source);
    }
    // The report's script, which sorts by these, does not run here.
    for (const heading of root.querySelectorAll("th button")) {
      heading.replaceWith(...heading.childNodes);
    }
    context.present([element], problems);
    context.editor.shade(answer.costs);
    context.signal.addEventListener("abort", () => queueMicrotask(() => context.editor.shade(null)));
  },
};
