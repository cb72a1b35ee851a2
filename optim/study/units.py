"""Converts a value that carries its unit. Pint is loaded only when one does.

A unit as people write it has several readings: in its letter case, in where one symbol ends, and in what stands under
the fraction bar. The first that has the wanted dimensions is taken.
"""

import itertools
import math
import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from optim.errors import InputError, quoted
from optim.study.rare_units import base_size, in_pint
from optim.study.unit_vocabulary import meanings

MOST_READINGS = 5000
MOST_CHARACTERS = 40
MOST_POWERS = 16  # in all: brackets could raise a unit beyond the range of floats
Factor = tuple[str, int]  # a word or a unit, and its power

# In this order, they bring a unit to the spelling that _TOKEN reads.
_REWRITES = (
    (r"[μµ]", "u"),
    (r"[′’‘]", "'"),
    (r"[″”“]|''", '"'),
    (r"[−–‐‑]", "-"),
    (r" ?(?:\*\*|\^) ?", ""),  # m^2 is m2
    # deg F, degrees Celsius
    (r"(?i)(?:°|deg(?:ree)?s?)[\s._]*(?=(?:[CFKR]|celsius|centigrade|fahrenheit|kelvin|rankine)(?![a-z]))", " °"),
    (r"(?i)°(?=[a-z]{4})|[Δ∆]|delta_?", ""),
    (r"(?i)\bper\b", "/"),
    (r"(?i)(?<=V|s) DC\b", ""),
    (r"(?i)\b(?:square|sq)[\s._]*([a-z]+)", r"\g<1>2"),
    (r"(?i)\b(?:cubic|cu(?!bic))[\s._]+([a-z]+)", r"\g<1>3"),
    (r"(?i)\bnautical[ _]miles?", "nmi"),
    (r"(?i)\b(metric|short|long) (?=tons?\b)", r"\1_"),
    (r'(?i)(?:\bin\.?|")\s*Hg', "inHg"),
    (r"(?i)\bmm Hg", "mmHg"),
    (r"(?i)\b(micro|milli|kilo|mega)[ -]", r"\1"),
    (r"(?i)\b(?:kts?|knots?)[ (]*(TAS|CAS|IAS|EAS)\)?", r"K\1"),
    (r"(?i)^kA2[ ·*.-]?s(ec)?$", "kA A s"),  # on a data sheet this is 1000 A²s
)
# A word or a closing bracket, with its power; or an opening bracket or a fraction bar; or what only parts two words.
_TOKEN = re.compile(r"""(°?[^\W\d]+|[°%‰'"]|\))(\(-[1-4]\)|-?[1-4](?!\d))?|([(/])|[\s·⋅∙*×.-]|^1(?=\s*/)""")
_SCALE = re.compile(r"(?i)°?([cfkr]|celsius|centigrade|fahrenheit|kelvins?|rankine)")  # of temperature
_ZERO = {"k": -273.15, "r": -273.15, "f": -160 / 9, "c": 0.0}  # each scale's, in °C
_AIRSPEEDS = {"ktas": "true", "kcas": "calibrated", "kias": "indicated", "keas": "equivalent"}


class Reading(NamedTuple):
    size: float  # in base units
    powers: dict[str, float]  # of the base units


def _factors(text: str, all_under: bool) -> list[Factor]:
    """With `all_under`, what follows a fraction bar stays under it."""
    levels: list[list[Factor]] = [[]]
    signs, place = [1], 0
    while place < len(text):
        token = _TOKEN.match(text, place)
        if not token or (token[1] == ")" and len(levels) == 1):
            return []
        place, power = token.end(), int((token[2] or "1").strip("()"))
        if token[3] == "(":
            levels.append([])
            signs.append(1)
        elif token[3]:
            signs[-1] = -1
        elif token[1]:
            inner = [(token[1], 1)] if token[1] != ")" else signs.pop() and levels.pop()
            levels[-1] += [(word, own * power * signs[-1]) for word, own in inner or ()]
            signs[-1] = signs[-1] if all_under else 1
    return levels[0] if len(levels) == 1 else []


def _splits(word: str, power: int, most: int = 3) -> Iterator[list[Factor]]:
    """A word as one unit, or as a few that were run together. A written power belongs to the last.

    No kind of unit stands twice in one word, or else mm would pass for an area.
    """
    yield from ([(unit, power)] for unit in meanings(word))
    for cut in range(1, len(word) if most > 1 else 0):
        for first in meanings(word[:cut]):
            for rest in _splits(word[cut:], power, most - 1):
                if all(base_size(first)[1] != base_size(unit)[1] for unit, _ in rest):
                    yield from ([(first, sign), *rest] for sign in ((1,) if power > 0 else (-1, 1)))


