// The front as points, and its legend.
const OFF_FRONT_SHAPES = [
  { symbol: "diamond", glyph: "◆" },
  { symbol: "star", glyph: "★" },
  { symbol: "cross", glyph: "✚" },
  { symbol: "hexagon", glyph: "⬢" },
  { symbol: "pentagon", glyph: "⬟" },
];
const SIZE_IN_DEPTH = 0.55; // plotly draws a marker larger in three dimensions
const everyDesign = [...front, ...baselines, ...alternatives, ...rivals];
const placeOfDesign = new Map(everyDesign.map((design, place) => [design, place]));
const hoverNames = unique([...objectives, ...data.variables]);

// Here and below, `names` are those of the quantities on a plot's axes. Plotly has fewer symbols with depth.
const hasDepth = (names) => names.length > 2;
const optionShape = (place, names) => cycled(hasDepth(names) ? SHAPES.slice(0, 2) : SHAPES, place);
const offFrontShape = (place, names) => cycled(OFF_FRONT_SHAPES, hasDepth(names) ? 0 : place);
const canBePlaced = (design, names) => names.every((name) => (design.values.get(name) ?? null) !== null);
const ringed = () => unique([state.open, ...state.kept]).filter((design) => design.kind !== "baseline");
const ringColour = (place) => (place ? colourAt(place + 1) : INK);

const hoverCache = new Map(); // by design and view, since a large front is drawn again at every selection

function hoverText(design, names) {
  const key = `${placeOfDesign.get(design)} ${names} ${unitSwitch.checked}`;
  if (!hoverCache.has(key)) {
    const shown = unique([...hoverNames, ...names]).filter((name) => design.values.has(name) && isUsed(design, name));
    hoverCache.set(key, [
      `<b>${plotText(nameOf(design))}</b>`,
      ...shown.map((name) => plotText(`${labelOf(name)}: ${valueIn(design, name)}`)),
      ...[...failureTexts(design), ...warningTexts(design)].map(hoverLines),
    ].join("<br>"));
  }
  return hoverCache.get(key);
}

function marks(role, designs, names, marker) {
  const places = names.map((name, axis) => [
    "xyz"[axis],
    isChoice(name) ? designs.map((design) => plotText(figureIn(design, name))) : shownColumn(name, designs),
  ]);
  const size = hasDepth(names) ? SIZE_IN_DEPTH * marker.size : marker.size;
  const type = hasDepth(names) ? "scatter3d" : "scatter";
  return { ...overlay(role, Object.fromEntries(places), { ...marker, size }), type };
}

// Marks that answer the pointer.
const points = (role, designs, names, marker) => ({
  ...marks(role, designs, names, marker),
  hoverinfo: "text",
  hovertext: designs.map((design) => hoverText(design, names)),
  customdata: designs.map((design) => placeOfDesign.get(design)),
});

function selectedPoints(names) {
  const { name, low, high } = colouring();
  if (isChoice(name)) {
    return optionsOf(name).map((option, place) => {
      const members = state.selected.filter((design) => design.values.get(name) === option);
      const { symbol } = optionShape(place, names);
      return points("selected", members, names, { color: colourAt(place), symbol, size: 7 });
    });
  }
  const scale = {
    colorscale: common.shades.map((shade, place) => [place / (common.shades.length - 1), shade]),
    cmin: low,
    cmax: high,
    colorbar: colourBar(shownColumn(name), titleOf(quantities.get(name))),
  };
  return [points("selected", state.selected, names, { color: shownColumn(name, state.selected), size: 7, ...scale })];
}

function frontTraces(names) {
  const selected = new Set(state.selected);
  const placed = (designs) => designs.filter((design) => canBePlaced(design, names));
  const drawn = placed(unique([...front, ...baselines, ...rivals, ...ringed()]));
  const offFront = (role, designs, color) => {
    const symbol = placed(designs).map((design) => offFrontShape(designs.indexOf(design), names).symbol);
    return points(role, placed(designs), names, { color, symbol, size: 12 });
  };
  const cross = hasDepth(names) ? { ...crossMarker(14), symbol: "x" } : crossMarker(17);
  const halo = hasDepth(names) ? { ...haloMarker(19), opacity: 0.4 } : haloMarker(16);
  return [
    marks("warns", drawn.filter((design) => warningsOf(design).length), names, halo),
    points("unselected", front.filter((design) => !selected.has(design)), names, { color: UNSELECTED, size: 5 }),
    ...selectedPoints(names),
    marks("fails", drawn.filter((design) => design.why.length), names, cross), // behind, so that the shapes show
    offFront("baselines", baselines, INK),
    offFront("rivals", rivals, MUTED),
    points("open", ringed(), names, ringMarker(ringed().map((_, place) => ringColour(place)))),
  ];
}

