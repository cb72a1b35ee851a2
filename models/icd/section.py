"""The model `icd_section`: what one section of given size does at a given voltage, under the reference solver.

It suits a test on a bench. Nothing is sized but the inductor, and that only where the given one is too small for the
switches. The same function evaluates a section as built, in which case `inputs["design"]` has the inputs and outputs
of the section as it was specified.
"""

from dataclasses import replace

import numpy as np

from materials.records import FILM_VOLTAGE_RISE
from models import icd
from models.base.declaration import Array, Curve, Input, Inputs, Model, Output, Outputs
from models.icd import cavitation, circuit, control, drawing, loads, quantities, reference, switching
from models.icd.parts import Hardware, Shot

WATER_CRITICAL_C = 374  # above this, water is no longer a liquid at any pressure


def evaluate(inputs: Inputs) -> Outputs:
    """Fire each design's section under ice and without, and return its outputs and warnings."""
    shot = _iced_shot(inputs)
    iced = reference.peaks(shot, iced=True)
    rlc = shot.hardware.circuit_at((shot.start + iced.face) / 2)
    duration = circuit.pulse_length(*rlc)
    return {
        "energy_kj_m2": shot.energy_per_area / 1e3,
        "foil_energy_kj_m2": iced.foil_energy / 1e3,
        "iced_temperature_c": iced.face,
        "iced_foil_temperature_c": iced.hottest,
        "supercritical": iced.face > WATER_CRITICAL_C,
        "peak_time_ms": iced.face_time * 1e3,
        **_dry_loads(inputs, shot),
        "added_inductance_uh": _added_inductance(inputs) * 1e6,
        "damping": circuit.damping(*rlc),
        "pulse_ms": duration * 1e3,
        "cavitation_pressure_mpa": cavitation.pressure(iced.face) / 1e6,
        "ice_velocity_m_s": cavitation.ice_velocity(iced.face, duration, inputs["ice_thickness_mm"] * 1e-3),
    }


def detail(inputs: Inputs) -> list[Curve]:
    """Return one design's iced pulse and its hottest dry one against time."""
    shot = _iced_shot(inputs)
    return reference.curves(shot, _dry_shots(inputs, shot))


def _iced_shot(inputs: Inputs) -> Shot:
    """Return the shot under ice, from the coldest skin."""
    length = inputs["section_length_mm"] * 1e-3
    width = inputs["section_width_mm"] * 1e-3
    bench = Hardware.from_inputs(
        inputs,
        aspect_ratio=length / width,
        capacitance=inputs["capacitance_mf"] * 1e-3,
        esr=inputs["esr_mohm"] * 1e-3,
    )
    return Shot(
        hardware=switching.with_coil(bench, _added_inductance(inputs)),
        start=control.coldest_skin(inputs),
        voltage=_voltage(inputs),
        area=length * width,
    )


def _dry_shots(inputs: Inputs, iced_shot: Shot) -> list[Shot]:
    """Return the same shot from each skin temperature at which it may be the worst without ice."""
    return [iced_shot._replace(start=skin) for skin in control.dry_skins(inputs)]


def _dry_loads(inputs: Inputs, iced_shot: Shot) -> Outputs:
    """Fire the section without ice, and return the worst loads that this gives."""
    dry_shots = _dry_shots(inputs, iced_shot)
    batch = Shot.concatenate(dry_shots)
    peaks = reference.peaks(batch, iced=False)
    pulses = loads.DryPulses.from_batch(batch, peaks.hottest, peaks.current, peaks.i2t, pulse_count=len(dry_shots))

    # A bank with no given rating gets that of film capacitors. A voltage rise in V/µs times mF is a current in kA.
    film_rating_ka = FILM_VOLTAGE_RISE * inputs["capacitance_mf"]
    rating_ka = np.where(inputs["rated_current_ka"] > 0, inputs["rated_current_ka"], film_rating_ka)
    return loads.worst(
        inputs,
        pulses,
        length=inputs["section_length_mm"] * 1e-3,
        width=inputs["section_width_mm"] * 1e-3,
        rated_current=1e3 * rating_ka,
        one_way=False,
    )


