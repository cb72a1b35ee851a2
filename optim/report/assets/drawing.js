// Draws the views of a design's hardware to scale, from what optim/analysis/drawings.py has stored.
//
// Each dimension gets a lane of its own, below or to the right of the shapes, and names go into a legend, so that no
// text meets a shape. Shapes come in a view's own coordinates, called view units. Text and strokes are in pixels, and
// keep their size however small the view is.

/**
 * @typedef {Object} View
 * @property {string} title What it shows. After a semicolon may come the condition in which it shows that.
 * @property {number[]} size Its width and its height, in view units.
 * @property {number} [scale] View units to a millimetre. An earlier release did not store it.
 * @property {number[]} shapes Indices into `data.details.drawings.shapes`; see `shapesOf`.
 * @property {Array[]} dimensions See `dimensionsOf`.
 */

// Lengths are in pixels.
const DRAWING = {
  laneWidth: 27, // for one dimension
  margin: 6, // to the left and to the right
  verticalMargin: 9, // above and below
  tick: 4, // half the length of the stroke at each end of a vertical dimension
  textGap: 6, // between a dimension's line and its text
  fontSize: 12,
  dimensionStroke: 0.9,
  leastWidth: 40, // of the shapes, however narrow the page is
  mostPixelsPerUnit: 0.1, // a view unit is a tenth of a pixel when the view has its full size
};
const STROKE_WIDTHS = { area: 0.5, line: 1.4, band: 5.5, dots: 9 }; // by the kind of shape

// ---- Reading a stored view ----

/** Returns one SI value, or the two ends of a range, with the unit that is shown: such as "10 to 20 mm". */
function formatMeasurement(values, siUnit) {
  const units = unitsFor(siUnit);
  const figures = unique(values.map((value) => formatValue(value, units, ROUGH_DIGITS)));
  return `${figures.join(" to ")}${NO_BREAK_SPACE}${shownUnit(units)}`;
}

/** Returns a view's shapes. `path` is for SVG, and the legend lists a shape by its `label`, with `values` in `unit`. */
function shapesOf(view) {
  return view.shapes.map((index) => {
    const [kind, path, colour, label, values, unit] = data.details.drawings.shapes[index];
    return { kind, path, colour, label, values, unit };
  });
}

/** Returns a view's dimensions. `start` and `end` are in view units, and `length` is the real length. */
function dimensionsOf(view) {
  return view.dimensions.map(([label, start, end, isVertical, length, unit]) => {
    const text = `${label} ${formatMeasurement([length], unit)}`;
    return { start, end, isVertical, length, text, textWidth: textWidth(text, DRAWING.fontSize) };
  });
}

// ---- Scales ----

/** Returns the view units to a real length. Where a release did not store that, the first dimension gives it. */
function unitsPerLength(view) {
  const [first] = dimensionsOf(view);
  const fromDimension = first?.length ? (first.end - first.start) / first.length : 1;
  return view.scale ?? fromDimension;
}

/** Returns the width that a view's vertical dimensions and their texts take, to the right of its shapes. */
function verticalDimensionsWidth(view) {
  const vertical = dimensionsOf(view).filter((dimension) => dimension.isVertical);
  const widths = vertical.map((dimension, lane) => DRAWING.laneWidth * (lane + 1) + dimension.textWidth + DRAWING.tick);
  return Math.max(0, ...widths);
}

/** Returns the largest scale, in pixels to a real length, at which a node's view fits into the node. */
function largestScale(node) {
  const { view } = node;
  const [viewWidth] = view.size;
  const room = Math.max(DRAWING.leastWidth, node.clientWidth - 2 * DRAWING.margin - verticalDimensionsWidth(view));
  const pixelsPerUnit = Math.min(DRAWING.mostPixelsPerUnit, room / viewWidth);
  return pixelsPerUnit * unitsPerLength(view);
}

// ---- SVG elements ----

/** Returns the path of one shape. */
function shapeElement({ kind, path, colour }) {
  return element("svg:path", {
    d: path,
    fill: kind === "area" ? colour : "none",
    stroke: colour,
    "stroke-width": STROKE_WIDTHS[kind],
    "stroke-linecap": kind === "dots" ? "square" : "butt",
    "stroke-linejoin": "round",
    "vector-effect": "non-scaling-stroke",
  });
}

/** Returns the line of a dimension along `path`, and its `text` at `x` and `y`. */
function dimensionElements({ path, text, x, y }) {
  return [
    element("svg:path", { d: path, stroke: INK, "stroke-width": DRAWING.dimensionStroke }),
    element("svg:text", { x, y, "font-size": DRAWING.fontSize, fill: INK }, text),
  ];
}

/** Returns where the line lies in a lane, whose index is `lane`, past the `edge` of the shapes. */
function lanePosition(edge, lane) {
  return edge + DRAWING.laneWidth * (lane + 1) - DRAWING.tick;
}

