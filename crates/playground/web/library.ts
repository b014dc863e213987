// Asks the library. Each request has a worker to itself, so that it can be ended at any moment and holds up no other.

import { fromBase64, transformed } from "./bytes";
import { byId } from "./dom";
import type { Answers, Envelope, Job, Line, Message, Problem, Reply, Request } from "./protocol";
import { BLANK, type State, type Strategy } from "./state";

/** WebAssembly never gives memory back, so a worker that has grown past this is not kept. */
const LARGEST_KEPT = 128 << 20;

/** As the reason for an abort, it gives a reply that says so. Any other reason is thrown. */
export const STOPPED: unique symbol = Symbol("stopped");

export interface Asking {
  signal?: AbortSignal;
  strategy?: Strategy;
  onLine?: (line: Line) => void;
}

const script: string = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
const idle: Worker[] = [];
const compiled: Promise<WebAssembly.Module> = compile();

async function compile(): Promise<WebAssembly.Module> {
  const packed = fromBase64(byId("module").textContent ?? "");
  return WebAssembly.compile(await transformed(packed, new DecompressionStream("gzip")));
}

async function hire(): Promise<Worker> {
  const worker = new Worker(script);
  worker.postMessage(await compiled);
  return worker;
}

export function problem(title: string, hint: string | null): Problem {
  return { severity: "error", title, hint, labels: [] };
}

function explain(message: Extract<Message, { fault: string } | { refused: string }>): Problem {
  if ("fault" in message) {
    return problem(`the playground has failed: ${message.fault}`, "this is a fault in pcf; please report the program");
  }
  if (message.refused === "memory") {
    return problem("out of memory: the browser will give no more", "try a smaller program, or the `pcf` command");
  }
  return problem("a term is nested too deeply for the browser's stack", "the `pcf` command has room for it");
}

export async function ask<J extends Job>(
  job: J,
  state: State,
  asking: Asking = {},
): Promise<Reply<Answers[J["kind"]]>> {
  const { name, text, language, bytecode, flags } = state;
  const source = { name, text, language, bytecode, arguments: state.arguments };
  const request: Request = { job, source, flags, strategy: asking.strategy ?? state.strategy };
  try {
    return (await converse(idle.pop() ?? (await hire()), request, asking)) as Reply<Answers[J["kind"]]>;
  } catch (reason) {
    if (reason === STOPPED) {
      return { answer: null, problems: [problem("interrupted", null)] };
    }
    asking.signal?.throwIfAborted();
    const hint = "it needs WebAssembly and workers, in a browser of 2024 or later";
    return { answer: null, problems: [problem(`the playground cannot start: ${reason}`, hint)] };
  }
}

function converse(worker: Worker, request: Request, { signal, onLine }: Asking): Promise<Reply<unknown>> {
  return new Promise((resolve, reject) => {
    const release = (isKept: boolean): void => {
      signal?.removeEventListener("abort", abort);
      worker.onmessage = null;
      if (isKept) {
        idle.push(worker);
      } else {
        worker.terminate();
      }
    };
    const fail = (reason: unknown): void => {
      release(false);
      reject(reason);
    };
    const abort = (): void => fail(signal?.reason);
    if (signal?.aborted) {
      release(true);
      return reject(signal.reason);
    }
    signal?.addEventListener("abort", abort);
    worker.onerror = (event) => fail(event.message);
    worker.onmessage = ({ data: { message, bytes } }: MessageEvent<Envelope>) => {
      if ("line" in message) {
        onLine?.(message.line);
      } else if ("reply" in message) {
        release(bytes <= LARGEST_KEPT);
        resolve(message.reply);
      } else {
        release(false);
        resolve({ answer: null, problems: [explain(message)] });
      }
    };
    worker.postMessage(request);
  });
}

/**
 * A browser compiles a function of WebAssembly when it is first called, and well only once it has been busy. So the
 * machine is given work, which goes on while the page is being put together.
 */
export async function warmUp(): Promise<void> {
  ask({ kind: "run" }, { ...BLANK, text: "(fix f. fun n. ifz n then 0 else 1 + f (n - 1)) 20000" });
  await Promise.allSettled([compiled]);
  await new Promise((resolve) => setTimeout(resolve));
}

/** Work of which only the latest matters: starting it again ends what is under way. */
export class Latest {
  private controller = new AbortController();
  private timer: ReturnType<typeof setTimeout> | undefined;

  start(work: (signal: AbortSignal) => Promise<void>, delay = 0): void {
    this.abort();
    this.controller = new AbortController();
    const { signal } = this.controller;
    const ignoreIfEnded = (error: unknown): void => {
      if (!signal.aborted) {
        throw error;
      }
    };
    clearTimeout(this.timer);
    this.timer = setTimeout(() => work(signal).catch(ignoreIfEnded), delay);
  }

  abort(reason?: typeof STOPPED): void {
    this.controller.abort(reason);
  }
}
