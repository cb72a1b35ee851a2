"""Infers the unit of a formula's result from the end of its name: the whole unit or none, and never a part of it.

A wrong unit would be converted, in a limit or for `--units us`, and give a wrong number. So a name that is at all
ambiguous gets no unit. The *stem* of a name is the list of its words before the unit: `spare_mass_kg` has the stem
`["spare", "mass"]`.
"""

import re
from collections.abc import Collection, Mapping

import numpy as np

from models.base.names import label
from optim.study.formulas import Formula, OptionsByName
from optim.study.unit_vocabulary import meanings

# The units that a name may end in, beside the model's own. A compound is here only if its words have one reading. So
# n_m is left out, which may be N·m or N/m, and so is kw_h.
_USUAL_UNITS = (
    "kg", "kW", "K", "°C", "mm", "s", "m²", "kW/m²", "kJ/m²", "W/m²", "J/m²", "W/m", "kW/m", "W/kg", "kW/kg", "kg/kW",
    "J/kg", "kJ/kg", "Wh/kg", "kg/s", "g/s", "kg/h", "kg/m²", "kg/m³", "g/m³", "m/s", "m/s²", "J/(kg·K)", "W/(m·K)",
    "W/(m²·K)",
)  # fmt: skip
_PERCENTAGE = re.compile(r"(?<!_per) _ (?: percent | pct ) $", re.VERBOSE | re.IGNORECASE)  # not cost_per_percent

# Words that make what follows them a part of a longer unit, besides those of the vocabulary of units.
_PART_OF_A_UNIT = re.compile(
    r"""
      per | pro | p                                                 # cost_per_kg
    | sq | square | cu | cubic | inv | inverse                      # area_sq_m
    | micro | milli | centi | kilo | mega                           # gap_micro_m
    | [km]? (?: usd | eur | gbp | chf | cad | aud | jpy | cny )     # cost_usd_kg
    | (?: dollar | euro | cent | yen | ton | gal | gallon | day | year | yr | mol | rev | cycle | count | hz | rpm
        | [km]?ah | [km]?btu | gr
      ) s?                                                          # flow_gallons_s
    | deg [cfk]                                                     # rate_degc_s
    """,
    re.VERBOSE,
)
# Words that can be units, but in a name more often are not.
_MOSTLY_PLAIN_WORDS = ("in", "min", "deg", "degrees", "cycle", "count", "bar", "second", "cal", "slug")
# Things that are told apart by a letter, so that the c of zone_c is no unit.
_LETTERED = ("zone", "option", "case", "variant", "design", "phase", "type", "part", "bank", "side", "point", "layer")
_RATIO_WORDS = {"per", "over", "by"}
_PRODUCT_QUANTITIES = {"moment", "inertia", "torque"}  # in which kg_m is no quotient
_TIMED_WORDS = {"icing", "cycle", "flight", "on", "off"}  # after which min means minutes

