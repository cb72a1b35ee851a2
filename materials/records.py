"""A typed record for each kind of material or part.

Users add records of their own, and their commonest mistake is a value in the wrong unit. Two checks catch that. Each
field has bounds that are wide enough for any real material, and a value outside them is refused. Then
`Record.implausibilities` combines the fields into quantities that vary little between real materials, such as the
speed of sound, and an unusual one gets a warning.

A property of a record must also work on arrays, because `models.base.batch.Records` calls it on a whole batch.
"""

from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

LORENZ_NUMBER = 2.44e-8  # W·Ω/K²: by the Wiedemann–Franz law, a metal's conductivity times resistivity per kelvin
ROOM_TEMPERATURE_K = 293
# A film capacitor's peak current per capacitance, in kA/mF, which is its greatest rate of change of voltage in V/µs.
FILM_VOLTAGE_RISE = 5.3  # the TDK B25680's 2.9 kA on 550 µF
# The most stored energy per mass that is plausible. Only supercapacitors, whose voltages are low, get the higher limit.
HIGHEST_SUPERCAPACITOR_V = 200
MOST_SUPERCAPACITOR_J_KG = 60_000
MOST_CAPACITOR_J_KG = 3000

# For each field that is derived if it is left out: the property that gives the value in force, and the factor from the
# field's unit to the property's, such as 1e6 from MPa to Pa.
_PROPERTY_OF_FIELD = {
    "ultimate_mpa": ("ultimate", 1),
    "shear_modulus_mpa": ("shear_modulus", 1e6),
    "peak_current_ka": ("peak_current", 1e3),
}


def _quantity(unit: str, low: float, high: float, **options: Any) -> Any:
    """Declare a numeric field with its unit and bounds. Its `description` says what holds if it is left out."""
    return Field(ge=low, le=high, allow_inf_nan=False, strict=True, json_schema_extra={"unit": unit}, **options)


def _given_or(value: Any, otherwise: Any) -> Any:
    """Return an optional field, or `otherwise` where it is left out: None on a record, and NaN in an array."""
    if value is None:
        return otherwise
    return np.where(np.isnan(value), otherwise, value)[()]  # the empty index turns a 0-d array into a scalar


def _if_unusual(what: str, value: float, unit: str, *, usual: tuple[float, float], hint: str) -> list[str]:
    """Return a list of one warning if `value` lies outside the `usual` range, and else an empty list."""
    low, high = usual
    if low <= value <= high:
        return []
    figure = f"{value:,.0f}" if value > 100 else f"{value:,.3g}"
    finding = f"its {what} is {figure} {unit}".strip()
    return [f"{finding}, where real ones have {low:,g} to {high:,g}: {hint}"]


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
    # Its values are not the real product's, so a study that asks for "all" the records of a kind does not get it.
    stand_in: bool = False
    origins: dict[str, Origin] = {}  # of each numeric field that is given

    def implausibilities(self) -> list[str]:
        """Return a warning for each way in which the values do not fit together, with the likely mistake."""
        return []

    def effective(self, field: str) -> float:
        """Return a field's value or, if it was left out, the derived value that holds in its place."""
        attribute, per_unit = _PROPERTY_OF_FIELD.get(field, (field, 1))
        return float(np.array(getattr(self, attribute), dtype=float) / per_unit)

    @classmethod
    def units(cls) -> dict[str, str]:
        """Return the unit of each numeric field."""
        extras = {name: field.json_schema_extra for name, field in cls.model_fields.items()}
        return {name: str(extra["unit"]) for name, extra in extras.items() if isinstance(extra, dict)}

    @classmethod
    def when_left_out(cls, field: str) -> str:
        """Return a few words on what holds for an optional field that has no value of its own."""
        return cls.model_fields[field].description or "the default"

    @classmethod
    def bounds(cls, field: str) -> tuple[float, float]:
        """Return the lowest and the highest value that a numeric field may have."""
        rules = cls.model_fields[field].metadata
        low = next(rule.ge for rule in rules if hasattr(rule, "ge"))
        high = next(rule.le for rule in rules if hasattr(rule, "le"))
        return low, high


