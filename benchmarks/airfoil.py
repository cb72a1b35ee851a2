"""The airfoil model's speed on one core, beside its differential method. Run: python benchmarks/airfoil.py"""

import os
import warnings

os.environ |= {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

import time

import numpy as np
import pandas as pd
from cases import STUDY

import optim


def timed(study, frame):
    """Return the seconds that evaluating the designs takes, and their results."""
    start = time.perf_counter()
    table = optim.evaluate(study, frame)
    return time.perf_counter() - start, table


def main():
    """Time a new condition, and then many heater settings in it, with each boundary layer method."""
    study = optim.load(STUDY.with_name("nasa_tunnel_naca0012.toml"))
    rng = np.random.default_rng(0)
    designs = pd.DataFrame(rng.random((5000, 7)) * rng.uniform(5, 60, (5000, 1)), columns=list(study.variables))
    timed(study, designs[:1])
    for angle, method in enumerate(("integral", "differential"), start=1):
        settings = designs.assign(angle_of_attack_deg=angle, boundary_layer=method)
        first = timed(study, settings[:1])[0]
        (rest, table) = timed(study, settings)
        print(
            f"{method}: a new condition in {first:.2f} s, then {len(designs) / rest:,.0f} settings a second;", end=" "
        )
        print(f"{table.violated.str.contains('not_converged').sum()} of {len(designs)} did not converge")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
