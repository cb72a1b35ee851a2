"""Reads the tables that every study has: fixed inputs, variables, objectives, constraints and baselines."""

from collections.abc import Mapping
from typing import Any

from models.base.declaration import Input, Value
from optim.errors import InputError, Problems, unknown_name
from optim.study.checked import RELIABILITY, Limit, Objective, Range, Study, Variable
from optim.study.schema import BoundsTable, ObjectivesTable, RangeTable, StudyFile, read_table
from optim.study.values import declared_name, folded, read_number, read_value

MOST_OBJECTIVES = 31  # the most for which the library moocore computes a front's hypervolume


class CommonTableReader:
    """Each public method reads one table, records its mistakes, and returns the entries that were right.

    The `study` has its final model and catalogue, but no values yet. `broken_records` are the ids of the study's own
    records that were wrong.
    """

    def __init__(self, study: Study, tables: StudyFile, broken_records: set[str], problems: Problems) -> None:
        self.study = study
        self.tables = tables
        self.problems = problems
        self.broken_records = tuple(sorted(broken_records))
        self.inputs = {item.name: item for item in study.model.inputs}
        self.quantities = study.model.quantities

    def read_fixed(self) -> dict[str, Value]:
        """Return the value of each input that neither varies nor follows others: from `[fixed]`, or its default."""
        given = self._read_values(self.tables.fixed, "[fixed]")
        typed = {**self.tables.fixed, **self.tables.variables}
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
            elif not item.follows and not self._is_attempted(name, typed):
                self.problems.add("[fixed]", f'"{name}" has no default. Give it here or under [variables].')
        return fixed

    def read_variables(self) -> dict[str, Variable]:
        """Return the range or the list of values of each input in `[variables]`."""
        variables = {}
        for name, raw in self.tables.variables.items():
            item = self._find_input(name, "[variables]")
            if item is None:
                continue
            place = f"[variables] {name}"
            with self.problems.at(place):
                if variable := self._read_variable(item, raw, place):
                    variables[name] = variable
        return variables

    def read_objectives(self) -> tuple[Objective, ...]:
        """Return the objectives, those to minimize first."""
        table = read_table(ObjectivesTable, self.tables.objectives, "[objectives]", self.problems)
        if table is None:
            return ()

        objectives: dict[str, Objective] = {}
        for key, given in (("minimize", table.minimize), ("maximize", table.maximize)):
            place = f"[objectives] {key}"
            typed_names = [given] if isinstance(given, str) else given
            for typed in typed_names:
                name = declared_name(typed, self.quantities)
                if name in objectives:
                    self.problems.add(place, f'"{name}" is named twice.')
                elif self._check_numeric(name, place):
                    objectives[name] = Objective(name, maximize=key == "maximize")

        if len(objectives) > MOST_OBJECTIVES:
            cause = f"has {len(objectives)}, and the limit is {MOST_OBJECTIVES}. Make some of them constraints."
            self.problems.add("[objectives]", cause)
        return tuple(objectives.values())

    def read_limits(self) -> tuple[Limit, ...]:
        """Return a limit for each side of each constraint."""
        limits = []
        for name, raw in self.tables.constraints.items():
            if self._check_numeric(name, "[constraints]"):
                limits += self._read_constraint(name, raw)
        return tuple(limits)

    def read_baselines(self) -> dict[str, dict[str, Value]]:
        """Return the inputs of each baseline, by its label."""
        variable_names = [name for name in self.tables.variables if name in self.inputs]
        baselines = {}
        for label, table in self.tables.baselines.items():
            if not isinstance(table, dict):
                self.problems.add(f"[baselines] {label}", "expected a table. Start each with [baselines.its_name].")
                continue
            place = f"[baselines.{label}]"
            baselines[label] = self._read_values(table, place)
            missing = [name for name in variable_names if not self._is_attempted(name, table)]
            if missing:
                self.problems.add(place, f"a baseline gives every variable, and this one lacks {', '.join(missing)}.")
        return baselines

    def _read_variable(self, item: Input, raw: object, place: str) -> Variable | None:
        """Read "all", a list of values, or a range. Returns None for a range whose mistake has been recorded."""
        wants_all = isinstance(raw, str) and folded(raw) == "all"
        if wants_all and item.catalogue:
            return self._suitable_records(item)
        if wants_all and item.options:
            return tuple(item.options)
        if isinstance(raw, list | tuple) and raw:
            values = []
            for entry in raw:
                with self.problems.at(place):
                    values.append(self._read_value(item, entry))
            return tuple(dict.fromkeys(values))
        if isinstance(raw, dict) and item.numeric:
            return self._read_range(item, raw, place)

        expected = "{ min = …, max = … } or a list of values" if item.numeric else '"all" or a list of names'
        raise InputError(f"expected {expected}. A single value belongs under [fixed].")

    def _suitable_records(self, item: Input) -> tuple[str, ...]:
        """Return the ids of the records that "all" stands for.

        `item.fit` may name a flag that they must have, such as an adhesive's `bonds`. Stand-ins are left out, since
        their values are not those of the real product.
        """
        records = self.study.catalogue[item.catalogue]
        return tuple(
            name for name, record in records.items() if getattr(record, item.fit, True) and not record.stand_in
        )

    def _read_range(self, item: Input, raw: object, place: str) -> Range | None:
        """Read `{ min = …, max = … }`. Returns None if an end is missing or wrong, which has then been recorded."""
        table = read_table(RangeTable, raw, place, self.problems)
        if table is None:
            return None
        ends = []
        for side, end in (("min", table.min), ("max", table.max)):
            with self.problems.at(f"{place} {side}"):
                ends.append(float(self._read_value(item, end)))
        if len(ends) < 2:
            return None

        low, high = ends
        if low > high:
            raise InputError(f"min {low:g} is above max {high:g}.")
        if table.log and low <= 0:
            raise InputError(f"a log range needs a min above 0, not {low:g}.")
        return Range(low, high, log=table.log)

    def _read_constraint(self, name: str, raw: object) -> list[Limit]:
        """Return the one or two limits of a constraint on the quantity `name`."""
        place = f"[constraints] {name}"
        if not isinstance(raw, dict) or not raw:
            self.problems.add(place, "expected { min = … }, { max = … } or both.")
            return []

        quantity = self.quantities[name]
        table = read_table(BoundsTable, raw, place, self.problems) or BoundsTable()
        bounds = {}
        for side, value in (("min", table.min), ("max", table.max)):
            if value is not None:
                with self.problems.at(f"{place} {side}"):
                    bounds[side] = read_number(value, quantity.unit, name)

        if len(bounds) == 2 and bounds["min"] > bounds["max"]:
            self.problems.add(place, f"min {bounds['min']:g} is above max {bounds['max']:g}.")
        is_probability = getattr(quantity, "probability", False)  # only an output can be one
        if is_probability and not all(0 <= bound <= 1 for bound in bounds.values()):
            self.problems.add(place, "is a share from 0 to 1: write 0.99 for 99 %.")
        return [
            Limit(name, side, bound, used_when=quantity.used_when, probability=is_probability)
            for side, bound in bounds.items()
        ]

    def _read_values(self, table: Mapping[str, Any], place: str) -> dict[str, Value]:
        """Read a table that gives inputs one value each."""
        values = {}
        for name, raw in table.items():
            if item := self._find_input(name, place):
                with self.problems.at(f"{place} {name}"):
                    values[name] = self._read_value(item, raw)
        return values

    def _read_value(self, item: Input, raw: object) -> Value:
        # A record that is wrong has had its message, so naming it is not a second mistake.
        return read_value(item, raw, self.study.options(item) + self.broken_records)

    def _find_input(self, name: str, place: str) -> Input | None:
        """Return the input of this name. If there is none, record why and return None."""
        if name in self.inputs:
            return self.inputs[name]
        if name in self.quantities:
            self.problems.add(place, f'"{name}" is an output. To limit it, put it under [constraints].')
        else:
            self.problems.add(place, unknown_name("input", name, self.inputs))
        return None

    def _check_numeric(self, name: str, place: str) -> bool:
        """Return whether a name is that of an output or a numeric input. If it is not, record why."""
        if name == RELIABILITY and name not in self.quantities:
            self.problems.add(place, f'"{name}" needs a [scatter] table, which says how the inputs vary as built.')
        elif name not in self.quantities:
            self.problems.add(place, unknown_name("output or input", name, self.quantities))
        elif name in self.inputs and not self.inputs[name].numeric:
            self.problems.add(place, f'"{name}" is a choice, not a number.')
        else:
            return True
        return False

    def _is_attempted(self, name: str, table: Mapping[str, Any]) -> bool:
        """Return whether a table gives this input, perhaps misspelt.

        A misspelt key has a message that suggests the input. One slip gets one message, so it is not also missing.
        """
        if name in table:
            return True
        unknown_keys = (key for key in table if key not in self.inputs)
        return any(f'mean "{name}"' in unknown_name("", key, self.inputs) for key in unknown_keys)
