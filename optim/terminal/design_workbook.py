"""A picked design as a workbook: its values, its limits, each of its sheets, and all their notes."""

from typing import Any

from optim.analysis.picked import ComputedDesign
from optim.errors import InputError
from optim.files.xlsx import to_workbook
from optim.terminal.design_text import Grouping, design_warnings

Rows = list[list[Any]]  # of a worksheet, with its header first


def design_workbook(computed: ComputedDesign) -> tuple[bytes, list[str]]:
    """The workbook, and the warnings of its sheets."""
    result, picked, grouping = computed.result, computed.picked, Grouping(computed)
    tables = {"design": _values(grouping), "limits": _limits(grouping)}
    notes = [["design", "warning", text] for text in design_warnings(result, picked)]
    notes += [["design", "note", text] for text in (*picked.remarks, *result.caveats(list(result.quantities)))]
    warnings = []
    for name in computed.sheet_names:
        try:
            sheet = computed.sheet(name)
        except InputError as error:  # the rest of the workbook is still of use
            notes.append([name, "warning", str(error)])
            warnings.append(str(error))
            continue
        tables[name] = [[column.name for column in sheet.columns], *sheet.rows]
        notes += [[name, "warning", text] for text in sheet.warnings]
        notes += [[name, "note", text] for text in sheet.notes]
        warnings += [f"{sheet.title}: {text}" for text in sheet.warnings]
    notes += [["design", "warning", text] for text in computed.discrepancies()]

    warnings_first = sorted(notes, key=lambda row: row[1] != "warning")
    tables["notes"] = [["sheet", "kind", "text"], *warnings_first]
    return to_workbook(tables), list(dict.fromkeys(warnings))


def _values(grouping: Grouping) -> Rows:
    study, picked, words = grouping.computed.result.study, grouping.computed.picked, grouping.words
    rows: Rows = [
        ["group", "quantity", "name", "value", "unit", "in words"],
        ["about", "Design", "design", picked.name],
        ["about", "Study", "title", study["title"]],
        ["about", "Model", "model", study["model"]],
        ["about", "Feasible", "feasible", not picked.why],
    ]
    for group, names in grouping.groups().items():
        for name in names:
            value = grouping.values[name]
            in_words = words.option(name, value) if isinstance(value, str) else ""
            rows.append([group.lower(), words.label(name), name, value, words.unit(name), in_words])
    return rows


def _limits(grouping: Grouping) -> Rows:
    words = grouping.words
    header = ["quantity", "name", "value", "side", "limit", "margin", "unit"]
    return [header, *([words.label(each.name), *each, words.unit(each.name)] for each in grouping.margins())]
