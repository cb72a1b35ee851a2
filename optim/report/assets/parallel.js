// The front as parallel coordinates: an axis for each variable and objective, and a line for each design.
//
// It is plain SVG, which prints, saves, and needs no graphics card. Where the axes do not fit side by side, they go on
// in a further row, so that no text has to shrink. parallel_axes.js draws each axis. Lengths are in pixels.

const PARALLEL_ROW = {
  height: 352,
  leastGap: 92, // between two axes
  // The room beside the outer axes, in gaps. The last axis needs more, for its ticks.
  leftMargin: 0.5,
  bothMargins: 1.4,
};

const DESIGN_LINE = {
  width: 1.2,
  crowdedWidth: 0.5,
  crowdedAbove: 100, // designs on the front
  openWidth: 2,
  opacity: 0.6,
};

const parallelNames = unique([...varyingVariables, ...objectiveNames]);

// ---- Lines ----

/** Returns one SVG path that has a line through the `axes` for each design. That is far quicker than a path each. */
function designPath(designs, axes, colour, style) {
  const lines = designs.map((design) => {
    const corners = axes.map(({ name, x, scale }) => {
      const y = scale.yOf(design.values.get(name));
      return `${x.toFixed()},${y.toFixed(1)}`;
    });
    return `M${corners.join("L")}`;
  });
  return element("svg:path", { d: lines.join(""), fill: "none", stroke: colour, ...style });
}

/** Returns the selected designs as groups of one `colour` each, the largest first. */
function selectionByColour() {
  const colourOf = designColouring();
  const groups = new Map();
  for (const design of state.selected) {
    const colour = colourOf(design);
    if (!groups.has(colour)) groups.set(colour, { colour, designs: [] });
    groups.get(colour).designs.push(design);
  }
  return [...groups.values()].sort((one, other) => other.designs.length - one.designs.length);
}

/** Returns the paths of all designs. The unselected lie at the back, and the rarest colours and the open one on top. */
function designPaths(axes) {
  const isCrowded = front.length > DESIGN_LINE.crowdedAbove;
  const width = isCrowded ? DESIGN_LINE.crowdedWidth : DESIGN_LINE.width;
  const thin = { "stroke-width": width, opacity: DESIGN_LINE.opacity };
  const openOnFront = state.open.kind === "front" ? [state.open] : [];
  return [
    designPath(unselectedDesigns(), axes, UNSELECTED, thin),
    selectionByColour().map(({ colour, designs }) => designPath(designs, axes, colour, thin)),
    designPath(openOnFront, axes, INK, { "stroke-width": DESIGN_LINE.openWidth }),
  ];
}

// ---- Rows ----

/** Returns the names of each row's axes. A row starts with the axis on which the row before it ends. */
function namesByRow(width) {
  const gapCount = parallelNames.length - 1;
  const mostGapsPerRow = Math.max(1, Math.floor(width / PARALLEL_ROW.leastGap - PARALLEL_ROW.bothMargins));
  const rowCount = Math.max(1, Math.ceil(gapCount / mostGapsPerRow));
  const gapsPerRow = Math.ceil(gapCount / rowCount);
  return Array.from({ length: rowCount }, (_, row) => {
    const first = row * gapsPerRow;
    return parallelNames.slice(first, first + gapsPerRow + 1);
  });
}

/** Returns the picture of one row, whose axes are `gap` apart. */
function rowPicture(names, width, gap) {
  const axes = names.map((name, index) => ({
    name,
    x: (index + PARALLEL_ROW.leftMargin) * gap,
    scale: isChoice(name) ? choiceScale(name) : numberScale(name),
  }));
  const frame = { width, height: PARALLEL_ROW.height, "font-size": AXIS_TEXT.fontSize, "font-family": FONT, fill: INK };
  return element("svg:svg", frame, designPaths(axes), axes.map((axis) => axisElements(axis, gap)));
}

/** Draws the parallel coordinates. Each row is a picture of its own, so that paper can break between them. */
function drawParallel() {
  const width = byId("parallel").clientWidth;
  const rows = namesByRow(width);
  const gapsPerRow = rows[0].length - 1;
  const gap = width / (gapsPerRow + PARALLEL_ROW.bothMargins);
  refill("parallel", rows.map((names) => rowPicture(names, width, gap)));
}

// ---- Saving ----

/** Returns the colour and the text of each shade that the front uses, for the number that has this name. */
function shadeLegend(name) {
  const shownValues = shownColumn(name);
  const [low, high] = extentOf(shownValues);
  const isWhole = areWhole(shownValues);
  const usedShades = new Set(front.map(designColouring()));

  const entries = common.shades.map((colour, index) => {
    const value = low + ((high - low) * index) / (common.shades.length - 1);
    return { colour, text: `About ${formatNumber(isWhole ? Math.round(value) : value, ROUGH_DIGITS)}` };
  });
  return entries.filter((entry) => usedShades.has(entry.colour));
}

/** Returns the legend of the saved picture. On the page, the legend of the plot above serves for both. */
function parallelLegend() {
  const name = colourName();
  const entries = isChoice(name) ? optionLegend([]) : shadeLegend(name);
  if (isFiltered()) entries.push(UNSELECTED_ENTRY);
  if (state.open.kind === "front") entries.push({ colour: INK, text: idOf(state.open) });
  return entries.map((entry) => ({ ...entry, glyph: GLYPHS.line }));
}

/** Downloads all the rows as one picture. `fileType` is "svg" or "png". */
function saveParallel(fileType) {
  const rows = [...byId("parallel").children].map((row, index) => {
    return element("svg:g", { transform: `translate(0 ${index * PARALLEL_ROW.height})` }, row.cloneNode(true));
  });
  const size = { width: byId("parallel").clientWidth, height: rows.length * PARALLEL_ROW.height };
  const colouredBy = lowerFirst(quantityTitle(quantities.get(colourName())));
  savePicture(fileType, element("svg:svg", size, rows), {
    name: "lines",
    caption: `One line for each design of the front, coloured by ${colouredBy}`,
    legend: parallelLegend(),
    notes: [selectionNote(), ...warningLegend(front).map((entry) => entry.text)],
  });
}