class Material(Record):
    """A solid that conducts and stores heat."""

    _USUAL_HEAT_CAPACITY: ClassVar[tuple[float, float]] = (0.01, 5)  # MJ/(m³·K), from foam to water

    density_kg_m3: float = _quantity("kg/m³", 10, 25_000)
    specific_heat_j_kg_k: float = _quantity("J/(kg·K)", 50, 5000)
    conductivity_w_m_k: float = _quantity("W/(m·K)", 0.005, 2500)

    @property
    def heat_capacity(self) -> float:
        """The heat capacity per volume, in J/(m³·K)."""
        return self.density_kg_m3 * self.specific_heat_j_kg_k

    def implausibilities(self) -> list[str]:
        """Check the heat capacity and then, since a wrong one would spoil that too, the diffusivity."""
        return _if_unusual(
            "heat capacity",
            self.heat_capacity / 1e6,
            "MJ/(m³·K)",
            usual=self._USUAL_HEAT_CAPACITY,
            hint="is density_kg_m3 in g/cm³ or lb/ft³, or specific_heat_j_kg_k in another unit?",
        ) or _if_unusual(
            "diffusivity",
            self.conductivity_w_m_k / self.heat_capacity * 1e6,
            "mm²/s",
            usual=(0.02, 1500),
            hint="is conductivity_w_m_k in mW/(m·K), or density_kg_m3 in g/cm³?",
        )


class SkinMaterial(Material):
    """A layer of a heated skin. In a fibre-reinforced ply, `conductivity_w_m_k` is across the fibres.

    `ply_thickness_mm` is that of one ply or sheet. A layer has it unless the study gives another.
    """

    fibre_conductivity_w_m_k: float | None = _quantity("W/(m·K)", 0.005, 2500, default=None, description="not a ply")
    ply_thickness_mm: float | None = _quantity("mm", 0.001, 10, default=None, description="no usual thickness")

    def implausibilities(self) -> list[str]:
        """Also check a ply's two conductivities and its thickness. A plain sheet may have any thickness."""
        warnings = super().implausibilities()
        if self.fibre_conductivity_w_m_k is None:
            return warnings
        warnings += _if_unusual(
            "conductivity along the fibres",
            self.fibre_conductivity_w_m_k / self.conductivity_w_m_k,
            "times that across",
            usual=(0.9, 1000),
            hint="are they swapped?",
        )
        if self.ply_thickness_mm is not None:
            hint = "is ply_thickness_mm in inches or mils?"
            warnings += _if_unusual("ply", self.ply_thickness_mm, "mm thick", usual=(0.01, 2), hint=hint)
        return warnings


class Structural(Material):
    """A solid that also carries thermal stress."""

    expansion_per_k: float = _quantity("1/K", 0, 1e-3)  # the coefficient of linear thermal expansion
    modulus_gpa: float = _quantity("GPa", 1e-5, 1200)  # Young's modulus
    strength_mpa: float = _quantity("MPa", 0.01, 10_000)  # when hot; for a foil, its yield strength
    max_temperature_c: float = _quantity("°C", 0, 3500)


class Foil(Structural):
    """The thin metal sheet under the ice, which a pulse of current heats."""

    _USUAL_HEAT_CAPACITY: ClassVar[tuple[float, float]] = (0.7, 5)

    resistivity_ohm_m: float = _quantity("Ω·m", 1e-8, 1e-3)  # at 20 °C
    resistivity_tcr_per_k: float = _quantity("1/K", -5e-4, 0.01, default=0.0)  # its temperature coefficient
    poisson_ratio: float = _quantity("", 0, 0.5, default=0.3, description="assumed: typical of metals")
    ultimate_mpa: float | None = _quantity("MPa", 0.01, 10_000, default=None, description="derived: its strength")
    # The true strain at fracture: -ln(1 - reduction of area).
    ductility: float = _quantity("", 1e-3, 3, default=0.05, description="assumed: that of a hard-rolled foil")
    brittle: bool = False  # it cracks where another would yield

    @property
    def ultimate(self) -> Any:
        """The ultimate strength in MPa. It is never below the yield strength, which a study may have raised."""
        return np.maximum(_given_or(self.ultimate_mpa, 0.0), self.strength_mpa)

    def implausibilities(self) -> list[str]:
        """Also check the ratios that are much alike in all metals."""
        warnings = super().implausibilities()
        warnings += _if_unusual(
            "conductivity times resistivity",
            self.conductivity_w_m_k * self.resistivity_ohm_m / (LORENZ_NUMBER * ROOM_TEMPERATURE_K),
            "times Wiedemann and Franz's",
            usual=(0.3, 8),
            hint="is resistivity_ohm_m in Ω·cm?",
        )
        warnings += _if_unusual(
            "strain at yield",
            self.strength_mpa / self.modulus_gpa / 10,  # MPa over GPa is in thousandths
            "%",
            usual=(0.01, 3),
            hint="is strength_mpa in ksi or GPa, or modulus_gpa in Msi?",
        )
        warnings += _if_unusual(
            "speed of sound",
            (self.modulus_gpa * 1e9 / self.density_kg_m3) ** 0.5,
            "m/s",
            usual=(1000, 14_000),
            hint="is modulus_gpa or density_kg_m3 in another unit?",
        )
        warnings += _if_unusual(
            "expansion",
            self.expansion_per_k * 1e6,
            "ppm/K",
            usual=(0, 40),
            hint="is the exponent of expansion_per_k off?",
        )
        warnings += _if_unusual(
            "ultimate strength",
            (self.ultimate_mpa or self.strength_mpa) / self.strength_mpa,
            "times its yield",
            usual=(0.5, 8),
            hint="is one of them in ksi?",
        )
        return warnings


