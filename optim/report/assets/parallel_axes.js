// One vertical axis of the parallel coordinates: its scale, its title and ticks, and the drag along it that selects.
//
// parallel.js sets the axes side by side. Lengths are in pixels, and y runs down from the top of a row of axes.

/**
 * @typedef {Object} ParallelScale
 * @property {function(*): number} yOf Returns the y of an SI value, or of an option.
 * @property {function(number, number): Filter} filterBetween Returns the filter for what lies from a top to a bottom y.
 * @property {Array} ticks The SI values, or the options, that are labelled.
 */

/** @typedef {{name: string, x: number, scale: ParallelScale}} ParallelAxis */

const AXIS_TOP = 76; // the title lies above it
const AXIS_BOTTOM = 336;
const AXIS_LENGTH = AXIS_BOTTOM - AXIS_TOP;

const AXIS_TEXT = {
  fontSize: 11,
  lineHeight: 13,
  outlineWidth: 3, // of the white edge that keeps text legible over the lines
  mostTitleLines: 4,
  mostTickLines: 20, // of all the ticks of one axis together
  tickIndent: 5, // from the axis
  tickBaseline: 4, // below its value's y, which centres the text on that
  // The shares of the gap to the next axis that a line of text may take.
  titleShare: 0.95,
  boldTitleShare: 0.85, // bold text is wider than it is measured
  tickShare: 0.85,
};
const TICK_INTERVALS = 4; // along an axis of numbers

// The coloured band that shows a filter on its axis.
const FILTER_BAND = {
  width: 14,
  opacity: 0.35,
  overhang: 4, // the most by which it passes an end of the axis
  optionPadding: 6, // above and below an option
  rangePadding: 1, // above and below a range, so that one of no length still shows
};

// The invisible strip along an axis in which a drag selects. Such a drag is known as brushing.
const BRUSH = {
  width: 36,
  overhang: 8, // past each end of the axis
  leastDrag: 4, // a shorter one is a click
};

// ---- Scales ----

/** Returns the y that lies this share of the way up an axis. */
function yAtShare(share) {
  return AXIS_BOTTOM - share * AXIS_LENGTH;
}

/** Returns the `ParallelScale` of a choice. Each option lies in the middle of an equal part of the axis. */
function choiceScale(name) {
  const options = optionsOf(name);
  const yOf = (option) => yAtShare((options.indexOf(option) + 0.5) / options.length);
  const filterBetween = (top, bottom) => {
    return new Set(options.filter((option) => yOf(option) >= top && yOf(option) <= bottom));
  };

  const optionsPerTick = Math.ceil(options.length / AXIS_TEXT.mostTickLines);
  const ticks = options.filter((_, index) => index % optionsPerTick === 0);
  return { yOf, filterBetween, ticks };
}

/** Returns the `ParallelScale` of a number, over its range on the front. A constant lies at the middle of the axis. */
function numberScale(name) {
  const quantity = quantities.get(name);
  const shownValues = shownColumn(name);
  const [low, high] = extentOf(shownValues);
  const span = high - low;
  const isConstant = span <= common.noise.relative * Math.abs(high);

  const yOf = (value) => yAtShare(isConstant ? 0.5 : (toShown(value, quantity) - low) / span);
  const shownValueAt = (y) => low + ((AXIS_BOTTOM - y) / AXIS_LENGTH) * span;
  const filterBetween = (top, bottom) => valuesInSI(name, [shownValueAt(bottom), shownValueAt(top)]);

  const tickCount = isConstant ? 1 : TICK_INTERVALS + 1;
  const evenTicks = Array.from({ length: tickCount }, (_, index) => low + (index / TICK_INTERVALS) * span);
  const shownTicks = areWhole(shownValues) ? unique(evenTicks.map(Math.round)) : evenTicks;
  return { yOf, filterBetween, ticks: valuesInSI(name, shownTicks) };
}

// ---- Filters ----

/** Returns a band on the axis at `x`, from `top` to `bottom` but not far past the axis's ends. */
function filterBand(x, top, bottom) {
  const { width, opacity, overhang } = FILTER_BAND;
  const clamp = (y) => Math.min(AXIS_BOTTOM + overhang, Math.max(AXIS_TOP - overhang, y));
  const height = Math.max(0, clamp(bottom) - clamp(top));
  return element("svg:rect", { x: x - width / 2, width, y: clamp(top), height, fill: seriesColour(0), opacity });
}

/** Returns the bands that show the filter on an axis: one for a range, or one for each option. */
function filterBands({ name, x, scale }) {
  const filter = state.filters.get(name);
  if (!filter) return [];

  const { optionPadding, rangePadding } = FILTER_BAND;
  if (filter instanceof Set) {
    return [...filter].map(scale.yOf).map((y) => filterBand(x, y - optionPadding, y + optionPadding));
  }
  const [low, high] = filter;
  return [filterBand(x, scale.yOf(high) - rangePadding, scale.yOf(low) + rangePadding)];
}

