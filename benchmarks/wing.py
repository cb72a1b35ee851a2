"""Measures the wing model's speed, and how far its shortcuts and its grid move its results. It needs a git checkout.

Run: python benchmarks/wing.py [examples] [envelope] [ridge] [scaling]
"""

import sys
import tempfile
import timeit
import tomllib
import warnings
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from main_job import LAST_RELEASE, ROOT, checked_out, timed_run

import optim
from models.wing import heated
from models.wing.methods import METHODS, base
from optim.study.examples import examples

EXAMPLES = ("turboprop_wing", "b787_wing")
REPEATS = 3
WORST_CASES = ["peak_power_kw", "average_power_kw", "runback_ice_mm", "runback_ice_kg"]
THICK_SKIN = [
    {"material": "aluminium", "thickness_mm": 2},
    {"material": "polyimide", "thickness_mm": 0.1, "heater": True},
]


def example(name):
    """Return a shipped study as a dictionary that may be changed."""
    return tomllib.loads(examples()[name].read_text("utf-8"))


def examples_beside_the_release():
    """Print how long each example takes to run, here and in the last release.

    Both run the release's study files, which list twelve conditions. They take turns, so that both meet the same load
    on the machine. The first turn compiles the kernels, and does not count.
    """
    with tempfile.TemporaryDirectory() as temporary:
        home = Path(temporary)
        release = checked_out(LAST_RELEASE, home)
        for name in EXAMPLES:
            study = release / f"studies/{name}.toml"
            turns = []
            for _ in range(1 + REPEATS):
                turns.append([timed_run(tree, home, study=study)[0] for tree in (release, ROOT)])
            theirs, ours = np.median(turns[1:], axis=0)
            print(f"{name}: {ours:.1f} s beside the release's {theirs:.1f} s, which is {ours / theirs:.2f} of it")

            shipped_s = timed_run(ROOT, home, study=examples()[name])[0]
            print(f"  as shipped, finding its temperatures: {shipped_s:.0f} s")


def envelope():
    """Print how far the search for the worst temperature misses the worst cases that a list of every kelvin finds."""
    designs = {"method": list(METHODS)}
    for name in EXAMPLES:
        study = example(name)
        searched = optim.evaluate(study, designs)[WORST_CASES]

        study = example(name)
        study["envelope"]["air_temperature_c"] = list(range(0, -31, -1))
        every_kelvin = optim.evaluate(study, designs)[WORST_CASES]

        miss_percent = 100 * (searched / every_kelvin - 1)
        print(f"{name}, the search's miss in %:\n{miss_percent.round(1).set_axis(list(METHODS))}")


def ridges_mm(study, designs, fineness):
    """Return the height of each design's ice behind the heaters, when it is sized on a grid of this fineness."""
    heated.FINENESS = fineness
    heated._airflow.cache_clear()  # the caches do not know of the fineness
    base.solve_heat.cache_clear()
    return optim.evaluate(study, designs).runback_ice_mm.to_numpy()


def ridge():
    """Print how the ice behind the heaters changes on a finer grid, and how smoothly it follows the heaters' extent.

    Each design is sized anew on the finer grid. A kink is how far a ridge lies from the mean of its two neighbours.
    """
    margins_mm = np.arange(20.0, 31)
    skins = (("turboprop_wing", []), ("turboprop_wing", THICK_SKIN), ("b787_wing", []))
    for (name, layers), air_c in product(skins, (-5, -12)):
        study = example(name) | {"layers": layers}
        study["envelope"]["air_temperature_c"] = air_c
        study["envelope"]["mvd_um"] = 20
        study["fixed"]["cuts"] = 2
        skin = "2 mm of aluminium" if layers else "the default mat"
        for method in METHODS:
            coarse = ridges_mm(study, {"method": [method]}, fineness=1)[0]
            fine = ridges_mm(study, {"method": [method]}, fineness=2)[0]
            by_margin = ridges_mm(study, {"method": method, "heater_margin_mm": margins_mm}, fineness=1)
            kink = np.abs(np.diff(by_margin, 2)).max() / 2
            print(
                f"{name}, {air_c} °C, {skin}, {method}: {coarse:.2f} mm, and "
                f"{fine:.2f} on a grid twice as fine. The largest kink in steps of 1 mm of margin is {kink:.2f} mm."
            )


def scaling():
    """Print what one setting costs in the `cyclic` and `airfoil` models, and how a wing's cost grows with its size."""
    for name in ("nasa_deicer_naca0012", "nasa_tunnel_naca0012"):
        study = optim.load(examples()[name])
        first_baseline = next(iter(study.baselines.values()))
        designs = [first_baseline] * 20
        seconds = min(timeit.repeat(partial(optim.evaluate, study, designs), number=1, repeat=5))
        print(f"{name}: {1e3 * seconds / len(designs):.1f} ms a setting")

    for cuts, temperatures in ((1, [-10]), (3, [-10]), (9, [-10]), (3, [-10, -20]), (9, [-10, -20])):
        study = example("b787_wing")
        study["envelope"]["air_temperature_c"] = temperatures
        designs = {"method": list(METHODS), "cuts": cuts}
        seconds = timeit.timeit(partial(optim.evaluate, study, designs), number=1)  # once, since a repeat is cached
        conditions = len(temperatures) * len(study["envelope"]["mvd_um"])
        print(f"{cuts} cuts, {conditions} conditions: {seconds:.1f} s, {seconds / cuts / conditions:.2f} s for each")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {"examples": examples_beside_the_release, "envelope": envelope, "ridge": ridge, "scaling": scaling}
    for part in sys.argv[1:] or parts:
        parts[part]()
