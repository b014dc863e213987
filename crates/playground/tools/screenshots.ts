// Pictures of every view, light and dark, wide and narrow, in `target/playground/`. The README's is `steps-light-1280`.

import { dirname, join } from "node:path";
import type { Page } from "playwright-core";
import { ADDRESS, launch, settled, takeLesson } from "./browser";
import { PAGE } from "./places";

type Scene = [name: string, lesson: string, act?: (page: Page) => Promise<unknown>];

async function press(page: Page, name: string, times: number): Promise<void> {
  await page.getByRole("button", { name }).click({ clickCount: times });
}

const SCENES: Scene[] = [
  ["result", "A first program"],
  ["steps", "One step at a time", (page) => press(page, "Step forward", 6)],
  ["strategies", "Ending only by name"],
  ["graph", "Many ways, one end"],
  ["trees", "Types"],
  ["proof", "Classical logic"],
  ["profile", "Merge sort"],
  ["growth", "An accumulator"],
  ["compiler", "Down to bytecode", (page) => page.locator(".linked").nth(4).hover()],
  ["options", "Church numerals", (page) => page.getByText("Options", { exact: true }).click()],
];

const browser = await launch();
for (const [colorScheme, width, height] of [
  ["light", 1280, 720],
  ["dark", 1280, 720],
  ["light", 390, 844],
] as const) {
  const page = await browser.newPage({ colorScheme, viewport: { width, height } });
  await page.goto(ADDRESS);
  await settled(page);
  for (const [name, lesson, act] of SCENES) {
    await takeLesson(page, lesson);
    await page.waitForTimeout(200);
    await act?.(page);
    await page.screenshot({ path: join(dirname(PAGE), `${name}-${colorScheme}-${width}.png`), fullPage: true });
  }
}
await browser.close();
