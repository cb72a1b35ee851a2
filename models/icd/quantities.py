"""The inputs, outputs and warnings of the `icd` model. `icd_section`, `aircraft` and `wing` reuse many of them.

Their order here is their order in listings and in the columns of a run's tables.
"""

from dataclasses import replace

from models import handbook
from models.base.declaration import Input, Output
from models.icd.fidelity import FIDELITIES
from models.physics import air, wiring

PAPER = "Petrenko 2026"
BENCH = f"{PAPER}, the bench circuit"
VELOCITY_CAVEAT = (
    "Ice velocity is only a rough guide. Of twelve tests that threw their ice, the model gives no ejection in four, "
    "and too low a speed in seven, by a factor of 1.6 to 6.6 or more."
)

# fmt: off
# The thyristors and the voltage control, which `icd_section` has too.
SWITCHING_INPUTS = (
    Input("switch", "", "Thyristor that fires a section; with none, no rating is checked and no inductor added",
          catalogue="switches", default="none", absent="none"),
    Input("switches_per_section", "", "Thyristors in parallel", default=1, low=1, high=100, integer=True),
    Input("switch_sharing", "", "What each thyristor after the first counts for", default=0.8, low=0, high=1,
          assumed="they do not share the current evenly"),
    Input("switch_voltage_derating", "", "Share of a thyristor's rated voltage that may be used", default=0.72,
          low=0.05, high=1, assumed="a margin for spikes and for cosmic rays at altitude"),
    Input("switch_i2t_derating", "", "Share of a thyristor's single-surge I²t that every pulse may use", default=0.25,
          low=0.01, high=1, assumed="between one data sheet's 0.14 for endless pulses and the prototype's 0.41"),
    Input("inductor_margin", "", "Share of further voltage that the added inductor leaves room for", default=0, low=0,
          high=1, sizes=True),
    Input("voltage_control", "", "Whether the charging voltage is lowered on a warmer skin", default="fixed",
          options=("fixed", "skin_temperature")),
    Input("sensor_error_k", "K", "The skin may be this much colder or warmer than the voltage control reads", default=0,
          low=-30, high=30),
)

CONTROLLER = Input("controller_mass_kg", "kg", "Controller and sensors", default=0, low=0, high=1000, likely=(2, 8, 30),
                   assumed="left out; no figure was found")

