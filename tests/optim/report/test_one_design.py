"""The pages of simulate, sweep and scatter."""

import browsing
import numpy as np
import pandas as pd
import pytest
from browsing import NASTY, downloaded, heater_study, panel, plotted, texts

import optim
from optim.analysis import scattering
from optim.analysis.inspection import detail_curves
from optim.report import design_pages
from optim.report.sweep_grid import SweepAxis, grid_of

# The fixtures that this file uses.
tab = browsing.tab
visit = browsing.visit


DESIGN = {"flux_kw_m2": 5.0, "zones": 2}


@pytest.fixture
def show(visit, tmp_path):
    """Return a function that opens a page's HTML, and checks that no user's text has become an element."""

    def open_html(html):
        (tmp_path / "page.html").write_text(html, encoding="utf-8")
        page = visit(tmp_path, "page.html")
        assert page.locator("#injected").count() == 0
        return page

    return open_html


def sweep_page(design, **over):
    """Return the HTML of a sweep of the heater. `over` has the values of each swept input."""
    study = heater_study()
    return design_pages.render_sweep(NASTY, study, design, optim.sweep(study, design, over), len(over))


def test_simulate_says_what_is_wrong_and_draws_noise_as_zero(show):
    study = heater_study()
    design = {"flux_kw_m2": 10.0, "zones": 2}
    page = show(design_pages.render_simulation(NASTY, study, design, detail_curves(study, design)))
    assert page.title() == f"Simulation – {NASTY}"
    assert texts(page, ".warning") == ["Warning: the paint may scorch."]
    assert set(plotted(page, f"{panel('Ice')} .panel", "Ice", "y")) == {0}
    page.check("#us-units")
    # The skin is at -10 + 5 × 10 = 40 °C, against a limit of 35 °C. The cut is at 3.048 m, which is 10 ft.
    assert texts(page, ".failure") == ["Infeasible: skin is 104 °F, above 95 °F."]
    assert texts(page, ".xtitle")[0] == "Around the cut at 10 ft (in)"
    assert b"Infeasible: skin" in downloaded(page, '[data-title="Save as SVG"]')


@pytest.mark.filterwarnings("ignore:.*scorch")
def test_a_sweeps_lines_mark_every_failure_and_warning(show):
    page = show(sweep_page(DESIGN, air_c=[0, -40, -30, -20, 10, 20], flux_kw_m2=[4, 7]))
    assert page.title() == f"Sweep of air and flux – {NASTY}"
    assert sorted(texts(page, ".failure")) == [
        "Fails at 2 of 12 points, within air -30 °C, and flux 4 to 7 kW/m²: the pump stalls below -25 °C.",
        "Fails at 2 of 12 points, within air -40 °C, and flux 4 to 7 kW/m²: the model gives no finite result.",
        "Fails at 3 of 12 points, within air 10 to 20 °C, and flux 4 to 7 kW/m²: skin misses its limit of at most 35 °C.",
    ]
    assert texts(page, ".warning")[0].endswith("flux 7 kW/m²: the paint may scorch.")
    power, skin = (f"{panel(name)} .panel" for name in ("power_kw", "skin_c"))
    assert plotted(page, power, "fails", "x") == [-40, -30, 20, -40, -30, 10, 20]  # though power has no limit
    assert plotted(page, power, "warns", "x") == [-40, -20, 0, 10, 20]
    assert plotted(page, skin, "unsolved", "x") == [-40, -40]
    assert page.locator(".panel").count() == 3
    assert "Width 30 mm (at most 50 mm); Ice 0 mm (at most 1 mm)" in texts(page, "#steady")[0]
    page.check("#us-units")
    assert plotted(page, power, "fails", "x")[:2] == pytest.approx([-40, -22])
    assert "the pump stalls below -13 °F" in page.text_content("#findings")
    assert "the pump stalls below -13 °F" in plotted(page, power, "values", "text")[1]

    page = show(sweep_page(DESIGN, zones=[1, 2, 3], finish=["bare", NASTY]))
    assert texts(page, f"{panel('power_kw')} .xtick") == ["1", "2", "3"] and NASTY in page.text_content(".key")
    assert page.text_content("h2") == "As built, it meets every limit at every point"


@pytest.mark.filterwarnings("ignore:.*scorch")
def test_a_map_marks_every_failure_and_warning(show):
    page = show(sweep_page(DESIGN, air_c="-40:15:12", flux_kw_m2="1:10:10"))
    air, flux = np.meshgrid(np.linspace(-40, 15, 12), np.linspace(1, 10, 10))
    # From the heater's own formulas: 2 where it fails, 1 where it only has a warning, and otherwise 0.
    expected = np.where((air < -25) | (air + 5 * flux > 35), 2, flux > 6)
    assert plotted(page, f"{panel('mass_kg')} .panel", "verdicts", "z") == expected.tolist()
    assert page.locator(f"{panel('mass_kg')} .hm image").count() == 1


@pytest.mark.parametrize("shape", [(250_000,), (500, 500), (50_000, 5)])
def test_a_large_sweep_is_thinned_and_keeps_its_one_failure_and_its_one_warning(shape):
    table = pd.DataFrame(np.indices(shape).reshape(len(shape), -1).T).assign(feasible=True, warnings="")
    table.loc[123_457, "feasible"] = False
    table.loc[77_777, "warnings"] = "scorched"
    table = table.rename(columns=str)
    grid = grid_of(table, [SweepAxis.of(table[str(place)]) for place in range(len(shape))])
    if grid.is_map:
        assert (table[grid.across.name].to_numpy()[grid.value_rows] == grid.across.values).all()
        assert (grid.second.values == table[grid.second.name].to_numpy()[grid.value_rows].T).all()
    assert grid.is_thinned and grid.verdict_rows.size < 10_000 and {123_457, 77_777} <= set(grid.verdict_rows.ravel())


@pytest.mark.filterwarnings("ignore:.*scorch")
def test_scatter_says_what_fails_and_warns(show):
    limits = {"skin_c": {"max": 35}, "ice_mm": {"max": 1}, "reliability": {"min": 0.99}}
    study = heater_study(scatter={"air_c": {"min": -30, "max": 10}}, constraints=limits)
    design = {"flux_kw_m2": 7.0, "zones": 2}
    brief = scattering.page_summary(study, optim.scatter(study, design, samples=256))
    page = show(design_pages.render_scatter(NASTY, study, design, brief | {"cautions": ["Beware."]}))
    assert page.title() == f"Scatter as built – {NASTY}"
    # The air is below -25 °C in an eighth of the samples, and one on which the model fails gets no warning.
    assert texts(page, ".warning") == ["Warning, in 87.5 % of the samples: the paint may scorch.", "Beware."]
    assert texts(page, "#spreads figcaption") == ["Skin"] and "ice" in page.text_content("#steady")
    page.check("#us-units")
    # The skin is 35 K above the air, so it is too hot in the quarter of the samples whose air is above 0 °C.
    assert texts(page, ".failure") == [
        "Reliability misses its limit of at least 0.99.",
        "25 % of the samples fail: skin misses its limit of at most 95 °F.",
        "12.5 % of the samples fail: the pump stalls below -13 °F.",
    ]
    assert page.text_content(".xtitle") == "Skin (°F)"
