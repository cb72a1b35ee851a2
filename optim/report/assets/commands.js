// The command lines that a design's card offers, which pass the design on to a workbook or to a sizing tool.

const SIZING_TOOLS = [
  { name: "Aviary", format: "aviary" },
  { name: "FAST-OAD", format: "fastoad" },
  { name: "CPACS", format: "cpacs" },
];

/** Returns a word as a shell takes it. Double quotes work in every shell, unless a shell expands something in them. */
function shellQuoted(word) {
  const isPlain = /^[\w./:-]+$/.test(word);
  if (isPlain) return word;

  const wouldExpand = /["$`!%\\]/.test(word);
  return wouldExpand ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

/**
 * Returns the run folder for a command line. It is wherever this page lies now.
 * A page that came from a server cannot know where that is, and gives ".".
 */
function runFolder() {
  if (location.protocol !== "file:") return ".";

  const encodedFolder = location.pathname.replace(/\/[^/]*$/, "");
  let folder;
  try {
    folder = decodeURIComponent(encodedFolder) || "/";
  } catch {
    return "."; // its name is not in UTF-8
  }

  const networkHost = location.host ? `//${location.host}` : "";
  const path = folder.replace(/^\/(?=[A-Za-z]:)/, ""); // on Windows, a path starts at its drive
  return shellQuoted(networkHost + path);
}

/** Returns the text of an optim command, such as "pick", for one design, with a `format` if one is given. */
function commandFor(command, design, format) {
  const id = idOf(design);
  const designFlag = id.startsWith("-") ? "--design=" : "--design "; // or such an ID would be read as a flag
  const formatFlag = format ? ` --format ${format}` : "";
  return `optim ${command} ${runFolder()} ${designFlag}${shellQuoted(id)}${formatFlag}`;
}

/** Returns the element that shows a command line. */
function commandLine(text) {
  return element("code", { class: "command" }, text);
}

/** Returns a command line below a few words on its purpose. */
function captionedCommand(purpose, text) {
  return [element("small", {}, purpose), commandLine(text)];
}

/** Returns a card's block "Pass it on". Only a design that has a system mass can go to a sizing tool. */
function handOffBlock(design) {
  const workbookCommand = `${commandFor("pick", design, "xlsx")} --out design.xlsx`;
  const content = [captionedCommand("A workbook of the design and its sheets", workbookCommand)];

  const hasMass = typeof design.values.get("system_mass_kg") === "number";
  if (hasMass) {
    for (const tool of SIZING_TOOLS) {
      content.push(captionedCommand(`Its mass for ${tool.name}`, commandFor("pick", design, tool.format)));
    }
    const flags = element("code", {}, "--into FILE --out NEW");
    content.push(note("To set the mass in a copy of your own file, add ", flags, "."));
  }
  return element("div", { class: "hand-off screen" }, element("h4", {}, "Pass it on"), content);
}
