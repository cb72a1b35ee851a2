"""Prepares all that one section in one cloud needs before any heater is switched on.

That is the flow, the grid, the water that lands, and the boundary layer of each side, both dry and tripped. It costs
far more than solving one design, so it is kept, and shared by all the designs that differ only in their fluxes.

A swept section is solved by strip theory: as the two-dimensional flow round its cut at right angles to the leading
edge. That cut is called *normal*, or *across the leading edge*, and the cut along the flight path *streamwise*.
"""

import copy
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.airfoil import balance, boundary_layer, droplets, flow, newton, runback, skin, transition
from models.airfoil.balance import BalanceConstants
from models.airfoil.geometry import Section
from models.airfoil.skin import Film, Zone
from models.airfoil.transition import TransitionRange
from models.base.compiled import in_parallel
from models.base.declaration import Array
from models.physics import air
from models.physics.layup import Ply
from models.physics.water import SURFACE_TENSION, WATER_DENSITY, WATER_VISCOSITY

# Runback trips the boundary layer where the film breaks up, at the edge of the catch. That is the trip point.
# These four are fitted to NASA's tunnel runs, as are the defaults of `turbulence_percent` and `splash_share`.
CATCH_AHEAD = 0.8  # share of a side's catch that lands ahead of the trip point
TRIP_LENGTH = 0.5  # the length of a tripped transition, over the trip point's distance from the stagnation point
TRIP_FLOW = 4.4e-5  # kg/(s·m) of water past the trip point, at which a side's trip share is one half
HALF_WET_FLOW = 7e-6  # kg/(s·m) of running water that wet half of a hot skin

FILM_EFFICIENCY = 0.02  # collection efficiency above which drops keep the film whole; assumed, as no run can tell
# Two values of Mundo's impact parameter, We^½·Re^¼ of a drop: that at which drops start to splash, and the highest in
# the tunnel's runs. The share that splashes off rises linearly between them, and no further.
SPLASH_ONSET = 57.7
SPLASH_HARDEST = 272.0

GRID_SHARE = 0.95  # of each side that has cells; the trailing edge has none
EXTRA_SHEETS = 3  # in front of the heater and again behind it, on a refined grid
PAST_ALL_DROPS = 2  # an `s`, in chords, beyond which no drop can land
SONIC_CHECK_X = 0.9  # chords. Aft of this, a high speed is the panels' spike at the trailing edge.
LEAST_SPEED_RATIO = 1e-6  # the boundary layer needs air that moves aft
TRANSITION_STATIONS = np.linspace(0.03, 1, 300) ** 2  # shares of a side's length, at which transition is sought
FARTHEST_TRIP_M = 1e3  # stands for the trip point of a layer that stays laminar
DESIGNS_PER_THREAD = 4  # the fewest that are worth a thread


class Setting(NamedTuple):
    """The inputs that a `Condition` depends on. Each is the model's input of the same name."""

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
    def sweep_cosine(self) -> float:
        """The cosine of the sweep, which is the span that one metre of leading edge covers."""
        return math.cos(math.radians(self.sweep_deg))

    @property
    def film_sizes(self) -> tuple[float, float]:
        """The width of the heater films and the gap between them, in m."""
        return self.film_width_mm * 1e-3, self.film_gap_mm * 1e-3

    def normal(self) -> "Setting":
        """Return this streamwise setting with the chord, speed and angle of attack across the leading edge."""
        if not self.sweep_deg:
            return self
        cosine = self.sweep_cosine
        return self._replace(
            chord_m=self.chord_m * cosine,
            airspeed_m_s=self.airspeed_m_s * cosine,
            angle_of_attack_deg=math.degrees(math.atan(math.tan(math.radians(self.angle_of_attack_deg)) / cosine)),
        )

    def inertia_and_reynolds(self) -> tuple[float, float]:
        """Return the median drop's inertia parameter and Reynolds number, as `droplets.impingement` takes them."""
        diameter = self.mvd_um * 1e-6
        viscosity = float(air.viscosity(self.air_temperature_c + air.KELVIN))
        density = float(air.density(self.pressure_pa, self.air_temperature_c))
        inertia = WATER_DENSITY * diameter**2 * self.airspeed_m_s / (18 * viscosity * self.chord_m)
        return inertia, density * self.airspeed_m_s * diameter / viscosity

    def splashed_share(self) -> float:
        """Return the share of the water that drops throw off a hot film (Mundo, Sommerfeld and Tropea's threshold)."""
        diameter = self.mvd_um * 1e-6
        weber = WATER_DENSITY * self.airspeed_m_s**2 * diameter / SURFACE_TENSION
        reynolds = WATER_DENSITY * self.airspeed_m_s * diameter / WATER_VISCOSITY
        impact_parameter = weber**0.5 * reynolds**0.25
        hardness = np.clip((impact_parameter - SPLASH_ONSET) / (SPLASH_HARDEST - SPLASH_ONSET), 0, 1)
        return float(self.splash_share * hardness)


