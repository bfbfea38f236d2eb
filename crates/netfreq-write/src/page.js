// Sorts and filters the table of results. Each result is a tbody: its cells, then its quotations.
const table = document.getElementById("results");
const controls = document.getElementById("controls");
const [filter, showAll] = controls.querySelectorAll("input");
const results = [...table.tBodies];
const folded = (text) => text.normalize("NFC").toLowerCase();

function setOpen(result, isOpen) {
  result.rows[1].hidden = !isOpen;
  result.rows[0].setAttribute("aria-expanded", isOpen);
}

function applyFilter() {
  const wanted = folded(filter.value.trim());
  for (const result of results) {
    const cells = [...result.rows[0].querySelectorAll(".text")];
    result.hidden = wanted !== "" && !cells.some((cell) => folded(cell.textContent).includes(wanted));
  }
  const shown = results.filter((result) => !result.hidden).length;
  controls.querySelector("output").value = `${shown} of ${results.length} rows`;
}

function sortBy(heading) {
  const isText = heading.classList.contains("text");
  const isAscending = heading.ariaSort ? heading.ariaSort === "descending" : isText;
  const cell = (result) => result.rows[0].cells[heading.cellIndex].textContent;
  const compareText = new Intl.Collator(undefined, { numeric: true }).compare;
  const compare = isText ? compareText : (a, b) => parseFloat(a) - parseFloat(b);
  const sorted = [...results].sort((a, b) => compare(cell(a), cell(b)) * (isAscending ? 1 : -1));
  sorted.forEach((result) => table.append(result));
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = isAscending ? "ascending" : "descending";
}

for (const result of results) {
  const toggle = () => setOpen(result, result.rows[1].hidden);
  result.rows[0].tabIndex = 0;
  result.rows[0].onclick = toggle;
  result.rows[0].onkeydown = (event) => { if (event.key === "Enter") toggle(); };
}
for (const heading of table.tHead.rows[0].cells) heading.onclick = () => sortBy(heading);
showAll.onchange = () => results.forEach((result) => setOpen(result, showAll.checked));
filter.oninput = applyFilter;
showAll.onchange();
applyFilter();
controls.hidden = false;
