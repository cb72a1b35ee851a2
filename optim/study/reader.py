"""Reads a study and checks it against its model's declaration."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from materials import KINDS
from models.base.declaration import Input, Model, Value
from optim.errors import InputError, Problems, unknown
from optim.study.arrays import rules_always_broken, with_targets
from optim.study.checked import RELIABILITY, Limit, Objective, Range, Settings, Study, Variable
from optim.study.document import fold_keys, plain_document, read_document
from optim.study.formula_table import with_formulas
from optim.study.mixed_units import warn_of_mixed_tables
from optim.study.records import read_catalogue
from optim.study.schema import BoundsTable, ObjectivesTable, RangeTable, SearchTable, StudyFile, read_table
from optim.study.shaping import read_tables, shaped_model
from optim.study.sides import with_worst_sides
from optim.study.spreads import with_scatter
from optim.study.values import folded, read_number, read_value

MOST_OPTIONS, MOST_ENTRIES = 10_000, 1000
MOST_OBJECTIVES = 31  # for which moocore computes a hypervolume
StudyLike = Study | str | os.PathLike[str] | Mapping[str, Any]


def load(path: str | os.PathLike[str] | Mapping[str, Any], *, model: Model | None = None) -> Study:
    """Reads a study file, a `run.json`, or a dictionary laid out like a study.

    `model` is a model of your own for it. Raises `InputError`, which lists every mistake.
    """
    if isinstance(path, Mapping):
        return read_study(plain_document(path), "study", model)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"study: expected a file's path or a dictionary, not {type(path).__name__}.")
    file = Path(path)
    if file.is_dir() or file.suffix.lower() == ".json":
        from optim.files.atomic import recover

        recover(file if file.is_dir() else file.parent)
        file = file / "run.json" if (file / "run.json").exists() else file
    return read_study(read_document(file), str(file), model)


def as_study(study: StudyLike) -> Study:
    return study if isinstance(study, Study) else load(study)


def _tidy(tables: StudyFile, own: Model | None, problems: Problems) -> None:
    """Brings the keys that name inputs and outputs to their declared spelling."""
    names = own.quantities if own else None
    for key in ("fixed", "variables", "constraints", "envelope", "formulas"):
        setattr(tables, key, fold_keys(getattr(tables, key), names, f"[{key}]", problems))
    for key in ("baselines", "conditions"):
        tidied = {k: fold_keys(table, names, f"[{key}.{k}]", problems) for k, table in getattr(tables, key).items()}
        setattr(tables, key, tidied)
    sizes = {f"[{key}]": (len(getattr(tables, key)), MOST_OPTIONS) for key in KINDS}
    sizes |= {
        f"[{key}]": (len(getattr(tables, key)), MOST_ENTRIES)
        for key in ("fixed", "variables", "baselines", "constraints", "formulas")
    }
    sizes |= {f"[variables] {n}": (len(v), MOST_OPTIONS) for n, v in tables.variables.items() if isinstance(v, list)}
    for place, (size, most) in sizes.items():
        if size > most:
            raise InputError(f"{problems.file}, {place}: has {size:,} entries, and the limit is {most:,}.")


def read_study(
    document: Mapping[str, Any], file: str, own: Model | None = None, texts: Mapping[str, Sequence[str]] | None = None
) -> Study:
    """`texts` are further options to accept, for inputs that take any text."""
    problems = Problems(file)
    if own is not None and not isinstance(own, Model):
        raise InputError(f"{file}: model= expects an optim.Model, not {type(own).__name__}.")
    tables = read_tables(document, own, problems)
    _tidy(tables, own, problems)
    catalogue, broken = read_catalogue({kind: getattr(tables, kind) for kind in KINDS}, problems)
    typed_variables = dict(tables.variables)  # before altitudes and speeds are converted
    model, shaping, settings = shaped_model(tables, own, catalogue, texts or {}, problems)
    title = tables.title or Path(file).stem
    blank = Study(file, title, model, catalogue, {}, {}, tables=shaping, settings=settings, own=own)
    blank = with_formulas(with_scatter(blank, tables.scatter, problems), tables, problems)
    reader = _Reader(blank, tables, broken, problems)
    search = read_table(SearchTable, tables.search, "[search]", problems) or SearchTable()
    study = replace(
        blank,
        fixed=reader.fixed(),
        variables=reader.variables(),
        objectives=reader.objectives(),
        limits=reader.limits(),
        search=Settings(**search.model_dump()),
        baselines=reader.baselines(),
    )
    problems.raise_any()
    warn_of_mixed_tables(study, typed_variables, tables.constraints, problems)
    for place, rule in rules_always_broken(study):
        problems.add(f"{place} {rule.name}", f"{rule.message}.")
    problems.raise_any()
    return with_worst_sides(with_targets(study), problems)


def accepting(study: Study, texts: Mapping[str, Sequence[str]]) -> Study:
    """The study, with these texts among its options. All its records stay."""
    wider = read_study(study.document(), study.file, study.own, texts)
    return replace(wider, catalogue=study.catalogue)


class _Reader:
    """Each method reads one table, notes its mistakes, and returns what was right."""

    def __init__(self, study: Study, tables: StudyFile, broken_records: set[str], problems: Problems) -> None:
        self.study, self.tables, self.problems = study, tables, problems
        self.broken_records = tuple(sorted(broken_records))
        self.inputs = {item.name: item for item in study.model.inputs}
        self.quantities = study.model.quantities

    def fixed(self) -> dict[str, Value]:
        given = self._values(self.tables.fixed, "[fixed]")
        fixed = {}
        for name, item in self.inputs.items():
            if name in self.tables.variables:
                if name in self.tables.fixed:
                    self.problems.add(f"[variables] {name}", "is also in [fixed]. Keep one of the two.")
            elif name in self.tables.formulas:
                continue
            elif name in given:
                fixed[name] = given[name]
            elif item.default is not None:
                fixed[name] = read_value(item, item.default, self.study.options(item))
            elif not item.follows and not self._attempted(name, {**self.tables.fixed, **self.tables.variables}):
                self.problems.add("[fixed]", f'"{name}" has no default. Give it here or under [variables].')
        return fixed

    def variables(self) -> dict[str, Variable]:
        variables = {}
        for name, raw in self.tables.variables.items():
            if item := self._input(name, "[variables]"):
                with self.problems.at(f"[variables] {name}"):
                    if variable := self._variable(item, raw, f"[variables] {name}"):
                        variables[name] = variable
        return variables

    def objectives(self) -> tuple[Objective, ...]:
        table = read_table(ObjectivesTable, self.tables.objectives, "[objectives]", self.problems)
        objectives: dict[str, Objective] = {}
        for key in ("minimize", "maximize") if table else ():
            names = getattr(table, key)
            for name in [names] if isinstance(names, str) else names:
                name = (
                    name
                    if name in self.quantities
                    else next((q for q in self.quantities if q.lower() == folded(name)), name)
                )
                if name in objectives:
                    self.problems.add(f"[objectives] {key}", f'"{name}" is named twice.')
                elif self._is_number(name, f"[objectives] {key}"):
                    objectives[name] = Objective(name, maximize=key == "maximize")
        if len(objectives) > MOST_OBJECTIVES:
            cause = f"has {len(objectives)}, and the limit is {MOST_OBJECTIVES}. Make some of them constraints."
            self.problems.add("[objectives]", cause)
        return tuple(objectives.values())

    def limits(self) -> tuple[Limit, ...]:
        limits = []
        for name, raw in self.tables.constraints.items():
            place = f"[constraints] {name}"
            if not self._is_number(name, "[constraints]"):
                continue
            if not isinstance(raw, dict) or not raw:
                self.problems.add(place, "expected { min = … }, { max = … } or both.")
                continue
            bounds = {}
            for side, value in read_table(BoundsTable, raw, place, self.problems) or ():
                if value is not None:
                    with self.problems.at(f"{place} {side}"):
                        bounds[side] = read_number(value, self.quantities[name].unit, name)
            if len(bounds) == 2 and bounds["min"] > bounds["max"]:
                self.problems.add(place, f"min {bounds['min']:g} is above max {bounds['max']:g}.")
            cases, probability = self.quantities[name].used_when, getattr(self.quantities[name], "probability", False)
            if probability and not all(0 <= bound <= 1 for bound in bounds.values()):
                self.problems.add(place, "is a share from 0 to 1: write 0.99 for 99 %.")
            limits += [Limit(name, side, bound, cases, probability) for side, bound in bounds.items()]
        return tuple(limits)

    def baselines(self) -> dict[str, dict[str, Value]]:
        baselines = {}
        for label, table in self.tables.baselines.items():
            place = f"[baselines.{label}]"
            if not isinstance(table, dict):
                self.problems.add(f"[baselines] {label}", "expected a table. Start each with [baselines.its_name].")
                continue
            baselines[label] = self._values(table, place)
            if missing := [n for n in self.tables.variables if n in self.inputs and not self._attempted(n, table)]:
                self.problems.add(place, f"a baseline gives every variable, and this one lacks {', '.join(missing)}.")
        return baselines

    def _attempted(self, name: str, table: Mapping[str, Any]) -> bool:
        """Whether the table gives this input, perhaps misspelt: one slip gets one message."""
        strays = (key for key in table if key not in self.inputs)
        return name in table or any(f'mean "{name}"' in unknown("", key, self.inputs) for key in strays)

    def _input(self, name: str, place: str) -> Input | None:
        if name in self.quantities and name not in self.inputs:
            self.problems.add(place, f'"{name}" is an output. To limit it, put it under [constraints].')
        elif name not in self.inputs:
            self.problems.add(place, unknown("input", name, self.inputs))
        return self.inputs.get(name)

    def _is_number(self, name: str, place: str) -> bool:
        if name == RELIABILITY and name not in self.quantities:
            self.problems.add(place, f'"{name}" needs a [scatter] table, which says how the inputs vary as built.')
        elif name not in self.quantities:
            self.problems.add(place, unknown("output or input", name, self.quantities))
        elif name in self.inputs and not self.inputs[name].numeric:
            self.problems.add(place, f'"{name}" is a choice, not a number.')
        else:
            return True
        return False

    def _value(self, item: Input, raw: object) -> Value:
        # A record that is wrong has had its message, so naming it is not a second mistake.
        return read_value(item, raw, self.study.options(item) + self.broken_records)

    def _values(self, table: Mapping[str, Any], place: str) -> dict[str, Value]:
        values = {}
        for name, raw in table.items():
            if item := self._input(name, place):
                with self.problems.at(f"{place} {name}"):
                    values[name] = self._value(item, raw)
        return values

    def _variable(self, item: Input, raw: object, place: str) -> Variable | None:
        raw = folded(raw) if isinstance(raw, str) else raw
        if raw == "all" and item.catalogue:
            records = self.study.catalogue[item.catalogue]
            return tuple(name for name, r in records.items() if getattr(r, item.fit, True) and not r.stand_in)
        if raw == "all" and item.options:
            return tuple(item.options)
        if isinstance(raw, list | tuple) and raw:
            values = []
            for entry in raw:
                with self.problems.at(place):
                    values.append(self._value(item, entry))
            return tuple(dict.fromkeys(values))
        if isinstance(raw, dict) and item.numeric:
            return self._range(item, raw, place)
        forms = "{ min = …, max = … } or a list of values" if item.numeric else '"all" or a list of names'
        raise InputError(f"expected {forms}. A single value belongs under [fixed].")

    def _range(self, item: Input, raw: object, place: str) -> Range | None:
        table = read_table(RangeTable, raw, place, self.problems)
        ends = []
        for side in ("min", "max") if table else ():
            with self.problems.at(f"{place} {side}"):
                ends.append(float(self._value(item, getattr(table, side))))
        if table is None or len(ends) < 2:
            return None
        if ends[0] > ends[1]:
            raise InputError(f"min {ends[0]:g} is above max {ends[1]:g}.")
        if table.log and ends[0] <= 0:
            raise InputError(f"a log range needs a min above 0, not {ends[0]:g}.")
        return Range(ends[0], ends[1], table.log)