INPUTS = (
    # The section and its bank.
    Input("foil", "", "Metal of the heater foil", catalogue="foils"),
    Input("adhesive", "", "Layer under the foil", catalogue="adhesives", fit="bonds"),
    Input("capacitor", "", "Capacitor that a bank is made of", catalogue="capacitors"),
    Input("foil_thickness_um", "µm", "Thickness of the foil", low=1, high=1000),
    Input("aspect_ratio", "", "Length of a section, along the current, over its width", low=0.01, high=1000,
          sizes=True),
    Input("adhesive_thickness_mm", "mm", "Thickness of the adhesive", default=1, low=0.01, high=20, source=PAPER),
    Input("capacitors_per_bank", "", "Capacitors in parallel in each bank", default=1, low=1, high=100, integer=True),
    Input("charge_fraction", "", "Charging voltage over the rated voltage", default=1, low=0.01, high=1),
    # The job: the temperature to reach, the weather, and the area to clear.
    Input("iced_temperature_c", "°C", "Peak temperature under the ice; steam forms above 300 °C", default=330,
          low=100, high=374, source=PAPER, sizes=True),
    replace(handbook.AIR_TEMPERATURE, default=-10, source=PAPER),
    Input("ice_thickness_mm", "mm", "Thickness of the ice to throw off", default=5, low=0.1, high=100, source=PAPER),
    *handbook.FLIGHT,
    Input("strip_area_m2", "m²", "Area of all the parting strips", default=3.98, low=1e-4, high=1000, sizes=True,
          source=f"{PAPER}, Boeing 787-9"),
    handbook.CYCLE,
    # The circuit, the chargers and the masses.
    Input("banks", "", "Capacitor banks, each with a charger", default=3, low=1, high=200, integer=True, source=PAPER),
    Input("lead_resistance_mohm", "mΩ", "Resistance of the switch and leads", default=13, low=0, high=1e4,
          source=BENCH),
    Input("inductance_uh", "µH", "Inductance of the discharge circuit", default=0.84, low=0.01, high=1e4,
          source=BENCH),
    Input("charger_efficiency", "", "Efficiency of the chargers", default=0.9, low=0.05, high=1, source=PAPER),
    Input("section_mass_kg", "kg", "Bus bars and tap of one section, and its switch if none is named", default=0.15,
          low=0, high=50, likely=(0.08, 0.1, 0.4), assumed="the paper weighs only the capacitor"),
    Input("charger_kg_per_kw", "kg/kW", "Mass of the chargers per average power", default=1, low=0, high=100,
          likely=(0.7, 2, 4), assumed="the paper weighs only the capacitor"),
    # The system along a span.
    Input("protected_span_m", "m", "Span over which the banks and sections are spread; 0 is the bench, with no cable",
          default=0, low=0, high=500),
    Input("cable_area_mm2", "mm²", "Copper in each of the cable's two conductors", default=16, low=0.05, high=1000,
          assumed="a stock size"),
    Input("cable_inductance_uh_m", "µH/m", "Loop inductance of the cable per metre of run", default=0.25, low=0, high=5,
          assumed="coaxial or closely laid flat conductors; a round pair has about twice this"),
    wiring.MASS_FACTOR,
    Input("charger_power_kw", "kW", "Power that all chargers can draw together", default=9, low=1e-3,
          high=1e4, source=PAPER),
    # How the pulse is computed, and the worst case that it is sized for.
    Input("fidelity", "", "How the pulse is computed: as in the paper, or resolved in time",
          default="energy_balance", options=tuple(FIDELITIES)),
    Input("energy_tolerance", "", "A pulse may store this share less, or more, than nominal", default=0, low=0,
          high=0.5),
    Input("warm_air_temperature_c", "°C", "Warmest air in which a section may fire without ice",
          follows="air_temperature_c", low=-60, high=80),
    # Switches, voltage control and further masses.
    *SWITCHING_INPUTS,
    Input("least_charger_kg", "kg", "Mass of the smallest charger for one bank", default=0, low=0, high=100,
          likely=(0.5, 1, 2), assumed="left out"),
    CONTROLLER,
)

FOIL_ENERGY = Output("foil_energy_kj_m2", "kJ/m²", "Heat that one pulse puts into the foil")
STORED_ENERGY = Output("energy_kj_m2", "kJ/m²", "Stored energy per area of section, circuit losses included")

# What one pulse does to a section and to its ice, which `icd_section` gives too.
PULSE_OUTPUTS = (
    Output("no_ice_temperature_c", "°C", "Peak temperature of a section that fires without ice"),
    Output("temperature_margin_k", "K", "From the no-ice temperature up to the foil's or the adhesive's limit",
           worst="low"),
    Output("foil_stress_mpa", "MPa", "Static thermal stress at the foil's middle, without ice"),
    Output("foil_stress_ratio", "", "Foil stress over its strength"),
    Output("adhesive_shear_mpa", "MPa", "Shear stress in the adhesive at the foil's corners"),
    Output("adhesive_stress_mpa", "MPa", "Von Mises stress in the adhesive"),
    Output("adhesive_stress_ratio", "", "Adhesive stress over its strength"),
    Output("damping", "", "Damping ratio of the discharge; below 1 it rings"),
    Output("pulse_ms", "ms", "The discharge's time scale, the longer of RC and 2√(LC). 90 % of I²t arrives about "
           "1.15 to 1.35 times as late, and later still below a damping of 0.4"),
    Output("peak_current_ka", "kA", "Peak current through the switch"),
    Output("i2t_a2s", "A²·s", "Integral of the squared current, which the switch must bear"),
    Output("cavitation_pressure_mpa", "MPa", "Pressure of the steam under the ice"),
    Output("ice_velocity_m_s", "m/s", "Speed at which the ice leaves", caveat=VELOCITY_CAVEAT),
)

