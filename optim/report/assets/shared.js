// The page's data, its colours, and small helpers for lists. Every page loads this first.
//
// README.md describes `data` and `common`, and the order in which the scripts load.

/** Returns the element that has this ID, or null. */
function byId(id) {
  return document.getElementById(id);
}

/** What Python hands to this page. */
const data = JSON.parse(byId("data").textContent);

/** What Python hands to every page: colours, unit conversions and noise floors. */
const common = JSON.parse(byId("common").textContent);

/** Returns the value of one of page.css's variables, such as "--ink". */
function cssVariable(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

const INK = cssVariable("--ink");
const MUTED = cssVariable("--muted");
const UNSELECTED = cssVariable("--unselected");
const WHITE = "#fff";
const FONT = "system-ui, sans-serif";

/** Returns the distinct items of a list, in the order in which they first occur. */
function unique(list) {
  return [...new Set(list)];
}

/** Returns the item at `index` of a list that starts again once it runs out. */
function cyclicItem(list, index) {
  return list[index % list.length];
}

/** Returns the colour of the series, or of the option, that has this index. */
function seriesColour(index) {
  return cyclicItem(common.colours, index);
}

/**
 * Returns `table[key]`, or undefined if the table or the key is missing.
 * Keys are users' names, so one such as "constructor" must not find what every object inherits.
 */
function lookUp(table, key) {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Returns [lowest, highest] of the finite numbers in a list, or [Infinity, -Infinity] if it has none. */
function extentOf(values) {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values.filter(Number.isFinite)) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

/** Returns whether all the finite numbers in a list are whole. */
function areWhole(values) {
  return values.filter(Number.isFinite).every(Number.isInteger);
}
