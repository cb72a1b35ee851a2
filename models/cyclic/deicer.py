"""Evaluates batches of heater timings on one study's section, and gives the curves and views of one design."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.airfoil import heated_section
from models.airfoil.condition import Condition
from models.airfoil.drawing import Nose
from models.base.batch import take
from models.base.compiled import in_parallel
from models.base.declaration import Array, Curve, Inputs, Outputs
from models.base.drawing import View
from models.cyclic.encounter import GRID_REFINEMENT, Encounter, ZonedSkin
from models.cyclic.ice import SheddingRule
from models.cyclic.timing import Timing
from models.physics import clouds, layup

LANDING_TO_DRAW = 0.01  # the collection efficiency above which a cell is drawn with water


class DeicerTotals(NamedTuple):
    """One design's results for the whole section. Each is the output of that name."""

    max_heater_c: float
    max_ice_mm: float
    intercycle_ice_mm: float
    ice_kg_m: float
    runback_ice_kg_m: float
    average_power_kw: float
    peak_power_kw: float


def shedding_rule(one: Inputs) -> SheddingRule:
    """Return the rule by which ice sheds, from the inputs of one design."""
    return SheddingRule(
        film_m=float(one["shed_film_um"] * 1e-6), hold_s=float(one["shed_hold_s"]), share=float(one["shed_share"])
    )


