// The page of `optim compare`, which plots the fronts of several runs together.
//
// Each axis shows one of `data.quantities`, and its menu has that quantity's index as its value. The vertical axis can
// show the run itself instead, under the index past the last. Runs that share only one quantity open that way.

/**
 * @typedef {Object} Run
 * @property {string} name
 * @property {string[]} ids The ID of each design of its front.
 * @property {number} knee The row of its suggested design.
 * @property {number[][]} columns For each of `data.quantities`, its value in each design, in SI.
 * @property {string[][]} warnings The names of each design's warnings. The page's text says what they mean.
 */

const RUN_AXIS_INDEX = data.quantities.length;
const COMPARISON_HALO_SIZE = 15; // px

/** Returns the `colour`, `symbol` and `glyph` of the run that has this index. */
function runStyle(runIndex) {
  return { colour: seriesColour(runIndex), ...cyclicItem(MARKER_SHAPES, runIndex) };
}

/** Returns the names of the warnings of the design in one row of a run, with spaces for underscores. */
function rowWarnings(run, row) {
  return run.warnings[row].map((name) => name.replaceAll("_", " "));
}

/** Returns the coordinates of some rows of a run, along the axis that shows the quantity with this index. */
function rowCoordinates(run, rows, quantityIndex) {
  if (quantityIndex === RUN_AXIS_INDEX) return rows.map(() => plotText(run.name));
  return rows.map((row) => toShown(run.columns[quantityIndex][row], data.quantities[quantityIndex]));
}

/** Returns a run's three traces: the `halos` of its warnings, its `points`, and the `ring` of its suggested design. */
function runTraces(run, runIndex, xIndex, yIndex) {
  const coordinates = (rows) => ({ x: rowCoordinates(run, rows, xIndex), y: rowCoordinates(run, rows, yIndex) });
  const allRows = [...run.ids.keys()];
  const warnedRows = allRows.filter((row) => run.warnings[row].length);

  const hoverTexts = allRows.map((row) => {
    const warnings = rowWarnings(run, row).map((warning) => `Warning: ${warning}`);
    return [`${run.name} ${run.ids[row]}`, ...warnings].map(wrappedHoverText).join("<br>");
  });
  const { colour, symbol } = runStyle(runIndex);
  const points = {
    name: "front",
    ...coordinates(allRows),
    text: hoverTexts,
    hovertemplate: "%{text}<br>%{x}, %{y}<extra></extra>",
    mode: "markers",
    marker: { color: colour, symbol, size: POINT_SIZE },
  };
  return {
    halos: overlayTrace("warns", coordinates(warnedRows), haloMarker(COMPARISON_HALO_SIZE)),
    points,
    ring: overlayTrace("suggested", coordinates([run.knee]), ringMarker(INK)),
  };
}

/** Returns a `LegendEntry` for each warning in a run, with how many of its designs have it. */
function runWarningLegend(run) {
  const occurrences = run.ids.flatMap((_, row) => rowWarnings(run, row));
  return unique(occurrences).map((warning) => {
    const count = occurrences.filter((other) => other === warning).length;
    const text = `Warning, in ${count} of the ${run.ids.length} designs of ${run.name}: ${warning}.`;
    return { ...WARNING_MARK, text };
  });
}

/** Returns the `Axis` that shows the quantity with this index, or the runs. */
function comparisonAxis(quantityIndex, zoomKey) {
  if (quantityIndex === RUN_AXIS_INDEX) return { title: "", units: unitsFor(""), isCategory: true, zoomKey };
  const quantity = data.quantities[quantityIndex];
  return { title: quantityTitle(quantity), units: quantity, zoomKey };
}

/** Draws the plot as the menus ask for it, with its legend, and gives the menus the units that are shown. */
function drawFronts() {
  const xIndex = Number(byId("axis-x").value);
  const yIndex = Number(byId("axis-y").value);
  const axes = {
    x: comparisonAxis(xIndex, `fronts x ${xIndex} ${yIndex}`),
    y: comparisonAxis(yIndex, `fronts y ${xIndex} ${yIndex}`),
  };

  // All halos lie behind all points, and all rings on top of them.
  const tracesByRun = data.runs.map((run, runIndex) => runTraces(run, runIndex, xIndex, yIndex));
  const traces = [
    ...tracesByRun.map(({ halos }) => halos),
    ...tracesByRun.map(({ points }) => points),
    ...tracesByRun.map(({ ring }) => ring),
  ];
  const legend = [
    ...data.runs.map((run, runIndex) => ({ ...runStyle(runIndex), text: run.name })),
    { glyph: GLYPHS.ring, colour: INK, text: "Suggested design" },
    ...data.runs.flatMap(runWarningLegend),
  ];

  showFigure(byId("front"), { name: "fronts", caption: "The fronts", traces, axes, legend, notes: findingsIn("runs") });
  refill("marks", legendItems(legend));
  for (const option of document.querySelectorAll("option[title]")) {
    option.textContent = quantityTitle(data.quantities[option.value]);
  }
}

/** Fills the menu that has this ID with the quantities and any `furtherOptions`, and chooses one. */
function fillAxisMenu(id, chosenIndex, furtherOptions = []) {
  const options = data.quantities.map((quantity, index) => element("option", { value: index, title: quantity.name }));
  const menu = byId(id);
  menu.append(...options, ...furtherOptions);
  menu.value = chosenIndex;
  menu.onchange = drawFronts;
}

fillAxisMenu("axis-x", 0);
fillAxisMenu("axis-y", 1, [element("option", { value: RUN_AXIS_INDEX }, "Run")]);
drawInUnits(drawFronts);
