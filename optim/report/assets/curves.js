// A design's curves, as the report's cards and the simulate page show them.

// The first curve is an axis, and so is each that says so. The curves after an axis are drawn along it.
function byAxis(curves) {
  const groups = [];
  for (const curve of curves) {
    if (curve.axis || !groups.length) groups.push({ axis: curve, along: [] });
    else groups.at(-1).along.push(curve);
  }
  return groups;
}

const shownValues = (curve) => curve.values.map((value) => toShown(value, measureIn(curve.unit)));

function curvePanel(axis, members, zoomKey, { owner, notes }) {
  const heading = worded(members[0].panel);
  // What follows the axis's first comma says where the curves were taken, and is too long for its title.
  const [axisName, ...where] = worded(axis.panel).split(/(?<=[,;]) /);
  const [across, up] = [measureIn(axis.unit), measureIn(members[0].unit)];
  const traces = members.map((curve, place) => ({
    x: shownValues(axis),
    y: shownValues(curve),
    name: plotText(curve.label),
    mode: axis.values.length > 1 ? "lines" : "markers",
    line: { color: colourAt(place), dash: cycled(DASHES, place).dash },
  }));
  const figure = {
    name: `${owner} ${heading}`,
    traces,
    axes: {
      x: { title: titled(axisName.replace(/[,;]$/, ""), across), measure: across, focus: axis.focus, zoomKey },
      y: { title: titled(heading, up), measure: up, zoomKey: `${zoomKey} ${members[0].panel}` },
    },
    layout: { hovermode: "x", hoverlabel: { namelength: -1 } },
    key: members.map((curve, place) => ({ ...cycled(DASHES, place), colour: colourAt(place), text: curve.label })),
    notes,
  };
  return panel(figure, { heading, detail: where.join(" ") });
}

// `about` has the `owner`, which is the design's name, and the `notes` that a saved file must carry.
function curvePanels(curves, about) {
  return byAxis(curves).flatMap(({ axis, along }, place) => {
    const groups = unique(along.map((curve) => curve.panel)).map((name) => along.filter((c) => c.panel === name));
    return groups.map((members) => curvePanel(axis, members, `curves ${about.owner} ${place}`, about));
  });
}
