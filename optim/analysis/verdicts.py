"""Why each option of each choice wins or loses: the rows of `choices.csv`."""

from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.findings import breach, explained
from optim.analysis.relaxing import ON_LIMIT
from optim.evaluation.frames import to_frame
from optim.search.designs import FAILED, Designs
from optim.search.outcome import CONVERGED, Outcome
from optim.search.problem import StudyProblem
from optim.study.checked import RELIABILITY, Study, is_used
from optim.wording import listed, number, percent

ON_FRONT, BEATEN, INFEASIBLE, NOT_FOUND = "on_front", "beaten", "infeasible", "not_found"
MINOR_MISS = 0.25  # a miss of less than this share of the worst one is left unsaid
MOST_NAMED = 3  # options in one phrase; more are counted

Row = dict[str, Any]


def choices(problem: StudyProblem, outcome: Outcome, front: pd.DataFrame) -> pd.DataFrame:
    """A row for each option of each choice."""
    study, count = problem.study, problem.n_obj
    options = [(name, option) for name, v in study.variables.items() if isinstance(v, tuple) for option in v]
    if not options:
        return pd.DataFrame(columns=["choice", "option", "on_front"])
    best = outcome.leaders.objectives.reshape(-1, count, count).diagonal(axis1=1, axis2=2)
    closest = outcome.leaders[::count]
    infeasible = np.flatnonzero(~closest.feasible & np.isfinite(closest.violation))
    blames = dict(zip(infeasible.tolist(), blame_each(problem, closest[infeasible]), strict=True))
    with_fixed = front.assign(**{name: value for name, value in study.fixed.items() if isinstance(value, str)})
    users = {}  # for each choice, the rows of the front that use it
    for name in problem.space.choices:
        users[name] = front[np.broadcast_to(is_used(study.model.input(name).used_when, with_fixed), len(front))]
    counts = {name: rows[name].value_counts().to_dict() for name, rows in users.items()}

    rows = []
    for place, (name, option) in enumerate(options):
        feasible = bool(closest.feasible[place])
        front_designs = counts[name].get(option, 0)
        row: Row = {"choice": name, "option": option, "on_front": front_designs > 0, "front_designs": front_designs}
        row["feasible"] = feasible
        for objective, value in zip(study.objectives, best[place], strict=True):
            row[f"best_{objective.name}"] = objective.sign * value if feasible else np.nan
        row |= {"ruled_out_by": "", "limit": np.nan, "closest": np.nan, "missed_by": np.nan, "reason": ""}
        if feasible:
            row["verdict"] = ON_FRONT if front_designs else BEATEN
        elif outcome.conclusive and place in blames:
            row |= blames[place] | {"verdict": INFEASIBLE}
        else:
            row |= {"reason": _not_found(outcome, blames.get(place)), "verdict": NOT_FOUND}
        rows.append(row)

    for name, users_of_choice in users.items():
        rivals = [row for row in rows if row["choice"] == name]
        for row in rivals:
            if row["verdict"] == ON_FRONT:
                row["reason"] = _why_it_wins(study, row, rivals, users_of_choice)
            elif row["verdict"] == BEATEN:
                row["reason"] = "feasible, but others beat it"
    return pd.DataFrame(rows)


def blame_each(problem: StudyProblem, closest: Designs) -> list[Row]:
    """For each least infeasible design: the limit that rules it out, and the reason in words."""
    if not len(closest):
        return []
    evaluation = problem.compute_fully(closest.points)
    designs = explained(problem.study, to_frame(evaluation))
    rates = evaluation.failure_rates().T if evaluation.risks else np.zeros((len(designs), 0))
    blames = []
    for design, violation, own_rates in zip(designs, closest.violation, rates, strict=True):
        if violation >= FAILED:
            blames.append({"ruled_out_by": design["violated"].split()[-1], "reason": "; ".join(design["why"])})
        else:
            blames.append(_blame_scatter(problem.study, design, own_rates) or _blame_limit(problem, design))
    return blames


