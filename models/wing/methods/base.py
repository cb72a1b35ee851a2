"""What every method of ice protection must do. Nothing outside a method's own file tests its name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from models.base.compiled import threaded
from models.base.declaration import Array, Input, Inputs, Output
from models.base.drawing import View
from models.base.sheets import Part
from models.physics.layup import Layer
from models.wing.conditions import FlightCondition
from models.wing.heat import Duty, Heat, Heaters
from models.wing.heated import HeatedCut, HeatedSurface

T = TypeVar("T")
HEAT_SECONDS = 1.5  # the rough cost of solving a wing's heat again


def thermal(*inputs: Input) -> tuple[Input, ...]:
    """Marks inputs of which each new value needs the heat solved again."""
    return tuple(replace(item, seconds=HEAT_SECONDS) for item in inputs)


class OneDesign(NamedTuple):
    """The inputs of one design, in the two forms that a method may need."""

    values: Mapping[str, Any]  # plain numbers and texts
    batch: Inputs  # a batch of one, as other models take it, with the catalogue's records
    mat: tuple[Layer, ...]  # the study's heater mat


class Feeder(NamedTuple):
    """A pair of wires from the fuselage."""

    length_m: Any
    power_kw: Any


@dataclass(frozen=True, kw_only=True)
class Equipment:
    """A method's hardware on both wings, and what it draws. Arrays have an entry for each of the heat's conditions."""

    heat: Heat
    peak_kw: Array
    average_kw: Array
    mass_kg: float  # without feeders and supply
    feeders: Sequence[Feeder]
    needs_converters: bool
    outputs: Mapping[str, Any]  # any further outputs, failures and warnings, by name


@dataclass(frozen=True)
class Method(ABC):
    """A method sizes hardware for a surface over its conditions, and operates that hardware in one condition.

    Its fields are the inputs that change its heat, in SI and °C. Designs that differ in no field share one solution.
    """

    NAME: ClassVar[str]
    # What it adds to the model. The model marks each input and output as used by the methods that list it.
    INPUTS: ClassVar[Sequence[Input]] = ()
    OUTPUTS: ClassVar[Sequence[Output]] = ()
    FAILURES: ClassVar[Mapping[str, str]] = {}
    WARNINGS: ClassVar[Mapping[str, str]] = {}
    WARNING_FIGURES: ClassVar[Mapping[str, Sequence[str]]] = {}
    DECISIONS: ClassVar[Sequence[str]] = ()

    layers: tuple[Layer, ...]

    @classmethod
    @abstractmethod
    def of(cls, design: OneDesign) -> Self: ...

    @abstractmethod
    def operate(self, cut: HeatedCut, ratings: Array, cycle_s: float) -> Duty:
        """One cut in one condition, under a controller that gives each zone what it needs, up to its rating."""

    @abstractmethod
    def equip(self, design: OneDesign, heat: Heat, sized: Equipment | None) -> Equipment:
        """The hardware for this heat. As built, its counts and sizes stay those of `sized`."""

    @abstractmethod
    def parts(self, design: OneDesign, equipment: Equipment) -> list[Part]:
        """Their masses add up to the equipment's."""

    @abstractmethod
    def drawn(self, design: OneDesign) -> View:
        """The layers."""

    def size(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> Heat:
        """The heat that the conditions ask for, from which the heaters' ratings follow."""
        return self.run(heated, conditions, Heaters.unlimited(heated))

    def run(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], heaters: Heaters) -> Heat:
        """Operates these heaters on every cut in every condition."""

        def duty(cut: HeatedCut, number: int) -> Duty:
            return self.operate(cut, heaters.ratings[number], heaters.cycle_s)

        return Heat(heated, conditions, self.on_each_cut(heated, conditions, duty), heaters.cycle_s)

    def on_each_cut(
        self, heated: HeatedSurface, conditions: Sequence[FlightCondition], function: Callable[[HeatedCut, int], T]
    ) -> tuple[tuple[T, ...], ...]:
        """`function` of each cut and its number, with a row for each condition. All cores are used."""
        numbers = range(len(heated.zones))

        def solve(place: tuple[FlightCondition, int]) -> T:
            condition, number = place
            return function(heated.cut(number, condition, self.layers), number)

        found = iter(threaded(solve, list(product(conditions, numbers))))
        return tuple(tuple(next(found) for _ in numbers) for _ in conditions)


@lru_cache(maxsize=256)
def heat_of(method: Method, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], sized: Heat | None) -> Heat:
    """Sizes the heaters or, as built, runs those that were `sized`. It is kept, since masses do not alter it."""
    return method.run(heated, conditions, sized.heaters) if sized else method.size(heated, conditions)
