"""The flight conditions that a wing is sized for, as typed records."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from models.physics import air, clouds
from models.physics.clouds import Cloud

GRAVITY = 9.80665  # m/s²


class FlightCondition(NamedTuple):
    """How the aircraft flies through one cloud."""

    cloud: Cloud
    airspeed_m_s: float  # true airspeed
    pressure_pa: float  # static
    exposure_s: float  # the time in the cloud
    turbulence_percent: float  # the turbulence intensity, which sets where the boundary layer turns turbulent
    aircraft_mass_kg: float
    load_factor: float  # lift over weight
    angle_deg: float | None  # every cut's streamwise angle of attack; None if each follows from the lift
    series: int = 0  # conditions that share a number above 0 differ only in their temperature
    exposure_not_extent: bool = False  # the warning that the exposure is not the time to fly through the cloud

    @classmethod
    def from_inputs(cls, design: Mapping[str, Any], overrides: Mapping[str, Any]) -> "FlightCondition":
        """Return the condition for one design's inputs, with the `overrides` that a study's condition sets."""
        values = {**design, **overrides}
        has_angle = values["angle_from"] == "given" or "angle_of_attack_deg" in overrides
        cloud = Cloud(
            temperature_c=values["air_temperature_c"],
            lwc_g_m3=values["lwc_g_m3"],
            mvd_um=values["mvd_um"],
            spectrum=values["drop_spectrum"],
        )
        return cls(
            cloud=cloud,
            airspeed_m_s=values["airspeed_m_s"],
            pressure_pa=values["pressure_pa"],
            exposure_s=float(clouds.exposure_s(values)),
            turbulence_percent=values["turbulence_percent"],
            aircraft_mass_kg=values["aircraft_mass_kg"],
            load_factor=values["load_factor"],
            angle_deg=values["angle_of_attack_deg"] if has_angle else None,
            series=int(overrides.get(clouds.SERIES.name, 0)),
            exposure_not_extent=bool(clouds.exposure_not_extent(values)),
        )

    @property
    def lift_n(self) -> float:
        """The lift of the whole wing, in N."""
        return self.aircraft_mass_kg * self.load_factor * GRAVITY

    @property
    def dynamic_pressure_pa(self) -> float:
        """The free stream's dynamic pressure ρ·V²/2, at the cloud's temperature."""
        density = float(air.density(self.pressure_pa, self.cloud.temperature_c))
        return density * self.airspeed_m_s**2 / 2
