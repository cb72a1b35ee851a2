"""The unit of a formula's result, from the end of its name: the whole unit or none, and never a part of it.

A wrong unit would be converted, in a limit or for `--units us`, and give a wrong number. So any doubt means no unit.
"""

import re
from collections.abc import Collection, Mapping

import numpy as np

from models.base.names import label
from optim.study.formulas import Formula
from optim.study.unit_vocabulary import meanings

# Beside the model's own. A compound is here only if its words have one reading, which n_m and kw_h have not.
_UNITS = (
    "kg", "kW", "K", "°C", "mm", "s", "m²", "kW/m²", "kJ/m²", "W/m²", "J/m²", "W/m", "kW/m", "W/kg", "kW/kg", "kg/kW",
    "J/kg", "kJ/kg", "Wh/kg", "kg/s", "g/s", "kg/h", "kg/m²", "kg/m³", "g/m³", "m/s", "m/s²", "J/(kg·K)", "W/(m·K)",
    "W/(m²·K)",
)  # fmt: skip
# Words that make what follows them a part of a longer unit, besides the units that values may carry.
_UNIT_WORDS = re.compile(
    r"per|pro|p|sq|square|cu|cubic|inv|inverse|micro|milli|centi|kilo|mega|[km]?(?:usd|eur|gbp|chf|cad|aud|jpy|cny)"
    r"|(?:dollar|euro|cent|yen|ton|gal|gallon|day|year|yr|mol|rev|cycle|count|hz|rpm|[km]?ah|[km]?btu|gr)s?|deg[cfk]"
)
_PLAIN_WORDS = ("in", "min", "deg", "degrees", "cycle", "count", "bar", "second", "cal", "slug")  # more often no units
_LETTERED = ("zone", "option", "case", "variant", "design", "phase", "type", "part", "bank", "side", "point", "layer")
_RATIO_WORDS = {"per", "over", "by"}

_TIMES, _LENGTHS = ("s", "ms", "min"), ("m", "mm", "µm")
# The simple units that a quantity can have. Any other after it is what it is counted per, as in cost_kg and power_m2.
_KINDS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("cost", "price", "rate", "flow", "flux", "density", "speed", "velocity", "airspeed"), ()),
    **dict.fromkeys(("factor", "coefficient", "conductivity", "number", "sections"), ()),
    **dict.fromkeys(("ratio", "share", "fraction", "efficiency"), ("%",)),
    **dict.fromkeys(("mass", "weight"), ("kg", "g")),
    **dict.fromkeys(("time", "duration", "delay", "period", "exposure", "endurance", "hold"), _TIMES),
    **dict.fromkeys(("length", "width", "thickness", "span", "chord", "depth", "height"), _LENGTHS),
    **dict.fromkeys(("temperature", "temp"), ("°C", "K")),
    "x": _LENGTHS,  # x_c is a share of the chord
    "power": ("kW", "W"),
    "energy": ("J", "kJ", "Wh", "kWh"),
    "area": ("m²", "mm²"),
    "volume": ("m³", "L"),
    "voltage": ("V", "kV"),
    "current": ("A", "kA"),
    "resistance": ("Ω", "mΩ"),
}
_OF_A_KIND = {"°", "Pa"}.union(*_KINDS.values())  # of a model's other units, nothing is known
_PRODUCTS = {"moment", "inertia", "torque"}  # in which kg_m is no quotient

_DIFFERENCES = {
    "delta", "d", "dt", "deltat", "rise", "drop", "margin", "difference", "diff", "spread", "swing", "range", "gap",
    "excess", "increase", "decrease", "change", "error", "offset", "tolerance", "step", "headroom", "overshoot",
    "superheat", "subcooling", "supercooling", "above", "below", "over", "under", "gradient", "deviation",
}  # fmt: skip
_TEMPERATURES = {"temperature", "temp", "t", "absolute", "abs"}
_PERCENTAGE = re.compile(r"(?i)(?<!_per)_(?:percent|pct)$")
_ICE_POINT = re.compile(r"(?<![\d.])273(?!\d)")  # in a formula that turns °C into kelvin


def unit_of(
    name: str,
    formula: Formula,
    options: Mapping[str, tuple[str, ...]],
    units: Mapping[str, str],
    models_own: Collection[str],
) -> str:
    """`options` and `units` are those of the names that the formula uses. `models_own` are the units its model has."""
    if _PERCENTAGE.search(name):
        return "%"
    for unit in sorted({*_UNITS, *models_own}, key=lambda unit: (-len(unit), unit)):
        if label(name, unit) != label(name, ""):
            stem = _stem(name, unit)
            if _ends_in_a_unit(stem, unit) or not _suits(stem, unit):
                return ""
            return (
                unit if unit not in ("°C", "K") or _temperature_unit_fits(stem, unit, formula, options, units) else ""
            )
    return ""


