// The report's section "Design in detail": opening a design, keeping designs, and setting their cards side by side.
//
// One design is always open. A design that is kept stays in the section when another is opened.

/** The card of each design in the section. A card is made once, so that what the user has unfolded in it stays so. */
const cards = new Map();

// ---- Opening and keeping ----

/**
 * Adds one step to the browser's history, from which Back returns to the front.
 * A browser returns to wherever the page was scrolled when the step was added, so the page goes there for that moment.
 */
function addHistoryStep() {
  if (history.state?.hasLeftFront) return;
  const scrolledTo = scrollY;
  byId("explore").scrollIntoView();
  history.pushState({ hasLeftFront: true }, "");
  scrollTo(0, scrolledTo);
}

/** Makes a design the open one, and draws every view again. */
function setOpenDesign(design) {
  state.open = design;
  drawSelection();
  drawCards();
}

/** Opens a design, and lets Back return to the front. */
function openDesign(design) {
  setOpenDesign(design);
  addHistoryStep();
}

/** Opens a design from elsewhere in the page, and scrolls to its card. */
function revealDesign(design) {
  openDesign(design);
  const section = byId("chosen");
  const card = cards.get(design);
  section.focus({ preventScroll: true });
  card.scrollIntoView();

  const isInFirstRow = card.offsetTop === byId("cards").firstChild.offsetTop;
  if (isInFirstRow) section.scrollIntoView();
}

/** Keeps and opens a design, or lets go of one that is kept. If that was open, the last that is kept opens instead. */
function toggleKept(design) {
  if (!state.kept.includes(design)) {
    state.kept.push(design);
    setOpenDesign(design);
    return;
  }

  state.kept = state.kept.filter((other) => other !== design);
  const successor = state.kept.at(-1) ?? design;
  setOpenDesign(design === state.open ? successor : state.open);
}

/** Returns the checkbox that keeps a design, for its row of the table or for its card. */
function keepCheckbox(design) {
  return element("input", {
    type: "checkbox",
    checked: state.kept.includes(design) ? "" : null,
    onchange: () => toggleKept(design),
    "aria-label": `Compare ${idOf(design)}`,
    "data-key": `keep ${detailsKey(design)}`,
  });
}

// ---- The shortcuts above the cards ----

/** Returns a button that opens a design. */
function shortcutButton(text, design) {
  return button(text, () => openDesign(design), { "aria-pressed": design === state.open, "data-key": text });
}

/** Shows a button for each highlight of the selection and for each baseline, and links to other sections. */
function drawShortcuts() {
  const items = [];
  if (isFiltered()) {
    const count = state.selected.length;
    items.push(element("b", {}, count ? `Of the ${count} selected:` : "No design is selected."));
  }
  for (const { role, design } of selectedHighlights()) items.push(shortcutButton(roleLabel(role), design));
  for (const design of baselines) items.push(shortcutButton(`baseline ${nameOf(design)}`, design));
  if (alternatives.length) items.push(element("a", { href: "#choices" }, "The losing options’ designs"));
  items.push(element("a", { href: "#explore" }, "Back to the front"));
  refill("shortcuts", items);
}

// ---- The table below the cards ----

/** Returns the heading of a design's column, with a mark if the design is infeasible or has a warning. */
function comparisonHeading(design) {
  const infeasibleText = ` ${FAILURE_MARK.glyph}${NO_BREAK_SPACE}infeasible`;
  return element("th", { class: "num" },
    nameOf(design),
    isInfeasible(design) ? element("small", { class: "bad" }, infeasibleText) : null,
    hasWarning(design) ? warningSign(warningTexts(design).join(" ")) : null,
  );
}

/** Shows a table of the quantities in which these designs differ. With one design there is none. */
function drawComparison(designs) {
  const differingNames = [...quantities.keys()].filter((name) => unique(shownColumn(name, designs)).length > 1);
  if (!differingNames.length) {
    refill("comparison", []);
    return;
  }

  const rows = differingNames.map((name) => {
    const cells = designs.map((design) => element("td", { class: "num" }, cellText(design, name)));
    return element("tr", {}, element("th", { title: name }, quantityTitle(quantities.get(name))), cells);
  });
  const table = tableOf(rows, [element("th", {}, "Where they differ"), designs.map(comparisonHeading)]);
  table.className = "sides";
  refill("comparison", [table]);
}

// ---- The cards ----

/** Forgets a design's card, and releases its plots. */
function discardCard(design) {
  releasePlots(cards.get(design));
  cards.delete(design);
}

/** Shows the card of each design that is open or kept, and the table of their differences. */
function drawCards() {
  const designs = designsInDetail();
  for (const design of [...cards.keys()]) {
    if (!designs.includes(design)) discardCard(design);
  }
  for (const design of designs) {
    if (!cards.has(design)) cards.set(design, designCard(design));
    cards.get(design).querySelector("h3 input").checked = state.kept.includes(design);
  }
  refill("cards", designs.map((design) => cards.get(design)));

  // A card's width depends on how many there are, so those that were there already are fitted again.
  const container = byId("cards");
  drawViews(container);
  refitPlots(container);
  drawPanels(container);
  drawComparison(designs);
}

/** Makes every card anew, as a change of units needs. What was unfolded stays so. */
function rebuildCards() {
  const findFolds = () => [...byId("cards").querySelectorAll("details")];
  const wereOpen = findFolds().map((fold) => fold.open);

  for (const design of [...cards.keys()]) discardCard(design);
  drawCards();

  findFolds().forEach((fold, index) => {
    fold.open = wereOpen[index] ?? fold.open;
  });
}
