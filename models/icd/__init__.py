"""The ice cavitation deicer (Petrenko 2026): a capacitor's pulse through a foil flashes the melt film to steam."""

from dataclasses import replace

from models import handbook
from models.declaration import Check, Input, Model, Output, Rule
from models.icd.system import FIDELITIES, detail, evaluate, recheck

PAPER = "Petrenko 2026"
BENCH = f"{PAPER}, the bench circuit"

# fmt: off
INPUTS = (
    Input("foil", "", "Metal of the heater foil", catalogue="foils"),
    Input("adhesive", "", "Layer under the foil", catalogue="adhesives", fit="bonds"),
    Input("capacitor", "", "Capacitor that a bank is made of", catalogue="capacitors"),
    Input("foil_thickness_um", "µm", "Thickness of the foil", low=1, high=1000),
    Input("aspect_ratio", "", "Length of a section, along the current, over its width", low=0.01, high=1000),
    Input("adhesive_thickness_mm", "mm", "Thickness of the adhesive", default=1, low=0.01, high=20, source=PAPER),
    Input("capacitors_per_bank", "", "Capacitors in parallel in each bank", default=1, low=1, high=100, integer=True),
    Input("charge_fraction", "", "Charging voltage over the rated voltage", default=1, low=0.01, high=1),
    Input("iced_temperature_c", "°C", "Peak temperature under the ice; steam forms above 300 °C", default=330,
          low=100, high=374, source=PAPER),
    replace(handbook.AIR_TEMPERATURE, default=-10, source=PAPER),
    Input("ice_thickness_mm", "mm", "Thickness of the ice to throw off", default=5, low=0.1, high=100, source=PAPER),
    *handbook.FLIGHT,
    Input("strip_area_m2", "m²", "Area of all the parting strips", default=3.98, low=1e-4, high=1000,
          source=f"{PAPER}, Boeing 787-9"),
    handbook.CYCLE,
    Input("banks", "", "Capacitor banks, each with a charger", default=3, low=1, high=200, integer=True, source=PAPER),
    Input("lead_resistance_mohm", "mΩ", "Resistance of the switch and leads", default=13, low=0, high=1e4,
          source=BENCH),
    Input("inductance_uh", "µH", "Inductance of the discharge circuit", default=0.84, low=0.01, high=1e4,
          source=BENCH),
    Input("charger_efficiency", "", "Efficiency of the chargers", default=0.9, low=0.05, high=1, source=PAPER),
    Input("section_mass_kg", "kg", "Switch, bus bars and tap of one section", default=0.15, low=0, high=50,
          assumed="the paper weighs only the capacitor"),
    Input("charger_kg_per_kw", "kg/kW", "Mass of the chargers per average power", default=1, low=0, high=100,
          assumed="the paper weighs only the capacitor"),
    Input("fidelity", "", "How the pulse is computed: as in the paper, or resolved in time",
          default="energy_balance", options=tuple(FIDELITIES)),
    Input("energy_tolerance", "", "A pulse may store this share less, or more, than nominal", default=0, low=0,
          high=0.5),
    Input("warm_air_temperature_c", "°C", "Warmest air in which a section may fire without ice",
          follows="air_temperature_c", low=-60, high=80),
)
OUTPUTS = (
    Output("foil_energy_kj_m2", "kJ/m²", "Heat that one pulse puts into the foil"),
    Output("energy_kj_m2", "kJ/m²", "Stored energy per area of section, circuit losses included"),
    Output("average_power_kw", "kW", "Electrical power, averaged over a cycle"),
    handbook.ANTIICE_POWER,
    Output("power_saving", "", "Power of continuous heating over the average power"),
    Output("no_ice_temperature_c", "°C", "Peak temperature of a section that fires without ice"),
    Output("temperature_margin_k", "K", "From the no-ice temperature up to the foil's or the adhesive's limit"),
    Output("foil_stress_mpa", "MPa", "Thermal stress at the foil's middle, without ice"),
    Output("foil_stress_ratio", "", "Foil stress over its strength"),
    Output("adhesive_shear_mpa", "MPa", "Shear stress in the adhesive at the foil's ends"),
    Output("adhesive_stress_mpa", "MPa", "Von Mises stress in the adhesive"),
    Output("adhesive_stress_ratio", "", "Adhesive stress over its strength"),
    Output("damping", "", "Damping ratio of the discharge; below 1 it rings"),
    Output("pulse_ms", "ms", "Time that delivers about 90 % of the energy"),
    Output("peak_current_ka", "kA", "Peak current through the switch"),
    Output("i2t_a2s", "A²·s", "Integral of the squared current, which the switch must bear"),
    Output("cavitation_pressure_mpa", "MPa", "Pressure of the steam under the ice"),
    Output("ice_velocity_m_s", "m/s", "Speed at which the ice leaves",
           caveat="Ice velocity is good for ranking designs, and to about a factor of three."),
    Output("section_length_mm", "mm", "Length of a section, along the current"),
    Output("section_width_mm", "mm", "Width of a section"),
    Output("sections", "", "Sections that cover the strips", integer=True),
    Output("system_mass_kg", "kg", "Capacitors, sections, chargers, foil and adhesive",
           caveat="Mass rests on section_mass_kg and charger_kg_per_kw, whose defaults are assumptions."),
)
# fmt: on

MODEL = Model(
    "icd",
    INPUTS,
    OUTPUTS,
    evaluate,
    summary="Ice cavitation deicer, with its sections sized for a set of parting strips (Petrenko 2026)",
    comparison=(
        "It averages {average_power_kw} kW. Heating the same strips continuously takes {antiice_power_kw} kW, "
        "{power_saving} times as much."
    ),
    rules=(
        Rule(
            "warm_air_temperature_c",
            "must not be below air_temperature_c",
            lambda x: x["warm_air_temperature_c"] < x["air_temperature_c"],
        ),
    ),
    failures={"pulse_not_solved": "the transient surrogate found no section that reaches the iced temperature"},
    check=Check("the transient surrogate against the reference solver", recheck, 2.0, "K"),
    detail=detail,
    seconds_per_design=lambda named: 2e-5 if "transient" in named["fidelity"] else 5e-7,
)
