// Parallel coordinates in plain SVG, which prints, saves and needs no graphics card.
// Where the axes do not fit side by side they go on in a further row, so that no text has to shrink.
const PARALLEL = {
  top: 76, // of the axes within a row, in pixels
  bottom: 336,
  rowHeight: 352,
  leastGap: 92, // between axes
  fontSize: 11,
  lineHeight: 13,
  titleLines: 4,
  tickLines: 20, // of text, along one axis
  steps: 4, // between the ticks of a number
  leastDrag: 4, // a shorter one is a click
};
const AXIS_LENGTH = PARALLEL.bottom - PARALLEL.top;
const parallelNames = unique([...varying, ...objectives]);

// A scale has `y` for a value, its `ticks`, and the filter for what lies `between` two heights. Values are in SI.
function choiceScale(name) {
  const options = optionsOf(name);
  const y = (option) => PARALLEL.bottom - ((options.indexOf(option) + 0.5) / options.length) * AXIS_LENGTH;
  const between = (top, bottom) => new Set(options.filter((option) => y(option) >= top && y(option) <= bottom));
  const stride = Math.ceil(options.length / PARALLEL.tickLines);
  return { y, between, ticks: options.filter((_, place) => place % stride === 0) };
}

function numberScale(name) {
  const quantity = quantities.get(name);
  const [low, high] = extentOf(shownColumn(name));
  const isFlat = high - low <= common.noise.relative * Math.abs(high);
  const y = (value) => PARALLEL.bottom - (isFlat ? 0.5 : (toShown(value, quantity) - low) / (high - low)) * AXIS_LENGTH;
  const at = (height) => low + ((PARALLEL.bottom - height) / AXIS_LENGTH) * (high - low);
  const steps = isFlat ? [0] : Array.from({ length: PARALLEL.steps + 1 }, (_, step) => step / PARALLEL.steps);
  const even = steps.map((share) => low + share * (high - low));
  const ticks = areWhole(shownColumn(name)) ? unique(even.map(Math.round)) : even;
  return { y, between: (top, bottom) => rangeInSI(name, [at(bottom), at(top)]), ticks: rangeInSI(name, ticks) };
}

// At most so many lines, of which the last says if more was to come.
function fittedLines(text, width, most) {
  const lines = wrapped(text, width, PARALLEL.fontSize);
  return lines.length > most ? [...lines.slice(0, most - 1), `${lines[most - 1]}…`] : lines;
}

function filterBand(x, top, bottom) {
  const clamp = (y) => Math.min(PARALLEL.bottom + 4, Math.max(PARALLEL.top - 4, y));
  const size = { x: x - 7, width: 14, y: clamp(top), height: Math.max(0, clamp(bottom) - clamp(top)) };
  return element("svg:rect", { ...size, fill: colourAt(0), opacity: 0.35 });
}

function filterBands({ name, x, scale }) {
  const wanted = state.filters.get(name);
  if (!wanted) return [];
  if (wanted instanceof Set) return [...wanted].map(scale.y).map((y) => filterBand(x, y - 6, y + 6));
  return [filterBand(x, scale.y(wanted[1]) - 1, scale.y(wanted[0]) + 1)];
}

// Follows a drag along an axis, and selects what it covers. A click clears the axis.
function brush(down, { name, x, scale }) {
  const row = down.target.parentNode;
  const heightOf = (event) => event.clientY - row.getBoundingClientRect().top;
  const start = heightOf(down);
  const outline = row.appendChild(filterBand(x, start, start));
  down.preventDefault();
  down.target.setPointerCapture(down.pointerId);
  down.target.onpointermove = (event) => {
    outline.setAttribute("y", Math.min(start, heightOf(event)));
    outline.setAttribute("height", Math.abs(heightOf(event) - start));
  };
  down.target.onpointerup = (event) => {
    const [top, bottom] = extentOf([start, heightOf(event)]);
    select([[name, bottom - top < PARALLEL.leastDrag ? null : scale.between(top, bottom)]]);
  };
}

// `gap` is the distance to the next axis.
function parallelAxis(axis, gap) {
  const { name, x, scale } = axis;
  const { top, bottom, lineHeight } = PARALLEL;
  const quantity = quantities.get(name);
  const outlined = { "paint-order": "stroke", stroke: "#fff", "stroke-width": 3 };
  const text = (content, y, attributes) => element("svg:text", { x, y, ...outlined, ...attributes }, content);

  const isObjective = objectives.includes(name);
  const titleWidth = (isObjective ? 0.85 : 0.95) * gap; // bold text is wider
  const title = [...fittedLines(quantity.label, titleWidth, PARALLEL.titleLines), unitOf(quantity)].filter(Boolean);
  const titleStyle = { "text-anchor": "middle", "font-weight": isObjective ? "bold" : "normal" };

  const linesPerTick = Math.max(1, Math.floor(PARALLEL.tickLines / scale.ticks.length));
  const tick = (value) => {
    const lines = fittedLines(figureOf(value, quantity, 3), 0.85 * gap, linesPerTick);
    const first = scale.y(value) + 4 - (lineHeight * (lines.length - 1)) / 2;
    return lines.map((line, place) => text(line, first + lineHeight * place, { dx: 5, class: "tick" }));
  };
  const grip = { x: x - 18, width: 36, y: top - 8, height: AXIS_LENGTH + 16, fill: "#fff", opacity: 0 };
  const onpointerdown = (event) => brush(event, axis);
  return [
    element("svg:line", { x1: x, x2: x, y1: top, y2: bottom, stroke: INK }),
    filterBands(axis),
    title.map((line, place) => text(line, top - lineHeight * (title.length - place), titleStyle)),
    element("svg:g", { "data-ticks": name }, scale.ticks.map(tick)),
    element("svg:rect", { class: "brush", "data-name": name, ...grip, onpointerdown }, element("svg:title", {}, name)),
  ];
}

