// Downloads: tables as CSV, and pictures as SVG or PNG files that can be read without the page.

/**
 * What a saved picture says around its plot.
 * @typedef {Object} PictureText
 * @property {string} name The file's name, without its extension.
 * @property {string} caption
 * @property {LegendEntry[]} [legend]
 * @property {string[]} [notes] Sentences below the legend. Empty ones are left out.
 */

const LINK_LIFE_MS = 10000; // for the browser to start a download, before the file's memory is released

// The layout of a saved picture. Lengths are in pixels.
const PICTURE = {
  margin: 16,
  titleSize: 16,
  fontSize: 13,
  lineSpacing: 1.4, // times the font's size
  glyphWidth: 22, // before the text of a legend's entry
  pngScale: 2, // pixels of a PNG to one of the page
};

/** Has the browser download a Blob under this file name. */
function download(fileName, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: fileName });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), LINK_LIFE_MS);
}

/** Returns a text with only those characters that are safe in a file's name. */
function safeFileName(text) {
  return text.replace(/[^\w-]+/g, "_");
}

/** Returns a cell of CSV. As in front.csv, an apostrophe keeps a spreadsheet from running text as a formula. */
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";

  const looksLikeFormula = /^'*[=+\-@\t\r]/.test(value);
  const text = looksLikeFormula ? `'${value}` : value;
  const needsQuotes = /[",;\t\r\n]/.test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Downloads rows of values as CSV. */
function saveCsv(fileName, rows) {
  const lines = rows.map((row) => `${row.map(csvCell).join(",")}\n`);
  download(fileName, new Blob(lines, { type: "text/csv" }));
}

/**
 * Returns an SVG with the page's title and a caption above `picture`, and a legend and notes below it.
 * @param {SVGElement} picture It must have the attributes `width` and `height`.
 * @param {PictureText} pictureText
 */
function captionedPicture(picture, { caption, legend = [], notes = [] }) {
  const { margin, fontSize } = PICTURE;
  const width = Number(picture.getAttribute("width"));
  const parts = [];
  let y = margin; // the top of the next part

  /** Adds a text below what is there, on as many lines as it needs. */
  function addText(text, { size = fontSize, indent = 0, fill = INK } = {}) {
    for (const line of wrapText(text, width - indent, size)) {
      parts.push(element("svg:text", { x: margin + indent, y: y + size, "font-size": size, fill }, line));
      y += PICTURE.lineSpacing * size;
    }
  }

  addText(document.title, { size: PICTURE.titleSize });
  addText(caption);

  parts.push(element("svg:g", { transform: `translate(${margin} ${y})` }, picture));
  y += Number(picture.getAttribute("height"));

  for (const { glyph, colour, text } of legend) {
    parts.push(element("svg:text", { x: margin, y: y + fontSize, "font-size": fontSize, fill: colour }, glyph));
    addText(text, { indent: PICTURE.glyphWidth });
  }

  const abbreviations = byId("abbreviations")?.textContent.trim();
  for (const text of [...notes, abbreviations].filter(Boolean)) addText(text, { fill: MUTED });

  const size = { width: width + 2 * margin, height: Math.ceil(y + margin) };
  const background = element("svg:rect", { ...size, fill: WHITE });
  const viewBox = `0 0 ${size.width} ${size.height}`;
  return element("svg:svg", { ...size, viewBox, "font-family": FONT }, background, parts);
}

/** Downloads the text of an SVG as a PNG, by way of a canvas. */
async function saveAsPng(fileName, svgText) {
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(svgText)}` });
  await image.decode();

  const width = PICTURE.pngScale * image.width;
  const height = PICTURE.pngScale * image.height;
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  canvas.toBlob((blob) => download(fileName, blob));
}

/**
 * Downloads a picture with its caption, legend and notes.
 * @param {"svg"|"png"} fileType
 * @param {SVGElement} picture
 * @param {PictureText} pictureText
 */
async function savePicture(fileType, picture, pictureText) {
  const svgText = new XMLSerializer().serializeToString(captionedPicture(picture, pictureText));
  const fileName = `${safeFileName(pictureText.name)}.${fileType}`;
  if (fileType === "svg") download(fileName, new Blob([svgText], { type: "image/svg+xml" }));
  else await saveAsPng(fileName, svgText);
}