def _stem(name: str, unit: str) -> list[str]:
    """The words of a name that stand before its unit, which are those that its label keeps.

    >>> _stem("no_ice_flux_w_m2", "W/m²")
    ['no', 'ice', 'flux']
    """
    count = len(label(name, unit).replace("-", " ").split(" "))
    return name.lower().split("_")[:count]


def _is_unit_word(word: str) -> bool:
    return word.isdigit() or bool(_UNIT_WORDS.fullmatch(word) or meanings(word.rstrip("234")))


def _ends_in_a_unit(stem: list[str], unit: str) -> bool:
    """Whether the unit is only the end of a longer one, as m² is in flux_w_m2."""
    *earlier, last = stem
    if last == "in" and unit in _TIMES:  # inches a second, unless it is a time in seconds
        return not any(_KINDS.get(word) == _TIMES for word in earlier)
    if last in _PLAIN_WORDS or last.isdigit():
        return bool(earlier) and _ends_in_a_unit(earlier, "")
    if len(last) == 1 and not earlier:  # a symbol, as in t_s and m_kg
        return last in "wj" or (last, unit) == ("m", "s")
    if len(last) == 1 and earlier[-1] in _LETTERED:
        return False
    return _is_unit_word(last)


def _suits(stem: list[str], unit: str) -> bool:
    """Whether the quantity that the stem names can have this unit."""
    if "/" in unit:
        return _PRODUCTS.isdisjoint(stem)
    if stem[-1] in _LETTERED and len(unit.lstrip("°")) == 1 and unit not in ("s", "m"):  # zone_c
        return False
    if unit == "min":  # more often a minimum
        return not {"icing", "cycle", "flight", "on", "off"}.isdisjoint(stem) or _KINDS.get(stem[-1]) == _TIMES
    ratio = next((place for place, word in enumerate(stem) if place and word in _RATIO_WORDS), 0)
    if ratio:  # mass_per_section_kg is a mass, but mass_per_span_m is no length
        divisor_has_it = unit in _KINDS.get(stem[-1], ())
        return unit in _KINDS.get(stem[ratio - 1], () if divisor_has_it else (unit,))
    return unit == "%" or unit not in _OF_A_KIND or unit in _KINDS.get(stem[-1], (unit,))


def _temperature_unit_fits(
    stem: list[str], unit: str, formula: Formula, options: Mapping[str, tuple[str, ...]], units: Mapping[str, str]
) -> bool:
    """Whether a result in °C is a temperature, or one in K a difference. Each is converted only as such."""
    named_temperature = stem[-1] in _TEMPERATURES and stem[0] not in ("delta", "d")
    named_difference = not named_temperature and not _DIFFERENCES.isdisjoint(stem)
    used = {units.get(name, "") for name in formula.names}
    subtracts = _subtracts_temperatures(formula, options, units)
    if unit == "K":
        if _ICE_POINT.search(formula.text) and not subtracts and "°C" in used:
            return False
        from_absolute = any(name.endswith("_k") and not units.get(name) for name in formula.names)
        looks_absolute = named_temperature or from_absolute or _ICE_POINT.search(formula.text)
        return subtracts or named_difference or not looks_absolute
    from_differences = "K" in used or any(name.endswith("_c") and not units.get(name) for name in formula.names)
    return not (subtracts or named_difference or (from_differences and "°C" not in used and not named_temperature))


def _subtracts_temperatures(formula: Formula, options: Mapping[str, tuple[str, ...]], units: Mapping[str, str]) -> bool:
    """Whether the result falls as one temperature rises, and does not rise when they all do."""
    temperatures = [name for name in formula.names if units.get(name) == "°C"]
    if not temperatures:
        return False
    # The columns are the start, each temperature raised by 1 K, and all of them raised.
    raised = np.hstack([np.zeros((len(temperatures), 1)), np.eye(len(temperatures)), np.ones((len(temperatures), 1))])
    others = {name: np.array([options[name][0] if options[name] else 1.0]) for name in formula.names}
    for spacing in (30.0, -30.0):  # in both orders, for the sake of max(0, a - b)
        values = {name: spacing * (place + 1) + raised[place] for place, name in enumerate(temperatures)}
        with np.errstate(all="ignore"):
            start, *singly, together = np.broadcast_to(formula.compute(others | values), raised.shape[1])
            if min(singly) < start and together - start < 1e-9:
                return True
    return False
