"""What every method of ice protection must do. Nothing outside a method's own file tests its name."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, Self

from models.airfoil.tables import nasa_mat
from models.base.declaration import Array, Input, Inputs, Output
from models.base.drawing import View
from models.base.sheets import Part
from models.physics.layup import Layer
from models.wing import worst_temperature
from models.wing.conditions import FlightCondition
from models.wing.heat import Duty, Heat, Heaters
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.worst_temperature import Figures

SEARCHED_OUTPUTS = ("average_power_kw", "runback_ice_mm", "runback_ice_kg", "heater_ice_mm", "max_heater_c")
NASA_MAT = nasa_mat()
HEAT_SECONDS = 1.5  # the rough cost of solving a wing's heat again


def thermal(*inputs: Input) -> tuple[Input, ...]:
    """Marks inputs of which each new value needs the heat solved again."""
    return tuple(replace(item, seconds=HEAT_SECONDS) for item in inputs)


class OneDesign(NamedTuple):
    """The inputs of one design, in the two forms that a method may need."""

    values: Mapping[str, Any]  # plain numbers and texts
    batch: Inputs  # a batch of one, as other models take it, with the catalogue's records
    own_mat: tuple[Layer, ...]  # the study's `[[layers]]`, if it has any

    @property
    def mat(self) -> tuple[Layer, ...]:
        return self.own_mat or NASA_MAT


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
    def operate(self, cuts: Sequence[HeatedCut], heaters: Heaters) -> list[Duty]:
        """Every cut in one condition, under a controller that gives each zone what it needs, up to its rating."""

    @abstractmethod
    def equip(self, design: OneDesign, heat: Heat, sized: Equipment | None) -> Equipment:
        """The hardware for this heat. As built, its counts and sizes stay those of `sized`."""

    @abstractmethod
    def parts(self, design: OneDesign, equipment: Equipment) -> list[Part]:
        """Their masses add up to the equipment's."""

    @abstractmethod
    def drawn(self, design: OneDesign) -> View:
        """The layers."""

    @classmethod
    def defaults(cls, own_mat: tuple[Layer, ...], named: Collection[str]) -> dict[str, Any]:
        """Defaults of its inputs for a study that has `named` some inputs, and may have its own `[[layers]]`."""
        return {}

    def size(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> Heat:
        """The heat that the conditions ask for, from which the heaters' ratings follow."""
        return self.run(heated, conditions, Heaters.unlimited(heated))

    def run(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], heaters: Heaters) -> Heat:
        """Operates these heaters in each condition that can govern."""
        duties = {}

        def figures(condition: FlightCondition) -> Figures:
            cuts = heated.cuts(condition, self.layers)
            can_freeze = any(cut.can_freeze for cut in cuts)
            duties[condition] = self.operate(cuts, heaters)
            alone = Heat(heated, (condition,), (duties[condition],), heaters.cycle_s).by_condition
            return Figures(can_freeze, [alone[name][0] for name in SEARCHED_OUTPUTS])

        solved = tuple(worst_temperature.solve(conditions, figures))
        return Heat(heated, solved, tuple(duties[condition] for condition in solved), heaters.cycle_s)


@lru_cache(maxsize=256)
def heat_of(method: Method, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], sized: Heat | None) -> Heat:
    """Sizes the heaters or, as built, runs those that were `sized`. It is kept, since masses do not alter it."""
    return method.run(heated, conditions, sized.heaters) if sized else method.size(heated, conditions)
