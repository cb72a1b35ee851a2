"""A model's sheets, filled in for designs: as tables, and as the text of their files."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
import tomli_w

import models
from materials import load_catalogue
from models.base.declaration import Input, Inputs, Model, Value
from models.base.sheets import Column, Filled, Sheet
from optim.analysis.result import plain
from optim.files.csv import to_csv
from optim.study.checked import Study

STUDY_COLUMNS = (Column("input", "Input"), Column("value", "Value"), Column("unit", "Unit"))
COMMENT_WIDTH = 116


class DesignSheet(NamedTuple):
    """One sheet of one design. One that is a study has its text in `study`, and its inputs in `rows`."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: list[list[Any]]
    notes: Sequence[str]
    warnings: Sequence[str]
    seconds: float
    study: str = ""

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=[column.name for column in self.columns])

    def text(self) -> str:
        """Its file: TOML for a study, and otherwise CSV."""
        if self.study:
            return self.study
        # As objects, so that a count stays a whole number in a column that also has lengths.
        return to_csv(pd.DataFrame(self.rows, columns=[column.name for column in self.columns], dtype=object))


def filled(study: Study, sheet: Sheet, names: Sequence[str], x: Inputs) -> list[DesignSheet]:
    """For a batch of designs with their outputs, which have these `names`."""
    found = []
    for row, (name, own) in enumerate(zip(names, sheet.fill(x), strict=True)):
        columns, rows, text = sheet.columns, plain(own.rows), ""
        if sheet.study_for:
            model = models.get_model(sheet.study_for)
            fixed = _inputs_for(model, study, x, row, dict(rows)) if rows else {}
            columns, rows = STUDY_COLUMNS, [[key, value, model.input(key).unit] for key, value in fixed.items()]
            text = _study_text(model, study, f"{sheet.title} of {name}: {study.title}", fixed, own) if fixed else ""
        found.append(DesignSheet(sheet.name, sheet.title, columns, rows, own.notes, own.warnings, own.seconds, text))
    return found


def _inputs_for(model: Model, study: Study, x: Inputs, row: int, changed: dict[str, Value]) -> dict[str, Value]:
    """Every input of another model: as `changed` gives it, or else as the design in this row has it."""

    def of_design(item: Input) -> Value:
        if item.catalogue:
            return study.options(item)[int(x[item.name].index[row])]
        value: Value = x[item.name][row].item()
        return int(value) if item.integer else value

    return {item.name: changed[item.name] if item.name in changed else of_design(item) for item in model.inputs}


def _study_text(model: Model, study: Study, title: str, fixed: dict[str, Value], own: Filled) -> str:
    """A study file that stands alone: it has the user's own records, and the sheet's warnings at its top."""
    document: dict[str, Any] = {"title": title, "model": model.name, "fixed": fixed}
    for item in (item for item in model.inputs if item.catalogue):
        key = str(fixed[item.name])
        record = study.catalogue[item.catalogue].get(key)
        if record is not None and record != load_catalogue()[item.catalogue].get(key):
            # A record that has `origins` is read as it stands, and takes no value from the catalogue.
            document[item.catalogue] = {key: record.model_dump(exclude_none=True) | {"origins": {}}}
    paragraphs = [
        *(f"WARNING: {warning}" for warning in own.warnings),
        *own.notes,
        "For its results, give this file to optim evaluate. For its curves, give it to optim simulate.",
    ]
    comment = "\n#\n".join(
        textwrap.fill(paragraph, COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ") for paragraph in paragraphs
    )
    return f"{comment}\n\n{tomli_w.dumps(document)}"
