// What every script uses: the page's data, and helpers for elements and numbers.
// Users' text enters a page only as text nodes.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent); // of this page
const common = JSON.parse(byId("common").textContent); // the same on every page

const styleValue = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
const INK = styleValue("--ink");
const MUTED = styleValue("--muted");
const UNSELECTED = styleValue("--unselected");
const FONT = "system-ui, sans-serif";

const unique = (list) => [...new Set(list)];
const cycled = (list, place) => list[place % list.length];
const colourAt = (place) => cycled(common.colours, place);
// Keys are users' names, so what an object inherits must not count.
const entryOf = (table, key) => (table && Object.hasOwn(table, key) ? table[key] : undefined);
// For the middle of a sentence. An abbreviation keeps its capitals.
const lower = (words) => (/^.[a-z ]/.test(words) ? words[0].toLowerCase() + words.slice(1) : words);

// The lowest and the highest of the numbers in a list.
function extentOf(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values.filter(Number.isFinite)) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

const areWhole = (values) => values.filter(Number.isFinite).every(Number.isInteger);

const FORMATS = new Map([2, 3, 4].map((n) => [n, new Intl.NumberFormat("en", { maximumSignificantDigits: n })]));
const WHOLE_FORMAT = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

// A value with a few significant digits, and no exponent at everyday sizes.
function format(value, digits = 4) {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "–";
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e9) return value.toExponential(digits - 1);
  return (size >= 10 ** digits ? WHOLE_FORMAT : FORMATS.get(digits)).format(value);
}

// With enough digits to show how far it is from 1.
function formatProbability(value) {
  if (!(value > 0.999 && value < 1)) return format(value);
  const decimals = 1 - Math.floor(Math.log10(1 - value));
  return String(Number(value.toFixed(decimals)));
}

const formatPercent = (share) => `${format(100 * share, 2)}\u00a0%`;

const ruler = document.createElement("canvas").getContext("2d");

// In pixels, as is `fontSize`.
function textWidth(text, fontSize) {
  ruler.font = `${fontSize}px ${FONT}`;
  return ruler.measureText(text).width;
}

// Lines that fit into `width` pixels, since SVG breaks none itself. A word that is too long is broken too.
function wrapped(text, width, fontSize) {
  const fits = (line) => textWidth(line, fontSize) <= width;
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && fits(`${lines.at(-1)} ${word}`)) {
      lines.push(`${lines.pop()} ${word}`);
    } else if (fits(word)) {
      lines.push(word);
    } else {
      lines.push("");
      for (const letter of word) lines.push(fits(lines.at(-1) + letter) ? lines.pop() + letter : letter);
    }
  }
  return lines;
}

// A tag that starts with "svg:" is one of SVG. An attribute or a child that is null is left out.
function element(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice("svg:".length))
    : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice("on".length), value);
    else if (value !== null) node.setAttribute(key, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child !== null));
  return node;
}

const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);
const note = (...text) => element("p", { class: "note" }, text);

function tableOf(rows, header = null) {
  return element("table", {}, header && element("thead", {}, element("tr", {}, header)), element("tbody", {}, rows));
}

// A row of a table, with a bar that is full at a `share` of 1.
function barRow(label, share, text, isBad = false) {
  const bar = element("i", { style: `width: ${100 * Math.min(1, Math.abs(share))}%` });
  return element("tr", { class: isBad ? "bad" : null },
    element("th", {}, label),
    element("td", { class: "bar" }, bar),
    element("td", { class: "num" }, text));
}

// Redrawing replaces buttons, so the keyboard's place is carried over by their `data-key`.
function refill(id, children) {
  const parent = byId(id);
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...children);
  if (!key) return;
  const successor = [...parent.querySelectorAll("[data-key]")].find((node) => node.dataset.key === key);
  successor?.focus({ preventScroll: true });
}
