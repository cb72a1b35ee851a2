// One design in detail, or up to three side by side.
const MOST_COMPARED = 3;

function openDesign(design, reveal) {
  state.open = design;
  drawSelection();
  drawDesigns();
  if (reveal) {
    byId("chosen").focus({ preventScroll: true });
    byId("chosen").scrollIntoView();
  }
}

function pinBox(design) {
  const onchange = () => {
    const others = state.pinned.filter((pinned) => pinned !== design);
    state.pinned = state.pinned.includes(design) ? others : [...others, design].slice(-MOST_COMPARED);
    openDesign(state.pinned.at(-1) ?? state.open, false);
  };
  const checked = state.pinned.includes(design) ? "" : null;
  return element("input", { type: "checkbox", checked, onchange, "aria-label": `Compare ${idOf(design)}`, "data-key": `pin ${idOf(design)}` });
}

const tableOf = (rows) => element("table", {}, element("tbody", {}, rows));

function barRow(label, share, text, bad) {
  const bar = element("td", { class: "bar" }, element("i", { style: `width: ${100 * Math.min(1, Math.abs(share))}%` }));
  return element("tr", { class: bad ? "bad" : null }, element("th", {}, label), bar, element("td", { class: "num" }, text));
}

function margins(design) {
  const rows = data.limits.filter(({ name }) => design.values.get(name) !== null && isUsed(design, name)).map(({ name, side, bound, scale }) => {
    const value = design.values.get(name), slack = ((side === "max" ? 1 : -1) * (bound - design.si.get(name))) / (
      // A least reliability is measured against the failures that it allows.
      quantities.get(name).probability && side === "min" && bound < 1 ? 1 - bound : scale);
    const verdict = slack < 0 ? "broken" : slack <= (quantities.get(name).probability ? 0.2 : 0.005) ? "on it" : "";
    return barRow(`${labelOf(name)} ${side === "max" ? "≤" : "≥"} ${shown(name, converted(bound, conversionOf(name)))}`, slack, `${withUnit(name, value)}${verdict && ` (${verdict})`}`, slack < 0);
  });
  const caveats = element("p", { class: "note" }, caveatsOf([...data.limits.map(({ name }) => name), ...objectives].filter((name) => isUsed(design, name))));
  return rows.length ? element("div", {}, element("h4", {}, "Margin to each limit"), tableOf(rows), caveats) : null;
}

function isUsed(design, name) {
  const cases = quantities.get(name).used_when ?? [];
  return !cases.length || cases.some(([input, option]) => design.values.get(input) === option);
}

function sensitivities(design) {
  const found = data.details.sensitivities?.[idOf(design)];
  if (design.kind !== "front" || !found) return null;
  const signed = (value) => (value > 0 ? "+" : "") + format(value, 2);
  const blocks = data.objectives.flatMap(({ name, sign }, j) => {
    const rows = found[j].map(([place, change]) => {
      const [input, step] = data.details.steps[place];
      return barRow(`${labelOf(input)} ${inUS() ? step.replace("2 K", "3.6 °F") : step}`, change / found[j][0][1], `${signed(change * conversionOf(name)[1])}\u00a0${unitOf(name).replace("°C", "K")}`, sign * change > 0);
    });
    return rows.length ? [element("h4", {}, `What moves ${lower(labelOf(name))} most`), tableOf(rows)] : [];
  });
  return element("div", {}, blocks, element("p", { class: "note" }, "One input at a time, with the limits ignored. Orange is a change for the worse."));
}

function curvePanels(design) {
  const groups = [];
  for (const curve of data.details.curves?.[keyOf(design)] ?? []) {
    if (curve.axis || !groups.length) groups.push([]);
    const to = conversionFrom(curve.unit);
    groups.at(-1).push({ ...curve, unit: to[0], range: curve.focus?.length ? curve.focus.map((end) => converted(end, to)) : undefined, values: curve.values.map((value) => converted(value, to)) });
  }
  return groups.flatMap(([axis, ...rest]) => unique(rest.map((curve) => curve.panel)).map((panel) => {
    const members = rest.filter((curve) => curve.panel === panel), colour = (i) => COLOURS[i % COLOURS.length];
    const traces = members.map((curve, i) => ({ x: axis.values, y: curve.values, name: plotText(curve.label), mode: "lines", line: { color: colour(i), dash: ["solid", "dash", "dot"][i % 3] } }));
    const title = (name, unit) => axisTitled(name + (unit ? ` (${unit})` : "")), [along, ...where] = axis.panel.split(/(?<=[,;]) /);
    const layout = { xaxis: { ...title(along.replace(/[,;]$/, ""), axis.unit), range: axis.range }, yaxis: axisTitled(members[0].unit), margin: { l: 56, r: 10, t: 32, b: 44 }, hovermode: "x" };
    const node = element("div", { class: "curve" }), key = members.map((curve, i) => keyEntry(["━", "╍", "┅"][i % 3], colour(i), curve.label));
    node.draw = () => plot(node, traces, layout, panel.toLowerCase());
    return element("figure", {}, element("figcaption", {}, panel, " ", element("small", {}, where.join(" "))), node, element("div", { class: "key" }, key));
  }));
}

