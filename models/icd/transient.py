"""The pulse at `transient` fidelity: a fast surrogate for the reference solver.

Conduction and the foil's resistance are resolved in time. What makes it fast is that nothing melts. Ice and melt are
replaced by one plain half-space that draws as much heat as they do in Neumann's solution of the two-phase Stefan
problem. `marching.py` then solves that linear problem. `balance.py` has its own `size`, `fire_iced` and `fire_dry`,
with the same arguments and results.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import erf, erfcx

from models.base.declaration import Array
from models.icd import balance, circuit
from models.icd.block import MarchProblem
from models.icd.marching import WATCH_CURRENT, WATCH_FACE, march
from models.icd.parts import DryResponse, Hardware, IcedPulse
from models.physics import water

ROOT_PI = np.sqrt(np.pi)
NEUMANN_NEWTON_STEPS = 4

# The allowance for a face that warms late, in `_late_warming_factor`. It is fitted to the reference solver.
LATENESS_GAIN = 0.033
LATENESS_LEAST_DAMPING = 0.3

# The secant search of `size`. Its miss is the logarithm of the face's rise over the wanted rise.
FIRST_ENERGY_FACTOR = 1.15  # over the energy balance's answer, which is too low
SECANT_STEPS = 3
LEAST_SECANT_STEP = 1e-9  # a shorter step gives no usable slope
LEAST_SLOPE = 0.3  # of ln(rise) against ln(energy), which is 1 where the resistance is constant
MOST_SLOPE = 3
MOST_LAST_MISS = 0.03  # a search that misses by more before its last step has failed

# The iteration of `fire_iced`, in which the ice's effusivity depends on the temperature that is sought.
MOST_FIRINGS = 4
GUESS_TOLERANCE_K = 8.0  # a guess of the face that is so far off moves the result by about 0.1 K
COLDEST_GUESS_C = 20  # Neumann's solution needs a face well above freezing

DRY_MEAN_RISE_K = 200  # a rough mean over a dry pulse, which only sets the time step and the order of the designs


def neumann_root(face: Array, start: Array) -> Array:
    """Return λ of Neumann's solution, for ice at `start` °C whose face is suddenly held at `face` °C.

    After a time t the melt is 2λ√(α·t) deep, where α is water's diffusivity. λ is the root of the heat balance at the
    melting front: what arrives through the water either melts ice, or is conducted on into the ice. With heat
    capacities c per volume, latent heat ρ·q, and ν = √(α_water/α_ice):

        c_water·face·exp(−λ²)/erf(λ) = √π·ρ·q·λ + c_ice·(−start)/(ν·erfcx(ν·λ))
    """
    water_capacity = water.WATER_HEAT_CAPACITY
    ice_capacity = water.ICE_HEAT_CAPACITY
    nu = np.sqrt(water.WATER_CONDUCTIVITY / water_capacity * ice_capacity / water.ICE_CONDUCTIVITY)
    latent = water.PULSE_ICE_DENSITY * water.PULSE_FUSION_HEAT * ROOT_PI
    subcooling = -start

    # Newton's method on the logarithm of the left side over the right, from a rough first guess.
    root = np.sqrt(np.log1p(water_capacity * face / (2 * latent + 4 * ice_capacity * subcooling)))
    for _ in range(NEUMANN_NEWTON_STEPS):
        water_erf = erf(root)
        ice_erfcx = erfcx(nu * root)
        into_ice = ice_capacity * subcooling / (nu * ice_erfcx)
        leaving = latent * root + into_ice
        residual = np.log(water_capacity * face / (water_erf * leaving)) - root**2

        leaving_slope = latent + 2 * nu * into_ice * (1 / (ROOT_PI * ice_erfcx) - nu * root)
        log_erf_slope = 2 * np.exp(-(root**2)) / (ROOT_PI * water_erf)
        residual_fall = leaving_slope / leaving + 2 * root + log_erf_slope
        root = root + residual / residual_fall
    return np.asarray(root)


def melting_effusivity(face: Array, start: Array) -> Array:
    """Return the effusivity of the plain half-space that draws as much heat as melting ice does, in J/(m²·K·√s).

    The ice starts at `start` °C, and its face is held at `face` °C. After a time t, melting ice draws a flux of
    e_water·face/(erf(λ)·√(π·t)), and a plain half-space of effusivity e draws e·(face − start)/√(π·t).

    >>> print(f"{melting_effusivity(330.0, -10.0):.0f}")
    1833
    """
    water_effusivity = np.sqrt(water.WATER_CONDUCTIVITY * water.WATER_HEAT_CAPACITY)
    return np.asarray(water_effusivity * face / (erf(neumann_root(face, start)) * (face - start)))


def size(hardware: Hardware, start: Array, iced: Array) -> IcedPulse:
    """Return the pulse that takes the face under the ice from `start` to a peak of `iced` °C.

    The energy is found by the secant method, on the logarithms of energy and rise. It is NaN where that fails.
    """
    energy = FIRST_ENERGY_FACTOR * _balance_energy(hardware, start, iced)
    setup = _set_up_iced(hardware, start, iced, energy)
    order = np.argsort(setup.damping)

    last_step = np.zeros_like(energy)
    last_miss = np.zeros_like(energy)
    for _ in range(SECANT_STEPS):
        result = march(setup.problem._replace(energy_per_area=energy), order, WATCH_FACE)
        miss = np.log(result.watched_peak / (iced - start))
        secant = (miss - last_miss) / (last_step + 1e-300)  # the tiny term avoids a division by 0
        slope = np.where(np.abs(last_step) > LEAST_SECANT_STEP, secant, 1.0)
        last_step = -miss / np.clip(slope, LEAST_SLOPE, MOST_SLOPE)
        last_miss = miss
        energy = energy * np.exp(last_step)

    has_converged = np.abs(last_miss) < MOST_LAST_MISS
    return IcedPulse(np.where(has_converged, energy, np.nan), result.foil_share, setup.duration, setup.damping)


def fire_iced(hardware: Hardware, start: Array, energy_per_area: Array, guess: Array) -> tuple[Array, IcedPulse]:
    """Return the peak in °C of the face under the ice for a stored `energy_per_area` J/m², and that pulse.

    The ice's effusivity is taken for a peak of `guess` °C. A design whose peak comes out far from that is fired again,
    with its result as the new guess.
    """
    face = guess.astype(float)
    foil_share = np.zeros(len(face))
    duration = np.zeros(len(face))
    damping = np.zeros(len(face))

    rows = np.arange(len(face))  # the designs that are still to be fired
    for _ in range(MOST_FIRINGS):
        assumed_face = np.maximum(face[rows], COLDEST_GUESS_C)
        setup = _set_up_iced(hardware.take(rows), start[rows], assumed_face, energy_per_area[rows])
        result = march(setup.problem, np.argsort(setup.damping), WATCH_FACE)
        face[rows] = start[rows] + result.watched_peak
        foil_share[rows] = result.foil_share
        duration[rows] = setup.duration
        damping[rows] = setup.damping

        rows = rows[np.abs(face[rows] - assumed_face) > GUESS_TOLERANCE_K]
        if not len(rows):
            break
    return face, IcedPulse(energy_per_area, foil_share, duration, damping)


def fire_dry(hardware: Hardware, start: Array, energy_per_area: Array) -> DryResponse:
    """Return what a stored `energy_per_area` J/m² does to a foil without ice that starts at `start` °C."""
    rlc = hardware.circuit_at(start + DRY_MEAN_RISE_K)
    order = np.argsort(circuit.damping(*rlc))
    problem = MarchProblem(
        **hardware._asdict(),
        start=start,
        energy_per_area=energy_per_area,
        wetted_effusivity=0.0,
        time_scale=_time_scale(*rlc),
    )
    heating = march(problem, order, WATCH_FACE)

    # An overdamped current peaks long before the temperature does, so it gets a march on its own time scale.
    current_time_scale = 2 * circuit.peak_time(*hardware.circuit_at(start))
    current = march(problem._replace(time_scale=current_time_scale), order, WATCH_CURRENT)

    return DryResponse(
        temperature=start + heating.hottest_rise,
        current_per_volt=current.watched_peak * np.sqrt(hardware.capacitance / hardware.inductance),
        i2t_per_joule=heating.i2t_per_joule,
    )


class _IcedSetup(NamedTuple):
    """A pulse under ice that is ready to march, with what follows from its circuit alone."""

    problem: MarchProblem
    duration: Array  # s
    damping: Array


def _set_up_iced(hardware: Hardware, start: Array, iced: Array, energy_per_area: Array) -> _IcedSetup:
    """Set up the march for a face that peaks near `iced` °C. Duration and damping are at the mean temperature."""
    rlc = hardware.circuit_at((start + iced) / 2)
    damping = circuit.damping(*rlc)
    effusivity = melting_effusivity(iced, start) * _late_warming_factor(hardware, start, rlc.resistance, damping)
    problem = MarchProblem(
        **hardware._asdict(),
        start=start,
        energy_per_area=energy_per_area,
        wetted_effusivity=effusivity,
        time_scale=_time_scale(*rlc),
    )
    return _IcedSetup(problem, circuit.pulse_length(*rlc), damping)


def _late_warming_factor(hardware: Hardware, start: Array, mean_resistance: Array, damping: Array) -> Array:
    """Return the factor on the ice's effusivity for a face that warms late. `mean_resistance` is the loop's, in Ω.

    Neumann's face is hot from the first instant. A foil that takes a growing share of the power as it warms, or gets it
    through a lightly damped circuit, warms late and has more melting left to do at its peak.
    """
    resistance_gain = np.maximum(mean_resistance / hardware.circuit_at(start).resistance - 1, 0)
    share_gain = resistance_gain * hardware.external_resistance / mean_resistance
    lateness = share_gain * (1 + 1 / np.maximum(damping, LATENESS_LEAST_DAMPING))
    return np.asarray(1 + LATENESS_GAIN * lateness)


def _time_scale(resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """Return a rough time in s for the circuit to spend its energy.

    One that rings takes several swings to do so. Its energy decays with the time constant L/R, and half of that is
    taken where it is longer than the pulse's length.
    """
    return np.maximum(circuit.pulse_length(resistance, capacitance, inductance), inductance / resistance / 2)


def _balance_energy(hardware: Hardware, start: Array, iced: Array) -> Array:
    """Return the energy balance's stored energy in J/m², but with the foil's resistance at its mean temperature."""
    mean_foil_resistance = hardware.circuit_at((start + iced) / 2).resistance - hardware.external_resistance
    return balance.size(hardware._replace(foil_resistance=mean_foil_resistance), start, iced).energy_per_area
