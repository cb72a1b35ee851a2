// Fits the page to its window, or to paper.
//
// A browser lays out paper without waiting for scripts. So the print style is put on the screen first, where plots,
// drawings and tables can measure the room that they will have.

const WIDTH_TOLERANCE = 1; // px, by which rounding may make a table that fits look too wide

let isOnPaper = false; // whether the page is laid out for paper
let isPrinting = false; // whether the browser is between its events "beforeprint" and "afterprint"
let fittedWidth = document.body.clientWidth; // px, at the last fitting
let scrollOnScreen = 0; // px, to return to after printing
const layoutListeners = [];

// ---- Tables that are too wide for paper ----

/** Returns a copy of a table that has only the columns with these indices. A cell may span several columns. */
function copyColumns(table, columns) {
  const copy = table.cloneNode(true);
  copy.removeAttribute("id");
  for (const row of copy.rows) {
    let start = 0; // the first column that the cell covers
    for (const cell of [...row.cells]) {
      const end = start + cell.colSpan;
      const keptCount = columns.filter((column) => column >= start && column < end).length;
      if (keptCount) cell.colSpan = keptCount;
      else cell.remove();
      start = end;
    }
  }
  return copy;
}

/** Returns the width in pixels of each column of a table, as measured in the row that has most cells. */
function columnWidths(table) {
  const fullestRow = [...table.rows].reduce((fullest, row) => {
    return row.cells.length > fullest.cells.length ? row : fullest;
  });
  return [...fullestRow.cells].map((cell) => cell.getBoundingClientRect().width);
}

/** Returns the indices of the columns in groups that each fit into `room` pixels. Each starts with column 0. */
function groupColumns(widths, room) {
  const groups = [];
  let groupWidth = Infinity; // so that the first column starts a group
  for (let column = 1; column < widths.length; column++) {
    if (groupWidth + widths[column] > room) {
      groups.push([0]);
      groupWidth = widths[0];
    }
    groups.at(-1).push(column);
    groupWidth += widths[column];
  }
  return groups;
}

/** Hides a table that is too wide for the paper, and shows it as narrower tables, one below the other. */
function splitTable(table) {
  const room = table.parentElement.clientWidth;
  if (table.offsetWidth <= room + WIDTH_TOLERANCE) return;

  const parts = groupColumns(columnWidths(table), room).map((columns) => copyColumns(table, columns));
  table.after(element("div", { class: "table-parts" }, parts));
  table.hidden = true;
}

/** Undoes `splitTable` throughout the page. */
function joinTables() {
  for (const parts of document.querySelectorAll(".table-parts")) {
    parts.previousElementSibling.hidden = false;
    parts.remove();
  }
}

// ---- Fitting the page ----

/** Has `listener` called whenever the page's width changes, and when the page goes to paper or comes back. */
function onLayout(listener) {
  layoutListeners.push(listener);
}

/** Lets everything that depends on the page's width draw itself again. */
function fitPage() {
  fittedWidth = document.body.clientWidth;
  for (const listener of layoutListeners) listener();
}

/** Fits the page again if its window has become wider or narrower. */
function fitIfResized() {
  if (!isOnPaper && document.body.clientWidth !== fittedWidth) fitPage();
}

/** Lays the page out for paper if `isForPaper`, and otherwise for the screen. */
function setPaper(isForPaper) {
  if (isForPaper === isOnPaper) return;
  isOnPaper = isForPaper;
  if (isOnPaper) scrollOnScreen = scrollY;

  byId("print-style").media = isOnPaper ? "all" : "print";
  joinTables();
  fitPage();

  if (isOnPaper) document.querySelectorAll(".scroll > table").forEach(splitTable);
  else scrollTo(0, scrollOnScreen);
}

// Fitting changes the height of the body that is observed, so it waits for the next frame.
new ResizeObserver(() => requestAnimationFrame(fitIfResized)).observe(document.body);

addEventListener("beforeprint", () => {
  isPrinting = true;
  setPaper(true);
});
addEventListener("afterprint", () => {
  isPrinting = false;
  setPaper(false);
});

// While it prints, a browser may switch its medium back and forth, so the medium counts only at other times.
matchMedia("print").addEventListener("change", (event) => {
  if (!isPrinting) setPaper(event.matches);
});

byId("print").onclick = () => print();