def _blame_limit(problem: StudyProblem, design: Row) -> Row:
    """The limit that the design misses most. One that it merely touches is not named."""
    limits = problem.study.limits
    excess = np.array([limit.excess_in(design) for limit in limits])
    relative = excess / problem.limit_scales
    is_physical = np.array([limit in problem.study.physical_limits for limit in limits])
    if (excess[is_physical] > 0).any():  # a poor reliability then only follows from that
        relative[~is_physical] = -np.inf
    worst, *others = np.argsort(-relative, kind="stable")
    named = [worst, *(i for i in others if relative[i] > max(ON_LIMIT, MINOR_MISS * relative[worst]))]
    return {
        "ruled_out_by": limits[worst].name,
        "limit": limits[worst].bound,
        "closest": design[limits[worst].name],
        "missed_by": excess[worst],
        "reason": "; ".join(breach(design, limits[i]) for i in named),
    }


def _blame_scatter(study: Study, design: Row, rates: Array) -> Row | None:
    """For a design that misses only its reliability: the limit that fails most often as built."""
    least = study.least_reliability
    if least is None or design["violated"] != RELIABILITY or least.excess_in(design) <= 0:
        return None
    total = 1 - design[RELIABILITY]
    if rates.max(initial=0) < 0.1 * total:  # its samples leave their inputs' ranges, or the model fails on them
        return None
    order = np.argsort(-rates, kind="stable")[:MOST_NAMED]
    worst = study.physical_limits[order[0]]
    failing = [i for i in order if rates[i] >= MINOR_MISS * rates.max()]
    shares = listed([f"{study.physical_limits[i].name} in {percent(rates[i])}" for i in failing])
    overall = f"scatter fails {percent(total)} of units as built, where {percent(1 - least.bound)} may fail"
    return {
        "ruled_out_by": worst.name,
        "limit": worst.bound,
        "closest": design[worst.name],
        "reason": f"{overall}: {shares}",
    }


def _not_found(outcome: Outcome, blame: Row | None) -> str:
    if blame is None:
        return "in no design tried"
    ending = "the search ended before it could tell" if outcome.stopped != CONVERGED else "there may still be one"
    return f"no feasible design was found, but {ending}. In the closest, {blame['reason']}"


def _why_it_wins(study: Study, row: Row, rivals: list[Row], front: pd.DataFrame) -> str:
    """One sentence. `rivals` has every option of the choice, and `front` the rows that use the choice."""
    choice = row["choice"]
    others = [rival for rival in rivals if rival is not row]
    if not others:
        return f"the only {choice} in the study"
    if not any(other["feasible"] for other in others):
        return _only_feasible(choice, others)

    phrases = []
    for objective in study.objectives:
        key = f"best_{objective.name}"
        runner_up = min((other for other in others if other["feasible"]), key=lambda other: objective.sign * other[key])
        if objective.sign * (runner_up[key] - row[key]) > 1e-6 * abs(row[key]):
            phrases.append(
                f"its {'highest' if objective.maximize else 'lowest'} {objective.name} is {number(row[key])}"
                f" against {number(runner_up[key])} with the next best, {_name(runner_up)}"
            )
    if phrases:
        return "; ".join(phrases)
    designs = front.design[front[choice] == row["option"]]
    if len(study.objectives) == 1 or len(designs) == len(front):
        return f"no other {choice} does better"
    stretch = f"at {designs.iloc[0]}" if len(designs) == 1 else f"between {designs.iloc[0]} and {designs.iloc[-1]}"
    return f"it is the best compromise of the objectives {stretch}"


def _only_feasible(choice: str, others: list[Row]) -> str:
    if any(other["verdict"] == NOT_FOUND for other in others):
        return f"the only {choice} for which a feasible design was found"
    by_limit: dict[str, list[str]] = {}
    for other in others:
        by_limit.setdefault(other["ruled_out_by"], []).append(_name(other))
    phrases = [
        f"{limit} rules out {listed(names) if len(names) <= MOST_NAMED else f'{len(names)} others'}"
        for limit, names in sorted(by_limit.items(), key=lambda entry: -len(entry[1]))
    ]
    return f"the only {choice} that meets every limit: {'; '.join(phrases)}"


def _name(row: Row) -> str:
    return number(row["option"], 6)
