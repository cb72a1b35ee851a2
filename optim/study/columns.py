"""Checks a table of designs against a study, a whole column at a time.

The table may come from a file, through `table.py`, or straight from Python. Each of its columns is one of these:

- an input, or a flight form of one, which is checked and returned as an array;
- a result of an earlier evaluation, which is passed over, so that a table that was printed here can be read again;
- a *note* of the user's own, which has no effect;
- a mistake, if its label is close to an input's name.
"""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import NamedTuple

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

VERDICTS = ("feasible", "violated", "warnings")  # the columns that an evaluation adds beside the outputs
AGREEMENT = 1e-6  # the share by which two forms of one input may differ
_EMPTY_CELL = "is empty, and the study has no value for it, since it is a variable."
_MOST_WRONG_VALUES = 20 * MOST_SHOWN  # distinct ones in a column, after which the rest is not checked

_MOST_LABEL_CHARACTERS = 200  # that are compared with the names
_LEAST_SIMILARITY = 0.75  # of a misspelt label to its name, as difflib measures it from 0 to 1
_SHORTEST_PARTIAL_LABEL = 3  # characters of a label that is taken for a part of a name
_SHORTEST_ABBREVIATION = 4  # letters of a word that is taken for the start of a longer one, as temp is
_FROM_FIRST_BRACKET = re.compile(r"\s* [(\[] .*", re.VERBOSE)  # the unit in "Air temperature (°F)"


def header_name(label: object, names: Collection[str]) -> str:
    """Return the one of `names` that a column's label is, but for case and spaces; or else the label, tidied.

    >>> header_name("# Foil Thickness-um", ["foil_thickness_um"])
    'foil_thickness_um'
    """
    if label in names:
        return str(label)
    words = folded(unguarded(str(label))).lstrip("# ")
    tidied = words.replace(" ", "_").replace("-", "_")
    return next((name for name in names if name.lower() == tidied), tidied)


def similar_name(label: object, names: Collection[str]) -> str:
    """Return the name that a label nearly is, or "" if there is none.

    The label may be misspelt, cut short, in another unit, or in the words of the report.

    >>> [similar_name(label, ["air_temperature_c"]) for label in ("Air temperature (°F)", "temp", "remark")]
    ['air_temperature_c', 'air_temperature_c', '']
    """
    text = _FROM_FIRST_BRACKET.sub("", str(label)[:_MOST_LABEL_CHARACTERS])
    tidied = header_name(text, ())
    if close := get_close_matches(tidied, list(names), n=1, cutoff=_LEAST_SIMILARITY):
        return close[0]

    if len(text) >= _SHORTEST_PARTIAL_LABEL:
        words = tidied.split("_")
        for name in names:
            name_words = name.lower().split("_")
            if all(_is_among(word, name_words) for word in words):
                return name
    return ""


def _is_among(word: str, name_words: list[str]) -> bool:
    """Return whether a word is one of a name's words, or the start of one."""
    if len(word) >= _SHORTEST_ABBREVIATION:
        return any(name_word.startswith(word) for name_word in name_words)
    return word in name_words


def notes_to_warn_of(notes: Iterable[object]) -> list[str]:
    """Return the quoted labels of the notes to warn of, which are all but those that optim itself writes."""
    return [quoted(label) for label in notes if label not in ("design", "why")]


class _SortedColumns(NamedTuple):
    """What the columns of a table are, by their labels."""

    inputs: dict[str, int]  # the position of each input or flight form, by its name
    notes: list[int]  # the positions of the user's own columns
    misspelt: set[str]  # the names that a wrong label was probably meant to be


