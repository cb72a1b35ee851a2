"""Writes a picked design as a workbook: its values, its limits, each of its sheets, and all their notes."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from optim.analysis.picked import ComputedDesign
from optim.errors import InputError
from optim.files.xlsx import to_workbook
from optim.terminal.design_text import Grouping, design_warnings

Rows = list[list[Any]]  # of a worksheet, with its header first


class WorkbookNote(NamedTuple):
    """A row of the worksheet "notes". The fields' names are its header."""

    sheet: str  # the title of the worksheet that it is about
    kind: str  # "warning" or "note"
    text: str


def design_workbook(computed: ComputedDesign) -> tuple[bytes, list[str]]:
    """Return a design's workbook, and the warnings of its sheets, which the user is to be told as well."""
    result = computed.result
    picked = computed.picked
    grouping = Grouping(computed)

    tables = {"design": _value_rows(grouping), "limits": _limit_rows(grouping)}
    notes = _notes("design", "warning", design_warnings(result, picked))
    notes += _notes("design", "note", [*picked.remarks, *result.caveats(list(result.quantities))])

    sheet_warnings = []
    for name in computed.sheet_names:
        try:
            sheet = computed.sheet(name)
        except InputError as error:  # the rest of the workbook is still of use
            notes += _notes(name, "warning", [str(error)])
            sheet_warnings.append(str(error))
            continue
        tables[name] = [[column.name for column in sheet.columns], *sheet.rows]
        notes += _notes(name, "warning", sheet.warnings)
        notes += _notes(name, "note", sheet.notes)
        sheet_warnings += [f"{sheet.title}: {text}" for text in sheet.warnings]
    notes += _notes("design", "warning", computed.discrepancies())

    warnings_first = sorted(notes, key=lambda note: note.kind != "warning")
    tables["notes"] = [list(WorkbookNote._fields), *map(list, warnings_first)]
    return to_workbook(tables), list(dict.fromkeys(sheet_warnings))


def _notes(sheet: str, kind: str, texts: Iterable[str]) -> list[WorkbookNote]:
    return [WorkbookNote(sheet, kind, text) for text in texts]


def _value_rows(grouping: Grouping) -> Rows:
    """Return the worksheet "design", which says what design this is, and then has a row for each quantity."""
    study = grouping.computed.result.study
    picked = grouping.computed.picked
    words = grouping.words
    rows: Rows = [
        ["group", "quantity", "name", "value", "unit", "in words"],
        ["about", "Design", "design", picked.name],
        ["about", "Study", "title", study["title"]],
        ["about", "Model", "model", study["model"]],
        ["about", "Feasible", "feasible", not picked.why_infeasible],
    ]
    for group, names in grouping.groups().items():
        for name in names:
            value = grouping.values[name]
            in_words = words.option(name, value) if isinstance(value, str) else ""
            rows.append([group.lower(), words.label(name), name, value, words.unit(name), in_words])
    return rows


def _limit_rows(grouping: Grouping) -> Rows:
    """Return the worksheet "limits", which has a row for each limit that applies to the design."""
    words = grouping.words
    rows: Rows = [["quantity", "name", "value", "side", "limit", "margin", "unit"]]
    for limit in grouping.margins():
        name = limit.name
        rows.append([words.label(name), name, limit.value, limit.side, limit.bound, limit.margin, words.unit(name)])
    return rows
