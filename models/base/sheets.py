"""Sheets: the tables that a model declares about one design, such as its parts list."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from materials import Record

PARTS = "parts"  # the name of every model's parts list


class Column(NamedTuple):
    """One column of a sheet."""

    name: str  # its header in a CSV file
    label: str  # its header in the report
    unit: str = ""


class Filled(NamedTuple):
    """A sheet as it is filled in for one design. Notes and warnings are whole sentences."""

    rows: Sequence[Sequence[float | str]]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    seconds: float = 0.0  # a rough cost, if it was slow to fill in: a report then shows it for fewer designs


@dataclass(frozen=True)
class Sheet:
    """The declaration of one sheet.

    Most sheets are tables. One that names a model in `study_for` is a study for that model instead, and has no
    `columns`. An example is the study of a small test piece of a deicer. Its rows are pairs of an input and a value.
    Every input that they leave out keeps the value that it has in the design.
    """

    name: str  # what `optim pick --format` takes
    title: str
    # Takes a batch of designs with their outputs, and returns the sheet of each design.
    fill: Callable[[Mapping[str, Any]], list[Filled]]
    columns: Sequence[Column] = ()
    study_for: str = ""


class Part(NamedTuple):
    """A row of a parts list."""

    part: str  # what it is, such as "capacitor"
    description: str
    quantity: float
    mass_kg: float  # of the whole quantity
    unit: str = "each"  # of the quantity
    part_number: str = ""

    @staticmethod
    def of(record: Record, part: str, size: str, quantity: float, mass_kg: float, unit: str = "each") -> "Part":
        """Return the row for a part from the catalogue. `size` is what an order must say beside the record's name."""
        description = f"{record.name}; {size}"
        return Part(part, description, quantity=quantity, mass_kg=mass_kg, unit=unit, part_number=record.part_number)


def parts_sheet(parts_of: Callable[[Mapping[str, Any]], list[list[Part]]]) -> Sheet:
    """Return the declaration of a model's parts list.

    `parts_of` takes a batch of designs with their outputs, and returns each design's parts. Their masses must add up
    to its `system_mass_kg`.
    """
    columns = (
        Column("part", "Part"),
        Column("description", "Description"),
        Column("part_number", "Part number"),
        Column("quantity", "Quantity"),
        Column("unit", "Unit"),
        Column("mass_kg", "Mass", "kg"),
    )

    def row(part: Part) -> list[float | str]:
        return [getattr(part, column.name) for column in columns]

    def fill(designs: Mapping[str, Any]) -> list[Filled]:
        return [Filled([row(part) for part in parts]) for parts in parts_of(designs)]

    return Sheet(PARTS, "Parts list", fill, columns)
