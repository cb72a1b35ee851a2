// A design's scatter, in the report and on the scatter page: a histogram for each quantity, and what drives it.
const NEAR_WIDTHS = 3; // a limit is drawn if it lies within so many widths of the histogram

function spreadPanel({ quantity, edges, shares, limits, shareFailing, drivers }) {
  const [low, high] = edges;
  const middles = shares.map((_, bar) => low + ((bar + 0.5) * (high - low)) / shares.length);
  const isPast = (value) => limits.some(({ side, bound }) => (side === "max" ? value > bound : value < bound));
  const near = limits.filter(({ bound }) => Math.abs(bound - (low + high) / 2) < NEAR_WIDTHS * (high - low));
  const bars = {
    type: "bar",
    x: middles.map((value) => toShown(value, quantity)),
    y: shares,
    marker: { color: middles.map((value) => (isPast(value) ? FAILS.colour : colourAt(0))) },
    hovertemplate: "%{x}: %{y:.2%}<extra></extra>",
  };
  const limitEntry = (limit) => {
    const place = near.includes(limit) ? "" : ", off the plot";
    return { ...LIMIT, text: `Limit ${limitText(limit, quantity)}${place}` };
  };
  const key = [
    { glyph: "■", colour: colourAt(0), text: "Share of the samples" },
    ...limits.map(limitEntry),
    ...(shareFailing ? [{ ...FAILS, text: `${formatPercent(shareFailing)} fail` }] : []),
  ];
  const x = {
    title: titleOf(quantity),
    measure: quantity,
    limits: near.map(({ bound }) => bound),
    zoomKey: `spread ${quantity.name}`,
  };
  const driven = drivers.map(([label, share]) => `${lower(label)} ${formatPercent(share)}`).join("; ");
  const headline = byId("scatter").querySelector("h2").textContent;
  const notes = [`${headline}.`, driven && `Shares of its variance: ${driven}.`, ...findingsIn("scatter")];
  const figure = { name: quantity.name, traces: [bars], axes: { x, y: { isHidden: true } }, key, notes };
  figure.layout = { bargap: 0.05, margin: { ...MARGIN, l: MARGIN.r } };
  const rows = drivers.map(([label, share]) => barRow(label, share, formatPercent(share)));
  const header = element("th", { colspan: 3 }, "Shares of its variance");
  return panel(figure, { heading: quantity.label, below: rows.length ? tableOf(rows, header) : null });
}

if (data.spreads) drawInUnits(() => refillPanels("spreads", data.spreads.map(spreadPanel)));
