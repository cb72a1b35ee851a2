// The filters, the designs that they select, and the best of those.
const EDGE_TOLERANCE = 1e-12; // relative: a bound that was converted to SI still takes in a design that lies on it

function passes(design) {
  return [...state.filters].every(([name, wanted]) => {
    const value = design.values.get(name);
    if (wanted instanceof Set) return wanted.has(value);
    const slack = isNoise(value, quantities.get(name)) ? Math.abs(value) : EDGE_TOLERANCE * Math.abs(value);
    return value + slack >= wanted[0] && value - slack <= wanted[1];
  });
}

// `changes` pairs names with what to select, or with null to drop that filter.
function select(changes) {
  for (const [name, wanted] of changes) {
    if (wanted) state.filters.set(name, wanted);
    else state.filters.delete(name);
  }
  state.selected = front.filter(passes);
  tableView.page = 0;
  drawSelection();
}

// A range as it is shown, for `select`.
const rangeInSI = (name, range) => range.map((end) => toSI(end, quantities.get(name)));

function filterText(name, wanted) {
  const quantity = quantities.get(name);
  if (wanted instanceof Set) {
    return `${quantity.label} ${[...wanted].map((option) => figureOf(option, quantity)).join(" or ") || "none"}`;
  }
  const ends = [{ side: "min", bound: wanted[0] }, { side: "max", bound: wanted[1] }];
  const texts = ends.filter(({ bound }) => Number.isFinite(bound)).map((end) => limitText(end, quantity));
  return `${quantity.label} ${texts.join(", ")}`;
}

// For a saved picture.
function selectionNote() {
  const filters = [...state.filters].map(([name, wanted]) => lower(filterText(name, wanted)));
  return filters.length ? `${state.selected.length} of ${front.length} are selected: ${filters.join("; ")}.` : "";
}

function drawFilters() {
  byId("count").textContent = `${state.selected.length} of ${front.length} selected`;
  const chips = [...state.filters].map(([name, wanted]) => {
    return button(`${filterText(name, wanted)} ✕`, () => select([[name, null]]), { title: "Remove this filter" });
  });
  const clearAll = () => select([...state.filters.keys()].map((name) => [name, null]));
  refill("filters", chips.length ? [...chips, button("Clear all", clearAll, { id: "clear" })] : []);
}

function showFilterFields() {
  const name = byId("filter-name").value;
  for (const field of document.querySelectorAll(".for-number")) field.hidden = isChoice(name);
  document.querySelector(".for-name").hidden = !isChoice(name);
  const options = isChoice(name) ? optionsOf(name) : [];
  refill("filter-option", options.map((value) => element("option", { value }, figureOf(value, quantities.get(name)))));
  const extent = extentOf(shownColumn(name));
  ["filter-min", "filter-max"].forEach((id, end) => {
    Object.assign(byId(id), { value: "", placeholder: isChoice(name) ? "" : format(extent[end]) });
  });
}

function submitFilter(event) {
  event.preventDefault();
  const name = byId("filter-name").value;
  if (isChoice(name)) {
    const options = new Set(state.filters.get(name)).add(byId("filter-option").value);
    return select([[name, options]]);
  }
  const typed = (id, ifEmpty) => (byId(id).value === "" ? ifEmpty : byId(id).valueAsNumber);
  const range = [typed("filter-min", -Infinity), typed("filter-max", Infinity)];
  select([[name, range.some(Number.isFinite) ? rangeInSI(name, range) : null]]);
}

const scoreOf = (design, { name, sign }) => sign * design.values.get(name); // to be minimized

// Of two designs that tie in this objective, the one that is better in the others.
function bestIn(objective, designs) {
  const order = [objective, ...[...data.objectives].reverse()]; // as `Result.highlights` breaks a tie
  const lead = (one, other) => order.map((each) => scoreOf(other, each) - scoreOf(one, each)).find(Boolean);
  return designs.reduce((best, design) => (lead(design, best) > 0 ? design : best));
}

// The design nearest to the ideal point, with each objective scaled to its range among these designs.
function kneeOf(designs) {
  const ranges = data.objectives.map((objective) => extentOf(designs.map((design) => scoreOf(design, objective))));
  const distance = (design) => Math.hypot(...data.objectives.map((objective, place) => {
    const [low, high] = ranges[place];
    return (scoreOf(design, objective) - low) / (high - low || 1);
  }));
  return designs.reduce((best, design) => (distance(design) < distance(best) ? design : best));
}

// As `data.highlights`, for the selection: pairs of a role, such as "lowest system_mass_kg", and its design.
function selectedHighlights() {
  if (!state.selected.length) return [];
  return data.highlights.map(([role, row]) => {
    if (state.selected.length === front.length) return [role, front[row]];
    const objective = data.objectives.find(({ name }) => role.endsWith(` ${name}`));
    return [role, objective ? bestIn(objective, state.selected) : kneeOf(state.selected)];
  });
}
