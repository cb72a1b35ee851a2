"""Solves a PETD's pulse with the reference solver, `physics/conduction.py`.

The layers are the substrate, the heater film and the ice. The flux stays on until the asked depth has melted, and the
solution goes on until that melt has refrozen.
"""

from typing import NamedTuple

import numpy as np

from models.base.compiled import as_rows, in_parallel
from models.base.declaration import Array, Curve, Inputs
from models.petd import closed_forms
from models.physics import conduction
from models.physics.conduction import DELIVERED, FACE, MELT, TIME

# The fineness of the solver's grid and time steps, of which a higher one is finer. The model uses the first, since an
# optimizer's search calls it for many designs. The second is the solver's usual one, for checks and curves.
SEARCH_FINENESS = 0.25
REFERENCE_FINENESS = 1.0

FILM_LAYER = 1  # the heater's place in the stack, after the substrate
COOLING_ALLOWANCE = 30  # the solver waits this many times the estimated time to refreeze
LEAST_DESIGNS_PER_THREAD = 16


class PetdProblem(NamedTuple):
    """What the solver is given. A field has an entry for each design, or is a number where one design is solved."""

    film_thickness: Array  # m
    film_conductivity: Array  # W/(m·K)
    film_heat_capacity: Array  # J/(m³·K)
    substrate_conductivity: Array  # W/(m·K)
    substrate_heat_capacity: Array  # J/(m³·K)
    start: Array  # °C, of all layers
    flux: Array  # W/m²
    melt_depth: Array  # m, at which the pulse ends
    rough_pulse: Array  # s, an estimate that sizes the grid and the time steps
    longest_cooling: Array  # s after the pulse, at which the solver gives up; it sizes the grid too


class PetdTimes(NamedTuple):
    """The solution, with an entry for each design. Both are NaN for a design whose melt was not seen to refreeze."""

    pulse: Array  # s, until the asked depth has melted
    refreeze: Array  # s, from the pulse's end until the last melt has frozen


def solve(inputs: Inputs, fineness: float = SEARCH_FINENESS) -> PetdTimes:
    """Return the length of each design's pulse, and the time that its melt then takes to refreeze."""
    rows = as_rows(*_problem(inputs))
    return PetdTimes(*in_parallel(_solve_rows, rows, fineness, grain=LEAST_DESIGNS_PER_THREAD).T)


def dry_temperature(inputs: Inputs, time: Array) -> Array:
    """Return the temperature in °C of a heater without ice, after `time` s of its flux.

    The air's cooling is left out, which errs on the hot side.
    """
    film = inputs["foil"]
    thickness = inputs["foil_thickness_um"] * 1e-6
    rise = closed_forms.dry_rise(
        flux=inputs["heater_flux_kw_m2"] * 1e3,
        time=time,
        effusivity=_substrate_effusivity(inputs),
        capacity=film.heat_capacity * thickness,
        resistance=thickness / film.conductivity_w_m_k,
    )
    return np.asarray(inputs["air_temperature_c"] + rise)


def curves(inputs: Inputs) -> list[Curve]:
    """Return one design's flux, temperatures and melt against time, through the pulse and the refreezing."""
    rows = as_rows(*_problem(inputs))
    history = _history(rows[0], REFERENCE_FINENESS)
    time = history[:, TIME]
    switch_off = time[history[:, DELIVERED].argmax()]  # the first step at which all the heat has been delivered

    # Without ice the problem is linear, so switching off is the same as adding a negative flux from then on.
    time_off = np.maximum(time - switch_off, 0)
    dry = dry_temperature(inputs, time) - dry_temperature(inputs, time_off) + inputs["air_temperature_c"]
    return [
        Curve("time_s", "s", "Time", time),
        Curve("heater_flux_kw_m2", "kW/m²", "Heater flux", inputs["heater_flux_kw_m2"] * (time <= switch_off)),
        Curve("iced_face_c", "°C", "Temperature", history[:, FACE]),
        Curve("dry_foil_c", "°C", "Temperature", dry),
        Curve("melt_depth_um", "µm", "Melt depth", history[:, MELT] * 1e6),
    ]


def _substrate_effusivity(inputs: Inputs) -> Array:
    """Return √(k·ρ·c) of each design's substrate, in J/(m²·K·√s)."""
    substrate = inputs["substrate"]
    return np.asarray(np.sqrt(substrate.conductivity_w_m_k * substrate.heat_capacity))


def _problem(inputs: Inputs) -> PetdProblem:
    """Convert the inputs to SI units, and estimate how long the pulse and the refreezing will take."""
    film = inputs["foil"]
    substrate = inputs["substrate"]
    thickness = inputs["foil_thickness_um"] * 1e-6
    flux = inputs["heater_flux_kw_m2"] * 1e3
    melt_depth = inputs["melt_depth_um"] * 1e-6
    below_freezing = -inputs["air_temperature_c"]
    effusivity = _substrate_effusivity(inputs)

    # The closed form has no heater in it, so add the time to warm the film itself.
    film_warming = film.heat_capacity * thickness * below_freezing / flux
    rough_pulse = closed_forms.pulse_length(flux, effusivity, below_freezing, melt_depth) + film_warming
    # This is the order of the time that the two cold half-spaces take to draw all the pulse's heat from a face at 0 °C.
    rough_cooling = (flux * rough_pulse / ((closed_forms.ICE_EFFUSIVITY + effusivity) * below_freezing)) ** 2

    return PetdProblem(
        film_thickness=thickness,
        film_conductivity=film.conductivity_w_m_k,
        film_heat_capacity=film.heat_capacity,
        substrate_conductivity=substrate.conductivity_w_m_k,
        substrate_heat_capacity=substrate.heat_capacity,
        start=inputs["air_temperature_c"],
        flux=flux,
        melt_depth=melt_depth,
        rough_pulse=rough_pulse,
        longest_cooling=COOLING_ALLOWANCE * rough_cooling,
    )


def _history(row: Array, fineness: float) -> Array:
    """Solve the one `PetdProblem` whose fields are in `row`, and return the history, with a row for each time step."""
    problem = PetdProblem(*row)
    layers = [
        conduction.solid(np.inf, problem.substrate_conductivity, problem.substrate_heat_capacity, problem.start),
        conduction.solid(problem.film_thickness, problem.film_conductivity, problem.film_heat_capacity, problem.start),
        conduction.ice(np.inf, problem.start),
    ]
    return conduction.heat_pulse(
        np.array(layers),
        heater=FILM_LAYER,
        flux=float(problem.flux),
        duration=np.inf,  # it is the melt depth that ends the pulse
        melt=float(problem.melt_depth),
        scale=float(problem.rough_pulse),
        cooling=float(problem.longest_cooling),
        fineness=fineness,
    )


def _solve_rows(rows: Array, fineness: float) -> Array:
    """Return a row of `PetdTimes` for each row of `PetdProblem`."""
    last_steps = [_history(row, fineness)[-1] for row in rows]
    end = np.array(last_steps).reshape(len(rows), conduction.HISTORY_COLUMNS)  # it keeps its columns even with no rows

    has_refrozen = end[:, MELT] <= 0
    # The flux is constant, so the pulse's length is the heat that was delivered, in J/m², over the flux.
    pulse = np.where(has_refrozen, end[:, DELIVERED] / PetdProblem(*rows.T).flux, np.nan)
    return np.stack(PetdTimes(pulse, refreeze=end[:, TIME] - pulse), axis=1)
