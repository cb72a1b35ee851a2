"""Heater power by the handbook method of Meier and Scholz (2010). Equation numbers are theirs."""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array, Input, Inputs, Model, Output, Outputs, Rule
from models.physics import air, water

AIR_CONDUCTIVITY = 0.0227  # W/(m·K), printed for 255 K
# The paper does not state these.
AIR_VISCOSITY = 1.62e-5
AIR_SPECIFIC_HEAT = 1005.0
PRANDTL = AIR_SPECIFIC_HEAT * AIR_VISCOSITY / AIR_CONDUCTIVITY


def catch_efficiency(airspeed: Array, thickness: Array) -> Array:
    """Share of the water ahead of a wing `thickness` m thick that hits it (eq. 2), capped at all of it.

    Fitted for 20 µm drops at 10,000 ft and 4°, on sections 6 to 16 % thick.

    >>> print(f"{catch_efficiency(150, 0.5):.4f}")
    0.1069
    """
    return np.minimum(0.00324 * (airspeed / thickness) ** 0.613, 1.0)


def heat_transfer(airspeed: Array, length: Array, density: Array) -> Array:
    """Turbulent flat-plate coefficient in W/(m²·K), `length` m from the edge (eqs. 9 to 12).

    >>> print(f"{heat_transfer(150, 0.25, 1.225):.1f}")
    349.4
    """
    reynolds = density * airspeed * length / AIR_VISCOSITY
    return np.asarray(0.0296 * reynolds**0.8 * PRANDTL ** (1 / 3) * AIR_CONDUCTIVITY / length)


def vapour_pressure(temperature: Array) -> Array:
    """Saturation pressure in Pa over water at `temperature` °C (the second eq. 11).

    >>> print(f"{vapour_pressure(6):.1f}")
    935.4
    """
    return np.asarray(610.7 * 10 ** (7.5 * temperature / (237 + temperature)))


def cyclic_flux(rise: Array, melt_depth: Array, heat_time: Array, efficiency: Array) -> Array:
    """Flux in W/m² that warms `melt_depth` m of ice by `rise` K and melts it in `heat_time` s (eqs. 15 and 16).

    The printed equation lacks the efficiency, which its result includes.
    """
    return np.asarray(
        water.HANDBOOK_ICE_DENSITY
        * melt_depth
        * (water.HANDBOOK_ICE_SPECIFIC_HEAT * rise + water.FUSION_HEAT)
        / (heat_time * efficiency)
    )


class StripBalance(NamedTuple):
    """A continuously heated strip: its water catch in kg/(m²·s), and losses in W/m², so that gains are negative."""

    catch: Array
    sensible: Array
    convection: Array
    evaporation: Array
    kinetic: Array
    aerodynamic: Array

    @property
    def flux(self) -> Array:
        """What the heater supplies (eq. 4): nothing, where warm, fast air does its work."""
        return np.asarray(
            np.maximum(self.sensible + self.convection + self.evaporation + self.kinetic + self.aerodynamic, 0.0)
        )


def _transfer(x: Inputs) -> Array:
    return heat_transfer(x["airspeed_m_s"], x["heated_length_m"], air.density(x["pressure_pa"], x["air_temperature_c"]))


def high_mach(x: Inputs) -> Array:
    return np.asarray(air.mach(x["airspeed_m_s"], x["air_temperature_c"]) > air.MOST_MACH)


def strip_balance(x: Inputs) -> StripBalance:
    """The five heat terms (eqs. 5 to 14). Where `x` lacks one of the strip's own settings, the paper's applies."""
    skin, frozen, humidity = (x.get(item.name, item.default) for item in STRIP)
    speed, cold = x["airspeed_m_s"], x["air_temperature_c"]
    rise = skin - cold
    catch = speed * x["lwc_g_m3"] * 1e-3 * catch_efficiency(speed, x["wing_thickness_m"])
    h = _transfer(x)
    specific_heat = (1 - frozen) * water.HANDBOOK_WATER_SPECIFIC_HEAT + frozen * water.HANDBOOK_ICE_SPECIFIC_HEAT
    # The paper prints this difference reversed, which would make evaporation heat the skin.
    vapour = vapour_pressure(skin) - humidity * vapour_pressure(cold)
    recovery = 1 - 0.99 * (1 - PRANDTL**0.5)
    return StripBalance(
        catch=catch,
        sensible=catch * (rise * specific_heat + frozen * water.FUSION_HEAT),
        convection=h * rise,
        evaporation=water.HANDBOOK_EVAPORATION_HEAT
        * np.minimum(0.7 * h * vapour / (x["pressure_pa"] * AIR_SPECIFIC_HEAT), catch),
        kinetic=-catch * speed**2 / 2,
        aerodynamic=-recovery * h * speed**2 / (2 * AIR_SPECIFIC_HEAT),
    )


def evaluate(x: Inputs) -> Outputs:
    strip = strip_balance(x)
    rise = x["skin_temperature_c"] - x["air_temperature_c"]
    cyclic = cyclic_flux(rise, x["melt_depth_mm"] * 1e-3, x["heat_on_s"], x["heating_efficiency"])
    mean = x["strip_share"] * strip.flux + x["heat_on_s"] / x["cycle_s"] * cyclic
    area = x["protected_area_m2"]
    return {
        "catch_efficiency": catch_efficiency(x["airspeed_m_s"], x["wing_thickness_m"]),
        "water_catch_g_s_m2": strip.catch * 1e3,
        "heat_transfer_w_m2_k": _transfer(x),
        **{f"{term}_kw_m2": getattr(strip, term) / 1e3 for term in StripBalance._fields[1:]},
        "strip_flux_kw_m2": strip.flux / 1e3,
        "cyclic_flux_kw_m2": cyclic / 1e3,
        "mean_flux_kw_m2": mean / 1e3,
        "antiice_power_kw": strip.flux * x["strip_share"] * area / 1e3,
        "continuous_power_kw": strip.flux * area / 1e3,
        "average_power_kw": mean * area / 1e3,
        "high_mach": high_mach(x),
        "no_heat_needed": strip.flux == 0,
        "all_caught": catch_efficiency(x["airspeed_m_s"], x["wing_thickness_m"]) > 0.8,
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
FLIGHT = (
    Input("airspeed_m_s", "m/s", "True airspeed", default=150, low=5, high=340, assumed=FITTED),
    Input("lwc_g_m3", "g/m³", "Liquid water content of the cloud", default=0.675, low=0, high=5, assumed=FITTED),
    Input("pressure_pa", "Pa", "Static air pressure", default=101325, low=1e4, high=1.1e5, assumed=FITTED),
    Input("wing_thickness_m", "m", "Greatest thickness of the wing section", default=0.5, low=0.005, high=5,
          assumed=FITTED),
    Input("heated_length_m", "m", "Distance at which the heat transfer is taken", default=0.25, low=0.005, high=5,
          assumed=FITTED),
)
STRIP = (
    Input("skin_temperature_c", "°C", "Temperature at which the skin is held", default=6, low=0, high=60,
          source=PAPER),
    Input("freezing_fraction", "", "Share of the water that freezes on impact", default=0.22, low=0, high=1,
          source=f"{PAPER}, for -18 °C"),
    Input("relative_humidity", "", "Relative humidity of the air", default=1, low=0, high=1,
          assumed="saturated, as in a cloud"),
)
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

HEAT_ON_RULE = Rule("heat_on_s", "must not exceed cycle_s", lambda x: x["heat_on_s"] > x["cycle_s"])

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
