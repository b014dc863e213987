// Whatever goes wrong gives a message, and the next run works.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { settled, showView } from "../tools/browser";
import { pageTest, replaceText, results, setOption, viewText } from "./support";

async function assertRecovers(page: Page, message: RegExp): Promise<void> {
  assert.match(await viewText(page), message);
  await showView(page, "Result");
  await replaceText(page, "6 * 7");
  assert.deepEqual(await results(page), ["42"]);
}

pageTest("Stop ends a run and keeps its lines, while the editor goes on", "1", async (page) => {
  await setOption(page, "timeout", "600");
  await page.getByRole("textbox", { name: "Program" }).fill("loop = fix x. x\n7\nloop + 1");
  await page.locator(".answer output", { hasText: "7" }).waitFor();
  assert.equal(await page.locator(".cm-line .keyword").textContent(), "fix");
  await page.getByRole("button", { name: "Stop" }).click();
  await settled(page);
  assert.deepEqual(await results(page), ["7"]);
  await assertRecovers(page, /error: interrupted/);
});

pageTest("an endless loop runs out of time", "1", async (page) => {
  await setOption(page, "timeout", "1");
  await replaceText(page, "(fix f. fun n. f (n + 1)) 0");
  await assertRecovers(page, /out of time/);
});

pageTest("a runaway stack or heap runs out of memory", "1", async (page) => {
  await setOption(page, "timeout", "600");
  await replaceText(page, "(fix f. fun n. 1 + f n) 0");
  await assertRecovers(page, /out of memory: the stack/);
  await replaceText(page, "(fix f. fun xs. f (1 :: xs)) []");
  await assertRecovers(page, /out of memory: the heap/);
});

pageTest("nesting too deep for the browser is an error", `${"(".repeat(50_000)}1${")".repeat(50_000)}`, (page) =>
  assertRecovers(page, /nested too deeply for the browser's stack/),
);

pageTest("a deep recursion and a large number are not", "1", async (page) => {
  await replaceText(page, "sum n = ifz n then 0 else n + sum (n - 1)\nsum 1000000\n4611686018427387904 * 4294967297");
  assert.deepEqual(await results(page), ["500000500000", `${4611686018427387904n * 4294967297n}`]);
});
