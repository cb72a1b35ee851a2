"""Sizes an ICD's sections, and from them the whole system.

The cold day's weak pulse sizes a section. Each day's strong pulse loads it, at both ends of the cable.
The farthest section is sized at full voltage, and the nearest fires at a voltage trimmed to the same iced temperature.
"""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

import numpy as np

from models import handbook
from models.base.declaration import Array, Curve, Inputs, Outputs, pieces, take
from models.icd import cavitation, control, harness, loads, switching
from models.icd.parts import Hardware, Shot, Sizing

# Each is a module with `size`, `fire_iced` and `fire_dry`, imported on first use because the second needs numba.
FIDELITIES = {"energy_balance": "models.icd.balance", "transient": "models.icd.transient"}


class SizedSection(NamedTuple):
    """What sizing settles, in SI."""

    length: Array
    width: Array
    added: Array  # inductance
    trim: Array


def evaluate(x: Inputs) -> Outputs:
    return by_fidelity(x, _evaluate)


def by_fidelity(x: Inputs, function: Callable[[Inputs, str], Outputs]) -> Outputs:
    resolved = x["fidelity"] == "transient"
    if resolved.all() or not resolved.any():
        return function(x, "transient" if resolved.any() else "energy_balance")
    quick, slow = function(take(x, ~resolved), "energy_balance"), function(take(x, resolved), "transient")
    back = np.argsort(np.argsort(resolved, kind="stable"))
    return {name: np.concatenate([quick[name], slow[name]], axis=-1)[..., back] for name in quick}


def voltage(x: Inputs) -> Array:
    return np.asarray(x["capacitor"].voltage_v * x["charge_fraction"])


def highest_voltage(farthest: Array, trim: Array) -> Array:
    """Of the two ends of the cable. The nearest section gets `trim` times the `farthest` section's voltage."""
    return np.asarray(farthest * np.maximum(trim, 1))


def nearest_circuit(x: Inputs, aspect: Array, added: Array) -> Hardware:
    """That of a section at its bank, with no cable. `added` is the inductor, in H."""
    can, cans = x["capacitor"], x["capacitors_per_bank"]
    bench = Hardware.of(x, aspect, cans * can.capacitance_mf * 1e-3, can.esr_mohm * 1e-3 / cans)
    return switching.with_coil(bench, added)


def circuits(x: Inputs, aspect: Array, added: Array) -> list[Hardware]:
    """The farthest section's and, if there is a cable, the nearest's."""
    near = nearest_circuit(x, aspect, added)
    if not x["protected_span_m"].any():
        return [near]
    return [harness.with_cable(x, near, harness.longest_run(x)), near]


def nominal_shots(x: Inputs, built: SizedSection) -> list[Shot]:
    """At each end of the cable, on the coldest skin that the design day may have."""
    ends, start = circuits(x, built.length / built.width, built.added), control.coldest_skin(x)
    area = built.length * built.width
    return [Shot(end, start, voltage(x) * trim, area) for end, trim in zip(ends, (1, built.trim), strict=False)]


def dry_shots(x: Inputs, nominal: list[Shot]) -> list[Shot]:
    strong = 1 + x["energy_tolerance"]
    return [shot.scaled(strong)._replace(start=skin) for shot in nominal for skin in control.dry_skins(x)]


def _evaluate(x: Inputs, fidelity: str) -> Outputs:
    method, iced = import_module(FIDELITIES[fidelity]), x["iced_temperature_c"]
    added = switching.added_inductance(x, voltage(x) * np.sqrt(1 + x["energy_tolerance"]))
    ends = circuits(x, x["aspect_ratio"], added)
    starts = np.tile(control.coldest_skin(x), len(ends))
    far, near = method.size(Hardware.joined(ends), starts, np.tile(iced, len(ends))).at_ends(len(iced))
    area = ends[0].capacitance * voltage(x) ** 2 / 2 / (far.energy / (1 - x["energy_tolerance"]))
    length = np.sqrt(area * x["aspect_ratio"])
    built = SizedSection(length, length / x["aspect_ratio"], added, np.sqrt(near.energy / far.energy))
    nominal, count = nominal_shots(x, built), x["strip_area_m2"] / area
    # Whole sections make power and mass climb in stairs, which a search cannot follow.
    both = totals(x, built, nominal[0], np.stack([np.ceil(count), count]))
    whole = {name: values[0] if values.ndim == 2 else values for name, values in both.items()}
    smooth = {pieces(name): values[1:] for name, values in both.items() if values.ndim == 2}
    return {
        **dry_loads(x, fidelity, built, dry_shots(x, nominal)),
        **iced_results(x, nominal[0], far, near, iced, iced),
        **whole,
        **smooth,
        **shortfalls(x, whole),
        "overcharged": np.zeros(len(area), dtype=bool),
    }


def dry_loads(x: Inputs, fidelity: str, built: SizedSection, shots: list[Shot]) -> Outputs:
    shot = Shot.joined(shots)
    dry = import_module(FIDELITIES[fidelity]).fire_dry(shot.hardware, shot.start, shot.stored / shot.area)
    current, i2t = dry.current_per_volt * shot.voltage, dry.i2t_per_joule * shot.stored
    pulses = loads.Pulses.of(shot, dry.temperature, current, i2t, len(shots))
    rated = x["capacitor"].peak_current * x["capacitors_per_bank"]
    return {
        **loads.worst(x, pulses, built.length, built.width, rated, one_way=fidelity == "energy_balance"),
        "pulse_not_solved": ~np.isfinite(pulses.hottest + pulses.current).all(axis=0),
    }


