"""The conditions that a wing is sized for."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from models.physics import air, clouds
from models.physics.clouds import Cloud

GRAVITY = 9.80665


class FlightCondition(NamedTuple):
    """How the aircraft flies through one cloud."""

    cloud: Cloud
    airspeed_m_s: float
    pressure_pa: float
    exposure_s: float
    turbulence_percent: float
    aircraft_mass_kg: float
    load_factor: float
    angle_deg: float | None  # streamwise, of every cut; None where the angle follows from the lift
    series: int = 0  # conditions that share a number above 0 differ only in their temperature
    exposure_not_extent: bool = False  # the warning of that name

    @classmethod
    def of(cls, design: Mapping[str, Any], given: Mapping[str, Any]) -> "FlightCondition":
        """From a design's inputs, and those that one of the study's conditions has `given` in their place."""
        values = {**design, **given}
        has_angle = values["angle_from"] == "given" or "angle_of_attack_deg" in given
        return cls(
            cloud=Cloud(values["air_temperature_c"], values["lwc_g_m3"], values["mvd_um"], values["drop_spectrum"]),
            airspeed_m_s=values["airspeed_m_s"],
            pressure_pa=values["pressure_pa"],
            exposure_s=float(clouds.exposure_s(values)),
            turbulence_percent=values["turbulence_percent"],
            aircraft_mass_kg=values["aircraft_mass_kg"],
            load_factor=values["load_factor"],
            angle_deg=values["angle_of_attack_deg"] if has_angle else None,
            series=int(given.get(clouds.SERIES.name, 0)),
            exposure_not_extent=bool(clouds.exposure_not_extent(values)),
        )

    @property
    def lift_n(self) -> float:
        return self.aircraft_mass_kg * self.load_factor * GRAVITY

    @property
    def dynamic_pressure(self) -> float:
        return float(air.density(self.pressure_pa, self.cloud.temperature_c)) * self.airspeed_m_s**2 / 2
