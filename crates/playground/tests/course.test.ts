// Every lesson, against the command.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { showView, takeLesson } from "../tools/browser";
import { EXAMPLES } from "../tools/places";
import { LESSONS, stateOf } from "../web/course";
import type { State } from "../web/state";
import { compiled, copied, linesOf, pageTest, pcf, results } from "./support";

function reading({ flags }: State): string[] {
  return (["prelude", "untyped"] as const).filter((flag) => flags[flag]).map((flag) => `--${flag}`);
}

function commandResults(state: State): string[] {
  const { name, strategy, flags } = state;
  const words = [name, ...(state.arguments ? [state.arguments] : []), ...reading(state)];
  if (strategy === "normal") {
    return linesOf(pcf(["normalize", ...words, ...(flags.decode === "no" ? [] : ["--decode", flags.decode])]));
  }
  const strategies = strategy === "all" ? ["value", "name", "need"] : [strategy];
  return strategies.flatMap((one) => linesOf(pcf(["run", ...words, "-s", one, "--fuel", `${flags.fuel || 1e9}`])));
}

test("every example is in the course", () => {
  assert.deepEqual(new Set(LESSONS.map(({ file }) => file)), new Set(readdirSync(EXAMPLES)));
});

pageTest("the first screen has a program and its result", null, async (page) => {
  assert.deepEqual(await results(page), ["2432902008176640000"]);
});

pageTest("each lesson gives what the command gives, and compiles to the same file", null, async (page) => {
  for (const lesson of LESSONS.toReversed()) {
    const state = stateOf(lesson, readFileSync(join(EXAMPLES, lesson.file), "utf8"));
    await takeLesson(page, lesson.title);
    if (state.strategy !== "all") {
      assert.deepEqual(await page.locator(".problem").allTextContents(), [], lesson.title);
    }
    if (state.language === "logic") {
      assert.equal(await copied(page, "Copy LaTeX"), pcf(["prove", "-", "--format", "latex"], state.text).toString());
      continue;
    }
    await showView(page, "Result");
    const expected = commandResults(state);
    assert.ok(expected.length > 0, lesson.title);
    assert.deepEqual(await results(page), expected, lesson.title);

    await showView(page, "Compiler");
    const downloading = page.waitForEvent("download");
    await page.getByRole("button", { name: "Download .pcfb" }).click();
    const file = readFileSync(await (await downloading).path());
    assert.ok(file.equals(compiled([lesson.file, ...reading(state)])), lesson.title);
  }
});
