"""Cyclic de-icing and ice growth, against NASA's icing tunnel."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.physics.water import ICE_DENSITY
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation.icing_runs import GLC305, RUNS, TRACINGS, Tracing
from optim.validation.rows import Comparison, Row, celsius, curves_of, evaluate_quietly, rms
from optim.validation.tunnel_runs import ZONES

MEASURED = celsius(np.array([run.peaks_f for run in RUNS.values()]))  # shaped (runs, zones)
PEAK_MARGIN_K = 6

TRACING_INPUTS = (
    "airfoil",
    "chord_m",
    "angle_of_attack_deg",
    "airspeed_m_s",
    "air_temperature_c",
    "lwc_g_m3",
    "mvd_um",
)
TUNNEL_PRESSURE_PA = 1e5
NOSE_LENGTH = 0.06  # in chords along each side's surface, which ends about 5 % of the chord behind the leading edge
LEAST_NOSE_SHARE = 0.8  # if less of a tracing's area lies on the nose, only the nose is compared
# Each is a share of the traced value.
AREA_TOLERANCE = 0.3
THICKNESS_TOLERANCE = 0.25


class GrownIce(NamedTuple):
    """What we compute for a tracing."""

    area_mm2: float
    nose_area_mm2: float
    thickness_mm: float  # the greatest on the front half of the nose


def deicing_designs() -> pd.DataFrame:
    """Return each run's condition and timing, as a table of designs for the example `nasa_deicer_naca0012`."""
    table = pd.DataFrame(list(RUNS.values()), index=list(RUNS))
    for setting in ("kw_m2", "on_s", "delay_s"):
        table[[f"zone_{zone}_{setting}" for zone in ZONES]] = table.pop(setting).tolist()
    table["exposure_min"] = table.cycles * table.cycle_s / 60
    return table.drop(columns=["cycles", "peaks_f"])


def peaks(**inputs: Any) -> np.ndarray:
    """Return the peak skin temperatures in °C, shaped (runs, zones), with these inputs changed in all runs."""
    results = evaluate_quietly(examples()["nasa_deicer_naca0012"], deicing_designs().assign(**inputs))
    return np.asarray(results[[f"zone_{zone}_peak_skin_c" for zone in ZONES]])


def grown(tracing: Tracing) -> GrownIce:
    """Grow a tracing's ice with the `airfoil` model.

    The nose is a zone with no flux, so the model's "runback" ice is all the ice behind the nose.
    """
    fixed = {name: getattr(tracing, name) for name in TRACING_INPUTS}
    fixed |= {"exposure_min": tracing.exposure_s / 60, "pressure_pa": TUNNEL_PRESSURE_PA, "zone_nose_kw_m2": 0}
    nose_mm = NOSE_LENGTH * tracing.chord_m * 1e3
    tables = {
        "airfoils": {"glc305": [list(point) for point in GLC305]},
        "zones": {"nose": {"start_mm": -nose_mm, "end_mm": nose_mm}},
        "layers": [{"material": "polyimide", "thickness_mm": 1, "heater": True}],
    }
    study = load({"model": "airfoil", "fixed": fixed, **tables})
    ours = evaluate_quietly(study, {}).iloc[0]
    curves = curves_of(study)
    return GrownIce(
        area_mm2=ours.ice_kg_m / ICE_DENSITY * 1e6,
        nose_area_mm2=(ours.ice_kg_m - ours.runback_ice_kg_m) / ICE_DENSITY * 1e6,
        thickness_mm=float(curves["ice_mm"][np.abs(curves["s_mm"]) < nose_mm / 2].max()),
    )


def sections() -> Iterator[Comparison]:
    """Yield the comparisons of de-icing and of ice growth."""
    yield _deicing_peaks()
    yield _ice_shapes()


def _deicing_peaks() -> Comparison:
    """Compare each zone's peak temperature, and show how little the assumed film depth for shedding matters."""
    ours = peaks()
    reason = "The peak depends on when a zone's ice leaves, and on how much water the parting strip sends over it."
    rows = []
    for index, name in enumerate(RUNS):
        for zone, measured, value in zip(ZONES, MEASURED[index], ours[index], strict=True):
            quantity = f"run {name}, zone {zone}, °C"
            rows.append(Row(quantity, round(measured, 1), value, reason=reason, margin=PEAK_MARGIN_K))
    thin_film = rms(peaks(shed_film_um=10) - MEASURED)
    thick_film = rms(peaks(shed_film_um=150) - MEASURED)
    note = (
        f"The error is {rms(ours - MEASURED):.1f} K rms, with nothing set per run. It is {thin_film:.1f} K if the ice "
        f"leaves on a melt film of 10 µm, and {thick_film:.1f} K for 150 µm. A row agrees within {PEAK_MARGIN_K} K. "
        "Two terms of the model were added with these runs in view, so they are no blind test."
    )
    return Comparison("Peak skin temperature in cyclic de-icing (Wright et al. 1997)", rows, note)


def _ice_shapes() -> Comparison:
    """Compare the area of each tracing and, for rime, which has no horns, its thickness too.

    *Rime* is ice whose drops froze where they landed. In *glaze*, some water ran on before it froze, and built horns.
    """
    glaze = "Near freezing, where the water freezes depends on the ice's own roughness and horns, which we leave out."
    rime = "Tracings follow the tips of feathers, and those of one condition differ by up to a half."
    rows = []
    for name, tracing in TRACINGS.items():
        ours = grown(tracing)
        title = f"{name}, {tracing.ice}"
        reason = glaze if tracing.ice == "glaze" else rime
        if tracing.nose_area_mm2 < LEAST_NOSE_SHARE * tracing.area_mm2:
            area = Row(f"{title}: nose area, mm²", tracing.nose_area_mm2, ours.nose_area_mm2)
        else:
            area = Row(f"{title}: area, mm²", tracing.area_mm2, ours.area_mm2)
        rows.append(replace(area, reason=reason, share=AREA_TOLERANCE))
        if tracing.ice == "rime":
            quantity = f"{name}: thickness, mm"
            rows.append(Row(quantity, tracing.thickness_mm, ours.thickness_mm, reason=rime, share=THICKNESS_TOLERANCE))
    note = (
        "An area agrees within 30 %, and a thickness within 25 %. Where a fifth or more of the traced ice lies behind "
        "the nose, only the ice on the nose is compared."
    )
    return Comparison("Ice on unheated sections (Wright and Rutkowski 1999)", rows, note)
