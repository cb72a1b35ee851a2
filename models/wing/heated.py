"""A surface with its zones laid out, and each of its cuts in a condition. All methods share the flow and the drops."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from models import airfoil
from models.airfoil import balance, droplets, ridge, skin
from models.airfoil.condition import Condition, Resolution, Setting
from models.airfoil.skin import Zone
from models.base.compiled import threaded
from models.base.declaration import Array
from models.cyclic.encounter import CELLS
from models.physics.layup import Layer
from models.wing import layout
from models.wing.conditions import FlightCondition
from models.wing.layout import ZONES, Extent
from models.wing.surface import Cut, Surface

CELLS_HEATED = 75  # about the most that a cut has on its heaters, beside the small ones at their edges
FINENESS = 1.0  # divides every cell; only a check of the grid changes it
# Each end of the heaters cannot be kept warm for the lesser of these, so the ridge behind them starts there.
COLD_EDGE_M, COLD_EDGE_SHARE = 0.01, 1 / 8
_AIRFOIL_DEFAULTS = {item.name: item.default for item in airfoil.INPUTS if item.name in Setting._fields}
_ANY_SKIN = (Layer(1e-3, 1, 1, heater=True).ply("tensor"),)


class Transfer(NamedTuple):
    """What is assumed of heat and water in every condition. Each is the input of that name."""

    laminar_enhancement: float
    turbulent_enhancement: float
    splash_share: float
    inner_transfer_w_m2_k: float


def setting_of(surface: Surface, cut: Cut, condition: FlightCondition, transfer: Transfer) -> Setting:
    """The inputs with which the `airfoil` model solves one cut."""
    cloud = condition.cloud
    own = {
        "chord_m": cut.chord,
        "sweep_deg": surface.sweep_deg,
        "angle_of_attack_deg": surface.angle_deg(cut, condition),
        "airspeed_m_s": condition.airspeed_m_s,
        "pressure_pa": condition.pressure_pa,
        "turbulence_percent": condition.turbulence_percent,
        "air_temperature_c": cloud.temperature_c,
        "lwc_g_m3": cloud.lwc_g_m3,
        "mvd_um": cloud.mvd_um,
        "drop_spectrum": cloud.spectrum,
    }
    values = _AIRFOIL_DEFAULTS | own | transfer._asdict()
    return Setting._make(values[name] for name in Setting._fields)


@dataclass(frozen=True)
class HeatedSurface:
    surface: Surface
    zones: tuple[tuple[Zone, ...], ...]  # of each cut
    transfer: Transfer

    @cached_property
    def widths(self) -> Array:
        """In m, shaped (cuts, zones)."""
        return np.array([[zone.end - zone.start for zone in zones] for zones in self.zones])

    @cached_property
    def areas(self) -> Array:
        """In m² on both wings, shaped (cuts, zones)."""
        return np.asarray(self.widths * self.surface.lengths[:, None])

    def flown(self, number: int, condition: FlightCondition) -> Condition:
        """The air and the water round one cut. Its skin is a stand-in."""
        cut = self.surface.cuts[number]
        return _flown(cut, self.zones[number], setting_of(self.surface, cut, condition, self.transfer))

    def cut(self, number: int, condition: FlightCondition, layers: tuple[Layer, ...]) -> "HeatedCut":
        return _heated_cut(self.flown(number, condition), self.zones[number], layers, condition.exposure_s)

    def cuts(self, condition: FlightCondition, layers: tuple[Layer, ...]) -> list["HeatedCut"]:
        return [self.cut(number, condition, layers) for number in range(len(self.zones))]


@lru_cache(maxsize=64)
def laid_out(
    surface: Surface, conditions: tuple[FlightCondition, ...], extent: Extent, transfer: Transfer
) -> HeatedSurface:
    """The surface with zones that serve all of these conditions."""

    def zones(cut: Cut) -> tuple[Zone, ...]:
        settings = [setting_of(surface, cut, condition, transfer) for condition in conditions]
        return layout.zones_for(cut.section, settings, extent)

    return HeatedSurface(surface, tuple(threaded(zones, surface.cuts)), transfer)


@lru_cache(maxsize=512)
def _flown(cut: Cut, zones: tuple[Zone, ...], at: Setting) -> Condition:
    usual_cell = skin.usual_cell(at.normal().chord_m)
    resolution = Resolution(
        # A large section gets no more cells than a small one.
        refinement=FINENESS * min(CELLS, CELLS_HEATED * usual_cell / (zones[-1].end - zones[0].start)),
        inset=_cold_edge(zones),
        edge_refinement=FINENESS,
        drops=droplets.tabulated_impingement if at.lwc_g_m3 else droplets.no_impingement,
    )
    return Condition(cut.section, zones, _ANY_SKIN, at, resolution)


def _cold_edge(zones: tuple[Zone, ...]) -> float:
    return min(COLD_EDGE_M, COLD_EDGE_SHARE * (zones[-1].end - zones[0].start))


class HeatedCut:
    """One cut in one condition, with a skin. Quantities are in SI and °C, per metre of leading edge."""

    def __init__(self, flown: Condition, zones: tuple[Zone, ...], layers: tuple[Layer, ...], exposure_s: float) -> None:
        self.condition = flown.with_skin([layer.ply("tensor") for layer in layers])
        self.zones, self.layers, self.exposure_s = zones, layers, exposure_s
        self.width, self.catch = flown.cells[balance.WIDTH], flown.cells[balance.CATCH]
        self._last: tuple[Array, Array] | None = None
        self.is_heated = flown.heated >= 0
        (low, high), edge = flown.extent, _cold_edge(zones)
        # These cells count as on the heaters, and all others as behind them.
        self.is_protected = (flown.s > low + edge) & (flown.s < high - edge)
        self._protected_zones, self._zone_starts = np.unique(flown.heated[self.is_protected], return_index=True)

    @property
    def can_freeze(self) -> bool:
        """Whether ice forms with the heaters off."""
        return bool(self.solve(np.zeros(ZONES))[balance.FROZEN].sum() > 0)

    def by_zone(self, reduce: np.ufunc, values: Array) -> Array:
        """The least, say, of each zone's protected cells. NaN for a zone that lies wholly in the cold edge."""
        found = np.full(ZONES, np.nan)
        found[self._protected_zones] = reduce.reduceat(values[self.is_protected], self._zone_starts)
        return found

    def zone_means(self, values: Array) -> Array:
        """0 for a zone that lies wholly in the cold edge."""
        return np.nan_to_num(self.by_zone(np.add, values) / self.by_zone(np.add, np.ones(len(values))))

    def growth(self, fluxes: Array, cells: Array) -> Array:
        """In m/s for each cell: how fast the water that freezes in `cells` builds ice, under steady fluxes."""
        frozen = self.solve(fluxes)[balance.FROZEN] * cells
        return np.asarray(ridge.growth(self.condition, frozen[None], self.condition.by_cell(fluxes[None]))[0])

    def growth_on_heaters(self, fluxes: Array) -> Array:
        return np.asarray(self.growth(fluxes, self.is_protected) * self.is_protected)

    def solve(self, fluxes: Array) -> Array:
        """The steady state under these zone fluxes, with the rows that `balance` names. NaN if there is none.

        A balance that swings at the edge of freezing settles with a trace more heat.
        """
        last = self._last
        if last is not None and (last[0] == fluxes).all():  # a search ends on what it has just solved
            return last[1]
        for trace in (0, 0.001, 0.003, 0.01):
            fields = self.condition.solve(fluxes[None] * (1 + trace) + 1e3 * trace)[0]
            if np.isfinite(fields[balance.SKIN, 0]):
                break
        self._last = fluxes.copy(), fields
        return np.asarray(fields)


_heated_cut = lru_cache(maxsize=1024)(HeatedCut)
