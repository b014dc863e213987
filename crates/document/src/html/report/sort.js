// @ts-check

/** @type {(row: HTMLTableRowElement, column: number) => number | string} */
const keyOf = (row, column) => {
  const cell = row.cells[column];
  return cell.dataset.key === undefined ? (cell.textContent ?? "") : Number(cell.dataset.key);
};

/** @type {(table: HTMLTableElement, heading: HTMLTableCellElement) => void} */
const sortBy = (table, heading) => {
  const sign = heading.getAttribute("aria-sort") === "descending" ? 1 : -1;
  table.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const rows = [...table.tBodies[0].rows].sort((a, b) => {
    const [x, y] = [keyOf(a, heading.cellIndex), keyOf(b, heading.cellIndex)];
    return x < y ? -sign : x > y ? sign : 0;
  });
  table.tBodies[0].append(...rows);
};

for (const table of document.querySelectorAll("table")) {
  if (table.classList.contains("sortable")) {
    table.querySelectorAll("th").forEach((heading) => heading.addEventListener("click", () => sortBy(table, heading)));
  }
}
