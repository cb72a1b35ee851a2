"""What firing without ice does to a section's foil, bond, switches and capacitors.

A design has up to four dry pulses: on the warm and the cold day, at each end of the cable. Each output is the worst
over them. Every pulse's own value is also returned, as one of the smooth components that the search follows.
"""

from typing import NamedTuple

import numpy as np

from models.base.batch import components_key
from models.base.declaration import Array, Inputs, Outputs
from models.icd import circuit, fatigue, stress, switching
from models.icd.balance import diffusion_length
from models.icd.parts import Shot

MOST_PULSES = 4  # two days at two ends
SLOW_PULSE = 0.01  # s: far longer than any pulse that has been seen to throw ice
BOND_DIFFUSION_LENGTHS = 2  # a thinner bond than this is not the half-space that the model takes it for


class DryPulses(NamedTuple):
    """The dry pulses of a batch of designs. Each field is shaped (pulses, designs)."""

    start: Array  # °C
    hottest: Array  # °C, the foil's peak
    duration: Array  # s
    voltage: Array  # V
    inductance: Array  # H
    current: Array  # A, at its peak
    i2t: Array  # A²·s

    @staticmethod
    def from_batch(shots: Shot, hottest: Array, current: Array, i2t: Array, pulse_count: int) -> "DryPulses":
        """Return the pulses of `pulse_count` batches of shots that `Shot.concatenate` joined, with a row for each.

        `hottest`, `current` and `i2t` have an entry for each of the joined `shots`, in the units of those fields.
        """
        rlc = shots.hardware.circuit_at((shots.start + hottest) / 2)
        flat = DryPulses(
            start=shots.start,
            hottest=hottest,
            duration=circuit.pulse_length(*rlc),
            voltage=shots.voltage,
            inductance=shots.hardware.inductance,
            current=current,
            i2t=i2t,
        )
        return DryPulses(*(field.reshape(pulse_count, -1) for field in flat))


def temperature_limit(inputs: Inputs) -> Array:
    """Return the highest temperature in °C that both the foil and the adhesive bear."""
    return np.asarray(np.minimum(inputs["foil"].max_temperature_c, inputs["adhesive"].max_temperature_c))


def worst(
    inputs: Inputs, pulses: DryPulses, length: Array, width: Array, rated_current: Array, one_way: bool
) -> Outputs:
    """Return the outputs and warnings for the loads on a section, each the worst over its dry `pulses`.

    Parameters
    ----------
    length, width
        The section's sides in m.
    rated_current
        The peak current in A that the bank is rated for.
    one_way
        Whether the static stresses are the paper's, along the length alone. The paper has no life, shakedown or
        wrinkling, so those use the two-way stresses in any case.
    """
    foil = inputs["foil"]
    adhesive = inputs["adhesive"]
    bonded = stress.BondedFoil(
        foil=foil,
        adhesive=adhesive,
        thickness=inputs["foil_thickness_um"] * 1e-6,
        bond_thickness=inputs["adhesive_thickness_mm"] * 1e-3,
        length=length,
        width=width,
    )
    rise = pulses.hottest - pulses.start
    two_way = bonded.two_way(rise)
    static = bonded.one_way(rise) if one_way else two_way
    stress_range_mpa = (two_way.foil + bonded.ringing_stress(rise, pulses.duration)) / 1e6
    current_rise = pulses.voltage / pulses.inductance

    by_pulse = {
        "no_ice_temperature_c": pulses.hottest,
        "foil_stress_mpa": static.foil / 1e6,
        "foil_stress_ratio": static.foil / 1e6 / foil.strength_mpa,
        "adhesive_shear_mpa": static.shear / 1e6,
        "adhesive_stress_mpa": static.adhesive / 1e6,
        "adhesive_stress_ratio": static.adhesive / 1e6 / adhesive.strength_mpa,
        "shakedown_ratio": fatigue.shakedown_ratio(foil, stress_range_mpa),
        "wrinkling_ratio": two_way.lengthwise / bonded.wrinkling_stress(),
        "peak_current_ka": pulses.current / 1e3,
        "i2t_a2s": pulses.i2t,
        "current_rise_a_us": current_rise / 1e6,
        "switch_ratio": switching.load_ratios(inputs, pulses.voltage, current_rise, pulses.current, pulses.i2t),
        "capacitor_ratio": pulses.current / rated_current,
    }
    pulse_count = len(rise)
    highest = {name: values.max(axis=0) for name, values in by_pulse.items()}
    components = {components_key(name): _padded(values, pulse_count) for name, values in by_pulse.items()}

    margins = temperature_limit(inputs) - pulses.hottest
    longest = pulses.duration.max(axis=0)
    heated_depth = diffusion_length(longest, adhesive.conductivity_w_m_k, adhesive.heat_capacity)
    return {
        **highest,
        **components,
        "temperature_margin_k": margins.min(axis=0),
        components_key("temperature_margin_k"): _padded(margins, pulse_count),
        "heat_through_bond": BOND_DIFFUSION_LENGTHS * heated_depth > bonded.bond_thickness,
        "slow_pulse": longest > SLOW_PULSE,
        "wrinkles": highest["wrinkling_ratio"] > 1,
        "foil_life_pulses": fatigue.life(foil, stress_range_mpa.max(axis=0)),
    }


def _padded(values: Array, pulse_count: int) -> Array:
    """Repeat the rows of `values`, which come from `pulse_count` pulses, as if there had been `MOST_PULSES`.

    A batch fires only the pulses that its designs need, but an output must have as many components in any batch.
    """
    if len(values) == 1:  # a single row needs no copy
        return np.broadcast_to(values, (MOST_PULSES, values.shape[1]))
    return np.repeat(values, MOST_PULSES // pulse_count, axis=0)
