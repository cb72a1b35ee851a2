"""Writes numbers, lists and paths as people read them, for the terminal and the report alike."""

import math
import re
from collections.abc import Sequence
from typing import Any

USUAL_DIGITS = 4  # significant
MOST_PROBABILITY_DIGITS = 15  # a float holds so many decimal digits faithfully
MOST_DIGITS = 16  # that are tried, to tell two values apart
EXPONENT_FROM = 1e12  # the size from which a number is written with an exponent

_NEEDS_NO_QUOTES = re.compile(r"[\w./\\:-]+")
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`!%]')


def number(value: Any, digits: int = USUAL_DIGITS) -> str:
    """Return a value with so many significant `digits`, and with no exponent at everyday sizes.

    A number with more digits than that before its point keeps them all. Text is returned as it is, and None or NaN
    becomes a dash.

    >>> number(96000.4), number(0.0123456), number(None), number("steel")
    ('96,000', '0.01235', '–', 'steel')
    """
    if isinstance(value, str):
        return value
    if value is None or value != value:  # only NaN differs from itself
        return "–"

    rounds_to_more_digits = abs(value) >= 10**digits - 0.5  # the format "g" would give it an exponent
    if rounds_to_more_digits and abs(value) < EXPONENT_FROM:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def probability(value: Any) -> str:
    """Return a probability with enough digits to show how far it is from 1.

    >>> probability(0.99999), probability(0.9903217), probability(0.99998763), probability(1.0)
    ('0.99999', '0.9903', '0.999988', '1')
    """
    if not isinstance(value, float) or not 0 < 1 - value < 1:
        return number(value)
    digits = 1 - math.floor(math.log10(1 - value))  # these reach the second significant digit of 1 − value
    return number(value, min(max(USUAL_DIGITS, digits), MOST_PROBABILITY_DIGITS))


def percent(share: float) -> str:
    """Return a share of 1 as a percentage, with three significant digits.

    >>> percent(0.0823), percent(1 - 0.99999), percent(1.0)
    ('8.23 %', '0.001 %', '100 %')
    """
    return f"{number(100 * share, digits=3)} %"


def listed(words: Sequence[str]) -> str:
    """Return one word or more as a list in a sentence.

    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    all_but_last = ", ".join(words[:-1])
    return " and ".join(part for part in (all_but_last, words[-1]) if part)


def shell_path(path: str) -> str:
    """Return a path as it must be typed in a command.

    Double quotes work in every shell, so they are preferred. Single quotes are for a path in which a shell would
    expand something.

    >>> print(shell_path("results/wing"), shell_path("my runs"), shell_path("$5"), shell_path("-x"))
    results/wing "my runs" '$5' ./-x
    """
    if path.startswith("-"):  # it would be taken for a flag
        path = f"./{path}"
    if _NEEDS_NO_QUOTES.fullmatch(path):
        return path
    if not _SPECIAL_IN_DOUBLE_QUOTES.search(path):
        return f'"{path}"'
    escaped = path.replace("'", "'\\''")
    return f"'{escaped}'"


def number_beside_bound(value: float, bound: float) -> str:
    """Return `value` with enough digits to tell it from the `bound` that it misses.

    >>> number_beside_bound(1.000032, 1), number_beside_bound(1.25, 1)
    ('1.00003', '1.25')
    """
    for digits in range(USUAL_DIGITS, MOST_DIGITS + 1):
        if number(value, digits) != number(bound, digits):
            return number(value, digits)
    return number(value)
