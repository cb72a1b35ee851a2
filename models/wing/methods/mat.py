"""What the methods with a heater mat share: its mass, switches and feeders, and its temperature if it is stuck on."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from models import aircraft
from models.airfoil import balance
from models.base.declaration import Array, Input
from models.base.drawing import View
from models.base.sheets import Part
from models.physics import atmosphere, layup
from models.physics.layup import Layer
from models.wing.heat import KILO, WingHeat
from models.wing.layout import ZONE_COUNT
from models.wing.methods.base import Equipment, Feeder, Method, WingDesign, changes_heat

WINGS = 2
COUNT_TOLERANCE = 1e-9  # keeps a rounding error from adding or dropping a whole section
LIGHT_MASS_SHARE = 0.9  # a given mass gets a warning if it is below this share of what the study's layers weigh

# For heaters that are stuck on. Dry air cools less than a cloud does, and low heat transfer is the safe side here.
CLEAR_AIR_TURBULENCE_PERCENT = 0.1
HIGHEST_SOLVED_FLUX = 3e4  # W/m²: the solver is not made for the thousands of degrees that a stuck pulse would reach

# fmt: off
MAT_INPUTS = (
    *changes_heat(Input("skin_temperature_c", "°C", "Least temperature of a skin or strip that is heated all the time",
                        default=5, low=0.5, high=60, assumed="a common margin")),
    Input("stuck_air_temperature_c", "°C", "Dry air in which heaters are stuck on", default=15, low=-30, high=50,
          source="the standard day", seconds=0.1),
    Input("stuck_airspeed_m_s", "m/s", "Speed at which they are", default=70, low=5, high=150, assumed="an approach",
          seconds=0.1),
    replace(aircraft.MODEL.input("heater_kg_m2"), meaning="Heaters, without their wiring; by default, what the "
            "study's [[layers]] weigh if it has any"),
    replace(aircraft.MODEL.input("switch_mass_kg"), meaning="Switch of one zone or section"),
)
HEATER_LIMIT = changes_heat(Input("heater_limit_c", "°C", "Hottest that the heater mat may run", default=120, low=10,
                                  high=1000, assumed="a limit for an elastomer"))
# fmt: on
MAT_WARNINGS = {
    "lighter_than_layers": "heater_kg_m2 is less than the [[layers]] weigh, so the mass leaves some of them out",
    "stuck_too_fast": "stuck_airspeed_m_s is faster than any condition, so stuck_on_heater_c is too low: give your own",
}


@dataclass(frozen=True)
class MatMethod(Method):
    """A method whose heat comes from a mat of resistive zones, fed through converters and switches."""

    WARNINGS = MAT_WARNINGS

    set_point_c: float  # the skin temperature at which the zones that stay on are held
    heater_limit_c: float  # the hottest that the heater may run

    @classmethod
    def study_defaults(cls, study_layers: tuple[Layer, ...], named: Collection[str]) -> dict[str, Any]:
        """Make the mat weigh what the study's `[[layers]]` do, if it has any."""
        if not study_layers:
            return {}
        return {"heater_kg_m2": round(layup.mass_kg_m2(study_layers), 6)}

    def section_count(self, design: WingDesign, heat: WingHeat) -> int:
        """Return how many sections are pulsed one after another, or 0 for a method with no pulses."""
        return 0

    def mass_kg_m2(self, design: WingDesign) -> float:
        """Return the mass of a square metre of the mat."""
        return float(design.values["heater_kg_m2"])

    def equip(self, design: WingDesign, heat: WingHeat, sized: Equipment | None) -> Equipment:
        """Return the mat with its switches and feeders. As built, it keeps the sections and the ratings of `sized`."""
        sections = sized.outputs["sections"] if sized else self.section_count(design, heat)
        pulse_kw = _pulse_power_kw(heat, sections)
        mat_kg = heat.heated.zone_areas_m2.sum() * self.mass_kg_m2(design)
        switches_kg = _switch_count(sections) * design.values["switch_mass_kg"]

        hottest_c = heat.outputs_by_condition["max_heater_c"].max()
        stuck_airspeed = design.values["stuck_airspeed_m_s"]
        stuck_on_c = _stuck_on_heater_c(
            self.layers,
            heat,
            sized=sized.heat if sized else heat,
            air_c=design.values["stuck_air_temperature_c"],
            airspeed_m_s=stuck_airspeed,
        )
        return Equipment(
            heat=heat,
            peak_kw=heat.steady_kw.sum(axis=1) + pulse_kw,
            average_kw=heat.outputs_by_condition["average_power_kw"],
            mass_kg=mat_kg + switches_kg,
            feeders=_feeders(heat, pulse_kw),
            needs_converters=True,
            outputs={
                "sections": sections,
                "heater_margin_k": self.heater_limit_c - hottest_c,
                "stuck_on_heater_c": stuck_on_c,
                "overheated": hottest_c > layup.HOTTEST_C,
                "lighter_than_layers": self._is_lighter_than_study_layers(design),
                "stuck_too_fast": stuck_airspeed > max(condition.airspeed_m_s for condition in heat.conditions),
            },
        )

    def _is_lighter_than_study_layers(self, design: WingDesign) -> bool:
        """Return whether the mat has the study's `[[layers]]`, but is taken to weigh clearly less than they do."""
        if self.layers != design.study_layers:
            return False
        return self.mass_kg_m2(design) < LIGHT_MASS_SHARE * layup.mass_kg_m2(self.layers)

    def parts(self, design: WingDesign, equipment: Equipment) -> list[Part]:
        """Return a row for the mat, and one for its switches."""
        area_m2 = equipment.heat.heated.zone_areas_m2.sum()
        mass_kg_m2 = self.mass_kg_m2(design)
        rating_kw_m2 = equipment.heat.sizing.ratings.max() / KILO
        layers = ", ".join(f"{layer.name} {layer.thickness * KILO:.3g} mm".strip() for layer in self.layers)
        description = (
            f"Heater mat, rated for up to {rating_kw_m2:.3g} kW/m² and taken as {mass_kg_m2:.3g} kg/m²; "
            f"from the outside in: {layers}"
        )
        switches = _switch_count(equipment.outputs["sections"])
        switches_kg = switches * design.values["switch_mass_kg"]
        return [
            Part("heater", description, quantity=area_m2, mass_kg=area_m2 * mass_kg_m2, unit="m²"),
            Part("zone switch", "Switch of one zone or section", quantity=switches, mass_kg=switches_kg),
        ]

    def draw_layers(self, design: WingDesign) -> View:
        """Return a drawing of the mat's layers."""
        return layup.draw_layers(self.layers)


