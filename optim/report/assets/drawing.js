// A design's views, each to one scale. Dimensions get lanes of their own and names a key, so that no text meets a shape.
const LANE = 270, EDGE = 60; // in the drawings' unit, a tenth of a pixel
const STROKES = { line: 14, band: 55, dots: 90 };

function measured(values, unit) {
  const to = conversionFrom(unit);
  return `${unique(values.map((value) => format(converted(value, to), 3))).join(" to ")}\u00a0${to[0]}`;
}

function dimension([label, start, end, upright, length, unit], lane, [width, height]) {
  const at = (upright ? width : height) + LANE * (lane + 1) - 40, text = `${label} ${measured([length], unit)}`;
  const tick = (place) => (upright ? `M${at - 40} ${place}h80` : `M${place} ${at - 15}v65`);
  const half = 39 * text.length, middle = Math.max(half, Math.min((start + end) / 2, Math.max(half, (upright ? height : width) - half)));
  const words = upright ? { x: at + 60, y: (start + end) / 2 + 40 } : { x: middle, y: at - 55, "text-anchor": "middle" };
  return {
    reach: upright ? at + 60 + 2 * half : middle + half,
    nodes: [
      element("svg:path", { d: (upright ? `M${at} ${start}V${end}` : `M${start} ${at}H${end}`) + tick(start) + tick(end), stroke: "#1c2530", "stroke-width": 9 }),
      element("svg:text", { ...words, "font-size": 120, fill: "#1c2530" }, text),
    ],
  };
}

function drawView(view) {
  const shapes = view.shapes.map((place) => data.details.drawings.shapes[place]);
  const paths = shapes.map(([kind, d, colour]) => element("svg:path", kind === "area"
    ? { d, fill: colour, stroke: colour, "stroke-width": 5 }
    : { d, fill: "none", stroke: colour, "stroke-width": STROKES[kind], "stroke-linecap": kind === "dots" ? "square" : "butt", "stroke-linejoin": "round" }));
  const across = view.dimensions.filter((each) => !each[3]), upright = view.dimensions.filter((each) => each[3]);
  const sizes = [across, upright].flatMap((group) => group.map((each, lane) => dimension(each, lane, view.size)));
  const width = Math.max(view.size[0], ...sizes.map((each) => each.reach)) + 2 * EDGE, height = view.size[1] + LANE * across.length + 3 * EDGE;
  const svg = element("svg:svg", { viewBox: `${-EDGE} ${-1.5 * EDGE} ${width} ${height}`, role: "img", "aria-label": view.title, style: `max-width: ${width / 10}px` }, paths, sizes.flatMap((each) => each.nodes));
  const key = shapes.filter((shape) => shape[3]).map(([kind, , colour, label, values, unit]) =>
    keyEntry(kind === "line" ? "━" : "■", colour, label, values.length ? `${label.endsWith(" to") ? "" : ":"} ${measured(values, unit)}` : ""));
  return element("figure", {}, element("figcaption", {}, view.title), svg, element("div", { class: "key" }, key));
}

function viewsOf(design) {
  const drawn = data.details.drawings?.of ?? {}, key = keyOf(design);
  return Object.hasOwn(drawn, key) ? drawn[key].map(drawView) : [];
}
