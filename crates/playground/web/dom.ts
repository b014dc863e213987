// Makes elements. A string is always a text node, so what a user wrote can never become markup.

export type Child = Node | string | null | undefined | false;
export type Attributes = Record<string, string | number | boolean>;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  return fill(element, children);
}

/** Replaces an element's children. */
export function fill<E extends Element>(element: E, children: Child[]): E {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (element === null) {
    throw new Error(`the page has no #${id}`);
  }
  return element;
}

export function button(label: Child, action: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** A button with a picture, given as a path in a square of side 16. */
export function iconButton(name: string, path: string, action: () => void): HTMLButtonElement {
  const picture = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: path }));
  return button(picture, action, { class: "icon", "aria-label": name, title: name });
}

/** Makes an element that is inside running text, or inside another such, act as a button. */
export function pressable(element: HTMLElement, action: () => void): void {
  const press = (event: Event): void => {
    event.preventDefault();
    event.stopPropagation();
    action();
  };
  element.tabIndex = 0;
  element.setAttribute("role", "button");
  element.addEventListener("click", press);
  element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") {
      press(event);
    }
  });
}

/** Text in which backticks mark code. */
export function prose(text: string): Child[] {
  return text.split("`").map((part, index) => (index % 2 === 0 ? part : el("code", {}, part)));
}

export function aside(text: string): HTMLElement {
  return el("p", { class: "aside" }, ...prose(text));
}

export function toast(text: string): void {
  fill(byId("toast"), [el("span", {}, text)]);
}

/** Where the clipboard is refused, as on a host without HTTPS, the text is shown to be copied by hand. */
export async function copy(text: string, what: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(`Copied ${what}`);
  } catch {
    const field = el("textarea", { readonly: true, rows: 12, "aria-label": what }, text);
    const close = el("form", { method: "dialog" }, el("button", {}, "Close"));
    const dialog = el("dialog", {}, close, el("h2", {}, `Copy ${what}`), field);
    dialog.addEventListener("close", () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
    field.select();
  }
}
