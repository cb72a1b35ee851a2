"""Runs side by side, on the quantities that they share, with what differs between their studies."""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from materials import KINDS
from optim.analysis.record import Declared
from optim.analysis.result import Result, plain
from optim.errors import InputError
from optim.report import content, pages
from optim.report.words import Words
from optim.study.checked import is_used

Runs = Mapping[str, Result]
NOTHING = "–"
SEARCH_SETTINGS = {
    "algorithm": "Search algorithm",
    "seed": "Seed of the search",
    "front_size": "Most designs on the front",
    "max_evaluations": "Most designs to try",
    "max_seconds": "Most seconds to search",
}


def _are_alike(one: Declared, other: Declared | None) -> bool:
    """Whether two runs mean the same by a name. One may show its lowest over the conditions, and one its highest."""
    if other is None or (one.unit, one.is_choice) != (other.unit, other.is_choice):
        return False
    return {one.worst, other.worst} != {"low", "high"}


def shared(runs: Runs) -> list[str]:
    """Numbers of one name and unit in every run: objectives first, then outputs, then inputs that vary."""
    first = next(iter(runs.values()))
    common = [
        name
        for name, item in first.quantities.items()
        if not item.is_choice and all(_are_alike(item, run.quantities.get(name)) for run in runs.values())
    ]
    goals = [goal.name for run in runs.values() for goal in run.objectives]
    outputs = [name for name in common if any(not run.quantities[name].is_input for run in runs.values())]
    varying = [name for name in common if any(name in run.front for run in runs.values())]
    found = [name for name in dict.fromkeys([*goals, *outputs, *varying]) if name in common]
    if not found:
        models = ", ".join(f"{name} is {run.study['model']}" for name, run in runs.items())
        raise InputError(f"compare: these runs share no output or variable ({models}).")
    return found


class Entry(NamedTuple):
    """One thing that a study says."""

    key: tuple[str, ...]  # its kind first, and its name last
    heading: str
    value: object  # what is compared
    text: str  # what is shown


def _entries(result: Result, words: Words) -> Iterator[Entry]:
    study, version = result.study, result.run.versions["optim"]
    yield Entry(("model",), "Model", study["model"], words.option("", study["model"]))
    yield Entry(("version",), "Version of optim", version, version)
    goals = [f"{'highest' if o.maximize else 'lowest'} {words.lower(words.label(o.name))}" for o in result.objectives]
    yield Entry(("objectives",), "Objectives", set(result.objectives), "; ".join(goals))
    for name, value in (study["fixed"] | study["variables"]).items():
        logarithmic = ", log scale" * (isinstance(value, dict) and value["log"])
        yield Entry(("input", name), words.label(name), value, content.setting(words, study, name) + logarithmic)
    for name, text in study.get("formulas", {}).items():
        yield Entry(("input", name), words.label(name), text, text)
    for name, sides in study["constraints"].items():
        bounds = [f"{'≤' if side == 'max' else '≥'}\u00a0{words.value(name, v, 6)}" for side, v in sides.items()]
        yield Entry(("limit", name), f"Limit on {words.lower(words.label(name))}", sides, ", ".join(bounds))
    for name, spread in study.get("scatter", {}).items():
        heading = f"Scatter of {words.lower(words.label(name))}"
        yield Entry(("scatter", name), heading, spread, _spread_text(words, name, spread))
    for key, value in ({"algorithm": "auto"} | study["search"]).items():  # an earlier release had no other
        yield Entry(("search", key), SEARCH_SETTINGS[key], value, value if isinstance(value, str) else f"{value:,}")
    for table, entries in (content.own_tables(study) | {"baselines": study["baselines"]}).items():
        for name, entry in entries.items():
            heading = f"{table.capitalize()}: {words.measures(name).replace('_', ' ')}"
            yield Entry((table, name), heading, entry, content.entry_text(words, entry))
    yield from _record_entries(study, words)


def _spread_text(words: Words, name: str, spread: Mapping[str, float]) -> str:
    if "min" in spread:
        return f"uniform from {words.figure(name, spread['min'], 6)} to {words.value(name, spread['max'], 6)}"
    ((key, size),) = spread.items()
    amount = f"{size:g}\u00a0%" if key.endswith("percent") else words.change(name, size, 6)
    return f"normal, with a standard deviation of {amount}" if key.startswith("sd") else f"uniform within ±{amount}"


def _record_entries(study: Mapping[str, Any], words: Words) -> Iterator[Entry]:
    """The shapes of airfoils, and each number of each catalogue record."""
    for name, points in study.get("airfoils", {}).items():
        mark = f"{len(points)} points, checksum {zlib.crc32(repr(points).encode()):08x}"
        yield Entry(("record", "airfoils", name), f"Shape of {words.option('', name)}", points, mark)
    for kind, shape in KINDS.items():
        for name, record in study.get(kind, {}).items():
            heading = words.option("", record.get("name") or name)
            for key, unit in shape.units().items():
                if key in record:
                    text = content.field(words, key, record[key], unit)
                    yield Entry(("record", kind, name, key), heading, record[key], text)