def read_columns(study: Study, frame: pd.DataFrame, problems: Problems) -> tuple[dict[str, Array], list[int]]:
    """Check a table of designs. Raises InputError with its mistakes, whose rows are named by the frame's index.

    Returns
    -------
    columns
        By name, the column of each input that the table gives, shaped (designs,). A flight form is there both as it was
        given and as its native input.
    notes
        The positions of the user's own columns.
    """
    header = _sort_columns(study, list(frame.columns), problems)
    cells = {name: frame.iloc[:, position] for name, position in header.inputs.items()}
    forms_given = [form for name, form in flight.accepted_forms(study.model).items() if name in cells]
    natives = list(dict.fromkeys(form.stands_for for form in forms_given))

    columns = {}
    for item in study.model.inputs:
        if item.name in natives or item.name in header.misspelt:  # it is read below, or has had its message
            continue
        if item.name in cells:
            columns[item.name] = _read_column(study, item, cells[item.name], problems)
        elif item.name in study.variables and not item.follows:
            if item.default is None:
                problems.add("header", f'no column "{item.name}", which the study leaves open.')
            else:
                problems.warn("", f'no column "{item.name}", so its default is used: {item.default}.')
                columns[item.name] = encode(study, item.name, [item.default]).repeat(len(frame))

    # The flight forms come last, since they need the other inputs. Each row may use another form of the same input.
    for native in natives:
        items = [form.item for form in forms_given if form.stands_for == native]
        if native in cells:
            items.append(study.model.input(native))
        given = {item.name: _read_column(study, item, cells[item.name], problems, may_be_empty=True) for item in items}
        problems.raise_any()
        air = complete(study, columns, len(frame))
        columns |= given
        columns[native] = _merge_forms(study, native, given, air=air, rows=frame.index, problems=problems)
    problems.raise_any()

    _warn_of_conditions(study, columns, problems)
    _check_rules(study, columns, frame.index, problems)
    return columns, header.notes


def _sort_columns(study: Study, labels: list[str], problems: Problems) -> _SortedColumns:
    """Say what each column is, and record a mistake for each label that is repeated, misspelt or cannot be set."""
    input_names = [*(item.name for item in study.model.inputs), *flight.accepted_forms(study.model)]
    result_names = {*(output.name for output in study.model.outputs), *VERDICTS}
    forms_of_conditions = {form.item.name for form in FORMS if form.stands_for in study.set_by_conditions}
    set_by_conditions = study.set_by_conditions | forms_of_conditions

    header = _SortedColumns(inputs={}, notes=[], misspelt=set())
    for position, label in enumerate(labels):
        name = header_name(label, [*input_names, *result_names])
        if name in header.inputs:
            problems.add("header", f'the column "{name}" stands twice.')
        elif name in input_names:
            header.inputs[name] = position
        elif name in set_by_conditions:
            problems.add("header", f'"{name}" is set by the study\'s conditions, so a column cannot change it.')
        elif name in result_names:
            continue
        elif meant := similar_name(label, [*input_names, *sorted(set_by_conditions)]):
            header.misspelt.add(meant)
            advice = f'Did you mean "{meant}"? If it is a note, rename it.'
            problems.add("header", f"unknown input {quoted(label)}. {advice}")
        else:
            header.notes.append(position)
    return header


def _read_column(study: Study, item: Input, cells: pd.Series, problems: Problems, may_be_empty: bool = False) -> Array:
    """Return one input's cells as a column, and record a mistake for each cell that is wrong.

    With `may_be_empty`, an empty cell becomes NaN, even if the study has a value for it.
    """
    column = _plain_numbers(item, cells)
    if column is not None:
        return column

    # A long table repeats few values, so each distinct one is read only once. `codes` has each row's place among them.
    try:
        codes, distinct_cells = pd.factorize(cells, use_na_sentinel=False)
    except TypeError:  # such as a list in a cell
        codes, distinct_cells = pd.factorize(cells.map(str))

    options = study.options(item)
    stand_in = options[0] if options else 0  # for a cell that is wrong or left open
    values: list[Value] = [stand_in] * len(distinct_cells)
    causes = {}  # by code, what is wrong
    left_open = []  # the codes that become NaN
    for code, cell in enumerate(distinct_cells):
        try:
            if not _is_empty(cell):
                values[code] = read_value(item, cell, options)
            elif item.name in study.fixed and not may_be_empty:
                values[code] = study.fixed[item.name]
            elif item.follows or item.name in study.formulas or may_be_empty:
                left_open.append(code)
            else:
                raise InputError(_EMPTY_CELL)
        except InputError as error:
            causes[code] = str(error)
            if len(causes) > _MOST_WRONG_VALUES:
                break

    for position in np.flatnonzero(np.isin(codes, list(causes))):
        row = cells.index[position]
        if (row, str(cells.name)) not in problems.settled:
            problems.add(f"row {row}, column {item.name}", causes[codes[position]])

    encoded = np.array(values, dtype=float) if item.numeric else encode(study, item.name, values)
    if left_open:
        encoded[left_open] = np.nan
    return np.asarray(encoded[codes])


