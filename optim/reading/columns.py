"""Checks a table of designs against a study, a whole column at a time."""

import warnings
from difflib import get_close_matches

import numpy as np
import pandas as pd

from models.declaration import Array, Input
from optim.errors import InputError, Problems, unknown
from optim.evaluation import complete, encode, model_inputs
from optim.reading.values import read_value
from optim.study import Study

VERDICTS = ("feasible", "violated")


def read_columns(study: Study, frame: pd.DataFrame, file: str) -> tuple[dict[str, Array], list[str]]:
    """The columns that are inputs, and the labels of those that are the user's own. Rows go by the frame's index."""
    problems = Problems(file)
    labels, notes = _sort_header(study, list(frame.columns), problems)
    problems.raise_any()
    columns = {}
    for item in study.model.inputs:
        if item.name in labels:
            columns[item.name] = _read_column(study, item, frame[labels[item.name]], problems)
        elif item.name in study.variables and not item.follows:
            if item.default is None:
                problems.add("header", f'no column "{item.name}", which the study leaves open.')
            else:
                warnings.warn(f'{file}: no column "{item.name}", so its default is used: {item.default}.', stacklevel=3)
                columns[item.name] = encode(study, item.name, [item.default]).repeat(len(frame))
    problems.raise_any()
    x = model_inputs(study, complete(study, columns, len(frame))) if study.model.rules else {}
    for rule in study.model.rules:
        for row in frame.index[rule.broken(x)]:
            problems.add(f"row {row}, column {rule.name}", f"{rule.message}.")
    problems.raise_any()
    return columns, notes


def _sort_header(study: Study, header: list[str], problems: Problems) -> tuple[dict[str, str], list[str]]:
    inputs = [item.name for item in study.model.inputs]
    computed = {*(output.name for output in study.model.outputs), *VERDICTS}
    labels, notes = {}, []
    for label in header:
        name = str(label)
        if name in labels or label in notes:
            problems.add("header", f'the column "{name}" stands twice.')
        elif name in inputs:
            labels[name] = label
        elif any(name in condition for condition in study.tables.get("conditions", {}).values()):
            problems.add("header", f'"{name}" is set by the study\'s conditions, so a column cannot change it.')
        elif name in computed:
            continue
        elif get_close_matches(name, inputs, n=1, cutoff=0.75):
            problems.add("header", unknown("input", name, inputs))
        else:
            notes.append(label)
    return labels, notes


def _read_column(study: Study, item: Input, cells: pd.Series, problems: Problems) -> Array:
    if item.numeric and cells.dtype.kind in "fiu":
        column: Array = cells.to_numpy(dtype=float, na_value=np.nan)
        fine = np.isfinite(column) & (column >= item.low) & (column <= item.high)
        if fine.all() and not (item.integer and (column % 1).any()):
            return column
    positions, distinct = pd.factorize(cells, use_na_sentinel=False)
    options = study.options(item)
    values, causes = [], {}
    for position, cell in enumerate(distinct):
        try:
            values.append(read_value(item, cell, options))
        except InputError as error:
            values.append(options[0] if options else 0)
            causes[position] = str(error)
    for row in np.flatnonzero(np.isin(positions, list(causes))):
        problems.add(f"row {cells.index[row]}, column {item.name}", causes[positions[row]])
    return np.asarray(encode(study, item.name, values)[positions])
