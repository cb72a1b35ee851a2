"""The values that a sweep gives an input: those of `--over`, and those of `optim.sweep`."""

import math
import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from models.base.declaration import Input, Value
from optim.errors import InputError, quoted
from optim.study.mixed_units import in_unit, means_the_same
from optim.study.values import read_number, read_value, written_unit

MOST_POINTS = 250_000
_HIGHEST_OF_FRACTIONS = 10  # an input that cannot be larger is seldom swept in whole numbers

_COUNT = re.compile(r"\s*(\d{1,9})\s*([^\d\s.,].*)?")  # the last part of low:high:count, and perhaps a unit
_LEADING_ZERO = re.compile(r"(?<!\d)\d+,0\d+")  # 1,000 and 0,05
# Numbers that a comma may be a part of.
_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d{0,2}(?:,\d{3}(?!\d))+")
_DECIMAL_COMMA = re.compile(r"(?<![\d.])\d+,\d+(?![\d.])")
_SPACED_THOUSANDS = re.compile(r"\s*-?\d{1,3}(?: [1-9]\d\d)+(?: ?[^\d,]+)?")  # 100 200: one number, or a list
_POWER_OF_TEN = re.compile(r"\d ?[x×*·] ?10")
_COMMA_ADVICE = "Write numbers with a decimal point and no mark for thousands. In a list, put a space after each comma."


def split_over(over: Iterable[str]) -> dict[str, str]:
    """The text of each `--over NAME=VALUES`, by its name."""
    axes = {}
    for name, sign, values in (text.partition("=") for text in over):
        if not sign or name.strip() in axes:
            cause = "is given twice" if sign else "expected NAME=low:high:count, or NAME=a,b,c"
            raise InputError(f"--over {quoted(name)}: {cause}.")
        axes[name.strip()] = values
    return axes


def read_sweep_values(item: Input, raw: Any, options: Sequence[str] = ()) -> list[Value]:
    """`raw` is a list, one value, or text: low:high:count, or a list with commas. A unit at the text's end is for all.

    >>> read_sweep_values(Input("length_m", "m"), "0:10:3 ft")
    [0.0, 1.524, 3.048]
    """
    if not isinstance(raw, str):
        listed = raw if isinstance(raw, list) else [raw]
        if item.numeric:
            _refuse_mixture(item, listed)
    elif not item.numeric:
        listed = _parts(raw)
    else:
        listed = _range(item, raw) if ":" in raw else _list(item, raw)
    if not listed:
        raise InputError("has no values.")
    return [read_value(item, value, options) for value in listed]


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _range(item: Input, text: str) -> list[float]:
    *ends, last = text.split(":")
    count = _COUNT.fullmatch(last)
    if len(ends) != 2 or not count or not 2 <= int(count[1]) <= MOST_POINTS:
        raise InputError(
            f"expected low:high:count with a count of 2 to {MOST_POINTS:,}, as in -30:0:7, not {quoted(text)}."
        )
    if unit := (count[2] or "").strip():
        if any(written_unit(end) != "" for end in ends) or written_unit(f"1 {unit}") != unit:
            raise InputError(f"in {quoted(text)}, the last number is a count and not a step. Give the unit only once.")
        ends = [in_unit(end, unit) for end in ends]
    low, high = (read_number(end, item.unit, item.name) for end in _sharing_last_unit(item, ends))
    if not math.isfinite(high - low):
        raise InputError("the range is too large.")
    with np.errstate(over="ignore"):  # near the largest float, the last step may overflow before it is replaced
        return [float(f"{value:.12g}") for value in np.linspace(low, high, int(count[1]))]


def _list(item: Input, text: str) -> list[str]:
    if ";" in text:
        raise InputError(f"{quoted(text)} has a semicolon. Put commas between the values, and use a decimal point.")
    if found := _LEADING_ZERO.search(text) or _tight_among_spaced(text):
        raise _one_or_two(found)
    _check_thousands(item, text)
    _check_decimal_commas(item, text)
    listed = _sharing_last_unit(item, _parts(text))
    if _SPACED_THOUSANDS.fullmatch(text) and _numbers(item, text):
        _warn(item, f"{quoted(text)} is read as one number. A list needs commas.")
    return listed


