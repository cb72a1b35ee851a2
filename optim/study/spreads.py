"""Reads a study's `[scatter]`, which says how the inputs of a design vary as it is built and flown.

A study with scatter gets one more output, its reliability.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from materials import KINDS
from models.base.declaration import Input, Model, Output
from models.physics import atmosphere
from optim.errors import InputError, Problems, unknown_name
from optim.study.checked import RELIABILITY, Spread, Study
from optim.study.document import fold_keys
from optim.study.mixed_units import warn_of_mixture
from optim.study.values import declared_name, folded, read_number

MOST_SPREADS = 100
# The sets of keys that make a spread. The first two are normal distributions, and the others uniform ones.
_KEY_SETS = ({"sd"}, {"sd_percent"}, {"plus_minus"}, {"plus_minus_percent"}, {"min", "max"})
_KEYS = [key for key_set in _KEY_SETS for key in key_set]
_SIZING_INPUT_WARNING = "only sizes the design, which stays as it was built. To size it anew, use optim evaluate."
_RELIABILITY_OUTPUT = Output(
    RELIABILITY, "", "Share of designs as built that meets all other limits", probability=True, worst="low"
)


def with_scatter(study: Study, table: Mapping[str, Any], problems: Problems) -> Study:
    """Return the study with the spreads of its `[scatter]` table, and with the reliability output if it has any."""
    entries = _with_dotted_names(table)
    if len(entries) > MOST_SPREADS:
        raise InputError(f"{problems.file}, [scatter]: has {len(entries):,} entries, and the limit is {MOST_SPREADS}.")
    if entries and RELIABILITY in study.model.quantities:
        problems.add("[scatter]", f'adds the output "{RELIABILITY}", but the model has a quantity of that name.')

    spreads = {}
    for name, raw in entries.items():
        place = f"[scatter] {name}"
        with problems.at(place):
            item = find_changeable_input(study, name, problems, place)
            if item.name in spreads:
                raise InputError("is given twice.")
            spreads[item.name] = _read_spread(item, raw, problems, place)

    model = study.model
    if entries:
        model = replace(model, outputs=[*model.outputs, _RELIABILITY_OUTPUT])
    return replace(study, model=model, scatter=spreads)


def _with_dotted_names(table: Mapping[str, Any]) -> dict[str, Any]:
    """Join the names that TOML has split: it makes a table within a table of a dotted name that has no quotes.

    >>> _with_dotted_names({"foil": {"modulus_gpa": {"sd": 5}}, "cycle_s": {"sd": 1}})
    {'foil.modulus_gpa': {'sd': 5}, 'cycle_s': {'sd': 1}}
    """
    entries: dict[str, Any] = {}
    for name, raw in table.items():
        is_nested = isinstance(raw, dict) and raw and all(isinstance(entry, dict) for entry in raw.values())
        if is_nested:
            entries |= {f"{name}.{field}": entry for field, entry in raw.items()}
        else:
            entries[name] = raw
    return entries


def find_changeable_input(
    study: Study, typed: str, problems: Problems, place: str, if_it_sizes: str = _SIZING_INPUT_WARNING
) -> Input:
    """Return the declaration of something that may differ in a design as built. Raises InputError for anything else.

    `typed` names an input, or a numeric field of the record that an input names, such as `foil.modulus_gpa`. An input
    that only sizes a design is accepted, with the warning `if_it_sizes` under `place`.
    """
    candidates = {item.name: item for item in study.model.inputs} | _record_fields(study.model)
    name = declared_name(typed, candidates)

    native = next((form.stands_for for form in atmosphere.FORMS if form.item.name == folded(name)), name)
    if native in study.set_by_conditions:
        cause = "is set by the study's conditions, so it cannot be changed here."
        if native == "pressure_pa":
            cause += " A calibrated airspeed or a Mach number makes the air a part of them."
        raise InputError(cause)
    if name not in candidates:
        if name in study.model.quantities:
            raise InputError(f'"{name}" is an output, not an input.')
        raise InputError(unknown_name("input", name, candidates))

    if candidates[name].sizes:
        problems.warn(place, if_it_sizes)
    return candidates[name]


def _record_fields(model: Model) -> dict[str, Input]:
    """Return a declaration for each numeric field of each record that an input names, by its dotted name."""
    fields = {}
    for item in model.inputs:
        if not item.catalogue:
            continue
        record_class = KINDS[item.catalogue]
        for field, unit in record_class.units().items():
            name = f"{item.name}.{field}"
            low, high = record_class.bounds(field)
            fields[name] = Input(name, unit, low=low, high=high, used_when=item.used_when)
    return fields


def _read_spread(item: Input, raw: Any, problems: Problems, place: str) -> Spread:
    """Read the table that says how one input scatters."""
    if not item.numeric:
        advice = f' A field of it can: "{item.name}.FIELD".' if item.catalogue else ""
        raise InputError(f"is a choice, which cannot scatter.{advice}")

    table = fold_keys(raw, _KEYS, place, problems)
    if not isinstance(table, dict) or set(table) not in _KEY_SETS:
        forms = "{ sd = … }, { sd_percent = … }, { plus_minus = … }, { plus_minus_percent = … } or { min = …, max = … }"
        unknown_keys = [key for key in table if key not in _KEYS] if isinstance(table, dict) else []
        hint = f" It has an {unknown_name('key', unknown_keys[0], _KEYS)}" if unknown_keys else ""
        raise InputError(f"expected one of {forms}.{hint}")

    if "min" in table:
        return _read_range(item, table, problems, place)
    return _read_width(item, table, problems, place)


def _read_range(item: Input, table: dict[str, Any], problems: Problems, place: str) -> Spread:
    """Read a spread that has ends of its own."""
    low = read_number(table["min"], item.unit, item.name)
    high = read_number(table["max"], item.unit, item.name)
    if low > high:
        raise InputError(f"min {low:g} is above max {high:g}.")
    if low < item.low or high > item.high:
        problems.warn(place, f"reaches outside {item.low:g} to {item.high:g}, where samples count as failing.")
    warn_of_mixture(item, table, place, problems)
    return Spread(item, {"min": low, "max": high})


def _read_width(item: Input, table: dict[str, Any], problems: Problems, place: str) -> Spread:
    """Read a spread about the design's value, whose one key gives a standard deviation or a half width."""
    key, raw = next(iter(table.items()))
    is_percentage = key.endswith("percent")
    unit = "%" if is_percentage else item.unit.replace("°C", "K")  # a width is a difference of temperatures
    width = read_number(raw, unit)
    if width < 0:
        raise InputError(f"{key} must not be below 0.")
    if is_percentage and item.unit == "°C":
        problems.warn(place, f"a share of a temperature in °C means little. Give {key.removesuffix('_percent')} in K.")
    return Spread(item, {key: width})
