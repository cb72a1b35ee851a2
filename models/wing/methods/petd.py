"""Pulse electrothermal de-icing (PETD): short, strong pulses in a bare foil, which lies right under the ice."""

from dataclasses import dataclass
from typing import Self

from models import aircraft
from models.base.declaration import Input
from models.physics.layup import Layer
from models.wing.methods.base import OneDesign, thermal
from models.wing.methods.pulsed import PULSED_INPUTS, PulsedMethod, shared_fields

SUBSTRATE_M = 1e-3
_MATERIALS = ("petd_foil", "petd_foil_thickness_um", "petd_substrate")
# fmt: off
_PULSE = Input("petd_pulse_s", "s", "Length of a PETD's pulse", default=1, low=0.01, high=60,
               assumed="a shorter one saves energy, and needs more sections or more peak power")
# fmt: on


@dataclass(frozen=True)
class Petd(PulsedMethod):
    NAME = "petd"
    INPUTS = (*PULSED_INPUTS, *thermal(_PULSE, *map(aircraft.MODEL.input, _MATERIALS)))
    DECISIONS = ("skin_temperature_c", "cycle_s", "petd_pulse_s", *_MATERIALS)

    @classmethod
    def of(cls, design: OneDesign) -> Self:
        values, foil, substrate = design.values, design.batch["petd_foil"], design.batch["petd_substrate"]
        heater = Layer.of(foil, values["petd_foil_thickness_um"] * 1e-6, heater=True)
        return cls(
            layers=(heater, Layer.of(substrate, SUBSTRATE_M)),
            limit_c=float(min(foil.max_temperature_c[0], substrate.max_temperature_c[0])),
            pulse_s=values["petd_pulse_s"],
            **shared_fields(values),
        )
