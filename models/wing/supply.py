"""What the aircraft needs to feed its ice protection: feeders, converters, a generator or a battery, and fuel.

The accounting is that of the `aircraft` model, but the feeders follow the wing's own distances and currents.
"""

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
    replace(offtake.ICING_TIME, default=10, meaning="Time in icing on a flight that meets it",
            assumed="no modern fleet figure was found"),
    Input("icing_share", "", "Share of flights that meet icing", default=0.2, low=0, high=1,
          assumed="no modern fleet figure was found"),
    *wiring.INPUTS,
    aircraft.MODEL.input("power_source"),
    *aircraft.SUPPLY_INPUTS,
)
# fmt: on

# A system gets a warning past these masses, which are far more than any aircraft carries.
HEAVY_SHARE = 0.05  # of the aircraft's mass
HEAVY_KG_M2 = 100  # for each m² of heater, if the aircraft's mass is not given
WARNINGS = {
    "too_heavy": f"the system weighs over {100 * HEAVY_SHARE:g} % of the aircraft, or {HEAVY_KG_M2} kg for each m² "
    "of heater. The default switches, controller and ICD are an airliner's: give your own masses"
}


def mass_outputs(
    design: Mapping[str, Any], equipment: Equipment, sized: Equipment, mean_power_kw: float
) -> dict[str, Any]:
    """Return the model's outputs for mass and fuel, and the warning `too_heavy`, by name.

    Parameters
    ----------
    design
        One design's inputs.
    equipment
        The method's hardware, which gives its own mass.
    sized
        That hardware as it was sized, which is `equipment` itself unless the design is as built. The supply is sized
        for this, whatever the hardware draws as built.
    mean_power_kw
        The power for which fuel is burnt.
    """
    feeder_masses = [wiring.feeder_mass(design, feeder.length_m, feeder.power_kw) for feeder in sized.feeders]
    wiring_kg = float(sum(feeder_masses))
    peak_kw = sized.peak_kw.max()
    exposures_h = [condition.exposure_s / 3600 for condition in sized.heat.conditions]
    masses = aircraft.supply_masses(
        design,
        deicer=equipment.mass_kg + wiring_kg,
        heater_peak=peak_kw if equipment.needs_converters else 0.0,
        peak=peak_kw,
        energy=(sized.average_kw * exposures_h).max(),  # in kWh: a battery must last the worst encounter
        fuel=offtake.fuel(mean_power_kw, design) * design["icing_share"],
    )
    return {"wiring_mass_kg": wiring_kg, **masses, "too_heavy": masses["system_mass_kg"] > _heavy_kg(sized)}


def _heavy_kg(sized: Equipment) -> float:
    """Return the mass past which a system gets the warning `too_heavy`."""
    aircraft_kg = max(condition.aircraft_mass_kg for condition in sized.heat.conditions)
    if aircraft_kg:
        return HEAVY_SHARE * aircraft_kg
    return float(HEAVY_KG_M2 * sized.heat.heated.zone_areas_m2.sum())


def parts(design: Mapping[str, Any]) -> list[Part]:
    """Return the supply's rows of the parts list, from one design's inputs and outputs."""
    feeders = Part(
        part="wiring",
        description=f"Copper feeders along the span, for {design['bus_voltage_v']:g} V",
        quantity=1,
        mass_kg=design["wiring_mass_kg"],
        unit="set",
    )
    return [feeders, *aircraft.supply_parts(design)]
