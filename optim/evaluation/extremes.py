"""Finds the lowest or highest value of a quantity over a study's conditions.

A model reports each output at one extreme, which it declares. A limit or an objective may need the other one.
`optim/study/sides.py` decides which such columns a study has, and lists them in `Study.extremes`.
"""

from collections.abc import Mapping

import numpy as np

from models.base.declaration import Array, Output
from models.base.worst_case import per_condition_key
from optim.study.arrays import Columns, evaluate_formula
from optim.study.checked import Study

MIXED_CONDITIONS = "a mix of conditions"  # the name of a formula's last row in `values_by_condition`


def values_by_condition(study: Study, values: Columns, results: Mapping[str, Array], size: int) -> dict[str, Array]:
    """Return the values that each of `study.extremes` is the worst of, with a row for each condition.

    An output that a formula gives has one more row, in which each quantity in the formula is at the extreme that the
    model declares. Hardware must meet the worst of each of them, even if those come from different conditions.

    Parameters
    ----------
    values
        The column of every quantity, with each output at the extreme that the model declares.
    results
        What the model's function has returned, which includes its outputs in each condition.
    size
        The number of designs, which is the length of each row.
    """
    by_condition = _every_quantity_by_condition(study, values, results, size)
    rows_of_extremes = {}
    for name, (source, worst) in study.extremes.items():
        rows = np.broadcast_to(by_condition[source], (len(study.conditions), size))
        if source in study.formulas and isinstance(study.model.quantities[source], Output):
            of_declared_extremes = values[source]
            # Infinity on the harmless side, such as a life without load, is never the worst. Solvers cannot take it.
            harmless_infinity = np.inf if worst == "low" else -np.inf
            rows = np.where(rows == harmless_infinity, of_declared_extremes, rows)
            rows = np.vstack([rows, of_declared_extremes])
        rows_of_extremes[name] = rows
    return rows_of_extremes


def _every_quantity_by_condition(
    study: Study, values: Columns, results: Mapping[str, Array], size: int
) -> dict[str, Array]:
    """Return every quantity, shaped (conditions, designs) or in a shape that broadcasts to that."""
    by_condition = {name: results.get(per_condition_key(name), column) for name, column in values.items()}

    conditions = study.conditions.values()
    for name in study.set_by_conditions.intersection(values):
        rows = [np.broadcast_to(condition.get(name, values[name]), size) for condition in conditions]
        by_condition[name] = np.array(rows)

    for name in study.formulas:
        if isinstance(study.model.quantities[name], Output):
            by_condition[name] = evaluate_formula(study, name, by_condition, (len(conditions), size))
    return by_condition


def governing_conditions(study: Study, name: str, rows: Array) -> list[str]:
    """Return the name of the condition that is worst for each design.

    `name` is one of `study.extremes`, and `rows` are its `values_by_condition`.
    """
    # A tie goes to the first row, so a formula's last row is named only if it is worse than every condition.
    labels = [*study.conditions, MIXED_CONDITIONS]
    worst_rows = rows.argmin(axis=0) if study.extremes[name].worst == "low" else rows.argmax(axis=0)
    return [labels[row] for row in worst_rows]


def checked_extremes(study: Study, reference: Mapping[str, Array]) -> dict[str, Array]:
    """Return the results of a model's check, `reference`, as the study's columns: each at the study's own extreme.

    A model's check computes some of its outputs again with a reference solver.
    """
    columns = {name: values for name, values in reference.items() if name in study.model.quantities}
    for name, extreme in study.extremes.items():
        key = per_condition_key(extreme.source)
        if key in reference:
            columns[name] = extreme.over_conditions(reference[key])
    return columns