function card(design) {
  const valueRow = (name) => element("tr", {}, element("th", { title: `${name}: ${quantities.get(name).meaning}` }, labelOf(name)), element("td", isChoice(name) ? { class: "choice", title: design.si.get(name) } : { class: "num" }, withUnit(name, design.values.get(name))));
  const first = unique([...objectives, ...data.decisions, ...data.variables]).filter((name) => quantities.has(name));
  const rest = [...quantities.keys()].filter((name) => !first.includes(name) && isUsed(design, name));
  const governing = Object.entries(data.details.governing?.[keyOf(design)] ?? {});
  const panels = curvePanels(design), views = viewsOf(design);
  return element("div", { class: "card" },
    element("h3", {}, nameOf(design), " ", element("small", {}, rolesOf(design).join(", ")), " ", element("label", { class: "note screen" }, pinBox(design), " keep, to compare with the next that you open")),
    (design.why ?? []).map((why) => element("p", { class: "bad" }, `Infeasible: ${why}.`)),
    warningsOf(design).map((text) => element("p", { class: "warning" }, text)),
    commandLine(commandFor("pick", design)),
    element("div", { class: design === knee ? "views screen" : "views" }, views),
    !views.length && data.details.drawings ? element("p", { class: "note" }, "Only a sample of this front is drawn, and this design is not in it.") : null,
    element("div", { class: "pair" },
      element("div", {}, element("h4", {}, "Objectives and decisions"), tableOf(first.filter((name) => isUsed(design, name)).map(valueRow)),
        governing.length ? [element("h4", {}, "Condition that governs"), tableOf(governing.map(([name, condition]) => element("tr", {}, element("th", {}, labelOf(name)), element("td", {}, condition.replaceAll("_", " ")))))] : null,
        element("details", {}, element("summary", {}, "Every other input and output"), tableOf(rest.map(valueRow)))),
      margins(design), sensitivities(design)),
    sheetsOf(design),
    handOff(design),
    element("div", { class: "pair" }, panels),
    !panels.length && data.details.curves ? element("p", { class: "note" }, "For its curves: ", element("code", {}, commandFor("simulate", design))) : null,
  );
}

function rolesOf(design) {
  if (design.kind === "baseline") return ["baseline"];
  if (design.kind === "front") return data.highlights.filter(([, row]) => row === design.index).map(([role]) => roleLabel(role));
  const options = design.si.get("stands_for").map(([name, option]) => `${lower(labelOf(name))} ${isChoice(name) ? shown(name, option) : withUnit(name, design.values.get(name))}`);
  return [`off the front: ${design.why.length ? "the closest design" : "one of the best designs"} with ${options.join("; ")}`];
}

// Each with the figures behind it, after its first sentence.
function warningsOf(design) {
  const named = String(design.si.get("warnings")).split(" ").filter((name) => Object.hasOwn(data.warnings, name));
  return named.map((warning) => {
    const names = (data.warningFigures[warning] ?? []).filter((name) => quantities.has(name));
    const figures = names.map((name) => `${lower(labelOf(name))} ${withUnit(name, design.values.get(name))}`).join(", ");
    const [first, ...rest] = data.warnings[warning].split(". ");
    return `Warning: ${[figures ? `${first} (${figures})` : first, ...rest].join(". ")}.`;
  });
}

function roleLabel(role) {
  const [way, name] = role.split(" ");
  return name ? `${way} ${lower(labelOf(name))}` : role;
}

function drawDesigns() {
  const opened = unique([...state.pinned, state.open]).slice(-MOST_COMPARED);
  const shortcut = (text, design) => button(text, () => openDesign(design, false), { "aria-pressed": design === state.open, "data-key": text });
  refill("shortcuts", [
    ...data.highlights.map(([role, row]) => shortcut(roleLabel(role), front[row])),
    ...baselines.map((design) => shortcut(`baseline ${nameOf(design)}`, design)),
    ...(alternatives.length ? [element("a", { href: "#choices" }, "The losing options’ designs")] : []),
    element("a", { href: "#explore" }, "Back to the front"),
  ]);
  for (const node of document.querySelectorAll(".curve")) Plotly.purge(node);
  refill("cards", opened.map(card));
  for (const node of document.querySelectorAll(".curve")) node.draw();

  const differing = [...quantities.keys()].filter((name) => unique(columnOf(name, opened)).length > 1);
  const rows = differing.map((name) => element("tr", {}, element("th", { title: name }, titleOf(name)), opened.map((design) => element("td", { class: "num" }, shown(name, design.values.get(name))))));
  const header = element("tr", {}, element("th", {}, "Where they differ"), opened.map((design) => element("th", { class: "num" }, nameOf(design))));
  refill("comparison", rows.length ? [element("table", {}, element("thead", {}, header), element("tbody", {}, rows))] : []);
}
