// The built page in Chromium, for the tests, the benchmark and the screenshots.

import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { PAGE } from "./places";

export const ADDRESS: string = pathToFileURL(PAGE).href;

/** `CHROMIUM` names the browser, if it is not `chromium`. */
export function launch(): Promise<Browser> {
  const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath });
}

export function linkTo(source: string): string {
  return `${ADDRESS}#source=${encodeURIComponent(source)}`;
}

/** Waits for the view to finish. */
export async function settled(page: Page): Promise<void> {
  await page.locator('#view[aria-busy="false"]').waitFor();
}

export async function takeLesson(page: Page, title: string): Promise<void> {
  await page.getByLabel("Examples").selectOption(title);
  await settled(page);
}

export async function showView(page: Page, title: string): Promise<void> {
  await page.getByRole("tab", { name: title }).click();
  await settled(page);
}

export async function choose(page: Page, name: string): Promise<void> {
  await page.getByRole("radio", { name, exact: true }).check();
  await settled(page);
}
