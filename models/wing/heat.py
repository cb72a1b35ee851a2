"""What a method's heaters do on each cut in each condition, and what that adds up to."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.airfoil import balance
from models.airfoil.heated_section import out_of_range
from models.base.declaration import Array
from models.wing.conditions import FlightCondition
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.layout import ZONES

KILO = 1e3


class Heaters(NamedTuple):
    """What sizing settles."""

    ratings: Array  # W/m², shaped (cuts, zones)
    cycle_s: float  # 0 for a method that has no cycle

    @classmethod
    def unlimited(cls, heated: HeatedSurface, cycle_s: float = 0.0) -> "Heaters":
        """Those with which a surface is sized: each zone can give whatever is asked of it."""
        return cls(np.full((len(heated.zones), ZONES), np.inf), cycle_s)


class Duty(NamedTuple):
    """One cut in one condition, in SI and °C, per metre of leading edge."""

    steady: Array  # each zone's flux that stays on
    pulsed: Array  # each zone's flux during a pulse
    pulse_share: float  # of the time, for which a zone is pulsed
    ice: Array  # thickness in each cell, at its most
    skin: Array  # in each cell, at its warmest
    heater_ice: float  # the thickest on the heaters
    ridge: float  # the thickest behind them
    runback_mass: float  # of the ice behind them
    coldest_skin: float  # on the heaters
    hottest_heater: float
    catch: float
    warnings: tuple[str, ...]

    @classmethod
    def of(
        cls, cut: HeatedCut, steady: Array, on_heaters: Array, ridge: Array, runback_mass: float, skin: Array,
        hottest_heater: float,
    ) -> "Duty":  # fmt: skip
        """With no pulse. `on_heaters` and `ridge` are each cell's ice, of which the first counts only there."""
        warnings = out_of_range(cut.condition, runback_mass / cut.exposure_s)
        return cls(
            steady=steady,
            pulsed=0 * steady,
            pulse_share=0.0,
            ice=np.maximum(on_heaters * cut.is_protected, ridge),
            skin=skin,
            heater_ice=float(on_heaters[cut.is_protected].max()),
            ridge=float(ridge.max()),
            runback_mass=runback_mass,
            coldest_skin=float(skin[cut.is_protected].min()),
            hottest_heater=hottest_heater,
            catch=cut.condition.catch,
            warnings=tuple(name for name, applies in warnings.items() if applies),
        )

    @classmethod
    def steadily(cls, cut: HeatedCut, fluxes: Array, cleared_after_s: float = np.inf) -> "Duty":
        """Under fluxes that stay on. Ice grows for the whole exposure, unless the heaters are cleared of it sooner."""
        fields, behind = cut.solve(fluxes), ~cut.is_protected
        return cls.of(
            cut,
            fluxes,
            on_heaters=cut.growth_on_heaters(fluxes) * min(cleared_after_s, cut.exposure_s),
            ridge=cut.growth(fluxes, behind) * cut.exposure_s,
            runback_mass=float(fields[balance.FROZEN, behind].sum() * cut.exposure_s),
            skin=fields[balance.SKIN],
            hottest_heater=float(fields[balance.HEATER_SHEET, cut.is_heated].max()),
        )


@dataclass(frozen=True, eq=False)
class Heat:
    """A surface's duties: a row for each of the conditions that were solved, with an entry for each cut."""

    heated: HeatedSurface
    conditions: tuple[FlightCondition, ...]
    duties: tuple[list[Duty], ...]
    cycle_s: float

    def field(self, name: str) -> Array:
        """One field of every duty, shaped (conditions, cuts) and then like the field."""
        return np.array([[getattr(duty, name) for duty in row] for row in self.duties])

    @cached_property
    def heaters(self) -> Heaters:
        """Each zone is rated for what the worst condition asks of it."""
        return Heaters((self.field("steady") + self.field("pulsed")).max(axis=0), self.cycle_s)

    @cached_property
    def steady_kw(self) -> Array:
        """Shaped (conditions, cuts)."""
        return np.asarray((self.field("steady") * self.heated.areas).sum(axis=2) / KILO)

    @cached_property
    def pulsed_kw(self) -> Array:
        """Shaped (conditions, cuts): what it would take to pulse all the zones at once."""
        return np.asarray((self.field("pulsed") * self.heated.areas).sum(axis=2) / KILO)

    @cached_property
    def pulse_share(self) -> float:
        """Of the time, for which a zone that is pulsed is on."""
        return float(self.field("pulse_share").max())

    @cached_property
    def is_solved(self) -> bool:
        return bool(np.isfinite(self.field("hottest_heater")).all())

    @cached_property
    def warnings(self) -> frozenset[str]:
        return frozenset(name for row in self.duties for duty in row for name in duty.warnings)

    @cached_property
    def by_condition(self) -> dict[str, Array]:
        """Outputs of the model. Ice is rounded to a millionth, so that a limit of 0 can be met."""
        lengths = self.heated.surface.lengths
        heater_ice = np.round(self.field("heater_ice").max(axis=1) * KILO, 6)
        ridge = np.round(self.field("ridge").max(axis=1) * KILO, 6)
        return {
            "water_catch_g_s": self.field("catch") @ lengths * KILO,
            "average_power_kw": (self.steady_kw + self.pulsed_kw * self.field("pulse_share")).sum(axis=1),
            "heater_ice_mm": heater_ice,
            "runback_ice_mm": ridge,
            "max_ice_mm": np.maximum(heater_ice, ridge),
            "runback_ice_kg": np.round(self.field("runback_mass") @ lengths, 6),
            "max_heater_c": self.field("hottest_heater").max(axis=1),
        }
