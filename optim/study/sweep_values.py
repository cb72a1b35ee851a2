"""Reads the values that a sweep gives an input: those of `--over`, and those of `optim.sweep`.

A sweep evaluates one design at several values of one or two inputs, which are its *axes*. As text, the values are a
range, `low:high:count`, or a list with commas. Most of this module is about those commas, since a comma can also mark
thousands or decimals. A text that very likely means something other than a list is refused. If it only may, it gets a
warning.
"""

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
from optim.study.number_text import written_unit
from optim.study.values import read_number, read_value

MOST_POINTS = 250_000
_HIGHEST_OF_FRACTIONS = 10  # an input that cannot be larger is seldom swept in whole numbers
_MOST_UNORDERED_BY_CHANCE = 3  # a list of up to this many values is often out of order for no reason

_COUNT = re.compile(
    r"""
    \s* (?P<count> \d{1,9} )            # the last part of low:high:count,
    \s* (?P<unit> [^\d\s.,] .* )?       # and perhaps a unit, as in 0:10:3 ft
    """,
    re.VERBOSE,
)
_ZERO_AFTER_COMMA = re.compile(r"(?<!\d) \d+ , 0 \d+", re.VERBOSE)  # 1,000 or 0,05: no value is written 000 or 05
_THOUSANDS = re.compile(
    r"""
    (?<![\d.]) [1-9] \d{0,2}            # one to three digits,
    (?: , \d{3} (?!\d) )+               # and groups of exactly three: 10,500 or 1,250,500
    """,
    re.VERBOSE,
)
_DECIMAL_COMMA = re.compile(r"(?<![\d.]) \d+ , \d+ (?![\d.])", re.VERBOSE)  # 1,5 but not 1,5.2
_SPACED_THOUSANDS = re.compile(
    r"""
    \s* -? \d{1,3} (?: [ ] [1-9] \d\d )+        # 100 200, which is one number, but may be meant as a list
    (?: [ ]? [^\d,]+ )?                         # and perhaps a unit
    """,
    re.VERBOSE,
)
_POWER_OF_TEN = re.compile(r"\d [ ]? [x×*·] [ ]? 10", re.VERBOSE)  # the middle of 3 x 10^3
_COMMA_AND_SPACE = re.compile(r",\s")
_COMMA_ADVICE = "Write numbers with a decimal point and no mark for thousands. In a list, put a space after each comma."


def split_over(over: Iterable[str]) -> dict[str, str]:
    """Return the text of the values in each `--over NAME=VALUES`, by its name."""
    axes = {}
    for argument in over:
        name, equals_sign, values = argument.partition("=")
        if not equals_sign:
            raise InputError(f"--over {quoted(name)}: expected NAME=low:high:count, or NAME=a,b,c.")
        if name.strip() in axes:
            raise InputError(f"--over {quoted(name)}: is given twice.")
        axes[name.strip()] = values
    return axes


def read_sweep_values(item: Input, raw: Any, options: Sequence[str] = ()) -> list[Value]:
    """Return the checked values of one axis of a sweep, in the input's unit.

    `raw` is a list, one value, or a text: low:high:count, or a list with commas. A unit at the text's end is for all
    its values. `options` are the names to accept, if the input takes names.

    >>> read_sweep_values(Input("length_m", "m"), "0:10:3 ft")
    [0.0, 1.524, 3.048]
    """
    if not isinstance(raw, str):
        entries = raw if isinstance(raw, list) else [raw]
        if item.numeric:
            _refuse_mixture(item, entries)
    elif not item.numeric:
        entries = _split_at_commas(raw)
    elif ":" in raw:
        entries = _read_range(item, raw)
    else:
        entries = _read_list(item, raw)

    if not entries:
        raise InputError("has no values.")
    return [read_value(item, entry, options) for entry in entries]


def _read_range(item: Input, text: str) -> list[float]:
    """Return the evenly spaced values of low:high:count, in the input's unit."""
    *ends, last_part = text.split(":")
    match = _COUNT.fullmatch(last_part)
    if len(ends) != 2 or not match or not 2 <= int(match["count"]) <= MOST_POINTS:
        raise InputError(
            f"expected low:high:count with a count of 2 to {MOST_POINTS:,}, as in -30:0:7, not {quoted(text)}."
        )

    unit = (match["unit"] or "").strip()
    if unit:
        ends_have_units = any(written_unit(end) != "" for end in ends)
        if ends_have_units or written_unit(f"1 {unit}") != unit:
            raise InputError(f"in {quoted(text)}, the last number is a count and not a step. Give the unit only once.")
        ends = [in_unit(end, unit) for end in ends]

    low, high = (read_number(end, item.unit, item.name) for end in _share_last_unit(item, ends))
    if not math.isfinite(high - low):
        raise InputError("the range is too large.")
    with np.errstate(over="ignore"):  # near the largest float, the last step may overflow before it is replaced
        values = np.linspace(low, high, int(match["count"]))
    return [float(f"{value:.12g}") for value in values]  # so that 0.30000000000000004 is 0.3


def _read_list(item: Input, text: str) -> list[str]:
    """Return the text of each value in a list with commas, once it is clear that the commas part the values."""
    if ";" in text:
        raise InputError(f"{quoted(text)} has a semicolon. Put commas between the values, and use a decimal point.")
    if number := _ZERO_AFTER_COMMA.search(text) or _tight_comma_among_spaced(text):
        raise _one_number_or_two(number)
    _check_thousands(item, text)
    _check_decimal_commas(item, text)

    entries = _share_last_unit(item, _split_at_commas(text))
    if _SPACED_THOUSANDS.fullmatch(text) and _numbers_if_valid(item, text):
        _warn(item, f"{quoted(text)} is read as one number. A list needs commas.")
    return entries


