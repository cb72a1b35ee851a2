// The sweep page: a panel for each quantity, as lines or as a map.
//
// The points lie in a grid. Each row of it is a value of the second input, or the only row if there is none.
// A point's verdict is its place in `data.verdicts`, each of which lists its `failures` and its `warnings`.
const { across, second } = data;
const CROWDED = 60; // points in a line, from which its marks are smaller
const MOST_CROSSES = 10; // along each side of a map
const MAP_SHADES = [[0, "#ffffff"], [1, "#b4c2ce"]]; // pale, so that the marks' colours stand out
const VEIL_OPACITY = 0.33;

const fails = (verdict) => data.verdicts[verdict].failures.length > 0;
const warns = (verdict) => data.verdicts[verdict].warnings.length > 0;
const shownGrid = (grid, quantity) => grid.map((row) => row.map((value) => toShown(value, quantity)));

function placeOn(quantity, value) {
  return typeof value === "string" ? plotText(figureOf(value, quantity)) : toShown(value, quantity);
}

// What the pointer shows of each point, beside its values.
function verdictTexts() {
  const texts = data.verdicts.map(({ failures, warnings }) => {
    const lines = [
      ...failures.map((text) => `${FAILS.glyph} Fails: ${worded(text)}`),
      ...warnings.map((text) => `Warning: ${worded(text)}`),
    ];
    return lines.map(hoverLines).join("<br>") || "Meets every limit";
  });
  return data.verdictGrid.map((row) => row.map((verdict) => texts[verdict]));
}

function inputAxis({ quantity }) {
  const isCategory = Boolean(quantity.labels);
  return { title: titleOf(quantity), measure: quantity, isCategory, zoomKey: `input ${quantity.name}` };
}

const someFail = data.verdicts.some((_, verdict) => fails(verdict));
const someWarn = data.verdicts.some((_, verdict) => warns(verdict));
const someOnlyWarn = data.verdicts.some((_, verdict) => warns(verdict) && !fails(verdict));

const lineStyle = (row) => ({ colour: colourAt(row), ...cycled(DASHES, row) });

function lineFigure({ quantity, values, limits }, texts) {
  const xs = data.xValues.map((row) => row.map((value) => placeOn(across.quantity, value)));
  const ys = shownGrid(values, quantity);
  const size = xs[0].length < CROWDED ? 7 : 3;
  const lines = ys.map((y, row) => ({
    name: "values",
    x: xs[row],
    y,
    text: texts[row],
    mode: across.quantity.labels ? "markers" : "lines+markers",
    line: { color: lineStyle(row).colour, dash: lineStyle(row).dash },
    marker: { size, color: lineStyle(row).colour },
    hovertemplate: "%{x}, %{y}<br>%{text}<extra></extra>",
  }));
  const points = ys.flatMap((line, row) => line.map((y, column) => {
    return { x: xs[row][column], y, verdict: data.verdictGrid[row][column], text: texts[row][column] };
  }));
  const coordinates = (some) => ({ x: some.map((point) => point.x), y: some.map((point) => point.y) });
  const failing = points.filter((point) => fails(point.verdict));
  // A point without a value is marked at the foot of the plot, on an axis of its own.
  const unsolved = failing.filter((point) => point.y === null);
  const atFoot = { x: coordinates(unsolved).x, y: unsolved.map(() => 0), yaxis: "y2" };
  const footHover = { hoverinfo: "x+text", hovertext: unsolved.map((point) => point.text) };
  const traces = [
    overlay("warns", coordinates(points.filter((point) => warns(point.verdict))), haloMarker(size + 10)),
    ...lines,
    overlay("fails", coordinates(failing), crossMarker(size + 3)),
    { ...overlay("unsolved", atFoot, crossMarker(size + 3)), ...footHover },
  ];
  const bounds = limits.map(({ bound }) => bound);
  const lineName = (value) => `${second.quantity.label} ${withUnit(value, second.quantity)}`;
  const x = inputAxis(across);
  if (x.isCategory) x.categories = xs[0];
  return {
    traces,
    axes: { x, y: { title: titleOf(quantity), measure: quantity, limits: bounds, zoomKey: `output ${quantity.name}` } },
    layout: { yaxis2: { overlaying: "y", range: [-0.04, 1], visible: false, fixedrange: true } },
    key: [
      ...(second?.values ?? []).map((value, row) => ({ ...lineStyle(row), text: lineName(value) })),
      ...(someFail ? [FAILS] : []),
      ...(someWarn ? [WARNS] : []),
      ...(unsolved.length ? [{ ...FAILS, text: "At the foot: has no value" }] : []),
    ],
  };
}

