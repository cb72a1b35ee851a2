"""Pulse electrothermal de-icing (PETD): short, strong pulses in a bare foil, which lies right under the ice."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

from materials import load_catalogue
from models import aircraft
from models.base.declaration import Input
from models.physics import layup
from models.physics.layup import Layer
from models.wing.methods.base import WingDesign, changes_heat
from models.wing.methods.pulsed import PULSED_INPUTS, PulsedMethod, shared_fields

SUBSTRATE_M = 1e-3  # the thickness of the layer under the foil
_LAYER_INPUTS = ("petd_foil", "petd_foil_thickness_um", "petd_substrate")  # borrowed from the `aircraft` model
# fmt: off
_PULSE = Input("petd_pulse_s", "s", "Length of a PETD's pulse", default=1, low=0.01, high=60,
               assumed="a shorter one saves energy, and needs more sections or more peak power")
_MASS = Input("petd_kg_m2", "kg/m²", "A PETD's heater with the default foil and substrate; others add or save their "
              "difference", follows="heater_kg_m2", low=0, high=100)
# fmt: on


def _default_density(name: str) -> float:
    """Return the density in kg/m³ of the material that an input of the `aircraft` model names by default."""
    item = aircraft.MODEL.input(name)
    return load_catalogue()[item.catalogue][str(item.default)].effective("density_kg_m3")


def _default_layers_kg_m2() -> float:
    """Return the mass of a square metre of the default foil and substrate."""
    thickness_um = float(str(aircraft.MODEL.input("petd_foil_thickness_um").default))
    foil_kg_m2 = _default_density("petd_foil") * thickness_um * 1e-6
    return foil_kg_m2 + _default_density("petd_substrate") * SUBSTRATE_M


DEFAULT_LAYERS_KG_M2 = _default_layers_kg_m2()


@dataclass(frozen=True)
class Petd(PulsedMethod):
    """A pulsed de-icer whose skin is a foil on a substrate, whatever `[[layers]]` the study has."""

    NAME = "petd"
    INPUTS = (*PULSED_INPUTS, _MASS, *changes_heat(_PULSE, *map(aircraft.MODEL.input, _LAYER_INPUTS)))
    DECISIONS = ("skin_temperature_c", "cycle_s", "petd_pulse_s", *_LAYER_INPUTS)

    @classmethod
    def from_design(cls, design: WingDesign) -> Self:
        """Return the method with the design's foil and substrate, whose lower temperature limit is the heater's."""
        foil = design.batch["petd_foil"]
        substrate = design.batch["petd_substrate"]
        foil_m = design.values["petd_foil_thickness_um"] * 1e-6
        return cls(
            layers=(Layer.from_record(foil, foil_m, heater=True), Layer.from_record(substrate, SUBSTRATE_M)),
            heater_limit_c=float(min(foil.max_temperature_c[0], substrate.max_temperature_c[0])),
            pulse_s=design.values["petd_pulse_s"],
            **shared_fields(design.values),
        )

    @classmethod
    def study_defaults(cls, study_layers: tuple[Layer, ...], named: Collection[str]) -> dict[str, Any]:
        """Keep `petd_kg_m2` from following a `heater_kg_m2` that the study's `[[layers]]` have set.

        A PETD has layers of its own, so those of the study say nothing of its mass.
        """
        if study_layers and "heater_kg_m2" not in named:
            return {_MASS.name: aircraft.MODEL.input("heater_kg_m2").default}
        return {}

    def mass_kg_m2(self, design: WingDesign) -> float:
        """Return `petd_kg_m2`, plus what this foil and substrate weigh more than the default ones.

        Lighter layers save mass, but the result is at least the lesser of the given mass and the layers' own.
        """
        given_kg_m2 = design.values[_MASS.name]
        layers_kg_m2 = layup.mass_kg_m2(self.layers)
        adjusted_kg_m2 = given_kg_m2 + layers_kg_m2 - DEFAULT_LAYERS_KG_M2
        least_kg_m2 = min(given_kg_m2, layers_kg_m2)
        return float(max(adjusted_kg_m2, least_kg_m2))
