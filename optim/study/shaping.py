"""Finds a study's model, and shapes it for the study.

A model's declaration can depend on the study: each of an airfoil's `[zones]` brings inputs and outputs of its own, an
input that takes any text gets the study's texts as its options, and conditions take over the inputs that they set.
All this is settled here, before `reader.py` checks the study's values against the declaration.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import models
from materials import KINDS, Catalogue
from models.base.declaration import Conditions, Input, Model
from models.base.tables import Outlines, Table
from models.base.worst_case import over_conditions
from models.physics import clouds
from optim.errors import Problems, quoted, unknown_name
from optim.study.conditions import read_conditions
from optim.study.custom_model import check_model
from optim.study.document import fold_keys
from optim.study.flight import FlightFormRewriter
from optim.study.model_tables import ModelTableReader, recording_errors
from optim.study.schema import StudyFile, read_table, study_schema
from optim.study.values import folded

Texts = Mapping[str, Sequence[str]]  # for each input that takes any text, some texts to accept


class ShapedModel(NamedTuple):
    """A model as one study uses it."""

    model: Model
    tables: dict[str, Any]  # the model's own tables and the conditions, with all that they refer to written out
    settings: tuple[Input, ...]  # declarations of the numbers in those tables that are no inputs of `model`


def read_top_level(document: Mapping[str, Any], custom_model: Model | None, problems: Problems) -> StudyFile:
    """Check which tables a study has, and return them unread. The study's model decides which ones may stand."""
    given = {folded(key): value for key, value in document.items()}
    model_name = folded(given.get("model"))  # a wrong name is reported later, by `_choose_model`
    model = custom_model
    if model is None and model_name in models.NAMES:
        model = models.get_model(model_name)
    declared = {table.name: table for table in model.tables} if model else {}

    unexpected = given.keys() - {*StudyFile.model_fields, *KINDS, *declared}
    if unexpected:  # only then is it worth importing every model
        tables_by_model = {name: models.get_model(name).tables for name in models.NAMES}
        if model:
            _report_other_models_tables([key for key in sorted(unexpected) if given[key]], tables_by_model, problems)
        # The schema accepts every model's tables, so that none of them is also reported as unknown.
        of_any_model = {table.name: table for tables in tables_by_model.values() for table in tables}
        declared = of_any_model | declared

    listed = tuple(name for name, table in declared.items() if isinstance(table, Table) and table.listed)
    named = tuple(name for name in declared if name not in listed)
    schema = study_schema(named, listed)
    return read_table(schema, dict(document), "", problems) or schema()


def _report_other_models_tables(
    keys: Collection[str], tables_by_model: Mapping[str, Sequence[Table | Outlines]], problems: Problems
) -> None:
    """For each of the keys that is a table of other built-in models, say which models take it."""
    for key in keys:
        owners: list[str] = []
        for model_name, tables in tables_by_model.items():
            owners += [f'"{model_name}"' for table in tables if table.name == key]
        if len(owners) == 1:
            problems.add(f"[{key}]", f"only the model {owners[0]} takes this table.")
        elif owners:
            problems.add(f"[{key}]", f"only the models {' and '.join(owners)} take this table.")


def shape_model(
    tables: StudyFile, custom_model: Model | None, catalogue: Catalogue, extra_texts: Texts, problems: Problems
) -> ShapedModel:
    """Return the study's model, shaped by the model's own tables, by the study's texts and by its conditions.

    `extra_texts` are accepted beside the texts that the study uses. The flight forms in `tables` are replaced in place
    by their native inputs.
    """
    model = _choose_model(tables.model, custom_model, problems)

    reader = _read_model_tables(model, tables, catalogue, extra_texts, problems)
    written = reader.written
    if model.shaped:  # a function that returns the model with the inputs and outputs that these tables add
        model = model.shaped(reader.built)
    model = _with_text_options(model, tables, extra_texts, problems)

    flight = FlightFormRewriter(tables, model, problems)
    flight.rewrite_design_tables()
    if tables.envelope or tables.conditions:
        written["conditions"] = read_conditions(tables, model, flight, problems)
    flight.tie_fixed_speed()

    conditions = written.get("conditions", {})
    final_model = _over_all_conditions(model, tables, conditions, problems)
    # If the study gives a cloud's extent but no exposure, the exposure defaults to the time to fly through the cloud.
    if not custom_model:  # a user's model may have inputs of the same names, with other meanings
        final_model = clouds.with_exposure_from_extent(final_model, _mentioned_names(tables, conditions))

    # The final model lacks the inputs that every condition sets. A run's record and report still need their units.
    candidates = [*model.inputs, *_numeric_fields(model)]
    settings = tuple(item for item in candidates if item.name not in final_model.quantities)
    return ShapedModel(final_model, written, settings)


