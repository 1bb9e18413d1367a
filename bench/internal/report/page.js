"use strict";
const table = document.getElementById("results");
const body = table.tBodies[0];
const rows = Array.from(body.rows, tr => ({ tr, text: (tr.cells[0].textContent + "\n" + tr.lastElementChild.textContent).toLowerCase() }));
const [search, verdict, settings, shown] = ["search", "verdict", "settings", "shown"].map(id => document.getElementById(id));

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  let count = 0;
  for (const { tr, text } of rows) {
    const keep = words.every(word => text.includes(word)) &&
      ["", tr.cells[1].textContent].includes(settings.value) &&
      ["", tr.cells[2].textContent].includes(verdict.value);
    tr.hidden = !keep;
    count += keep;
  }
  shown.value = `${count} of ${rows.length} shown`;
}

// Empty cells go last in either direction.
function sort(header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = header.classList.contains("n") ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  for (const row of rows) {
    const cell = row.tr.cells[header.cellIndex];
    row.key = cell.dataset.key ?? cell.textContent;
  }
  rows.sort((a, b) => (a.key === "") - (b.key === "") || sign * compare(a.key, b.key));
  body.replaceChildren();
  for (const { tr } of rows) body.append(tr);
}

for (const control of [search, verdict, settings]) control.addEventListener("input", filter);
for (const header of table.tHead.rows[0].cells) header.addEventListener("click", () => sort(header));
filter();
