"""Fits the airfoil model's constants to NASA's tunnel runs, and scores them on runs that the fit has not seen.

It then does the same without each part of the model, to show what that part earns. It takes about five minutes.

Run: python benchmarks/tunnel_fit.py
"""

import numpy as np
from scipy.optimize import least_squares

from models.airfoil import condition
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation import airfoil as tunnel
from optim.validation.rows import evaluate_quietly, rms

STUDY = load(examples()["nasa_tunnel_naca0012"])
# Each constant's lowest value, first guess and highest value. Names in capitals are `condition`'s, and others inputs.
FITTED = {"splash_share": (0, 0.7, 0.9), "HALF_WET_FLOW": (0, 1.5e-5, 2e-4), "TRIP_FLOW": (1e-6, 4e-5, 3e-4)}
TRIP_SHAPE = {"CATCH_AHEAD": (0.5, 0.8, 0.99), "TRIP_LENGTH": (0.1, 0.5, 4)}
WITHOUT = {
    "no splash": {"splash_share": 0},
    "no dry patches": {"HALF_WET_FLOW": 0},
    "no trip by runback": {"TRIP_FLOW": 1},
    "a trip that is always full": {"TRIP_FLOW": 1e-9},
    "the turbulence of clear air": {"turbulence_percent": 0.7},
    "a whole film wherever drops land": {"FILM_EFFICIENCY": 1e-3},
}
SHIPPED = {name: value for name, value in vars(condition).items() if name.isupper()}
HOT = tunnel.EVAPORATIVE
LEFT_OUT = tunnel.IS_LEFT_OUT
EXPECTED_K = np.where(HOT, 12.0, 2.0)[:, None]  # about the error of each kind of run, which weighs it in the fit
UNSOLVED_K = 60.0


def errors(values):
    """Return the error of the skin's temperature in K, for each run and zone, with the constants at these values."""
    vars(condition).update(SHIPPED | {name: value for name, value in values.items() if name.isupper()})
    condition.prepare.cache_clear()
    designs = tunnel.tunnel_designs().assign(**{name: value for name, value in values.items() if name.islower()})
    return np.nan_to_num(tunnel.skin(evaluate_quietly(STUDY, designs)) - tunnel.MEASURED, nan=UNSOLVED_K)


def fit(ranges, held, runs):
    """Return the constants that suit these runs best, together with those that are `held` at a value."""
    names = [name for name in ranges if name not in held]
    low, guess, high = np.array([ranges[name] for name in names]).T

    def values(scaled):  # from 1 to 2, so that the solver's relative steps are alike in all constants
        return dict(zip(names, (low + (scaled - 1) * (high - low)).tolist(), strict=True)) | held

    def residuals(scaled):
        return (errors(values(scaled)) / EXPECTED_K)[runs].ravel()

    start = 1 + (guess - low) / (high - low)
    return values(least_squares(residuals, start, bounds=(1, 2), diff_step=2e-3, ftol=1e-3, max_nfev=20).x)


def report(title, ranges, held):
    """Fit the constants without the runs that are left out, and print their values and the errors."""
    values = fit(ranges, held, ~LEFT_OUT)
    found = errors(values)
    print(f"{title}: {', '.join(f'{name} {value:.2g}' for name, value in values.items())}")
    print(f"  {rms(found[LEFT_OUT]):.2f} K rms in the four runs left out; {rms(found[~HOT]):.2f} K running wet")


if __name__ == "__main__":
    report("The model", FITTED, {})
    numbers = np.arange(len(HOT))
    each = np.array([errors(fit(FITTED, {}, numbers != run))[run] for run in numbers])
    print(f"  each run left out in turn: {rms(each[HOT]):.2f} K evaporative, {rms(each[~HOT]):.2f} K running wet")
    report("With the trip's place and length fitted again", FITTED | TRIP_SHAPE, {})
    for title, held in WITHOUT.items():
        report(f"With {title}", FITTED, held)
