"""Designs a second on one core, and start-up time, each beside a peer. Run: python benchmarks/speed.py"""

import subprocess
import sys
import timeit
import warnings

import numpy as np
import pandas as pd
from cases import variant

import optim


def best_time(call, repeat=5):
    """Return the seconds of the quickest of several calls."""
    return min(timeit.repeat(call, number=1, repeat=repeat))


def random_designs(study, size):
    """Return a table of designs that are drawn evenly from a study's variables."""
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            name: rng.choice(v, size) if isinstance(v, tuple) else rng.uniform(v.min, v.max, size)
            for name, v in study.variables.items()
        }
    )


def main():
    """Print the speed of `optim.evaluate`, and the command line's time to start."""
    study = variant()
    designs = random_designs(study, 1_000_000)
    print(
        f"optim.evaluate, one table: {len(designs) / best_time(lambda: optim.evaluate(study, designs)):,.0f} designs/s"
    )
    one_by_one = best_time(lambda: [optim.evaluate(study, designs[i : i + 1]) for i in range(100)])
    print(f"optim.evaluate, row by row: {100 / one_by_one:,.0f} designs/s")
    for label, args in (("optim --help", ["-m", "optim", "--help"]), ("import pandas", ["-c", "import pandas"])):
        seconds = best_time(lambda args=args: subprocess.run([sys.executable, *args], capture_output=True, check=True))
        print(f"{label}: {seconds:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
