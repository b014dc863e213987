// Runs the library. It is given the compiled module first, and then requests, one at a time.

import type { Envelope, Message, Request } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  answer(length: number): void;
}

function start(module: WebAssembly.Module): (request: Request) => void {
  let pending = new Uint8Array();
  // An address past 2 GiB arrives as a negative number.
  const bytesAt = (address: number, length: number): Uint8Array =>
    new Uint8Array(library.memory.buffer, address >>> 0, length >>> 0);
  const post = (message: Message): void =>
    postMessage({ message, bytes: library.memory.buffer.byteLength } satisfies Envelope);
  const host = {
    receive: (address: number): void => bytesAt(address, pending.length).set(pending),
    send: (address: number, length: number): void =>
      post(JSON.parse(new TextDecoder().decode(bytesAt(address, length)))),
    milliseconds: (): number => performance.now(),
  };
  const library = new WebAssembly.Instance(module, { host }).exports as unknown as Exports;

  return (request) => {
    // Half of a surrogate pair is no character, and JSON would keep it as an escape.
    const whole = (_: string, value: unknown): unknown =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
    pending = new TextEncoder().encode(JSON.stringify(request, whole));
    try {
      library.answer(pending.length);
    } catch (error) {
      // Short of a panic, which has been reported by now, the library aborts only when it is refused memory.
      const hasAborted = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
      post({ refused: hasAborted ? "memory" : "stack" });
    }
  };
}

addEventListener(
  "message",
  (first: MessageEvent<WebAssembly.Module>) => {
    const answer = start(first.data);
    addEventListener("message", (next: MessageEvent<Request>) => answer(next.data));
  },
  { once: true },
);
