"""Converts altitude, calibrated airspeed and Mach number into the pressure and true airspeed that models take.

A *flight form* is another way to give one of a model's inputs, which is the form's *native* input. A form may *need*
other inputs for its conversion. `models/physics/atmosphere.py` declares the forms, and has their equations:

    form                       native input    needs
    altitude_m                 pressure_pa     nothing
    calibrated_airspeed_m_s    airspeed_m_s    air_temperature_c, pressure_pa
    mach                       airspeed_m_s    air_temperature_c

An altitude is converted once and for all. A speed is harder, since its true airspeed depends on the *air*, by which
this module means the inputs that the form needs. `FlightFormRewriter` says what that entails for a study. Tables of
designs and sweeps convert whole columns, with `convert_column`.
"""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Model, Value
from models.physics.atmosphere import FORMS, FlightForm
from optim.errors import InputError, Problems
from optim.study.schema import StudyFile
from optim.study.values import read_value

TRUE_AIRSPEED = "airspeed_m_s"
# Stands in [fixed] for a true airspeed that cannot be computed yet. It is removed before any model sees it.
_PLACEHOLDER_AIRSPEED = 0

# Takes a form, what was typed for it, and the table in which it stands. Returns the entry for the native input.
_Converter = Callable[[FlightForm, Any, Mapping[str, Any]], Any]


def accepted_forms(model: Model) -> dict[str, FlightForm]:
    """Return the flight forms that this model accepts, by name.

    A model accepts a form if it has the form's native input and all that the form needs. If it has an input or an
    output of the form's name, then the name means that quantity instead.
    """
    input_names = {item.name for item in model.inputs}
    accepted = {}
    for form in FORMS:
        has_inputs = input_names >= {form.stands_for, *form.needs}
        if has_inputs and form.item.name not in model.quantities:
            accepted[form.item.name] = form
    return accepted


def refuse_other_forms(form: FlightForm, given: Collection[str]) -> None:
    """Raise InputError if the names in `given` include the form's native input, or another form of that input."""
    sibling_forms = [other.item.name for other in FORMS if other.stands_for == form.stands_for and other is not form]
    for name in (form.stands_for, *sibling_forms):
        if name in given:
            raise InputError(f"stands for {form.stands_for}, which {name} gives too. Keep one of the two.")


def convert_column(form: FlightForm, values: Any, column_of: Callable[[str], Any]) -> Any:
    """Convert a column of a form's `values` into a column of its native input.

    `column_of` takes the name of an input that the form needs, and returns that input's column. A NaN, which marks an
    empty cell, stays NaN.
    """
    with np.errstate(all="ignore"):
        air = [column_of(name) for name in form.needs]
        return form.convert(values, *air)


class _FixedSpeed(NamedTuple):
    """A calibrated airspeed or a Mach number, as `[fixed]` gives it."""

    form: FlightForm
    value: float  # in the form's unit


