"""Checks one value against its declaration. Messages here give the cause; callers add the place."""

import math
import re
import unicodedata
from collections.abc import Sequence
from numbers import Real

from models.base.declaration import Input, Value
from optim.errors import InputError, quoted, unknown
from optim.files.csv import unguarded
from optim.study.units import conversion

MINUSES = dict.fromkeys(map(ord, "−–—‐‑‒"), "-")
_QUOTES = "\"'“”„‘’«»"
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_MEASURE = re.compile(rf"([-+]?{_NUMBER})\s*([^\d\s,.].*|1\s*/.*)?")  # a number, and perhaps a unit such as ft or 1/K
_FEET_AND_INCHES = re.compile(rf"""(-?)({_NUMBER}) ?(?:['′’]|ft)[ -]?({_NUMBER}) ?(?:["″”]|''|in)""")
_GAUGE = re.compile(r"(?i)(?=.*awg)(?:awg)?[ #]*(\d\d?|[1-4]/0|0{3,4}) ?(?:awg)?")  # 4 AWG, AWG 1/0
_FLIGHT_LEVEL = re.compile(r"(?i)FL ?(\d{1,3})")
# At the start of a value: 69 682, 69'682 or 0.000 125.
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:[ '’]\d{3}(?![\d/]))*(?:\.\d{3}(?: \d{3}(?![\d/]))+)?")
_TIMES_TEN = re.compile(r"(?<=[\d.]) ?[x×*·] ?10(?:\^|\*\*|(?=[-+⁻⁰¹²³⁴-⁹]))([-+⁻]?[\d⁰¹²³⁴-⁹]+)")  # 7.6 × 10⁻⁵
_INCH_FRACTION = re.compile(r"""(-?)(?:(\d+)[ -])?(\d+)/(2|4|8|16|32|64)(?= ?(?:in|["″”]))""")  # 1 1/2 in
_FRACTION = re.compile(r"-?(?:\d+[ -])?\d+/\d+")  # which only a unit after it makes a value
_SPREADSHEET_ERROR = re.compile(r"#(?P<word>[^\s\d#]\S+)|#N/A .*|#{3,}|(?:Err|Fehler|Errore?|Erreur) ?: ?\d{3}")
MOST_CHARACTERS = 200  # of a number with its unit
_BRITISH = {
    "aluminum": "aluminium",
    "fiber": "fibre",
    "minimise": "minimize",
    "maximise": "maximize",
    "vapor": "vapour",
}


def folded(text: object) -> str:
    """A name without its letter case, its quotes or stray spaces."""
    return " ".join(str(text).replace("\u200b", "").split()).strip(_QUOTES + " ").lower()


def respelt(text: object) -> str:
    """A folded name, in the spelling that ours have."""
    return re.sub("|".join(_BRITISH), lambda word: _BRITISH[word[0]], re.sub("[ -]", "_", folded(text)))


def is_spreadsheet_error(text: str) -> bool:
    """In any language: they are in capitals, as #DIV/0!, #NV and #¿NOMBRE? are. #### is a column that is too narrow."""
    if not (found := _SPREADSHEET_ERROR.fullmatch(text.strip())):
        return False
    word = found["word"]
    return word is None or (word == word.upper() and any(map(str.isalpha, word))) or word[-1] in "!?"


def read_number(raw: object, unit: str = "", name: str = "") -> float:
    """A finite number in `unit`. Text may carry a unit of its own."""
    if isinstance(raw, bool) or not isinstance(raw, Real | str):
        kind = "a list" if isinstance(raw, list) else "a table" if isinstance(raw, dict) else quoted(raw)
        raise InputError(f"expected a number, not {kind}.")
    try:
        number = _measure(raw, unit, name) if isinstance(raw, str) else float(raw)
    except OverflowError:
        raise InputError("the number is too large.") from None
    if not math.isfinite(number):
        raise InputError(f"{number} is not a finite number.")
    return number


def written_unit(raw: object) -> str | None:
    """The unit after a value's number: empty for a bare number, and None for any other form, such as FL100.

    >>> [written_unit(raw) for raw in (5, "5", "1/2 in", "4 AWG", "FL100")]
    ['', '', 'in', 'AWG', None]
    """
    if not isinstance(raw, str):
        return "" if isinstance(raw, Real) else None
    text = _tidied(raw)
    if _FRACTION.fullmatch(text):
        return ""
    if _GAUGE.fullmatch(text):
        return "AWG"
    parts = None if _FEET_AND_INCHES.fullmatch(text) else _MEASURE.fullmatch(_with_decimal_inches(text))
    return (parts[2] or "") if parts else None


def _tidied(raw: str) -> str:
    """With the number as Python writes one. A quotation mark after it is a unit, unless one stands before it too."""
    text = " ".join(raw.replace("\u200b", "").split()).translate(MINUSES)
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{quoted(raw)} is too long for a number.")
    if len(text) > 1 and text[0] in _QUOTES:
        text = text[1 : -1 if text[-1] in _QUOTES else None].strip()
    if grouped := _GROUPED.match(text):
        text = re.sub("[ '’]", "", grouped[0]) + text[grouped.end() :]
    return _TIMES_TEN.sub(lambda found: "e" + unicodedata.normalize("NFKC", found[1]).translate(MINUSES), text)


def _with_decimal_inches(text: str) -> str:
    if parts := _INCH_FRACTION.match(text):
        sign, whole, above, below = parts.groups("")
        return f"{sign}{int(whole or 0) + int(above) / int(below)}{text[parts.end() :]}"
    return text


def _plain(raw: str) -> str:
    """As one number and its unit."""
    text = _with_decimal_inches(_tidied(raw))
    if parts := _FEET_AND_INCHES.fullmatch(text):
        return f"{parts[1]}{12 * float(parts[2]) + float(parts[3])} in"
    if parts := _GAUGE.fullmatch(text):
        gauge = 1 - int(parts[1][0]) if "/" in parts[1] else int(parts[1]) or 1 - len(parts[1])
        diameter_mm = 0.127 * 92 ** ((36 - gauge) / 39)  # the definition of the American wire gauge
        return f"{math.pi / 4 * diameter_mm**2} mm²"
    if parts := _FLIGHT_LEVEL.fullmatch(text):
        return f"{parts[1]}00 ft"
    return text


def _measure(raw: str, unit: str, name: str) -> float:
    text = _plain(raw)
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return float(text)
    if text.startswith("="):
        raise InputError(
            f"{quoted(raw)} is a formula with no saved value. Open the file in a spreadsheet, and save it."
        )
    if is_spreadsheet_error(text):
        raise InputError(f"{quoted(raw)} is a spreadsheet's error, and not a number. Mend the cell, or remove its row.")
    parts = _MEASURE.fullmatch(text)
    if not parts or (parts[2] or "x")[0] in "+-*":
        raise InputError(f"{quoted(raw)} is not a number." + " Use a decimal point, and no commas." * ("," in text))
    if parts[2] in (None, unit):
        return float(parts[1])
    factor, offset = conversion(parts[2], unit, name)
    return float(f"{round(float(parts[1]) * factor + offset, 9 if offset else 300):.12g}")


def read_name(what: str, raw: str, options: Sequence[str]) -> str:
    if raw in options:
        return raw
    for spelling in (unguarded(raw), folded(raw)):
        if found := [option for option in options if spelling in (option, folded(option))]:
            return found[0]
    if found := [option for option in options if respelt(option) == respelt(raw)]:
        return found[0]
    raise InputError(unknown(what, raw, options))


def read_value(item: Input, raw: object, options: Sequence[str] = ()) -> Value:
    """A value that `item` accepts. `options` are its names, if it takes names."""
    if not item.numeric:
        if not isinstance(raw, str):
            raise InputError(f'expected one name in quotes, such as "{(*options, *item.options)[0]}".')
        return read_name(item.name, raw, options)
    number = read_number(raw, item.unit, item.name)
    if not item.low <= number <= item.high:
        span = f"{item.low:g} to {item.high:g} {item.unit}".strip()
        raise InputError(f"{number:.10g} is outside {span}.{_hint(item, number)}")
    if item.integer and not number.is_integer():
        raise InputError(f"{number:.10g} is not a whole number.")
    return int(number) if item.integer else number


def _hint(item: Input, number: float) -> str:
    guesses = {
        "°C": [("kelvin", number - 273.15)] * (number > 150),
        "": [("a percentage", number / 100)] * (item.high <= 1 < number or (item.high < 1 and number > item.high)),
        "µm": [("metres", number * 1e6), ("millimetres", number * 1e3)],
        "mm": [("metres", number * 1e3)],
        "m": [("millimetres", number / 1e3)],
        "Pa": [("hPa", number * 100), ("kPa", number * 1e3)],
        "kW/m²": [("W/m²", number / 1e3)],
    }
    hints = [
        f" If this is {name}, write {value:.6g}."
        for name, value in guesses.get(item.unit, [])
        if item.low <= value <= item.high
    ]
    return "".join(hints[:1]) + f" {item.beyond}" * bool(item.beyond)
