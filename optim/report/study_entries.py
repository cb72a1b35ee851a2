"""Splits a run's study into entries, such as one input or one limit, so that studies can be compared entry by entry."""

import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from materials import KINDS
from optim.analysis.result import Result
from optim.report.study_text import entry_tables, entry_text, field_text, input_text, range_text
from optim.report.words import NO_BREAK_SPACE, STUDY_DIGITS, Words

SEARCH_HEADINGS = {  # by key of the [search] table
    "algorithm": "Search algorithm",
    "seed": "Seed of the search",
    "front_size": "Most designs on the front",
    "max_evaluations": "Most designs to try",
    "max_seconds": "Most seconds to search",
}


class StudyEntry(NamedTuple):
    """One thing that a study says."""

    key: tuple[str, ...]  # the same in every study that has this entry, such as ("limit", "peak_current_ka")
    heading: str  # of its row in a table
    value: object  # what is compared
    text: str  # what is shown

    @property
    def kind(self) -> str:
        """Return what the entry is about, such as "input", "limit" or "record"."""
        return self.key[0]

    @property
    def name(self) -> str:
        """Return the name of the entry's quantity, setting or field."""
        return self.key[-1]


def study_entries(result: Result, words: Words) -> Iterator[StudyEntry]:
    """Yield everything that a run's study says, in the order in which a comparison lists it."""
    study = result.study
    yield from _general_entries(result, words)
    yield from _input_entries(study, words)
    yield from _limit_entries(study, words)
    yield from _scatter_entries(study, words)
    yield from _search_entries(study)
    yield from _table_entries(study, words)
    yield from _airfoil_entries(study, words)
    yield from _record_entries(study, words)


def _general_entries(result: Result, words: Words) -> Iterator[StudyEntry]:
    """Yield the model, the version of optim, and the objectives."""
    version = result.run.versions["optim"]
    model = result.study["model"]
    yield StudyEntry(("model",), "Model", value=model, text=words.option("", model))
    yield StudyEntry(("version",), "Version of optim", value=version, text=version)

    goals = []
    for objective in result.objectives:
        extreme = "highest" if objective.maximize else "lowest"
        goals.append(f"{extreme} {words.inline_label(objective.name)}")
    yield StudyEntry(("objectives",), "Objectives", value=set(result.objectives), text="; ".join(goals))


def _input_entries(study: dict[str, Any], words: Words) -> Iterator[StudyEntry]:
    """Yield each input that is fixed, searched or given by a formula."""
    for name, value in (study["fixed"] | study["variables"]).items():
        text = input_text(words, study, name)
        if isinstance(value, dict) and value["log"]:
            text += ", log scale"
        yield StudyEntry(("input", name), words.label(name), value=value, text=text)

    for name, formula in study.get("formulas", {}).items():
        yield StudyEntry(("input", name), words.label(name), value=formula, text=formula)


def _limit_entries(study: dict[str, Any], words: Words) -> Iterator[StudyEntry]:
    """Yield each constraint, with both of its sides in one entry."""
    for name, bounds in study["constraints"].items():
        texts = []
        for side, bound in bounds.items():
            sign = "≤" if side == "max" else "≥"
            texts.append(f"{sign}{NO_BREAK_SPACE}{words.value(name, bound, STUDY_DIGITS)}")
        yield StudyEntry(("limit", name), f"Limit on {words.inline_label(name)}", value=bounds, text=", ".join(texts))


def _scatter_entries(study: dict[str, Any], words: Words) -> Iterator[StudyEntry]:
    for name, distribution in study.get("scatter", {}).items():
        text = _distribution_text(words, name, distribution)
        yield StudyEntry(("scatter", name), f"Scatter of {words.inline_label(name)}", value=distribution, text=text)


def _distribution_text(words: Words, name: str, distribution: Mapping[str, float]) -> str:
    """Return an entry of [scatter] in words. It has "min" and "max", or else one key that gives its width."""
    if "min" in distribution:
        return f"uniform from {range_text(words, name, distribution['min'], distribution['max'])}"

    ((key, width),) = distribution.items()
    amount = f"{width:g}{NO_BREAK_SPACE}%" if key.endswith("percent") else words.change(name, width, STUDY_DIGITS)
    if key.startswith("sd"):
        return f"normal, with a standard deviation of {amount}"
    return f"uniform within ±{amount}"


def _search_entries(study: dict[str, Any]) -> Iterator[StudyEntry]:
    settings = {"algorithm": "auto"} | study["search"]  # an earlier release had no other algorithm, and stored none
    for key, value in settings.items():
        text = value if isinstance(value, str) else f"{value:,}"
        yield StudyEntry(("search", key), SEARCH_HEADINGS[key], value=value, text=text)


def _table_entries(study: dict[str, Any], words: Words) -> Iterator[StudyEntry]:
    """Yield each condition, each entry of the model's own tables, and each baseline."""
    tables = entry_tables(study) | {"baselines": study["baselines"]}
    for table, entries in tables.items():
        for name, entry in entries.items():
            heading = f"{table.capitalize()}: {words.convert_text(name).replace('_', ' ')}"
            yield StudyEntry((table, name), heading, value=entry, text=entry_text(words, entry))


def _airfoil_entries(study: dict[str, Any], words: Words) -> Iterator[StudyEntry]:
    """Yield each airfoil's outline. Its points are too many to show, so a checksum stands for them."""
    for name, points in study.get("airfoils", {}).items():
        checksum = zlib.crc32(repr(points).encode())
        text = f"{len(points)} points, checksum {checksum:08x}"
        yield StudyEntry(("record", "airfoils", name), f"Shape of {words.option('', name)}", value=points, text=text)


def _record_entries(study: dict[str, Any], words: Words) -> Iterator[StudyEntry]:
    """Yield each number of each catalogue record."""
    for kind, record_class in KINDS.items():
        for record_id, record in study.get(kind, {}).items():
            heading = words.option("", record.get("name") or record_id)
            for field, unit in record_class.units().items():
                if field in record:
                    text = field_text(words, field, record[field], unit)
                    yield StudyEntry(("record", kind, record_id, field), heading, value=record[field], text=text)
