"""Units beyond this field's vocabulary, as far as Pint's reading of them can be trusted.

Pint gives almost any short word a meaning: gr is a grain, mt a millitonne, a a year and hs a hectosecond. So a unit is
taken from it only if its word has four letters or more, or if its symbol is listed here.
"""

import re
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

_STEPS_OF_1000 = ("pico", "nano", "micro", "milli", "kilo", "mega", "giga", "tera")
_ALL_STEPS = (*_STEPS_OF_1000, "centi", "deci", "deca", "hecto")
# Pint's name of each unit whose symbol has one meaning, with the prefixes that leave it so.
_SYMBOLS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("meter", "gram", "liter", "pascal", "bar", "newton", "poise", "stokes", "meter_Hg"), _ALL_STEPS),
    **dict.fromkeys(
        (
            "second", "ampere", "kelvin", "mole", "candela", "radian", "steradian", "hertz", "joule", "watt", "coulomb",
            "volt", "ohm", "siemens", "farad", "henry", "weber", "tesla", "lumen", "lux", "gray", "sievert",
            "watt_hour", "ampere_hour", "volt_ampere", "electron_volt", "torr", "calorie", "gauss", "byte", "bit",
            "becquerel",
        ),
        _STEPS_OF_1000,
    ),
    **dict.fromkeys(("foot", "yard", "pound", "force_pound", "british_thermal_unit"), ("kilo",)),  # MBtu is 10³ or 10⁶
    **dict.fromkeys(
        (
            "angstrom", "thou", "day", "hectare", "dyne", "erg", "force_gram", "force_metric_ton", "force_ounce",
            "poundal", "gallon", "revolutions_per_minute", "revolutions_per_second", "oersted", "denier", "tex",
        ),
        (),
    ),
}  # fmt: skip
_PLAIN_SYMBOLS = ("yr", "gon")  # of units whose other symbol is not plain
_SHORTEST_NAME = 4  # letters

_GRAMS_OR_GRAINS = "Write g for grams, or grain."
_TONS = "Write tonne for 1,000 kg, short_ton for 2,000 lb or long_ton for 2,240 lb."
# Words with several meanings among engineers, and what to write instead.
_AMBIGUOUS = {
    "gr": _GRAMS_OR_GRAINS,
    "mt": _TONS,
    "ton": _TONS,
    "mbtu": "Write kBtu for 1,000 Btu.",
    "grad": "Write deg for degrees, or gon.",
    "grade": "Write deg for degrees, or gon.",
    "mil": "For an angle, write mrad or deg.",  # as a length, it is in the vocabulary and never comes here
    "slpm": "Write the flow as a mass.",
}


class Meaning(NamedTuple):
    unit: str  # Pint's name
    doubt: str  # why it is not to be taken, and what to write instead; or empty


@cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def base_size(unit: str) -> tuple[float, dict[str, float]]:
    """A unit's size in base units, and their powers. An angle has a base unit of its own."""
    base = registry().Quantity(1.0, unit).to_base_units()
    return float(base.magnitude), dict(base.unit_items())


@cache
def _constants() -> set[str]:
    return set(re.findall(r"(?m)^\w+", (files("pint") / "constants_en.txt").read_text(encoding="utf-8")))


def in_pint(word: str) -> Meaning | None:
    """The unit that Pint reads a word as, but none of its constants, plain numbers or logarithms."""
    try:
        prefix, name, _ = registry().parse_unit_name(word)[0]
        if name in _constants() or "decibel" in name or not base_size(prefix + name)[1]:
            return None
    except Exception:  # Pint's parser raises many kinds
        return None
    return Meaning(prefix + name, _doubt(word, prefix, name))


def _doubt(word: str, prefix: str, name: str) -> str:
    singular = word.removesuffix("s")
    if advice := _AMBIGUOUS.get(singular.lower()):
        return advice
    spelt_out = singular == name or (word.startswith(prefix) and len(singular) >= _SHORTEST_NAME)
    listed = name in _SYMBOLS and prefix in ("", *_SYMBOLS[name])
    if spelt_out or listed or singular in _PLAIN_SYMBOLS:
        return ""
    return f"Write the unit out. If it is a {prefix}{name}, write that."
