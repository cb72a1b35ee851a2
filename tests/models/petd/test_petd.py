"""The pulse deicer, against the closed form, a finer grid and the arithmetic of its power."""

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import optim
from models.petd import closed_forms, pulse
from optim.analysis.inspection import recompute
from optim.validation.rows import evaluate_case

# A heater with next to no heat capacity, on a substrate whose effusivity is 1400 J/(m²·K·√s).
BARE = {"substrate": "s", "foil_thickness_um": 0.01, "heater_flux_kw_m2": 1}
SUBSTRATE = {"s": {"based_on": "kapton", "conductivity_w_m_k": 1, "density_kg_m3": 1960, "specific_heat_j_kg_k": 1000}}


def test_petd_against_the_closed_form():
    """The energies in kJ/m² solve the problem of Petrenko et al. (2011), and were worked out apart from this code."""
    fluxes = np.array([1, 10, 100, 1000])
    closed = fluxes * closed_forms.pulse_length(fluxes * 1e3, effusivity=1400, below_freezing=10, depth=10e-6)
    assert closed == pytest.approx([978, 111.5, 18.1, 6.01], rel=2e-3)
    solved = evaluate_case("petd", BARE, {"heater_flux_kw_m2": fluxes}, adhesives=SUBSTRATE).energy_kj_m2.to_numpy()
    assert closed[:3] == pytest.approx(solved[:3], rel=0.06)
    assert closed[3] < solved[3]  # at a high flux the melt's own warming counts, which the closed form leaves out


def test_petd_against_the_fine_grid_over_its_study():
    study = optim.load(ROOT / "studies/b787_petd.toml")
    rng = np.random.default_rng(0)
    columns = {}
    for name, variable in study.variables.items():
        if isinstance(variable, tuple):
            columns[name] = rng.choice(variable, 60)
        else:
            share = rng.uniform(-0.3, 1.3, 60).clip(0, 1)  # clipping puts many designs on the ends of the range
            columns[name] = variable.min * (variable.max / variable.min) ** share

    designs = recompute(study, pd.DataFrame(columns)).model_values()
    fine = pulse.solve(designs, fineness=1.5)
    assert designs["pulse_ms"] == pytest.approx(fine.pulse * 1e3, rel=0.03)
    assert designs["refreeze_s"] == pytest.approx(fine.refreeze, rel=0.05)


def test_petd_power_for_an_area_in_sections():
    table = evaluate_case("petd", {"heater_flux_kw_m2": 50, "protected_area_m2": 12}, {"sections": [6, 5000]})
    assert table.peak_power_kw[0] == pytest.approx(100)  # 50 kW/m² on a sixth of 12 m²
    assert table.average_power_kw[0] * 180 == pytest.approx(table.energy_kj_m2[0] * 12)
    assert list(table.violated) == ["", "cycle_too_short"]
