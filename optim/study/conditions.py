"""Reads a study's `[envelope]` and `[conditions]` into one list of named conditions.

`[conditions]` lists them by hand. `[envelope]` names an icing envelope, which is a standard range of clouds, with their
water content by temperature and drop size. `models/physics/clouds.py` expands it into conditions.
"""

from typing import Any

from models.base.declaration import Input, Model, Value
from models.physics import clouds
from optim.errors import InputError, Problems, unknown_name
from optim.study.flight import FlightFormRewriter, set_by_all
from optim.study.mixed_units import warn_of_mixture
from optim.study.model_tables import recording_errors
from optim.study.schema import StudyFile
from optim.study.values import read_value

# This is large, since an envelope that lists no temperatures takes each whole degree from 0 to -30 °C. That makes up to
# 31 conditions for each combination of its other lists.
MOST_CONDITIONS = 8000

Condition = dict[str, Value]  # the inputs that one condition sets, by name


def read_conditions(
    tables: StudyFile, model: Model, flight: FlightFormRewriter, problems: Problems
) -> dict[str, Condition]:
    """Return the conditions by label, those of the envelope first, with all flight forms converted.

    Raises InputError if the study has any mistake so far, since the model cannot be built on wrong conditions.
    """
    _require_worst_case(tables, model, problems)
    settable = {item.name: item for item in model.inputs if item.numeric}
    settable |= {name: form.item for name, form in flight.forms.items()}

    conditions: dict[str, Condition] = {}
    if tables.envelope:
        with recording_errors(problems, "[envelope]"):
            conditions = _expand_envelope(tables.envelope, settable, problems)
    envelope_labels = list(conditions)
    conditions |= _read_listed_conditions(tables.conditions, settable, problems)
    if len(conditions) > MOST_CONDITIONS:
        problems.add("[conditions]", f"{len(conditions):,} conditions; the limit is {MOST_CONDITIONS:,}.")
    problems.raise_any()

    flight.rewrite_conditions(conditions)
    _warn_of_altitude(tables, {label: conditions[label] for label in envelope_labels}, problems)
    _refuse_overridden_inputs(tables, conditions, problems)
    return conditions


def _require_worst_case(tables: StudyFile, model: Model, problems: Problems) -> None:
    """Raise InputError unless the model says how its results in several conditions combine into one."""
    if not model.across and not all(output.worst for output in model.outputs):
        place = "[envelope]" if tables.envelope else "[conditions]"
        problems.add(place, f'the model "{model.name}" has no worst case.')
        problems.raise_any()


def _expand_envelope(envelope: dict[str, Any], settable: dict[str, Input], problems: Problems) -> dict[str, Condition]:
    """Return a condition for each combination of the values that `[envelope]` lists."""

    def read_list(key: Input | str, raw: Any) -> list[Any]:
        """Check the one value or the list that was typed for a key, which comes as a declaration or as a name."""
        item = _settable_input(key, settable) if isinstance(key, str) else key
        warn_of_mixture(item, raw, f"[envelope] {item.name}", problems)
        entries = raw if isinstance(raw, list) and raw else [raw]
        try:
            return [read_value(item, entry, item.options) for entry in entries]
        except InputError as error:
            raise InputError(f"{item.name}: {error}") from None

    return clouds.envelope_conditions(dict(envelope), settable, read_list, MOST_CONDITIONS)


def _read_listed_conditions(
    listed: dict[str, Any], settable: dict[str, Input], problems: Problems
) -> dict[str, Condition]:
    """Check the tables under `[conditions]`, and return the values that are right."""
    conditions: dict[str, Condition] = {}
    for label, table in listed.items():
        if not isinstance(table, dict):
            problems.add(f"[conditions] {label}", "expected a table. Start each with [conditions.its_name].")
            continue
        conditions[label] = {}
        for name, raw in table.items():
            with problems.at(f"[conditions.{label}] {name}"):
                conditions[label][name] = read_value(_settable_input(name, settable), raw)
    return conditions


def _settable_input(name: str, settable: dict[str, Input]) -> Input:
    if name not in settable:
        raise InputError(unknown_name("numeric input", name, settable))
    return settable[name]


def _warn_of_altitude(tables: StudyFile, envelope: dict[str, Condition], problems: Problems) -> None:
    """Warn once if the study flies above the altitudes that its envelope covers.

    Each altitude has become a pressure by this time: the condition's own, a fixed one, or a variable's.
    """
    given = tables.variables.get("pressure_pa", tables.fixed.get("pressure_pa"))
    if isinstance(given, dict):  # a range, whose lowest pressure is its highest altitude
        given = given.get("min")
    study_pressures = given if isinstance(given, list) else [given]

    for label, condition in envelope.items():
        pressures = [condition["pressure_pa"]] if "pressure_pa" in condition else study_pressures
        for pressure in pressures:
            if isinstance(pressure, int | float) and clouds.is_above_envelope_ceiling(label, pressure):
                cause = f"continuous_maximum ends at {clouds.HIGHEST_CONTINUOUS_FT:,} ft, and this study flies higher."
                problems.warn("[envelope]", f"{cause} Its water content is used all the same.")
                return


def _refuse_overridden_inputs(tables: StudyFile, conditions: dict[str, Condition], problems: Problems) -> None:
    """Raise InputError if `[fixed]` or `[variables]` has an input that every condition sets."""
    for name in sorted(set_by_all(conditions)):
        for heading, table in (("[fixed]", tables.fixed), ("[variables]", tables.variables)):
            if name in table:
                problems.add(f"{heading} {name}", "every condition sets it, so this would be ignored. Remove it.")
    problems.raise_any()
