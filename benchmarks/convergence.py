"""How near the search ends to the best.

Run: python benchmarks/convergence.py [zones] [refine] [targets]
"""

import sys
import time
import warnings
from dataclasses import replace

import cma
import numpy as np
from cases import STUDY
from scipy.optimize import minimize

import optim
from optim.evaluation.batch import compute

ZONES = optim.load(STUDY.with_name("uav_cfrp_zones.toml"))
ZONES = replace(ZONES, search=replace(ZONES.search, max_evaluations=20_000))


def outputs(fluxes):
    """Return the zone study's results for rows of zone fluxes."""
    fluxes = np.atleast_2d(fluxes).clip(0, 30)
    return compute(ZONES, dict(zip(ZONES.variables, fluxes.T, strict=True)), len(fluxes)).values


def misses(found, skin, runback):
    """Return by how much designs are too cold, too wet or too hot. A positive value is a miss."""
    return np.array([skin - found["min_skin_c"], 100 * (found["runback_g_s_m"] - runback), found["max_heater_c"] - 70])


def cma_power(start, skin, runback=9.0, designs=4000):
    """The least power that CMA-ES finds for a design as warm and as dry."""
    strategy = cma.CMAEvolutionStrategy(start, 0.3, {"bounds": [0, 30], "seed": 1, "verbose": -9, "popsize": 20})
    best = outputs(start)["power_kw"][0]
    for _ in range(designs // 20):
        points = strategy.ask()
        found = outputs(points)
        missed = np.maximum(misses(found, skin, runback), 0).sum(axis=0)
        strategy.tell(points, np.nan_to_num(found["power_kw"] + 3 * missed, nan=1e9).tolist())
        best = min(best, found["power_kw"][missed == 0].min(initial=np.inf))
    return best


def zones():
    """Print how much power CMA-ES can still save, starting from designs of the front."""
    result = optim.run(ZONES)
    rows = result.front.iloc[np.linspace(0, len(result.front) - 1, 16).astype(int)]
    best = [
        cma_power(row[list(ZONES.variables)].to_numpy(float), row.min_skin_c, row.runback_g_s_m)
        for _, row in rows.iterrows()
    ]
    more = 100 * (rows.power_kw / best - 1)
    print(f"zones: {len(result.front)} rows from {result.record['evaluations']:,} designs in", end=" ")
    print(f"{result.record['timings']['search_s']:.0f} s;", end=" ")
    print(f"over CMA-ES, {more.median():.2f} % in the median, {more.max():.2f} % at worst")


def refine():
    """Print the least power that `--refine`, CMA-ES and SLSQP find at three skin temperatures."""
    result = optim.run(ZONES)
    for skin in (0, 5, 15):
        question = {"where": f"min_skin_c >= {skin}", "minimize": "power_kw"}
        picked = result.pick(**question).values
        start = time.perf_counter()
        refined = result.pick(**question, refine=True).values
        seconds = time.perf_counter() - start
        first = np.array([picked[name] for name in ZONES.variables])
        limit = {"type": "ineq", "fun": lambda x, skin=skin: -misses(outputs(x), skin, 9)[:, 0]}
        slsqp = outputs(
            minimize(
                lambda x: outputs(x)["power_kw"][0], first, method="SLSQP", constraints=limit, options={"eps": 0.03}
            ).x
        )
        print(
            f"at {skin} °C: picked {picked['power_kw']:.3f} kW, refined {refined['power_kw']:.3f} in {seconds:.1f} s,",
            end=" ",
        )
        print(
            f"CMA-ES {cma_power(first, skin):.3f}, SLSQP {slsqp['power_kw'][0]:.3f} at {slsqp['min_skin_c'][0]:.2f} °C"
        )


def targets():
    """Print how near the search comes to the can of least sheet metal that has a set volume."""

    def can(x):
        return {"sheet": 2 * np.pi * x["r"] * (x["r"] + x["h"]), "volume": np.pi * x["r"] ** 2 * x["h"]}

    model = optim.Model(
        "can", [optim.Input("r"), optim.Input("h")], [optim.Output("sheet"), optim.Output("volume")], can
    )
    study = {
        "variables": {"r": {"min": 1, "max": 20}, "h": {"min": 1, "max": 100}},
        "objectives": {"minimize": "sheet"},
    }
    for band in (0.1, 1e-3, 0):
        limited = optim.load(study | {"constraints": {"volume": {"min": 1000 - band, "max": 1000 + band}}}, model=model)
        sheets = np.array([optim.run(limited, seed=seed).front.sheet[0] for seed in range(10)])
        print(f"a can of 1000 ± {band}: at worst {np.abs(sheets / (3 * np.cbrt(2e6 * np.pi)) - 1).max():.3%} off")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (zones, refine, targets):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
