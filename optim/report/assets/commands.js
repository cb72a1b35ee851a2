// The commands that pass a design on.
const SIZING_TOOLS = [["Aviary", "aviary"], ["FAST-OAD", "fastoad"], ["CPACS", "cpacs"]];

// Double quotes work in every shell, unless a shell expands something in them.
function shellWord(word) {
  if (/^[\w./:-]+$/.test(word)) return word;
  return /["$`!%\\]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

// The run folder is wherever this page lies now. A page that a server gave out cannot know where that is.
function runFolder() {
  if (location.protocol !== "file:") return ".";
  const host = location.host ? `//${location.host}` : "";
  try {
    const path = decodeURIComponent(location.pathname.replace(/\/[^/]*$/, "")) || "/";
    return shellWord(host + path.replace(/^\/(?=[A-Za-z]:)/, "")); // on Windows, a path starts at its drive
  } catch {
    return "."; // its name is not in UTF-8
  }
}

function commandFor(verb, design, format) {
  const id = idOf(design);
  const flag = id.startsWith("-") ? "--design=" : "--design ";
  return `optim ${verb} ${runFolder()} ${flag}${shellWord(id)}${format ? ` --format ${format}` : ""}`;
}

const commandLine = (text) => element("code", { class: "command" }, text);

function handOff(design) {
  const workbook = `${commandFor("pick", design, "xlsx")} --out design.xlsx`;
  const lines = [["A workbook of the design and its sheets", workbook]];
  const hasMass = typeof design.values.get("system_mass_kg") === "number";
  for (const [name, tool] of hasMass ? SIZING_TOOLS : []) {
    lines.push([`Its mass for ${name}`, commandFor("pick", design, tool)]);
  }
  const intoFile = element("code", {}, "--into FILE --out NEW");
  return element("div", { class: "hand-off screen" },
    element("h4", {}, "Pass it on"),
    lines.map(([what, command]) => [element("small", {}, what), commandLine(command)]),
    hasMass ? note("To set the mass in a copy of your own file, add ", intoFile, ".") : null);
}
