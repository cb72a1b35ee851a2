// The shapes and colours that tell designs apart in the plot of the front, and the legends that explain them.
//
// Here and in front.js, `axisNames` has the names of the quantities on a plot's two or three axes.

// For baselines, and for the best designs of methods that are not on the front.
const OFF_FRONT_SHAPES = [
  { symbol: "diamond", glyph: "◆" },
  { symbol: "star", glyph: "★" },
  { symbol: "cross", glyph: "✚" },
  { symbol: "hexagon", glyph: "⬢" },
  { symbol: "pentagon", glyph: "⬟" },
];

// Plotly has fewer symbols in three dimensions.
const MARKER_SHAPES_3D = MARKER_SHAPES.slice(0, 2);
const OFF_FRONT_SHAPES_3D = OFF_FRONT_SHAPES.slice(0, 1);

const UNSELECTED_ENTRY = { glyph: GLYPHS.point, colour: UNSELECTED, text: "Not selected" };

// ---- Shapes and colours ----

/** Returns whether a plot has three axes. */
function is3d(axisNames) {
  return axisNames.length > 2;
}

/** Returns whether a design has a value on every axis. One that is off the front may lack some. */
function canBePlotted(design, axisNames) {
  return axisNames.every((name) => (design.values.get(name) ?? null) !== null);
}

/** Returns the shape of the option that has this index. */
function optionShape(index, axisNames) {
  return cyclicItem(is3d(axisNames) ? MARKER_SHAPES_3D : MARKER_SHAPES, index);
}

/** Returns the shape of the baseline, or of the losing method, that has this index. */
function offFrontShape(index, axisNames) {
  return cyclicItem(is3d(axisNames) ? OFF_FRONT_SHAPES_3D : OFF_FRONT_SHAPES, index);
}

/** Returns the designs that get a ring: the open one first, and then those that are kept. A baseline gets none. */
function ringedDesigns() {
  return unique([state.open, ...state.kept]).filter((design) => design.kind !== "baseline");
}

/** Returns the colour of the ring that has this index in `ringedDesigns`. */
function ringColour(index) {
  return index === 0 ? INK : seriesColour(index + 1);
}

// ---- Legends ----

/** Returns a `LegendEntry`, with its `option`, for each option of the choice that colours the plot, if one does. */
function optionLegend(axisNames) {
  const name = colourName();
  if (!isChoice(name)) return [];

  return optionsOf(name).map((option, index) => ({
    glyph: optionShape(index, axisNames).glyph,
    colour: seriesColour(index),
    text: formatValue(option, quantities.get(name)),
    option,
  }));
}

/** Returns a `LegendEntry`, with its `warning`, for each warning of these designs. It counts those on the front. */
function warningLegend(designs) {
  return unique(designs.flatMap(warningsOf)).map((warning) => {
    const count = front.filter((design) => warningsOf(design).includes(warning)).length;
    const where = count ? `in ${count} of the front's ${front.length} designs` : "off the front";
    return { ...WARNING_MARK, text: `Warning, ${where}: ${shownText(data.warnings[warning])}.`, warning };
  });
}

/** Returns a `LegendEntry` for each ring. */
function ringLegend() {
  return ringedDesigns().map((design, index) => {
    const text = design === suggested ? `${idOf(design)} (suggested)` : idOf(design);
    return { glyph: GLYPHS.ring, colour: ringColour(index), text };
  });
}

/** Returns a `LegendEntry` for each of the baselines, or for each of the losing methods. */
function offFrontLegend(designs, axisNames, { colour, prefix = "" }) {
  return designs.map((design, index) => {
    const remark = canBePlotted(design, axisNames) ? "" : " (not drawn: it has no value here)";
    return { glyph: offFrontShape(index, axisNames).glyph, colour, text: prefix + nameOf(design) + remark };
  });
}

/** Returns a `LegendEntry` for each of these designs that is infeasible, with the reasons. */
function failureLegend(designs) {
  return designs.filter(isInfeasible).map((design) => {
    const reasons = design.why.map((reason) => lowerFirst(shownText(reason)));
    return { ...FAILURE_MARK, text: `${nameOf(design)} is infeasible: ${reasons.join("; ")}.` };
  });
}

/** Returns the legend of everything in the plot but the colours of the selected designs. */
function markLegend(axisNames) {
  const singledOut = unique([...losingMethods, ...baselines, ...ringedDesigns()]);
  return [
    ...ringLegend(),
    ...(isFiltered() ? [UNSELECTED_ENTRY] : []),
    ...offFrontLegend(losingMethods, axisNames, { colour: MUTED }),
    ...offFrontLegend(baselines, axisNames, { colour: INK, prefix: "Baseline " }),
    ...failureLegend(singledOut),
    ...warningLegend([...front, ...singledOut]),
  ];
}

/** Adds an option to the filter on a choice, or takes it out. With no option left, the filter is removed. */
function toggleOption(name, option) {
  const options = new Set(state.filters.get(name));
  if (options.has(option)) options.delete(option);
  else options.add(option);
  setFilter(name, options.size ? options : null);
}

/** Shows the legend of the options above the plot, as buttons that select each option's designs. */
function drawOptionButtons(axisNames) {
  const name = colourName();
  const selectedOptions = new Set(state.filters.get(name));
  const buttons = optionLegend(axisNames).map((entry) => {
    const { option } = entry;
    const attributes = { "aria-pressed": selectedOptions.has(option), "data-key": option, title: option };
    return button([legendGlyph(entry), entry.text], () => toggleOption(name, option), attributes);
  });
  refill("legend", buttons);
}
