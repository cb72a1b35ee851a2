"""Puts one design of a wing's ice protection together: its surface, conditions, method and supply."""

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
from models.wing.heated import HeatedSurface, TransferAssumptions, airfoil_setting, lay_out_zones
from models.wing.layout import HeaterExtent
from models.wing.methods import METHODS
from models.wing.methods.base import Equipment, WingDesign, solve_heat
from models.wing.stations import Station
from models.wing.surface import Surface

# The inputs that describe the heat transfer of an icing tunnel. They are the wing's defaults too, because the water
# trips the boundary layer in flight as it does in a tunnel. So `tunnel_power_kw` differs from `average_power_kw` in
# sizing only where a study sets one of them.
TUNNEL_INPUTS = {"turbulence_percent": 3.4, "laminar_enhancement": 1.1}
STALL_ANGLE_DEG = 14  # across the leading edge; no clean section flies at a steeper angle of attack


@dataclass(frozen=True)
class Wing:
    """What a study's tables say of its wing. All of the study's designs share it."""

    stations: tuple[Station, ...]  # from the root to the tip
    sections: tuple[Section, ...]  # the shape of each station
    study_layers: tuple[Layer, ...]  # the study's `[[layers]]`, if it has any
    # The inputs that each condition sets, by its label. A study with no conditions has one that sets nothing.
    conditions: Conditions = field(default_factory=lambda: {"": {}})


