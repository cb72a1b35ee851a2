// Shows what it takes to build a design: its sheets, such as the parts list, and a bar of its mass by part.

/**
 * One kind of sheet, for all designs, as optim/analysis/details.py stores it.
 * @typedef {Object} SheetKind
 * @property {string} name As `optim pick --format` takes it.
 * @property {string} title
 * @property {Array<{name: string, label: string, unit: string}>} columns None if the sheet is the text of a study.
 * @property {Array} pool Every distinct column of values, line of text and sentence. Designs have many in common.
 * @property {Object} of By `detailsKey`: a design's `body`, `notes` and `warnings`, each as indices into the pool.
 *   The body is the columns of a table, or the lines of a study.
 */

const PARTS_SHEET = "parts";
const LONG_TEXT = 60; // characters. A column that has a longer text gets room, even in a narrow card.

/**
 * Returns one design's sheet of this kind, or null if the run stored none.
 * It has `notes` and `warnings`. A table also has `rows` of SI values, and a study has its `text`.
 */
function readSheet(kind, design) {
  const stored = lookUp(kind.of, detailsKey(design));
  if (!stored) return null;

  const fromPool = (indices) => indices.map((index) => kind.pool[index]);
  const notes = fromPool(stored.notes).map(shownText);
  const warnings = fromPool(stored.warnings).map(shownText);
  if (!kind.columns.length) {
    const lines = fromPool(stored.body);
    return { text: lines.map((line) => `${line}\n`).join(""), notes, warnings };
  }

  const columns = fromPool(stored.body);
  const firstColumn = columns[0] ?? [];
  const rows = firstColumn.map((_, row) => columns.map((column) => column[row]));
  return { rows, notes, warnings };
}

/** Returns the index of the column that has this name. */
function columnIndex(kind, name) {
  return kind.columns.findIndex((column) => column.name === name);
}

/** Returns a bar with a segment for each part of a parts list that has any mass, the heaviest first. */
function massBar(kind, rows) {
  const nameColumn = columnIndex(kind, "part");
  const massColumn = columnIndex(kind, "mass_kg");
  const { unit } = kind.columns[massColumn];

  const allParts = rows.map((row) => ({ name: row[nameColumn], mass: row[massColumn] }));
  const parts = allParts.filter((part) => part.mass > 0).sort((one, other) => other.mass - one.mass);
  const totalMass = parts.reduce((sum, part) => sum + part.mass, 0);

  const legend = [];
  const segments = [];
  parts.forEach((part, index) => {
    // The colours do not start again, since past the last come only parts that are too light to see.
    const colour = seriesColour(Math.min(index, common.colours.length - 1));
    const share = part.mass / totalMass;
    const text = `${shownText(part.name)} ${formatMeasurement([part.mass], unit)} (${formatPercent(share)})`;
    legend.push({ glyph: GLYPHS.area, colour, text });
    segments.push(element("i", { style: `width: ${100 * share}%; background: ${colour}`, title: text }));
  });

  return element("figure", { class: "masses" },
    element("figcaption", {}, `Mass by part: ${formatMeasurement([totalMass], unit)}`),
    element("div", { class: "mass-bar", role: "img", "aria-label": "Mass by part, the heaviest first" }, segments),
    legendBox(legend),
  );
}

/** Returns the texts of a row's cells, in the units that are shown. */
function rowTexts(kind, row) {
  const texts = row.map((value, index) => {
    return typeof value === "string" ? shownText(value) : formatValue(value, unitsFor(kind.columns[index].unit));
  });

  // In a parts list, each row names the unit of its own quantity.
  if (kind.name === PARTS_SHEET) {
    const quantityColumn = columnIndex(kind, "quantity");
    const unitColumn = columnIndex(kind, "unit");
    const units = unitsFor(row[unitColumn]);
    texts[quantityColumn] = formatValue(row[quantityColumn], units);
    texts[unitColumn] = shownUnit(units);
  }
  return texts;
}

/** Returns the CSS class of a column that has these values: "num" for numbers, "long" for long texts, or null. */
function columnClass(values) {
  const texts = values.filter((value) => typeof value === "string");
  if (!texts.length) return "num";
  return texts.some((text) => text.length > LONG_TEXT) ? "long" : null;
}

/** Returns the table of a sheet that has rows. */
function sheetTable(kind, rows) {
  const classes = kind.columns.map((_, index) => columnClass(rows.map((row) => row[index])));
  const headings = kind.columns.map(({ name, label, unit }, index) => {
    const unitText = element("small", {}, shownUnit(unitsFor(unit)));
    return element("th", { class: classes[index], title: name }, label, " ", unitText);
  });
  const tableRows = rows.map((row) => {
    const cells = rowTexts(kind, row).map((text, index) => element("td", { class: classes[index] }, text));
    return element("tr", {}, cells);
  });
  return element("div", { class: "scroll" }, tableOf(tableRows, headings));
}

/** Returns the elements of a sheet that is a table, with a button that downloads it in SI. */
function tableSheetContent(kind, sheet, fileStem) {
  const header = kind.columns.map((column) => column.name);
  return [
    sheetTable(kind, sheet.rows),
    note(sheet.notes.join(" ")),
    button("Download as CSV", () => saveCsv(`${fileStem}.csv`, [header, ...sheet.rows])),
  ];
}

/** Returns the elements of a sheet that is the text of a study, with a button that downloads it. */
function studySheetContent(sheet, fileStem) {
  const saveStudy = () => download(`${fileStem}.toml`, new Blob([sheet.text], { type: "application/toml" }));
  return [
    note("This is the text of a study file, which is always in SI."),
    element("pre", {}, element("code", {}, sheet.text)),
    button("Download as a study", saveStudy),
  ];
}

/** Returns a design's sheet of one kind, or the command that gives it if it is not stored. A study starts folded. */
function sheetBlock(kind, design) {
  const sheet = readSheet(kind, design);
  if (!sheet) {
    return note(`For its ${lowerFirst(kind.title)}: `, element("code", {}, commandFor("pick", design, kind.name)));
  }

  const isTable = Boolean(sheet.rows);
  const fileStem = `${kind.name}_${safeFileName(idOf(design))}`;
  const fold = element("details", { class: "sheet", "data-sheet": kind.name, open: isTable ? "" : null },
    element("summary", {}, kind.title),
    sheet.warnings.map((text) => warningBox(`Warning: ${text}`)),
    isTable ? tableSheetContent(kind, sheet, fileStem) : studySheetContent(sheet, fileStem),
  );
  return element("div", {}, kind.name === PARTS_SHEET ? massBar(kind, sheet.rows) : null, fold);
}

/** Returns a block for each kind of sheet that the model has. */
function sheetBlocks(design) {
  return (data.details.sheets ?? []).map((kind) => sheetBlock(kind, design));
}
