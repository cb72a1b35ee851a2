"""All that one wing in one cloud needs before any heater is switched on. It is kept, and shared between designs."""

import copy
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.airfoil import balance, differential, droplets, flow, integral, runback, skin, transition
from models.airfoil.geometry import Section
from models.airfoil.skin import Zone
from models.base.compiled import in_parallel
from models.base.declaration import Array
from models.physics import air
from models.physics.layup import Ply
from models.physics.water import SURFACE_TENSION, WATER_DENSITY, WATER_VISCOSITY

METHODS = {"integral": integral.solve, "differential": differential.solve}
# These four are fitted to NASA's tunnel runs, as are the defaults of `turbulence_percent` and `splash_share`.
# Runback trips the boundary layer where the film breaks up, at the edge of the catch.
CATCH_AHEAD = 0.8  # share of a side's catch that lands ahead of that edge
TRIP_LENGTH = 0.5  # of the transition, over its distance from the stagnation point
TRIP_FLOW = 4.4e-5  # kg/(s·m) of water past the edge that half trips the layer
HALF_WET_FLOW = 7e-6  # kg/(s·m) of running water that wets half of a hot skin

FILM_EFFICIENCY = 0.02  # collection efficiency above which drops keep the film whole; assumed, as no run can tell
# Mundo's impact parameter at which drops start to splash, and its highest in those runs: harder impacts lose no more.
SPLASH_ONSET, SPLASH_HARDEST = 57.7, 272.0


class Setting(NamedTuple):
    """The model's inputs of the same names."""

    chord_m: float
    airspeed_m_s: float
    air_temperature_c: float
    pressure_pa: float
    lwc_g_m3: float
    mvd_um: float
    angle_of_attack_deg: float
    drop_spectrum: str
    boundary_layer: str
    turbulence_percent: float
    laminar_enhancement: float
    transition_start_mm: float
    transition_end_mm: float
    contact_angle_deg: float
    inner_transfer_w_m2_k: float
    film_width_mm: float
    film_gap_mm: float
    sweep_deg: float
    splash_share: float
    turbulent_enhancement: float

    @property
    def cosine(self) -> float:
        return math.cos(math.radians(self.sweep_deg))

    @property
    def films(self) -> tuple[float, float]:
        """Their width and the gap between them, in m."""
        return self.film_width_mm * 1e-3, self.film_gap_mm * 1e-3

    def normal(self) -> "Setting":
        """The chord, speed and angle across the leading edge."""
        angle = math.degrees(math.atan(math.tan(math.radians(self.angle_of_attack_deg)) / self.cosine))
        across = self._replace(chord_m=self.chord_m * self.cosine, airspeed_m_s=self.airspeed_m_s * self.cosine)
        return across._replace(angle_of_attack_deg=angle) if self.sweep_deg else self

    def drops(self) -> tuple[float, float]:
        """The median drop's inertia and Reynolds number."""
        diameter, viscosity = self.mvd_um * 1e-6, float(air.viscosity(self.air_temperature_c + air.KELVIN))
        inertia = WATER_DENSITY * diameter**2 * self.airspeed_m_s / (18 * viscosity * self.chord_m)
        density = float(air.density(self.pressure_pa, self.air_temperature_c))
        return inertia, density * self.airspeed_m_s * diameter / viscosity


def splashed(at: Setting) -> float:
    """The share of the water that drops throw off a hot film, past the threshold of Mundo, Sommerfeld and Tropea."""
    diameter, speed = at.mvd_um * 1e-6, at.airspeed_m_s
    weber = WATER_DENSITY * speed**2 * diameter / SURFACE_TENSION
    force = weber**0.5 * (WATER_DENSITY * speed * diameter / WATER_VISCOSITY) ** 0.25
    return float(at.splash_share * np.clip((force - SPLASH_ONSET) / (SPLASH_HARDEST - SPLASH_ONSET), 0, 1))


class Resolution(NamedTuple):
    """How finely a condition is solved."""

    refinement: float = 1.0  # divides the cells, and above 1 adds sheets through the skin
    inset: float = 0.0  # m inside the heaters' two ends, where there is to be a face between small cells
    edge_refinement: float = 1.0  # divides those cells
    drops: droplets.Impingement = droplets.impingement


