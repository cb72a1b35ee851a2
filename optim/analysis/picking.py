"""Chooses one design from a run, for `optim pick` and `result.pick`.

A *stored* design is one that the run has: a row of the front, a baseline or an alternative. With `--refine` or `--set`,
such a design is only the start of a new search, which gives a *searched* design. The *goal* is the quantity of `--min`
or `--max`. Wherever a function takes `run`, that is the name of the run's folder, for messages.
"""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Value
from optim.analysis.conditions import meets, read_condition, span_of
from optim.analysis.picked import ComputedDesign, Kind, Picked
from optim.analysis.record import Row
from optim.analysis.result import NOTHING_FEASIBLE, Result, to_json_types
from optim.analysis.worst_side import on_worst_side, worst_column
from optim.errors import InputError, NoDesign, quoted, unknown_name
from optim.search import fronts
from optim.study.checked import Objective, Requirement, is_used
from optim.study.columns import header_name
from optim.wording import listed


@dataclass(frozen=True)
class Question:
    """What the user asks for, as typed. With nothing, it is the suggested design."""

    design: str | None = None  # an ID, or the name of a baseline
    where: Sequence[str] = ()  # conditions, such as "system_mass_kg <= 60"
    minimize: str | None = None  # the name of a quantity
    maximize: str | None = None  # likewise
    refine: bool = False  # whether to search on from the stored design
    held: Mapping[str, Any] = field(default_factory=dict)  # the variables of --set, with their values


def pick(result: Result, run: str, question: Question) -> Picked:
    """Return the design that answers the question. It raises `NoDesign` if none does."""
    ways_to_choose = (question.design, question.minimize, question.maximize)
    if sum(way is not None for way in ways_to_choose) > 1:
        raise InputError(f"{run}: give only one of --design, --min and --max.")
    conditions = [read_condition(result, text, f"{run}, --where {quoted(text)}") for text in question.where]
    conditions = [on_worst_side(result, run, condition) for condition in conditions]
    goal = _read_goal(result, run, question)

    if question.refine or question.held:
        picked = _searched_design(result, run, question, conditions, goal)
    else:
        picked = _stored_design(result, run, question.design, conditions, goal)

    # A design with no capacitor meets any bound on its voltage, which may not be what the user had in mind.
    mentioned = [*_held_names(result, question), *(condition.name for condition in conditions)]
    if goal:
        mentioned.append(goal.name)
    unused = [name for name in dict.fromkeys(mentioned) if not _uses(result, picked, name)]
    if unused:
        picked = picked.with_warning(f"{picked.name} has no use for {listed(unused)}: it is built by another method.")
    return picked


def _read_goal(result: Result, run: str, question: Question) -> Objective | None:
    """Return the quantity of `--min` or `--max` as an objective, on the column that it is judged by."""
    maximize = question.minimize is None
    name = question.maximize if maximize else question.minimize
    if name is None:
        return None

    place = f"{run}, --max" if maximize else f"{run}, --min"
    if result.require(name, place).is_choice:
        raise InputError(f'{place}: "{name}" is a choice, not a number.')
    goal = Objective(name, maximize=maximize)
    return replace(goal, name=worst_column(result, name, goal.worst, place))


def _held_names(result: Result, question: Question) -> list[str]:
    """Return the names in `--set` that the run knows. Any other is refused once the values are read."""
    names = (header_name(label, result.quantities) for label in question.held)
    return [name for name in names if name in result.quantities]


def _uses(result: Result, design: Picked, name: str) -> bool:
    """Return whether a design is built by a method that uses this quantity."""
    return bool(is_used(result.quantities[name].used_when, design.values))


# A design that the run has.


