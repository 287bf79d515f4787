"use strict";
const table = document.getElementById("table");
const body = table.tBodies[0];
const rows = [...body.rows];

// Search ignores case and accents, and every word must match.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const words = rows.map((row) =>
  folded([...row.querySelectorAll("th, .text:not(.code)")].map((c) => c.textContent).join(" ")));
const search = document.getElementById("search");
search.hidden = false;
search.addEventListener("input", (event) => {
  const wanted = folded(event.target.value).split(/\s+/);
  rows.forEach((row, i) => { row.hidden = !wanted.every((word) => words[i].includes(word)); });
  const shown = rows.filter((row) => !row.hidden).length;
  search.querySelector("output").textContent = `${shown} of ${rows.length}`;
});

const collator = new Intl.Collator(undefined, { numeric: true });
table.tHead.addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  if (!heading?.querySelector("button")) return;
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = heading.classList.contains("text") ? collator.compare : (a, b) => a - b;
  const keyed = rows.map((row) => [row.cells[heading.cellIndex].textContent.trim(), row]);
  // An empty cell is not a zero: it goes last in either direction.
  keyed.sort(([a], [b]) => (a && b ? sign * compare(a, b) : !a - !b));
  body.replaceChildren();
  for (const [, row] of keyed) body.append(row);
});
