"""A study's `[formulas]`: new outputs, and inputs that are tied to others."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from models.base.declaration import Input, Model, Output
from optim.errors import InputError, Problems, quoted
from optim.study.checked import Study
from optim.study.custom_model import RESERVED
from optim.study.formula_units import unit_of
from optim.study.formulas import Formula, parse
from optim.study.schema import StudyFile

_MODEL = "the model"  # in the graph of what needs what: it stands between all inputs and all outputs
_TEST = re.compile(r"[<>≤≥≠]|[=!]=|\b(?:not|True|False)\b")  # in a formula whose result may be true or false


def with_formulas(study: Study, tables: StudyFile, problems: Problems) -> Study:
    """Its formulas stand in an order in which each can be computed."""
    kept = [item for item in study.model.outputs if not (item.yields_to_formula and item.name in tables.formulas)]
    model = replace(study.model, outputs=kept)
    study = replace(study, model=model)
    known = dict.fromkeys([*model.quantities, *tables.formulas], tuple[str, ...]())
    known |= {item.name: study.options(item) for item in model.inputs}
    ordered = _in_order(_parsed(study, tables, known, problems), model, tables, problems)

    units = {name: item.unit for name, item in model.quantities.items()}
    models_own = set(units.values())
    for name, formula in ordered.items():
        if name not in units:
            units[name] = unit_of(name, formula, known, units, models_own)
    added = [
        Output(name, units.get(name, ""), str(text))
        for name, text in tables.formulas.items()
        if name not in model.quantities and name.strip("_ ")
    ]
    return replace(study, model=replace(model, outputs=[*model.outputs, *added]), formulas=ordered)


def _parsed(
    study: Study, tables: StudyFile, known: Mapping[str, tuple[str, ...]], problems: Problems
) -> dict[str, Formula]:
    tests = {name for name, text in tables.formulas.items() if _TEST.search(str(text))}
    tests |= {item.name for item in study.model.inputs if item.integer and (item.low, item.high) == (0, 1)}
    parsed = {}
    for name, text in tables.formulas.items():
        place = f"[formulas] {name}"
        with problems.at(place):
            _check_name(name, study, tables)
            _check_conditions(str(text), study, known)
            parsed[name] = parse(text, known, tests)
            for doubt in parsed[name].doubts:
                problems.warn(place, doubt)
    return parsed


def _check_conditions(text: str, study: Study, known: Collection[str]) -> None:
    """An input that every condition sets is no quantity of a design, and would be called unknown."""
    code = re.sub("#.*", "", text)
    for name in dict.fromkeys(re.findall(r"\w+", code)):
        if name not in known and name in study.set_by_conditions:
            raise InputError(f"uses {name}, which every condition sets. A formula cannot read it.")


def _in_order(parsed: dict[str, Formula], model: Model, tables: StudyFile, problems: Problems) -> dict[str, Formula]:
    # Every output rests on every input, so an input cannot rest on an output.
    needs: dict[str, tuple[str, ...]] = {output.name: (_MODEL,) for output in model.outputs}
    needs[_MODEL] = tuple(item.name for item in model.inputs)
    given = {*tables.fixed, *tables.variables}
    needs |= {item.name: (item.follows,) for item in model.inputs if item.follows and item.name not in given}
    needs |= {name: formula.names for name, formula in parsed.items()}
    try:
        return {name: parsed[name] for name in TopologicalSorter(needs).static_order() if name in parsed}
    except CycleError as error:
        circle = error.args[1][::-1]
        hint = " An input can follow only other inputs." * (_MODEL in circle)
        first = next(name for name in circle if name in parsed)
        problems.add(f"[formulas] {first}", f"goes in a circle: {' needs '.join(circle)}.{hint}")
        return parsed


def _check_name(name: str, study: Study, tables: StudyFile) -> None:
    item = study.model.quantities.get(name)
    if isinstance(item, Output):
        raise InputError("is already an output. Give the formula another name.")
    if name in (*RESERVED, "warnings") or not re.fullmatch(r"[^\W\d_]\w*", name):
        raise InputError(
            f"{quoted(name)} will not do: a name is one word, and none of: {', '.join(RESERVED)}, warnings."
        )
    if isinstance(item, Input) and not item.numeric:
        raise InputError("is a choice, and a formula gives a number.")
    if item is None and name in study.set_by_conditions:
        raise InputError("every condition sets it, so this would be ignored. Remove it.")
    for place in ("fixed", "variables"):
        if name in getattr(tables, place):
            raise InputError(f"is also in [{place}]. Keep one of the two.")
