"""Over several conditions, each limit and each objective is judged on its own worst side.

A table has one value of an output for all conditions: the lowest or the highest, as the model declares. That is right
for a limit from the same side only. A skin that is 14 °C in one condition and 60 °C in another is no colder than 14 °C,
but it does not stay below 30 °C. So this module decides, for each quantity that a study watches, which extreme its
column shows, and adds a second column where both are needed. `optim/evaluation/extremes.py` computes them.
"""

from dataclasses import replace

from models.base.declaration import Output
from optim.errors import Problems
from optim.study.checked import Extreme, Limit, Study

WORST_FOR = {"min": "low", "max": "high"}  # for each side of a limit
SUPERLATIVES = {"low": "lowest", "high": "highest"}


def with_worst_sides(study: Study, problems: Problems) -> Study:
    """A model that sizes its hardware for all conditions at once has results for them all, which stay as they are."""
    _warn_of_tied_inputs(study, problems)
    if len(study.conditions) < 2 or study.model.across:
        return study
    outputs = {output.name: output for output in study.model.outputs}
    extremes: dict[str, Extreme] = {}
    limits = list(study.limits)
    differing = _differing(study)
    for name in (name for name in study.watched if name in differing):
        own_limits = [limit for limit in study.limits if limit.name == name]
        if len(own_limits) == 2 and own_limits[0].bound == own_limits[1].bound:
            problems.warn(f"[constraints] {name}", "a target is met by the value in the table, not in every condition.")
            own_limits = []
        shown = _side_shown(study, name, own_limits)
        if name in outputs and shown != outputs[name].worst:
            meaning = f"{outputs[name].meaning}; the {SUPERLATIVES[shown]} over the conditions"
            # "Hottest heater" must not read as before, when it is now that of the coldest condition.
            label = _label_at(study, name, shown) if outputs[name].worst else outputs[name].label
            outputs[name] = replace(outputs[name], worst=shown, meaning=meaning, label=label)
            extremes[name] = Extreme(name, shown)
        for limit in (limit for limit in own_limits if WORST_FOR[limit.side] != shown):
            other = _other_extreme(study, name, WORST_FOR[limit.side])
            outputs[other.name] = other
            extremes[other.name] = Extreme(name, other.worst)
            limits[limits.index(limit)] = replace(limit, name=other.name, stated_on=name)
    model = replace(study.model, outputs=list(outputs.values()))
    return replace(study, model=model, limits=tuple(limits), extremes=extremes)


def _differing(study: Study) -> set[str]:
    """The quantities that may differ from one condition to another."""
    names = set(study.set_by_conditions)
    names |= {output.name for output in study.model.outputs if output.name not in study.formulas}
    for name, formula in study.formulas.items():
        if isinstance(study.model.quantities[name], Output) and not names.isdisjoint(formula.names):
            names.add(name)
    return names - study.on_reliability


def _side_shown(study: Study, name: str, limits: list[Limit]) -> str:
    """The extreme in a quantity's own column: "low", "high", or "" for a value that is neither."""
    item = study.model.quantities[name]
    if not isinstance(item, Output):
        return ""  # an input's column has the design's own value, whatever some conditions set
    for objective in study.objectives:
        if objective.name == name:
            return objective.worst
    wanted = [WORST_FOR[limit.side] for limit in limits]
    return wanted[0] if wanted and item.worst not in wanted else item.worst


def _other_extreme(study: Study, name: str, worst: str) -> Output:
    """A further output, such as highest_zone_nose_skin_c."""
    item, superlative = study.model.quantities[name], SUPERLATIVES[worst]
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
        label=_label_at(study, name, worst),
        extreme_of=name,
    )


def _label_at(study: Study, name: str, worst: str) -> str:
    return f"{study.label_of(study.model.quantities[name])} at its {SUPERLATIVES[worst]}"


def _warn_of_tied_inputs(study: Study, problems: Problems) -> None:
    """An input's formula is computed once for a design, before a condition replaces any of its values."""
    for item in study.tied:
        for label, condition in study.conditions.items():
            replaced = [name for name in study.formulas[item.name].names if name in condition]
            if replaced and item.name not in condition:
                problems.warn(
                    f"[formulas] {item.name}",
                    f"does not follow the {replaced[0]} of [conditions.{label}]. Give {item.name} there too.",
                )
                break
