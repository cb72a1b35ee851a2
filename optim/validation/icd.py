"""The models `icd` and `icd_section` against Petrenko (2026): its four tables, its prototype and its Boeing 787.

The paper's Tables A1 and A2 list the properties of its foils and its adhesives. COMSOL is the finite-element program
with which it simulates a pulse.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from materials import Adhesive, load_catalogue
from models.base.batch import Records
from models.icd import cavitation, stress
from optim.validation.icd_tables import AS_PRINTED, TABLE_1, TABLE_3, TABLE_4, FoilSection, PrintedDesign
from optim.validation.rows import Comparison, Row, evaluate_case

# The paper's calculations start from this temperature, and take the foil to that one under the ice.
START_C = -10
ICED_C = 330
FLASH_C = 300  # above which the melt film turns to steam
BOND_THICKNESS_M = 1e-3
BENCH_CIRCUIT = {"lead_resistance_mohm": 11.6, "esr_mohm": 1.1}  # of Table 2

# Table 1's problem, and the grid on which it is solved here.
NO_ICE_LIMIT_C = 400
LIMIT_TOLERANCE_K = 0.001
ASPECT_PER_THICKNESS = np.geomspace(0.01, 2, 1500)  # the aspect ratio over the foil's thickness, in 1/µm
FIRST_THICKNESS_UM = 10.0
MOST_THICKNESS_UM = 400
THICKNESS_ITERATIONS = 3

# Table 2's section, and the resistivity in Ω·m that its resistance implies.
TABLE_2_SECTION = FoilSection(
    "ss_17_7ph", "permatex_optimum", thickness_um=76.2, width_mm=20, length_mm=150, voltage_v=720, capacitance_mf=1.5
)
TABLE_2_RESISTIVITY = 130e-8

# The Boeing 787 of the paper's section 4.
B787_SECTION = FoilSection(
    "ss_17_7ph", "cotronics_905", thickness_um=25, width_mm=85, length_mm=428, voltage_v=1100, capacitance_mf=3
)
B787_STRIP_AREA_M2 = 3.98
B787_CYCLE_S = 180
B787_ENERGY_KJ_M2 = 50


def sections() -> Iterator[Comparison]:
    """Yield the comparisons with the paper."""
    yield from (_table_1(), _table_2(), _table_3(), _table_4(), _prototype(), _sizing())


def _printed_foil(foil: str) -> Any:
    """Return a foil's record with the paper's own values."""
    return load_catalogue()["foils"][foil].model_copy(update=AS_PRINTED.get(foil))


def _sized(section: FoilSection) -> Any:
    """Return the results of `icd`, which keeps the section's aspect ratio but finds its size."""
    fixed = {
        "foil": section.foil,
        "adhesive": section.substrate,
        "foil_thickness_um": section.thickness_um,
        "aspect_ratio": section.length_mm / section.width_mm,
        "capacitor": "bank",
    }
    bank = {"based_on": "film_3mf_1100v", "capacitance_mf": section.capacitance_mf, "voltage_v": section.voltage_v}
    return evaluate_case("icd", fixed, capacitors={"bank": bank}, foils=AS_PRINTED)


def _as_built(section: FoilSection, foils: dict[str, dict[str, float]] = AS_PRINTED) -> Any:
    """Return the results of `icd_section`, which fires the section as it is in the bench circuit."""
    fixed = {
        "foil": section.foil,
        "adhesive": section.substrate,
        "foil_thickness_um": section.thickness_um,
        "section_width_mm": section.width_mm,
        "section_length_mm": section.length_mm,
        "voltage_v": section.voltage_v,
        "capacitance_mf": section.capacitance_mf,
    }
    return evaluate_case("icd_section", fixed | BENCH_CIRCUIT, foils=foils)


