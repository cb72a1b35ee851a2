"""One design of a wing's ice protection: its surface, conditions, method and supply, put together."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from models.airfoil.geometry import Section
from models.base.compiled import threaded
from models.base.declaration import Array, Conditions, Inputs
from models.physics import air
from models.physics.layup import Layer
from models.wing import supply, worst_temperature
from models.wing.conditions import FlightCondition
from models.wing.heated import HeatedSurface, Transfer, laid_out, setting_of
from models.wing.layout import Extent
from models.wing.methods import METHODS
from models.wing.methods.base import Equipment, OneDesign, heat_of
from models.wing.stations import Station
from models.wing.surface import Surface

TUNNEL = {"turbulence_percent": 3.4, "laminar_enhancement": 1.1}
STEEPEST_DEG = 14  # across the leading edge, past which no clean section flies


@dataclass(frozen=True)
class Wing:
    """What a study's tables say. `sections` has the shape of each station."""

    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    own_mat: tuple[Layer, ...]  # its `[[layers]]`, if it has any
    conditions: Conditions = field(default_factory=lambda: {"": {}})


class System:
    """`x` has one design, with the inputs that no condition gives. As built, it keeps the hardware of `sized`."""

    def __init__(self, wing: Wing, x: Inputs, sized: "System | None" = None) -> None:
        values = {name: column.item() for name, column in x.items() if isinstance(column, np.ndarray)}
        self.wing, self.sized = wing, sized
        self.design: OneDesign = OneDesign(values, x, wing.own_mat)
        as_sized = sized.design.values if sized else values
        self.method = METHODS[as_sized["method"]].of(self.design)
        self.surface = Surface(
            stations=wing.stations,
            sections=wing.sections,
            sweep_deg=as_sized["sweep_deg"],
            cut_count=int(as_sized["cuts"]),
            span_m=values["wing_span_m"],
            area_m2=values["wing_area_m2"],
        )
        self.transfer = Transfer._make(values[name] for name in Transfer._fields)
        self.conditions = tuple(FlightCondition.of(values, given) for given in wing.conditions.values())
        self.framing = worst_temperature.framing(self.conditions)

    @cached_property
    def heated(self) -> HeatedSurface:
        if self.sized:
            return HeatedSurface(self.surface, self.sized.heated.zones, self.transfer)
        values = self.design.values
        extent = Extent(values["strip_width_mm"] * 1e-3, values["covered_share"], values["heater_margin_mm"] * 1e-3)
        return laid_out(self.surface, self.framing, extent, self.transfer)

    @cached_property
    def equipment(self) -> Equipment:
        sized = self.sized.equipment if self.sized else None
        heat = heat_of(self.method, self.heated, self.conditions, sized.heat if sized else None)
        return self.method.equip(self.design, heat, sized)

    def failure(self) -> str:
        """The name of the failure that leaves this design with no results, if there is one."""
        if failure := _beyond_the_flow_model(self.surface, self.framing, self.transfer):
            return failure
        if _has_supersonic_patch(self.heated, self.framing):
            return "supersonic"
        return "" if self.equipment.heat.is_solved else "not_converged"

    @cached_property
    def by_condition(self) -> dict[str, Array]:
        """The outputs that are the highest of any condition, in each of those that were solved."""
        equipment = self.equipment
        power = {"peak_power_kw": equipment.peak_kw, "average_power_kw": equipment.average_kw}
        return equipment.heat.by_condition | power

    def label(self, condition: FlightCondition) -> str:
        """The study's name for a condition."""
        return list(self.wing.conditions)[self.conditions.index(condition)]

    def worst(self, output: str) -> int:
        """The row of the heat in which an output of `by_condition` is highest."""
        return int(self.by_condition[output].argmax())

    def _tunnel_power_kw(self) -> float:
        """The average power of the same design, sized again at an icing tunnel's turbulence."""
        values = self.design.values
        has_that_already = all(values.get(name, value) == value for name, value in TUNNEL.items()) and all(
            condition.turbulence_percent == TUNNEL["turbulence_percent"] for condition in self.conditions
        )
        if has_that_already:
            return float(self.equipment.average_kw.max())
        conditions = {label: {**given, **TUNNEL} for label, given in self.wing.conditions.items()}
        inputs = {**self.design.batch, **{name: np.array([value]) for name, value in TUNNEL.items()}}
        return float(System(replace(self.wing, conditions=conditions), inputs).equipment.average_kw.max())

    def results(self) -> dict[str, Any]:
        """The outputs, and the failures and warnings that may apply."""
        if failure := self.failure():
            return {failure: True}
        equipment, sized = self.equipment, self.sized or self
        power_kw = dict(zip(equipment.heat.conditions, equipment.average_kw, strict=True))
        mean_power_kw = float(np.mean([power_kw[condition] for condition in self.framing]))
        return {
            **{name: values.max() for name, values in self.by_condition.items()},
            **dict.fromkeys(equipment.heat.warnings, True),
            **equipment.outputs,
            **supply.masses(self.design.values, equipment, sized.equipment, mean_power_kw),
            "exposure_not_extent": any(condition.exposure_not_extent for condition in self.conditions),
            "heated_area_m2": self.heated.areas.sum(),
            "mean_power_kw": mean_power_kw,
            "tunnel_power_kw": sized._tunnel_power_kw(),
        }


@lru_cache(maxsize=256)
def _beyond_the_flow_model(surface: Surface, conditions: tuple[FlightCondition, ...], transfer: Transfer) -> str:
    """The failure, if any, that can be told before any flow is solved."""
    across = [setting_of(surface, cut, each, transfer).normal() for each in conditions for cut in surface.cuts]
    if any(air.mach(at.airspeed_m_s, at.air_temperature_c) > air.MOST_MACH for at in across):
        return "supersonic"
    return "" if all(abs(at.angle_of_attack_deg) <= STEEPEST_DEG for at in across) else "stalled"


@lru_cache(maxsize=256)
def _has_supersonic_patch(heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> bool:
    def has_one(condition: FlightCondition) -> bool:
        return any(heated.flown(number, condition).supersonic for number in range(len(heated.zones)))

    return any(threaded(has_one, conditions))
