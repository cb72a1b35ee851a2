"""Calls a model's function, and checks that it returns one plain number for each design.

The function may be a user's own. So what it returns by mistake, such as text, a quantity with a unit or a mean over the
batch, is refused with a message, and never taken for a result.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from models.base.batch import components_key, take
from models.base.declaration import Array, Inputs, Model, Outputs
from models.base.worst_case import per_condition_key
from optim.errors import InputError

# Kinds of NumPy data type, as `dtype.kind` gives them.
TEXT_AND_TIME_KINDS = "USMm"
COMPLEX_AND_OBJECT_KINDS = "cO"


def call_model(
    model: Model, function: Callable[[Inputs], Outputs], inputs: Inputs, size: int, outputs: Sequence[str]
) -> dict[str, Array]:
    """Call one of a model's functions on `size` designs, and return its checked results.

    The result has a column of floats for each of the `outputs`, and for each of the model's failures and warnings. If
    the function gives them, it also has the outputs' components, their values in each condition and, for designs as
    built, the inputs that have become results. Those are passed on unchecked.
    """
    with np.errstate(all="ignore"):  # what is not finite is flagged later
        returned = function(inputs)
        required = (*outputs, *model.failures, *model.warnings)
        checked = {name: _checked_values(model, returned, name, size) for name in required}
        scalars = {name: values for name, values in checked.items() if values.ndim == 0}
        if scalars and size > 1:
            _require_constant(model, function, inputs, size, scalars)
    results = checked | {name: np.full(size, value) for name, value in scalars.items()}

    if isinstance(returned, dict):
        optional = [*map(components_key, outputs), *map(per_condition_key, outputs)]
        is_as_built = "design" in inputs
        if is_as_built:
            optional += list(inputs)
        results |= {key: returned[key] for key in optional if key in returned}
    return results


def _require_constant(
    model: Model, function: Callable[[Inputs], Outputs], inputs: Inputs, size: int, scalars: Mapping[str, Array]
) -> None:
    """Refuse a result that is one number for the whole batch, unless it is a constant.

    A constant is the same for any designs, and a sum or a mean over the batch is not. To tell them apart, the first
    design and the last are each evaluated alone.
    """
    for rows in (slice(0, 1), slice(size - 1, size)):
        returned = function(take(inputs, rows))
        for name, of_batch in scalars.items():
            of_one_design = _checked_values(model, returned, name, size=1)
            if not np.array_equal(of_one_design.ravel(), of_batch[None], equal_nan=True):
                raise InputError(
                    f'model "{model.name}": "{name}" is one number for {size:,} designs, yet it varies. '
                    "Return one for each design: a sum, a mean or a maximum needs an axis."
                )


def _checked_values(model: Model, returned: Any, name: str, size: int) -> Array:
    """Return the entry `name` of what a function has returned, as floats that are shaped (size,) or are one scalar."""
    try:
        values = _as_floats(returned[name])
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError(
            f'model "{model.name}": its function must return a dictionary with plain numbers for "{name}".'
        ) from None
    if values.shape not in ((size,), ()):
        raise InputError(f'model "{model.name}": "{name}" has shape {values.shape}, for {size} designs.')
    return values


def _as_floats(values: Any) -> Array:
    """Convert numbers to an array of floats, and raise TypeError for text, dates and quantities with units.

    A value that is masked, complex or None becomes NaN, and so fails its design.
    """
    has_unit = hasattr(values, "magnitude")
    if has_unit or np.asarray(values).dtype.kind in TEXT_AND_TIME_KINDS:
        raise TypeError

    if isinstance(values, list | tuple) or np.ma.isMaskedArray(values):  # a list may hold masked entries
        masked = np.ma.asarray(values)
        values = np.where(np.ma.getmaskarray(masked), np.nan, masked.data)

    values = np.asarray(values)
    if values.dtype.kind in COMPLEX_AND_OBJECT_KINDS:
        values = np.where(values == None, np.nan, values).astype(complex)  # noqa: E711 (it compares each entry)
        values = np.where(values.imag == 0, values.real, np.nan)
    return np.asarray(values, dtype=float)
