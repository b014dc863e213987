// Shows a page that the library has written, in the playground's colours.
//
// This is the only place where text is parsed as markup. The library escapes all that a user wrote, and the page's
// policy lets no script run but its own.

import { el } from "../dom";

export function embed(html: string): { element: HTMLElement; root: ShadowRoot } {
  const page = new DOMParser().parseFromString(html, "text/html");
  const element = el("div", { class: "embedded" });
  const root = element.attachShadow({ mode: "open" });
  root.append(
    ...page.querySelectorAll("head > style"),
    el("style", {}, SHADOW_STYLE),
    ...page.querySelectorAll("main"),
  );
  // The address holds the program, so a link within the page must not change it.
  for (const link of root.querySelectorAll("a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      root.getElementById(link.hash.slice(1))?.scrollIntoView({ block: "center" });
    });
  }
  return { element, root };
}
