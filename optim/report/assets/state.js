// The run's data, the state that every view shares, and small helpers. Users' text enters the page only as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const quantities = new Map(data.quantities.map((q) => [q.name, q]));
const size = data.columns[0][1].length;
const front = Array.from({ length: size }, (_, index) => ({
  index,
  values: new Map(data.columns.map(([name, column]) => [name, column[column.length > 1 ? index : 0]])),
}));
const baselines = data.baselines.map((row) => ({ why: row.why, values: new Map(Object.entries(row)) }));
const objectives = data.objectives.map((o) => o.name);
const knee = front[data.highlights[0][1]];

// Okabe and Ito's colours, then Paul Tol's. Shapes tell them apart too.
const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255", "#555555"];
const SHAPES = [["circle", "●"], ["square", "■"], ["triangle-up", "▲"], ["triangle-down", "▼"]];
const VIRIDIS = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#dde318"];
const GREY = "#d9dee3";

const state = {
  filters: new Map(), // a name's [low, high], or its Set of options
  selected: front,
  open: knee,
  pinned: [],
};

const byId = (id) => document.getElementById(id);
const idOf = (design) => design.values.get("design");
const unique = (list) => [...new Set(list)];
const isChoice = (name) => Boolean(quantities.get(name).catalogue || quantities.get(name).options?.length);
const columnOf = (name, designs = front) => designs.map((design) => design.values.get(name));
const extentOf = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
const labelOf = (name) => quantities.get(name).label;
const unitOf = (name) => quantities.get(name).unit;
const titleOf = (name) => labelOf(name) + (unitOf(name) ? ` (${unitOf(name)})` : "");
const withUnit = (name, value) => `${format(value)}\u00a0${unitOf(name)}`.trim();
const caveatsOf = (names) => unique(names.map((name) => quantities.get(name)?.caveat).filter(Boolean)).join(" ");
// Plotly reads tags in its text, and decodes these entities.
const plotText = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const formats = new Map([2, 3, 4].map((n) => [n, new Intl.NumberFormat("en", { maximumSignificantDigits: n })]));
function format(value, digits = 4) {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "–";
  if (value && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e9)) return value.toExponential(digits - 1);
  return formats.get(digits).format(value);
}

const optionCache = new Map();
function optionsOf(name) {
  if (!optionCache.has(name)) optionCache.set(name, unique(columnOf(name)).sort());
  return optionCache.get(name);
}

function element(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value !== null) node.setAttribute(key, value);
  }
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}

const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);

// Redrawing replaces buttons, so the keyboard's place is carried over by key.
function refill(id, children) {
  const key = byId(id).contains(document.activeElement) && document.activeElement.dataset.key;
  byId(id).replaceChildren(...children);
  if (key) [...byId(id).querySelectorAll("[data-key]")].find((node) => node.dataset.key === key)?.focus();
}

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

function plot(node, traces, layout, name) {
  const saver = (kind) => ({
    name: `Save as ${kind.toUpperCase()}`,
    icon: kind === "png" ? Plotly.Icons.camera : Plotly.Icons.disk,
    click: (graph) => Plotly.downloadImage(graph, { format: kind, filename: name, scale: kind === "png" ? 2 : 1 }),
  });
  const tools = layout.scene ? ["resetCameraDefault3d"] : ["zoom2d", "autoScale2d"];
  if (layout.dragmode === "select") tools.unshift("select2d");
  const base = { margin: { l: 60, r: 10, t: 28, b: 48 }, font: { family: "system-ui, sans-serif", size: 13 }, showlegend: false };
  const config = { responsive: true, displaylogo: false, displayModeBar: true, modeBarButtons: [tools, [saver("png"), saver("svg")]] };
  return Plotly.react(node, traces, { ...base, ...layout }, config);
}

const axisTitled = (text) => ({ title: { text: plotText(text) }, automargin: true, zeroline: false, exponentformat: "none" });
