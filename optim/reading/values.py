"""Checks one value against its declaration. Messages here give the cause; callers add the place."""

import math
from collections.abc import Sequence
from numbers import Real

from models.declaration import Input, Value
from optim.csvtext import unguarded
from optim.errors import InputError, quoted, unknown


def read_number(raw: object, unit: str = "") -> float:
    """A finite number."""
    if isinstance(raw, bool) or not isinstance(raw, Real | str):
        kind = "a list" if isinstance(raw, list) else "a table" if isinstance(raw, dict) else quoted(raw)
        raise InputError(f"expected a number, not {kind}.")
    try:
        number = float(raw)
    except (ValueError, OverflowError):
        raise InputError(f"{quoted(raw)} is not a number.") from None
    if not math.isfinite(number):
        raise InputError(f"{raw} is not a finite number.")
    return number


def read_value(item: Input, raw: object, options: Sequence[str] = ()) -> Value:
    """A value that `item` accepts. `options` are its names, if it takes names."""
    if not item.numeric:
        if not isinstance(raw, str):
            raise InputError(f'expected one name in quotes, such as "{options[0]}".')
        raw = raw if raw in options else unguarded(raw)
        if raw not in options:
            raise InputError(unknown(item.name, raw, options))
        return raw
    number = read_number(raw, item.unit)
    if not item.low <= number <= item.high:
        span = f"{item.low:g} to {item.high:g} {item.unit}".strip()
        raise InputError(f"{number:.10g} is outside {span}.{_hint(item, number)}")
    if item.integer and not number.is_integer():
        raise InputError(f"{number:.10g} is not a whole number.")
    return int(number) if item.integer else number


def _hint(item: Input, number: float) -> str:
    if item.unit == "°C" and item.low <= number - 273.15 <= item.high:
        return f" If this is kelvin, write {number - 273.15:.6g}."
    return f" {item.beyond}" if item.beyond else ""
