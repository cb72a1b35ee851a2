"""The ICD's sheets. Their pulses are fired again through `icd_section`, whose circuit is built here by hand."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from conftest import PAPER
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

import optim
from models.icd import circuit
from optim.analysis import sheets
from optim.analysis.sweeping import build_design

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LASTING = {
    **PAPER,
    "fidelity": "transient",
    "adhesive": "cotronics_1531",
    "capacitor": "film_1mf_1100v",
    "foil_thickness_um": 52,
    "aspect_ratio": 11.7,
    "switch": "vishay_70tps16",
    "switches_per_section": 3,
    "protected_span_m": 40,
    "banks": 4,
    "air_temperature_c": -17.78,
    "warm_air_temperature_c": 0,
    "voltage_control": "skin_temperature",
}
DESIGNS = st.fixed_dictionaries(
    {
        "fidelity": st.sampled_from(["transient", "energy_balance"]),
        "foil": st.sampled_from(list(optim.catalogue("foils").index)),
        "adhesive": st.sampled_from(["cotronics_1531", "cotronics_905"]),
        "capacitor": st.sampled_from(["film_0p5mf_1100v", "film_3mf_1100v", "electrolytic_18mf_400v"]),
        "capacitors_per_bank": st.integers(1, 3),
        "switch": st.sampled_from(["none", "ween_bt158w", "dynex_pt40qpx45"]),
        "switches_per_section": st.integers(1, 4),
        "foil_thickness_um": st.floats(8, 200),
        "aspect_ratio": st.floats(2, 50),
        "iced_temperature_c": st.floats(305, 360),
        "charge_fraction": st.floats(0.4, 1),
        "protected_span_m": st.sampled_from([0, 17, 60]),
        "cable_area_mm2": st.floats(2.5, 50),
        "banks": st.integers(1, 8),
        "air_temperature_c": st.floats(-30, -8),
        "warm_air_temperature_c": st.sampled_from([-8, 0, 15]),
        "voltage_control": st.sampled_from(["fixed", "skin_temperature"]),
        "least_charger_kg": st.sampled_from([0, 3]),
        "controller_mass_kg": st.sampled_from([0, 8]),
    }
)


def sheet_of(name, fixed, **tables):
    """Return the design that `fixed` describes, as a row of results, and its sheet of this name."""
    study = optim.load({"model": "icd", "fixed": fixed, **tables})
    (sheet,) = (sheet for sheet in study.model.sheets if sheet.name == name)
    (filled,) = sheets.fill_sheet(study, sheet, ["it"], build_design(study, {}).sized.model_values())
    return optim.evaluate(study, {}).iloc[0], filled


def fired(design, table):
    """Return what each row of a firing table does under the reference solver.

    The circuit is the default bench's 13 mΩ and 0.84 µH, with the design's coil and with 0.25 µH/m of cable.
    """
    can = optim.catalogue("capacitors").loc[design.capacitor]
    cans = design.capacitors_per_bank
    cable_mohm = 2 * table.cable_length_m * 16.8 / design.cable_area_mm2  # copper has 16.8 mΩ·mm²/m
    shared = ["foil", "adhesive", "foil_thickness_um", "section_length_mm", "section_width_mm"]
    rows = pd.DataFrame(
        {
            **design[shared],
            "capacitance_mf": cans * can.capacitance_mf,
            "esr_mohm": can.esr_mohm / cans,
            "voltage_v": table.charge_voltage_v,
            "air_temperature_c": table.skin_temperature_c,
            "lead_resistance_mohm": 13 + design.added_inductance_uh**0.6 + cable_mohm,
            "inductance_uh": 0.84 + design.added_inductance_uh + 0.25 * table.cable_length_m,
        }
    )
    return optim.evaluate({"model": "icd_section", "fixed": dict(rows.iloc[0])}, rows)


@given(DESIGNS)
def test_the_parts_add_up_to_the_system_mass(fixed):
    design, sheet = sheet_of("parts", fixed)
    parts = sheet.frame().set_index("part")
    assert parts.mass_kg.sum() == pytest.approx(design.system_mass_kg, rel=1e-12)
    assert parts.quantity["capacitor"] == design.banks * design.capacitors_per_bank
    assert parts.quantity["foil"] == design.sections
    assert ("cable" in parts.index, "switch" in parts.index) == (design.protected_span_m > 0, design.switch != "none")


@settings(max_examples=25)
@given(DESIGNS)
@example(LASTING | {"foil": "tungsten", "foil_thickness_um": 10, "aspect_ratio": 1.2})  # 8 % reaches the foil
def test_each_row_of_the_firing_table_reaches_the_iced_temperature(fixed):
    design, sheet = sheet_of("firing", fixed)
    table = sheet.frame()
    refired = fired(design, table)
    assert refired.iced_temperature_c.to_numpy() == pytest.approx(design.iced_temperature_c, abs=1.5)
    assert refired.no_ice_temperature_c.to_numpy() == pytest.approx(table.no_ice_temperature_c, abs=1.5)
    assert refired.peak_current_ka.to_numpy() == pytest.approx(table.peak_current_ka, rel=0.02)
    assert table.energy_j.to_numpy() == pytest.approx(refired.capacitance_mf * refired.voltage_v**2 / 2e3, rel=3e-4)

    cases = table[["skin_temperature_c", "cable_length_m"]]
    first = cases.iloc[0]
    last = cases.iloc[-1]
    assert list(first) == [design.air_temperature_c, 0]
    cable_end = design.protected_span_m / (2 * design.banks)
    assert list(last) == pytest.approx([min(design.warm_air_temperature_c, 0), cable_end], rel=1e-4)


@settings(max_examples=25)
@given(DESIGNS)
def test_the_coupon_reaches_the_iced_temperature(fixed):
    design, sheet = sheet_of("coupon", fixed)
    document = tomllib.loads(sheet.text())
    study = optim.load(document)
    assert set(document["fixed"]) == {item.name for item in study.model.inputs}
    assert optim.evaluate(study, {}).iced_temperature_c[0] == pytest.approx(design.iced_temperature_c, abs=1.5)


def test_the_highest_voltage_of_the_table_is_the_designs():
    design, sheet = sheet_of("firing", LASTING | {"charge_fraction": 0.9})
    assert design.charge_voltage_v == pytest.approx(990)  # 0.9 of the rated 1100 V
    assert sheet.frame().charge_voltage_v.max() == pytest.approx(990, abs=0.1)
    assert design.section_resistance_mohm == pytest.approx(83e-8 * 11.7 / 52e-6 * 1e3)  # ρ·aspect/thickness


def test_the_table_keeps_a_designs_allowance_for_a_weak_pulse_and_a_wrong_sensor():
    design, sheet = sheet_of("firing", LASTING | {"energy_tolerance": 0.03, "sensor_error_k": 2})
    table = sheet.frame()
    assert table.charge_voltage_v.max() == pytest.approx(design.charge_voltage_v, abs=0.1)
    assert fired(design, table).iced_temperature_c.to_numpy() == pytest.approx(table.iced_temperature_c, abs=1.5)
    weakest = table.assign(
        charge_voltage_v=table.charge_voltage_v * 0.97**0.5, skin_temperature_c=table.skin_temperature_c - 2
    )
    assert fired(design, weakest).iced_temperature_c.to_numpy() == pytest.approx(330, abs=1.5)
    assert any("weakest pulse reaches 330.0 °C" in note for note in sheet.notes)


def test_a_design_of_the_energy_balance_is_said_to_need_more_than_its_capacitor_bears():
    firing, coupon = (sheet_of(name, PAPER)[1] for name in ("firing", "coupon"))
    assert firing.frame().charge_voltage_v.min() > 1100
    for sheet in (firing, coupon):
        assert 'fidelity = "transient"' in sheet.warnings[0]
        assert "rated for 1100 V" in sheet.warnings[1]


def test_the_coupon_has_the_designs_inductor_and_a_voltage_that_is_safe_in_a_warm_room():
    design, sheet = sheet_of("coupon", LASTING)
    safe = float(sheet.warnings[0].split("charge to ")[1].split()[0])
    rows = {"warm_air_temperature_c": [-17.78, 25, 25], "voltage_v": [None, None, safe]}
    cold, warm, lowered = (row for _, row in optim.evaluate(tomllib.loads(sheet.text()), rows).iterrows())
    assert cold.added_inductance_uh == lowered.added_inductance_uh == pytest.approx(design.added_inductance_uh)
    assert cold.temperature_margin_k > 0 > warm.temperature_margin_k
    assert 3 < lowered.temperature_margin_k < 7  # the sheet aims at 5 K
    assert f"gives {warm.no_ice_temperature_c:.0f} °C" in sheet.text().replace("\n#", "")


def test_the_coupon_carries_the_users_own_records():
    foil = {"based_on": "ss_17_7ph", "resistivity_ohm_m": 1.2e-6, "name": 'Mine "A"\n[x]'}
    tables = {"foils": {"my foil": foil}, "adhesives": {"cotronics_1531": {"conductivity_w_m_k": 2}}}
    _, sheet = sheet_of("coupon", LASTING | {"foil": "my foil"}, **tables)
    study = optim.load(tomllib.loads(sheet.text()))
    assert study.catalogue["foils"]["my foil"].name == foil["name"]
    assert optim.evaluate(study, {}).iced_temperature_c[0] == pytest.approx(330, abs=1.5)


def test_a_part_number_is_not_handed_down_to_another_part():
    switches = {"mine": {"based_on": "vishay_70tps16"}, "numbered": {"based_on": "mine", "part_number": "X-1"}}
    for switch, number in (("vishay_70tps16", "70TPS16"), ("mine", ""), ("numbered", "X-1")):
        _, sheet = sheet_of("parts", LASTING | {"switch": switch}, switches=switches)
        assert sheet.frame().set_index("part").part_number["switch"] == number


@pytest.mark.parametrize(
    ("warning", "fine", "faulty"),
    [
        ("charger_too_slow", {"cycle_s": 120, "charger_power_kw": 4}, {"cycle_s": 120, "charger_power_kw": 3}),
        ("sections_short_of_span", {"strip_area_m2": 1.1}, {"strip_area_m2": 0.8}),
        ("wrinkles", {"adhesive": "cotronics_905"}, {}),
    ],
)
def test_hardware_that_cannot_work_is_warned_of_and_stays_feasible(warning, fine, faulty):
    """The cases lie on either side of where this code warns. They guard against change, and do not prove that place."""
    for changes, expected in ((fine, False), (faulty, True)):
        study = optim.load({"model": "icd", "fixed": LASTING | changes})
        for row in (optim.evaluate(study, {}), optim.sweep(study, {}, {"ice_thickness_mm": [5]})):
            assert (warning in row.warnings[0].split(), row.feasible[0]) == (expected, True)


@pytest.mark.parametrize("damping", [0.4, 0.6, 0.7, 1, 2, 10])
def test_nine_tenths_of_the_heat_come_as_late_as_the_description_of_pulse_ms_says(damping):
    # With L = C = 1, the state is the voltage and the current, and the sum of their squares is the energy left.
    dynamics = np.array([[0, -1], [1, -2 * damping]])
    scale = circuit.pulse_length(2 * damping, 1, 1)
    early, late = (np.square(expm(dynamics * scale * factor)[:, 0]).sum() for factor in (1.15, 1.35))
    assert early > 0.1 > late
