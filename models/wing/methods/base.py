"""What every method of ice protection must do. Nothing outside a method's own file tests its name.

A design is solved in two steps. First `solve_heat` finds what the heaters do on every cut, which is slow and is cached.
Then the method's `equip` turns that heat into hardware with a mass and a power, which is quick.
"""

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
from models.wing.heat import CutSolution, HeaterSizing, WingHeat
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.worst_temperature import ConditionSeverity

# The outputs whose worst temperature is searched for.
SEARCHED_OUTPUTS = ("average_power_kw", "runback_ice_mm", "runback_ice_kg", "heater_ice_mm", "max_heater_c")
NASA_MAT = nasa_mat()  # the layers of the heater mat, unless a study gives its own
HEAT_SECONDS = 1.5  # roughly how long it takes to solve a wing's heat


def changes_heat(*inputs: Input) -> tuple[Input, ...]:
    """Return the inputs, marked so that callers know that each new value costs a new solution of the heat."""
    return tuple(replace(item, seconds=HEAT_SECONDS) for item in inputs)


class WingDesign(NamedTuple):
    """The inputs of one design, in the two forms that a method may need."""

    values: Mapping[str, Any]  # as plain numbers and texts, by name
    batch: Inputs  # as a batch of one design, which other models take; only this form has the catalogue's records
    study_layers: tuple[Layer, ...]  # the study's `[[layers]]`, if it has any

    @property
    def mat_layers(self) -> tuple[Layer, ...]:
        """The layers of the heater mat: the study's own, or else NASA's."""
        return self.study_layers or NASA_MAT


class Feeder(NamedTuple):
    """A pair of wires from the fuselage to some of the heaters. One feeder stands for those of both wings."""

    length_m: Any  # along one wing
    power_kw: Any  # the most that it carries, to both wings together


@dataclass(frozen=True, kw_only=True)
class Equipment:
    """A method's hardware on both wings, and the power that it draws."""

    heat: WingHeat
    peak_kw: Array  # the highest power at any moment, in each of the heat's conditions
    average_kw: Array  # the power over a whole cycle, in each of the heat's conditions
    mass_kg: float  # without the feeders and the supply
    feeders: Sequence[Feeder]
    needs_converters: bool  # whether the supply must add converters for the peak power
    outputs: Mapping[str, Any]  # any further outputs, failures and warnings, by name


@dataclass(frozen=True)
class Method(ABC):
    """One design's method of ice protection. It sizes heaters for all conditions, and operates them in each.

    Its fields are the inputs that change its heat, and no others. The instance is the key under which the heat is
    cached, so designs that differ in no field share one solution.
    """

    NAME: ClassVar[str]  # the option of the input `method` that chooses it
    # What it adds to the model's declaration. Each is the field of `Model` that has the same name in lower case. The
    # model marks each input and output as used by the methods that list it.
    INPUTS: ClassVar[Sequence[Input]] = ()
    OUTPUTS: ClassVar[Sequence[Output]] = ()
    FAILURES: ClassVar[Mapping[str, str]] = {}
    WARNINGS: ClassVar[Mapping[str, str]] = {}
    WARNING_FIGURES: ClassVar[Mapping[str, Sequence[str]]] = {}
    DECISIONS: ClassVar[Sequence[str]] = ()

    layers: tuple[Layer, ...]  # of the heated skin, from the outside in

    @classmethod
    @abstractmethod
    def from_design(cls, design: WingDesign) -> Self:
        """Return the method with its fields set from one design's inputs."""

    @abstractmethod
    def operate(self, cuts: Sequence[HeatedCut], heaters: HeaterSizing) -> list[CutSolution]:
        """Solve every cut in one condition, with a controller that gives each zone what it needs up to its rating."""

    @abstractmethod
    def equip(self, design: WingDesign, heat: WingHeat, sized: Equipment | None) -> Equipment:
        """Return the hardware that gives this heat. As built, its counts and sizes stay those of `sized`."""

    @abstractmethod
    def parts(self, design: WingDesign, equipment: Equipment) -> list[Part]:
        """Return the method's rows of the parts list, whose masses add up to the equipment's."""

    @abstractmethod
    def draw_layers(self, design: WingDesign) -> View:
        """Return a drawing of the heater's layers."""

    @classmethod
    def study_defaults(cls, study_layers: tuple[Layer, ...], named: Collection[str]) -> dict[str, Any]:
        """Return new defaults for those of the method's inputs that depend on the rest of a study, by name.

        `study_layers` are the study's `[[layers]]`, if it has any, and `named` has the inputs that it sets.
        """
        return {}

    def size(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> WingHeat:
        """Return the heat that the conditions ask of unlimited heaters, from which the ratings follow."""
        return self.run(heated, conditions, HeaterSizing.unlimited(heated))

    def run(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], heaters: HeaterSizing) -> WingHeat:
        """Return the heat that these heaters give, in each of the conditions that may be the worst."""
        solutions: dict[FlightCondition, list[CutSolution]] = {}

        def solve(condition: FlightCondition) -> ConditionSeverity:
            cuts = heated.cuts(condition, self.layers)
            can_freeze = any(cut.can_freeze for cut in cuts)
            solutions[condition] = self.operate(cuts, heaters)

            heat_of_one_condition = WingHeat(heated, (condition,), (solutions[condition],), heaters.cycle_s)
            outputs = heat_of_one_condition.outputs_by_condition
            return ConditionSeverity(has_ice=can_freeze, values=[outputs[name][0] for name in SEARCHED_OUTPUTS])

        solved = tuple(worst_temperature.search(conditions, solve))
        rows = tuple(solutions[condition] for condition in solved)
        return WingHeat(heated, conditions=solved, solutions=rows, cycle_s=heaters.cycle_s)


@lru_cache(maxsize=256)
def solve_heat(
    method: Method, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], sized: WingHeat | None
) -> WingHeat:
    """Size the heaters and return their heat or, as built, return the heat of those that were `sized`.

    The result is cached, because many designs differ only in inputs that do not change it, such as masses.
    """
    if sized:
        return method.run(heated, conditions, sized.sizing)
    return method.size(heated, conditions)
