// The sortable table of the selection, and the selection as CSV.
const PAGE_ROWS = 12;
const tableView = { sortedBy: "design", way: 1, page: 0 };
const frontWarnings = unique(front.flatMap(warningsOf));

function sortedSelection() {
  const value = (design) => design.values.get(tableView.sortedBy);
  const order = (one, other) => Number(value(one) > value(other)) - Number(value(one) < value(other));
  return [...state.selected].sort((one, other) => tableView.way * order(one, other));
}

function sortBy(name) {
  const way = tableView.sortedBy === name ? -tableView.way : 1;
  Object.assign(tableView, { sortedBy: name, way, page: 0 });
  drawTable();
}

function turnPage(step) {
  tableView.page += step;
  drawTable();
}

function heading(name) {
  const quantity = quantities.get(name); // there is none for a design's ID
  const text = quantity ? [quantity.label, " ", element("small", {}, unitOf(quantity))] : "Design";
  const order = tableView.way > 0 ? "ascending" : "descending";
  const attributes = {
    class: quantity && !isChoice(name) ? "num" : null,
    "aria-sort": tableView.sortedBy === name ? order : null,
  };
  return element("th", attributes, button(text, () => sortBy(name), { "data-key": `sort ${name}`, title: name }));
}

const warningNumber = (warning) => (frontWarnings.length > 1 ? frontWarnings.indexOf(warning) + 1 : "");

function tableRow(design, names) {
  const cell = (name) => {
    const attributes = isChoice(name) ? { class: "option", title: design.values.get(name) } : { class: "num" };
    return element("td", attributes, isUsed(design, name) ? figureIn(design, name) : "–");
  };
  return element("tr", { class: design === state.open ? "open" : null },
    element("th", {},
      button(idOf(design), () => revealDesign(design), { "data-key": idOf(design) }),
      warningsOf(design).map((warning) => warningSign(warningText(design, warning), warningNumber(warning))),
      design === suggested ? element("small", {}, "suggested") : null),
    names.map(cell),
    element("td", { class: "screen" }, keepBox(design)));
}

// Paper cannot turn the table's pages, so it says which rows it has.
function paperNote(onPage, added) {
  const omitted = state.selected.filter((design) => !onPage.includes(design) && !added.includes(design)).length;
  const named = added.map((design) => idOf(design) + (state.selected.includes(design) ? "" : " (not selected)"));
  return [
    added.length ? `This is page ${tableView.page + 1} of the selection, and then ${named.join(", ")}.` : "",
    omitted ? `${omitted} of the ${state.selected.length} selected designs are not printed: front.csv has them.` : "",
  ].join(" ");
}

function drawTable() {
  const names = unique([...objectives, ...varying, ...(byId("all-columns").checked ? data.csvColumns.slice(1) : [])]);
  const onPage = sortedSelection().slice(tableView.page * PAGE_ROWS, (tableView.page + 1) * PAGE_ROWS);
  const wantedOnPaper = unique([suggested, ...detailed()]).filter((design) => design.kind === "front");
  const added = isOnPaper ? wantedOnPaper.filter((design) => !onPage.includes(design)) : [];
  const keep = element("th", { class: "screen", title: "Keep, to compare" }, "Keep");
  refill("table", [
    element("thead", {}, element("tr", {}, ["design", ...names].map(heading), keep)),
    element("tbody", {}, [...onPage, ...added].map((design) => tableRow(design, names))),
  ]);
  const keyEntry = ({ warning, text }) => element("span", {}, warningSign(null, warningNumber(warning)), " ", text);
  refill("table-key", warningKey(front).map(keyEntry));
  byId("omitted").textContent = isOnPaper ? paperNote(onPage, added) : "";

  const pages = Math.max(1, Math.ceil(state.selected.length / PAGE_ROWS));
  byId("page").textContent = `Page ${tableView.page + 1} of ${pages}`;
  byId("previous").disabled = tableView.page === 0;
  byId("next").disabled = tableView.page === pages - 1;
}

function downloadSelection() {
  const names = [...data.csvColumns, ...(suggested.values.has("warnings") ? ["warnings"] : [])];
  const rows = sortedSelection().map((design) => names.map((name) => design.values.get(name)));
  saveCsv("selection.csv", [names, ...rows]);
}
