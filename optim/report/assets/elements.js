// Builds HTML and SVG elements. Users' text enters a page only as text nodes, so it can never become markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/**
 * Returns a new element.
 * @param {string} tag Such as "td". One that starts with "svg:", such as "svg:path", is an element of SVG.
 * @param {Object} attributes One that is null is left out. One such as `onclick` adds its function as a listener.
 * @param {...*} children Elements and texts, or lists of them to any depth. One that is null is left out.
 */
function element(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS(SVG_NAMESPACE, tag.slice("svg:".length))
    : document.createElement(tag);

  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice("on".length), value);
    else if (value !== null) node.setAttribute(name, value);
  }

  node.append(...children.flat(Infinity).filter((child) => child !== null));
  return node;
}

/** Returns a button that shows `content` and calls `onclick`. */
function button(content, onclick, attributes = {}) {
  return element("button", { type: "button", onclick, ...attributes }, content);
}

/** Returns a paragraph in small, muted type. */
function note(...content) {
  return element("p", { class: "note" }, content);
}

/** Returns a table of these rows, with a row of `headings` above them if any are given. */
function tableOf(rows, headings = null) {
  const head = headings ? element("thead", {}, element("tr", {}, headings)) : null;
  return element("table", {}, head, element("tbody", {}, rows));
}

/**
 * Returns a table row with a label, a horizontal bar and a text.
 * The bar is full where the size of `share` is 1 or more, and red if `isBad`.
 */
function barRow({ label, share, text, isBad = false }) {
  const percent = 100 * Math.min(1, Math.abs(share));
  const bar = element("i", { style: `width: ${percent}%` });
  return element("tr", { class: isBad ? "bad" : null },
    element("th", {}, label),
    element("td", { class: "bar" }, bar),
    element("td", { class: "num" }, text),
  );
}

/**
 * Replaces the children of the element that has this ID.
 * That replaces its buttons too, so the keyboard's focus moves to the new control that has the old one's `data-key`.
 */
function refill(id, children) {
  const parent = byId(id);
  const focusedKey = parent.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  parent.replaceChildren(...children);
  if (!focusedKey) return;

  const controls = [...parent.querySelectorAll("[data-key]")];
  const successor = controls.find((control) => control.dataset.key === focusedKey);
  successor?.focus({ preventScroll: true });
}
