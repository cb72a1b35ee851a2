"""Petrenko (2026)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from materials import load_catalogue
from models.base.declaration import Records
from models.icd import cavitation, stress
from optim.validation.rows import Comparison, Row, computed

# Foil, aspect ratio, thickness in µm, pulse in ms, energy in kJ/m².
TABLE_1 = (
    ("ss_17_7ph", 0.789, 19.4, 0.061, 42.9),
    ("niobium", 4.8, 35, 0.072, 48.25),
    ("tungsten", 11.6, 31, 0.072, 49.1),
    ("ti_grade_4", 1.466, 34, 0.072, 49.3),
    ("invar", 0.69, 19, 0.071, 49.1),
    ("ss_430", 1.13, 23, 0.072, 49.4),
    ("ss_304", 0.922, 23, 0.072, 49.3),
)
# Foil, adhesive, mF, V, thickness in µm, width and length in mm; then kJ/m², m/s, foil and shear MPa, no-ice °C.
TABLE_3 = (
    ("tungsten", "cotronics_905", 1, 1100, 27, 40, 340, 45, 1.5, 540, 0.526, 400),
    ("tungsten", "permatex_optimum", 1, 1100, 33, 28, 320, 53.6, 2, 264, 0.5, 400),
    ("ss_17_7ph", "cotronics_1531", 3, 1100, 25.4, 78, 466, 50, 1.7, 47, 0.165, 415),
    ("ss_17_7ph", "cotronics_905", 3, 1100, 25, 85, 428, 50, 3.5, 1000, 6.6, 450),
    ("invar", "loctite_2000", 1.5, 1100, 15, 184, 106, 45.4, 6.6, 185, 0.84, 400),
    ("ti_grade_4", "cotronics_1531", 1, 1100, 28, 33, 522, 35.5, 1.5, 44, 0.01, 400),
    ("ti_grade_4", "cotronics_1531", 1.5, 1100, 50, 36, 394, 64, 9.2, 27, 0.014, 406),
    ("ti_grade_5", "cotronics_905", 1, 1100, 30, 76, 228, 35.5, 1.5, 413, 3.8, 400),
    ("molybdenum_tzm", "permatex_optimum", 1.5, 1000, 25.4, 47, 450, 35.4, 5.6, 21, 0.137, 400),
)
# Foil, substrate, thickness in µm, width and length in mm, V, mF; then kJ/m², m/s, and whether that is a lower bound.
TABLE_4 = (
    ("invar", "mica", 30, 31.2, 107, 550, 1.5, 68, 1, False),
    ("ti_grade_4", "porcelain", 50, 20, 158, 570, 1.5, 77, 6, True),
    ("ti_grade_3", "porcelain", 10, 37, 75, 790, 0.1, 11.25, 2, True),
    ("ss_17_7ph", "mica", 76.2, 20, 140, 760, 1.5, 155, 8, True),
    ("ss_17_7ph", "mica", 76.2, 15, 150, 600, 1.5, 120, 6, True),
    ("ss_17_7ph", "cotronics_907", 76.2, 20, 140, 700, 1.5, 130, 6.6, False),
    ("ss_17_7ph", "porcelain", 76.2, 20, 150, 750, 1.5, 140, 10, True),
    ("ss_17_7ph", "permatex_optimum", 76.2, 20, 150, 720, 1.5, 130, 4, True),
    ("ss_430", "mica", 54, 18, 91, 460, 1.5, 97, 2, False),
    ("ss_304", "kapton", 12.7, 25.4, 38, 314, 0.383, 19.6, 1, False),
    ("copper", "kapton", 9, 14, 214, 400, 0.735, 25.5, 2, True),
    ("niobium", "cotronics_907", 30, 12, 118, 320, 1.5, 54, 1, True),
)
# Table A1's values, where the catalogue corrects them.
AS_PRINTED: dict[str, dict[str, float]] = {
    "invar": {"expansion_per_k": 0.3e-5},
    "tungsten": {"modulus_gpa": 300, "expansion_per_k": 0.4e-5},
    "molybdenum_tzm": {"specific_heat_j_kg_k": 217},
    "ti_grade_5": {"strength_mpa": 800, "expansion_per_k": 0.85e-5},
    "ss_304": {"specific_heat_j_kg_k": 450},
}
RESISTIVITY = "Table 2 needs a resistivity of 130·10⁻⁸ Ω·m, where Table A1 gives 83."


def sections() -> Iterator[Comparison]:
    yield from (_table_1(), _table_2(), _table_3(), _table_4(), _prototype(), _sizing())


def _printed(foil: str) -> Any:
    return load_catalogue()["foils"][foil].model_copy(update=AS_PRINTED.get(foil))


def _design(foil: str, adhesive: str, thickness: float, aspect: float, millifarads: float, volts: float) -> Any:
    design = {"foil": foil, "adhesive": adhesive, "foil_thickness_um": thickness, "aspect_ratio": aspect}
    bank = {"based_on": "film_3mf_1100v", "capacitance_mf": millifarads, "voltage_v": volts}
    return computed("icd", {**design, "capacitor": "bank"}, capacitors={"bank": bank}, foils=AS_PRINTED)


def _as_built(foil: str, base: str, *sizes: float, **tables: Any) -> Any:
    """A section in the bench circuit of Table 2."""
    names = ("foil_thickness_um", "section_width_mm", "section_length_mm", "voltage_v", "capacitance_mf")
    fixed = {"foil": foil, "adhesive": base, "lead_resistance_mohm": 11.6, "esr_mohm": 1.1}
    return computed("icd_section", fixed | dict(zip(names, sizes, strict=True)), **{"foils": AS_PRINTED} | tables)


def _stored(millifarads: float, volts: float, width: float, length: float) -> float:
    """In kJ/m², for a width and length in mm."""
    return millifarads * volts**2 / 2 / (width * length)


def least_energy(foil: str) -> Any:
    """Table 1's problem. Along each ratio of aspect to thickness, which fixes the circuit, the limit sets the foil."""
    fixed = {"foil": foil, "adhesive": "cotronics_1531", "capacitor": "film_1p5mf_1100v"}
    ratios = np.geomspace(0.01, 2, 1500)
    thickness = np.full(len(ratios), 10.0)
    for _ in range(3):
        columns = {"foil_thickness_um": thickness, "aspect_ratio": ratios * thickness}
        table = computed("icd", {**fixed, "foil_thickness_um": 10, "aspect_ratio": 1}, columns, foils=AS_PRINTED)
        # The overshoot past 330 °C falls as the dry capacity grows, and that is linear in the thickness.
        capacity = table.foil_energy_kj_m2 * 1e3 / (table.no_ice_temperature_c + 10)
        lacking = capacity * ((table.no_ice_temperature_c - 330) / (400 - 330) - 1)
        per_micrometre = _printed(foil).heat_capacity * 1e-6
        thickness = np.minimum(thickness + lacking.to_numpy() / per_micrometre, 400)
    return table.loc[table.energy_kj_m2[table.no_ice_temperature_c <= 400.001].idxmin()]