class Condition:
    """`section` and `given` are streamwise. All else is across the leading edge, and per metre of it."""

    def __init__(
        self, section: Section, zones: tuple[Zone, ...], plies: tuple[Ply, ...], given: Setting, resolution: Resolution
    ):
        self.at = at = given.normal()
        chord, self.spanwise = at.chord_m, given.airspeed_m_s * math.sin(math.radians(given.sweep_deg))
        self.section = section.normal(at.sweep_deg)
        self.flow = flow.flow_round(self.section, at.angle_of_attack_deg)
        films, self.faces = self.grid(section, zones, given.chord_m, given.sweep_deg, given.films, resolution)
        self.heaters = [film for group in films for film in group]
        self.extent = float(np.min(self.heaters)), float(np.max(self.heaters))
        self.stagnation = self.flow.stagnation * chord
        self.s = (self.faces[1:] + self.faces[:-1]) / 2
        self.is_beyond_heaters = (self.s < self.extent[0]) | (self.s > self.extent[1])
        self.heated = np.full(len(self.s), -1)
        for number, group in enumerate(films):
            for start, end in group:
                self.heated[(self.s > start) & (self.s < end)] = number
        self.sheets = skin.sheets(list(plies), at.inner_transfer_w_m2_k, 3 * (resolution.refinement > 1))

        self.cells = np.zeros((balance.ROWS, len(self.s)))
        self.cells[balance.WIDTH] = np.diff(self.faces)
        self.first = int(np.searchsorted(self.faces, self.stagnation)) - 1
        self._catch_water(resolution.drops)
        angle = math.radians(at.contact_angle_deg)
        critical, wetted = runback.rivulet(angle)
        self.air = np.zeros((2, len(self.s), len(self.s)))
        for way in (-1, 1):
            self._blow(way, critical)
        self.cells[balance.TRANSFER : balance.TRANSFER + 2] = self.air.sum(axis=2)
        upward = (self.faces[self.first + 1] - self.stagnation) / self.cells[balance.WIDTH, self.first]
        humidity = runback.vapour(at.air_temperature_c, at.pressure_pa)[0]
        water = (given.airspeed_m_s**2 / 2, humidity, wetted * angle / math.sin(angle), TRIP_FLOW)
        places = (self.first, upward, self.sheets.heater)
        self.scalars = np.array([at.air_temperature_c, *water, *places, splashed(at), HALF_WET_FLOW])
        forward = np.abs(self.flow.sheet[self.flow.nodes.real < 0.9]).max()
        fastest = self._edge(np.ones(1), np.array([forward]))
        self.supersonic = bool(air.mach(fastest.speed, fastest.temperature - air.KELVIN)[0] >= 1)

    @staticmethod
    @lru_cache(maxsize=128)
    def grid(
        section: Section, zones: tuple[Zone, ...], chord_m: float, sweep_deg: float, film_sizes: tuple[float, float],
        resolution: Resolution,
    ) -> tuple[list[list[tuple[float, float]]], Array]:  # fmt: skip
        """Each zone's films, and cell faces over all of the section but its trailing edge."""
        films = [skin.films(zone, *film_sizes) for zone in zones]
        heaters = [film for group in films for film in group]
        chord, cut = chord_m * math.cos(math.radians(sweep_deg)), section.normal(sweep_deg)
        cell = skin.usual_cell(chord) / resolution.refinement
        ends = 0.95 * cut.lower * chord, 0.95 * cut.upper * chord
        return films, skin.faces(heaters, *ends, cell, resolution.inset, resolution.edge_refinement)

    def _catch_water(self, solver: droplets.Impingement) -> None:
        at = self.at
        landing = droplets.catch(self.flow, *at.drops(), at.drop_spectrum, solver)
        self.limits = np.array(landing.limits) * at.chord_m
        stream = landing.below(np.append(self.faces / at.chord_m, 2)) * at.chord_m  # the last place is past all drops
        flux = at.lwc_g_m3 * 1e-3 * at.airspeed_m_s
        self.catch, self.efficiency = flux * stream[-1], np.diff(stream[:-1]) / np.diff(self.faces)
        self.cells[balance.CATCH] = flux * np.maximum(np.diff(stream[:-1]), 0)
        self.cells[balance.COVER] = np.clip(self.efficiency / FILM_EFFICIENCY, 0, 1)

    def _edge(self, x: Array, ratio: Array) -> flow.Edge:
        edge = flow.edge(x, ratio, self.at.airspeed_m_s, self.at.air_temperature_c, self.at.pressure_pa)
        return edge._replace(spanwise=self.spanwise)

    def _blow(self, way: int, critical: float) -> None:
        """The boundary layer of one side, dry and tripped."""
        at, cells = self.at, self.cells
        rows = np.arange(self.first, -1 if way < 0 else len(self.s), way)
        x = way * (self.s[rows] - self.stagnation)
        x[0] = min(x[1], cells[balance.WIDTH, self.first]) / 4  # near the stagnation point, any place is like another

        def edge_at(distance: Array) -> flow.Edge:
            ratio = way * self.flow.speed((self.stagnation + way * distance) / at.chord_m)
            return self._edge(distance, np.maximum(ratio, 1e-6))

        edge, fine = edge_at(x), edge_at(x[-1] * np.linspace(0.03, 1, 300) ** 2)
        given = at.transition_start_mm * 1e-3, at.transition_end_mm * 1e-3
        dry = wet = given if given[1] else transition.positions(fine, at.turbulence_percent)
        caught, outlet = np.cumsum(cells[balance.CATCH, rows]), way * (self.faces[rows + (way > 0)] - self.stagnation)
        caught -= caught[0] * (1 - outlet[0] / cells[balance.WIDTH, self.first])  # the first cell is shared
        if caught[-1] > 0 and not given[1]:
            trip = float(np.interp(CATCH_AHEAD * caught[-1], caught, outlet))
            wet = (trip, trip * (1 + TRIP_LENGTH))
        spoilt, self.attachment_reynolds = transition.contamination(edge), transition.attachment_reynolds(edge)
        natural = transition.intermittency(x, *dry)
        for state, turbulent in enumerate((natural, np.maximum(natural, transition.intermittency(x, *wet)))):
            layer = METHODS[at.boundary_layer](edge, turbulent, min(dry[0], wet[0]) if state else dry[0])
            enhancement = turbulent * at.turbulent_enhancement + (1 - turbulent) * at.laminar_enhancement
            influence = layer.influence * enhancement[:, None]
            if spoilt:
                all_turbulent = at.turbulent_enhancement * integral.solve(edge, np.ones(len(x))).influence
                influence += spoilt * (all_turbulent - influence)
                turbulent = turbulent + spoilt * (1 - turbulent)
            self.air[state][np.ix_(rows, rows)] = influence
            recovery = (
                air.PRANDTL ** (1 / 2 - turbulent / 6) * (edge.speed**2 + self.spanwise**2) / (2 * air.SPECIFIC_HEAT)
            )
            cells[balance.TURBULENT + state, rows] = turbulent
            cells[balance.RECOVERY + state, rows] = edge.temperature + recovery - air.KELVIN
        cells[balance.PRESSURE, rows] = edge.pressure
        cells[balance.UNBROKEN, rows] = runback.unbroken_flow(layer.shear, critical)
        # Weights that read off the water that passes the tripping point. Past it, ice no longer counts.
        outlet = outlet[1:]
        place = np.interp(min(wet[0], 1e3), outlet, np.arange(len(outlet)))
        weights = np.maximum(1 - np.abs(np.arange(len(outlet)) - place), 0)
        cells[balance.TRIPPING, rows[1:]] = np.where(np.arange(len(outlet)) > place + 1, -1, weights)

    def with_skin(self, plies: list[Ply]) -> "Condition":
        """The same air and water, on other layers."""
        other = copy.copy(self)
        other.sheets, other.scalars = skin.sheets(plies, self.at.inner_transfer_w_m2_k, 0), self.scalars.copy()
        other.scalars[balance.HEATER] = other.sheets.heater
        return other

    def interpolated(self, values: Array, place: float) -> Array:
        """For each row of `values`, which has a column for each cell: its value at `place` m along the surface."""
        after = int(np.clip(np.searchsorted(self.s, place), 1, len(self.s) - 1))
        before = after - 1
        rise = values[:, after] - values[:, before]
        return np.asarray(values[:, before] + rise * (place - self.s[before]) / (self.s[after] - self.s[before]))

    def by_cell(self, zone_values: Array) -> Array:
        """Each cell's value of its heater's zone, or 0 where it has no heater. The zones are the last axis."""
        return np.where(self.heated >= 0, zone_values[..., self.heated], 0.0)

    def solve(self, fluxes: Array) -> Array:
        """Shaped (designs, the rows that `balance` names, cells), for zone fluxes in W/m²."""
        shared = (self.heated, self.cells, self.air, self.scalars, tuple(self.sheets.along), self.sheets.inward)
        return in_parallel(balance.solve, fluxes, *shared, grain=4)


prepare = lru_cache(maxsize=512)(Condition)