// One entry for each option of the colouring choice.
function optionKey(names) {
  const { name } = colouring();
  return (isChoice(name) ? optionsOf(name) : []).map((option, place) => {
    const text = figureOf(option, quantities.get(name));
    return { ...optionShape(place, names), colour: colourAt(place), text, option };
  });
}

// For each warning that one of these designs has: how many of the front have it, and what it means.
function warningKey(designs) {
  return unique(designs.flatMap(warningsOf)).map((warning) => {
    const count = front.filter((design) => warningsOf(design).includes(warning)).length;
    const where = count ? `in ${count} of the front's ${front.length} designs` : "off the front";
    return { ...WARNS, warning, text: `Warning, ${where}: ${worded(data.warnings[warning])}.` };
  });
}

function markKey(names) {
  const offFront = (designs, colour, prefix) => designs.map((design, place) => {
    const remark = canBePlaced(design, names) ? "" : " (not drawn: it has no value here)";
    return { ...offFrontShape(place, names), colour, text: prefix + nameOf(design) + remark };
  });
  const others = unique([...rivals, ...baselines, ...ringed()]);
  const failures = others.filter((design) => design.why.length).map((design) => {
    const reasons = design.why.map((why) => lower(worded(why))).join("; ");
    return { ...FAILS, text: `${nameOf(design)} is infeasible: ${reasons}.` };
  });
  const ringName = (design) => idOf(design) + (design === suggested ? " (suggested)" : "");
  return [
    ...ringed().map((design, place) => ({ glyph: "◯", colour: ringColour(place), text: ringName(design) })),
    ...(state.selected.length < front.length ? [{ glyph: "●", colour: UNSELECTED, text: "Not selected" }] : []),
    ...offFront(rivals, MUTED, ""),
    ...offFront(baselines, INK, "Baseline "),
    ...failures,
    ...warningKey([...front, ...others]),
  ];
}

// Plotly is still inside its own handler when it reports a click or a selection, so the redraw waits a tick.
function onPointClick({ points: [{ customdata, z }] }) {
  const clicked = everyDesign[customdata];
  const design = clicked?.kind === "rival" ? alternativeNamed(clicked.values.get("alternative")) : clicked;
  const isRepeated = z !== undefined && design === state.open; // with depth, a redraw reports the click again
  if (design && !isRepeated) setTimeout(() => revealDesign(design));
}

function onBoxSelected(event, names) {
  if (!event?.range) return;
  const boxed = event.points.map((point) => everyDesign[point.customdata]).filter((design) => design?.kind === "front");
  const changes = names.map((name, axis) => {
    return [name, isChoice(name) ? new Set(columnOf(name, boxed)) : rangeInSI(name, extentOf(event.range["xy"[axis]]))];
  });
  setTimeout(() => select(changes));
}

function drawPoints(node, names) {
  const axes = names.map((name, axis) => {
    const quantity = quantities.get(name);
    const zoomKey = `${node.id} ${axis} ${names}`;
    return ["xyz"[axis], { title: titleOf(quantity), measure: quantity, isCategory: isChoice(name), zoomKey }];
  });
  const figure = {
    name: "front",
    caption: `The front, coloured by ${lower(labelOf(colouring().name))}`,
    names,
    traces: frontTraces(names),
    axes: Object.fromEntries(axes),
    canSelect: true,
    key: [...optionKey(names), ...markKey(names)],
    notes: [selectionNote(), caveatsOf([...names, colouring().name])],
  };
  const onSelected = (event) => onBoxSelected(event, node.figure.names);
  plot(node, figure, { plotly_click: onPointClick, plotly_selected: onSelected });
}

// Each entry selects its option's designs, or lets go of them.
function drawLegend(names) {
  const { name } = colouring();
  const wanted = isChoice(name) ? [...(state.filters.get(name) ?? [])] : [];
  refill("legend", optionKey(names).map((entry) => {
    const isWanted = wanted.includes(entry.option);
    const toggled = isWanted ? wanted.filter((option) => option !== entry.option) : [...wanted, entry.option];
    const toggle = () => select([[name, toggled.length ? new Set(toggled) : null]]);
    const attributes = { "aria-pressed": isWanted, "data-key": entry.option, title: entry.option };
    return button([glyphOf(entry), entry.text], toggle, attributes);
  }));
}

const frontAxes = () => ["x", "y", "z"].map((letter) => byId(`axis-${letter}`).value).filter(Boolean);

function drawFront() {
  const names = frontAxes();
  // A flat view hides the third objective, so that one gets a plot beside it.
  const third = !hasDepth(names) && objectives.length > 2 && objectives.find((name) => !names.includes(name));
  byId("companion").hidden = !third;
  drawPoints(byId("front"), names);
  if (third) drawPoints(byId("companion"), [names[0], third]);
  drawLegend(names);
  refill("marks", keyEntries(markKey(names)));
  byId("plot-notes").textContent = caveatsOf([...names, colouring().name, third]);
}
