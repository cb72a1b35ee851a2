"""The `airfoil` model in flight: its heat transfer, the ice that it leaves, and the time that it spends in a cloud."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from models.airfoil import droplets, flow, runback
from models.airfoil.geometry import Section, naca
from optim.analysis.inspection import detail_curves
from optim.analysis.sweeping import build_design
from optim.validation import flight

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SECTION = {
    "model": "airfoil",
    "fixed": {"airfoil": "naca0012", "chord_m": 1, "airspeed_m_s": 80, "zone_nose_kw_m2": 12, "splash_share": 0},
    "zones": {"nose": {"start_mm": -80, "end_mm": 80}},
    "layers": [
        {"material": "aluminium", "thickness_mm": 2},
        {"material": "polyimide", "thickness_mm": 0.1, "heater": True},
    ],
}
CLOUD = {"air_temperature_c": -10, "lwc_g_m3": 0.8}


def section(**fixed):
    """Return the study with these inputs fixed."""
    return SECTION | {"fixed": SECTION["fixed"] | fixed}


def envelope(**table):
    """Return the study in a continuous maximum cloud, with these keys in its envelope."""
    return SECTION | {"envelope": {"name": "continuous_maximum", "mvd_um": 20, **table}}


def test_the_skin_in_natural_icing_with_the_wings_defaults():
    """The temperatures were measured in NACA TN 1472. The bound of 7 K is a regression value, just above our error."""
    assert flight.rms(flight.skin_errors(flight.FLIGHT, flight.WING_DEFAULTS)) < 7


def test_the_factor_on_turbulent_transfer_leaves_the_laminar_alone():
    plain, more = (
        flight.curve_at_measurements(
            flight.FLIGHT_CLEAR, "heat_transfer_w_m2_k", flight.CLEAR_AIR | {"turbulent_enhancement": factor}
        )
        for factor in (1, 1.2)
    )
    assert (more / plain)[[0, -1]] == pytest.approx([1, 1.2], abs=0.005)


def test_a_ridge_keeps_its_mass_and_grows_as_fast_as_the_air_takes_its_heat():
    study = optim.load(section(**CLOUD))
    curves = {curve.name: curve.values for curve in detail_curves(study, {})}
    row = optim.evaluate(study, {}).iloc[0]
    assert np.trapezoid(curves["ice_mm"], curves["s_mm"]) * 917e-6 == pytest.approx(row.ice_kg_m, rel=0.01)

    # Messinger's balance at 0 °C, over the default 2700 s.
    # Per W/(m²·K): 7.3 K down to the air's recovery temperature, and 5.7 K's worth of evaporation if all were wet.
    transfer = curves["heat_transfer_w_m2_k"][curves["ice_mm"].argmax()]
    dry, wet = (transfer * kelvins * 2700 / (917 * 333.5e3) * 1e3 for kelvins in (7.3, 7.3 + 5.7))
    assert 1.2 * dry < row.max_ice_mm < wet

    finer = study.model.function(build_design(study, {}).sized.model_values(), refinement=4)
    assert finer["max_ice_mm"] == pytest.approx(row.max_ice_mm, rel=0.02)


FLOWS = st.floats(1e-9, 1e-2)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(water=FLOWS, capacity=FLOWS, splash=st.floats(0, 1e-4), half_wet=st.floats(0, 1e-4))
def test_drying_keeps_the_water_and_has_the_slopes_that_it_states(water, capacity, splash, half_wet):
    dried = runback.drying(water, capacity, splash, half_wet)
    assert dried.left + dried.evaporated + dried.splashed == pytest.approx(water, rel=1e-9)
    assert 0 <= dried.evaporated <= capacity and dried.left >= 0
    wetter = runback.drying(water * (1 + 1e-5), capacity, splash, half_wet)
    hotter = runback.drying(water, capacity * (1 + 1e-5), splash, half_wet)
    assert (wetter.left - dried.left) / (1e-5 * water) == pytest.approx(dried.left_by_water, abs=2e-3)
    assert (hotter.evaporated - dried.evaporated) / (1e-5 * capacity) == pytest.approx(
        dried.evaporated_by_capacity, abs=2e-3
    )


@pytest.mark.parametrize("seed", range(4))
def test_tabulated_drops_land_as_those_that_are_followed(seed):
    rng = np.random.default_rng(seed)
    stream = flow.flow_round(Section(naca("2412")), rng.uniform(-2, 6))
    inertia = 10 ** rng.uniform(-1.5, 0)
    reynolds = rng.uniform(40, 300)
    followed = droplets.Catch(stream, inertia, reynolds, "langmuir_d")
    tabulated = droplets.Catch(stream, inertia, reynolds, "langmuir_d", droplets.tabulated_impingement)
    places = np.linspace(*followed.limits, 50)
    assert tabulated.height_below(places) == pytest.approx(
        followed.height_below(places), abs=0.015 * followed.height_below(places)[-1]
    )


def test_a_long_cloud_is_thinner_and_lasts_longer():
    study = envelope(air_temperature_c=-20, extent_nmi=310)
    flown = optim.evaluate(study, {}).iloc[0]
    held = optim.evaluate(study, {"exposure_min": 45}).iloc[0]
    # Crossing 310 nautical miles of 1852 m at 80 m/s, against a hold of 2700 s.
    assert flown.ice_kg_m == pytest.approx(held.ice_kg_m * 310 * 1852 / 80 / 2700)
    assert "exposure_not_extent" in held.warnings


@pytest.mark.parametrize(
    "tables", [{"fixed": SECTION["fixed"] | {"exposure_min": 45}}, {"formulas": {"hours": "exposure_min / 60"}}]
)
def test_a_study_that_names_its_exposure_keeps_it(tables):
    assert optim.load(envelope(air_temperature_c=-20, extent_nmi=310) | tables).fixed["exposure_min"] == 45


def test_a_hold_and_an_intermittent_cloud_each_keep_their_own_time():
    both = envelope(air_temperature_c=-20, name=["continuous_maximum", "intermittent_maximum"])
    hold = envelope(air_temperature_c=-20)
    assert optim.evaluate(both, {}).ice_kg_m[0] == optim.evaluate(hold, {}).ice_kg_m[0]


@pytest.mark.parametrize(
    ("tables", "is_too_high"),
    [
        ({"fixed": SECTION["fixed"] | {"altitude_m": "25000 ft"}}, True),
        ({"fixed": SECTION["fixed"] | {"altitude_m": "22000 ft"}}, False),
        ({"envelope": {"name": "continuous_maximum", "altitude_m": [3000, 7000]}}, True),
        ({"envelope": {"name": "intermittent_maximum", "altitude_m": 7000}}, False),
    ],
)
def test_a_continuous_cloud_above_its_ceiling_is_named(tables, is_too_high):
    with warnings.catch_warnings(record=True, action="always") as caught:
        optim.load(envelope() | tables)
    assert any("ends at 22,000 ft" in str(warning.message) for warning in caught) == is_too_high


def test_water_beyond_the_heaters_is_named_only_where_it_freezes():
    narrow = section(lwc_g_m3=0.5, air_temperature_c=0) | {"zones": {"nose": {"start_mm": -20, "end_mm": 20}}}
    assert optim.evaluate(narrow, {"air_temperature_c": [-10, 5]}).warnings.tolist() == ["water_beyond_heaters", ""]


def searched(least_skin, most_flux):
    """Return a study of the least power that keeps the skin at `least_skin` °C, with up to `most_flux` kW/m²."""
    fixed = {name: value for name, value in section(**CLOUD)["fixed"].items() if name != "zone_nose_kw_m2"}
    return SECTION | {
        "fixed": fixed,
        "variables": {"zone_nose_kw_m2": {"min": 0, "max": most_flux}},
        "objectives": {"minimize": ["power_kw"]},
        "constraints": {"min_skin_c": {"min": least_skin}},
    }


def test_advice_keeps_the_skin_above_freezing(tmp_path):
    assert optim.run(searched(2, 30), out=tmp_path / "a").record["constraints"][0]["relaxed"]["bound"] == 1
    assert not optim.run(searched(0, 30), out=tmp_path / "b").record["constraints"][0].get("relaxed")
    assert "below 0, ice grows on the skin" in " ".join(optim.run(searched(2, 1), out=tmp_path / "c").record["advice"])
