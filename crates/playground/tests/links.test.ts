import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { ADDRESS, choose, settled, showView, takeLesson } from "../tools/browser";
import { copied, editorText, pageTest, replaceText, results, viewText } from "./support";

const MARKUP = '<img src=x onerror="document.title=1"></script><b id="injected">';

function linkWith(state: unknown): string {
  return `${ADDRESS}#state=${deflateSync(JSON.stringify(state)).toString("base64url")}`;
}

pageTest("a link brings the program, the view and the step", "(1 + 2) * (3 + 4) -- λ%&#", async (page) => {
  await showView(page, "Steps");
  await choose(page, "by name");
  await page.getByRole("button", { name: "3 + 4" }).click();
  await settled(page);
  const link = await copied(page, "Copy link");
  await page.evaluate(() => localStorage.clear());
  const other = await page.context().newPage();
  await other.goto(link);
  await settled(other);
  assert.deepEqual([await editorText(other), await viewText(other)], [await editorText(page), await viewText(page)]);
  assert.ok(await other.getByRole("radio", { name: "by name" }).isChecked());
});

pageTest("work survives a reload, a new visit, and a look at a lesson", "1", async (page) => {
  await page.getByRole("textbox", { name: "Program" }).press("End");
  await page.keyboard.type(" + 41");
  await page.reload();
  await settled(page);
  assert.deepEqual(await results(page), ["42"]);
  await page.goto(ADDRESS);
  await settled(page);
  assert.deepEqual(await results(page), ["42"]);
  await takeLesson(page, "Scope");
  await page.goBack();
  await page.locator(".answer output", { hasText: "42" }).waitFor();
});

pageTest("an address is read as it was typed", null, async (page) => {
  await page.goto(`${ADDRESS}#source=7 % 4 + 1`);
  await page.locator(".answer output", { hasText: /^4$/ }).waitFor();
  await page.goto(`${ADDRESS}#lang=lam&source=${encodeURIComponent("(λx. x x) y")}`);
  await page.locator(".answer output", { hasText: "y y" }).waitFor();
});

pageTest("a faulty link changes nothing, or only what it gets right", "1 + 1", async (page) => {
  for (const link of [linkWith({ text: "2" }).slice(0, -6), linkWith({ text: " ".repeat(5 << 20) })]) {
    await page.goto(link);
    assert.match(await page.getByRole("alert").innerText(), /this link is damaged/);
    await page.getByRole("alert").getByRole("button").click();
    assert.deepEqual(await results(page), ["2"]);
  }
  await page.goto(
    linkWith({ text: "3", view: "none", row: -1, choices: ["x"], flags: { timeout: 1e9 }, bytecode: [1] }),
  );
  await page.locator(".answer output", { hasText: "3" }).waitFor();
});

pageTest("markup stays text, in every view", null, async (page) => {
  const everyView = async (): Promise<void> => {
    for (const view of ["Steps", "Graph", "Trees", "Profile", "Compiler", "Result"]) {
      await showView(page, view);
      assert.equal(await page.locator("img, #injected").count(), 0, view);
    }
  };
  const text = `f x = print ${JSON.stringify(MARKUP)} x -- ${MARKUP}\nf 1`;
  await page.goto(linkWith({ text, name: MARKUP, lesson: MARKUP }));
  await page.locator("#file", { hasText: MARKUP }).waitFor();
  await everyView();
  assert.deepEqual(await results(page), [`${MARKUP}1`, "1"]);
  await replaceText(page, MARKUP);
  await everyView();
  await page.getByRole("radio", { name: "λ" }).check();
  await replaceText(page, "(λ<img>. <img> <b>) <script>");
  await everyView();
  assert.equal(await page.title(), "pcf playground");
});
