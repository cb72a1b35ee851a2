"""The report of a run with no feasible design. It has the advice, the closest designs, and each option's verdict."""

import re
from typing import Any, NamedTuple

from optim.analysis.result import Result, to_json_types
from optim.report import pages
from optim.report.causes import Causes, bounds_text
from optim.report.choices import option_rows
from optim.report.page_words import PageWords
from optim.report.words import Words
from optim.study.checked import Limit

MOST_DESIGNS = 12  # rows of the table of closest designs
# A change to a limit, as `optim.analysis.advice` words it.
LIMIT_CHANGE = re.compile(r"\[constraints\] (?P<name>\w+): (?P<side>min|max) = (?P<old>\S+) to (?P<new>\S+) ")


class Advice(NamedTuple):
    """One line of the run's advice."""

    sentence: str
    change: str = ""  # if the line proposes a change to a limit: that change, in the study file's own terms


class RowsFinding(NamedTuple):
    """A failure or a warning that some of the closest designs have."""

    rows: list[int]  # of the table, from 1
    text: str


def render(result: Result) -> str:
    """Return the HTML of the report of a run whose front is empty."""
    designs = to_json_types(result.closest[:MOST_DESIGNS].to_dict("records"))
    violated = dict.fromkeys(name for design in designs for name in design["violated"].split())
    causes = Causes.of_run(result, violated)

    # Each quantity that misses a limit in any design gets a column, in which the misses are marked.
    missed_names = set()
    for design in designs:
        design["missed"] = [limit.name for limit in causes.limits if _misses(design, limit)]
        missed_names.update(design["missed"])
    shown_limits = [limit for limit in causes.limits if limit.name in missed_names]
    limit_columns = {limit.name: causes.limits_on(limit.name) for limit in shown_limits}

    objectives = [objective.name for objective in result.objectives]
    objectives_and_variables = dict.fromkeys([*objectives, *result.study["variables"]])
    other_columns = [name for name in objectives_and_variables if name not in limit_columns]

    # The failures that no column shows, and the warnings, are listed below the table.
    shown_keys = {limit.key for limit in shown_limits}
    failing_rows = {name: _rows_with(designs, "violated", name) for name in violated if name not in shown_keys}
    warned_rows = {name: _rows_with(designs, "warnings", name) for name in causes.warnings}
    warned_rows = {name: rows for name, rows in warned_rows.items() if rows}

    advice = (result.run.advice or [])[1:]  # the first line says that no design is feasible, as the page itself does

    def texts(words: Words) -> dict[str, Any]:
        return {
            "advice": [_word_advice(words, line) for line in advice],
            "failures": [RowsFinding(rows, causes.failure_text(words, name)) for name, rows in failing_rows.items()],
            "warnings": [RowsFinding(rows, causes.warning_text(words, name)) for name, rows in warned_rows.items()],
        }

    return pages.render(
        "infeasible.html",
        scripts=(),
        result=result,
        designs=designs,
        limit_columns=limit_columns,
        other_columns=other_columns,
        choices=option_rows(result),
        data={},
        versions=PageWords(result).unit_versions(texts),
    )


def _misses(design: dict[str, Any], limit: Limit) -> bool:
    """Return whether a design misses this side of a constraint. Its `violated` column does not say which side."""
    value = design[limit.name]
    return limit.key in design["violated"].split() and value is not None and limit.excess(value) > 0


def _rows_with(designs: list[dict[str, Any]], column: str, name: str) -> list[int]:
    """Return the numbers, from 1, of the designs that list `name` in their "violated" or "warnings" `column`."""
    return [row for row, design in enumerate(designs, start=1) if name in str(design.get(column)).split()]


def _word_advice(words: Words, line: str) -> Advice:
    """Return a line of advice in words. A change to a limit also keeps the line itself, for the study file."""
    change = LIMIT_CHANGE.search(line)
    if not change:
        return Advice(words.prose(line))

    name = change["name"]
    old_bound = bounds_text(words, [Limit(name, change["side"], float(change["old"]))])
    new_bound = bounds_text(words, [Limit(name, change["side"], float(change["new"]))])
    return Advice(f"{words.label(name)}: {new_bound}, in place of {old_bound}.", change=line.strip())
