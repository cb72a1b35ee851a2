"""The values that a sweep gives an input: those of `--over`, and those of `optim.sweep`."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from models.base.declaration import Input, Value
from optim.errors import InputError, quoted
from optim.study.values import read_number, read_value

MOST_POINTS = 250_000


def split_over(over: Iterable[str]) -> dict[str, str]:
    """The text of each `--over NAME=VALUES`, by its name."""
    axes = {}
    for name, sign, values in (text.partition("=") for text in over):
        if not sign or name.strip() in axes:
            cause = "is given twice" if sign else "expected NAME=low:high:count, or NAME=a,b,c"
            raise InputError(f"--over {quoted(name)}: {cause}.")
        axes[name.strip()] = values
    return axes


def read_sweep_values(item: Input, raw: Any, options: Sequence[str]) -> list[Value]:
    if isinstance(raw, str) and ":" in raw and item.numeric:
        ends = raw.split(":")
        if len(ends) != 3 or not ends[2].strip().isdecimal() or not 2 <= int(ends[2][:20]) <= MOST_POINTS:
            raise InputError(
                f"expected low:high:count with a count of 2 to {MOST_POINTS:,}, as in -30:0:7, not {quoted(raw)}."
            )
        low, high = (read_number(end, item.unit, item.name) for end in ends[:2])
        raw = [float(f"{value:.12g}") for value in np.linspace(low, high, int(ends[2]))]
    listed = (
        [part.strip() for part in raw.split(",")] if isinstance(raw, str) else raw if isinstance(raw, list) else [raw]
    )
    if not listed:
        raise InputError("has no values.")
    return [read_value(item, value, options) for value in listed]
