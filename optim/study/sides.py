"""Arranges that, over several conditions, each limit and each objective is judged on its own worst side.

A table of results has one value of an output for all conditions: the lowest or the highest, as the model declares. The
lowest can test only a min, and the highest only a max. If a skin is at 14 °C in one condition and 60 °C in another, a
column that shows 14 °C would wrongly pass a max of 30 °C.

So this module decides, for each quantity that has an objective or a limit, which extreme its column shows, and adds a
second column where both are needed. `optim/evaluation/extremes.py` computes them.
"""

from dataclasses import replace

from models.base.declaration import Output
from optim.errors import Problems
from optim.study.checked import Extreme, Limit, Study

WORST_FOR = {"min": "low", "max": "high"}  # the extreme that comes nearest to breaking each side of a limit
SUPERLATIVES = {"low": "lowest", "high": "highest"}  # each extreme's word in names and labels


def with_worst_sides(study: Study, problems: Problems) -> Study:
    """Return the study with the outputs, limits and `extremes` that judge each quantity on its worst side.

    A model that sizes its hardware for all conditions at once has results for them all, which stay as they are.
    """
    _warn_of_tied_inputs(study, problems)
    if len(study.conditions) < 2 or study.model.across:
        return study

    outputs = {output.name: output for output in study.model.outputs}
    limits = list(study.limits)
    extremes: dict[str, Extreme] = {}
    differing = _differing_between_conditions(study)
    for name in study.judged_quantities:
        if name not in differing:
            continue
        its_limits = _limits_for_every_condition(study, name, problems)

        # The quantity's own column may have to show another extreme than its model declares.
        shown = _extreme_shown(study, name, its_limits)
        if name in outputs and shown != outputs[name].worst:
            outputs[name] = _showing_extreme(study, outputs[name], shown)
            extremes[name] = Extreme(name, shown)

        # A limit from the other side moves to a column of its own.
        for limit in its_limits:
            worst = WORST_FOR[limit.side]
            if worst != shown:
                added = _second_output(study, name, worst)
                outputs[added.name] = added
                extremes[added.name] = Extreme(name, worst)
                limits[limits.index(limit)] = replace(limit, name=added.name, stated_on=name)

    model = replace(study.model, outputs=list(outputs.values()))
    return replace(study, model=model, limits=tuple(limits), extremes=extremes)


def _differing_between_conditions(study: Study) -> set[str]:
    """Return the names of the quantities that may differ from one condition to another."""
    names = set(study.set_by_conditions)
    names |= {output.name for output in study.model.outputs if output.name not in study.formulas}
    for name, formula in study.formulas.items():
        if isinstance(study.model.quantities[name], Output) and not names.isdisjoint(formula.names):
            names.add(name)
    return names - study.reliability_quantities


def _limits_for_every_condition(study: Study, name: str, problems: Problems) -> list[Limit]:
    """Return the limits on a quantity that must hold in every condition. A target cannot, and gets a warning."""
    limits = [limit for limit in study.limits if limit.name == name]
    is_target = len(limits) == 2 and limits[0].bound == limits[1].bound
    if is_target:
        problems.warn(f"[constraints] {name}", "a target is met by the value in the table, not in every condition.")
        return []
    return limits


def _extreme_shown(study: Study, name: str, limits: list[Limit]) -> str:
    """Return the extreme that a quantity's own column shows: "low", "high", or "" for a value that is neither.

    If the quantity is an objective, that decides. Otherwise it is the extreme that the model declares, unless there are
    `limits` and they all need the other one.
    """
    item = study.model.quantities[name]
    if not isinstance(item, Output):
        return ""  # an input's column has the design's own value, whatever some conditions set
    for objective in study.objectives:
        if objective.name == name:
            return objective.worst
    wanted = [WORST_FOR[limit.side] for limit in limits]
    return wanted[0] if wanted and item.worst not in wanted else item.worst


def _showing_extreme(study: Study, output: Output, worst: str) -> Output:
    """Return an output's declaration for a column that shows the extreme `worst`."""
    meaning = f"{output.meaning}; the {SUPERLATIVES[worst]} over the conditions"
    # "Hottest heater" would mislead as the label of a value from the coldest condition.
    label = _extreme_label(study, output.name, worst) if output.worst else output.label
    return replace(output, worst=worst, meaning=meaning, label=label)


def _second_output(study: Study, name: str, worst: str) -> Output:
    """Return a new output for one extreme of a quantity, such as highest_zone_nose_skin_c."""
    item = study.model.quantities[name]
    superlative = SUPERLATIVES[worst]
    new_name = f"{superlative}_{name}"
    while new_name in study.model.quantities:
        new_name = f"{superlative}_{new_name}"
    return Output(
        new_name,
        item.unit,
        f"The {superlative} {name} in any condition",
        integer=item.integer,
        caveat=getattr(item, "caveat", ""),
        worst=worst,
        used_when=item.used_when,
        label=_extreme_label(study, name, worst),
        extreme_of=name,
    )


def _extreme_label(study: Study, name: str, worst: str) -> str:
    return f"{study.label_of(study.model.quantities[name])} at its {SUPERLATIVES[worst]}"


def _warn_of_tied_inputs(study: Study, problems: Problems) -> None:
    """Warn of each input whose formula reads a value that a condition replaces.

    An input's formula is computed once for a design, before any condition is applied.
    """
    for item in study.tied_inputs:
        for label, condition in study.conditions.items():
            replaced = [name for name in study.formulas[item.name].names if name in condition]
            if replaced and item.name not in condition:
                problems.warn(
                    f"[formulas] {item.name}",
                    f"does not follow the {replaced[0]} of [conditions.{label}]. Give {item.name} there too.",
                )
                break
