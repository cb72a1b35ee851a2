"""Typed records. Their bounds are wide enough for any real material and narrow enough to catch a wrong unit."""

from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field


def _quantity(unit: str, low: float, high: float, **options: Any) -> Any:
    return Field(ge=low, le=high, allow_inf_nan=False, strict=True, json_schema_extra={"unit": unit}, **options)


def _given(value: Any, otherwise: Any) -> Any:
    """An optional field, which is None on a record and NaN in an array of records."""
    return otherwise if value is None else np.where(np.isnan(value), otherwise, value)[()]


def _unusual(what: str, value: float, unit: str, low: float, high: float, slip: str) -> list[str]:
    found = f"its {what} is {value:,.{0 if value > 100 else 3}{'f' if value > 100 else 'g'}} {unit}".strip()
    return [] if low <= value <= high else [f"{found}, where real ones have {low:,g} to {high:,g}: {slip}"]


class Origin(BaseModel):
    """Where one value comes from. `study` marks a value that the user gave."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    kind: Literal["source", "derived", "assumed", "study"]
    note: str


class Record(BaseModel):
    """What every entry of the catalogue has."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str = ""
    note: str = ""
    part_number: str = ""  # what to order, for a parts list
    source: str = ""  # where the record as a whole comes from, such as a data sheet or a supplier's quote
    stand_in: bool = False  # its values are not the real product's, so "all" leaves it out
    origins: dict[str, Origin] = {}

    def doubts(self) -> list[str]:
        """Where its values, each within its bounds, do not fit together; and the likely slip."""
        return []

    def effective(self, field: str) -> float:
        """A field's value or, if it was left out, the one that holds in its place."""
        derived = {
            "ultimate_mpa": ("ultimate", 1),
            "shear_modulus_mpa": ("shear_modulus", 1e6),
            "peak_current_ka": ("peak_current", 1e3),
        }
        name, per_unit = derived.get(field, (field, 1))
        return float(np.array(getattr(self, name), dtype=float) / per_unit)

    @classmethod
    def units(cls) -> dict[str, str]:
        """The unit of each numeric field."""
        extras = {name: field.json_schema_extra for name, field in cls.model_fields.items()}
        return {name: str(extra["unit"]) for name, extra in extras.items() if isinstance(extra, dict)}

    @classmethod
    def when_left_out(cls, field: str) -> str:
        """What holds for an optional field that has no value of its own."""
        return cls.model_fields[field].description or "the default"

    @classmethod
    def bounds(cls, field: str) -> tuple[float, float]:
        """The lowest and highest plausible value of a numeric field."""
        rules = cls.model_fields[field].metadata
        return next(r.ge for r in rules if hasattr(r, "ge")), next(r.le for r in rules if hasattr(r, "le"))


class Material(Record):
    """A solid that conducts and stores heat."""

    _HEAT_CAPACITY: ClassVar[tuple[float, float]] = (0.01, 5)  # from foam to water

    density_kg_m3: float = _quantity("kg/m³", 10, 25_000)
    specific_heat_j_kg_k: float = _quantity("J/(kg·K)", 50, 5000)
    conductivity_w_m_k: float = _quantity("W/(m·K)", 0.005, 2500)

    @property
    def heat_capacity(self) -> float:
        """Per volume, in J/(m³·K)."""
        return self.density_kg_m3 * self.specific_heat_j_kg_k

    def doubts(self) -> list[str]:
        slip = "is density_kg_m3 in g/cm³ or lb/ft³, or specific_heat_j_kg_k in another unit?"
        spread = "is conductivity_w_m_k in mW/(m·K), or density_kg_m3 in g/cm³?"
        return [
            *_unusual("heat capacity", self.heat_capacity / 1e6, "MJ/(m³·K)", *self._HEAT_CAPACITY, slip),
            *_unusual("diffusivity", self.conductivity_w_m_k / self.heat_capacity * 1e6, "mm²/s", 0.02, 1500, spread),
        ][:1]


class SkinMaterial(Material):
    """A layer of a heated skin. In a ply, `conductivity_w_m_k` is across the fibres.

    `ply_thickness_mm` is that of one ply or sheet. A layer has it unless the study gives another.
    """

    fibre_conductivity_w_m_k: float | None = _quantity("W/(m·K)", 0.005, 2500, default=None, description="not a ply")
    ply_thickness_mm: float | None = _quantity("mm", 0.001, 10, default=None, description="no usual thickness")

    def doubts(self) -> list[str]:
        fibre = (self.fibre_conductivity_w_m_k or self.conductivity_w_m_k) / self.conductivity_w_m_k
        swapped = _unusual("conductivity along the fibres", fibre, "times that across", 0.9, 1000, "are they swapped?")
        ply = self.ply_thickness_mm if self.fibre_conductivity_w_m_k else None  # a plain sheet may be any thickness
        thick = _unusual("ply", ply or 0.1, "mm thick", 0.01, 2, "is ply_thickness_mm in inches or mils?")
        return super().doubts() + swapped + thick


class Structural(Material):
    """A solid that also carries thermal stress."""

    expansion_per_k: float = _quantity("1/K", 0, 1e-3)
    modulus_gpa: float = _quantity("GPa", 1e-5, 1200)
    strength_mpa: float = _quantity("MPa", 0.01, 10_000)
    max_temperature_c: float = _quantity("°C", 0, 3500)


