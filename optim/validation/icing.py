"""Cyclic de-icing and ice growth, against NASA's icing tunnel."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from models.physics.water import ICE_DENSITY
from optim.analysis.inspection import detail
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation.icing_runs import GLC305, RUNS, TRACINGS, DeicingRun, Tracing
from optim.validation.rows import Comparison, Row, quietly

ZONES = "abcdefg"
MEASURED = (np.array([run.peaks for run in RUNS.values()]) - 32) / 1.8


def deicing_designs() -> pd.DataFrame:
    table = pd.DataFrame(list(RUNS.values()), index=list(RUNS))
    for name in ("kw_m2", "on_s", "delay_s"):
        table[[f"zone_{zone}_{name}" for zone in ZONES]] = table.pop(name).tolist()
    return table.assign(exposure_min=table.cycles * table.cycle_s / 60).drop(columns=list(DeicingRun._fields[-5::4]))


def peaks(**inputs: Any) -> np.ndarray:
    found = quietly(examples()["nasa_deicer_naca0012"], deicing_designs().assign(**inputs))
    return np.asarray(found[[f"zone_{zone}_peak_skin_c" for zone in ZONES]])


def grown(tracing: Tracing) -> tuple[float, float, float]:
    """The whole area, that within about 5 % of the chord of the nose, and the thickness there."""
    fixed = dict(zip(Tracing._fields[:7], tracing, strict=False)) | {"exposure_min": tracing.seconds / 60}
    nose = 0.06 * tracing.chord_m * 1e3
    tables = {
        "airfoils": {"glc305": [list(point) for point in GLC305]},
        "zones": {"nose": {"start_mm": -nose, "end_mm": nose}},
        "layers": [{"material": "polyimide", "thickness_mm": 1, "heater": True}],
    }
    study = load({"model": "airfoil", "fixed": fixed | {"pressure_pa": 1e5, "zone_nose_kw_m2": 0}, **tables})
    ours, curves = quietly(study, {}).iloc[0], {curve.name: curve.values for curve in detail(study, {})}
    areas = np.array([ours.ice_kg_m, ours.ice_kg_m - ours.runback_ice_kg_m]) / ICE_DENSITY * 1e6
    return areas[0], areas[1], float(curves["ice_mm"][np.abs(curves["s_mm"]) < nose / 2].max())


def sections() -> Iterator[Comparison]:
    ours = peaks()
    missed = "The peak hangs on when a zone's ice leaves, and on how much water the parting strip sends over it."
    rows = [
        Row(f"run {name}, zone {zone}, °C", round(measured, 1), value, missed, margin=6)
        for name, truths, values in zip(RUNS, MEASURED, ours, strict=True)
        for zone, measured, value in zip(ZONES, truths, values, strict=True)
    ]
    errors = [
        float(np.sqrt(np.mean((each - MEASURED) ** 2)))
        for each in (ours, peaks(shed_film_um=10), peaks(shed_film_um=150))
    ]
    note = "The error is {:.1f} K rms, with nothing set per run; {:.1f} K for a film of 10 µm, and {:.1f} K for 150."
    yield Comparison("Peak skin temperature in cyclic de-icing (Wright et al. 1997)", rows, note.format(*errors))
    glaze = "Near freezing, where the water freezes hangs on the ice's own roughness and horns, which we leave out."
    rime = "Tracings follow the tips of feathers, and those of one condition differ by up to a half."
    rows = []
    for name, tracing in TRACINGS.items():
        (area, nose, thickness), reason = grown(tracing), glaze if tracing.ice == "glaze" else rime
        tail = tracing.nose_area < 0.8 * tracing.area
        printed, found = (tracing.nose_area, nose) if tail else (tracing.area, area)
        rows.append(Row(f"{name}, {tracing.ice}: {'nose ' * tail}area, mm²", printed, found, reason, 0.3))
        rows += [Row(f"{name}: thickness, mm", tracing.thickness, thickness, rime, 0.25)] * (tracing.ice == "rime")
    note = "Areas agree within 30 %, and thickness 25 %. Where a tail has a fifth of the ice, the nose is compared."
    yield Comparison("Ice on unheated sections (Wright and Rutkowski 1999)", rows, note)
