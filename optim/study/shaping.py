"""Finds a study's model, and fits it to the study: its own tables, its texts, its conditions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import models
from materials import KINDS, Catalogue
from models.base.declaration import Conditions, Input, Model
from models.base.tables import Outlines, Table
from models.base.worst_case import over_conditions
from models.physics import clouds
from optim.errors import Problems, quoted, unknown
from optim.study.conditions import read_conditions
from optim.study.custom_model import check_model
from optim.study.document import fold_keys
from optim.study.flight import FlightForms
from optim.study.model_tables import OwnTables, objections
from optim.study.schema import StudyFile, read_table, study_file
from optim.study.values import folded


def read_tables(document: Mapping[str, Any], own: Model | None, problems: Problems) -> StudyFile:
    """The study's top level, in which its model decides what may stand."""
    given = {folded(key): value for key, value in document.items()}
    name = folded(given.get("model"))
    model = own or (models.get_model(name) if name in models.NAMES else None)
    declared = {table.name: table for table in model.tables} if model else {}
    if strays := given.keys() - {*StudyFile.model_fields, *KINDS, *declared}:  # only now are all models imported
        takers = [(other, table) for other in models.NAMES for table in models.get_model(other).tables]
        for stray in sorted(strays) if model else ():
            names = [f'"{other}"' for other, table in takers if table.name == stray]
            if names and given[stray]:
                who = f"model {names[0]} takes" if len(names) == 1 else f"models {' and '.join(names)} take"
                problems.add(f"[{stray}]", f"only the {who} this table.")
        declared = {table.name: table for _, table in takers} | declared
    listed = tuple(name for name, table in declared.items() if isinstance(table, Table) and table.listed)
    shape = study_file(tuple(name for name in declared if name not in listed), listed)
    return read_table(shape, dict(document), "", problems) or shape()


class Shaped(NamedTuple):
    model: Model
    tables: dict[str, Any]  # those that shaped it, written out
    settings: tuple[Input, ...]  # the numbers in those tables that are no inputs of `model`


def shaped_model(
    tables: StudyFile, own: Model | None, catalogue: Catalogue, more: Mapping[str, Sequence[str]], problems: Problems
) -> Shaped:
    """`more` has texts to accept beyond the study's own."""
    model = own or _built_in(tables.model, problems)
    if own:
        check_model(own)
        if tables.model not in ("", own.name):
            problems.add("model", f'the study is for {quoted(tables.model)}, but the model given is "{own.name}".')
    reader = OwnTables(catalogue, problems)
    for table in model.tables:
        given = getattr(tables, table.name)
        if isinstance(table, Outlines):
            reader.read_outlines(table, given, _outline_names(tables, table, [*given, *more.get(table.input, ())]))
        else:
            reader.read_entries(table, given if table.listed else fold_keys(given, None, f"[{table.name}]", problems))
    model, shaping = model.shaped(reader.built) if model.shaped else model, reader.written
    for name, parse in model.texts.items():
        texts = _texts(tables, name, [*model.input(name).options, *more.get(name, ())])
        for text in texts:
            try:
                parse(text)
            except ValueError as error:
                problems.add(f"{name} {quoted(text)}", f"{error}.")
        model = replace(model, inputs=[replace(i, options=tuple(texts)) if i.name == name else i for i in model.inputs])
    flight = FlightForms(tables, model, problems)
    flight.before_conditions()
    if tables.envelope or tables.conditions:
        shaping["conditions"] = read_conditions(tables, model, flight, problems)
    flight.finish()
    in_all = _in_all_conditions(model, tables, shaping.get("conditions", {}), problems)
    if not own:  # a user's model may have inputs of these names, with other meanings
        in_all = clouds.timed_by_extent(in_all, _named(tables, shaping.get("conditions", {})))
    fields = (field for table in model.tables if isinstance(table, Table) for field in table.fields)
    numbers = [*model.inputs, *(Input(field.name, field.unit) for field in fields if field.kind == "number")]
    return Shaped(in_all, shaping, tuple(item for item in numbers if item.name not in in_all.quantities))


def _named(tables: StudyFile, conditions: Conditions) -> set[str]:
    """What a study gives a value or a scatter, or reads in a formula; and a cloud's extent, wherever it is."""
    in_formulas = re.findall(r"\w+", " ".join(map(str, tables.formulas.values())))
    in_conditions = {name for values in conditions.values() for name in values} & {clouds.EXTENT.name}
    given = (*tables.fixed, *tables.variables, *tables.formulas, *tables.scatter, *in_formulas)
    return {folded(name) for name in given} | in_conditions


def _in_all_conditions(model: Model, tables: StudyFile, conditions: Conditions, problems: Problems) -> Model:
    if model.across:
        with objections(problems, "[conditions]"):
            return model.across({*tables.fixed, *tables.variables, *tables.formulas}, conditions)
        problems.raise_any()
    return over_conditions(model, conditions) if conditions else model


def _built_in(name: str, problems: Problems) -> Model:
    if name.strip().lower() not in models.NAMES:
        if name:
            problems.add("model", unknown("model", name, models.NAMES))
        elif not any(", model: " in line for line in problems.lines):
            known = ", ".join(models.NAMES)
            problems.add("", f'no model is named. Write model = "…" at the top, with one of: {known}.')
        problems.raise_any()
    return models.get_model(name.strip().lower())


def _outline_names(tables: StudyFile, table: Outlines, also: Sequence[str]) -> list[str]:
    if not table.within:
        return _texts(tables, table.input, also)
    entries = (entry for entry in getattr(tables, table.within).values() if isinstance(entry, dict))
    named = [text for entry in entries for key, text in entry.items() if folded(key) == table.input]
    return list(dict.fromkeys(text for text in (*named, *also) if isinstance(text, str)))


def _texts(tables: StudyFile, name: str, also: Sequence[str]) -> list[str]:
    """The options of an input that takes any text are those that the study uses."""
    listed = tables.variables.get(name)
    given = [table.get(name) for table in (tables.fixed, *tables.baselines.values()) if isinstance(table, dict)]
    texts = [*given, *(listed if isinstance(listed, list) else ()), *also]
    return list(dict.fromkeys(text for text in texts if isinstance(text, str)))
