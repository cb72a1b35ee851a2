"""One ICD section as built, under the reference solver: what its hardware does, with no sizing."""

from dataclasses import replace

import numpy as np

from materials.records import FILM_VOLTAGE_RISE
from models import icd
from models.base.declaration import Array, Curve, Input, Inputs, Model, Output, Outputs
from models.icd import cavitation, circuit, control, drawing, loads, reference, switching
from models.icd.parts import Hardware, Shot


def _shot(x: Inputs) -> Shot:
    length, width = x["section_length_mm"] * 1e-3, x["section_width_mm"] * 1e-3
    hardware = Hardware.of(x, length / width, x["capacitance_mf"] * 1e-3, x["esr_mohm"] * 1e-3)
    return Shot(switching.with_coil(hardware, _added(x)), control.coldest_skin(x), _voltage(x), length * width)


def _added(x: Inputs) -> Array:
    """In H. It is the one part that this model sizes, where the inductor that is given is too small."""
    if "design" in x:
        return np.asarray(x["design"]["added_inductance_uh"] * 1e-6)
    return np.asarray(np.maximum(x["inductor_uh"] * 1e-6, switching.added_inductance(x, x["voltage_v"])))


def _voltage(x: Inputs) -> Array:
    """As built and under control, the energy follows the rise from the day's skin to the design's iced temperature."""
    if "design" not in x:
        return np.asarray(x["voltage_v"])
    iced, then = x["design"]["iced_temperature_c"], x["design"]["air_temperature_c"]
    return np.asarray(
        x["voltage_v"] * np.sqrt(1 - control.is_controlled(x) * (x["air_temperature_c"] - then) / (iced - then))
    )


def _dry_shots(x: Inputs) -> list[Shot]:
    return [_shot(x)._replace(start=skin) for skin in control.dry_skins(x)]


def evaluate(x: Inputs) -> Outputs:
    shot = _shot(x)
    iced = reference.peaks(shot, True)
    days = _dry_shots(x)
    dry = reference.peaks(Shot.joined(days), False)
    pulses = loads.Pulses.of(Shot.joined(days), dry.hottest, dry.current, dry.i2t, len(days))
    sizes = x["section_length_mm"] * 1e-3, x["section_width_mm"] * 1e-3
    rated = 1e3 * np.where(x["rated_current_ka"] > 0, x["rated_current_ka"], FILM_VOLTAGE_RISE * x["capacitance_mf"])
    rlc = shot.hardware.circuit_at((shot.start + iced.face) / 2)
    pulse = circuit.pulse_length(*rlc)
    return {
        "energy_kj_m2": shot.stored / shot.area / 1e3,
        "foil_energy_kj_m2": iced.foil_energy / 1e3,
        "iced_temperature_c": iced.face,
        "iced_foil_temperature_c": iced.hottest,
        "supercritical": iced.face > 374,
        "peak_time_ms": iced.face_time * 1e3,
        **loads.worst(x, pulses, *sizes, rated, one_way=False),
        "added_inductance_uh": _added(x) * 1e6,
        "damping": circuit.damping(*rlc),
        "pulse_ms": pulse * 1e3,
        "cavitation_pressure_mpa": cavitation.pressure(iced.face) / 1e6,
        "ice_velocity_m_s": cavitation.ice_velocity(iced.face, pulse, x["ice_thickness_mm"] * 1e-3),
    }


def detail(x: Inputs) -> list[Curve]:
    return reference.curves(_shot(x), _dry_shots(x))


_SHARED = {item.name: item for item in icd.OUTPUTS}
_NAMES = list(_SHARED)

MODEL = Model(
    "icd_section",
    summary="One ice cavitation section as built: its temperatures, current and stresses",
    inputs=(
        *map(icd.MODEL.input, ("foil", "adhesive", "foil_thickness_um", "adhesive_thickness_mm")),
        Input("section_length_mm", "mm", "Length of the foil, along the current", low=1, high=1e5),
        Input("section_width_mm", "mm", "Width of the foil", low=0.5, high=1e4),
        Input("capacitance_mf", "mF", "Capacitance of the bank", low=0.005, high=1e5),
        Input("voltage_v", "V", "Voltage to which the bank is charged", low=2, high=1e4),
        Input("esr_mohm", "mΩ", "Series resistance of the bank", default=1, low=0, high=1e4, source=icd.BENCH),
        *map(icd.MODEL.input, ("lead_resistance_mohm", "inductance_uh", "air_temperature_c", "ice_thickness_mm")),
        icd.MODEL.input("warm_air_temperature_c"),
        *(replace(item, sizes=False) for item in icd.SWITCHING),
        Input(
            "rated_current_ka",
            "kA",
            f"Peak current that the bank is rated for; 0 takes {FILM_VOLTAGE_RISE} V/µs",
            default=0,
            low=0,
            high=1e4,
        ),
        Input(
            "inductor_uh",
            "µH",
            "Inductor that is added to the circuit; a larger one is taken if the switches need it",
            default=0,
            low=0,
            high=1e4,
            sizes=True,
        ),
    ),
    outputs=(
        _SHARED["energy_kj_m2"],
        _SHARED["foil_energy_kj_m2"],
        Output(
            "iced_temperature_c",
            "°C",
            "Peak temperature of the face under the ice",
            caveat="The melt is taken as liquid throughout, so an iced temperature above 374 °C is only a guide.",
        ),
        Output("iced_foil_temperature_c", "°C", "Peak temperature inside the foil, under ice"),
        Output("peak_time_ms", "ms", "Time at which the face under the ice peaks"),
        *icd.OUTPUTS[_NAMES.index("no_ice_temperature_c") : _NAMES.index("ice_velocity_m_s") + 1],
        *icd.LASTING,
    ),
    function=evaluate,
    as_built=evaluate,
    rules=icd.MODEL.rules,
    warnings={**icd.PULSE_WARNINGS, "supercritical": "the iced face passes 374 °C, where water is no longer a liquid"},
    warning_figures=icd.WARNING_FIGURES,
    detail=detail,
    drawing=drawing.section,
    seconds_per_design=6e-3,
)