// One path for each colour, which is far quicker than one for each design. The rarest colours lie on top.
function parallelLines(axes) {
  const corner = (design, { name, x, scale }) => `${x.toFixed()},${scale.y(design.values.get(name)).toFixed(1)}`;
  const line = (design) => `M${axes.map((axis) => corner(design, axis)).join("L")}`;
  const path = (designs, stroke, style) => {
    return element("svg:path", { d: designs.map(line).join(""), fill: "none", stroke, ...style });
  };
  const colour = colouring();
  const byColour = new Map();
  for (const design of state.selected) {
    if (!byColour.has(colour.of(design))) byColour.set(colour.of(design), []);
    byColour.get(colour.of(design)).push(design);
  }
  const commonestFirst = [...byColour].sort(([, some], [, others]) => others.length - some.length);
  const selected = new Set(state.selected);
  const thin = { "stroke-width": front.length > 100 ? 0.5 : 1.2, opacity: 0.6 };
  return [
    path(front.filter((design) => !selected.has(design)), UNSELECTED, thin),
    commonestFirst.map(([shade, designs]) => path(designs, shade, thin)),
    path(state.open.kind === "front" ? [state.open] : [], INK, { "stroke-width": 2 }),
  ];
}

// The names of each row's axes. A row starts with the axis on which the one before it ends.
function parallelRows(width) {
  const gaps = parallelNames.length - 1;
  const mostGaps = Math.max(1, Math.floor(width / PARALLEL.leastGap - 1.4));
  const count = Math.max(1, Math.ceil(gaps / mostGaps));
  const each = Math.ceil(gaps / count);
  return Array.from({ length: count }, (_, row) => parallelNames.slice(row * each, (row + 1) * each + 1));
}

// One picture for each row, so that paper can break between them.
function drawParallel() {
  const width = byId("parallel").clientWidth;
  const rows = parallelRows(width);
  const gap = width / (rows[0].length + 0.4); // the last axis needs room for its ticks
  const frame = { width, height: PARALLEL.rowHeight, "font-size": PARALLEL.fontSize, "font-family": FONT, fill: INK };
  refill("parallel", rows.map((names) => {
    const axes = names.map((name, place) => {
      return { name, x: (place + 0.5) * gap, scale: isChoice(name) ? choiceScale(name) : numberScale(name) };
    });
    return element("svg:svg", frame, parallelLines(axes), axes.map((axis) => parallelAxis(axis, gap)));
  }));
}

function parallelKey() {
  const { name, low, high } = colouring();
  const shadeEntry = (colour, place) => {
    const value = low + ((high - low) * place) / (common.shades.length - 1);
    return { colour, value: areWhole(shownColumn(name)) ? Math.round(value) : value };
  };
  const shadeKey = () => {
    const used = new Set(front.map(colouring().of));
    const entries = common.shades.map(shadeEntry).filter(({ colour }) => used.has(colour));
    return entries.map(({ colour, value }) => ({ colour, text: `About ${format(value, 3)}` }));
  };
  return [
    ...(isChoice(name) ? optionKey([]) : shadeKey()),
    ...(state.selected.length < front.length ? [{ colour: UNSELECTED, text: "Not selected" }] : []),
    ...(state.open.kind === "front" ? [{ colour: INK, text: idOf(state.open) }] : []),
  ].map((entry) => ({ ...entry, glyph: DASHES[0].glyph }));
}

function saveParallel(kind) {
  const rows = [...byId("parallel").children].map((row, place) => {
    return element("svg:g", { transform: `translate(0 ${place * PARALLEL.rowHeight})` }, row.cloneNode(true));
  });
  const size = { width: byId("parallel").clientWidth, height: rows.length * PARALLEL.rowHeight };
  savePicture(kind, element("svg:svg", size, rows), {
    name: "lines",
    caption: `One line for each design of the front, coloured by ${lower(titleOf(quantities.get(colouring().name)))}`,
    key: parallelKey(),
    notes: [selectionNote(), ...warningKey(front).map((entry) => entry.text)],
  });
}
