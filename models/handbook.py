"""The model `handbook`: heater power by the handbook method of Meier and Scholz (2010).

*Parting strips*, which cut the ice into pieces that the air can take, are heated continuously. Their flux is a steady
balance of five heat terms. The whole protected area is also heated in cycles, each time long enough to melt a thin
layer of ice. Areas are frontal, which means as seen from ahead, and the physics is in SI units and °C. Equation
numbers are the paper's, which has two equations numbered 10 and two numbered 11.

The file has the equations first, then the model's function, and last its declaration. Other models reuse
`strip_balance` and the declared inputs.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array, Input, Inputs, Model, Output, Outputs, Rule
from models.physics import air, water

AIR_CONDUCTIVITY = 0.0227  # W/(m·K), printed for 255 K
# The paper does not state these two.
AIR_VISCOSITY = 1.62e-5  # Pa·s
AIR_SPECIFIC_HEAT = 1005.0  # J/(kg·K)
PRANDTL = AIR_SPECIFIC_HEAT * AIR_VISCOSITY / AIR_CONDUCTIVITY

RECOVERY_FACTOR = 1 - 0.99 * (1 - PRANDTL**0.5)  # eq. 14, with the local airspeed taken as the flight's
EVAPORATION_FACTOR = 0.7  # of the second eq. 10, which turns heat transfer into the transfer of vapour
MOST_CATCH_EFFICIENCY = 0.8  # a section that catches more is too thin for the fit, and gets a warning


def catch_efficiency(airspeed: Array, thickness: Array) -> Array:
    """Return the share of the water ahead of a wing `thickness` m thick that hits it (eq. 2), capped at all of it.

    It is a fit for 20 µm drops at 10,000 ft and an angle of attack of 4°, on sections 6 to 16 % thick.

    >>> print(f"{catch_efficiency(150, 0.5):.4f}")
    0.1069
    """
    return np.minimum(0.00324 * (airspeed / thickness) ** 0.613, 1.0)


def heat_transfer(airspeed: Array, length: Array, density: Array) -> Array:
    """Return the heat transfer coefficient in W/(m²·K) of a turbulent flat plate, `length` m from its edge.

    This is eqs. 9 to 12, for air of `density` kg/m³.

    >>> print(f"{heat_transfer(150, 0.25, 1.225):.1f}")
    349.4
    """
    reynolds = density * airspeed * length / AIR_VISCOSITY
    nusselt = 0.0296 * reynolds**0.8 * PRANDTL ** (1 / 3)
    return np.asarray(nusselt * AIR_CONDUCTIVITY / length)


def vapour_pressure(temperature: Array) -> Array:
    """Return the saturation pressure in Pa over water at `temperature` °C (the second eq. 11).

    >>> print(f"{vapour_pressure(6):.1f}")
    935.4
    """
    return np.asarray(610.7 * 10 ** (7.5 * temperature / (237 + temperature)))


def cyclic_flux(rise: Array, melt_depth: Array, heat_time: Array, efficiency: Array) -> Array:
    """Return the flux in W/m² that warms `melt_depth` m of ice by `rise` K and melts it in `heat_time` s.

    This is eqs. 15 and 16. As printed they lack the `efficiency`, which the paper's result includes.
    """
    ice_mass = water.HANDBOOK_ICE_DENSITY * melt_depth  # kg/m²
    heat_per_kg = water.HANDBOOK_ICE_SPECIFIC_HEAT * rise + water.FUSION_HEAT
    return np.asarray(ice_mass * heat_per_kg / (heat_time * efficiency))


class StripBalance(NamedTuple):
    """The water and the heat of a continuously heated strip. The five heat terms are losses, so a gain is negative."""

    catch: Array  # kg/(m²·s), of water
    sensible: Array  # W/m², that warms the caught water and melts what has frozen of it
    convection: Array  # W/m²
    evaporation: Array  # W/m²
    kinetic: Array  # W/m², from the drops' impact
    aerodynamic: Array  # W/m², from the air's friction

    @property
    def flux(self) -> Array:
        """The flux in W/m² that the heater supplies (eq. 4). It is 0 where warm, fast air does the heater's work."""
        net_loss = self.sensible + self.convection + self.evaporation + self.kinetic + self.aerodynamic
        return np.asarray(np.maximum(net_loss, 0.0))


def _strip_heat_transfer(inputs: Inputs) -> Array:
    """Return the heat transfer coefficient in W/(m²·K) in each design's flight."""
    density = air.density(inputs["pressure_pa"], inputs["air_temperature_c"])
    return heat_transfer(inputs["airspeed_m_s"], inputs["heated_length_m"], density)


