"""Collects all that the report's scripts need. They know it as `data`, and `assets/README.md` describes each key."""

from collections.abc import Iterator, Mapping
from typing import Any

from optim.analysis.details import MOST_ALTERNATIVES
from optim.analysis.result import Result, to_json_types
from optim.report.choices import warnings_of_each_method
from optim.report.page_words import PageWords
from optim.report.spreads import Histograms

Row = dict[str, Any]  # a design's values by name, with the reasons for which it is infeasible under "why"
SHAPE_LABEL_INDEX = 3  # details.json stores a drawing's shape as [kind, path, colour, label, values, unit]


def script_data(result: Result, page_words: PageWords, histograms: Histograms | None) -> dict[str, Any]:
    """Return the report's `data`, in the types of JSON. Every value is in SI."""
    run = result.run
    csv_columns = [name for name in result.front if name == "design" or name in result.quantities]
    baselines = [_with_worded_reasons(row, page_words) for row in run.baselines]
    alternatives = [_with_worded_reasons(row, page_words) for row in result.alternative_rows[:MOST_ALTERNATIVES]]
    off_front = [*baselines, *alternatives]

    data = {
        "quantities": [_describe_quantity(result, name, off_front, page_words) for name in result.quantities],
        "csvColumns": csv_columns,
        "columns": _front_columns(result, csv_columns),
        "variables": list(result.study["variables"]),
        "decisions": run.model.decisions or [],
        "objectives": [{"name": objective.name, "sign": objective.sign} for objective in result.objectives],
        "limits": [limit.model_dump(include={"name", "side", "bound", "scale"}) for limit in run.constraints],
        "baselines": baselines,
        "alternatives": alternatives,
        "rivals": [_with_worded_reasons(row, page_words) for row in _losing_methods(result, page_words)],
        "warnings": {name: page_words.script_prose(meaning) for name, meaning in run.model.warnings.items()},
        "warningFigures": run.model.warning_figures,
        "highlights": list(result.highlights().items()),
        "convergence": run.convergence.model_dump(),
        "spreads": histograms.drawn if histograms else None,
    }
    page_words.add_stored_texts(_stored_texts(result.details))
    return {**to_json_types(data), "details": result.details, "usTexts": page_words.us_texts}


def _front_columns(result: Result, csv_columns: list[str]) -> list[tuple[str, list[Any]]]:
    """Return the name and the values of each column of the front, with the fixed inputs too.

    A column that is not in `front.csv` and has one value throughout is sent as that value alone. That keeps a large
    front's page small.
    """
    columns = []
    for name, column in result.table.items():
        is_sent_whole = name in csv_columns or column.nunique() > 1
        values = column.tolist()
        columns.append((name, values if is_sent_whole else values[:1]))
    return columns


def _with_worded_reasons(row: Row, page_words: PageWords) -> Row:
    return row | {"why": [page_words.script_prose(reason) for reason in row["why"]]}


def _describe_quantity(result: Result, name: str, off_front: list[Row], page_words: PageWords) -> dict[str, Any]:
    """Return a quantity for the scripts. A choice gets a label for each option on the front or in `off_front`."""
    declared = result.quantities[name]
    options = None
    if declared.is_choice:
        options = set(result.table[name]) | {row[name] for row in off_front}

    return page_words.describe_quantity(name, options) | {
        "difference": page_words.difference_units(name),
        "meaning": page_words.script_prose(declared.meaning),
        "caveat": page_words.script_prose(declared.caveat),
        "used_when": declared.used_when,
    }


def _losing_methods(result: Result, page_words: PageWords) -> Iterator[Row]:
    """Yield the best design of each method that is not on the front, with the method's name in place of an ID.

    A feasible method is left out if no design of the front is at least as good as its best in every objective.
    """
    methods = result.run.rivals
    if not methods:
        return

    for row, warnings in zip(methods.rows, warnings_of_each_method(result), strict=True):
        if row["beaten_by"] or not row["feasible"]:
            yield row | {
                "design": page_words.si.option(methods.choice, row[methods.choice]),
                "why": [] if row["feasible"] else [row["verdict"]],
                "warnings": " ".join(warnings),
            }


def _stored_texts(details: Mapping[str, Any]) -> Iterator[str]:
    """Yield every text of `details.json` that the page shows. Any of them may have a value with its unit in it."""
    for _, step_text in details.get("steps", ()):  # of the sensitivities, such as "+2 K"
        yield step_text

    for conditions in details.get("governing", {}).values():
        yield from conditions.values()

    for curves in details.get("curves", {}).values():
        yield from (curve["panel"] for curve in curves)

    drawings = details.get("drawings")
    if drawings:
        for views in drawings["of"].values():
            yield from (view["title"] for view in views)
        yield from (shape[SHAPE_LABEL_INDEX] for shape in drawings["shapes"])

    for sheet in details.get("sheets", ()):
        yield from _sheet_texts(sheet)


def _sheet_texts(sheet: Mapping[str, Any]) -> Iterator[str]:
    """Yield the notes, the warnings and the text cells of one kind of sheet, for all designs."""
    pool = sheet["pool"]  # each column and sentence is stored here once, and a design's sheet has indices into it
    for stored in sheet["of"].values():
        yield from (pool[index] for index in (*stored["notes"], *stored["warnings"]))

    columns = [entry for entry in pool if isinstance(entry, list)]
    for column in columns:
        yield from (cell for cell in column if isinstance(cell, str))
