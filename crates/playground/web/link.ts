// The state in the address, and in the browser's storage.
//
//   #state=…               JSON of what differs from a blank page, deflated, in base 64
//   #source=…              a program, percent-encoded
//   #lang=lam&source=…     the same in another notation

import { fromBase64, toBase64, transformed } from "./bytes";
import { BLANK, CHOICES, EXTENSIONS, ofFile, type State, stateFrom } from "./state";

/** A short link can inflate to any size. */
const LARGEST_STATE = 4 << 20;
const KEY = "pcf playground";

export async function toHash(state: State): Promise<string> {
  const differs = ([key, value]: [string, unknown]): boolean =>
    key !== "bytecode" && JSON.stringify(value) !== JSON.stringify(BLANK[key as keyof State]);
  const json = JSON.stringify(Object.fromEntries(Object.entries(state).filter(differs)));
  return `#state=${toBase64(await transformed(json, new CompressionStream("deflate")))}`;
}

/** A `%` that starts no escape, as in `n % 2`, stands for itself. */
function percentDecoded(text: string): string {
  const decode = (escapes: string): string =>
    new TextDecoder().decode(Uint8Array.from(escapes.split("%").slice(1), (digits) => Number.parseInt(digits, 16)));
  return text.replace(/(?:%[0-9a-f]{2})+/gi, decode);
}

/** `null` for an address that holds no program. Throws if it is damaged. */
export async function fromHash(hash: string): Promise<State | null> {
  const source = hash.match(/^#(?:lang=(\w+)&)?source=(.*)$/s);
  if (source !== null) {
    const language = CHOICES.language.find((one) => one === source[1]) ?? "pcf";
    return stateFrom({ ...ofFile(`program${EXTENSIONS[language]}`), text: percentDecoded(source[2] ?? "") });
  }
  if (!hash.startsWith("#state=")) {
    return null;
  }
  const packed = fromBase64(hash.slice("#state=".length));
  const json = await transformed(packed, new DecompressionStream("deflate"), LARGEST_STATE);
  return stateFrom(JSON.parse(new TextDecoder().decode(json)));
}

/** The address lags behind the typing, so the state is kept at once, with the address that it is newer than. */
export function remember(state: State): void {
  try {
    localStorage.setItem(KEY, JSON.stringify({ hash: location.hash, state: { ...state, bytecode: null } }));
  } catch {
    // Storage may be full or forbidden. The address still has the work.
  }
}

/** The last state, unless the address asks for something else. */
export function recall(): State | null {
  try {
    const { hash, state } = JSON.parse(localStorage.getItem(KEY) ?? "");
    const isReload = performance.getEntriesByType("navigation").some((entry) => Object(entry).type === "reload");
    return location.hash === "" || (isReload && location.hash === hash) ? stateFrom(state) : null;
  } catch {
    return null;
  }
}
