// Draws every Plotly plot of every page, with its toolbar, and keeps the user's zoom when a plot is drawn again.
//
// A plot's element, its `node`, holds all that is needed to draw it again:
//   figure       its `Figure`, as plot_layout.js describes it
//   chosenTool   "select" or "zoom", once the user has chosen one
//   camera       of a three-dimensional plot, once the user has turned it
//   isListening  whether its listeners have been added
// Plotly adds `layout` and `on` to a node when it first draws in it.

const LEAST_SAVED_SIZE = { width: 720, height: 420 }; // px

// ---- The toolbar ----

/** Downloads a plot as it is zoomed now. `fileType` is "svg" or "png". */
async function savePlot(node, fileType) {
  const width = Math.max(node.clientWidth, LEAST_SAVED_SIZE.width);
  const height = Math.max(node.clientHeight, LEAST_SAVED_SIZE.height);
  const copy = { data: node.figure.traces, layout: plotLayout(node, { width, height }) };
  const svgText = await Plotly.toImage(copy, { format: "svg", width, height, imageDataOnly: true });
  const picture = new DOMParser().parseFromString(svgText, "image/svg+xml").documentElement;
  await savePicture(fileType, picture, node.figure);
}

/** Returns a button for Plotly's toolbar that saves the plot. */
function saveButton(fileType, icon) {
  return { name: `Save as ${fileType.toUpperCase()}`, icon, click: (node) => savePlot(node, fileType) };
}

/** Returns the names of Plotly's own buttons that a figure's toolbar has. */
function viewButtons(figure) {
  if (figure.axes.z) return ["resetCameraDefault3d"];
  const zoomButtons = ["zoom2d", "autoScale2d"];
  return figure.canSelect ? ["select2d", ...zoomButtons] : zoomButtons;
}

/**
 * Returns Plotly's configuration for a figure.
 * The toolbar is listed in full, so that no release of Plotly can add a button that sends data away.
 */
function plotConfig(figure) {
  const saveButtons = [saveButton("png", Plotly.Icons.camera), saveButton("svg", Plotly.Icons.disk)];
  return {
    modeBarButtons: [viewButtons(figure), saveButtons],
    displayModeBar: true,
    displaylogo: false,
    showSendToCloud: false,
    doubleClick: "autosize",
  };
}

// ---- Drawing ----

/** Draws a node's figure at the node's present size. */
function drawPlot(node) {
  if (!node.clientWidth) return; // it is hidden, or has left the page
  const size = { width: node.clientWidth, height: node.clientHeight };
  Plotly.react(node, node.figure.traces, plotLayout(node, size), plotConfig(node.figure));
}

/** Returns the nodes inside `parent` in which Plotly has drawn. */
function plotsIn(parent) {
  return [...parent.querySelectorAll(".js-plotly-plot")];
}

/** Draws again each plot inside `parent` whose width has changed. */
function refitPlots(parent) {
  const resized = plotsIn(parent).filter((node) => node.layout.width !== node.clientWidth);
  resized.forEach(drawPlot);
}

/** Lets Plotly release the plots inside `parent`, which is about to leave the page or to be emptied. */
function releasePlots(parent) {
  for (const node of plotsIn(parent)) Plotly.purge(node);
}

/**
 * Notes the tool, the camera and the zoom that the user has chosen, and redraws each plot that shares a zoomed axis.
 * @param {Object} change Plotly's relayout event, which has keys such as "xaxis.range[0]".
 */
function rememberView(node, change) {
  if (["select", "zoom"].includes(change.dragmode)) node.chosenTool = change.dragmode;
  node.camera = change["scene.camera"] ?? node.camera;

  const zoomedKeys = new Set();
  for (const [letter, axis] of Object.entries(node.figure.axes)) {
    const isZoomed = Object.keys(change).some((key) => key.startsWith(`${letter}axis.`));
    if (!isZoomed) continue;

    const { autorange, range } = node.layout[`${letter}axis`];
    zooms.set(axis.zoomKey, autorange ? ZOOMED_OUT : range.map((end) => toSI(end, axis.units)));
    zoomedKeys.add(axis.zoomKey);
  }
  if (!zoomedKeys.size) return;

  const sharesZoom = (other) => Object.values(other.figure.axes).some((axis) => zoomedKeys.has(axis.zoomKey));
  // Plotly is still inside its own handler, so the redraw waits a tick.
  setTimeout(() => plotsIn(document).filter(sharesZoom).forEach(drawPlot));
}

/**
 * Draws a figure in a node that is in the page, in place of any that the node had.
 * @param {Element} node
 * @param {Figure} figure
 * @param {Object} listeners For Plotly's events, by name. They are added only when the node is first drawn.
 */
function showFigure(node, figure, listeners = {}) {
  node.figure = figure;
  drawPlot(node);

  const isDrawn = Boolean(node.on);
  if (node.isListening || !isDrawn) return;
  node.isListening = true;
  node.on("plotly_relayout", (change) => rememberView(node, change));
  for (const [name, listener] of Object.entries(listeners)) node.on(name, listener);
}

// ---- Panels, which are plots with a caption above them and a legend below ----

/**
 * Returns a panel for a figure. Plotly needs its size, so `drawPanels` draws it once it is in the page.
 * Its caption is `heading`, with `detail` in smaller type. `below` is an element that follows the legend.
 */
function panel(figure, { heading, detail = "", below = null }) {
  const node = element("div", { class: "panel" });
  node.figure = { ...figure, caption: [heading, detail].filter(Boolean).join(": ") };
  const caption = element("figcaption", { title: figure.name }, heading, " ", element("small", {}, detail));
  return element("figure", {}, caption, node, legendBox(figure.legend), below);
}

/** Draws each panel inside `parent` that has not been drawn yet. */
function drawPanels(parent) {
  for (const node of parent.querySelectorAll(".panel:not(.js-plotly-plot)")) showFigure(node, node.figure);
}

/** Replaces the panels in the element that has this ID, and draws the new ones. */
function refillPanels(id, panels) {
  const parent = byId(id);
  // The page must not grow shorter meanwhile, or the reader would lose their place.
  parent.style.minHeight = `${parent.offsetHeight}px`;
  releasePlots(parent);
  refill(id, panels);
  drawPanels(parent);
  parent.style.minHeight = "";
}

onLayout(() => plotsIn(document).forEach(drawPlot));
