// The report's designs, and the state that all of its views share. Every value here is in SI.
const quantities = new Map(data.quantities.map((quantity) => [quantity.name, quantity]));
const objectives = data.objectives.map((objective) => objective.name);

// A design has a `kind`, its `values` by name, and `why` it is infeasible, if it is. One of the front has an `index`.
const front = data.columns[0][1].map((_, index) => {
  // A column that has one value throughout is sent as that value alone.
  const values = data.columns.map(([name, column]) => [name, column[column.length > 1 ? index : 0]]);
  return { kind: "front", index, values: new Map(values), why: [] };
});
const designsOf = (kind, rows) => rows.map((row) => ({ kind, values: new Map(Object.entries(row)), why: row.why }));
const baselines = designsOf("baseline", data.baselines);
const alternatives = designsOf("alternative", data.alternatives);
const rivals = designsOf("rival", data.rivals); // each losing method's figures, for the plot alone
const suggested = front[data.highlights[0][1]];

const state = {
  filters: new Map(), // by name: [low, high], or a Set of options
  selected: front, // those that pass the filters
  open: suggested,
  kept: [], // to compare with the open one
};

const idOf = (design) => design.values.get("design");
const nameOf = (design) => idOf(design).replaceAll("_", " ");
// Under which a design's drawings, curves and sheets are stored.
const keyOf = (design) => (design.kind === "baseline" ? `baseline ${idOf(design)}` : idOf(design));
const alternativeNamed = (id) => alternatives.find((design) => idOf(design) === id);
const detailed = () => unique([...state.kept, state.open]);

const labelOf = (name) => quantities.get(name).label;
const isChoice = (name) => Boolean(quantities.get(name).labels);
const columnOf = (name, designs = front) => designs.map((design) => design.values.get(name));
const shownColumn = (name, designs) => columnOf(name, designs).map((value) => toShown(value, quantities.get(name)));
const figureIn = (design, name) => figureOf(design.values.get(name), quantities.get(name));
const valueIn = (design, name) => withUnit(design.values.get(name), quantities.get(name));

function caveatsOf(names) {
  const caveats = names.map((name) => quantities.get(name)?.caveat).filter(Boolean);
  return unique(caveats).map(worded).join(" ");
}

// Whether a quantity means anything in a design: some belong to one method only.
function isUsed(design, name) {
  const cases = quantities.get(name).used_when ?? [];
  return !cases.length || cases.some(([input, option]) => design.values.get(input) === option);
}

// The names of a design's warnings.
function warningsOf(design) {
  return String(design.values.get("warnings")).split(" ").filter((name) => entryOf(data.warnings, name));
}

// A warning's meaning, with the design's own figures after its first sentence.
function warningText(design, warning) {
  const names = (entryOf(data.warningFigures, warning) ?? []).filter((name) => design.values.has(name));
  const figures = names.map((name) => `${lower(labelOf(name))} ${valueIn(design, name)}`).join(", ");
  const [first, ...rest] = worded(data.warnings[warning]).split(". ");
  return `Warning: ${[figures ? `${first} (${figures})` : first, ...rest].join(". ")}.`;
}

const warningTexts = (design) => warningsOf(design).map((warning) => warningText(design, warning));
const failureTexts = (design) => design.why.map((why) => `Infeasible: ${lower(worded(why))}.`);

const optionCache = new Map();

// Those that a choice takes on the front.
function optionsOf(name) {
  if (!optionCache.has(name)) optionCache.set(name, unique(columnOf(name)).sort());
  return optionCache.get(name);
}

// A choice that the whole front shares is said once, and takes no column or axis.
const settled = data.variables.filter((name) => isChoice(name) && optionsOf(name).length === 1 && front.length > 1);
const varying = data.variables.filter((name) => !settled.includes(name));

// How the plot and the lines are coloured: by the quantity of this `name`, in which a design has the colour `of` it.
function colouring() {
  const name = byId("axis-colour").value;
  if (isChoice(name)) return { name, of: (design) => colourAt(optionsOf(name).indexOf(design.values.get(name))) };
  const [low, high] = extentOf(shownColumn(name));
  const share = (design) => (toShown(design.values.get(name), quantities.get(name)) - low) / (high - low || 1);
  return { name, low, high, of: (design) => common.shades[Math.round((common.shades.length - 1) * share(design))] };
}
