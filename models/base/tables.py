"""Study tables that a model has of its own. The model declares what they hold, and `optim/study/` reads them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

Entry = Mapping[str, Any]  # the values of one entry of a table, by key


@dataclass(frozen=True)
class Field:
    """One key of a table's entries.

    A "flag" is true or false. A "material" is typed as a name, and reaches `Table.build` as its catalogue record.
    """

    name: str
    kind: Literal["number", "text", "flag", "material"] = "number"
    unit: str = ""
    _: KW_ONLY
    low: float = -math.inf
    high: float = math.inf
    optional: bool = False  # whether an entry may leave it out, in which case it arrives as None
    highest_usual: float = math.inf  # a larger value is probably in another unit, and gets a warning


@dataclass(frozen=True)
class Table:
    """A table whose entries are named, as in `[zones.a]`, or else `listed`, as in `[[layers]]`."""

    name: str
    entry: str  # what a message calls one entry, such as "zone"
    fields: Sequence[Field]
    # Makes the model's own record from an entry's name and values. It raises ValueError with a message for the user.
    build: Callable[[str, Entry], Any]
    _: KW_ONLY
    listed: bool = False
    most: int = 200  # the most entries that a study may give
    # Takes all the entries as they were typed, and returns what is wrong with them as a whole, or "".
    check_all: Callable[[Sequence[Any]], str] = lambda entries: ""
    # Takes the built records by name, and returns the name of each that clashes with another, and how it does.
    clashes: Callable[[Mapping[str, Any]], Iterable[tuple[str, str]]] = lambda built: ()


@dataclass(frozen=True)
class Outlines:
    """A table of shapes, such as `[airfoils]`, each a list of [x, y] points.

    An input names a shape in one of three ways: by a name that the model knows, such as "naca0012", by the path of a
    coordinate file, or by a key of this table. `known` and `build` raise ValueError with a message for the user.
    """

    name: str
    input: str  # the input that names a shape
    known: Callable[[str], list[list[float]] | None]  # returns the points of a name, or None if it must be a file
    build: Callable[[list[list[float]]], Any]  # makes the model's own record from points
    # Returns a warning about a name that may stand for another shape than the one it gets, or "".
    remark: Callable[[str], str] = lambda name: ""
    # If the shapes are named in the entries of another table, this is that table's name, and `input` is their key.
    within: str = ""
