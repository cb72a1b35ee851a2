"""What a model says of itself. Studies, the search, tables and the report work from this alone."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from materials import Record
from models.base.drawing import View
from models.base.sheets import Sheet
from models.base.tables import Outlines, Table

Array = NDArray[Any]
Value = float | int | str
Inputs = Mapping[str, Any]  # by name: an array with an entry for each design, or `Records`
Outputs = Mapping[str, Array]
Conditions = Mapping[str, Mapping[str, Value]]
Cases = Sequence[tuple[str, str]]  # an input and an option each: any one of them, or always if there are none


class Records:
    """One catalogue record for each design. A field reads as an array, `foil.density_kg_m3`: NaN for an absent part."""

    def __init__(
        self, records: Sequence[Record | None], index: Array, changed: Mapping[str, Array] | None = None
    ) -> None:
        """`changed` has the fields in which each design's part differs from its record."""
        self.records, self.index, self._changed = records, index, changed or {}

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        derived = getattr(type(self.records[0]), name, None) if self._changed else None
        if name in self._changed or isinstance(derived, property):
            column = self._changed[name] if name in self._changed else derived.fget(self)  # type: ignore[union-attr]
        else:
            column = np.array([record and getattr(record, name) for record in self.records], dtype=float)[self.index]
        setattr(self, name, column)
        return np.asarray(column)

    @property
    def first_name(self) -> str:
        """That of the first design's record."""
        record = self.record(0)
        return record.name if record else ""

    def record(self, row: int) -> Record | None:
        """That of one design, or None for an absent part."""
        return self.records[int(np.ravel(self.index)[row])]

    def __getitem__(self, rows: Any) -> "Records":
        return Records(self.records, self.index[rows], take(self._changed, rows))


class Design:
    """The inputs and outputs with which each design was sized. A name reads one, and rows take some of the designs."""

    def __init__(self, values: Inputs, index: Array) -> None:
        self.values, self.index = values, index

    def __getitem__(self, key: Any) -> Any:
        return self.values[key][self.index] if isinstance(key, str) else Design(self.values, self.index[key])


def pieces(name: str) -> str:
    """The key under which a function may also return, shaped (pieces, designs), what an output is the worst of.

    Each piece is smooth where the output has kinks or stairs, which lets a search follow it. Worst is highest,
    unless the output declares `worst="low"`.
    """
    return f"{name}.pieces"


def take(x: Inputs, rows: Any) -> dict[str, Any]:
    """The inputs of some of the designs."""
    return {name: column[rows] for name, column in x.items()}


@dataclass(frozen=True)
class Input:
    """One input. It is a real number unless `integer`, `options` or `catalogue` says otherwise."""

    name: str
    unit: str = ""
    meaning: str = ""
    _: KW_ONLY
    default: Value | None = None
    low: float = -math.inf
    high: float = math.inf
    integer: bool = False
    options: Sequence[str] = ()
    catalogue: str = ""  # the kind of record that it names
    fit: str = ""  # a flag that a record needs to be one of "all"
    follows: str = ""  # another input, whose value is the default
    assumed: str = ""  # why the default is an assumption, if it is
    source: str = ""  # where the default comes from otherwise
    used_when: Cases = ()
    absent: str = ""  # the name that stands for no record at all
    likely: Sequence[float] = ()  # of a guess: its low, typical and high values
    sizes: bool = False  # it only enters the sizing, and so changes nothing in a design that is built
    seconds: float = 0.0  # what each new value of it costs, beyond the cost of a design
    beyond: str = ""  # why its range ends where it does
    label: str = ""  # in a report; made from the name if left out

    @property
    def numeric(self) -> bool:
        return not (self.options or self.catalogue)


@dataclass(frozen=True)
class Floor:
    """A value below which an output means something else, so that no advice may move a limit past it unsaid."""

    value: float
    below: str  # what happens there


