"""Works out the report's section "Assumptions": every input, the study's tables, and unsourced material data."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from materials import KINDS
from models.base.labels import built_in_label
from optim.analysis.record import DeclaredQuantity
from optim.analysis.result import Result
from optim.report.study_text import entry_tables, entry_text, field_text, input_text
from optim.report.words import Words


class InputRow(NamedTuple):
    """One row of the table of inputs."""

    name: str
    meaning: str
    value: str  # with its unit; empty if a formula gives it
    formula: str  # as the study has it, if there is one
    origin: str  # where the value comes from: the search, the study, or the default's source
    assumed: str  # why the default is an assumption, if it is one and the study leaves it
    likely: Sequence[float]  # its low, typical and high values in SI, if the model declares them


class RecordRow(NamedTuple):
    """What a reader should know about one catalogue record."""

    id: str
    name: str
    fields: list[str]  # a text for each value that has no direct source, or a doubtful one
    note: str
    source: str


class AssumptionsSection(NamedTuple):
    """All that the section lists."""

    inputs: list[InputRow]
    tables: dict[str, dict[str, str]]  # the text of each entry, by table and then by entry
    records: list[RecordRow]


def list_assumptions(result: Result, words: Words) -> AssumptionsSection:
    """Return every input of a design, the study's tables, and the remarks on the records that the front uses."""
    study = result.study
    inputs = [_input_row(words, study, declared) for declared in result.run.model.inputs]

    tables = {}
    for name, entries in entry_tables(study).items():
        tables[name] = {key: entry_text(words, entry) for key, entry in entries.items()}

    records = {}  # by ID, since several inputs may select the same record
    for kind, record_id in _records_on_front(result):
        row = _record_row(words, kind, record_id, study[kind][record_id])
        if row.fields or row.note or row.source:
            records[record_id] = row

    return AssumptionsSection(inputs=inputs, tables=tables, records=list(records.values()))


def _input_row(words: Words, study: dict[str, Any], declared: DeclaredQuantity) -> InputRow:
    """Return an input's value in the study, and where that comes from."""
    name = declared.name
    formula = study.get("formulas", {}).get(name, "")
    is_fixed = name in study["fixed"]
    is_default = is_fixed and study["fixed"][name] == declared.default

    if name in study["variables"]:
        origin = "searched"
    elif formula or (is_fixed and not is_default):
        origin = "set in the study"
    else:
        origin = words.convert_text(declared.source) or "default"

    value = input_text(words, study, name)
    if not value and not formula:
        value = f"as {words.inline_label(declared.follows)}"

    return InputRow(
        name=name,
        meaning=declared.meaning,
        value=value,
        formula=formula,
        origin=origin,
        assumed=declared.assumed if is_default else "",
        likely=declared.likely,
    )


def _records_on_front(result: Result) -> Iterator[tuple[str, str]]:
    """Yield the kind and the ID of each record that a design of the front selects, and of each material.

    The materials are all the records under the stored study's "materials", whether or not an input selects them.
    """
    study = result.study
    for declared in result.run.model.inputs:
        if not declared.catalogue:
            continue
        for record_id in result.table[declared.name].unique():
            if record_id in study.get(declared.catalogue, ()):
                yield declared.catalogue, record_id

    for record_id in study.get("materials", {}):
        yield "materials", record_id


def _record_row(words: Words, kind: str, record_id: str, record: dict[str, Any]) -> RecordRow:
    """Return a record's note and source, and each of its values that is assumed, derived or doubtful."""
    units = KINDS[kind].units()

    fields = []
    for name, origin in record["origins"].items():
        if origin["kind"] != "source" or "doubtful" in origin["note"]:
            stated = field_text(words, name, record[name], units[name])
            fields.append(f"{stated} ({origin['kind']}: {words.prose(origin['note'])})")

    # A value that the record leaves out may be derived from its others.
    left_out = [name for name in units if name not in record]
    for name in left_out:
        rule = KINDS[kind].when_left_out(name)
        if rule.startswith("derived"):
            fields.append(f"{built_in_label(name, units[name])} ({words.prose(rule)})")

    return RecordRow(
        id=record_id,
        name=words.option("", record.get("name") or record_id),
        fields=fields,
        note=words.prose(record["note"]),
        source=words.convert_text(record.get("source", "")),
    )
