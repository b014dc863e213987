// Files that are dropped on the page or chosen, and files that it saves.

import { button, el } from "./dom";
import { ask, problem } from "./library";
import type { Problem } from "./protocol";
import { BLANK, ofFile, type State } from "./state";

const LARGEST_FILE_MIB = 4;

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The library decodes it, and knows bytecode from text. */
async function read(file: File): Promise<State | Problem[]> {
  if (file.size > LARGEST_FILE_MIB << 20) {
    return [problem(`\`${file.name}\` is larger than the page's ${LARGEST_FILE_MIB} MiB`, "use the `pcf` command")];
  }
  const bytes = [...new Uint8Array(await file.arrayBuffer())];
  const { answer, problems } = await ask({ kind: "open", name: file.name, bytes }, BLANK);
  if (answer === null) {
    return problems;
  }
  const { name, text, language } = answer;
  if (language === null) {
    return { ...BLANK, ...ofFile(name), text };
  }
  return { ...BLANK, ...ofFile(`.${language}`), name, text, bytecode: bytes };
}

/** Listens for drops, and gives the button that opens a file. */
export function fileOpener(onOpen: (opened: State | Problem[]) => void): HTMLElement {
  const open = async (file: File | undefined): Promise<void> => {
    if (file !== undefined) {
      onOpen(await read(file).catch(() => [problem(`cannot read \`${file.name}\``, "choose one file, not a folder")]));
    }
  };
  const ifOfFiles = (action: (event: DragEvent) => void) => (event: DragEvent) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      document.body.classList.toggle("dropping", event.type === "dragover");
      action(event);
    }
  };
  for (const type of ["dragover", "dragleave"] as const) {
    document.addEventListener(
      type,
      ifOfFiles(() => {}),
    );
  }
  document.addEventListener(
    "drop",
    ifOfFiles((event) => open(event.dataTransfer?.files[0])),
  );

  const input = el("input", { type: "file", hidden: true });
  input.addEventListener("change", async () => {
    await open(input.files?.[0]);
    input.value = "";
  });
  return el(
    "span",
    {},
    button("Open", () => input.click(), { title: "A .pcf, .lam or .pcfb file" }),
    input,
  );
}
