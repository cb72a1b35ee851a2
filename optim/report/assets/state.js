// The report's designs, the state that all of its views share, and the ways to read a design.

/**
 * @typedef {Object} Design
 * @property {"front"|"baseline"|"alternative"|"method"} kind A "method" is the best design of a method that is not on
 *   the front. It has only a few values, for the plot.
 * @property {Map<string, *>} values In SI, by the quantities' names. Its ID is under "design", and the names of its
 *   warnings are under "warnings".
 * @property {string[]} why The reasons for which it is infeasible. A feasible design has none.
 */

/**
 * What one quantity must be for a design to be selected: within [low, high] in SI, or in a Set of options.
 * @typedef {number[]|Set<string>} Filter
 */

// ---- The run ----

/** Returns a `Design` for each row of the front, from the columns in which Python sends it. */
function readFront() {
  const ids = new Map(data.columns).get("design");
  return ids.map((_, row) => {
    const values = new Map();
    for (const [name, column] of data.columns) {
      // A column that has one value throughout may be sent as that value alone.
      values.set(name, column.length > 1 ? column[row] : column[0]);
    }
    return { kind: "front", values, why: [] };
  });
}

/** Returns a `Design` of this kind for each of these objects of values. */
function readDesigns(kind, rows) {
  return rows.map((row) => ({ kind, values: new Map(Object.entries(row)), why: row.why }));
}

const quantities = new Map(data.quantities.map((quantity) => [quantity.name, quantity]));
const objectiveNames = data.objectives.map((objective) => objective.name);
const objectivesAndVariables = unique([...objectiveNames, ...data.variables]);
const csvQuantities = data.csvColumns.filter((name) => name !== "design");

const front = readFront();
const baselines = readDesigns("baseline", data.baselines);
const alternatives = readDesigns("alternative", data.alternatives);
const losingMethods = readDesigns("method", data.rivals);

/** The designs worth a look, each with its role: "knee", or such as "lowest system_mass_kg". */
const highlights = data.highlights.map(([role, row]) => ({ role, design: front[row] }));
const suggested = highlights[0].design;

/** What the user has chosen. Whatever changes it also draws the views again. */
const state = {
  filters: new Map(), // a `Filter` by the name of its quantity
  selected: front, // the designs of the front that pass every filter
  open: suggested, // the design that was last opened
  kept: [], // the designs that stay in detail, to compare with the open one
};

/** Returns the designs that are shown in detail. */
function designsInDetail() {
  return unique([...state.kept, state.open]);
}

/** Returns the designs of the front that the filters leave out. */
function unselectedDesigns() {
  const selected = new Set(state.selected);
  return front.filter((design) => !selected.has(design));
}

/** Returns whether the filters leave out any design. */
function isFiltered() {
  return state.selected.length < front.length;
}

/** Returns the alternative that has this ID, or undefined. */
function findAlternative(id) {
  return alternatives.find((design) => idOf(design) === id);
}

// ---- Quantities ----

/** Returns the label of the quantity that has this name. */
function labelOf(name) {
  return quantities.get(name).label;
}

/** Returns a quantity's label for the middle of a sentence. */
function inlineLabel(name) {
  return lowerFirst(labelOf(name));
}

/** Returns whether a quantity's values are options, and not numbers. */
function isChoice(name) {
  return Boolean(quantities.get(name).labels);
}

/** Returns a quantity's value in each design, in SI. */
function columnOf(name, designs = front) {
  return designs.map((design) => design.values.get(name));
}

/** Returns a quantity's value in each design, in the unit that is shown. */
function shownColumn(name, designs = front) {
  const quantity = quantities.get(name);
  return columnOf(name, designs).map((value) => toShown(value, quantity));
}

/** Returns the caveats that must go with these quantities, as one text. */
function caveatsOf(names) {
  const caveats = names.map((name) => quantities.get(name).caveat).filter(Boolean);
  return unique(caveats).map(shownText).join(" ");
}

const optionCache = new Map();

