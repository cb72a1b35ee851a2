"""`run.json` as typed values. Each attribute is the key of its name in the file.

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

# Strict JSON has no NaN or infinity, so null stands for them.
FiniteOrNone = Annotated[
    float | None, AfterValidator(lambda value: value if value is None or math.isfinite(value) else None)
]
Row = dict[str, Any]  # a design's values, by the names of its model's quantities


class JsonObject(BaseModel):
    """Any object of the file."""

    model_config = ConfigDict(extra="allow", protected_namespaces=(), defer_build=True)


class Declared(JsonObject):
    """What a run keeps of any quantity's declaration. `models.base.declaration` says what each attribute means."""

    name: str
    unit: str
    meaning: str = ""
    label: str = ""
    integer: bool = False
    used_when: Sequence[tuple[str, str]] = ()
    # Of an input only:
    default: Value | None = None
    low: FiniteOrNone = None
    high: FiniteOrNone = None
    options: Sequence[str] = ()
    catalogue: str = ""
    absent: str = ""
    follows: str = ""
    assumed: str = ""
    source: str = ""
    likely: Sequence[float] = ()
    # Of an output only:
    caveat: str = ""
    worst: str = ""
    probability: bool = False
    extreme_of: str = ""

    @staticmethod
    def of(study: Study, item: Input | Output) -> "Declared":
        return Declared.model_validate(asdict(item) | {"label": study.label_of(item)})

    @property
    def is_input(self) -> bool:
        return "default" in self.model_fields_set

    @property
    def is_choice(self) -> bool:
        """Whether its values are names, and not numbers."""
        return bool(self.options or self.catalogue)


class DeclaredModel(JsonObject):
    name: str
    summary: str
    comparison: str = ""
    warnings: dict[str, str] = {}
    failures: dict[str, str] | None = None
    warning_figures: dict[str, list[str]] = {}
    decisions: list[str] | None = None
    inputs: list[Declared]
    outputs: list[Declared]
    # The numbers of the study that no design has: the inputs that its conditions set, and the keys of its own tables.
    settings: list[Declared] | None = None

    @staticmethod
    def of(study: Study, failures: dict[str, str]) -> "DeclaredModel":
        model = study.model
        return DeclaredModel(
            name=model.name,
            summary=model.summary,
            comparison=model.comparison,
            warnings=dict(model.warnings),
            failures=failures,
            warning_figures={warning: list(names) for warning, names in model.warning_figures.items()},
            decisions=list(model.decisions),
            inputs=[Declared.of(study, item) for item in model.inputs],
            outputs=[Declared.of(study, item) for item in model.outputs],
            settings=[Declared.of(study, item) for item in study.settings],
        )


class Convergence(JsonObject):
    evaluations: list[int]
    hypervolume: list[FiniteOrNone]


class Timings(JsonObject):
    search_s: float
    front_s: float


class Relaxation(JsonObject):
    """By how much each objective gets better if a limit is loosened to `bound`."""

    bound: float
    design: str
    gains: dict[str, FiniteOrNone]  # at that design, with the other objectives no worse
    gains_at_best: dict[str, FiniteOrNone] = {}  # at each objective's own best design


class BindingLimit(JsonObject):
    """One side of a constraint, and the `share` of the front that it binds."""

    name: str  # of the quantity that is held against the bound
    side: str  # "min" or "max"
    bound: float
    scale: float  # the size against which a margin counts as large or small
    share: float
    share_through_scatter: float = 0.0
    binds_suggested: bool | None = None
    relaxed: Relaxation | None = None


class Recheck(JsonObject):
    """What a slower, better method made of some of the front's designs."""

    passed: bool
    summary: str
    worst_miss: FiniteOrNone


class SolverRecheck(Recheck):
    """Of the model's results, by its reference solver. The worst miss is in `quantity` of `design`."""

    designs: list[str]
    unit: str
    tolerance: float
    design: str
    quantity: str


class ReliabilityRecheck(Recheck):
    """Of the estimated reliability, by sampling."""

    method: str = ""  # of the estimates
    sampled: dict[str, FiniteOrNone]  # each design's reliability
    contradicted: list[str] = []
    samples: int


class Alternative(JsonObject):
    """What a row of `alternatives.csv` does not say of itself."""

    stands_for: list[tuple[str, Value]] = []  # a choice and an option each
    why: list[str] = []  # the reasons for which it is infeasible


class Rivals(JsonObject):
    """The best design of each option of `choice`. A row also has "feasible", "verdict" and "beaten_by"."""

    choice: str
    columns: list[str]
    rows: list[Row]


class RunRecord(JsonObject):
    format: int
    versions: dict[str, str]
    seed: int
    algorithm: str = "auto"
    evaluations: int
    stopped: str
    convergence: Convergence
    timings: Timings
    model: DeclaredModel
    study: dict[str, Any]  # in a study file's layout: `read_study` checks it
    baselines: list[Row]  # each with "feasible" and "why" it is not
    advice: list[str] | None = None  # only if no design is feasible
    alternatives: dict[str, Alternative] | None = None  # by ID; only if the run wrote `alternatives.csv`
    rivals: Rivals | None = None
    constraints: list[BindingLimit] = []
    check: SolverRecheck | None = None
    reliability_check: ReliabilityRecheck | None = None
    front_sha256: str = ""
    alternatives_sha256: str = ""

    def document(self) -> dict[str, Any]:
        """As the file has it: with the keys that were read or set, in the types of JSON."""
        return self.model_dump(mode="json", exclude_unset=True)
