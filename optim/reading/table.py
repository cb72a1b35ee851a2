"""Reads a file of designs into cells of text."""

import csv
import io
from pathlib import Path

import pandas as pd

from optim.errors import InputError, Problems
from optim.reading.text import read_text


def read_designs(path: Path) -> pd.DataFrame:
    """The file's cells as text, indexed by row number."""
    reader = csv.reader(io.StringIO(read_text(path), newline=""))
    try:
        rows = {line: row for line, row in enumerate(reader, start=1) if row}
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}.") from None
    if len(rows) < 2:
        raise InputError(f"{path}: expected a header of input names, and a row for each design.")
    header = rows.pop(next(iter(rows)))
    problems = Problems(str(path))
    for line, row in rows.items():
        if len(row) != len(header):
            problems.add(f"row {line}", f"has {len(row)} cells, but the header has {len(header)}.")
    problems.raise_any()
    return pd.DataFrame(list(rows.values()), columns=header, index=list(rows), dtype=object)
