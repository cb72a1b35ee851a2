"""Each part of the `airfoil` model on its own, against closed forms, published tables and XFOIL."""

import math

import numpy as np
import pytest
from conftest import DATA, needs_data, table

from models.airfoil import differential, droplets, flow, geometry, integral, runback, skin, transition
from models.physics import air
from models.physics.layup import Ply
from optim.study.coordinates import read_coordinates

NACA0012 = geometry.Section(geometry.naca("0012"))
CYLINDER = geometry.Section(np.exp(1j * np.linspace(0.02, 2 * np.pi - 0.02, 300)))


def from_file(name):
    return geometry.Section(np.array(read_coordinates(DATA / "airfoils" / name)) @ [1, 1j])


def thickness(section):
    """Return a section's greatest thickness over its chord."""
    upper, lower = (section.at(np.linspace(0.01, 1, 400) * end) for end in (section.upper, section.lower))
    return (upper.imag - np.interp(upper.real, lower.real, lower.imag)).max()


@pytest.mark.parametrize(("digits", "zero_lift"), [("0012", 0), ("2412", -2.08), ("23012", -1.09), ("23112", -0.8)])
def test_naca_sections_against_thin_airfoil_theory(digits, zero_lift):
    """`zero_lift` is the angle in degrees at which thin-airfoil theory gives each camber line no lift."""
    section = geometry.Section(geometry.naca(digits))
    assert thickness(section) == pytest.approx(0.12, abs=0.001)
    assert flow.Flow(section, zero_lift).lift == pytest.approx(0, abs=0.025)


# The thickness over the chord of each sample file. Where the name states none, take it as a regression value.
SAMPLES = {
    "AV-1.7-8": 0.08, "clarky": 0.117, "clarky_lednicer": 0.117, "e1212mod_lednicer": 0.177, "e193_reversed": 0.102,
    "goe09k": 0.025, "mh30_percent": 0.078, "n0012": 0.12, "n2412_noheader": 0.12, "naca23012": 0.12,
    "naca23021": 0.21, "naca64a010": 0.1, "nasasc2-0714": 0.14, "tasopt-b": 0.126,
}  # fmt: skip


@needs_data
@pytest.mark.parametrize("name", SAMPLES)
def test_real_files_give_their_thickness_and_a_sound_flow(name):
    section = from_file(f"{name}.dat")
    assert thickness(section) == pytest.approx(SAMPLES[name], abs=0.004)
    slope = (flow.Flow(section, 3).lift - flow.Flow(section, 0).lift) / math.radians(3)
    # Thickness raises the thin airfoil's slope of 2π, as it does for a Joukowski section.
    assert slope == pytest.approx(2 * math.pi * (1 + 0.77 * SAMPLES[name]), rel=0.06)
    assert -0.1 < flow.Flow(section, 0).lift < 0.8
    assert 0 < droplets.Catch(flow.Flow(section, 2), 0.1, 100.0, "single").height_below(np.array([2.0]))[0] < 0.2


def test_flow_round_a_joukowski_section_is_exact():
    centre = -0.08 + 0.05j
    radius = abs(1 - centre)
    tilt = math.atan2(0.05, 1.08)  # the angle of zero lift, negated
    points = centre + radius * np.exp(1j * (np.linspace(0, 2 * np.pi, 400) - tilt))
    points += 1 / points
    exact = 8 * math.pi * radius * math.sin(math.radians(4) + tilt) / np.ptp(points.real)
    assert flow.Flow(geometry.Section(points), 4).lift == pytest.approx(exact, rel=0.01)


def test_compressibility_tends_to_prandtl_and_glauerts():
    edge = flow.compressible_edge(np.ones(1), np.array([1.001]), 160, -10, 8e4)
    assert (edge.speed[0] / 160 - 1) * 1e3 == pytest.approx((1 - air.mach(160, -10) ** 2) ** -0.5, rel=1e-3)


