// Sorts a table by the heading that is clicked. Empty cells go last in either direction.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const direction = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.children) other.ariaSort = null;
    heading.ariaSort = direction === 1 ? "ascending" : "descending";

    const compare = heading.classList.contains("number")
      ? (one, other) => parseFloat(one) - parseFloat(other)
      : new Intl.Collator("en", { numeric: true }).compare;
    const body = heading.closest("table").tBodies[0];
    const rows = Array.from(body.rows, (row) => ({ row, text: row.cells[heading.cellIndex].textContent }));
    rows.sort((one, other) => !one.text - !other.text || direction * compare(one.text, other.text) || 0);
    body.replaceChildren();
    for (const { row } of rows) body.append(row);
  });
}