/** Returns the elements of a vertical dimension whose line is at `x`. Its text lies to the right of its middle. */
function verticalDimension(dimension, x, pixelsPerUnit) {
  const { tick, textGap, fontSize } = DRAWING;
  const start = pixelsPerUnit * dimension.start;
  const end = pixelsPerUnit * dimension.end;
  const middle = (start + end) / 2;

  const endStroke = (y) => `M${x - tick} ${y}h${2 * tick}`;
  const path = `M${x} ${start}V${end}${endStroke(start)}${endStroke(end)}`;
  const baseline = middle + fontSize / 3; // which centres the text on the middle
  return dimensionElements({ path, text: dimension.text, x: x + textGap, y: baseline });
}

/**
 * Returns the elements of a horizontal dimension whose line is at `y`.
 * Its text lies above its middle, unless it has to move in order to stay within `room`.
 */
function horizontalDimension(dimension, y, pixelsPerUnit, room) {
  const { tick, textGap } = DRAWING;
  const start = pixelsPerUnit * dimension.start;
  const end = pixelsPerUnit * dimension.end;
  const middle = (start + end) / 2;

  const endStroke = (x) => `M${x} ${y - tick / 2}v${1.5 * tick}`; // half a tick above the line, and a whole one below
  const path = `M${start} ${y}H${end}${endStroke(start)}${endStroke(end)}`;
  const left = Math.min(middle - dimension.textWidth / 2, room - dimension.textWidth);
  return dimensionElements({ path, text: dimension.text, x: Math.max(0, left), y: y - textGap });
}

// ---- Whole views ----

/** Draws a node's view at this scale, in pixels to a real length. */
function drawView(node, scale) {
  const { view } = node;
  const { margin, verticalMargin, laneWidth } = DRAWING;
  const pixelsPerUnit = scale / unitsPerLength(view);
  const [shapesWidth, shapesHeight] = view.size.map((length) => pixelsPerUnit * length);
  const room = node.clientWidth - 2 * margin;

  const dimensions = dimensionsOf(view);
  const horizontal = dimensions.filter((dimension) => !dimension.isVertical);
  const vertical = dimensions.filter((dimension) => dimension.isVertical);
  const below = horizontal.map((dimension, lane) => {
    return horizontalDimension(dimension, lanePosition(shapesHeight, lane), pixelsPerUnit, room);
  });
  const beside = vertical.map((dimension, lane) => {
    return verticalDimension(dimension, lanePosition(shapesWidth, lane), pixelsPerUnit);
  });

  const shapes = element("svg:g", { transform: `scale(${pixelsPerUnit})` }, shapesOf(view).map(shapeElement));
  const content = element("svg:g", { transform: `translate(${margin} ${verticalMargin})` }, shapes, below, beside);
  const height = shapesHeight + laneWidth * horizontal.length + 2 * verticalMargin;
  node.replaceChildren(element("svg:svg", { height, role: "img", "aria-label": shownText(view.title) }, content));
}

/** Returns what a view shows, which is its title without the condition. */
function subjectOf(view) {
  const [subject] = view.title.split(";");
  return subject;
}

/** Draws the visible views inside `parent`. Those that show the same part of several designs get the same scale. */
function drawViews(parent) {
  const nodes = [...parent.querySelectorAll(".view")].filter((node) => node.clientWidth);

  const scaleBySubject = new Map();
  for (const node of nodes) {
    const subject = subjectOf(node.view);
    scaleBySubject.set(subject, Math.min(scaleBySubject.get(subject) ?? Infinity, largestScale(node)));
  }
  for (const node of nodes) drawView(node, scaleBySubject.get(subjectOf(node.view)));
}

/** Returns the `LegendEntry` of a shape that has a label, such as "Foil: 0.05 mm". */
function shapeLegendEntry({ kind, colour, label, values, unit }) {
  let text = shownText(label);
  if (values.length) {
    const separator = label.endsWith(" to") ? " " : ": "; // a label such as "Ice, up to" runs on into its value
    text += separator + formatMeasurement(values, unit);
  }
  return { glyph: kind === "line" ? GLYPHS.line : GLYPHS.area, colour, text };
}

/** Returns a figure with a view's caption and legend, and with a node that holds the view for `drawViews`. */
function viewFigure(view) {
  const node = element("div", { class: "view" });
  node.view = view;
  const legend = shapesOf(view).filter((shape) => shape.label).map(shapeLegendEntry);
  return element("figure", {}, element("figcaption", {}, shownText(view.title)), node, legendBox(legend));
}

/** Returns a figure for each stored view of a design. Once they are in the page, `drawViews` draws them. */
function viewFigures(design) {
  const views = lookUp(data.details.drawings?.of, detailsKey(design)) ?? [];
  return views.map(viewFigure);
}
