"""The figures of V. F. Petrenko, Ice Cavitation Deicing for Aerospace Applications (2026), that we compare with.

Each table's columns are the fields of its record, in order.
"""

from typing import NamedTuple


class FoilSection(NamedTuple):
    """One section of foil, with the capacitor that fires it."""

    foil: str  # its key in the catalogue's foils
    substrate: str  # the layer under the foil, as a key in the catalogue's adhesives
    thickness_um: float
    width_mm: float
    length_mm: float
    voltage_v: float
    capacitance_mf: float

    @property
    def stored_kj_m2(self) -> float:
        """The capacitor's energy over the foil's area."""
        return self.capacitance_mf * self.voltage_v**2 / 2 / (self.width_mm * self.length_mm)


class PrintedOptimum(NamedTuple):
    """A row of Table 1: the design of least energy for one foil."""

    foil: str
    aspect_ratio: float
    thickness_um: float
    pulse_ms: float
    energy_kj_m2: float


class PrintedDesign(NamedTuple):
    """A row of Table 3: a design that the paper computes."""

    section: FoilSection
    energy_kj_m2: float
    ice_velocity_m_s: float
    foil_stress_mpa: float
    adhesive_shear_mpa: float
    no_ice_temperature_c: float


class EjectionTest(NamedTuple):
    """A row of Table 4: a test in which the section threw its ice."""

    section: FoilSection
    energy_kj_m2: float
    ice_velocity_m_s: float
    is_lower_bound: bool  # whether the paper says only that the ice flew at least that fast


TABLE_1 = (
    PrintedOptimum("ss_17_7ph", 0.789, 19.4, 0.061, 42.9),
    PrintedOptimum("niobium", 4.8, 35, 0.072, 48.25),
    PrintedOptimum("tungsten", 11.6, 31, 0.072, 49.1),
    PrintedOptimum("ti_grade_4", 1.466, 34, 0.072, 49.3),
    PrintedOptimum("invar", 0.69, 19, 0.071, 49.1),
    PrintedOptimum("ss_430", 1.13, 23, 0.072, 49.4),
    PrintedOptimum("ss_304", 0.922, 23, 0.072, 49.3),
)
TABLE_3 = (
    PrintedDesign(FoilSection("tungsten", "cotronics_905", 27, 40, 340, 1100, 1), 45, 1.5, 540, 0.526, 400),
    PrintedDesign(FoilSection("tungsten", "permatex_optimum", 33, 28, 320, 1100, 1), 53.6, 2, 264, 0.5, 400),
    PrintedDesign(FoilSection("ss_17_7ph", "cotronics_1531", 25.4, 78, 466, 1100, 3), 50, 1.7, 47, 0.165, 415),
    PrintedDesign(FoilSection("ss_17_7ph", "cotronics_905", 25, 85, 428, 1100, 3), 50, 3.5, 1000, 6.6, 450),
    PrintedDesign(FoilSection("invar", "loctite_2000", 15, 184, 106, 1100, 1.5), 45.4, 6.6, 185, 0.84, 400),
    PrintedDesign(FoilSection("ti_grade_4", "cotronics_1531", 28, 33, 522, 1100, 1), 35.5, 1.5, 44, 0.01, 400),
    PrintedDesign(FoilSection("ti_grade_4", "cotronics_1531", 50, 36, 394, 1100, 1.5), 64, 9.2, 27, 0.014, 406),
    PrintedDesign(FoilSection("ti_grade_5", "cotronics_905", 30, 76, 228, 1100, 1), 35.5, 1.5, 413, 3.8, 400),
    PrintedDesign(
        FoilSection("molybdenum_tzm", "permatex_optimum", 25.4, 47, 450, 1000, 1.5), 35.4, 5.6, 21, 0.137, 400
    ),
)
TABLE_4 = (
    EjectionTest(FoilSection("invar", "mica", 30, 31.2, 107, 550, 1.5), 68, 1, False),
    EjectionTest(FoilSection("ti_grade_4", "porcelain", 50, 20, 158, 570, 1.5), 77, 6, True),
    EjectionTest(FoilSection("ti_grade_3", "porcelain", 10, 37, 75, 790, 0.1), 11.25, 2, True),
    EjectionTest(FoilSection("ss_17_7ph", "mica", 76.2, 20, 140, 760, 1.5), 155, 8, True),
    EjectionTest(FoilSection("ss_17_7ph", "mica", 76.2, 15, 150, 600, 1.5), 120, 6, True),
    EjectionTest(FoilSection("ss_17_7ph", "cotronics_907", 76.2, 20, 140, 700, 1.5), 130, 6.6, False),
    EjectionTest(FoilSection("ss_17_7ph", "porcelain", 76.2, 20, 150, 750, 1.5), 140, 10, True),
    EjectionTest(FoilSection("ss_17_7ph", "permatex_optimum", 76.2, 20, 150, 720, 1.5), 130, 4, True),
    EjectionTest(FoilSection("ss_430", "mica", 54, 18, 91, 460, 1.5), 97, 2, False),
    EjectionTest(FoilSection("ss_304", "kapton", 12.7, 25.4, 38, 314, 0.383), 19.6, 1, False),
    EjectionTest(FoilSection("copper", "kapton", 9, 14, 214, 400, 0.735), 25.5, 2, True),
    EjectionTest(FoilSection("niobium", "cotronics_907", 30, 12, 118, 320, 1.5), 54, 1, True),
)

# Table A1's values, where the catalogue corrects them. The comparisons use these, as the paper did.
AS_PRINTED: dict[str, dict[str, float]] = {
    "invar": {"expansion_per_k": 0.3e-5},
    "tungsten": {"modulus_gpa": 300, "expansion_per_k": 0.4e-5},
    "molybdenum_tzm": {"specific_heat_j_kg_k": 217},
    "ti_grade_5": {"strength_mpa": 800, "expansion_per_k": 0.85e-5},
    "ss_304": {"specific_heat_j_kg_k": 450},
}