@needs_data
def test_pressure_and_momentum_thickness_against_xfoil():
    """The tables, and the lift at 4°, are output of XFOIL 6.99. Its boundary layer is at a Reynolds number of 3.1e6."""
    pressures = table("xfoil/xfoil_naca0012_cp")
    for angle in (0, 4):
        ours = flow.Flow(NACA0012, angle)
        for end, side in ((NACA0012.upper, pressures[:80]), (NACA0012.lower, pressures[80:])):
            rows = side[side.x_c.between(0.002, 0.9)]
            s = np.linspace(0, end, 4000)
            our_pressures = np.interp(rows.x_c, NACA0012.at(s).real, 1 - ours.speed(s) ** 2)
            assert our_pressures == pytest.approx(rows[f"cp_alpha{angle}"], abs=0.02)
    assert ours.lift == pytest.approx(0.4829, rel=0.005)

    rows = table("xfoil/xfoil_naca0012_bl").query("0.02 < x_c < 0.3")
    x = np.linspace(0.02, 0.6, 300) ** 2
    nu = flow.Edge(x, x, np.array(288.0), np.array(1e5)).kinematic_viscosity
    edge = flow.Edge(x, 3.1e6 * nu * flow.Flow(NACA0012, 0).speed(x), np.full(300, 288.0), np.full(300, 1e5))
    for method in (integral, differential):
        laminar = method.solve(edge, 0 * x)
        assert np.interp(rows.s_c, x, laminar.momentum_thickness) == pytest.approx(rows.theta_c, rel=0.06)


def collected(section, height, inertia, reynolds):
    """Return the total collection efficiency of a section that is `height` chords tall, and the local one at its nose."""
    below = droplets.Catch(flow.flow_round(section, 0), inertia, reynolds, "single").height_below(
        np.array([-3e-4, 3e-4, 2])
    )
    return below[2] / height, (below[1] - below[0]) / 6e-4


@needs_data
def test_collection_against_langmuir_and_blodgett_and_the_faa():
    # Langmuir and Blodgett's Table II. Their K is on the cylinder's radius, and ours on its diameter.
    for row in table("droplets/cylinder_langmuir_blodgett").query("0.19 < K <= 64 and phi <= 10000")[::3].itertuples():
        total, peak = collected(CYLINDER, 1, row.K / 2, math.sqrt(row.phi * row.K))
        assert total == pytest.approx(row.E, abs=0.02)
        assert np.isnan(row.beta0) or peak == pytest.approx(row.beta0, abs=0.045)

    # The FAA's icing handbook. Its modified inertia K0 is turned into K for a drop Reynolds number of 100.
    for row in table("droplets/naca0012_impingement_faa").query("origin == 'table_2-2'").itertuples():
        inertia = row.K0 * (0.8388 + 0.001483 * 100 + 0.1847 * 10)
        assert collected(NACA0012, 0.12, inertia, 100.0) == pytest.approx((row.E, row.beta0), abs=0.03)


def test_heavy_drops_fly_straight_and_light_ones_never_land():
    assert collected(CYLINDER, 1, 1e5, 0.0) == pytest.approx((1, 1), abs=0.01)
    assert collected(CYLINDER, 1, 0.1 / 2, 0.0)[0] < 1e-3  # below the critical K of 1/8


def edge_with(speed):
    """Return the edge of a layer that is 1 m long, for its `speed` as a function of x."""
    x = (np.arange(200) + 0.5) / 200
    return flow.Edge(x, speed(x), np.full(200, 280.0), np.full(200, 1e5))


def local_reynolds(edge):
    return edge.speed * edge.x / edge.kinematic_viscosity


def local_nusselt(edge, layer):
    """Return the Nusselt number of an isothermal wall at each station."""
    conductivity = air.viscosity(280.0) * air.SPECIFIC_HEAT / air.PRANDTL
    return layer.influence.sum(axis=1) * edge.x / conductivity


