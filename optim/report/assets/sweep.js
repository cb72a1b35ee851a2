// The page of `optim sweep`, which has a panel for each quantity: as lines, or as a contour map over two inputs.
//
// The points lie in a grid, which is a list of rows. Each row is one value of the second input, or the only row if
// there is none, and each column is one value of the input that goes across. sweep_grid.py chooses the points.

/**
 * One of `data.panels`.
 * @typedef {{quantity: Quantity, values: Array<Array<?number>>, limits: Limit[]}} SweptOutput
 */

/**
 * What is wrong at a point, in words. Both lists are empty where nothing is.
 * @typedef {{failures: string[], warnings: string[]}} Verdict
 */

// Sizes are in pixels.
const SWEEP_LINE = {
  crowdedFrom: 60, // points in a line
  crowdedPointSize: 3,
  haloExtra: 10, // by which a halo is larger than its point
  crossExtra: 3,
  footAxisRange: [-0.04, 1], // of a hidden axis, whose 0 so lies just above the foot of the plot
};
const SWEEP_MAP = {
  shades: [[0, "#ffffff"], [1, "#b4c2ce"]], // pale, so that the colours of the marks stand out
  tintOpacity: 0.33,
  mostCrosses: 10, // along each side
  crossSize: 5,
  crossLineWidth: 1,
  limitLineWidth: 3,
};
const MAP_LAYER = { tint: 1, marks: 2 }; // Plotly's `zorder`. The values lie below both.
const SEVERITY = { passes: 0, warns: 1, fails: 2 };

// ---- Verdicts ----

/** Returns a grid that has the result of `convert` for each value of `grid`. */
function convertGrid(grid, convert) {
  return grid.map((row) => row.map((value) => convert(value)));
}

/** The `Verdict` of each point of the grid. */
const verdictGrid = convertGrid(data.verdictGrid, (index) => data.verdicts[index]);

/** Returns whether a point with this verdict is infeasible. */
function fails(verdict) {
  return verdict.failures.length > 0;
}

/** Returns whether a point with this verdict has a warning. */
function warns(verdict) {
  return verdict.warnings.length > 0;
}

/** Returns the `SEVERITY` of a verdict. A failure outranks a warning. */
function severityOf(verdict) {
  if (fails(verdict)) return SEVERITY.fails;
  return warns(verdict) ? SEVERITY.warns : SEVERITY.passes;
}

/** Returns what hovering over a point with this verdict shows, below the point's values. */
function verdictText(verdict) {
  const failures = verdict.failures.map((text) => `${FAILURE_MARK.glyph} Fails: ${shownText(text)}`);
  const warnings = verdict.warnings.map((text) => `Warning: ${shownText(text)}`);
  return [...failures, ...warnings].map(wrappedHoverText).join("<br>") || "Meets every limit";
}

/** Returns the `verdictText` of each point of the grid. Each distinct verdict is worded once. */
function hoverTextGrid() {
  const texts = data.verdicts.map(verdictText);
  return convertGrid(data.verdictGrid, (index) => texts[index]);
}

/** Returns the `Axis` of a swept input. All panels zoom together along it. */
function inputAxis({ quantity }) {
  return {
    title: quantityTitle(quantity),
    units: quantity,
    isCategory: Boolean(quantity.labels),
    zoomKey: `input ${quantity.name}`,
  };
}

// ---- Lines ----

/** Returns the `colour`, `dash` and `glyph` of the line through one row of the grid. */
function lineStyle(row) {
  return { colour: seriesColour(row), ...cyclicItem(LINE_DASHES, row) };
}

/** Returns the x of a value of the input that goes across: a number in the unit that is shown, or an option's label. */
function acrossCoordinate(value) {
  const { quantity } = data.across;
  return typeof value === "string" ? plotText(formatValue(value, quantity)) : toShown(value, quantity);
}

/** Returns the grid of an output's points. Each has its shown `x` and `y`, its `verdict` and its `hoverText`. */
function linePoints({ quantity, values }, hoverTexts) {
  return values.map((rowValues, row) => {
    return rowValues.map((value, column) => ({
      x: acrossCoordinate(data.xValues[row][column]),
      y: toShown(value, quantity),
      verdict: verdictGrid[row][column],
      hoverText: hoverTexts[row][column],
    }));
  });
}

/** Returns the coordinates of some points, as a trace has them. */
function coordinatesOf(points) {
  return { x: points.map((point) => point.x), y: points.map((point) => point.y) };
}

