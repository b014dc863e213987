// Buttons, a slider and keys that move through a number of rows.

import { el, iconButton } from "../dom";

const MILLISECONDS_A_ROW = 700;
const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

export class Player {
  readonly element: HTMLElement;
  row = 0;
  private readonly slider: HTMLInputElement;
  private readonly play = iconButton("Play", "M4.5 2.5v11l9-5.5z", () => this.setPlaying(true));
  private readonly pause = iconButton("Pause", "M5 3v10M11 3v10", () => this.setPlaying(false));
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly rows: number,
    private readonly onMove: (row: number) => void,
    signal: AbortSignal,
  ) {
    this.slider = el("input", { type: "range", min: 0, max: rows - 1, "aria-label": "Step" });
    this.slider.addEventListener("input", () => this.jump(this.slider.valueAsNumber));
    const first = iconButton("First step", "M4 3v10M12 3 7 8l5 5", () => this.jump(0));
    const back = iconButton("Step back", "M10.5 3l-5 5 5 5", () => this.jump(this.row - 1));
    const forward = iconButton("Step forward", "M5.5 3l5 5-5 5", () => this.jump(this.row + 1));
    const last = iconButton("Last step", "M12 3v10M4 3l5 5-5 5", () => this.jump(Infinity));
    this.pause.hidden = true;
    this.element = el("div", { class: "player" }, first, back, this.play, this.pause, forward, last, this.slider);
    document.addEventListener("keydown", (event) => this.onKey(event), { signal });
    signal.addEventListener("abort", () => clearInterval(this.timer));
  }

  jump(row: number): void {
    this.setPlaying(false);
    this.move(row);
  }

  private move(row: number): void {
    this.row = Math.max(0, Math.min(this.rows - 1, row));
    this.slider.valueAsNumber = this.row;
    this.onMove(this.row);
  }

  private setPlaying(isPlaying: boolean): void {
    const [shown, hidden] = isPlaying ? [this.pause, this.play] : [this.play, this.pause];
    const hadFocus = document.activeElement === hidden;
    shown.hidden = false;
    hidden.hidden = true;
    if (hadFocus) {
      shown.focus();
    }
    clearInterval(this.timer);
    if (isPlaying) {
      this.move((this.row + 1) % this.rows);
      this.timer = setInterval(() => this.tick(), MILLISECONDS_A_ROW);
    }
  }

  private tick(): void {
    this.move(this.row + 1);
    if (this.row === this.rows - 1) {
      this.setPlaying(false);
    }
  }

  /** A control that has its own use for the keys keeps them. */
  private onKey(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    const isTaken = event.target instanceof Element && event.target.closest("input, select, dialog, .cm-editor");
    if (move !== undefined && !isTaken && !event.defaultPrevented && !event.altKey && !event.metaKey) {
      event.preventDefault();
      this.jump(this.row + move);
    }
  }
}
