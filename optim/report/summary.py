"""Works out the answer at the top of a report: the suggested design, and what a design review will ask about it.

`assets/answer.html` lays it out. In this file, `design` is the suggested design's row of `Result.table`.
"""

import re
from typing import Any, NamedTuple

import pandas as pd

from optim.analysis.record import BindingLimit, Relaxation
from optim.analysis.relaxing import ON_LIMIT
from optim.analysis.result import Result
from optim.report.causes import SIDE_WORDS
from optim.report.words import NO_BREAK_SPACE, Words
from optim.study.checked import RELIABILITY, is_used
from optim.wording import number, probability

MOST_LIMITS = 4  # that the answer names
NEARLY_DOUBLE = 1.99  # past this ratio, a rise is about 100 % or more, and its percentage gets a third digit
RELIABILITY_DIGITS = 13  # enough to keep the digits that `probability` chose, and too few to show rounding error


class ObjectiveRange(NamedTuple):
    """The lowest and the highest value of one objective on the front, in SI."""

    name: str
    low: float
    high: float


class BaselineComparison(NamedTuple):
    """How the suggested design compares with one baseline."""

    name: str
    changes: list[str]  # a phrase for each objective, such as "12 % lower system mass"
    feasible: bool  # whether the baseline is
    why: list[str]  # the reasons for which the baseline is infeasible


class CountedWarning(NamedTuple):
    """A warning of the suggested design."""

    text: str
    designs: int  # how many designs of the front have it


class ReportSummary(NamedTuple):
    """All that the answer says. Texts are in one system of units, and numbers are in SI."""

    design: dict[str, Any]  # the suggested design's ID, inputs and outputs
    variables: list[str]  # the names of the variables that it uses, other than objectives
    ranges: list[ObjectiveRange]
    governing: dict[str, list[str]]  # by condition: the labels of the objectives and limits whose worst case it is
    comparison: str  # the model's sentence that sets the design against today's practice, if it has one
    baselines: list[BaselineComparison]
    limits: list[str]  # sentences on the limits that bind it
    reliable_percent: str  # its reliability; empty if the study has no scatter
    warnings: list[CountedWarning]
    cautions: list[str]  # about the run as a whole
    caveats: list[str]  # that go with the quantities which the answer shows


def summarize(result: Result, words: Words) -> ReportSummary:
    """Return what the answer says about a run that has a front."""
    table = result.table
    design = table.iloc[result.suggested]
    objectives = [objective.name for objective in result.objectives]
    variables = [name for name in result.study["variables"] if _uses(result, design, name) and name not in objectives]
    warnings = words.warnings(result, design)

    # The model's sentence has a {name} wherever one of the design's values goes.
    comparison = result.run.model.comparison
    compared_names = [name for name in re.findall(r"\{(\w+)\}", comparison) if name in design]
    for name in compared_names:
        comparison = comparison.replace("{" + name + "}", number(design[name], digits=3))

    return ReportSummary(
        design=design.to_dict(),
        variables=variables,
        ranges=[ObjectiveRange(name, table[name].min(), table[name].max()) for name in objectives],
        governing=_governing_conditions(result, words, design),
        comparison=words.convert_text(comparison),
        baselines=[_compare_with_baseline(result, words, design, baseline) for baseline in result.run.baselines],
        limits=_limit_sentences(result, words, design),
        reliable_percent=_reliable_percent(result, design),
        warnings=[CountedWarning(text, result.warning_count(name)) for name, text in warnings.items()],
        cautions=result.cautions(already_said=warnings),
        caveats=result.caveats([*objectives, *compared_names]),
    )


def _uses(result: Result, design: pd.Series, name: str) -> bool:
    """Return whether a quantity means anything in this design. Some belong to one method only."""
    return bool(is_used(result.quantities[name].used_when, design))


def _governing_conditions(result: Result, words: Words, design: pd.Series) -> dict[str, list[str]]:
    """Return, by condition, the labels of the objectives and limited quantities for which it is the worst case."""
    watched = {objective.name for objective in result.objectives}
    watched |= {limit.name for limit in result.run.constraints}
    condition_by_name = result.details.get("governing", {}).get(design["design"], {})

    labels: dict[str, list[str]] = {}
    for name, condition in condition_by_name.items():
        if name in watched:
            labels.setdefault(condition, []).append(words.inline_label(name))
    return labels


def _reliable_percent(result: Result, design: pd.Series) -> str:
    """Return the design's reliability as a percentage, or an empty text if the run has no scatter.

    If the run has checked reliability by sampling, it is the front's own value, which that check has confirmed or
    replaced. Otherwise it comes from the plain samples behind the histograms, which cannot resolve the far tail.
    """
    if "scatter" not in result.details:
        return ""

    check = result.run.reliability_check
    is_confirmed = check and check.method
    reliability = float(design[RELIABILITY]) if is_confirmed else result.details["scatter"]["reliability"]
    rounded = float(probability(reliability))
    return number(100 * rounded, RELIABILITY_DIGITS)


