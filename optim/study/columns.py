"""Checks a table of designs against a study, a whole column at a time."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from difflib import get_close_matches

import numpy as np
import pandas as pd

from models.base.declaration import Array, Input, Value
from models.physics.atmosphere import FORMS
from optim.errors import MOST_SHOWN, InputError, Problems, quoted
from optim.files.csv import unguarded
from optim.study import flight
from optim.study.arrays import Columns, complete, encode, model_inputs
from optim.study.checked import Study
from optim.study.values import folded, read_value

VERDICTS = ("feasible", "violated", "warnings")
EMPTY = "is empty, and the study has no value for it, since it is a variable."
AGREEMENT = 1e-6  # the share by which two forms of one input may differ


def header_name(label: object, names: Collection[str]) -> str:
    """The one of `names` that a column's label is, but for case and spaces; or else the label, tidied."""
    text = re.sub(r"[ -]", "_", folded(unguarded(str(label))).lstrip("# "))
    return str(label) if label in names else next((name for name in names if name.lower() == text), text)


def resembled(label: object, names: Collection[str]) -> str:
    """The name that a label nearly is: misspelt, cut short, with another unit, or in the report's words."""
    text = re.sub(r"\s*[(\[].*", "", str(label)[:200])
    words = set(header_name(text, ()).split("_"))
    near = get_close_matches(header_name(text, ()), list(names), n=1, cutoff=0.75)
    for name in names if len(text) > 2 and not near else ():
        parts = name.lower().split("_")
        if all(word in parts or (len(word) > 3 and any(p.startswith(word) for p in parts)) for word in words):
            return name
    return near[0] if near else ""


def read_columns(study: Study, frame: pd.DataFrame, problems: Problems) -> tuple[dict[str, Array], list[int]]:
    """The columns that are inputs, and the positions of the user's own. Messages name rows by the frame's index."""
    positions, notes, misspelt = _sort_header(study, list(frame.columns), problems)
    columns, stated = {}, {name: form for name, form in flight.forms(study.model).items() if name in positions}
    misspelt |= {form.native for form in stated.values()}
    for item in study.model.inputs:
        if item.name in positions and item.name in misspelt:
            continue
        if item.name in positions:
            columns[item.name] = _read_column(study, item, frame.iloc[:, positions[item.name]], problems)
        elif item.name in study.variables and not item.follows and item.name not in misspelt:
            if item.default is None:
                problems.add("header", f'no column "{item.name}", which the study leaves open.')
            else:
                problems.warn("", f'no column "{item.name}", so its default is used: {item.default}.')
                columns[item.name] = encode(study, item.name, [item.default]).repeat(len(frame))
    for native in dict.fromkeys(form.native for form in stated.values()):
        items = [form.item for form in stated.values() if form.native == native]
        items += [study.model.input(native)] * (native in positions)
        given = {i.name: _read_column(study, i, frame.iloc[:, positions[i.name]], problems, True) for i in items}
        problems.raise_any()
        air = complete(study, columns, len(frame))
        columns |= given | {native: _flown(study, native, given, air, frame.index, problems)}
    problems.raise_any()
    _warn_of_conditions(study, columns, problems)
    x = model_inputs(study, complete(study, columns, len(frame))) if study.model.rules else {}
    for rule in study.model.rules:
        for row in frame.index[rule.broken(x)]:
            problems.add(f"row {row}, column {rule.name}", f"{rule.message}.")
    problems.raise_any()
    return columns, notes


def _warn_of_conditions(study: Study, columns: Columns, problems: Problems) -> None:
    """A column takes the place of a fixed value, and so does not reach a condition that has its own."""
    for name in (name for name in columns if name in study.fixed):
        labels = [label for label, condition in study.conditions.items() if name in condition]
        if labels and (columns[name] != study.fixed[name]).any():
            problems.warn(
                f"column {name}", f"does not reach the conditions that set it too, such as {quoted(labels[0])}."
            )


def strays(notes: Iterable[object]) -> list[str]:
    """Those of a table's own columns that had no effect, quoted."""
    return [quoted(label) for label in notes if label not in ("design", "why")]


