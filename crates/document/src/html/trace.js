// @ts-check

/** @type {HTMLTableRowElement[]} */
const rows = [...document.querySelectorAll("tr")].filter((row) => row.querySelector("td"));
/** @type {number} */
let current = 0;

/** Some steps have no row, so a row's place is not its number. @type {(row?: Element | null) => string} */
const stepOf = (row) => row?.firstElementChild?.textContent ?? "";

/** Shows the steps up to `wanted` and hides the rest. @type {(wanted: number) => void} */
const show = (wanted) => {
  current = Math.max(0, Math.min(rows.length - 1, wanted));
  rows.forEach((row, index) => {
    row.hidden = index > current;
    row.classList.toggle("current", index === current);
  });
  const [step, last] = [rows[current], rows[current].parentElement?.lastElementChild].map(stepOf);
  document.querySelector("output")?.replaceChildren(`step ${step} of ${last}`);
  rows[current].scrollIntoView({ block: "nearest" });
};

/** @type {Record<string, number>} */
const moves = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, End: Infinity, Home: -Infinity };

document.addEventListener("keydown", (event) => {
  if (event.key in moves && !event.altKey && !event.metaKey) {
    event.preventDefault();
    show(current + moves[event.key]);
  }
});
document.getElementById("back")?.addEventListener("click", () => show(current - 1));
document.getElementById("forward")?.addEventListener("click", () => show(current + 1));
document.querySelector("nav")?.removeAttribute("hidden");
show(0);
