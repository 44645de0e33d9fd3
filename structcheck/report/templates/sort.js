// A click on a column's title sorts by it. Empty cells stay last in both directions.
const collator = new Intl.Collator("en", { numeric: true });
for (const button of document.querySelectorAll(".sortable th button")) {
  const title = button.parentElement;
  title.addEventListener("click", () => {
    const table = title.closest("table");
    const sign = title.ariaSort === "ascending" ? -1 : 1;
    for (const other of title.parentElement.cells) other.ariaSort = null;
    title.ariaSort = sign > 0 ? "ascending" : "descending";
    const keyed = [...table.tBodies[0].rows].map((row) => {
      const cell = row.cells[title.cellIndex];
      const text = cell.dataset.value ?? cell.textContent.trim();
      const number = cell.className === "number" ? parseFloat(text.replace(",", ".")) : NaN;
      return { row, text, number };
    });
    keyed.sort(
      (a, b) => !a.text - !b.text || sign * (a.number - b.number || collator.compare(a.text, b.text)),
    );
    const body = document.createElement("tbody");
    table.tBodies[0].replaceChildren();
    for (const { row } of keyed) body.append(row);
    table.tBodies[0].replaceWith(body);
  });
}
