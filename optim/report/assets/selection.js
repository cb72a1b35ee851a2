// The report's filters, the designs of the front that they select, and the best of those designs.

// A bound that was converted to SI must still take in a design that lies on it. This is relative to the value.
const EDGE_TOLERANCE = 1e-12;

// ---- Filtering ----

/** Returns whether a design passes the `Filter` on one quantity. */
function passesFilter(design, name, filter) {
  const value = design.values.get(name);
  if (filter instanceof Set) return filter.has(value);

  const [low, high] = filter;
  // A value that is noise is shown as zero, so it passes wherever zero does.
  const slack = isNoise(value, quantities.get(name)) ? Math.abs(value) : EDGE_TOLERANCE * Math.abs(value);
  return value + slack >= low && value - slack <= high;
}

/**
 * Changes some of the filters, and draws every view of the new selection.
 * @param {Array<{name: string, filter: ?Filter}>} changes A filter of null removes the one on that quantity.
 */
function changeFilters(changes) {
  for (const { name, filter } of changes) {
    if (filter) state.filters.set(name, filter);
    else state.filters.delete(name);
  }

  const filters = [...state.filters];
  state.selected = front.filter((design) => filters.every(([name, filter]) => passesFilter(design, name, filter)));
  tableView.page = 0;
  drawSelection();
}

/** Sets the filter on one quantity, or removes it if `filter` is null. */
function setFilter(name, filter) {
  changeFilters([{ name, filter }]);
}

/** Removes every filter. */
function clearFilters() {
  changeFilters([...state.filters.keys()].map((name) => ({ name, filter: null })));
}

/** Returns in SI some values of a quantity that are in the unit that is shown, such as the two ends of a range. */
function valuesInSI(name, shownValues) {
  return shownValues.map((value) => toSI(value, quantities.get(name)));
}

// ---- Showing the filters ----

/** Returns a filter in words, such as "System mass ≤ 150 kg". */
function filterText(name, filter) {
  const quantity = quantities.get(name);
  if (filter instanceof Set) {
    const labels = [...filter].map((option) => formatValue(option, quantity));
    return `${quantity.label} ${labels.join(" or ") || "none"}`;
  }

  const [low, high] = filter;
  const bounds = [];
  if (Number.isFinite(low)) bounds.push(limitText({ side: "min", bound: low }, quantity));
  if (Number.isFinite(high)) bounds.push(limitText({ side: "max", bound: high }, quantity));
  return `${quantity.label} ${bounds.join(", ")}`;
}

/** Returns the sentence in which a saved picture says what is selected. It is empty if there is no filter. */
function selectionNote() {
  if (!state.filters.size) return "";
  const texts = [...state.filters].map(([name, filter]) => lowerFirst(filterText(name, filter)));
  return `${state.selected.length} of ${front.length} are selected: ${texts.join("; ")}.`;
}

/** Shows how many designs are selected, and a button for each filter that removes it. */
function drawFilters() {
  byId("count").textContent = `${state.selected.length} of ${front.length} selected`;

  const buttons = [...state.filters].map(([name, filter]) => {
    return button(`${filterText(name, filter)} ✕`, () => setFilter(name, null), { title: "Remove this filter" });
  });
  if (buttons.length) buttons.push(button("Clear all", clearFilters, { id: "clear" }));
  refill("filters", buttons);
}

// ---- The form in which a filter is typed ----

/** Shows the form's fields for the quantity that is chosen in it: a menu of options, or two empty bounds. */
function showFilterFields() {
  const name = byId("filter-name").value;
  for (const field of document.querySelectorAll(".for-number")) field.hidden = isChoice(name);
  document.querySelector(".for-name").hidden = !isChoice(name);

  const options = isChoice(name) ? optionsOf(name) : [];
  const menuItem = (option) => element("option", { value: option }, formatValue(option, quantities.get(name)));
  refill("filter-option", options.map(menuItem));

  // The front's own range is the hint in each empty field.
  const [low, high] = extentOf(shownColumn(name));
  for (const [id, hint] of [["filter-min", low], ["filter-max", high]]) {
    byId(id).value = "";
    byId(id).placeholder = isChoice(name) ? "" : formatNumber(hint);
  }
}

/** Returns the number in the field that has this ID, or `ifEmpty`. */
function typedNumber(id, ifEmpty) {
  const field = byId(id);
  return field.value === "" ? ifEmpty : field.valueAsNumber;
}

/** Applies the form. An option is added to those that are selected, and a range replaces the quantity's filter. */
function submitFilter(event) {
  event.preventDefault();
  const name = byId("filter-name").value;
  if (isChoice(name)) {
    const options = new Set(state.filters.get(name));
    options.add(byId("filter-option").value);
    setFilter(name, options);
  } else {
    const range = [typedNumber("filter-min", -Infinity), typedNumber("filter-max", Infinity)];
    setFilter(name, range.some(Number.isFinite) ? valuesInSI(name, range) : null);
  }
}

// ---- The best of the selection ----

/** Returns a design's value of an objective, with the sign that makes lower better. */
function scoreOf(design, objective) {
  return objective.sign * design.values.get(objective.name);
}

/**
 * Returns the design that is best in one objective.
 * The other objectives break a tie, from the last to the first, as they do in Python's `Result.highlights`.
 */
function bestIn(objective, designs) {
  const criteria = [objective, ...[...data.objectives].reverse()];
  const isBetter = (one, other) => {
    const leads = criteria.map((criterion) => scoreOf(other, criterion) - scoreOf(one, criterion));
    const decidingLead = leads.find(Boolean); // the first that is not zero
    return decidingLead > 0;
  };
  return designs.reduce((best, design) => (isBetter(design, best) ? design : best));
}

/** Returns the knee: the design nearest to the ideal point, with each objective scaled to its range in `designs`. */
function kneeOf(designs) {
  const ranges = data.objectives.map((objective) => {
    const [low, high] = extentOf(designs.map((design) => scoreOf(design, objective)));
    return { objective, low, span: high - low || 1 };
  });
  const distance = (design) => {
    const scaled = ranges.map(({ objective, low, span }) => (scoreOf(design, objective) - low) / span);
    return Math.hypot(...scaled);
  };
  return designs.reduce((best, design) => (distance(design) < distance(best) ? design : best));
}

/** Returns what `highlights` would be if the selected designs were the whole front. */
function selectedHighlights() {
  if (!state.selected.length) return [];
  if (!isFiltered()) return highlights;

  return highlights.map(({ role }) => {
    const objective = data.objectives.find(({ name }) => role.endsWith(` ${name}`));
    const design = objective ? bestIn(objective, state.selected) : kneeOf(state.selected);
    return { role, design };
  });
}
