// Describes a plot as a `Figure`, and turns that into Plotly's layout: its axes, limit lines and margins.
//
// plots.js draws the figures. Sizes are in pixels.

/**
 * All that is needed to draw one plot, and to save it. It also has the fields of `PictureText` in saving.js.
 * @typedef {Object} Figure
 * @property {Object[]} traces For Plotly, with values in the units that are shown.
 * @property {{x: Axis, y: Axis, z: (Axis|undefined)}} axes With `z`, the plot is three-dimensional.
 * @property {Object} [layout] Settings for Plotly, which override those that this file makes.
 * @property {boolean} [canSelect] Whether dragging selects points. Otherwise it zooms.
 */

/**
 * One axis of a `Figure`.
 * @typedef {Object} Axis
 * @property {string} title
 * @property {Units} units
 * @property {string} zoomKey Axes with the same key share their zoom, and keep it when they are drawn again.
 * @property {boolean} [isCategory] Whether it shows options, and not numbers.
 * @property {string[]} [categories] The options in order, where the first trace lacks some.
 * @property {number[]} [focus] The range to show at first, in SI.
 * @property {number[]} [limits] The bounds at which to draw dashed lines, in SI.
 * @property {boolean} [isHidden] A hidden axis needs no other field.
 */

const PLOT_MARGIN = { l: 56, r: 14, t: 32, b: 44 }; // left, right, top and bottom. The toolbar lies in the top one.
const PLOT_FONT_SIZE = { screen: 13, paper: 11 };
const AXIS_TITLE_GAP = 8; // between an axis's ticks and its title
const HOVER_BOX = { width: 380, fontSize: 13 };
const COLOUR_BAR = { thickness: 12, titleWidth: 240, titleFontSize: 12 };
const FIRST_CAMERA_EYE = { x: 1.6, y: -1.6, z: 0.8 }; // from where a three-dimensional plot is seen, in Plotly's units
const WHOLE_TICKS_BELOW = 10; // over a wider range, Plotly's own ticks are whole

/** The user's zoom on each axis, by `zoomKey`: a range in SI, or ZOOMED_OUT, which overrides the axis's `focus`. */
const zooms = new Map();
const ZOOMED_OUT = "zoomed out";

// ---- Parts of traces ----

