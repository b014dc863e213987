// A printed term with some of its subterms marked. Subterms nest, so their marks do.

import { el, pressable } from "../dom";
import type { Range } from "../protocol";

export interface Mark {
  range: Range;
  kind: "redex" | "choice" | "contractum" | "reduced";
  onPress?: () => void;
}

export function term(text: string, marks: Mark[]): HTMLElement {
  const characters = [...text];
  const whole = { element: el("code", { class: "term" }) as HTMLElement, end: characters.length };
  const open = [whole];
  let written = 0;

  const writeUpTo = (offset: number): HTMLElement => {
    for (;;) {
      const { element, end } = open.at(-1) ?? whole;
      const until = Math.min(end, offset);
      element.append(characters.slice(written, until).join(""));
      written = until;
      if (end > offset || open.length === 1) {
        return element;
      }
      open.pop();
    }
  };

  for (const { range, kind, onPress } of marks.toSorted((a, b) => a.range[0] - b.range[0] || b.range[1] - a.range[1])) {
    const element = el("span", { class: kind });
    if (onPress !== undefined) {
      pressable(element, onPress);
    }
    writeUpTo(range[0]).append(element);
    open.push({ element, end: range[1] });
  }
  writeUpTo(characters.length);
  return whole.element;
}
