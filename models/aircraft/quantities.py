"""The inputs and outputs of the `aircraft` model: its own, and those that it takes over from the models it composes.

The ICD's keep their names, and the PETD's get the prefix `petd_`. `wing` reuses the supply's and the ICD's.
"""

from dataclasses import replace

from models import handbook, icd, petd
from models.base.declaration import Input, Output, Value
from models.icd.quantities import CONTROLLER
from models.physics import offtake

# The designs that use each technology, as `used_when` takes them: those with any one of these options.
WITH_ICD = (("strips", "icd"), ("rest", "icd"))
WITH_PETD = (("rest", "petd"),)
WITH_ENGINE = (("power_source", "engine"),)
WITH_BATTERY = (("power_source", "battery"),)

# Those inputs of the ICD and the PETD that are not declared again here. The aircraft has them among the handbook's
# inputs, or `system.py` works them out.
_FROM_HANDBOOK = ("air_temperature_c", "cycle_s", *(item.name for item in handbook.FLIGHT))
_SET_FOR_ICD = ("strip_area_m2", "charger_power_kw", "controller_mass_kg")
_SET_FOR_PETD = ("protected_area_m2", "ice_thickness_mm")
ICD_INPUTS = [item for item in icd.INPUTS if item.name not in (*_FROM_HANDBOOK, *_SET_FOR_ICD)]
PETD_INPUTS = [item for item in petd.INPUTS if item.name not in (*_FROM_HANDBOOK, *_SET_FOR_PETD)]

# A technology's own totals are left out, since the aircraft's take their place.
_ICD_TOTALS = ("average_power_kw", "antiice_power_kw", "power_saving", "system_mass_kg", "clear_time_s")
ICD_OUTPUTS = [item for item in icd.OUTPUTS if item.name not in _ICD_TOTALS]
PETD_OUTPUTS = [item for item in petd.OUTPUTS if not item.name.endswith("power_kw")]

# Within a larger system the chargers are sized for the cycle, so they cannot be too slow.
ICD_WARNINGS = {name: meaning for name, meaning in icd.MODEL.warnings.items() if name != "charger_too_slow"}

# A study need not describe a technology that it does not use, so here every input of one has a default.
# The ICD's are the design of Petrenko (2026) for the Boeing 787.
ICD_DEFAULTS: dict[str, Value] = {
    "foil": "ss_17_7ph",
    "adhesive": "cotronics_905",
    "capacitor": "film_3mf_1100v",
    "foil_thickness_um": 25,
    "aspect_ratio": 5.035,
}
PETD_DEFAULTS: dict[str, Value] = {"heater_flux_kw_m2": 100}

GUESS = "an order of magnitude, with no source"


def _handbook_input(item: Input) -> Input:
    """Return one of the handbook's inputs as the aircraft has it. Neither the strips nor the rest may have no area."""
    return replace(item, low=0.001, high=0.999) if item.name == "strip_share" else item


def _icd_input(item: Input) -> Input:
    """Return one of the ICD's inputs as the aircraft has it."""
    default = ICD_DEFAULTS.get(item.name, item.default)
    return replace(item, meaning=f"ICD: {item.meaning}", default=default, used_when=WITH_ICD)


def _petd_input(item: Input) -> Input:
    """Return one of the PETD's inputs as the aircraft has it."""
    default = PETD_DEFAULTS.get(item.name, item.default)
    return replace(
        item, name=f"petd_{item.name}", meaning=f"PETD: {item.meaning}", default=default, used_when=WITH_PETD
    )


# fmt: off
# What feeds the deicers, and what their mass costs at take-off.
SUPPLY_INPUTS = (
    Input("converter_kg_per_kw", "kg/kW", "Converters, per peak heater power", default=0.3, low=0, high=100,
          likely=(0.1, 0.45, 1), assumed="the range starts at MARILib's rectifier with its cooling"),
    CONTROLLER,
    Input("generator_kg_per_kw", "kg/kW", "Added generator and feeders, per peak power", default=0.5, low=0, high=100,
          likely=(0.15, 0.5, 1), assumed="the range starts at MARILib's generator with its wiring",
          used_when=WITH_ENGINE),
    *(replace(item, used_when=WITH_ENGINE) for item in offtake.ENGINE_INPUTS),
    Input("battery_wh_kg", "Wh/kg", "Usable energy of the battery pack", default=180, low=10, high=3000,
          assumed=GUESS, used_when=WITH_BATTERY),
    Input("battery_kw_kg", "kW/kg", "Power of the battery pack", default=1, low=0.01, high=100, assumed=GUESS,
          used_when=WITH_BATTERY),
    Input("growth_factor", "", "Take-off mass per added mass", default=1.2, low=1, high=20,
          assumed="Aviary's single-aisle samples give about 1.2; FAST-OAD's, which resizes the wing, gives 1.8"),
)

INPUTS = (
    Input("strips", "", "How the parting strips are kept clear", options=("continuous", "icd"), default="continuous"),
    Input("rest", "", "How the rest is kept clear", options=("continuous", "cyclic", "petd", "icd"), default="cyclic"),
    *map(_handbook_input, handbook.MODEL.inputs),
    Input("power_source", "", "What pays for the power", options=("engine", "battery"), default="engine"),
    offtake.ICING_TIME,
    Input("heater_kg_m2", "kg/m²", "Continuous, cycled and PETD heaters, with their wiring", default=2, low=0, high=100,
          likely=(0.7, 2, 5), assumed="1 mm of glass-epoxy; the range is from bare polyimide to a steel shield"),
    Input("switch_mass_kg", "kg", "Switch and feeder of one cycled zone or PETD section", default=0.5, low=0, high=100,
          likely=(0.2, 0.5, 1.5), assumed=GUESS),
    *SUPPLY_INPUTS,
    *map(_icd_input, ICD_INPUTS),
    *map(_petd_input, PETD_INPUTS),
)

MELT_DEPTH_CAVEAT = ("Cycled heaters and PETD rest on different melt depths, whose defaults favour PETD 50 to 1. "
                     "The wing model holds both to one rule.")
MASS_CAVEAT = "Masses rest on assumed specific masses. Replace them with your own."

OUTPUTS = (
    Output("average_power_kw", "kW", "Electrical power in icing, averaged over a cycle", caveat=MELT_DEPTH_CAVEAT),
    Output("peak_power_kw", "kW", "Highest electrical power", caveat=MELT_DEPTH_CAVEAT),
    replace(handbook.ANTIICE_POWER, name="continuous_power_kw", meaning="Power to heat the whole area continuously"),
    Output("deicer_mass_kg", "kg", "Heaters, switches and the whole ICD system", caveat=MASS_CAVEAT),
    Output("converter_mass_kg", "kg", "Converters and controllers"),
    Output("generator_mass_kg", "kg", "Added generator"),
    Output("battery_mass_kg", "kg", "Added battery: enough for both the energy and the peak power"),
    Output("system_mass_kg", "kg", "Deicer, converters, and added generator or battery", caveat=MASS_CAVEAT),
    Output("fuel_kg", "kg", "Fuel for the power off-take over the time in icing"),
    Output("takeoff_mass_penalty_kg", "kg", "System mass and fuel, times the growth factor", caveat=MASS_CAVEAT),
    *(replace(item, meaning=f"ICD: {item.meaning}", used_when=WITH_ICD) for item in ICD_OUTPUTS),
    *(replace(item, name=f"petd_{item.name}", meaning=f"PETD: {item.meaning}", used_when=WITH_PETD)
      for item in PETD_OUTPUTS),
)
# fmt: on
