"""US customary units, for what is shown. Files stay in SI."""

import re
from typing import NamedTuple

from optim.wording import number

INCH, FOOT, POUND, BTU = 0.0254, 0.3048, 0.45359237, 1055.05585262


class Conversion(NamedTuple):
    unit: str
    factor: float = 1.0
    offset: float = 0.0


KNOTS = Conversion("kt", 3600 / 1852)
BY_UNIT = {
    "°C": Conversion("°F", 1.8, 32),
    "K": Conversion("°F", 1.8),
    "m": Conversion("ft", 1 / FOOT),
    "mm": Conversion("in", 1e-3 / INCH),
    "µm": Conversion("mil", 1e-3 / INCH),
    "m²": Conversion("ft²", FOOT**-2),
    "mm²": Conversion("in²", 1e-6 / INCH**2),
    "m/s": Conversion("ft/s", 1 / FOOT),
    "kg": Conversion("lb", 1 / POUND),
    "kg/m": Conversion("lb/ft", FOOT / POUND),
    "kg/m²": Conversion("lb/ft²", FOOT**2 / POUND),
    "kg/m³": Conversion("lb/ft³", FOOT**3 / POUND),
    "kg/kW": Conversion("lb/kW", 1 / POUND),
    "kg/kWh": Conversion("lb/kWh", 1 / POUND),
    "Wh/kg": Conversion("Wh/lb", POUND),
    "kW/kg": Conversion("kW/lb", POUND),
    "g/s": Conversion("lb/h", 3.6 / POUND),
    "g/(s·m)": Conversion("lb/(h·ft)", 3.6 * FOOT / POUND),
    "g/(s·m²)": Conversion("lb/(h·ft²)", 3.6 * FOOT**2 / POUND),
    "kW/m²": Conversion("W/in²", 1e3 * INCH**2),
    "kJ/m²": Conversion("J/in²", 1e3 * INCH**2),
    "W/(m²·K)": Conversion("Btu/(h·ft²·°F)", 3600 * FOOT**2 / 1.8 / BTU),
    "W/(m·K)": Conversion("Btu/(h·ft·°F)", 3600 * FOOT / 1.8 / BTU),
    "m²·K/W": Conversion("h·ft²·°F/Btu", 1.8 * BTU / 3600 / FOOT**2),
    "Pa": Conversion("psi", INCH**2 / POUND / 9.80665),
    "MPa": Conversion("ksi", 1e3 * INCH**2 / POUND / 9.80665),
    "GPa": Conversion("Msi", 1e3 * INCH**2 / POUND / 9.80665),
    "µH/m": Conversion("µH/ft", FOOT),
    "J/(kg·K)": Conversion("Btu/(lb·°F)", POUND / 1.8 / BTU),
    "1/K": Conversion("1/°F", 1 / 1.8),
    "Ω·m": Conversion("µΩ·in", 1e6 / INCH),
    "A/mm²": Conversion("A/in²", 1e6 * INCH**2),
    "W/m²": Conversion("W/in²", INCH**2),
}


_NUMBER = r"(?:[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)"
_RANGE = rf"{_NUMBER}(?:(?: (?:to|by|×) |–){_NUMBER})*"  # numbers that share one unit, as in "10 to 20 mm"
_UNIT = "|".join(re.escape(unit) for unit in sorted(BY_UNIT, key=len, reverse=True))
# The numbers are no part of a word, and the unit is not the start of a longer one.
_MEASURE = re.compile(rf"(?<![\w./-])({_RANGE})(\s)({_UNIT})(?![\w/·])")
# What stands before a measure may share its unit, as in "10, 20 and 30 mm", or not, as in "zone 2 and 30 mm".
_BARE_NUMBER_BEFORE = re.compile(r"\d(?:,| and| or|, and|, or) $")
_OF_A_CLOUD = re.compile(r"(?i)\b(drop(?! across)|mvd|volume diameter|cloud|continuous,|intermittent,)")
_OF_FLIGHT = re.compile(r"(?i)airspeed")
LARGEST_DIFFERENCE = 150  # K: more than this may well be an absolute temperature
FEWEST_DIGITS, MOST_DIGITS = 3, 6


def conversion(name: str, unit: str) -> Conversion:
    """Airspeeds are in knots, and drops stay in µm, as the rules have them."""
    if unit == "m/s" and "airspeed" in name:
        return KNOTS
    return Conversion(unit) if name == "mvd_um" else BY_UNIT.get(unit, Conversion(unit))


def in_us_units(text: str) -> str:
    """The text, with each measure in it converted. One in K is a difference. One that could be misread stays in SI.

    >>> in_us_units("At -10 to 0 °C, the cut at 7.55 m has 2 K to spare.")
    'At 14 to 32 °F, the cut at 24.8 ft has 3.6 °F to spare.'
    """

    def converted(measure: re.Match[str]) -> str:
        numbers, space, si_unit = measure.groups()
        is_drop_size = si_unit == "µm" and _OF_A_CLOUD.search(text)
        may_be_absolute = si_unit == "K" and max(map(_value, re.findall(_NUMBER, numbers))) > LARGEST_DIFFERENCE
        if is_drop_size or may_be_absolute or _BARE_NUMBER_BEFORE.search(text, 0, measure.start()):
            return measure[0]
        to = KNOTS if si_unit == "m/s" and _OF_FLIGHT.search(text) else BY_UNIT[si_unit]
        return re.sub(_NUMBER, lambda found: _converted_number(found[0], to), numbers) + space + to.unit

    return _MEASURE.sub(converted, text)


def _value(typed: str) -> float:
    return float(typed.replace(",", "").replace("−", "-"))


def _converted_number(typed: str, to: Conversion) -> str:
    """With as many digits as it had, within reason."""
    value = _value(typed) * to.factor + to.offset
    digits = len(re.sub(r"\D", "", typed.partition("e")[0]).lstrip("0"))
    return number(round(value, 9) if to.offset else value, min(max(digits, FEWEST_DIGITS), MOST_DIGITS))
