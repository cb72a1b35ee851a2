// The page of `optim simulate`, which plots one design's curves with curves.js.

/** Draws a panel for each group of curves. A saved one repeats the page's failures and warnings. */
function drawSimulation() {
  const panels = curvePanels(data.curves, { owner: "curves", notes: findingsIn("findings") });
  refillPanels("panels", panels);
}

drawInUnits(drawSimulation);
