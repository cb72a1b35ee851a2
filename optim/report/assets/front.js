// The report's scatter plot of the front. A click on a point opens its design, and a dragged box selects designs.

const AXIS_LETTERS = ["x", "y", "z"];

// The sizes of markers, in pixels.
const FRONT_MARKER_SIZE = { unselected: 5, offFront: 12, cross: 17, cross3d: 14, halo: 16, halo3d: 19 };
const MARKER_SCALE_3D = 0.55; // Plotly draws a marker larger in three dimensions
const HALO_OPACITY_3D = 0.4;

// Each point carries its design's index in this list as its `customdata`, which Plotly's events hand back.
const allDesigns = [...front, ...baselines, ...alternatives, ...losingMethods];
const designIndices = new Map(allDesigns.map((design, index) => [design, index]));

// ---- Traces ----

/** Returns what hovering over a design shows: its objectives, variables, plotted values, failures and warnings. */
function composeHoverText(design, axisNames) {
  const candidates = unique([...objectivesAndVariables, ...axisNames]);
  const names = candidates.filter((name) => design.values.has(name) && isUsed(design, name));
  const lines = [
    `<b>${plotText(nameOf(design))}</b>`,
    ...names.map((name) => plotText(`${labelOf(name)}: ${valueTextWithUnit(design, name)}`)),
    ...failureTexts(design).map(wrappedHoverText),
    ...warningTexts(design).map(wrappedHoverText),
  ];
  return lines.join("<br>");
}

const hoverCache = new Map();

/** Returns `composeHoverText` from a cache, since a large front is drawn again at every change of the selection. */
function hoverText(design, axisNames) {
  const key = `${designIndices.get(design)} ${axisNames} ${unitSwitch.checked}`;
  if (!hoverCache.has(key)) hoverCache.set(key, composeHoverText(design, axisNames));
  return hoverCache.get(key);
}

/** Returns the designs' coordinates along one axis: numbers in the unit that is shown, or options in words. */
function axisCoordinates(name, designs) {
  if (isChoice(name)) return designs.map((design) => plotText(valueText(design, name)));
  return shownColumn(name, designs);
}

/** Returns a trace that puts a marker on each design, and that the pointer passes through. */
function markTrace(traceName, designs, axisNames, marker) {
  const coordinates = {};
  axisNames.forEach((name, index) => {
    coordinates[AXIS_LETTERS[index]] = axisCoordinates(name, designs);
  });

  const size = is3d(axisNames) ? MARKER_SCALE_3D * marker.size : marker.size;
  const type = is3d(axisNames) ? "scatter3d" : "scatter";
  return { ...overlayTrace(traceName, coordinates, { ...marker, size }), type };
}

/** Returns a trace as `markTrace` does, but with points that can be hovered over, clicked and selected. */
function pointTrace(traceName, designs, axisNames, marker) {
  return {
    ...markTrace(traceName, designs, axisNames, marker),
    hoverinfo: "text",
    hovertext: designs.map((design) => hoverText(design, axisNames)),
    customdata: designs.map((design) => designIndices.get(design)),
  };
}

/** Returns the traces of the selected designs: one for each option of a choice, or one that a number shades. */
function selectedTraces(axisNames) {
  const name = colourName();
  if (isChoice(name)) {
    return optionsOf(name).map((option, index) => {
      const designs = state.selected.filter((design) => design.values.get(name) === option);
      const marker = { color: seriesColour(index), symbol: optionShape(index, axisNames).symbol, size: POINT_SIZE };
      return pointTrace("selected", designs, axisNames, marker);
    });
  }

  // The scale spans the whole front, so that a design keeps its shade when the selection changes.
  const frontValues = shownColumn(name);
  const [low, high] = extentOf(frontValues);
  const marker = {
    color: shownColumn(name, state.selected),
    size: POINT_SIZE,
    colorscale: common.shades.map((shade, index) => [index / (common.shades.length - 1), shade]),
    cmin: low,
    cmax: high,
    colorbar: colourBar(frontValues, quantityTitle(quantities.get(name))),
  };
  return [pointTrace("selected", state.selected, axisNames, marker)];
}

/** Returns the trace of the baselines, or of the losing methods. Each design has a shape of its own. */
function offFrontTrace(traceName, designs, axisNames, color) {
  const plotted = designs.filter((design) => canBePlotted(design, axisNames));
  const symbol = plotted.map((design) => offFrontShape(designs.indexOf(design), axisNames).symbol);
  return pointTrace(traceName, plotted, axisNames, { color, symbol, size: FRONT_MARKER_SIZE.offFront });
}