def iced_results(x: Inputs, shot: Shot, far: Sizing, near: Sizing, far_face: Array, near_face: Array) -> Outputs:
    energy, ice = shot.stored / shot.area, x["ice_thickness_mm"] * 1e-3
    return {
        "foil_energy_kj_m2": energy * far.foil_share / 1e3,
        "energy_kj_m2": energy / 1e3,
        "damping": far.damping,
        "pulse_ms": far.pulse * 1e3,
        "cavitation_pressure_mpa": cavitation.pressure(far_face) / 1e6,
        "ice_velocity_m_s": cavitation.ice_velocity(far_face, far.pulse, ice),
        "nearest_damping": near.damping,
        "nearest_ice_velocity_m_s": cavitation.ice_velocity(near_face, near.pulse, ice),
        "no_steam": cavitation.pressure(np.minimum(far_face, near_face)) < cavitation.LEAST_PRESSURE,
        "lossy_circuit": (far.foil_share < 0.5) & (x["fidelity"] == "transient"),
        "high_mach": handbook.high_mach(x),
    }


def totals(x: Inputs, built: SizedSection, shot: Shot, sections: Array) -> Outputs:
    """`sections` may have a row for each of several counts. So then has each output that depends on it."""
    drawn = sections * shot.stored / x["charger_efficiency"] / 1e3  # kJ a cycle
    power_kw = drawn / x["cycle_s"]
    antiice_kw = handbook.strip_balance(x).flux * x["strip_area_m2"] / 1e3
    foil_kg_m2 = x["foil"].density_kg_m3 * shot.hardware.thickness
    switching_kg = switching.thyristor_mass(x, sections) + switching.coil_mass(x, built.added)
    masses = (
        x["banks"] * x["capacitors_per_bank"] * x["capacitor"].mass_kg,
        sections * shot.area * (foil_kg_m2 + x["adhesive"].density_kg_m3 * x["adhesive_thickness_mm"] * 1e-3),
        sections * x["section_mass_kg"] + switching_kg,
        charger_mass(x, power_kw) + x["controller_mass_kg"],
        harness.mass(x),
    )
    return {
        "average_power_kw": power_kw,
        "antiice_power_kw": antiice_kw,
        "power_saving": antiice_kw / power_kw,
        "section_length_mm": built.length * 1e3,
        "section_width_mm": built.width * 1e3,
        "sections": sections,
        "system_mass_kg": np.asarray(sum(masses)),
        "cable_mass_kg": masses[-1],
        "voltage_trim": built.trim,
        "added_inductance_uh": built.added * 1e6,
        "clear_time_s": drawn / x["charger_power_kw"],
        "charge_voltage_v": highest_voltage(shot.voltage, built.trim),
        "section_resistance_mohm": shot.hardware.foil_resistance * 1e3,
    }


def charger_mass(x: Inputs, power_kw: Array) -> Array:
    """In kg, for all banks."""
    return np.asarray(np.maximum(x["charger_kg_per_kw"] * power_kw, x["banks"] * x["least_charger_kg"]))


def shortfalls(x: Inputs, sized: Outputs) -> Outputs:
    """The warnings of a system that cannot do its job, from its `totals`. A section may lie either way round."""
    longer_side = np.maximum(sized["section_length_mm"], sized["section_width_mm"]) * 1e-3
    return {
        "charger_too_slow": sized["clear_time_s"] > x["cycle_s"],
        "sections_short_of_span": sized["sections"] * longer_side < x["protected_span_m"],
    }


def as_sized(x: Inputs) -> SizedSection:
    """From designs with their outputs."""
    sizes = (x["section_length_mm"] * 1e-3, x["section_width_mm"] * 1e-3)
    return SizedSection(*sizes, x["added_inductance_uh"] * 1e-6, x["voltage_trim"])


def _shots(x: Inputs) -> tuple[list[Shot], list[Shot]]:
    """The pulses that sized each design, and those that load it."""
    nominal, weak = nominal_shots(x, as_sized(x)), 1 - x["energy_tolerance"]
    return [shot.scaled(weak) for shot in nominal], dry_shots(x, nominal)


def recheck(x: Inputs) -> Outputs:
    return by_fidelity(x, _recheck)


def _recheck(x: Inputs, fidelity: str) -> Outputs:
    face = hottest = np.full(len(x["fidelity"]), np.nan)
    if fidelity == "transient":
        from models.icd import reference

        iced, dry = _shots(x)
        faces = np.array([reference.peaks(shot, True).face for shot in iced])
        face = faces[np.abs(faces - x["iced_temperature_c"]).argmax(axis=0), np.arange(len(face))]
        hottest = np.max([reference.peaks(shot, False).hottest for shot in dry], axis=0)
    return {"iced_temperature_c": face, "no_ice_temperature_c": hottest}


def detail(x: Inputs) -> list[Curve]:
    """Each end of the cable, with the hotter of its days' dry pulses."""
    from models.icd import reference

    iced, dry = _shots(x)
    days = len(dry) // len(iced)
    (axis, *curves), *nearest = (reference.curves(shot, dry[i * days : (i + 1) * days]) for i, shot in enumerate(iced))
    for time, *others in nearest:
        for curve in others:
            if curve.name.startswith("dry"):  # it ends sooner, and is left blank from there
                values = np.interp(axis.values, time.values, curve.values, right=np.nan)
                curves.append(curve._replace(name=f"nearest_{curve.name}", values=values))
    return [axis, *curves]