def _table_1() -> Comparison:
    same = (
        "By the paper's equations the optimum is critically damped, and its energy and pulse are the same for every "
        "foil and substrate. The printed values scatter around it."
    )
    substrate = (
        "The printed optima have a damping of 0.72 to 1.01, where the equations' own is 1. Thickness also depends on "
        "the substrate, which the paper does not name; we take Cotronics 1531."
    )
    rows = []
    for foil, aspect, thickness, pulse, energy in TABLE_1:
        best = least_energy(foil)
        rows += [
            Row(f"{foil}: energy, kJ/m²", energy, best.energy_kj_m2, same),
            Row(f"{foil}: pulse, ms", pulse, best.pulse_ms, same),
            Row(f"{foil}: thickness, µm", thickness, best.foil_thickness_um, substrate),
            Row(f"{foil}: aspect ratio", aspect, best.aspect_ratio, substrate),
        ]
    return Comparison("ICD Table 1: least energy with no-ice temperature at most 400 °C (Petrenko 2026)", rows)


def _table_2() -> Comparison:
    fixed = {
        "foil": "ss_17_7ph",
        "adhesive": "permatex_optimum",
        "capacitor": "film_1p5mf_1100v",
        "foil_thickness_um": 76.2,
        "aspect_ratio": 7.5,
        "lead_resistance_mohm": 11.7,
    }
    listed = computed("icd", fixed)
    needed = computed("icd", fixed, foils={"ss_17_7ph": {"resistivity_ohm_m": 130e-8}})
    built = ("ss_17_7ph", "permatex_optimum", 76.2, 20, 150, 720, 1.5)
    comsol = _as_built(*built, foils={"ss_17_7ph": {"resistivity_ohm_m": 130e-8, "resistivity_tcr_per_k": 0}})
    stored, share = _stored(1.5, 720, 20, 150), needed.foil_energy_kj_m2 / needed.energy_kj_m2
    return Comparison(
        "ICD Table 2: the prototype, and its COMSOL case",
        [
            Row("stored energy, kJ/m²", 130, stored),
            Row("total resistance, Ω", 0.142, listed.pulse_ms / 1.5, RESISTIVITY),
            Row("damping", 3, listed.damping, RESISTIVITY),
            Row("total resistance at 130·10⁻⁸ Ω·m, Ω", 0.142, needed.pulse_ms / 1.5),
            Row("damping at 130·10⁻⁸ Ω·m", 3, needed.damping),
            Row(
                "foil energy at 130·10⁻⁸ Ω·m, kJ/m²",
                108,
                stored * share,
                "The table's own formula and resistances give 117.",
            ),
            Row("COMSOL: peak under the ice, °C", 330, comsol.iced_temperature_c),
            Row("COMSOL: its time, ms", 0.4, comsol.peak_time_ms, "The peak is flat, and the paper's time is rough."),
        ],
    )


