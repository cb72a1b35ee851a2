"""Warns of lists and ranges in which some numbers carry a unit and others do not, as in `[1, 2, "3 mil"]`.

In a study, a bare number is always in the input's own unit. Whoever writes such a list often means the other one.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from models.base.declaration import Input
from models.physics.atmosphere import FORMS
from optim.errors import InputError, Problems, quoted
from optim.study.checked import Study
from optim.study.number_text import written_unit
from optim.study.values import folded, read_number


def in_unit(bare: object, unit: str) -> str:
    """Return the text of a bare number with a unit after it."""
    return f"{str(bare).strip()} {unit}"


def means_the_same(item: Input, bare: object, unit: str | None) -> bool:
    """Return whether a bare number means the same in the input's unit and in `unit`, as 0 does in m and in ft.

    A `unit` of None stands for a form that has no unit to append: a flight level, or feet with inches.
    """
    as_read = read_number(bare, item.unit, item.name)
    if unit is None:
        return as_read == 0
    try:
        return as_read == read_number(in_unit(bare, unit), item.unit, item.name)
    except InputError:
        return False


def warn_of_mixed_tables(
    study: Study, variables: Mapping[str, Any], constraints: Mapping[str, Any], problems: Problems
) -> None:
    """Warn of each mixture in `variables` and `constraints`, which are the study's tables as they were typed."""
    quantities = {form.item.name: form.item for form in FORMS} | dict(study.model.quantities)
    for heading, table in (("[variables]", variables), ("[constraints]", constraints)):
        for name, raw in table.items():
            if quantity := quantities.get(name):
                item = quantity if isinstance(quantity, Input) else Input(name, quantity.unit)
                warn_of_mixture(item, raw, f"{heading} {name}", problems)


def warn_of_mixture(item: Input, raw: Any, place: str, problems: Problems) -> None:
    """Warn once if the bare numbers in `raw` may be meant in a unit that another of its values carries.

    `raw` is a list, or a table with a min and a max. Anything else is passed over.
    """
    values = raw
    if isinstance(raw, Mapping):
        by_side = {folded(key): value for key, value in raw.items()}
        values = [by_side[side] for side in ("min", "max") if side in by_side]
    may_have_units = isinstance(values, list) and any(isinstance(value, str) for value in values)
    if not (item.numeric and may_have_units):
        return

    with suppress(InputError):  # a wrong value has a message of its own
        if warning := _mixture_warning(item, values):
            problems.warn(place, warning)


def _mixture_warning(item: Input, values: list[Any]) -> str:
    """Return a warning about the first unit that the bare numbers may be meant in, or nothing if there is none."""
    units = [written_unit(value) for value in values]
    bare_numbers = [value for value, unit in zip(values, units, strict=True) if unit == ""]
    stated_units = dict.fromkeys(unit for unit in units if unit)

    for stated in stated_units:
        would_change = [number for number in bare_numbers if not means_the_same(item, number, stated)]
        with_unit = [in_unit(value, stated) if unit == "" else value for value, unit in zip(values, units, strict=True)]
        if would_change and _is_as_likely(item, with_unit, values):
            example = would_change[0]
            reading = f"in {item.unit}" if item.unit else "as a plain number"
            return (
                f"{example} is read {reading}, since a unit holds only for its own number. If it is in {stated}, "
                f"write {quoted(in_unit(example, stated))}. If not, give each value its unit, or none of them."
            )
    return ""


def _is_as_likely(item: Input, with_unit: Sequence[Any], as_typed: Sequence[Any]) -> bool:
    """Return whether the values make as much sense with the unit added to the bare ones as they do without it.

    They do not if they then leave the input's range, or lose their order, as [12.7, 25.4, "2 mil"] would.
    """
    numbers_with_unit = [read_number(value, item.unit, item.name) for value in with_unit]
    numbers_as_typed = [read_number(value, item.unit, item.name) for value in as_typed]
    is_in_range = all(item.low <= number <= item.high for number in numbers_with_unit)
    loses_order = _is_monotonic(numbers_as_typed) and not _is_monotonic(numbers_with_unit)
    return is_in_range and not loses_order


def _is_monotonic(values: Sequence[float]) -> bool:
    """Return whether the values never fall, or never rise.

    A falling pair does not count, or else every pair would pass and its order would show nothing.
    """
    steps = [after - before for before, after in pairwise(values)]
    rises = all(step >= 0 for step in steps)
    falls = len(steps) > 1 and all(step <= 0 for step in steps)
    return rises or falls
