"""The conditions of `--where`. They are parsed, and never run as code."""

import operator
import re

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.result import Result
from optim.errors import InputError, unknown
from optim.study.checked import Requirement, is_used
from optim.study.values import read_number
from optim.wording import number

OPERATORS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}
OPERATORS |= {"<": operator.lt, ">": operator.gt, "=": operator.eq, "≤": operator.le, "≥": operator.ge}
CONDITION = re.compile(rf"\s*(\w+)\s*({'|'.join(OPERATORS)})\s*(.*\S)\s*", re.S)


def meets(table: pd.DataFrame, *conditions: Requirement) -> Array:
    """Which of a table's designs meet them all."""
    kept = np.ones(len(table), dtype=bool)
    for _, name, test, value, cases in conditions:
        column = table[name] if isinstance(value, str) else table[name].astype(float)
        kept &= test(column, value).to_numpy(dtype=bool) & is_used(cases, table)
    return kept


def read_condition(result: Result, text: str, place: str) -> Requirement:
    parts = CONDITION.fullmatch(text)
    if not parts:
        raise InputError(f'{place}: expected a name, one of < <= == != >= >, and a value: "system_mass_kg <= 60".')
    name, sign, raw = parts.groups()
    item = result.require(name, place)
    # Asking for a capacitor is asking for a design that has one. A mere bound, like a limit, spares those without.
    cases = item.used_when if OPERATORS[sign] is operator.eq else ()
    if item.is_choice:
        known = item.options or [*result.study.get(item.catalogue, ()), *filter(None, [item.absent])]
        value = raw[1:-1] if raw not in known and raw[0] == raw[-1] and raw[0] in "'\"" else raw
        if OPERATORS[sign] not in (operator.eq, operator.ne):
            raise InputError(f"{place}: {name} is a choice, so it takes == or != only.")
        if value not in known:
            raise InputError(f"{place}: {unknown(name, value, known)}")
        return Requirement(text, name, OPERATORS[sign], value, cases)
    try:
        return Requirement(text, name, OPERATORS[sign], read_number(raw, item.unit, name), cases)
    except InputError as error:
        raise InputError(f"{place}: {error} For several conditions, repeat --where.") from None


def span_of(column: pd.Series) -> str:
    """The values that a column has, for a message that no design meets a condition."""
    if column.dtype.kind not in "fiu":
        return f"{column.name} {', '.join(map(number, column.unique()))}"
    low, high = number(column.min(), 6), number(column.max(), 6)
    return f"{column.name} {low}" if low == high else f"{column.name} from {low} to {high}"
