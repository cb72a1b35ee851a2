"""Pulse electrothermal de-icing (PETD): short, strong pulses in a bare foil, which lies right under the ice."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

from materials import load_catalogue
from models import aircraft
from models.base.declaration import Input
from models.physics import layup
from models.physics.layup import Layer
from models.wing.methods.base import OneDesign, thermal
from models.wing.methods.pulsed import PULSED_INPUTS, PulsedMethod, shared_fields

SUBSTRATE_M = 1e-3
_MATERIALS = ("petd_foil", "petd_foil_thickness_um", "petd_substrate")
# fmt: off
_PULSE = Input("petd_pulse_s", "s", "Length of a PETD's pulse", default=1, low=0.01, high=60,
               assumed="a shorter one saves energy, and needs more sections or more peak power")
_MASS = Input("petd_kg_m2", "kg/m²", "A PETD's heater with the default foil and substrate; others add or save their "
              "difference", follows="heater_kg_m2", low=0, high=100)
# fmt: on


def _default_mass_kg_m2() -> float:
    """Of the default foil and substrate."""
    foil, thickness_um, substrate = map(aircraft.MODEL.input, _MATERIALS)
    densities = [
        load_catalogue()[item.catalogue][str(item.default)].effective("density_kg_m3") for item in (foil, substrate)
    ]
    return densities[0] * float(str(thickness_um.default)) * 1e-6 + densities[1] * SUBSTRATE_M


DEFAULT_LAYERS_KG_M2 = _default_mass_kg_m2()


@dataclass(frozen=True)
class Petd(PulsedMethod):
    NAME = "petd"
    INPUTS = (*PULSED_INPUTS, _MASS, *thermal(_PULSE, *map(aircraft.MODEL.input, _MATERIALS)))
    DECISIONS = ("skin_temperature_c", "cycle_s", "petd_pulse_s", *_MATERIALS)

    @classmethod
    def of(cls, design: OneDesign) -> Self:
        values, foil, substrate = design.values, design.batch["petd_foil"], design.batch["petd_substrate"]
        heater = Layer.from_record(foil, values["petd_foil_thickness_um"] * 1e-6, heater=True)
        return cls(
            layers=(heater, Layer.from_record(substrate, SUBSTRATE_M)),
            limit_c=float(min(foil.max_temperature_c[0], substrate.max_temperature_c[0])),
            pulse_s=values["petd_pulse_s"],
            **shared_fields(values),
        )

    @classmethod
    def defaults(cls, own_mat: tuple[Layer, ...], named: Collection[str]) -> dict[str, Any]:
        """It has layers of its own, so its mass must not follow one that the study's `[[layers]]` have set."""
        set_by_layers = own_mat and "heater_kg_m2" not in named
        return {_MASS.name: aircraft.MODEL.input("heater_kg_m2").default} if set_by_layers else {}

    def mass_kg_m2(self, design: OneDesign) -> float:
        """The given mass, plus what these layers add to the default ones. It is at least the lesser of the two."""
        given, own = design.values[_MASS.name], layup.mass_kg_m2(self.layers)
        return float(max(given + own - DEFAULT_LAYERS_KG_M2, min(given, own)))
