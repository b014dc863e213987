// Puts the script, the styles, the examples and a WebAssembly module into one page.

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { type BuildOptions, buildSync } from "esbuild";
import { notices } from "./notices";
import { EXAMPLES, PAGE } from "./places";

interface Bundle {
  text: string;
  inputs: string[];
}

function bundle(entry: string, define: BuildOptions["define"] = {}): Bundle {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [entry],
    define,
    bundle: true,
    minify: true,
    charset: "utf8",
    write: false,
    metafile: true,
  });
  return { text: outputFiles.map((file) => file.text).join(""), inputs: Object.keys(metafile.inputs) };
}

function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

const [modulePath] = process.argv.slice(2);
if (modulePath === undefined) {
  throw new Error("name the WebAssembly module, or run crates/playground/build");
}

const examples = readdirSync(EXAMPLES).map((name) => [name, readFileSync(join(EXAMPLES, name), "utf8")]);
const script = bundle("web/main.ts", {
  WORKER_SOURCE: JSON.stringify(bundle("web/worker.ts").text),
  SHADOW_STYLE: JSON.stringify(bundle("web/styles/embedded.css").text),
  EXAMPLES: JSON.stringify(Object.fromEntries(examples)),
});
const parts: Record<string, string> = {
  script: script.text,
  hash: createHash("sha256").update(script.text).digest("base64"),
  style: bundle("web/styles/page.css").text,
  module: gzipSync(readFileSync(modulePath), { level: 9 }).toString("base64"),
  notices: escaped(notices(script.inputs)),
};
const page = readFileSync("web/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (hole, name) => parts[name] ?? hole);

mkdirSync(dirname(PAGE), { recursive: true });
writeFileSync(`${PAGE}.part`, page);
renameSync(`${PAGE}.part`, PAGE);
console.log(`wrote ${PAGE}`);