def _table_3() -> Comparison:
    area = "The printed energy does not follow from the printed capacitor and size."
    sized = (
        "Eqs. 3 and 4 at 330 °C, against the printed energy, which is the stored one. The paper does not give the "
        "pulse length or the losses that it used."
    )
    hot = "Eq. 9 at 330 °C under the ice. The paper does not say which of its values come from COMSOL instead."
    speed = (
        "Eq. 25 at 330 °C for 5 mm of ice. The printed speeds do not follow it: at one temperature they span 6 to 1."
    )
    shear = (
        "The paper gives no shear moduli. We take E/3 from its Table A2; most of its stresses need far less. "
        "These are at the printed length and no-ice temperature."
    )
    catalogue, first, rows = load_catalogue(), np.array(0), []
    for number, (foil, adhesive, mf, volts, thickness, width, length, *printed) in enumerate(TABLE_3, start=1):
        ours = _design(foil, adhesive, thickness, length / width, mf, volts)
        metal, bond = Records([_printed(foil)], first), Records([catalogue["adhesives"][adhesive]], first)
        sizes = np.array([thickness * 1e-3, 1, length, width]) * 1e-3
        stresses = stress.Bonded(metal, bond, *sizes).one_way(np.array(printed[4] + 10))
        rows += [
            Row(
                f"{number}. {foil} on {adhesive}: stored, kJ/m²",
                printed[0],
                _stored(mf, volts, width, length),
                area,
                0.03,
            ),
            Row(f"{number}. needed, kJ/m²", printed[0], ours.energy_kj_m2, sized),
            Row(f"{number}. no-ice, °C", printed[4], ours.no_ice_temperature_c, hot),
            Row(f"{number}. ice velocity, m/s", printed[1], ours.ice_velocity_m_s, speed),
            Row(f"{number}. foil stress, MPa", printed[2], float(stresses.foil) / 1e6, shear),
            Row(f"{number}. adhesive shear, MPa", printed[3], float(stresses.shear) / 1e6, shear),
        ]
    note = 'Row 4 is printed as "2 x 428" mm long. One such length gives its 50 kJ/m²; two would give 24.9.'
    return Comparison("ICD Table 3: selected designs", rows, note)


