"""The heat that one method needs on every cut in every condition. It is kept, since masses do not alter it."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from models.airfoil.condition import Condition, Setting
from models.airfoil.skin import Zone
from models.base.compiled import threaded
from models.base.declaration import Array
from models.cyclic.ice import SheddingRule
from models.physics.layup import Layer
from models.wing import heaters
from models.wing.heaters import STRIP, ZONES, Cycling, Duty
from models.wing.planform import Cut

DEICERS = ("cyclic", "petd")
LEAST_CYCLES = 15
SLACK = 0.8  # of the allowed ice grows in a cycle, which leaves room for melt that freezes again


class HeatedSurface(NamedTuple):
    """A wing in its conditions. `settings` has a row for each condition, with an entry for each cut."""

    cuts: tuple[Cut, ...]
    zones: tuple[tuple[Zone, ...], ...]
    settings: tuple[tuple[Setting, ...], ...]
    exposures: tuple[float, ...]

    def only(self, number: int, **changes: Any) -> "HeatedSurface":
        row = tuple(setting._replace(**changes) for setting in self.settings[number])
        return self._replace(settings=(row,), exposures=self.exposures[number : number + 1])

    @property
    def widths(self) -> Array:
        """Shaped (cuts, zones)."""
        return np.array([[zone.end - zone.start for zone in zones] for zones in self.zones])

    @property
    def lengths(self) -> Array:
        """Of the leading edge that each cut stands for."""
        return np.array([cut.span / self.settings[0][0].cosine for cut in self.cuts])


class Method(NamedTuple):
    """In SI and °C."""

    name: str
    layers: tuple[Layer, ...]
    skin: float
    hottest: float
    allowed: float
    longest_cycle: float
    on: float
    rule: tuple[float, ...]


class Heat(NamedTuple):
    cycle: float  # 0 for a method that has none
    duties: list[list[Duty]]  # by condition and cut

    def field(self, name: str) -> Array:
        return np.array([[getattr(duty, name) for duty in row] for row in self.duties])

    @property
    def ratings(self) -> Array:
        """Shaped (cuts, zones): what the worst condition asks of each."""
        return np.asarray((self.field("steady") + self.field("pulsed")).max(axis=0))


@lru_cache(maxsize=64)
def lay_out(cuts: tuple[Cut, ...], settings: tuple[tuple[Setting, ...], ...], *sizes: float) -> Any:
    columns = zip(cuts, zip(*settings, strict=True), strict=True)
    return tuple(heaters.lay_out(cut.section, column, *sizes) for cut, column in columns)


@lru_cache(maxsize=16)
def prepared(flight: HeatedSurface) -> list[list[Condition]]:
    """With a stand-in for the skin, so that all methods share them."""
    plies = (Layer(1e-3, 1, 1, True).ply("tensor"),)
    return [
        [
            Condition(cut.section, zones, plies, at, heaters.refinement(zones, at))
            for cut, zones, at in zip(flight.cuts, flight.zones, row, strict=True)
        ]
        for row in flight.settings
    ]


def skinned(flight: HeatedSurface, layers: Sequence[Layer]) -> list[list[Condition]]:
    plies = [layer.ply("tensor") for layer in layers]
    return [[condition.with_skin(plies) for condition in row] for row in prepared(flight)]


@lru_cache(maxsize=256)
def heat(flight: HeatedSurface, method: Method, built: tuple[HeatedSurface, Method] | None = None) -> Heat:
    """With `built`, the cycle and the ratings are those of that design, and the controller does what it can."""
    conditions, design = skinned(flight, method.layers), built and heat(*built)
    ratings = design.ratings if design else np.full((len(flight.cuts), ZONES), np.inf)

    def each(function: Callable[[Condition, int, int], Any]) -> list[list[Any]]:
        places = list(product(range(len(conditions)), range(len(flight.cuts))))
        found = iter(threaded(lambda place: function(conditions[place[0]][place[1]], *place), places))
        return [[next(found) for _ in row] for row in conditions]

    def continuous(condition: Condition, _: int, cut: int) -> Array:
        used = np.arange(ZONES) == STRIP if method.name in DEICERS else np.full(ZONES, method.name != "icd")
        fluxes = heaters.holding(condition, method.skin, np.where(used, ratings[cut], 0))
        if method.name == "evaporative":
            return np.asarray(np.minimum(heaters.evaporating(condition, fluxes, method.hottest), ratings[cut]))
        return fluxes

    fluxes, times = each(continuous), flight.exposures
    if method.name not in (*DEICERS, "icd"):
        return Heat(0.0, each(lambda c, i, j: heaters.steady(c, fluxes[i][j], times[i], times[i])))
    rate = np.max(each(lambda c, i, j: heaters.steady(c, fluxes[i][j], 1, 0).ice.max()))
    if not np.isfinite(rate):
        return Heat(np.nan, each(lambda c, i, j: heaters.steady(c, fluxes[i][j], 1, 0)))
    cycle = max(min(SLACK * method.allowed / max(rate, 1e-12), method.longest_cycle), 2 * method.on)
    cycle = design.cycle if design else float(cycle)
    if method.name == "icd":
        return Heat(cycle, each(lambda c, i, j: heaters.steady(c, fluxes[i][j], min(cycle, times[i]), times[i])))

    def cleared(condition: Condition, i: int, cut: int) -> Duty:
        # A cloud too short for the allowed ice would ask for no pulse at all, but the next cloud adds to that ice.
        lasting = max(times[i], LEAST_CYCLES * cycle)
        cycling = Cycling(flight.zones[cut], method.layers, method.on, cycle, SheddingRule(*method.rule), lasting)
        duty = cycling.clearing(condition, fluxes[i][cut], method.allowed, float(ratings[cut, 0]))
        if lasting > times[i]:
            return cycling._replace(exposure=times[i]).duty(condition, duty.steady, float(duty.pulsed.max()))
        return duty

    return Heat(cycle, each(cleared))
