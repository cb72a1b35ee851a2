"""A study's values as arrays of designs. A column of names holds positions in `Study.options`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from models.base.declaration import Array, Input, Records, Rule, Value
from optim.study.checked import Range, Study
from optim.study.formulas import ROUNDING

Columns = Mapping[str, Array]
Shifts = Mapping[str, Callable[[Array], Array]]
TARGET_SHARE = 1e-4


def encode(study: Study, name: str, values: Sequence[Value]) -> Array:
    """Checked values of one input, as a column."""
    item = study.model.input(name)
    if item.numeric:
        return np.array(values, dtype=float)
    positions = {option: position for position, option in enumerate(study.options(item))}
    return np.array([positions[str(value)] for value in values], dtype=np.intp)


def complete(study: Study, columns: Columns, size: int, shifts: Shifts | None = None) -> dict[str, Array]:
    """`columns`, with every other input at the study's value.

    Each of `shifts` changes an input once it has its value from others, and before any input follows it in turn.
    """
    values = dict(columns)
    for name, value in study.fixed.items():
        if name not in values:
            values[name] = encode(study, name, [value]).repeat(size)
    inputs = {item.name: item for item in study.model.inputs}

    def settle(name: str) -> Array:
        """NaN marks a design that leaves the input to follow."""
        if name not in settled:
            own = values[name] if name in values else np.full(size, np.nan)
            if name in study.formulas:
                needed = {other: settle(other) for other in study.formulas[name].names}
                own = np.where(np.isnan(own), computed(study, name, needed, size), own)
            elif inputs[name].follows and np.isnan(own).any():
                own = np.where(np.isnan(own), settle(inputs[name].follows), own)
            settled[name] = shifts[name](own) if shifts and name in shifts else own
        return settled[name]

    settled: dict[str, Array] = {}
    for name, formula in study.formulas.items():  # in their order, so that a long chain of them does not recurse
        if all(other in inputs or other in settled for other in formula.names):
            settle(name)
    return {name: settle(name) for name in inputs}


def computed(study: Study, name: str, values: Columns, size: int | tuple[int, int]) -> Array:
    """What a formula gives."""
    formula, given = study.formulas[name], {}
    for other in formula.names:
        item = study.model.quantities[other]
        given[other] = (
            np.array(study.options(item))[values[other]]
            if isinstance(item, Input) and not item.numeric
            else values[other]
        )
    with np.errstate(all="ignore"):  # what is not finite is flagged later
        return np.broadcast_to(formula.compute(given), size).astype(float)


def out_of_range(item: Input, column: Array) -> Array:
    """Rounding is forgiven: 0.1 * 3 is not above 0.3, and 0.1 * 30 is a whole number."""
    room = ROUNDING * np.maximum(np.abs(column), min(1.0, item.high - item.low))
    with np.errstate(invalid="ignore"):  # an infinite value is out of range
        is_within = (column + room >= item.low) & (column - room <= item.high)
        if item.integer:
            is_within &= np.abs(column - np.round(column)) <= room
    return np.asarray(~is_within)


def model_inputs(study: Study, values: Columns) -> dict[str, Any]:
    """Complete columns as the model's function takes them. One such as foil.modulus_gpa changes a record."""
    fields = [(name.partition("."), column) for name, column in values.items() if "." in name]
    x: dict[str, Any] = {}
    for item in study.model.inputs:
        column = values[item.name].view()
        column.flags.writeable = False  # a function that wrote here would change the reported design
        if item.catalogue:
            records = [study.catalogue[item.catalogue].get(name) for name in study.options(item)]
            x[item.name] = Records(
                records, column, {field: own for (owner, _, field), own in fields if owner == item.name}
            )
        else:
            x[item.name] = np.array(item.options)[column] if item.options else column
    return x


def design_columns(study: Study, design: Mapping[str, Value]) -> dict[str, Array]:
    """One checked design, as columns of one row."""
    return {name: encode(study, name, [value]) for name, value in design.items()}


def rules_always_broken(study: Study) -> Iterator[tuple[str, Rule]]:
    """The rules that a baseline breaks, or that no corner of the variables keeps, each with its table."""
    rng, size = np.random.default_rng(0), 256
    corners = {
        name: rng.choice(encode(study, name, (v.min, v.max) if isinstance(v, Range) else v), size)
        for name, v in study.variables.items()
    }
    for rule in study.model.rules:
        if rule.broken(model_inputs(study, complete(study, corners, size))).all():
            yield (
                "[variables]"
                if rule.name in study.variables
                else "[fixed]"
                if rule.name in study.fixed
                else "[conditions]",
                rule,
            )
            continue
        for label, design in study.baselines.items():
            if rule.broken(model_inputs(study, complete(study, design_columns(study, design), 1))).all():
                yield f"[baselines.{label}]", rule


def with_targets(study: Study) -> Study:
    """A limit with equal sides is met within a share of its size or, for 0, of the quantity's usual size."""
    sides = {(limit.name, limit.side): limit.bound for limit in study.limits}
    targets = {
        name: abs(bound) for (name, _), bound in sides.items() if sides.get((name, "min")) == sides.get((name, "max"))
    }
    if 0 in targets.values():
        rng, size = np.random.default_rng(0), 64 if study.variables else 1
        drawn = {
            name: rng.uniform(v.min, v.max, size) if isinstance(v, Range) else rng.choice(encode(study, name, v), size)
            for name, v in study.variables.items()
        }
        drawn = {name: values.round() if study.model.input(name).integer else values for name, values in drawn.items()}
        x = model_inputs(study, complete(study, drawn, size))
        with np.errstate(all="ignore"):
            found = {**x, **study.model.function(x)}
        for name in (name for name, bound in targets.items() if not bound):
            sizes = np.abs(np.ravel(found.get(name, np.nan)))
            targets[name] = float(np.median(sizes[np.isfinite(sizes)])) if np.isfinite(sizes).any() else 1.0
    # A little inside, so that it holds by any way of rounding.
    leeway = {name: 0.99 * TARGET_SHARE * size for name, size in targets.items()}
    return replace(study, limits=tuple(replace(limit, leeway=leeway.get(limit.name, 0.0)) for limit in study.limits))
