"""The records of what a method's heaters do on each cut in each condition, and their totals over the wing."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.airfoil import balance
from models.airfoil.heated_section import out_of_range
from models.base.declaration import Array
from models.wing.conditions import FlightCondition
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.layout import ZONE_COUNT

KILO = 1e3  # W in a kW, mm in a m, and g in a kg
ICE_DECIMALS = 6  # outputs of ice, in mm or kg, are rounded so that a limit of 0 can be met


class HeaterSizing(NamedTuple):
    """What sizing settles about the heaters, beside the places of their zones."""

    ratings: Array  # W/m², the highest flux of each zone, shaped (cuts, zones)
    cycle_s: float  # 0 for a method that has no cycle

    @classmethod
    def unlimited(cls, heated: HeatedSurface, cycle_s: float = 0.0) -> "HeaterSizing":
        """Return heaters that can give any flux. A surface is sized by seeing what it asks of these."""
        return cls(ratings=np.full((heated.surface.cut_count, ZONE_COUNT), np.inf), cycle_s=cycle_s)


class CutSolution(NamedTuple):
    """What the heaters do on one cut in one condition. Masses are per metre of leading edge."""

    steady_flux: Array  # W/m², of each zone that stays on
    pulse_flux: Array  # W/m², of each zone during its pulse
    duty_cycle: float  # the share of the time for which a pulsed zone is on; 0 if none is pulsed
    ice_m: Array  # each cell's ice, at its thickest
    skin_c: Array  # each cell's skin, at its warmest
    heater_ice_m: float  # the thickest ice on the heaters
    runback_ice_m: float  # the thickest ice behind them
    runback_ice_kg_m: float  # the mass of the ice behind them
    coldest_skin_c: float  # the lowest of `skin_c` on the heaters
    hottest_heater_c: float  # NaN if the heat balance has no solution
    catch_kg_s_m: float  # all the water that lands
    warnings: tuple[str, ...]  # the names of those of the `airfoil` model that apply

    @classmethod
    def from_cells(
        cls,
        cut: HeatedCut,
        *,
        steady_flux: Array,
        heater_ice_m: Array,
        runback_ice_m: Array,
        runback_ice_kg_m: float,
        skin_c: Array,
        hottest_heater_c: float,
    ) -> "CutSolution":
        """Return a solution with no pulse, from the ice and the skin temperature of each cell.

        `heater_ice_m` and `runback_ice_m` both have an entry for each cell. The first counts only in protected cells.
        """
        warnings = out_of_range(cut.airflow, runback_ice_kg_m / cut.exposure_s)
        return cls(
            steady_flux=steady_flux,
            pulse_flux=0 * steady_flux,
            duty_cycle=0.0,
            ice_m=np.maximum(heater_ice_m * cut.is_protected, runback_ice_m),
            skin_c=skin_c,
            heater_ice_m=float(heater_ice_m[cut.is_protected].max()),
            runback_ice_m=float(runback_ice_m.max()),
            runback_ice_kg_m=runback_ice_kg_m,
            coldest_skin_c=float(skin_c[cut.is_protected].min()),
            hottest_heater_c=hottest_heater_c,
            catch_kg_s_m=cut.airflow.catch,
            warnings=tuple(name for name, applies in warnings.items() if applies),
        )

    @classmethod
    def at_steady_flux(cls, cut: HeatedCut, fluxes: Array, cleared_after_s: float = np.inf) -> "CutSolution":
        """Solve a cut under zone fluxes, in W/m², that stay on.

        Ice grows at a constant rate for the whole exposure, or on the heaters for `cleared_after_s` if that is shorter.
        """
        state = cut.solve(fluxes)
        is_behind = ~cut.is_protected
        return cls.from_cells(
            cut,
            steady_flux=fluxes,
            heater_ice_m=cut.ice_growth_on_heaters(fluxes) * min(cleared_after_s, cut.exposure_s),
            runback_ice_m=cut.ice_growth(fluxes, is_behind) * cut.exposure_s,
            runback_ice_kg_m=float(state[balance.FROZEN, is_behind].sum() * cut.exposure_s),
            skin_c=state[balance.SKIN],
            hottest_heater_c=float(state[balance.HEATER_SHEET, cut.is_heated].max()),
        )


@dataclass(frozen=True, eq=False)
class WingHeat:
    """What the heaters do on every cut, in each condition that was solved. Totals are those of both wings."""

    heated: HeatedSurface
    conditions: tuple[FlightCondition, ...]  # those that were solved, which may be fewer than the study has
    solutions: tuple[list[CutSolution], ...]  # a row for each of those conditions, with an entry for each cut
    cycle_s: float  # 0 for a method that has no cycle

    def gather(self, field: str) -> Array:
        """Return one field of every `CutSolution`, shaped (conditions, cuts) and then like that field."""
        return np.array([[getattr(solution, field) for solution in row] for row in self.solutions])

    @cached_property
    def sizing(self) -> HeaterSizing:
        """The heaters that this heat calls for: each zone is rated for the most that any condition asks of it."""
        fluxes = self.gather("steady_flux") + self.gather("pulse_flux")
        return HeaterSizing(ratings=fluxes.max(axis=0), cycle_s=self.cycle_s)

    @cached_property
    def steady_kw(self) -> Array:
        """The power of the zones that stay on, shaped (conditions, cuts)."""
        return self._power_kw(self.gather("steady_flux"))

    @cached_property
    def pulsed_kw(self) -> Array:
        """The power that it would take to pulse all the other zones at once, shaped (conditions, cuts)."""
        return self._power_kw(self.gather("pulse_flux"))

    def _power_kw(self, fluxes: Array) -> Array:
        return np.asarray((fluxes * self.heated.zone_areas_m2).sum(axis=2) / KILO)

    @cached_property
    def duty_cycle(self) -> float:
        """The share of the time for which a pulsed zone is on, or 0 if no zone is ever pulsed."""
        return float(self.gather("duty_cycle").max())

    @cached_property
    def is_solved(self) -> bool:
        """Whether the heat balance has a solution on every cut in every condition."""
        return bool(np.isfinite(self.gather("hottest_heater_c")).all())

    @cached_property
    def warnings(self) -> frozenset[str]:
        """The names of the warnings that apply to any cut in any condition."""
        names: set[str] = set()
        for row in self.solutions:
            for solution in row:
                names.update(solution.warnings)
        return frozenset(names)

    @cached_property
    def outputs_by_condition(self) -> dict[str, Array]:
        """The model's outputs that follow from the heat alone, by name, each with an entry for each condition."""
        edge_lengths = self.heated.surface.edge_lengths_m
        average_kw = self.steady_kw + self.pulsed_kw * self.gather("duty_cycle")
        heater_ice_mm = np.round(self.gather("heater_ice_m").max(axis=1) * KILO, ICE_DECIMALS)
        runback_ice_mm = np.round(self.gather("runback_ice_m").max(axis=1) * KILO, ICE_DECIMALS)
        return {
            "water_catch_g_s": self.gather("catch_kg_s_m") @ edge_lengths * KILO,
            "average_power_kw": average_kw.sum(axis=1),
            "heater_ice_mm": heater_ice_mm,
            "runback_ice_mm": runback_ice_mm,
            "max_ice_mm": np.maximum(heater_ice_mm, runback_ice_mm),
            "runback_ice_kg": np.round(self.gather("runback_ice_kg_m") @ edge_lengths, ICE_DECIMALS),
            "max_heater_c": self.gather("hottest_heater_c").max(axis=1),
        }
