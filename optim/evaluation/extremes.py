"""The lowest or highest of a quantity over the conditions, for the columns that `optim/study/sides.py` asks for."""

from collections.abc import Mapping

import numpy as np

from models.base.declaration import Array, Output
from models.base.worst_case import in_each
from optim.study.arrays import Columns, computed
from optim.study.checked import Study

SEVERAL = "a mix of conditions"


def candidates(study: Study, values: Columns, results: Mapping[str, Array], size: int) -> dict[str, Array]:
    """For each of `study.extremes`, the values that it is the worst of, with a row for each condition.

    `values` are as the model declares them, and `results` is what its function returned. A formula has one more row,
    which is the formula of those declared extremes: hardware must meet the worst of each, even if they never coincide.
    """
    each = _in_each_condition(study, values, results, size)
    found = {}
    for name, (source, worst) in study.extremes.items():
        rows = np.broadcast_to(each[source], (len(study.conditions), size))
        if source in study.formulas and isinstance(study.model.quantities[source], Output):
            # Infinity on the harmless side, such as a life without load, is never the worst. Solvers cannot take it.
            is_harmless = rows == (np.inf if worst == "low" else -np.inf)
            rows = np.vstack([np.where(is_harmless, values[source], rows), values[source]])
        found[name] = rows
    return found


def _in_each_condition(study: Study, values: Columns, results: Mapping[str, Array], size: int) -> dict[str, Array]:
    """Every quantity, shaped (conditions, designs) or in a shape that broadcasts to that."""
    each = {name: results.get(in_each(name), column) for name, column in values.items()}
    conditions = study.conditions.values()
    for name in study.set_by_conditions.intersection(values):
        each[name] = np.array([np.broadcast_to(condition.get(name, values[name]), size) for condition in conditions])
    for name in study.formulas:
        if isinstance(study.model.quantities[name], Output):
            each[name] = computed(study, name, each, (len(conditions), size))
    return each


def governing(study: Study, name: str, rows: Array) -> list[str]:
    """The condition that is worst for each design, from the `candidates` of one of `study.extremes`."""
    labels = [*study.conditions, SEVERAL]  # a formula's last row is the worst only if it is worse than every condition
    places = rows.argmin(axis=0) if study.extremes[name].worst == "low" else rows.argmax(axis=0)
    return [labels[place] for place in places]


def checked_extremes(study: Study, reference: Mapping[str, Array]) -> dict[str, Array]:
    """What a model's check has returned, by the study's columns."""
    found = {name: values for name, values in reference.items() if name in study.model.quantities}
    for name, extreme in study.extremes.items():
        if in_each(extreme.source) in reference:
            found[name] = extreme.of(reference[in_each(extreme.source)])
    return found