class Resolution(NamedTuple):
    """How finely a condition is solved. Only the model `wing` sets the last three fields.

    It counts ice on the outermost `inset` of the heaters as ice behind them, and so needs a face there.
    """

    refinement: float = 1.0  # divides the cells, and above 1 adds sheets through the skin
    inset: float = 0.0  # m inside the heaters' two ends, where there is to be a face between small cells
    edge_refinement: float = 1.0  # divides those cells
    impingement: droplets.Impingement = droplets.impingement  # finds where drops of one size land


class SurfaceGrid(NamedTuple):
    """The heaters and the cells of a section, in m along the surface across the leading edge."""

    zone_films: list[list[Film]]  # the heaters of each zone
    faces: Array  # between the cells, with both ends


def surface_grid(section: Section, zones: tuple[Zone, ...], streamwise: Setting, resolution: Resolution) -> SurfaceGrid:
    """Return the grid over all of a section but its trailing edge. All clouds share it."""
    chord = streamwise.chord_m * streamwise.sweep_cosine
    return _surface_grid(section.normal(streamwise.sweep_deg), zones, chord, streamwise.film_sizes, resolution)


@lru_cache(maxsize=128)
def _surface_grid(
    section: Section, zones: tuple[Zone, ...], chord: float, film_sizes: tuple[float, float], resolution: Resolution
) -> SurfaceGrid:
    """Do the work of `surface_grid`, for the section and the chord across the leading edge."""
    zone_films = [skin.films(zone, *film_sizes) for zone in zones]
    faces = skin.faces(
        heaters=[film for films in zone_films for film in films],
        low=GRID_SHARE * section.lower * chord,
        high=GRID_SHARE * section.upper * chord,
        cell=skin.usual_cell(chord) / resolution.refinement,
        inset=resolution.inset,
        edge_refinement=resolution.edge_refinement,
    )
    return SurfaceGrid(zone_films, faces)


