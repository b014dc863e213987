// The page's size, how soon it answers, and its speed against the command's interpreter. `PCF` names the command.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Browser, Page } from "playwright-core";
import { ADDRESS, launch, linkTo, settled } from "./browser";
import { EXAMPLES, PAGE, ROOT } from "./places";

const ROUNDS = 7;
const COMMAND: string = process.env.PCF ?? join(ROOT, "target/release/pcf");
const FIB: string = readFileSync(join(EXAMPLES, "fibonacci.pcf"), "utf8");

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** A browser is busy with itself for a while after it starts. */
async function blankPage(browser: Browser): Promise<Page> {
  const page = await browser.newPage();
  await page.waitForTimeout(1000);
  return page;
}

/** From the start of navigation, with nothing cached. */
async function firstResult(browser: Browser): Promise<number> {
  const page = await blankPage(browser);
  await page.goto(ADDRESS, { waitUntil: "commit" });
  const time = await page.waitForFunction(() => document.querySelector(".answer output") && performance.now());
  const milliseconds = Number(await time.jsonValue());
  await page.close();
  return milliseconds;
}

/** The page's own figure, which covers compiling and running: for its first run, and for its second. */
async function inPage(browser: Browser, source: string): Promise<number[]> {
  const page = await blankPage(browser);
  await page.goto(linkTo(source));
  const times = [];
  for (const _ of ["first", "second"]) {
    await settled(page);
    const [amount, unit] = (await page.locator(".answer h2 .aside").innerText()).split(" ");
    times.push(Number(amount) * (unit === "s" ? 1000 : 1));
    await page.waitForTimeout(1000);
    await page.getByRole("button", { name: "Run" }).click();
  }
  await page.close();
  return times;
}

function inCommand(source: string): number {
  const start = performance.now();
  execFileSync(COMMAND, ["run", "--engine", "interpreter", "-e", source]);
  return performance.now() - start;
}

const rows: Record<string, number[]> = {};
function record(name: string, value: number | undefined): void {
  rows[name] = [...(rows[name] ?? []), value ?? Number.NaN];
}

for (let round = 0; round < ROUNDS; round++) {
  for (const n of [30, 35]) {
    const source = `${FIB}fib ${n}`;
    // A browser that has seen the module keeps its machine code, so each figure has a new one.
    const browser = await launch();
    const [first, second] = await inPage(browser, source);
    await browser.close();
    record(`\`fib ${n}\`, the command's interpreter`, inCommand(source));
    record(`\`fib ${n}\`, from a link, as the page opens`, first);
    record(`\`fib ${n}\`, in a page that is open`, second);
  }
  const browser = await launch();
  record("from opening to the first result", await firstResult(browser));
  await browser.close();
}

const page = readFileSync(PAGE);
console.log("| what | measured |\n| --- | --- |");
console.log(
  `| the file; with gzip | ${(page.length / 1e6).toFixed(2)} MB; ${(gzipSync(page).length / 1e6).toFixed(2)} MB |`,
);
for (const [name, values] of Object.entries(rows)) {
  console.log(`| ${name} | ${median(values).toFixed(0)} ms |`);
}
