"""The words that this field writes its units in, each with the Pint units that it may mean."""

from collections.abc import Iterator
from functools import cache

_PREFIXES = {"p": "pico", "n": "nano", "u": "micro", "m": "milli", "c": "centi", "d": "deci", "h": "hecto", "k": "kilo"}
_PREFIXES |= {"M": "mega", "G": "giga"}

# A unit, its spellings, and the prefixes that are not absurd here. Where letter case is lost, the earlier wins.
_UNITS = (
    ("meter", "m meter metre", "numcdk"), ("second", "s sec second", "num"), ("gram", "g gm gram gramme", "umkM"),
    ("ampere", "A amp ampere", "kMm"), ("volt", "V VDC Vdc volt", "km"), ("watt", "W watt VA", "kMm"),
    ("joule", "J joule", "kMm"), ("ohm", "Ω ohm Ohm hm", "numk"), ("farad", "F farad", "pnum"),
    ("henry", "H henry henries", "num"), ("pascal", "Pa pascal", "hkMG"), ("bar", "bar bara", "mk"),
    ("newton", "N newton", "kM"), ("watt_hour", "Wh Whr", "kM"), ("calorie", "cal", "k"), ("radian", "rad radian", "m"),
    ("inch", "in inch inches", "u"), ("psi", "psi psia", "kM"), ("liter", "L l liter litre", "m"),
    ("delta_degC", "K kelvin °K °C C celsius centigrade", ""), ("delta_degF", "°F F fahrenheit R °R rankine", ""),
    ("degree", "° deg degree", ""), ("percent", "% percent pct", ""), ("ppm", "ppm", ""), ("permille", "‰", ""),
    ("foot", "ft foot feet '", ""), ("inch", '"', ""), ("thou", "mil thou", ""), ("micrometer", "micron u", ""),
    ("yard", "yd yard", ""), ("mile", "mi mile sm", ""), ("nautical_mile", "nmi NM", ""),
    ("minute", "min minute '", ""), ("second", '"', ""), ("arcminute", "'", ""), ("hour", "h hr hour", ""),
    ("knot", "kt kn knot KTAS KCAS KIAS", ""), ("mile/hour", "mph", ""), ("km/hour", "kph kmh kmph", ""),
    ("foot/second", "fps", ""), ("foot/minute", "fpm", ""), ("meter/second", "mps", ""),
    ("pound", "lb lbm pound", ""), ("force_pound", "lbf lb pound", ""), ("force_kilogram", "kgf kg", ""),
    ("ounce", "oz", ""), ("metric_ton", "t tonne", ""), ("slug", "slug", ""), ("kip", "kip", ""),
    ("kilopsi", "ksi", ""), ("megapsi", "Msi", ""), ("force_pound/foot**2", "psf psfa", ""),
    ("pound/foot**3", "pcf", ""), ("millibar", "mb", ""), ("atmosphere", "atm", ""), ("inch_Hg", "inHg", ""),
    ("mmHg", "mmHg", ""), ("torr", "torr", ""),
    ("Btu", "Btu", ""), ("horsepower", "hp shp", ""), ("centimeter**3", "cc", ""), ("ohm", "R", "m"),
    ("circular_mil", "cmil", "k"), ("kilocircular_mil", "MCM", ""), ("microfarad", "mfd ufd", ""),
)  # fmt: skip


def _spellings() -> Iterator[tuple[str, str]]:
    for unit, words, prefixes in _UNITS:
        for word in words.split():
            if word == "hm":  # as in microhm and kilohm, which drop an o
                yield from ((f"{name}hm", f"{name}ohm") for name in ("micro", "kilo"))
                continue
            yield word, unit
            for prefix in prefixes:
                yield from ((start + word, _PREFIXES[prefix] + unit) for start in (prefix, _PREFIXES[prefix]))


@cache
def _tables() -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    exact, loose = dict[str, list[str]](), dict[str, list[str]]()
    for word, unit in _spellings():
        exact.setdefault(word, []).append(unit)
        loose.setdefault(word.lower(), []).append(unit)
    return exact, loose


def meanings(word: str) -> list[str]:
    """As written first, then in another letter case, then as a plural."""
    exact, loose = _tables()
    singular = word.lower().removesuffix("s") if len(word) > 2 else ""
    return list(dict.fromkeys([*exact.get(word, ()), *loose.get(word.lower(), ()), *loose.get(singular, ())]))
