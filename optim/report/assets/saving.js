// Downloads: tables as CSV, and pictures as files that can be read without the page.
const LINK_LIFE_MS = 10000;
const PICTURE = { margin: 16, fontSize: 13, titleSize: 16, lineSpacing: 1.4, glyphWidth: 22, pngScale: 2 };

function save(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), LINK_LIFE_MS);
}

const fileStem = (text) => text.replace(/[^\w-]+/g, "_");

// As in front.csv: an apostrophe keeps a spreadsheet from running text as a formula.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^'*[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function saveCsv(name, rows) {
  const lines = rows.map((row) => `${row.map(csvCell).join(",")}\n`);
  save(name, new Blob(lines, { type: "text/csv" }));
}

// An SVG picture under the page's title and its own caption, and above its key and its notes.
function withLegend(picture, { caption, key = [], notes = [] }) {
  const { margin, fontSize, titleSize, lineSpacing, glyphWidth } = PICTURE;
  const [width, height] = ["width", "height"].map((name) => Number(picture.getAttribute(name)));
  const parts = [];
  let y = margin;

  function write(text, { size = fontSize, indent = 0, fill = INK } = {}) {
    for (const line of wrapped(text, width - indent, size)) {
      parts.push(element("svg:text", { x: margin + indent, y: y + size, "font-size": size, fill }, line));
      y += lineSpacing * size;
    }
  }

  write(document.title, { size: titleSize });
  write(caption);
  parts.push(element("svg:g", { transform: `translate(${margin} ${y})` }, picture));
  y += height;
  for (const { glyph, colour, text } of key) {
    parts.push(element("svg:text", { x: margin, y: y + fontSize, "font-size": fontSize, fill: colour }, glyph));
    write(text, { indent: glyphWidth });
  }
  const abbreviations = byId("abbreviations")?.textContent.trim();
  for (const text of [...notes, abbreviations].filter(Boolean)) write(text, { fill: MUTED });
  const size = { width: width + 2 * margin, height: Math.ceil(y + margin) };
  const sheet = element("svg:rect", { ...size, fill: "#fff" });
  const viewBox = `0 0 ${size.width} ${size.height}`;
  return element("svg:svg", { ...size, viewBox, "font-family": FONT }, sheet, parts);
}

// `kind` is "svg" or "png". `figure` has the file's `name`, and what `withLegend` takes.
async function savePicture(kind, picture, figure) {
  const svg = withLegend(picture, figure);
  const text = new XMLSerializer().serializeToString(svg);
  const name = `${fileStem(figure.name)}.${kind}`;
  if (kind === "svg") return save(name, new Blob([text], { type: "image/svg+xml" }));
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  const [width, height] = [image.width, image.height].map((length) => PICTURE.pngScale * length);
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  canvas.toBlob((blob) => save(name, blob));
}
