// Plots a design's curves, such as its temperatures over time, for the report's cards and for the simulate page.

/**
 * One column of a design's simulation. The first curve is an axis, and so is each that says so. The curves that follow
 * an axis are plotted against it.
 * @typedef {Object} Curve
 * @property {string} label
 * @property {string} unit The SI unit of its values.
 * @property {string} panel The title of its plot, which all the curves of that plot share. For an axis, its own title.
 * @property {number[]} values
 * @property {boolean} axis Whether it is a further axis.
 * @property {number[]} focus For an axis: the range that a plot shows at first, or an empty list.
 */

/** Returns each `axis` among the curves, with the `curves` that are plotted against it. */
function groupByAxis(curves) {
  const groups = [];
  for (const curve of curves) {
    if (curve.axis || !groups.length) groups.push({ axis: curve, curves: [] });
    else groups.at(-1).curves.push(curve);
  }
  return groups;
}

/** Returns the curves in one list for each plot. */
function groupByPanel(curves) {
  const titles = unique(curves.map((curve) => curve.panel));
  return titles.map((title) => curves.filter((curve) => curve.panel === title));
}

/** Returns a curve's values in the unit that is shown. */
function shownCurveValues(curve) {
  const units = unitsFor(curve.unit);
  return curve.values.map((value) => toShown(value, units));
}

/**
 * Splits an axis's title at its first comma or semicolon.
 * What follows that says `where` the curves were taken, and is too long for the axis, so it goes into the caption.
 */
function splitAxisTitle(title) {
  const [firstClause, ...otherClauses] = title.split(/(?<=[,;]) /);
  return { name: firstClause.replace(/[,;]$/, ""), where: otherClauses.join(" ") };
}

/** Returns the panel that plots some curves against an axis. Panels with the same `zoomKey` zoom together along it. */
function curvePanel(axis, curves, { zoomKey, owner, notes }) {
  const [first] = curves;
  const heading = shownText(first.panel);
  const { name: axisName, where } = splitAxisTitle(shownText(axis.panel));
  const xUnits = unitsFor(axis.unit);
  const yUnits = unitsFor(first.unit);

  const traces = curves.map((curve, index) => ({
    x: shownCurveValues(axis),
    y: shownCurveValues(curve),
    name: plotText(curve.label),
    mode: axis.values.length > 1 ? "lines" : "markers",
    line: { color: seriesColour(index), dash: cyclicItem(LINE_DASHES, index).dash },
  }));
  const legend = curves.map((curve, index) => ({
    glyph: cyclicItem(LINE_DASHES, index).glyph,
    colour: seriesColour(index),
    text: curve.label,
  }));

  const figure = {
    name: `${owner} ${heading}`,
    traces,
    axes: {
      x: { title: titleWithUnit(axisName, xUnits), units: xUnits, focus: axis.focus, zoomKey },
      y: { title: titleWithUnit(heading, yUnits), units: yUnits, zoomKey: `${zoomKey} ${first.panel}` },
    },
    layout: { hovermode: "x", hoverlabel: { namelength: -1 } }, // hovering shows every curve, under its whole name
    legend,
    notes,
  };
  return panel(figure, { heading, detail: where });
}

/**
 * Returns the panels of all of a design's curves.
 * @param {Curve[]} allCurves
 * @param {Object} about
 * @param {string} about.owner The design's name, with which the name of a saved file starts.
 * @param {string[]} about.notes The sentences that a saved file must carry.
 */
function curvePanels(allCurves, { owner, notes }) {
  return groupByAxis(allCurves).flatMap(({ axis, curves }, index) => {
    const zoomKey = `curves ${owner} ${index}`;
    return groupByPanel(curves).map((panelCurves) => curvePanel(axis, panelCurves, { zoomKey, owner, notes }));
  });
}
