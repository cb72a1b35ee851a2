"""Every record of the catalogue has its origins, and values that are plausible for its kind."""

import pytest
from conftest import SMALL, study_from

from materials import load_catalogue

CATALOGUE = load_catalogue()


def each(*kinds):
    return pytest.mark.parametrize(
        "record", [pytest.param(record, id=name) for kind in kinds for name, record in CATALOGUE[kind].items()]
    )


@each(*CATALOGUE)
def test_every_value_says_where_it_comes_from(record):
    given = record.model_fields_set & set(record.units())
    assert given == set(record.origins)
    assert all(len(origin.note) > 10 for origin in record.origins.values())


@each("foils")
def test_a_foil_behaves_like_a_metal(record):
    lorenz = record.conductivity_w_m_k * record.resistivity_ohm_m / 293
    assert 0.9 < lorenz / 2.44e-8 < 2.5  # Wiedemann and Franz; an alloy's lattice conducts too
    assert 2e6 < record.heat_capacity < 4.5e6  # Dulong and Petit
    assert 3000 < (record.modulus_gpa * 1e9 / record.density_kg_m3) ** 0.5 < 6000  # speed of sound
    assert 2e-4 < record.strength_mpa / (1e3 * record.modulus_gpa) < 1e-2  # strain at yield
    assert 1e-6 < record.expansion_per_k < 2.5e-5
    assert 0 < record.resistivity_tcr_per_k < 6e-3
    assert 200 <= record.max_temperature_c <= 1000


@each("adhesives")
def test_a_substrate_behaves_like_an_insulator(record):
    assert 0.1 <= record.conductivity_w_m_k < 5
    assert 0.9e6 < record.heat_capacity < 3.5e6
    assert 1e-7 < record.expansion_per_k <= 4e-4
    rubber = record.modulus_gpa < 0.01
    assert 1e-4 < record.strength_mpa / (1e3 * record.modulus_gpa) < (5 if rubber else 0.1)
    assert 250 <= record.max_temperature_c <= 1500


@each("capacitors")
def test_a_capacitor_stores_what_its_kind_can(record):
    per_kg = record.capacitance_mf * 1e-3 * record.voltage_v**2 / 2 / record.mass_kg
    time_constant = record.esr_mohm * record.capacitance_mf * 1e-6
    if "electrolytic" in record.name:
        assert 300 < per_kg < 1200 and 5e-5 < time_constant < 1e-3
    else:
        assert 120 < per_kg < 185 and 1e-7 < time_constant < 1e-5


def test_all_means_those_that_bond_and_includes_the_studys_own():
    text = SMALL.replace('["cotronics_1531", "cotronics_905"]', '"all"')
    names = study_from(text + '[adhesives.ours]\nbased_on = "cotronics_905"').variables["adhesive"]
    assert set(names) == {
        "cotronics_1531",
        "permatex_optimum",
        "cotronics_905",
        "cotronics_940le",
        "loctite_2000",
        "ours",
    }


def test_an_amended_record_stays_in_its_study_and_derives_its_shear_modulus_anew():
    record = study_from(SMALL + "[adhesives.cotronics_905]\nmodulus_gpa = 3").catalogue["adhesives"]["cotronics_905"]
    assert record.shear_modulus == pytest.approx(1e9)
    assert (record.origins["modulus_gpa"].kind, record.origins["strength_mpa"].kind) == ("study", "source")
    assert load_catalogue()["adhesives"]["cotronics_905"].shear_modulus == pytest.approx(2.5e9)