class Line(NamedTuple):
    """A row of a table that has a cell for each run."""

    name: str
    heading: str
    cells: list[str]


def differences(runs: Runs, us: bool = False) -> tuple[list[Line], list[Line]]:
    """What the studies say differently. Set apart are the inputs that some run's model does not have."""
    studies = [{entry.key: entry for entry in _entries(run, Words.of(run, us))} for run in runs.values()]
    changed, absent = list[Line](), list[Line]()
    for key in dict.fromkeys(key for entries in studies for key in entries):
        found = [entries[key] for entries in studies if key in entries]
        # A study stores only the records that it uses, so one that is missing is no difference.
        is_everywhere = len(found) == len(studies) or key[0] == "record"
        if is_everywhere and all(entry.value == found[0].value for entry in found):
            continue
        is_foreign = key[0] in ("input", "limit") and any(key[1] not in run.quantities for run in runs.values())
        cells = [entries[key].text if key in entries else NOTHING for entries in studies]
        (absent if is_foreign else changed).append(Line(key[-1], found[0].heading, cells))
    return changed, absent


def decisions(runs: Runs) -> list[str]:
    """Every run's objectives and variables, and the choices that say what to build, even where they are fixed."""
    names = [goal.name for run in runs.values() for goal in run.objectives]
    names += [name for run in runs.values() for name in run.study["variables"]]
    for run in runs.values():
        decided = run.run.model.decisions or ()
        choices = (item for item in run.run.model.inputs if item.is_choice)
        names += [item.name for item in choices if item.catalogue or item.name in decided]
    return list(dict.fromkeys(names))


def suggested_designs(runs: Runs, names: Sequence[str], us: bool = False) -> list[Line]:
    """These quantities in each run's suggested design. A number has its change from the first run in brackets."""
    designs = [plain(run.table.iloc[run.suggested].to_dict()) for run in runs.values()]
    sides = [(Words.of(run, us), design) for run, design in zip(runs.values(), designs, strict=True)]
    lines = [Line("design", "Design", [design["design"] for design in designs])]
    for name in names:
        values = [_used_value(words, design, name) for words, design in sides]
        if all(value is None for value in values):
            continue
        first = next(words.quantities[name] for words, design in sides if name in design)
        heading = next(words.label(name) for words, design in sides if name in design)
        cells = []
        for (words, _), value in zip(sides, values, strict=True):
            remark = ""
            if value is not None and not _are_alike(first, words.quantities[name]):
                remark = f" ({words.lower(words.label(name))})"
            elif isinstance(value, Real) and isinstance(values[0], Real) and value != values[0]:
                change = float(value) - float(values[0])
                remark = f" ({'+' * (change > 0)}{words.change(name, change)})"
            cells.append(words.value(name, value) + remark)
        lines.append(Line(name, heading, cells))
    return lines


def _used_value(words: Words, design: Mapping[str, Any], name: str) -> Any:
    """None where the design's model has no such quantity, or its method no use for it."""
    return design[name] if name in design and is_used(words.quantities[name].used_when, design) else None


def suggested_warnings(runs: Runs, us: bool = False) -> list[str]:
    """The warnings of each run's suggested design, as sentences."""
    found = []
    for name, run in runs.items():
        design = run.table.iloc[run.suggested]
        texts = Words.of(run, us).warnings(run, design).values()
        found += [f"Warning: in {design.design} of {name}, {text}" for text in texts]
    return found


def render(runs: Runs) -> str:
    names, first = shared(runs), next(iter(runs.values()))
    words, us = Words.of(first), Words.of(first, us=True)
    data = {
        "quantities": [
            {
                "name": name,
                "label": words.label(name),
                "integer": first.quantities[name].integer,
                "si": words.conversion(name),
                "us": us.conversion(name),
            }
            for name in names
        ],
        "runs": [
            {
                "name": name,
                "knee": run.suggested,
                "ids": run.front.design.tolist(),
                "columns": [run.table[quantity].tolist() for quantity in names],
                "warnings": [list(run.warnings_of(design)) for design in run.front.to_dict("records")],
            }
            for name, run in runs.items()
        ],
    }
    shown = list(dict.fromkeys([*decisions(runs), *names]))
    versions = [
        {
            "words": each,
            "differences": differences(runs, each.us),
            "suggested": suggested_designs(runs, shown, each.us),
            "warnings": suggested_warnings(runs, each.us),
        }
        for each in (words, us)
    ]
    notes = list(dict.fromkeys(text for run in runs.values() for text in run.caveats(names[:2])))
    scripts = ("shared.js", "compare.js")
    return pages.render("compare.html", scripts, data=plain(data), runs=runs, notes=notes, versions=versions)
