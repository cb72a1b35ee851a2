"""Operates an ICD system as it was built, on another day or with parts that differ from their specification.

The sections, the inductors and the voltage trims stay as they were sized, and only the voltage control adapts. So the
iced temperature is a result here, where in sizing it is an input. `inputs["design"]` has the inputs and outputs with
which each system was sized, and the rest of `inputs` has the values that hold in operation.
"""

import numpy as np

from models.base.declaration import Array, Inputs, Outputs
from models.icd import control, results, shots
from models.icd.fidelity import by_fidelity, pulse_solver
from models.icd.parts import Shot
from models.icd.results import IcedEnd
from models.icd.shots import SizedSection

OVERCHARGED_FRACTION = 1.005  # of the capacitors' rated voltage: a charge above this gets a warning


def evaluate(inputs: Inputs) -> Outputs:
    """Return the outputs of `system.evaluate` for systems as built, and the iced temperature that they reach."""
    return by_fidelity(inputs, _evaluate)


def _evaluate(inputs: Inputs, fidelity: str) -> Outputs:
    """Evaluate a batch whose designs all have this fidelity."""
    design = inputs["design"]
    section = SizedSection.from_outputs(design)
    energy_factor = _controlled_energy_factor(inputs, fidelity)
    nominal = [shot.with_energy_scaled(energy_factor) for shot in shots.nominal_shots(inputs, section)]
    farthest_shot = nominal[0]

    farthest, nearest = _fire_weak_pulses(inputs, fidelity, nominal)
    loads = results.dry_loads(inputs, fidelity, section, nominal)
    totals = results.totals(inputs, section, farthest_shot, design["sections"])
    return {
        **loads,
        **results.under_ice(inputs, farthest_shot, farthest, nearest),
        **totals,
        **results.shortfalls(inputs, totals),
        "iced_temperature_c": farthest.temperature,
        "pulse_not_solved": loads["pulse_not_solved"] | ~np.isfinite(farthest.temperature + nearest.temperature),
        "overcharged": inputs["charge_fraction"] * np.sqrt(energy_factor) > OVERCHARGED_FRACTION,
    }


def _fire_weak_pulses(inputs: Inputs, fidelity: str, nominal: list[Shot]) -> tuple[IcedEnd, IcedEnd]:
    """Fire the `nominal` shots at their weakest under ice, and return the farthest end's result and the nearest's."""
    end_count = len(nominal)
    batch = Shot.concatenate(nominal)
    weak_factor = 1 - inputs["energy_tolerance"]
    temperatures, pulses = pulse_solver(fidelity).fire_iced(
        batch.hardware,
        batch.start,
        energy_per_area=np.tile(weak_factor, end_count) * batch.energy_per_area,
        guess=np.tile(inputs["design"]["iced_temperature_c"], end_count),
    )

    farthest_rows, nearest_rows = shots.end_rows(len(weak_factor), end_count)
    farthest = IcedEnd(pulses.take(farthest_rows), temperatures[farthest_rows])
    nearest = IcedEnd(pulses.take(nearest_rows), temperatures[nearest_rows])
    return farthest, nearest


def _controlled_energy_factor(inputs: Inputs, fidelity: str) -> Array:
    """Return the energy that the control sets for this day's skin, over that for the day of the sizing.

    It is 1 at a fixed voltage. The control knows the parts only as they were specified, so it sizes the pulse again
    with the design's own values, and takes nothing from `inputs` but the day's temperature.
    """
    factor = np.ones(len(inputs["fidelity"]))
    is_another_day = inputs["air_temperature_c"] != inputs["design"]["air_temperature_c"]
    rows = np.flatnonzero(control.is_controlled(inputs) & is_another_day)
    if not len(rows):
        return factor

    design = inputs["design"][rows]
    section = SizedSection.from_outputs(design)
    farthest = shots.hardware_by_end(design, section.aspect_ratio, section.added_inductance)[0]
    sensor_error = np.abs(design["sensor_error_k"]) * control.is_controlled(design)
    coldest_skin = inputs["air_temperature_c"][rows] - sensor_error
    needed = pulse_solver(fidelity).size(farthest, coldest_skin, design["iced_temperature_c"])

    designed_weak_energy = design["energy_kj_m2"] * 1e3 * (1 - design["energy_tolerance"])
    factor[rows] = needed.energy_per_area / designed_weak_energy
    return factor
