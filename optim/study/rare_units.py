"""Asks Pint for the sizes of units, and for units beyond this field's vocabulary as far as it can be trusted.

Pint gives almost any short word a meaning: gr is a grain, mt a millitonne, a a year and hs a hectosecond. So a unit is
taken from it only if its word has four letters or more, or if its symbol is listed here.
"""

import re
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

_SHORTEST_NAME = 4  # letters

_STEPS_OF_1000 = ("pico", "nano", "micro", "milli", "kilo", "mega", "giga", "tera")
_ALL_STEPS = (*_STEPS_OF_1000, "centi", "deci", "deca", "hecto")

# Pint's names of the units whose symbols have one meaning, grouped by the prefixes that leave them so.
_WITH_ANY_PREFIX = ("meter", "gram", "liter", "pascal", "bar", "newton", "poise", "stokes", "meter_Hg")
_WITH_STEPS_OF_1000 = (
    "second", "ampere", "kelvin", "mole", "candela", "radian", "steradian", "hertz", "joule", "watt", "coulomb",
    "volt", "ohm", "siemens", "farad", "henry", "weber", "tesla", "lumen", "lux", "gray", "sievert",
    "watt_hour", "ampere_hour", "volt_ampere", "electron_volt", "torr", "calorie", "gauss", "byte", "bit",
    "becquerel",
)  # fmt: skip
_WITH_KILO_ONLY = ("foot", "yard", "pound", "force_pound", "british_thermal_unit")  # MBtu is 10³ or 10⁶ Btu
_WITHOUT_PREFIX = (
    "angstrom", "thou", "day", "hectare", "dyne", "erg", "force_gram", "force_metric_ton", "force_ounce",
    "poundal", "gallon", "revolutions_per_minute", "revolutions_per_second", "oersted", "denier", "tex",
)  # fmt: skip
_TRUSTED_PREFIXES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_WITH_ANY_PREFIX, _ALL_STEPS),
    **dict.fromkeys(_WITH_STEPS_OF_1000, _STEPS_OF_1000),
    **dict.fromkeys(_WITH_KILO_ONLY, ("kilo",)),
    **dict.fromkeys(_WITHOUT_PREFIX, ()),
}
_TRUSTED_SYMBOLS = ("yr", "gon")  # of units that cannot be listed above, since their other symbol is ambiguous

_TONS = "Write tonne for 1,000 kg, short_ton for 2,000 lb or long_ton for 2,240 lb."
# Words with several meanings among engineers, and what to write instead.
_AMBIGUOUS = {
    "gr": "Write g for grams, or grain.",
    "mt": _TONS,
    "ton": _TONS,
    "mbtu": "Write kBtu for 1,000 Btu.",
    "grad": "Write deg for degrees, or gon.",
    "grade": "Write deg for degrees, or gon.",
    "mil": "For an angle, write mrad or deg.",  # as a length, it is in the vocabulary and never comes here
    "slpm": "Write the flow as a mass.",
}


class UnitSize(NamedTuple):
    """A unit in terms of base units. For example, a kilometre an hour is 0.278 of {"meter": 1, "second": -1}."""

    size: float
    dimensions: dict[str, float]  # the power of each base unit


class PintMeaning(NamedTuple):
    """What Pint takes a word for."""

    unit: str  # Pint's name
    advice: str  # what to write instead if the word is ambiguous; empty if it can be trusted


@cache
def registry() -> Any:
    """Return Pint's registry of units. Pint is imported only here, so that a study with no units loads quickly."""
    import pint

    return pint.UnitRegistry()


@cache
def base_size(unit: str) -> UnitSize:
    """Return one of Pint's units in base units. An angle has a base unit of its own."""
    base = registry().Quantity(1.0, unit).to_base_units()
    return UnitSize(float(base.magnitude), dict(base.unit_items()))


def pint_meaning(word: str) -> PintMeaning | None:
    """Return the unit that Pint reads a word as. Its constants, plain numbers and logarithms do not count."""
    try:
        prefix, name, _ = registry().parse_unit_name(word)[0]
        if name in _constant_names() or "decibel" in name or not base_size(prefix + name).dimensions:
            return None
    except Exception:  # Pint's parser raises many kinds
        return None
    return PintMeaning(prefix + name, _advice_if_ambiguous(word, prefix, name))


@cache
def _constant_names() -> set[str]:
    """Return the names of the physical constants that Pint also takes as units, such as the speed of light."""
    definitions = (files("pint") / "constants_en.txt").read_text(encoding="utf-8")
    return set(re.findall(r"^\w+", definitions, re.MULTILINE))  # the first word of each line


def _advice_if_ambiguous(word: str, prefix: str, name: str) -> str:
    """Return what to write instead of a word that Pint reads as `prefix` and `name`, or nothing if that is right."""
    singular = word.removesuffix("s")
    if advice := _AMBIGUOUS.get(singular.lower()):
        return advice
    is_spelt_out = singular == name or (word.startswith(prefix) and len(singular) >= _SHORTEST_NAME)
    is_listed = name in _TRUSTED_PREFIXES and prefix in ("", *_TRUSTED_PREFIXES[name])
    if is_spelt_out or is_listed or singular in _TRUSTED_SYMBOLS:
        return ""
    return f"Write the unit out. If it is a {prefix}{name}, write that."
