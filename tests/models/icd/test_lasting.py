"""Stress, life, switches and voltage control, against hand calculations and a finite-element plate."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import PAPER
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import spsolve

from materials import load_catalogue
from models.base.batch import Records
from models.icd import fatigue, stress
from optim.validation.rows import evaluate_case

TRANSIENT = PAPER | {"fidelity": "transient"}
# Each case is the foil's modulus in GPa, Poisson's ratio, thermal strain and thickness in µm, the bond's shear modulus
# in MPa, and the length and width in mm. Then come the lengthwise, von Mises and shear stresses in MPa, which were
# worked out from the two-way formulas apart from this code.
PLATES = [
    ((204, 0.29, 4.95e-3, 25, 2500, 400, 80), (1422.25, 1422.25, 28.98)),
    ((204, 0.29, 4.4e-3, 50, 0.4, 400, 40), (424.36, 420.44, 0.2435)),
    ((114, 0.33, 3.76e-3, 50, 100, 100, 20), (527.32, 458.39, 4.242)),
]


def bonded(modulus, poisson, strain, thickness, shear, length, width):
    """Return a foil on 1 mm of bond, in the units of `PLATES`. A rise of 1 K gives it the thermal `strain`."""
    foil = SimpleNamespace(modulus_gpa=modulus, poisson_ratio=poisson, expansion_per_k=strain, density_kg_m3=7800)
    adhesive = SimpleNamespace(shear_modulus=shear * 1e6, expansion_per_k=0, modulus_gpa=0)
    return stress.BondedFoil(
        foil, adhesive, thickness=thickness * 1e-6, bond_thickness=1e-3, length=length * 1e-3, width=width * 1e-3
    )


def plate(modulus, poisson, strain, thickness, shear, length, width, n=40):
    """Return the von Mises stress at a plate's middle and the bond's shear at its corner, in Pa, by finite elements.

    It solves a quarter of a plane-stress plate on shear springs, with n × n bilinear elements that shrink toward the
    free edges. The arguments are those of `bonded`. Each node has two displacements, in x and in y.
    """
    spacing = 1 - np.linspace(1, 0, n + 1) ** 3
    x = length / 2e3 * spacing
    y = width / 2e3 * spacing
    hooke = modulus * 1e9 / (1 - poisson**2) * np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    spring = shear * 1e9  # Pa/m: the shear modulus over the bond's 1 mm
    thermal_strain = np.array([strain, strain, 0])
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])  # of an element, in its own coordinates

    def unknowns(i, j):
        """Return the numbers of an element's eight displacements."""
        nodes = (i + (corners[:, 0] > 0)) * (n + 1) + j + (corners[:, 1] > 0)
        return (2 * nodes[:, None] + [0, 1]).ravel()

    def strain_matrix(i, j, point):
        """Return the matrix from those displacements to the three strains at a point of the element."""
        slopes = corners * (1 + corners * point)[:, ::-1] / 2 / [x[i + 1] - x[i], y[j + 1] - y[j]]
        by_x, by_y = slopes.T
        matrix = np.zeros((3, 8))
        matrix[0, ::2] = by_x
        matrix[1, 1::2] = by_y
        matrix[2, ::2] = by_y
        matrix[2, 1::2] = by_x
        return matrix

    # Assemble the stiffness and the thermal load, with 2 × 2 Gauss points in each element.
    load = np.zeros(2 * (n + 1) ** 2)
    entries = []
    for i, j, point in itertools.product(range(n), range(n), corners / 3**0.5):
        dofs = unknowns(i, j)
        strains = strain_matrix(i, j, point)
        shapes = np.kron((1 + corners * point).prod(axis=1) / 4, np.eye(2))
        area = (x[i + 1] - x[i]) * (y[j + 1] - y[j]) / 4
        matrix = thickness * 1e-6 * strains.T @ hooke @ strains + spring * shapes.T @ shapes
        entries.append((area * matrix.ravel(), dofs.repeat(8), np.tile(dofs, 8)))
        load[dofs] += area * thickness * 1e-6 * strains.T @ hooke @ thermal_strain
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    stiffness = sparse.csr_array((values, (rows, columns)))

    # Nothing moves across the two planes of symmetry.
    is_held = np.zeros((n + 1, n + 1, 2), dtype=bool)
    is_held[0, :, 0] = True
    is_held[:, 0, 1] = True
    is_free = ~is_held.ravel()
    displacements = np.zeros(len(load))
    displacements[is_free] = spsolve(stiffness[is_free][:, is_free], load[is_free])

    middle_strain = strain_matrix(0, 0, np.zeros(2)) @ displacements[unknowns(0, 0)]
    along, across, _ = hooke @ (middle_strain - thermal_strain)
    return np.sqrt(along**2 - along * across + across**2), spring * np.hypot(*displacements[-2:])