class FlightFormRewriter:
    """Replaces each flight form in a study's tables by its native input, in place.

    Call its three steps in this order:

    1. `rewrite_design_tables` converts `[fixed]`, `[variables]` and `[baselines]`. A speed in `[fixed]` is only set
       aside, since its air may differ between conditions or between designs.
    2. `rewrite_conditions`, if the study has any, converts each condition. If the conditions change the air, the speed
       that was set aside is converted in each of them.
    3. `tie_fixed_speed` turns that speed into a formula, unless every condition has a true airspeed by then.
    """

    def __init__(self, tables: StudyFile, model: Model, problems: Problems) -> None:
        self.tables = tables
        self.model = model
        self.problems = problems
        self.forms = accepted_forms(model)
        self._fixed_speed: _FixedSpeed | None = None
        self._typed_in_fixed = set(tables.fixed)  # the names as the user gave them, before any is replaced

    def rewrite_design_tables(self) -> None:
        """Convert the forms in `[fixed]`, `[variables]` and `[baselines]`, and refuse those that stand elsewhere."""
        self._refuse_misplaced_forms()
        self._rewrite_table(self.tables.fixed, "[fixed]", self._convert_fixed)
        self._rewrite_table(self.tables.variables, "[variables]", self._convert_variable)
        for label, baseline in self.tables.baselines.items():
            if isinstance(baseline, dict):
                self._rewrite_table(baseline, f"[baselines.{label}]", self._convert_value)

    def rewrite_conditions(self, conditions: Mapping[str, dict[str, Value]]) -> None:
        """Convert the forms in each of the `conditions`, which has the values of its inputs by name.

        A converted speed is right only in the air for which it was converted. That air is therefore written into the
        condition too, even if it came from `[fixed]` or from a default.
        """
        typed_twice = set_by_all(conditions) & self._typed_in_fixed
        self._copy_fixed_speed_into(conditions)

        for label, condition in conditions.items():
            forms_used = [form for name, form in self.forms.items() if name in condition]
            self._rewrite_table(condition, f"[conditions.{label}]", self._convert_value)
            air = {name: self._needed_value(name, condition) for form in forms_used for name in form.needs}
            condition.update(air)

        # An input that every condition sets must not be in [fixed]. Where the conversion brought that about, the entry
        # is dropped. Where the user typed both, it stays, so that `read_conditions` reports it.
        for name in set_by_all(conditions) - typed_twice:
            self.tables.fixed.pop(name, None)

    def tie_fixed_speed(self) -> None:
        """Turn the speed of `[fixed]` into a formula, so that it stays right in whatever air a design flies.

        For example, `mach = 0.3` becomes the formula `airspeed_m_s = "from_mach(0.3, air_temperature_c)"`.
        """
        if self._fixed_speed is None:
            return
        placeholder = self.tables.fixed.pop(TRUE_AIRSPEED, None)
        if placeholder is None:  # every condition has a true airspeed of its own
            return

        form, value = self._fixed_speed
        if TRUE_AIRSPEED in self.tables.variables or TRUE_AIRSPEED in self.tables.formulas:
            cause = "stands for airspeed_m_s, which varies. Keep one of the two."
            self.problems.add(f"[fixed] {form.item.name}", cause)
        else:
            self.tables.formulas[TRUE_AIRSPEED] = f"{form.convert.__name__}({value!r}, {', '.join(form.needs)})"

    def _refuse_misplaced_forms(self) -> None:
        """Raise InputError for a form in `[formulas]` or `[scatter]`, where only its native input can stand."""
        for name, form in self.forms.items():
            cause = f"cannot stand here. Use {form.stands_for}."
            if name in self.tables.formulas and name != "mach":  # a formula named mach is an ordinary new output
                self.problems.add(f"[formulas] {name}", cause)
                self.problems.raise_any()
            if name in self.tables.scatter:
                self.problems.add(f"[scatter] {name}", cause)
                self.problems.raise_any()

    def _copy_fixed_speed_into(self, conditions: Mapping[str, dict[str, Value]]) -> None:
        """If any condition changes the air, give the speed of `[fixed]` to each condition that has no speed."""
        speed = self._fixed_speed
        if speed is None:
            return
        air_names = {*speed.form.needs, "altitude_m"}
        if all(air_names.isdisjoint(condition) for condition in conditions.values()):
            return

        speed_names = {TRUE_AIRSPEED} | {name for name, form in self.forms.items() if _is_speed(form)}
        for condition in conditions.values():
            if speed_names.isdisjoint(condition):
                condition[speed.form.item.name] = speed.value

    def _rewrite_table(self, table: dict[str, Any], place: str, convert: _Converter) -> None:
        """Replace each form in one table by its native input. Altitude comes first, since a speed may need it."""
        for name, form in self.forms.items():
            if name not in table:
                continue
            try:
                refuse_other_forms(form, table)
                table[form.stands_for] = convert(form, table[name], table)
                del table[name]
            except InputError as error:
                self.problems.add(f"{place} {name}", str(error))
            if name in table:  # it could not be converted, so all that follows would be wrong too
                self.problems.raise_any()

    def _convert_fixed(self, form: FlightForm, raw: Any, _: Mapping[str, Any]) -> Value:
        """Convert an altitude of `[fixed]`. Set a speed aside, and return a placeholder for it."""
        if not _is_speed(form):
            return self._convert_value(form, raw, {})
        self._fixed_speed = _FixedSpeed(form, float(read_value(form.item, raw)))
        return _PLACEHOLDER_AIRSPEED

    def _convert_variable(self, form: FlightForm, raw: Any, _: Mapping[str, Any]) -> Any:
        """Convert a range or a list of `[variables]`, in the air of `[fixed]`."""
        # A condition that is no table gets its message when the conditions are read.
        conditions = [condition for condition in self.tables.conditions.values() if isinstance(condition, dict)]
        set_by_conditions = {name for condition in conditions for name in condition}
        if "altitude_m" in set_by_conditions:  # the conditions have not been converted yet
            set_by_conditions.add("pressure_pa")
        conditions_change_air = bool(self.tables.envelope) or not set_by_conditions.isdisjoint(form.needs)
        if _is_speed(form) and conditions_change_air:
            raise InputError("depends on the conditions' air. Give it in each condition, or search airspeed_m_s.")

        if isinstance(raw, dict) and "min" in raw and "max" in raw:
            at_min = self._convert_value(form, raw["min"], {})
            at_max = self._convert_value(form, raw["max"], {})
            if _is_speed(form):
                return raw | {"min": at_min, "max": at_max}
            return raw | {"min": at_max, "max": at_min}  # the highest altitude has the lowest pressure
        if isinstance(raw, list):
            return [self._convert_value(form, entry, {}) for entry in raw]
        return raw  # which is no variable, as the reader of [variables] will say

    def _convert_value(self, form: FlightForm, raw: Any, table: Mapping[str, Any]) -> Value:
        """Convert one value in the air of its `table`, and check the result against the native input's range."""
        value = read_value(form.item, raw)
        air = [self._needed_value(name, table) for name in form.needs]
        native_value = float(form.convert(value, *air))
        try:
            return read_value(self.model.input(form.stands_for), native_value)
        except InputError as error:
            raise InputError(f"as {form.stands_for}, {error}") from None

    def _needed_value(self, name: str, table: Mapping[str, Any]) -> Value:
        """Return the value of an input that a form needs: from `table`, or else `[fixed]`, or else its default."""
        varies = name in self.tables.variables or name in self.tables.formulas
        if varies and name not in table:
            raise InputError(f"depends on {name}, which varies here. Give airspeed_m_s instead.")

        item = self.model.input(name)
        raw = table.get(name, self.tables.fixed.get(name, item.default))
        if raw is None:
            raise InputError(f"needs {name}, which is not given.")
        try:
            return read_value(item, raw)
        except InputError:
            raise InputError(f"needs {name}, which is wrong.") from None


def _is_speed(form: FlightForm) -> bool:
    """Return whether a form is a speed. Only the speeds need other inputs."""
    return bool(form.needs)


def set_by_all(conditions: Mapping[str, Mapping[str, Value]]) -> set[str]:
    """Return the names of the inputs that every one of the conditions sets. There must be at least one condition."""
    return set.intersection(*(set(condition) for condition in conditions.values()))