class WingSystem:
    """One design's ice protection. Each of its slow parts is solved when it is first read.

    Parameters
    ----------
    wing
        What the study's tables say.
    inputs
        A batch of one design, with the inputs that no condition sets.
    sized
        For a design as built: the system as it was sized, whose method, cuts, zones and hardware it keeps.
    """

    def __init__(self, wing: Wing, inputs: Inputs, sized: "WingSystem | None" = None) -> None:
        values = {name: column.item() for name, column in inputs.items() if isinstance(column, np.ndarray)}
        self.wing = wing
        self.sized = sized
        self.design: WingDesign = WingDesign(values=values, batch=inputs, study_layers=wing.study_layers)

        values_as_sized = sized.design.values if sized else values
        self.method = METHODS[values_as_sized["method"]].from_design(self.design)
        self.surface = Surface(
            stations=wing.stations,
            sections=wing.sections,
            sweep_deg=values_as_sized["sweep_deg"],
            cut_count=int(values_as_sized["cuts"]),
            span_m=values["wing_span_m"],
            area_m2=values["wing_area_m2"],
        )
        self.transfer = TransferAssumptions._make(values[name] for name in TransferAssumptions._fields)
        self.conditions = tuple(
            FlightCondition.from_inputs(values, overrides) for overrides in wing.conditions.values()
        )
        self.reference_conditions = worst_temperature.reference_conditions(self.conditions)

    @cached_property
    def heated(self) -> HeatedSurface:
        """The surface with its heater zones."""
        if self.sized:
            return HeatedSurface(self.surface, self.sized.heated.zones, self.transfer)
        values = self.design.values
        extent = HeaterExtent(
            strip_m=values["strip_width_mm"] * 1e-3,
            covered_share=values["covered_share"],
            margin_m=values["heater_margin_mm"] * 1e-3,
        )
        return lay_out_zones(self.surface, self.reference_conditions, extent, self.transfer)

    @cached_property
    def equipment(self) -> Equipment:
        """The method's hardware, with the heat that it gives in each condition."""
        sized_equipment = self.sized.equipment if self.sized else None
        sized_heat = sized_equipment.heat if sized_equipment else None
        heat = solve_heat(self.method, self.heated, self.conditions, sized_heat)
        return self.method.equip(self.design, heat, sized_equipment)

    def failure(self) -> str:
        """Return the name of the failure that leaves this design with no results, or an empty text if it has none.

        The quickest checks come first, so that no heat is solved for a wing that cannot fly.
        """
        failure = _free_stream_failure(self.surface, self.reference_conditions, self.transfer)
        if failure:
            return failure
        if _has_supersonic_patch(self.heated, self.reference_conditions):
            return "supersonic"
        if not self.equipment.heat.is_solved:
            return "not_converged"
        return ""

    @cached_property
    def outputs_by_condition(self) -> dict[str, Array]:
        """The outputs that are the highest of any condition, each with an entry for each condition that was solved."""
        equipment = self.equipment
        powers = {"peak_power_kw": equipment.peak_kw, "average_power_kw": equipment.average_kw}
        return equipment.heat.outputs_by_condition | powers

    def worst_row(self, output: str) -> int:
        """Return the index, among the conditions that were solved, of the one in which this output is highest."""
        return int(self.outputs_by_condition[output].argmax())

    def label(self, condition: FlightCondition) -> str:
        """Return the study's name for a condition, which is empty if the study has no conditions."""
        labels = list(self.wing.conditions)
        return labels[self.conditions.index(condition)]

    def results(self) -> dict[str, Any]:
        """Return the outputs by name, with the failures and warnings that may apply. A failure has no outputs."""
        failure = self.failure()
        if failure:
            return {failure: True}

        equipment = self.equipment
        sized = self.sized or self
        power_kw = dict(zip(equipment.heat.conditions, equipment.average_kw, strict=True))
        mean_power_kw = float(np.mean([power_kw[condition] for condition in self.reference_conditions]))
        worst_cases = {name: values.max() for name, values in self.outputs_by_condition.items()}
        return {
            **worst_cases,
            **dict.fromkeys(equipment.heat.warnings, True),
            **equipment.outputs,  # after the worst cases, since a method may replace one with its own value
            **supply.mass_outputs(self.design.values, equipment, sized.equipment, mean_power_kw),
            "exposure_not_extent": any(condition.exposure_not_extent for condition in self.conditions),
            "heated_area_m2": self.heated.zone_areas_m2.sum(),
            "mean_power_kw": mean_power_kw,
            "tunnel_power_kw": sized._tunnel_power_kw(),
        }

    def _tunnel_power_kw(self) -> float:
        """Return the average power in the worst condition, if the design is sized with an icing tunnel's inputs."""
        in_tunnel = self
        if not self._has_tunnel_inputs():
            conditions = {label: {**overrides, **TUNNEL_INPUTS} for label, overrides in self.wing.conditions.items()}
            tunnel_batch = {name: np.array([value]) for name, value in TUNNEL_INPUTS.items()}
            in_tunnel = WingSystem(replace(self.wing, conditions=conditions), {**self.design.batch, **tunnel_batch})
        return float(in_tunnel.equipment.average_kw.max())

    def _has_tunnel_inputs(self) -> bool:
        """Return whether the design and all of its conditions have an icing tunnel's inputs already."""
        values = self.design.values  # it lacks any input that every condition sets
        if any(name in values and values[name] != value for name, value in TUNNEL_INPUTS.items()):
            return False
        return all(condition.turbulence_percent == TUNNEL_INPUTS["turbulence_percent"] for condition in self.conditions)


@lru_cache(maxsize=256)
def _free_stream_failure(
    surface: Surface, conditions: tuple[FlightCondition, ...], transfer: TransferAssumptions
) -> str:
    """Return the name of any failure that the speed or the angle across the leading edge shows, or an empty text."""
    settings = []
    for condition in conditions:
        settings += [airfoil_setting(surface, cut, condition, transfer).normal() for cut in surface.cuts]

    if any(air.mach(setting.airspeed_m_s, setting.air_temperature_c) > air.MOST_MACH for setting in settings):
        return "supersonic"
    if not all(abs(setting.angle_of_attack_deg) <= STALL_ANGLE_DEG for setting in settings):
        return "stalled"
    return ""


@lru_cache(maxsize=256)
def _has_supersonic_patch(heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> bool:
    """Return whether the air reaches the speed of sound over any cut, in any of these conditions."""

    def is_supersonic(condition: FlightCondition) -> bool:
        return any(heated.airflow(number, condition).supersonic for number in range(heated.surface.cut_count))

    return any(threaded(is_supersonic, conditions))
