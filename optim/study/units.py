"""Finds the conversion from a unit as someone typed it to the unit that an input declares.

A typed unit has several *readings*, since its letter case may be wrong, its symbols may be run together, and it may be
unclear what stands under a fraction bar. W/mK could be watts per millikelvin, or per metre and kelvin. The readings are
tried from the likeliest on, and the first that has the wanted dimensions is taken.

`unit_text.py` splits a unit into words. `unit_vocabulary.py` says what they may mean, and `rare_units.py` asks Pint
about the rest. Pint is loaded only when a value does carry a unit.
"""

import itertools
import math
import re
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from optim.errors import InputError, quoted
from optim.study.rare_units import UnitSize, base_size, pint_meaning
from optim.study.unit_text import UnitFactor, split_factors, standard_spelling, unit_words
from optim.study.unit_vocabulary import meanings

MOST_READINGS = 5000  # that are tried for each way to read the fraction bars
MOST_CHARACTERS = 40  # of a typed unit
MOST_POWERS = 16  # the sum of a unit's powers without their signs; nested brackets could otherwise overflow a float
_MOST_RUN_TOGETHER = 3  # units in one word

_TEMPERATURE_SCALE = re.compile(
    r"°? (?P<scale> [cfkr] | celsius | centigrade | fahrenheit | kelvins? | rankine )",  # °F, K or Celsius
    re.VERBOSE | re.IGNORECASE,
)
_SCALE_ZERO_C = {"k": -273.15, "r": -273.15, "f": -160 / 9, "c": 0.0}  # where each scale starts, by its first letter
_AIRSPEED_KINDS = {"ktas": "true", "kcas": "calibrated", "kias": "indicated", "keas": "equivalent"}
_GAUGE_PRESSURES = ("psig", "barg", "kpag")


class UnitConversion(NamedTuple):
    """How to convert a number to another unit: multiply it by `factor`, and then add `offset`."""

    factor: float
    offset: float  # 0, except between scales of temperature


@lru_cache(maxsize=256)
def conversion(given: str, wanted: str, name: str = "") -> UnitConversion:
    """Return the conversion from the unit `given` to the unit `wanted`, or raise InputError.

    A quantity that is wanted in K is a difference of temperatures, and one in °C is not. `name` is that of the
    quantity, which tells a calibrated airspeed from a true one.

    >>> conversion("w/mk", "W/(m·K)")
    UnitConversion(factor=1.0, offset=0.0)
    """
    given_text = standard_spelling(given)
    wanted_text = standard_spelling(wanted)
    if len(given_text) > MOST_CHARACTERS:
        raise InputError(f"{quoted(given)} is not a known unit.")
    _refuse_other_reference(given_text, name)
    if given_text.lower() == "nm":  # nautical miles for a distance in cloud, or nanometres for a film's thickness
        is_nautical = wanted_text in ("nmi", "km") or (given_text == "NM" and wanted_text == "m")
        given_text = "nmi" if is_nautical else "nm"

    # A model of the user's own may be in any unit. So the wanted unit's words are trusted, however obscure, and a
    # wanted unit that has no reading at all counts as a dimension of its own.
    trusted = _singular_words(wanted_text)
    as_own_dimension = UnitSize(1.0, {wanted_text: 1.0} if wanted_text else {})
    target = next(_readings(wanted_text, trusted), as_own_dimension)

    has_a_reading = False
    for reading in _readings(given_text, trusted):
        has_a_reading = True
        if reading.dimensions == target.dimensions and 0 < reading.size < math.inf:
            offset_c = 0.0
            if wanted_text in ("°C", "°F"):
                offset_c = _scale_zero_c(given_text, given) - _scale_zero_c(wanted_text, wanted)
            return UnitConversion(reading.size / target.size, offset_c / target.size)

    _refuse_ambiguous(given_text, target)
    if has_a_reading:
        raise InputError(f"{quoted(given)} is the wrong kind of unit: expected {wanted or 'a plain number'}.")
    raise InputError(f"{quoted(given)} is not a known unit.")


def _singular_words(text: str) -> set[str]:
    return {word.removesuffix("s") for word in unit_words(text)}


