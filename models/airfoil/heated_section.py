"""Evaluates batches of designs on one study's section, which has its shapes, heater zones and layers.

Designs with the same airfoil, lateral rule and `Setting` are grouped, whatever their heaters' fluxes. Each group is
solved in one prepared `Condition`. This module also has the model's rules between inputs, its failures and warnings,
and the curves and views of one design.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from models.airfoil import balance
from models.airfoil.condition import Condition, Resolution, Setting, prepare, surface_grid
from models.airfoil.drawing import Nose
from models.airfoil.geometry import Section, naca
from models.airfoil.skin import Zone
from models.airfoil.steady_state import SteadyState, component_counts
from models.base.batch import components_key, take
from models.base.declaration import Array, Curve, Inputs, Outputs
from models.base.drawing import View
from models.physics import air, clouds, layup, wiring
from models.physics.layup import Layer, Ply

DESIGNS_AT_ONCE = 2000  # whose solutions are in memory together
HEATABLE_SHARE = 0.9  # of each side. In the last tenth, the boundary layer is not to be trusted.
FOCUS_EFFICIENCY = 0.02  # the collection efficiency above which a cell is shown when a plot opens
WET_TO_DRAW = 0.01  # the wetness above which a cell is drawn with water

# The messages below state the first four of these limits in words.
MOST_CELLS = 1500
MOST_BEYOND_HEATERS = 0.01  # share of the catch
STALL_LIFT = 1.3
LEAST_REYNOLDS = 1e5
TRACE_OF_ICE = 1e-4  # share of the catch, below which what freezes is no ice to speak of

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
# The outputs of the whole section, which follow those of its zones.
SECTION_OUTPUTS = (
    "min_skin_c",
    "max_heater_c",
    "power_kw",
    "water_catch_g_s_m",
    "evaporated_share",
    "runback_g_s_m",
    "max_ice_mm",
    "ice_kg_m",
    "runback_ice_kg_m",
    "catch_upper_mm",
    "catch_lower_mm",
    "splash_g_s_m",
    "heater_mass_kg",
    "wiring_mass_kg",
    "system_mass_kg",
)


class ConditionGroup(NamedTuple):
    """The designs of a batch that share a condition, with all that it is made from."""

    rows: Array  # their numbers in the batch
    section: Section
    zones: tuple[Zone, ...]
    plies: tuple[Ply, ...]
    setting: Setting

    @property
    def has_too_many_cells(self) -> bool:
        """Whether the usual grid would be too large to solve."""
        return len(surface_grid(self.section, self.zones, self.setting, Resolution()).faces) > MOST_CELLS

    def condition(self, refinement: float = 1.0) -> Condition:
        """Return the condition of these designs, with its cells divided by `refinement`."""
        return prepare(self.section, self.zones, self.plies, self.setting, Resolution(refinement))


@dataclass(frozen=True)
class HeatedSection:
    """What a study's tables say of its section. Its methods are the functions of that study's model."""

    sections: Mapping[str, Section]  # by the value of the input `airfoil`
    zones: tuple[Zone, ...]
    layers: tuple[Layer, ...]  # from the outside in

    @classmethod
    def of(cls, tables: Mapping[str, Mapping[str, Any]]) -> "HeatedSection":
        """Return the section from what was built of each entry of a study's tables.

        A wrong entry is None there. It gets a stand-in, so that naming it elsewhere is not a second mistake.
        """
        return cls(
            sections={name: section or Section(naca("0012")) for name, section in tables["airfoils"].items()},
            zones=tuple(zone or Zone(name, 0, 1) for name, zone in tables["zones"].items()),
            layers=tuple(layer for layer in tables["layers"].values() if layer),
        )

    @property
    def output_names(self) -> list[str]:
        """The names of the model's outputs."""
        return [*(f"zone_{zone.name}_skin_c" for zone in self.zones), *SECTION_OUTPUTS]

    def off_surface(self, zone: Zone, inputs: Inputs) -> Array:
        """Return for each design whether `zone` runs past the part of the surface that can be heated."""
        scale = HEATABLE_SHARE * inputs["chord_m"] * np.cos(np.radians(inputs["sweep_deg"]))
        is_off = np.zeros(len(scale), dtype=bool)
        for name, section in self.sections.items():
            runs_past = (zone.end > section.upper * scale) | (zone.start < section.lower * scale)
            is_off |= (inputs["airfoil"] == name) & runs_past
        return is_off

    def films_too_wide(self, inputs: Inputs) -> Array:
        """Return for each design whether its films are wider than the narrowest zone, by more than rounding."""
        narrowest_zone = min(zone.end - zone.start for zone in self.zones)
        return np.asarray(inputs["film_width_mm"] * 1e-3 > narrowest_zone + 1e-9)

    def groups(self, inputs: Inputs) -> Iterator[ConditionGroup]:
        """Yield the groups of designs that share a condition. A design that breaks a rule is in none."""
        breaks_rule = too_fast(inputs) | backward_transition(inputs) | self.films_too_wide(inputs)
        for zone in self.zones:
            breaks_rule |= self.off_surface(zone, inputs)

        columns = [inputs[name].tolist() for name in ("airfoil", "lateral_rule", *Setting._fields)]
        rows_by_values: dict[tuple[str, ...], list[int]] = {}
        for row, values in enumerate(zip(*columns, strict=True)):
            if not breaks_rule[row]:
                rows_by_values.setdefault(values, []).append(row)

        for (airfoil, lateral_rule, *setting), rows in rows_by_values.items():
            plies = tuple(layer.ply(lateral_rule) for layer in self.layers)
            yield ConditionGroup(np.array(rows), self.sections[airfoil], self.zones, plies, Setting._make(setting))

    def evaluate(self, inputs: Inputs, refinement: int = 1) -> Outputs:
        """Return the outputs, failures and warnings of a batch. A design that cannot be solved has NaN outputs."""
        design_count = len(inputs["chord_m"])
        outputs = {name: np.full(design_count, np.nan) for name in self.output_names}
        for name, count in component_counts(len(self.zones)).items():
            outputs[components_key(name)] = np.full((count, design_count), np.nan)
        for name in FAILURES | WARNINGS:
            outputs[name] = np.zeros(design_count, dtype=bool)

        for group in self.groups(inputs):
            if group.has_too_many_cells:
                outputs["too_many_cells"][group.rows] = True
                continue
            condition = group.condition(refinement)
            if condition.supersonic:
                outputs["supersonic"][group.rows] = True
                continue
            for rows in np.array_split(group.rows, 1 + len(group.rows) // DESIGNS_AT_ONCE):
                state = self._solve(condition, inputs, rows)
                for name, values in self._outputs(state, take(inputs, rows)).items():
                    outputs[name][..., rows] = values
        return outputs | {"exposure_not_extent": clouds.exposure_not_extent(inputs)}

    def recheck(self, inputs: Inputs) -> Outputs:
        """Return the temperatures of a batch on a grid that is twice as fine, with more sheets in the skin."""
        outputs = self.evaluate(inputs, refinement=2)
        return {name: outputs[name] for name in self.output_names if name.endswith("_c")}

    def detail(self, inputs: Inputs) -> list[Curve]:
        """Return the curves of one design along the surface."""
        state = self._solve_one(inputs)
        condition = state.condition
        solution = state.solutions[0]
        width = condition.cells[balance.WIDTH]
        dry_transfer = condition.cells[balance.TRANSFER + balance.DRY]
        wet_transfer = condition.cells[balance.TRANSFER + balance.WET]
        transfer = dry_transfer + solution[balance.TRIP_SHARE] * (wet_transfer - dry_transfer)
        runback_g_s_m = solution[balance.OUTFLOW] * 1e3 / condition.setting.sweep_cosine
        return [
            surface_axis(condition),
            Curve("heater_flux_kw_m2", "kW/m²", "Heat flux", condition.by_cell(state.fluxes[0]) / 1e3),
            Curve("convection_kw_m2", "kW/m²", "Heat flux", solution[balance.CONVECTED] / width / 1e3),
            Curve("skin_c", "°C", "Temperature", solution[balance.SKIN]),
            Curve("heater_c", "°C", "Temperature", solution[balance.HEATER_SHEET]),
            Curve("heat_transfer_w_m2_k", "W/(m²·K)", "Heat transfer", transfer),
            Curve("catch_efficiency", "", "Share", condition.efficiency),
            Curve("wetness", "", "Share", solution[balance.WETNESS]),
            Curve("intermittency", "", "Share", solution[balance.INTERMITTENCY]),
            Curve("runback_g_s_m", "g/(s·m)", "Running water", runback_g_s_m),
            Curve("freezing_g_s_m2", "g/(s·m²)", "Freezing", solution[balance.FROZEN] / width * 1e3),
            Curve("ice_mm", "mm", "Ice", state.ice_height()[0] * 1e3),
        ]

    def drawing(self, inputs: Inputs) -> list[View]:
        """Return the views of one design: its zones, the state of its nose, and its layers."""
        state = self._solve_one(inputs)
        solution = state.solutions[0]
        nose = Nose(state.condition, state.ice_height()[0])
        return [
            nose.zones(self.zones, state.fluxes[0]),
            nose.state_view(
                "Temperature, water and ice", solution[balance.SKIN], solution[balance.WETNESS] > WET_TO_DRAW
            ),
            layup.draw_layers(self.layers),
        ]

    def _solve(self, condition: Condition, inputs: Inputs, rows: Array) -> SteadyState:
        """Solve the designs in these `rows` of a batch, which share `condition`."""
        fluxes = np.stack([inputs[f"zone_{zone.name}_kw_m2"][rows] * 1e3 for zone in self.zones], axis=1)
        return SteadyState.solved(condition, fluxes, clouds.exposure_s(inputs)[rows])

    def _solve_one(self, inputs: Inputs) -> SteadyState:
        """Solve a batch that holds one design, which breaks no rule."""
        group = next(self.groups(inputs))
        return self._solve(group.condition(), inputs, group.rows)

    def _outputs(self, state: SteadyState, inputs: Inputs) -> Outputs:
        """Return the outputs, failures and warnings of solved designs, whose `inputs` these are."""
        temperatures = state.temperature_outputs(self.zones)
        frozen_beyond = state.ice_mass(state.condition.is_beyond_heaters) / state.exposure_s
        return {
            **temperatures,
            **state.water_outputs(),
            **state.ice_outputs(),
            **self._hardware_outputs(state, inputs),
            **out_of_range(state.condition, frozen_beyond),
            "not_converged": state.has_failed,
            "overheated": temperatures["max_heater_c"] > layup.HOTTEST_C,
        }

    def _hardware_outputs(self, state: SteadyState, inputs: Inputs) -> Outputs:
        """Return the heaters' power, and the mass of the heaters and their wiring."""
        condition = state.condition
        edge_length = inputs["span_m"] / condition.setting.sweep_cosine
        heated_widths = condition.heated_widths()
        power_kw = (state.fluxes * heated_widths).sum(axis=1) * edge_length / 1e3

        heater = next(layer for layer in self.layers if layer.heater)
        heater_mass = heated_widths.sum() * edge_length * heater.thickness * heater.density
        lead_mass = len(condition.heaters) * inputs["wire_per_heater_m"] * inputs["wire_kg_m"]
        # The feeder carries all of the power, and is taken as half as long as the heated leading edge.
        wiring_mass = np.maximum(lead_mass, wiring.feeder_mass(inputs, edge_length / 2, power_kw))
        return {
            "power_kw": power_kw,
            "heater_mass_kg": heater_mass,
            "wiring_mass_kg": wiring_mass,
            "system_mass_kg": heater_mass + wiring_mass,
        }


def too_fast(inputs: Inputs) -> Array:
    """Return for each design whether the Mach number across its leading edge is beyond the model's range."""
    normal_speed = inputs["airspeed_m_s"] * np.cos(np.radians(inputs["sweep_deg"]))
    return np.asarray(air.mach(normal_speed, inputs["air_temperature_c"]) > air.MOST_MACH)


def backward_transition(inputs: Inputs) -> Array:
    """Return for each design whether it gives a start of transition, and no end beyond that."""
    start = inputs["transition_start_mm"]
    return np.asarray((start >= inputs["transition_end_mm"]) & (start > 0))


def out_of_range(condition: Condition, frozen_beyond: Array | float) -> Outputs:
    """Return the warnings of a condition, for designs in which `frozen_beyond` kg/(s·m) freeze beyond the heaters."""
    lands_beyond = condition.catch - condition.cells[balance.CATCH, ~condition.is_beyond_heaters].sum()
    much_lands_beyond = lands_beyond > MOST_BEYOND_HEATERS * condition.catch
    freezes_beyond = frozen_beyond > TRACE_OF_ICE * condition.catch

    setting = condition.setting
    density = air.density(setting.pressure_pa, setting.air_temperature_c)
    viscosity = air.viscosity(setting.air_temperature_c + air.KELVIN)
    return {
        "water_beyond_heaters": np.logical_and(much_lands_beyond, freezes_beyond),
        "near_stall": np.array(abs(condition.flow.lift) > STALL_LIFT),
        "low_reynolds": density * setting.airspeed_m_s * setting.chord_m < LEAST_REYNOLDS * viscosity,
    }


def surface_axis(condition: Condition) -> Curve:
    """Return the axis of the curves that have a value for each cell."""
    return Curve(
        "s_mm", "mm", "Along the surface, upper side positive", condition.s * 1e3, focus=plot_range_mm(condition)
    )


def plot_range_mm(condition: Condition) -> list[float]:
    """Return the range of `s` in mm that a plot shows at first: twice as far as the heaters and most of the catch."""
    main_catch_s = condition.s[condition.efficiency > FOCUS_EFFICIENCY]
    reach_mm = 2e3 * np.abs(np.append(condition.heated_extent, main_catch_s)).max()
    return [max(-reach_mm, condition.s[0] * 1e3), min(reach_mm, condition.s[-1] * 1e3)]
