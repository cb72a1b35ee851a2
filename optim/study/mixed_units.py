"""Lists and ranges in which some numbers carry a unit and others do not, as in `[1, 2, "3 mil"]`.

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
from optim.study.values import folded, read_number, written_unit


def in_unit(bare: object, unit: str) -> str:
    return f"{str(bare).strip()} {unit}"


def means_the_same(item: Input, bare: object, unit: str | None) -> bool:
    """Whether a bare number is the same in the input's unit and in this one, as 0 is in m and in ft."""
    own = read_number(bare, item.unit, item.name)
    if unit is None:  # flight levels, and feet with inches
        return own == 0
    try:
        return own == read_number(in_unit(bare, unit), item.unit, item.name)
    except InputError:
        return False


def warn_of_mixed_tables(
    study: Study, variables: Mapping[str, Any], constraints: Mapping[str, Any], problems: Problems
) -> None:
    """`variables` and `constraints` are the study's tables as they were typed."""
    quantities = {form.item.name: form.item for form in FORMS} | dict(study.model.quantities)
    for heading, table in (("[variables]", variables), ("[constraints]", constraints)):
        for name, raw in table.items():
            if quantity := quantities.get(name):
                item = quantity if isinstance(quantity, Input) else Input(name, quantity.unit)
                warn_of_mixture(item, raw, f"{heading} {name}", problems)


def warn_of_mixture(item: Input, raw: Any, place: str, problems: Problems) -> None:
    """`raw` is a list, or a table with a min and a max."""
    if isinstance(raw, Mapping):
        sides = {folded(key): value for key, value in raw.items()}
        raw = [sides[side] for side in ("min", "max") if side in sides]
    if not (item.numeric and isinstance(raw, list) and any(isinstance(value, str) for value in raw)):
        return
    with suppress(InputError):  # a wrong value has a message of its own
        units = [written_unit(value) for value in raw]
        for unit in dict.fromkeys(filter(None, units)):
            bare = [value for value, own in zip(raw, units, strict=True) if own == ""]
            changed = [value for value in bare if not means_the_same(item, value, unit)]
            shared = [in_unit(value, unit) if own == "" else value for value, own in zip(raw, units, strict=True)]
            if changed and _is_as_likely(item, shared, raw):
                first, own = changed[0], item.unit
                problems.warn(
                    place,
                    f"{first} is read {f'in {own}' if own else 'as a plain number'}, since a unit holds only for its "
                    f"own number. If it is in {unit}, write {quoted(in_unit(first, unit))}. If not, give each value "
                    "its unit, or none of them.",
                )
                return


def _is_as_likely(item: Input, shared: Sequence[Any], typed: Sequence[Any]) -> bool:
    """Whether the values make as much sense in the one unit. In [12.7, 25.4, "2 mil"], they lose their order."""
    alike, as_read = ([read_number(value, item.unit, item.name) for value in values] for values in (shared, typed))
    in_range = all(item.low <= value <= item.high for value in alike)
    return in_range and (_runs_one_way(alike) or not _runs_one_way(as_read))


def _runs_one_way(values: Sequence[float]) -> bool:
    """Two values must rise, since any two are in one order or the other."""
    steps = [after - before for before, after in pairwise(values)]
    return all(step >= 0 for step in steps) or (len(steps) > 1 and all(step <= 0 for step in steps))
