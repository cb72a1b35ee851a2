"""What firing without ice does to a section's foil, bond, switches and capacitors: the worst over its pulses."""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array, Inputs, Outputs, pieces
from models.icd import circuit, fatigue, stress, switching
from models.icd.balance import diffusion_length
from models.icd.parts import Shot

MOST_PULSES = 4  # two days at two ends


class Pulses(NamedTuple):
    """Dry pulses, each field shaped (pulses, designs), in SI and °C."""

    start: Array
    hottest: Array
    length: Array
    voltage: Array
    inductance: Array
    current: Array
    i2t: Array

    @staticmethod
    def of(shot: Shot, hottest: Array, current: Array, i2t: Array, count: int) -> "Pulses":
        """From `count` shots that were fired as one."""
        length = circuit.pulse_length(*shot.hardware.circuit_at((shot.start + hottest) / 2))
        columns = (shot.start, hottest, length, shot.voltage, shot.hardware.inductance, current, i2t)
        return Pulses(*(column.reshape(count, -1) for column in columns))


def _filled(values: Array, pulses: int) -> Array:
    """So that a design has as many pieces in any batch. One pulse needs no copy."""
    if len(values) == 1:
        return np.broadcast_to(values, (MOST_PULSES, values.shape[1]))
    return np.repeat(values, MOST_PULSES // pulses, axis=0)


def temperature_limit(x: Inputs) -> Array:
    """In °C: the lower of the foil's and the adhesive's."""
    return np.asarray(np.minimum(x["foil"].max_temperature_c, x["adhesive"].max_temperature_c))


def worst(x: Inputs, pulses: Pulses, length: Array, width: Array, rated_current: Array, one_way: bool) -> Outputs:
    """`one_way` gives the paper's static stresses. It has no life or wrinkling, so those are two-way in any case."""
    foil, adhesive, rise = x["foil"], x["adhesive"], pulses.hottest - pulses.start
    sizes = (x["foil_thickness_um"] * 1e-6, x["adhesive_thickness_mm"] * 1e-3, length, width)
    bonded = stress.Bonded(foil, adhesive, *sizes)
    plate = bonded.two_way(rise)
    static = bonded.one_way(rise) if one_way else plate
    stress_range = (plate.foil + bonded.ringing(rise, pulses.length)) / 1e6
    steepness = pulses.voltage / pulses.inductance
    each = {
        "no_ice_temperature_c": pulses.hottest,
        "foil_stress_mpa": static.foil / 1e6,
        "foil_stress_ratio": static.foil / 1e6 / foil.strength_mpa,
        "adhesive_shear_mpa": static.shear / 1e6,
        "adhesive_stress_mpa": static.adhesive / 1e6,
        "adhesive_stress_ratio": static.adhesive / 1e6 / adhesive.strength_mpa,
        "shakedown_ratio": fatigue.shakedown_ratio(foil, stress_range),
        "wrinkling_ratio": plate.lengthwise / bonded.wrinkling(),
        "peak_current_ka": pulses.current / 1e3,
        "i2t_a2s": pulses.i2t,
        "current_rise_a_us": steepness / 1e6,
        "switch_ratio": switching.ratios(x, pulses.voltage, steepness, pulses.current, pulses.i2t),
        "capacitor_ratio": pulses.current / rated_current,
    }
    longest = pulses.length.max(axis=0)
    margins = temperature_limit(x) - pulses.hottest
    highest = {name: values.max(axis=0) for name, values in each.items()}
    return {
        **highest,
        **{pieces(name): _filled(values, len(rise)) for name, values in each.items()},
        "temperature_margin_k": margins.min(axis=0),
        pieces("temperature_margin_k"): _filled(margins, len(rise)),
        "heat_through_bond": 2 * diffusion_length(longest, adhesive.conductivity_w_m_k, adhesive.heat_capacity)
        > sizes[1],
        "slow_pulse": longest > 0.01,
        "wrinkles": highest["wrinkling_ratio"] > 1,
        "foil_life_pulses": fatigue.life(foil, stress_range.max(axis=0)),
    }
