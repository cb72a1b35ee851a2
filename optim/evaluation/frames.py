"""Takes tables of designs from the user, and gives them back with every input, output and verdict."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Array, Input, Value
from optim.errors import InputError, Problems
from optim.evaluation.batch import compute
from optim.evaluation.outcome import Evaluation
from optim.evaluation.stated_followers import StatedFollowers
from optim.evaluation.stated_outputs import StatedOutputs
from optim.study.arrays import Columns, design_columns
from optim.study.checked import Study
from optim.study.columns import notes_to_warn_of, read_columns
from optim.study.reader import StudyLike, as_study, with_extra_options
from optim.study.table import read_designs

CHUNK_SIZE = 2**13  # designs, whose arrays fit the processor's cache
EXACT_INTEGERS = 2**53  # a float holds every whole number below this
BITS_PER_RENUMBERING = 30  # masks that are packed into one 64-bit number, before that is made small again


def evaluate(study: StudyLike, frame: Any) -> pd.DataFrame:
    """Compute every input and output of some designs, and say which of them meet the study's limits.

    This is what the command `optim evaluate` does. Nothing is searched, and no file is written. What the command would
    print as a warning is raised as a Python warning.

    Parameters
    ----------
    study
        A study from `optim.load`, the path of its file, or a dictionary that is laid out like that file.
    frame
        The designs. Give a DataFrame with a row for each, a dictionary of columns, or the path of a CSV or .xlsx file.
        One design may also be a Series or a dictionary of values.

        A column that names an input overrides the study's value. Each of the study's variables needs a column, unless
        it has a default. A column that names an output is computed anew, with a warning if that changes it.

    Returns
    -------
    pandas.DataFrame
        A row for each design, with the index of `frame`. Any columns of yours that are neither inputs nor outputs come
        first, unchanged. Then come every input and every output, which include `reliability` if the study has scatter.

        The last three columns are the verdict. `feasible` is true if the design meets every limit and the model has a
        result for it. `violated` names the limits that it misses and the ways in which the model failed. `warnings`
        names the model's warnings, which leave a design feasible. Names are separated by spaces.

    Raises
    ------
    optim.InputError
        If the study or the designs cannot be used, as when a column is missing, an option is unknown or a value is
        outside its input's valid range. The message has a line for each mistake. A design that only misses a limit
        raises nothing.

    Examples
    --------
    A thicker foil takes more energy to shed its ice, and gets less hot where it has none. This study requires that
    temperature to lie between 360 and 500 °C.

    >>> import optim
    >>> study = optim.load("studies/energy_vs_overheating.toml")
    >>> designs = {"foil": "ss_17_7ph", "foil_thickness_um": [40, 80], "aspect_ratio": 0.789}
    >>> table = optim.evaluate(study, designs)
    >>> print(table[["foil_thickness_um", "energy_kj_m2", "no_ice_temperature_c", "feasible"]].round(1))
       foil_thickness_um  energy_kj_m2  no_ice_temperature_c  feasible
    0               40.0         104.4                 367.3      True
    1               80.0         284.7                 349.0     False
    >>> print(table.violated[1])
    no_ice_temperature_c
    """
    return next(evaluate_in_parts(as_study(study), frame))


def evaluate_in_parts(study: Study, designs: Any, rows: int = 0) -> Iterator[pd.DataFrame]:
    """Yield the table that `evaluate` returns, in parts of so many `rows`, or in one part if that is 0.

    All of the designs are checked before the first is evaluated. An empty table still gives one part, with its columns.
    """
    is_file = isinstance(designs, str | os.PathLike)
    problems = Problems(str(designs) if is_file else "designs")
    frame = read_designs(Path(designs), study, problems) if is_file else _as_frame(designs, study)

    if new_options := _new_options(study, frame):
        study = with_extra_options(study, new_options)
    # A note is a column of the user's own, which is neither an input nor an output.
    columns, note_positions = read_columns(study, frame, problems)
    if note_names := notes_to_warn_of(frame.columns[note_positions]):
        problems.warn("", f"copied as notes, since they are no inputs: {', '.join(note_names)}.")

    stated_outputs = StatedOutputs(study, frame)
    stated_followers = StatedFollowers(study, frame, problems)
    part_size = rows or len(frame) or 1
    warnings_of_parts = []
    for start in range(0, len(frame) or 1, part_size):
        part = slice(start, start + part_size)
        notes = frame.iloc[part, note_positions]
        given = {name: column[part] for name, column in columns.items()}

        table = _computed_table(study, stated_followers.left_to_follow(given, notes.index), len(notes))
        table.index = notes.index
        # An input may have been given in another form, such as altitude_m. Those columns come before the model's own.
        other_forms = [name for name in given if name not in table]
        for position, name in enumerate(other_forms):
            table.insert(position, name, given[name])

        # Each warning is given once for the whole table, before the last part is handed over.
        warnings_of_parts.append(table[["warnings"]])
        stated_outputs.compare(frame.iloc[part], table)
        if part.stop >= len(frame):
            stated_outputs.warn(problems)
            report_model_warnings(study, pd.concat(warnings_of_parts), problems)

        yield pd.concat([notes, table], axis=1) if note_positions else table


def _as_frame(designs: Any, study: Study) -> pd.DataFrame:
    """Return a user's designs as a DataFrame, whether they are a table, a dictionary of columns or a single design."""
    # A Series is one design, unless it is named for a quantity, which makes it a column.
    if isinstance(designs, pd.Series) and designs.name not in study.model.quantities:
        return pd.DataFrame([designs.to_dict()], index=[designs.name or 0])
    try:
        is_one_design = isinstance(designs, Mapping) and all(_is_one_value(value) for value in designs.values())
        return pd.DataFrame([dict(designs)] if is_one_design else designs)
    except (TypeError, ValueError) as error:
        raise InputError(f"designs: expected a DataFrame, a dictionary of columns or one design: {error}.") from None


