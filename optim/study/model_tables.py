"""Reads the tables that a model declares for itself."""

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
from optim.study.coordinates import MOST_POINTS, read_coordinates
from optim.study.values import read_name, read_value

MOST_OUTLINES = 1000


@contextmanager
def objections(problems: Problems, place: str) -> Iterator[None]:
    """Records what a reader or the model objects to in the block, and goes on."""
    try:
        yield
    except InputError as error:
        problems.add(place, str(error))
    except (ValueError, TypeError) as error:
        problems.add(place, f"{error}.")


class OwnTables:
    """`built` is what the model gets, and `written` the same tables with all that they refer to written out."""

    def __init__(self, catalogue: Catalogue, problems: Problems) -> None:
        self.problems = problems
        self.materials = {n: r for kind in catalogue.values() for n, r in kind.items() if isinstance(r, Material)}
        self.built: dict[str, dict[str, Any]] = {}
        self.written: dict[str, Any] = {}

    def read_outlines(self, table: Outlines, given: dict[str, Any], names: Sequence[str]) -> None:
        if len(given) > MOST_OUTLINES:
            self.problems.add(f"[{table.name}]", f"has {len(given):,} entries, and the limit is {MOST_OUTLINES:,}.")
            self.problems.raise_any()
        built = self.built[table.name] = dict.fromkeys(names)
        points = self.written[table.name] = {}
        for name in names:
            with objections(self.problems, table.input):
                if name not in given:
                    file = Path(self.problems.file).parent / name.strip().replace("\\", "/")
                    known, remark = table.known(name), table.remark(name)
                    if remark and known:
                        self.problems.warn(f"{table.input} {quoted(name)}", remark)
                    elif remark and not os.path.exists(file):  # noqa: PTH110 - it takes any name, however long
                        raise InputError(f"{quoted(name)} {remark}")
                    points[name] = known or read_coordinates(file)
                elif isinstance(given[name], list) and len(given[name]) <= MOST_POINTS:
                    points[name] = given[name]
                else:
                    raise InputError(f"expected a list of up to {MOST_POINTS:,} [x, y] points under [{table.name}].")
        for name, outline in points.items():
            with objections(self.problems, f"{table.input} {quoted(name)}"):
                built[name] = table.build(outline)

    def read_entries(self, table: Table, given: Any) -> None:
        entries = {f"number {n}": raw for n, raw in enumerate(given, start=1)} if table.listed else given
        if wrong := table.count(list(entries.values())):
            self.problems.add(heading(table), f"{wrong}.")
            if not table.listed:  # its entries name inputs, so all else in the study would be wrong too
                self.problems.raise_any()
        built = self.built[table.name] = dict.fromkeys(list(entries)[: table.most])
        written = {}
        for name in built:
            place = heading(table, name)
            if not (table.listed or re.fullmatch(r"\w+", name)):
                self.problems.add(place, f"a {table.entry}'s name may have only letters, digits and _.")
            if typed := schema.read_table(_shape(tuple(table.fields)), entries[name], place, self.problems):
                with objections(self.problems, place):
                    values = {field.name: self._value(field, getattr(typed, field.name)) for field in table.fields}
                    written[name] = {key: value for key, value in values.items() if value is not None}
                    for field in (f for f in table.fields if f.kind == "number" and (values[f.name] or 0) > f.usual):
                        doubt = f"{values[field.name]:g} {field.unit} is unusually large: is it in a smaller unit?"
                        self.problems.warn(f"{place} {field.name}", doubt)
                    records = {f.name: self._record(values[f.name]) for f in table.fields if f.kind == "material"}
                    built[name] = table.build(name, values | records)
        for name, clash in table.clashes({name: entry for name, entry in built.items() if entry is not None}):
            self.problems.add(heading(table, name), f"{clash}.")
        self.written[table.name] = list(written.values()) if table.listed else written

    def _value(self, field: Field, raw: Any) -> Any:
        if field.kind == "number" and (raw is not None or not field.optional):
            return read_value(Input(field.name, field.unit, low=field.low, high=field.high), raw)
        return read_name(field.name, raw, list(self.materials)) if field.kind == "material" else raw

    def _record(self, name: str) -> Material:
        """Any solid of the catalogue will do. It is stored with what a layer needs of it."""
        kept = set(SkinMaterial.model_fields)
        stored = self.materials[name].model_dump(exclude_none=True, include=kept)
        stored["origins"] = {field: origin for field, origin in stored["origins"].items() if field in kept}
        self.written.setdefault("materials", {})[name] = stored
        return self.materials[name]


def heading(table: Table, entry: str = "") -> str:
    if table.listed:
        return f"[[{table.name}]] {entry}".strip()
    return f"[{table.name}.{entry}]" if entry else f"[{table.name}]"


@cache
def _shape(fields: tuple[Field, ...]) -> type[schema.StrictTable]:
    types: dict[str, Any] = {}
    for field in fields:
        kind: Any = {"number": Any, "flag": bool}.get(field.kind, str)
        types[field.name] = (kind, False) if kind is bool else (kind | None, None) if field.optional else (kind, ...)
    return create_model("Entry", __base__=schema.StrictTable, **types)
