// The sortable table, the filters in force, and the selection as CSV.
const PAGE_ROWS = 12;
const view = { name: "design", way: 1, page: 0 };

function sortedSelection() {
  const value = (design) => design.values.get(view.name);
  return [...state.selected].sort((a, b) => view.way * (value(a) < value(b) ? -1 : value(a) > value(b) ? 1 : 0));
}

function heading(name) {
  const sort = () => {
    Object.assign(view, { way: view.name === name ? -view.way : 1, name, page: 0 });
    drawTable();
  };
  const sorted = view.name === name ? (view.way > 0 ? "ascending" : "descending") : null;
  const text = name === "design" ? "Design" : [labelOf(name), " ", element("small", {}, unitOf(name))];
  const numeric = name !== "design" && !isChoice(name);
  return element("th", { class: numeric ? "num" : null, "aria-sort": sorted }, button(text, sort, { "data-key": `sort ${name}`, title: name }));
}

const cell = (name, design) => element("td", isChoice(name) ? { class: "option", title: design.si.get(name) } : { class: "num" }, isUsed(design, name) ? shown(name, design.values.get(name)) : "–");

function drawTable() {
  const names = unique([...objectives, ...varying, ...(byId("all-columns").checked ? data.csvColumns.slice(1) : [])]);
  const pages = Math.max(1, Math.ceil(state.selected.length / PAGE_ROWS));
  view.page = Math.min(view.page, pages - 1);
  const rows = sortedSelection().slice(view.page * PAGE_ROWS, (view.page + 1) * PAGE_ROWS).map((design) =>
    element("tr", { class: design === state.open ? "open" : null },
      element("th", {}, button(idOf(design), () => openDesign(design, true), { "data-key": idOf(design) })),
      names.map((name) => cell(name, design)),
      element("td", { class: "compare" }, pinBox(design)),
    ));
  const header = element("tr", {}, ["design", ...names].map(heading), element("th", { class: "compare", title: "Keep, to compare" }, "Keep"));
  refill("table", [element("thead", {}, header), element("tbody", {}, rows)]);
  byId("page").textContent = `Page ${view.page + 1} of ${pages}`;
  byId("previous").disabled = view.page === 0;
  byId("next").disabled = view.page === pages - 1;
}

function drawFilters() {
  byId("count").textContent = `${state.selected.length} of ${size} selected`;
  const chips = [...state.filters].map(([name, kept]) => {
    const ends = kept instanceof Set ? [] : kept.map((end, i) => (Number.isFinite(end) ? `${"≥≤"[i]} ${withUnit(name, end)}` : "")).filter(Boolean);
    const text = `${labelOf(name)} ${kept instanceof Set ? [...kept].map((option) => shown(name, option)).join(" or ") || "none" : ends.join(", ")} ✕`;
    return button(text, () => select([[name, null]]), { title: "Remove this filter" });
  });
  const clear = button("Clear all", () => select([...state.filters.keys()].map((name) => [name, null])), { id: "clear" });
  refill("filters", chips.length ? [...chips, clear] : []);
}

// As in front.csv: an apostrophe keeps a spreadsheet from running text as a formula.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^'*[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function saveCsv(name, rows) {
  save(name, new Blob([`${rows.map((row) => row.map(csvCell).join(",")).join("\n")}\n`], { type: "text/csv" }));
}

function downloadSelection() {
  const names = [...data.csvColumns, ...(knee.si.has("warnings") ? ["warnings"] : [])];
  const rows = [names, ...sortedSelection().map((design) => names.map((name) => design.si.get(name)))];
  saveCsv("selection.csv", rows);
}
