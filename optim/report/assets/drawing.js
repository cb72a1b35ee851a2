// A design's views, to scale. Dimensions get lanes of their own and names a key, so that no text meets a shape.
//
// Shapes come in a view's own units. Text and strokes are in pixels, and keep their size however small the view is.
const DRAWING = { lane: 27, edge: 6, tick: 4, fontSize: 12, mostPixelsPerUnit: 0.1, leastWidth: 40 };
const STROKES = { area: 0.5, line: 1.4, band: 5.5, dots: 9 };

function measured(values, unit) {
  const measure = measureIn(unit);
  const figures = unique(values.map((value) => figureOf(value, measure, 3)));
  return `${figures.join(" to ")}\u00a0${unitOf(measure)}`;
}

function dimensionsOf(view) {
  return view.dimensions.map(([label, start, end, isUpright, length, unit]) => {
    const text = `${label} ${measured([length], unit)}`;
    return { start, end, isUpright, length, text, textWidth: textWidth(text, DRAWING.fontSize) };
  });
}

// A view's units to a real length, which is that of its first dimension where a release did not store the scale.
function unitsPerLength(view) {
  const [first] = dimensionsOf(view);
  return view.scale ?? (first?.length ? (first.end - first.start) / first.length : 1);
}

// The room that the upright dimensions take, beside the shapes.
function uprightWidth(view) {
  const upright = dimensionsOf(view).filter((each) => each.isUpright);
  return Math.max(0, ...upright.map((each, lane) => DRAWING.lane * (lane + 1) + each.textWidth + DRAWING.tick));
}

// The largest scale, in pixels to a real length, at which a view fits its node.
function largestScale(node) {
  const room = Math.max(DRAWING.leastWidth, node.clientWidth - 2 * DRAWING.edge - uprightWidth(node.view));
  return Math.min(DRAWING.mostPixelsPerUnit, room / node.view.size[0]) * unitsPerLength(node.view);
}

// `zoom` is in pixels to a view's unit. `room` is the width within which the text must stay.
function dimensionNodes(dimension, lane, { size, zoom, room }) {
  const { tick, fontSize } = DRAWING;
  const [start, end] = [dimension.start, dimension.end].map((place) => zoom * place);
  const at = zoom * size[dimension.isUpright ? 0 : 1] + DRAWING.lane * (lane + 1) - tick;
  const middle = (start + end) / 2;
  let d, place;
  if (dimension.isUpright) {
    d = `M${at} ${start}V${end}M${at - tick} ${start}h${2 * tick}M${at - tick} ${end}h${2 * tick}`;
    place = { x: at + 1.5 * tick, y: middle + fontSize / 3 };
  } else {
    d = `M${start} ${at}H${end}M${start} ${at - tick / 2}v${1.5 * tick}M${end} ${at - tick / 2}v${1.5 * tick}`;
    const left = Math.min(middle - dimension.textWidth / 2, room - dimension.textWidth);
    place = { x: Math.max(0, left), y: at - 1.5 * tick };
  }
  return [
    element("svg:path", { d, stroke: INK, "stroke-width": 0.9 }),
    element("svg:text", { ...place, "font-size": fontSize, fill: INK }, dimension.text),
  ];
}

const shapesOf = (view) => view.shapes.map((place) => data.details.drawings.shapes[place]);

function shapeNode([kind, d, colour]) {
  return element("svg:path", {
    d,
    fill: kind === "area" ? colour : "none",
    stroke: colour,
    "stroke-width": STROKES[kind],
    "stroke-linecap": kind === "dots" ? "square" : "butt",
    "stroke-linejoin": "round",
    "vector-effect": "non-scaling-stroke",
  });
}

function drawView(node, scale) {
  const { view } = node;
  const { edge, lane } = DRAWING;
  const zoom = scale / unitsPerLength(view);
  const fit = { size: view.size, zoom, room: node.clientWidth - 2 * edge };
  const across = dimensionsOf(view).filter((each) => !each.isUpright);
  const upright = dimensionsOf(view).filter((each) => each.isUpright);
  const height = zoom * view.size[1] + lane * across.length + 3 * edge;
  const content = element("svg:g", { transform: `translate(${edge} ${1.5 * edge})` },
    element("svg:g", { transform: `scale(${zoom})` }, shapesOf(view).map(shapeNode)),
    [across, upright].map((group) => group.map((dimension, place) => dimensionNodes(dimension, place, fit))));
  node.replaceChildren(element("svg:svg", { height, role: "img", "aria-label": worded(view.title) }, content));
}

// Draws the views in `parent`. Those that show the same part of several designs get the same scale.
function drawViews(parent) {
  const nodes = [...parent.querySelectorAll(".view")].filter((node) => node.clientWidth);
  const subjectOf = (node) => node.view.title.split(";")[0]; // the rest names the condition
  const scales = nodes.map(largestScale);
  for (const node of nodes) {
    drawView(node, Math.min(...scales.filter((_, place) => subjectOf(nodes[place]) === subjectOf(node))));
  }
}

function viewFigure(view) {
  const key = shapesOf(view).filter(([, , , label]) => label).map(([kind, , colour, label, values, unit]) => {
    const sizes = values.length ? `${label.endsWith(" to") ? "" : ":"} ${measured(values, unit)}` : "";
    return { glyph: kind === "line" ? "━" : "■", colour, text: worded(label) + sizes };
  });
  const node = Object.assign(element("div", { class: "view" }), { view });
  return element("figure", {}, element("figcaption", {}, worded(view.title)), node, keyNode(key));
}

// Once they are in the page, `drawViews` draws them.
const viewsOf = (design) => (entryOf(data.details.drawings?.of, keyOf(design)) ?? []).map(viewFigure);
