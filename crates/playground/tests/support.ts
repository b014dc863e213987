// Each test has a fresh page, opened from disk with no network. `PCF` names the command to compare with.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import type { Page } from "playwright-core";
import { ADDRESS, launch, linkTo, settled } from "../tools/browser";
import { EXAMPLES, ROOT } from "../tools/places";

const browser = await launch();
after(() => browser.close());

/** The page starts with this source, or else as it does for a newcomer. It must throw nothing and fetch nothing. */
export function pageTest(name: string, source: string | null, body: (page: Page) => Promise<void>): void {
  test(name, async () => {
    const context = await browser.newContext({ offline: true, permissions: ["clipboard-read", "clipboard-write"] });
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(`${error.error().stack}`));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => !/^(file|blob):/.test(request.url()) && faults.push(request.url()));
    try {
      const page = await context.newPage();
      await page.goto(source === null ? ADDRESS : linkTo(source));
      await settled(page);
      await body(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

/** What the command writes, when it is run in `examples/`. */
export function pcf(words: string[], input = ""): Buffer {
  const command = process.env.PCF ?? join(ROOT, "target/debug/pcf");
  const { stdout, error } = spawnSync(command, words, { cwd: EXAMPLES, input });
  assert.ifError(error);
  return stdout;
}

export function inFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "playground-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function compiled(words: string[]): Buffer {
  return inFolder((folder) => {
    pcf(["compile", ...words, "-o", join(folder, "out.pcfb")]);
    return readFileSync(join(folder, "out.pcfb"));
  });
}

export function linesOf(output: Buffer): string[] {
  return output.toString().split("\n").slice(0, -1);
}

export async function replaceText(page: Page, text: string): Promise<void> {
  await page.getByRole("textbox", { name: "Program" }).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await settled(page);
}

export async function editorText(page: Page): Promise<string> {
  return (await page.locator(".cm-line").allTextContents()).join("\n");
}

export function results(page: Page): Promise<string[]> {
  return page.locator(".answer output").allTextContents();
}

export async function viewText(page: Page): Promise<string> {
  return (await page.locator("#view").textContent()) ?? "";
}

export async function copied(page: Page, button: string): Promise<string> {
  await page.evaluate(() => document.querySelector("#toast span")?.remove());
  await page.getByRole("button", { name: button }).click();
  await page.locator("#toast span").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function setOption(page: Page, name: string, value: string): Promise<void> {
  await page.getByText("Options", { exact: true }).click();
  await page.locator(`select[name="${name}"]`).selectOption(value);
  await page.getByText("Options", { exact: true }).click();
  await settled(page);
}