def _flown(study: Study, native: str, given: Columns, air: Columns, rows: pd.Index, problems: Problems) -> Array:
    """One column from all its forms. They may stand together where they agree, as in a table that was printed here."""
    forms, item, found = flight.forms(study.model), study.model.input(native), np.full(len(rows), np.nan)
    for name, column in given.items():
        values = flight.converted(forms[name], column, air.__getitem__) if name in forms else column
        for row in rows[np.abs(values - found) > AGREEMENT * np.abs(found)]:
            problems.add(f"row {row}, column {name}", f"{' and '.join(given)} all give {native}. Keep one of them.")
        for row, value in zip(rows[wrong := (values < item.low) | (values > item.high)], values[wrong], strict=True):
            problems.add(
                f"row {row}, column {name}", f"as {native}, {value:g} is outside {item.low:g} to {item.high:g}."
            )
        found = np.where(np.isnan(values), found, values)
    if native not in study.formulas:
        found = np.where(np.isnan(found), study.fixed.get(native, np.nan), found)
        for row in rows[np.isnan(found)]:
            problems.add(f"row {row}, column {next(iter(given))}", EMPTY)
    return found


def _sort_header(study: Study, header: list[str], problems: Problems) -> tuple[dict[str, int], list[int], set[str]]:
    inputs = [*(item.name for item in study.model.inputs), *flight.forms(study.model)]
    computed = {*(output.name for output in study.model.outputs), *VERDICTS}
    their_forms = {form.item.name for form in FORMS if form.native in study.set_by_conditions}
    set_by_conditions = study.set_by_conditions | their_forms
    positions, notes, misspelt = {}, [], set()
    for position, label in enumerate(header):
        name = header_name(label, [*inputs, *computed])
        if name in positions:
            problems.add("header", f'the column "{name}" stands twice.')
        elif name in inputs:
            positions[name] = position
        elif name in set_by_conditions:
            problems.add("header", f'"{name}" is set by the study\'s conditions, so a column cannot change it.')
        elif name in computed:
            continue
        elif near := resembled(label, [*inputs, *sorted(set_by_conditions)]):
            misspelt.add(near)
            problems.add("header", f'unknown input {quoted(label)}. Did you mean "{near}"? If it is a note, rename it.')
        else:
            notes.append(position)
    return positions, notes, misspelt


def _read_column(study: Study, item: Input, cells: pd.Series, problems: Problems, may_be_empty: bool = False) -> Array:
    if item.numeric and (cells.dtype.kind in "fiu" or pd.api.types.infer_dtype(cells, skipna=False) == "string"):
        with suppress(ValueError, TypeError):
            column: Array = cells.to_numpy(dtype=float)
            fine = np.isfinite(column) & (column >= item.low) & (column <= item.high)
            if fine.all() and not (item.integer and (column % 1).any()):
                return column
    try:
        positions, distinct = pd.factorize(cells, use_na_sentinel=False)
    except TypeError:  # such as a list in a cell
        positions, distinct = pd.factorize(cells.map(str))
    options = study.options(item)
    values: list[Value] = [options[0] if options else 0] * len(distinct)
    causes, follows = {}, []
    for position, cell in enumerate(distinct):
        try:
            if not (pd.isna(cell) or (isinstance(cell, str) and not cell.strip())):
                values[position] = read_value(item, cell, options)
            elif item.name in study.fixed and not may_be_empty:
                values[position] = study.fixed[item.name]
            elif item.follows or item.name in study.formulas or may_be_empty:
                follows.append(position)
            else:
                raise InputError(EMPTY)
        except InputError as error:
            causes[position] = str(error)
            if len(causes) > 20 * MOST_SHOWN:
                break
    for row in np.flatnonzero(np.isin(positions, list(causes))):
        if (cells.index[row], str(cells.name)) not in problems.settled:
            problems.add(f"row {cells.index[row]}, column {item.name}", causes[positions[row]])
    encoded = np.array(values, dtype=float) if item.numeric else encode(study, item.name, values)
    if follows:
        encoded[follows] = np.nan
    return np.asarray(encoded[positions])
