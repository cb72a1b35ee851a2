"""What the aircraft needs to feed its ice protection: feeders, converters, generator or battery, and fuel."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from models import aircraft
from models.base.declaration import Input
from models.base.sheets import Part
from models.physics import offtake, wiring
from models.wing.methods.base import Equipment

# fmt: off
INPUTS = (
    replace(offtake.TIME, default=10, meaning="Time in icing on a flight that meets it",
            assumed="no modern fleet figure was found"),
    Input("icing_share", "", "Share of flights that meet icing", default=0.2, low=0, high=1,
          assumed="no modern fleet figure was found"),
    *wiring.INPUTS,
    aircraft.MODEL.input("power_source"),
    *aircraft.SUPPLY,
)
# fmt: on
# Far more than any aircraft carries. The second serves where the aircraft's mass is not given.
HEAVY_SHARE, HEAVY_KG_M2 = 0.05, 100
WARNINGS = {
    "too_heavy": f"the system weighs over {100 * HEAVY_SHARE:g} % of the aircraft, or {HEAVY_KG_M2} kg for each m² "
    "of heater. The default switches, controller and ICD are an airliner's: give your own masses"
}


def masses(design: Mapping[str, Any], equipment: Equipment, sized: Equipment, mean_power_kw: float) -> dict[str, Any]:
    """The outputs for mass and fuel. The supply serves the equipment as it was `sized`, whatever it draws as built."""
    feeders = float(sum(wiring.feeder_mass(design, feeder.length_m, feeder.power_kw) for feeder in sized.feeders))
    peak_kw = sized.peak_kw.max()
    hours = [condition.exposure_s / 3600 for condition in sized.heat.conditions]
    found: dict[str, Any] = {
        "wiring_mass_kg": feeders,
        **aircraft.supply(
            design,
            deicer=equipment.mass_kg + feeders,
            heater_peak=peak_kw if equipment.needs_converters else 0.0,
            peak=peak_kw,
            energy=(sized.average_kw * hours).max(),
            fuel=offtake.fuel(mean_power_kw, design) * design["icing_share"],
        ),
    }
    aircraft_kg = max(condition.aircraft_mass_kg for condition in sized.heat.conditions)
    heavy_kg = HEAVY_SHARE * aircraft_kg if aircraft_kg else HEAVY_KG_M2 * sized.heat.heated.areas.sum()
    return found | {"too_heavy": found["system_mass_kg"] > heavy_kg}


def parts(design: Mapping[str, Any]) -> list[Part]:
    """From one design's inputs and outputs."""
    feeders = f"Copper feeders along the span, for {design['bus_voltage_v']:g} V"
    return [Part("wiring", feeders, 1, design["wiring_mass_kg"], "set"), *aircraft.supply_parts(design)]
