"""Chooses one design from a run."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Cases, Value
from optim.analysis.conditions import meets, read_condition, span_of
from optim.analysis.picked import ComputedDesign, Picked
from optim.analysis.result import NOTHING_FEASIBLE, Result, plain
from optim.analysis.worst_side import on_worst_side, worst_column
from optim.errors import InputError, NoDesign, quoted, unknown
from optim.search import fronts
from optim.study.checked import Objective, Requirement, is_used
from optim.study.columns import header_name
from optim.wording import listed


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
    conditions = [on_worst_side(result, run, condition) for condition in conditions]
    goal = _goal(result, run, question)
    if question.refine or question.held:
        picked = _searched(result, run, question, conditions, goal)
    else:
        picked = _stored(result, run, question.design, conditions, goal)

    named = [*_held_names(result, question), *(condition.name for condition in conditions)]
    if goal:
        named.append(goal.name)
    unused = [name for name in dict.fromkeys(named) if not is_used(_cases(result, name), picked.values)]
    if unused:
        picked = picked.with_warning(f"{picked.name} has no use for {listed(unused)}: it is built by another method.")
    return picked


def _searched(
    result: Result, run: str, question: Question, conditions: list[Requirement], goal: Objective | None
) -> Picked:
    """A new design, from a search that starts at the stored one that the question picks."""
    from optim.analysis import holding, refining  # they import the search

    try:
        start = _stored(result, run, question.design, conditions, goal)
        has_objectives_to_keep = not (start.kind == "alternative" and start.why)
    except NoDesign:  # the ranges may hold one all the same
        start = _stored(result, run, question.design, [], goal)
        has_objectives_to_keep = False

    conditions = [*conditions, *_options_to_keep(result, start, question, conditions)]
    if question.held:
        found = holding.held(result, run, start, question.held, conditions, goal)
    else:
        if goal is None and not has_objectives_to_keep:
            goal = result.objectives[0]
        found = refining.refined(result, run, start, conditions, goal)

    if changed := [name for name in start.given if name not in result.study["variables"]]:
        found = found.with_warning(f"the search takes {listed(changed)} from the study, and not from {start.name}.")
    if change := ComputedDesign(result, run, start).changed_result():
        found = found.with_warning(f"{change} So not all that differs in {found.name} comes from the search.")
    return found


def _options_to_keep(
    result: Result, start: Picked, question: Question, conditions: Sequence[Requirement]
) -> list[Requirement]:
    """Conditions that keep some of the options of `start` in a search, unless the user has asked for others."""
    held = _held_names(result, question)
    must_be_used = [*held, *(condition.name for condition in conditions if condition.used_when)]
    options = _methods_using(result, start, must_be_used)
    if question.design is not None:
        options |= _own_options(result, start)
    asked = {*held, *(condition.name for condition in conditions)}
    return [
        Requirement(f"{name} == {option}", name, operator.eq, option)
        for name, option in options.items()
        if name in result.study["variables"] and name not in asked
    ]


def _held_names(result: Result, question: Question) -> list[str]:
    """Those that the run knows. Any other is refused once the values are read."""
    names = (header_name(label, result.quantities) for label in question.held)
    return [name for name in names if name in result.quantities]


def _cases(result: Result, name: str) -> Cases:
    return tuple(result.quantities[name].used_when)


def _methods_using(result: Result, start: Picked, names: Sequence[str]) -> dict[str, Value]:
    """The options through which `start` uses these inputs. Without them, a search could hold a foil by having none."""
    kept: dict[str, Value] = {}
    for name in names:
        met = [(choice, option) for choice, option in _cases(result, name) if start.values[choice] == option]
        kept |= dict(met[:1])
    return kept


def _own_options(result: Result, start: Picked) -> dict[str, Value]:
    """The options that an alternative stands for. Without them, a search would only find the front again."""
    if start.kind != "alternative":
        return {}
    return dict(next(row["stands_for"] for row in result.alternative_rows if row["design"] == start.name))


def _goal(result: Result, run: str, question: Question) -> Objective | None:
    name, flag = (question.maximize, "--max") if question.minimize is None else (question.minimize, "--min")
    if name is None:
        return None
    if result.require(name, f"{run}, {flag}").is_choice:
        raise InputError(f'{run}, {flag}: "{name}" is a choice, not a number.')
    goal = Objective(name, maximize=flag == "--max")
    return replace(goal, name=worst_column(result, name, goal.worst, f"{run}, {flag}"))


def _stored(
    result: Result, run: str, design: str | None, conditions: Sequence[Requirement], goal: Objective | None
) -> Picked:
    """One of the designs that the run has: by its name, or else the best that meets the conditions."""
    if design is not None:
        picked = _named(result, run, design)
        table = pd.DataFrame([picked.values])
        for condition in conditions:
            if not meets(table, condition)[0]:
                has = span_of(table[condition.name])
                raise NoDesign(f"{run}: {picked.name} does not meet {quoted(condition.text)}. It has {has}.")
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
    raise _no_match(result, run, conditions)


def _named(result: Result, run: str, design: str) -> Picked:
    """A name that is spelt exactly comes before one that differs in case, and a baseline before a row."""
    known: list[tuple[Any, dict[str, Any]]] = [("baseline", row) for row in result.run.baselines]
    known += [("front", row) for row in result.table.to_dict("records")]
    known += [("alternative", row) for row in result.alternative_rows]
    matches = [(kind, row) for kind, row in known if row["design"] == design]
    matches += [(kind, row) for kind, row in known if row["design"].lower() == design.lower()]
    if not matches:
        raise InputError(f"{run}, --design: {unknown('design', design, (row['design'] for _, row in known))}")
    kind, row = matches[0]
    return Picked.of(result, kind, plain(row))


def _matching_alternatives(result: Result, conditions: Sequence[Requirement]) -> list[dict[str, Any]]:
    """The feasible ones that meet the conditions or, if no feasible design has the options asked for, infeasible ones.

    So "foil == invar" gives the closest design of a foil that is ruled out. "system_mass_kg <= 90" gives nothing,
    though some infeasible design may be as light as that.
    """
    if not result.alternative_rows:
        return []
    table = pd.DataFrame(result.alternative_rows)
    is_feasible = ~table.why.map(bool).to_numpy()
    is_match = meets(table, *conditions)
    on_options = [each for each in conditions if isinstance(result.study["variables"].get(each.name), list)]
    options_are_feasible = meets(result.table, *on_options).any() or meets(table[is_feasible], *on_options).any()
    if options_are_feasible or not on_options:
        is_match &= is_feasible
    else:
        # The closest design of some adhesive may happen to have the foil asked for. The foil's own comes first.
        asked = {condition.name for condition in on_options}
        stands_for_it = table.stands_for.map(lambda options: any(name in asked for name, _ in options)).to_numpy()
        if (is_match & stands_for_it).any():
            is_match &= stands_for_it
    return [result.alternative_rows[row] for row in np.flatnonzero(is_match)]


def _best(result: Result, table: pd.DataFrame, goal: Objective | None) -> int:
    """The row that is best in the goal or, without one, nearest to the ideal point of the front."""
    if goal:
        cost = goal.sign * table[goal.name].to_numpy(dtype=float)
    else:
        scores = result.scores(table)
        cost = np.linalg.norm(fronts.scaled(scores, scores if result.front.empty else result.scores()), axis=1)
    return int(np.nan_to_num(cost, nan=np.inf).argmin())


def _no_match(result: Result, run: str, conditions: Sequence[Requirement]) -> NoDesign:
    """Names the first condition that leaves no design, of the front or among the alternatives."""

    def has_match(count: int) -> bool:
        first = conditions[:count]
        return bool(meets(result.table, *first).any() or _matching_alternatives(result, first))

    place = next(place for place in range(len(conditions)) if not has_match(place + 1))
    condition, earlier = conditions[place], conditions[:place]
    name = condition.name
    message = f"{run}: no design meets {quoted(condition.text)}. The front has {span_of(result.table[name])}."
    left = result.table[meets(result.table, *earlier)]
    if left.empty:
        left = pd.DataFrame(_matching_alternatives(result, earlier))
        message += f" The alternatives that the earlier conditions leave have {span_of(left[name])}."
    elif len(left) < len(result.table):
        message += f" The {len(left):,} left by the earlier conditions have {span_of(left[name])}."
    return NoDesign(message)
