// Builds the card of one design: what it is, how near it lies to each limit, and which inputs move it most.
//
// `designCard`, at the end, lists the card's parts. A part that a design does not have is null.

// A design sits on a limit if its margin is at most this share of the limit's scale.
const ON_LIMIT = 0.005; // as ON_LIMIT of optim/analysis/relaxing.py
const ON_RELIABILITY_LIMIT = 0.2; // of the failures that the limit allows; 1 minus ON_RELIABILITY of that file

/** Returns some content below a small heading. */
function titledBlock(title, ...content) {
  return element("div", {}, element("h4", {}, title), content);
}

// ---- Values ----

/** Returns a table row with a quantity's label and a design's value. Hovering shows the quantity's meaning. */
function valueRow(design, name) {
  const meaning = shownText(quantities.get(name).meaning);
  const cellAttributes = isChoice(name) ? { class: "choice", title: design.values.get(name) } : { class: "num" };
  return element("tr", {},
    element("th", { title: `${name}: ${meaning}` }, labelOf(name)),
    element("td", cellAttributes, valueTextWithUnit(design, name)),
  );
}

/** Returns the table of the condition that is the worst case for each quantity. */
function governingBlock(design) {
  const conditionByName = lookUp(data.details.governing, detailsKey(design)) ?? {};
  const rows = Object.entries(conditionByName).map(([name, condition]) => {
    const conditionText = shownText(condition).replaceAll("_", " ");
    return element("tr", {}, element("th", {}, labelOf(name)), element("td", {}, conditionText));
  });
  return rows.length ? titledBlock("Requirement that governs", tableOf(rows)) : null;
}

/** Returns a design's objectives and decisions, its governing conditions, and a fold with all its other values. */
function valuesBlock(design) {
  const usedNames = [...quantities.keys()].filter((name) => isUsed(design, name));
  const decisiveNames = unique([...objectiveNames, ...data.decisions, ...data.variables]);
  const mainNames = decisiveNames.filter((name) => usedNames.includes(name));
  const otherNames = usedNames.filter((name) => !mainNames.includes(name));

  const valueTable = (names) => tableOf(names.map((name) => valueRow(design, name)));
  return element("div", {},
    titledBlock("Objectives and decisions", valueTable(mainNames)),
    governingBlock(design),
    element("details", {}, element("summary", {}, "Every other input and output"), valueTable(otherNames)),
  );
}

// ---- Margins ----

/** Returns how far a design lies inside one of `data.limits`, as a share of its scale. It is negative outside. */
function marginTo(limit, design) {
  // A lower limit on reliability is measured against the failures that it allows.
  const isLeastReliability = quantities.get(limit.name).probability && limit.side === "min" && limit.bound < 1;
  const scale = isLeastReliability ? 1 - limit.bound : limit.scale;
  const value = design.values.get(limit.name);
  const distance = limit.side === "max" ? limit.bound - value : value - limit.bound;
  return distance / scale;
}

/** Returns a table row with a limit, a bar for a design's margin to it, and the design's value. */
function marginRow(limit, design) {
  const quantity = quantities.get(limit.name);
  const margin = marginTo(limit, design);
  const isOnLimit = margin <= (quantity.probability ? ON_RELIABILITY_LIMIT : ON_LIMIT);
  const isMissed = margin < 0 && isInfeasible(design); // a feasible design may lie within a target's leeway

  let text = valueTextWithUnit(design, limit.name);
  if (isMissed) text += ` ${FAILURE_MARK.glyph}`;
  else if (isOnLimit) text += " (on it)";
  return barRow({ label: `${quantity.label} ${limitText(limit, quantity)}`, share: margin, text, isBad: isMissed });
}

/** Returns the table of a design's margin to each limit that applies to it, with the quantities' caveats. */
function marginsBlock(design) {
  const limits = data.limits.filter(({ name }) => design.values.get(name) !== null && isUsed(design, name));
  if (!limits.length) return null;

  const limitedNames = limits.map((limit) => limit.name);
  const usedObjectives = objectiveNames.filter((name) => isUsed(design, name));
  const rows = limits.map((limit) => marginRow(limit, design));
  return titledBlock("Margin to each limit", tableOf(rows), note(caveatsOf([...limitedNames, ...usedObjectives])));
}

// ---- Sensitivities ----

