"""Lists the operators and functions that a formula may use, each as a function of arrays.

Those that round to a whole number forgive the error of floating-point arithmetic, so that a count is not off by one.
"""

import ast
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from models.physics.atmosphere import FORMS

ROUNDING = 1e-12  # the share of its size by which arithmetic may carry a value off a whole number, or past a bound

Operation = Callable[..., Any]


def _snap_to_whole(value: Any) -> Any:
    """Make a value whole if only rounding keeps it from being so: 180 * 1.1 is 198, and its ceiling is not 199."""
    whole = np.rint(value)
    return np.where(np.abs(value - whole) <= ROUNDING * np.abs(value), whole, value)


def _ceil(value: Any) -> Any:
    return np.ceil(_snap_to_whole(value))


def _floor(value: Any) -> Any:
    return np.floor(_snap_to_whole(value))


def _floor_divide(value: Any, divisor: Any) -> Any:
    return _floor(np.divide(value, divisor))


def _remainder(value: Any, divisor: Any) -> Any:
    """Return the remainder, which is 0 where the quotient is whole but for rounding, as in 0.6 % 0.2."""
    quotient = _snap_to_whole(np.divide(value, divisor))
    is_resolved = np.abs(quotient) < 1 / ROUNDING  # any larger quotient would pass for whole
    is_whole = np.isfinite(quotient) & (quotient == np.rint(quotient)) & is_resolved
    return np.where(is_whole & np.isfinite(divisor), 0.0, np.mod(value, divisor))


def compare_in_chain(comparisons: Sequence[Operation], *sides: Any) -> Any:
    """Return whether each comparison holds between the sides next to it, as in 1 < a <= 4."""
    results = [compare(left, right) for compare, (left, right) in zip(comparisons, pairwise(sides), strict=True)]
    return reduce(np.logical_and, results)


def choose(test: Any, if_true: Any, if_false: Any) -> Any:
    """Return `if_true if test else if_false` for each design, and NaN where the test is NaN."""
    return np.where(np.isnan(test), np.nan, np.where(test != 0, if_true, if_false))


def over_all(operation: Operation, *values: Any) -> Any:
    """Apply an operation of two values to any number of them, from the left."""
    return reduce(operation, values)


# By the class of the operator in Python's syntax tree.
OPERATORS: dict[type, Operation] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.FloorDiv: _floor_divide,
    ast.Mod: _remainder,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Not: np.logical_not,
}

FUNCTIONS_OF_MANY: dict[str, Operation] = {"min": np.minimum, "max": np.maximum}
FUNCTIONS_OF_ONE: dict[str, Operation] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ceil": _ceil,
    "floor": _floor,
    "log": np.log,
    "ln": np.log,
    "log10": np.log10,
}
# The flight forms behind from_calibrated and from_mach. `flight.py` writes a fixed speed as a call of one of these.
SPEED_FUNCTIONS = {form.convert.__name__: form for form in FORMS if form.needs}

MATH_FUNCTION_NAMES = (*FUNCTIONS_OF_MANY, *FUNCTIONS_OF_ONE)
FUNCTION_NAMES = (*MATH_FUNCTION_NAMES, *SPEED_FUNCTIONS)
