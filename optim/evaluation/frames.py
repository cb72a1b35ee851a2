"""Designs as DataFrames: in from the user, and out with every input, output and verdict."""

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
from optim.study.columns import read_columns, strays
from optim.study.reader import StudyLike, accepting, as_study
from optim.study.table import read_designs

CHUNK = 2**13  # designs


def evaluate(study: StudyLike, frame: Any) -> pd.DataFrame:
    """Every input and output of each row of `frame`, with `feasible`, `violated` and `warnings`.

    `frame` is a DataFrame, one design as a row or a dictionary, or a file's path. Its columns override the study's
    inputs. Columns that are no input or output come back first, unchanged. One that names an output is computed anew,
    with a warning if that changes it.
    """
    return next(evaluate_in_parts(as_study(study), frame))


def _as_frame(designs: Any, study: Study) -> pd.DataFrame:
    if isinstance(designs, pd.Series) and designs.name not in study.model.quantities:
        return pd.DataFrame([designs.to_dict()], index=[designs.name or 0])
    try:
        single = isinstance(designs, Mapping) and all(
            np.ndim(value) == 0 and not isinstance(value, Mapping) for value in designs.values()
        )
        return pd.DataFrame([dict(designs)] if single else designs)
    except (TypeError, ValueError) as error:
        raise InputError(f"designs: expected a DataFrame, a dictionary of columns or one design: {error}.") from None


def evaluate_in_parts(study: Study, designs: Any, rows: int = 0) -> Iterator[pd.DataFrame]:
    """Checks all of the designs, then evaluates them `rows` at a time, or at once."""
    in_file = isinstance(designs, str | os.PathLike)
    problems = Problems(str(designs) if in_file else "designs")
    frame = read_designs(Path(designs), study, problems) if in_file else _as_frame(designs, study)
    texts = {}
    for name in study.model.open_inputs:
        cells = (
            cell.strip()
            for label in frame
            if str(label).strip().lower() == name
            for cell in frame[label]
            if isinstance(cell, str)
        )
        if new := [text for text in dict.fromkeys(cells) if text and text not in study.model.input(name).options]:
            texts[name] = new
    study = accepting(study, texts) if texts else study
    columns, notes = read_columns(study, frame, problems)
    if own := strays(frame.columns[notes]):
        problems.warn("", f"copied as notes, since they are no inputs: {', '.join(own)}.")
    rows, warned = rows or len(frame) or 1, []
    stated, followers = StatedOutputs(study, frame), StatedFollowers(study, frame, problems)
    for start in range(0, len(frame) or 1, rows):
        part, given = slice(start, start + rows), frame.iloc[start : start + rows, notes]
        inputs = followers.left_to_follow({name: column[part] for name, column in columns.items()}, given.index)
        table = _table(study, inputs, len(given))
        table.index = given.index
        for place, name in enumerate(name for name in columns if name not in table):  # such as altitude_m
            table.insert(place, name, columns[name][part])
        warned.append(table[["warnings"]])
        stated.compare(frame.iloc[part], table)
        if start + rows >= len(frame):
            stated.warn(problems)
            warn_of(study, pd.concat(warned), problems)
        yield pd.concat([given, table], axis=1) if notes else table


def _table(study: Study, columns: Columns, size: int) -> pd.DataFrame:
    """A closed form is limited by memory, not by arithmetic. So many designs go in chunks that fit the cache."""
    if study.own or size <= 2 * CHUNK:
        return to_frame(compute(study, columns, size))
    wholes: list[dict[str, Array]] = [{}, {}, {}]
    for start in range(0, size, CHUNK):
        rows = slice(start, min(start + CHUNK, size))
        chunk = compute(study, {name: column[rows] for name, column in columns.items()}, rows.stop - start)
        for whole, part in zip(wholes, (chunk.values, chunk.failures, chunk.warnings), strict=True):
            for name, column in part.items():
                if not start:
                    whole[name] = np.empty(size, column.dtype)
                whole[name][rows] = column
    values, failures, warned = wholes
    return to_frame(Evaluation(study, size, values, failures, warnings=warned), copy=False)


def warn_of(study: Study, table: pd.DataFrame, problems: Problems) -> None:
    """Says once what the table's `warnings` mean."""
    counts = table["warnings"].value_counts() if study.model.warnings else {}
    for name, meaning in study.model.warnings.items():
        if count := sum(count for named, count in counts.items() if name in named.split()):
            problems.warn(f"{count:,} of {len(table):,} designs", f"{meaning} ({name}).")


def evaluate_named(study: Study, designs: Mapping[str, Mapping[str, Value]]) -> pd.DataFrame:
    """Checked designs, such as the baselines, each with its name under `design`."""
    rows = [to_frame(compute(study, design_columns(study, design), 1)) for design in designs.values()]
    table = pd.concat(rows, ignore_index=True) if rows else pd.DataFrame()
    return pd.concat([pd.DataFrame({"design": list(designs)}), table], axis=1)


def to_frame(evaluation: Evaluation, copy: bool = True) -> pd.DataFrame:
    """Without `copy`, the table takes over the evaluation's arrays, which must then be its alone."""
    study = evaluation.study
    data: dict[str, Any] = {}
    data |= {name: column for name, column in evaluation.values.items() if "." in name}
    for name, item in study.model.quantities.items():
        column = evaluation.values[name]
        if isinstance(item, Input) and not item.numeric:
            data[name] = pd.Index(study.options(item)).take(column)
        elif item.integer and (np.abs(column) < 2**53).all():
            data[name] = np.rint(column).astype(np.int64)
        else:
            data[name] = column
    feasible, violated = _verdicts(evaluation.violations(), evaluation.size)
    verdicts = {
        "feasible": feasible,
        "violated": violated,
        "warnings": _verdicts(evaluation.warnings, evaluation.size)[1],
    }
    return pd.DataFrame(data | {name: column for name, column in verdicts.items() if name not in data}, copy=copy)


def _verdicts(violations: dict[str, Array], size: int) -> tuple[Array, pd.Index]:
    """Names each distinct pattern of violations once: joining text for every row would cost more than the model."""
    pattern = np.zeros(size, dtype=np.int64)
    for count, mask in enumerate(violations.values(), start=1):
        pattern = 2 * pattern + mask
        if count % 30 == 0:
            pattern = pd.factorize(pattern)[0]  # renumbered, so that it cannot overflow
    pattern, distinct = pd.factorize(pattern)
    example = np.empty(len(distinct), dtype=np.intp)
    example[pattern] = np.arange(size)
    texts = [" ".join(name for name, mask in violations.items() if mask[row]) for row in example]
    return np.array([not text for text in texts], dtype=bool)[pattern], pd.Index(texts, dtype=str).take(pattern)
