"""Reads the tables that a model declares for itself, such as an airfoil's `[zones]`, `[[layers]]` and `[airfoils]`.

`models/base/tables.py` has the two kinds of declaration: a `Table` of entries with fields, and `Outlines` of shapes.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import create_model

from materials import Catalogue
from materials.records import Material, SkinMaterial
from models.base.declaration import Input
from models.base.tables import Field, Outlines, Table
from optim.errors import InputError, Problems, quoted
from optim.study import schema
from optim.study.coordinates import MOST_POINTS, Points, read_coordinates
from optim.study.values import read_name, read_value

MOST_OUTLINES = 1000
_ENTRY_NAME = re.compile(r"\w+")  # letters, digits and _, since it becomes a part of inputs' names


@contextmanager
def recording_errors(problems: Problems, place: str) -> Iterator[None]:
    """Record an error from the block under this place, and go on.

    Unlike `Problems.at`, this also takes a model's own ValueError or TypeError, whose text lacks its full stop.
    """
    try:
        yield
    except InputError as error:
        problems.add(place, str(error))
    except (ValueError, TypeError) as error:
        problems.add(place, f"{error}.")


class ModelTableReader:
    """Reads a model's own tables one at a time, and collects the results in `built` and `written`."""

    def __init__(self, catalogue: Catalogue, problems: Problems) -> None:
        self.problems = problems
        # What the model gets: for each table, the object that it built from each entry, or None for a wrong entry.
        self.built: dict[str, dict[str, Any]] = {}
        # What a run stores: the same tables as plain values, with the points and materials that they refer to.
        self.written: dict[str, Any] = {}
        # The catalogue's solids of every kind, by name. A field that takes a material may name any of them.
        self._materials: dict[str, Material] = {}
        for records in catalogue.values():
            self._materials |= {name: record for name, record in records.items() if isinstance(record, Material)}

    def read_outlines(self, table: Outlines, given: dict[str, Any], names: Sequence[str]) -> None:
        """Build the shape of each of `names`. `given` is the study's table, which has lists of points by name."""
        if len(given) > MOST_OUTLINES:
            self.problems.add(f"[{table.name}]", f"has {len(given):,} entries, and the limit is {MOST_OUTLINES:,}.")
            self.problems.raise_any()

        outlines = {}
        for name in names:
            with recording_errors(self.problems, table.input):
                if name in given:
                    outlines[name] = _listed_points(table, given[name])
                else:
                    outlines[name] = self._look_up_points(table, name)

        shapes = dict.fromkeys(names)
        for name, points in outlines.items():
            with recording_errors(self.problems, f"{table.input} {quoted(name)}"):
                shapes[name] = table.build(points)
        self.built[table.name] = shapes
        self.written[table.name] = outlines

    def _look_up_points(self, table: Outlines, name: str) -> Points:
        """Return the points of a shape that the model knows by name, or else those in the file of that name."""
        file = Path(self.problems.file).parent / name.strip().replace("\\", "/")
        built_in_points = table.known(name)
        remark = table.remark(name)  # not empty if the user may mean another shape by this name
        if remark and built_in_points:
            self.problems.warn(f"{table.input} {quoted(name)}", remark)
        elif remark and not os.path.exists(file):  # noqa: PTH110 - it takes any name, however long
            raise InputError(f"{quoted(name)} {remark}")
        return built_in_points or read_coordinates(file)

    def read_entries(self, table: Table, given: Any) -> None:
        """Check and build each entry of a table. `given` is a list if the table is `listed`, or else a dictionary."""
        entries = {f"number {n}": raw for n, raw in enumerate(given, start=1)} if table.listed else given
        if complaint := table.check_all(list(entries.values())):
            self.problems.add(_heading(table), f"{complaint}.")
            if not table.listed:  # its entries name inputs, so all else in the study would be wrong too
                self.problems.raise_any()

        built = dict.fromkeys(list(entries)[: table.most])  # `most` is the largest number of entries that is read
        written = {}
        for name in built:
            place = _heading(table, name)
            if not (table.listed or _ENTRY_NAME.fullmatch(name)):
                self.problems.add(place, f"a {table.entry}'s name may have only letters, digits and _.")
            entry = schema.read_table(_entry_schema(tuple(table.fields)), entries[name], place, self.problems)
            if entry is None:
                continue
            with recording_errors(self.problems, place):
                values = {field.name: self._read_field(field, getattr(entry, field.name)) for field in table.fields}
                written[name] = {key: value for key, value in values.items() if value is not None}
                self._warn_of_large_numbers(table, values, place)
                built[name] = table.build(name, self._with_material_records(table, values))

        sound_entries = {name: entry for name, entry in built.items() if entry is not None}
        for name, clash in table.clashes(sound_entries):
            self.problems.add(_heading(table, name), f"{clash}.")
        self.built[table.name] = built
        self.written[table.name] = list(written.values()) if table.listed else written

    def _read_field(self, field: Field, raw: Any) -> Any:
        """Check a number or a material's name. A text or a flag has been checked by the entry's schema."""
        is_left_out = raw is None and field.optional
        if field.kind == "number" and not is_left_out:
            return read_value(Input(field.name, field.unit, low=field.low, high=field.high), raw)
        if field.kind == "material":
            return read_name(field.name, raw, list(self._materials))
        return raw

    def _warn_of_large_numbers(self, table: Table, values: dict[str, Any], place: str) -> None:
        for field in table.fields:
            if field.kind == "number" and (values[field.name] or 0) > field.highest_usual:
                warning = f"{values[field.name]:g} {field.unit} is unusually large: is it in a smaller unit?"
                self.problems.warn(f"{place} {field.name}", warning)

    def _with_material_records(self, table: Table, values: dict[str, Any]) -> dict[str, Any]:
        """Return an entry's values with each material's record in place of its name, and store those records."""
        records = {}
        for field in table.fields:
            if field.kind == "material":
                name = values[field.name]
                records[field.name] = self._materials[name]
                self._store_material(name)
        return values | records

    def _store_material(self, name: str) -> None:
        """Write a material out under `[materials]`. Whatever its kind, it keeps only the fields that a layer needs."""
        kept = set(SkinMaterial.model_fields)
        stored = self._materials[name].model_dump(exclude_none=True, include=kept)
        stored["origins"] = {field: origin for field, origin in stored["origins"].items() if field in kept}
        self.written.setdefault("materials", {})[name] = stored


