"""Reads a study's `[formulas]`. A formula with a new name adds an output, and one with an input's name ties that input.

`formulas.py` parses each one. This module checks their names, puts them in order, and declares the new outputs.
"""

import re
from collections.abc import Collection
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from models.base.declaration import Input, Model, Output
from optim.errors import InputError, Problems, quoted
from optim.study.checked import Study
from optim.study.custom_model import RESERVED_NAMES
from optim.study.formula_units import unit_of
from optim.study.formulas import Formula, OptionsByName, parse
from optim.study.schema import StudyFile

_MODEL_NODE = "the model"  # in the graph of what needs what, it stands between all inputs and all outputs
_RESERVED_NAMES = (*RESERVED_NAMES, "warnings")

_FORMULA_NAME = re.compile(r"[^\W\d_]\w*")  # a letter, and then letters, digits and _
_COMMENT = re.compile("#.*")
_WORD = re.compile(r"\w+")
# What shows that a formula's result may be true or false.
_LOGIC = re.compile(
    r"""
      [<>≤≥≠] | [=!]=                       # a comparison
    | \b (?: not | True | False ) \b
    """,
    re.VERBOSE,
)


def with_formulas(study: Study, tables: StudyFile, problems: Problems) -> Study:
    """Return the study with its formulas, in an order in which each can be computed, and with their outputs."""
    # A study may be older than one of the model's outputs, and have a formula of the same name. So that the study still
    # works, such an output is marked `yields_to_formula`, and the formula replaces it.
    kept = [item for item in study.model.outputs if not (item.yields_to_formula and item.name in tables.formulas)]
    model = replace(study.model, outputs=kept)
    study = replace(study, model=model)

    options: dict[str, tuple[str, ...]] = dict.fromkeys([*model.quantities, *tables.formulas], ())
    options |= {item.name: study.options(item) for item in model.inputs}
    parsed = _parse_all(study, tables, options, problems)
    formulas = _in_dependency_order(parsed, model, tables, problems)

    # A formula that is wrong gets an output too, so that an objective or a limit on it is not a second mistake.
    units = _units_by_name(model, formulas, options)
    new_outputs = [
        Output(name, units.get(name, ""), meaning=str(text))
        for name, text in tables.formulas.items()
        if name not in model.quantities and name.strip("_ ")
    ]
    model = replace(model, outputs=[*model.outputs, *new_outputs])
    return replace(study, model=model, formulas=formulas)


def _parse_all(study: Study, tables: StudyFile, options: OptionsByName, problems: Problems) -> dict[str, Formula]:
    """Return the formulas that are right, in the study's order, and warn of their ambiguities."""
    booleans = {name for name, text in tables.formulas.items() if _LOGIC.search(str(text))}
    booleans |= {item.name for item in study.model.inputs if item.integer and (item.low, item.high) == (0, 1)}

    formulas = {}
    for name, text in tables.formulas.items():
        place = f"[formulas] {name}"
        with problems.at(place):
            _check_name(name, study, tables)
            _refuse_inputs_of_conditions(str(text), study, options)
            formulas[name] = parse(text, options, booleans)
            for warning in formulas[name].ambiguities:
                problems.warn(place, warning)
    return formulas


def _check_name(name: str, study: Study, tables: StudyFile) -> None:
    """Raise InputError unless a formula's name is a new one, or that of a numeric input that has no other value."""
    item = study.model.quantities.get(name)
    if isinstance(item, Output):
        raise InputError("is already an output. Give the formula another name.")
    if name in _RESERVED_NAMES or not _FORMULA_NAME.fullmatch(name):
        raise InputError(f"{quoted(name)} will not do: a name is one word, and none of: {', '.join(_RESERVED_NAMES)}.")
    if isinstance(item, Input) and not item.numeric:
        raise InputError("is a choice, and a formula gives a number.")
    if item is None and name in study.set_by_conditions:
        raise InputError("every condition sets it, so this would be ignored. Remove it.")
    if name in tables.fixed:
        raise InputError("is also in [fixed]. Keep one of the two.")
    if name in tables.variables:
        raise InputError("is also in [variables]. Keep one of the two.")


def _refuse_inputs_of_conditions(text: str, study: Study, usable_names: Collection[str]) -> None:
    """Raise InputError if a formula reads an input that every condition sets.

    Such an input is no quantity of a design, so the parser would only call it unknown.
    """
    for word in _WORD.findall(_COMMENT.sub("", text)):
        if word not in usable_names and word in study.set_by_conditions:
            raise InputError(f"uses {word}, which every condition sets. A formula cannot read it.")


def _in_dependency_order(
    formulas: dict[str, Formula], model: Model, tables: StudyFile, problems: Problems
) -> dict[str, Formula]:
    """Return the formulas in topological order, each after those that it needs. A circle is recorded as a mistake."""
    # Every output needs every input. So an input whose formula reads an output shows up as a circle.
    needs: dict[str, tuple[str, ...]] = {output.name: (_MODEL_NODE,) for output in model.outputs}
    needs[_MODEL_NODE] = tuple(item.name for item in model.inputs)
    stated = {*tables.fixed, *tables.variables}
    needs |= {item.name: (item.follows,) for item in model.inputs if item.follows and item.name not in stated}
    needs |= {name: formula.names for name, formula in formulas.items()}

    try:
        return {name: formulas[name] for name in TopologicalSorter(needs).static_order() if name in formulas}
    except CycleError as error:
        circle = error.args[1][::-1]  # graphlib lists each name before the one that needs it
        first_formula = next(name for name in circle if name in formulas)
        hint = " An input can follow only other inputs." if _MODEL_NODE in circle else ""
        problems.add(f"[formulas] {first_formula}", f"goes in a circle: {' needs '.join(circle)}.{hint}")
        return formulas


def _units_by_name(model: Model, formulas: dict[str, Formula], options: OptionsByName) -> dict[str, str]:
    """Return the unit of every quantity. That of a new output may depend on those of the formulas before it."""
    units = {name: item.unit for name, item in model.quantities.items()}
    model_units = set(units.values())
    for name, formula in formulas.items():
        if name not in units:
            units[name] = unit_of(name, formula, options, units, model_units)
    return units
