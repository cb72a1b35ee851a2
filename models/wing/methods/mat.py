"""What the methods with a heater mat share: its mass, switches and feeders, and its temperature if it is stuck on."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from models import aircraft
from models.airfoil import balance
from models.base.declaration import Input
from models.base.drawing import View
from models.base.sheets import Part
from models.physics import atmosphere, layup
from models.physics.layup import Layer
from models.wing.heat import KILO, Heat
from models.wing.layout import ZONES
from models.wing.methods.base import Equipment, Feeder, Method, OneDesign, thermal

# Dry air cools less than a cloud does, and low heat transfer is the safe side for overheating.
CLEAR_AIR_TURBULENCE_PERCENT = 0.1
LIGHTER = 0.9  # share of the layers' own mass, below which a given mass gets a warning
HIGHEST_SOLVED_FLUX = 3e4  # W/m² in dry air. The solver is not made for the thousands of degrees of a stuck pulse.

# fmt: off
MAT_INPUTS = (
    *thermal(Input("skin_temperature_c", "°C", "Least temperature of a skin or strip that is heated all the time",
                   default=5, low=0.5, high=60, assumed="a common margin")),
    Input("stuck_air_temperature_c", "°C", "Dry air in which heaters are stuck on", default=15, low=-30, high=50,
          source="the standard day", seconds=0.1),
    Input("stuck_airspeed_m_s", "m/s", "Speed at which they are", default=70, low=5, high=150, assumed="an approach",
          seconds=0.1),
    replace(aircraft.MODEL.input("heater_kg_m2"), meaning="Heaters, without their wiring; by default, what the "
            "study's [[layers]] weigh if it has any"),
    replace(aircraft.MODEL.input("switch_mass_kg"), meaning="Switch of one zone or section"),
)
HEATER_LIMIT = thermal(Input("heater_limit_c", "°C", "Hottest that the heater mat may run", default=120, low=10,
                             high=1000, assumed="a limit for an elastomer"))
# fmt: on
MAT_WARNINGS = {
    "lighter_than_layers": "heater_kg_m2 is less than the [[layers]] weigh, so the mass leaves some of them out",
    "stuck_too_fast": "stuck_airspeed_m_s is faster than any condition, so stuck_on_heater_c is too low: give your own",
}


@dataclass(frozen=True)
class MatMethod(Method):
    WARNINGS = MAT_WARNINGS

    skin_c: float  # at which the zones that stay on are held
    limit_c: float  # of the heater

    @classmethod
    def defaults(cls, own_mat: tuple[Layer, ...], named: Collection[str]) -> dict[str, Any]:
        return {"heater_kg_m2": round(layup.mass_kg_m2(own_mat), 6)} if own_mat else {}

    def sections(self, design: OneDesign, heat: Heat) -> int:
        """The parts that are pulsed one after another, if there are any."""
        return 0

    def mass_kg_m2(self, design: OneDesign) -> float:
        return float(design.values["heater_kg_m2"])

    def equip(self, design: OneDesign, heat: Heat, sized: Equipment | None) -> Equipment:
        sections = sized.outputs["sections"] if sized else self.sections(design, heat)
        # As built, pulses may be too long to follow one another within the cycle. Some sections are then on together.
        together = max(math.ceil(sections * heat.pulse_share - 1e-9), 1)
        pulse_kw = heat.pulsed_kw.sum(axis=1) * together / max(sections, 1)
        distances = heat.heated.surface.distances
        # Each cut's steady power runs out from the fuselage. A bus to the last cut carries one section's pulse,
        # of which each wing fires half.
        feeders = [*map(Feeder, distances, heat.steady_kw.max(axis=0)), Feeder(distances.max(), pulse_kw.max())]
        hottest = heat.by_condition["max_heater_c"].max()
        stuck_air_c = design.values["stuck_air_temperature_c"]
        stuck_airspeed = design.values["stuck_airspeed_m_s"]
        switch_mass = _switches(sections) * design.values["switch_mass_kg"]
        return Equipment(
            heat=heat,
            peak_kw=heat.steady_kw.sum(axis=1) + pulse_kw,
            average_kw=heat.by_condition["average_power_kw"],
            mass_kg=heat.heated.areas.sum() * self.mass_kg_m2(design) + switch_mass,
            feeders=feeders,
            needs_converters=True,
            outputs={
                "sections": sections,
                "heater_margin_k": self.limit_c - hottest,
                "stuck_on_heater_c": _stuck_on(
                    self.layers, heat, sized.heat if sized else heat, stuck_air_c, stuck_airspeed
                ),
                "overheated": hottest > layup.HOTTEST_C,
                "lighter_than_layers": self.layers == design.own_mat and self._is_lighter_than_its_layers(design),
                "stuck_too_fast": stuck_airspeed > max(condition.airspeed_m_s for condition in heat.conditions),
            },
        )

    def _is_lighter_than_its_layers(self, design: OneDesign) -> bool:
        return self.mass_kg_m2(design) < LIGHTER * layup.mass_kg_m2(self.layers)

    def parts(self, design: OneDesign, equipment: Equipment) -> list[Part]:
        area, switches = equipment.heat.heated.areas.sum(), _switches(equipment.outputs["sections"])
        layers = ", ".join(f"{layer.name} {layer.thickness * KILO:.3g} mm".strip() for layer in self.layers)
        rating = equipment.heat.heaters.ratings.max() / KILO
        mass = self.mass_kg_m2(design)
        mat = f"Heater mat, rated for up to {rating:.3g} kW/m² and taken as {mass:.3g} kg/m²"
        return [
            Part("heater", f"{mat}; from the outside in: {layers}", area, area * mass, "m²"),
            Part("zone switch", "Switch of one zone or section", switches, switches * design.values["switch_mass_kg"]),
        ]

    def drawn(self, design: OneDesign) -> View:
        return layup.drawn(self.layers)


def _switches(sections: int) -> int:
    """One for each section and each wing's parting strip or, without sections, for each zone of both wings."""
    return sections + 2 if sections else 2 * ZONES


@lru_cache(maxsize=256)
def _stuck_on(layers: tuple[Layer, ...], heat: Heat, sized: Heat, air_c: float, airspeed: float) -> float:
    """The hottest heater in °C, with every zone at its rating for good, in dry air at sea level."""
    first, transfer = heat.conditions[0], heat.heated.transfer
    as_in_theory = transfer._replace(
        laminar_enhancement=min(transfer.laminar_enhancement, 1.0),
        turbulent_enhancement=min(transfer.turbulent_enhancement, 1.0),
    )
    heated = replace(heat.heated, transfer=as_in_theory)
    dry = first.cloud._replace(temperature_c=air_c, lwc_g_m3=0.0)
    day = first._replace(
        cloud=dry,
        airspeed_m_s=airspeed,
        pressure_pa=atmosphere.SEA_LEVEL_PA,
        turbulence_percent=min(first.turbulence_percent, CLEAR_AIR_TURBULENCE_PERCENT),
    )
    rises = []
    for number, ratings in enumerate(sized.heaters.ratings):
        # The angle stays that of the first condition: at this speed, a clean wing may not carry the aircraft at all.
        angle = heated.surface.angle_deg(heated.surface.cuts[number], first)
        cut = heated.cut(number, day._replace(angle_deg=angle), layers)
        share = min(1, HIGHEST_SOLVED_FLUX / max(ratings.max(), 1))  # dry air is all but linear
        rises.append((cut.solve(share * ratings)[balance.HEATER_SHEET].max() - air_c) / share)
    return air_c + float(np.max(rises))
