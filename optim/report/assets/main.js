// Starts the report: it fills the menus, connects the controls, and draws everything for the first time.
//
// It loads last, since it needs all the other scripts of the report.

// ---- Drawing ----

/** Draws every view that depends on the filters, on the menus, or on which design is open. */
function drawSelection() {
  drawFront();
  drawParallel();
  drawFilters();
  drawTable();
  drawShortcuts();
}

/** Gives each quantity in the menus its title, with the unit that is shown. */
function labelMenus() {
  for (const option of document.querySelectorAll("optgroup option")) {
    option.textContent = quantityTitle(quantities.get(option.value));
  }
}

/** States the options that every design of the front shares, which the table leaves out. */
function drawSharedChoices() {
  const names = sharedChoices.filter((name) => isUsed(suggested, name));
  const texts = names.map((name) => `${inlineLabel(name)}, ${valueText(suggested, name)}`);
  byId("settled").textContent = texts.length ? `The same in every design: ${texts.join("; ")}.` : "";
}

/** Draws everything that depends on the units, but for the histograms, which spreads.js draws itself. */
function drawReport() {
  labelMenus();
  drawSharedChoices();
  showFilterFields();
  refill("hardware", viewFigures(suggested));
  drawViews(byId("hardware"));
  drawSelection();
  rebuildCards();
}

/** Draws again what depends on the page's width or on paper, but for the plots, which plots.js fits itself. */
function refitReport() {
  drawViews(byId("hardware"));
  drawViews(byId("cards"));
  drawParallel();
  drawTable();
}

/** Plots the front's hypervolume, as a percentage of its last value, against the number of designs tried. */
function drawConvergence() {
  const { evaluations, hypervolume } = data.convergence;
  const percentages = hypervolume.map((value) => (100 * value) / hypervolume.at(-1));
  const plainAxis = (title) => ({ title, units: unitsFor(""), zoomKey: title });
  showFigure(byId("convergence"), {
    name: "convergence",
    caption: "How the search converged: the front's hypervolume, as a share of its last",
    traces: [{ x: evaluations, y: percentages, mode: "lines+markers", line: { color: seriesColour(0) } }],
    axes: { x: plainAxis("Designs tried"), y: plainAxis("Hypervolume (%)") },
  });
}

// ---- Controls ----

/** Fills the menu that has this ID with the front's quantities, and chooses one. `labelMenus` gives them their text. */
function fillMenu(id, chosenName) {
  const namesByGroup = {
    Objectives: objectiveNames,
    Variables: data.variables.filter((name) => !objectiveNames.includes(name)),
    "Other outputs": csvQuantities.filter((name) => !objectivesAndVariables.includes(name)),
  };
  const menu = byId(id);
  for (const [label, names] of Object.entries(namesByGroup)) {
    const options = names.map((name) => element("option", { value: name, title: name }));
    menu.append(element("optgroup", { label }, options));
  }
  menu.value = chosenName;
}

/** Fills every menu. The plot opens on the first two objectives, and is coloured by a choice if any varies. */
function fillMenus() {
  const numericVariables = data.variables.filter((name) => !isChoice(name));
  const [first, second, third] = unique([...objectiveNames, ...numericVariables, ...csvQuantities]);
  fillMenu("axis-x", first);
  fillMenu("axis-y", second ?? first);
  fillMenu("axis-z", "");
  fillMenu("axis-colour", varyingVariables.find(isChoice) ?? third ?? first);
  fillMenu("filter-name", objectiveNames[0]);
}

/** Opens an alternative if the click was on its button, which has the ID in `data-open`. */
function openClickedAlternative(event) {
  const design = findAlternative(event.target.dataset?.open);
  if (design) revealDesign(design);
}

/** Connects each control of report.html to what it does. */
function connectControls() {
  for (const id of ["axis-x", "axis-y", "axis-z", "axis-colour"]) byId(id).onchange = drawSelection;
  byId("parallel-svg").onclick = () => saveParallel("svg");
  byId("parallel-png").onclick = () => saveParallel("png");
  byId("filter-name").onchange = showFilterFields;
  byId("filter").onsubmit = submitFilter;
  byId("previous").onclick = () => turnPage(-1);
  byId("next").onclick = () => turnPage(1);
  byId("all-columns").onchange = drawTable;
  byId("download").onclick = downloadSelection;

  // The unit switch replaces the tables that hold the alternatives' buttons, so the whole page listens for them.
  document.addEventListener("click", openClickedAlternative);
}

fillMenus();
connectControls();
onLayout(refitReport);
drawInUnits(drawReport);
drawConvergence();
