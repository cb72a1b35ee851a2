"""Checks one value, a number or a name, against the declaration of its input.

The messages here give only the cause of a mistake. The callers add its place.
"""

import math
import re
from collections.abc import Collection, Sequence
from numbers import Real

from models.base.declaration import Input, Value
from optim.errors import InputError, quoted, unknown_name
from optim.files.csv import unguarded
from optim.study.number_text import NUMBER_AND_UNIT, QUOTES, ZERO_WIDTH_SPACE, is_spreadsheet_error, plain_form
from optim.study.units import conversion

# Spellings that users type, each with the one that this project's names have.
_PROJECT_SPELLINGS = {
    "aluminum": "aluminium",
    "fiber": "fibre",
    "minimise": "minimize",
    "maximise": "maximize",
    "vapor": "vapour",
}
_OTHER_SPELLING = re.compile("|".join(_PROJECT_SPELLINGS))

# A converted number is rounded, so that 3 mil is 76.2 µm and not 76.19999999999999.
_SIGNIFICANT_DIGITS = 12
_DECIMALS_WITH_OFFSET = 9  # an offset leaves an error of fixed size, which would keep 32 °F from being 0 °C
_DECIMALS_WITHOUT_OFFSET = 300  # in effect, all of them

_ICE_POINT_K = 273.15
_LOWEST_LIKELY_KELVIN = 150  # a smaller number that is out of range is not taken for a temperature in kelvin


def folded(text: object) -> str:
    """Return a name in lower case, without quotes around it or stray spaces.

    >>> folded(" “Foil   Thickness” ")
    'foil thickness'
    """
    single_spaced = " ".join(str(text).replace(ZERO_WIDTH_SPACE, "").split())
    return single_spaced.strip(QUOTES + " ").lower()


def respelt(text: object) -> str:
    """Return a `folded` name with underscores between its words, and in this project's spelling.

    >>> respelt("Carbon-Fiber skin")
    'carbon_fibre_skin'
    """
    joined = folded(text).replace(" ", "_").replace("-", "_")
    return _OTHER_SPELLING.sub(lambda word: _PROJECT_SPELLINGS[word[0]], joined)


def declared_name(typed: str, names: Collection[str]) -> str:
    """Return the one of `names` that `typed` is but for case, quotes and stray spaces; or else `typed` itself."""
    if typed in names:
        return typed
    return next((name for name in names if name.lower() == folded(typed)), typed)


def read_value(item: Input, raw: object, options: Sequence[str] = ()) -> Value:
    """Return `raw` as a value that the input `item` accepts, or raise InputError.

    A number is returned in the input's unit. `options` are the names to accept, if the input takes names.

    >>> read_value(Input("foil_thickness_um", "µm", low=5, high=200), "3 mil")
    76.2
    """
    if not item.numeric:
        if not isinstance(raw, str):
            example = (*options, *item.options)[0]
            raise InputError(f'expected one name in quotes, such as "{example}".')
        return read_name(item.name, raw, options)

    number = read_number(raw, item.unit, item.name)
    if not item.low <= number <= item.high:
        span = f"{item.low:g} to {item.high:g} {item.unit}".strip()
        reason = f" {item.beyond}" if item.beyond else ""
        raise InputError(f"{number:.10g} is outside {span}.{_unit_hint(item, number)}{reason}")
    if item.integer and not number.is_integer():
        raise InputError(f"{number:.10g} is not a whole number.")
    return int(number) if item.integer else number


def read_name(what: str, raw: str, options: Sequence[str]) -> str:
    """Return the option that `raw` names, trying the closest spellings first. `what` is its kind, for the message.

    >>> read_name("material", "Aluminum", ["aluminium", "steel"])
    'aluminium'
    """
    if raw in options:
        return raw
    for spelling in (unguarded(raw), folded(raw)):
        for option in options:
            if spelling in (option, folded(option)):
                return option
    for option in options:
        if respelt(option) == respelt(raw):
            return option
    raise InputError(unknown_name(what, raw, options))


def read_number(raw: object, unit: str = "", name: str = "") -> float:
    """Return `raw` as a finite number in `unit`, or raise InputError. A text may carry a unit of its own.

    `name` is that of the quantity, which tells a calibrated airspeed from a true one.

    >>> read_number("14 °F", "°C")
    -10.0
    """
    if isinstance(raw, list):
        raise InputError("expected a number, not a list.")
    if isinstance(raw, dict):
        raise InputError("expected a number, not a table.")
    if isinstance(raw, bool) or not isinstance(raw, Real | str):
        raise InputError(f"expected a number, not {quoted(raw)}.")

    try:
        number = _number_from_text(raw, unit, name) if isinstance(raw, str) else float(raw)
    except OverflowError:
        raise InputError("the number is too large.") from None
    if not math.isfinite(number):
        raise InputError(f"{number} is not a finite number.")
    return number


def _number_from_text(raw: str, unit: str, name: str) -> float:
    """Return the number in a text, converted to `unit`. It need not be finite."""
    text = plain_form(raw)
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return float(text)
    if text.startswith("="):
        raise InputError(
            f"{quoted(raw)} is a formula with no saved value. Open the file in a spreadsheet, and save it."
        )
    if is_spreadsheet_error(text):
        raise InputError(f"{quoted(raw)} is a spreadsheet's error, and not a number. Mend the cell, or remove its row.")

    match = NUMBER_AND_UNIT.fullmatch(text)
    typed_unit = match["unit"] if match else None
    is_arithmetic = typed_unit is not None and typed_unit[0] in "+-*"  # as in 2 * 3
    if not match or is_arithmetic:
        hint = " Use a decimal point, and no commas." if "," in text else ""
        raise InputError(f"{quoted(raw)} is not a number.{hint}")

    number = float(match["number"])
    if typed_unit is None or typed_unit == unit:
        return number
    factor, offset = conversion(typed_unit, unit, name)
    converted = round(number * factor + offset, _DECIMALS_WITH_OFFSET if offset else _DECIMALS_WITHOUT_OFFSET)
    return float(f"{converted:.{_SIGNIFICANT_DIGITS}g}")


def _unit_hint(item: Input, number: float) -> str:
    """Return a sentence that names a unit in which an out-of-range number would be in range, or else nothing."""
    for unit_name, value in _likely_other_units(item, number).items():
        if item.low <= value <= item.high:
            return f" If this is {unit_name}, write {value:.6g}."
    return ""


def _likely_other_units(item: Input, number: float) -> dict[str, float]:
    """Return the units in which a number may have been meant, each with what it then is in the input's own unit."""
    match item.unit:
        case "°C" if number > _LOWEST_LIKELY_KELVIN:
            return {"kelvin": number - _ICE_POINT_K}
        case "" if item.high <= 1 and number > item.high:
            return {"a percentage": number / 100}
        case "µm":
            return {"metres": number * 1e6, "millimetres": number * 1e3}
        case "mm":
            return {"metres": number * 1e3}
        case "m":
            return {"millimetres": number / 1e3}
        case "Pa":
            return {"hPa": number * 100, "kPa": number * 1e3}
        case "kW/m²":
            return {"W/m²": number / 1e3}
    return {}
