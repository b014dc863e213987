// Decorations that are computed elsewhere, and follow the text until the next ones arrive.

import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Costs, Range } from "../protocol";

export class Layer {
  private readonly replace = StateEffect.define<DecorationSet>();

  readonly field: StateField<DecorationSet> = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(this.replace))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(decorations: DecorationSet): StateEffect<DecorationSet> {
    return this.replace.of(decorations);
  }
}

export function marked(stretches: { kind: string; range: Range }[], text: Text): DecorationSet {
  const inside = stretches.filter(({ range: [from, to] }) => from < to && to <= text.length);
  const marks = inside.map(({ kind, range }) => Decoration.mark({ class: kind }).range(...range));
  return Decoration.set(marks, true);
}

/** The costliest line is the darkest, and each says its share. */
export function shaded({ total, lines }: Costs, text: Text): DecorationSet {
  const most = lines.reduce((most, [, cost]) => Math.max(most, cost), 1);
  const shades = lines
    .filter(([line, cost]) => cost > 0 && line <= text.lines)
    .map(([line, cost]) => {
      const share = cost < total / 100 ? "<1%" : `${Math.round((100 * cost) / total)}%`;
      const attributes = { style: `--heat: ${cost / most}`, "data-share": share };
      return Decoration.line({ attributes }).range(text.line(line).from);
    });
  return Decoration.set(shades, true);
}