@dataclass(frozen=True)
class Output:
    """One computed quantity."""

    name: str
    unit: str = ""
    meaning: str = ""
    _: KW_ONLY
    integer: bool = False
    caveat: str = ""  # said wherever the value is shown
    worst: str = ""  # "low" or "high": which to report over several conditions
    probability: bool = False
    floor: Floor | None = None
    used_when: Cases = ()  # in any other design it is 0, and limits on it do not bind
    label: str = ""
    # For an output that came after a release: a study may already have a formula of this name, which then stays.
    yields_to_formula: bool = False
    extreme_of: str = ""  # set by a study: the quantity of which this is the lowest or highest over its conditions


@dataclass(frozen=True)
class Rule:
    """A condition between inputs. `broken` is true for the designs that make no physical sense."""

    name: str
    message: str
    broken: Callable[[Inputs], Array]


@dataclass(frozen=True)
class Check:
    """A slower, better way to compute some of a model's quantities. Misses are in `unit`; "%" is relative.

    `function` takes designs with their outputs. It returns its own values, with NaN where it has nothing to check.
    """

    meaning: str
    function: Callable[[Inputs], Outputs]
    tolerance: float
    unit: str


class Curve(NamedTuple):
    """One column of a design's detail. The first is the axis, and those of one `panel` are drawn together."""

    name: str
    unit: str
    panel: str
    values: Array
    axis: bool = False  # a further axis, for the curves after it
    focus: Sequence[float] = ()  # of an axis: the range that a plot shows at first


@dataclass(frozen=True)
class Model:
    """A vectorized function with its declaration."""

    name: str
    inputs: Sequence[Input]
    outputs: Sequence[Output]
    function: Callable[[Inputs], Outputs]
    _: KW_ONLY
    summary: str = ""
    comparison: str = ""  # a sentence that sets a design against today's practice, with {names} for its values
    rules: Sequence[Rule] = ()
    # Boolean arrays that `function` returns beside its outputs, and what each means. A flagged design is infeasible.
    failures: Mapping[str, str] = field(default_factory=dict)
    # Likewise, for a result that is outside the model's range but still means something. The design stays feasible.
    warnings: Mapping[str, str] = field(default_factory=dict)
    # For a warning: the inputs and outputs that are quoted with it, which show how far a design is off.
    warning_figures: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # Inputs that take any text, each with a function that raises ValueError for text that is wrong.
    texts: Mapping[str, Callable[[str], Any]] = field(default_factory=dict)
    tables: Sequence[Table | Outlines] = ()
    # The model of one study, from what each of its `tables` built, by entry. An entry that was wrong is None.
    shaped: Callable[[Mapping[str, Mapping[str, Any]]], "Model"] | None = None
    # For a model that sizes over all conditions at once: its model, from the inputs that a study names and those.
    across: Callable[[Collection[str], Conditions], "Model"] | None = None
    rivals: Sequence[str] = ()  # a choice between methods, and then the outputs on which a run compares their best
    decisive: str = ""  # the output whose worst condition is the one to draw
    # For a model that sizes hardware: like `function`, with that hardware as it is in the `Design` under "design".
    # It may also give inputs that have become results.
    as_built: Callable[[Inputs], Outputs] | None = None
    governing: Callable[[Inputs], Outputs] | None = None  # names the condition behind each worst case
    check: Check | None = None
    # Takes one design with its outputs, and resolves it in time or along the surface.
    detail: Callable[[Inputs], list[Curve]] | None = None
    drawing: Callable[[Inputs], list[View]] | None = None  # takes one design likewise
    # The inputs and outputs that say what to build, which a picked design states first, before its other variables.
    decisions: Sequence[str] = ()
    sheets: Sequence[Sheet] = ()
    # A rough cost sets the search's effort. Declared, it lets a seed repeat on any machine; if None, it is timed.
    seconds_per_design: float | Callable[[Mapping[str, Any]], float] | None = None

    def input(self, name: str) -> Input:
        return next(item for item in self.inputs if item.name == name)

    @property
    def open_inputs(self) -> list[str]:
        """Those whose options are whatever a study or a table of designs names."""
        return [
            *(table.input for table in self.tables if isinstance(table, Outlines) and not table.within),
            *self.texts,
        ]

    @cached_property
    def quantities(self) -> dict[str, Input | Output]:
        """Every input and output, by name."""
        return {item.name: item for group in (self.inputs, self.outputs) for item in group}
