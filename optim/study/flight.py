"""Altitude, calibrated airspeed and Mach, turned into the pressure and true airspeed that models take."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from models.base.declaration import Model, Value
from models.physics.atmosphere import FORMS, Form
from optim.errors import InputError, Problems
from optim.study.schema import StudyFile
from optim.study.values import read_value


def forms(model: Model) -> dict[str, Form]:
    """Those that the model can take, and has no quantity of its own for."""
    inputs = {item.name for item in model.inputs}
    usable = (form for form in FORMS if inputs >= {form.native, *form.needs})
    return {form.item.name: form for form in usable if form.item.name not in model.quantities}


def refuse_both(form: Form, given: Collection[str]) -> None:
    others = [form.native, *(other.item.name for other in FORMS if other.native == form.native and other is not form)]
    if both := [name for name in others if name in given]:
        raise InputError(f"stands for {form.native}, which {both[0]} gives too. Keep one of the two.")


class FlightForms:
    """Rewrites a study's tables in place."""

    def __init__(self, tables: StudyFile, model: Model, problems: Problems) -> None:
        self.tables, self.model, self.problems, self.forms = tables, model, problems, forms(model)
        self.speed: tuple[Form, float] | None = None  # as [fixed] gives it, until it is known what it depends on
        self.given = set(tables.fixed)

    def _known(self, name: str, table: Mapping[str, Any]) -> Any:
        if name not in table and (name in self.tables.variables or name in self.tables.formulas):
            raise InputError(f"depends on {name}, which varies here. Give airspeed_m_s instead.")
        item = self.model.input(name)
        if (raw := table.get(name, self.tables.fixed.get(name, item.default))) is None:
            raise InputError(f"needs {name}, which is not given.")
        try:
            return read_value(item, raw)
        except InputError:
            raise InputError(f"needs {name}, which is wrong.") from None

    def _native(self, form: Form, raw: Any, table: Mapping[str, Any]) -> Value:
        value = float(form.convert(read_value(form.item, raw), *(self._known(name, table) for name in form.needs)))
        try:
            return read_value(self.model.input(form.native), value)
        except InputError as error:
            raise InputError(f"as {form.native}, {error}") from None

    def _rewrite(self, table: dict[str, Any], place: str, rewritten: Callable[[Form, Any], Any] | None = None) -> None:
        for name, form in self.forms.items():
            if name in table:
                with self.problems.at(f"{place} {name}"):
                    refuse_both(form, table)
                    raw = table[name]
                    table[form.native] = rewritten(form, raw) if rewritten else self._native(form, raw, table)
                    del table[name]
                if name in table:  # all that follows would be wrong too
                    self.problems.raise_any()

    def _fixed(self, form: Form, raw: Any) -> Value:
        if not form.needs:
            return self._native(form, raw, {})
        self.speed = form, float(read_value(form.item, raw))
        return 0

    def _variable(self, form: Form, raw: Any) -> Any:
        if {name for table in self.tables.conditions.values() for name in table} & {*form.needs} or (
            form.needs and self.tables.envelope
        ):
            raise InputError("depends on the conditions' air. Give it in each condition, or search airspeed_m_s.")
        if isinstance(raw, dict) and {"min", "max"} <= set(raw):
            ends = [self._native(form, raw[side], {}) for side in ("min", "max")]
            return raw | dict(zip(("min", "max"), ends if form.needs else ends[::-1], strict=True))
        return [self._native(form, each, {}) for each in raw] if isinstance(raw, list) else raw

    def before_conditions(self) -> None:
        for name, form in self.forms.items():
            for place in ("formulas", "scatter"):
                if name in getattr(self.tables, place) and (place == "scatter" or name != "mach"):
                    self.problems.add(f"[{place}] {name}", f"cannot stand here. Use {form.native}.")
                    self.problems.raise_any()
        self._rewrite(self.tables.fixed, "[fixed]", self._fixed)
        self._rewrite(self.tables.variables, "[variables]", self._variable)
        for label, table in self.tables.baselines.items():
            if isinstance(table, dict):
                self._rewrite(table, f"[baselines.{label}]")

    def in_conditions(self, conditions: Mapping[str, dict[str, Value]]) -> None:
        """A converted speed holds only in its own air, which therefore becomes a part of the condition."""
        typed = set.intersection(*(set(table) for table in conditions.values())) & self.given
        carried = self.speed and any(name in table for table in conditions.values() for name in self.speed[0].needs)
        carried = carried or (self.speed and any("altitude_m" in table for table in conditions.values()))
        for label, table in conditions.items():
            if (
                carried
                and self.speed
                and not {"airspeed_m_s", *(n for n, f in self.forms.items() if f.needs)} & {*table}
            ):
                table[self.speed[0].item.name] = self.speed[1]
            needs = [need for name, form in self.forms.items() if name in table for need in form.needs]
            self._rewrite(table, f"[conditions.{label}]")
            table |= {name: self._known(name, table) for name in needs}
        for name in set.intersection(*(set(table) for table in conditions.values())) - typed:
            self.tables.fixed.pop(name, None)

    def finish(self) -> None:
        """A fixed speed becomes a formula, so that it stays right in whatever air a design flies."""
        if self.speed and self.tables.fixed.pop("airspeed_m_s", None) is not None:
            form, value = self.speed
            if "airspeed_m_s" in {*self.tables.variables, *self.tables.formulas}:
                self.problems.add(
                    f"[fixed] {form.item.name}", "stands for airspeed_m_s, which varies. Keep one of the two."
                )
            else:
                self.tables.formulas["airspeed_m_s"] = f"{form.convert.__name__}({value!r}, {', '.join(form.needs)})"


def converted(form: Form, values: Any, known: Callable[[str], Any]) -> Any:
    """For arrays of designs. NaN, which marks an empty cell, stays."""
    with np.errstate(all="ignore"):
        return form.convert(values, *map(known, form.needs))
