"""The report of a run with no feasible design: the advice, the closest designs, and each option's verdict."""

import re
from typing import Any, NamedTuple

from optim.analysis.result import Result, plain
from optim.report import content, pages
from optim.report.causes import Causes, bounds_text
from optim.report.wordings import Wordings
from optim.report.words import Words
from optim.study.checked import Limit

MOST_DESIGNS = 12
# A change to a limit, as `optim.analysis.advice` words it.
CHANGE = re.compile(r"\[constraints\] (?P<name>\w+): (?P<side>min|max) = (?P<old>\S+) to (?P<new>\S+) ")


class Advice(NamedTuple):
    """A sentence and, if it is about a change to the study file, that change in the file's own terms."""

    sentence: str
    change: str = ""


def render(result: Result) -> str:
    designs = plain(result.closest[:MOST_DESIGNS].to_dict("records"))
    violated = dict.fromkeys(name for design in designs for name in design["violated"].split())
    causes = Causes.of_run(result, violated)
    for design in designs:
        design["missed"] = [limit.name for limit in causes.limits if _misses(design, limit)]
    missed = {name for design in designs for name in design["missed"]}
    limited = list(dict.fromkeys(limit.name for limit in causes.limits if limit.name in missed))
    shown_as_limits = {limit.key for limit in causes.limits if limit.name in missed}
    others = [*(objective.name for objective in result.objectives), *result.study["variables"]]

    def rows_with(name: str, column: str) -> list[int]:
        return [row for row, design in enumerate(designs, start=1) if name in str(design.get(column)).split()]

    def in_words(words: Words) -> dict[str, Any]:
        failures = [name for name in violated if name not in shown_as_limits]
        warnings = [name for name in causes.warnings if rows_with(name, "warnings")]
        return {
            "advice": [_advice(words, line) for line in (result.run.advice or [])[1:]],
            "failures": [(rows_with(name, "violated"), causes.failure(words, name)) for name in failures],
            "warnings": [(rows_with(name, "warnings"), causes.warning(words, name)) for name in warnings],
        }

    return pages.render(
        "infeasible.html",
        (),
        result=result,
        designs=designs,
        limits={name: causes.limits_on(name) for name in limited},
        others=[name for name in dict.fromkeys(others) if name not in limited],
        choices=content.choices(result),
        data={},
        versions=Wordings(result).versions(in_words),
    )


def _misses(design: dict[str, Any], limit: Limit) -> bool:
    value = design[limit.name]
    return limit.key in design["violated"].split() and value is not None and limit.excess(value) > 0


def _advice(words: Words, line: str) -> Advice:
    found = CHANGE.search(line)
    if not found:
        return Advice(words.prose(line))
    name = found["name"]
    old, new = (bounds_text(words, [Limit(name, found["side"], float(found[end]))]) for end in ("old", "new"))
    return Advice(f"{words.label(name)}: {new}, in place of {old}.", line.strip())