def _split_at_commas(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _share_last_unit(item: Input, parts: list[str]) -> list[str]:
    """If only the last value has a unit, give it to all. Raises InputError for any other mixture that is unclear."""
    *other_units, last_unit = map(written_unit, parts)
    if not last_unit or any(unit != "" for unit in other_units):
        _refuse_mixture(item, parts)
        return parts

    *others, last = parts
    if others and _POWER_OF_TEN.search(last):
        raise InputError(f"the power of ten in {quoted(last)} may be for all values. Write each in full.")
    read_number(last, item.unit, item.name)  # if the unit is wrong, the message then quotes what was typed
    return [*(in_unit(part, last_unit) for part in others), last]


def _refuse_mixture(item: Input, values: Sequence[Any]) -> None:
    """Raise InputError for a bare number among values with units, since it may be in the input's unit or in theirs."""
    bare_numbers = [value for value in values if written_unit(value) == ""]
    example_by_unit = {written_unit(value): value for value in values if written_unit(value) != ""}
    for unit, example in example_by_unit.items():
        read_number(example, item.unit, item.name)  # a wrong value is reported as such, and not as a mixture
        for number in bare_numbers:
            if not means_the_same(item, number, unit):
                raise InputError(
                    f"{quoted(number)} has no unit, but {quoted(example)} has. Give each value its unit. "
                    'In a text, one unit at the end is for all: "2000,6000,10000 ft".'
                )


def _tight_comma_among_spaced(text: str) -> re.Match[str] | None:
    """Find a number such as the 1,5 in "1,5, 2,5", whose comma is probably a decimal one.

    That is so if other commas have a space after them, and no piece between those has more than one comma.
    """
    parts = _COMMA_AND_SPACE.split(text)
    if len(parts) > 1 and all(part.count(",") <= 1 for part in parts):
        return _DECIMAL_COMMA.search(text)
    return None


def _check_thousands(item: Input, text: str) -> None:
    """Refuse or warn of a comma that may mark thousands, which it may if the input would take the joined number.

    A cycle of "60,120" is two values, since none lasts 60,120 s. An altitude of "10,500" is two, with a warning.
    "10,500 ft" is refused.
    """
    number = _THOUSANDS.search(text)
    if not number:
        return
    without_marks = _THOUSANDS.sub(lambda match: match[0].replace(",", ""), text)
    as_thousands = _numbers_if_valid(item, without_marks)
    if not (as_thousands and _is_ordered(as_thousands)):
        return

    as_list = _numbers_if_valid(item, text)
    is_bounded = math.isfinite(item.high)  # without an upper bound, any joined number is in range, which shows nothing
    has_unit = written_unit(_split_at_commas(text)[-1]) != ""
    is_ordered_only_if_joined = len(as_list) > _MOST_UNORDERED_BY_CHANCE and not _is_ordered(as_list)
    if not as_list or is_ordered_only_if_joined or (is_bounded and has_unit):
        raise _one_number_or_two(number)
    if is_bounded or not _is_ordered(as_list):
        _warn_of_two_numbers(item, number)


def _check_decimal_commas(item: Input, text: str) -> None:
    """Refuse or warn of a comma that may be a decimal one, which it may if the values are in order only so.

    "1,2,3,4" is four values. "1,5,2,7" is four, with a warning. "1,5,2,5" is refused, since its 5 would come twice.
    "0,5" gets a warning for an input whose values are mostly fractions.
    """
    number = _DECIMAL_COMMA.search(text)
    if item.integer or not number:
        return
    as_list = _numbers_if_valid(item, text)
    may_be_one_fraction = len(as_list) == 2 and item.high <= _HIGHEST_OF_FRACTIONS
    if _is_ordered(as_list) and not may_be_one_fraction:
        return

    with_points = _DECIMAL_COMMA.sub(lambda match: match[0].replace(",", "."), text)
    as_decimals = _numbers_if_valid(item, with_points)
    if not (as_decimals and _is_ordered(as_decimals)):
        return
    if len(as_decimals) == 1 and not may_be_one_fraction:
        return

    are_all_paired = 2 * len(as_decimals) == len(as_list)
    has_repeats = len(set(as_list)) < len(as_list)
    if are_all_paired and has_repeats:
        raise _one_number_or_two(number)
    if are_all_paired or has_repeats:
        _warn_of_two_numbers(item, number)


def _numbers_if_valid(item: Input, text: str) -> list[float]:
    """Return the values of a list with commas, or none if the input would not take them all."""
    try:
        return [float(read_value(item, part)) for part in _share_last_unit(item, _split_at_commas(text))]
    except InputError:
        return []


def _is_ordered(values: Sequence[float]) -> bool:
    """Return whether the values rise at every step, or fall at every step."""
    rises = all(before < after for before, after in pairwise(values))
    falls = all(before > after for before, after in pairwise(values))
    return rises or falls


def _one_number_or_two(number: re.Match[str]) -> InputError:
    return InputError(f"{quoted(number[0])} may be one number or two. {_COMMA_ADVICE}")


def _warn_of_two_numbers(item: Input, number: re.Match[str]) -> None:
    _warn(item, f"{quoted(number[0])} is read as two numbers. {_COMMA_ADVICE}")


def _warn(item: Input, warning: str) -> None:
    warnings.warn(f"sweep of {item.name}: {warning}", stacklevel=1)
