"""Describes `run.json` as typed values. Each attribute is the key of the same name in the file.

`RunRecord`, at the end, is the whole file, and the classes before it are the objects inside it.

A key with a default is one that some release does not write, or that only some runs have. Keys are never renamed or
removed, since users' programs read them. A key that is not named here is kept as it is.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict

from models.base.declaration import Input, Output, Value
from optim.study.checked import Study


def _finite_or_none(value: float | None) -> float | None:
    """Replace NaN and infinity, which strict JSON lacks, with None."""
    return value if value is not None and math.isfinite(value) else None


FiniteOrNone = Annotated[float | None, AfterValidator(_finite_or_none)]
Row = dict[str, Any]  # a design's values, by the names of its model's quantities


class JsonObject(BaseModel):
    """The base of every object in the file. It keeps the keys that it does not know."""

    model_config = ConfigDict(extra="allow", protected_namespaces=(), defer_build=True)


class DeclaredQuantity(JsonObject):
    """The declaration of an input or an output, as a run keeps it. `models.base.declaration` has the originals."""

    name: str
    unit: str
    meaning: str = ""
    label: str = ""  # its name in words
    integer: bool = False
    used_when: Sequence[tuple[str, str]] = ()  # pairs of a choice and an option that use it; if none, it is always used

    # Of an input only:
    default: Value | None = None
    low: FiniteOrNone = None  # the ends of its valid range, or None where it has no end
    high: FiniteOrNone = None
    options: Sequence[str] = ()  # the names that it accepts
    catalogue: str = ""  # the kind of catalogue record that it names
    absent: str = ""  # the name that stands for no record at all
    follows: str = ""  # another input, whose value is its default
    assumed: str = ""  # why the default is an assumption, if it is one
    source: str = ""  # where the default comes from otherwise
    likely: Sequence[float] = ()  # the low, typical and high values of a guess

    # Of an output only:
    caveat: str = ""  # what must be said wherever the value is shown
    worst: str = ""  # "low" or "high": the extreme that its column has over several conditions
    probability: bool = False
    extreme_of: str = ""  # the quantity of which this output is the other extreme

    @staticmethod
    def of(study: Study, item: Input | Output) -> "DeclaredQuantity":
        """Return the declaration of one of a study's quantities, with its label filled in."""
        return DeclaredQuantity.model_validate(asdict(item) | {"label": study.label_of(item)})

    @property
    def is_input(self) -> bool:
        """Whether the quantity is an input. Only an input has the key `default`, even if its value is null."""
        return "default" in self.model_fields_set

    @property
    def is_choice(self) -> bool:
        """Whether the quantity's values are names, and not numbers."""
        return bool(self.options or self.catalogue)


class DeclaredModel(JsonObject):
    """The declaration of the run's model, with which a run can be shown where the model is not at hand."""

    name: str
    summary: str
    comparison: str = ""  # a sentence that sets a design against today's practice, with {names} for its values
    warnings: dict[str, str] = {}  # the meaning of each, by name
    failures: dict[str, str] | None = None  # likewise
    warning_figures: dict[str, list[str]] = {}  # for a warning, the quantities that are quoted with it
    decisions: list[str] | None = None  # the quantities that say what to build
    inputs: list[DeclaredQuantity]
    outputs: list[DeclaredQuantity]
    # The numbers that the study has and a design's row does not: the inputs that its flight conditions set, and the
    # keys of the tables that the model declares. It is None in a run of a release that did not store them.
    settings: list[DeclaredQuantity] | None = None

    @staticmethod
    def of(study: Study, failures: dict[str, str]) -> "DeclaredModel":
        """Return the declaration of a study's model. `failures` gives the meaning of each way in which it can fail."""
        model = study.model
        return DeclaredModel(
            name=model.name,
            summary=model.summary,
            comparison=model.comparison,
            warnings=dict(model.warnings),
            failures=failures,
            warning_figures={warning: list(names) for warning, names in model.warning_figures.items()},
            decisions=list(model.decisions),
            inputs=[DeclaredQuantity.of(study, item) for item in model.inputs],
            outputs=[DeclaredQuantity.of(study, item) for item in model.outputs],
            settings=[DeclaredQuantity.of(study, item) for item in study.table_numbers],
        )