class Adhesive(Structural):
    """The layer under the foil."""

    _USUAL_HEAT_CAPACITY: ClassVar[tuple[float, float]] = (0.2, 5)

    shear_modulus_mpa: float | None = _quantity("MPa", 1e-3, 6e5, default=None, description="derived: E/(2(1 + ν))")
    poisson_ratio: float = _quantity("", 0, 0.5, default=0.5, description="assumed: incompressible")
    bonds: bool = True  # false for a substrate, such as mica, that a foil only lies on

    @property
    def shear_modulus(self) -> Any:
        """The shear modulus in Pa: as given, or else that of an isotropic solid."""
        isotropic_mpa = self.modulus_gpa * 1e3 / (2 * (1 + self.poisson_ratio))
        return 1e6 * _given_or(self.shear_modulus_mpa, isotropic_mpa)

    def implausibilities(self) -> list[str]:
        """Also check the strength and the shear modulus against Young's modulus."""
        warnings = super().implausibilities()
        warnings += _if_unusual(
            "strength",
            self.strength_mpa / self.modulus_gpa / 1e3,
            "times its modulus",
            usual=(1e-4, 30),
            hint="is modulus_gpa in MPa, or strength_mpa in psi?",
        )
        warnings += _if_unusual(
            "shear modulus",
            self.shear_modulus / self.modulus_gpa / 1e9,
            "times its modulus",
            usual=(0.005, 1),
            hint="is shear_modulus_mpa in GPa or in psi?",
        )
        return warnings


class Capacitor(Record):
    """The capacitor of a bank."""

    capacitance_mf: float = _quantity("mF", 0.005, 1e5)
    voltage_v: float = _quantity("V", 2, 1e5)
    esr_mohm: float = _quantity("mΩ", 0, 1e4)  # equivalent series resistance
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
        """The rated peak current in A: as given, or else that of a film capacitor."""
        return 1e3 * _given_or(self.peak_current_ka, FILM_VOLTAGE_RISE * self.capacitance_mf)

    def implausibilities(self) -> list[str]:
        """Check the stored energy per mass and then, if that is plausible, the time constant."""
        energy_j_kg = self.capacitance_mf * self.voltage_v**2 / 2e3 / self.mass_kg  # C·V²/2, with C in mF
        most_j_kg = MOST_CAPACITOR_J_KG if self.voltage_v > HIGHEST_SUPERCAPACITOR_V else MOST_SUPERCAPACITOR_J_KG
        hint = "is capacitance_mf in µF?" if energy_j_kg > most_j_kg else "is capacitance_mf in F, or mass_kg in g?"
        warnings = _if_unusual("stored energy", energy_j_kg, "J/kg", usual=(2, most_j_kg), hint=hint)
        time_constant_us = self.esr_mohm * self.capacitance_mf
        if warnings or time_constant_us == 0:  # an ideal capacitor is no mistake
            return warnings
        return _if_unusual("ESR times capacitance", time_constant_us, "µs", usual=(0.01, 1e7), hint="is esr_mohm in Ω?")


class Switch(Record):
    """One thyristor, with its mounting."""

    voltage_v: float = _quantity("V", 10, 1e5)
    current_rise_a_us: float = _quantity("A/µs", 1, 1e6)  # its repetitive di/dt rating
    i2t_a2s: float = _quantity("A²·s", 1, 1e9)  # its rating for one surge of 10 ms
    mass_kg: float = _quantity("kg", 0, 100)
