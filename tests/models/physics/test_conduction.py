"""The reference solver against closed forms, the conservation of energy, a finer grid and an independent solver."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import erf, erfc

from models.icd import circuit
from models.icd.transient import melting_effusivity, neumann_root
from models.petd import closed_forms
from models.physics import conduction
from optim.validation.rows import evaluate_case

# Each is a conductivity in W/(m·K) and a heat capacity in J/(m³·K).
STEEL = (16.4, 7800 * 460)
SILICONE = (0.2, 1180 * 1050)
# The prototype of Petrenko 2026, Table 2.
TABLE_2 = {
    "foil": "ss_17_7ph",
    "adhesive": "permatex_optimum",
    "foil_thickness_um": 76.2,
    "section_length_mm": 150,
    "section_width_mm": 20,
    "capacitance_mf": 1.5,
    "voltage_v": 720,
    "esr_mohm": 1.1,
    "lead_resistance_mohm": 11.6,
}


def stack(*layers):
    """Return these layers as the array that the solver takes."""
    return np.array(layers, dtype=float)


def neumann(face, start):
    """Return the root λ of Neumann's solution for ice at `start` °C whose face is held at `face` °C.

    The melt is then 2·λ·√(α·t) deep, where α is the diffusivity of water.
    """
    water = 0.6 / 4.186e6  # the two diffusivities, in m²/s
    ice = 2.2 / 1.932e6
    ratio = np.sqrt(water / ice)

    def balance(root):
        arriving = 0.6 * face * np.exp(-(root**2)) / (erf(root) * np.sqrt(np.pi * water))
        leaving = 2.2 * -start * np.exp(-((ratio * root) ** 2)) / (erfc(ratio * root) * np.sqrt(np.pi * ice))
        return arriving - leaving - 920 * 333e3 * root * np.sqrt(water)

    return brentq(balance, 1e-4, 3, xtol=1e-13)


@pytest.mark.parametrize(("face", "start"), [(330, -10), (20, -30)])
def test_melting_against_neumann(face, start):
    reservoir = conduction.solid(1.0, 1e14, 1e14, face)  # too massive to cool
    layers = stack(reservoir, conduction.ice(np.inf, start))
    history = conduction.heat_pulse(
        layers, heater=0, flux=0.0, duration=1.0, melt=1.0, scale=0.1, cooling=0.0, fineness=1.0
    )
    late = history[history[:, conduction.TIME] > 0.3]
    assert late[:, conduction.MELT] == pytest.approx(
        2 * neumann(face, start) * np.sqrt(0.6 / 4.186e6 * late[:, conduction.TIME]), rel=0.01
    )


@given(st.floats(100, 374), st.floats(-60, 0))
def test_the_surrogates_neumann_root(face, start):
    assert neumann_root(face, start) == pytest.approx(neumann(face, start), rel=1e-8)
    assert melting_effusivity(face, start) > np.sqrt(0.6 * 4.186e6)


def test_a_half_space_under_constant_flux_and_after_it():
    """A half-space of effusivity e warms by 2·q·√(t/π)/e. Switching off at 2 s adds the same for −q from then on."""
    layers = stack(conduction.solid(1e-10, *STEEL, 20), conduction.solid(np.inf, *SILICONE, 20))
    history = conduction.heat_pulse(
        layers, heater=0, flux=1e4, duration=2.0, melt=1.0, scale=2.0, cooling=3.0, fineness=1.0
    )
    time = history[history[:, conduction.TIME] > 0.2, conduction.TIME]
    exact = 2e4 / np.sqrt(np.pi * np.prod(SILICONE)) * (np.sqrt(time) - np.sqrt(np.maximum(time - 2, 0)))
    assert time[-1] >= 5
    assert history[-len(time) :, conduction.FACE] - 20 == pytest.approx(exact, rel=0.01)


def test_a_bare_film_against_its_closed_form():
    layers = stack(conduction.solid(np.inf, *SILICONE, 0), conduction.solid(50e-6, *STEEL, 0))
    history = conduction.heat_pulse(
        layers, heater=1, flux=5e5, duration=0.05, melt=1.0, scale=0.05, cooling=0.0, fineness=1.0
    )
    exact = closed_forms.dry_rise(5e5, 0.05, np.sqrt(np.prod(SILICONE)), 50e-6 * STEEL[1], 50e-6 / STEEL[0])
    assert history[:, conduction.HOTTEST].max() == pytest.approx(exact, rel=2e-3)


@given(st.floats(4.3, 6.5), st.floats(-40, -2), st.floats(5e-6, 2e-4))
def test_a_covered_heater_melts_refreezes_and_conserves_energy(log_flux, start, depth):
    layers = [
        conduction.solid(np.inf, *SILICONE, start),
        conduction.solid(2e-5, *STEEL, start),
        conduction.solid(5e-5, 0.12, 1.5e6, start),
    ]
    iced = stack(*layers, conduction.ice(np.inf, start))
    history = conduction.heat_pulse(
        iced, heater=1, flux=10**log_flux, duration=np.inf, melt=depth, scale=0.5, cooling=1e5, fineness=0.5
    )
    gained = history[:, conduction.STORED] - history[0, conduction.STORED]
    assert gained == pytest.approx(history[:, conduction.DELIVERED], abs=1e-6 * gained[-1])
    assert history[history[:, conduction.DELIVERED].argmax(), conduction.MELT] == pytest.approx(depth, rel=0.02)
    assert history[-1, conduction.MELT] == 0


@pytest.mark.parametrize("resistance", [0.005, 0.0333, 0.5])
def test_a_discharge_against_the_exact_circuit(resistance):
    layers = stack(
        conduction.solid(np.inf, *SILICONE, -10), conduction.solid(5e-5, *STEEL, -10), conduction.ice(np.inf, -10)
    )
    rlc = np.array([1.5e-3, 0.84e-6, 0.014, resistance, 0])
    history = conduction.discharge(layers, heater=1, rlc=rlc, voltage=700.0, area=0.004, fineness=1.0)
    total = resistance + 0.014
    assert history[:, conduction.CURRENT].max() == pytest.approx(
        circuit.peak_current(700, total, 1.5e-3, 0.84e-6), rel=1e-3
    )
    # The capacitor holds C·V²/2 = 367.5 J, of which the foil takes its share of the resistance.
    assert history[-1, conduction.STORED] - history[0, conduction.STORED] == pytest.approx(
        367.5 / 0.004 * resistance / total, rel=1e-4
    )


def test_a_rising_resistance_against_its_closed_form():
    """An insulated foil gets dQ = R/(R + rest) of each joule, with R linear in Q."""
    cold = 0.02  # Ω, the foil at 20 °C
    rest = 0.014  # Ω
    slope = 4.5e-3  # 1/K
    capacity = 5e-5 * STEEL[1]  # J/(m²·K)
    energy = 367.5 / 0.004  # J/m², which is C·V²/2 over the area
    layers = stack(conduction.solid(5e-5, *STEEL, 20))
    rlc = np.array([1.5e-3, 0.84e-6, rest, cold, slope])
    history = conduction.discharge(layers, heater=0, rlc=rlc, voltage=700.0, area=0.004, fineness=1.0)
    rise = brentq(lambda t: capacity * (t + rest / (cold * slope) * np.log1p(slope * t)) - energy, 0, 1e4)
    assert history[-1, conduction.MEAN] - 20 == pytest.approx(rise, rel=1e-3)


def test_a_finer_grid_agrees():
    layers = stack(
        conduction.solid(np.inf, *SILICONE, -18), conduction.solid(12e-6, 163, 2.6e6, -18), conduction.ice(np.inf, -18)
    )
    rlc = np.array([1e-3, 0.84e-6, 0.014, 0.05, 4.8e-3])

    def peak_c(fineness):
        history = conduction.discharge(layers, heater=1, rlc=rlc, voltage=1100.0, area=0.02, fineness=fineness)
        return history[:, conduction.FACE].max()

    coarse = peak_c(1.0)
    fine = peak_c(3.0)
    assert 250 < fine < 450 and coarse == pytest.approx(fine, abs=0.2)


@pytest.mark.parametrize(
    ("resistivity", "temperatures", "time", "current"),
    [(130e-8, (325.2, 366.7, 407.3), 0.475, 4.730), (83e-8, (313.3, 360.2, 391.4), 0.347, 6.665)],
)
def test_table_2_against_an_independent_solver(resistivity, temperatures, time, current):
    """The expected values are computed, not printed: a separate solver gave them, on a grid converged to 0.1 K.

    For the first case, Petrenko 2026 prints 330 °C at about 400 µs.
    """
    ours = evaluate_case(
        "icd_section", TABLE_2, foils={"ss_17_7ph": {"resistivity_ohm_m": resistivity, "resistivity_tcr_per_k": 0}}
    )
    assert (ours.iced_temperature_c, ours.iced_foil_temperature_c, ours.no_ice_temperature_c) == pytest.approx(
        temperatures, abs=0.3
    )
    assert (ours.peak_time_ms, ours.peak_current_ka) == pytest.approx((time, current), rel=0.005)