def _added_inductance(inputs: Inputs) -> Array:
    """Return the inductor in H: the given one, or a larger one if the switches need it. As built, it stays the same."""
    if "design" in inputs:
        return np.asarray(inputs["design"]["added_inductance_uh"] * 1e-6)
    needed = switching.added_inductance(inputs, inputs["voltage_v"])
    return np.asarray(np.maximum(inputs["inductor_uh"] * 1e-6, needed))


def _voltage(inputs: Inputs) -> Array:
    """Return the charging voltage in V.

    It is the given one, except as built and under control. There the energy is kept proportional to the rise from the
    day's skin to the design's iced temperature.
    """
    if "design" not in inputs:
        return np.asarray(inputs["voltage_v"])

    design = inputs["design"]
    designed_rise = design["iced_temperature_c"] - design["air_temperature_c"]
    warmer_by = inputs["air_temperature_c"] - design["air_temperature_c"]
    energy_factor = 1 - control.is_controlled(inputs) * warmer_by / designed_rise
    return np.asarray(inputs["voltage_v"] * np.sqrt(energy_factor))


def _as_in_icd(*names: str) -> list[Input]:
    """Return the inputs of these names, as the `icd` model declares them."""
    return [icd.MODEL.input(name) for name in names]


# fmt: off
INPUTS = (
    *_as_in_icd("foil", "adhesive", "foil_thickness_um", "adhesive_thickness_mm"),
    Input("section_length_mm", "mm", "Length of the foil, along the current", low=1, high=1e5),
    Input("section_width_mm", "mm", "Width of the foil", low=0.5, high=1e4),
    Input("capacitance_mf", "mF", "Capacitance of the bank", low=0.005, high=1e5),
    Input("voltage_v", "V", "Voltage to which the bank is charged", low=2, high=1e4),
    Input("esr_mohm", "mΩ", "Series resistance of the bank", default=1, low=0, high=1e4, source=quantities.BENCH),
    *_as_in_icd("lead_resistance_mohm", "inductance_uh"),
    *_as_in_icd("air_temperature_c", "ice_thickness_mm", "warm_air_temperature_c"),
    *(replace(item, sizes=False) for item in quantities.SWITCHING_INPUTS),
    Input("rated_current_ka", "kA", f"Peak current that the bank is rated for; 0 takes {FILM_VOLTAGE_RISE} V/µs",
          default=0, low=0, high=1e4),
    Input("inductor_uh", "µH", "Inductor that is added to the circuit; a larger one is taken if the switches need it",
          default=0, low=0, high=1e4, sizes=True),
)

OUTPUTS = (
    quantities.STORED_ENERGY,
    quantities.FOIL_ENERGY,
    Output("iced_temperature_c", "°C", "Peak temperature of the face under the ice",
           caveat="The melt is taken as liquid throughout, so an iced temperature above 374 °C is only a guide."),
    Output("iced_foil_temperature_c", "°C", "Peak temperature inside the foil, under ice"),
    Output("peak_time_ms", "ms", "Time at which the face under the ice peaks"),
    *quantities.PULSE_OUTPUTS,
    *quantities.DURABILITY_OUTPUTS,
)
# fmt: on

MODEL = Model(
    "icd_section",
    INPUTS,
    OUTPUTS,
    evaluate,
    summary="One ice cavitation section as built: its temperatures, current and stresses",
    as_built=evaluate,
    rules=icd.MODEL.rules,
    warnings={
        **quantities.PULSE_WARNINGS,
        "supercritical": "the iced face passes 374 °C, where water is no longer a liquid",
    },
    warning_figures=quantities.WARNING_FIGURES,
    detail=detail,
    drawing=drawing.section,
    seconds_per_design=6e-3,
)
