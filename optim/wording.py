"""Numbers as people read them, for the terminal and the report alike."""

import math
import re
from collections.abc import Sequence
from typing import Any


def number(value: Any, digits: int = 4) -> str:
    """A value with a few significant digits, and no exponent at everyday sizes.

    >>> number(96000.4), number(0.0123456), number(None), number("steel")
    ('96,000', '0.01235', '–', 'steel')
    """
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return "–"
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e12 else f"{value:.{digits}g}"


def probability(value: Any) -> str:
    """With enough digits to show how far it is from 1.

    >>> probability(0.99999), probability(0.9903217), probability(0.99998763), probability(1.0)
    ('0.99999', '0.9903', '0.999988', '1')
    """
    if not isinstance(value, float) or not 0 < 1 - value < 1:
        return number(value)
    return number(value, min(max(4, 1 - math.floor(math.log10(1 - value))), 15))


def percent(share: float) -> str:
    """
    >>> percent(0.0823), percent(1 - 0.99999), percent(1.0)
    ('8.23 %', '0.001 %', '100 %')
    """
    return f"{number(100 * share, 3)} %"


def listed(words: Sequence[str]) -> str:
    """
    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def shell_path(path: str) -> str:
    """A path as a command takes it. Double quotes work in every shell, unless a shell expands something in them.

    >>> print(shell_path("results/wing"), shell_path("my runs"), shell_path("$5"), shell_path("-x"))
    results/wing "my runs" '$5' ./-x
    """
    path = f"./{path}" if path.startswith("-") else path
    if re.fullmatch(r"[\w./\\:-]+", path):
        return path
    return f'"{path}"' if not re.search(r'["$`!%]', path) else "'" + path.replace("'", "'\\''") + "'"


def against(value: float, bound: float) -> str:
    """`value`, with enough digits to tell it from the limit that it misses."""
    return next((number(value, n) for n in range(4, 17) if number(value, n) != number(bound, n)), number(value))
