// The run's data, and the state that every view shares. A design's `values` are as shown, and its `si` as stored.
const quantities = new Map(data.quantities.map((q) => [q.name, q]));
const size = data.columns[0][1].length;
const front = Array.from({ length: size }, (_, index) => ({
  index,
  kind: "front",
  si: new Map(data.columns.map(([name, column]) => [name, column[column.length > 1 ? index : 0]])),
}));
const designsOf = (kind, rows) => rows.map((row) => ({ kind, reasons: row.why, si: new Map(Object.entries(row)) }));
const baselines = designsOf("baseline", data.baselines);
const alternatives = designsOf("alternative", data.alternatives);
const rivals = designsOf("rival", data.rivals); // each losing method's figures, for the plot alone
const objectives = data.objectives.map((o) => o.name);
const knee = front[data.highlights[0][1]];

const state = {
  filters: new Map(), // a name's [low, high], or its Set of options
  selected: front,
  open: knee,
  pinned: [],
};

const idOf = (design) => design.values.get("design");
const alternativeNamed = (id) => alternatives.find((design) => idOf(design) === id);
// Under which a design's drawings, curves and sheets are stored.
const keyOf = (design) => (design.kind === "baseline" ? `baseline ${idOf(design)}` : idOf(design));
const isChoice = (name) => Boolean(quantities.get(name).catalogue || quantities.get(name).options?.length);
const columnOf = (name, designs = front) => designs.map((design) => design.values.get(name));
const extentOf = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
const labelOf = (name) => quantities.get(name).label;
const conversionOf = (name) => (inUS() ? quantities.get(name).us : [quantities.get(name).unit, 1, 0]);
const conversionFrom = (unit) => (inUS() && Object.hasOwn(data.us, unit) ? data.us[unit] : [unit, 1, 0]);
const unitOf = (name) => conversionOf(name)[0];
const lower = (words) => (/^.[a-z ]/.test(words) ? words[0].toLowerCase() + words.slice(1) : words);
const nameOf = (design) => idOf(design).replaceAll("_", " ");
const shown = (name, value, digits) => (isChoice(name) ? quantities.get(name).labels.find(([option]) => option === value)?.[1] ?? value
  : quantities.get(name).probability ? formatProbability(value) : format(value, digits));
const titleOf = (name) => labelOf(name) + (unitOf(name) ? ` (${unitOf(name)})` : "");
const withUnit = (name, value) => `${shown(name, value)}\u00a0${unitOf(name)}`.trim();
const caveatsOf = (names) => unique(names.map((name) => quantities.get(name)?.caveat).filter(Boolean)).join(" ");
function applyUnits() {
  for (const design of [...front, ...baselines, ...alternatives, ...rivals]) {
    design.values = new Map([...design.si].map(([name, value]) => [name, quantities.has(name) ? converted(value, conversionOf(name)) : value]));
    Object.assign(design, { hover: {}, why: design.reasons?.map((both) => both[Number(inUS())]) });
  }
}
applyUnits();

const optionCache = new Map();
function optionsOf(name) {
  if (!optionCache.has(name)) optionCache.set(name, unique(columnOf(name)).sort());
  return optionCache.get(name);
}

// A choice that the whole front shares is said once, and takes no column or axis.
const settled = data.variables.filter((name) => isChoice(name) && optionsOf(name).length === 1 && size > 1);
const varying = data.variables.filter((name) => !settled.includes(name));

function save(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

function passes(design) {
  for (const [name, kept] of state.filters) {
    const value = design.values.get(name);
    if (kept instanceof Set ? !kept.has(value) : value < kept[0] || value > kept[1]) return false;
  }
  return true;
}

// `changes` pairs names with what to keep, or with null to drop that filter.
function select(changes) {
  for (const [name, kept] of changes) {
    if (kept) state.filters.set(name, kept);
    else state.filters.delete(name);
  }
  state.selected = front.filter(passes);
  drawSelection();
}

function colouring() {
  const name = byId("axis-colour").value;
  if (isChoice(name)) {
    const place = (design) => optionsOf(name).indexOf(design.values.get(name));
    return { name, place, of: (design) => COLOURS[place(design) % COLOURS.length] };
  }
  const [low, high] = extentOf(columnOf(name));
  const step = (design) => Math.round((7 * (design.values.get(name) - low)) / (high - low || 1));
  return { name, low, high, of: (design) => VIRIDIS[step(design)] };
}
