// The fronts of several runs in one plot. With one quantity to share, each run has a row.
//
// A run's `warnings` has a list of names for each of its designs. The page's text says what they mean.
const RUN_AXIS = { title: "", measure: measureIn(""), isCategory: true };

const runStyle = (place) => ({ colour: colourAt(place), ...cycled(SHAPES, place) });
const warningsOf = (run, row) => run.warnings[row].map((name) => name.replaceAll("_", " "));

// `places` are those of the axes' quantities. Past the last quantity comes the run itself.
function placesOf(run, rows, places) {
  const [x, y] = places.map((place) => rows.map((row) => {
    const quantity = data.quantities[place];
    return quantity ? toShown(run.columns[place][row], quantity) : plotText(run.name);
  }));
  return { x, y };
}

function runTraces(run, place, places) {
  const rows = run.ids.map((_, row) => row);
  const { colour, symbol } = runStyle(place);
  const text = rows.map((row) => {
    const lines = [`${run.name} ${run.ids[row]}`, ...warningsOf(run, row).map((each) => `Warning: ${each}`)];
    return lines.map(hoverLines).join("<br>");
  });
  const hover = { text, hovertemplate: "%{text}<br>%{x}, %{y}<extra></extra>" };
  const style = { mode: "markers", marker: { color: colour, symbol, size: 7 } };
  const warned = rows.filter((row) => warningsOf(run, row).length);
  return {
    halos: overlay("warns", placesOf(run, warned, places), haloMarker(15)),
    points: { name: "front", ...placesOf(run, rows, places), ...hover, ...style },
    ring: overlay("suggested", placesOf(run, [run.knee], places), ringMarker(INK)),
  };
}

// One entry for each warning of each run, with how many designs have it.
function warningKey(run) {
  const all = run.ids.flatMap((_, row) => warningsOf(run, row));
  return unique(all).map((text) => {
    const count = all.filter((other) => other === text).length;
    return { ...WARNS, text: `Warning, in ${count} of the ${run.ids.length} designs of ${run.name}: ${text}.` };
  });
}

function drawFronts() {
  const places = ["x", "y"].map((letter) => byId(`axis-${letter}`).value);
  const [x, y] = places.map((place, axis) => {
    const quantity = data.quantities[place];
    const about = quantity ? { title: titleOf(quantity), measure: quantity } : RUN_AXIS;
    return { ...about, zoomKey: `fronts ${axis} ${places}` };
  });
  const runs = data.runs.map((run, place) => runTraces(run, place, places));
  const traces = ["halos", "points", "ring"].flatMap((layer) => runs.map((run) => run[layer]));
  const key = [
    ...data.runs.map((run, place) => ({ ...runStyle(place), text: run.name })),
    { glyph: "◯", colour: INK, text: "Suggested design" },
    ...data.runs.flatMap(warningKey),
  ];
  const notes = findingsIn("runs");
  plot(byId("front"), { name: "fronts", caption: "The fronts", traces, axes: { x, y }, key, notes });
  refill("marks", keyEntries(key));
  for (const option of document.querySelectorAll("option[title]")) {
    option.textContent = titleOf(data.quantities[option.value]);
  }
}

["x", "y"].forEach((letter, place) => {
  const options = data.quantities.map((quantity, value) => element("option", { value, title: quantity.name }));
  if (letter === "y") options.push(element("option", { value: options.length }, "Run"));
  const menu = byId(`axis-${letter}`);
  menu.append(...options);
  menu.value = place;
  menu.onchange = drawFronts;
});
drawInUnits(drawFronts);
