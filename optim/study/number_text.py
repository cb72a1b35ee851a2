"""Recognizes the ways in which people write a number with its unit, and brings them to one plain form.

The plain form is a number as Python writes it, and then perhaps a unit:

    typed             plain
    15 000 ft         15000 ft
    7.6 × 10⁻⁵ m      7.6e-5 m
    1 1/2 in          1.5 in
    7' 6"             90.0 in
    FL150             15000 ft
    4 AWG             21.15… mm²

This module works on the text alone. `units.py` reads the unit, and `values.py` puts the two together.
"""

import math
import re
import unicodedata
from numbers import Real

from optim.errors import InputError, quoted

MOST_CHARACTERS = 200  # of a number with its unit
MINUSES = dict.fromkeys(map(ord, "−–—‐‑‒"), "-")  # for `str.translate`: the dashes that are typed for a minus sign
QUOTES = "\"'“”„‘’«»"
ZERO_WIDTH_SPACE = "\u200b"

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"  # without a sign: 12, 1.5, .5 or 1e-3
NUMBER_AND_UNIT = re.compile(
    rf"""
    (?P<number> [-+]? {_NUMBER} ) \s*
    (?P<unit>
        [^\d\s,.] .*        # a unit that cannot be taken for more of the number, such as ft
      | 1 \s* / .*          # or a reciprocal one, such as 1/K
    )?
    """,
    re.VERBOSE,
)
_GROUPED_DIGITS = re.compile(
    r"""
    [-+]? \d{1,3}
    (?: [ '’] \d{3} (?![\d/]) )*                    # 69 682 or 69'682
    (?: \. \d{3} (?: [ ] \d{3} (?![\d/]) )+ )?      # 0.000 125
    """,
    re.VERBOSE,
)
_GROUP_MARK = re.compile("[ '’]")  # a space or an apostrophe
_TIMES_POWER_OF_TEN = re.compile(
    r"""
    (?<=[\d.]) [ ]? [x×*·] [ ]? 10                  # after a number: × 10
    (?: \^ | \*\* | (?=[-+⁻⁰¹²³⁴-⁹]) )              # then ^ or **, unless a sign or a superscript follows at once
    (?P<exponent> [-+⁻]? [\d⁰¹²³⁴-⁹]+ )             # -5 or ⁻⁵
    """,
    re.VERBOSE,
)
_INCH_FRACTION = re.compile(
    r"""
    (?P<sign> -? ) (?: (?P<whole> \d+ ) [ -] )?                 # 1 1/2 in, 1-1/2" or 3/8 in
    (?P<numerator> \d+ ) / (?P<denominator> 2|4|8|16|32|64 )
    (?= [ ]? (?: in | ["″”] ) )
    """,
    re.VERBOSE,
)
_BARE_FRACTION = re.compile(r"-? (?: \d+ [ -] )? \d+ / \d+", re.VERBOSE)  # 1 1/2, which only a unit makes a value
_FEET_AND_INCHES = re.compile(
    rf"""
    (?P<sign> -? )
    (?P<feet> {_NUMBER} ) [ ]? (?: ['′’] | ft ) [ -]?           # 7' or 7 ft
    (?P<inches> {_NUMBER} ) [ ]? (?: ["″”] | '' | in )          # 6" or 6 in
    """,
    re.VERBOSE,
)
_WIRE_GAUGE = re.compile(
    r"""
    (?= .* awg )                                    # AWG must stand before the size or after it
    (?: awg )? [ #]*
    (?P<size> \d\d? | [1-4]/0 | 0{3,4} )            # 4, 2/0 or 000
    [ ]? (?: awg )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_FLIGHT_LEVEL = re.compile(r"FL [ ]? (?P<hundreds_of_feet> \d{1,3} )", re.VERBOSE | re.IGNORECASE)  # FL150
_SPREADSHEET_ERROR = re.compile(
    r"""
      \# (?P<word> [^\s\d#] \S+ )                                   # "#DIV/0!" or "#NV", but also "#slow"
    | \#N/A [ ] .*                                                  # "#N/A N/A"
    | \#{3,}                                                        # "####", in a column that is too narrow
    | (?: Err | Fehler | Errore? | Erreur ) [ ]? : [ ]? \d{3}       # "Err:502"
    """,
    re.VERBOSE,
)


def is_spreadsheet_error(text: str) -> bool:
    """Return whether a text is what a spreadsheet shows in place of a number, in any language.

    Unlike a remark, an error is in capitals, or ends in ! or ?.

    >>> [is_spreadsheet_error(text) for text in ("#DIV/0!", "#NV", "#¿NOMBRE?", "####", "#slow", "#3")]
    [True, True, True, True, False, False]
    """
    match = _SPREADSHEET_ERROR.fullmatch(text.strip())
    if not match:
        return False
    word = match["word"]
    if word is None:  # one of the forms that can be nothing else
        return True
    is_in_capitals = word == word.upper() and any(map(str.isalpha, word))
    return is_in_capitals or word[-1] in "!?"


def written_unit(raw: object) -> str | None:
    """Return the unit after a value's number: empty for a bare number, and None for any other form, such as FL100.

    >>> [written_unit(raw) for raw in (5, "5", "1/2 in", "4 AWG", "FL100")]
    ['', '', 'in', 'AWG', None]
    """
    if not isinstance(raw, str):
        return "" if isinstance(raw, Real) else None
    text = _with_python_number(raw)
    if _BARE_FRACTION.fullmatch(text):
        return ""
    if _WIRE_GAUGE.fullmatch(text):
        return "AWG"
    if _FEET_AND_INCHES.fullmatch(text):
        return None
    match = NUMBER_AND_UNIT.fullmatch(_with_decimal_inches(text))
    if not match:
        return None
    return match["unit"] or ""


def plain_form(raw: str) -> str:
    """Return a value as one number and its unit. A text that is no value is only tidied.

    >>> [plain_form(raw) for raw in ("15 000 ft", "7.6 × 10⁻⁵ m", "1 1/2 in", "7 ft 6 in", "FL150")]
    ['15000 ft', '7.6e-5 m', '1.5 in', '90.0 in', '15000 ft']
    """
    text = _with_decimal_inches(_with_python_number(raw))
    if match := _FEET_AND_INCHES.fullmatch(text):
        inches = 12 * float(match["feet"]) + float(match["inches"])
        return f"{match['sign']}{inches} in"
    if match := _WIRE_GAUGE.fullmatch(text):
        return f"{_wire_area_mm2(match['size'])} mm²"
    if match := _FLIGHT_LEVEL.fullmatch(text):
        return f"{match['hundreds_of_feet']}00 ft"
    return text


def _with_python_number(raw: str) -> str:
    """Return a value without stray spaces and quotes, and with its number as Python writes one."""
    text = " ".join(raw.replace(ZERO_WIDTH_SPACE, "").split()).translate(MINUSES)
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{quoted(raw)} is too long for a number.")

    # A quotation mark at the end is a unit, feet or inches, unless one stands at the start too.
    if len(text) > 1 and text[0] in QUOTES:
        inside = text[1:-1] if text[-1] in QUOTES else text[1:]
        text = inside.strip()
    if grouped := _GROUPED_DIGITS.match(text):
        text = _GROUP_MARK.sub("", grouped[0]) + text[grouped.end() :]
    return _TIMES_POWER_OF_TEN.sub(_as_exponent, text)


def _as_exponent(power_of_ten: re.Match[str]) -> str:
    """Return e-5 for × 10⁻⁵. Unicode's normal form NFKC turns superscripts into plain digits."""
    return "e" + unicodedata.normalize("NFKC", power_of_ten["exponent"]).translate(MINUSES)


def _with_decimal_inches(text: str) -> str:
    """Return 1.5 in for 1 1/2 in, and any other text as it is."""
    match = _INCH_FRACTION.match(text)
    if not match:
        return text
    inches = int(match["whole"] or 0) + int(match["numerator"]) / int(match["denominator"])
    return f"{match['sign']}{inches}{text[match.end() :]}"


def _wire_area_mm2(size: str) -> float:
    """Return the cross-section of a size of the American wire gauge, such as 4, 2/0 or 00.

    Past gauge 1, the sizes count zeros: 0 or 1/0 is gauge 0, 00 or 2/0 is gauge -1, and so on.
    """
    if "/" in size:
        gauge = 1 - int(size[0])
    elif int(size) == 0:
        gauge = 1 - len(size)
    else:
        gauge = int(size)
    # By definition, gauge 36 is 0.127 mm across, and the diameter grows by a factor of 92 in 39 steps.
    diameter_mm: float = 0.127 * 92 ** ((36 - gauge) / 39)
    return math.pi / 4 * diameter_mm**2