def least_energy(foil: str) -> Any:
    """Solve Table 1's problem: return the design of least energy whose no-ice temperature is within the limit.

    The ratio of aspect ratio to thickness sets the foil's resistance, and so the circuit. For each such ratio on a
    grid, the thickness is iterated until the no-ice temperature is on its limit. The best of those designs is taken.
    """
    fixed = {
        "foil": foil,
        "adhesive": "cotronics_1531",
        "capacitor": "film_1p5mf_1100v",
        "foil_thickness_um": FIRST_THICKNESS_UM,
        "aspect_ratio": 1,
    }
    capacity_per_um = _printed_foil(foil).heat_capacity * 1e-6  # J/(m²·K)
    thickness_um = np.full(len(ASPECT_PER_THICKNESS), FIRST_THICKNESS_UM)
    for _ in range(THICKNESS_ITERATIONS):
        columns = {"foil_thickness_um": thickness_um, "aspect_ratio": ASPECT_PER_THICKNESS * thickness_um}
        table = evaluate_case("icd", fixed, columns, foils=AS_PRINTED)
        # The overshoot past the iced temperature falls as the dry heat capacity grows, which is linear in thickness.
        # It goes as 1 over that capacity, which is in J/(m²·K), so this is the thickness that puts it on the limit.
        capacity = table.foil_energy_kj_m2 * 1e3 / (table.no_ice_temperature_c - START_C)
        overshoot_over_allowed = (table.no_ice_temperature_c - ICED_C) / (NO_ICE_LIMIT_C - ICED_C)
        lacking_capacity = capacity * (overshoot_over_allowed - 1)
        thickness_um = np.minimum(thickness_um + lacking_capacity.to_numpy() / capacity_per_um, MOST_THICKNESS_UM)
    is_within_limit = table.no_ice_temperature_c <= NO_ICE_LIMIT_C + LIMIT_TOLERANCE_K
    return table.loc[table.energy_kj_m2[is_within_limit].idxmin()]


def _table_1() -> Comparison:
    """Compare the design of least energy for each foil."""
    same = (
        "By the paper's equations the optimum is critically damped, and its energy and pulse are the same for every "
        "foil and substrate. The printed values scatter around it."
    )
    substrate = (
        "The printed optima have a damping of 0.72 to 1.01, where the equations' own is 1. Thickness also depends on "
        "the substrate, which the paper does not name; we take Cotronics 1531."
    )
    rows = []
    for printed in TABLE_1:
        foil = printed.foil
        best = least_energy(foil)
        rows += [
            Row(f"{foil}: energy, kJ/m²", printed.energy_kj_m2, best.energy_kj_m2, reason=same),
            Row(f"{foil}: pulse, ms", printed.pulse_ms, best.pulse_ms, reason=same),
            Row(f"{foil}: thickness, µm", printed.thickness_um, best.foil_thickness_um, reason=substrate),
            Row(f"{foil}: aspect ratio", printed.aspect_ratio, best.aspect_ratio, reason=substrate),
        ]
    return Comparison("ICD Table 1: least energy with no-ice temperature at most 400 °C (Petrenko 2026)", rows)


def _table_2() -> Comparison:
    """Compare the prototype's circuit, with Table A1's resistivity and with the one that Table 2 implies."""
    section = TABLE_2_SECTION
    fixed = {
        "foil": section.foil,
        "adhesive": section.substrate,
        "capacitor": "film_1p5mf_1100v",
        "foil_thickness_um": section.thickness_um,
        "aspect_ratio": section.length_mm / section.width_mm,
        "lead_resistance_mohm": 11.7,  # with this capacitor's 1 mΩ, it makes up the 12.7 mΩ of `BENCH_CIRCUIT`
    }
    implied_foil = {"resistivity_ohm_m": TABLE_2_RESISTIVITY}
    listed = evaluate_case("icd", fixed)
    implied = evaluate_case("icd", fixed, foils={section.foil: implied_foil})
    comsol = _as_built(section, foils={section.foil: implied_foil | {"resistivity_tcr_per_k": 0}})
    foil_energy = section.stored_kj_m2 * (implied.foil_energy_kj_m2 / implied.energy_kj_m2)

    resistivity = "Table 2 needs a resistivity of 130·10⁻⁸ Ω·m, where Table A1 gives 83."
    formula = "The table's own formula and resistances give 117."
    flat = "The peak is flat, and the paper's time is rough."
    # The circuit is overdamped, so its pulse length is RC, which gives the resistance.
    rows = [
        Row("stored energy, kJ/m²", 130, section.stored_kj_m2),
        Row("total resistance, Ω", 0.142, listed.pulse_ms / section.capacitance_mf, reason=resistivity),
        Row("damping", 3, listed.damping, reason=resistivity),
        Row("total resistance at 130·10⁻⁸ Ω·m, Ω", 0.142, implied.pulse_ms / section.capacitance_mf),
        Row("damping at 130·10⁻⁸ Ω·m", 3, implied.damping),
        Row("foil energy at 130·10⁻⁸ Ω·m, kJ/m²", 108, foil_energy, reason=formula),
        Row("COMSOL: peak under the ice, °C", 330, comsol.iced_temperature_c),
        Row("COMSOL: its time, ms", 0.4, comsol.peak_time_ms, reason=flat),
    ]
    return Comparison("ICD Table 2: the prototype, and its COMSOL case", rows)