/** Returns a text that Plotly shows as it is. Plotly would read tags in it, and decodes these three entities. */
function plotText(text) {
  return String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Returns a text for Plotly, broken into lines that fit into `width`. */
function wrappedPlotText(text, width, fontSize) {
  return wrapText(text, width, fontSize).map(plotText).join("<br>");
}

/** Returns a text for Plotly, broken into lines that fit into the box which hovering shows. */
function wrappedHoverText(text) {
  return wrappedPlotText(text, HOVER_BOX.width, HOVER_BOX.fontSize);
}

/** Returns a trace of markers that lie on top of other traces or behind them, and that the pointer passes through. */
function overlayTrace(name, coordinates, marker) {
  return { name, ...coordinates, marker, mode: "markers", hoverinfo: "skip" };
}

/** Returns the settings that keep the ticks whole on an axis or a colour bar that spans this range. */
function wholeTicks([low, high]) {
  return high - low < WHOLE_TICKS_BELOW ? { tick0: 0, dtick: 1 } : {};
}

/** Returns Plotly's colour bar for these shown values. Without a `title`, the figure's caption must name them. */
function colourBar(values, title = "") {
  const text = wrappedPlotText(title, COLOUR_BAR.titleWidth, COLOUR_BAR.titleFontSize);
  const ticks = areWhole(values) ? wholeTicks(extentOf(values)) : {};
  return {
    title: { text, font: { size: COLOUR_BAR.titleFontSize }, side: "right" },
    thickness: COLOUR_BAR.thickness,
    exponentformat: "none",
    ...ticks,
  };
}

// ---- Axes ----

/** Returns the size of a plot's text, which is smaller on paper. */
function plotFontSize() {
  return isOnPaper ? PLOT_FONT_SIZE.paper : PLOT_FONT_SIZE.screen;
}

/** Returns the bounds of an axis's limits in the unit that is shown. */
function shownLimits(axis) {
  return (axis.limits ?? []).map((bound) => toShown(bound, axis.units));
}

/** Returns the range that an axis must show, or undefined if Plotly is to fit it to the `values`. */
function fixedRange(axis, values) {
  const siRange = zooms.get(axis.zoomKey) ?? axis.focus;
  if (Array.isArray(siRange) && siRange.length) return siRange.map((end) => toShown(end, axis.units));

  // Plotly would stretch a difference in the last digits over the whole plot, so such values are put at mid-height.
  const [low, high] = extentOf(values);
  const differsOnlyByNoise = high > low && high - low < common.noise.relative * Math.abs(high);
  return differsOnlyByNoise ? extentOf([0, 2 * high]) : undefined;
}

/**
 * Returns Plotly's layout of one axis of a figure.
 * @param {Figure} figure
 * @param {"x"|"y"|"z"} letter
 * @param {number} titleRoom The length that the axis's title may take.
 */
function axisLayout(figure, letter, titleRoom) {
  const axis = figure.axes[letter];
  if (axis.isHidden) return { visible: false, fixedrange: true };

  const traces = figure.traces.filter((trace) => !trace[`${letter}axis`]); // a trace that names an axis is on another
  const plotted = traces.flatMap((trace) => trace[letter] ?? []);
  const values = [...plotted, ...shownLimits(axis)];
  const range = fixedRange(axis, values);

  const size = plotFontSize();
  const layout = {
    title: { text: wrappedPlotText(axis.title, titleRoom, size), font: { size }, standoff: AXIS_TITLE_GAP },
    type: axis.isCategory ? "category" : "linear",
    automargin: true,
    zeroline: false,
    exponentformat: "none",
    autorange: !range,
  };
  if (range) layout.range = range;
  if (axis.categories) {
    layout.categoryorder = "array";
    layout.categoryarray = axis.categories;
  }

  const isWhole = !axis.isCategory && (axis.units.integer || areWhole(values));
  if (isWhole) Object.assign(layout, wholeTicks(extentOf(range ?? values)));
  return layout;
}

/** Returns Plotly's shapes for the limits on a flat plot's axes. Each is a line across the whole plot. */
function limitLines(axes) {
  const vertical = shownLimits(axes.x).map((x) => ({ x0: x, x1: x, yref: "paper", y0: 0, y1: 1 }));
  const horizontal = shownLimits(axes.y).map((y) => ({ y0: y, y1: y, xref: "paper", x0: 0, x1: 1 }));
  return [...vertical, ...horizontal].map((ends) => ({ type: "line", ...ends, line: LIMIT_LINE }));
}

// ---- The whole layout ----

/** Returns what dragging does in a flat plot: "select", "zoom", or false for nothing. */
function dragMode(node) {
  if (node.chosenTool) return node.chosenTool;
  // On a touch screen, a drag must scroll the page until the user chooses a tool.
  if (matchMedia("(pointer: coarse)").matches) return false;
  return node.figure.canSelect ? "select" : "zoom";
}

/** Returns Plotly's layout for the figure of a plot's node, at this size. plots.js lists what a node holds. */
function plotLayout(node, { width, height }) {
  const { figure } = node;
  const titleRooms = { x: width - 2 * PLOT_MARGIN.l, y: height - PLOT_MARGIN.t - PLOT_MARGIN.b, z: height };
  const axisLayouts = {};
  for (const letter of Object.keys(figure.axes)) {
    axisLayouts[`${letter}axis`] = axisLayout(figure, letter, titleRooms[letter]);
  }

  const base = { width, height, font: { family: FONT, size: plotFontSize() }, showlegend: false, hovermode: "closest" };
  if (figure.axes.z) {
    const camera = node.camera ?? { eye: { ...FIRST_CAMERA_EYE } };
    return {
      ...base,
      scene: { ...axisLayouts, aspectmode: "cube", camera },
      margin: { l: 0, r: 0, t: 0, b: 0 },
      ...figure.layout,
    };
  }

  return {
    ...base,
    ...axisLayouts,
    shapes: limitLines(figure.axes),
    margin: { ...PLOT_MARGIN },
    dragmode: dragMode(node),
    selections: [],
    ...figure.layout,
  };
}
