// Opening and keeping designs, whose cards then lie side by side.
const cards = new Map(); // by design. A card is made once, so that what the user has unfolded in it stays so.

// Adds a step to the browser's history, from which Back returns to the front. A browser returns to wherever the page
// was scrolled when the step was added.
function leaveFront() {
  if (history.state?.hasLeftFront) return;
  const place = scrollY;
  byId("explore").scrollIntoView();
  history.pushState({ hasLeftFront: true }, "");
  scrollTo(0, place);
}

function showDesign(design) {
  state.open = design;
  drawSelection();
  drawDesigns();
}

function openDesign(design) {
  showDesign(design);
  leaveFront();
}

// Opens a design from elsewhere in the page.
function revealDesign(design) {
  openDesign(design);
  byId("chosen").focus({ preventScroll: true });
  cards.get(design).scrollIntoView();
  if (cards.get(design).offsetTop === byId("cards").firstChild.offsetTop) byId("chosen").scrollIntoView();
}

function toggleKept(design) {
  if (state.kept.includes(design)) {
    state.kept = state.kept.filter((other) => other !== design);
    showDesign(design === state.open ? state.kept.at(-1) ?? design : state.open);
  } else {
    state.kept.push(design);
    showDesign(design);
  }
}

function keepBox(design) {
  return element("input", {
    type: "checkbox",
    checked: state.kept.includes(design) ? "" : null,
    onchange: () => toggleKept(design),
    "aria-label": `Compare ${idOf(design)}`,
    "data-key": `keep ${keyOf(design)}`,
  });
}

function drawShortcuts() {
  const shortcut = (text, design) => {
    return button(text, () => openDesign(design), { "aria-pressed": design === state.open, "data-key": text });
  };
  const count = state.selected.length;
  const scope = count ? `Of the ${count} selected:` : "No design is selected.";
  refill("shortcuts", [
    ...(count < front.length ? [element("b", {}, scope)] : []),
    ...selectedHighlights().map(([role, design]) => shortcut(roleLabel(role), design)),
    ...baselines.map((design) => shortcut(`baseline ${nameOf(design)}`, design)),
    ...(alternatives.length ? [element("a", { href: "#choices" }, "The losing options’ designs")] : []),
    element("a", { href: "#explore" }, "Back to the front"),
  ]);
}

function drawComparison(designs) {
  const differing = [...quantities.keys()].filter((name) => unique(shownColumn(name, designs)).length > 1);
  const rows = differing.map((name) => element("tr", {},
    element("th", { title: name }, titleOf(quantities.get(name))),
    designs.map((design) => element("td", { class: "num" }, isUsed(design, name) ? figureIn(design, name) : "–"))));
  const columnHead = (design) => element("th", { class: "num" },
    nameOf(design),
    design.why.length ? element("small", { class: "bad" }, ` ${FAILS.glyph}\u00a0infeasible`) : null,
    warningsOf(design).length ? warningSign(warningTexts(design).join(" ")) : null);
  const table = tableOf(rows, [element("th", {}, "Where they differ"), designs.map(columnHead)]);
  table.className = "sides";
  refill("comparison", rows.length ? [table] : []);
}

function dropCard(design) {
  dropPlots(cards.get(design));
  cards.delete(design);
}

function drawDesigns() {
  const designs = detailed();
  [...cards.keys()].filter((design) => !designs.includes(design)).forEach(dropCard);
  for (const design of designs) {
    if (!cards.has(design)) cards.set(design, card(design));
    cards.get(design).querySelector("h3 input").checked = state.kept.includes(design);
  }
  refill("cards", designs.map((design) => cards.get(design)));
  drawViews(byId("cards"));
  fitPlots(byId("cards"));
  drawPanels(byId("cards"));
  drawComparison(designs);
}

// Makes every card anew, as other units need.
function redrawDesigns() {
  const folds = () => [...byId("cards").querySelectorAll("details")];
  const wereOpen = folds().map((fold) => fold.open);
  [...cards.keys()].forEach(dropCard);
  drawDesigns();
  folds().forEach((fold, place) => Object.assign(fold, { open: wereOpen[place] ?? fold.open }));
}
