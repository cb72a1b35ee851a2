"""The handbook method, against Meier and Scholz (2010), and the warnings of the models that are built on it."""

import warnings

import pytest
from conftest import PAPER, ROOT
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.validation.rows import Comparison, Row, evaluate_case

# Air of sea level's density, as in the hand calculations, whose evaporation was for 69,682 Pa.
BY_HAND = {"lwc_g_m3": 0.26, "pressure_pa": 1.225 * 287.05 * 255.37}


def test_the_five_terms_against_an_independent_calculation():
    """The terms in W/m² were worked out from the paper's equations apart from this code, at 150 m/s and 0.25 m."""
    ours = evaluate_case("handbook", BY_HAND)
    terms = {
        "sensible": 675,
        "convection": 8310,
        "evaporation": 6188 * 69682 / BY_HAND["pressure_pa"],
        "kinetic": -47,
        "aerodynamic": -3319,
    }
    assert {term: ours[f"{term}_kw_m2"] * 1e3 for term in terms} == pytest.approx(terms, abs=1)


WING = {
    "airspeed_m_s": 110.6,
    "pressure_pa": 57182,
    "air_temperature_c": -10,
    "wing_thickness_m": 0.35,
    "protected_area_m2": 6.3,
}


def test_thin_air_takes_less_heat():
    low, high = evaluate_case("handbook", WING | {"lwc_g_m3": 0.42}, {"pressure_pa": [101325, 57182]}).itertuples()
    assert high.heat_transfer_w_m2_k / low.heat_transfer_w_m2_k == pytest.approx((57182 / 101325) ** 0.8)
    # No source prints this power. It is a regression value, which guards against change and proves nothing else.
    assert high.continuous_power_kw == pytest.approx(38, rel=0.03)


@given(st.floats(0, 3), st.floats(0, 60), st.floats(0, 1))
def test_no_more_water_evaporates_than_is_caught(water, skin, humidity):
    ours = evaluate_case(
        "handbook", WING | {"lwc_g_m3": water, "skin_temperature_c": skin, "relative_humidity": humidity}
    )
    assert 0 <= ours.evaporation_kw_m2 <= ours.water_catch_g_s_m2 * 2.257 * (1 + 1e-12)  # evaporation takes 2.257 kJ/g


@pytest.mark.parametrize(
    ("model", "fixed", "warned"),
    [
        ("handbook", {}, ""),
        ("aircraft", {}, ""),
        ("icd", PAPER, ""),
        ("handbook", {"airspeed_m_s": 220}, "high_mach"),
        ("aircraft", WING | {"airspeed_m_s": 300, "lwc_g_m3": 0.42}, "high_mach"),
        ("handbook", {"air_temperature_c": -1, "airspeed_m_s": 180, "skin_temperature_c": 2}, "no_heat_needed"),
        ("handbook", {"wing_thickness_m": 0.01}, "all_caught"),
        ("aircraft", WING | {"lwc_g_m3": 0.42, "rest": "petd", "petd_heater_flux_kw_m2": 26.2}, ""),
        ("aircraft", WING | {"lwc_g_m3": 0.42, "rest": "petd", "petd_heater_flux_kw_m2": 10}, "heat_through_ice"),
        ("aircraft", WING | {"lwc_g_m3": 3, "cycle_s": 3600}, "thick_ice"),
        ("petd", {"heater_flux_kw_m2": 10}, "heat_through_ice"),
        ("icd", PAPER | {"adhesive_thickness_mm": 0.02}, "heat_through_bond"),
        ("icd", PAPER | {"capacitor": "electrolytic_39mf_500v", "aspect_ratio": 20}, "slow_pulse"),
        ("icd", PAPER | {"fidelity": "transient", "lead_resistance_mohm": 300}, "lossy_circuit"),
        ("laminate", {"air_temperature_c": 20, "outer_transfer_w_m2_k": 5, "heater_flux_kw_m2": 20}, "overheated"),
    ],
)
def test_a_result_outside_a_models_range_is_named_and_stays_feasible(model, fixed, warned):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ours = optim.evaluate({"model": model, "fixed": fixed}, {}).iloc[0]
    assert (ours.warnings, ours.feasible, len(caught)) == (warned, True, len(warned.split()))


def test_printed_results():
    """Meier and Scholz (2010) print these. The default flight is fitted to their strip flux, so the powers check arithmetic."""
    ours = evaluate_case("handbook", {})
    printed = (27.25, 75.8, 247.4)
    assert (ours.cyclic_flux_kw_m2, ours.average_power_kw, ours.continuous_power_kw) == pytest.approx(printed, rel=5e-3)


def test_warm_fast_air_needs_no_heat():
    air = {"air_temperature_c": -1, "airspeed_m_s": 250}
    assert evaluate_case("handbook", air).strip_flux_kw_m2 == 0
    assert evaluate_case("icd", PAPER | air).power_saving == 0


def test_icd_takes_its_continuous_power_from_the_handbook():
    air = {"air_temperature_c": -25, "airspeed_m_s": 90, "lwc_g_m3": 1}
    assert evaluate_case("icd", PAPER | air).antiice_power_kw == pytest.approx(
        evaluate_case("handbook", air).strip_flux_kw_m2 * 3.98
    )


def test_every_disagreement_with_a_paper_has_a_reason():
    assert not Row("a tenth off", 10, 11).agrees
    assert Comparison("", [Row("a tenth off", 10, 11)]).cells()[0][-1] == "UNEXPLAINED"
    page = (ROOT / "docs/reference/validation.md").read_text(encoding="utf-8")  # another test keeps it current
    assert "UNEXPLAINED" not in page