@pytest.mark.parametrize(("case", "expected"), PLATES)
def test_two_way_stress_by_hand_and_by_finite_elements(case, expected):
    ours = bonded(*case).two_way(1.0)
    assert np.array([ours.lengthwise, ours.foil, ours.shear]) / 1e6 == pytest.approx(expected, rel=5e-4)
    mises, shear = plate(*case)
    assert ours.foil == pytest.approx(mises, rel=0.012)
    assert shear <= ours.shear < 1.06 * shear


@given(st.floats(0.1, 5000), st.floats(5, 1000), st.floats(5, 1000))
def test_stress_has_no_favoured_side_and_never_passes_a_rigid_bonds(shear, a, b):
    steel = {"modulus": 204, "poisson": 0.29, "strain": 4e-3, "thickness": 50, "shear": shear}
    one = bonded(length=a, width=b, **steel).two_way(1.0)
    other = bonded(length=b, width=a, **steel).two_way(1.0)
    assert np.array(one) == pytest.approx(np.array(other))
    assert one.foil <= 204e9 * 4e-3 / 0.71 * (1 + 1e-12)  # E·α·ΔT/(1 − ν)


def test_ringing_and_wrinkling_by_hand():
    """The values were worked out from the same formulas apart from this code. They check the arithmetic only."""
    steel_on_silicone = {"modulus": 204, "poisson": 0.29, "strain": 1, "shear": 0.4, "length": 150, "width": 20}
    soft = bonded(thickness=76.2, **steel_on_silicone)
    assert (soft.two_way(1.0).foil + soft.ringing_stress(1.0, 2e-4)) / 204e9 == pytest.approx(0.339, abs=0.003)
    limits = [bonded(thickness=thickness, **steel_on_silicone).wrinkling_stress() / 1e6 for thickness in (76.2, 25)]
    assert limits == pytest.approx([170.4, 55.9], rel=1e-3)


@pytest.mark.parametrize(
    ("foil", "stress_range", "pulses"),
    [
        ("ss_17_7ph", 1000, 8.19e5),
        ("ss_17_7ph", 1485, 3.93e4),
        ("ss_304", 1000, 9170),
        ("tungsten", 754, 2e5),
        ("invar", 390, 2e5),
        ("niobium", 0, 1e12),
    ],
)
def test_life_by_hand(foil, stress_range, pulses):
    """The lives solve Manson's (1965) equation, and were worked out apart from this code. The last is the cap."""
    record = Records([load_catalogue()["foils"][foil]], np.array(0))
    assert fatigue.life(record, np.array(stress_range)) == pytest.approx(pulses, rel=0.015)


def test_only_the_papers_method_keeps_one_way_stress():
    """On a stiff bond the two-way stress is 1/(1 − ν) = 1/0.71 times the one-way. Twice this steel's yield is 2400 MPa."""
    table = evaluate_case("icd", PAPER, {"fidelity": ["energy_balance", "transient"]})
    locked = 204e3 * 1.1e-5 * (table.no_ice_temperature_c + 10)  # E·α·ΔT in MPa, from -10 °C
    assert list(table.foil_stress_mpa / locked) == pytest.approx([1, 1 / 0.71])
    assert list(table.shakedown_ratio) == pytest.approx(list(locked / 0.71 / 2400), rel=2e-3)


def test_a_brittle_foil_may_not_yield():
    ours = evaluate_case("icd", TRANSIENT | {"foil": "tungsten", "aspect_ratio": 30})
    assert ours.shakedown_ratio == pytest.approx(ours.foil_stress_ratio, rel=0.01)


@pytest.mark.parametrize(("count", "inductance", "coil"), [(1, 6.49, 0.230), (4, 1.32, 0.088)])
def test_the_inductor_enters_the_circuit_and_the_mass(count, inductance, coil):
    """The inductances in µH and the coils' masses in kg were worked out apart from this code, for 1100 V and 0.84 µH.

    The 70TPS16's data sheet rates it for 150 A/µs, 10,200 A²·s and 1600 V. The catalogue gives it 0.015 kg.
    """
    ours = evaluate_case("icd", TRANSIENT | {"switch": "vishay_70tps16", "switches_per_section": count})
    added = ours.added_inductance_uh
    same = evaluate_case("icd", TRANSIENT | {"inductance_uh": 0.84 + added, "lead_resistance_mohm": 13 + added**0.6})
    shared = 1 + 0.8 * (count - 1)
    assert (added, ours.current_rise_a_us) == pytest.approx((inductance, 150 * shared), rel=3e-3)
    assert ours.peak_current_ka == pytest.approx(same.peak_current_ka)
    assert same.switch_ratio == 0
    assert ours.system_mass_kg - same.system_mass_kg == pytest.approx(
        3 * coil + ours.sections * count * 0.015, abs=0.003
    )
    length = 2 * ours.i2t_a2s / (ours.peak_current_ka * 1e3) ** 2
    heat = ours.i2t_a2s / (0.25 * shared**2 * 10200 * (length / 0.01) ** 0.5)
    assert ours.switch_ratio == pytest.approx(max(heat, 1100 / 0.72 / 1600))


