// The unit switch. Data comes in SI, and is converted as it is shown.
//
// A "measure" has an `si` and a `us` conversion, each of which is [unit, factor, offset].
// A "quantity" is a measure with a `name` and a `label`. That of a choice also has `labels`: [option, words] pairs.
const unitSwitch = byId("us-units");
const conversionOf = (measure) => (unitSwitch.checked ? measure.us : measure.si);
const unitOf = (measure) => conversionOf(measure)[0];

// For values that come with a unit alone, as those of a curve or a drawing do.
function measureIn(unit) {
  const si = [unit, 1, 0];
  return { si, us: entryOf(common.usUnits, unit) ?? si };
}

function isNoise(value, measure) {
  return Math.abs(value) < (entryOf(common.noise.byUnit, measure.si[0]) ?? common.noise.otherwise);
}

// An SI value in the units that are shown. What is no number stays as it is.
function toShown(value, measure) {
  if (typeof value !== "number") return value;
  const [, factor, offset] = conversionOf(measure);
  return (isNoise(value, measure) ? 0 : value) * factor + offset;
}

function toSI(value, measure) {
  const [, factor, offset] = conversionOf(measure);
  return (value - offset) / factor;
}

// An SI value as it reads, without its unit.
function figureOf(value, quantity, digits = 4) {
  if (typeof value === "string") return quantity.labels?.find(([option]) => option === value)?.[1] ?? value;
  return quantity.probability ? formatProbability(value) : format(toShown(value, quantity), digits);
}

function withUnit(value, quantity, digits = 4) {
  const unit = typeof value === "number" ? unitOf(quantity) : "";
  return `${figureOf(value, quantity, digits)}\u00a0${unit}`.trim();
}

const titled = (words, measure) => (unitOf(measure) ? `${words} (${unitOf(measure)})` : words);
const titleOf = (quantity) => titled(quantity.label, quantity);
const limitText = ({ side, bound }, quantity) => `${side === "max" ? "≤" : "≥"}\u00a0${withUnit(bound, quantity)}`;

// A text of the page's data, with the values inside it in the units that are shown.
const worded = (text) => (unitSwitch.checked && entryOf(data.usTexts, text)) || text;

// Calls `draw` now, and again whenever the units change.
function drawInUnits(draw) {
  unitSwitch.addEventListener("change", draw);
  draw();
}

// The templates write each of their parts twice. The wording that is not shown waits in a <template>.
unitSwitch.addEventListener("change", () => {
  for (const part of document.querySelectorAll(".worded")) {
    const waiting = part.nextElementSibling.content;
    const shown = [...part.childNodes];
    part.replaceChildren(...waiting.childNodes);
    waiting.replaceChildren(...shown);
  }
});
