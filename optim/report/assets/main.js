// Wires the report's controls, and draws it.
function drawSelection() {
  drawFront();
  drawParallel();
  drawFilters();
  drawTable();
  drawShortcuts();
}

// Fills a menu with the front's quantities. `drawReport` words them.
function offer(id, chosen) {
  const groups = {
    Objectives: objectives,
    Variables: data.variables.filter((name) => !objectives.includes(name)),
    "Other outputs": data.csvColumns.slice(1).filter((name) => !hoverNames.includes(name)),
  };
  for (const [label, names] of Object.entries(groups)) {
    const options = names.map((name) => element("option", { value: name, title: name }));
    byId(id).append(element("optgroup", { label }, options));
  }
  byId(id).value = chosen;
}

function drawConvergence() {
  const { evaluations, hypervolume } = data.convergence;
  const percents = hypervolume.map((value) => (100 * value) / hypervolume.at(-1));
  const axis = (title) => ({ title, measure: measureIn(""), zoomKey: title });
  plot(byId("convergence"), {
    name: "convergence",
    caption: "How the search converged: the front's hypervolume, as a share of its last",
    traces: [{ x: evaluations, y: percents, mode: "lines+markers", line: { color: colourAt(0) } }],
    axes: { x: axis("Designs tried"), y: axis("Hypervolume (%)") },
  });
}

function drawReport() {
  for (const option of document.querySelectorAll("optgroup option")) {
    option.textContent = titleOf(quantities.get(option.value));
  }
  const shared = settled.filter((name) => isUsed(suggested, name));
  const texts = shared.map((name) => `${lower(labelOf(name))}, ${figureIn(suggested, name)}`);
  byId("settled").textContent = texts.length ? `The same in every design: ${texts.join("; ")}.` : "";
  showFilterFields();
  refill("hardware", viewsOf(suggested));
  drawViews(byId("hardware"));
  drawSelection();
  redrawDesigns();
}

const numericVariables = data.variables.filter((name) => !isChoice(name));
const likely = unique([...objectives, ...numericVariables, ...data.csvColumns.slice(1)]);
offer("axis-x", likely[0]);
offer("axis-y", likely[1] ?? likely[0]);
offer("axis-z", "");
offer("axis-colour", varying.find(isChoice) ?? likely[2] ?? likely[0]);
offer("filter-name", objectives[0]);

for (const axis of ["x", "y", "z", "colour"]) byId(`axis-${axis}`).onchange = drawSelection;
for (const kind of ["svg", "png"]) byId(`parallel-${kind}`).onclick = () => saveParallel(kind);
byId("filter-name").onchange = showFilterFields;
byId("filter").onsubmit = submitFilter;
byId("previous").onclick = () => turnPage(-1);
byId("next").onclick = () => turnPage(1);
byId("all-columns").onchange = drawTable;
byId("download").onclick = downloadSelection;
// The unit switch replaces the tables that hold these buttons, so the page listens for them.
document.addEventListener("click", ({ target }) => {
  const design = alternativeNamed(target.dataset?.open);
  if (design) revealDesign(design);
});
onLayout(() => {
  drawViews(byId("hardware"));
  drawViews(byId("cards"));
  drawParallel();
  drawTable();
});

drawInUnits(drawReport);
drawConvergence();
