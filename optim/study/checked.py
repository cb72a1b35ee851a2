"""A study once it has been read and checked: typed values only."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from materials import Catalogue
from models.base.declaration import Array, Cases, Conditions, Floor, Input, Model, Output, Value
from models.base.glossary import built_in
from models.base.names import label
from optim.errors import quoted
from optim.study.formulas import Formula

RELIABILITY = "reliability"
USUAL_COST = 2e-5  # s a design, for a model that declares none: about what a search's own bookkeeping takes
ALGORITHMS = ("auto", "nsga2", "nsga3", "gde3", "smsemoa")


@dataclass(frozen=True)
class Range:
    """A variable between two ends. It takes whole numbers if its input does."""

    min: float
    max: float
    log: bool = False


Variable = Range | tuple[Value, ...]


@dataclass(frozen=True)
class Objective:
    name: str
    maximize: bool = False

    @property
    def worst(self) -> str:
        """The extreme by which it is judged over several conditions."""
        return "low" if self.maximize else "high"

    @property
    def sign(self) -> float:
        """The factor that turns it into something to minimize."""
        return -1.0 if self.maximize else 1.0


def is_used(cases: Cases, rows: Any) -> Any:
    """Whether a row, or each row of a table, is one of the cases."""
    return np.any([np.asarray(rows[name] == option) for name, option in cases], axis=0) if cases else True


@dataclass(frozen=True)
class Limit:
    """One side of a constraint."""

    name: str
    side: str  # "min" or "max"
    bound: float
    used_when: Cases = ()
    probability: bool = False
    leeway: float = 0.0  # of a target, which no design can meet to the last digit
    is_nominal: bool = False  # it holds for a design as it is sized, and so does not enter its reliability
    stated_on: str = ""  # the quantity that the study names, if `name` is its other extreme over the conditions

    @property
    def key(self) -> str:
        """Its name in the study's [constraints]."""
        return self.stated_on or self.name

    def excess_in(self, rows: Any) -> Any:
        """`excess` for a row or a table of designs. One that does not use the quantity is well within it."""
        value = np.asarray(rows[self.name], dtype=float)
        return np.where(is_used(self.used_when, rows), self.excess(value), -np.inf)

    def excess(self, value: Any) -> Any:
        """How far `value` is past the limit; 0 or less is within it."""
        return (value - self.bound if self.side == "max" else self.bound - value) - self.leeway

    def __str__(self) -> str:
        return f"{self.name} {'<=' if self.side == 'max' else '>='} {self.bound:.12g}"


@dataclass(frozen=True)
class Spread:
    """How one input scatters: normal with `sd`, or uniform. `given` is its table, with the numbers read."""

    item: Input  # of a record's field too, named as capacitor.mass_kg
    given: Mapping[str, float]

    @property
    def normal(self) -> bool:
        return any(key.startswith("sd") for key in self.given)

    @property
    def is_range(self) -> bool:
        """Whether it has ends of its own, and so does not lie about a design's value."""
        return "min" in self.given

    def about(self, value: Any) -> tuple[Any, Any]:
        """The middle, and the standard deviation or the half width, for a design that has `value`."""
        if self.is_range:
            low, high = self.given["min"], self.given["max"]
            return 0 * value + (low + high) / 2, 0 * value + (high - low) / 2 + 0.4999 * self.item.integer
        ((key, size),) = self.given.items()
        return value, np.abs(value) * size / 100 if key.endswith("percent") else 0 * value + size


class Extreme(NamedTuple):
    """A column that has the lowest or the highest value of the quantity `source` over a study's conditions."""

    source: str
    worst: str  # "low" or "high"

    def of(self, rows: Array) -> Array:
        return np.asarray(rows.min(axis=0) if self.worst == "low" else rows.max(axis=0))


class Requirement(NamedTuple):
    """What is asked of a design beside the study's limits, with the `text` that it was typed as."""

    text: str
    name: str
    test: Callable[[Any, Any], Any]
    value: float | str
    used_when: Cases = ()  # only a design of these cases can meet it


@dataclass(frozen=True)
class Settings:
    seed: int = 1
    front_size: int = 500
    max_evaluations: int | None = None
    max_seconds: float | None = None
    algorithm: str = "auto"