def _stored_design(
    result: Result, run: str, name: str | None, conditions: Sequence[Requirement], goal: Objective | None
) -> Picked:
    """Return the design of this name or, with no name, the best that meets the conditions.

    The front comes first. An alternative is taken only if there are conditions, and no row of the front meets them.
    """
    if name is not None:
        picked = _named_design(result, run, name)
        _require_conditions(picked, conditions, run)
        return picked

    matching = result.table[meets(result.table, *conditions)]
    if len(matching):
        best = matching.iloc[_best_row(result, matching, goal)]
        return Picked.of(result, "front", to_json_types(best.to_dict()))

    alternatives = _matching_alternatives(result, conditions) if conditions else []
    if alternatives:
        best_row = _best_row(result, pd.DataFrame(alternatives), goal)
        return Picked.of(result, "alternative", alternatives[best_row])

    if result.front.empty:
        offer = " --design takes a row of its alternatives.csv." if result.alternative_rows else ""
        raise InputError(f"{run}: {NOTHING_FEASIBLE}{offer}")
    raise NoDesign(f"{run}: {_why_no_match(result, conditions)}")


def _named_design(result: Result, run: str, name: str) -> Picked:
    """Return the design of this name. An exact match comes before one in another case, and a baseline before a row."""
    stored: list[tuple[Kind, Row]] = [("baseline", row) for row in result.run.baselines]
    stored += [("front", row) for row in result.table.to_dict("records")]
    stored += [("alternative", row) for row in result.alternative_rows]

    matches = [(kind, row) for kind, row in stored if row["design"] == name]
    matches += [(kind, row) for kind, row in stored if row["design"].lower() == name.lower()]
    if not matches:
        names = [row["design"] for _, row in stored]
        raise InputError(f"{run}, --design: {unknown_name('design', name, names)}")
    kind, row = matches[0]
    return Picked.of(result, kind, to_json_types(row))


def _require_conditions(picked: Picked, conditions: Sequence[Requirement], run: str) -> None:
    """Raise `NoDesign` for the first condition that a named design does not meet."""
    table = pd.DataFrame([picked.values])
    for condition in conditions:
        if not meets(table, condition)[0]:
            value = span_of(table[condition.name])
            raise NoDesign(f"{run}: {picked.name} does not meet {quoted(condition.text)}. It has {value}.")


def _matching_alternatives(result: Result, conditions: Sequence[Requirement]) -> list[Row]:
    """Return the alternatives that meet the conditions.

    They are feasible ones, unless the conditions ask for options that no feasible design has. So "foil == invar" gives
    the closest design of a foil that is ruled out. "system_mass_kg <= 90" gives nothing, though some infeasible design
    may be as light as that.
    """
    if not result.alternative_rows:
        return []
    table = pd.DataFrame(result.alternative_rows)
    is_feasible = ~table.why.map(bool).to_numpy()
    is_match = meets(table, *conditions)

    variables = result.study["variables"]
    on_choices = [condition for condition in conditions if isinstance(variables.get(condition.name), list)]
    options_are_feasible = meets(result.table, *on_choices).any() or meets(table[is_feasible], *on_choices).any()
    if options_are_feasible or not on_choices:
        is_match &= is_feasible
    else:
        # The closest design of some adhesive may happen to have the foil asked for. The foil's own comes first.
        asked_choices = {condition.name for condition in on_choices}
        stands_for_asked = np.array([not asked_choices.isdisjoint(dict(pairs)) for pairs in table.stands_for])
        if (is_match & stands_for_asked).any():
            is_match &= stands_for_asked
    return [result.alternative_rows[row] for row in np.flatnonzero(is_match)]


def _best_row(result: Result, table: pd.DataFrame, goal: Objective | None) -> int:
    """Return the position of the row that is best in the goal or, without one, nearest to the front's ideal point."""
    if goal:
        cost = goal.sign * table[goal.name].to_numpy(dtype=float)
    else:
        scores = result.scores(table)
        front_scores = scores if result.front.empty else result.scores()
        cost = np.linalg.norm(fronts.scaled(scores, front_scores), axis=1)
    return int(np.nan_to_num(cost, nan=np.inf).argmin())


