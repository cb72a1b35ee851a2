"""Lists the words that this field writes its units in, each with the Pint units that it may mean.

A word may mean several units, as lb is a mass or a force. `units.py` takes the first that has the wanted dimensions.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

_PREFIX_NAMES = {
    "p": "pico",
    "n": "nano",
    "u": "micro",
    "m": "milli",
    "c": "centi",
    "d": "deci",
    "h": "hecto",
    "k": "kilo",
    "M": "mega",
    "G": "giga",
}
_SHORTEST_PLURAL = 3  # letters: ms is not the plural of m


class _UnitWords(NamedTuple):
    """The ways to write one unit."""

    unit: str  # as Pint names it
    words: str  # its spellings, with spaces between them
    prefixes: str = ""  # the letter of each prefix that is not absurd in this field


# The order matters, of the entries and of their prefixes. Where a word has several meanings, or where its letter case
# is lost, the earlier wins: mw is a megawatt, and MOHM a milliohm.
_VOCABULARY = (
    # Units that take prefixes.
    _UnitWords("meter", "m meter metre", prefixes="numcdk"),
    _UnitWords("second", "s sec second", prefixes="num"),
    _UnitWords("gram", "g gm gram gramme", prefixes="umkM"),
    _UnitWords("ampere", "A amp ampere", prefixes="kMm"),
    _UnitWords("volt", "V VDC Vdc volt", prefixes="km"),
    _UnitWords("watt", "W watt VA", prefixes="kMm"),
    _UnitWords("joule", "J joule", prefixes="kMm"),
    _UnitWords("ohm", "Ω ohm Ohm", prefixes="numk"),
    _UnitWords("microohm", "microhm"),  # these two drop an o
    _UnitWords("kiloohm", "kilohm"),
    _UnitWords("farad", "F farad", prefixes="pnum"),
    _UnitWords("henry", "H henry henries", prefixes="num"),
    _UnitWords("pascal", "Pa pascal", prefixes="hkMG"),
    _UnitWords("bar", "bar bara", prefixes="mk"),
    _UnitWords("newton", "N newton", prefixes="kM"),
    _UnitWords("watt_hour", "Wh Whr", prefixes="kM"),
    _UnitWords("calorie", "cal", prefixes="k"),
    _UnitWords("radian", "rad radian", prefixes="m"),
    _UnitWords("inch", "in inch inches", prefixes="u"),
    _UnitWords("psi", "psi psia", prefixes="kM"),
    _UnitWords("liter", "L l liter litre", prefixes="m"),
    # The size of a degree of temperature. `units.py` adds where each scale starts.
    _UnitWords("delta_degC", "K kelvin °K °C C celsius centigrade"),
    _UnitWords("delta_degF", "°F F fahrenheit R °R rankine"),
    # Angles and shares.
    _UnitWords("degree", "° deg degree"),
    _UnitWords("percent", "% percent pct"),
    _UnitWords("ppm", "ppm"),
    _UnitWords("permille", "‰"),
    # Lengths.
    _UnitWords("foot", "ft foot feet '"),
    _UnitWords("inch", '"'),
    _UnitWords("thou", "mil thou"),
    _UnitWords("micrometer", "micron u"),
    _UnitWords("yard", "yd yard"),
    _UnitWords("mile", "mi mile sm"),
    _UnitWords("nautical_mile", "nmi NM"),
    # Times, and the minute of arc.
    _UnitWords("minute", "min minute '"),
    _UnitWords("second", '"'),
    _UnitWords("arcminute", "'"),
    _UnitWords("hour", "h hr hour"),
    # Speeds.
    _UnitWords("knot", "kt kn knot KTAS KCAS KIAS"),
    _UnitWords("mile/hour", "mph"),
    _UnitWords("km/hour", "kph kmh kmph"),
    _UnitWords("foot/second", "fps"),
    _UnitWords("foot/minute", "fpm"),
    _UnitWords("meter/second", "mps"),
    # Masses and forces.
    _UnitWords("pound", "lb lbm pound"),
    _UnitWords("force_pound", "lbf lb pound"),
    _UnitWords("force_kilogram", "kgf kg"),
    _UnitWords("ounce", "oz"),
    _UnitWords("metric_ton", "t tonne"),
    _UnitWords("slug", "slug"),
    _UnitWords("kip", "kip"),
    # Pressures, and a density.
    _UnitWords("kilopsi", "ksi"),
    _UnitWords("megapsi", "Msi"),
    _UnitWords("force_pound/foot**2", "psf psfa"),
    _UnitWords("pound/foot**3", "pcf"),
    _UnitWords("millibar", "mb"),
    _UnitWords("atmosphere", "atm"),
    _UnitWords("inch_Hg", "inHg"),
    _UnitWords("mmHg", "mmHg"),
    _UnitWords("torr", "torr"),
    # Energy, power and volume.
    _UnitWords("Btu", "Btu"),
    _UnitWords("horsepower", "hp shp"),
    _UnitWords("centimeter**3", "cc"),
    # As electrical data sheets write them.
    _UnitWords("ohm", "R", prefixes="m"),
    _UnitWords("circular_mil", "cmil", prefixes="k"),
    _UnitWords("kilocircular_mil", "MCM"),
    _UnitWords("microfarad", "mfd ufd"),
)


def meanings(word: str) -> list[str]:
    """Return the Pint units that a word may mean: first as it is written, then in another case, then as a plural.

    >>> meanings("mW"), meanings("mw"), meanings("lbs")
    (['milliwatt', 'megawatt'], ['megawatt', 'milliwatt'], ['pound', 'force_pound'])
    """
    as_written, by_lower_case = _indexes()
    singular = word.lower().removesuffix("s") if len(word) >= _SHORTEST_PLURAL else ""
    units = [*as_written.get(word, ()), *by_lower_case.get(word.lower(), ()), *by_lower_case.get(singular, ())]
    return list(dict.fromkeys(units))


@cache
def _indexes() -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Return the units of every spelling twice: by the spelling as it is, and by its lower case."""
    as_written: dict[str, list[str]] = {}
    by_lower_case: dict[str, list[str]] = {}
    for word, unit in _spellings():
        as_written.setdefault(word, []).append(unit)
        by_lower_case.setdefault(word.lower(), []).append(unit)
    return as_written, by_lower_case


def _spellings() -> Iterator[tuple[str, str]]:
    """Yield each spelling with its unit. A prefix is spelt as its letter and as its name: km and kilom."""
    for entry in _VOCABULARY:
        for word in entry.words.split():
            yield word, entry.unit
            for letter in entry.prefixes:
                prefix = _PREFIX_NAMES[letter]
                yield letter + word, prefix + entry.unit
                yield prefix + word, prefix + entry.unit
