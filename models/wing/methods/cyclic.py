"""Cyclic de-icing: the sections of a conventional heater mat come on in turn, for some seconds each."""

from dataclasses import dataclass, replace
from typing import Self

from models import aircraft
from models.wing.methods.base import WingDesign, changes_heat
from models.wing.methods.mat import HEATER_LIMIT
from models.wing.methods.pulsed import PULSED_INPUTS, PulsedMethod, shared_fields

_PULSE = replace(aircraft.MODEL.input("heat_on_s"), high=120)


@dataclass(frozen=True)
class Cyclic(PulsedMethod):
    """A pulsed de-icer with the same mat as the anti-icers have."""

    NAME = "cyclic"
    INPUTS = (*PULSED_INPUTS, *HEATER_LIMIT, *changes_heat(_PULSE))
    DECISIONS = ("skin_temperature_c", "cycle_s", "heat_on_s")

    @classmethod
    def from_design(cls, design: WingDesign) -> Self:
        """Return the method with the design's mat, and pulses of `heat_on_s`."""
        return cls(
            layers=design.mat_layers,
            heater_limit_c=design.values["heater_limit_c"],
            pulse_s=design.values["heat_on_s"],
            **shared_fields(design.values),
        )
