"""The pulse electrothermal deicer (PETD) of Petrenko et al. (2011), and the model `petd`.

A strong, short pulse melts a thin film of ice before much heat can spread, and the air takes the loosened ice. The
heater is a metal *film* between a *substrate* and the ice, which are both half-spaces. The protected area is divided
into equal *sections*, which fire one after another. docs/models/petd.md gives the equations.

The film's inputs are borrowed from the `icd` model, so their names call it a *foil*. A *dry* heater is one that fires
without ice. The *reference solver* is `physics/conduction.py`, which solves conduction with melting. For speed, the
model runs it on a coarse grid, and `recheck` repeats that on the usual one.

Files, in reading order:

- `closed_forms.py` has the exact solutions for a constant flux. They give first guesses, and the heater without ice.
- `pulse.py` solves the pulse under ice, and its refreezing, with the reference solver.
- This file turns a pulse into power, and declares the model.
"""

from dataclasses import replace

import numpy as np

from models import handbook, icd
from models.base import drawing
from models.base.declaration import Check, Input, Inputs, Model, Output, Outputs
from models.petd import pulse
from models.physics.water import ICE_CONDUCTIVITY, ICE_HEAT_CAPACITY

# The ice is no longer a half-space if the diffusion length, or the melt, passes so many times its thickness.
MOST_HEAT_DEPTH = 1.5
MOST_MELT_DEPTH = 0.5


def evaluate(inputs: Inputs) -> Outputs:
    """Solve each design's pulse on the coarse grid, and return its outputs, failures and warnings."""
    times = pulse.solve(inputs)
    flux_kw = inputs["heater_flux_kw_m2"]
    area = inputs["protected_area_m2"]
    efficiency = inputs["supply_efficiency"]
    clear_time = times.pulse * inputs["sections"]

    no_ice_temperature = pulse.dry_temperature(inputs, times.pulse)
    temperature_limit = np.minimum(inputs["foil"].max_temperature_c, inputs["substrate"].max_temperature_c)

    heat_depth_mm = np.sqrt(times.pulse * ICE_CONDUCTIVITY / ICE_HEAT_CAPACITY) * 1e3
    heats_through = heat_depth_mm > MOST_HEAT_DEPTH * inputs["ice_thickness_mm"]
    melts_through = inputs["melt_depth_um"] > MOST_MELT_DEPTH * 1e3 * inputs["ice_thickness_mm"]

    return {
        "pulse_ms": times.pulse * 1e3,
        "energy_kj_m2": flux_kw * times.pulse,
        "refreeze_s": times.refreeze,
        "heat_depth_mm": heat_depth_mm,
        "no_ice_temperature_c": no_ice_temperature,
        "temperature_margin_k": temperature_limit - no_ice_temperature,
        "peak_power_kw": flux_kw * area / inputs["sections"] / efficiency,
        "average_power_kw": flux_kw * times.pulse * area / inputs["cycle_s"] / efficiency,
        "clear_time_s": clear_time,
        "cycle_too_short": clear_time > inputs["cycle_s"],
        "heat_through_ice": heats_through | melts_through,
    }


def recheck(inputs: Inputs) -> Outputs:
    """Return the energy and the time to refreeze on the reference solver's usual grid, to check the coarse one."""
    times = pulse.solve(inputs, pulse.REFERENCE_FINENESS)
    return {"energy_kj_m2": inputs["heater_flux_kw_m2"] * times.pulse, "refreeze_s": times.refreeze}


def draw(design: Inputs) -> list[drawing.View]:
    """Return the layers at the pulse's end. `design` is a batch of one, with its outputs as well as its inputs."""
    ice_mm = design["ice_thickness_mm"][0]
    melt_mm = min(design["melt_depth_um"][0] / 1e3, ice_mm)
    layers = [
        ("Ice", ice_mm - melt_mm, drawing.ICE),
        ("Melt", melt_mm, drawing.WATER),
        (design["foil"].first_name, design["foil_thickness_um"][0] / 1e3, drawing.HEATER),
        # The substrate is a half-space, so it is drawn as deep as the pulse's heat reaches into the ice.
        (f"{design['substrate'].first_name}, at least", design["heat_depth_mm"][0], ""),
    ]
    return [drawing.stack(layers)]


# fmt: off
INPUTS = (
    Input("heater_flux_kw_m2", "kW/m²", "Heater flux during the pulse", low=0.5, high=1e4),
    Input("melt_depth_um", "µm", "Ice melted by the pulse's end; about the surface's roughness", default=10, low=1,
          high=1000, source="Petrenko et al. 2011"),
    replace(icd.MODEL.input("foil"), meaning="Metal of the heater film", default="ss_17_7ph"),
    replace(icd.MODEL.input("foil_thickness_um"), meaning="Thickness of the heater film", default=25, low=0.01),
    Input("substrate", "", "Layer under the heater film", catalogue="adhesives", default="kapton"),
    replace(icd.MODEL.input("air_temperature_c"), meaning="Temperature from which all starts", high=-0.5, source=""),
    handbook.PROTECTED_AREA,
    handbook.CYCLE,
    Input("sections", "", "Equal parts of the area, fired one after another", default=8, low=1, high=1e5,
          integer=True, source="Meier and Scholz 2010, the 787's heated slats"),
    Input("supply_efficiency", "", "Share of the electrical power that reaches the film", default=1, low=0.05, high=1,
          assumed="switched straight from the bus, with no losses"),
    Input("ice_thickness_mm", "mm", "Ice on the heater; only the warning heat_through_ice uses it", default=1, low=0.01,
          high=100, assumed="three minutes in continuous maximum icing"),
)

OUTPUTS = (
    Output("pulse_ms", "ms", "Length of the pulse"),
    Output("energy_kj_m2", "kJ/m²", "Heat of one pulse"),
    Output("refreeze_s", "s", "Time from the pulse's end until the melt has refrozen: the ice must leave in it"),
    Output("heat_depth_mm", "mm", "Diffusion length in ice; the model takes ice and substrate as thicker than this"),
    Output("no_ice_temperature_c", "°C", "Peak temperature of a heater that fires without ice"),
    Output("temperature_margin_k", "K", "From the no-ice temperature up to the film's or the substrate's limit"),
    Output("peak_power_kw", "kW", "Electrical power while one section fires"),
    Output("average_power_kw", "kW", "Electrical power, averaged over a cycle"),
    Output("clear_time_s", "s", "Time to fire every section once"),
)
# fmt: on

MODEL = Model(
    "petd",
    INPUTS,
    OUTPUTS,
    evaluate,
    summary="Pulse electrothermal deicer, for an area fired in sections (Petrenko et al. 2011)",
    failures={"cycle_too_short": "the sections cannot all fire, one after another, within a cycle"},
    warnings={"heat_through_ice": "the pulse's heat passes through the ice, which the model takes as a half-space"},
    check=Check("the search's coarse grid against the reference solver", recheck, tolerance=5.0, unit="%"),
    detail=pulse.curves,
    drawing=draw,
    seconds_per_design=1e-4,
)
