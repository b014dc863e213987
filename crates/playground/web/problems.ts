// Errors and warnings, in the shape that the command gives them.

import { button, el, prose } from "./dom";
import type { Editor } from "./editor/editor";
import type { Problem } from "./protocol";

const LONGEST_QUOTE = 60;

function labelLine({ text, place, range }: Problem["labels"][number], editor: Editor): HTMLElement {
  if (range === null) {
    return el("p", { class: "label" }, el("span", { class: "place" }, place), ...prose(text));
  }
  const whole = editor.quote(range);
  const quote = whole.length > LONGEST_QUOTE ? `${whole.slice(0, LONGEST_QUOTE)}…` : whole;
  const link = button(place, () => editor.select(range), { class: "place" });
  return el("p", { class: "label" }, link, quote && el("code", { class: "quote" }, quote), ...prose(text));
}

export function problemCard({ severity, title, hint, labels }: Problem, editor: Editor): HTMLElement {
  return el(
    "div",
    { class: `problem ${severity}` },
    el("p", {}, el("b", {}, `${severity}: `), ...prose(title)),
    ...labels.map((label) => labelLine(label, editor)),
    hint && el("p", { class: "hint" }, el("b", {}, "hint: "), ...prose(hint)),
  );
}