def _is_one_value(value: Any) -> bool:
    return np.ndim(value) == 0 and not isinstance(value, Mapping)


def _new_options(study: Study, frame: pd.DataFrame) -> dict[str, list[str]]:
    """Return the texts in a table that the study does not have yet, for each input that takes any text."""
    new_options = {}
    for name in study.model.open_inputs:
        cells: list[str] = []
        for label in frame:
            if str(label).strip().lower() == name:
                cells += [cell.strip() for cell in frame[label] if isinstance(cell, str)]

        texts = [text for text in dict.fromkeys(cells) if text and text not in study.model.input(name).options]
        if texts:
            new_options[name] = texts
    return new_options


def _computed_table(study: Study, columns: Columns, size: int) -> pd.DataFrame:
    """Evaluate designs, and return their table.

    A closed-form model is limited by the speed of memory, and not by arithmetic. So a built-in model gets a large batch
    in chunks that fit the cache.
    """
    if study.custom_model or size <= 2 * CHUNK_SIZE:
        return to_frame(compute(study, columns, size))

    whole = Evaluation(study, size, values={}, failures={})
    for start in range(0, size, CHUNK_SIZE):
        rows = slice(start, min(start + CHUNK_SIZE, size))
        chunk = compute(study, {name: column[rows] for name, column in columns.items()}, rows.stop - start)
        _copy_chunk(chunk.values, whole.values, rows, size)
        _copy_chunk(chunk.failures, whole.failures, rows, size)
        _copy_chunk(chunk.warnings, whole.warnings, rows, size)
    return to_frame(whole, copy=False)


def _copy_chunk(chunk: Columns, whole: dict[str, Array], rows: slice, size: int) -> None:
    """Copy each column of a `chunk` into these `rows` of the `whole`. The first chunk makes its columns, of `size`."""
    for name, column in chunk.items():
        if rows.start == 0:
            whole[name] = np.empty(size, column.dtype)
        whole[name][rows] = column


def report_model_warnings(study: Study, table: pd.DataFrame, problems: Problems) -> None:
    """Warn once of each name in the table's `warnings` column, saying what it means and how many designs have it."""
    if not study.model.warnings:
        return
    count_by_cell = table["warnings"].value_counts()
    for name, meaning in study.model.warnings.items():
        design_count = sum(count for cell, count in count_by_cell.items() if name in cell.split())
        if design_count:
            problems.warn(f"{design_count:,} of {len(table):,} designs", f"{meaning} ({name}).")


def evaluate_named(study: Study, designs: Mapping[str, Mapping[str, Value]]) -> pd.DataFrame:
    """Return the table of designs that are already checked, such as the baselines, with their names under `design`."""
    rows = [to_frame(compute(study, design_columns(study, design), size=1)) for design in designs.values()]
    table = pd.concat(rows, ignore_index=True) if rows else pd.DataFrame()
    names = pd.DataFrame({"design": list(designs)})
    return pd.concat([names, table], axis=1)


def to_frame(evaluation: Evaluation, copy: bool = True) -> pd.DataFrame:
    """Return an evaluation as a table, with options by their names, and with `feasible`, `violated` and `warnings`.

    Without `copy`, the table takes over the evaluation's arrays, which nothing else may then use.
    """
    study = evaluation.study
    # The changed fields of records, such as capacitor.voltage_v, come first.
    data: dict[str, Any] = {name: column for name, column in evaluation.values.items() if "." in name}

    for name, item in study.model.quantities.items():
        column = evaluation.values[name]
        if isinstance(item, Input) and not item.numeric:
            data[name] = pd.Index(study.options(item)).take(column)
        elif item.integer and (np.abs(column) < EXACT_INTEGERS).all():
            data[name] = np.rint(column).astype(np.int64)
        else:
            data[name] = column

    violated, is_feasible = _names_by_design(evaluation.violations(), evaluation.size)
    warned, _ = _names_by_design(evaluation.warnings, evaluation.size)
    data.setdefault("feasible", is_feasible)
    data.setdefault("violated", violated)
    data.setdefault("warnings", warned)
    return pd.DataFrame(data, copy=copy)


def _names_by_design(masks: dict[str, Array], size: int) -> tuple[pd.Index, Array]:
    """Return for each design the names of the masks that are true for it, joined by spaces, and whether none is.

    Joining text for every row would cost more than the model. So each design's masks are packed into the bits of a
    number, and the text is made once for each distinct number.
    """
    bits = np.zeros(size, dtype=np.int64)
    for count, mask in enumerate(masks.values(), start=1):
        bits = 2 * bits + mask
        if count % BITS_PER_RENUMBERING == 0:
            bits, _ = pd.factorize(bits)  # renumbered from 0, so that it cannot overflow
    pattern_of_design, patterns = pd.factorize(bits)

    design_of_pattern = np.empty(len(patterns), dtype=np.intp)  # any one design that has each pattern
    design_of_pattern[pattern_of_design] = np.arange(size)
    texts = []
    for design in design_of_pattern:
        texts.append(" ".join(name for name, mask in masks.items() if mask[design]))

    is_blank = np.array([not text for text in texts], dtype=bool)
    return pd.Index(texts, dtype=str).take(pattern_of_design), is_blank[pattern_of_design]
