"""Ice cavitation de-icing (ICD): a capacitor's discharge heats a foil so fast that steam throws the ice off.

The wing gives the area, the cycle and the ice that grows between two firings on an unheated skin. The `icd` model
sizes the hardware for that. The foil covers all zones, since an ICD needs no parting strip.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from models import aircraft, icd
from models.base.batch import Design, take
from models.base.declaration import Array, Input, Inputs, Outputs
from models.base.drawing import View
from models.base.sheets import Part
from models.icd import built, drawing, system
from models.wing.heat import KILO, CutSolution, HeaterSizing, WingHeat
from models.wing.heated import HeatedCut
from models.wing.layout import ZONE_COUNT
from models.wing.methods.base import Equipment, Feeder, WingDesign
from models.wing.methods.deicing import DEICER_INPUTS, DEICER_OUTPUTS, DEICER_WARNINGS, DeicingMethod

SHORTEST_CYCLE_S = 1.0

_AIR_TEMPERATURE = icd.MODEL.input("air_temperature_c")  # the clouds' temperatures are clipped to its range
# The ICD's inputs that the wing computes, or declares itself.
_GIVEN_BY_THE_WING = ("protected_span_m", "ice_thickness_mm", "cable_mass_factor")
# The wing's defaults for the ICD's inputs: one set of hardware that meets the limits on life and load.
_DURABLE_HARDWARE: dict[str, Any] = {
    "fidelity": "transient",
    "foil": "ss_17_7ph",
    "adhesive": "cotronics_1531",
    "adhesive_thickness_mm": 0.3,
    "capacitor": "film_3mf_1100v",
    "foil_thickness_um": 80,
    "aspect_ratio": 16,
    "iced_temperature_c": 316,
    "banks": 8,
    "switch": "vishay_70tps16",
    "switches_per_section": 6,
    "voltage_control": "skin_temperature",
    "energy_tolerance": 0.015,
    "section_mass_kg": 0.1,
    "charger_kg_per_kw": 2,
    "least_charger_kg": 1,
    "warm_air_temperature_c": 0,
}


def _with_durable_default(item: Input) -> Input:
    """Return the input with its default from `_DURABLE_HARDWARE`, if it has one there."""
    if item.name not in _DURABLE_HARDWARE:
        return item
    reason = "one ICD that lasts; search them for your own wing"
    return replace(item, default=_DURABLE_HARDWARE[item.name], follows="", source="", assumed=reason)


@dataclass(frozen=True, kw_only=True)
class IcdEquipment(Equipment):
    """An ICD's equipment, which keeps the `icd` model's own description of it."""

    hardware: Inputs  # the inputs and outputs of the `icd` model, as a batch of one design


@dataclass(frozen=True)
class Icd(DeicingMethod):
    """A de-icer that gives no heat between its firings, each of which clears the whole extent of the heaters."""

    NAME = "icd"
    INPUTS = (
        *DEICER_INPUTS,
        *(_with_durable_default(item) for item in aircraft.ICD_INPUTS if item.name not in _GIVEN_BY_THE_WING),
    )
    OUTPUTS = (
        *DEICER_OUTPUTS,
        *(replace(item, meaning=f"ICD: {item.meaning}") for item in aircraft.ICD_OUTPUTS if item.name != "sections"),
    )
    # Too little steam is only a warning of the `icd` model. On a wing it leaves the ice in place, and so is a failure.
    FAILURES = dict(icd.MODEL.failures) | {"no_steam": icd.MODEL.warnings["no_steam"]}
    WARNINGS = DEICER_WARNINGS | {
        name: text for name, text in aircraft.ICD_WARNINGS.items() if name not in ("high_mach", "no_steam")
    }
    WARNING_FIGURES = icd.WARNING_FIGURES
    DECISIONS = ("cycle_s", *icd.DECISIONS)

    @classmethod
    def from_design(cls, design: WingDesign) -> Self:
        """Return the method with the design's limits on ice and cycle. The ice grows on the skin of an unheated mat."""
        return cls(
            layers=design.mat_layers,
            allowed_ice_m=design.values["allowed_ice_mm"] * 1e-3,
            longest_cycle_s=design.values["longest_cycle_s"],
        )

    @property
    def shortest_cycle_s(self) -> float:
        """The shortest cycle, which is the same for every ICD."""
        return SHORTEST_CYCLE_S

    def flux_between_pulses(self, cut: HeatedCut, ratings: Array) -> Array:
        """Return no flux for any zone, since an ICD needs no parting strip."""
        return np.zeros(ZONE_COUNT)

    def operate(self, cuts: Sequence[HeatedCut], heaters: HeaterSizing) -> list[CutSolution]:
        """Solve each cut with no heat, assuming that every firing clears the heaters. `equip` checks that it does."""
        return [_unheated(cut, cleared_after_s=heaters.cycle_s) for cut in cuts]

    def equip(self, design: WingDesign, heat: WingHeat, sized: Equipment | None) -> Equipment:
        """Return the hardware that the `icd` model sizes for this wing or, as built, that of `sized`."""
        cloud_temperatures_c = [condition.cloud.temperature_c for condition in heat.conditions]
        temperatures_c = np.clip(cloud_temperatures_c, _AIR_TEMPERATURE.low, _AIR_TEMPERATURE.high)
        inputs = self._icd_inputs(design, heat, temperatures_c)
        if isinstance(sized, IcdEquipment):
            hardware_as_sized = sized.hardware
            results = built.evaluate({**inputs, "design": Design(hardware_as_sized, np.zeros(1, dtype=np.intp))})
        else:
            results = system.evaluate(inputs)
            hardware_as_sized = {**inputs, **results}

        by_condition = _fire_at_each_temperature(inputs, hardware_as_sized, temperatures_c)
        heat = self._with_unshed_ice(heat, sheds=~by_condition["no_steam"])
        has_ice = heat.outputs_by_condition["heater_ice_mm"] > 0

        # The batch has one design. Results with more dimensions are the smooth components of others, and are left out.
        icd_outputs = {name: values[0] for name, values in results.items() if values.ndim == 1}
        declared = {*(item.name for item in self.OUTPUTS), *self.FAILURES, *self.WARNINGS}
        outputs = {name: value for name, value in icd_outputs.items() if name in declared}
        outputs |= {
            "cycle_s": heat.cycle_s,
            "max_heater_c": icd_outputs["no_ice_temperature_c"],
            "stuck_on_heater_c": icd_outputs["no_ice_temperature_c"],  # a stuck switch fires its section only once
            "heater_margin_k": icd_outputs["temperature_margin_k"],
            "ice_stays": self.has_too_much_ice(heat),
            "no_steam": (by_condition["no_steam"] & has_ice).any(),
        }
        feeder = Feeder(length_m=heat.heated.surface.edge_distances_m.mean(), power_kw=icd_outputs["average_power_kw"])
        return IcdEquipment(
            heat=heat,
            peak_kw=by_condition["average_power_kw"],  # the capacitors give the pulses, so the chargers' draw is steady
            average_kw=by_condition["average_power_kw"] * has_ice,  # it is not fired where no ice forms
            mass_kg=icd_outputs["system_mass_kg"],
            feeders=[feeder],
            needs_converters=False,  # its chargers are its converters
            outputs=outputs,
            hardware={**inputs, **results},
        )

    def _icd_inputs(self, design: WingDesign, heat: WingHeat, temperatures_c: Array) -> dict[str, Any]:
        """Return the inputs of the `icd` model, as a batch of one design.

        The ICD is sized for the coldest of the conditions' temperatures, and may fire without ice in the warmest.
        """
        defaults = {item.name: item.default for item in icd.INPUTS if item.name not in design.batch}
        from_the_wing = {
            # The `icd` model calls the area that it clears its strips. Here that is all the zones.
            "strip_area_m2": heat.heated.zone_areas_m2.sum(),
            "protected_span_m": heat.heated.surface.edge_lengths_m.sum(),
            "cycle_s": heat.cycle_s,
            "ice_thickness_mm": self.allowed_ice_m * KILO,
            "air_temperature_c": temperatures_c.min(),
            "warm_air_temperature_c": max(temperatures_c.max(), design.values["warm_air_temperature_c"]),
            "controller_mass_kg": 0,  # it belongs to the supply
        }
        added = {name: np.array([value]) for name, value in (defaults | from_the_wing).items()}
        return {**design.batch, **added}

    def _with_unshed_ice(self, heat: WingHeat, sheds: Array) -> WingHeat:
        """Return the heat with ice that grows for the whole exposure in each condition where `sheds` is false."""
        if sheds.all():
            return heat
        solutions = list(heat.solutions)
        for row, condition in enumerate(heat.conditions):
            if not sheds[row]:
                solutions[row] = [_unheated(cut) for cut in heat.heated.cuts(condition, self.layers)]
        return replace(heat, solutions=tuple(solutions))

    def parts(self, design: WingDesign, equipment: Equipment) -> list[Part]:
        """Return the `icd` model's parts list."""
        assert isinstance(equipment, IcdEquipment)
        return aircraft.parts_of_icd(equipment.hardware)[0]

    def draw_layers(self, design: WingDesign) -> View:
        """Return the `icd` model's drawing of the foil and the layers round it."""
        return drawing.layers(design.batch)


def _unheated(cut: HeatedCut, cleared_after_s: float = np.inf) -> CutSolution:
    return CutSolution.at_steady_flux(cut, np.zeros(ZONE_COUNT), cleared_after_s)


def _fire_at_each_temperature(inputs: Inputs, hardware: Inputs, temperatures_c: Array) -> Outputs:
    """Return the `icd` model's outputs for one set of built `hardware`, with an entry for each air temperature.

    The voltage that the control sets differs from one temperature to another, and so does the chargers' power.
    """
    same_design = np.zeros(len(temperatures_c), dtype=np.intp)  # repeats row 0 for each temperature
    batch = take(inputs, same_design)
    batch["air_temperature_c"] = temperatures_c
    batch["design"] = Design(hardware, same_design)
    return built.evaluate(batch)
