"""Declares the layout of a study file as pydantic classes, and puts pydantic's complaints into plain words.

These schemas check only what is the same for every model. A value of the type `Any` is checked later, against the
declaration of its input or output.
"""

import re
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model, field_validator

from materials import KINDS
from optim.errors import Problems, quoted, unknown_name
from optim.study.checked import ALGORITHMS, SearchSettings
from optim.study.document import fold_keys

_INT64_LIMIT = 2**63  # a signed 64-bit integer is below this
_MOST_FRONT_SIZE = 20_000
_NAME_SEPARATOR = re.compile(r"[\s_-]")  # a space, an underscore or a hyphen


class StrictTable(BaseModel):
    """A TOML table that takes no unknown key, converts no type, and holds only finite numbers."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class StudyFile(StrictTable):
    """The top level that every study has, with its tables as they were typed."""

    title: str = ""
    model: str = ""  # the name of a built-in model
    fixed: dict[str, Any] = {}  # by input: its value
    variables: dict[str, Any] = {}  # by input: a `RangeTable`, a list of values, or "all"
    formulas: dict[str, Any] = {}  # by input or new output: a formula's text
    objectives: dict[str, Any] = {}  # an `ObjectivesTable`
    constraints: dict[str, Any] = {}  # by output or input: a `BoundsTable`
    scatter: dict[str, Any] = {}  # by input or a record's field: how it varies as built
    search: dict[str, Any] = {}  # a `SearchTable`
    baselines: dict[str, Any] = {}  # by label: the inputs of a design to compare with
    envelope: dict[str, Any] = {}  # the name of an icing envelope, and lists of values to combine within it
    conditions: dict[str, Any] = {}  # by label: the inputs that one condition sets


@cache
def study_schema(named: tuple[str, ...], listed: tuple[str, ...]) -> type[StudyFile]:
    """Return a `StudyFile` class that also takes a table for each kind of catalogue record, and a model's own tables.

    Those in `named` have entries by name, as `[zones.a]` has. Those in `listed` are lists, as `[[layers]]` is.
    """
    definitions: dict[str, Any] = dict.fromkeys((*KINDS, *named), (dict[str, Any], {}))  # a type and a default each
    definitions |= dict.fromkeys(listed, (list[Any], []))
    return create_model("StudyFile", __base__=StudyFile, **definitions)


class RangeTable(StrictTable):
    """A variable's range, such as `{ min = 10, max = "3 mil", log = true }`."""

    min: Any
    max: Any
    log: bool = False  # whether to search it on a logarithmic scale


class BoundsTable(StrictTable):
    """A constraint, with one side or both, such as `{ max = 100 }`."""

    min: Any = None
    max: Any = None


class ObjectivesTable(StrictTable):
    """The `[objectives]` table, in which each key takes one name or a list of them."""

    minimize: list[str] | str = []
    maximize: list[str] | str = []


class SearchTable(StrictTable):
    """The `[search]` table. `SearchSettings` says what each key means."""

    seed: int = Field(default=SearchSettings.seed, ge=0, lt=_INT64_LIMIT)
    front_size: int = Field(default=SearchSettings.front_size, ge=1, le=_MOST_FRONT_SIZE)
    max_evaluations: int | None = Field(default=None, ge=1, lt=_INT64_LIMIT)
    max_seconds: float | None = Field(default=None, gt=0)
    algorithm: str = SearchSettings.algorithm

    @field_validator("algorithm")
    @classmethod
    def _read_algorithm(cls, typed: str) -> str:
        """Accept an algorithm's name as the literature writes it too, such as NSGA-II and SMS-EMOA."""
        name = _NAME_SEPARATOR.sub("", typed.lower()).replace("iii", "3").replace("ii", "2")
        if name not in ALGORITHMS:
            raise ValueError(unknown_name("algorithm", typed, ALGORITHMS))
        return name


Schema = TypeVar("Schema", bound=BaseModel)

# What was expected, for each type of pydantic's errors that says no more than that.
_EXPECTED = {
    "bool_type": "true or false",
    "dict_type": "a table",
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "list_type": "a list",
    "model_type": "a table",
    "string_type": "text in quotes",
}


def read_table(shape: type[Schema], raw: object, place: str, problems: Problems) -> Schema | None:
    """Check `raw` against the pydantic class `shape`, and record a mistake for each key that is wrong.

    Returns the table without its wrong keys, so that the rest of the study can still be checked. Returns None if what
    is left does not make such a table. `place` is the table's heading, which is empty for the top level of a file.
    """
    raw = fold_keys(raw, shape.model_fields, place, problems)
    try:
        return shape.model_validate(raw)
    except ValidationError as failure:
        errors = failure.errors()

    wrong_keys = set()
    for error in errors:
        key = str(error["loc"][0]) if error["loc"] else ""
        if key not in wrong_keys:  # a union complains once for each of its types
            wrong_keys.add(key)
            _report(error, key, shape.model_fields, place, problems)

    if not isinstance(raw, Mapping):
        return None
    try:
        return shape.model_validate({key: value for key, value in raw.items() if key not in wrong_keys})
    except ValidationError:
        return None


def _report(error: Mapping[str, Any], key: str, valid_keys: Collection[str], place: str, problems: Problems) -> None:
    """Record one of pydantic's errors, which is about `key`, in plain words."""
    kind = error["type"]
    place_of_key = f"{place} {key}".strip()
    if kind == "extra_forbidden":
        problems.add(place, unknown_name("key" if place else "key or table", key, valid_keys))
    elif kind == "missing":
        problems.add(place, f'"{key}" is missing.')
    elif kind == "value_error":  # from a validator of this project, and so in plain words already
        problems.add(place_of_key, str(error["ctx"]["error"]))
    elif kind in _EXPECTED:
        problems.add(place_of_key, f"expected {_EXPECTED[kind]}, not {quoted(error['input'])}.")
    else:
        rule = error["msg"].removeprefix("Input ")  # such as "should be greater than 0"
        problems.add(place_of_key, f"{quoted(error['input'])} {rule}.")
