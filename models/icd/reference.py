"""Fires an ICD's shots under the reference solver, `physics/conduction.py`.

The layers are the adhesive as a half-space, the foil, and then a half-space of ice or nothing. This takes milliseconds
a pulse, so a search uses the surrogate in `transient.py`, and this module checks it.
"""

from typing import NamedTuple

import numpy as np

from models.base.compiled import as_rows, in_parallel
from models.base.declaration import Array, Curve
from models.icd.parts import Hardware, Shot
from models.physics import conduction
from models.physics.conduction import CURRENT, DELIVERED, FACE, HOTTEST, MELT, TIME

FOIL_LAYER = 1  # the foil's place in the stack, after the adhesive
USUAL_FINENESS = 1.0  # of the solver's grid and time steps


class Peaks(NamedTuple):
    """The extremes and the totals of a pulse. Each field has an entry for each design, which is NaN if it failed."""

    face: Array  # °C, the peak of the foil's outer face
    face_time: Array  # s, at which that peak comes
    hottest: Array  # °C, the peak anywhere in the foil
    melt_depth: Array  # m, at its deepest
    foil_energy: Array  # J/m², all the heat that the current gave the foil
    current: Array  # A, at its peak
    i2t: Array  # A²·s


def peaks(shot: Shot, iced: bool, fineness: float = USUAL_FINENESS) -> Peaks:
    """Fire each design's shot, under ice or without, and return its peaks. A higher `fineness` refines the grid."""
    table = in_parallel(_peak_table, _as_table(shot), iced, float(fineness))
    return Peaks(*table.T)


def curves(iced_shot: Shot, dry_shots: list[Shot]) -> list[Curve]:
    """Return the first design's iced pulse and its hottest dry one against time.

    The first curve is the time itself. All are cut off where the shorter of the two pulses ends.
    """
    iced = _history(_as_table(iced_shot)[0], iced=True)
    dry_histories = [_history(_as_table(shot)[0], iced=False) for shot in dry_shots]
    dry = max(dry_histories, key=lambda history: history[:, HOTTEST].max())

    iced = iced[iced[:, TIME] <= dry[-1, TIME]]
    time = iced[:, TIME]
    dry_current = np.interp(time, dry[:, TIME], dry[:, CURRENT])
    dry_foil = np.interp(time, dry[:, TIME], dry[:, HOTTEST])
    return [
        Curve("time_ms", "ms", "Time", time * 1e3),
        Curve("iced_current_ka", "kA", "Current", iced[:, CURRENT] / 1e3),
        Curve("dry_current_ka", "kA", "Current", dry_current / 1e3),
        Curve("iced_face_c", "°C", "Temperature", iced[:, FACE]),
        Curve("iced_foil_c", "°C", "Temperature", iced[:, HOTTEST]),
        Curve("dry_foil_c", "°C", "Temperature", dry_foil),
        Curve("melt_depth_um", "µm", "Melt depth", iced[:, MELT] * 1e6),
    ]


def _as_table(shot: Shot) -> Array:
    """Return the shots as a table with a row for each design, which is how `in_parallel` shares out work."""
    return as_rows(*shot.hardware, shot.start, shot.voltage, shot.area)


def _from_row(row: Array) -> Shot:
    """Return the shot in one row of `_as_table`. Its fields are single numbers."""
    hardware_fields = len(Hardware._fields)
    return Shot(Hardware(*row[:hardware_fields]), *row[hardware_fields:])


def _history(row: Array, iced: bool, fineness: float = USUAL_FINENESS) -> Array:
    """Fire the shot in one row of `_as_table`, and return the solver's history, which has a row for each time step."""
    shot = _from_row(row)
    hardware = shot.hardware
    layers = [
        conduction.solid(np.inf, hardware.adhesive_conductivity, hardware.adhesive_heat_capacity, shot.start),
        conduction.solid(hardware.foil_thickness, hardware.foil_conductivity, hardware.foil_heat_capacity, shot.start),
    ]
    if iced:
        layers.append(conduction.ice(np.inf, shot.start))

    rlc = [
        hardware.capacitance,
        hardware.inductance,
        hardware.external_resistance,
        hardware.foil_resistance,
        hardware.resistance_coefficient,
    ]
    return conduction.discharge(
        np.array(layers),
        heater=FOIL_LAYER,
        rlc=np.array(rlc),
        voltage=float(shot.voltage),
        area=float(shot.area),
        fineness=fineness,
    )


def _peaks_of(history: Array) -> Peaks:
    """Return the peaks of one history. `max` and `argmax` pass on the NaN of a failed solve."""
    after_start = history[1:]
    at_face_peak = after_start[after_start[:, FACE].argmax()]
    highest = after_start.max(axis=0)
    return Peaks(
        face=at_face_peak[FACE],
        face_time=at_face_peak[TIME],
        hottest=highest[HOTTEST],
        melt_depth=highest[MELT],
        foil_energy=history[-1, DELIVERED],
        current=highest[CURRENT],
        i2t=np.trapezoid(history[:, CURRENT] ** 2, history[:, TIME]),
    )


def _peak_table(rows: Array, iced: bool, fineness: float) -> Array:
    """Fire the shot in each of the `rows`, and return a table with a column for each field of `Peaks`."""
    peaks_by_row = [_peaks_of(_history(row, iced, fineness)) for row in rows]
    return np.reshape(peaks_by_row, (len(rows), len(Peaks._fields)))  # it keeps its columns even with no rows