def _compare_with_baseline(
    result: Result, words: Words, design: pd.Series, baseline: dict[str, Any]
) -> BaselineComparison:
    """Return how the design differs from a baseline, in each objective for which the baseline has a value."""
    names = [objective.name for objective in result.objectives if baseline[objective.name] is not None]
    changes = [_change_phrase(result, words, name, design[name], baseline[name]) for name in names]
    return BaselineComparison(baseline["design"], changes, feasible=baseline["feasible"], why=baseline["why"])


def _change_phrase(result: Result, words: Words, name: str, value: float, baseline_value: float) -> str:
    """Return how a value differs from a baseline's, such as "12 % lower system mass"."""
    label = words.inline_label(name)
    if value == baseline_value:
        return f"the same {label}"

    direction = "higher" if value > baseline_value else "lower"
    is_temperature = result.quantities[name].unit in ("°C", "K")
    if is_temperature or baseline_value <= 0:  # a percentage of these means nothing
        return f"{words.change(name, abs(value - baseline_value))} {direction} {label}"

    percentage = 100 * abs(value / baseline_value - 1)
    digits = 3 if value > NEARLY_DOUBLE * baseline_value else 2
    return f"{number(percentage, digits)}{NO_BREAK_SPACE}% {direction} {label}"


def _limit_sentences(result: Result, words: Words, design: pd.Series) -> list[str]:
    """Return a sentence on each limit that binds the design, or one on the nearest limit if none does.

    The limits whose relaxation would gain most come first.
    """
    limits = [limit for limit in result.run.constraints if _uses(result, design, limit.name)]
    if not limits:
        return ["The study sets no limit on it."]

    ranked = [limit for limit, _ in result.relaxed_limits() if limit in limits]
    ranked += [limit for limit in limits if not limit.relaxed]
    sentences = [_binding_sentence(result, words, design, limit) for limit in ranked if _binds(limit, design)]
    if len(sentences) > MOST_LIMITS:
        return [*sentences[:MOST_LIMITS], f"It sits on {len(sentences) - MOST_LIMITS} more."]
    if sentences:
        return sentences

    nearest = min(limits, key=lambda limit: _scaled_distance(limit, design))
    stated = words.lower_first(_limit_text(words, nearest))
    value = words.value(nearest.name, design[nearest.name])
    return [f"It sits on no limit. The nearest is {stated}, where it has {value}."]


def _scaled_distance(limit: BindingLimit, design: pd.Series) -> float:
    """Return the distance from the design's value to a limit's bound, as a share of the limit's scale."""
    return float(abs(design[limit.name] - limit.bound) / limit.scale)


def _is_on_bound(limit: BindingLimit, design: pd.Series) -> bool:
    return _scaled_distance(limit, design) <= ON_LIMIT


def _binds(limit: BindingLimit, design: pd.Series) -> bool:
    """Return whether a limit binds the design. Where the run does not say, the design's own value decides."""
    return _is_on_bound(limit, design) if limit.binds_suggested is None else limit.binds_suggested


def _limit_text(words: Words, limit: BindingLimit) -> str:
    """Return a limit in words, such as "Peak current, at most 5 kA"."""
    return f"{words.label(limit.name)}, {SIDE_WORDS[limit.side]} {words.value(limit.name, limit.bound)}"


def _binding_sentence(result: Result, words: Words, design: pd.Series, limit: BindingLimit) -> str:
    """Return a binding limit in words, with what relaxing it would gain."""
    binds_through_scatter = limit.share_through_scatter and not _is_on_bound(limit, design)
    cause = ", through scatter" if binds_through_scatter else ""
    gains = _gains_sentence(result, words, limit.name, limit.relaxed) if limit.relaxed else ""
    return f"{_limit_text(words, limit)}{cause}.{gains}"


def _gains_sentence(result: Result, words: Words, name: str, relaxed: Relaxation) -> str:
    """Return a space and a sentence on what each objective gains if the limit on `name` is relaxed, if any gains."""
    clauses = []
    for objective in result.objectives:
        gain = relaxed.gains.get(objective.name)
        if gain:
            amount = words.change(objective.name, gain, digits=2)
            direction = "higher" if objective.maximize else "lower"
            clauses.append(f"{words.inline_label(objective.name)} could be {amount} {direction}")

    if not clauses:
        return ""
    return f" At {words.value(name, relaxed.bound)}, {', or '.join(clauses)}."
