"""Measures the cost and the error of the fast pulse models beside the reference solver, on one core.

Run: python benchmarks/pulse.py. It prints the figures that docs/models/icd.md and petd.md quote.
"""

import os
import warnings

os.environ["NUMBA_NUM_THREADS"] = "1"  # numba reads this when it is imported

from dataclasses import replace

import numpy as np
import pandas as pd
from cases import STUDY, variant
from speed import best_time

import optim
from materials import load_catalogue
from models.icd import cavitation, verification
from models.petd import pulse
from optim.analysis.inspection import recompute
from optim.study.reader import read_study

# How many random designs each measurement takes.
SURROGATE_TIMED = 100_000
SOLVER_TIMED = 100
ICD_COMPARED = 3000
PETD_COMPARED = 500

FINE_GRID = 2.0  # the fineness that the PETD's coarse grid is compared with


def random_designs(variables, count):
    """Return a table of `count` designs. A choice is drawn evenly, and a range evenly in its logarithm."""
    rng = np.random.default_rng(0)
    columns = {}
    for name, variable in variables.items():
        if isinstance(variable, tuple):
            columns[name] = rng.choice(variable, count)
        else:
            columns[name] = variable.min * (variable.max / variable.min) ** rng.random(count)
    return pd.DataFrame(columns)


def microseconds_each(seconds, count):
    """Return the cost in µs of one design, given that of `count` designs."""
    return seconds / count * 1e6


def wide_icd_study():
    """Return a study of the transient ICD over all materials and a wide range of sizes."""
    catalogue = load_catalogue()
    variables = {
        "foil": list(catalogue["foils"]),
        "adhesive": list(catalogue["adhesives"]),
        "capacitor": list(catalogue["capacitors"]),
        "foil_thickness_um": {"min": 10, "max": 100},
        "aspect_ratio": {"min": 0.5, "max": 100},
        "iced_temperature_c": {"min": 320, "max": 360},
    }
    return read_study({"model": "icd", "fixed": {"fidelity": "transient"}, "variables": variables}, "benchmark")


def icd_surrogate():
    """Print the cost of the ICD's surrogate and of the reference solver, and the surrogate's worst misses."""
    study = wide_icd_study()
    designs = random_designs(study.variables, SURROGATE_TIMED)
    seconds = best_time(lambda: optim.evaluate(study, designs))
    print(f"icd surrogate: {microseconds_each(seconds, SURROGATE_TIMED):.1f} µs a design")

    table = optim.evaluate(study, designs[:ICD_COMPARED])
    by_surrogate = recompute(study, table).model_values()
    by_solver = verification.recheck(by_surrogate)

    timed = recompute(study, table[:SOLVER_TIMED]).model_values()
    seconds = best_time(lambda: verification.recheck(timed), 2)
    print(f"solver, one iced and one dry pulse: {microseconds_each(seconds, SOLVER_TIMED):,.0f} µs a design")

    is_efficient = table.foil_energy_kj_m2 >= table.energy_kj_m2 / 2
    misses = {name: np.abs(values - by_surrogate[name]) for name, values in by_solver.items()}
    for label, rows in (("at least", is_efficient), ("under", ~is_efficient)):
        worst = {name: round(float(miss[rows].max()), 2) for name, miss in misses.items()}
        print(f"{rows.sum()} designs with {label} half the energy in the foil, worst miss in K:", *worst.items())


def icd_fidelities():
    """Print the 787's front at each fidelity, and what the energy balance's front does when it is resolved in time."""
    balance = variant()
    transient = replace(balance, fixed={**balance.fixed, "fidelity": "transient"})
    fronts = {"energy_balance": optim.run(balance).table, "transient": optim.run(transient).table}
    for fidelity, front in fronts.items():
        least = [f"{objective.name} {front[objective.name].min():.4g}" for objective in transient.objectives]
        print(f"787 front at {fidelity}, least:", *least)

    # `recheck` passes over designs of the energy balance, so these are labelled as transient ones once they are sized.
    front = fronts["energy_balance"]
    relabelled = recompute(balance, front).model_values() | {"fidelity": np.full(len(front), "transient")}
    reached = verification.recheck(relabelled)["iced_temperature_c"]
    share_without_steam = (reached < cavitation.THRESHOLD_C).mean()

    resized = optim.evaluate(transient, front[list(transient.variables)])
    more_energy = resized.energy_kj_m2 / front.energy_kj_m2 - 1
    hotter = resized.no_ice_temperature_c - front.no_ice_temperature_c
    print(
        f"the energy-balance front under the solver: {reached.min():.0f} to {reached.max():.0f} °C, "
        f"{share_without_steam:.0%} below 300 °C. Resized, {resized.feasible.mean():.0%} stay feasible, "
        f"with {more_energy.min():.0%} to {more_energy.max():.0%} more energy, "
        f"{hotter.min():.0f} to {hotter.max():.0f} K hotter"
    )


def petd_coarse_grid():
    """Print the cost of the PETD on the search's grid and on the solver's usual one, and the former's worst misses."""
    study = optim.load(STUDY.with_name("b787_petd.toml"))
    designs = recompute(study, random_designs(study.variables, PETD_COMPARED)).model_values()

    coarse = pulse.solve(designs)
    fine = pulse.solve(designs, FINE_GRID)
    energy_miss = np.abs(coarse.pulse / fine.pulse - 1).max()  # at a constant flux, energy goes as the pulse's length
    refreeze_miss = np.abs(coarse.refreeze / fine.refreeze - 1).max()

    def cost(fineness):
        seconds = best_time(lambda: pulse.solve(designs, fineness), 2)
        return microseconds_each(seconds, PETD_COMPARED)

    print(
        f"petd: {cost(pulse.SEARCH_FINENESS):.0f} µs a design, solver {cost(pulse.REFERENCE_FINENESS):,.0f}; "
        f"worst miss {energy_miss:.1%} in energy, {refreeze_miss:.1%} in time to refreeze"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    icd_surrogate()
    petd_coarse_grid()
    icd_fidelities()