@dataclass(frozen=True, repr=False)
class Study:
    """What to search. `fixed` holds every input that does not vary, save those that follow others."""

    file: str
    title: str
    model: Model
    catalogue: Catalogue
    fixed: Mapping[str, Value]
    variables: Mapping[str, Variable]
    objectives: tuple[Objective, ...] = ()
    limits: tuple[Limit, ...] = ()
    search: Settings = Settings()
    baselines: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)
    tables: Mapping[str, Any] = field(default_factory=dict)  # those that shaped the model, written out
    settings: tuple[Input, ...] = ()  # the numbers in those tables that are no inputs of a design
    own: Model | None = None  # the user's model, as it was given
    formulas: Mapping[str, Formula] = field(default_factory=dict)
    scatter: Mapping[str, Spread] = field(default_factory=dict)
    extremes: Mapping[str, Extreme] = field(default_factory=dict)  # those that the model does not give by itself
    # Not a key of the file. "skipped" leaves reliability at 1, and "sampling" never trusts the first-order estimate.
    reliability_method: Literal["first_order", "sampling", "skipped"] = "first_order"

    def __repr__(self) -> str:
        counts = {"variable": len(self.variables), "objective": len(self.objectives), "limit": len(self.limits)}
        sizes = ", ".join(f"{count} {what}{'s' * (count != 1)}" for what, count in counts.items())
        return f"<Study {quoted(self.title)}: model {self.model.name}, {sizes}>"

    @property
    def conditions(self) -> Conditions:
        """By name, the inputs that each of its conditions sets."""
        return dict(self.tables.get("conditions", {}))

    @cached_property
    def set_by_conditions(self) -> frozenset[str]:
        """The inputs that one condition or more sets."""
        return frozenset(name for condition in self.conditions.values() for name in condition)

    @cached_property
    def on_reliability(self) -> set[str]:
        """Reliability itself, if there is scatter, and the formulas that rest on it."""
        names = {RELIABILITY} if self.scatter else set()
        for name, formula in self.formulas.items():
            names |= {name} if names.intersection(formula.names) else set()
        return names

    @cached_property
    def physical_limits(self) -> tuple[Limit, ...]:
        """The limits that one design as built meets or misses: all but those on its reliability."""
        return tuple(limit for limit in self.limits if limit.name not in self.on_reliability)

    @property
    def least_reliability(self) -> Limit | None:
        """The lower limit on reliability, if there is one."""
        lower = (limit for limit in self.limits if limit.name == RELIABILITY and limit.side == "min")
        return next(lower, None) if self.scatter else None

    @property
    def watches_reliability(self) -> bool:
        """Whether an objective or a limit depends on it."""
        return not self.on_reliability.isdisjoint(self.watched)

    @property
    def optimizes_reliability(self) -> bool:
        """Whether an objective depends on it."""
        return any(goal.name in self.on_reliability for goal in self.objectives)

    @property
    def scatter_is_normal(self) -> Array:
        """For each input that scatters: whether it is normal, and not uniform."""
        return np.array([spread.normal for spread in self.scatter.values()])

    @property
    def watched(self) -> list[str]:
        """The objectives, and the quantities with limits."""
        return list(dict.fromkeys([*(goal.name for goal in self.objectives), *(limit.name for limit in self.limits)]))

    @property
    def tied(self) -> list[Input]:
        """The inputs that a formula gives."""
        return [item for item in self.model.inputs if item.name in self.formulas]

    @cached_property
    def followers(self) -> dict[str, Input]:
        """By name, the inputs that take their values from others: by a formula, or as their model declares."""
        stated = {*self.fixed, *self.variables}
        declared = (item for item in self.model.inputs if item.follows and item.name not in stated)
        return {item.name: item for item in (*self.tied, *declared)}

    def floor_under(self, limit: Limit) -> Floor | None:
        """The floor that loosening this limit could pass, if its quantity has one."""
        floor: Floor | None = getattr(self.model.quantities[limit.stated_on or limit.name], "floor", None)
        return floor if floor and limit.side == "min" and limit.bound >= floor.value else None

    def label_of(self, item: Input | Output) -> str:
        """A quantity's name in words. The glossary is for the built-in models alone."""
        return item.label or (label if self.own else built_in)(item.name, item.unit)

    def options(self, item: Input) -> tuple[str, ...]:
        """Every name that an input accepts. In arrays, a name is its position here."""
        if not item.catalogue:
            return tuple(item.options)
        return tuple(dict.fromkeys([*self.catalogue[item.catalogue], *filter(None, [item.absent])]))

    def values_named(self, name: str) -> list[Value]:
        """The values that the study lists for an input, anywhere."""
        variable = self.variables.get(name)
        given = [table[name] for table in (self.fixed, *self.baselines.values()) if name in table]
        return list(dict.fromkeys([*(variable if isinstance(variable, tuple) else ()), *given]))

    def seconds_with(self, varying: Iterable[str]) -> float | None:
        """The declared cost of a design, among others that differ from it in these inputs."""
        cost = self.model.seconds_per_design
        cost = cost({name: self.values_named(name) for name in self.model.quantities}) if callable(cost) else cost
        return cost and cost + max(
            (getattr(self.model.quantities.get(name), "seconds", 0) for name in varying), default=0
        )

    @property
    def seconds_per_design(self) -> float | None:
        return self.seconds_with(name for name, variable in self.variables.items() if isinstance(variable, Range))

    def document(self) -> dict[str, Any]:
        """The study in its file's layout, with every default and material value written out."""
        constraints: dict[str, dict[str, float]] = {}
        for limit in self.limits:
            constraints.setdefault(limit.key, {})[limit.side] = limit.bound
        records: dict[str, dict[str, Any]] = {}
        for item in self.model.inputs:
            for name in self.values_named(item.name) if item.catalogue else ():
                if record := self.catalogue[item.catalogue].get(str(name)):
                    records.setdefault(item.catalogue, {})[str(name)] = record.model_dump(exclude_none=True)
        formulas = {name: self.formulas[name].text for name in self.model.quantities if name in self.formulas}
        return {
            "title": self.title,
            "model": self.model.name,
            "fixed": dict(self.fixed),
            "variables": {n: asdict(v) if isinstance(v, Range) else list(v) for n, v in self.variables.items()},
            **({"formulas": formulas} if formulas else {}),
            "objectives": {
                "minimize": [o.name for o in self.objectives if not o.maximize],
                "maximize": [o.name for o in self.objectives if o.maximize],
            },
            "constraints": constraints,
            **({"scatter": {name: dict(each.given) for name, each in self.scatter.items()}} if self.scatter else {}),
            "search": {key: value for key, value in asdict(self.search).items() if value is not None},
            "baselines": {name: dict(values) for name, values in self.baselines.items()},
            **records,
            **self.tables,
        }