class Foil(Structural):
    """The metal that the pulse heats."""

    _HEAT_CAPACITY: ClassVar[tuple[float, float]] = (0.7, 5)

    resistivity_ohm_m: float = _quantity("Ω·m", 1e-8, 1e-3)
    resistivity_tcr_per_k: float = _quantity("1/K", -5e-4, 0.01, default=0.0)
    poisson_ratio: float = _quantity("", 0, 0.5, default=0.3, description="assumed: typical of metals")
    ultimate_mpa: float | None = _quantity("MPa", 0.01, 10_000, default=None, description="derived: its strength")
    ductility: float = _quantity("", 1e-3, 3, default=0.05, description="assumed: that of a hard-rolled foil")
    brittle: bool = False  # it cracks where another would yield

    @property
    def ultimate(self) -> Any:
        """In MPa, and never below the yield, which a study may have raised."""
        return np.maximum(_given(self.ultimate_mpa, 0.0), self.strength_mpa)

    def doubts(self) -> list[str]:
        lorenz = self.conductivity_w_m_k * self.resistivity_ohm_m / (2.44e-8 * 293)
        strain, sound = self.strength_mpa / self.modulus_gpa / 10, (self.modulus_gpa * 1e9 / self.density_kg_m3) ** 0.5
        return [
            *super().doubts(),
            *_unusual(
                "conductivity times resistivity",
                lorenz,
                "times Wiedemann and Franz's",
                0.3,
                8,
                "is resistivity_ohm_m in Ω·cm?",
            ),
            *_unusual("strain at yield", strain, "%", 0.01, 3, "is strength_mpa in ksi or GPa, or modulus_gpa in Msi?"),
            *_unusual("speed of sound", sound, "m/s", 1000, 14_000, "is modulus_gpa or density_kg_m3 in another unit?"),
            *_unusual(
                "expansion", self.expansion_per_k * 1e6, "ppm/K", 0, 40, "is the exponent of expansion_per_k off?"
            ),
            *_unusual(
                "ultimate strength",
                (self.ultimate_mpa or self.strength_mpa) / self.strength_mpa,
                "times its yield",
                0.5,
                8,
                "is one of them in ksi?",
            ),
        ]


class Adhesive(Structural):
    """The layer under the foil."""

    _HEAT_CAPACITY: ClassVar[tuple[float, float]] = (0.2, 5)

    shear_modulus_mpa: float | None = _quantity("MPa", 1e-3, 6e5, default=None, description="derived: E/(2(1 + ν))")
    poisson_ratio: float = _quantity("", 0, 0.5, default=0.5, description="assumed: incompressible")
    bonds: bool = True

    @property
    def shear_modulus(self) -> Any:
        """In Pa: as given, or that of an isotropic solid."""
        return 1e6 * _given(self.shear_modulus_mpa, self.modulus_gpa * 1e3 / (2 * (1 + self.poisson_ratio)))

    def doubts(self) -> list[str]:
        strain, shear = self.strength_mpa / self.modulus_gpa / 1e3, self.shear_modulus / self.modulus_gpa / 1e9
        return [
            *super().doubts(),
            *_unusual(
                "strength", strain, "times its modulus", 1e-4, 30, "is modulus_gpa in MPa, or strength_mpa in psi?"
            ),
            *_unusual("shear modulus", shear, "times its modulus", 0.005, 1, "is shear_modulus_mpa in GPa or in psi?"),
        ]


FILM_VOLTAGE_RISE = 5.3  # V/µs, and so kA/mF: the TDK B25680's 2.9 kA on 550 µF


class Capacitor(Record):
    """One can of a bank."""

    capacitance_mf: float = _quantity("mF", 0.005, 1e5)
    voltage_v: float = _quantity("V", 2, 1e5)
    esr_mohm: float = _quantity("mΩ", 0, 1e4)
    mass_kg: float = _quantity("kg", 1e-3, 500)
    peak_current_ka: float | None = _quantity(
        "kA",
        1e-3,
        1e4,
        default=None,
        description=f"derived: {FILM_VOLTAGE_RISE} V/µs, the one film part's known rating",
    )

    @property
    def peak_current(self) -> Any:
        """In A."""
        return 1e3 * _given(self.peak_current_ka, FILM_VOLTAGE_RISE * self.capacitance_mf)

    def doubts(self) -> list[str]:
        density, lag = self.capacitance_mf * self.voltage_v**2 / 2e3 / self.mass_kg, self.esr_mohm * self.capacitance_mf
        most = 3000 if self.voltage_v > 200 else 60_000  # only supercapacitors store more
        slip = "is capacitance_mf in µF?" if density > most else "is capacitance_mf in F, or mass_kg in g?"
        return [
            *_unusual("stored energy", density, "J/kg", 2, most, slip),
            *_unusual("ESR times capacitance", lag or 1, "µs", 0.01, 1e7, "is esr_mohm in Ω?"),
        ][:1]


class Switch(Record):
    """One thyristor, with its mounting."""

    voltage_v: float = _quantity("V", 10, 1e5)
    current_rise_a_us: float = _quantity("A/µs", 1, 1e6)  # repetitive
    i2t_a2s: float = _quantity("A²·s", 1, 1e9)  # one surge of 10 ms
    mass_kg: float = _quantity("kg", 0, 100)