def _plain_numbers(item: Input, cells: pd.Series) -> Array | None:
    """Return the column if every cell is a bare number that the input accepts, or else None. This is the quick way."""
    if not item.numeric:
        return None
    has_numeric_type = cells.dtype.kind in "fiu"  # floats, or signed or unsigned integers
    if not has_numeric_type and pd.api.types.infer_dtype(cells, skipna=False) != "string":
        return None
    try:
        column: Array = cells.to_numpy(dtype=float)
    except (ValueError, TypeError):
        return None

    is_in_range = np.isfinite(column) & (column >= item.low) & (column <= item.high)
    if not is_in_range.all() or (item.integer and (column % 1).any()):
        return None
    return column


def _is_empty(cell: object) -> bool:
    return bool(pd.isna(cell)) or (isinstance(cell, str) and not cell.strip())


def _merge_forms(
    study: Study, native: str, given: Columns, *, air: Columns, rows: pd.Index, problems: Problems
) -> Array:
    """Return one column of the input `native` from the `given` columns of its flight forms, and perhaps of itself.

    A row may have several of them if they agree, as in a table that was printed here. `air` has the columns that the
    forms need.
    """
    forms = flight.accepted_forms(study.model)
    item = study.model.input(native)
    merged = np.full(len(rows), np.nan)
    for name, column in given.items():
        values = flight.convert_column(forms[name], column, air.__getitem__) if name in forms else column

        disagrees = np.abs(values - merged) > AGREEMENT * np.abs(merged)  # false where either is NaN
        for row in rows[disagrees]:
            problems.add(f"row {row}, column {name}", f"{' and '.join(given)} all give {native}. Keep one of them.")
        is_outside = (values < item.low) | (values > item.high)
        for row, value in zip(rows[is_outside], values[is_outside], strict=True):
            cause = f"as {native}, {value:g} is outside {item.low:g} to {item.high:g}."
            problems.add(f"row {row}, column {name}", cause)

        merged = np.where(np.isnan(values), merged, values)

    if native in study.formulas:  # which fills the rows that are still empty
        return merged
    merged = np.where(np.isnan(merged), study.fixed.get(native, np.nan), merged)
    first_name = next(iter(given))
    for row in rows[np.isnan(merged)]:
        problems.add(f"row {row}, column {first_name}", _EMPTY_CELL)
    return merged


def _warn_of_conditions(study: Study, columns: Columns, problems: Problems) -> None:
    """Warn of a column that changes a fixed value, if some conditions have a value of their own, which stays."""
    for name, column in columns.items():
        if name not in study.fixed:
            continue
        labels = [label for label, condition in study.conditions.items() if name in condition]
        if labels and (column != study.fixed[name]).any():
            warning = f"does not reach the conditions that set it too, such as {quoted(labels[0])}."
            problems.warn(f"column {name}", warning)


def _check_rules(study: Study, columns: Columns, rows: pd.Index, problems: Problems) -> None:
    """Raise InputError for the rows that break one of the model's rules between inputs."""
    if not study.model.rules:
        return
    inputs = model_inputs(study, complete(study, columns, len(rows)))
    for rule in study.model.rules:
        for row in rows[rule.broken(inputs)]:
            problems.add(f"row {row}, column {rule.name}", f"{rule.message}.")
    problems.raise_any()
