// Every plotly plot of every page: its toolbar, its axes, and the zoom that outlives a redraw.
//
// A "figure" has:
//   traces, layout   for plotly, with values in the units that are shown
//   axes             x, y and perhaps z
//   canSelect        whether dragging selects
//   name, caption, key, notes   for a saved file
// An axis has:
//   title, measure
//   zoomKey          axes with the same key share their zoom, and keep it when they are drawn again
//   isCategory, isHidden
//   categories       their order, where the first trace lacks some
//   focus, limits    in SI: the range to show at first, and where to draw dashed lines
const WHOLE_TICKS_BELOW = 10; // over a wider range, plotly's own ticks are whole
const LEAST_SAVED = { width: 720, height: 420 };
const HOVER = { width: 380, fontSize: 13 };
const MARGIN = { l: 56, r: 14, t: 32, b: 44 }; // the toolbar lies in the top one
const COLOUR_BAR_TITLE = { width: 240, fontSize: 12 };
const EVERYTHING = "everything";
const zooms = new Map(); // by zoomKey: a range in SI, or EVERYTHING

// Plotly reads tags in its text, and decodes these entities.
const plotText = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const plotLines = (text, width, fontSize) => wrapped(text, width, fontSize).map(plotText).join("<br>");
const hoverLines = (text) => plotLines(text, HOVER.width, HOVER.fontSize);
const plotFontSize = () => (isOnPaper ? 11 : 13);

// Marks on top of other traces or behind them, which the pointer passes through.
const overlay = (name, places, marker) => ({ name, ...places, marker, mode: "markers", hoverinfo: "skip" });

// For an axis or a colour bar that spans this range of whole numbers.
const wholeTicks = ([low, high]) => (high - low < WHOLE_TICKS_BELOW ? { tick0: 0, dtick: 1 } : {});

// Without a `title`, the figure's caption must name the quantity.
function colourBar(values, title = "") {
  const ticks = areWhole(values) ? wholeTicks(extentOf(values)) : {};
  const text = plotLines(title, COLOUR_BAR_TITLE.width, COLOUR_BAR_TITLE.fontSize);
  const font = { size: COLOUR_BAR_TITLE.fontSize };
  return { title: { text, font, side: "right" }, thickness: 12, exponentformat: "none", ...ticks };
}

// The range to show, or undefined for all of the `values`.
function rangeOf(axis, values) {
  const wanted = zooms.get(axis.zoomKey) ?? axis.focus;
  if (Array.isArray(wanted) && wanted.length) return wanted.map((end) => toShown(end, axis.measure));
  // Plotly would stretch a difference in the last digits over the whole plot.
  const [low, high] = extentOf(values);
  const isFlat = high > low && high - low < common.noise.relative * Math.abs(high);
  return isFlat ? extentOf([0, 2 * high]) : undefined;
}

// `length` is the room for its title, in pixels.
function axisLayout(axis, letter, traces, length) {
  if (axis.isHidden) return { visible: false, fixedrange: true };
  const onThisAxis = traces.filter((trace) => !trace[`${letter}axis`]);
  const values = onThisAxis.flatMap((trace) => trace[letter] ?? []);
  const withLimits = [...values, ...(axis.limits ?? []).map((bound) => toShown(bound, axis.measure))];
  const range = rangeOf(axis, withLimits);
  const isWhole = !axis.isCategory && (axis.measure.integer || areWhole(withLimits));
  const size = plotFontSize();
  return {
    title: { text: plotLines(axis.title, length, size), font: { size }, standoff: 8 },
    type: axis.isCategory ? "category" : "linear",
    ...(axis.categories ? { categoryorder: "array", categoryarray: axis.categories } : {}),
    automargin: true,
    zeroline: false,
    exponentformat: "none",
    ...(range ? { range, autorange: false } : { autorange: true }),
    ...(isWhole ? wholeTicks(extentOf(range ?? withLimits)) : {}),
  };
}

function limitShapes({ x, y }) {
  const across = (axis) => (axis.limits ?? []).map((bound) => toShown(bound, axis.measure));
  return [
    ...across(x).map((at) => ({ type: "line", x0: at, x1: at, yref: "paper", y0: 0, y1: 1, line: LIMIT_LINE })),
    ...across(y).map((at) => ({ type: "line", y0: at, y1: at, xref: "paper", x0: 0, x1: 1, line: LIMIT_LINE })),
  ];
}