class Convergence(JsonObject):
    """The history of the search: the hypervolume of its front after each of several counts of evaluations."""

    evaluations: list[int]
    hypervolume: list[FiniteOrNone]


class Timings(JsonObject):
    """How long the run took, in seconds."""

    search_s: float
    front_s: float  # to compute every output of the front's designs afterwards


class Relaxation(JsonObject):
    """By how much each objective gets better, in its own unit, if a limit is loosened to `bound`."""

    bound: float
    design: str  # the ID of the design nearest to the knee, of those that the limit binds
    gains: dict[str, FiniteOrNone]  # at that design, with the other objectives no worse
    gains_at_best: dict[str, FiniteOrNone] = {}  # at each objective's own best design


class BindingLimit(JsonObject):
    """One side of a constraint, and how much of the front it binds. `relaxing.py` says what it is to bind."""

    name: str  # of the quantity that is held against the bound
    side: str  # "min" or "max"
    bound: float
    scale: float  # the size against which a margin counts as large or small
    share: float  # the share of the front's designs that it binds in any way, from 0 to 1
    share_through_scatter: float = 0.0  # the share that it binds by causing many of their failures as built
    binds_suggested: bool | None = None  # whether it binds the suggested design
    relaxed: Relaxation | None = None  # what loosening it gains, if that was worked out


class Recheck(JsonObject):
    """What a slower, better method made of some of the front's designs."""

    passed: bool  # whether the two methods agree within the tolerance
    summary: str  # the finding, as a sentence for the user
    worst_miss: FiniteOrNone  # the largest difference between the two


class SolverRecheck(Recheck):
    """A check of the model's results against its reference solver."""

    designs: list[str]  # the IDs of those that were checked
    unit: str  # of `worst_miss` and `tolerance`; "%" is relative
    tolerance: float
    design: str  # the design with the worst miss
    quantity: str  # the quantity with the worst miss


class ReliabilityRecheck(Recheck):
    """A check of the estimated reliability against sampling. Its `worst_miss` is a difference of failure rates."""

    method: str = ""  # by which the estimates were made: "first_order" or "sampling"
    sampled: dict[str, FiniteOrNone]  # by ID, the reliability that sampling gives
    contradicted: list[str] = []  # the IDs of the designs whose estimate is off by more than the tolerance
    samples: int  # for each design


class Alternative(JsonObject):
    """What a row of `alternatives.csv` does not say of itself."""

    stands_for: list[tuple[str, Value]] = []  # pairs of a choice and an option, among whose best designs it is
    why: list[str] = []  # the reasons for which it is infeasible


class MethodComparison(JsonObject):
    """The best design of each method, side by side."""

    choice: str  # the input whose options are the methods
    columns: list[str]  # the quantities on which they are compared
    rows: list[Row]  # each has `choice` and `columns`, and "feasible", "verdict", "beaten_by" and "alternative"


class RunRecord(JsonObject):
    """The whole of `run.json`."""

    format: int  # the number of the file's format
    versions: dict[str, str]  # of optim, Python and the libraries that affect the search
    seed: int
    algorithm: str = "auto"
    evaluations: int  # the number of designs that the search evaluated
    stopped: str  # why the search ended, in the words of `optim.search.outcome`
    convergence: Convergence
    timings: Timings
    model: DeclaredModel
    study: dict[str, Any]  # in a study file's layout: `read_study` checks it
    baselines: list[Row]  # each also has "feasible", and "why" it is not
    advice: list[str] | None = None  # lines of text; only if no design is feasible
    alternatives: dict[str, Alternative] | None = None  # by ID; only if the run wrote `alternatives.csv`
    rivals: MethodComparison | None = None  # only if the study chooses between methods
    constraints: list[BindingLimit] = []
    check: SolverRecheck | None = None
    reliability_check: ReliabilityRecheck | None = None
    front_sha256: str = ""  # these two digests show whether the CSV files were edited after the run
    alternatives_sha256: str = ""

    def document(self) -> dict[str, Any]:
        """Return the record as the file has it: with the keys that were read or set, in the types of JSON."""
        return self.model_dump(mode="json", exclude_unset=True)
