/** Smaller than this, text is hard to read, and it is better to scroll. */
const SMALLEST = 0.7;

/** Shrinks a figure towards its frame's width, and scrolls to its middle. */
export function fitInto(frame: HTMLElement, figure: HTMLElement): void {
  figure.style.zoom = `${Math.max(SMALLEST, Math.min(1, (frame.clientWidth - 2) / figure.offsetWidth))}`;
  frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
}
