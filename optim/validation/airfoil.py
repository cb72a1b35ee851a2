"""The model `airfoil` against NASA's icing tunnel, and against the results of Silva et al., whose method it follows.

An *evaporative* run has enough heat to dry the water off. In one that is *running wet*, the skin stays just above
freezing, and the water runs back off the heaters.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optim.study.examples import examples
from optim.study.reader import load
from optim.validation import rows
from optim.validation.rows import Comparison, Row, celsius, evaluate_quietly
from optim.validation.tunnel_runs import LEFT_OUT, RUNS, ZONES

CONDITION_INPUTS = ["airspeed_m_s", "air_temperature_c", "lwc_g_m3", "mvd_um", "angle_of_attack_deg"]
W_IN2_PER_KW_M2 = 0.64516  # a flux of 1 kW/m² in W/in², the unit of NASA's tables
# A zone's temperature agrees with the measured one within so many K.
RUNNING_WET_MARGIN_K = 4
EVAPORATIVE_MARGIN_K = 20

# With an entry for each run:
EVAPORATIVE = np.array([name.endswith("A") for name in RUNS])
IS_LEFT_OUT = np.isin(list(RUNS), LEFT_OUT)  # of the fit of the model's constants
MEASURED = celsius(np.array([run.skin_f for run in RUNS.values()]))  # shaped (runs, zones)


class TunnelErrors(NamedTuple):
    """The rms error of the skin's temperature in K, for each group of runs."""

    running_wet: float
    evaporative: float  # the evaporative runs to which the model was fitted
    left_out: float  # the evaporative runs that the fit did not see


def tunnel_designs() -> pd.DataFrame:
    """Return each run's condition and zone fluxes, as a table of designs for the example `nasa_tunnel_naca0012`."""
    table = pd.DataFrame(list(RUNS.values()), index=list(RUNS))[CONDITION_INPUTS]
    fluxes_w_in2 = np.array([run.fluxes_w_in2 for run in RUNS.values()])
    table[[f"zone_{zone}_kw_m2" for zone in ZONES]] = fluxes_w_in2 / W_IN2_PER_KW_M2
    return table


def tunnel_results(**inputs: Any) -> pd.DataFrame:
    """Return the model's results for every run, with these inputs changed in all of them."""
    return evaluate_quietly(load(examples()["nasa_tunnel_naca0012"]), tunnel_designs().assign(**inputs))


def skin(results: pd.DataFrame) -> np.ndarray:
    """Return the zones' skin temperatures in °C, shaped (runs, zones)."""
    return np.asarray(results[[f"zone_{zone}_skin_c" for zone in ZONES]])


def rms(results: pd.DataFrame) -> TunnelErrors:
    """Return how far the results of all runs are from the measurements."""
    errors = skin(results) - MEASURED
    return TunnelErrors(
        running_wet=rows.rms(errors[~EVAPORATIVE]),
        evaporative=rows.rms(errors[EVAPORATIVE & ~IS_LEFT_OUT]),
        left_out=rows.rms(errors[IS_LEFT_OUT]),
    )


def sections() -> Iterator[Comparison]:
    """Yield the comparisons of skin temperature and of water."""
    results = tunnel_results()
    yield _skin_temperatures(results)
    yield _water(results)


def _skin_temperatures(results: pd.DataFrame) -> Comparison:
    """Compare every zone of every run with its measured temperature."""
    wet = "One transition rule serves all runs, and runs too warm where the real layer trips earlier."
    dry = (
        "The skin's temperature depends on where the water dries out, which a small change in the catch or the splash "
        "moves by a whole zone. At 89 m/s, our dry boundary layer also turns turbulent too early."
    )
    ours = skin(results)
    table = []
    for index, name in enumerate(RUNS):
        reason = dry if EVAPORATIVE[index] else wet
        margin = EVAPORATIVE_MARGIN_K if EVAPORATIVE[index] else RUNNING_WET_MARGIN_K
        for zone, measured, value in zip(ZONES, MEASURED[index], ours[index], strict=True):
            table.append(Row(f"{name}, zone {zone}, °C", round(measured, 1), value, reason=reason, margin=margin))
    errors = rms(results)
    differential = rms(tunnel_results(boundary_layer="differential"))
    note = (
        f"An A marks an evaporative run, and a B one that runs wet. Runs {', '.join(LEFT_OUT)} were left out of the "
        f"fit, and their error is {errors.left_out:.1f} K rms. In the fitted runs it is {errors.running_wet:.1f} K "
        f"running wet and {errors.evaporative:.1f} K evaporative. With the differential boundary layer, the three are "
        f"{differential.left_out:.1f}, {differential.running_wet:.1f} and {differential.evaporative:.1f} K. "
        f"A row agrees within {RUNNING_WET_MARGIN_K} K running wet, or {EVAPORATIVE_MARGIN_K} K evaporative."
    )
    return Comparison("Skin temperature in NASA's icing tunnel (Al-Khalil et al. 2001)", table, note)


def _water(results: pd.DataFrame) -> Comparison:
    """Compare the water that is caught and that runs back with Silva et al.'s own results."""
    # The section is symmetric and at no angle, so each side has half.
    catch = results.water_catch_g_s_m / 2
    runback = results.runback_g_s_m / 2
    unmeasured = "The paper's value is its own model's, with transition set for each case. Nothing was measured."
    little_left = f"{unmeasured} NASA's ANTICE leaves 0.02 to 0.06."
    no_splash = f"{unmeasured} It has no splash, and NASA's ANTICE leaves 0.40 to 0.45."
    table = [
        Row("22A: catch", 0.26, catch["22A"], share=0.08),
        Row("67A and 67B: catch", 0.52, catch["67A"], share=0.08),
        Row("22A: runback", 0, runback["22A"], reason=unmeasured, margin=0.01),
        Row("67A: runback", 0, runback["67A"], reason=little_left, margin=0.01),
        Row("67B: runback", 0.3, runback["67B"], reason=no_splash, share=0.12),
    ]
    return Comparison("Water per side, against the middle of Silva et al.'s two models, in g/(s·m)", table)
