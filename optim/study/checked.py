"""Defines `Study` and its parts: a study once it has been read and checked, with typed values only.

Every number here is in the unit that its input or output declares.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from materials import Catalogue
from models.base.declaration import Array, Cases, Conditions, Floor, Input, Model, Output, Value
from models.base.labels import built_in_label
from models.base.names import label
from optim.errors import quoted
from optim.study.formulas import Formula

RELIABILITY = "reliability"  # the name of the output that a study with scatter gets
USUAL_SECONDS_PER_DESIGN = 2e-5  # for a model that declares none: about what a search's own bookkeeping takes
# The search algorithms that a study may name: NSGA-II, NSGA-III, GDE3 and SMS-EMOA. With "auto", optim chooses.
ALGORITHMS = ("auto", "nsga2", "nsga3", "gde3", "smsemoa")
# Widens a uniform range of whole numbers at each end. Once samples are rounded, the ends are as likely as the rest.
_ALMOST_HALF = 0.4999


@dataclass(frozen=True)
class Range:
    """A variable between two ends. It takes whole numbers if its input does."""

    min: float
    max: float
    log: bool = False  # whether it is searched on a logarithmic scale


Variable = Range | tuple[Value, ...]  # a range, or the values to choose from


@dataclass(frozen=True)
class Objective:
    """An output or a numeric input to minimize or to maximize."""

    name: str
    maximize: bool = False

    @property
    def worst(self) -> str:
        """Return the extreme by which this objective is judged over several conditions: "low" or "high"."""
        return "low" if self.maximize else "high"

    @property
    def sign(self) -> float:
        """Return the factor that turns this objective into something to minimize."""
        return -1.0 if self.maximize else 1.0


def is_used(cases: Cases, rows: Any) -> Any:
    """Return whether a design has one of the `cases`, or an array of that for a table of designs.

    Each case is an input's name and one of its options. With no cases, the result is a plain True.
    """
    if not cases:
        return True
    return np.any([np.asarray(rows[name] == option) for name, option in cases], axis=0)


@dataclass(frozen=True)
class Limit:
    """One side of a constraint."""

    name: str  # the column that it is tested on
    side: str  # "min" or "max"
    bound: float
    used_when: Cases = ()  # it binds only the designs that have one of these options, or all if there are none
    probability: bool = False  # whether the quantity is a share from 0 to 1
    leeway: float = 0.0  # how far a design may miss a target, which none can meet to the last digit
    is_nominal: bool = False  # it is tested on nominal values only, and so does not enter a design's reliability
    # The quantity that the study names, if `sides.py` has moved the limit to a column such as highest_skin_c.
    stated_on: str = ""

    @property
    def key(self) -> str:
        """Return the name under which this limit stands in the study's `[constraints]`."""
        return self.stated_on or self.name

    def excess_in(self, rows: Any) -> Any:
        """Return the `excess` of a design, or of each in a table. It is -inf where the quantity is not used."""
        value = np.asarray(rows[self.name], dtype=float)
        return np.where(is_used(self.used_when, rows), self.excess(value), -np.inf)

    def excess(self, value: Any) -> Any:
        """Return how far `value` is past the limit, in the quantity's unit. 0 or less is within it."""
        past_bound = value - self.bound if self.side == "max" else self.bound - value
        return past_bound - self.leeway

    def __str__(self) -> str:
        return f"{self.name} {'<=' if self.side == 'max' else '>='} {self.bound:.12g}"


@dataclass(frozen=True)
class Spread:
    """How one input scatters: by a normal or a uniform distribution."""

    item: Input  # the input, or a record's field with a name such as capacitor.mass_kg
    # Its table in the study: "min" and "max", or one of "sd", "sd_percent", "plus_minus" and "plus_minus_percent".
    given: Mapping[str, float]

    @property
    def is_normal(self) -> bool:
        """Return whether the distribution is normal, and not uniform."""
        return any(key.startswith("sd") for key in self.given)

    @property
    def is_range(self) -> bool:
        """Return whether the spread has ends of its own, and so is not centred on a design's value."""
        return "min" in self.given

    def centre_and_width(self, value: Any) -> tuple[Any, Any]:
        """Return the distribution's centre, and its standard deviation or half width, for designs with this `value`.

        Both have the shape of `value`, and the input's unit.
        """
        zeros = 0 * value
        if self.is_range:
            low = self.given["min"]
            high = self.given["max"]
            centre = zeros + (low + high) / 2
            half_width = zeros + (high - low) / 2 + _ALMOST_HALF * self.item.integer
            return centre, half_width

        key, width = next(iter(self.given.items()))
        if key.endswith("percent"):
            return value, np.abs(value) * width / 100
        return value, zeros + width


