"""An ICD system as built. Its sections, inductors and trims stay as they were sized, and only its control adapts."""

from importlib import import_module

import numpy as np

from models.base.declaration import Array, Inputs, Outputs
from models.icd import control, system
from models.icd.parts import Shot


def evaluate(x: Inputs) -> Outputs:
    return system.by_fidelity(x, _evaluate)


def _evaluate(x: Inputs, fidelity: str) -> Outputs:
    method, design = import_module(system.FIDELITIES[fidelity]), x["design"]
    built, share = system.as_sized(design), _energy_share(x, fidelity)
    shots = [shot.scaled(share) for shot in system.nominal_shots(x, built)]
    both, designs = Shot.joined(shots), len(share)
    weak = np.tile(1 - x["energy_tolerance"], len(shots)) * (both.stored / both.area)
    faces, sizing = method.fire_iced(both.hardware, both.start, weak, np.tile(design["iced_temperature_c"], len(shots)))
    far_face, near_face = faces[:designs], faces[len(faces) - designs :]
    far, near = sizing.at_ends(designs)
    loads = system.dry_loads(x, fidelity, built, system.dry_shots(x, shots))
    totals = system.totals(x, built, shots[0], design["sections"])
    return {
        **loads,
        **system.iced_results(x, shots[0], far, near, far_face, near_face),
        **totals,
        **system.shortfalls(x, totals),
        "iced_temperature_c": far_face,
        "pulse_not_solved": loads["pulse_not_solved"] | ~np.isfinite(far_face + near_face),
        "overcharged": x["charge_fraction"] * np.sqrt(share) > 1.005,
    }


def _energy_share(x: Inputs, fidelity: str) -> Array:
    """What the control sets for this day's skin, over the design day's. It knows the parts only as specified."""
    share = np.ones(len(x["fidelity"]))
    rows = np.flatnonzero(control.is_controlled(x) & (x["air_temperature_c"] != x["design"]["air_temperature_c"]))
    if len(rows):
        design = x["design"][rows]
        built, error = system.as_sized(design), np.abs(design["sensor_error_k"]) * control.is_controlled(design)
        hardware = system.circuits(design, built.length / built.width, built.added)[0]
        again = import_module(system.FIDELITIES[fidelity]).size(
            hardware, x["air_temperature_c"][rows] - error, design["iced_temperature_c"]
        )
        share[rows] = again.energy / (design["energy_kj_m2"] * 1e3 * (1 - design["energy_tolerance"]))
    return share