def _meanings(word: str, power: int, trusted: Collection[str]) -> list[list[Factor]]:
    """The likeliest first."""
    found = sorted(_splits(word, power), key=len)
    rare = in_pint(word)
    if rare and (not rare.doubt or word.removesuffix("s") in trusted):
        found.append([(rare.unit, power)])
    return found


def _words(text: str) -> list[str]:
    return [word for word, _ in _factors(text, all_under=False)]


def _readings(text: str, trusted: Collection[str]) -> Iterator[Reading]:
    """`trusted` are words, in the singular, whose meaning in Pint is taken even if it is an obscure one."""
    for all_under in (False, True):
        factors = _factors(text, all_under)
        if not factors or sum(abs(power) for _, power in factors) > MOST_POWERS:
            return
        words = [_meanings(word, power, trusted) for word, power in factors]
        for reading in itertools.islice(itertools.product(*words), MOST_READINGS):
            size, powers = 1.0, dict[str, float]()
            for unit, power in itertools.chain(*reading):
                own_size, base = base_size(unit)
                size *= math.prod([own_size if power > 0 else 1 / own_size] * abs(power))  # ** raises on overflow
                powers |= {name: powers.get(name, 0) + power * own for name, own in base.items()}
            yield Reading(size, {name: power for name, power in powers.items() if power})


def _tidied(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°").replace("″", '"'))
    for old, new in _REWRITES:
        text = re.sub(old, new, text)
    return re.sub(r"^\[(.*)\]$", r"\1", text.strip())


def _refuse_misleading(text: str, name: str) -> None:
    text = "".join(_words(text))  # without brackets or a full stop
    kind, wanted = _AIRSPEEDS.get(text.lower()), "calibrated" if "calibrated" in name else "true"
    if kind and kind != wanted and (kind, wanted) != ("indicated", "calibrated"):
        advice = " Give it as calibrated_airspeed_m_s instead." * (kind in ("calibrated", "indicated"))
        raise InputError(f"{quoted(text)} is {kind} airspeed, and this is the {wanted} airspeed.{advice}")
    if text.lower() in ("psig", "barg", "kpag"):
        raise InputError(f"{quoted(text)} is a gauge pressure, and this is an absolute one.")


@lru_cache(maxsize=256)
def conversion(given: str, wanted: str, name: str = "") -> tuple[float, float]:
    """The factor and offset from one unit to the other. A quantity in K is a difference, and one in °C is not."""
    text, goal = _tidied(given), _tidied(wanted)
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{quoted(given)} is not a known unit.")
    _refuse_misleading(text, name)
    if text.lower() == "nm":  # a distance in cloud, or a film's thickness
        text = "nmi" if goal in ("nmi", "km") or (text == "NM" and goal == "m") else "nm"
    trusted = {word.removesuffix("s") for word in _words(goal)}  # a model of the user's own may be in any unit
    target = next(_readings(goal, trusted), Reading(1.0, {goal: 1.0} if goal else {}))
    known = False
    for reading in _readings(text, trusted):
        known = True
        if reading.powers == target.powers and 0 < reading.size < math.inf:
            offset = _zero_of(text, given) - _zero_of(goal, wanted) if goal in ("°C", "°F") else 0.0
            return reading.size / target.size, offset / target.size
    _refuse_ambiguous(text, target)
    if known:
        raise InputError(f"{quoted(given)} is the wrong kind of unit: expected {wanted or 'a plain number'}.")
    raise InputError(f"{quoted(given)} is not a known unit.")


def _zero_of(text: str, given: str) -> float:
    """Where a scale of temperature starts, in °C."""
    scale = _SCALE.fullmatch(" ".join(_words(text)))
    if not scale:
        raise InputError(f"{quoted(given)} is no scale of temperature. Use °C, °F, K or °R.")
    return _ZERO[scale[1][0].lower()]


def _refuse_ambiguous(text: str, target: Reading) -> None:
    """If the unit is of the right kind only by a meaning that cannot be trusted."""
    words = _words(text)
    if any(reading.powers == target.powers for reading in _readings(text, {word.removesuffix("s") for word in words})):
        for word in words:
            if (rare := in_pint(word)) and rare.doubt:
                raise InputError(f"{quoted(word)} is ambiguous. {rare.doubt}")
