"""The shape of a study file, and pydantic's complaints in plain words."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model, field_validator

from materials import KINDS
from optim.errors import Problems, quoted, unknown
from optim.study.checked import ALGORITHMS, Settings
from optim.study.document import fold_keys


class StrictTable(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class StudyFile(StrictTable):
    title: str = ""
    model: str = ""
    fixed: dict[str, Any] = {}
    variables: dict[str, Any] = {}
    formulas: dict[str, Any] = {}
    objectives: dict[str, Any] = {}
    constraints: dict[str, Any] = {}
    scatter: dict[str, Any] = {}
    search: dict[str, Any] = {}
    baselines: dict[str, Any] = {}
    envelope: dict[str, Any] = {}
    conditions: dict[str, Any] = {}


@cache
def study_file(named: tuple[str, ...], listed: tuple[str, ...]) -> type[StudyFile]:
    """With a table for each kind of record, and a model's own."""
    more: dict[str, Any] = dict.fromkeys((*KINDS, *named), (dict[str, Any], {})) | dict.fromkeys(
        listed, (list[Any], [])
    )
    return create_model("StudyFile", __base__=StudyFile, **more)


class RangeTable(StrictTable):
    min: Any
    max: Any
    log: bool = False


class BoundsTable(StrictTable):
    min: Any = None
    max: Any = None


class ObjectivesTable(StrictTable):
    minimize: list[str] | str = []
    maximize: list[str] | str = []


class SearchTable(StrictTable):
    seed: int = Field(default=Settings.seed, ge=0, lt=2**63)
    front_size: int = Field(default=Settings.front_size, ge=1, le=20_000)
    max_evaluations: int | None = Field(default=None, ge=1, lt=2**63)
    max_seconds: float | None = Field(default=None, gt=0)
    algorithm: str = Settings.algorithm

    @field_validator("algorithm")
    @classmethod
    def _known(cls, typed: str) -> str:
        """As the literature writes them too, such as NSGA-II and SMS-EMOA."""
        name = re.sub(r"[\s_-]", "", typed.lower()).replace("iii", "3").replace("ii", "2")
        if name not in ALGORITHMS:
            raise ValueError(unknown("algorithm", typed, ALGORITHMS))
        return name


T = TypeVar("T", bound=BaseModel)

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


def read_table(shape: type[T], raw: object, place: str, problems: Problems) -> T | None:
    """`raw` as a `shape`, less any keys that are wrong; or None if what is left does not make one."""
    raw = fold_keys(raw, shape.model_fields, place, problems)
    try:
        return shape.model_validate(raw)
    except ValidationError as failure:
        errors = failure.errors()
    wrong = set()
    for error in errors:
        key = str(error["loc"][0]) if error["loc"] else ""
        if key in wrong:
            continue  # a union complains once for each of its types
        wrong.add(key)
        if error["type"] == "extra_forbidden":
            problems.add(place, unknown("key" if place else "key or table", key, shape.model_fields))
        elif error["type"] == "missing":
            problems.add(place, f'"{key}" is missing.')
        elif error["type"] == "value_error":
            problems.add(f"{place} {key}".strip(), str(error["ctx"]["error"]))
        elif error["type"] in _EXPECTED:
            problems.add(
                f"{place} {key}".strip(), f"expected {_EXPECTED[error['type']]}, not {quoted(error['input'])}."
            )
        else:
            rule = error["msg"].removeprefix("Input ")
            problems.add(f"{place} {key}".strip(), f"{quoted(error['input'])} {rule}.")
    if not isinstance(raw, Mapping):
        return None
    try:
        return shape.model_validate({key: value for key, value in raw.items() if key not in wrong})
    except ValidationError:
        return None
