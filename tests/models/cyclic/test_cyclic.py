"""The `cyclic` model: against NASA's de-icing runs, conservation, the steady model and a one-dimensional solution."""

from itertools import pairwise

import numpy as np
import pytest
from conftest import ROOT

import optim
from models.airfoil import balance
from models.cyclic import ice, solver
from models.cyclic.timing import Timing
from optim.evaluation.batch import compute
from optim.study.arrays import design_columns
from optim.validation import icing

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STUDY = optim.load(ROOT / "studies/nasa_deicer_naca0012.toml")
DEICER = STUDY.model.function.__self__
RUN_28 = dict(STUDY.baselines["28"])
PEAKS = [f"zone_{zone}_peak_skin_c" for zone in "abcdefg"]


def run_28(**changes):
    """Return the inputs and outputs of NASA's run 28 with these changes, in the form that the model's functions take."""
    return compute(STUDY, design_columns(STUDY, RUN_28 | changes), 1).model_values()


def test_the_measured_peaks():
    """The peaks were measured by Wright et al. (1997). The bound of 6 K is a regression value, just above our error."""
    assert np.sqrt(np.mean((icing.peaks() - icing.MEASURED) ** 2)) < 6


@pytest.mark.parametrize("seed", range(6))
def test_energy_and_water_balance_for_slow_heaters_and_pulses(seed):
    rng = np.random.default_rng(seed)
    on = (10, 1, 0.04)[seed % 3]
    timing = {f"zone_{z}_on_s": on for z in "bcdefg"}
    timing |= {f"zone_{z}_kw_m2": rng.uniform(40, 90) * on**-0.75 for z in "bcdefg"}
    design = run_28(air_temperature_c=rng.uniform(-25, -3), lwc_g_m3=rng.uniform(0.2, 1.5), **timing)
    encounter = DEICER.encounter(design)
    totals = encounter.surface_state.totals

    warmed = encounter.skin_state.temperature - encounter.condition.cells[balance.RECOVERY]
    stored = totals[solver.HEAT_STORED_IN_ICE] + encounter.stack.capacity @ warmed @ encounter.width
    assert totals[solver.HEAT_GIVEN_OFF] + stored == pytest.approx(totals[solver.HEAT_SUPPLIED], rel=0.005)

    ice_left = encounter.surface_state.ice[:, [ice.THICKNESS, ice.FILM]].sum(axis=1) @ encounter.width * 917
    assert totals[solver.WATER_GONE] + ice_left == pytest.approx(totals[solver.WATER_CAUGHT], rel=0.005)


def test_a_grid_twice_as_fine():
    usual = run_28()
    assert max(abs(fine[0] - usual[name][0]) for name, fine in DEICER.recheck(usual).items()) < 1


def test_zones_left_on_reach_the_steady_state():
    fluxes = {f"zone_{zone}_kw_m2": 9 for zone in "abcdefg"}
    ours = run_28(**fluxes, **{f"zone_{zone}_on_s": 1e4 for zone in "abcdefg"}, cycle_s=300, exposure_min=15)
    cloud = {name: STUDY.fixed[name] for name in ("airspeed_m_s", "air_temperature_c", "lwc_g_m3")}
    steady = optim.evaluate(ROOT / "studies/nasa_tunnel_naca0012.toml", fluxes | cloud).iloc[0]
    assert [ours[name][0] for name in PEAKS] == pytest.approx([steady[f"zone_{z}_skin_c"] for z in "abcdefg"], abs=0.7)
    assert ours["average_power_kw"][0] == pytest.approx(steady.power_kw)


def sheds(energies, flux, air_c, layers=None):
    """Return whether a pulse of each of these kJ/m² clears the nose, at a `flux` in kW/m².

    The cloud is thin, so that the ice is as cold as the air, whose friction warms it by about 2 K to `air_c`. The one
    pulse comes halfway through the exposure, so it about halves the ice if it sheds. The first design has no pulse.
    """
    document = STUDY.document()
    document |= {"zones": {"a": {"start_mm": -25, "end_mm": 25}}, "layers": layers or document["layers"]}
    fixed = {
        "airfoil": "naca0012",
        "chord_m": 0.9144,
        "airspeed_m_s": 60,
        "lwc_g_m3": 0.05,
        "air_temperature_c": air_c - 2,
    }
    fixed |= {"cycle_s": 1200, "exposure_min": 39, "zone_a_delay_s": 1150, "zone_a_kw_m2": flux, "zone_a_on_s": 0}
    study = {key: document[key] for key in ("model", "zones", "layers", "materials")} | {"fixed": fixed}
    grown = optim.evaluate(study, {"zone_a_on_s": np.append(0, energies) / flux}).intercycle_ice_mm
    return (grown[1:] < 0.6 * grown[0]).tolist()


ABOUT = np.array([0.85, 1.15])  # factors on an energy: one that should be too little, and one that should be enough
FOIL = [{"material": "ss_17_7ph", "thickness_mm": 0.025, "heater": True}, {"material": "kapton", "thickness_mm": 1}]


