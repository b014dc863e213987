import assert from "node:assert/strict";
import { settled } from "../tools/browser";
import { editorText, pageTest, replaceText, results } from "./support";

pageTest("a backslash is a λ, until undo, and not in a text", "", async (page) => {
  await page.getByRole("textbox", { name: "Program" }).pressSequentially('(\\x. print "a\\t" x) 1');
  await settled(page);
  assert.equal(await editorText(page), '(λx. print "a\\t" x) 1');
  assert.deepEqual(await results(page), ["a\t1", "1"]);
  await page.keyboard.type("\\");
  await page.keyboard.press("ControlOrMeta+z");
  assert.match(await editorText(page), /1\\$/);
});

pageTest("colours, errors and warnings follow the text", "id x = x -- a comment\nid 1 + true", async (page) => {
  assert.equal(await page.locator(".cm-line .comment").textContent(), "-- a comment");
  assert.equal(await page.locator(".cm-line .definition").textContent(), "id");
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), "true");
  assert.match(await page.locator("#problems").innerText(), /\+ works on numbers/);
  await replaceText(page, "first (x :: _) = x");
  await page.locator("#problems .warning").waitFor();
  assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
});

pageTest("a name's type shows on hover, and for the cursor", "twice f x = f (f x)", async (page) => {
  await page.locator(".cm-line .definition").hover();
  assert.equal(await page.locator(".cm-tooltip .type").textContent(), "twice : (a -> a) -> a -> a");
  await page.getByRole("textbox", { name: "Program" }).press("End");
  await page.keyboard.press("ArrowLeft");
  await page.locator("#type", { hasText: "x : a" }).waitFor();
});
