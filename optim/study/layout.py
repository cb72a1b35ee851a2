"""Finds the header and the designs among a table's rows. No row that may be a design is passed over in silence."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice

import pandas as pd

from optim.errors import InputError, Problems, quoted
from optim.study.columns import header_name, resembled
from optim.study.units import conversion
from optim.study.values import is_spreadsheet_error

MOST_ROWS = 2_000_000
MOST_COLUMNS = 2000
MOST_TITLE_ROWS = 50
_LONGEST_UNIT = 16  # characters
_MOST_COMPARED = 20  # cells of a row that are tried as misspelt names

Row = list[str]

# A number, perhaps with a unit.
_VALUE = re.compile(r"\s*[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?(?: ?[^\s\d-]\S{0,8})?\s*")
_NUMBERED = re.compile(r"#(?:[-+−.]?\d| *(?:\d+|[A-Z]\d*)$)")  # a label such as #3 or #B, or a value behind a #
_PLAIN_COMMENT = re.compile(r"#+\s|[-#=*_~]+$")  # a # and a space, or a rule
_ONE_TABLE = "Keep one table, with one header above all its designs."


def header_score(row: Iterable[str], names: Collection[str]) -> float:
    """How much like a header a row is: the number of names in it, or less than 1 if it has only misspelt ones."""
    cells = [cell for cell in islice(row, MOST_COLUMNS) if cell[:1] and not cell[0].isdigit()]
    known = sum(header_name(cell, names) in names for cell in cells)
    return known or min(0.9, 0.1 * sum(bool(resembled(cell, names)) for cell in cells[:_MOST_COMPARED]))


def table_of(rows: Iterator[Row], names: Mapping[str, str], is_workbook: bool, problems: Problems) -> pd.DataFrame:
    """The designs under their header, indexed by their row's number. `names` has each possible column's unit."""
    top = list(islice(rows, MOST_TITLE_ROWS))
    scores = [header_score(row, names) for row in top]
    if not any(scores):
        raise InputError(f"{problems.file}: no header of input names in its first {MOST_TITLE_ROWS} rows.")
    start = scores.index(max(scores))
    header = _Header(top[start], start + 1, names, problems)
    header.check_titles(top[:start])
    if start:
        header.refuse_units(top[start - 1])

    kept: dict[int, Row] = {}
    for number, row in enumerate(chain(top[start + 1 :], rows), start=header.number + 1):
        if header.is_design(row, number) and (fitted := header.fitted(row, number, is_workbook)):
            kept[number] = fitted
        if len(kept) > MOST_ROWS:
            raise InputError(f"{problems.file}: has more than {MOST_ROWS:,} rows, which is the limit.")
    if not kept and not problems.lines:
        problems.add("", "has a header, but no designs.")
    frame = pd.DataFrame(list(kept.values()), columns=header.labels, index=list(kept), dtype=object)
    return frame.iloc[:, [i for i, label in enumerate(header.labels) if label or frame.iloc[:, i].any()]].copy()


def _is_value(cell: str) -> bool:
    return bool(_VALUE.fullmatch(cell[:200])) or is_spreadsheet_error(cell)


def _converts(cell: str, unit: str) -> bool:
    """Whether a cell is another unit of the same kind."""
    with suppress(InputError):
        return conversion(cell.removeprefix("(").removesuffix(")") if cell[0] == "(" else cell, unit) != (1, 0)
    return False


def _filled(row: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _starts_a_remark(cell: str) -> bool:
    """It starts with #, and is neither a spreadsheet's error nor a label such as #3."""
    return cell.startswith("#") and not (is_spreadsheet_error(cell) or _NUMBERED.match(cell))


def _is_comment(row: Row) -> bool:
    """Below the header, a remark is alone in its row."""
    return _starts_a_remark(row[0].strip()) and not "".join(row[1:]).strip()


