// One design's card: what it is, how near it lies to each limit, and what moves it.
const ON_LIMIT = 0.005; // of a limit's scale
const ON_RELIABILITY_LIMIT = 0.2; // of the failures that it allows

const block = (title, ...content) => element("div", {}, element("h4", {}, title), content);

function marginRow(design, limit) {
  const { name, side, bound } = limit;
  const quantity = quantities.get(name);
  // A least reliability is measured against the failures that it allows.
  const scale = quantity.probability && side === "min" && bound < 1 ? 1 - bound : limit.scale;
  const margin = ((side === "max" ? 1 : -1) * (bound - design.values.get(name))) / scale;
  const isOnIt = margin <= (quantity.probability ? ON_RELIABILITY_LIMIT : ON_LIMIT);
  const isMissed = margin < 0 && design.why.length > 0; // a feasible design may lie within a target's leeway
  const remark = isMissed ? ` ${FAILS.glyph}` : isOnIt ? " (on it)" : "";
  return barRow(`${quantity.label} ${limitText(limit, quantity)}`, margin, valueIn(design, name) + remark, isMissed);
}

function margins(design) {
  const limits = data.limits.filter(({ name }) => design.values.get(name) !== null && isUsed(design, name));
  if (!limits.length) return null;
  const caveats = caveatsOf([...limits.map(({ name }) => name), ...objectives.filter((name) => isUsed(design, name))]);
  return block("Margin to each limit", tableOf(limits.map((limit) => marginRow(design, limit))), note(caveats));
}

// `effects` pairs places in `details.steps` with the change that each step makes, the largest first.
function sensitivityBlock({ name, sign }, effects) {
  const { difference } = quantities.get(name);
  const rows = effects.filter(([, change]) => !isNoise(change, difference)).map(([place, change]) => {
    const [input, step] = data.details.steps[place];
    const text = (change > 0 ? "+" : "") + withUnit(change, difference, 2);
    return barRow(`${labelOf(input)} ${worded(step).replace(" ", "\u00a0")}`, change / effects[0][1], text, sign * change > 0);
  });
  return rows.length ? block(`What moves ${lower(labelOf(name))} most`, tableOf(rows)) : null;
}

function sensitivities(design) {
  const effects = design.kind === "front" && entryOf(data.details.sensitivities, idOf(design));
  if (!effects) return null;
  return element("div", {},
    data.objectives.map((objective, place) => sensitivityBlock(objective, effects[place])),
    note("One input at a time, with the limits ignored. Red is a change for the worse."));
}

function valueRow(design, name) {
  const attributes = isChoice(name) ? { class: "choice", title: design.values.get(name) } : { class: "num" };
  return element("tr", {},
    element("th", { title: `${name}: ${worded(quantities.get(name).meaning)}` }, labelOf(name)),
    element("td", attributes, valueIn(design, name)));
}

function governingConditions(design) {
  const rows = Object.entries(entryOf(data.details.governing, keyOf(design)) ?? {}).map(([name, condition]) => {
    const text = worded(condition).replaceAll("_", " ");
    return element("tr", {}, element("th", {}, labelOf(name)), element("td", {}, text));
  });
  return rows.length ? block("Requirement that governs", tableOf(rows)) : null;
}

function valueTables(design) {
  const used = [...quantities.keys()].filter((name) => isUsed(design, name));
  const first = unique([...objectives, ...data.decisions, ...data.variables]).filter((name) => used.includes(name));
  const rest = used.filter((name) => !first.includes(name));
  const table = (names) => tableOf(names.map((name) => valueRow(design, name)));
  return element("div", {},
    block("Objectives and decisions", table(first)),
    governingConditions(design),
    element("details", {}, element("summary", {}, "Every other input and output"), table(rest)));
}

function roleLabel(role) {
  const [way, name] = role.split(" ");
  return name ? `${way} ${lower(labelOf(name))}` : role;
}

function rolesOf(design) {
  if (design.kind === "baseline") return "baseline";
  if (design.kind === "front") {
    return data.highlights.filter(([, row]) => row === design.index).map(([role]) => roleLabel(role)).join(", ");
  }
  const options = design.values.get("stands_for").map(([name]) => `${lower(labelOf(name))} ${valueIn(design, name)}`);
  const standing = design.why.length ? "the closest design" : "one of the best designs";
  return `off the front: ${standing} with ${options.join("; ")}`;
}

function drawingsOf(design) {
  const views = viewsOf(design);
  if (views.length || !data.details.drawings) return element("div", { class: "views" }, views);
  return note("Only a sample of this front is drawn, and this design is not in it.");
}

function curvesOf(design) {
  if (!data.details.curves) return null;
  const curves = entryOf(data.details.curves, keyOf(design));
  if (!curves) return note("For its curves: ", element("code", {}, commandFor("simulate", design)));
  const notes = [`Design: ${keyOf(design)}.`, ...failureTexts(design), ...warningTexts(design)];
  return element("div", { class: "pair" }, curvePanels(curves, { owner: keyOf(design), notes }));
}

function card(design) {
  const keep = element("label", { class: "note screen" }, keepBox(design), " keep, to compare with others");
  return element("div", { class: "card" },
    element("h3", {}, nameOf(design), " ", element("small", {}, rolesOf(design)), " ", keep),
    failureTexts(design).map(failureBox),
    warningTexts(design).map(warningBox),
    commandLine(commandFor("pick", design)),
    drawingsOf(design),
    element("div", { class: "pair" }, valueTables(design), margins(design), sensitivities(design)),
    sheetsOf(design),
    handOff(design),
    curvesOf(design));
}