class Extreme(NamedTuple):
    """A column that has the lowest or the highest value of a quantity over a study's conditions."""

    source: str  # the quantity's name
    worst: str  # "low" or "high"

    def over_conditions(self, rows: Array) -> Array:
        """Return this extreme for each design, from values shaped (conditions, designs)."""
        return np.asarray(rows.min(axis=0) if self.worst == "low" else rows.max(axis=0))


class Requirement(NamedTuple):
    """What is asked of a design beside the study's limits, as by `--where "system_mass_kg <= 30"`."""

    text: str  # as it was typed
    name: str  # the column that it is tested on
    test: Callable[[Any, Any], Any]  # a comparison, which takes that column and `value`
    value: float | str  # a number in the column's unit, or an option's name
    used_when: Cases = ()  # only a design of these cases can meet it


@dataclass(frozen=True)
class SearchSettings:
    """The settings of a search, from the study's `[search]` table."""

    seed: int = 1  # of the random numbers
    front_size: int = 500  # the most designs on the front that is reported
    max_evaluations: int | None = None  # a cap on the number of designs that are computed
    max_seconds: float | None = None  # a cap on the search's time
    algorithm: str = "auto"  # one of ALGORITHMS


@dataclass(frozen=True, repr=False)
class Study:
    """A checked study: a model, the values and ranges of its inputs, and what to search for."""

    file: str  # where it was read from, for messages
    title: str
    model: Model  # as the study has shaped it, with the outputs that formulas and scatter add
    catalogue: Catalogue  # the shipped records, with the study's own
    fixed: Mapping[str, Value]  # every input that does not vary, save those that follow others
    variables: Mapping[str, Variable]
    objectives: tuple[Objective, ...] = ()
    limits: tuple[Limit, ...] = ()
    search: SearchSettings = SearchSettings()
    baselines: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)  # designs to compare with, by label
    tables: Mapping[str, Any] = field(default_factory=dict)  # the model's own tables and the conditions, written out
    table_numbers: tuple[Input, ...] = ()  # declarations of the numbers in those tables that are no inputs of a design
    custom_model: Model | None = None  # the user's model as it was given, or None for a built-in one
    formulas: Mapping[str, Formula] = field(default_factory=dict)  # in an order in which each can be computed
    scatter: Mapping[str, Spread] = field(default_factory=dict)
    # By column, the extremes over the conditions that the model does not give by itself.
    extremes: Mapping[str, Extreme] = field(default_factory=dict)
    # How reliability is computed, which the program sets and a study file cannot. "first_order" allows an estimate from
    # slopes, "sampling" always samples the scatter instead, and "skipped" leaves reliability at 1.
    reliability_method: Literal["first_order", "sampling", "skipped"] = "first_order"

    def __repr__(self) -> str:
        counts = {"variable": len(self.variables), "objective": len(self.objectives), "limit": len(self.limits)}
        sizes = ", ".join(f"1 {noun}" if count == 1 else f"{count} {noun}s" for noun, count in counts.items())
        return f"<Study {quoted(self.title)}: model {self.model.name}, {sizes}>"

    @property
    def conditions(self) -> Conditions:
        """Return the inputs that each condition sets, by the condition's label."""
        return dict(self.tables.get("conditions", {}))

    @cached_property
    def set_by_conditions(self) -> frozenset[str]:
        """Return the names of the inputs that one condition or more sets."""
        return frozenset(name for condition in self.conditions.values() for name in condition)

    @cached_property
    def reliability_quantities(self) -> set[str]:
        """Return the names of reliability and of the formulas that depend on it. Without scatter, there are none."""
        names = {RELIABILITY} if self.scatter else set()
        for name, formula in self.formulas.items():
            if not names.isdisjoint(formula.names):
                names.add(name)
        return names

    @cached_property
    def physical_limits(self) -> tuple[Limit, ...]:
        """Return the limits that one design as built meets or misses: all but those that depend on reliability."""
        return tuple(limit for limit in self.limits if limit.name not in self.reliability_quantities)

    @property
    def least_reliability(self) -> Limit | None:
        """Return the lower limit on reliability, if there is one."""
        if not self.scatter:
            return None
        return next((limit for limit in self.limits if limit.name == RELIABILITY and limit.side == "min"), None)

    @property
    def is_judged_on_reliability(self) -> bool:
        """Return whether an objective or a limit depends on reliability."""
        return not self.reliability_quantities.isdisjoint(self.judged_quantities)

    @property
    def optimizes_reliability(self) -> bool:
        """Return whether an objective depends on reliability."""
        return any(objective.name in self.reliability_quantities for objective in self.objectives)

    @property
    def scatter_is_normal(self) -> Array:
        """Return, for each input that scatters, whether its distribution is normal and not uniform."""
        return np.array([spread.is_normal for spread in self.scatter.values()])

    @property
    def judged_quantities(self) -> list[str]:
        """Return the names of the objectives, and then those of the other quantities that have limits."""
        names = [objective.name for objective in self.objectives] + [limit.name for limit in self.limits]
        return list(dict.fromkeys(names))

    @property
    def tied_inputs(self) -> list[Input]:
        """Return the inputs whose values a formula gives."""
        return [item for item in self.model.inputs if item.name in self.formulas]

    @cached_property
    def followers(self) -> dict[str, Input]:
        """Return the inputs that take their values from others, by a formula or as their model declares, by name."""
        stated = {*self.fixed, *self.variables}
        by_declaration = [item for item in self.model.inputs if item.follows and item.name not in stated]
        return {item.name: item for item in (*self.tied_inputs, *by_declaration)}

    def floor_under(self, limit: Limit) -> Floor | None:
        """Return the floor that loosening this limit could pass, if its quantity has one.

        A floor is a value below which an output means something else, such as 0 °C for a skin that must not freeze.
        """
        floor: Floor | None = getattr(self.model.quantities[limit.key], "floor", None)  # an input has none
        if floor and limit.side == "min" and limit.bound >= floor.value:
            return floor
        return None

    def label_of(self, item: Input | Output) -> str:
        """Return a quantity's name in words."""
        if item.label:
            return item.label
        if self.custom_model:  # the labels in `models/base/labels.py` are for the built-in models alone
            return label(item.name, item.unit)
        return built_in_label(item.name, item.unit)

    def options(self, item: Input) -> tuple[str, ...]:
        """Return every name that an input accepts, or none for a numeric one. Arrays hold a name's position here."""
        if not item.catalogue:
            return tuple(item.options)
        names = tuple(self.catalogue[item.catalogue])
        if item.absent and item.absent not in names:  # the name for no part at all, such as "none"
            return (*names, item.absent)
        return names

    def listed_values(self, name: str) -> list[Value]:
        """Return the distinct values that the study gives an input: in a variable's list, as fixed, or in baselines."""
        variable = self.variables.get(name)
        values = list(variable) if isinstance(variable, tuple) else []
        values += [table[name] for table in (self.fixed, *self.baselines.values()) if name in table]
        return list(dict.fromkeys(values))

    def seconds_with(self, varying: Iterable[str]) -> float | None:
        """Return the time in s to compute one design, among others that differ from it in the `varying` inputs.

        It is the model's own estimate, and None if the model declares none.
        """
        seconds = self.model.seconds_per_design
        if callable(seconds):
            seconds = seconds({name: self.listed_values(name) for name in self.model.quantities})
        if not seconds:
            return seconds
        # Each new value of some inputs takes time of its own. The slowest of them counts.
        extra_seconds = [getattr(self.model.quantities.get(name), "seconds", 0) for name in varying]
        return seconds + max(extra_seconds, default=0)

    @property
    def seconds_per_design(self) -> float | None:
        """Return the declared time in s for one design of a search, in which every range takes new values."""
        return self.seconds_with(name for name, variable in self.variables.items() if isinstance(variable, Range))

    def document(self) -> dict[str, Any]:
        """Return the study in its file's layout, with every default and material value written out."""
        document: dict[str, Any] = {"title": self.title, "model": self.model.name, "fixed": dict(self.fixed)}
        document["variables"] = {
            name: asdict(variable) if isinstance(variable, Range) else list(variable)
            for name, variable in self.variables.items()
        }
        formulas = {name: self.formulas[name].text for name in self.model.quantities if name in self.formulas}
        if formulas:
            document["formulas"] = formulas
        document["objectives"] = {
            "minimize": [objective.name for objective in self.objectives if not objective.maximize],
            "maximize": [objective.name for objective in self.objectives if objective.maximize],
        }
        document["constraints"] = {}
        for limit in self.limits:
            document["constraints"].setdefault(limit.key, {})[limit.side] = limit.bound
        if self.scatter:
            document["scatter"] = {name: dict(spread.given) for name, spread in self.scatter.items()}
        document["search"] = {key: value for key, value in asdict(self.search).items() if value is not None}
        document["baselines"] = {name: dict(values) for name, values in self.baselines.items()}
        return {**document, **self._records_in_use(), **self.tables}

    def _records_in_use(self) -> dict[str, dict[str, Any]]:
        """Return the fields of each catalogue record that the study's inputs name, by kind and then by id."""
        records: dict[str, dict[str, Any]] = {}
        for item in self.model.inputs:
            if not item.catalogue:
                continue
            for name in map(str, self.listed_values(item.name)):
                if record := self.catalogue[item.catalogue].get(name):  # an absent part has none
                    records.setdefault(item.catalogue, {})[name] = record.model_dump(exclude_none=True)
        return records