def _sharing_last_unit(item: Input, parts: list[str]) -> list[str]:
    """A unit that only the last has is for all of them."""
    *others, unit = map(written_unit, parts)
    if unit and all(other == "" for other in others):
        if _POWER_OF_TEN.search(parts[-1]) and others:
            raise InputError(f"the power of ten in {quoted(parts[-1])} may be for all values. Write each in full.")
        read_number(parts[-1], item.unit, item.name)  # so that a message quotes what was typed
        return [*(in_unit(part, unit) for part in parts[:-1]), parts[-1]]
    _refuse_mixture(item, parts)
    return parts


def _refuse_mixture(item: Input, values: Sequence[Any]) -> None:
    """A bare number among values with units may be in the input's unit or in theirs."""
    bare = [value for value in values if written_unit(value) == ""]
    stated = {written_unit(value): value for value in values if written_unit(value) != ""}
    for unit, example in stated.items():
        read_number(example, item.unit, item.name)
        for number in bare:
            if not means_the_same(item, number, unit):
                raise InputError(
                    f"{quoted(number)} has no unit, but {quoted(example)} has. Give each value its unit. "
                    'In a text, one unit at the end is for all: "2000,6000,10000 ft".'
                )


def _check_thousands(item: Input, text: str) -> None:
    """A comma may mark thousands, if the input would take the joined number.

    A cycle of "60,120" is two values, since none lasts 60,120 s. An altitude of "10,500" is two, with a warning.
    "10,500 ft" is refused.
    """
    found = _THOUSANDS.search(text)
    joined = _numbers(item, _THOUSANDS.sub(lambda number: number[0].replace(",", ""), text)) if found else []
    if not (found and joined and _in_order(joined)):
        return
    as_list = _numbers(item, text)
    bounded = math.isfinite(item.high)  # or else it says nothing that the joined number is in range
    has_unit = written_unit(_parts(text)[-1]) != ""
    better_joined = len(as_list) > 3 and not _in_order(as_list)  # three values are too often out of order by chance
    if not as_list or better_joined or (bounded and has_unit):
        raise _one_or_two(found)
    if bounded or not _in_order(as_list):
        _warn(item, f"{quoted(found[0])} is read as two numbers. {_COMMA_ADVICE}")


def _check_decimal_commas(item: Input, text: str) -> None:
    """A comma may be a decimal one, if the values are in order only so.

    "1,2,3,4" is four values. "1,5,2,7" is four, with a warning. "1,5,2,5" is refused, since its 5 would come twice.
    "0,5" gets a warning for an input whose values are mostly fractions.
    """
    found = None if item.integer else _DECIMAL_COMMA.search(text)
    as_list = _numbers(item, text) if found else []
    may_be_one = len(as_list) == 2 and item.high <= _HIGHEST_OF_FRACTIONS
    if not found or (_in_order(as_list) and not may_be_one):
        return
    joined = _numbers(item, _DECIMAL_COMMA.sub(lambda number: number[0].replace(",", "."), text))
    if not (joined and _in_order(joined)) or (len(joined) == 1 and not may_be_one):
        return
    all_paired = 2 * len(joined) == len(as_list)
    repeats = len(set(as_list)) < len(as_list)
    if all_paired and repeats:
        raise _one_or_two(found)
    if all_paired or repeats:
        _warn(item, f"{quoted(found[0])} is read as two numbers. {_COMMA_ADVICE}")


def _one_or_two(found: re.Match[str]) -> InputError:
    return InputError(f"{quoted(found[0])} may be one number or two. {_COMMA_ADVICE}")


def _tight_among_spaced(text: str) -> re.Match[str] | None:
    """In 1,5, 2,5 the commas with a space part the values, and each value has at most one other."""
    spaced = re.split(r",\s", text)
    if len(spaced) > 1 and all(part.count(",") <= 1 for part in spaced):
        return _DECIMAL_COMMA.search(text)
    return None


def _numbers(item: Input, text: str) -> list[float]:
    """The values of a list, or none if the input would not take them all."""
    try:
        return [float(read_value(item, part)) for part in _sharing_last_unit(item, _parts(text))]
    except InputError:
        return []


def _in_order(values: Sequence[float]) -> bool:
    return all(a < b for a, b in pairwise(values)) or all(a > b for a, b in pairwise(values))


def _warn(item: Input, doubt: str) -> None:
    warnings.warn(f"sweep of {item.name}: {doubt}", stacklevel=1)
