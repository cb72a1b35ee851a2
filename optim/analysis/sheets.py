"""Fills in a model's sheets for designs, and gives them as tables and as the text of their files.

Most sheets are tables, such as a parts list. Some are study files for another model, such as a coupon for the bench.
`models/base/sheets.py` says how a model declares either kind.
"""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
import tomli_w

import models
from materials import load_catalogue
from models.base.declaration import Input, Inputs, Model, Value
from models.base.sheets import Column, Sheet
from optim.analysis.result import to_json_types
from optim.files.csv import to_csv
from optim.study.checked import Study

STUDY_COLUMNS = (Column("input", "Input"), Column("value", "Value"), Column("unit", "Unit"))  # of a study as a table
COMMENT_WIDTH = 116  # in characters, of the comment at the top of a study file


class DesignSheet(NamedTuple):
    """One sheet of one design."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: list[list[Any]]  # of a study, its inputs; empty if the design has no such sheet, and `warnings` then say why
    notes: Sequence[str]  # whole sentences
    warnings: Sequence[str]  # likewise
    seconds: float  # roughly what it cost to fill in, as the model declares it
    study: str = ""  # the text of the study file, if the sheet is one

    def frame(self) -> pd.DataFrame:
        """Return the sheet's rows as a table."""
        return pd.DataFrame(self.rows, columns=[column.name for column in self.columns])

    def text(self) -> str:
        """Return the text of the sheet's file: TOML for a study, and otherwise CSV."""
        if self.study:
            return self.study
        # As objects, so that a count stays a whole number in a column that also has lengths.
        return to_csv(pd.DataFrame(self.rows, columns=[column.name for column in self.columns], dtype=object))


def fill_sheet(study: Study, sheet: Sheet, names: Sequence[str], designs: Inputs) -> list[DesignSheet]:
    """Fill in one kind of sheet for each of a batch of designs.

    `designs` has their inputs and outputs, and `names` has what each of them is called.
    """
    design_sheets = []
    for row, (name, content) in enumerate(zip(names, sheet.fill(designs), strict=True)):
        design_sheet = DesignSheet(
            name=sheet.name,
            title=sheet.title,
            columns=STUDY_COLUMNS if sheet.study_for else sheet.columns,
            rows=to_json_types(content.rows),
            notes=content.notes,
            warnings=content.warnings,
            seconds=content.seconds,
        )
        if sheet.study_for:
            model = models.get_model(sheet.study_for)
            if design_sheet.rows:
                fixed = _inputs_for(model, study, designs, row, changed=dict(design_sheet.rows))
                design_sheet = _as_study(design_sheet, model, study, name, fixed)
        design_sheets.append(design_sheet)
    return design_sheets


def _inputs_for(model: Model, study: Study, designs: Inputs, row: int, changed: dict[str, Value]) -> dict[str, Value]:
    """Return every input of another model: as `changed` gives it, or else as the design in this row has it."""

    def value_in_design(item: Input) -> Value:
        if item.catalogue:  # a batch of records has each design's option as its code, under `index`
            return study.options(item)[int(designs[item.name].index[row])]
        value: Value = designs[item.name][row].item()
        return int(value) if item.integer else value

    return {item.name: changed[item.name] if item.name in changed else value_in_design(item) for item in model.inputs}


def _as_study(sheet: DesignSheet, model: Model, study: Study, design_name: str, fixed: dict[str, Value]) -> DesignSheet:
    """Return the sheet as a study of `model` with these `fixed` inputs, in a file that stands alone."""
    document = {
        "title": f"{sheet.title} of {design_name}: {study.title}",
        "model": model.name,
        "fixed": fixed,
        **_records_of_user(model, study, fixed),
    }
    rows = [[name, value, model.input(name).unit] for name, value in fixed.items()]
    return sheet._replace(rows=rows, study=f"{_opening_comment(sheet)}\n\n{tomli_w.dumps(document)}")


def _records_of_user(model: Model, study: Study, fixed: dict[str, Value]) -> dict[str, Any]:
    """Return, as a study's tables, the records that `fixed` names and that the user has added or changed."""
    tables: dict[str, Any] = {}
    for item in model.inputs:
        if not item.catalogue:
            continue
        record_name = str(fixed[item.name])
        record = study.catalogue[item.catalogue].get(record_name)
        if record is not None and record != load_catalogue()[item.catalogue].get(record_name):
            # A record that has `origins` is read as it stands, and takes no value from the catalogue.
            tables[item.catalogue] = {record_name: record.model_dump(exclude_none=True) | {"origins": {}}}
    return tables


def _opening_comment(sheet: DesignSheet) -> str:
    """Return the comment at the top of a study file: the sheet's warnings, its notes, and how to use the file."""
    paragraphs = [
        *(f"WARNING: {warning}" for warning in sheet.warnings),
        *sheet.notes,
        "For its results, give this file to optim evaluate. For its curves, give it to optim simulate.",
    ]
    wrapper = textwrap.TextWrapper(COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ")
    return "\n#\n".join(wrapper.fill(paragraph) for paragraph in paragraphs)
