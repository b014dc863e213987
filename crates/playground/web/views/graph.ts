// Every reduction from a term. The library gives the layers; the browser sets them, and arrows are drawn between.

import { aside, el, fill, pressable, svg } from "../dom";
import type { Graph } from "../protocol";
import { type Context, latexButton, type View } from "./view";
import { fitInto } from "./zoom";

type Edge = Graph["edges"][number];

/** In pixels: how far an arrow runs straight out of a term, and how far a long one keeps from those that it passes. */
const LEAD = 22;
const CLEARANCE = 26;

/** The terms that can be reached without going through a folded one. */
function visible({ nodes, edges }: Graph, folded: Set<number>): Set<number> {
  const seen = new Set(nodes.flatMap((node, index) => (node.start ? [index] : [])));
  for (const node of seen) {
    for (const edge of edges.filter(({ from }) => from === node && !folded.has(node))) {
      seen.add(edge.to);
    }
  }
  return seen;
}

function boxOf({ offsetLeft, offsetTop, offsetWidth, offsetHeight }: HTMLElement): DOMRect {
  return new DOMRect(offsetLeft, offsetTop, offsetWidth, offsetHeight);
}

/** Where an arrow can pass a row of terms: in the gap that is nearest to `wanted`. */
function gapNear(wanted: number, row: DOMRect[]): number {
  const blocking = row.find(({ left, right }) => left - CLEARANCE / 2 < wanted && wanted < right + CLEARANCE / 2);
  if (blocking === undefined) {
    return wanted;
  }
  return wanted < blocking.x + blocking.width / 2 ? blocking.left - CLEARANCE / 2 : blocking.right + CLEARANCE / 2;
}

function route(from: DOMRect, to: DOMRect, rows: DOMRect[][]): string {
  const [start, end] = [from.x + from.width / 2, to.x + to.width / 2];
  if (to.top < from.bottom) {
    const side = Math.max(from.right, to.right) + 2 * CLEARANCE;
    const [out, back] = [from.y + from.height / 2 + 6, to.y + to.height / 2 - 6];
    return `M${from.right} ${out}C${side} ${out + LEAD} ${side} ${back - LEAD} ${to.right + 2} ${back}`;
  }
  let [path, x, y] = [`M${start} ${from.bottom}`, start, from.bottom];
  const curveTo = (nextX: number, nextY: number): void => {
    path += `C${x} ${y + LEAD} ${nextX} ${nextY - LEAD} ${nextX} ${nextY}`;
  };
  for (const row of rows) {
    const [top, bottom] = [Math.min(...row.map((box) => box.top)), Math.max(...row.map((box) => box.bottom))];
    if (top > from.bottom && bottom < to.top) {
      const gap = gapNear(start + ((end - start) * (top - from.bottom)) / (to.top - from.bottom), row);
      curveTo(gap, top);
      [path, x, y] = [`${path}V${bottom}`, gap, bottom];
    }
  }
  curveTo(end, to.top - 2);
  return path;
}

class Drawing {
  readonly element = el("div", { class: "graph" });
  private readonly folded = new Set<number>();
  private readonly terms: HTMLElement[];

  constructor(private readonly graph: Graph) {
    this.terms = graph.nodes.map(({ term, start, normal, cut }, index) => {
      const element = el("code", { class: "node", "data-start": start, "data-normal": normal, "data-cut": cut }, term);
      if (graph.edges.some(({ from }) => from === index)) {
        pressable(element, () => this.toggle(index));
        element.ariaExpanded = "true";
      }
      return element;
    });
  }

  private toggle(node: number): void {
    if (!this.folded.delete(node)) {
      this.folded.add(node);
    }
    this.draw();
    this.terms[node]?.setAttribute("aria-expanded", `${!this.folded.has(node)}`);
    this.terms[node]?.focus();
  }

  /** The element must be on the page, since the terms are measured. */
  draw(): void {
    const shown = visible(this.graph, this.folded);
    const rows = this.graph.layers
      .map((layer) => layer.flatMap((node) => (shown.has(node) ? (this.terms[node] ?? []) : [])))
      .filter((row) => row.length > 0);
    fill(
      this.element,
      rows.map((row) => el("div", { class: "layer" }, ...row)),
    );
    const boxes = rows.map((row) => row.map(boxOf));
    const edges = this.graph.edges.filter(({ from }) => shown.has(from) && !this.folded.has(from));
    const head = { id: "head", viewBox: "0 0 8 8", refX: 7, refY: 4, orient: "auto", markerUnits: "userSpaceOnUse" };
    const marker = svg("marker", { ...head, markerWidth: 9, markerHeight: 9 }, svg("path", { d: "M0 0 8 4 0 8z" }));
    this.element.prepend(
      svg("svg", { "aria-hidden": "true" }, marker, ...edges.map((edge) => this.arrow(edge, boxes))),
    );
  }

  private arrow({ from, to, rule, normal_order }: Edge, rows: DOMRect[][]): SVGElement {
    const box = (node: number): DOMRect => boxOf(this.terms[node] ?? this.element);
    const d = route(box(from), box(to), rows);
    return svg("path", { d, class: "arrow", "data-rule": rule, "data-way": normal_order }, svg("title", {}, rule));
  }
}

export const graph: View = {
  title: "Graph",
  strategies: () => [],
  controls: () => [],

  async show(context: Context): Promise<void> {
    const { answer, problems } = await context.ask({ kind: "graph" });
    if (answer === null) {
      return context.present([], problems);
    }
    const drawing = new Drawing(answer.graph);
    const frame = el("div", { class: "frame" }, drawing.element);
    const cut = answer.graph.nodes.some((node) => node.cut) ? " Dashed terms reduce further: raise `--fuel`." : "";
    const help = aside(`Bold arrows are normal order's. Click a term to fold what follows it.${cut}`);
    context.present([el("div", { class: "toolbar" }, help, latexButton(answer.latex)), frame], problems);
    drawing.draw();
    fitInto(frame, drawing.element);
  },
};
