"""Turns a study's values into columns, and columns into the inputs of the model's function.

A column is an array with an entry for each design. The column of a choice holds positions in `Study.options`. In the
column of an input that can follow others, NaN marks a design that leaves it to do so.

The last steps of reading a study are here too, since they try the model on sample designs.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from models.base.batch import Records
from models.base.declaration import Array, Input, Rule, Value
from optim.study.checked import Range, Study
from optim.study.formula_operations import ROUNDING

Columns = Mapping[str, Array]  # by name, each shaped (designs,)
Shifts = Mapping[str, Callable[[Array], Array]]  # by input: a function that changes its column, as scatter does

TARGET_SHARE = 1e-4  # the share of its size within which a target counts as met
_TARGET_MARGIN = 0.99  # the leeway stays a little inside that share, so that it holds by any way of rounding
# The model's rules are tried on so many random corners: designs with each range at an end, and each list at any value.
_CORNER_SAMPLES = 256
_SIZE_SAMPLES = 64  # random designs, which show a quantity's usual size


def encode(study: Study, name: str, values: Sequence[Value]) -> Array:
    """Return checked values of one input as a column."""
    item = study.model.input(name)
    if item.numeric:
        return np.array(values, dtype=float)
    positions = {option: position for position, option in enumerate(study.options(item))}
    return np.array([positions[str(value)] for value in values], dtype=np.intp)


def design_columns(study: Study, design: Mapping[str, Value]) -> dict[str, Array]:
    """Return one checked design as columns of one row."""
    return {name: encode(study, name, [value]) for name, value in design.items()}


def complete(study: Study, columns: Columns, size: int, shifts: Shifts | None = None) -> dict[str, Array]:
    """Return a column for every input of the model, in the model's order.

    Parameters
    ----------
    columns
        The inputs that the designs give. Any other has the study's fixed value, or follows other inputs.
    size
        The number of designs.
    shifts
        By input, a function that changes its column. It is applied after the input has taken any value from those that
        it follows, and before other inputs take their values from it.
    """
    given = dict(columns)
    for name, value in study.fixed.items():
        if name not in given:
            given[name] = encode(study, name, [value]).repeat(size)
    inputs = {item.name: item for item in study.model.inputs}
    resolved: dict[str, Array] = {}

    def resolve(name: str) -> Array:
        """Return the final column of an input or a formula, after resolving all that it follows."""
        if name in resolved:
            return resolved[name]
        column = given[name] if name in given else np.full(size, np.nan)
        if name in study.formulas:
            arguments = {other: resolve(other) for other in study.formulas[name].names}
            column = np.where(np.isnan(column), evaluate_formula(study, name, arguments, size), column)
        elif inputs[name].follows and np.isnan(column).any():
            column = np.where(np.isnan(column), resolve(inputs[name].follows), column)
        if shifts and name in shifts:
            column = shifts[name](column)
        resolved[name] = column
        return column

    # The formulas that need no output go first, in their order, so that a long chain of them does not recurse.
    for name, formula in study.formulas.items():
        if all(other in inputs or other in resolved for other in formula.names):
            resolve(name)
    return {name: resolve(name) for name in inputs}


def evaluate_formula(study: Study, name: str, values: Columns, size: int | tuple[int, int]) -> Array:
    """Return the result of the formula `name`, shaped `size`. `values` has a column for each name that it reads."""
    formula = study.formulas[name]
    arguments = {}
    for other in formula.names:
        item = study.model.quantities[other]
        if isinstance(item, Input) and not item.numeric:  # a formula compares a choice by name, and not by position
            arguments[other] = np.array(study.options(item))[values[other]]
        else:
            arguments[other] = values[other]
    with np.errstate(all="ignore"):  # what is not finite is flagged later
        return np.broadcast_to(formula.compute(arguments), size).astype(float)


def out_of_range(item: Input, column: Array) -> Array:
    """Return, for each value of a column, whether the input does not accept it.

    Rounding is forgiven: 0.1 * 3 is not above 0.3, and 0.1 * 30 is a whole number.
    """
    least_scale = min(1.0, item.high - item.low)  # so that a value near 0 has a tolerance too
    tolerance = ROUNDING * np.maximum(np.abs(column), least_scale)
    with np.errstate(invalid="ignore"):  # an infinite value is out of range
        is_within = (column + tolerance >= item.low) & (column - tolerance <= item.high)
        if item.integer:
            is_within &= np.abs(column - np.round(column)) <= tolerance
    return np.asarray(~is_within)


def model_inputs(study: Study, values: Columns) -> dict[str, Any]:
    """Return complete columns as the model's function takes them.

    A number stays an array, a choice becomes an array of names, and an input from the catalogue becomes `Records`.
    A column with a dotted name, such as foil.modulus_gpa, changes that field of the input's records.
    """
    changed_fields: dict[str, dict[str, Array]] = {}  # by input, and then by field
    for name, column in values.items():
        if "." in name:
            input_name, _, field = name.partition(".")
            changed_fields.setdefault(input_name, {})[field] = column

    inputs: dict[str, Any] = {}
    for item in study.model.inputs:
        column = values[item.name].view()
        column.flags.writeable = False  # a function that wrote here would change the reported design
        if item.catalogue:
            records = [study.catalogue[item.catalogue].get(name) for name in study.options(item)]
            inputs[item.name] = Records(records, column, changed_fields.get(item.name, {}))
        elif item.options:
            inputs[item.name] = np.array(item.options)[column]
        else:
            inputs[item.name] = column
    return inputs


def rules_always_broken(study: Study) -> Iterator[tuple[str, Rule]]:
    """Yield the heading of the table to blame, and the rule, for each of the model's rules that the study cannot keep.

    These are the rules that every sampled corner of the variables breaks, and those that a baseline breaks.
    """
    rng = np.random.default_rng(0)
    corners = {}
    for name, variable in study.variables.items():
        values = (variable.min, variable.max) if isinstance(variable, Range) else variable
        corners[name] = rng.choice(encode(study, name, values), _CORNER_SAMPLES)

    for rule in study.model.rules:
        if _all_break(study, rule, corners, _CORNER_SAMPLES):
            yield _heading_that_sets(study, rule.name), rule
            continue
        for label, design in study.baselines.items():
            if _all_break(study, rule, design_columns(study, design), 1):
                yield f"[baselines.{label}]", rule


def _all_break(study: Study, rule: Rule, columns: Columns, size: int) -> bool:
    inputs = model_inputs(study, complete(study, columns, size))
    return bool(rule.broken(inputs).all())


def _heading_that_sets(study: Study, name: str) -> str:
    if name in study.variables:
        return "[variables]"
    if name in study.fixed:
        return "[fixed]"
    return "[conditions]"


def with_targets(study: Study) -> Study:
    """Return the study with a leeway on the limits of each target, which is a constraint whose min equals its max.

    The leeway is a small share of the target's size. For a target of 0, it is that share of the quantity's usual size.
    """
    bounds = {(limit.name, limit.side): limit.bound for limit in study.limits}
    sizes = {}
    for (name, _), bound in bounds.items():
        if bounds.get((name, "min")) == bounds.get((name, "max")):
            sizes[name] = abs(bound)

    zero_targets = [name for name, size in sizes.items() if size == 0]
    if zero_targets:
        samples = _evaluate_random_designs(study)
        for name in zero_targets:
            sizes[name] = _usual_size(samples.get(name, np.nan))  # a formula's output is not among the samples

    leeways = {name: _TARGET_MARGIN * TARGET_SHARE * size for name, size in sizes.items()}
    limits = tuple(replace(limit, leeway=leeways.get(limit.name, 0.0)) for limit in study.limits)
    return replace(study, limits=limits)


def _evaluate_random_designs(study: Study) -> dict[str, Any]:
    """Return the model's inputs and outputs for designs that are drawn uniformly from the variables."""
    rng = np.random.default_rng(0)
    size = _SIZE_SAMPLES if study.variables else 1
    columns = {}
    for name, variable in study.variables.items():
        if isinstance(variable, Range):
            column = rng.uniform(variable.min, variable.max, size)
        else:
            column = rng.choice(encode(study, name, variable), size)
        columns[name] = column.round() if study.model.input(name).integer else column

    inputs = model_inputs(study, complete(study, columns, size))
    with np.errstate(all="ignore"):
        return {**inputs, **study.model.function(inputs)}


def _usual_size(values: Any) -> float:
    """Return the median magnitude of the finite values, or 1 if there are none."""
    magnitudes = np.abs(np.ravel(values))
    finite = magnitudes[np.isfinite(magnitudes)]
    return float(np.median(finite)) if finite.size else 1.0
