// The front as points, and its legend.
const MARKS = [["diamond", "◆"], ["star", "★"], ["cross", "✚"], ["x", "✖"], ["hexagon", "⬢"]];
const RINGS = ["#000", "#D55E00", "#CC79A7", "#009E73"];
const ringed = () => unique([state.open, ...state.pinned]).filter((design) => design.kind !== "baseline");
const rivalsOn = (axes) => rivals.filter((design) => axes.every((name) => design.si.has(name)));
const offFront = [...baselines, ...alternatives, ...rivals];
const hoverNames = unique([...objectives, ...data.variables]);

function hoverText(design, axes) {
  const lines = unique([...hoverNames, ...axes]).filter((name) => design.si.has(name) && isUsed(design, name)).map((name) => `${labelOf(name)}: ${withUnit(name, design.values.get(name))}`);
  const verdict = design.why?.map((why) => `Infeasible: ${why}`) ?? [];
  return [`<b>${plotText(nameOf(design))}</b>`, ...[...lines, ...verdict].map(plotText)].join("<br>");
}

function points(designs, axes, marker, extra = {}) {
  const place = (name) => columnOf(name, designs).map((value) => (isChoice(name) ? plotText(shown(name, value)) : value));
  return {
    type: axes.length > 2 ? "scatter3d" : "scatter",
    mode: "markers",
    ...Object.fromEntries(axes.map((name, i) => ["xyz"[i], place(name)])),
    marker: { ...marker, size: axes.length > 2 ? marker.size * 0.55 : marker.size },
    hoverinfo: "text",
    hovertext: designs.map((design) => (design.hover ??= {})[axes] ??= hoverText(design, axes)),
    customdata: designs.map((design) => design.index ?? -1 - offFront.indexOf(design)),
    ...extra,
  };
}

function colouredPoints(axes, showscale) {
  const colour = colouring();
  if (isChoice(colour.name)) {
    return optionsOf(colour.name).map((option, i) => {
      const members = state.selected.filter((design) => design.values.get(colour.name) === option);
      const symbol = axes.length > 2 ? SHAPES[i % 2][0] : SHAPES[i % SHAPES.length][0];
      return points(members, axes, { color: COLOURS[i % COLOURS.length], symbol, size: 7 }, { name: plotText(shown(colour.name, option)) });
    });
  }
  const colorscale = VIRIDIS.map((shade, i) => [i / 7, shade]);
  const colorbar = { title: { text: plotText(titleOf(colour.name)), side: "right" }, thickness: 12 };
  const scale = { colorscale, cmin: colour.low, cmax: colour.high, showscale, colorbar };
  return [points(state.selected, axes, { color: columnOf(colour.name, state.selected), size: 7, ...scale })];
}

function drawPoints(node, axes) {
  const chosen = new Set(state.selected);
  const symbol = baselines.map((_, i) => MARKS[axes.length > 2 ? 0 : i % MARKS.length][0]);
  const traces = [
    points(front.filter((design) => !chosen.has(design)), axes, { color: GREY, size: 5 }),
    ...colouredPoints(axes, node.id === "front"),
    points(baselines, axes, { color: "#000", symbol, size: 12 }),
    points(rivalsOn(axes), axes, { color: "#55606c", symbol: rivalsOn(axes).map((_, i) => MARKS[axes.length > 2 ? 0 : i % MARKS.length][0]), size: 12 }),
    points(ringed(), axes, { color: RINGS, symbol: "circle-open", size: 17, line: { width: 2 } }),
  ];
  const titles = Object.fromEntries(axes.map((name, i) => [`${"xyz"[i]}axis`, { ...axisTitled(titleOf(name)), type: isChoice(name) ? "category" : "linear" }]));
  const scene = { scene: { ...titles, aspectmode: "cube", camera: { eye: { x: 1.6, y: -1.6, z: 0.8 } } }, margin: { l: 0, r: 0, t: 0, b: 0 } };
  const layout = axes.length > 2 ? scene : { ...titles, dragmode: matchMedia("(pointer: coarse)").matches ? false : "select", selections: [] };
  const fresh = !node.axes;
  node.axes = axes;
  plot(node, traces, { ...layout, hovermode: "closest", uirevision: String([axes, inUS()]), selectionrevision: Math.random() }, "front");
  if (fresh) listen(node);
}

function listen(node) {
  // Plotly is still inside its own handler when these fire, so the redraw waits a tick.
  node.on("plotly_click", ({ points: [{ customdata }] }) => {
    const clicked = customdata < 0 ? offFront[-1 - customdata] : front[customdata];
    const design = clicked?.kind === "rival" ? alternativeNamed(clicked.si.get("alternative")) : clicked;
    if (design && design !== state.open) setTimeout(() => openDesign(design, true));
  });
  node.on("plotly_selected", (event) => {
    if (!event?.range) return;
    const changes = node.axes.map((name, i) => {
      if (!isChoice(name)) return [name, extentOf(event.range["xy"[i]])];
      return [name, new Set(event.points.filter((p) => p.customdata >= 0).map((p) => front[p.customdata].values.get(name)))];
    });
    setTimeout(() => select(changes));
  });
}

function drawFront() {
  const axes = ["x", "y", "z"].map((axis) => byId(`axis-${axis}`).value).filter(Boolean);
  const colour = byId("axis-colour").value;
  // A flat view hides the third objective, so that one gets a plot beside it.
  const hidden = axes.length === 2 && objectives.length > 2 && objectives.find((name) => !axes.includes(name));
  if (byId("companion").hidden !== !hidden) {
    byId("companion").hidden = !hidden;
    if (byId("front").axes) Plotly.Plots.resize(byId("front"));
  }
  drawPoints(byId("front"), axes);
  if (hidden) drawPoints(byId("companion"), [axes[0], hidden]);
  refill("marks", [
    ...ringed().map((design, i) => keyEntry("◯", RINGS[i], idOf(design), design === knee ? " (suggested)" : "")),
    ...rivalsOn(axes).map((design, i) => keyEntry(MARKS[i % MARKS.length][1], "#55606c", nameOf(design), design.why.length ? " (infeasible)" : "")),
    ...baselines.map((design, i) => keyEntry(MARKS[axes.length > 2 ? 0 : i % MARKS.length][1], "#000", `Baseline ${nameOf(design)}`, design.why.length ? " (infeasible)" : "")),
  ]);
  byId("plot-notes").textContent = caveatsOf([...axes, colour, hidden]);

  const kept = state.filters.get(colour) ?? new Set();
  const entries = (isChoice(colour) ? optionsOf(colour) : []).map((option, i) => {
    const mark = element("span", { style: `color: ${COLOURS[i % COLOURS.length]}` }, `${SHAPES[i % (axes.length > 2 ? 2 : SHAPES.length)][1]} `);
    const others = [...kept].filter((name) => name !== option);
    const toggled = kept.has(option) ? others : [...others, option];
    return button([mark, shown(colour, option)], () => select([[colour, toggled.length ? new Set(toggled) : null]]), { "aria-pressed": kept.has(option), "data-key": option, title: option });
  });
  refill("legend", entries);
}
