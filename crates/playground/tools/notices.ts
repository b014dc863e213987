// The licence notices of everything that is in the page. Packages with the same text share it.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./places";

interface Package {
  name: string;
  version: string;
  license: string;
  authors?: string[];
  folder: string;
}

function cargo(...words: string[]): string {
  return execFileSync("cargo", [...words, "--locked", "--quiet"], { encoding: "utf8", maxBuffer: 1 << 28 });
}

function crates(): Package[] {
  const target = "wasm32-unknown-unknown";
  const tree = cargo("tree", "--package=pcf-playground", `--target=${target}`, "--edges=normal,no-proc-macro");
  const metadata: { packages: (Package & { source: string | null; manifest_path: string })[] } = JSON.parse(
    cargo("metadata", "--format-version=1", `--filter-platform=${target}`),
  );
  return metadata.packages
    .filter(({ name, version, source }) => source !== null && tree.includes(` ${name} v${version}`))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

function scripts(inputs: string[]): Package[] {
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  return [...folders].map((folder) => ({ ...JSON.parse(readFileSync(join(folder, "package.json"), "utf8")), folder }));
}

/** Where a package offers a choice, MIT is taken. */
function licenceOf({ folder, license, authors }: Package): string {
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  const file = files.find((name) => /mit/i.test(name)) ?? files[0];
  if (file === undefined) {
    return `By ${authors?.join(", ")}, under the licence ${license}, whose text is given in this list.`;
  }
  return readFileSync(join(folder, file), "utf8").trim();
}

export function notices(inputs: string[]): string {
  const own: Package = { name: "pcf", version: "", license: "MIT", folder: ROOT };
  const holders = new Map<string, string[]>();
  for (const one of [own, ...scripts(inputs), ...crates()]) {
    const text = licenceOf(one);
    holders.set(text, [...(holders.get(text) ?? []), `${one.name} ${one.version}`.trim()]);
  }
  const library = "The Rust standard library is © The Rust Project Developers, under the MIT licence.";
  return [...[...holders].map(([text, names]) => `${names.join(", ")}\n\n${text}`), library].join("\n\n────────\n\n");
}
