// Plots a design's scatter, in the report and on the scatter page: a histogram for each quantity, and what drives it.

/**
 * How one quantity varies among the samples.
 * @typedef {Object} Spread
 * @property {Quantity} quantity
 * @property {number[]} edges The lowest and the highest edge of the histogram's bins, in SI. The bins are equally wide.
 * @property {number[]} shares The share of the samples in each bin.
 * @property {Limit[]} limits
 * @property {number} shareFailing The share of the samples that miss one of these limits.
 * @property {Array<[string, number]>} drivers The label of each input that matters, with its share of the variance.
 */

const NEAR_WIDTHS = 3; // a limit is drawn if it lies within this many widths of the histogram from the middle
const BAR_GAP = 0.05; // as a share of a bin's width

/** Returns whether an SI value misses a limit. */
function missesLimit(value, { side, bound }) {
  return side === "max" ? value > bound : value < bound;
}

/** Returns those limits of a spread that lie near enough to draw. A far one would squeeze the histogram. */
function nearLimits({ edges, limits }) {
  const [low, high] = edges;
  const middle = (low + high) / 2;
  return limits.filter(({ bound }) => Math.abs(bound - middle) < NEAR_WIDTHS * (high - low));
}

/** Returns the bars of a spread's histogram. A bar is red if its middle misses a limit. */
function histogramTrace({ quantity, edges, shares, limits }) {
  const [low, high] = edges;
  const binMiddles = shares.map((_, bin) => low + ((bin + 0.5) * (high - low)) / shares.length);
  const colours = binMiddles.map((value) => {
    const fails = limits.some((limit) => missesLimit(value, limit));
    return fails ? FAILURE_MARK.colour : seriesColour(0);
  });
  return {
    type: "bar",
    x: binMiddles.map((value) => toShown(value, quantity)),
    y: shares,
    marker: { color: colours },
    hovertemplate: "%{x}: %{y:.2%}<extra></extra>",
  };
}

/** Returns a histogram's legend: its bars, each of its limits, and the share of the samples that fail. */
function histogramLegend(spread) {
  const drawnLimits = nearLimits(spread);
  const legend = [{ glyph: GLYPHS.area, colour: seriesColour(0), text: "Share of the samples" }];
  for (const limit of spread.limits) {
    const remark = drawnLimits.includes(limit) ? "" : ", off the plot";
    legend.push({ ...LIMIT_MARK, text: `Limit ${limitText(limit, spread.quantity)}${remark}` });
  }
  if (spread.shareFailing) legend.push({ ...FAILURE_MARK, text: `${formatPercent(spread.shareFailing)} fail` });
  return legend;
}

/** Returns the notes of a saved histogram: the section's heading, the drivers, and the failures and warnings. */
function histogramNotes({ drivers }) {
  const notes = [`${byId("scatter").querySelector("h2").textContent}.`];
  if (drivers.length) {
    const texts = drivers.map(([label, share]) => `${lowerFirst(label)} ${formatPercent(share)}`);
    notes.push(`Shares of its variance: ${texts.join("; ")}.`);
  }
  return [...notes, ...findingsIn("scatter")];
}

/** Returns the table of the inputs that drive a spread, or null if it has none. */
function driverTable({ drivers }) {
  if (!drivers.length) return null;
  const rows = drivers.map(([label, share]) => barRow({ label, share, text: formatPercent(share) }));
  return tableOf(rows, element("th", { colspan: 3 }, "Shares of its variance"));
}

/** Returns the panel of one `Spread`. */
function spreadPanel(spread) {
  const { quantity } = spread;
  const xAxis = {
    title: quantityTitle(quantity),
    units: quantity,
    limits: nearLimits(spread).map((limit) => limit.bound),
    zoomKey: `spread ${quantity.name}`,
  };
  const figure = {
    name: quantity.name,
    traces: [histogramTrace(spread)],
    axes: { x: xAxis, y: { isHidden: true } },
    layout: { bargap: BAR_GAP, margin: { ...PLOT_MARGIN, l: PLOT_MARGIN.r } }, // the hidden axis needs no room
    legend: histogramLegend(spread),
    notes: histogramNotes(spread),
  };
  return panel(figure, { heading: quantity.label, below: driverTable(spread) });
}

/** Draws every histogram. */
function drawSpreads() {
  refillPanels("spreads", data.spreads.map(spreadPanel));
}

// The report of a study without scatter has none.
if (data.spreads) drawInUnits(drawSpreads);
