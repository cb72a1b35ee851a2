"""Runs side by side, on the quantities that they share, with what differs between their studies."""

import zlib
from collections.abc import Iterator, Mapping
from typing import Any

from materials import KINDS
from optim.analysis.result import Result, plain
from optim.errors import InputError
from optim.report import content, pages
from optim.report.words import Words

Runs = Mapping[str, Result]


def shared(runs: Runs) -> list[str]:
    """Numbers of one name and unit in every run: objectives first, then outputs, then inputs that vary."""
    first = next(iter(runs.values()))
    common = [
        name
        for name, item in first.quantities.items()
        if all(
            name in run.quantities and run.quantities[name].unit == item.unit and not run.quantities[name].is_choice
            for run in runs.values()
        )
    ]
    goals = [goal.name for run in runs.values() for goal in run.objectives]
    outputs = [name for name in common if any(not run.quantities[name].is_input for run in runs.values())]
    varying = [name for name in common if any(name in run.front for run in runs.values())]
    found = [name for name in dict.fromkeys([*goals, *outputs, *varying]) if name in common]
    if not found:
        models = ", ".join(f"{name} is {run.study['model']}" for name, run in runs.items())
        raise InputError(f"compare: these runs share no output or variable ({models}).")
    return found


def _entries(result: Result, words: Words) -> Iterator[tuple[tuple[str, ...], str, object, str]]:
    """All that a study says. Each has a key, a heading, what is compared, and what is shown."""
    study = result.study
    yield ("model",), "Model", study["model"], words.option("", study["model"])
    yield ("version",), "Version of optim", (version := result.run.versions["optim"]), version
    goals = [f"{'highest' if o.maximize else 'lowest'} {words.lower(words.label(o.name))}" for o in result.objectives]
    yield ("objectives",), "Objectives", set(result.objectives), "; ".join(goals)
    for name, value in (study["fixed"] | study["variables"]).items():
        logarithmic = ", log scale" * (isinstance(value, dict) and value["log"])
        yield ("input", name), words.label(name), value, content.setting(words, study, name) + logarithmic
    for name, text in study.get("formulas", {}).items():
        yield ("input", name), words.label(name), text, text
    for name, sides in study["constraints"].items():
        bounds = [f"{'≤' if side == 'max' else '≥'}\u00a0{words.value(name, v, 6)}" for side, v in sides.items()]
        yield ("limit", name), f"Limit on {words.lower(words.label(name))}", sides, ", ".join(bounds)
    for name, spread in study.get("scatter", {}).items():
        text = ", ".join(f"{key.replace('_', ' ')} {size:g}" for key, size in spread.items())
        yield ("scatter", name), f"Scatter of {words.lower(words.label(name))}", spread, text
    for key, value in ({"algorithm": "auto"} | study["search"]).items():  # an earlier release had no other
        yield (
            ("search", key),
            f"Search: {key.replace('_', ' ')}",
            value,
            value if isinstance(value, str) else f"{value:,}",
        )
    for table, entries in (content.own_tables(study) | {"baselines": study["baselines"]}).items():
        for name, entry in entries.items():
            text = content.entry_text(words, entry)
            yield (table, name), f"{table.capitalize()}: {name.replace('_', ' ')}", entry, text
    for name, points in study.get("airfoils", {}).items():
        mark = f"{len(points)} points, checksum {zlib.crc32(repr(points).encode()):08x}"
        yield ("record", "airfoils", name), f"Shape of {words.option('', name)}", points, mark
    for kind, shape in KINDS.items():
        for name, record in study.get(kind, {}).items():
            for key, unit in shape.units().items():
                if key in record:
                    heading = words.option("", record.get("name") or name)
                    yield (
                        ("record", kind, name, key),
                        heading,
                        record[key],
                        content.field(words, key, record[key], unit),
                    )


def differences(runs: Runs, us: bool = False) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """What the studies say differently. Set apart are the inputs that some run's model does not have."""
    each = [{key: rest for key, *rest in _entries(run, Words.of(run, us))} for run in runs.values()]
    changed, absent = list[dict[str, Any]](), list[dict[str, Any]]()
    for key in dict.fromkeys(key for entries in each for key in entries):
        found = [entries[key] for entries in each if key in entries]
        if all(entry[1] == found[0][1] for entry in found) and (len(found) == len(each) or key[0] == "record"):
            continue
        foreign = key[0] in ("input", "limit") and any(key[1] not in run.quantities for run in runs.values())
        cells = [entries[key][2] if key in entries else "–" for entries in each]
        (absent if foreign else changed).append({"name": key[-1], "heading": found[0][0], "cells": cells})
    return changed, absent


def render(runs: Runs) -> str:
    names, first = shared(runs), next(iter(runs.values()))
    knees = [run.suggested for run in runs.values()]
    suggested = [run.table.iloc[row].to_dict() for run, row in zip(runs.values(), knees, strict=True)]
    words, us = Words.of(first), Words.of(first, us=True)
    data = {
        "quantities": [
            {"name": n, "label": words.label(n), "si": words.conversion(n), "us": us.conversion(n)} for n in names
        ],
        "runs": [
            {
                "name": name,
                "knee": knee,
                "ids": run.front.design.tolist(),
                "columns": [run.table[n].tolist() for n in names],
            }
            for (name, run), knee in zip(runs.items(), knees, strict=True)
        ],
    }
    versions = [{"words": each, "differences": differences(runs, each.us)} for each in (words, us)]
    notes = dict.fromkeys(text for run in runs.values() for text in run.caveats(names[:2]))
    about = {"runs": runs, "names": names, "suggested": plain(suggested), "notes": list(notes), "versions": versions}
    return pages.render("compare.html", ("shared.js", "compare.js"), data=plain(data), **about)
