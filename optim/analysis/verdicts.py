"""Says why each option of each choice wins or loses. These are the rows of `choices.csv`.

An option that has no feasible design is explained by its closest design. Its *blame* is the part of its row that says
which limit rules it out: "ruled_out_by" and "reason" and, where they apply, "limit", "closest" and "missed_by".
Those three are the limit's bound, the closest design's value and its excess, all in the unit of the limited quantity.
"""

from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.findings import describe_miss, leader_of_each_option, options_of, rows_with_reasons
from optim.analysis.record import Row
from optim.analysis.relaxing import BLAMED_SHARE, ON_LIMIT
from optim.evaluation.frames import to_frame
from optim.search.designs import FAILED, Designs
from optim.search.outcome import CONVERGED, Outcome
from optim.search.problem import StudyProblem
from optim.study.checked import RELIABILITY, Study, is_used
from optim.wording import listed, number, percent

# The values of the column "verdict".
ON_FRONT = "on_front"
BEATEN = "beaten"  # it has feasible designs, but none on the front
INFEASIBLE = "infeasible"
NOT_FOUND = "not_found"  # no feasible design was found, but the search cannot rule one out

MINOR_MISS = 0.25  # a miss of less than this share of the worst one is left unsaid
MOST_NAMED = 3  # the most options or limits that one phrase names
LEAST_LEAD = 1e-6  # an option leads in an objective only if it is better by more than this share of its value

OptionRow = dict[str, Any]  # a row of `choices.csv`, by column
Blame = dict[str, Any]  # some cells of such a row
NO_BLAME: Blame = {"ruled_out_by": "", "limit": np.nan, "closest": np.nan, "missed_by": np.nan, "reason": ""}


def choices_table(problem: StudyProblem, outcome: Outcome, front: pd.DataFrame) -> pd.DataFrame:
    """Return the table of `choices.csv`, with a row for each option of each choice. `front` is that of `front.csv`."""
    study = problem.study
    if not options_of(study):
        return pd.DataFrame(columns=["choice", "option", "on_front"])

    front_by_choice = {choice: _designs_using(study, choice, front) for choice in problem.space.choices}
    rows = _rows_with_verdicts(problem, outcome, front_by_choice)

    # Why an option wins depends on the other options of its choice, so this needs all the verdicts first.
    for row in rows:
        if row["verdict"] == ON_FRONT:
            others = [other for other in rows if other["choice"] == row["choice"] and other is not row]
            row["reason"] = _why_it_wins(study, row, others, front_by_choice[row["choice"]])
    return pd.DataFrame(rows)