/** Returns the trace through one row's points. Options have no order, so no line joins them. */
function lineTrace(points, row, pointSize) {
  const { colour, dash } = lineStyle(row);
  return {
    name: "values",
    ...coordinatesOf(points),
    text: points.map((point) => point.hoverText),
    mode: data.across.quantity.labels ? "markers" : "lines+markers",
    line: { color: colour, dash },
    marker: { size: pointSize, color: colour },
    hovertemplate: "%{x}, %{y}<br>%{text}<extra></extra>",
  };
}

/** Returns the crosses of the points that have no value. They lie at the foot of the plot, on an axis of their own. */
function unsolvedTrace(points, crossSize) {
  const atFoot = { x: points.map((point) => point.x), y: points.map(() => 0), yaxis: "y2" };
  return {
    ...overlayTrace("unsolved", atFoot, crossMarker(crossSize)),
    hoverinfo: "x+text",
    hovertext: points.map((point) => point.hoverText),
  };
}

/** Returns the legend of a plot of lines: each line's value of the second input, and each mark that occurs. */
function lineLegend(hasUnsolved) {
  const legend = [];
  if (data.second) {
    const { quantity, values } = data.second;
    values.forEach((value, row) => {
      legend.push({ ...lineStyle(row), text: `${quantity.label} ${formatWithUnit(value, quantity)}` });
    });
  }
  if (data.verdicts.some(fails)) legend.push(FAILURE_MARK);
  if (data.verdicts.some(warns)) legend.push(WARNING_MARK);
  if (hasUnsolved) legend.push({ ...FAILURE_MARK, text: "At the foot: has no value" });
  return legend;
}

/** Returns the traces, axes, layout and legend of a `SweptOutput` as lines. */
function lineFigure(output, hoverTexts) {
  const { quantity, limits } = output;
  const rows = linePoints(output, hoverTexts);
  const [firstRow] = rows;
  const pointSize = firstRow.length < SWEEP_LINE.crowdedFrom ? POINT_SIZE : SWEEP_LINE.crowdedPointSize;
  const crossSize = pointSize + SWEEP_LINE.crossExtra;

  const warned = rows.flat().filter((point) => warns(point.verdict));
  const failing = rows.flat().filter((point) => fails(point.verdict));
  const unsolved = failing.filter((point) => point.y === null);
  const traces = [
    overlayTrace("warns", coordinatesOf(warned), haloMarker(pointSize + SWEEP_LINE.haloExtra)),
    ...rows.map((points, row) => lineTrace(points, row, pointSize)),
    overlayTrace("fails", coordinatesOf(failing), crossMarker(crossSize)),
    unsolvedTrace(unsolved, crossSize),
  ];

  const xAxis = inputAxis(data.across);
  if (xAxis.isCategory) xAxis.categories = firstRow.map((point) => point.x);
  const yAxis = {
    title: quantityTitle(quantity),
    units: quantity,
    limits: limits.map((limit) => limit.bound),
    zoomKey: `output ${quantity.name}`,
  };
  const footAxis = { overlaying: "y", range: [...SWEEP_LINE.footAxisRange], visible: false, fixedrange: true };
  return {
    traces,
    axes: { x: xAxis, y: yAxis },
    layout: { yaxis2: footAxis },
    legend: lineLegend(unsolved.length > 0),
  };
}

// ---- Maps. A `field` has the shown values of the two inputs in `x` and `y`, and the output's grid in `z`. ----

/** Returns the trace of a field's values, as shades with labelled contours. */
function valueMapTrace(field) {
  const values = field.z.flat();
  const [low, high] = extentOf(values);
  const shades = {
    name: "values",
    ...field,
    hoverinfo: "skip",
    colorscale: SWEEP_MAP.shades,
    colorbar: colourBar(values),
  };

  // Contours between whole numbers would be labelled with values that cannot occur, and a constant has none.
  const varies = high > low;
  if (areWhole(values) || !varies) return { ...shades, type: "heatmap" };

  const contours = { showlabels: true, labelfont: { color: INK } };
  return { ...shades, type: "contour", contours, line: { color: MUTED } };
}