def _why_no_match(result: Result, conditions: Sequence[Requirement]) -> str:
    """Return sentences that name the first condition that leaves no design, and give the values that there are."""

    def has_match(some_conditions: Sequence[Requirement]) -> bool:
        return bool(meets(result.table, *some_conditions).any() or _matching_alternatives(result, some_conditions))

    first_unmet = next(place for place in range(len(conditions)) if not has_match(conditions[: place + 1]))
    unmet = conditions[first_unmet]
    earlier = conditions[:first_unmet]

    message = f"no design meets {quoted(unmet.text)}. The front has {span_of(result.table[unmet.name])}."
    remaining = result.table[meets(result.table, *earlier)]
    if remaining.empty:
        alternatives = pd.DataFrame(_matching_alternatives(result, earlier))
        message += f" The alternatives that the earlier conditions leave have {span_of(alternatives[unmet.name])}."
    elif len(remaining) < len(result.table):
        message += f" The {len(remaining):,} left by the earlier conditions have {span_of(remaining[unmet.name])}."
    return message


# A design from a new search.


def _searched_design(
    result: Result, run: str, question: Question, conditions: list[Requirement], goal: Objective | None
) -> Picked:
    """Return a new design, from a search that starts at the stored one that the question picks."""
    from optim.analysis import holding, refining  # they import the search, which a plain pick is spared

    try:
        start = _stored_design(result, run, question.design, conditions, goal)
        is_infeasible_alternative = start.kind == "alternative" and bool(start.why_infeasible)
        has_objectives_to_keep = not is_infeasible_alternative
    except NoDesign:  # the variables' ranges may hold such a design all the same
        start = _stored_design(result, run, question.design, [], goal)
        has_objectives_to_keep = False

    conditions = [*conditions, *_options_to_keep(result, start, question, conditions)]
    if question.held:
        searched = holding.search_with_held(result, run, start, question.held, conditions=conditions, goal=goal)
    else:
        if goal is None and not has_objectives_to_keep:
            goal = result.objectives[0]
        searched = refining.refine(result, run, start, conditions, goal)

    # A baseline may change fixed inputs, which the search does not.
    changed_fixed = [name for name in start.given if name not in result.study["variables"]]
    if changed_fixed:
        warning = f"the search takes {listed(changed_fixed)} from the study, and not from {start.name}."
        searched = searched.with_warning(warning)
    if change := ComputedDesign(result, run, start).changed_result():
        searched = searched.with_warning(f"{change} So not all that differs in {searched.name} comes from the search.")
    return searched


def _options_to_keep(
    result: Result, start: Picked, question: Question, conditions: Sequence[Requirement]
) -> list[Requirement]:
    """Return conditions that keep some of the options of `start` in a search, unless the user has asked for others."""
    held = _held_names(result, question)
    must_be_used = [*held, *(condition.name for condition in conditions if condition.used_when)]
    options = _options_that_use(result, start, must_be_used)
    if question.design is not None:
        options |= _options_stood_for(result, start)

    set_by_user = {*held, *(condition.name for condition in conditions)}
    return [
        Requirement(f"{choice} == {option}", choice, operator.eq, option)
        for choice, option in options.items()
        if choice in result.study["variables"] and choice not in set_by_user
    ]


def _options_that_use(result: Result, start: Picked, names: Sequence[str]) -> dict[str, Value]:
    """Return, by choice, the options through which `start` uses these quantities.

    If those were not kept, a search could hold a foil's thickness by choosing a method that has no foil.
    """
    options: dict[str, Value] = {}
    for name in names:
        for choice, option in result.quantities[name].used_when:
            if start.values[choice] == option:
                options[choice] = option
                break  # one use is enough
    return options


def _options_stood_for(result: Result, start: Picked) -> dict[str, Value]:
    """Return, by choice, the options that `start` stands for, if it is an alternative.

    If those were not kept, a search would only find the front again.
    """
    if start.kind != "alternative":
        return {}
    row = next(row for row in result.alternative_rows if row["design"] == start.name)
    return dict(row["stands_for"])