def high_mach(inputs: Inputs) -> Array:
    """Return, for each design, whether it flies faster than the method allows."""
    return np.asarray(air.mach(inputs["airspeed_m_s"], inputs["air_temperature_c"]) > air.MOST_MACH)


def strip_balance(inputs: Inputs) -> StripBalance:
    """Return the water catch and the five heat terms of a parting strip (eqs. 5 to 14).

    `inputs` needs `air_temperature_c` and those of `FLIGHT`. For any of `STRIP` that it lacks, the default applies.
    """
    strip = {item.name: inputs.get(item.name, item.default) for item in STRIP}
    skin_temperature = strip["skin_temperature_c"]
    frozen = strip["freezing_fraction"]
    air_temperature = inputs["air_temperature_c"]
    airspeed = inputs["airspeed_m_s"]

    rise = skin_temperature - air_temperature
    transfer = _strip_heat_transfer(inputs)
    # The liquid water content (LWC) is the mass of the cloud's drops in a volume of air.
    catch = airspeed * inputs["lwc_g_m3"] * 1e-3 * catch_efficiency(airspeed, inputs["wing_thickness_m"])
    specific_heat = (1 - frozen) * water.HANDBOOK_WATER_SPECIFIC_HEAT + frozen * water.HANDBOOK_ICE_SPECIFIC_HEAT

    # The paper prints this difference reversed, which would make evaporation heat the skin.
    vapour_excess = vapour_pressure(skin_temperature) - strip["relative_humidity"] * vapour_pressure(air_temperature)
    could_evaporate = EVAPORATION_FACTOR * transfer * vapour_excess / (inputs["pressure_pa"] * AIR_SPECIFIC_HEAT)
    evaporates = np.minimum(could_evaporate, catch)  # kg/(m²·s); unlike in the paper, no more than is caught

    return StripBalance(
        catch=catch,
        sensible=catch * (rise * specific_heat + frozen * water.FUSION_HEAT),
        convection=transfer * rise,
        evaporation=water.HANDBOOK_EVAPORATION_HEAT * evaporates,
        kinetic=-catch * airspeed**2 / 2,
        aerodynamic=-RECOVERY_FACTOR * transfer * airspeed**2 / (2 * AIR_SPECIFIC_HEAT),
    )


def evaluate(inputs: Inputs) -> Outputs:
    """Return each design's fluxes and powers (eqs. 17 and 19), with its warnings."""
    strip = strip_balance(inputs)
    strip_flux = strip.flux
    caught_share = catch_efficiency(inputs["airspeed_m_s"], inputs["wing_thickness_m"])
    cycled_flux = cyclic_flux(
        rise=inputs["skin_temperature_c"] - inputs["air_temperature_c"],
        melt_depth=inputs["melt_depth_mm"] * 1e-3,
        heat_time=inputs["heat_on_s"],
        efficiency=inputs["heating_efficiency"],
    )

    # As in the paper, the cycled heaters span the whole area, strips included.
    duty = inputs["heat_on_s"] / inputs["cycle_s"]
    mean_flux = inputs["strip_share"] * strip_flux + duty * cycled_flux
    area = inputs["protected_area_m2"]
    return {
        "catch_efficiency": caught_share,
        "water_catch_g_s_m2": strip.catch * 1e3,
        "heat_transfer_w_m2_k": _strip_heat_transfer(inputs),
        "sensible_kw_m2": strip.sensible / 1e3,
        "convection_kw_m2": strip.convection / 1e3,
        "evaporation_kw_m2": strip.evaporation / 1e3,
        "kinetic_kw_m2": strip.kinetic / 1e3,
        "aerodynamic_kw_m2": strip.aerodynamic / 1e3,
        "strip_flux_kw_m2": strip_flux / 1e3,
        "cyclic_flux_kw_m2": cycled_flux / 1e3,
        "mean_flux_kw_m2": mean_flux / 1e3,
        "antiice_power_kw": strip_flux * inputs["strip_share"] * area / 1e3,
        "continuous_power_kw": strip_flux * area / 1e3,
        "average_power_kw": mean_flux * area / 1e3,
        "high_mach": high_mach(inputs),
        "no_heat_needed": strip_flux == 0,
        "all_caught": caught_share > MOST_CATCH_EFFICIENCY,
    }


PAPER = "Meier and Scholz 2010"
FITTED = "the handbook omits it; fitted, with the other flight inputs, to its printed 11.82 kW/m²"

# fmt: off
AIR_TEMPERATURE = Input("air_temperature_c", "°C", "Static temperature of the air", default=-17.78, low=-60, high=0,
                        source=PAPER)
CYCLE = Input("cycle_s", "s", "Time between two de-icings of the same place", default=180, low=1, high=3600,
              source=PAPER)