def _table_4() -> Comparison:
    misprint = "The printed energy does not follow from the printed capacitor, voltage and size."
    threshold = (
        "Ice left the foil in the test, but we compute a face below the 300 °C threshold. The model is wrong here."
    )
    speed = "Eq. 25 is for 5 mm of ice, and is steep in temperature; the tests' ice was not of one size."
    rows = []
    for number, (foil, base, thickness, width, length, volts, mf, energy, measured, bound) in enumerate(TABLE_4, 1):
        ours = _as_built(foil, base, thickness, width, length, volts, mf)
        reason = speed if ours.ice_velocity_m_s else threshold
        rows += [
            Row(f"{number}. {foil} on {base}: stored, kJ/m²", energy, ours.energy_kj_m2, misprint),
            Row(f"{number}. face, °C", 300, ours.iced_temperature_c, threshold, margin=0, at_least=True),
            Row(f"{number}. ice velocity, m/s", measured, ours.ice_velocity_m_s, reason, at_least=bound),
        ]
    note = (
        "All twelve threw their ice, so each face should have passed 300 °C. Mica, porcelain, Cotronics 907, copper "
        "and titanium grade 3 are our stand-ins; Kapton stands for the tape of test 10."
    )
    return Comparison("ICD Table 4: the twelve tests, by the reference solver", rows, note)


def _prototype() -> Comparison:
    ours = _as_built("ss_17_7ph", "cotronics_907", 76.2, 20, 150, 760, 1.5)
    strongest = max(
        getattr(r, "strength_mpa", 0) for r in load_catalogue()["adhesives"].values() if getattr(r, "bonds", 0)
    )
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
            Row("bond: strength over stress", 1, 1 / ours.adhesive_stress_ratio, outlived, at_least=True),
        ],
        f"The foil carries {ours.foil_stress_mpa:,.0f} MPa. The paper reports 35 pulses at most on one foil, and no "
        "failure: that is no conflict with our life, and no evidence for it.",
    )


def _sizing() -> Comparison:
    ours = _design("ss_17_7ph", "cotronics_905", 25, 428 / 85, 3, 1100)
    area = ours.section_length_mm * ours.section_width_mm / 1e6
    stored = ours.energy_kj_m2 * area
    energy = "The paper starts from 50 kJ/m². Its eqs. 3 and 4 give 60.3 for this design, losses included."
    mass = "The paper's 2 kg is 907 J/kg. Film capacitors with a data sheet store 128 to 181 J/kg; we take 180."
    capacitor = getattr(load_catalogue()["capacitors"]["film_3mf_1100v"], "mass_kg", np.nan)
    rows = [
        Row("stored energy, kJ", 1.815, stored),
        Row("energy, kJ/m²", 50, ours.energy_kj_m2, energy),
        Row("power before the charger's losses, W/m²", 278, ours.energy_kj_m2 / 0.18, energy),
        Row("power, W/m²", 309, ours.average_power_kw * 1e3 / (ours.sections * area), energy),
        Row("power, kW", 1.2, ours.average_power_kw, energy),
        Row("section area, m²", 0.036, area, energy),
        Row("sections", 111, ours.sections, energy),
        Row("time to clear at 9 kW, s", 25, ours.clear_time_s, energy),
        Row("sections at the paper's 50 kJ/m²", 111, np.ceil(3.98 * 50 / stored)),
        Row("capacitor mass, kg", 2, capacitor, mass),
    ]
    for pulse, printed in ((0.1, 0.33), (1, 1.04)):
        layer = cavitation.superheated_layer(np.array(330), np.array(pulse * 1e-3)) * cavitation.EXPANSION
        rows.append(Row(f"vapour layer after {pulse} ms, mm (fitted)", printed, float(layer) * 1e3))
    return Comparison("ICD sections 2.5 and 4: the vapour layer, and the Boeing 787-9", rows)