/** Follows a drag along an axis, and then selects what it covers. A click removes the axis's filter. */
function startBrushing(downEvent, { name, x, scale }) {
  const strip = downEvent.target;
  const row = strip.parentNode;
  const yOfEvent = (event) => event.clientY - row.getBoundingClientRect().top;
  const startY = yOfEvent(downEvent);
  const band = filterBand(x, startY, startY);
  row.append(band);

  downEvent.preventDefault();
  strip.setPointerCapture(downEvent.pointerId);
  strip.onpointermove = (event) => {
    const y = yOfEvent(event);
    band.setAttribute("y", Math.min(startY, y));
    band.setAttribute("height", Math.abs(y - startY));
  };
  strip.onpointerup = (event) => {
    const [top, bottom] = extentOf([startY, yOfEvent(event)]);
    const isClick = bottom - top < BRUSH.leastDrag;
    setFilter(name, isClick ? null : scale.filterBetween(top, bottom));
  };
}

/** Returns the strip along an axis in which a drag selects. Hovering over it shows the quantity's name. */
function brushStrip(axis) {
  const attributes = {
    class: "brush",
    "data-name": axis.name,
    x: axis.x - BRUSH.width / 2,
    width: BRUSH.width,
    y: AXIS_TOP - BRUSH.overhang,
    height: AXIS_LENGTH + 2 * BRUSH.overhang,
    fill: WHITE,
    opacity: 0,
    onpointerdown: (event) => startBrushing(event, axis),
  };
  return element("svg:rect", attributes, element("svg:title", {}, axis.name));
}

// ---- Text. `gap` is the distance from one axis to the next. ----

/** Breaks a text into at most `mostLines` lines that fit into `width`. The last ends in "…" if more was to come. */
function truncatedLines(text, width, mostLines) {
  const lines = wrapText(text, width, AXIS_TEXT.fontSize);
  if (lines.length <= mostLines) return lines;

  const kept = lines.slice(0, mostLines);
  kept[mostLines - 1] += "…";
  return kept;
}

/** Returns one line of text with a white edge. */
function outlinedText(text, x, y, attributes) {
  const outline = { "paint-order": "stroke", stroke: WHITE, "stroke-width": AXIS_TEXT.outlineWidth };
  return element("svg:text", { x, y, ...outline, ...attributes }, text);
}

/** Returns the lines of an axis's title, with its unit on the last. An objective's title is bold. */
function axisTitle({ name, x }, gap) {
  const quantity = quantities.get(name);
  const isObjective = objectiveNames.includes(name);
  const width = (isObjective ? AXIS_TEXT.boldTitleShare : AXIS_TEXT.titleShare) * gap;
  const labelLines = truncatedLines(quantity.label, width, AXIS_TEXT.mostTitleLines);
  const lines = [...labelLines, shownUnit(quantity)].filter(Boolean);

  const style = { "text-anchor": "middle", "font-weight": isObjective ? "bold" : "normal" };
  return lines.map((line, index) => {
    const y = AXIS_TOP - AXIS_TEXT.lineHeight * (lines.length - index);
    return outlinedText(line, x, y, style);
  });
}

/** Returns the labels of an axis's ticks. The fewer there are, the more lines each may take. */
function axisTicks({ name, x, scale }, gap) {
  const { lineHeight, mostTickLines, tickBaseline, tickIndent, tickShare } = AXIS_TEXT;
  const linesPerTick = Math.max(1, Math.floor(mostTickLines / scale.ticks.length));

  const labels = scale.ticks.map((value) => {
    const text = formatValue(value, quantities.get(name), ROUGH_DIGITS);
    const lines = truncatedLines(text, tickShare * gap, linesPerTick);
    const firstY = scale.yOf(value) + tickBaseline - (lineHeight * (lines.length - 1)) / 2;
    const style = { dx: tickIndent, class: "tick" };
    return lines.map((line, index) => outlinedText(line, x, firstY + lineHeight * index, style));
  });
  return element("svg:g", { "data-ticks": name }, labels);
}

/** Returns all the SVG elements of a `ParallelAxis`, from the back to the top. */
function axisElements(axis, gap) {
  return [
    element("svg:line", { x1: axis.x, x2: axis.x, y1: AXIS_TOP, y2: AXIS_BOTTOM, stroke: INK }),
    filterBands(axis),
    axisTitle(axis, gap),
    axisTicks(axis, gap),
    brushStrip(axis),
  ];
}