def _stresses_at_printed_size(printed: PrintedDesign) -> Any:
    """Return the paper's one-way stresses, in Pa, for a design at its printed size and no-ice temperature."""
    section = printed.section
    only_record = np.array(0)  # the index with which `Records` picks the one record that it is given
    bonded = stress.BondedFoil(
        foil=Records([_printed_foil(section.foil)], only_record),
        adhesive=Records([load_catalogue()["adhesives"][section.substrate]], only_record),
        thickness=np.array(section.thickness_um * 1e-6),
        bond_thickness=np.array(BOND_THICKNESS_M),
        length=np.array(section.length_mm * 1e-3),
        width=np.array(section.width_mm * 1e-3),
    )
    return bonded.one_way(np.array(printed.no_ice_temperature_c - START_C))


def _table_3() -> Comparison:
    """Compare the energy, temperature, ice velocity and stresses of the paper's selected designs."""
    area = "The printed energy does not follow from the printed capacitor and size."
    sized = (
        "Eqs. 3 and 4 at 330 °C, against the printed energy, which is the stored one. The paper does not give the "
        "pulse length or the losses that it used."
    )
    hot = "Eq. 9 at 330 °C under the ice. The paper does not say which of its values come from COMSOL instead."
    speed = (
        "Eq. 25 at 330 °C for 5 mm of ice. The printed speeds do not follow it: at one temperature they differ by a "
        "factor of six."
    )
    shear = (
        "The paper gives no shear moduli. We take E/3 from its Table A2; most of its stresses need far less. "
        "These are at the printed length and no-ice temperature."
    )
    rows = []
    for number, printed in enumerate(TABLE_3, start=1):
        section = printed.section
        ours = _sized(section)
        stresses = _stresses_at_printed_size(printed)
        title = f"{number}. {section.foil} on {section.substrate}"
        rows += [
            Row(f"{title}: stored, kJ/m²", printed.energy_kj_m2, section.stored_kj_m2, reason=area, share=0.03),
            Row(f"{number}. needed, kJ/m²", printed.energy_kj_m2, ours.energy_kj_m2, reason=sized),
            Row(f"{number}. no-ice, °C", printed.no_ice_temperature_c, ours.no_ice_temperature_c, reason=hot),
            Row(f"{number}. ice velocity, m/s", printed.ice_velocity_m_s, ours.ice_velocity_m_s, reason=speed),
            Row(f"{number}. foil stress, MPa", printed.foil_stress_mpa, float(stresses.foil) / 1e6, reason=shear),
            Row(
                f"{number}. adhesive shear, MPa", printed.adhesive_shear_mpa, float(stresses.shear) / 1e6, reason=shear
            ),
        ]
    note = 'Row 4 is printed as "2 x 428" mm long. One such length gives its 50 kJ/m²; two would give 24.9.'
    return Comparison("ICD Table 3: selected designs", rows, note)


def _table_4() -> Comparison:
    """Compare the measured ice velocities, and count how often we predict that the ice stays."""
    misprint = "The printed energy does not follow from the printed capacitor, voltage and size."
    threshold = (
        "Ice left the foil in the test, but we compute a face below the 300 °C threshold. The model is wrong here."
    )
    speed = "Eq. 25 is for 5 mm of ice, and is steep in temperature; the tests' ice was not of one size."
    rows = []
    no_ejections = 0
    shortfalls = []  # the measured velocity over ours, where ours is too low but not 0
    for number, test in enumerate(TABLE_4, start=1):
        ours = _as_built(test.section)
        title = f"{number}. {test.section.foil} on {test.section.substrate}"
        rows += [
            Row(f"{title}: stored, kJ/m²", test.energy_kj_m2, ours.energy_kj_m2, reason=misprint),
            Row(f"{number}. face, °C", FLASH_C, ours.iced_temperature_c, reason=threshold, margin=0, at_least=True),
            Row(
                f"{number}. ice velocity, m/s",
                test.ice_velocity_m_s,
                ours.ice_velocity_m_s,
                reason=speed if ours.ice_velocity_m_s else threshold,
                at_least=test.is_lower_bound,
            ),
        ]
        if ours.ice_velocity_m_s == 0:
            no_ejections += 1
        elif ours.ice_velocity_m_s < test.ice_velocity_m_s:
            shortfalls.append(test.ice_velocity_m_s / ours.ice_velocity_m_s)
    note = (
        "All twelve threw their ice, so each face should have passed 300 °C. "
        f"We predict no ejection in {no_ejections} of the {len(TABLE_4)} tests. In {len(shortfalls)} more, our "
        f"velocity is too low by a factor of {min(shortfalls):.1f} to {max(shortfalls):.1f}, or by more where the "
        "paper gives only a lower bound. Mica, porcelain, Cotronics 907, copper and titanium grade 3 are our "
        "stand-ins; Kapton stands for the tape of test 10."
    )
    return Comparison("ICD Table 4: the twelve tests, by the reference solver", rows, note)