def test_a_capacitors_rating_is_its_own_or_the_film_rule():
    fixed = TRANSIENT | {"capacitors_per_bank": 2}
    ours = evaluate_case("icd", fixed)
    rated = evaluate_case("icd", fixed, capacitors={"film_3mf_1100v": {"peak_current_ka": 2}})
    # Two capacitors of 3 mF at 5.3 V/µs bear 31.8 kA, and two that are rated at 2 kA bear 4.
    assert (ours.capacitor_ratio, rated.capacitor_ratio) == pytest.approx(ours.peak_current_ka / np.array([31.8, 4]))


def test_voltage_control_makes_the_cold_day_the_hottest():
    days = TRANSIENT | {
        "air_temperature_c": -17.78,
        "iced_temperature_c": 320,
        "foil_thickness_um": 76.2,
        "aspect_ratio": 12,
    }
    columns = {"warm_air_temperature_c": [-17.78, 0, 0, 0], "voltage_control": ["fixed"] * 2 + ["skin_temperature"] * 2}
    table = evaluate_case("icd", days, columns | {"sensor_error_k": [0, 0, 0, 3]})
    cold, fixed, controlled, unsure = table.no_ice_temperature_c
    assert fixed - cold == pytest.approx(17.78, abs=0.5)
    assert controlled == pytest.approx(cold)
    # A wrong sensor starts the dry pulse 3 K warmer, and sizes it for an iced rise of 3 K more than 337.78 K.
    assert unsure - cold == pytest.approx(3 + 3 * (cold + 17.78) / 337.78, abs=0.7)


def test_a_section_as_built_bears_what_the_sized_one_does():
    extra = {
        "switch": "vishay_70tps16",
        "switches_per_section": 3,
        "voltage_control": "skin_temperature",
        "sensor_error_k": 2,
    }
    shared = extra | {
        "foil": "ss_17_7ph",
        "adhesive": "cotronics_1531",
        "foil_thickness_um": 60,
        "warm_air_temperature_c": 0,
    }
    sized = evaluate_case("icd", TRANSIENT | shared | {"aspect_ratio": 12})
    sizes = {name: sized[name] for name in ("section_length_mm", "section_width_mm")}
    built = evaluate_case("icd_section", shared | sizes | {"capacitance_mf": 3, "voltage_v": 1100})
    for name in (
        "shakedown_ratio",
        "wrinkling_ratio",
        "added_inductance_uh",
        "switch_ratio",
        "capacitor_ratio",
        "adhesive_stress_ratio",
    ):
        assert built[name] == pytest.approx(sized[name], rel=0.02)


def test_the_aircraft_counts_its_controller_once():
    table = evaluate_case(
        "aircraft", {}, {"strips": ["icd", "icd", "continuous", "continuous"], "controller_mass_kg": [0, 8] * 2}
    )
    assert np.diff(table.system_mass_kg)[::2] == pytest.approx(8)


@pytest.mark.parametrize("fidelity", ["energy_balance", "transient"])
@pytest.mark.parametrize("foil", ["ss_17_7ph", "tungsten", "ti_grade_5"])
def test_under_control_a_warmer_day_is_milder_in_every_way(fidelity, foil):
    """One section, with its energy sized again for each day."""
    days = {"air_temperature_c": [-40, -17.78, -10, 0]}
    fixed = PAPER | {
        "fidelity": fidelity,
        "foil": foil,
        "iced_temperature_c": 320,
        "foil_thickness_um": 76.2,
        "aspect_ratio": 30,
    }
    energy = evaluate_case("icd", fixed, days).energy_kj_m2.to_numpy()
    table = evaluate_case("icd", fixed, days | {"charge_fraction": np.sqrt(energy / energy[0])})
    assert list(table.section_length_mm) == pytest.approx([table.section_length_mm[0]] * 4)
    # These are √((320 − T)/(320 + 17.78)) at -10 and 0 °C: the energy is nearly proportional to the iced rise.
    assert list(table.charge_fraction[2:] / table.charge_fraction[1]) == pytest.approx([0.9884, 0.9733], rel=0.012)
    loads = table[["no_ice_temperature_c", "peak_current_ka", "i2t_a2s", "shakedown_ratio"]]
    assert (loads.diff()[1:] < 0).all(axis=None)