_TIMES = ("s", "ms", "min")
_LENGTHS = ("m", "mm", "µm")
# The simple units that a quantity can have. Any other after it is what it is counted per, as in cost_kg and power_m2.
_UNITS_BY_QUANTITY: dict[str, tuple[str, ...]] = {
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
# The units that are checked against that table. Of a model's other units, nothing is known.
_CLASSIFIED_UNITS = {"°", "Pa"}.union(*_UNITS_BY_QUANTITY.values())

_DIFFERENCE_WORDS = {
    "delta", "d", "dt", "deltat", "rise", "drop", "margin", "difference", "diff", "spread", "swing", "range", "gap",
    "excess", "increase", "decrease", "change", "error", "offset", "tolerance", "step", "headroom", "overshoot",
    "superheat", "subcooling", "supercooling", "above", "below", "over", "under", "gradient", "deviation",
}  # fmt: skip
_TEMPERATURE_WORDS = {"temperature", "temp", "t", "absolute", "abs"}
_ICE_POINT = re.compile(r"(?<![\d.]) 273 (?!\d)", re.VERBOSE)  # 273 or 273.15, in a formula that turns °C into kelvin
_PROBE_SPACING_K = 30.0  # between the temperatures at which a formula is probed
_NO_RISE = 1e-9  # a smaller rise of a formula's result is only rounding


def unit_of(
    name: str, formula: Formula, options: OptionsByName, units: Mapping[str, str], model_units: Collection[str]
) -> str:
    """Return the unit of a formula's result, or "" if its name ends in none or is ambiguous.

    Parameters
    ----------
    name
        The formula's name, such as spare_mass_kg.
    formula
        The formula itself, which tells a temperature from a difference of temperatures.
    options, units
        The options and the unit of each name that the formula reads.
    model_units
        The units that the model's inputs and outputs have, which a name may end in too.
    """
    if _PERCENTAGE.search(name):
        return "%"
    unit = _longest_unit_at_end(name, model_units)
    if not unit:
        return ""

    stem = _stem(name, unit)
    if _is_end_of_longer_unit(stem, unit) or not _suits_quantity(stem, unit):
        return ""
    if unit in ("°C", "K") and not _temperature_unit_fits(stem, unit, formula, options, units):
        return ""
    return unit


def _longest_unit_at_end(name: str, model_units: Collection[str]) -> str:
    """Return the longest unit that a name ends in, or "".

    `label` writes a name as words, and drops the given unit from its end. So a name ends in a unit if giving that unit
    changes its label.
    """
    longest_first = sorted({*_USUAL_UNITS, *model_units}, key=lambda unit: (-len(unit), unit))
    return next((unit for unit in longest_first if label(name, unit) != label(name, "")), "")


def _stem(name: str, unit: str) -> list[str]:
    """Return the words of a name that stand before its unit, which are those that its label keeps.

    >>> _stem("no_ice_flux_w_m2", "W/m²")
    ['no', 'ice', 'flux']
    """
    word_count = len(label(name, unit).replace("-", " ").split(" "))
    return name.lower().split("_")[:word_count]


def _is_end_of_longer_unit(stem: list[str], unit: str) -> bool:
    """Return whether the stem's last word is a unit too, so that `unit` is only a part, as kg is in cost_usd_kg."""
    *earlier, last = stem
    if last == "in" and unit in _TIMES:  # inches a second, unless it is a time in seconds
        return not any(_is_a_time(word) for word in earlier)
    if last in _MOSTLY_PLAIN_WORDS or last.isdigit():  # the word before it decides, as in fuel_kg_100_m
        return bool(earlier) and _is_end_of_longer_unit(earlier, "")
    if len(last) == 1 and not earlier:  # a symbol, as in t_s and m_kg; but w_m2, j_kg and m_s are units
        return last in "wj" or (last, unit) == ("m", "s")
    if len(last) == 1 and earlier[-1] in _LETTERED:  # zone_a_s
        return False
    without_power = last.rstrip("234")
    return bool(_PART_OF_A_UNIT.fullmatch(last) or meanings(without_power))


def _is_a_time(word: str) -> bool:
    return _UNITS_BY_QUANTITY.get(word) == _TIMES


def _suits_quantity(stem: list[str], unit: str) -> bool:
    """Return whether the quantity that the stem names can have this unit."""
    last = stem[-1]
    if "/" in unit:
        return _PRODUCT_QUANTITIES.isdisjoint(stem)
    is_one_letter = len(unit.lstrip("°")) == 1
    if last in _LETTERED and is_one_letter and unit not in ("s", "m"):  # zone_c
        return False
    if unit == "min":  # more often a minimum
        return _is_a_time(last) or not _TIMED_WORDS.isdisjoint(stem)

    for position in range(1, len(stem)):
        if stem[position] in _RATIO_WORDS:
            return _suits_ratio(dividend=stem[position - 1], divisor=last, unit=unit)

    if unit == "%" or unit not in _CLASSIFIED_UNITS or last not in _UNITS_BY_QUANTITY:
        return True
    return unit in _UNITS_BY_QUANTITY[last]


def _suits_ratio(dividend: str, divisor: str, unit: str) -> bool:
    """Return whether a ratio can have this unit: mass_per_section_kg is a mass, but mass_per_span_m is no length."""
    if dividend in _UNITS_BY_QUANTITY:
        return unit in _UNITS_BY_QUANTITY[dividend]
    return unit not in _UNITS_BY_QUANTITY.get(divisor, ())


def _temperature_unit_fits(
    stem: list[str], unit: str, formula: Formula, options: OptionsByName, units: Mapping[str, str]
) -> bool:
    """Return whether the formula's result suits `unit`: a temperature for °C, and a difference of temperatures for K.

    A value in °C is converted with the offset between the scales, and one in K without it. So a difference in °C, or an
    absolute temperature in K, would be converted wrongly.
    """
    is_named_temperature = stem[-1] in _TEMPERATURE_WORDS and stem[0] not in ("delta", "d")
    is_named_difference = not is_named_temperature and not _DIFFERENCE_WORDS.isdisjoint(stem)
    subtracts = _subtracts_temperatures(formula, options, units)
    units_read = {units.get(name, "") for name in formula.names}
    # Among these are the earlier formulas that were refused their unit: an absolute _k, or a difference in _c.
    unitless_names = [name for name in formula.names if not units.get(name)]

    if unit == "K":
        has_ice_point = bool(_ICE_POINT.search(formula.text))
        converts_to_kelvin = has_ice_point and "°C" in units_read and not subtracts
        if converts_to_kelvin:
            return False
        reads_absolute = any(name.endswith("_k") for name in unitless_names)
        looks_absolute = is_named_temperature or reads_absolute or has_ice_point
        return subtracts or is_named_difference or not looks_absolute

    reads_differences = "K" in units_read or any(name.endswith("_c") for name in unitless_names)
    looks_like_difference = reads_differences and "°C" not in units_read and not is_named_temperature
    return not (subtracts or is_named_difference or looks_like_difference)


def _subtracts_temperatures(formula: Formula, options: OptionsByName, units: Mapping[str, str]) -> bool:
    """Return whether a formula's result falls as one temperature rises, and does not rise when they all do.

    The formula is probed with made-up values: 1 for each other number, and the first option for each choice.
    """
    temperatures = [name for name in formula.names if units.get(name) == "°C"]
    count = len(temperatures)
    if not count:
        return False

    # In K, shaped (temperatures, probes). The probes are the start, each temperature raised alone, and all raised.
    rises = np.hstack([np.zeros((count, 1)), np.eye(count), np.ones((count, 1))])
    probe_count = count + 2
    columns = {name: np.array([options[name][0] if options[name] else 1.0]) for name in formula.names}

    for spacing in (_PROBE_SPACING_K, -_PROBE_SPACING_K):  # in both orders, for the sake of max(0, a - b)
        for position, name in enumerate(temperatures):
            columns[name] = spacing * (position + 1) + rises[position]
        with np.errstate(all="ignore"):
            at_start, *with_one_raised, with_all_raised = np.broadcast_to(formula.compute(columns), probe_count)
            if min(with_one_raised) < at_start and with_all_raised - at_start < _NO_RISE:
                return True
    return False
