"""The whole aircraft, against the models that it composes, and the ICD's cable against two circuits on a bench."""

import numpy as np
import pandas as pd
import pytest
from conftest import PAPER, ROOT

import optim
from optim.validation.rows import evaluate_case

COLD = {"air_temperature_c": -17.78}
# The default areas in m², which are the handbook's for the Boeing 787.
STRIPS = 20.95 * 0.19
REST = 20.95 * 0.81


@pytest.mark.parametrize("fidelity", ["energy_balance", "transient"])
def test_the_harness_is_two_bench_circuits(fidelity):
    design = PAPER | {"fidelity": fidelity}
    wing = evaluate_case("icd", design | {"protected_span_m": 36, "cable_area_mm2": 10, "cable_inductance_uh_m": 0.5})
    near = evaluate_case("icd", design)
    # Three banks on 36 m leave 6 m to the farthest section: 12 m of conductor at 1.68 mΩ/m, and 3 µH.
    far = evaluate_case("icd", design | {"lead_resistance_mohm": 13 + 12 * 1.68, "inductance_uh": 0.84 + 3})
    assert (wing.energy_kj_m2, wing.sections, wing.pulse_ms) == pytest.approx(
        (far.energy_kj_m2, far.sections, far.pulse_ms)
    )
    assert wing.voltage_trim**2 == pytest.approx(near.energy_kj_m2 / far.energy_kj_m2)
    assert wing.peak_current_ka == pytest.approx(near.peak_current_ka * wing.voltage_trim)
    assert wing.no_ice_temperature_c == pytest.approx(max(near.no_ice_temperature_c, far.no_ice_temperature_c))
    assert wing.system_mass_kg - far.system_mass_kg == pytest.approx(72 * 10e-6 * 8960 * 1.3)  # copper, insulated
    assert (near.voltage_trim, near.cable_mass_kg) == (1, 0)
    assert near.clear_time_s == pytest.approx(near.sections * 1.815 / 0.9 / 9)  # 1.815 kJ a section, at 9 kW


def test_the_handbooks_system():
    """Meier and Scholz (2010) print 75.8 kW. The rest is the default specific masses, with 180 s / 9 s = 20 zones."""
    ours = evaluate_case("aircraft", {})
    assert (ours.average_power_kw, ours.peak_power_kw) == pytest.approx((75.8, 75.8), rel=0.01)
    assert ours.system_mass_kg == pytest.approx(20.95 * 2 + 20 * 0.5 + 0.8 * ours.peak_power_kw)
    assert ours.fuel_kg == pytest.approx(ours.average_power_kw / 0.9 * 0.115 * 0.75)
    assert ours.takeoff_mass_penalty_kg == pytest.approx(1.2 * (ours.system_mass_kg + ours.fuel_kg))


@pytest.mark.parametrize("rest", ["continuous", "cyclic", "petd", "icd"])
@pytest.mark.parametrize("strips", ["continuous", "icd"])
def test_each_combination_agrees_with_its_own_models(strips, rest):
    book = evaluate_case("handbook", {})
    cavitating = STRIPS * (strips == "icd") + REST * (rest == "icd")
    expected = book.strip_flux_kw_m2 * (STRIPS * (strips == "continuous") + REST * (rest == "continuous"))
    expected += (rest == "cyclic") * (book.average_power_kw - book.antiice_power_kw)
    if cavitating:
        expected += evaluate_case("icd", PAPER | COLD | {"strip_area_m2": cavitating}).average_power_kw
    if rest == "petd":
        expected += evaluate_case("petd", COLD | {"heater_flux_kw_m2": 100, "protected_area_m2": REST}).average_power_kw
    ours = evaluate_case("aircraft", PAPER | {"strips": strips, "rest": rest})
    assert ours.feasible
    assert ours.average_power_kw == pytest.approx(expected)
    assert ours.peak_power_kw >= ours.average_power_kw * (1 - 1e-12)


def test_a_battery_is_sized_by_energy_or_by_power():
    table = evaluate_case("aircraft", {"power_source": "battery"}, {"icing_time_min": [60, 1]})
    # The default battery holds 0.18 kWh/kg, and gives 1 kW/kg.
    assert list(table.battery_mass_kg) == pytest.approx([table.average_power_kw[0] / 0.18, table.peak_power_kw[1]])
    assert not table.fuel_kg.any() and not table.generator_mass_kg.any()


def test_an_unused_technologys_limits_do_not_bind_or_flatter_its_options():
    study = optim.load(
        {
            "model": "aircraft",
            "variables": {"strips": "all", "foil": ["ss_17_7ph", "ss_304"]},
            "objectives": {"minimize": "average_power_kw"},
            "constraints": {
                "foil_stress_ratio": {"max": 1},
                "section_width_mm": {"min": 19},
                "petd_refreeze_s": {"min": 9},
            },
        }
    )
    table = optim.evaluate(study, pd.DataFrame({"strips": ["continuous", "icd"], "foil": "ss_304"}))
    assert list(table.violated) == ["", "foil_stress_ratio"]
    assert optim.run(study).choices.set_index("option").ruled_out_by["ss_304"] == "foil_stress_ratio"


def test_a_sizing_loop_can_call_a_study(tmp_path, monkeypatch):
    om = pytest.importorskip("openmdao.api")
    from optim.openmdao import StudyComponent

    monkeypatch.chdir(tmp_path)
    study = optim.load(ROOT / "studies/b787_architecture.toml")
    problem = om.Problem(reports=False)
    problem.model.add_subsystem(
        "ice", StudyComponent(study, {**study.baselines["handbook"], "melt_depth_mm": 0.5}), promotes=["*"]
    )
    problem.setup()
    problem.set_val("protected_area_m2", 20.95 / 2 / 0.3048**2, units="ft**2")
    problem.run_model()
    assert problem.get_val("average_power_kw", units="W") == pytest.approx(75.8e3 / 2, rel=0.01)
    slope = problem.compute_totals("average_power_kw", "protected_area_m2", return_format="array")
    assert np.squeeze(slope) == pytest.approx(3.61, rel=0.01)  # the mean flux that Meier and Scholz (2010) print
    problem.set_val("strip_share", 19)
    with pytest.raises(om.AnalysisError, match="strip_share"):
        problem.run_model()
