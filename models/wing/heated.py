"""A surface with its heater zones, and the steady heat balance of one of its cuts in one condition.

This is the wing's bridge to the `airfoil` model. That model's `Condition` holds the airflow and the drops round a
section, and is called the *airflow* here, to tell it from a flight condition. It is slow to compute and does not depend
on the skin or on the heaters' power, so it is cached, and all methods share it.
"""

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
from models.cyclic import encounter
from models.physics.layup import Layer
from models.wing import layout
from models.wing.conditions import FlightCondition
from models.wing.layout import ZONE_COUNT, HeaterExtent
from models.wing.surface import Cut, Surface

MOST_HEATED_CELLS = 75  # about the most cells that a cut has on its heaters, beside the small ones at their edges
FINENESS = 1.0  # divides the width of every cell; only a check of the grid changes it

# The *cold edge* is the part at each end of the heaters that cannot be kept warm, so its ice counts as behind them.
# Its width is the lesser of a length and a share of the heaters' extent.
COLD_EDGE_M = 0.01
COLD_EDGE_SHARE = 1 / 8

# At the edge of freezing, the iteration of a heat balance may swing without converging, and a trace more heat settles
# it. So these shares are tried in turn. Each adds that share of a zone's own flux, and the same share of a fixed flux,
# which reaches the zones that are off too.
EXTRA_HEAT_SHARES = (0, 0.001, 0.003, 0.01)
EXTRA_HEAT_BASE_W_M2 = 1e3

_AIRFOIL_DEFAULTS = {item.name: item.default for item in airfoil.INPUTS if item.name in Setting._fields}
# An airflow cannot be made without a skin. Each `HeatedCut` replaces this one with its own. Here and below, "tensor"
# chooses the rule by which a composite's plies conduct along the skin: see `physics/layup.py`.
_PLACEHOLDER_SKIN = (Layer(thickness=1e-3, conductivity=1, density=1, heater=True).ply("tensor"),)


class TransferAssumptions(NamedTuple):
    """What is assumed of heat and water in every condition. Each field is the model's input of that name."""

    laminar_enhancement: float  # laminar heat transfer over that of theory
    turbulent_enhancement: float  # turbulent heat transfer over that of theory
    splash_share: float  # the most water that drops can throw off a hot film
    inner_transfer_w_m2_k: float  # from the skin's inner face


