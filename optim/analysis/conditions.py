"""Reads and applies the conditions of `--where`, such as "system_mass_kg <= 60".

Such a condition is parsed into a `Requirement`, and never run as code. It is not one of a study's flight conditions.
"""

import operator
import re

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.record import DeclaredQuantity
from optim.analysis.result import Result
from optim.errors import InputError, unknown_name
from optim.study.checked import Requirement, is_used
from optim.study.values import read_number
from optim.wording import number

# The signs of two characters stand first, so that the pattern tries "<=" before "<".
OPERATORS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    "≤": operator.le,
    "≥": operator.ge,
}
CONDITION = re.compile(rf"\s*(\w+)\s*({'|'.join(OPERATORS)})\s*(.*\S)\s*", re.S)  # a name, a sign and a value


def read_condition(result: Result, text: str, place: str) -> Requirement:
    """Read one condition on a quantity of the run. `place` says in messages where it was typed."""
    parts = CONDITION.fullmatch(text)
    if not parts:
        raise InputError(f'{place}: expected a name, one of < <= == != >= >, and a value: "system_mass_kg <= 60".')
    name, sign, typed_value = parts.groups()
    item = result.require(name, place)
    test = OPERATORS[sign]

    value: float | str
    if item.is_choice:
        if test not in (operator.eq, operator.ne):
            raise InputError(f"{place}: {name} is a choice, so it takes == or != only.")
        value = _read_option(result, item, typed_value, place)
    else:
        try:
            value = read_number(typed_value, item.unit, name)
        except InputError as error:
            raise InputError(f"{place}: {error} For several conditions, repeat --where.") from None

    # With "==", only a design that uses the quantity can match: to ask for a capacitor is to ask for a design that has
    # one. Any other sign only tests the value in the column, whether or not the design uses the quantity.
    used_when = item.used_when if test is operator.eq else ()
    return Requirement(text, name, test, value, used_when)


def _read_option(result: Result, item: DeclaredQuantity, typed: str, place: str) -> str:
    """Return the option of a choice that the user has typed, with or without quotes around it."""
    options = list(item.options)
    if not options:
        options = list(result.study.get(item.catalogue, ()))
        if item.absent:
            options.append(item.absent)

    is_quoted = typed[0] == typed[-1] and typed[0] in "'\""
    option = typed[1:-1] if is_quoted and typed not in options else typed
    if option not in options:
        raise InputError(f"{place}: {unknown_name(item.name, option, options)}")
    return option


def meets(table: pd.DataFrame, *conditions: Requirement) -> Array:
    """Return a mask of the designs in a table that meet all the conditions."""
    meets_all = np.ones(len(table), dtype=bool)
    for condition in conditions:
        column = table[condition.name]
        if not isinstance(condition.value, str):
            column = column.astype(float)
        passes_test = condition.test(column, condition.value).to_numpy(dtype=bool)
        meets_all &= passes_test & is_used(condition.used_when, table)
    return meets_all


def span_of(column: pd.Series) -> str:
    """Return a column's name and the values that it has, for a message that no design meets a condition.

    >>> span_of(pd.Series([2.5, 4.0, 3.0], name="power_kw"))
    'power_kw from 2.5 to 4'
    """
    is_numeric = column.dtype.kind in "fiu"  # floats, and signed or unsigned integers
    if not is_numeric:
        return f"{column.name} {', '.join(map(number, column.unique()))}"
    low = number(column.min(), 6)
    high = number(column.max(), 6)
    return f"{column.name} {low}" if low == high else f"{column.name} from {low} to {high}"