def _choose_model(typed_name: str, custom_model: Model | None, problems: Problems) -> Model:
    """Return the user's model once it is checked, or else the built-in model that the study names."""
    if custom_model:
        check_model(custom_model)
        if typed_name not in ("", custom_model.name):
            cause = f'the study is for {quoted(typed_name)}, but the model given is "{custom_model.name}".'
            problems.add("model", cause)
        return custom_model

    name = typed_name.strip().lower()
    if name not in models.NAMES:
        is_reported = any(", model: " in line for line in problems.lines)  # as when its value was no text
        if typed_name:
            problems.add("model", unknown_name("model", typed_name, models.NAMES))
        elif not is_reported:
            choices = ", ".join(models.NAMES)
            problems.add("", f'no model is named. Write model = "…" at the top, with one of: {choices}.')
        problems.raise_any()
    return models.get_model(name)


def _read_model_tables(
    model: Model, tables: StudyFile, catalogue: Catalogue, extra_texts: Texts, problems: Problems
) -> ModelTableReader:
    """Read each table that the model declares, and return the reader that holds the results."""
    reader = ModelTableReader(catalogue, problems)
    for table in model.tables:
        given = getattr(tables, table.name)
        if isinstance(table, Outlines):
            names = _outline_names(tables, table, [*given, *extra_texts.get(table.input, ())])
            reader.read_outlines(table, given, names)
        elif table.listed:
            reader.read_entries(table, given)
        else:
            reader.read_entries(table, fold_keys(given, None, f"[{table.name}]", problems))
    return reader


def _outline_names(tables: StudyFile, table: Outlines, extra: Sequence[str]) -> list[str]:
    """Return the names of the shapes that the study uses, and then the `extra` ones, each once."""
    if not table.within:
        return _texts_used(tables, table.input, extra)

    # The shapes are named by a key in the entries of another table, and not by an input.
    names = []
    for entry in getattr(tables, table.within).values():
        if isinstance(entry, dict):
            names += [value for key, value in entry.items() if folded(key) == table.input]
    return _distinct_texts([*names, *extra])


def _with_text_options(model: Model, tables: StudyFile, extra_texts: Texts, problems: Problems) -> Model:
    """Return the model in which each input that takes any text has the texts in use as its options."""
    for name, parse in model.texts.items():
        texts = _texts_used(tables, name, [*model.input(name).options, *extra_texts.get(name, ())])
        for text in texts:
            try:
                parse(text)
            except ValueError as error:
                problems.add(f"{name} {quoted(text)}", f"{error}.")
        inputs = [replace(item, options=tuple(texts)) if item.name == name else item for item in model.inputs]
        model = replace(model, inputs=inputs)
    return model


def _texts_used(tables: StudyFile, name: str, extra: Sequence[str]) -> list[str]:
    """Return the texts that the study gives an input anywhere, and then the `extra` ones, each once."""
    values = [table.get(name) for table in (tables.fixed, *tables.baselines.values()) if isinstance(table, dict)]
    variable = tables.variables.get(name)
    if isinstance(variable, list):
        values += variable
    return _distinct_texts([*values, *extra])


def _distinct_texts(values: Sequence[Any]) -> list[str]:
    return list(dict.fromkeys(value for value in values if isinstance(value, str)))


def _over_all_conditions(model: Model, tables: StudyFile, conditions: Conditions, problems: Problems) -> Model:
    """Return the model that gives one result for all conditions.

    A model that sizes its hardware for all conditions at once has a function for this, `across`. Any other is computed
    in each condition, and each output takes its worst value.
    """
    if model.across:
        with recording_errors(problems, "[conditions]"):
            return model.across({*tables.fixed, *tables.variables, *tables.formulas}, conditions)
        problems.raise_any()
    return over_conditions(model, conditions) if conditions else model


def _mentioned_names(tables: StudyFile, conditions: Conditions) -> set[str]:
    """Return the names to which a study gives a value or a scatter, or which it reads in a formula.

    Of the inputs that conditions set, only a cloud's extent counts.
    """
    formula_texts = " ".join(str(text) for text in tables.formulas.values())
    words_in_formulas = re.findall(r"\w+", formula_texts)
    typed = (*tables.fixed, *tables.variables, *tables.formulas, *tables.scatter, *words_in_formulas)
    names = {folded(name) for name in typed}
    if any(clouds.EXTENT.name in condition for condition in conditions.values()):
        names.add(clouds.EXTENT.name)
    return names


def _numeric_fields(model: Model) -> list[Input]:
    """Return a declaration, with its name and unit, for each numeric field of the model's own tables."""
    declarations = []
    for table in model.tables:
        if isinstance(table, Table):
            declarations += [Input(field.name, field.unit) for field in table.fields if field.kind == "number"]
    return declarations
