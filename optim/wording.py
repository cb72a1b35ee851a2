"""Numbers and verdicts as people read them, for the terminal and the report alike."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from optim.study import Limit


def number(value: Any, digits: int = 4) -> str:
    """A value with a few significant digits, and no exponent at everyday sizes.

    >>> number(96000.4), number(0.0123456), number(None), number("foil")
    ('96,000', '0.01235', '–', 'foil')
    """
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return "–"
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e12 else f"{value:.{digits}g}"


def against(value: float, bound: float) -> str:
    """`value`, with enough digits to tell it from the limit that it misses."""
    return next((number(value, n) for n in range(4, 17) if number(value, n) != number(bound, n)), number(value))


def breaches(row: Mapping[str, Any], limits: Iterable[Limit], failures: Mapping[str, str]) -> list[str]:
    """Why an evaluated design is infeasible: one phrase for each cause."""
    failed = [failures[name] for name in row["violated"].split() if name in failures]
    return failed + [
        f"{limit.name} is {against(row[limit.name], limit.bound)}, "
        f"{'above' if limit.side == 'max' else 'below'} {number(limit.bound, 10)}"
        for limit in limits
        if row[limit.name] is not None and limit.excess(row[limit.name]) > 0
    ]


def loosened(value: float, limit: Limit) -> str:
    """A short bound to type in `limit`'s place: rounded away from it, so that `value` meets it with room to search."""
    step = 10 ** (math.floor(math.log10(max(min(abs(value), abs(value - limit.bound) * 100), 1e-300))) - 2)
    rounded = math.ceil(value / step) if limit.side == "max" else math.floor(value / step)
    return f"{rounded * step + 0.0:.12g}"
