"""Evaluates heater timings on one study's section."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from models.airfoil import balance, heated_section
from models.airfoil.condition import Condition, Resolution, prepare
from models.airfoil.drawing import Nose
from models.base.compiled import in_parallel
from models.base.declaration import Array, Curve, Inputs, Outputs, take
from models.base.drawing import View
from models.cyclic.encounter import CELLS, Encounter, ZonedSkin
from models.cyclic.ice import SheddingRule
from models.cyclic.timing import Timing
from models.physics import clouds, layup

TOTALS = (
    "max_heater_c",
    "max_ice_mm",
    "intercycle_ice_mm",
    "ice_kg_m",
    "runback_ice_kg_m",
    "average_power_kw",
    "peak_power_kw",
)


def rule_of(one: Inputs) -> SheddingRule:
    return SheddingRule(float(one["shed_film_um"] * 1e-6), float(one["shed_hold_s"]), float(one["shed_share"]))


def _ice_height(run: Encounter) -> Array:
    """In m, for each cell at its most."""
    return np.where(run.zones >= 0, run.thickest, run.ridge(behind=run.zones < 0))


@dataclass(frozen=True)
class Deicer:
    section: heated_section.HeatedSection

    def _timing(self, one: Inputs) -> Timing:
        flux, on, delay = (
            np.array([one[f"zone_{zone.name}_{end}"] for zone in self.section.zones])
            for end in ("kw_m2", "on_s", "delay_s")
        )
        return Timing(flux * 1e3, on, delay, float(one["cycle_s"]))

    def encounter(self, condition: Condition, one: Inputs, fineness: float = 1.0) -> Encounter:
        skin = ZonedSkin(self.section.zones, self.section.layers, str(one["lateral_rule"]), rule_of(one))
        encounter = Encounter(condition, skin, self._timing(one), float(clouds.exposure_s(one)), fineness)
        return encounter.run(least_cycles=int(one["cycles_solved"]))

    def conditions(self, x: Inputs, fineness: float = 1.0) -> Iterator[tuple[Array, Condition | None]]:
        for rows, parts in self.section.groups(x):
            yield rows, prepare(*parts, Resolution(CELLS * fineness)) if self.section.fits(parts) else None

    def _results(self, rows: Array, x: Inputs, condition: Condition, fineness: float) -> Array:
        """For each design: its zones' peaks, the `TOTALS`, and the kg/(s·m) that freeze beyond the heaters."""
        found, zones = [], self.section.zones
        widths = np.array([condition.cells[balance.WIDTH, condition.heated == n].sum() for n in range(len(zones))])
        for one in (take(x, int(row)) for row in rows[:, 0]):
            run, per_span = self.encounter(condition, one, fineness), 1 / condition.at.cosine
            peaks = [
                condition.interpolated(run.last_whole_cycle.skin, (zone.start + zone.end) / 2).max() for zone in zones
            ]
            ice = (
                _ice_height(run).max() * 1e3,
                run.thickest[run.zones >= 0].max() * 1e3,
                run.ice_mass() * per_span,
                run.ice_mass(heated_section.aft_of_heaters(condition)) * per_span,
            )
            power = np.array(self._timing(one).power(widths)) * one["span_m"] * per_span / 1e3
            frozen_beyond = run.ice_mass(condition.is_beyond_heaters) / run.exposure_s
            found.append([*peaks, run.hottest_heater, *ice, *power, frozen_beyond])
        return np.array(found)

    def evaluate(self, x: Inputs, fineness: float = 1.0) -> Outputs:
        names, size = [*(f"zone_{zone.name}_peak_skin_c" for zone in self.section.zones), *TOTALS], len(x["chord_m"])
        found = np.full((size, len(names)), np.nan)
        flags = {name: np.zeros(size, dtype=bool) for name in heated_section.FAILURES | heated_section.WARNINGS}
        for rows, condition in self.conditions(x, fineness):
            if condition is None or condition.supersonic:
                flags["supersonic" if condition else "too_many_cells"][rows] = True
                continue
            results = in_parallel(self._results, rows[:, None], x, condition, fineness)
            found[rows], frozen_beyond = results[:, :-1], results[:, -1]
            flags["not_converged"][rows] = ~np.isfinite(found[rows]).all(axis=1)
            for name, flag in heated_section.out_of_range(condition, frozen_beyond).items():
                flags[name][rows] = flag
        out = dict(zip(names, found.T, strict=True))
        flags["shorter_than_cycle"] = clouds.exposure_s(x) < x["cycle_s"]
        flags["overheated"] = out["max_heater_c"] > layup.HOTTEST_C
        return out | flags | {"exposure_not_extent": clouds.exposure_not_extent(x)}

    def recheck(self, x: Inputs) -> Outputs:
        return {name: values for name, values in self.evaluate(x, 2.0).items() if name.endswith("_c")}

    def detail(self, x: Inputs) -> list[Curve]:
        condition = next(self.conditions(x))[1]
        assert condition is not None
        run, centres = (
            self.encounter(condition, take(x, 0)),
            {z.name: (z.start + z.end) / 2 for z in self.section.zones},
        )
        last, thickest = run.last_whole_cycle, _ice_height(run)
        least = np.where(run.zones >= 0, last.ice.min(axis=0) + run.growth, thickest)
        times = np.concatenate([n * run.timing.cycle + cycle.steps.ends for n, cycle in enumerate(run.cycles)])
        skin = np.concatenate([cycle.skin for cycle in run.cycles])
        ice = np.concatenate([cycle.ice for cycle in run.cycles])
        return [
            Curve(
                "s_mm",
                "mm",
                "Along the surface, upper side positive",
                condition.s * 1e3,
                focus=heated_section.focus(condition),
            ),
            Curve("peak_skin_c", "°C", "Temperature", last.skin.max(axis=0)),
            Curve("lowest_skin_c", "°C", "Temperature", last.skin.min(axis=0)),
            Curve("ice_mm", "mm", "Ice", thickest * 1e3),
            Curve("least_ice_mm", "mm", "Ice", least * 1e3),
            Curve("catch_efficiency", "", "Share", condition.efficiency),
            Curve("time_s", "s", "Time", times, axis=True),
            *(
                Curve(f"zone_{n}_skin_c", "°C", "Skin temperature", condition.interpolated(skin, s))
                for n, s in centres.items()
            ),
            *(
                Curve(f"zone_{n}_ice_mm", "mm", "Ice on a zone", condition.interpolated(ice, s) * 1e3)
                for n, s in centres.items()
            ),
        ]

    def drawing(self, x: Inputs) -> list[View]:
        condition, one = next(self.conditions(x))[1], take(x, 0)
        assert condition is not None
        run = self.encounter(condition, one)
        nose, landing = Nose(condition, _ice_height(run)), condition.efficiency > 0.01
        state = nose.state("Peak temperature, landing water and ice", run.last_whole_cycle.skin.max(axis=0), landing)
        return [nose.zones(self.section.zones, self._timing(one).flux), state, layup.drawn(self.section.layers)]