def _pulse_power_kw(heat: WingHeat, sections: int) -> Array:
    """Return the power of the sections that are pulsed at the same moment, in each condition.

    A design is sized so that this is one section. As built, the pulses may be too long to follow one another within
    the cycle, and several sections are then on together.
    """
    on_together = max(math.ceil(sections * heat.duty_cycle - COUNT_TOLERANCE), 1)
    return np.asarray(heat.pulsed_kw.sum(axis=1) * on_together / max(sections, 1))


def _feeders(heat: WingHeat, pulse_kw: Array) -> list[Feeder]:
    """Return a feeder from the fuselage to each cut for its steady power, and a bus to the last cut for the pulses.

    The bus carries one section's pulse, of which each wing fires half.
    """
    distances_m = heat.heated.surface.edge_distances_m
    steady_kw = heat.steady_kw.max(axis=0)
    feeders = [Feeder(distance, power) for distance, power in zip(distances_m, steady_kw, strict=True)]
    return [*feeders, Feeder(length_m=distances_m.max(), power_kw=pulse_kw.max())]


def _switch_count(sections: int) -> int:
    """Return the count of switches: one for each section, and one for each wing's parting strip.

    An anti-icer has no sections, and gets one switch for each zone of each wing instead.
    """
    if sections:
        return sections + WINGS
    return WINGS * ZONE_COUNT


@lru_cache(maxsize=256)
def _stuck_on_heater_c(
    layers: tuple[Layer, ...], heat: WingHeat, sized: WingHeat, air_c: float, airspeed_m_s: float
) -> float:
    """Return the hottest heater's temperature if every zone stays at the rating of `sized`, in dry air at sea level."""
    transfer = heat.heated.transfer
    no_enhancement = transfer._replace(
        laminar_enhancement=min(transfer.laminar_enhancement, 1.0),
        turbulent_enhancement=min(transfer.turbulent_enhancement, 1.0),
    )
    heated = replace(heat.heated, transfer=no_enhancement)

    first_condition = heat.conditions[0]
    dry_air = first_condition._replace(
        cloud=first_condition.cloud._replace(temperature_c=air_c, lwc_g_m3=0.0),
        airspeed_m_s=airspeed_m_s,
        pressure_pa=atmosphere.SEA_LEVEL_PA,
        turbulence_percent=min(first_condition.turbulence_percent, CLEAR_AIR_TURBULENCE_PERCENT),
    )

    rises_k = []
    for number, ratings in enumerate(sized.sizing.ratings):
        # The angle stays that of the first condition: at this speed, a clean wing may not carry the aircraft at all.
        angle_deg = heated.surface.angle_deg(heated.surface.cuts[number], first_condition)
        cut = heated.cut(number, dry_air._replace(angle_deg=angle_deg), layers)

        # In dry air the rise is all but linear in the flux, so high ratings are scaled down and their rise scaled up.
        scale = min(1, HIGHEST_SOLVED_FLUX / max(ratings.max(), 1))
        hottest_c = cut.solve(scale * ratings)[balance.HEATER_SHEET].max()
        rises_k.append((hottest_c - air_c) / scale)
    return air_c + float(np.max(rises_k))
