// Keys, and the one way in which every page marks what fails and what has a warning.
//
// An entry of a key is { glyph, colour, text }. Keys lie in the page's own flow, where nothing can cover or clip them.
const SHAPES = [
  { symbol: "circle", glyph: "●" },
  { symbol: "square", glyph: "■" },
  { symbol: "triangle-up", glyph: "▲" },
  { symbol: "triangle-down", glyph: "▼" },
];
const DASHES = [
  { dash: "solid", glyph: "━" },
  { dash: "dash", glyph: "╍" },
  { dash: "dot", glyph: "┅" },
];

// A red cross marks a point that fails, and an amber halo one that has a warning.
const FAILS = { glyph: "✗", colour: styleValue("--failure"), text: "Fails" };
const WARNS = { glyph: "⬤", colour: styleValue("--halo"), text: "Has a warning" };
const LIMIT = { glyph: "╍", colour: FAILS.colour, text: "Limit" };

const crossMarker = (size, width = 2) => {
  return { symbol: "x-thin", size, color: FAILS.colour, line: { color: FAILS.colour, width } };
};
const haloMarker = (size) => ({ symbol: "circle", size, color: WARNS.colour, opacity: 1, line: { width: 0 } });
const ringMarker = (color) => ({ symbol: "circle-open", size: 19, color, line: { width: 2 } });
const LIMIT_LINE = { color: LIMIT.colour, dash: "dash", width: 2 };

const glyphOf = ({ glyph, colour }) => element("span", { style: `color: ${colour}` }, `${glyph}\u00a0`);
const keyEntries = (entries) => entries.map((entry) => element("span", {}, glyphOf(entry), entry.text));
const keyNode = (entries) => element("div", { class: "key" }, keyEntries(entries));

// As the macros of these names in parts.html.
const failureBox = (text) => element("p", { class: "failure" }, text);
const warningBox = (text) => element("p", { class: "warning" }, text);

// For a table. Where there are several warnings, its key explains each under a `number`.
function warningSign(title, number = "") {
  return element("span", { class: "warning-sign", title, role: "img", "aria-label": "Warning" }, `⚠${number}`);
}

// What the page's section of this ID says of failures and warnings, for a saved picture to repeat.
function findingsIn(id) {
  const boxes = [...byId(id).querySelectorAll(".failure, .warning")];
  return boxes.map((box) => box.textContent.replace(/[ \n]+/g, " ").trim());
}
