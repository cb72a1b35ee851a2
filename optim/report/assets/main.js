// Wires the controls, and draws the page.
function drawSelection() {
  drawFront();
  drawParallel();
  drawFilters();
  drawTable();
}

function offer(id, chosen, none) {
  const outputs = data.csvColumns.slice(1).filter((name) => !hoverNames.includes(name));
  const groups = [["Objectives", objectives], ["Variables", data.variables.filter((name) => !objectives.includes(name))], ["Other outputs", outputs]];
  const options = groups.map(([label, names]) => element("optgroup", { label }, names.map((name) => element("option", { value: name, title: name }, titleOf(name)))));
  byId(id).append(...(none ? [element("option", { value: "" }, none)] : []), ...options);
  byId(id).value = chosen;
}

function showFilterFields() {
  const name = byId("filter-name").value;
  for (const field of document.querySelectorAll(".for-number")) field.hidden = isChoice(name);
  document.querySelector(".for-name").hidden = !isChoice(name);
  refill("filter-option", isChoice(name) ? optionsOf(name).map((option) => element("option", { value: option }, shown(name, option))) : []);
  ["filter-min", "filter-max"].forEach((id, i) => Object.assign(byId(id), { value: "", placeholder: isChoice(name) ? "" : format(extentOf(columnOf(name))[i]) }));
}

const likely = unique([...objectives, ...data.variables.filter((name) => !isChoice(name)), ...data.csvColumns.slice(1)]);
offer("axis-x", likely[0]);
offer("axis-y", likely[1] ?? likely[0]);
offer("axis-z", "", "none (flat)");
offer("axis-colour", varying.find(isChoice) ?? likely[2] ?? likely[0]);
offer("filter-name", objectives[0]);
showFilterFields();

for (const axis of ["x", "y", "z", "colour"]) byId(`axis-${axis}`).onchange = drawSelection;
byId("filter-name").onchange = showFilterFields;
byId("filter").onsubmit = (event) => {
  event.preventDefault();
  const name = byId("filter-name").value, end = (id, open) => (byId(id).value === "" ? open : byId(id).valueAsNumber);
  const range = [end("filter-min", -Infinity), end("filter-max", Infinity)];
  const options = isChoice(name) && new Set([...(state.filters.get(name) ?? []), byId("filter-option").value]);
  select([[name, options || (range.some(Number.isFinite) ? range : null)]]);
};
for (const [id, step] of [["previous", -1], ["next", 1]]) {
  byId(id).onclick = () => {
    view.page += step;
    drawTable();
  };
}
// The unit switch replaces the tables that hold these buttons, so the page listens for them.
document.addEventListener("click", ({ target }) => {
  const design = alternativeNamed(target.dataset?.open);
  if (design) openDesign(design, true);
});
byId("all-columns").onchange = drawTable;
byId("download").onclick = downloadSelection;
for (const kind of ["svg", "png"]) byId(`parallel-${kind}`).onclick = () => saveParallel(kind);
addEventListener("resize", drawParallel);
onUnits(() => {
  for (const [name, kept] of state.filters) {
    const to = quantities.get(name).us;
    if (!(kept instanceof Set)) state.filters.set(name, kept.map((end) => (inUS() ? converted(end, to) : (end - to[2]) / to[1])));
  }
  applyUnits();
  for (const option of document.querySelectorAll("optgroup option")) option.textContent = titleOf(option.value);
  showFilterFields();
  drawAll();
});

function drawAll() {
  const same = settled.filter((name) => isUsed(knee, name)).map((name) => `${lower(labelOf(name))}, ${shown(name, knee.values.get(name))}`);
  byId("settled").textContent = same.length ? `The same in every design: ${same.join("; ")}.` : "";
  refill("hardware", viewsOf(knee));
  drawSelection();
  drawDesigns();
  drawSpreads();
}

drawAll();
const { evaluations, hypervolume } = data.convergence;
const progress = { x: evaluations, y: hypervolume.map((value) => (100 * value) / hypervolume.at(-1)), mode: "lines+markers", line: { color: COLOURS[0] } };
plot(byId("convergence"), [progress], { xaxis: axisTitled("Designs tried"), yaxis: axisTitled("Hypervolume (%)") }, "convergence");
