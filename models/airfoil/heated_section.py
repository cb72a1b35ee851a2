"""Evaluates designs on one study's section: its shapes, heater zones and skin."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from models.airfoil import balance, ridge
from models.airfoil.condition import Condition, Resolution, Setting, prepare
from models.airfoil.drawing import Nose
from models.airfoil.geometry import Section, naca
from models.airfoil.skin import Zone
from models.base.declaration import Array, Curve, Inputs, Outputs, pieces, take
from models.base.drawing import View
from models.physics import air, clouds, layup, wiring
from models.physics.layup import Layer, Ply

MOST_CELLS = 1500
TRACE = 1e-4  # share of the catch, below which what freezes is no ice to speak of
AT_ONCE = 2000  # designs whose fields are in memory together
FAILURES = {
    "not_converged": "the heat and water balance did not converge",
    "supersonic": "the flow reaches Mach 1 on the surface, which the model cannot describe: lower the speed or angle",
    "too_many_cells": "the heated extent needs more than 1,500 cells: it is too long for its chord or its films",
}
WARNINGS = {
    "water_beyond_heaters": "more than 1 % of the water lands beyond the heaters, and ice grows there",
    "near_stall": "the lift coefficient passes 1.3, where the flow may separate",
    "low_reynolds": "the Reynolds number is below 100,000, where laminar separation rules the heat transfer",
    "overheated": layup.OVERHEATED,
    **clouds.WARNINGS,
}


@dataclass(frozen=True)
class HeatedSection:
    sections: Mapping[str, Section]
    zones: tuple[Zone, ...]
    layers: tuple[Layer, ...]

    @classmethod
    def of(cls, built: Mapping[str, Mapping[str, Any]]) -> "HeatedSection":
        """From a study's tables. A wrong entry gets a stand-in, so that naming it is not a second mistake."""
        return cls(
            {name: section or Section(naca("0012")) for name, section in built["airfoils"].items()},
            tuple(zone or Zone(name, 0, 1) for name, zone in built["zones"].items()),
            tuple(filter(None, built["layers"].values())),
        )

    @property
    def output_names(self) -> list[str]:
        totals = "min_skin_c max_heater_c power_kw water_catch_g_s_m evaporated_share runback_g_s_m"
        totals += " max_ice_mm ice_kg_m runback_ice_kg_m catch_upper_mm catch_lower_mm splash_g_s_m"
        masses = "heater_mass_kg wiring_mass_kg system_mass_kg"
        return [*(f"zone_{zone.name}_skin_c" for zone in self.zones), *totals.split(), *masses.split()]

    @property
    def _stretches(self) -> dict[str, int]:
        """Into how many pieces the surface is cut for each extreme. Cold spots are the narrower."""
        return {
            "min_skin_c": min(12 * len(self.zones), 200),
            "max_heater_c": min(3 * len(self.zones), 200),
            "max_ice_mm": 40,
        }

    def off_surface(self, zone: Zone, x: Inputs) -> Array:
        """The last tenth of each side is left out: the boundary layer is not to be trusted there."""
        off = np.zeros(len(x["chord_m"]), dtype=bool)
        for name, section in self.sections.items():
            reach = 0.9 * x["chord_m"] * np.cos(np.radians(x["sweep_deg"]))
            off |= (x["airfoil"] == name) & ((zone.end > section.upper * reach) | (zone.start < section.lower * reach))
        return off

    def films_too_wide(self, x: Inputs) -> Array:
        return np.asarray(x["film_width_mm"] * 1e-3 > min(zone.end - zone.start for zone in self.zones) + 1e-9)

    def groups(self, x: Inputs) -> Iterator[tuple[Array, tuple[Section, tuple[Zone, ...], tuple[Ply, ...], Setting]]]:
        """The designs that differ only in their heaters, each group with what its condition is made from."""
        names = ("airfoil", "lateral_rule", *Setting._fields)
        usable = ~(too_fast(x) | backward_transition(x) | self.films_too_wide(x))
        usable &= ~np.any([self.off_surface(zone, x) for zone in self.zones], axis=0)
        groups: dict[tuple[str, ...], list[int]] = {}
        for row, key in enumerate(zip(*(x[name].tolist() for name in names), strict=True)):
            if usable[row]:
                groups.setdefault(key, []).append(row)
        for (name, rule, *values), rows in groups.items():
            plies = tuple(layer.ply(rule) for layer in self.layers)
            yield np.array(rows), (self.sections[name], self.zones, plies, Setting._make(values))

    @staticmethod
    def fits(parts: tuple[Section, tuple[Zone, ...], tuple[Ply, ...], Setting]) -> bool:
        section, zones, _, at = parts
        return len(Condition.grid(section, zones, at.chord_m, at.sweep_deg, at.films, Resolution())[1]) <= MOST_CELLS

    def _fluxes(self, x: Inputs, rows: Array) -> Array:
        return np.stack([x[f"zone_{zone.name}_kw_m2"][rows] * 1e3 for zone in self.zones], axis=1)

    def evaluate(self, x: Inputs, refinement: int = 1) -> Outputs:
        size = len(x["chord_m"])
        out = {name: np.full(size, np.nan) for name in self.output_names}
        out |= {pieces(name): np.full((count, size), np.nan) for name, count in self._stretches.items()}
        out |= {name: np.zeros(size, dtype=bool) for name in FAILURES | WARNINGS}
        for group, parts in self.groups(x):
            if not self.fits(parts):
                out["too_many_cells"][group] = True
                continue
            condition = prepare(*parts, Resolution(refinement))
            if condition.supersonic:
                out["supersonic"][group] = True
                continue
            for rows in np.array_split(group, 1 + len(group) // AT_ONCE):
                for name, values in self._summarize(condition, x, rows).items():
                    out[name][..., rows] = values
        return out | {"exposure_not_extent": clouds.exposure_not_extent(x)}

    def _summarize(self, condition: Condition, x: Inputs, rows: Array) -> Outputs:
        fluxes, s, span = self._fluxes(x, rows), condition.s, x["span_m"][rows] / condition.at.cosine
        fields = condition.solve(fluxes)
        wall, width = fields[:, balance.SKIN], condition.cells[balance.WIDTH]
        wall_at = partial(condition.interpolated, wall)

        inside = slice(*np.searchsorted(s, condition.extent))
        splashed, per_span = fields[:, balance.SPLASHED, inside].sum(axis=1), 1 / condition.at.cosine
        evaporated = np.minimum(fields[:, balance.EVAPORATED, inside].sum(axis=1) + splashed, condition.catch)
        seconds = clouds.exposure_s(x)[rows, None]
        ice = fields[:, balance.FROZEN] * seconds
        thickest = by_stretch(
            np.maximum, _ice_height(condition, fields, fluxes, seconds), self._stretches["max_ice_mm"]
        )
        thickest *= 1e3
        runback_ice = np.round(ice[:, aft_of_heaters(condition)].sum(axis=1) * per_span, 9)
        covered = np.column_stack([wall_at(condition.extent[0]), wall[:, inside], wall_at(condition.extent[1])])
        coldest = by_stretch(np.minimum, covered, self._stretches["min_skin_c"])
        heaters = fields[:, balance.HEATER_SHEET, condition.heated >= 0]
        hottest = by_stretch(np.maximum, heaters, self._stretches["max_heater_c"])
        heated = np.array([width[condition.heated == number].sum() for number in range(len(self.zones))])
        film = next(layer for layer in self.layers if layer.heater)
        heater_mass = heated.sum() * span * film.thickness * film.density
        power_kw = (fluxes * heated).sum(axis=1) * span / 1e3
        leads = len(condition.heaters) * x["wire_per_heater_m"][rows] * x["wire_kg_m"][rows]
        wiring_mass = np.maximum(leads, wiring.feeder_mass(take(x, rows), span / 2, power_kw))
        return {
            **{f"zone_{zone.name}_skin_c": wall_at((zone.start + zone.end) / 2) for zone in self.zones},
            "min_skin_c": coldest.min(axis=0),
            "max_heater_c": hottest.max(axis=0),
            pieces("min_skin_c"): coldest,
            pieces("max_heater_c"): hottest,
            "power_kw": power_kw,
            "water_catch_g_s_m": np.full(len(rows), condition.catch * 1e3 * per_span),
            "evaporated_share": evaporated / condition.catch if condition.catch else evaporated + 1,
            "runback_g_s_m": np.round(
                (condition.catch - evaporated) * 1e3 * per_span, 9
            ),  # so that a limit of 0 can be met
            "splash_g_s_m": splashed * 1e3 * per_span,
            "max_ice_mm": np.round(thickest.max(axis=0), 6),
            pieces("max_ice_mm"): thickest,
            "ice_kg_m": np.round(ice.sum(axis=1) * per_span, 9),
            "runback_ice_kg_m": runback_ice,
            "catch_lower_mm": condition.limits[:1] * 1e3,
            "catch_upper_mm": condition.limits[1:] * 1e3,
            "heater_mass_kg": heater_mass,
            "wiring_mass_kg": wiring_mass,
            "system_mass_kg": heater_mass + wiring_mass,
            "not_converged": np.isnan(wall[:, 0]),
            **out_of_range(condition, ice[:, condition.is_beyond_heaters].sum(axis=1) / seconds[:, 0]),
            "overheated": hottest.max(axis=0) > layup.HOTTEST_C,
        }

    def recheck(self, x: Inputs) -> Outputs:
        fine = self.evaluate(x, refinement=2)
        return {name: fine[name] for name in self.output_names if name.endswith("_c")}

    def detail(self, x: Inputs) -> list[Curve]:
        rows, parts = next(self.groups(x))
        condition, fluxes = prepare(*parts, Resolution()), self._fluxes(x, rows)
        fields, cells = condition.solve(fluxes)[0], condition.cells
        turbulent, (dry, tripped) = fields[balance.INTERMITTENCY], cells[balance.TRANSFER : balance.TRANSFER + 2]
        ice = _ice_height(condition, fields[None], fluxes, clouds.exposure_s(x)[0])[0]
        return [
            Curve("s_mm", "mm", "Along the surface, upper side positive", condition.s * 1e3, focus=focus(condition)),
            Curve("heater_flux_kw_m2", "kW/m²", "Heat flux", condition.by_cell(fluxes[0]) / 1e3),
            Curve("convection_kw_m2", "kW/m²", "Heat flux", fields[balance.CONVECTED] / cells[balance.WIDTH] / 1e3),
            Curve("skin_c", "°C", "Temperature", fields[balance.SKIN]),
            Curve("heater_c", "°C", "Temperature", fields[balance.HEATER_SHEET]),
            Curve("heat_transfer_w_m2_k", "W/(m²·K)", "Heat transfer", dry + fields[balance.TRIPPED] * (tripped - dry)),
            Curve("catch_efficiency", "", "Share", condition.efficiency),
            Curve("wetness", "", "Share", fields[balance.WETNESS]),
            Curve("intermittency", "", "Share", turbulent),
            Curve("runback_g_s_m", "g/(s·m)", "Running water", fields[balance.WATER] * 1e3 / condition.at.cosine),
            Curve("freezing_g_s_m2", "g/(s·m²)", "Freezing", fields[balance.FROZEN] / cells[balance.WIDTH] * 1e3),
            Curve("ice_mm", "mm", "Ice", ice * 1e3),
        ]

    def drawing(self, x: Inputs) -> list[View]:
        rows, parts = next(self.groups(x))
        condition, fluxes = prepare(*parts, Resolution()), self._fluxes(x, rows)
        fields = condition.solve(fluxes)[0]
        nose = Nose(condition, _ice_height(condition, fields[None], fluxes, clouds.exposure_s(x)[0])[0])
        state = nose.state("Temperature, water and ice", fields[balance.SKIN], fields[balance.WETNESS] > 0.01)
        return [nose.zones(self.zones, fluxes[0]), state, layup.drawn(self.layers)]


def _ice_height(condition: Condition, fields: Array, fluxes: Array, seconds: Array | float) -> Array:
    """In m, for each design and cell."""
    frozen = np.ascontiguousarray(fields[:, balance.FROZEN])
    return np.asarray(ridge.growth(condition, frozen, condition.by_cell(fluxes)) * seconds)


def aft_of_heaters(condition: Condition) -> Array:
    """The cells past the last heater of each side. A nose that no heater covers is ahead of them."""
    low, high = min(condition.extent[0], condition.stagnation), max(condition.extent[1], condition.stagnation)
    return np.asarray((condition.s < low) | (condition.s > high))


def focus(condition: Condition) -> list[float]:
    """In mm: the heaters and most of the catch, and as much again."""
    reach = 2e3 * np.abs(np.append(condition.extent, condition.s[condition.efficiency > 0.02])).max()
    return [max(-reach, condition.s[0] * 1e3), min(reach, condition.s[-1] * 1e3)]


def out_of_range(condition: Condition, frozen_beyond: Array | float) -> Outputs:
    """The warnings of a condition, for designs in which so many kg/(s·m) freeze beyond the heaters."""
    at = condition.at
    lands_beyond = condition.catch - condition.cells[balance.CATCH, ~condition.is_beyond_heaters].sum()
    reynolds = air.density(at.pressure_pa, at.air_temperature_c) * at.airspeed_m_s * at.chord_m
    return {
        "water_beyond_heaters": np.logical_and(
            lands_beyond > 0.01 * condition.catch, frozen_beyond > TRACE * condition.catch
        ),
        "near_stall": np.array(abs(condition.flow.lift) > 1.3),
        "low_reynolds": reynolds < 1e5 * air.viscosity(at.air_temperature_c + air.KELVIN),
    }


def by_stretch(extreme: np.ufunc, values: Array, count: int) -> Array:
    """The extremes of `count` stretches of each design's cells, shaped (stretches, designs)."""
    return np.asarray(extreme.reduceat(values, np.arange(count) * values.shape[1] // count, axis=1).T)


def too_fast(x: Inputs) -> Array:
    return np.asarray(
        air.mach(x["airspeed_m_s"] * np.cos(np.radians(x["sweep_deg"])), x["air_temperature_c"]) > air.MOST_MACH
    )


def backward_transition(x: Inputs) -> Array:
    start, end = x["transition_start_mm"], x["transition_end_mm"]
    return np.asarray((start >= end) & (start > 0))