def _readings(text: str, trusted: Collection[str]) -> Iterator[UnitSize]:
    """Yield each reading of a unit, the likeliest first.

    `trusted` are words, in the singular, whose meaning in Pint is taken even if it is an obscure one.
    """
    for bar_covers_all in (False, True):
        factors = split_factors(text, bar_covers_all)
        if not factors or sum(abs(factor.power) for factor in factors) > MOST_POWERS:
            return
        readings_by_word = [_word_readings(factor.name, factor.power, trusted) for factor in factors]
        for one_for_each_word in itertools.islice(itertools.product(*readings_by_word), MOST_READINGS):
            yield _product(itertools.chain(*one_for_each_word))


def _word_readings(word: str, power: int, trusted: Collection[str]) -> list[list[UnitFactor]]:
    """Return each reading of one word, as a product of Pint's units.

    The vocabulary's readings come first, from the fewest factors to the most. Pint's own reading comes last.
    """
    readings = sorted(_splits(word, power), key=len)
    rare = pint_meaning(word)
    if rare and (not rare.advice or word.removesuffix("s") in trusted):
        readings.append([UnitFactor(rare.unit, power)])
    return readings


def _splits(word: str, power: int, most_units: int = _MOST_RUN_TOGETHER) -> Iterator[list[UnitFactor]]:
    """Yield each way to read a word as one unit of the vocabulary, or as a few that were run together.

    A written power belongs to the last of them. No kind of unit stands twice in one word, or else mm would pass for an
    area.
    """
    for unit in meanings(word):
        yield [UnitFactor(unit, power)]
    if most_units <= 1:
        return

    # If the last unit is under the bar, the first may be too, as in J/kgK. Or it may not, as in Wm-2.
    first_powers = (1,) if power > 0 else (-1, 1)
    for cut in range(1, len(word)):
        for first in meanings(word[:cut]):
            for rest in _splits(word[cut:], power, most_units - 1):
                if all(base_size(first).dimensions != base_size(factor.name).dimensions for factor in rest):
                    for first_power in first_powers:
                        yield [UnitFactor(first, first_power), *rest]


def _product(factors: Iterable[UnitFactor]) -> UnitSize:
    """Return the size and the dimensions of a product of Pint's units."""
    size = 1.0
    dimensions: dict[str, float] = {}
    for unit, power in factors:
        base = base_size(unit)
        multiplier = base.size if power > 0 else 1 / base.size
        size *= math.prod([multiplier] * abs(power))  # ** would raise an error on overflow
        for name, base_power in base.dimensions.items():
            dimensions[name] = dimensions.get(name, 0) + power * base_power
    return UnitSize(size, {name: power for name, power in dimensions.items() if power})


def _scale_zero_c(text: str, typed: str) -> float:
    """Return where a scale of temperature starts, in °C. `text` is the standard spelling of `typed`."""
    match = _TEMPERATURE_SCALE.fullmatch(" ".join(unit_words(text)))
    if not match:
        raise InputError(f"{quoted(typed)} is no scale of temperature. Use °C, °F, K or °R.")
    return _SCALE_ZERO_C[match["scale"][0].lower()]


def _refuse_other_reference(text: str, name: str) -> None:
    """Raise InputError for a unit that has the right dimensions but measures something else.

    KIAS is knots of indicated airspeed, which is no true airspeed, and psig is a pressure above the ambient one. `name`
    is that of the quantity.
    """
    word = "".join(unit_words(text))
    given_kind = _AIRSPEED_KINDS.get(word.lower())
    wanted_kind = "calibrated" if "calibrated" in name else "true"
    is_near_enough = given_kind == "indicated" and wanted_kind == "calibrated"
    if given_kind and given_kind != wanted_kind and not is_near_enough:
        advice = " Give it as calibrated_airspeed_m_s instead." if given_kind in ("calibrated", "indicated") else ""
        raise InputError(f"{quoted(word)} is {given_kind} airspeed, and this is the {wanted_kind} airspeed.{advice}")
    if word.lower() in _GAUGE_PRESSURES:
        raise InputError(f"{quoted(word)} is a gauge pressure, and this is an absolute one.")


def _refuse_ambiguous(text: str, target: UnitSize) -> None:
    """Raise InputError if the unit has the wanted dimensions only by a meaning that cannot be trusted."""
    readings_if_all_trusted = _readings(text, _singular_words(text))
    if not any(reading.dimensions == target.dimensions for reading in readings_if_all_trusted):
        return
    for word in unit_words(text):
        rare = pint_meaning(word)
        if rare and rare.advice:
            raise InputError(f"{quoted(word)} is ambiguous. {rare.advice}")
