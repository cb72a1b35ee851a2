"""Lays out one cut's heaters, and finds the fluxes with which they do what a method must."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from models.airfoil import balance, droplets, flow, skin
from models.airfoil.condition import Condition, Setting
from models.airfoil.geometry import Section
from models.airfoil.skin import Zone
from models.base.declaration import Array
from models.cyclic.encounter import CELLS, Encounter, Timing
from models.cyclic.ice import SheddingRule
from models.physics.layup import Layer
from models.physics.water import ICE_DENSITY

SIDE = (0, 0.2, 0.5, 1)  # where a side's zones end, as shares of its length: short where the water is
STRIP = len(SIDE) - 1  # the zone that covers the stagnation line in every condition
ZONES = 2 * STRIP + 1
CELLS_HEATED = 90
EDGE = 0.01  # m at each end that cannot be kept warm, where the ridge behind the heaters starts
EVAPORATED = 0.995
STEP, LEAST_ENERGY, MOST_STEPS = 1.02, 2e3, 330  # the ladder of pulses that are tried, up to 1.4 MJ/m²


class Duty(NamedTuple):
    """One cut in one condition, in SI and °C, per metre of leading edge."""

    steady: Array  # each zone's flux that stays on
    pulsed: Array  # and that which is cycled
    ice: Array  # in each cell, at its thickest
    ice_mass: float  # behind the heaters
    skin: Array  # in each cell, at its warmest
    hottest: float


def _limits(stream: flow.Flow, at: Setting, share: float) -> Sequence[float]:
    """Half of the water that is left out lands past each."""
    ends = droplets.limits(stream, *at.drops(), at.drop_spectrum)
    if share == 1:
        return ends
    places = np.linspace(*ends, 2000)
    below = droplets.caught_below(stream, places, *at.drops(), at.drop_spectrum)
    return list(np.interp(below[-1] * np.array([1 - share, 1 + share]) / 2, below, places))


def lay_out(
    section: Section, settings: Sequence[Setting], strip: float, margin: float, share: float
) -> tuple[Zone, ...]:
    """From the lower edge. They reach `margin` past `share` of the water, but not into the last tenth of a side."""
    normal, lines, landed = section.normal(settings[0].sweep_deg), [], list[float]()
    for at in (setting.normal() for setting in settings):
        stream = flow.flow_round(normal, at.angle_of_attack_deg)
        lines.append(stream.stagnation * at.chord_m)
        if at.lwc_g_m3:
            landed += [place * at.chord_m for place in _limits(stream, at, share)]
    low, high, least = min(lines) - strip / 2, max(lines) + strip / 2, min(2 * EDGE, 0.1 * at.chord_m)
    lower = min(max(min(landed + lines) - margin, 0.9 * normal.lower * at.chord_m), low - least)
    upper = max(min(max(landed + lines) + margin, 0.9 * normal.upper * at.chord_m), high + least)
    edges = [*(low + share * (lower - low) for share in SIDE[::-1]), *(high + share * (upper - high) for share in SIDE)]
    return tuple(Zone(str(i), edges[i], edges[i + 1]) for i in range(ZONES))


def refinement(zones: Sequence[Zone], at: Setting) -> float:
    """A large section gets no more cells than a small one."""
    cell = skin.CELL * min(1, at.normal().chord_m / 0.6)
    return min(CELLS, CELLS_HEATED * cell / (zones[-1].end - zones[0].start))


def protected(condition: Condition) -> Array:
    """The cells that count as on the heaters. All others are behind them."""
    (low, high), widest = condition.extent, condition.cells[balance.WIDTH, condition.heated >= 0].max()
    edge = min(max(EDGE, widest), (high - low) / 8)
    return np.asarray((condition.s > low + edge) & (condition.s < high - edge))


def _by_zone(condition: Condition, values: Array, reduce: Callable[[Array], float]) -> Array:
    inside = protected(condition)
    chosen = (values[(condition.heated == zone) & inside] for zone in range(ZONES))
    return np.array([reduce(each) if len(each) else np.nan for each in chosen])


def solved(condition: Condition, fluxes: Array) -> Array:
    """A balance that swings at the edge of freezing settles with a trace more heat."""
    for factor in (1, 1.001, 1.003, 1.01):
        if np.isfinite(fields := condition.solve(factor * fluxes[None] + 1e3 * (factor - 1))[0]).all():
            break
    return np.asarray(fields)


def holding(condition: Condition, target: float, ratings: Array) -> Array:
    """The least fluxes, up to their ratings, that keep each zone's coldest skin at `target`."""
    cells = condition.cells
    slope = 1.5 * cells[balance.TRANSFER + balance.WET] + cells[balance.CATCH] / cells[balance.WIDTH] * 4200
    full = np.nan_to_num(_by_zone(condition, slope, np.mean))  # about what a kelvin costs on a wet skin
    fluxes = np.clip(full * (target - cells[balance.RECOVERY].min()), 0, ratings)
    gain, last = 0.7 * full, np.zeros(ZONES)
    for turn in range(80):
        miss = np.nan_to_num(target - _by_zone(condition, solved(condition, fluxes)[balance.SKIN], np.min))
        # Where water dries out or the layer trips, a zone swings. It then takes shorter steps, and at last only rises.
        gain, last = np.where(miss * last < 0, gain / 2, np.minimum(gain * 1.3, full)), miss
        step = np.clip(miss, -8, 8) * gain if turn < 40 else np.clip(miss, 0, 2) * full / 2
        if (
            np.abs(np.clip(fluxes + full * (miss if turn < 40 else miss.clip(0)), 0, ratings) - fluxes) <= 0.03 * full
        ).all():
            break
        fluxes = np.clip(fluxes + step, 0, ratings)
    return np.asarray(fluxes)


