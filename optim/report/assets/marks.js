// Markers and legends, and the one way in which every page marks what fails and what has a warning.
//
// Plotly's own legends are not used. A legend is HTML in the page's flow, where nothing can cover or clip it.

/**
 * One entry of a legend. Its `glyph` is a character that looks like the marker or the line that it explains.
 * @typedef {{glyph: string, colour: string, text: string}} LegendEntry
 */

// These tell series apart without colour. Each has Plotly's name for it, and its glyph.
const MARKER_SHAPES = [
  { symbol: "circle", glyph: "●" },
  { symbol: "square", glyph: "■" },
  { symbol: "triangle-up", glyph: "▲" },
  { symbol: "triangle-down", glyph: "▼" },
];
const LINE_DASHES = [
  { dash: "solid", glyph: "━" },
  { dash: "dash", glyph: "╍" },
  { dash: "dot", glyph: "┅" },
];
const GLYPHS = { point: "●", ring: "◯", line: "━", area: "■" };

// A red cross marks a point that fails, an amber halo one that has a warning, and a dashed red line a limit.
const FAILURE_MARK = { glyph: "✗", colour: cssVariable("--failure"), text: "Fails" };
const WARNING_MARK = { glyph: "⬤", colour: cssVariable("--halo"), text: "Has a warning" };
const LIMIT_MARK = { glyph: "╍", colour: FAILURE_MARK.colour, text: "Limit" };

// Sizes and widths are in pixels.
const POINT_SIZE = 7;
const RING_SIZE = 19;
const MARK_LINE_WIDTH = 2;
const LIMIT_LINE = { color: LIMIT_MARK.colour, dash: "dash", width: MARK_LINE_WIDTH };

// ---- Plotly's markers ----

/** Returns the cross on a point that fails. */
function crossMarker(size, lineWidth = MARK_LINE_WIDTH) {
  const color = FAILURE_MARK.colour;
  return { symbol: "x-thin", size, color, line: { color, width: lineWidth } };
}

/** Returns the halo behind a point that has a warning. */
function haloMarker(size) {
  return { symbol: "circle", size, color: WARNING_MARK.colour, opacity: 1, line: { width: 0 } };
}

/** Returns the ring around a design that is singled out. `color` is one colour, or a list with one for each point. */
function ringMarker(color) {
  return { symbol: "circle-open", size: RING_SIZE, color, line: { width: MARK_LINE_WIDTH } };
}

// ---- Legends ----

/** Returns the coloured glyph of a `LegendEntry`. */
function legendGlyph(entry) {
  return element("span", { style: `color: ${entry.colour}` }, `${entry.glyph}${NO_BREAK_SPACE}`);
}

/** Returns an element for each `LegendEntry`. */
function legendItems(entries) {
  return entries.map((entry) => element("span", {}, legendGlyph(entry), entry.text));
}

/** Returns a whole legend of these entries. */
function legendBox(entries) {
  return element("div", { class: "key" }, legendItems(entries));
}

// ---- Failures and warnings in text ----

/** Returns the box that says that something fails, as the macro `failure` of parts.html does. */
function failureBox(text) {
  return element("p", { class: "failure" }, text);
}

/** Returns the box that gives a warning, as the macro `warning` of parts.html does. */
function warningBox(text) {
  return element("p", { class: "warning" }, text);
}

/**
 * Returns the small sign for a design in a table that has a warning.
 * @param {?string} title What hovering over the sign shows.
 * @param {number|string} number Where a table has several warnings, the number under which its legend explains this.
 */
function warningSign(title, number = "") {
  return element("span", { class: "warning-sign", title, role: "img", "aria-label": "Warning" }, `⚠${number}`);
}

/** Returns the text of each failure and warning in the section that has this ID, for a saved picture to repeat. */
function findingsIn(id) {
  const boxes = [...byId(id).querySelectorAll(".failure, .warning")];
  return boxes.map((box) => box.textContent.replace(/[ \n]+/g, " ").trim());
}
