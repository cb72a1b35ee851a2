"""Chooses one design from a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optim.analysis.conditions import meets, names_a_choice, read_condition, span_of
from optim.analysis.picked import Picked
from optim.analysis.result import NOTHING_FEASIBLE, Result, plain
from optim.errors import InputError, NoDesign, quoted, unknown
from optim.search import fronts
from optim.study.checked import Condition, Objective


@dataclass(frozen=True)
class Question:
    """What the user asks for, as typed. With nothing, it is the suggested design."""

    design: str | None = None
    where: Sequence[str] = ()
    minimize: str | None = None
    maximize: str | None = None
    refine: bool = False
    held: Mapping[str, Any] = field(default_factory=dict)  # the variables of --set, with their values


def pick(result: Result, run: str, question: Question) -> Picked:
    """`run` names the folder in messages."""
    if sum(option is not None for option in (question.design, question.minimize, question.maximize)) > 1:
        raise InputError(f"{run}: give only one of --design, --min and --max.")
    conditions = [read_condition(result, text, f"{run}, --where {quoted(text)}") for text in question.where]
    goal = _goal(result, run, question)
    if not (question.refine or question.held):
        return _stored(result, run, question.design, conditions, goal)

    from optim.analysis import holding, refining  # they import the search

    try:
        start, has_match = _stored(result, run, question.design, conditions, goal), True
    except NoDesign:  # the ranges may hold one all the same
        start, has_match = _stored(result, run, question.design, [], goal), False
    if question.held:
        return holding.held(result, run, start, question.held, conditions, goal)
    if start.why and start.kind == "alternative":
        has_match = False  # the objectives of an infeasible design are nothing to hold on to
    return refining.refined(result, run, start, conditions, goal if has_match else goal or result.objectives[0])


def _goal(result: Result, run: str, question: Question) -> Objective | None:
    name, flag = (question.maximize, "--max") if question.minimize is None else (question.minimize, "--min")
    if name is None:
        return None
    if names_a_choice(result, name, f"{run}, {flag}"):
        raise InputError(f'{run}, {flag}: "{name}" is a choice, not a number.')
    return Objective(name, maximize=flag == "--max")


def _stored(
    result: Result, run: str, design: str | None, conditions: Sequence[Condition], goal: Objective | None
) -> Picked:
    """One of the designs that the run has: by its name, or else the best that meets the conditions."""
    if design is not None:
        picked = _named(result, run, design)
        table = pd.DataFrame([picked.values])
        if not meets(table, *conditions)[0]:
            raise _no_match(result, run, table, conditions, design)
        return picked
    matching = np.flatnonzero(meets(result.table, *conditions))
    if len(matching):
        row = matching[_best(result, result.table.iloc[matching], goal)]
        return Picked.of(result, "front", plain(result.table.iloc[row].to_dict()))
    if conditions and (rows := _matching_alternatives(result, conditions)):
        return Picked.of(result, "alternative", rows[_best(result, pd.DataFrame(rows), goal)])
    if result.front.empty:
        offer = " --design takes a row of its alternatives.csv." if result.alternative_rows else ""
        raise InputError(f"{run}: {NOTHING_FEASIBLE}{offer}")
    raise _no_match(result, run, result.table, conditions)


def _named(result: Result, run: str, design: str) -> Picked:
    """A name that is spelt exactly comes before one that differs in case, and a baseline before a row."""
    known: list[tuple[Any, dict[str, Any]]] = [("baseline", row) for row in result.record["baselines"]]
    known += [("front", row) for row in result.table.to_dict("records")]
    known += [("alternative", row) for row in result.alternative_rows]
    matches = [(kind, row) for kind, row in known if row["design"] == design]
    matches += [(kind, row) for kind, row in known if row["design"].lower() == design.lower()]
    if not matches:
        raise InputError(f"{run}, --design: {unknown('design', design, (row['design'] for _, row in known))}")
    kind, row = matches[0]
    return Picked.of(result, kind, plain(row))


def _matching_alternatives(result: Result, conditions: Sequence[Condition]) -> list[dict[str, Any]]:
    """Infeasible ones count only where the conditions ask for options that no feasible design has.

    So a cap on mass is never met by a design that breaks a limit, unless the user has asked for that design's option.
    """
    rows = result.alternative_rows
    if not rows:
        return []
    table = pd.DataFrame(rows)
    is_feasible = np.array([not row["why"] for row in rows])
    on_options = [each for each in conditions if isinstance(result.study["variables"].get(each.name), list)]
    options_can_be_met = meets(result.table, *on_options).any() or (meets(table, *on_options) & is_feasible).any()
    allowed = is_feasible if options_can_be_met or not on_options else np.ones(len(rows), dtype=bool)
    matching = [rows[row] for row in np.flatnonzero(meets(table, *conditions) & allowed)]
    # A design may use an option in passing. One that was searched for that option is its better witness.
    asked = {condition.name for condition in on_options}
    witnesses = [row for row in matching if row["why"] and any(choice in asked for choice, _ in row["stands_for"])]
    return witnesses or matching


def _best(result: Result, table: pd.DataFrame, goal: Objective | None) -> int:
    """The row that is best in the goal or, without one, nearest to the ideal point of the front."""
    if goal:
        cost = goal.sign * table[goal.name].to_numpy(dtype=float)
    else:
        scores = np.stack([each.sign * table[each.name].to_numpy(dtype=float) for each in result.objectives], axis=1)
        cost = np.linalg.norm(fronts.scaled(scores, scores if result.front.empty else result.scores()), axis=1)
    return int(np.nan_to_num(cost, nan=np.inf).argmin())


def _no_match(
    result: Result, run: str, table: pd.DataFrame, conditions: Sequence[Condition], design: str | None = None
) -> NoDesign:
    """Names the first condition that leaves none of the table's designs."""
    count = next(n for n in range(len(conditions)) if not meets(table, *conditions[: n + 1]).any())
    text, name, _, _ = conditions[count]
    left = table[name][meets(table, *conditions[:count])]
    message = f"{run}: no design meets {quoted(text)}."
    if not result.front.empty:
        message += f" The front has {span_of(result.table[name])}."
    if design:
        message += f" {design} has {span_of(left)}."
    elif len(left) < len(table):
        message += f" The {len(left):,} left by the earlier conditions have {span_of(left)}."
    return NoDesign(message)
