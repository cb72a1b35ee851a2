"""Reads the CSV files of a run folder, and gives their columns the types that they had in the result.

Every cell is first read as text, and then converted by what the run declares. Left to itself, pandas would guess, and
take an option named "NA" for a missing value.
"""

import io
from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from optim.analysis.record import DeclaredQuantity
from optim.files.csv import unguarded
from optim.files.text import read_text

# The columns of choices.csv by type. All the others are real numbers.
CHOICE_TEXTS = ("choice", "option", "ruled_out_by", "reason", "verdict")
CHOICE_FLAGS = ("on_front", "feasible")
CHOICE_COUNT = "front_designs"


def read_design_table(path: Path, numeric: Mapping[str, DeclaredQuantity]) -> pd.DataFrame:
    """Read a table with a design in each row. `numeric` has the declarations of the quantities that are numbers."""
    table = _read_as_text(path)
    if "feasible" in table:
        table["feasible"] = table["feasible"].astype(str).str.lower() == "true"

    for name in numeric.keys() & set(table):
        is_empty = table[name] == ""
        column = table[name].mask(is_empty).astype(float)
        is_whole = numeric[name].integer and np.isfinite(column).all()
        table[name] = column.astype(int) if is_whole else column
    return table


def read_choices_table(path: Path, numeric: Collection[str]) -> pd.DataFrame:
    """Read choices.csv, which has a row for each option. The options of a choice that is `numeric` become numbers."""
    table = _read_as_text(path)
    options = [
        float(option) if choice in numeric else option
        for choice, option in zip(table.choice, table.option, strict=True)
    ]

    for name in table:
        if name in CHOICE_FLAGS:
            table[name] = table[name].str.lower() == "true"
        elif name == CHOICE_COUNT:
            table[name] = [int(cell) for cell in table[name]]
        elif name not in CHOICE_TEXTS:
            table[name] = [float(cell or "nan") for cell in table[name]]
    return table.assign(option=options)


def _read_as_text(path: Path) -> pd.DataFrame:
    """Read every cell as text, without the apostrophe that was written to keep a spreadsheet from running it."""
    cells = pd.read_csv(io.StringIO(read_text(path)), dtype=object, keep_default_na=False)
    return cells.map(unguarded)
