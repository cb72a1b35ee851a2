"""Reads the catalogue's TOML files."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from materials.records import Adhesive, Capacitor, Foil, Origin, Record, SkinMaterial, Switch

Catalogue = dict[str, dict[str, Record]]  # by kind, and then by id

# A kind is both a data file's stem and a study's table name.
KINDS: dict[str, type[Record]] = {
    "foils": Foil,
    "adhesives": Adhesive,
    "capacitors": Capacitor,
    "switches": Switch,
    "materials": SkinMaterial,
}


def load_catalogue() -> Catalogue:
    """Return every shipped record, in dictionaries that the caller may add to."""
    return {kind: dict(_read(kind)) for kind in KINDS}


@cache
def _read(kind: str) -> dict[str, Record]:
    """Return the records of one kind, by id."""
    text = (files("materials") / "data" / f"{kind}.toml").read_text(encoding="utf-8")
    return {name: _record(KINDS[kind], table) for name, table in tomllib.loads(text).items()}


def _record(record_type: type[Record], table: dict[str, Any]) -> Record:
    """Make a record from its TOML table, in which a number is written as `{ value = 8000, source = "…" }`."""
    fields = dict(table)
    origins = {}
    for name in record_type.units():
        if name in table:
            entry = dict(table[name])
            fields[name] = entry.pop("value")
            ((kind, note),) = entry.items()  # the one key that is left: "source", "derived" or "assumed"
            origins[name] = Origin(kind=kind, note=note)
    return record_type(**fields, origins=origins)