@pytest.mark.parametrize("method", [integral, differential])
def test_similar_boundary_layers(method):
    """The numbers are Nu/√Re and (c_f/2)·√Re of the exact solutions for a flat plate and a stagnation point."""
    for speed, nusselt, friction in ((lambda x: 30 + 0 * x, 0.294, 0.332), (lambda x: 30 * x, 0.498, 1.2326)):
        edge = edge_with(speed)
        layer = method.solve(edge, np.zeros(200))
        root_reynolds = local_reynolds(edge) ** 0.5
        assert local_nusselt(edge, layer) / root_reynolds == pytest.approx(nusselt, rel=0.01)
        assert layer.shear / edge.density / edge.speed**2 * root_reynolds == pytest.approx(friction, rel=0.04)


@pytest.mark.parametrize("method", [integral, differential])
def test_a_plate_with_a_sloping_wall_temperature_or_turbulent(method):
    edge = edge_with(lambda x: 60 + 0 * x)

    # A wall whose temperature rises in step with x has 1.62 times the isothermal transfer (Kays and Crawford).
    influence = method.solve(edge, np.zeros(200)).influence
    assert (influence @ edge.x / edge.x / influence.sum(axis=1))[-1] == pytest.approx(1.62, rel=0.02)

    # The usual correlation for a turbulent plate is Nu = 0.0287·Re^0.8·Pr^0.6.
    nusselt = local_nusselt(edge, method.solve(edge, np.ones(200)))
    assert nusselt[-1] == pytest.approx(0.0287 * local_reynolds(edge)[-1] ** 0.8 * 0.71**0.6, rel=0.07)


def test_transition_on_a_plate():
    """At 1 % of turbulence, Re_θ at onset is 163 + e^5.91 = 531.7. On a plate, Thwaites has Re_θ² = 0.45·Re_x."""
    edge = edge_with(lambda x: 60 + 0 * x)
    start, end = transition.natural(edge, 1.0)
    assert np.interp(start, edge.x, local_reynolds(edge)) == pytest.approx(531.7**2 / 0.45, rel=0.01)
    assert transition.intermittency(np.array([start, end]), start, end) == pytest.approx([0, 0.993], abs=1e-3)


def test_water_against_tables():
    # Silva et al. print no such values. These were worked out apart from this code, from the same corrected eq. 33.
    for angle_deg, expected in ((20, (0.03291, 0.384)), (90, (0.54499, 0.3279))):
        assert runback.rivulet(math.radians(angle_deg)) == pytest.approx(expected, rel=1e-3)

    # The pressures of saturated vapour, in Pa, are those of the steam tables.
    for temperature, vapour_pressure in ((0.01, 611.7), (40, 7385), (60, 19946)):
        mass_fraction = 0.622 * vapour_pressure / (1e5 - 0.378 * vapour_pressure)
        assert runback.vapour_fraction(temperature, 1e5)[0] == pytest.approx(mass_fraction, rel=0.006)


def test_sheets_keep_the_stacks_conduction_and_cells_keep_the_films_edges():
    plies = [Ply(2e-4, 16, 16), Ply(1e-3, 1, 4), Ply(1e-4, 0.1, 0.1, True), Ply(4e-3, 0.04, 0.04)]
    for between in (0, 3):
        sheets = skin.sheets(plies, 5, between)
        assert sheets.along.sum() == pytest.approx(sum(ply.thickness * ply.along for ply in plies))
        assert (1 / sheets.inward).sum() == pytest.approx(0.2 + sum(ply.thickness / ply.across for ply in plies))
    films = skin.films(skin.Zone("a", -0.0405, 0.0405), 0.025, 0.002)
    assert np.ravel(films) * 1e3 == pytest.approx([-39.5, -14.5, -12.5, 12.5, 14.5, 39.5])
    assert np.abs(skin.faces(films, -0.1, 0.1, 0.0025)[:, None] - np.ravel(films)).min(axis=0).max() < 1e-9