class Condition:
    """One section with its skin and heaters, in one flow and cloud, ready to be solved for any heater fluxes.

    The arguments `section` and `streamwise` are along the stream. The attributes are across the leading edge, and per
    metre of it. Places are in m along the surface. Most attributes are set in `_lay_out_cells` and `_catch_water`.
    """

    def __init__(
        self,
        section: Section,
        zones: tuple[Zone, ...],
        plies: tuple[Ply, ...],
        streamwise: Setting,
        resolution: Resolution,
    ) -> None:
        setting = streamwise.normal()
        self.setting = setting  # the inputs, with the chord, speed and angle across the leading edge
        self.spanwise_speed = streamwise.airspeed_m_s * math.sin(math.radians(streamwise.sweep_deg))  # m/s
        self.section = section.normal(setting.sweep_deg)
        self.flow = flow.flow_round(self.section, setting.angle_of_attack_deg)
        self.stagnation = self.flow.stagnation * setting.chord_m  # the place of the stagnation point
        self.supersonic = self._reaches_mach_one()

        self._lay_out_cells(surface_grid(section, zones, streamwise, resolution))
        extra_sheets = EXTRA_SHEETS if resolution.refinement > 1 else 0
        self.sheets = skin.sheets(list(plies), setting.inner_transfer_w_m2_k, extra_sheets)
        self._catch_water(resolution.impingement)

        contact_angle = math.radians(setting.contact_angle_deg)
        critical_thickness, wetted_share = runback.rivulet(contact_angle)
        self.influence = np.zeros((2, len(self.s), len(self.s)))  # as `air_side.fill` takes it
        for direction in (-1, 1):  # the upper side comes last, so the stagnation cell keeps its values
            self._solve_side(direction, critical_thickness)
        for state in (balance.DRY, balance.WET):
            self.cells[balance.TRANSFER + state] = self.influence[state].sum(axis=1)

        humidity, _ = runback.vapour_fraction(setting.air_temperature_c, setting.pressure_pa)
        # The kernels would be compiled again for an integer in place of a float.
        self.constants = BalanceConstants(
            air_c=float(setting.air_temperature_c),
            impact_heat=streamwise.airspeed_m_s**2 / 2,
            humidity=humidity,
            rivulet_wetness=wetted_share * contact_angle / math.sin(contact_angle),  # a rivulet's top is an arc
            half_trip_flow=float(TRIP_FLOW),
            half_wet_flow=float(HALF_WET_FLOW),
            splash_share=setting.splashed_share(),
            stagnation_cell=self.stagnation_cell,
            upper_share=(self.faces[self.stagnation_cell + 1] - self.stagnation)
            / self.cells[balance.WIDTH, self.stagnation_cell],
        )

    def solve(self, fluxes: Array) -> Array:
        """Return the steady state of each design, for `fluxes` in W/m² that are shaped (designs, zones).

        The result is shaped (designs, the rows of a solution in `balance.py`, cells). It is NaN where none is found.
        """
        problem = newton.SteadyProblem(
            cells=self.cells,
            constants=self.constants,
            influence=self.influence,
            heater_zone=self.heater_zone,
            along=tuple(self.sheets.along),
            inward=self.sheets.inward,
            heater_sheet=self.sheets.heater,
        )
        return in_parallel(newton.solve, fluxes, problem, grain=DESIGNS_PER_THREAD)

    def with_skin(self, plies: list[Ply]) -> "Condition":
        """Return a condition with the same air and water, on other layers."""
        other = copy.copy(self)
        other.sheets = skin.sheets(plies, self.setting.inner_transfer_w_m2_k, between=0)
        return other

    def interpolated(self, values: Array, place: float) -> Array:
        """Return the value at `place` of each row of `values`, which has a column for each cell."""
        after = int(np.clip(np.searchsorted(self.s, place), 1, len(self.s) - 1))
        before = after - 1
        rise = values[:, after] - values[:, before]
        return np.asarray(values[:, before] + rise * (place - self.s[before]) / (self.s[after] - self.s[before]))

    def by_cell(self, zone_values: Array) -> Array:
        """Return for each cell the value of its heater's zone, or 0 if it has none. The zones are the last axis."""
        return np.where(self.heater_zone >= 0, zone_values[..., self.heater_zone], 0.0)

    def heated_widths(self) -> Array:
        """Return the width in m of each zone's heaters, without the gaps between them."""
        widths = self.cells[balance.WIDTH]
        return np.array([widths[self.heater_zone == number].sum() for number in range(len(self.zone_films))])

    def _lay_out_cells(self, grid: SurfaceGrid) -> None:
        """Set the attributes that say where the cells and the heaters are, and start the table `cells`."""
        self.zone_films = grid.zone_films
        self.faces = grid.faces
        self.s = (self.faces[1:] + self.faces[:-1]) / 2  # the middle of each cell
        self.stagnation_cell = int(np.searchsorted(self.faces, self.stagnation)) - 1  # the cell of the stagnation point
        self.cells = np.zeros((balance.CELL_ROWS, len(self.s)))  # the table that `balance.py` describes
        self.cells[balance.WIDTH] = np.diff(self.faces)

        self.heaters = [film for films in self.zone_films for film in films]
        self.heated_extent = (float(np.min(self.heaters)), float(np.max(self.heaters)))  # their two outermost edges
        lower_edge, upper_edge = self.heated_extent
        self.is_beyond_heaters = (self.s < lower_edge) | (self.s > upper_edge)
        # A nose that no heater covers is beyond the heaters, but not aft of them.
        is_aft_on_lower_side = self.s < min(lower_edge, self.stagnation)
        is_aft_on_upper_side = self.s > max(upper_edge, self.stagnation)
        self.is_aft_of_heaters = is_aft_on_lower_side | is_aft_on_upper_side

        self.heater_zone = np.full(len(self.s), -1)  # for each cell, the number of the zone that heats it, or −1
        for number, films in enumerate(self.zone_films):
            for start, end in films:
                self.heater_zone[(self.s > start) & (self.s < end)] = number

    def _catch_water(self, solver: droplets.Impingement) -> None:
        """Set the attributes and the rows of `cells` that say where the cloud's water lands."""
        chord = self.setting.chord_m
        catch = droplets.catch(self.flow, *self.setting.inertia_and_reynolds(), self.setting.drop_spectrum, solver)
        # These heights are those of `droplets.py`, in m. The last is that of all the water that lands.
        heights = catch.height_below(np.append(self.faces / chord, PAST_ALL_DROPS)) * chord
        cell_heights = np.diff(heights[:-1])  # m of the stream that land on each cell
        water_flux = self.setting.lwc_g_m3 * 1e-3 * self.setting.airspeed_m_s  # kg/(s·m²)

        self.impingement_limits = np.array(catch.limits) * chord  # the lowest and the highest place of any drop
        self.catch = water_flux * heights[-1]  # kg/(s·m), on the whole section
        self.efficiency = cell_heights / np.diff(self.faces)  # each cell's collection efficiency
        self.cells[balance.CATCH] = water_flux * np.maximum(cell_heights, 0)
        self.cells[balance.DROP_COVER] = np.clip(self.efficiency / FILM_EFFICIENCY, 0, 1)

    def _reaches_mach_one(self) -> bool:
        """Return whether the air reaches the speed of sound anywhere on the surface."""
        speed_ratio = np.abs(self.flow.vorticity[self.flow.nodes.real < SONIC_CHECK_X]).max()
        fastest = self._edge(np.ones(1), np.array([speed_ratio]))
        return bool(air.mach(fastest.speed, fastest.temperature - air.KELVIN)[0] >= 1)

    def _edge(self, x: Array, speed_ratio: Array) -> flow.Edge:
        """Return the air at the stations `x`, where incompressible flow has this `speed_ratio`."""
        setting = self.setting
        edge = flow.compressible_edge(
            x, speed_ratio, setting.airspeed_m_s, setting.air_temperature_c, setting.pressure_pa
        )
        return edge._replace(spanwise_speed=self.spanwise_speed)

    def _side_edge(self, direction: int, x: Array) -> flow.Edge:
        """Return the air at `x` m from the stagnation point, on the upper side (`direction` 1) or the lower (−1)."""
        speed_ratio = direction * self.flow.speed((self.stagnation + direction * x) / self.setting.chord_m)
        return self._edge(x, np.maximum(speed_ratio, LEAST_SPEED_RATIO))

    def _solve_side(self, direction: int, critical_thickness: float) -> None:
        """Fill in one side's boundary layer, dry and tripped. `critical_thickness` is that of `runback.rivulet`."""
        # The side's cells from the stagnation point aft, and the distances to their middles and their aft faces.
        side = np.arange(self.stagnation_cell, len(self.s) if direction > 0 else -1, direction)
        x = direction * (self.s[side] - self.stagnation)
        # Near the stagnation point, the layer is the same at any x. So the first cell takes a small positive one.
        x[0] = min(x[1], self.cells[balance.WIDTH, self.stagnation_cell]) / 4
        x_outlets = direction * (self.faces[side + (direction > 0)] - self.stagnation)
        edge = self._side_edge(direction, x)
        self.attachment_reynolds = transition.attachment_reynolds(edge)

        setting = self.setting
        if setting.transition_end_mm:  # a given transition serves both states
            natural = TransitionRange(setting.transition_start_mm * 1e-3, setting.transition_end_mm * 1e-3)
            tripped = natural
        else:
            fine_edge = self._side_edge(direction, x[-1] * TRANSITION_STATIONS)
            natural = transition.natural(fine_edge, setting.turbulence_percent)
            tripped = self._tripped_transition(side, x_outlets) or natural

        # Tripping can only bring transition forward.
        dry_intermittency = transition.intermittency(x, *natural)
        wet_intermittency = np.maximum(dry_intermittency, transition.intermittency(x, *tripped))
        options = boundary_layer.LayerOptions(
            setting.boundary_layer, setting.laminar_enhancement, setting.turbulent_enhancement
        )
        dry = boundary_layer.solve(edge, dry_intermittency, natural.start, options)
        wet = boundary_layer.solve(edge, wet_intermittency, min(natural.start, tripped.start), options)

        for state, layer in ((balance.DRY, dry), (balance.WET, wet)):
            self.influence[state][np.ix_(side, side)] = layer.influence
            self.cells[balance.TURBULENT_SHARE + state, side] = layer.intermittency
            self.cells[balance.RECOVERY + state, side] = layer.recovery_c
        self.cells[balance.PRESSURE, side] = edge.pressure
        self.cells[balance.UNBROKEN_FLOW, side] = runback.unbroken_flow(wet.shear, critical_thickness)
        self.cells[balance.TRIP_WEIGHT, side[1:]] = _trip_weights(x_outlets[1:], trip_point=tripped.start)

    def _tripped_transition(self, side: Array, x_outlets: Array) -> TransitionRange | None:
        """Return the transition that runback causes on a side, or None if no water lands there.

        `side` has the numbers of its cells, and `x_outlets` their aft faces in m from the stagnation point.
        """
        caught = np.cumsum(self.cells[balance.CATCH, side])
        # Leave out the part of the stagnation cell's catch that lands on the other side.
        caught -= caught[0] * (1 - x_outlets[0] / self.cells[balance.WIDTH, self.stagnation_cell])
        if not caught[-1] > 0:
            return None
        trip_point = float(np.interp(CATCH_AHEAD * caught[-1], caught, x_outlets))
        return TransitionRange(start=trip_point, end=trip_point * (1 + TRIP_LENGTH))


def _trip_weights(x_outlets: Array, trip_point: float) -> Array:
    """Return the weights that interpolate the outflows at `x_outlets` to the trip point, and mark the cells past it."""
    numbers = np.arange(len(x_outlets))
    trip_number = np.interp(min(trip_point, FARTHEST_TRIP_M), x_outlets, numbers)
    weights = np.maximum(1 - np.abs(numbers - trip_number), 0)
    return np.where(numbers > trip_number + 1, balance.PAST_TRIP, weights)


prepare = lru_cache(maxsize=512)(Condition)  # makes each `Condition` once