PROTECTED_AREA = Input("protected_area_m2", "m²", "Whole protected area, strips included, seen from the front",
                       default=20.95, low=1e-3, high=1000, source=PAPER)

# The flight and the cloud.
FLIGHT = (
    Input("airspeed_m_s", "m/s", "True airspeed", default=150, low=5, high=340, assumed=FITTED),
    Input("lwc_g_m3", "g/m³", "Liquid water content of the cloud", default=0.675, low=0, high=5, assumed=FITTED),
    Input("pressure_pa", "Pa", "Static air pressure", default=101325, low=1e4, high=1.1e5, assumed=FITTED),
    Input("wing_thickness_m", "m", "Greatest thickness of the wing section", default=0.5, low=0.005, high=5,
          assumed=FITTED),
    Input("heated_length_m", "m", "Distance at which the heat transfer is taken", default=0.25, low=0.005, high=5,
          assumed=FITTED),
)

# The continuously heated strips.
STRIP = (
    Input("skin_temperature_c", "°C", "Temperature at which the skin is held", default=6, low=0, high=60,
          source=PAPER),
    Input("freezing_fraction", "", "Share of the water that freezes on impact", default=0.22, low=0, high=1,
          source=f"{PAPER}, for -18 °C"),
    Input("relative_humidity", "", "Relative humidity of the air", default=1, low=0, high=1,
          assumed="saturated, as in a cloud"),
)

# The cycled heaters.
CYCLING = (
    Input("strip_share", "", "Share of the protected area that is parting strip", default=0.19, low=0, high=1,
          source=PAPER),
    Input("heat_on_s", "s", "Time in each cycle for which a cycled heater is on", default=9, low=0.1, high=600,
          source=PAPER),
    Input("melt_depth_mm", "mm", "Ice that a cycled heater melts", default=0.5, low=0.001, high=10,
          assumed="chosen by the handbook's authors to match the 787's known power"),
    Input("heating_efficiency", "", "Share of a cycled heater's heat that reaches the ice", default=0.7, low=0.05,
          high=1, assumed="chosen by the handbook's authors to match the 787's known power"),
)

ANTIICE_POWER = Output("antiice_power_kw", "kW", "Power to heat the parting strips continuously",
                       caveat="Continuous heating is the handbook's estimate. Its default flight inputs are fitted "
                              "to the printed 11.82 kW/m², so state your own.")
# fmt: on

HEAT_ON_RULE = Rule("heat_on_s", "must not exceed cycle_s", lambda inputs: inputs["heat_on_s"] > inputs["cycle_s"])

MODEL = Model(
    "handbook",
    summary="Continuous and cyclic heater power for a whole wing (Meier and Scholz 2010)",
    inputs=(AIR_TEMPERATURE, *FLIGHT, *STRIP, PROTECTED_AREA, CYCLE, *CYCLING),
    outputs=(
        Output("catch_efficiency", "", "Share of the water ahead of the wing that hits it"),
        Output("water_catch_g_s_m2", "g/(s·m²)", "Water caught per frontal area"),
        Output("heat_transfer_w_m2_k", "W/(m²·K)", "Convective heat transfer coefficient"),
        Output("sensible_kw_m2", "kW/m²", "Heat that warms the caught water"),
        Output("convection_kw_m2", "kW/m²", "Heat lost to the air"),
        Output("evaporation_kw_m2", "kW/m²", "Heat lost by evaporation"),
        Output("kinetic_kw_m2", "kW/m²", "Heat from the drops' impact: a gain, so negative"),
        Output("aerodynamic_kw_m2", "kW/m²", "Heat from air friction: a gain, so negative"),
        Output("strip_flux_kw_m2", "kW/m²", "Flux of a continuous heater: the five terms' sum, and never below 0"),
        Output("cyclic_flux_kw_m2", "kW/m²", "Flux of a cycled heater while it is on"),
        Output("mean_flux_kw_m2", "kW/m²", "Flux averaged over the protected area and the cycle"),
        ANTIICE_POWER,
        Output("continuous_power_kw", "kW", "Power to heat the whole protected area continuously"),
        Output("average_power_kw", "kW", "Power of continuous strips with cyclic de-icing"),
    ),
    function=evaluate,
    comparison="It averages {average_power_kw} kW. Heating the whole area continuously takes {continuous_power_kw} kW.",
    rules=(HEAT_ON_RULE,),
    warnings={
        "high_mach": f"the flight is above Mach {air.MOST_MACH}, where the handbook's method ends",
        "no_heat_needed": "friction alone keeps the strip warm, although air that expands over the nose is colder",
        "all_caught": "the section is too thin for the handbook's fit of the water catch",
    },
    seconds_per_design=3e-7,
)