# Whether the foil, the switches and the capacitors last, which `icd_section` gives too.
DURABILITY_OUTPUTS = (
    Output("foil_life_pulses", "", "Dry pulses until the foil cracks",
           caveat="Foil life is good to a factor of ten at best, and nothing is known of the bond's."),
    Output("shakedown_ratio", "", "The foil's range of stress over what it bears elastically after a first yield"),
    Output("wrinkling_ratio", "", "The foil's lengthwise stress over that at which it buckles on its bond",
           caveat="The wrinkling limit is derived, and has not been tested."),
    Output("added_inductance_uh", "µH", "Inductor in each bank that keeps the switches within their di/dt"),
    Output("current_rise_a_us", "A/µs", "Steepest rise of the current"),
    Output("switch_ratio", "", "The worst of the switches' voltage, I²t and di/dt, over what is allowed"),
    Output("capacitor_ratio", "", "Peak current over the bank's rating"),
)

OUTPUTS = (
    FOIL_ENERGY,
    STORED_ENERGY,
    Output("average_power_kw", "kW", "Electrical power, averaged over a cycle"),
    handbook.ANTIICE_POWER,
    Output("power_saving", "", "Power of continuous heating over the average power"),
    *PULSE_OUTPUTS,
    Output("section_length_mm", "mm", "Length of a section, along the current"),
    Output("section_width_mm", "mm", "Width of a section"),
    Output("sections", "", "Sections that cover the strips", integer=True),
    Output("system_mass_kg", "kg", "Capacitors, sections, switches, chargers, controller, cable, foil and adhesive",
           caveat="Mass rests on section_mass_kg and charger_kg_per_kw, whose defaults are assumptions."),
    Output("cable_mass_kg", "kg", "Cable from the banks to the sections"),
    Output("voltage_trim", "", "Voltage for the nearest section over that for the farthest"),
    Output("nearest_damping", "", "Damping ratio of the nearest section's discharge"),
    Output("nearest_ice_velocity_m_s", "m/s", "Speed at which the ice leaves the nearest section",
           caveat=VELOCITY_CAVEAT),
    Output("clear_time_s", "s", "Time to fire every section once, at charger_power_kw"),
    *DURABILITY_OUTPUTS,
    Output("charge_voltage_v", "V", "Highest voltage to which a bank is charged", yields_to_formula=True),
    Output("section_resistance_mohm", "mΩ", "Resistance of one section's foil at 20 °C", yields_to_formula=True),
)

# The quantities that say what to build, which a picked design states first.
DECISIONS = (
    "foil", "foil_thickness_um", "adhesive", "adhesive_thickness_mm", "section_length_mm", "section_width_mm",
    "sections", "capacitor", "capacitors_per_bank", "banks", "charge_voltage_v", "switch", "switches_per_section",
)
# fmt: on

# The warnings about a single pulse, which `icd_section` gives too.
PULSE_WARNINGS = {
    "heat_through_bond": "the pulse's heat passes through the adhesive, which the model takes as thicker than that",
    "slow_pulse": "the pulse lasts over 10 ms, far longer than any that has been seen to throw ice",
    "wrinkles": (
        "the foil is past its wrinkling limit, so it may buckle on its bond. That limit is derived and has never been "
        "tested, so only a coupon can settle it"
    ),
}

WARNINGS = {
    "high_mach": f"continuous heating is compared above Mach {air.MOST_MACH}, where the handbook's method ends",
    "no_steam": "the pulse makes too little steam to throw the ice off: raise iced_temperature_c",
    "lossy_circuit": "less than half of the energy reaches the foil, and the temperatures may be 5 K off",
    "overcharged": "the day is colder than the design's, and the control charges the capacitors past their rating",
    **PULSE_WARNINGS,
    "charger_too_slow": "the chargers are too weak to fire every section once in a cycle",
    "sections_short_of_span": "the sections, laid end to end, are too short to cover the protected span",
}

# The quantities that are quoted with a warning, to show how far a design is off.
WARNING_FIGURES = {
    "wrinkles": ("wrinkling_ratio",),
    "charger_too_slow": ("clear_time_s", "cycle_s", "charger_power_kw", "average_power_kw"),
    "sections_short_of_span": ("sections", "section_length_mm", "section_width_mm", "protected_span_m"),
}
