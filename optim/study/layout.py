"""Finds the header and the designs among a table's rows. No row that may be a design is passed over in silence.

The header is the row, near the top, that has the most names of inputs and outputs. The rows above it are *titles*.
Those below it are designs, except for empty rows, comments and repeats of the header:

    Foil candidates, March              a title
    foil,foil_thickness_um              the header
    invar,25                            a design
    # the thick ones                    a comment
    invar,60                            a design
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice

import pandas as pd

from optim.errors import InputError, Problems, quoted
from optim.study.columns import header_name, similar_name
from optim.study.number_text import MOST_CHARACTERS, is_spreadsheet_error
from optim.study.units import UnitConversion, conversion

MOST_ROWS = 2_000_000
MOST_COLUMNS = 2000
MOST_TITLE_ROWS = 50  # the header must be among this many first rows
_LONGEST_UNIT = 16  # characters
_MOST_COMPARED = 20  # cells of a row that are tried as misspelt names
# In a header's score, a name counts 1. Misspelt names count this much each, and all together less than one name.
_MISSPELT_SCORE = 0.1
_MOST_MISSPELT_SCORE = 0.9

Row = list[str]  # the text of each cell

_VALUE = re.compile(
    r"""
    \s* [-+−]? [.,]? \d [\d.,]*         # a number with any marks in it, such as -1,250.5,
    (?: [eE] [-+]? \d+ )?               # perhaps with an exponent,
    (?: [ ]? [^\s\d-] \S{0,8} )?        # and perhaps with a short unit; but not a date, such as 2024-03-01
    \s*
    """,
    re.VERBOSE,
)
_HASH_AND_NUMBER = re.compile(
    r"""
    \# (?: [-+−.]? \d                       # a value behind the sign, as in "#90" or "#-5 °C"
         | [ ]* (?: \d+ | [A-Z] \d* ) $     # or a label, such as "# 3", "#B" or "#B2"
       )
    """,
    re.VERBOSE,
)
_OBVIOUS_COMMENT = re.compile(
    r"""
      \#+ \s            # with a space after the sign, as in "# the slow ones"
    | [-#=*_~]+ $       # or a rule, such as "#-----"
    """,
    re.VERBOSE,
)


def header_score(row: Iterable[str], names: Collection[str]) -> float:
    """Return how much like a header a row is: the number of `names` in it, or less than 1 for only misspelt ones.

    >>> [header_score(row, ["banks", "cycle_s"]) for row in (["banks", "Cycle s"], ["bnks", "note"], ["2", "60"])]
    [2, 0.1, 0.0]
    """
    words = [cell for cell in islice(row, MOST_COLUMNS) if cell and not cell[0].isdigit()]
    name_count = sum(header_name(word, names) in names for word in words)
    if name_count:
        return name_count
    misspelt_count = sum(bool(similar_name(word, names)) for word in words[:_MOST_COMPARED])
    return min(_MOST_MISSPELT_SCORE, _MISSPELT_SCORE * misspelt_count)


def find_designs(rows: Iterator[Row], units: Mapping[str, str], is_workbook: bool, problems: Problems) -> pd.DataFrame:
    """Return the designs' cells under their header's labels, indexed by their row's number, which starts at 1.

    `units` has the unit of each name that a column may have. A row of units under the header is returned as a design.
    """
    top_rows = list(islice(rows, MOST_TITLE_ROWS))
    scores = [header_score(row, units) for row in top_rows]
    if not any(scores):
        raise InputError(f"{problems.file}: no header of input names in its first {MOST_TITLE_ROWS} rows.")
    header_index = scores.index(max(scores))
    header = _Header(top_rows[header_index], header_index + 1, units, problems)

    titles = top_rows[:header_index]
    header.check_titles(titles)
    if titles:
        header.refuse_units_above(titles[-1])

    designs: dict[int, Row] = {}
    rows_below = chain(top_rows[header_index + 1 :], rows)
    for number, row in enumerate(rows_below, start=header.number + 1):
        if not header.is_design(row, number):
            continue
        if cells := header.fit_to_width(row, number, is_workbook):
            designs[number] = cells
        if len(designs) > MOST_ROWS:
            raise InputError(f"{problems.file}: has more than {MOST_ROWS:,} rows, which is the limit.")
    if not designs and not problems.lines:
        problems.add("", "has a header, but no designs.")

    frame = pd.DataFrame(list(designs.values()), columns=header.labels, index=list(designs), dtype=object)
    used_columns = [i for i, label in enumerate(header.labels) if label or frame.iloc[:, i].any()]
    return frame.iloc[:, used_columns].copy()


class _Header:
    """A table's header, which says what each of the other rows is."""

    def __init__(self, row: Row, number: int, units: Mapping[str, str], problems: Problems) -> None:
        self.number = number  # of its row
        self.units = units  # of each name that a column may have
        self.problems = problems

        self.labels = [cell.strip() for cell in row]
        while not self.labels[-1]:
            self.labels.pop()
        if len(self.labels) > MOST_COLUMNS:
            raise InputError(f"{problems.file}: has more than {MOST_COLUMNS:,} columns, which is the limit.")

        # The positions of the columns whose labels are names of inputs or outputs, and not the user's notes.
        self.named_columns = [i for i, label in enumerate(self.labels) if header_name(label, units) in units]
        lower_case_names = {name.lower() for name in units}
        self._name_spellings = lower_case_names | {name.replace("_", " ") for name in lower_case_names}

    def check_titles(self, rows: list[Row]) -> None:
        """Refuse or warn of the rows above the header that may be designs, since those rows are skipped."""
        # A title may be the header of an earlier table. These are its row's number, and its columns that have names.
        earlier_header: int | None = None
        earlier_columns: list[int] = []

        for number, row in enumerate(rows, start=1):
            cells = _filled_cells(row)
            if not cells or (_starts_a_comment(cells[0]) and earlier_header is None):
                continue
            if earlier_header is not None and _has_values_in(row, earlier_columns):
                raise self._second_header_error(second=self.number, first=earlier_header)

            if any(map(_is_value, cells)):
                self._check_title_with_values(row, number)
            elif header_score(row, self.units):
                earlier_header = number
                earlier_columns = [i for i, cell in enumerate(row) if self._is_name(cell)]
                if not earlier_columns and len(cells) > 1:  # its names are misspelt, so any column may have one
                    earlier_columns = list(range(len(row)))

    def _check_title_with_values(self, row: Row, number: int) -> None:
        """Refuse a title that looks like a design, and warn of one that may have been meant to have an effect."""
        cells = _filled_cells(row)
        if any(map(self._is_name, cells)):  # such as: lwc_g_m3,0.5
            self.problems.warn(f"row {number}", "is above the header, so it has no effect. Make it a column.")
        elif self._is_like_a_design(row):
            raise InputError(
                f"{self.problems.file}, row {number}: looks like a design, but is above the header in row "
                f"{self.number}. Move it below the header, or start it with # and a space if it is a remark."
            )
        elif sum(map(_is_value, cells)) > 1 or self._has_value_under_a_name(row):
            self.problems.warn(f"row {number}", f"has numbers, but is above the header in row {self.number}.")

    def _is_like_a_design(self, row: Row) -> bool:
        """Return whether a title fits the header as a design would, as after a sort that took the header with it."""
        cells = _filled_cells(row)
        only_numbers_the_columns = len(cells) > 1 and cells == [str(count) for count in range(1, len(cells) + 1)]
        if only_numbers_the_columns:
            return False
        fills_named_columns = all(i < len(row) and row[i].strip() for i in self.named_columns)
        return fills_named_columns and len(cells) <= len(self.labels) and self._has_value_under_a_name(row)

    def _has_value_under_a_name(self, row: Row) -> bool:
        return any(_is_value(row[i]) for i in self.named_columns if i < len(row))

    def refuse_units_above(self, row_above: Row) -> None:
        """Raise InputError for units just above the header. They would be skipped as a title, and not applied."""
        for i in self.named_columns:
            if i >= len(row_above):
                break
            name = header_name(self.labels[i], self.units)
            cell = row_above[i].strip()
            if self.units[name] and _is_another_unit(cell, self.units[name], name):
                raise InputError(
                    f"{self.problems.file}, row {self.number - 1}: {quoted(cell)} looks like the unit of {name}, but "
                    "is above the header. Move the row of units below it."
                )

    def is_design(self, row: Row, number: int) -> bool:
        """Return whether a row below the header is a design. Raises InputError at another table's header."""
        text = "".join(row).strip()
        if not text:
            return False
        if text[0] == "#" and _is_comment(row):
            if not _OBVIOUS_COMMENT.match(text):
                self.problems.warn(f"row {number}", f"{quoted(text)} is skipped as a comment, since it starts with #.")
            return False
        if any(cell[:1].isdigit() for cell in row):  # the quick way for nearly all rows
            return True

        cells = [cell.strip().lower() for cell in row]
        labels = [label.lower() for label in self.labels]
        repeats_the_header = cells[: len(labels)] == labels and not any(cells[len(labels) :])
        if repeats_the_header:
            return False

        # A name may stand in a design's notes, but neither in the place of a value nor among labels alone.
        columns_with_names = {i for i, cell in enumerate(cells) if self._is_name(cell)}
        has_name_for_a_value = not columns_with_names.isdisjoint(self.named_columns)
        has_only_labels = all(self._is_name(cell) or cell in labels for cell in _filled_cells(cells))
        if has_name_for_a_value or (columns_with_names and has_only_labels):
            raise self._second_header_error(second=number, first=self.number)
        return True

    def fit_to_width(self, row: Row, number: int, is_workbook: bool) -> Row | None:
        """Return a design with as many cells as the header has. If it lacks some or has more, record that instead."""
        width = len(self.labels)
        if len(row) == width:
            return row

        ends_before_last_name = bool(self.named_columns) and len(row) <= self.named_columns[-1]
        is_too_short = ends_before_last_name and not is_workbook  # a workbook leaves out a row's empty end
        is_too_long = bool("".join(row[width:]).strip())
        if is_too_short or is_too_long:
            cause = f"has {len(row)} cells, but the header has {width}."
            if is_too_long and not is_workbook:
                cause += " A decimal comma needs semicolons between the cells."
            self.problems.add(f"row {number}", cause)
            return None
        return (row + [""] * width)[:width]

    def _is_name(self, cell: str) -> bool:
        return cell.strip().lower() in self._name_spellings

    def _second_header_error(self, second: int, first: int) -> InputError:
        return InputError(
            f"{self.problems.file}, row {second}: is a second header, which differs from that in row {first}. "
            "Keep one table, with one header above all its designs."
        )


def _filled_cells(row: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _is_value(cell: str) -> bool:
    """Return whether a cell has a number, or a spreadsheet's error in the place of one."""
    return bool(_VALUE.fullmatch(cell[:MOST_CHARACTERS])) or is_spreadsheet_error(cell)


def _has_values_in(row: Row, columns: list[int]) -> bool:
    """Return whether these columns have a number, or all have one word, as the name of an option is."""
    cells = [row[i].strip() for i in columns if i < len(row)]
    if not cells:
        return False
    return any(map(_is_value, cells)) or all(map(str.isidentifier, cells))


def _is_another_unit(cell: str, unit: str, name: str) -> bool:
    """Return whether a cell has a unit that suits the input `name`, but differs from its `unit` in size or zero."""
    if not 0 < len(cell) <= _LONGEST_UNIT:
        return False
    if cell.startswith("("):
        cell = cell.removeprefix("(").removesuffix(")")
    try:
        return conversion(cell, unit, name) != UnitConversion(factor=1, offset=0)
    except InputError:
        return False


def _starts_a_comment(cell: str) -> bool:
    """Return whether a cell starts with #, and is neither a spreadsheet's error nor a label such as #3."""
    return cell.startswith("#") and not (is_spreadsheet_error(cell) or _HASH_AND_NUMBER.match(cell))


def _is_comment(row: Row) -> bool:
    """Return whether a row below the header is a comment, which must be alone in its row."""
    first, *others = row
    return _starts_a_comment(first.strip()) and not "".join(others).strip()