function layoutOf(node, { width, height }) {
  const { axes, traces, layout, canSelect } = node.figure;
  const lengths = { x: width - 2 * MARGIN.l, y: height - MARGIN.t - MARGIN.b, z: height };
  const entries = Object.entries(axes).map(([letter, axis]) => {
    return [`${letter}axis`, axisLayout(axis, letter, traces, lengths[letter])];
  });
  const base = { width, height, font: { family: FONT, size: plotFontSize() }, showlegend: false, hovermode: "closest" };
  if (axes.z) {
    const camera = node.camera ?? { eye: { x: 1.6, y: -1.6, z: 0.8 } };
    const scene = { ...Object.fromEntries(entries), aspectmode: "cube", camera };
    return { ...base, scene, margin: { l: 0, r: 0, t: 0, b: 0 }, ...layout };
  }
  // On a touch screen, a drag must scroll the page until a tool is chosen.
  const firstTool = !matchMedia("(pointer: coarse)").matches && (canSelect ? "select" : "zoom");
  const tools = { dragmode: node.tool ?? firstTool, selections: [] };
  const flat = { ...Object.fromEntries(entries), shapes: limitShapes(axes), margin: { ...MARGIN } };
  return { ...base, ...flat, ...tools, ...layout };
}

async function savePlot(node, kind) {
  const width = Math.max(node.clientWidth, LEAST_SAVED.width);
  const height = Math.max(node.clientHeight, LEAST_SAVED.height);
  const copy = { data: node.figure.traces, layout: layoutOf(node, { width, height }) };
  const text = await Plotly.toImage(copy, { format: "svg", width, height, imageDataOnly: true });
  savePicture(kind, new DOMParser().parseFromString(text, "image/svg+xml").documentElement, node.figure);
}

// The toolbar is listed in full, so that no release of plotly can add a button that sends data away.
function configOf({ axes, canSelect }) {
  const saver = (kind, icon) => {
    return { name: `Save as ${kind.toUpperCase()}`, icon, click: (node) => savePlot(node, kind) };
  };
  const tools = axes.z ? ["resetCameraDefault3d"] : [...(canSelect ? ["select2d"] : []), "zoom2d", "autoScale2d"];
  return {
    modeBarButtons: [tools, [saver("png", Plotly.Icons.camera), saver("svg", Plotly.Icons.disk)]],
    displayModeBar: true,
    displaylogo: false,
    showSendToCloud: false,
    doubleClick: "autosize",
  };
}

function drawPlot(node) {
  if (!node.clientWidth) return; // it is hidden, or has left the page
  const size = { width: node.clientWidth, height: node.clientHeight };
  Plotly.react(node, node.figure.traces, layoutOf(node, size), configOf(node.figure));
}

const plotsIn = (parent) => [...parent.querySelectorAll(".js-plotly-plot")];
const fitPlots = (parent) => plotsIn(parent).filter((node) => node.layout.width !== node.clientWidth).forEach(drawPlot);
const dropPlots = (parent) => plotsIn(parent).forEach((node) => Plotly.purge(node));

// Notes what the user has done to a plot. `change` is that of plotly's relayout event.
function rememberView(node, change) {
  if (["select", "zoom"].includes(change.dragmode)) node.tool = change.dragmode;
  node.camera = change["scene.camera"] ?? node.camera;
  const changed = new Set();
  for (const [letter, axis] of Object.entries(node.figure.axes)) {
    if (!Object.keys(change).some((key) => key.startsWith(`${letter}axis.`))) continue;
    const { autorange, range } = node.layout[`${letter}axis`];
    zooms.set(axis.zoomKey, autorange ? EVERYTHING : range.map((end) => toSI(end, axis.measure)));
    changed.add(axis.zoomKey);
  }
  const isAffected = (other) => Object.values(other.figure.axes).some((axis) => changed.has(axis.zoomKey));
  // Plotly is still inside its own handler, so the redraw waits a tick.
  if (changed.size) setTimeout(() => plotsIn(document).filter(isAffected).forEach(drawPlot));
}

// Draws a figure in a node that is in the page. `listeners` are for plotly's events, by name.
function plot(node, figure, listeners = {}) {
  node.figure = figure;
  drawPlot(node);
  if (node.isListening || !node.on) return;
  node.isListening = true;
  node.on("plotly_relayout", (change) => rememberView(node, change));
  for (const [name, listener] of Object.entries(listeners)) node.on(name, listener);
}

// A figure between its caption and its key. Once it is in the page, `drawPanels` draws it.
function panel(figure, { heading, detail = "", below = null }) {
  const node = element("div", { class: "panel" });
  node.figure = { ...figure, caption: [heading, detail].filter(Boolean).join(": ") };
  const caption = element("figcaption", { title: figure.name }, heading, " ", element("small", {}, detail));
  return element("figure", {}, caption, node, keyNode(figure.key), below);
}

function drawPanels(parent) {
  for (const node of parent.querySelectorAll(".panel:not(.js-plotly-plot)")) plot(node, node.figure);
}

function refillPanels(id, panels) {
  const parent = byId(id);
  // The page must not grow shorter meanwhile, or the reader would lose their place.
  parent.style.minHeight = `${parent.offsetHeight}px`;
  dropPlots(parent);
  refill(id, panels);
  drawPanels(parent);
  parent.style.minHeight = "";
}

onLayout(() => plotsIn(document).forEach(drawPlot));
