"""Sums up the solved cells of some designs into the model's outputs of temperature, water and ice.

The solution is per metre of leading edge, and the outputs are per metre of span. `per_span` converts them: it is the
length of leading edge in a metre of span, which is more than 1 on a swept wing.
"""

from typing import NamedTuple

import numpy as np

from models.airfoil import balance, ridge
from models.airfoil.condition import Condition
from models.airfoil.skin import Zone
from models.base.batch import components_key
from models.base.declaration import Array, Outputs

# An extreme over the surface has a kink wherever it moves to another place, which is hard for a search to follow. So
# the surface is also cut into stretches, whose extremes are the output's smooth components.
COLD_STRETCHES_PER_ZONE = 12  # cold spots are narrower than hot ones
HOT_STRETCHES_PER_ZONE = 3
MOST_STRETCHES = 200
ICE_STRETCHES = 40

# Amounts of water and ice are rounded, so that a limit of 0 can be met.
MASS_DECIMALS = 9
THICKNESS_DECIMALS = 6


def component_counts(zone_count: int) -> dict[str, int]:
    """Return the number of smooth components of each output that has them."""
    return {
        "min_skin_c": min(COLD_STRETCHES_PER_ZONE * zone_count, MOST_STRETCHES),
        "max_heater_c": min(HOT_STRETCHES_PER_ZONE * zone_count, MOST_STRETCHES),
        "max_ice_mm": ICE_STRETCHES,
    }


class SteadyState(NamedTuple):
    """Some designs that share a condition, as they were solved. Each array has the designs as its first axis."""

    condition: Condition
    fluxes: Array  # W/m², shaped (designs, zones)
    exposure_s: Array  # the time for which ice grows
    solutions: Array  # as `Condition.solve` returns them

    @classmethod
    def solved(cls, condition: Condition, fluxes: Array, exposure_s: Array) -> "SteadyState":
        """Solve the designs that have these fluxes."""
        return cls(condition, fluxes, exposure_s, condition.solve(fluxes))

    @property
    def has_failed(self) -> Array:
        """Whether each design's balance did not converge."""
        return np.asarray(np.isnan(self.solutions[:, balance.SKIN, 0]))

    def ice_height(self) -> Array:
        """Return the ice at the end of the exposure in m, shaped (designs, cells)."""
        frozen = np.ascontiguousarray(self.solutions[:, balance.FROZEN])
        growth = ridge.growth(self.condition, frozen, self.condition.by_cell(self.fluxes))
        return np.asarray(growth * self.exposure_s[:, None])

    def ice_mass(self, cells: Array | slice = slice(None)) -> Array:
        """Return each design's ice on these cells at the end of the exposure, in kg per metre of leading edge."""
        cell_masses = self.solutions[:, balance.FROZEN] * self.exposure_s[:, None]
        return np.asarray(cell_masses[:, cells].sum(axis=1))

    def temperature_outputs(self, zones: tuple[Zone, ...]) -> Outputs:
        """Return the skin at each zone's centre, the coldest skin over the heated extent, and the hottest heater."""
        condition = self.condition
        counts = component_counts(len(zones))
        skin = self.solutions[:, balance.SKIN]
        lower_edge, upper_edge = (condition.interpolated(skin, edge) for edge in condition.heated_extent)
        heated_skin = np.column_stack([lower_edge, skin[:, self._heated_extent], upper_edge])
        coldest = _by_stretch(np.minimum, heated_skin, counts["min_skin_c"])

        heaters = self.solutions[:, balance.HEATER_SHEET, condition.heater_zone >= 0]
        hottest = _by_stretch(np.maximum, heaters, counts["max_heater_c"])
        return {
            **{f"zone_{zone.name}_skin_c": condition.interpolated(skin, zone.centre) for zone in zones},
            "min_skin_c": coldest.min(axis=0),
            "max_heater_c": hottest.max(axis=0),
            components_key("min_skin_c"): coldest,
            components_key("max_heater_c"): hottest,
        }

    def water_outputs(self) -> Outputs:
        """Return how much water lands and where, and how much of it leaves over the heated extent."""
        catch = self.condition.catch
        per_span = 1 / self.condition.setting.sweep_cosine
        design_count = len(self.fluxes)
        splashed = self.solutions[:, balance.SPLASHED, self._heated_extent].sum(axis=1)
        evaporated = self.solutions[:, balance.EVAPORATED, self._heated_extent].sum(axis=1)
        removed = np.minimum(evaporated + splashed, catch)
        lower_limit, upper_limit = self.condition.impingement_limits
        return {
            "water_catch_g_s_m": np.full(design_count, catch * 1e3 * per_span),
            "evaporated_share": removed / catch if catch else removed + 1,  # 1 in dry air, or NaN if it failed
            "runback_g_s_m": np.round((catch - removed) * 1e3 * per_span, MASS_DECIMALS),
            "splash_g_s_m": splashed * 1e3 * per_span,
            "catch_lower_mm": np.full(design_count, lower_limit * 1e3),
            "catch_upper_mm": np.full(design_count, upper_limit * 1e3),
        }

    def ice_outputs(self) -> Outputs:
        """Return the thickest ice, and its mass on the whole section and aft of the heaters."""
        per_span = 1 / self.condition.setting.sweep_cosine
        thickest_mm = _by_stretch(np.maximum, self.ice_height(), ICE_STRETCHES) * 1e3
        return {
            "max_ice_mm": np.round(thickest_mm.max(axis=0), THICKNESS_DECIMALS),
            components_key("max_ice_mm"): thickest_mm,
            "ice_kg_m": np.round(self.ice_mass() * per_span, MASS_DECIMALS),
            "runback_ice_kg_m": np.round(self.ice_mass(self.condition.is_aft_of_heaters) * per_span, MASS_DECIMALS),
        }

    @property
    def _heated_extent(self) -> slice:
        """The cells between the heaters' two outermost edges, with any gaps."""
        return slice(*np.searchsorted(self.condition.s, self.condition.heated_extent))


def _by_stretch(extreme: np.ufunc, values: Array, count: int) -> Array:
    """Return the `extreme` of `values`, shaped (designs, cells), in each of `count` stretches: (stretches, designs)."""
    first_cells = np.arange(count) * values.shape[1] // count
    return np.asarray(extreme.reduceat(values, first_cells, axis=1).T)