class _Header:
    """Says what each of the other rows is, by how it stands to the header."""

    def __init__(self, row: Row, number: int, names: Mapping[str, str], problems: Problems) -> None:
        self.number = number
        self.names = names
        self.problems = problems
        self.labels = [cell.strip() for cell in row]
        while not self.labels[-1]:
            self.labels.pop()
        if len(self.labels) > MOST_COLUMNS:
            raise InputError(f"{problems.file}: has more than {MOST_COLUMNS:,} columns, which is the limit.")
        self.named = [i for i, label in enumerate(self.labels) if header_name(label, names) in names]
        self._spellings = {spelt for name in names for spelt in (name.lower(), name.lower().replace("_", " "))}

    def _is_name(self, cell: str) -> bool:
        return cell.strip().lower() in self._spellings

    def check_titles(self, rows: list[Row]) -> None:
        """The rows above the header are skipped, so they must not be designs."""
        earlier: tuple[int, list[int]] | None = None  # a header's number, and its columns that have names
        for number, row in enumerate(rows, start=1):
            cells = _filled(row)
            if not cells or (_starts_a_remark(cells[0]) and not earlier):
                continue
            values = sum(map(_is_value, cells))
            if earlier and self._has_values(row, earlier[1]):
                raise self._second_header(self.number, earlier[0])
            if not values and header_score(row, self.names):
                columns = [i for i, cell in enumerate(row) if self._is_name(cell)]
                earlier = number, columns or ([] if len(cells) == 1 else list(range(len(row))))
            elif values and any(map(self._is_name, cells)):
                self.problems.warn(f"row {number}", "is above the header, so it has no effect. Make it a column.")
            elif values and self._is_like_a_design(row):
                raise InputError(
                    f"{self.problems.file}, row {number}: looks like a design, but is above the header in row "
                    f"{self.number}. Move it below the header, or start it with # and a space if it is a remark."
                )
            elif values > 1 or any(_is_value(row[i]) for i in self.named if i < len(row)):
                self.problems.warn(f"row {number}", f"has numbers, but is above the header in row {self.number}.")

    def refuse_units(self, row_above: Row) -> None:
        """Units are read under the header. Above it, they would be skipped as a title."""
        for i in (i for i in self.named if i < len(row_above)):
            name, cell = header_name(self.labels[i], self.names), row_above[i].strip()
            if self.names[name] and 0 < len(cell) <= _LONGEST_UNIT and _converts(cell, self.names[name]):
                raise InputError(
                    f"{self.problems.file}, row {self.number - 1}: {quoted(cell)} looks like the unit of {name}, but "
                    "is above the header. Move the row of units below it."
                )

    @staticmethod
    def _has_values(row: Row, columns: list[int]) -> bool:
        """Whether these columns have a number, or all have one word, as a choice is."""
        cells = [row[i].strip() for i in columns if i < len(row)]
        return any(map(_is_value, cells)) or (bool(cells) and all(map(str.isidentifier, cells)))

    def _is_like_a_design(self, row: Row) -> bool:
        """As after a sort that took the header with it. A row that only numbers the columns is none."""
        cells = _filled(row)
        if len(cells) > 1 and cells == [str(count) for count in range(1, len(cells) + 1)]:
            return False
        full = all(i < len(row) and row[i].strip() for i in self.named)
        return full and len(cells) <= len(self.labels) and any(_is_value(row[i]) for i in self.named)

    def _second_header(self, second: int, first: int) -> InputError:
        cause = f"is a second header, which differs from that in row {first}. {_ONE_TABLE}"
        return InputError(f"{self.problems.file}, row {second}: {cause}")

    def is_design(self, row: Row, number: int) -> bool:
        """Empty rows, comments and the header repeated are not. Raises InputError at another table's header."""
        text = "".join(row).strip()
        if not text:
            return False
        if text[0] == "#" and _is_comment(row):
            if not _PLAIN_COMMENT.match(text):
                self.problems.warn(f"row {number}", f"{quoted(text)} is skipped as a comment, since it starts with #.")
            return False
        if any(cell[:1].isdigit() for cell in row):  # the quick way for nearly all rows
            return True
        cells = [cell.strip().lower() for cell in row]
        labels = [label.lower() for label in self.labels]
        if cells[: len(labels)] == labels and not any(cells[len(labels) :]):
            return False
        named = [i for i, cell in enumerate(cells) if self._is_name(cell)]
        only_labels = all(self._is_name(cell) or cell in labels for cell in _filled(cells))
        if named and (only_labels or not set(named).isdisjoint(self.named)):
            raise self._second_header(number, self.number)
        return True

    def fitted(self, row: Row, number: int, is_workbook: bool) -> Row | None:
        """As wide as the header, or None with a message. A workbook leaves out a row's empty end."""
        width = len(self.labels)
        if len(row) == width:
            return row
        too_short = bool(self.named) and len(row) <= self.named[-1] and not is_workbook
        if too_short or "".join(row[width:]).strip():
            hint = " A decimal comma needs semicolons between the cells." * (len(row) > width and not is_workbook)
            self.problems.add(f"row {number}", f"has {len(row)} cells, but the header has {width}.{hint}")
            return None
        return (row + [""] * width)[:width]
