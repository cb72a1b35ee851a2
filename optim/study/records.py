"""Reads the catalogue records that a study adds or amends, in tables such as `[foils.mine]`."""

from collections.abc import Mapping
from typing import Any

from materials import KINDS, Catalogue, Origin, Record, load_catalogue
from models.base.declaration import Input
from optim.errors import Problems, unknown_name
from optim.study.document import fold_keys
from optim.study.schema import read_table
from optim.study.values import folded, read_value, respelt

FROM_STUDY = Origin(kind="study", note="given in the study")


def read_catalogue(tables: Mapping[str, Mapping[str, Any]], problems: Problems) -> tuple[Catalogue, set[str]]:
    """Return the shipped records with the study's added, and the ids of the study's records that were wrong.

    `tables` has the study's records by kind, and then by id. An id that exists already is amended. `based_on` may name
    a record that stands earlier in the study.
    """
    catalogue = load_catalogue()
    broken_ids = set()
    for kind, records in catalogue.items():
        for name, table in fold_keys(tables[kind], records, f"[{kind}]", problems).items():
            place = f"[{kind}.{name}]"
            if folded(name) in ("all", ""):
                problems.add(place, '"all" cannot be an id: it stands for the whole catalogue.')
                continue
            if not isinstance(table, dict):
                problems.add(f"[{kind}] {name}", f"expected a table. Start each record with [{kind}.its_id].")
                continue

            record = _read_record(KINDS[kind], name, table, records=records, place=place, problems=problems)
            if record is None:
                broken_ids.add(name)
                continue
            records[name] = record
            if not _is_from_run_folder(table):
                for warning in record.implausibilities():
                    problems.warn(place, warning)
    return catalogue, broken_ids


def _is_from_run_folder(table: Mapping[str, Any]) -> bool:
    """Return whether a record was written out by a run, which stores the origin of each value with it."""
    return "origins" in table


def _read_record(
    schema: type[Record],
    name: str,
    table: dict[str, Any],
    *,
    records: dict[str, Record],
    place: str,
    problems: Problems,
) -> Record | None:
    """Return the record that a table describes, or None if it is wrong. `records` are those of its kind so far."""
    given = fold_keys(table, ["based_on", *schema.model_fields], place, problems)
    if _is_from_run_folder(table):  # it has all its fields, and takes none from a catalogue that may have changed
        return read_table(schema, table, place, problems)

    # Start from the record that `based_on` names, or else from the one that is amended, if there is one.
    names_a_base = "based_on" in given
    base_name = _matching_id(given.pop("based_on"), records) if names_a_base else name
    base = records.get(base_name) if isinstance(base_name, str) else None
    if base is None and names_a_base:
        problems.add(f"{place} based_on", unknown_name("record", base_name, records))
        return None
    fields = base.model_dump() if base else {"origins": {}}
    if base_name != name:
        # A record of another name is another part, which must not be ordered by its base's number.
        fields |= {"name": name, "stand_in": False, "part_number": "", "source": ""}

    # The numbers are read here, since they may carry units. The schema checks all that is left in `given`.
    for key, unit in schema.units().items():
        if key in given:
            low, high = schema.bounds(key)
            fields[key] = low  # if the value is wrong, it is not also reported as missing
            fields["origins"][key] = FROM_STUDY
            with problems.at(f"{place} {key}"):
                fields[key] = read_value(Input(key, unit, low=low, high=high), given.pop(key))
    return read_table(schema, {"name": name, **fields, **given}, place, problems)


def _matching_id(typed: Any, records: Mapping[str, Record]) -> Any:
    """Return the id that `typed` is in another spelling, or else `typed` itself."""
    if str(typed) in records:
        return typed
    return next((name for name in records if respelt(name) == respelt(typed)), typed)
