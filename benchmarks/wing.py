"""The wing model's speed, and how far its shortcuts and its grid move its results. It needs a git checkout.

Run: python benchmarks/wing.py [examples] [envelope] [ridge] [scaling]
"""

import sys
import tempfile
import timeit
import tomllib
import warnings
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
    return tomllib.loads(examples()[name].read_text("utf-8"))


def examples_beside_the_release():
    """Both run the release's study files, which list twelve conditions. They take turns, after compiling."""
    with tempfile.TemporaryDirectory() as temporary:
        home = Path(temporary)
        release = checked_out(LAST_RELEASE, home)
        for name in EXAMPLES:
            study = release / f"studies/{name}.toml"
            turns = [[timed_run(tree, home, study=study)[0] for tree in (release, ROOT)] for _ in range(1 + REPEATS)]
            theirs, ours = np.median(turns[1:], axis=0)
            print(f"{name}: {ours:.1f} s beside the release's {theirs:.1f} s, which is {ours / theirs:.2f} of it")
            print(f"  as shipped, finding its temperatures: {timed_run(ROOT, home, study=examples()[name])[0]:.0f} s")


def envelope():
    """The search for the worst temperature, beside a list of every kelvin."""
    for name in EXAMPLES:
        searched, listed, designs = example(name), example(name), {"method": list(METHODS)}
        listed["envelope"]["air_temperature_c"] = list(range(0, -31, -1))
        found, every = (optim.evaluate(study, designs)[WORST_CASES] for study in (searched, listed))
        print(f"{name}, the search's miss in %:\n{(100 * (found / every - 1)).round(1).set_axis(list(METHODS))}")


def ridges_mm(study, designs, fineness):
    heated.FINENESS = fineness
    heated._flown.cache_clear()
    base.heat_of.cache_clear()
    return optim.evaluate(study, designs).runback_ice_mm.to_numpy()


def ridge():
    """Each design is sized anew on the finer grid. A kink is how far a ridge lies from the mean of its neighbours."""
    margins = np.arange(20.0, 31)
    skins = (("turboprop_wing", []), ("turboprop_wing", THICK_SKIN), ("b787_wing", []))
    for (name, layers), air in product(skins, (-5, -12)):
        study = example(name) | {"layers": layers}
        study["envelope"]["air_temperature_c"] = air
        study["envelope"]["mvd_um"] = 20
        study["fixed"]["cuts"] = 2
        for method in METHODS:
            coarse, fine = (ridges_mm(study, {"method": [method]}, fineness)[0] for fineness in (1, 2))
            along = ridges_mm(study, {"method": method, "heater_margin_mm": margins}, 1)
            kink = np.abs(np.diff(along, 2)).max() / 2
            skin = "2 mm of aluminium" if layers else "the default mat"
            print(
                f"{name}, {air} °C, {skin}, {method}: {coarse:.2f} mm, and "
                f"{fine:.2f} on a grid twice as fine. The largest kink in steps of 1 mm of margin is {kink:.2f} mm."
            )


def scaling():
    """With the cuts and conditions; and a de-icing setting's cost beside the steady model's."""
    for name in ("nasa_deicer_naca0012", "nasa_tunnel_naca0012"):
        study = optim.load(examples()[name])
        designs = [next(iter(study.baselines.values()))] * 20
        seconds = min(timeit.repeat(lambda s=study, d=designs: optim.evaluate(s, d), number=1, repeat=5))
        print(f"{name}: {1e3 * seconds / len(designs):.1f} ms a setting")
    for cuts, temperatures in ((1, [-10]), (3, [-10]), (9, [-10]), (3, [-10, -20]), (9, [-10, -20])):
        study = example("b787_wing")
        study["envelope"]["air_temperature_c"] = temperatures
        seconds = timeit.timeit(
            lambda s=study, c=cuts: optim.evaluate(s, {"method": list(METHODS), "cuts": c}), number=1
        )
        count = len(temperatures) * len(study["envelope"]["mvd_um"])
        print(f"{cuts} cuts, {count} conditions: {seconds:.1f} s, {seconds / cuts / count:.2f} s for each")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {"examples": examples_beside_the_release, "envelope": envelope, "ridge": ridge, "scaling": scaling}
    for part in sys.argv[1:] or parts:
        parts[part]()
