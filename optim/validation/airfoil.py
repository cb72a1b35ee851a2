"""The airfoil model against NASA's icing tunnel, and against Silva et al.'s own results."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from optim.study.examples import examples
from optim.study.reader import load
from optim.validation.rows import Comparison, Row, quietly
from optim.validation.tunnel_runs import LEFT_OUT, RUNS, AntiIcingRun

ZONES = "abcdefg"
EVAPORATIVE = np.array([case.endswith("A") for case in RUNS])
IS_LEFT_OUT = np.isin(list(RUNS), LEFT_OUT)
MEASURED = (np.array([run.skin for run in RUNS.values()]) - 32) / 1.8


def tunnel_designs() -> pd.DataFrame:
    table = pd.DataFrame(list(RUNS.values()), index=list(RUNS))[list(AntiIcingRun._fields[:5])]
    table[[f"zone_{zone}_kw_m2" for zone in ZONES]] = np.array([run.fluxes for run in RUNS.values()]) / 0.64516
    return table


def tunnel_results(**inputs: Any) -> pd.DataFrame:
    return quietly(load(examples()["nasa_tunnel_naca0012"]), tunnel_designs().assign(**inputs))


def skin(results: pd.DataFrame) -> np.ndarray:
    return np.asarray(results[[f"zone_{zone}_skin_c" for zone in ZONES]])


def rms(results: pd.DataFrame) -> tuple[float, ...]:
    """The error in K: running wet, in the evaporative runs that were fitted, and in those that were left out."""
    squares = (skin(results) - MEASURED) ** 2
    return tuple(
        float(np.sqrt(squares[runs].mean())) for runs in (~EVAPORATIVE, EVAPORATIVE & ~IS_LEFT_OUT, IS_LEFT_OUT)
    )


def sections() -> Iterator[Comparison]:
    ours = tunnel_results()
    wet = "One transition rule serves all runs, and runs too warm where the real layer trips earlier."
    dry = (
        "The skin's temperature hangs on where the water dries out, which a small change in the catch or the splash "
        "moves by a whole zone. At 89 m/s, our dry boundary layer also turns turbulent too early."
    )
    rows = [
        Row(f"{case}, zone {zone}, °C", round(measured, 1), value, dry if hot else wet, margin=20 if hot else 4)
        for case, hot, truths, values in zip(RUNS, EVAPORATIVE, MEASURED, skin(ours), strict=True)
        for zone, measured, value in zip(ZONES, truths, values, strict=True)
    ]
    errors, reference = rms(ours), rms(tunnel_results(boundary_layer="differential"))
    yield Comparison(
        "Skin temperature in NASA's icing tunnel (Al-Khalil et al. 2001)",
        rows,
        f"Runs {', '.join(LEFT_OUT)} were left out of the fit, and their error is {errors[2]:.1f} K rms. In the fitted "
        f"runs it is {errors[0]:.1f} K running wet and {errors[1]:.1f} K evaporative. With the differential boundary "
        f"layer, the three are {reference[2]:.1f}, {reference[0]:.1f} and {reference[1]:.1f} K. A row agrees within "
        "4 K running wet, or 20 K evaporative.",
    )
    other = "The paper's value is its own model's, with transition set for each case. Nothing was measured."
    yield Comparison(
        "Water per side, against the middle of Silva et al.'s two models, in g/(s·m)",
        [
            Row("22A: catch", 0.26, ours.water_catch_g_s_m["22A"] / 2, share=0.08),
            Row("67A and 67B: catch", 0.52, ours.water_catch_g_s_m["67A"] / 2, share=0.08),
            Row("22A: runback", 0, ours.runback_g_s_m["22A"] / 2, other, margin=0.01),
            Row(
                "67A: runback",
                0,
                ours.runback_g_s_m["67A"] / 2,
                f"{other} NASA's ANTICE leaves 0.02 to 0.06.",
                margin=0.01,
            ),
            Row(
                "67B: runback",
                0.3,
                ours.runback_g_s_m["67B"] / 2,
                f"{other} It has no splash, and NASA's ANTICE leaves 0.40 to 0.45.",
                0.12,
            ),
        ],
    )
