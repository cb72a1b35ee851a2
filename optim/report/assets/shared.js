// What every page uses. Users' text enters a page only as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);

// Okabe and Ito's colours, then Paul Tol's. Shapes tell them apart too.
const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255", "#555555"];
const SHAPES = [["circle", "●"], ["square", "■"], ["triangle-up", "▲"], ["triangle-down", "▼"]];
const VIRIDIS = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#dde318"];
const GREY = "#d9dee3";

const byId = (id) => document.getElementById(id);
const unique = (list) => [...new Set(list)];
// Plotly reads tags in its text, and decodes these entities.
const plotText = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const formats = new Map([2, 3, 4].map((n) => [n, new Intl.NumberFormat("en", { maximumSignificantDigits: n })]));
function format(value, digits = 4) {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "–";
  if (value && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e9)) return value.toExponential(digits - 1);
  return formats.get(digits).format(value);
}

// With enough digits to show how far it is from 1.
const formatProbability = (value) => (value > 0.999 && value < 1 ? String(+value.toFixed(1 - Math.floor(Math.log10(1 - value)))) : format(value));

function element(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value !== null) node.setAttribute(key, value);
  }
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}

const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);

// Redrawing replaces buttons, so the keyboard's place is carried over by key.
function refill(id, children) {
  const key = byId(id).contains(document.activeElement) && document.activeElement.dataset.key;
  byId(id).replaceChildren(...children);
  if (key) [...byId(id).querySelectorAll("[data-key]")].find((node) => node.dataset.key === key)?.focus();
}

function plot(node, traces, layout, name) {
  const saver = (kind) => ({
    name: `Save as ${kind.toUpperCase()}`,
    icon: kind === "png" ? Plotly.Icons.camera : Plotly.Icons.disk,
    click: (graph) => Plotly.downloadImage(graph, { format: kind, filename: name, scale: kind === "png" ? 2 : 1 }),
  });
  const tools = layout.scene ? ["resetCameraDefault3d"] : ["zoom2d", "autoScale2d"];
  if (layout.dragmode === "select") tools.unshift("select2d");
  const base = { margin: { l: 60, r: 10, t: 32, b: 48 }, font: { family: "system-ui, sans-serif", size: 13 }, showlegend: false };
  const config = { responsive: true, displaylogo: false, displayModeBar: true, modeBarButtons: [tools, [saver("png"), saver("svg")]] };
  return Plotly.react(node, traces, { ...base, ...layout }, config);
}

const axisTitled = (text) => ({ title: { text: plotText(text) }, automargin: true, zeroline: false, exponentformat: "none" });

// A legend in the page's own flow, where nothing can lie on it.
const keyEntry = (mark, colour, ...text) => element("span", {}, element("span", { style: `color: ${colour}` }, `${mark}\u00a0`), ...text);

// A conversion is a unit, a factor and an offset.
const inUS = () => byId("us-units").checked;
const converted = (value, [, factor, offset]) => (typeof value === "number" ? value * factor + offset : value);

function onUnits(redraw) {
  byId("us-units").onchange = () => {
    for (const part of document.querySelectorAll(".worded")) {
      const other = part.nextElementSibling.content, shown = [...part.childNodes];
      part.replaceChildren(...other.childNodes);
      other.replaceChildren(...shown);
    }
    redraw();
  };
}

// Paper is laid out before a plot can follow it, so each is given the width that it will have there.
const PAPER = 690;
function fitPlots(printing) {
  for (const node of document.querySelectorAll(".js-plotly-plot:not([hidden])")) {
    const halved = node.matches(".curve, .spread, #convergence") || byId("companion")?.hidden === false;
    const size = { width: halved ? PAPER / 2 - 25 : PAPER, height: node.matches(".plot") ? 330 : 220 };
    Plotly.relayout(node, printing ? size : { width: null, height: null, autosize: true });
  }
}
addEventListener("beforeprint", () => fitPlots(true));
addEventListener("afterprint", () => fitPlots(false));
matchMedia("print").addEventListener("change", (event) => fitPlots(event.matches));
byId("print").onclick = () => print();