/** Returns a tint that is red over the points that fail, and amber over the others that have a warning. */
function verdictTintTrace(field, hoverTexts) {
  return {
    name: "verdicts",
    type: "heatmap",
    x: field.x,
    y: field.y,
    z: convertGrid(verdictGrid, severityOf),
    zmin: SEVERITY.passes,
    zmax: SEVERITY.fails,
    colorscale: [[0, "rgba(255, 255, 255, 0)"], [0.5, WARNING_MARK.colour], [1, FAILURE_MARK.colour]],
    opacity: SWEEP_MAP.tintOpacity,
    showscale: false,
    zorder: MAP_LAYER.tint,
    // It lies over the values, so it is this trace that answers the pointer with them.
    customdata: field.z,
    text: hoverTexts,
    hovertemplate: "%{x}, %{y}: %{customdata:.4~g}<br>%{text}<extra></extra>",
  };
}

/** Returns a dashed contour for each of an output's limits that the field crosses. */
function limitContourTraces(field, { quantity, limits }) {
  const [low, high] = extentOf(field.z.flat());
  const levels = limits.map((limit) => toShown(limit.bound, quantity));
  const crossedLevels = levels.filter((level) => level > low && level < high);
  return crossedLevels.map((level) => ({
    name: "limit",
    type: "contour",
    ...field,
    hoverinfo: "skip",
    contours: { start: level, end: level, size: 1, coloring: "none" },
    line: { ...LIMIT_LINE, width: SWEEP_MAP.limitLineWidth },
    showscale: false,
    zorder: MAP_LAYER.marks,
  }));
}

/** Returns crosses on some of the failing points of a map. They tell failures from warnings without colour. */
function mapCrossTrace({ x, y }) {
  const rowStep = Math.ceil(y.length / SWEEP_MAP.mostCrosses);
  const columnStep = Math.ceil(x.length / SWEEP_MAP.mostCrosses);
  const points = [];
  for (let row = 0; row < y.length; row += rowStep) {
    for (let column = 0; column < x.length; column += columnStep) {
      if (fails(verdictGrid[row][column])) points.push({ x: x[column], y: y[row] });
    }
  }

  const marker = crossMarker(SWEEP_MAP.crossSize, SWEEP_MAP.crossLineWidth);
  return { ...overlayTrace("fails", coordinatesOf(points), marker), zorder: MAP_LAYER.marks };
}

/** Returns the legend of a map, which explains each tint that occurs. */
function mapLegend() {
  const severities = data.verdicts.map(severityOf);
  const legend = [];
  if (severities.includes(SEVERITY.fails)) legend.push({ ...FAILURE_MARK, text: "Red: fails" });
  if (severities.includes(SEVERITY.warns)) {
    legend.push({ ...WARNING_MARK, text: "Amber: meets every limit, but has a warning" });
  }
  return legend;
}

/** Returns the traces, axes and legend of a `SweptOutput` as a map. */
function mapFigure(output, hoverTexts) {
  const shownInput = ({ quantity, values }) => values.map((value) => toShown(value, quantity));
  const field = {
    x: shownInput(data.across),
    y: shownInput(data.second),
    z: convertGrid(output.values, (value) => toShown(value, output.quantity)),
  };
  const traces = [
    valueMapTrace(field),
    verdictTintTrace(field, hoverTexts),
    ...limitContourTraces(field, output),
    mapCrossTrace(field),
  ];
  return { traces, axes: { x: inputAxis(data.across), y: inputAxis(data.second) }, legend: mapLegend() };
}

// ---- The page ----

/** Returns whether two rows of a grid have the same values, so that one line hides the other. */
function hasEqualRows(grid) {
  return unique(grid.map(String)).length < grid.length;
}

/** Returns the panel of one `SweptOutput`. `notes` are the sentences that a saved file must carry. */
function sweepPanel(output, hoverTexts, notes) {
  const { quantity, values, limits } = output;
  const figure = data.isMap ? mapFigure(output, hoverTexts) : lineFigure(output, hoverTexts);
  const limitEntries = limits.map((limit) => ({ ...LIMIT_MARK, text: `Limit ${limitText(limit, quantity)}` }));
  const legend = [...figure.legend, ...limitEntries];

  const detail = !data.isMap && hasEqualRows(values) ? "some lines lie on top of others" : "";
  return panel({ ...figure, name: quantity.name, legend, notes }, { heading: quantityTitle(quantity), detail });
}

/** Draws every panel. */
function drawSweep() {
  const hoverTexts = hoverTextGrid();
  const notes = findingsIn("findings");
  refillPanels("panels", data.panels.map((output) => sweepPanel(output, hoverTexts, notes)));
}

drawInUnits(drawSweep);