@dataclass(frozen=True)
class Deicer:
    """One study's section as a de-icer. Its methods are the functions of that study's model.

    `inputs` are those of a batch, with an array for each name. A `design` has one value for each name. `fineness`
    divides the cells, the slices of the skin and the time steps.
    """

    section: heated_section.HeatedSection

    def evaluate(self, inputs: Inputs, fineness: float = 1.0) -> Outputs:
        """Return the outputs, failures and warnings of a batch. A design that cannot be solved has NaN outputs."""
        design_count = len(inputs["chord_m"])
        names = [*(f"zone_{zone.name}_peak_skin_c" for zone in self.section.zones), *DeicerTotals._fields]
        table = np.full((design_count, len(names)), np.nan)
        flags = {name: np.zeros(design_count, dtype=bool) for name in heated_section.FAILURES | heated_section.WARNINGS}

        for group in self.section.groups(inputs):
            rows = group.rows
            if group.has_too_many_cells:
                flags["too_many_cells"][rows] = True
                continue
            condition = group.condition(GRID_REFINEMENT * fineness)
            if condition.supersonic:
                flags["supersonic"][rows] = True
                continue
            results = in_parallel(self._solve_rows, rows, inputs, condition, fineness)
            table[rows] = results[:, :-1]
            frozen_beyond = results[:, -1]
            flags["not_converged"][rows] = ~np.isfinite(table[rows]).all(axis=1)
            for name, applies in heated_section.out_of_range(condition, frozen_beyond).items():
                flags[name][rows] = applies

        outputs = dict(zip(names, table.T, strict=True))
        flags["shorter_than_cycle"] = clouds.exposure_s(inputs) < inputs["cycle_s"]
        flags["overheated"] = outputs["max_heater_c"] > layup.HOTTEST_C
        flags["exposure_not_extent"] = clouds.exposure_not_extent(inputs)
        return outputs | flags

    def recheck(self, inputs: Inputs) -> Outputs:
        """Return the temperatures of a batch, on a grid and with time steps that are twice as fine."""
        return {name: values for name, values in self.evaluate(inputs, fineness=2.0).items() if name.endswith("_c")}

    def encounter(self, inputs: Inputs) -> Encounter:
        """Return the solved encounter of a batch that holds one design, which breaks no rule."""
        condition = next(self.section.groups(inputs)).condition(GRID_REFINEMENT)
        return self._solve(condition, take(inputs, 0), fineness=1.0)

    def detail(self, inputs: Inputs) -> list[Curve]:
        """Return the curves of one design: along the surface, and then in time at each zone's centre."""
        encounter = self.encounter(inputs)
        condition = encounter.condition
        last_cycle = encounter.last_whole_cycle
        most_ice = _ice_height(encounter)
        least_ice = np.where(encounter.is_on_zones, last_cycle.ice.min(axis=0) + encounter.later_growth, most_ice)
        curves = [
            heated_section.surface_axis(condition),
            Curve("peak_skin_c", "°C", "Temperature", last_cycle.skin.max(axis=0)),
            Curve("lowest_skin_c", "°C", "Temperature", last_cycle.skin.min(axis=0)),
            Curve("ice_mm", "mm", "Ice", most_ice * 1e3),
            Curve("least_ice_mm", "mm", "Ice", least_ice * 1e3),
            Curve("catch_efficiency", "", "Share", condition.efficiency),
        ]

        cycles = encounter.cycles
        times = np.concatenate([n * encounter.timing.cycle + cycle.steps.ends for n, cycle in enumerate(cycles)])
        skin = np.concatenate([cycle.skin for cycle in cycles])
        ice = np.concatenate([cycle.ice for cycle in cycles])
        curves.append(Curve("time_s", "s", "Time", times, axis=True))
        for zone in self.section.zones:
            zone_skin = condition.interpolated(skin, zone.centre)
            curves.append(Curve(f"zone_{zone.name}_skin_c", "°C", "Skin temperature", zone_skin))
        for zone in self.section.zones:
            zone_ice_mm = condition.interpolated(ice, zone.centre) * 1e3
            curves.append(Curve(f"zone_{zone.name}_ice_mm", "mm", "Ice on a zone", zone_ice_mm))
        return curves

    def drawing(self, inputs: Inputs) -> list[View]:
        """Return the views of one design: its zones, the state of its nose, and its layers."""
        encounter = self.encounter(inputs)
        nose = Nose(encounter.condition, _ice_height(encounter))
        peak_skin = encounter.last_whole_cycle.skin.max(axis=0)
        has_landing_water = encounter.condition.efficiency > LANDING_TO_DRAW
        return [
            nose.zones(self.section.zones, encounter.timing.flux),
            nose.state_view("Peak temperature, landing water and ice", peak_skin, has_landing_water),
            layup.draw_layers(self.section.layers),
        ]

    def _solve(self, condition: Condition, design: Inputs, fineness: float) -> Encounter:
        """Take one design through its encounter."""
        zones = self.section.zones
        hardware = ZonedSkin(zones, self.section.layers, str(design["lateral_rule"]), shedding_rule(design))
        timing = Timing(
            flux=np.array([design[f"zone_{zone.name}_kw_m2"] for zone in zones]) * 1e3,
            on=np.array([design[f"zone_{zone.name}_on_s"] for zone in zones]),
            delay=np.array([design[f"zone_{zone.name}_delay_s"] for zone in zones]),
            cycle=float(design["cycle_s"]),
        )
        encounter = Encounter(condition, hardware, timing, float(clouds.exposure_s(design)), fineness)
        return encounter.run(least_cycles=int(design["cycles_solved"]))

    def _solve_rows(self, rows: Array, inputs: Inputs, condition: Condition, fineness: float) -> Array:
        """Solve the designs in these `rows` of a batch, and return a row of results for each, as `in_parallel` needs.

        A row has each zone's peak skin, then the `DeicerTotals`, and last the kg/(s·m) that freeze beyond the heaters.
        """
        heated_widths = condition.heated_widths()
        results = []
        for row in rows:
            design = take(inputs, int(row))
            encounter = self._solve(condition, design, fineness)
            skin = encounter.last_whole_cycle.skin
            peaks = [condition.interpolated(skin, zone.centre).max() for zone in self.section.zones]
            frozen_beyond = encounter.ice_mass(condition.is_beyond_heaters) / encounter.exposure_s
            results.append([*peaks, *_totals(encounter, heated_widths, design["span_m"]), frozen_beyond])
        return np.array(results)


def _totals(encounter: Encounter, heated_widths: Array, span_m: float) -> DeicerTotals:
    """Return the totals of a solved encounter, whose zones' heaters have these widths in m."""
    condition = encounter.condition
    per_span = 1 / condition.setting.sweep_cosine  # metres of leading edge in a metre of span
    average_w_m, peak_w_m = encounter.timing.power(heated_widths)
    return DeicerTotals(
        max_heater_c=encounter.hottest_heater,
        max_ice_mm=_ice_height(encounter).max() * 1e3,
        intercycle_ice_mm=encounter.thickest[encounter.is_on_zones].max() * 1e3,
        ice_kg_m=encounter.ice_mass() * per_span,
        runback_ice_kg_m=encounter.ice_mass(condition.is_aft_of_heaters) * per_span,
        average_power_kw=average_w_m * span_m * per_span / 1e3,
        peak_power_kw=peak_w_m * span_m * per_span / 1e3,
    )


def _ice_height(encounter: Encounter) -> Array:
    """Return each cell's ice in m, at its most. Outside the zones, it is laid down as a ridge."""
    return np.where(encounter.is_on_zones, encounter.thickest, encounter.ridge(behind=~encounter.is_on_zones))
