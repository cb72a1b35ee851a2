// Formats numbers as text, and measures and wraps text for SVG. optim/wording.py formats numbers for the templates.

const NO_BREAK_SPACE = "\u00a0"; // keeps a number and its unit on one line
const NO_VALUE = "–";

// Significant digits.
const USUAL_DIGITS = 4;
const ROUGH_DIGITS = 3; // of a tick or a dimension
const FEWEST_DIGITS = 2; // of a percentage or a small change

// A number whose size lies outside this range is written with an exponent.
const SMALLEST_PLAIN = 1e-4;
const LARGEST_PLAIN = 1e9;

const NEARLY_CERTAIN = 0.999; // a probability above this needs more than the usual digits

// Making a formatter is slow, so each is made once.
const WHOLE_FORMAT = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const FORMAT_BY_DIGITS = new Map();
for (const digits of [FEWEST_DIGITS, ROUGH_DIGITS, USUAL_DIGITS]) {
  FORMAT_BY_DIGITS.set(digits, new Intl.NumberFormat("en", { maximumSignificantDigits: digits }));
}

/**
 * Returns a number with a few significant digits, and with no exponent at everyday sizes.
 * @param {?(number|string)} value A text is returned as it is, and a missing value as a dash.
 * @param {number} digits One of the three numbers of digits above. Digits before the decimal point are never dropped.
 */
function formatNumber(value, digits = USUAL_DIGITS) {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return NO_VALUE;
  if (value === 0) return "0";

  const size = Math.abs(value);
  if (size < SMALLEST_PLAIN || size >= LARGEST_PLAIN) return value.toExponential(digits - 1);
  if (size >= 10 ** digits) return WHOLE_FORMAT.format(value);
  return FORMAT_BY_DIGITS.get(digits).format(value);
}

/** Returns a probability with enough decimals to show two digits of its distance from 1. */
function formatProbability(value) {
  const isNearlyCertain = value > NEARLY_CERTAIN && value < 1;
  if (!isNearlyCertain) return formatNumber(value);

  const decimals = 1 - Math.floor(Math.log10(1 - value));
  return String(Number(value.toFixed(decimals)));
}

/** Returns a share from 0 to 1 as a percentage. */
function formatPercent(share) {
  return `${formatNumber(100 * share, FEWEST_DIGITS)}${NO_BREAK_SPACE}%`;
}

/** Returns a text for the middle of a sentence. An abbreviation keeps its capital. */
function lowerFirst(text) {
  const isOrdinaryWord = /^.[a-z ]/.test(text);
  return isOrdinaryWord ? text[0].toLowerCase() + text.slice(1) : text;
}

const measuringContext = document.createElement("canvas").getContext("2d");

/** Returns the width of a text in the page's font. The width and `fontSize` are in pixels. */
function textWidth(text, fontSize) {
  measuringContext.font = `${fontSize}px ${FONT}`;
  return measuringContext.measureText(text).width;
}

/**
 * Breaks a text into lines that fit into `width` pixels, since SVG breaks none itself.
 * A word that is too long for a line is broken between its letters.
 * @returns {string[]}
 */
function wrapText(text, width, fontSize) {
  const fits = (line) => textWidth(line, fontSize) <= width;
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && fits(`${lines.at(-1)} ${word}`)) {
      lines[lines.length - 1] += ` ${word}`;
    } else if (fits(word)) {
      lines.push(word);
    } else {
      lines.push("");
      for (const letter of word) {
        if (fits(lines.at(-1) + letter)) lines[lines.length - 1] += letter;
        else lines.push(letter);
      }
    }
  }
  return lines;
}