def _prototype() -> Comparison:
    """Check that the limits on life and stress allow the paper's prototype, which was fired without failing."""
    ours = _as_built(TABLE_2_SECTION._replace(substrate="cotronics_907", voltage_v=760))
    adhesives = [record for record in load_catalogue()["adhesives"].values() if isinstance(record, Adhesive)]
    strongest = max(adhesive.strength_mpa for adhesive in adhesives if adhesive.bonds)
    outlived = (
        f"We compute {ours.adhesive_shear_mpa:.0f} MPa of shear at a corner, against {strongest:g} MPa for the best "
        "adhesive, yet the prototype went on working. Its adhesive's properties are stand-ins, shear lag overstates a "
        "hard bond's peak by a third, and it was fired under ice. Read a bond ratio above 1 as an edge that may crack."
    )
    return Comparison(
        "ICD prototype: 76 µm of 17-7PH on Cotronics 907, as if fired dry",
        [
            Row("pulses that the foil lasted", 35, ours.foil_life_pulses, at_least=True),
            Row("foil: allowed over actual range of stress", 1, 1 / ours.shakedown_ratio, at_least=True),
            Row("bond: strength over stress", 1, 1 / ours.adhesive_stress_ratio, reason=outlived, at_least=True),
        ],
        f"The foil carries {ours.foil_stress_mpa:,.0f} MPa. The paper reports 35 pulses at most on one foil, and no "
        "failure: that is no conflict with our life, and no evidence for it.",
    )


def _sizing() -> Comparison:
    """Compare the paper's sizing of a Boeing 787, and its two thicknesses of the vapour layer."""
    ours = _sized(B787_SECTION)
    area_m2 = ours.section_length_mm * ours.section_width_mm / 1e6
    stored_kj = ours.energy_kj_m2 * area_m2
    energy = "The paper starts from 50 kJ/m². Its eqs. 3 and 4 give 60.3 for this design, losses included."
    mass = "The paper's 2 kg is 907 J/kg. Film capacitors with a data sheet store 128 to 181 J/kg; we take 180."
    capacitor_kg = load_catalogue()["capacitors"]["film_3mf_1100v"].effective("mass_kg")
    rows = [
        Row("stored energy, kJ", 1.815, stored_kj),
        Row("energy, kJ/m²", B787_ENERGY_KJ_M2, ours.energy_kj_m2, reason=energy),
        Row("power before the charger's losses, W/m²", 278, ours.energy_kj_m2 * 1e3 / B787_CYCLE_S, reason=energy),
        Row("power, W/m²", 309, ours.average_power_kw * 1e3 / (ours.sections * area_m2), reason=energy),
        Row("power, kW", 1.2, ours.average_power_kw, reason=energy),
        Row("section area, m²", 0.036, area_m2, reason=energy),
        Row("sections", 111, ours.sections, reason=energy),
        Row("time to clear at 9 kW, s", 25, ours.clear_time_s, reason=energy),
        Row("sections at the paper's 50 kJ/m²", 111, np.ceil(B787_STRIP_AREA_M2 * B787_ENERGY_KJ_M2 / stored_kj)),
        Row("capacitor mass, kg", 2, capacitor_kg, reason=mass),
    ]
    for pulse_ms, printed_mm in ((0.1, 0.33), (1, 1.04)):
        layer_m = cavitation.superheated_layer(np.array(ICED_C), np.array(pulse_ms * 1e-3)) * cavitation.EXPANSION_RATIO
        rows.append(Row(f"vapour layer after {pulse_ms} ms, mm (fitted)", printed_mm, float(layer_m) * 1e3))
    return Comparison("ICD sections 2.5 and 4: the vapour layer, and the Boeing 787-9", rows)
