"""Converts values and texts from SI to US customary units. That is only for what is shown: files stay in SI."""

import re
from typing import NamedTuple

from optim.wording import number

# Each of these is exact by definition.
INCH = 0.0254  # m
FOOT = 0.3048  # m
NAUTICAL_MILE = 1852  # m
POUND = 0.45359237  # kg
HOUR = 3600  # s
BTU = 1055.05585262  # J, in the International Table's British thermal unit
GRAVITY = 9.80665  # m/s², the standard value, which makes a pound into a pound-force
FAHRENHEIT_PER_KELVIN = 1.8


class Conversion(NamedTuple):
    """How to show an SI value in a unit: multiply it by `factor`, and add `offset`."""

    unit: str  # the one that is shown
    factor: float = 1.0
    offset: float = 0.0

    def apply(self, si_value: float) -> float:
        """Return an SI value in the unit that is shown."""
        return si_value * self.factor + self.offset


KNOTS = Conversion("kt", HOUR / NAUTICAL_MILE)  # from m/s

# By SI unit. A unit that is not here is the same in both systems.
US_CONVERSIONS = {
    "°C": Conversion("°F", FAHRENHEIT_PER_KELVIN, offset=32),
    "K": Conversion("°F", FAHRENHEIT_PER_KELVIN),  # a difference of temperatures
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
    "g/s": Conversion("lb/h", 3.6 / POUND),  # 1 g/s is 3.6 kg/h
    "g/(s·m)": Conversion("lb/(h·ft)", 3.6 * FOOT / POUND),
    "g/(s·m²)": Conversion("lb/(h·ft²)", 3.6 * FOOT**2 / POUND),
    "kW/m²": Conversion("W/in²", 1e3 * INCH**2),
    "kJ/m²": Conversion("J/in²", 1e3 * INCH**2),
    "W/(m²·K)": Conversion("Btu/(h·ft²·°F)", HOUR * FOOT**2 / FAHRENHEIT_PER_KELVIN / BTU),
    "W/(m·K)": Conversion("Btu/(h·ft·°F)", HOUR * FOOT / FAHRENHEIT_PER_KELVIN / BTU),
    "m²·K/W": Conversion("h·ft²·°F/Btu", FAHRENHEIT_PER_KELVIN * BTU / HOUR / FOOT**2),
    "Pa": Conversion("psi", INCH**2 / POUND / GRAVITY),
    "MPa": Conversion("ksi", 1e3 * INCH**2 / POUND / GRAVITY),
    "GPa": Conversion("Msi", 1e3 * INCH**2 / POUND / GRAVITY),
    "µH/m": Conversion("µH/ft", FOOT),
    "J/(kg·K)": Conversion("Btu/(lb·°F)", POUND / FAHRENHEIT_PER_KELVIN / BTU),
    "1/K": Conversion("1/°F", 1 / FAHRENHEIT_PER_KELVIN),
    "Ω·m": Conversion("µΩ·in", 1e6 / INCH),
    "A/mm²": Conversion("A/in²", 1e6 * INCH**2),
    "W/m²": Conversion("W/in²", INCH**2),
}

# Patterns that find a measurement in a text. A measurement is one or more numbers, a space and an SI unit.
_NUMBER = r"(?:[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)"
_NUMBERS = rf"{_NUMBER}(?:(?: (?:to|by|×) |–){_NUMBER})*"  # that share one unit, as in "10 to 20 mm"
_UNIT = "|".join(re.escape(unit) for unit in sorted(US_CONVERSIONS, key=len, reverse=True))
# The numbers must be no part of a word, and the unit must not be the start of a longer one.
_MEASUREMENT = re.compile(rf"(?<![\w./-])({_NUMBERS})(\s)({_UNIT})(?![\w/·])")

# A number before a measurement may share its unit, as in "10, 20 and 30 mm", or not, as in "zone 2 and 30 mm".
_ENDS_IN_LISTED_NUMBER = re.compile(r"\d(?:,| and| or|, and|, or) $")
# A text that mentions a cloud has drop sizes in it, which stay in µm. MVD is their median volume diameter, and
# "continuous," and "intermittent," begin the names of icing conditions. A "drop across" something is no water drop.
_MENTIONS_CLOUD = re.compile(r"(?i)\b(drop(?! across)|mvd|volume diameter|cloud|continuous,|intermittent,)")
_MENTIONS_AIRSPEED = re.compile(r"(?i)airspeed")
LARGEST_DIFFERENCE_K = 150  # a larger value in K may well be an absolute temperature, so it is not converted

# The significant digits of a converted number in a text.
FEWEST_DIGITS = 3
MOST_DIGITS = 6
OFFSET_DECIMALS = 9  # rounding to these removes the floating-point residue of an offset that cancels a value


def us_conversion(name: str, unit: str) -> Conversion:
    """Return the conversion to US units for the quantity `name`, whose SI unit is `unit`.

    Airspeeds are in knots and drop sizes stay in µm, as the certification rules have them.
    """
    if unit == "m/s" and "airspeed" in name:
        return KNOTS
    if name == "mvd_um":
        return Conversion(unit)
    return US_CONVERSIONS.get(unit, Conversion(unit))


def in_us_units(text: str) -> str:
    """Return `text` with each measurement in it converted to US units.

    A measurement in K is taken as a difference of temperatures. One that could be misread stays in SI.

    >>> in_us_units("At -10 to 0 °C, the cut at 7.55 m has 2 K to spare.")
    'At 14 to 32 °F, the cut at 24.8 ft has 3.6 °F to spare.'
    """
    return _MEASUREMENT.sub(_convert_measurement, text)


def _convert_measurement(measurement: re.Match[str]) -> str:
    """Return the US wording of one match of `_MEASUREMENT`. The text around it decides some units."""
    if _stays_in_si(measurement):
        return measurement[0]

    numbers, space, si_unit = measurement.groups()
    is_airspeed = si_unit == "m/s" and _MENTIONS_AIRSPEED.search(measurement.string)
    conversion = KNOTS if is_airspeed else US_CONVERSIONS[si_unit]
    converted = re.sub(_NUMBER, lambda match: _convert_number(match[0], conversion), numbers)
    return converted + space + conversion.unit


def _stays_in_si(measurement: re.Match[str]) -> bool:
    """Return whether a measurement is a drop size, may be an absolute temperature, or may end a list of numbers."""
    numbers, _, si_unit = measurement.groups()
    text = measurement.string
    if si_unit == "µm" and _MENTIONS_CLOUD.search(text):
        return True
    if si_unit == "K" and max(map(_parse_number, re.findall(_NUMBER, numbers))) > LARGEST_DIFFERENCE_K:
        return True
    return bool(_ENDS_IN_LISTED_NUMBER.search(text, endpos=measurement.start()))


def _parse_number(written: str) -> float:
    return float(written.replace(",", "").replace("−", "-"))


def _convert_number(written: str, conversion: Conversion) -> str:
    """Return a written number in another unit, with about as many significant digits as it had."""
    value = conversion.apply(_parse_number(written))
    if conversion.offset:
        value = round(value, OFFSET_DECIMALS)

    mantissa = written.partition("e")[0]
    written_digits = len(re.sub(r"\D", "", mantissa).lstrip("0"))
    return number(value, min(max(written_digits, FEWEST_DIGITS), MOST_DIGITS))
