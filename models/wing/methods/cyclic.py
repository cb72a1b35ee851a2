"""Cyclic de-icing: the zones of the study's heater mat come on in turn, for some seconds each."""

from dataclasses import dataclass, replace
from typing import Self

from models import aircraft
from models.wing.methods.base import OneDesign, thermal
from models.wing.methods.mat import HEATER_LIMIT
from models.wing.methods.pulsed import PULSED_INPUTS, PulsedMethod, shared_fields


@dataclass(frozen=True)
class Cyclic(PulsedMethod):
    NAME = "cyclic"
    INPUTS = (*PULSED_INPUTS, *HEATER_LIMIT, *thermal(replace(aircraft.MODEL.input("heat_on_s"), high=120)))
    DECISIONS = ("skin_temperature_c", "cycle_s", "heat_on_s")

    @classmethod
    def of(cls, design: OneDesign) -> Self:
        values = design.values
        return cls(
            layers=design.mat, limit_c=values["heater_limit_c"], pulse_s=values["heat_on_s"], **shared_fields(values)
        )
