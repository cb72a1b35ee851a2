"""Sheets: the tables that a model declares about one design, such as its parts list."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from materials import Record

PARTS = "parts"  # the name of every model's parts list


class Column(NamedTuple):
    name: str
    label: str
    unit: str = ""


class Filled(NamedTuple):
    """A sheet as it is filled in for one design. Notes and warnings are whole sentences."""

    rows: Sequence[Sequence[float | str]]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    seconds: float = 0.0  # a rough cost, if it was slow to fill in: a report then shows it for fewer designs


@dataclass(frozen=True)
class Sheet:
    """`fill` takes a batch of designs with their outputs, and fills in the sheet for each.

    A sheet that names a model in `study_for` is a study for that model, and has no `columns`. Its rows are pairs of
    an input and a value. Every input that they leave out keeps the value that it has in the design.
    """

    name: str
    title: str
    fill: Callable[[Mapping[str, Any]], list[Filled]]
    columns: Sequence[Column] = ()
    study_for: str = ""


class Part(NamedTuple):
    """A row of a parts list. `mass_kg` is that of the whole quantity."""

    part: str
    description: str
    quantity: float
    mass_kg: float
    unit: str = "each"
    part_number: str = ""

    @staticmethod
    def of(record: Record, part: str, size: str, quantity: float, mass_kg: float, unit: str = "each") -> "Part":
        """A part from the catalogue. `size` is what an order must say beside the record's name."""
        return Part(part, f"{record.name}; {size}", quantity, mass_kg, unit, record.part_number)


def parts_sheet(parts_of: Callable[[Mapping[str, Any]], list[list[Part]]]) -> Sheet:
    """`parts_of` gives each design's parts, whose masses must add up to its `system_mass_kg`."""
    columns = (
        Column("part", "Part"),
        Column("description", "Description"),
        Column("part_number", "Part number"),
        Column("quantity", "Quantity"),
        Column("unit", "Unit"),
        Column("mass_kg", "Mass", "kg"),
    )

    def fill(x: Mapping[str, Any]) -> list[Filled]:
        return [Filled([[getattr(part, c.name) for c in columns] for part in parts]) for parts in parts_of(x)]

    return Sheet(PARTS, "Parts list", fill, columns)
