"""Fits the airfoil model's constants to NASA's tunnel runs, and scores each run by a fit that has not seen it.

It then does the same without each part of the model, to show what that part earns. It takes about five minutes.

Run: python benchmarks/tunnel_fit.py
"""

import itertools

import numpy as np

from models.airfoil import condition
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation import airfoil as tunnel

# Names in capitals are constants of `condition`, and the others are inputs.
GRID = {
    "splash_share": (0, 0.5, 0.7, 0.9),
    "HALF_WET_FLOW": (0, 5e-6, 1e-5, 2e-5),
    "TRIP_FLOW": (1e-9, 2e-5, 4e-5, 7e-5, 1.2e-4, 1),
    "CATCH_AHEAD": (0.7, 0.8, 0.9),
    "TRIP_LENGTH": (0.5, 1, 2),
    "turbulence_percent": (0.7, 3.4),
}
WITHOUT = {
    "no splash": ("splash_share", 0),
    "no dry patches": ("HALF_WET_FLOW", 0),
    "no trip by runback": ("TRIP_FLOW", 1),
    "a trip that is always full": ("TRIP_FLOW", 1e-9),
    "the turbulence of clear air": ("turbulence_percent", 0.7),
}
HOT, LEFT_OUT = tunnel.EVAPORATIVE, tunnel.IS_LEFT_OUT
WEIGHTS = np.where(HOT, 12.0, 2.0) ** -2  # about the error, in K, that is to be expected of each kind of run
UNSOLVED = 1e6


def mean_squares(study, values):
    """Of each run's errors."""
    vars(condition).update({name: value for name, value in values.items() if name.isupper()})
    condition.prepare.cache_clear()
    designs = tunnel.tunnel_designs().assign(**{name: value for name, value in values.items() if name.islower()})
    errors = tunnel.skin(tunnel.quietly(study, designs)) - tunnel.MEASURED
    return np.nan_to_num((errors**2).mean(axis=1), nan=UNSOLVED)


def report(title, tried, squares):
    scores = squares * WEIGHTS
    best = scores[:, ~LEFT_OUT].sum(axis=1).argmin()
    best_without_each = (scores.sum(axis=1, keepdims=True) - scores).argmin(axis=0)
    each_left_out = np.diag(squares[best_without_each])
    print(f"{title}: {dict(zip(GRID, tried[best].tolist(), strict=True))}")
    print(f"  the four runs left out together: {squares[best, LEFT_OUT].mean() ** 0.5:.1f} K rms")
    wet, hot, four = (each_left_out[runs].mean() ** 0.5 for runs in (~HOT, HOT, LEFT_OUT))
    print(f"  each run left out in turn: {wet:.1f} K running wet, {hot:.1f} K evaporative, {four:.1f} K in those four")


if __name__ == "__main__":
    study, tried = load(examples()["nasa_tunnel_naca0012"]), np.array(list(itertools.product(*GRID.values())))
    squares = np.array([mean_squares(study, dict(zip(GRID, values, strict=True))) for values in tried])
    report("The whole model", tried, squares)
    for title, (name, value) in WITHOUT.items():
        kept = tried[:, list(GRID).index(name)] == value
        report(f"With {title}", tried[kept], squares[kept])