/**
 * Returns the table of the inputs whose small step changes one objective most.
 * @param {{name: string, sign: number}} objective
 * @param {Array<[number, number]>} storedEffects Each has an index into `data.details.steps`, and the change in SI
 *   that this step makes. The largest change is first.
 */
function sensitivityBlock(objective, storedEffects) {
  const units = quantities.get(objective.name).difference;
  const effects = storedEffects.map(([stepIndex, change]) => {
    const [input, step] = data.details.steps[stepIndex]; // the step is a text, such as "+5 %"
    return { input, step, change };
  });

  const realEffects = effects.filter(({ change }) => !isNoise(change, units));
  if (!realEffects.length) return null;

  const largestChange = effects[0].change;
  const rows = realEffects.map(({ input, step, change }) => barRow({
    label: `${labelOf(input)} ${shownText(step).replace(" ", NO_BREAK_SPACE)}`,
    share: change / largestChange,
    text: (change > 0 ? "+" : "") + formatWithUnit(change, units, FEWEST_DIGITS),
    isBad: objective.sign * change > 0,
  }));
  return titledBlock(`What moves ${inlineLabel(objective.name)} most`, tableOf(rows));
}

/** Returns a table of sensitivities for each objective. A run stores them only for designs of the front. */
function sensitivitiesBlock(design) {
  if (design.kind !== "front") return null;
  const effectsByObjective = lookUp(data.details.sensitivities, idOf(design));
  if (!effectsByObjective) return null;

  const tables = data.objectives.map((objective, index) => sensitivityBlock(objective, effectsByObjective[index]));
  const explanation = note("One input at a time, with the limits ignored. Red is a change for the worse.");
  return element("div", {}, tables, explanation);
}

// ---- The whole card ----

/** Returns the role of one of the `highlights` in words, such as "lowest system mass" for "lowest system_mass_kg". */
function roleLabel(role) {
  const [extreme, name] = role.split(" ");
  return name ? `${extreme} ${inlineLabel(name)}` : role;
}

/** Returns what is special about a design, for its card's heading. It is empty for an ordinary design of the front. */
function designRoles(design) {
  if (design.kind === "baseline") return "baseline";
  if (design.kind === "front") {
    const roles = highlights.filter((highlight) => highlight.design === design).map(({ role }) => roleLabel(role));
    return roles.join(", ");
  }

  // An alternative stands for an option of one choice, or of several.
  const choices = design.values.get("stands_for").map(([choice]) => choice);
  const options = choices.map((choice) => `${inlineLabel(choice)} ${valueTextWithUnit(design, choice)}`);
  const standing = isInfeasible(design) ? "the closest design" : "one of the best designs";
  return `off the front: ${standing} with ${options.join("; ")}`;
}

/** Returns a design's drawings, or a note if the run drew other designs but not this one. */
function drawingsBlock(design) {
  const figures = viewFigures(design);
  if (data.details.drawings && !figures.length) {
    return note("Only a sample of this front is drawn, and this design is not in it.");
  }
  return element("div", { class: "views" }, figures);
}

/** Returns the panels of a design's curves, or the command that gives them if the run did not store them. */
function curvesBlock(design) {
  if (!data.details.curves) return null;
  const key = detailsKey(design);
  const curves = lookUp(data.details.curves, key);
  if (!curves) return note("For its curves: ", element("code", {}, commandFor("simulate", design)));

  const notes = [`Design: ${key}.`, ...failureTexts(design), ...warningTexts(design)];
  return element("div", { class: "pair" }, curvePanels(curves, { owner: key, notes }));
}

/** Returns a design's card. Once it is in the page, `drawViews` and `drawPanels` draw its drawings and its plots. */
function designCard(design) {
  const keepLabel = element("label", { class: "note screen" }, keepCheckbox(design), " keep, to compare with others");
  return element("div", { class: "card" },
    element("h3", {}, nameOf(design), " ", element("small", {}, designRoles(design)), " ", keepLabel),
    failureTexts(design).map(failureBox),
    warningTexts(design).map(warningBox),
    commandLine(commandFor("pick", design)),
    drawingsBlock(design),
    element("div", { class: "pair" }, valuesBlock(design), marginsBlock(design), sensitivitiesBlock(design)),
    sheetBlocks(design),
    handOffBlock(design),
    curvesBlock(design),
  );
}
