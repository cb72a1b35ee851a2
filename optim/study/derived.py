"""A study's `[formulas]`: new outputs, and inputs that are tied to others."""

import re
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from models.base.declaration import Input, Output
from models.base.names import label
from optim.errors import InputError, Problems, quoted
from optim.study import formulas
from optim.study.checked import Study
from optim.study.custom import RESERVED
from optim.study.schema import StudyFile

_UNITS = ("kg", "kW", "K", "°C", "mm", "s", "kW/m²", "kJ/m²", "m²")  # beside the model's own


def with_formulas(study: Study, tables: StudyFile, problems: Problems) -> Study:
    """Its formulas stand in an order in which each can be computed."""
    kept = [item for item in study.model.outputs if not (item.yields_to_formula and item.name in tables.formulas)]
    model, parsed = replace(study.model, outputs=kept), {}
    study = replace(study, model=model)
    inputs = {item.name: item for item in model.inputs}
    known = dict.fromkeys([*model.quantities, *tables.formulas], tuple[str, ...]())
    known |= {name: study.options(item) for name, item in inputs.items()}
    for name, text in tables.formulas.items():
        with problems.at(f"[formulas] {name}"):
            _check_name(name, study, tables)
            parsed[name] = formulas.parse(text, known)
    # Every output rests on every input, so an input cannot rest on an output.
    needs = {output.name: ("the model",) for output in model.outputs} | {"the model": tuple(inputs)}
    needs |= {
        name: (item.follows,)
        for name, item in inputs.items()
        if item.follows and name not in {*tables.fixed, *tables.variables}
    }
    try:
        order = list(TopologicalSorter(needs | {name: each.names for name, each in parsed.items()}).static_order())
    except CycleError as error:
        circle, order = error.args[1][::-1], list(parsed)
        hint = " An input can follow only other inputs." * ("the model" in circle)
        first = next(name for name in circle if name in parsed)
        problems.add(f"[formulas] {first}", f"goes in a circle: {' needs '.join(circle)}.{hint}")
    units = sorted({*_UNITS, *(item.unit for item in model.quantities.values())}, key=lambda unit: (-len(unit), unit))
    added = [
        Output(name, next((unit for unit in units if label(name, unit) != label(name, "")), ""), str(text))
        for name, text in tables.formulas.items()
        if name not in model.quantities and name.strip("_ ")
    ]
    ordered = {name: parsed[name] for name in order if name in parsed}
    return replace(study, model=replace(model, outputs=[*model.outputs, *added]), formulas=ordered)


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
    if item is None and any(name in condition for condition in study.tables.get("conditions", {}).values()):
        raise InputError("every condition sets it, so this would be ignored. Remove it.")
    for place in ("fixed", "variables"):
        if name in getattr(tables, place):
            raise InputError(f"is also in [{place}]. Keep one of the two.")