/** Returns the options that a choice takes on the front, sorted. An option's index here sets its colour and shape. */
function optionsOf(name) {
  if (!optionCache.has(name)) optionCache.set(name, unique(columnOf(name)).sort());
  return optionCache.get(name);
}

/** Returns whether this is a choice in which a front of several designs has only one option. */
function isSharedChoice(name) {
  return isChoice(name) && optionsOf(name).length === 1 && front.length > 1;
}

// A choice that the whole front shares is stated once, and takes no column or axis.
const sharedChoices = data.variables.filter(isSharedChoice);
const varyingVariables = data.variables.filter((name) => !isSharedChoice(name));

// ---- One design ----

/** Returns a design's ID, such as "D007". That of a baseline or a method is its name. */
function idOf(design) {
  return design.values.get("design");
}

/** Returns a design's ID as a heading shows it. */
function nameOf(design) {
  return idOf(design).replaceAll("_", " ");
}

/** Returns the key under which `data.details` has a design's drawings, curves and sheets. */
function detailsKey(design) {
  return design.kind === "baseline" ? `baseline ${idOf(design)}` : idOf(design);
}

/** Returns whether a quantity means anything in a design. Some belong to one method only. */
function isUsed(design, name) {
  const cases = quantities.get(name).used_when ?? [];
  return !cases.length || cases.some(([choice, option]) => design.values.get(choice) === option);
}

/** Returns a design's value of a quantity as it is shown, without its unit. */
function valueText(design, name) {
  return formatValue(design.values.get(name), quantities.get(name));
}

/** Returns a design's value of a quantity as it is shown, with its unit. */
function valueTextWithUnit(design, name) {
  return formatWithUnit(design.values.get(name), quantities.get(name));
}

/** Returns a design's value for a table's cell: without its unit, or a dash if the design has no use for it. */
function cellText(design, name) {
  return isUsed(design, name) ? valueText(design, name) : NO_VALUE;
}

/** Returns whether a design misses a limit, or the model fails on it. */
function isInfeasible(design) {
  return design.why.length > 0;
}

/** Returns a sentence for each reason for which a design is infeasible. */
function failureTexts(design) {
  return design.why.map((reason) => `Infeasible: ${lowerFirst(shownText(reason))}.`);
}

/** Returns the names of a design's warnings. */
function warningsOf(design) {
  const names = String(design.values.get("warnings")).split(" ");
  return names.filter((name) => lookUp(data.warnings, name));
}

/** Returns whether a design has any warning. */
function hasWarning(design) {
  return warningsOf(design).length > 0;
}

/** Returns a warning's meaning, with the design's values that lie behind it in brackets after the first sentence. */
function warningText(design, warning) {
  const names = (lookUp(data.warningFigures, warning) ?? []).filter((name) => design.values.has(name));
  const figures = names.map((name) => `${inlineLabel(name)} ${valueTextWithUnit(design, name)}`);

  const sentences = shownText(data.warnings[warning]).split(". ");
  if (figures.length) sentences[0] += ` (${figures.join(", ")})`;
  return `Warning: ${sentences.join(". ")}.`;
}

/** Returns the text of each of a design's warnings. */
function warningTexts(design) {
  return warningsOf(design).map((warning) => warningText(design, warning));
}

// ---- Colouring ----

/** Returns the name of the quantity that colours the points and the lines. */
function colourName() {
  return byId("axis-colour").value;
}

/** Returns a function that gives a design of the front the colour of its option, or the shade nearest to its number. */
function designColouring() {
  const name = colourName();
  if (isChoice(name)) return (design) => seriesColour(optionsOf(name).indexOf(design.values.get(name)));

  const [low, high] = extentOf(shownColumn(name));
  const span = high - low || 1;
  const lastShade = common.shades.length - 1;
  return (design) => {
    const value = toShown(design.values.get(name), quantities.get(name));
    const share = (value - low) / span;
    return common.shades[Math.round(lastShade * share)];
  };
}