def airfoil_setting(surface: Surface, cut: Cut, condition: FlightCondition, transfer: TransferAssumptions) -> Setting:
    """Return the streamwise inputs with which the `airfoil` model solves one cut. Any others keep their defaults."""
    cloud = condition.cloud
    from_the_wing = {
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
    values = _AIRFOIL_DEFAULTS | from_the_wing | transfer._asdict()
    return Setting._make(values[name] for name in Setting._fields)


@dataclass(frozen=True)
class HeatedSurface:
    """A surface whose heater zones have been laid out. Its cuts are numbered from the root."""

    surface: Surface
    zones: tuple[tuple[Zone, ...], ...]  # the zones of each cut
    transfer: TransferAssumptions

    @cached_property
    def zone_widths_m(self) -> Array:
        """Each zone's width along the skin, shaped (cuts, zones)."""
        return np.array([zone_widths_m(zones) for zones in self.zones])

    @cached_property
    def zone_areas_m2(self) -> Array:
        """Each zone's area on both wings together, shaped (cuts, zones)."""
        return np.asarray(self.zone_widths_m * self.surface.edge_lengths_m[:, None])

    def airflow(self, number: int, condition: FlightCondition) -> Condition:
        """Return the air and the drops round one cut. Its skin is a placeholder, so use `cut` to solve any heat."""
        cut = self.surface.cuts[number]
        return _airflow(cut, self.zones[number], airfoil_setting(self.surface, cut, condition, self.transfer))

    def cut(self, number: int, condition: FlightCondition, layers: tuple[Layer, ...]) -> "HeatedCut":
        """Return one cut in this condition, with a skin of these layers."""
        return _cached_heated_cut(self.airflow(number, condition), self.zones[number], layers, condition.exposure_s)

    def cuts(self, condition: FlightCondition, layers: tuple[Layer, ...]) -> list["HeatedCut"]:
        """Return every cut in this condition, with a skin of these layers."""
        return [self.cut(number, condition, layers) for number in range(self.surface.cut_count)]


@lru_cache(maxsize=64)
def lay_out_zones(
    surface: Surface, conditions: tuple[FlightCondition, ...], extent: HeaterExtent, transfer: TransferAssumptions
) -> HeatedSurface:
    """Return the surface with zones that serve all of these conditions."""

    def zones_of(cut: Cut) -> tuple[Zone, ...]:
        settings = [airfoil_setting(surface, cut, condition, transfer) for condition in conditions]
        return layout.zones_for(cut.section, settings, extent)

    return HeatedSurface(surface, tuple(threaded(zones_of, surface.cuts)), transfer)


def zone_widths_m(zones: tuple[Zone, ...]) -> Array:
    """Return the width along the skin of each of one cut's zones."""
    return np.array([zone.end - zone.start for zone in zones])


def _heated_width_m(zones: tuple[Zone, ...]) -> float:
    return zones[-1].end - zones[0].start


def _cold_edge_m(zones: tuple[Zone, ...]) -> float:
    return min(COLD_EDGE_M, COLD_EDGE_SHARE * _heated_width_m(zones))


@lru_cache(maxsize=512)
def _airflow(cut: Cut, zones: tuple[Zone, ...], setting: Setting) -> Condition:
    """Solve the air and the drops round one cut, on a grid that suits its zones."""
    # The grid is that of the `cyclic` model, but coarser where the heaters are so wide that they would get many cells.
    usual_cell_m = skin.usual_cell(setting.normal().chord_m)
    refinement_for_most_cells = MOST_HEATED_CELLS * usual_cell_m / _heated_width_m(zones)
    resolution = Resolution(
        refinement=FINENESS * min(encounter.GRID_REFINEMENT, refinement_for_most_cells),
        inset=_cold_edge_m(zones),
        edge_refinement=FINENESS,
        impingement=droplets.tabulated_impingement if setting.lwc_g_m3 else droplets.no_impingement,
    )
    return Condition(cut.section, zones, _PLACEHOLDER_SKIN, setting, resolution)


class HeatedCut:
    """One cut in one condition, with its skin, ready to be solved for any fluxes of its zones.

    Quantities are in SI units and °C, per metre of leading edge. `fluxes` are in W/m², with an entry for each zone.

    Attributes
    ----------
    airflow
        The `airfoil` model's condition, with this cut's skin.
    zones, layers, exposure_s
        The heater zones, the skin's layers, and the time in the cloud.
    cell_width_m, cell_catch
        Each cell's width along the skin, and the water that lands on it in kg/(s·m).
    is_heated
        For each cell, whether it has a heater.
    is_protected
        For each cell, whether it has a heater and lies outside the cold edges. Ice in these cells counts as being on
        the heaters, and ice in all others as being behind them.
    """

    def __init__(
        self, airflow: Condition, zones: tuple[Zone, ...], layers: tuple[Layer, ...], exposure_s: float
    ) -> None:
        self.airflow = airflow.with_skin([layer.ply("tensor") for layer in layers])
        self.zones = zones
        self.layers = layers
        self.exposure_s = exposure_s
        self.cell_width_m = airflow.cells[balance.WIDTH]
        self.cell_catch = airflow.cells[balance.CATCH]

        zone_of_cell = airflow.heater_zone  # −1 for a cell with no heater
        lower_end, upper_end = airflow.heated_extent
        cold_edge = _cold_edge_m(zones)
        self.is_heated = zone_of_cell >= 0
        self.is_protected = (airflow.s > lower_end + cold_edge) & (airflow.s < upper_end - cold_edge)

        # The zones that have protected cells, and where each of them starts among those cells.
        self._protected_zones, self._zone_starts = np.unique(zone_of_cell[self.is_protected], return_index=True)
        # The last fluxes and their solution. They are one tuple, so that threads never see one without the other.
        self._last_solved: tuple[Array, Array] | None = None

    def solve(self, fluxes: Array) -> Array:
        """Return the steady state under these fluxes, shaped (the rows that `balance` names, cells).

        It is all NaN if the balance has no solution.
        """
        # A search for fluxes ends on those that it has just solved, and its caller then asks for them again.
        last_solved = self._last_solved
        if last_solved is not None:
            last_fluxes, last_state = last_solved
            if (last_fluxes == fluxes).all():
                return last_state

        for extra in EXTRA_HEAT_SHARES:
            nudged_fluxes = fluxes * (1 + extra) + EXTRA_HEAT_BASE_W_M2 * extra
            state = self.airflow.solve(nudged_fluxes[None])[0]  # as a batch of one design
            if np.isfinite(state[balance.SKIN, 0]):
                break
        self._last_solved = (fluxes.copy(), state)
        return np.asarray(state)

    @property
    def can_freeze(self) -> bool:
        """Whether any ice forms with the heaters off."""
        unheated = self.solve(np.zeros(ZONE_COUNT))
        return bool(unheated[balance.FROZEN].sum() > 0)

    def ice_growth(self, fluxes: Array, cells: Array) -> Array:
        """Return how fast each cell's ice grows, in m/s, from the water that freezes where `cells` is true."""
        frozen = self.solve(fluxes)[balance.FROZEN] * cells
        cell_fluxes = self.airflow.by_cell(fluxes[None])
        return np.asarray(ridge.growth(self.airflow, frozen[None], cell_fluxes)[0])

    def ice_growth_on_heaters(self, fluxes: Array) -> Array:
        """Return how fast each protected cell's ice grows, in m/s. All other cells get 0."""
        return np.asarray(self.ice_growth(fluxes, self.is_protected) * self.is_protected)

    def reduce_by_zone(self, operation: np.ufunc, cell_values: Array) -> Array:
        """Return one value for each zone, by reducing its protected cells' values with, for example, `np.minimum`.

        A zone that lies wholly in the cold edge gets NaN.
        """
        by_zone = np.full(ZONE_COUNT, np.nan)
        by_zone[self._protected_zones] = operation.reduceat(cell_values[self.is_protected], self._zone_starts)
        return by_zone

    def zone_means(self, cell_values: Array) -> Array:
        """Return the mean of each zone's protected cells. A zone that lies wholly in the cold edge gets 0."""
        sums = self.reduce_by_zone(np.add, cell_values)
        counts = self.reduce_by_zone(np.add, np.ones(len(cell_values)))
        return np.nan_to_num(sums / counts)


_cached_heated_cut = lru_cache(maxsize=1024)(HeatedCut)
