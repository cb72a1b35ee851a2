// What it takes to build a design and to pass it on: its mass by part, its sheets, and its commands.
const SIZING_TOOLS = [["Aviary", "aviary"], ["FAST-OAD", "fastoad"], ["CPACS", "cpacs"]];
const PARTS = "parts";
const sheetKinds = data.details.sheets ?? [];

// Double quotes work in every shell, unless a shell expands something in them.
function shellWord(word) {
  if (/^[\w./:-]+$/.test(word)) return word;
  return /["$`!%\\]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

// The run folder is wherever this page lies now. A page that a server gave out cannot know where that is.
function runFolder() {
  if (location.protocol !== "file:") return ".";
  const host = location.host ? `//${location.host}` : "";
  try {
    const path = decodeURIComponent(location.pathname.replace(/\/[^/]*$/, "")) || "/";
    return shellWord(host + path.replace(/^\/(?=[A-Za-z]:)/, "")); // on Windows, a path starts at its drive
  } catch {
    return "."; // its name is not in UTF-8
  }
}

function commandFor(verb, design, format) {
  const id = idOf(design), flag = id.startsWith("-") ? "--design=" : "--design ";
  return `optim ${verb} ${runFolder()} ${flag}${shellWord(id)}${format ? ` --format ${format}` : ""}`;
}

const commandLine = (text) => element("code", { class: "command" }, text);

// One design's sheet, or null if the run stored none. A table has `rows`, and a study has `text`.
function filledSheet(kind, design) {
  if (!Object.hasOwn(kind.of, keyOf(design))) return null;
  const stored = kind.of[keyOf(design)];
  const [body, notes, warnings] = [stored.body, stored.notes, stored.warnings].map((places) => places.map((place) => kind.pool[place]));
  if (!kind.columns.length) return { text: body.map((line) => `${line}\n`).join(""), notes, warnings };
  return { rows: (body[0] ?? []).map((_, row) => body.map((column) => column[row])), notes, warnings };
}

function massBar(kind, rows) {
  const [part, mass] = ["part", "mass_kg"].map((name) => kind.columns.findIndex((column) => column.name === name));
  const heaviestFirst = rows.filter((row) => row[mass] > 0).sort((a, b) => b[mass] - a[mass]);
  const total = heaviestFirst.reduce((sum, row) => sum + row[mass], 0);
  const segments = [], key = [];
  heaviestFirst.forEach((row, place) => {
    // Past the end of the colours come only parts that are too light to see.
    const colour = COLOURS[Math.min(place, COLOURS.length - 1)];
    const text = `${row[part]} ${measured([row[mass]], "kg")} (${format((100 * row[mass]) / total, 2)}\u00a0%)`;
    segments.push(element("i", { style: `width: ${(100 * row[mass]) / total}%; background: ${colour}`, title: text }));
    key.push(keyEntry("■", colour, text));
  });
  return element("figure", { class: "masses" },
    element("figcaption", {}, `Mass by part: ${measured([total], "kg")}`),
    element("div", { class: "mass-bar", role: "img", "aria-label": "Mass by part, the heaviest first" }, segments),
    element("div", { class: "key" }, key));
}

function sheetTable(columns, rows) {
  const conversions = columns.map((column) => conversionFrom(column.unit));
  const classes = columns.map((_, i) => (rows.some((row) => typeof row[i] === "string") ? null : "num"));
  const header = columns.map((column, i) => element("th", { class: classes[i], title: column.name }, column.label, " ", element("small", {}, conversions[i][0])));
  const lines = rows.map((row) => element("tr", {}, row.map((value, i) => element("td", { class: classes[i] }, format(converted(value, conversions[i]))))));
  return element("div", { class: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, header)), element("tbody", {}, lines)));
}

function sheetPanel(kind, design) {
  const sheet = filledSheet(kind, design);
  if (!sheet) {
    return element("p", { class: "note" }, `For its ${lower(kind.title)}: `, element("code", {}, commandFor("pick", design, kind.name)));
  }
  const stem = `${kind.name}_${idOf(design).replace(/[^\w-]/g, "_")}`;
  const download = sheet.rows
    ? button("Download as CSV", () => saveCsv(`${stem}.csv`, [kind.columns.map((column) => column.name), ...sheet.rows]))
    : button("Download as a study", () => save(`${stem}.toml`, new Blob([sheet.text], { type: "application/toml" })));
  return element("div", {},
    kind.name === PARTS ? massBar(kind, sheet.rows) : null,
    element("details", { class: "sheet", "data-sheet": kind.name, open: sheet.rows ? "" : null },
      element("summary", {}, kind.title),
      sheet.warnings.map((text) => element("p", { class: "warning" }, `Warning: ${text}`)),
      sheet.rows ? sheetTable(kind.columns, sheet.rows) : element("pre", {}, element("code", {}, sheet.text)),
      sheet.rows ? element("p", { class: "note" }, sheet.notes.join(" ")) : null,
      download));
}

const sheetsOf = (design) => sheetKinds.map((kind) => sheetPanel(kind, design));

function handOff(design) {
  const lines = [["A workbook of the design and its sheets", `${commandFor("pick", design, "xlsx")} --out design.xlsx`]];
  const hasMass = typeof design.si.get("system_mass_kg") === "number";
  if (hasMass) lines.push(...SIZING_TOOLS.map(([name, tool]) => [`Its mass for ${name}`, commandFor("pick", design, tool)]));
  return element("div", { class: "hand-off screen" },
    element("h4", {}, "Pass it on"),
    lines.flatMap(([what, command]) => [element("small", {}, what), commandLine(command)]),
    hasMass ? element("p", { class: "note" }, "To set the mass in a copy of your own file, add ", element("code", {}, "--into FILE --out NEW"), ".") : null);
}