// Crosses on some of the failing points of a map, which tell failures from warnings without colour.
function mapCrosses({ x, y }) {
  const isMarked = (place, count) => place % Math.ceil(count / MOST_CROSSES) === 0;
  const crosses = { x: [], y: [] };
  data.verdictGrid.forEach((line, row) => line.forEach((verdict, column) => {
    if (!fails(verdict) || !isMarked(row, y.length) || !isMarked(column, x.length)) return;
    crosses.x.push(x[column]);
    crosses.y.push(y[row]);
  }));
  return overlay("fails", crosses, crossMarker(5, 1));
}

// Red over the points that fail, and amber over the others that have a warning.
function mapVeil(grid, texts) {
  const severity = (verdict) => (fails(verdict) ? 2 : Number(warns(verdict)));
  return {
    name: "verdicts",
    type: "heatmap",
    ...grid,
    z: data.verdictGrid.map((row) => row.map(severity)),
    zmin: 0,
    zmax: 2,
    colorscale: [[0, "rgba(255, 255, 255, 0)"], [0.5, WARNS.colour], [1, FAILS.colour]],
    opacity: VEIL_OPACITY,
    showscale: false,
    zorder: 1,
    customdata: grid.z,
    text: texts,
    hovertemplate: "%{x}, %{y}: %{customdata:.4~g}<br>%{text}<extra></extra>",
  };
}

function mapFigure({ quantity, values, limits }, texts) {
  const [x, y] = [across, second].map((input) => input.values.map((value) => toShown(value, input.quantity)));
  const grid = { x, y, z: shownGrid(values, quantity) };
  const [low, high] = extentOf(grid.z.flat());
  const contour = { type: "contour", ...grid, hoverinfo: "skip" };
  const shades = { colorscale: MAP_SHADES, colorbar: colourBar(grid.z.flat()) };
  const labelfont = { color: INK };
  // Levels between whole numbers would be labelled with values that cannot occur, so shades alone show those.
  const field = areWhole(grid.z.flat()) || !(high > low)
    ? { ...contour, ...shades, type: "heatmap" }
    : { ...contour, ...shades, contours: { showlabels: true, labelfont }, line: { color: MUTED } };
  const crossed = limits.map(({ bound }) => toShown(bound, quantity)).filter((level) => level > low && level < high);
  const limitLines = crossed.map((level) => {
    const contours = { start: level, end: level, size: 1, coloring: "none" };
    return { ...contour, name: "limit", contours, line: { ...LIMIT_LINE, width: 3 }, showscale: false, zorder: 2 };
  });
  return {
    traces: [{ ...field, name: "values" }, mapVeil(grid, texts), ...limitLines, { ...mapCrosses(grid), zorder: 2 }],
    axes: { x: inputAxis(across), y: inputAxis(second) },
    key: [
      ...(someFail ? [{ ...FAILS, text: "Red: fails" }] : []),
      ...(someOnlyWarn ? [{ ...WARNS, text: "Amber: meets every limit, but has a warning" }] : []),
    ],
  };
}

function drawSweep() {
  const texts = verdictTexts();
  const notes = findingsIn("findings");
  refillPanels("panels", data.panels.map((each) => {
    const { quantity, limits } = each;
    const figure = (data.isMap ? mapFigure : lineFigure)(each, texts);
    const key = [...figure.key, ...limits.map((limit) => ({ ...LIMIT, text: `Limit ${limitText(limit, quantity)}` }))];
    const coincide = !data.isMap && each.values.length > unique(each.values.map(String)).length;
    const detail = coincide ? "some lines lie on top of others" : "";
    return panel({ ...figure, name: quantity.name, key, notes }, { heading: titleOf(quantity), detail });
  }));
}

drawInUnits(drawSweep);
