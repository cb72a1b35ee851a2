"""The ICD's energy balance, circuit and one-way stress, against the paper, closed forms and integrated equations."""

import numpy as np
import pytest
from conftest import PAPER
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_bvp, solve_ivp

from materials import load_catalogue
from models.base.batch import Records
from models.icd import cavitation, circuit, stress
from optim.validation.icd import least_energy
from optim.validation.rows import evaluate_case

designs = st.fixed_dictionaries(
    {
        "foil": st.sampled_from(sorted(load_catalogue()["foils"])),
        "adhesive": st.sampled_from(sorted(load_catalogue()["adhesives"])),
        "capacitor": st.sampled_from(sorted(load_catalogue()["capacitors"])),
        "foil_thickness_um": st.floats(1, 500),
        "aspect_ratio": st.floats(0.01, 1000),
        "iced_temperature_c": st.floats(100, 374),
        "air_temperature_c": st.floats(-60, 0),
        "charge_fraction": st.floats(0.1, 1),
    }
)


def test_the_papers_design_against_an_independent_calculation():
    """The values were worked out apart from this code, from the equations of Petrenko (2026) and its capacitor's mass."""
    ours = evaluate_case("icd", PAPER, capacitors={"film_3mf_1100v": {"mass_kg": 2.001}})
    expected = {
        "pulse_ms": 0.5435,
        "foil_energy_kj_m2": 55.61,
        "energy_kj_m2": 60.27,
        "no_ice_temperature_c": 459.9,
        "section_length_mm": 389.4,
        "section_width_mm": 77.3,
        "sections": 133,
        "peak_current_ka": 5.875,
        "foil_stress_mpa": 1054.5,
        "adhesive_shear_mpa": 18.46,
        "adhesive_stress_mpa": 32.03,
        "ice_velocity_m_s": 3.066,
        "average_power_kw": 1.490,
        "system_mass_kg": 33.47,
    }
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("foil", ["ss_17_7ph", "tungsten", "niobium"])
def test_least_energy_is_at_critical_damping_for_every_foil(foil):
    """The optimum was worked out apart from this code. Table 1 of Petrenko (2026) prints 42.9 to 49.4 kJ/m²."""
    best = least_energy(foil)
    assert (best.energy_kj_m2, best.damping, best.pulse_ms) == pytest.approx((46.22, 1, 0.071), rel=3e-3)


@pytest.mark.parametrize("ratio", [0.05, 0.7, 1 - 1e-9, 1, 1 + 1e-9, 3, 40])
def test_peak_current_against_the_integrated_circuit(ratio):
    capacitance = 1.5e-3
    inductance = 0.84e-6
    resistance = 2 * ratio * np.sqrt(inductance / capacitance)

    def current_rise(_, state):
        voltage, current = state
        return (voltage - resistance * current) / inductance

    def slopes(time, state):
        _, current = state
        return -current / capacitance, current_rise(time, state)

    solution = solve_ivp(slopes, (0, 2e-4), (1100, 0), events=current_rise, rtol=1e-10)
    _, peak = solution.y_events[0][0]  # the state at which the current first stops rising
    assert circuit.peak_current(1100, resistance, capacitance, inductance) == pytest.approx(peak, rel=1e-6)


def test_shear_lag_against_its_differential_equation():
    catalogue = load_catalogue()
    first = np.array(0)
    foil = Records([catalogue["foils"]["ss_17_7ph"]], first)
    adhesive = Records([catalogue["adhesives"]["cotronics_1531"]], first)
    modulus = 204e9
    strain = 1.1e-5 * 400  # of the free foil, 400 K warmer
    thickness = 25e-6
    stiffness = 0.4e6 / 1e-3  # the bond's shear modulus over its thickness

    # The state is the foil's displacement and its strain, from the middle of the foil to its free end.
    x = np.linspace(0, 0.15, 200)
    solution = solve_bvp(
        lambda _, y: np.array([y[1], stiffness * y[0] / (modulus * thickness)]),
        lambda middle, end: np.array([middle[0], end[1] - strain]),
        x,
        np.zeros((2, x.size)),
        tol=1e-9,
    )

    ours = stress.BondedFoil(foil, adhesive, thickness, bond_thickness=1e-3, length=0.3, width=0.05).one_way(400)
    assert ours.foil == pytest.approx(modulus * (strain - solution.y[1, 0]), rel=1e-5)
    assert ours.shear == pytest.approx(stiffness * solution.y[0, -1], rel=1e-5)


def test_ice_velocity_as_printed_and_none_below_the_threshold():
    """Petrenko (2026) prints both speeds, for 5 mm of ice at 330 °C after 0.1 and 1 ms."""
    assert cavitation.ice_velocity(330, np.array([1e-4, 1e-3]), 5e-3) == pytest.approx([2.0, 3.57], rel=0.005)
    assert not cavitation.ice_velocity(np.array([100, 299, 300]), 1e-3, 5e-3).any()


@given(designs)
def test_what_must_hold_for_any_design(design):
    ours = evaluate_case("icd", design)
    can = load_catalogue()["capacitors"][design["capacitor"]]
    area = ours.section_length_mm * ours.section_width_mm / 1e6
    stored = can.capacitance_mf * 1e-3 * (can.voltage_v * design["charge_fraction"]) ** 2 / 2
    assert ours.feasible
    assert ours.energy_kj_m2 * 1e3 * area == pytest.approx(stored)
    assert ours.foil_energy_kj_m2 < ours.energy_kj_m2
    assert ours.no_ice_temperature_c > design["iced_temperature_c"]
    # The sections just cover the default strip area.
    assert (ours.sections - 1) * area < 3.98 <= ours.sections * area * (1 + 1e-12)


@given(designs)
def test_a_thicker_foil_in_the_same_circuit_costs_energy_and_overheats_less(design):
    design = {**design, "aspect_ratio": min(design["aspect_ratio"], 500)}
    thin = evaluate_case("icd", design)
    thick = evaluate_case("icd", design | {name: 2 * design[name] for name in ("foil_thickness_um", "aspect_ratio")})
    assert thick.energy_kj_m2 > thin.energy_kj_m2
    assert thick.no_ice_temperature_c < thin.no_ice_temperature_c


def test_two_cans_are_one_of_twice_the_size():
    big = {"big": {"capacitance_mf": 6, "voltage_v": 1100, "esr_mohm": 0.5, "mass_kg": 2 * 10.083}}
    one = evaluate_case("icd", PAPER | {"capacitor": "big"}, capacitors=big)
    two = evaluate_case("icd", PAPER | {"capacitors_per_bank": 2})
    for name in ("peak_current_ka", "energy_kj_m2", "system_mass_kg"):
        assert one[name] == pytest.approx(two[name])