def _designs_using(study: Study, choice: str, front: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the front that use a choice. A design with no capacitor says nothing about capacitors."""
    fixed_options = {name: value for name, value in study.fixed.items() if isinstance(value, str)}
    uses_choice = is_used(study.model.input(choice).used_when, front.assign(**fixed_options))
    return front[np.broadcast_to(uses_choice, len(front))]


def _rows_with_verdicts(
    problem: StudyProblem, outcome: Outcome, front_by_choice: dict[str, pd.DataFrame]
) -> list[OptionRow]:
    """Return every option's row, complete but for the reason of an option that is on the front."""
    study = problem.study
    counts_on_front = {choice: front[choice].value_counts().to_dict() for choice, front in front_by_choice.items()}

    # Each option has a leader for each objective. The diagonal has each leader's value in its own objective.
    leader_scores = outcome.leaders.objectives.reshape(-1, problem.n_obj, problem.n_obj)
    best_scores = leader_scores.diagonal(axis1=1, axis2=2)  # shaped (options, objectives)

    leaders = leader_of_each_option(problem, outcome)
    tried_in_vain = np.flatnonzero(~leaders.feasible & np.isfinite(leaders.violation))
    blames = dict(zip(tried_in_vain.tolist(), blame_each(problem, leaders[tried_in_vain]), strict=True))

    rows = []
    for place, (choice, option) in enumerate(options_of(study)):
        feasible = bool(leaders.feasible[place])
        front_designs = counts_on_front[choice].get(option, 0)
        row: OptionRow = {
            "choice": choice,
            "option": option,
            "on_front": front_designs > 0,
            "front_designs": front_designs,
            "feasible": feasible,
        }
        for objective, score in zip(study.objectives, best_scores[place], strict=True):
            row[f"best_{objective.name}"] = objective.sign * score if feasible else np.nan
        row |= NO_BLAME

        if feasible and front_designs:
            row["verdict"] = ON_FRONT
        elif feasible:
            row["verdict"] = BEATEN
            row["reason"] = "feasible, but others beat it"
        elif outcome.conclusive and place in blames:
            row["verdict"] = INFEASIBLE
            row |= blames[place]
        else:
            row["verdict"] = NOT_FOUND
            row["reason"] = _why_not_found(outcome, blames.get(place))
        rows.append(row)
    return rows


def blame_each(problem: StudyProblem, closest: Designs) -> list[Blame]:
    """Return, for each of some infeasible designs, the limit or failure that rules it out and the reason in words."""
    if not len(closest):
        return []
    evaluation = problem.compute_fully(closest.points)
    designs = rows_with_reasons(problem.study, to_frame(evaluation))
    # Shaped (designs, physical limits), or with no columns if reliability was not estimated.
    failure_rates = evaluation.failure_rates().T if evaluation.risks else np.zeros((len(designs), 0))

    blames = []
    for design, violation, rates in zip(designs, closest.violation, failure_rates, strict=True):
        if violation >= FAILED:
            blames.append(_blame_failure(design))
        else:
            blames.append(_blame_scatter(problem.study, design, rates) or _blame_limit(problem, design))
    return blames


def _blame_failure(design: Row) -> Blame:
    """Blame the way in which the model fails on this design. "violated" lists limits first, so it is the last name."""
    return {"ruled_out_by": design["violated"].split()[-1], "reason": "; ".join(design["why"])}


def _blame_limit(problem: StudyProblem, design: Row) -> Blame:
    """Blame the limit that the design misses by the largest share of its scale.

    The reason also names the other limits that it misses by much, but none that it merely touches.
    """
    limits = problem.study.limits
    excess = np.array([limit.excess_in(design) for limit in limits])
    scaled_excess = excess / problem.limit_scales
    is_physical = np.array([limit in problem.study.physical_limits for limit in limits])
    if (excess[is_physical] > 0).any():  # a poor reliability then only follows from that
        scaled_excess[~is_physical] = -np.inf

    worst, *others = np.argsort(-scaled_excess, kind="stable")
    least_to_name = max(ON_LIMIT, MINOR_MISS * scaled_excess[worst])
    named = [worst, *(index for index in others if scaled_excess[index] > least_to_name)]
    return {
        "ruled_out_by": limits[worst].name,
        "limit": limits[worst].bound,
        "closest": design[limits[worst].name],
        "missed_by": excess[worst],
        "reason": "; ".join(describe_miss(design, limits[index]) for index in named),
    }


def _blame_scatter(study: Study, design: Row, rates: Array) -> Blame | None:
    """Blame the limit that fails most often as built, if the design misses only its reliability. Otherwise give None.

    `rates` has, for each physical limit, the share of the units as built that fails it.
    """
    least_reliability = study.least_reliability
    if least_reliability is None or design["violated"] != RELIABILITY or least_reliability.excess_in(design) <= 0:
        return None
    total_rate = 1 - design[RELIABILITY]
    if rates.max(initial=0) < BLAMED_SHARE * total_rate:
        return None  # no limit is the cause: the samples leave their inputs' ranges, or the model fails on them

    limits = study.physical_limits
    most_failing = np.argsort(-rates, kind="stable")[:MOST_NAMED]
    worst = limits[most_failing[0]]
    named = [index for index in most_failing if rates[index] >= MINOR_MISS * rates.max()]
    by_limit = listed([f"{limits[index].name} in {percent(rates[index])}" for index in named])
    allowed_rate = 1 - least_reliability.bound
    overall = f"scatter fails {percent(total_rate)} of units as built, where {percent(allowed_rate)} may fail"
    return {
        "ruled_out_by": worst.name,
        "limit": worst.bound,
        "closest": design[worst.name],
        "reason": f"{overall}: {by_limit}",
    }


def _why_not_found(outcome: Outcome, blame: Blame | None) -> str:
    """Return the reason for the verdict "not_found". An option that was never tried has no `blame`."""
    if blame is None:
        return "in no design tried"
    ending = "there may still be one" if outcome.stopped == CONVERGED else "the search ended before it could tell"
    return f"no feasible design was found, but {ending}. In the closest, {blame['reason']}"


def _why_it_wins(study: Study, row: OptionRow, others: list[OptionRow], front: pd.DataFrame) -> str:
    """Return the reason for which an option is on the front.

    `others` are the other options of its choice, and `front` has the designs that use that choice.
    """
    choice = row["choice"]
    if not others:
        return f"the only {choice} in the study"
    feasible_others = [other for other in others if other["feasible"]]
    if not feasible_others:
        return _why_only_feasible(choice, others)
    if leads := _leads_in_objectives(study, row, feasible_others):
        return "; ".join(leads)

    ids = front.design[front[choice] == row["option"]]
    if len(study.objectives) == 1 or len(ids) == len(front):
        return f"no other {choice} does better"
    stretch = f"at {ids.iloc[0]}" if len(ids) == 1 else f"between {ids.iloc[0]} and {ids.iloc[-1]}"
    return f"it is the best compromise of the objectives {stretch}"


def _leads_in_objectives(study: Study, row: OptionRow, feasible_others: list[OptionRow]) -> list[str]:
    """Return a phrase for each objective in which an option reaches a better value than any other option does."""
    phrases = []
    for objective in study.objectives:
        column = f"best_{objective.name}"
        runner_up = min(feasible_others, key=lambda other: objective.sign * other[column])
        lead = objective.sign * (runner_up[column] - row[column])
        if lead > LEAST_LEAD * abs(row[column]):
            superlative = "highest" if objective.maximize else "lowest"
            phrases.append(
                f"its {superlative} {objective.name} is {number(row[column])}"
                f" against {number(runner_up[column])} with the next best, {_option_text(runner_up)}"
            )
    return phrases


def _why_only_feasible(choice: str, others: list[OptionRow]) -> str:
    """Return the reason for an option that wins because none of the `others` has a feasible design."""
    if any(other["verdict"] == NOT_FOUND for other in others):
        return f"the only {choice} for which a feasible design was found"

    options_by_limit: dict[str, list[str]] = {}
    for other in others:
        options_by_limit.setdefault(other["ruled_out_by"], []).append(_option_text(other))

    phrases = []
    for limit in sorted(options_by_limit, key=lambda name: -len(options_by_limit[name])):
        options = options_by_limit[limit]
        ruled_out = listed(options) if len(options) <= MOST_NAMED else f"{len(options)} others"
        phrases.append(f"{limit} rules out {ruled_out}")
    return f"the only {choice} that meets every limit: {'; '.join(phrases)}"


def _option_text(row: OptionRow) -> str:
    """Return a row's option as text. It may be a name or a number."""
    return number(row["option"], 6)
