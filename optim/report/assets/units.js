// The switch between SI and US units. All data comes in SI, and is converted only as it is shown.

/**
 * How a value is shown in each system. Each is [unit, factor, offset], and the value shown is SI × factor + offset.
 * @typedef {{si: Array, us: Array}} Units
 */

/**
 * An input or an output of the model. It has `si` and `us`, so it serves wherever `Units` are asked for.
 * @typedef {Object} Quantity
 * @property {string} name Such as "system_mass_kg".
 * @property {string} label Such as "System mass".
 * @property {Array} si
 * @property {Array} us
 * @property {boolean} integer Whether its values are whole numbers.
 * @property {boolean} [probability] Whether it is a probability, which may need many digits.
 * @property {Array<[string, string]>} [labels] Only a choice has these: each option's ID with its label.
 */

/**
 * One side of a constraint. Its bound is in SI.
 * @typedef {{side: "min"|"max", bound: number}} Limit
 */

const unitSwitch = byId("us-units");

/** Returns the `unit`, `factor` and `offset` that the switch selects from these `Units`. */
function shownConversion(units) {
  const [unit, factor, offset] = unitSwitch.checked ? units.us : units.si;
  return { unit, factor, offset };
}

/** Returns the unit that the switch selects from these `Units`. It is empty for a pure number. */
function shownUnit(units) {
  return shownConversion(units).unit;
}

/** Returns the `Units` of values that come with an SI unit alone, as those of a curve or a drawing do. */
function unitsFor(siUnit) {
  const si = [siUnit, 1, 0];
  return { si, us: lookUp(common.usUnits, siUnit) ?? si };
}

/** Returns whether an SI value is so small that it is a solver's rounding error. noise.py sets the floors. */
function isNoise(value, units) {
  const [siUnit] = units.si;
  const floor = lookUp(common.noise.byUnit, siUnit) ?? common.noise.otherwise;
  return Math.abs(value) < floor;
}

/** Returns an SI value in the unit that is shown, with noise taken as zero. What is not a number stays as it is. */
function toShown(value, units) {
  if (typeof value !== "number") return value;
  const { factor, offset } = shownConversion(units);
  const withoutNoise = isNoise(value, units) ? 0 : value;
  return withoutNoise * factor + offset;
}

/** Returns in SI a value that is in the unit that is shown. */
function toSI(value, units) {
  const { factor, offset } = shownConversion(units);
  return (value - offset) / factor;
}

/** Returns the label of one option of a choice, or its ID if it has none. */
function optionLabel(option, quantity) {
  for (const [id, label] of quantity.labels ?? []) {
    if (id === option) return label;
  }
  return option;
}

/** Returns an SI value, or an option, as it is shown but without its unit. */
function formatValue(value, quantity, digits = USUAL_DIGITS) {
  if (typeof value === "string") return optionLabel(value, quantity);
  if (quantity.probability) return formatProbability(value);
  return formatNumber(toShown(value, quantity), digits);
}

/** Returns an SI value as it is shown, with its unit. An option or a missing value has no unit. */
function formatWithUnit(value, quantity, digits = USUAL_DIGITS) {
  const unit = typeof value === "number" ? shownUnit(quantity) : "";
  return `${formatValue(value, quantity, digits)}${NO_BREAK_SPACE}${unit}`.trim();
}

/** Returns a title with the shown unit after it in brackets, if there is a unit. */
function titleWithUnit(title, units) {
  const unit = shownUnit(units);
  return unit ? `${title} (${unit})` : title;
}

/** Returns a quantity's title for an axis or a menu, such as "System mass (kg)". */
function quantityTitle(quantity) {
  return titleWithUnit(quantity.label, quantity);
}

/** Returns a `Limit` on a quantity as text, such as "≤ 35 °C". */
function limitText(limit, quantity) {
  const sign = limit.side === "max" ? "≤" : "≥";
  return `${sign}${NO_BREAK_SPACE}${formatWithUnit(limit.bound, quantity)}`;
}

/** Returns a text of the page's data, with the values inside it in the units that are shown. Python has worded both. */
function shownText(siText) {
  const usText = unitSwitch.checked ? lookUp(data.usTexts, siText) : undefined;
  return usText || siText;
}

/** Calls `draw` now, and again whenever the units change. */
function drawInUnits(draw) {
  unitSwitch.addEventListener("change", draw);
  draw();
}

/**
 * Swaps each part that a template wrote for its copy in the other units, which waits in the <template> after it.
 * `in_both_units` of parts.html writes these pairs.
 */
function swapTemplateParts() {
  for (const part of document.querySelectorAll(".worded")) {
    const waiting = part.nextElementSibling.content;
    const shownNodes = [...part.childNodes];
    part.replaceChildren(...waiting.childNodes);
    waiting.replaceChildren(...shownNodes);
  }
}

// This is the first listener, so a script that draws again reads the templates' text in the new units.
unitSwitch.addEventListener("change", swapTemplateParts);
