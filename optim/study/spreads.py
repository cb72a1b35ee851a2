"""A study's `[scatter]`, and the names that a design as built may differ in."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from materials import KINDS
from models.base.declaration import Input, Output
from models.physics import atmosphere
from optim.errors import InputError, Problems, unknown
from optim.study.checked import RELIABILITY, Spread, Study
from optim.study.document import fold_keys
from optim.study.mixed_units import warn_of_mixture
from optim.study.values import folded, read_number

FORMS = ({"sd"}, {"sd_percent"}, {"plus_minus"}, {"plus_minus_percent"}, {"min", "max"})
STAYS = "only sizes the design, which stays as it was built. To size it anew, use optim evaluate."
MOST_SPREADS = 100
OUTPUT = Output(RELIABILITY, "", "Share of designs as built that meets all other limits", probability=True, worst="low")


def changeable(study: Study, typed: str, problems: Problems, place: str, if_it_sizes: str = STAYS) -> Input:
    """An input, or a numeric field of the record that an input names. One that only sizes a design gets a warning."""
    known = {item.name: item for item in study.model.inputs}
    for item in study.model.inputs:
        for field, unit in KINDS[item.catalogue].units().items() if item.catalogue else ():
            low, high = KINDS[item.catalogue].bounds(field)
            known[f"{item.name}.{field}"] = Input(
                f"{item.name}.{field}", unit, low=low, high=high, used_when=item.used_when
            )
    name = typed if typed in known else next((name for name in known if name.lower() == folded(typed)), typed)
    native = next((form.native for form in atmosphere.FORMS if form.item.name == folded(name)), name)
    if native in study.set_by_conditions:
        why = " A calibrated airspeed or a Mach number makes the air a part of them." * (native == "pressure_pa")
        raise InputError(f"is set by the study's conditions, so it cannot be changed here.{why}")
    if name not in known:
        raise InputError(
            f'"{name}" is an output, not an input.' if name in study.model.quantities else unknown("input", name, known)
        )
    if known[name].sizes:
        problems.warn(place, if_it_sizes)
    return known[name]


def with_scatter(study: Study, table: Mapping[str, Any], problems: Problems) -> Study:
    flat: dict[str, Any] = {}
    for name, raw in table.items():  # TOML makes a table of a dotted name that has no quotes
        nested = isinstance(raw, dict) and raw and all(isinstance(entry, dict) for entry in raw.values())
        flat |= {f"{name}.{field}": entry for field, entry in raw.items()} if nested else {name: raw}
    if len(flat) > MOST_SPREADS:
        raise InputError(f"{problems.file}, [scatter]: has {len(flat):,} entries, and the limit is {MOST_SPREADS}.")
    if flat and RELIABILITY in study.model.quantities:
        problems.add("[scatter]", f'adds the output "{RELIABILITY}", but the model has a quantity of that name.')
    spreads = {}
    for name, raw in flat.items():
        with problems.at(place := f"[scatter] {name}"):
            item = changeable(study, name, problems, place)
            if item.name in spreads:
                raise InputError("is given twice.")
            spreads[item.name] = _spread(item, raw, problems, place)
    model = replace(study.model, outputs=[*study.model.outputs, OUTPUT]) if flat else study.model
    return replace(study, model=model, scatter=spreads)


def _spread(item: Input, raw: Any, problems: Problems, place: str) -> Spread:
    if not item.numeric:
        raise InputError(
            "is a choice, which cannot scatter." + f' A field of it can: "{item.name}.FIELD".' * bool(item.catalogue)
        )
    keys = [key for form in FORMS for key in form]
    raw = fold_keys(raw, keys, place, problems)
    if not isinstance(raw, dict) or set(raw) not in FORMS:
        stray = [
            f" It has an {unknown('key', key, keys)}"
            for key in (raw if isinstance(raw, dict) else ())
            if key not in keys
        ]
        forms = "{ sd = … }, { sd_percent = … }, { plus_minus = … }, { plus_minus_percent = … } or { min = …, max = … }"
        raise InputError(f"expected one of {forms}.{''.join(stray[:1])}")
    if "min" in raw:
        given = {key: read_number(raw[key], item.unit, item.name) for key in ("min", "max")}
        if given["min"] > given["max"]:
            raise InputError(f"min {given['min']:g} is above max {given['max']:g}.")
        if given["min"] < item.low or given["max"] > item.high:
            problems.warn(place, f"reaches outside {item.low:g} to {item.high:g}, where samples count as failing.")
        warn_of_mixture(item, raw, place, problems)
        return Spread(item, given)
    ((key, value),) = raw.items()
    size = read_number(value, "%" if key.endswith("percent") else item.unit.replace("°C", "K"))
    if size < 0:
        raise InputError(f"{key} must not be below 0.")
    if key.endswith("percent") and item.unit == "°C":
        problems.warn(place, f"a share of a temperature in °C means little. Give {key.removesuffix('_percent')} in K.")
    return Spread(item, {key: size})
