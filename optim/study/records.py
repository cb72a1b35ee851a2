"""A study's own records."""

from collections.abc import Mapping
from typing import Any

from materials import KINDS, Catalogue, Origin, Record, load_catalogue
from models.base.declaration import Input
from optim.errors import Problems, unknown
from optim.study.document import fold_keys
from optim.study.schema import read_table
from optim.study.values import folded, read_value, respelt

FROM_STUDY = Origin(kind="study", note="given in the study")


def read_catalogue(tables: Mapping[str, Mapping[str, Any]], problems: Problems) -> tuple[Catalogue, set[str]]:
    """The shipped records with the study's added, and the ids of those that were wrong.

    An id that exists is amended. `based_on` may name a record that stands earlier in the study.
    """
    catalogue, broken = load_catalogue(), set()
    for kind, records in catalogue.items():
        for name, table in fold_keys(tables[kind], records, f"[{kind}]", problems).items():
            place = f"[{kind}.{name}]"
            if folded(name) in ("all", ""):
                problems.add(place, '"all" cannot be an id: it stands for the whole catalogue.')
            elif not isinstance(table, dict):
                problems.add(f"[{kind}] {name}", f"expected a table. Start each record with [{kind}.its_id].")
            elif record := _read_record(KINDS[kind], name, table, records, place, problems):
                records[name] = record
                for doubt in record.doubts() if "origins" not in table else ():
                    problems.warn(place, doubt)
            else:
                broken.add(name)
    return catalogue, broken


def _read_record(
    shape: type[Record], name: str, table: dict[str, Any], records: dict[str, Record], place: str, problems: Problems
) -> Record | None:
    given = fold_keys(table, ["based_on", *shape.model_fields], place, problems)
    derived = "based_on" in given
    base_name = given.pop("based_on", name)
    if "origins" in table:  # a record from a run folder is whole, whatever the catalogue now says
        return read_table(shape, table, place, problems)
    base_name = (
        next((key for key in records if respelt(key) == respelt(base_name)), base_name)
        if derived and str(base_name) not in records
        else base_name
    )
    base = records.get(base_name) if isinstance(base_name, str) else None
    if base is None and derived:
        problems.add(f"{place} based_on", unknown("record", base_name, records))
        return None
    fields = base.model_dump() if base else {"origins": {}}
    if base_name != name:
        # A record of another name is another part, which must not be ordered by its base's number.
        fields |= {"name": name, "stand_in": False, "part_number": "", "source": ""}
    for key, unit in shape.units().items():
        if key in given:
            low, high = shape.bounds(key)
            fields[key] = low  # if the value is wrong, it is not also reported as missing
            fields["origins"][key] = FROM_STUDY
            with problems.at(f"{place} {key}"):
                fields[key] = read_value(Input(key, unit, low=low, high=high), given.pop(key))
    return read_table(shape, {"name": name, **fields, **given}, place, problems)
