"""All that the report's scripts need, which they know as `data`."""

from collections.abc import Iterator, Mapping
from typing import Any

from optim.analysis.details import MOST_ALTERNATIVES
from optim.analysis.result import Result, plain
from optim.report import content
from optim.report.spreads import Spreads
from optim.report.wordings import Wordings

Row = dict[str, Any]
SHAPE_LABEL = 3  # its place in a stored shape


def script_data(result: Result, wordings: Wordings, scattered: Spreads | None) -> dict[str, Any]:
    run = result.run
    csv_columns = [name for name in result.front if name == "design" or name in result.quantities]
    baselines = [_worded(row, wordings) for row in run.baselines]
    alternatives = [_worded(row, wordings) for row in result.alternative_rows[:MOST_ALTERNATIVES]]
    data = {
        "quantities": [_quantity(result, name, [*baselines, *alternatives], wordings) for name in result.quantities],
        "csvColumns": csv_columns,
        # A column with one value is sent once, which keeps a large front's page small.
        "columns": [
            [name, column.tolist() if name in csv_columns or column.nunique() > 1 else column.tolist()[:1]]
            for name, column in result.table.items()
        ],
        "variables": list(result.study["variables"]),
        "decisions": run.model.decisions or [],
        "objectives": [{"name": objective.name, "sign": objective.sign} for objective in result.objectives],
        "limits": [limit.model_dump(include={"name", "side", "bound", "scale"}) for limit in run.constraints],
        "baselines": baselines,
        "alternatives": alternatives,
        "rivals": [_worded(row, wordings) for row in _losing_rivals(result, wordings)],
        "warnings": {name: wordings.prose(text) for name, text in run.model.warnings.items()},
        "warningFigures": run.model.warning_figures,
        "highlights": list(result.highlights().items()),
        "convergence": run.convergence.model_dump(),
        "spreads": scattered.drawn if scattered else None,
    }
    wordings.add_measures(_stored_texts(result.details))
    return {**plain(data), "details": result.details, "usTexts": wordings.us_texts}


def _worded(row: Row, wordings: Wordings) -> Row:
    return row | {"why": [wordings.prose(why) for why in row["why"]]}


def _quantity(result: Result, name: str, off_front: list[Row], wordings: Wordings) -> dict[str, Any]:
    declared = result.quantities[name]
    options = {*result.table[name], *(row[name] for row in off_front)} if declared.is_choice else None
    return wordings.quantity(name, options) | {
        "difference": wordings.difference(name),
        "meaning": wordings.prose(declared.meaning),
        "caveat": wordings.prose(declared.caveat),
        "used_when": declared.used_when,
    }


def _losing_rivals(result: Result, wordings: Wordings) -> Iterator[Row]:
    """The best design of each method that is off the front, under the method's name."""
    rivals = result.run.rivals
    if not rivals:
        return
    for row, warnings in zip(rivals.rows, content.rival_warnings(result), strict=True):
        if row["beaten_by"] or not row["feasible"]:
            name = wordings.si.option(rivals.choice, row[rivals.choice])
            why = [] if row["feasible"] else [row["verdict"]]
            yield row | {"design": name, "why": why, "warnings": " ".join(warnings)}


def _stored_texts(details: Mapping[str, Any]) -> Iterator[str]:
    """Every text of `details.json` that a page shows, any of which may have a value with its unit in it."""
    yield from (step for _, step in details.get("steps", ()))
    for conditions in details.get("governing", {}).values():
        yield from conditions.values()
    for curves in details.get("curves", {}).values():
        yield from (curve["panel"] for curve in curves)
    if drawings := details.get("drawings"):
        yield from (view["title"] for views in drawings["of"].values() for view in views)
        yield from (shape[SHAPE_LABEL] for shape in drawings["shapes"])
    for sheet in details.get("sheets", ()):
        for stored in sheet["of"].values():
            yield from (sheet["pool"][place] for place in (*stored["notes"], *stored["warnings"]))
        columns = (entry for entry in sheet["pool"] if isinstance(entry, list))
        yield from (cell for column in columns for cell in column if isinstance(cell, str))