@pytest.mark.parametrize(
    ("flux", "layers", "energy"), [(27.25, None, 182), (27.25, FOIL, 94), (100, FOIL, 57), (1000, FOIL, 38)]
)
def test_one_rule_for_slow_heaters_and_pulses_against_a_one_dimensional_solution(flux, layers, energy):
    """The energies in kJ/m² were computed apart from this code, by conduction in one dimension. None is measured.

    They keep 50 µm of melt for 0.1 s under 2 mm of ice, from −17.78 °C, with 200 W/(m²·K) to the air and no drops.
    """
    assert sheds(ABOUT * energy, flux, -17.78, layers) == [False, True]


@pytest.mark.parametrize("name", ["b787_architecture", "electric_aircraft"])
def test_the_aircraft_examples_pay_for_a_pulse_what_the_one_rule_asks(name):
    study = optim.load(ROOT / f"studies/{name}.toml")
    fixed = study.fixed
    air = fixed["air_temperature_c"]
    book = optim.evaluate({"model": "handbook"}, {key: fixed[key] for key in ("air_temperature_c", "melt_depth_mm")})
    flux = book.cyclic_flux_kw_m2[0]
    assert sheds(ABOUT * flux * fixed["heat_on_s"], flux, air) == [False, True]
    pulsed = optim.evaluate(study, {**study.baselines["handbook"], "rest": "petd"})
    assert sheds(ABOUT * pulsed.petd_energy_kj_m2[0], 100, air, FOIL) == [False, True]


@pytest.mark.parametrize("cycle", [120, 89.78574947860842, 61.00000004])
def test_steps_are_short_in_a_pulse_and_long_after_it(cycle):
    timing = Timing(np.ones(1), np.ones(1), np.array([cycle - 1]), cycle)
    steps = timing.steps(timing.steps(None, cycle, 1), cycle, 1)
    # A fiftieth of this pulse is 0.02 s. The bound on the number of steps is a regression value.
    assert len(steps.lengths) < 135 and steps.lengths[steps.is_on[:, 0] > 0].max() < 0.03
    assert (steps.lengths.sum(), steps.lengths @ steps.is_on[:, 0]) == pytest.approx((cycle, 1))


def test_most_ice_tracings_agree():
    rows = list(icing.sections())[1].rows
    areas = [row.agrees for row in rows if "area" in row.quantity]
    assert sum(areas) > len(areas) / 2 and all(row.agrees for row in rows if "thickness" in row.quantity)


def test_ice_that_stays_only_after_some_cycles_is_found_from_any_least_count():
    """A pulse that only just sheds. Its first cycles look clear."""
    edges = {"l3": -672, "l2": -377, "l1": -200, "strip": -81.7, "u1": -56.7, "u2": -20.2, "u3": 34.5, "": 125.7}
    zones = {name: {"start_mm": start, "end_mm": end} for (name, start), (_, end) in pairwise(edges.items())}
    fixed = {
        "airfoil": "naca2412", "chord_m": 5.43, "sweep_deg": 34, "airspeed_m_s": 148.87, "air_temperature_c": -10,
        "pressure_pa": 57182, "lwc_g_m3": 0.3, "mvd_um": 25, "angle_of_attack_deg": 3.649, "cycle_s": 89.79,
    }  # fmt: skip
    for name in zones:
        flux, on, delay = (4.494, 100, 0) if name == "strip" else (19.12, 1, 88.79)
        fixed |= {f"zone_{name}_kw_m2": flux, f"zone_{name}_on_s": on, f"zone_{name}_delay_s": delay}
    study = {"model": "cyclic", "fixed": fixed, "zones": zones, "layers": FOIL}
    early = optim.evaluate(study, {"exposure_min": 3}).intercycle_ice_mm[0]
    least, all_of_them = optim.evaluate(study, {"cycles_solved": [2, 31]}).intercycle_ice_mm
    # The 2 mm and 20 mm are regression values, which only show that this case still starts clear and ends iced.
    assert early < 2 and least == pytest.approx(all_of_them, rel=0.01) and least > 20


def test_cycles_end_once_the_ice_repeats_and_the_rest_is_as_if_solved():
    design = run_28(exposure_min=45, cycles_solved=2, **{f"zone_{z}_kw_m2": 22 for z in "bcdefg"})
    short, whole = (DEICER.encounter(design | {"cycles_solved": np.array([count])}) for count in (2, 200))
    assert len(short.cycles) < len(whole.cycles) == 23  # 45 minutes are 22.5 cycles
    assert short.ice_mass() == pytest.approx(whole.ice_mass(), rel=0.03)


def test_a_cloud_that_ends_within_the_first_cycle_is_named():
    short, long = optim.evaluate(STUDY, [RUN_28 | {"exposure_min": minutes} for minutes in (1, 6)]).warnings
    assert "shorter_than_cycle" in short and "shorter_than_cycle" not in long
