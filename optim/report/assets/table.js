// The report's sortable table of the selected designs, and the download of those designs as CSV.

const ROWS_PER_PAGE = 12;

const tableView = {
  sortedBy: "design", // the name of a quantity, or "design" for the ID
  isAscending: true,
  page: 0,
};

const frontWarnings = unique(front.flatMap(warningsOf));

// ---- Sorting and paging ----

/** Returns -1, 0 or 1, as `one` sorts before, with or after `other`. They are both numbers or both texts. */
function compareValues(one, other) {
  if (one < other) return -1;
  if (one > other) return 1;
  return 0;
}

/** Returns the selected designs in the table's order. */
function sortedSelection() {
  const name = tableView.sortedBy;
  const sign = tableView.isAscending ? 1 : -1;
  return [...state.selected].sort((one, other) => sign * compareValues(one.values.get(name), other.values.get(name)));
}

/** Sorts the table by a column, or reverses its order if it is sorted by that column already. */
function sortBy(name) {
  tableView.isAscending = tableView.sortedBy === name ? !tableView.isAscending : true;
  tableView.sortedBy = name;
  tableView.page = 0;
  drawTable();
}

/** Goes on by one page for a `step` of 1, and back by one for -1. */
function turnPage(step) {
  tableView.page += step;
  drawTable();
}

// ---- Cells and rows ----

/** Returns the heading of a column, which is a button that sorts by it. */
function sortableHeading(name) {
  const quantity = quantities.get(name); // the column of IDs has none
  const content = quantity ? [quantity.label, " ", element("small", {}, shownUnit(quantity))] : "Design";
  const order = tableView.isAscending ? "ascending" : "descending";
  const attributes = {
    class: quantity && !isChoice(name) ? "num" : null,
    "aria-sort": tableView.sortedBy === name ? order : null,
  };
  return element("th", attributes, button(content, () => sortBy(name), { "data-key": `sort ${name}`, title: name }));
}

/** Returns the number under which the table's legend explains a warning. A front's only warning needs none. */
function warningNumber(warning) {
  return frontWarnings.length > 1 ? frontWarnings.indexOf(warning) + 1 : "";
}

/** Returns the cell of one value. Hovering over an option shows its ID. */
function valueCell(design, name) {
  const attributes = isChoice(name) ? { class: "option", title: design.values.get(name) } : { class: "num" };
  return element("td", attributes, cellText(design, name));
}

/** Returns a design's row: a button that opens it, its warning signs, its values, and the box that keeps it. */
function designRow(design, names) {
  const opener = button(idOf(design), () => revealDesign(design), { "data-key": idOf(design) });
  const signs = warningsOf(design).map((warning) => warningSign(warningText(design, warning), warningNumber(warning)));
  const remark = design === suggested ? element("small", {}, "suggested") : null;
  return element("tr", { class: design === state.open ? "open" : null },
    element("th", {}, opener, signs, remark),
    names.map((name) => valueCell(design, name)),
    element("td", { class: "screen" }, keepCheckbox(design)),
  );
}

// ---- Paper, which cannot turn the table's pages ----

/** Returns the designs that paper adds below the page: the suggested one, and those of the front shown in detail. */
function addedOnPaper(onPage) {
  const wanted = unique([suggested, ...designsInDetail()]);
  return wanted.filter((design) => design.kind === "front" && !onPage.includes(design));
}

/** Returns the sentences that say which designs the printed table has, and how many it leaves out. */
function paperNote(onPage, added) {
  const addedIds = added.map((design) => idOf(design) + (state.selected.includes(design) ? "" : " (not selected)"));
  const addedText = `This is page ${tableView.page + 1} of the selection, and then ${addedIds.join(", ")}.`;

  const { selected } = state;
  const omitted = selected.filter((design) => !onPage.includes(design) && !added.includes(design)).length;
  const omittedText = `${omitted} of the ${selected.length} selected designs are not printed: front.csv has them.`;
  return [added.length ? addedText : "", omitted ? omittedText : ""].join(" ");
}

// ---- The whole table ----

/** Explains the table's warning signs below it. */
function drawTableLegend() {
  const items = warningLegend(front).map(({ warning, text }) => {
    return element("span", {}, warningSign(null, warningNumber(warning)), " ", text);
  });
  refill("table-key", items);
}

/** Says which page is shown, and disables each button that would lead past an end. */
function drawPageControls() {
  const pageCount = Math.max(1, Math.ceil(state.selected.length / ROWS_PER_PAGE));
  byId("page").textContent = `Page ${tableView.page + 1} of ${pageCount}`;
  byId("previous").disabled = tableView.page === 0;
  byId("next").disabled = tableView.page === pageCount - 1;
}

/** Draws the present page of the table. */
function drawTable() {
  const furtherNames = byId("all-columns").checked ? csvQuantities : [];
  const names = unique([...objectiveNames, ...varyingVariables, ...furtherNames]);

  const firstRow = tableView.page * ROWS_PER_PAGE;
  const onPage = sortedSelection().slice(firstRow, firstRow + ROWS_PER_PAGE);
  const added = isOnPaper ? addedOnPaper(onPage) : [];

  const headings = ["design", ...names].map(sortableHeading);
  const keepHeading = element("th", { class: "screen", title: "Keep, to compare" }, "Keep");
  const rows = [...onPage, ...added].map((design) => designRow(design, names));
  refill("table", [element("thead", {}, element("tr", {}, headings, keepHeading)), element("tbody", {}, rows)]);

  drawTableLegend();
  byId("omitted").textContent = isOnPaper ? paperNote(onPage, added) : "";
  drawPageControls();
}

/** Downloads the selected designs in the table's order, in SI and with the columns of front.csv. */
function downloadSelection() {
  const names = [...data.csvColumns];
  if (suggested.values.has("warnings")) names.push("warnings");
  const rows = sortedSelection().map((design) => names.map((name) => design.values.get(name)));
  saveCsv("selection.csv", [names, ...rows]);
}
