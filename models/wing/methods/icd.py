"""Ice cavitation de-icing (ICD): steam throws the ice off the whole extent. The `icd` model sizes the hardware."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from models import aircraft, icd
from models.base.declaration import Array, Design, Input, Inputs, take
from models.base.drawing import View
from models.base.sheets import Part
from models.icd import built, drawing, system
from models.wing.heat import KILO, Duty, Heat, Heaters
from models.wing.heated import HeatedCut
from models.wing.layout import ZONES
from models.wing.methods.base import Equipment, Feeder, OneDesign
from models.wing.methods.deicing import DEICER_INPUTS, DEICER_OUTPUTS, DEICER_WARNINGS, DeicingMethod

SHORTEST_CYCLE_S = 1.0
_AIR = icd.MODEL.input("air_temperature_c")
_GIVEN_BY_THE_WING = ("protected_span_m", "ice_thickness_mm", "cable_mass_factor")
_FAILURES = {**icd.MODEL.failures, "no_steam": icd.MODEL.warnings["no_steam"]}
_LASTING: dict[str, Any] = {
    "fidelity": "transient", "foil": "ss_17_7ph", "adhesive": "cotronics_1531", "adhesive_thickness_mm": 0.3,
    "capacitor": "film_3mf_1100v", "foil_thickness_um": 80, "aspect_ratio": 16, "iced_temperature_c": 316, "banks": 8,
    "switch": "vishay_70tps16", "switches_per_section": 6, "voltage_control": "skin_temperature",
    "energy_tolerance": 0.015, "section_mass_kg": 0.1, "charger_kg_per_kw": 2, "least_charger_kg": 1,
    "warm_air_temperature_c": 0,
}  # fmt: skip


def _with_lasting_default(item: Input) -> Input:
    if item.name not in _LASTING:
        return item
    typical = "one ICD that lasts; search them for your own wing"
    return replace(item, default=_LASTING[item.name], follows="", source="", assumed=typical)


@dataclass(frozen=True, kw_only=True)
class IcdEquipment(Equipment):
    hardware: Inputs  # the inputs and outputs of the `icd` model, for one design


@dataclass(frozen=True)
class Icd(DeicingMethod):
    NAME = "icd"
    INPUTS = (
        *DEICER_INPUTS,
        *(_with_lasting_default(item) for item in aircraft.ICD_INPUTS if item.name not in _GIVEN_BY_THE_WING),
    )
    OUTPUTS = (
        *DEICER_OUTPUTS,
        *(replace(item, meaning=f"ICD: {item.meaning}") for item in aircraft.ICD_OUTPUTS if item.name != "sections"),
    )
    FAILURES = _FAILURES
    WARNINGS = DEICER_WARNINGS | {
        name: text for name, text in aircraft.ICD_WARNINGS.items() if name not in ("high_mach", "no_steam")
    }
    WARNING_FIGURES = icd.WARNING_FIGURES
    DECISIONS = ("cycle_s", *icd.DECISIONS)

    @classmethod
    def of(cls, design: OneDesign) -> Self:
        return cls(design.mat, design.values["allowed_ice_mm"] * 1e-3, design.values["longest_cycle_s"])

    @property
    def shortest_cycle_s(self) -> float:
        return SHORTEST_CYCLE_S

    def between_pulses(self, cut: HeatedCut, ratings: Array) -> Array:
        """It needs no parting strip."""
        return np.zeros(ZONES)

    def operate(self, cuts: Sequence[HeatedCut], heaters: Heaters) -> list[Duty]:
        return [Duty.steadily(cut, np.zeros(ZONES), cleared_after_s=heaters.cycle_s) for cut in cuts]

    def equip(self, design: OneDesign, heat: Heat, sized: Equipment | None) -> Equipment:
        days = np.clip([condition.cloud.temperature_c for condition in heat.conditions], _AIR.low, _AIR.high)
        inputs = self._icd_inputs(design, heat, days)
        if isinstance(sized, IcdEquipment):
            as_sized = sized.hardware
            results = built.evaluate({**inputs, "design": Design(as_sized, np.zeros(1, dtype=np.intp))})
        else:
            results = system.evaluate(inputs)
            as_sized = {**inputs, **results}
        # The voltage that the control sets, and so the chargers' power, differs from day to day.
        same = np.zeros(len(days), dtype=np.intp)
        each_day = built.evaluate(take(inputs, same) | {"air_temperature_c": days, "design": Design(as_sized, same)})
        heat = self._where_it_sheds(heat, ~each_day["no_steam"])
        has_ice = heat.by_condition["heater_ice_mm"] > 0

        one = {name: values[0] for name, values in results.items() if values.ndim == 1}
        own = {*(item.name for item in self.OUTPUTS), *self.FAILURES, *self.WARNINGS}
        outputs = {name: value for name, value in one.items() if name in own} | {
            "cycle_s": heat.cycle_s,
            "max_heater_c": one["no_ice_temperature_c"],
            "stuck_on_heater_c": one["no_ice_temperature_c"],  # a switch that is stuck fires its section only once
            "heater_margin_k": one["temperature_margin_k"],
            "ice_stays": self.ice_stays(heat),
            "no_steam": (each_day["no_steam"] & has_ice).any(),
        }
        return IcdEquipment(
            heat=heat,
            peak_kw=each_day["average_power_kw"],
            average_kw=each_day["average_power_kw"] * has_ice,  # it is not fired where no ice forms
            mass_kg=one["system_mass_kg"],
            feeders=[Feeder(heat.heated.surface.distances.mean(), one["average_power_kw"])],
            needs_converters=False,  # its chargers are its converters
            outputs=outputs,
            hardware={**inputs, **results},
        )

    def _where_it_sheds(self, heat: Heat, sheds: Array) -> Heat:
        """`heat` takes each pulse to throw the ice off. In a condition where it does not, the ice grows on."""
        if sheds.all():
            return heat
        rows = [
            row if does else [Duty.steadily(cut, np.zeros(ZONES)) for cut in heat.heated.cuts(condition, self.layers)]
            for condition, row, does in zip(heat.conditions, heat.duties, sheds, strict=True)
        ]
        return replace(heat, duties=tuple(rows))

    def _icd_inputs(self, design: OneDesign, heat: Heat, days: Array) -> dict[str, Any]:
        """It is sized for the coldest of the `days`, in °C, and may fire without ice in the warmest."""
        defaults = {item.name: item.default for item in icd.INPUTS if item.name not in design.batch}
        from_the_wing = {
            "strip_area_m2": heat.heated.areas.sum(),
            "protected_span_m": heat.heated.surface.lengths.sum(),
            "cycle_s": heat.cycle_s,
            "ice_thickness_mm": self.allowed_m * KILO,
            "air_temperature_c": days.min(),
            "warm_air_temperature_c": max(days.max(), design.values["warm_air_temperature_c"]),
            "controller_mass_kg": 0,  # it belongs to the supply
        }
        return {**design.batch, **{name: np.array([value]) for name, value in (defaults | from_the_wing).items()}}

    def parts(self, design: OneDesign, equipment: Equipment) -> list[Part]:
        assert isinstance(equipment, IcdEquipment)
        return aircraft.parts_of_icd(equipment.hardware)[0]

    def drawn(self, design: OneDesign) -> View:
        return drawing.layers(design.batch)
