// Fits the page to its window, or to paper.
//
// A browser lays out paper without waiting for scripts. So the print style is put on the screen first, where plots,
// drawings and tables can measure the room that they will have.
let isOnPaper = false;
const fitters = [];

// Calls `fit` whenever the page's width changes, or it goes to paper or comes back.
const onLayout = (fit) => fitters.push(fit);

// The cells of a row, each with the first column that it covers.
function placedCells(row) {
  let next = 0;
  return [...row.cells].map((cell) => {
    const first = next;
    next += cell.colSpan;
    return { cell, first };
  });
}

// A copy of a table with only these columns.
function tablePart(table, columns) {
  const part = table.cloneNode(true);
  part.removeAttribute("id");
  for (const { cell, first } of [...part.rows].flatMap(placedCells)) {
    const covered = columns.filter((column) => column >= first && column < first + cell.colSpan);
    if (covered.length) cell.colSpan = covered.length;
    else cell.remove();
  }
  return part;
}

// A table that is too wide for the paper goes on below itself. Each part repeats the first column.
function splitTable(table) {
  const room = table.parentElement.clientWidth;
  if (table.offsetWidth <= room + 1) return;
  const fullRow = [...table.rows].reduce((most, row) => (row.cells.length > most.cells.length ? row : most));
  const widths = [...fullRow.cells].map((cell) => cell.getBoundingClientRect().width);
  const groups = [];
  let used = Infinity;
  for (let column = 1; column < widths.length; column++) {
    if (used + widths[column] > room) {
      groups.push([0]);
      used = widths[0];
    }
    groups.at(-1).push(column);
    used += widths[column];
  }
  table.after(element("div", { class: "table-parts" }, groups.map((columns) => tablePart(table, columns))));
  table.hidden = true;
}

function joinTables() {
  for (const parts of document.querySelectorAll(".table-parts")) {
    parts.previousElementSibling.hidden = false;
    parts.remove();
  }
}

let fittedWidth = document.body.clientWidth;
let scrollOnScreen = 0;

function fitPage() {
  fittedWidth = document.body.clientWidth;
  for (const fit of fitters) fit();
}

function setPaper(isWanted) {
  if (isWanted === isOnPaper) return;
  isOnPaper = isWanted;
  if (isOnPaper) scrollOnScreen = scrollY;
  byId("print-style").media = isOnPaper ? "all" : "print";
  joinTables();
  fitPage();
  if (isOnPaper) document.querySelectorAll(".scroll > table").forEach(splitTable);
  else scrollTo(0, scrollOnScreen);
}

new ResizeObserver(() => {
  // In the next frame, since fitting changes the height of what is observed.
  requestAnimationFrame(() => !isOnPaper && document.body.clientWidth !== fittedWidth && fitPage());
}).observe(document.body);

// While it prints, a browser may switch its medium back and forth, so the medium counts only at other times.
let isPrinting = false;
for (const [name, isStart] of [["beforeprint", true], ["afterprint", false]]) {
  addEventListener(name, () => {
    isPrinting = isStart;
    setPaper(isStart);
  });
}
matchMedia("print").addEventListener("change", (event) => isPrinting || setPaper(event.matches));
byId("print").onclick = () => print();
