"""Puts a stored study into words: the values of its inputs, the entries of its tables, and its catalogue records.

A `study` here is the dictionary that `run.json` holds, in the layout of a study file. The report's assumptions and the
comparison of runs both use these texts.
"""

from typing import Any

from materials import KINDS
from models.base.labels import built_in_label
from models.base.names import label
from optim.report.words import NO_BREAK_SPACE, STUDY_DIGITS, Words
from optim.study.schema import StudyFile
from optim.wording import number

MOST_LISTED_VALUES = 40  # of one input


def input_text(words: Words, study: dict[str, Any], name: str) -> str:
    """Return what a study gives an input: a range, a list or one value.

    It is empty if the input takes its value from a formula or from another input.
    """
    variable = study["variables"].get(name)
    if isinstance(variable, dict):
        return range_text(words, name, variable["min"], variable["max"])

    if variable:
        values = variable
    elif name in study["fixed"]:
        values = [study["fixed"][name]]
    else:
        return ""

    texts = [words.value(name, value, STUDY_DIGITS) for value in values[:MOST_LISTED_VALUES]]
    if len(values) > MOST_LISTED_VALUES:
        texts.append(f"and {len(values) - MOST_LISTED_VALUES:,} more")
    return "; ".join(texts)


def range_text(words: Words, name: str, low: float, high: float) -> str:
    """Return a range that a study gives a quantity, such as "10 to 20 mm"."""
    return f"{words.figure(name, low, STUDY_DIGITS)} to {words.value(name, high, STUDY_DIGITS)}"


def field_text(words: Words, key: str, value: Any, unit: str | None = None) -> str:
    """Return one key of a table's entry or of a catalogue record with its value, such as "Drop size 20 µm".

    Give `unit` for a record's field, which has no declaration in `words`. A flag that is set reads as its label alone,
    and one that is not set gives an empty text.
    """
    is_number = not isinstance(value, bool | str)
    if unit is None and (key in words.quantities or is_number):
        return f"{words.label(key)} {words.value(key, value, STUDY_DIGITS)}"

    if isinstance(value, bool):
        return label(key, "") if value else ""

    if isinstance(value, str):
        material_name = words.tables.get("materials", {}).get(value, {}).get("name")
        return f"{label(key, '')} {words.option('', material_name or value)}"

    conversion = words.conversion(key, unit)
    figure = number(conversion.apply(value), STUDY_DIGITS)
    return f"{built_in_label(key, unit or '')} {figure}{NO_BREAK_SPACE}{conversion.unit}".strip()


def entry_text(words: Words, entry: dict[str, Any]) -> str:
    """Return all the keys and values of one entry of a table, such as a condition or a layer."""
    texts = [field_text(words, key, value) for key, value in entry.items()]
    return "; ".join(text for text in texts if text)


def entry_tables(study: dict[str, Any]) -> dict[str, dict[str, dict[str, Any]]]:
    """Return the study's conditions and the tables that its model declares, by table and then by entry.

    The entries of a table that is a list are numbered from 1. Entries that have no keys, such as the points of an
    outline, are left out.
    """
    tables = {}
    for name, table in study.items():
        is_models_table = name not in StudyFile.model_fields and name not in KINDS
        if name != "conditions" and not is_models_table:
            continue

        all_entries = dict(enumerate(table, start=1)) if isinstance(table, list) else table
        entries = {str(key): entry for key, entry in all_entries.items() if isinstance(entry, dict)}
        if entries:
            tables[name] = entries
    return tables
