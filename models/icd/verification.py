"""Fires a sized system's shots again under the reference solver: to check the surrogate, and for `optim simulate`.

Each function takes `designs`, which has the designs' outputs as well as their inputs. `reference` is imported where it
is used, because it needs numba, which takes a second to import.
"""

import numpy as np

from models.base.declaration import Curve, Inputs, Outputs
from models.icd import shots
from models.icd.fidelity import by_fidelity
from models.icd.parts import Shot
from models.icd.shots import SizedSection


def _governing_shots(designs: Inputs) -> tuple[list[Shot], list[Shot]]:
    """Return the weak shots that sized each design, by end, and the strong dry shots that load it."""
    nominal = shots.nominal_shots(designs, SizedSection.from_outputs(designs))
    weak = [shot.with_energy_scaled(1 - designs["energy_tolerance"]) for shot in nominal]
    return weak, shots.strong_dry_shots(designs, nominal)


def recheck(designs: Inputs) -> Outputs:
    """Return the reference solver's iced and no-ice temperatures, to set beside the transient surrogate's.

    The iced temperature is that of the end which is farther from its target. Both are NaN for a design of the energy
    balance, which makes no claim to match the solver.
    """
    return by_fidelity(designs, _recheck)


def _recheck(designs: Inputs, fidelity: str) -> Outputs:
    """Check a batch whose designs all have this fidelity."""
    design_count = len(designs["fidelity"])
    if fidelity != "transient":
        unchecked = np.full(design_count, np.nan)
        return {"iced_temperature_c": unchecked, "no_ice_temperature_c": unchecked}

    from models.icd import reference

    iced_shots, dry_shots = _governing_shots(designs)
    faces = np.array([reference.peaks(shot, iced=True).face for shot in iced_shots])  # (ends, designs)
    worse_end = np.abs(faces - designs["iced_temperature_c"]).argmax(axis=0)
    dry_peaks = [reference.peaks(shot, iced=False).hottest for shot in dry_shots]
    return {
        "iced_temperature_c": faces[worse_end, np.arange(design_count)],
        "no_ice_temperature_c": np.max(dry_peaks, axis=0),
    }


def detail(designs: Inputs) -> list[Curve]:
    """Return one design's pulses against time: the farthest section's, and the nearest section's dry one.

    At each end, the dry pulse is that of the day on which it is hotter.
    """
    from models.icd import reference

    iced_shots, dry_shots = _governing_shots(designs)
    day_count = len(dry_shots) // len(iced_shots)
    time, *curves = reference.curves(iced_shots[0], dry_shots[:day_count])

    has_cable = len(iced_shots) > 1
    if has_cable:
        nearest_time, *nearest_curves = reference.curves(iced_shots[1], dry_shots[day_count:])
        for curve in nearest_curves:
            if curve.name.startswith("dry"):
                # The nearest section's pulse ends sooner, and is left blank from there.
                values = np.interp(time.values, nearest_time.values, curve.values, right=np.nan)
                curves.append(curve._replace(name=f"nearest_{curve.name}", values=values))
    return [time, *curves]
