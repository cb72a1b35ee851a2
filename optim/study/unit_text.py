"""Splits the text of a unit into words and their powers, without asking what the words mean.

`standard_spelling` first reduces the many ways to write a unit to a few. `split_factors` then reads that.
"""

import re
import unicodedata
from typing import NamedTuple


class UnitFactor(NamedTuple):
    """One factor of a unit, such as m to the power of -2."""

    name: str  # a word as it was typed, or the unit of Pint that it means
    power: int


_TEMPERATURE_SCALE = "(?:[CFKR]|celsius|centigrade|fahrenheit|kelvin|rankine)"
_DEGREES = "(?:°|deg(?:ree)?s?)"  # °, deg, degs, degree or degrees

# Each pattern with its replacement, to be applied in this order. (?i) ignores letter case.
_REWRITES = (
    # Signs that have several forms.
    (r"[μµ]", "u"),
    (r"[′’‘]", "'"),
    (r"[″”“]|''", '"'),
    (r"[−–‐‑]", "-"),
    # A power needs no sign: m^2 and m ** 2 → m2
    (r" ?(?:\*\*|\^) ?", ""),
    # deg F → °F, and degrees Celsius → °Celsius. The added space makes two words of the m°C in W/m°C.
    (rf"(?i){_DEGREES}[\s._]*(?={_TEMPERATURE_SCALE}(?![a-z]))", " °"),
    # °Celsius → Celsius, and ΔK or delta_K → K
    (r"(?i)°(?=[a-z]{4})|[Δ∆]|delta_?", ""),
    # km per hour → km / hour
    (r"(?i)\bper\b", "/"),
    # V DC → V, and volts DC → volts
    (r"(?i)(?<=V|s) DC\b", ""),
    # sq in or square in → in2
    (r"(?i)\b(?:square|sq)[\s._]*(?P<unit>[a-z]+)", r"\g<unit>2"),
    # cu ft or cubic ft → ft3
    (r"(?i)\b(?:cubic|cu(?!bic))[\s._]+(?P<unit>[a-z]+)", r"\g<unit>3"),
    # nautical miles → nmi
    (r"(?i)\bnautical[ _]miles?", "nmi"),
    # short ton → short_ton
    (r"(?i)\b(?P<kind>metric|short|long) (?=tons?\b)", r"\g<kind>_"),
    # in. Hg or "Hg → inHg, and mm Hg → mmHg
    (r'(?i)(?:\bin\.?|")\s*Hg', "inHg"),
    (r"(?i)\bmm Hg", "mmHg"),
    # micro-ohm or micro ohm → microohm
    (r"(?i)\b(?P<prefix>micro|milli|kilo|mega)[ -]", r"\g<prefix>"),
    # knots TAS or kt (TAS) → KTAS
    (r"(?i)\b(?:kts?|knots?)[ (]*(?P<kind>TAS|CAS|IAS|EAS)\)?", r"K\g<kind>"),
    # On a data sheet, kA²s is 1000 A²s, and not (kA)²s.
    (r"(?i)^kA2[ ·*.-]?s(?:ec)?$", "kA A s"),
)
_IN_SQUARE_BRACKETS = re.compile(r"^ \[ (?P<inside> .* ) \] $", re.VERBOSE)  # [hPa]

_TOKEN = re.compile(
    r"""
      (?P<base> °? [^\W\d]+ | [°%‰'"] | \) )            # a word, a sign that is a unit, or a closing bracket,
      (?P<power> \( -[1-4] \) | -? [1-4] (?!\d) )?      #   with its power: m2, s-1 or s(-1)
    | (?P<operator> [(/] )                              # an opening bracket or a fraction bar
    | [\s·⋅∙*×.-]                                       # what only parts two words
    | ^ 1 (?= \s* / )                                   # the 1 of 1/K
    """,
    re.VERBOSE,
)


def standard_spelling(text: str) -> str:
    """Return a unit in the spelling that `split_factors` reads.

    >>> [standard_spelling(text) for text in ("µW/m²", "watts per square inch", "[deg F]")]
    ['uW/m2', 'watts / inch2', ' °F']
    """
    # Unicode's normal form NFKC makes plain digits of superscripts. It would change these three signs too.
    text = text.replace("º", "°").replace("˚", "°").replace("″", '"')
    text = unicodedata.normalize("NFKC", text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return _IN_SQUARE_BRACKETS.sub(r"\g<inside>", text.strip())


def split_factors(text: str, bar_covers_all: bool) -> list[UnitFactor]:
    """Return the words of a unit with their powers, or an empty list if the text is no unit.

    With `bar_covers_all`, all that follows a fraction bar stands under it, up to the end of its bracket. Without it,
    only the next word or bracket does.

    >>> [tuple(factor) for factor in split_factors("W/m2 K", bar_covers_all=False)]
    [('W', 1), ('m', -2), ('K', 1)]
    >>> [tuple(factor) for factor in split_factors("W/m2 K", bar_covers_all=True)]
    [('W', 1), ('m', -2), ('K', -1)]
    """
    # Two stacks, each with an entry for the whole unit and one for every bracket that is open.
    groups: list[list[UnitFactor]] = [[]]  # the factors so far
    signs = [1]  # -1 while under a fraction bar

    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if not token:
            return []
        position = token.end()

        if token["operator"] == "(":
            groups.append([])
            signs.append(1)
        elif token["operator"] == "/":
            signs[-1] = -1
        elif token["base"]:
            if token["base"] != ")":
                base = [UnitFactor(token["base"], 1)]
            elif len(groups) > 1:
                base = groups.pop()
                signs.pop()
            else:  # a bracket that was never opened
                return []
            power = int((token["power"] or "1").strip("()"))
            groups[-1] += [UnitFactor(factor.name, factor.power * power * signs[-1]) for factor in base]
            if not bar_covers_all:
                signs[-1] = 1
    return groups[0] if len(groups) == 1 else []


def unit_words(text: str) -> list[str]:
    """Return the words of a unit, without its brackets, powers and full stops."""
    return [factor.name for factor in split_factors(text, bar_covers_all=False)]
