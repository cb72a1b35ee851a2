// What it takes to build a design: its mass by part, and its sheets.
const PARTS = "parts";

// One design's sheet, or null if the run stored none. A table has `rows`, and a study has `text`.
function filledSheet(kind, design) {
  const stored = entryOf(kind.of, keyOf(design));
  if (!stored) return null;
  const fromPool = (places) => places.map((place) => kind.pool[place]);
  const body = fromPool(stored.body);
  const remarks = { notes: fromPool(stored.notes).map(worded), warnings: fromPool(stored.warnings).map(worded) };
  if (!kind.columns.length) return { text: body.map((line) => `${line}\n`).join(""), ...remarks };
  return { rows: (body[0] ?? []).map((_, row) => body.map((column) => column[row])), ...remarks };
}

const columnPlace = (kind, name) => kind.columns.findIndex((column) => column.name === name);

function massBar(kind, rows) {
  const [part, mass] = [columnPlace(kind, "part"), columnPlace(kind, "mass_kg")];
  const { unit } = kind.columns[mass];
  const heaviestFirst = rows.filter((row) => row[mass] > 0).sort((one, other) => other[mass] - one[mass]);
  const total = heaviestFirst.reduce((sum, row) => sum + row[mass], 0);
  const key = heaviestFirst.map((row, place) => ({
    glyph: "■",
    // Past the end of the colours come only parts that are too light to see.
    colour: colourAt(Math.min(place, common.colours.length - 1)),
    text: `${worded(row[part])} ${measured([row[mass]], unit)} (${formatPercent(row[mass] / total)})`,
    share: row[mass] / total,
  }));
  const segments = key.map(({ colour, text, share }) => {
    return element("i", { style: `width: ${100 * share}%; background: ${colour}`, title: text });
  });
  return element("figure", { class: "masses" },
    element("figcaption", {}, `Mass by part: ${measured([total], unit)}`),
    element("div", { class: "mass-bar", role: "img", "aria-label": "Mass by part, the heaviest first" }, segments),
    keyNode(key));
}

// A row as it reads. In a parts list, each row names the unit of its own quantity.
function shownRow(kind, row) {
  const cells = row.map((value, place) => {
    return typeof value === "string" ? worded(value) : figureOf(value, measureIn(kind.columns[place].unit));
  });
  if (kind.name === PARTS) {
    const [quantity, unit] = [columnPlace(kind, "quantity"), columnPlace(kind, "unit")];
    const measure = measureIn(row[unit]);
    cells[quantity] = figureOf(row[quantity], measure);
    cells[unit] = unitOf(measure);
  }
  return cells;
}

const LONG_TEXT = 60; // characters: a column that has more gets room, even in a narrow card

function sheetTable(kind, rows) {
  const classOf = (place) => {
    const texts = rows.map((row) => row[place]).filter((cell) => typeof cell === "string");
    if (!texts.length) return "num";
    return texts.some((text) => text.length > LONG_TEXT) ? "long" : null;
  };
  const header = kind.columns.map(({ name, label, unit }, place) => {
    const shownUnit = element("small", {}, unitOf(measureIn(unit)));
    return element("th", { class: classOf(place), title: name }, label, " ", shownUnit);
  });
  const lines = rows.map((row) => {
    return element("tr", {}, shownRow(kind, row).map((text, place) => element("td", { class: classOf(place) }, text)));
  });
  return element("div", { class: "scroll" }, tableOf(lines, header));
}

function sheetBody(kind, sheet, stem) {
  if (!sheet.rows) {
    return [
      note("This is the text of a study file, which is always in SI."),
      element("pre", {}, element("code", {}, sheet.text)),
      button("Download as a study", () => save(`${stem}.toml`, new Blob([sheet.text], { type: "application/toml" }))),
    ];
  }
  const names = kind.columns.map((column) => column.name);
  return [
    sheetTable(kind, sheet.rows),
    note(sheet.notes.join(" ")),
    button("Download as CSV", () => saveCsv(`${stem}.csv`, [names, ...sheet.rows])),
  ];
}

function sheetPanel(kind, design) {
  const sheet = filledSheet(kind, design);
  if (!sheet) return note(`For its ${lower(kind.title)}: `, element("code", {}, commandFor("pick", design, kind.name)));
  return element("div", {},
    kind.name === PARTS ? massBar(kind, sheet.rows) : null,
    element("details", { class: "sheet", "data-sheet": kind.name, open: sheet.rows ? "" : null },
      element("summary", {}, kind.title),
      sheet.warnings.map((text) => warningBox(`Warning: ${text}`)),
      sheetBody(kind, sheet, `${kind.name}_${fileStem(idOf(design))}`)));
}

const sheetsOf = (design) => (data.details.sheets ?? []).map((kind) => sheetPanel(kind, design));
