import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { choose, settled, showView, takeLesson } from "../tools/browser";
import {
  compiled,
  copied,
  editorText,
  inFolder,
  linesOf,
  pageTest,
  pcf,
  replaceText,
  results,
  viewText,
} from "./support";

function currentTerm(page: Page): Promise<string | null> {
  return page.locator("li[aria-current] .term").textContent();
}

async function drop(page: Page, name: string, content: Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...content]] as const,
  );
  await page.locator(".cm-content").dispatchEvent("drop", { dataTransfer });
}

pageTest("the stepper moves by keys, slider and play", "(fun x. x + x) (2 * 3)", async (page) => {
  await showView(page, "Steps");
  assert.equal(await page.locator(".redex").textContent(), "2 * 3");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await page.locator(".contractum").allTextContents(), ["2 * 3", "6"]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await page.locator(".machine dd").allTextContents(), ["x + x", "x = 6", "ε"]);
  await page.getByRole("slider").fill("0");
  assert.equal(await currentTerm(page), "(fun x. x + x) (2 * 3)");
  await page.getByRole("button", { name: "Play" }).click();
  await page.locator(".ending.value").waitFor();
  assert.equal(await currentTerm(page), "12");
  await choose(page, "by need");
  await page.getByRole("slider").fill("3");
  assert.equal(await currentTerm(page), "let x = 6 in 6 + x");
  assert.deepEqual(await page.locator(".contractum").allTextContents(), ["x", "6"]);
  await choose(page, "bytecode");
  assert.match(await viewText(page), /instruction/);
});

pageTest("any redex is reduced by a click or by Enter", "(1 + 2) * ((3 + 4) * (5 + 6))", async (page) => {
  await showView(page, "Steps");
  await page.getByRole("button", { name: "5 + 6" }).click();
  await settled(page);
  assert.equal(await currentTerm(page), "(1 + 2) * ((3 + 4) * 11)");
  await page.getByRole("button", { name: "3 + 4" }).press("Enter");
  await settled(page);
  await page.keyboard.press("Enter");
  assert.equal(await currentTerm(page), "3 * (7 * 11)");
  assert.match(await copied(page, "Copy LaTeX"), /\(\\underline\{5 \+ 6\}\)/);
});

pageTest("the graph folds, and its LaTeX compiles", null, async (page) => {
  await takeLesson(page, "Many ways, one end");
  assert.deepEqual([await page.locator(".node").count(), await page.locator(".arrow").count()], [6, 7]);
  assert.equal(await page.locator(".node[data-normal]").textContent(), "a a");
  await page.getByRole("button", { name: "(λy. y) a ((λy. y) a)" }).click();
  assert.equal(await page.locator(".node").count(), 4);

  await replaceText(page, "(λx. x x x) (λx. x x x) ((λx. x x) (λx. x x)) ((λy. y) a_1)");
  const input = await copied(page, "Copy LaTeX");
  const { stdout } = inFolder((cwd) => {
    writeFileSync(join(cwd, "graph.tex"), input);
    return spawnSync("pdflatex", ["-halt-on-error", "graph.tex"], { cwd, encoding: "utf8" });
  });
  assert.match(stdout, /Output written on .*\(1 page/);
});

pageTest("trees fold, and copy as the command's LaTeX", "fun f x. f x", async (page) => {
  await showView(page, "Trees");
  for (const kind of ["proof", "evaluation", "typing"]) {
    await choose(page, kind);
    const latex = pcf(["derive", "--as", kind, "--format", "latex", "-e", "fun f x. f x"]);
    assert.equal(await copied(page, "Copy LaTeX"), latex.toString());
  }
  const judgments = page.locator(".conclusion").filter({ visible: true });
  assert.equal(await judgments.count(), 5);
  await judgments.last().click();
  assert.equal(await judgments.count(), 1);
  await replaceText(page, "if 1 then 2 else 3");
  assert.equal(await page.locator(".rule").last().textContent(), "T-If ✗");
});

pageTest("the profile has findings, shading, a flame graph and growth", null, async (page) => {
  await takeLesson(page, "Repeated calls");
  assert.match(await page.locator(".findings").innerText(), /21,870 of 21,891 calls to fib repeat/);
  assert.equal(await page.locator(".cm-line[data-share]").getAttribute("data-share"), "100%");
  assert.match(await page.locator(".flame").innerText(), /fib/);
  await page.getByLabel("growth").check();
  await settled(page);
  assert.match(await page.locator(".legend").innerText(), /exponential/);
  await showView(page, "Result");
  assert.equal(await page.locator(".cm-line[data-share]").count(), 0);
});

pageTest("bytecode and its source point at each other", null, async (page) => {
  await showView(page, "Compiler");
  for (const [label, form] of Object.entries({ core: "core", optimised: "optimized", bytecode: "bytecode" })) {
    await choose(page, label);
    const shown = (await page.locator(".listing div").allTextContents()).map((line) => line.trimEnd());
    assert.deepEqual(shown, linesOf(pcf(["show", "--as", form, "factorial.pcf"])));
  }
  await page.locator(".linked", { hasText: "SubtractSmall" }).first().hover();
  assert.equal((await page.locator(".cm-line .pointed").allTextContents()).join(""), "(n - 1)");
  await page.locator(".cm-line .operator", { hasText: "*" }).click();
  assert.match(await page.locator(".linked.pointed").first().innerText(), /Multiply/);
});

pageTest("a dropped file is run, or refused", null, async (page) => {
  await drop(page, "a.pcfb", compiled(["primality.pcf", "--strip"]));
  await page.locator("#file", { hasText: "the bytecode of a.pcfb" }).waitFor();
  await settled(page);
  assert.deepEqual(await results(page), ["false", "true", "true"]);

  await drop(page, "b.lam", Buffer.from("\ufeff(λx. x)\r\n  y\r\n", "utf16le"));
  await page.locator("#file", { hasText: "b.lam" }).waitFor();
  await settled(page);
  assert.deepEqual([await editorText(page), await results(page)], ["(λx. x)\n  y\n", ["y"]]);

  await drop(page, "c.pcfb", compiled(["power.pcf"]).subarray(0, 99));
  assert.match(await page.getByRole("alert").innerText(), /c\.pcfb/);
  assert.deepEqual(await results(page), ["y"]);
});

pageTest("no view is wider than a phone", null, async (page) => {
  await page.setViewportSize({ width: 390, height: 800 });
  for (const view of ["Result", "Steps", "Graph", "Trees", "Profile", "Compiler"]) {
    await showView(page, view);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, view);
  }
});