/** Returns all the traces of a plot of the front, from the back to the top. */
function frontTraces(axisNames) {
  const sizes = FRONT_MARKER_SIZE;
  const cross = is3d(axisNames) ? { ...crossMarker(sizes.cross3d), symbol: "x" } : crossMarker(sizes.cross);
  const halo = is3d(axisNames) ? { ...haloMarker(sizes.halo3d), opacity: HALO_OPACITY_3D } : haloMarker(sizes.halo);

  const ringed = ringedDesigns();
  const rings = ringMarker(ringed.map((_, index) => ringColour(index)));
  const shown = unique([...front, ...baselines, ...losingMethods, ...ringed]);
  const plotted = shown.filter((design) => canBePlotted(design, axisNames));

  return [
    markTrace("warns", plotted.filter(hasWarning), axisNames, halo),
    pointTrace("unselected", unselectedDesigns(), axisNames, { color: UNSELECTED, size: sizes.unselected }),
    ...selectedTraces(axisNames),
    markTrace("fails", plotted.filter(isInfeasible), axisNames, cross), // behind the next two, whose shapes must show
    offFrontTrace("baselines", baselines, axisNames, INK),
    offFrontTrace("rivals", losingMethods, axisNames, MUTED),
    pointTrace("open", ringed, axisNames, rings),
  ];
}

// ---- Events. Plotly is still inside its own handler when it reports one, so each redraw waits a tick. ----

/** Opens the design that was clicked. The point of a losing method opens the alternative that it stands for. */
function onPointClick(event) {
  const [point] = event.points;
  const clicked = allDesigns[point.customdata];
  const design = clicked?.kind === "method" ? findAlternative(clicked.values.get("alternative")) : clicked;

  // In three dimensions, Plotly reports the click again after the redraw.
  const isRepeated = point.z !== undefined && design === state.open;
  if (design && !isRepeated) setTimeout(() => revealDesign(design));
}

/** Sets a filter on each axis from a dragged box: the box's range of a number, or the options of the points in it. */
function onBoxSelected(event, axisNames) {
  if (!event?.range) return;

  const designs = event.points.map((point) => allDesigns[point.customdata]);
  const frontDesigns = designs.filter((design) => design?.kind === "front");
  const changes = axisNames.map((name, index) => {
    if (isChoice(name)) return { name, filter: new Set(columnOf(name, frontDesigns)) };
    const shownRange = extentOf(event.range[AXIS_LETTERS[index]]);
    return { name, filter: valuesInSI(name, shownRange) };
  });
  setTimeout(() => changeFilters(changes));
}

// ---- Drawing ----

/** Draws the front in a node, with these quantities on its axes. */
function drawFrontPlot(node, axisNames) {
  const axes = {};
  axisNames.forEach((name, index) => {
    const quantity = quantities.get(name);
    axes[AXIS_LETTERS[index]] = {
      title: quantityTitle(quantity),
      units: quantity,
      isCategory: isChoice(name),
      zoomKey: `${node.id} ${index} ${axisNames}`,
    };
  });

  const figure = {
    name: "front",
    caption: `The front, coloured by ${inlineLabel(colourName())}`,
    traces: frontTraces(axisNames),
    axes,
    axisNames,
    canSelect: true,
    legend: [...optionLegend(axisNames), ...markLegend(axisNames)],
    notes: [selectionNote(), caveatsOf([...axisNames, colourName()])],
  };
  showFigure(node, figure, {
    plotly_click: onPointClick,
    // A listener outlives this figure, so it asks the node for the axes that it has by then.
    plotly_selected: (event) => onBoxSelected(event, node.figure.axisNames),
  });
}

/** Returns the name of an objective that a flat plot of three or more objectives leaves out, or else undefined. */
function hiddenObjective(axisNames) {
  if (is3d(axisNames) || objectiveNames.length <= 2) return undefined;
  return objectiveNames.find((name) => !axisNames.includes(name));
}

/** Draws the front as the menus ask for it, with its legends. An objective that it hides gets a plot beside it. */
function drawFront() {
  const axisNames = AXIS_LETTERS.map((letter) => byId(`axis-${letter}`).value).filter(Boolean);
  const companionName = hiddenObjective(axisNames);

  byId("companion").hidden = !companionName; // first, since it decides the width of the main plot
  drawFrontPlot(byId("front"), axisNames);
  if (companionName) drawFrontPlot(byId("companion"), [axisNames[0], companionName]);

  drawOptionButtons(axisNames);
  refill("marks", legendItems(markLegend(axisNames)));
  byId("plot-notes").textContent = caveatsOf([...axisNames, colourName(), companionName].filter(Boolean));
}
