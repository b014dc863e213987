// The menu of lessons, and the current one's card.

import { COURSE, LESSONS, type Lesson, stateOf } from "./course";
import { byId, el, fill, iconButton, prose } from "./dom";
import type { State, Store } from "./state";

export function lessonState(lesson: Lesson): State {
  return stateOf(lesson, EXAMPLES[lesson.file] ?? "");
}

export function setUpGallery(store: Store, visit: (state: State) => void): void {
  const go = (index: number): void => {
    const lesson = LESSONS[index];
    if (lesson !== undefined) {
      visit(lessonState(lesson));
    }
  };
  const indexOf = (title: string): number => LESSONS.findIndex((lesson) => lesson.title === title);
  const chapters = Object.entries(COURSE).map(([label, lessons]) =>
    el("optgroup", { label }, ...lessons.map(({ title }) => el("option", {}, title))),
  );
  const prompt = el("option", { value: "", disabled: true }, "Examples…");
  const menu = el("select", { "aria-label": "Examples" }, prompt, ...chapters);
  menu.addEventListener("change", () => go(indexOf(menu.value)));
  const previous = iconButton("Previous lesson", "M10.5 3l-5 5 5 5", () => go(indexOf(store.state.lesson) - 1));
  const next = iconButton("Next lesson", "M5.5 3l5 5-5 5", () => go(indexOf(store.state.lesson) + 1));
  const close = iconButton("Close the lesson", "M4 4l8 8M12 4l-8 8", () => store.update({ lesson: "" }));
  fill(byId("gallery"), [previous, menu, next]);

  store.watch((state, before) => {
    if (state !== before && state.lesson === before.lesson) {
      return;
    }
    const index = indexOf(state.lesson);
    const lesson = LESSONS[index];
    menu.value = lesson?.title ?? "";
    previous.disabled = index <= 0;
    next.disabled = index === LESSONS.length - 1;
    const count = el("small", {}, `${index + 1} of ${LESSONS.length}`);
    fill(byId("lesson"), lesson ? [el("h2", {}, lesson.title, count), close, el("p", {}, ...prose(lesson.text))] : []);
  });
}
