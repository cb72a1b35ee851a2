"""Calls a model's function, and takes nothing for a number that is not one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from models.base.declaration import Array, Inputs, Model, Outputs, pieces, take
from models.base.worst_case import in_each
from optim.errors import InputError


def call(
    model: Model, function: Callable[[Inputs], Outputs], x: Inputs, size: int, outputs: Sequence[str]
) -> dict[str, Array]:
    """An array for each of `outputs`, each failure and each warning.

    With them come any pieces, any values in each condition and, for designs as built, inputs that have become results.
    """
    with np.errstate(all="ignore"):  # what is not finite is flagged later
        results = function(x)
        found = {name: _column(model, results, name, size) for name in (*outputs, *model.failures, *model.warnings)}
        if single := [name for name, column in found.items() if column.ndim == 0 and size > 1]:
            # A constant is the same for any designs. A sum or a mean over the batch is not.
            for rows in (slice(0, 1), slice(size - 1, size)):
                alone = function(take(x, rows))
                for name in single:
                    if not np.array_equal(_column(model, alone, name, 1).ravel(), found[name][None], equal_nan=True):
                        raise InputError(
                            f'model "{model.name}": "{name}" is one number for {size:,} designs, yet it varies. '
                            "Return one for each design: a sum, a mean or a maximum needs an axis."
                        )
    found = {name: column if column.ndim else np.full(size, column) for name, column in found.items()}
    if isinstance(results, dict):
        optional = [*map(pieces, outputs), *map(in_each, outputs), *(x if "design" in x else ())]
        found |= {key: results[key] for key in optional if key in results}
    return found


def _column(model: Model, results: Any, name: str, size: int) -> Array:
    """A value that is masked or complex becomes NaN, and so fails its design."""
    try:
        column = results[name]
        if hasattr(column, "magnitude") or np.asarray(column).dtype.kind in "USMm":  # units, text and dates
            raise TypeError
        if isinstance(column, list | tuple) or np.ma.isMaskedArray(column):
            column = np.ma.asarray(column)
            column = np.where(np.ma.getmaskarray(column), np.nan, column.data)
        column = np.asarray(column)
        if column.dtype.kind in "cO":
            column = np.where(column == None, np.nan, column).astype(complex)  # noqa: E711
            column = np.where(column.imag == 0, column.real, np.nan)
        values: Array = np.asarray(column, dtype=float)
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError(
            f'model "{model.name}": its function must return a dictionary with plain numbers for "{name}".'
        ) from None
    if values.shape not in ((size,), ()):
        raise InputError(f'model "{model.name}": "{name}" has shape {values.shape}, for {size} designs.')
    return values