def evaporating(condition: Condition, base: Array, hottest: float) -> Array:
    """`base`, and as little more as dries the heaters. Of three spreads it takes the cheapest that is not too hot."""
    width, on = condition.cells[balance.WIDTH], condition.heated >= 0
    landing = np.nan_to_num(_by_zone(condition, condition.cells[balance.CATCH] / width, np.mean))
    caught, widths = condition.cells[balance.CATCH, on].sum(), np.bincount(condition.heated[on], width[on], ZONES)

    def tried(fluxes: Array) -> tuple[Array, Array]:
        fields = np.array([solved(condition, each) for each in fluxes])
        gone = (fields[:, balance.EVAPORATED] + fields[:, balance.SPLASHED])[:, on].sum(axis=1)
        frozen = fields[:, balance.FROZEN][:, protected(condition)].sum(axis=1)
        return (gone >= EVAPORATED * caught) & (frozen < 1e-4 * caught), fields[:, balance.HEATER_SHEET].max(axis=1)

    if not landing.any() or tried(base[None])[0][0]:
        return base
    shapes = landing ** np.array([[1], [0.5], [0.25]])
    shapes *= caught * 2.5e6 / (shapes @ widths)[:, None]  # the latent heat of all the catch
    low, high = np.full(3, 0.02), np.full(3, 50.0)
    for _ in range(11):
        middle = np.sqrt(low * high)
        dry = tried(base + middle[:, None] * shapes)[0]
        low, high = np.where(dry, low, middle), np.where(dry, middle, high)
    fluxes = base + high[:, None] * shapes
    return np.asarray(fluxes[np.lexsort((high, np.maximum(tried(fluxes)[1], hottest)))[0]])


def steady(condition: Condition, fluxes: Array, on_heaters_s: float, behind_s: float) -> Duty:
    """Ice grows for these times."""
    fields, inside = solved(condition, fluxes), protected(condition)
    grown = fields[balance.FROZEN] * np.where(inside, on_heaters_s, behind_s)
    thickness = grown / condition.cells[balance.WIDTH] / ICE_DENSITY
    hottest = float(fields[balance.HEATER_SHEET, condition.heated >= 0].max())
    return Duty(fluxes, 0 * fluxes, thickness, float(grown[~inside].sum()), fields[balance.SKIN], hottest)


class Cycling(NamedTuple):
    """All but the strip fire together, at the end of each cycle."""

    zones: tuple[Zone, ...]
    layers: tuple[Layer, ...]
    on: float
    cycle: float
    rule: SheddingRule
    exposure: float

    def duty(self, condition: Condition, strip: Array, flux: float, cycles: int = 6) -> Duty:
        cycled = np.arange(ZONES) != STRIP
        on, delay = np.where(cycled, self.on, self.cycle), cycled * (self.cycle - self.on)
        timing = Timing(strip + cycled * flux, on, delay, self.cycle)
        run = Encounter(condition, self.zones, self.layers, "tensor", timing, self.rule, self.exposure, cycles)
        hottest, behind = float(run.heater[:, condition.heated >= 0].max()), run.ice_mass(~protected(condition))
        return Duty(strip, cycled * flux, run.thickest, behind, run.skin.max(axis=0), hottest)

    def clearing(self, condition: Condition, strip: Array, allowed: float, rating: float) -> Duty:
        """The weakest pulse, up to `rating`, that keeps the ice on the heaters within `allowed`."""
        inside, tried = protected(condition), dict[int, Duty]()

        def enough(rung: int) -> bool:
            if rung not in tried:
                flux = min((rung > 0) * LEAST_ENERGY * STEP**rung / self.on, rating)
                tried[rung] = self.duty(condition, strip, flux, 4)
            return bool(tried[rung].ice[inside].max() <= allowed)

        if steady(condition, strip, self.exposure, 0).ice[inside].max() <= allowed and enough(0):
            return tried[0]
        # Too strong a pulse can fail too, by melting water that freezes again. So the search climbs from below.
        cold = max(-float(condition.cells[balance.RECOVERY, inside].min()), 0)
        high = int(np.log((2e4 + 2e3 * cold * self.on**0.5) / LEAST_ENERGY) / np.log(STEP))
        low = high - 32
        while not enough(high):
            if high >= MOST_STEPS or tried[high].pulsed.max() >= rating:
                least = min(duty.ice[inside].max() for duty in tried.values())
                return next((d for d in tried.values() if d.ice[inside].max() <= 1.1 * least), tried[high])
            low, high = high, high + 16
        while low > 0 and enough(low):
            low, high = max(low - 32, 0), low
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle, high)
        return tried[high]
