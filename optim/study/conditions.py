"""A study's `[envelope]` and `[conditions]`, as one list of named conditions."""

from typing import Any

from models.base.declaration import Input, Model, Value
from models.physics import clouds
from optim.errors import InputError, Problems, unknown
from optim.study.flight import FlightForms
from optim.study.mixed_units import warn_of_mixture
from optim.study.model_tables import objections
from optim.study.schema import StudyFile
from optim.study.values import read_value

MOST_CONDITIONS = 8000  # an envelope that lists no temperatures has up to 31 for each combination of its lists


def read_conditions(
    tables: StudyFile, model: Model, flight: FlightForms, problems: Problems
) -> dict[str, dict[str, Value]]:
    inputs = {item.name: item for item in model.inputs if item.numeric}
    inputs |= {name: form.item for name, form in flight.forms.items()}
    if not model.across and not all(output.worst for output in model.outputs):
        problems.add(
            "[envelope]" if tables.envelope else "[conditions]", f'the model "{model.name}" has no worst case.'
        )
        problems.raise_any()
    conditions: dict[str, dict[str, Value]] = {}
    with objections(problems, "[envelope]"):
        conditions = _envelope(dict(tables.envelope), inputs, problems) if tables.envelope else {}
    from_envelope = list(conditions)
    for label, table in tables.conditions.items():
        if not isinstance(table, dict):
            problems.add(f"[conditions] {label}", "expected a table. Start each with [conditions.its_name].")
            continue
        conditions[label] = {}
        for name, raw in table.items():
            with problems.at(f"[conditions.{label}] {name}"):
                conditions[label][name] = read_value(_input(name, inputs), raw)
    if len(conditions) > MOST_CONDITIONS:
        problems.add("[conditions]", f"{len(conditions):,} conditions; the limit is {MOST_CONDITIONS:,}.")
    problems.raise_any()
    flight.in_conditions(conditions)
    _warn_of_altitude(tables, {label: conditions[label] for label in from_envelope}, problems)
    for name in sorted(set.intersection(*(set(values) for values in conditions.values()))):
        for place in ("fixed", "variables"):
            if name in getattr(tables, place):
                problems.add(f"[{place}] {name}", "every condition sets it, so this would be ignored. Remove it.")
    problems.raise_any()
    return conditions


def _warn_of_altitude(tables: StudyFile, envelope: dict[str, dict[str, Value]], problems: Problems) -> None:
    """Each altitude has become a pressure by now: the condition's own, a fixed one, or a variable's."""
    given = tables.variables.get("pressure_pa", tables.fixed.get("pressure_pa"))
    if isinstance(given, dict):  # a range, whose lowest pressure is its highest altitude
        given = given.get("min")
    of_the_study = given if isinstance(given, list) else [given]
    for label, condition in envelope.items():
        pressures = [condition["pressure_pa"]] if "pressure_pa" in condition else of_the_study
        if any(isinstance(each, int | float) and clouds.is_above_its_altitudes(label, each) for each in pressures):
            ceiling = f"continuous_maximum ends at {clouds.HIGHEST_CONTINUOUS_FT:,} ft, and this study flies higher."
            problems.warn("[envelope]", f"{ceiling} Its water content is used all the same.")
            return


def _input(name: str, inputs: dict[str, Input]) -> Input:
    if name not in inputs:
        raise InputError(unknown("numeric input", name, inputs))
    return inputs[name]


def _listed(item: Input, raw: Any, problems: Problems) -> list[Any]:
    warn_of_mixture(item, raw, f"[envelope] {item.name}", problems)
    try:
        return [read_value(item, value, item.options) for value in (raw if isinstance(raw, list) and raw else [raw])]
    except InputError as error:
        raise InputError(f"{item.name}: {error}") from None


def _envelope(table: dict[str, Any], inputs: dict[str, Input], problems: Problems) -> dict[str, dict[str, Value]]:
    return clouds.conditions(
        table,
        inputs,
        lambda item, raw: _listed(_input(item, inputs) if isinstance(item, str) else item, raw, problems),
        MOST_CONDITIONS,
    )