def _listed_points(table: Outlines, raw: Any) -> Points:
    """Return the points that the study itself lists for a shape. The model checks each point as it builds the shape."""
    if isinstance(raw, list) and len(raw) <= MOST_POINTS:
        return raw
    raise InputError(f"expected a list of up to {MOST_POINTS:,} [x, y] points under [{table.name}].")


def _heading(table: Table, entry: str = "") -> str:
    """Return the place of a table or of one entry in a message, such as `[zones.a]` or `[[layers]] number 2`."""
    if table.listed:
        return f"[[{table.name}]] {entry}".strip()
    return f"[{table.name}.{entry}]" if entry else f"[{table.name}]"


@cache
def _entry_schema(fields: tuple[Field, ...]) -> type[schema.StrictTable]:
    """Return the pydantic class of an entry with these fields."""
    definitions: dict[str, Any] = {}  # each field's type and default, where ... means that it is required
    for field in fields:
        value_type: Any = Any if field.kind == "number" else str  # a number may be a text with a unit
        if field.kind == "flag":
            definitions[field.name] = (bool, False)
        elif field.optional:
            definitions[field.name] = (value_type | None, None)
        else:
            definitions[field.name] = (value_type, ...)
    return create_model("Entry", __base__=schema.StrictTable, **definitions)
