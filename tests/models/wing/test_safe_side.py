"""Ways in which a wing's numbers could look right and err on the unsafe side."""

import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from test_wing import FLIGHT, PLANK, rated_fluxes, solved, zone_tables

import optim
from models.physics.clouds import Cloud
from models.wing import heated, worst_temperature
from models.wing.layout import ZONE_COUNT
from models.wing.methods import base, pulsed
from models.wing.methods.evaporative import _least_drying_power
from models.wing.pulses import PulseSearch
from models.wing.worst_temperature import ConditionSeverity

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HOLD_S = 45 * 60
ICE = ["runback_ice_mm", "runback_ice_kg"]
COMMUTER = {
    "model": "wing",
    "fixed": {
        "cuts": 1, "sweep_deg": 8, "wing_span_m": 20, "wing_area_m2": 39, "aircraft_mass_kg": 11000, "altitude_m": 2400,
        "calibrated_airspeed_m_s": 88, "covered_share": 0.98, "method": "running_wet",
    },
    "stations": {
        "root": {"position_m": 3, "chord_m": 2.3, "airfoil": "naca23015"},
        "tip": {"position_m": 9.4, "chord_m": 1.2, "airfoil": "naca23013"},
    },
}  # fmt: skip


def in_envelope(name="continuous_maximum", **lists):
    """Return the commuter's study in an envelope, with drops of 20 µm and any further lists."""
    return COMMUTER | {"envelope": {"name": name, "mvd_um": 20, **lists}}


def in_cloud(**fixed):
    """Return the commuter's study in a single cloud, with any further fixed inputs."""
    return COMMUTER | {"fixed": COMMUTER["fixed"] | {"air_temperature_c": -10, "lwc_g_m3": 0.45} | fixed}


def aluminium(mm):
    """Return the layers of an aluminium skin of this thickness, with a heater under it."""
    return [
        {"material": "aluminium", "thickness_mm": mm},
        {"material": "polyimide", "thickness_mm": 0.1, "heater": True},
    ]


def test_the_default_envelope_finds_what_every_kelvin_does():
    methods = {"method": ["running_wet", "evaporative", "petd", "icd"]}
    outputs = [*ICE, "peak_power_kw"]
    searched = optim.evaluate(in_envelope(), methods)[outputs]
    every = optim.evaluate(in_envelope(air_temperature_c=list(range(-30, 1))), methods)[outputs]
    tens = optim.evaluate(in_envelope(air_temperature_c=[0, -10, -20, -30]), methods)
    assert searched.to_numpy() == pytest.approx(every.to_numpy(), rel=0.03)
    assert searched.runback_ice_mm[3] > 5 * tens.runback_ice_mm[3]  # row 3 is the ICD
    assert len(solved(in_envelope(), "icd")[0].equipment.heat.conditions) < 25


@settings(derandomize=True, deadline=None, max_examples=60)
@given(onset=st.integers(0, 24), width=st.integers(1, 9), tail=st.floats(0.01, 0.9))
def test_a_peak_below_the_onset_of_ice_is_found_however_narrow(onset, width, tail):
    """The ice rises from the onset to a peak of 1 over `width` kelvins, and then drops to a constant `tail`."""

    def ice(below_zero_k):
        if below_zero_k < onset:
            return 0
        if below_zero_k < onset + width:
            return (below_zero_k - onset + 1) / width
        return tail

    def severity(condition):
        amount = ice(-condition.cloud.temperature_c)
        return ConditionSeverity(has_ice=amount > 0, values=[amount])

    series = [FLIGHT._replace(cloud=Cloud(-below_zero_k, 1, 20, ""), series=1) for below_zero_k in range(31)]
    searched = worst_temperature.search(series, severity)
    assert max(result.values[0] for result in searched.values()) == max(map(ice, range(31)))
    assert len(searched) < 20


def test_a_default_envelope_is_searched_again_from_its_stored_study():
    stored = optim.load(in_envelope()).document()
    assert len(solved(stored, "icd")[0].equipment.heat.conditions) < len(stored["conditions"]) == 31


@pytest.fixture
def finer(monkeypatch):
    """Give a function that sets the fineness of the grid, and empties the caches that would hide the change."""

    def clear():
        heated._airflow.cache_clear()
        base.solve_heat.cache_clear()

    def set_fineness(fineness):
        monkeypatch.setattr(heated, "FINENESS", fineness)
        clear()

    yield set_fineness
    clear()


@pytest.mark.parametrize(
    ("method", "air", "layers"), [("running_wet", -15, aluminium(2)), ("running_wet", -8, []), ("icd", -5, [])]
)
def test_a_ridge_does_not_hang_on_the_grid_or_jump_with_the_extent(finer, method, air, layers):
    study = in_cloud(air_temperature_c=air, method=method) | {"layers": layers}
    ridges = optim.evaluate(study, {"heater_margin_mm": np.arange(25.0, 33)}).runback_ice_mm
    assert ridges.min() > 5 and ridges.pct_change().abs().max() < 0.05
    finer(2)
    assert optim.evaluate(study, {}).runback_ice_mm[0] == pytest.approx(ridges[0], rel=0.03)


@pytest.mark.parametrize("method", ["cyclic", "petd"])
def test_a_pulse_holds_through_every_cycle_of_the_hold(method):
    system = solved(in_cloud(mvd_um=25, lwc_g_m3=0.3), method)[0]
    heat = system.equipment.heat
    cut = system.heated.cut(0, system.conditions[0], system.method.layers)
    solution = heat.solutions[0][0]
    search = PulseSearch(
        cut,
        steady_flux=solution.steady_flux,
        pulse_s=system.method.pulse_s,
        cycle_s=heat.cycle_s,
        rule=system.method.rule,
        allowed_ice_m=2e-3,
    )
    whole = search.encounter(solution.pulse_flux.max(), HOLD_S).run(least_cycles=200)
    assert whole.seconds_left == 0 and whole.thickest[cut.is_protected].max() <= 2e-3


def test_confirming_every_pulse_changes_no_worst_case(monkeypatch, finer):
    study = in_envelope(air_temperature_c=[-6, -12, -25])
    outputs = [*ICE, "peak_power_kw", "max_heater_c"]
    some = optim.evaluate(study, {"method": "petd"})[outputs]
    monkeypatch.setattr(pulsed, "NEAR_STRONGEST_SHARE", 0)
    finer(1)  # only to empty the caches
    assert optim.evaluate(study, {"method": "petd"})[outputs].to_numpy() == pytest.approx(some.to_numpy(), rel=0.02)


def test_a_cycle_that_fails_is_shortened(monkeypatch, finer):
    monkeypatch.setattr("models.wing.methods.deicing.GROWN_SHARE", 1.5)  # so that the first cycle is too long
    finer(1)  # only to empty the caches
    for method in ("petd", "icd"):
        system, ours = solved(in_cloud(), method)
        first_cycle_s = system.method._first_cycle_s(system.heated, system.conditions)
        assert ours["heater_ice_mm"] <= 2 and ours["cycle_s"] < 0.8 * first_cycle_s


def test_a_pulse_that_makes_no_steam_leaves_the_ice():
    live, dead = optim.evaluate(in_cloud(method="icd"), {"iced_temperature_c": [316, 120]}).itertuples()
    assert live.feasible and dead.violated == "no_steam"
    assert dead.heater_ice_mm == pytest.approx(live.heater_ice_mm * HOLD_S / live.cycle_s, rel=1e-3)


def test_layers_weigh_what_they_are_made_of():
    methods = {"method": ["running_wet", "petd"]}
    thick, thin = (optim.evaluate(in_cloud() | {"layers": aluminium(mm)}, methods) for mm in (2, 0.5))
    added_kg = (thick.deicer_mass_kg - thick.wiring_mass_kg) - (thin.deicer_mass_kg - thin.wiring_mass_kg)
    added_kg_m2 = added_kg / thin.heated_area_m2
    # The mat gains 1.5 mm of aluminium at 2700 kg/m³. A PETD has its own layers, and gains nothing.
    assert added_kg_m2.tolist() == pytest.approx([1.5e-3 * 2700, 0], abs=1e-6)
    assert "lighter_than_layers" in optim.evaluate(in_cloud(heater_kg_m2=2) | {"layers": aluminium(2)}, {}).warnings[0]


def test_a_petds_foil_has_its_mass():
    table = optim.evaluate(in_cloud(method="petd"), {"petd_foil_thickness_um": [25, 60]})
    switches_kg = 0.5 * (table.sections + 2)  # the default switch, for each section and each parting strip
    per_area = (table.deicer_mass_kg - table.wiring_mass_kg - switches_kg) / table.heated_area_m2
    # The default heater weighs 2 kg/m² with a foil of 25 µm. The thicker one adds 35 µm of steel at 7800 kg/m³.
    assert per_area.tolist() == pytest.approx([2, 2 + 35e-6 * 7800], abs=0.01)


def test_a_sweep_of_the_method_sizes_each():
    methods = ["evaporative", "petd", "icd"]
    swept = optim.sweep(in_cloud(), {}, {"method": methods})
    assert swept.peak_power_kw.tolist() == pytest.approx(optim.evaluate(in_cloud(), {"method": methods}).peak_power_kw)


def test_water_that_cannot_freeze_is_not_dried():
    fast = {"fixed": COMMUTER["fixed"] | {"calibrated_airspeed_m_s": 125, "method": "evaporative"}}
    both, cold = (optim.evaluate(in_envelope(air_temperature_c=air) | fast, {}) for air in ([0, -15], [-15]))
    assert both.peak_power_kw[0] == pytest.approx(cold.peak_power_kw[0], rel=0.02)


def test_drying_a_heavy_cloud_has_a_power_and_names_its_overheating():
    row = optim.evaluate(in_envelope("intermittent_maximum", air_temperature_c=-10), {"method": "evaporative"}).iloc[0]
    all_evaporated_kw = row.water_catch_g_s * 2.5  # water takes 2.5 kJ/g to evaporate
    assert all_evaporated_kw < row.peak_power_kw < 2 * all_evaporated_kw and "overheated" in row.warnings


def test_the_search_for_a_drying_flux_passes_over_a_balance_that_fails():
    system = solved(in_cloud(), "running_wet")[0]
    cut = system.heated.cut(0, system.conditions[0], base.NASA_MAT)
    no_flux = np.zeros(ZONE_COUNT)
    distribution = np.full(ZONE_COUNT, 1e4)
    answer = _least_drying_power(cut, no_flux, distribution, guess=1.0).multiple

    class Failing:
        """The same cut, but with no solution for a range of fluxes between the guess and the answer."""

        is_heated = cut.is_heated
        cell_catch = cut.cell_catch

        def solve(self, fluxes):
            return cut.solve(fluxes) * (np.nan if 0.3 * answer < fluxes[0] / 1e4 < 0.6 * answer else 1)

    despite_failures = _least_drying_power(Failing(), no_flux, distribution, guess=0.2 * answer)
    assert despite_failures.multiple == pytest.approx(answer, rel=0.01)


def test_an_intermittent_cloud_lasts_as_long_as_it_takes_to_fly_through():
    study = optim.load(in_envelope("intermittent_maximum", air_temperature_c=-15))
    minutes = 2.6 * 1852 / next(iter(study.conditions.values()))["airspeed_m_s"] / 60  # Appendix C's 2.6 nmi
    flown = optim.evaluate(study, {}).iloc[0]
    held = optim.evaluate(study, {"exposure_min": 45}).iloc[0]
    assert flown.runback_ice_kg == pytest.approx(held.runback_ice_kg * minutes / 45, rel=1e-3)
    assert "exposure_not_extent" in held.warnings and "exposure" not in flown.warnings


def test_an_airliners_defaults_do_not_pass_on_a_small_aircraft():
    small = PLANK | {"fixed": PLANK["fixed"] | {"aircraft_mass_kg": 150, "airspeed_m_s": 30}}
    icd, wet = optim.evaluate(small, {"method": ["icd", "running_wet"]}).warnings
    assert "too_heavy" in icd and "stuck_too_fast" in wet
    assert optim.evaluate(in_cloud(covered_share=1), {}).warnings[0] == ""


def test_stuck_heaters_keep_the_low_heat_transfer_of_clear_air():
    system, ours = solved(PLANK, "running_wet")
    zones = zone_tables(system)
    fixed = rated_fluxes(system)
    fixed |= {"airfoil": "naca0012", "chord_m": 1, "angle_of_attack_deg": 2, "airspeed_m_s": 70, "lwc_g_m3": 0}
    fixed |= {"air_temperature_c": 15, "turbulence_percent": 0.1, "laminar_enhancement": 1}
    layers = optim.load(ROOT / "studies/nasa_tunnel_naca0012.toml").tables["layers"]
    theirs = optim.evaluate({"model": "airfoil", "fixed": fixed, "zones": zones, "layers": layers}, {})
    assert ours["stuck_on_heater_c"] == pytest.approx(theirs.max_heater_c[0], rel=0.05)


@pytest.mark.parametrize(
    ("chords", "is_one_wing"),
    [({0.2: 1.3, 1.2: 2.5, 2.9: 0.7, 7.6: 1}, False), ({0.5: 3, 5: 1.2, 8: 3.3, 9.5: 2}, False),
     ({1: 3, 3: 2, 5: 2.25, 7: 2.55}, False), ({1: 2, 4: 2.1, 9: 1}, True), ({1: 1.2, 9: 2}, True)],
)  # fmt: skip
def test_stations_must_be_one_wing(chords, is_one_wing):
    stations = {
        f"s{i}": {"position_m": y, "chord_m": c, "airfoil": "naca0012"} for i, (y, c) in enumerate(chords.items())
    }
    if is_one_wing:
        assert optim.load(in_cloud() | {"stations": stations}).model.name == "wing"
    else:
        with pytest.raises(optim.InputError, match="which is not one wing"):
            optim.load(in_cloud() | {"stations": stations})


def test_a_built_wing_scatters_whatever_its_method():
    study = in_cloud(method="icd") | {
        "scatter": {"converter_kg_per_kw": {"sd_percent": 10}, "growth_factor": {"sd": 0.01}}
    }
    assert optim.scatter(study, {}, samples=16).samples.takeoff_mass_penalty_kg.std() > 0


def test_sections_whose_pulses_overlap_raise_the_peak():
    table = optim.sweep(in_cloud(method="cyclic"), {}, {"heat_on_s": [9, 20]})
    assert (table.peak_power_kw >= table.average_power_kw).all()


def test_the_cycle_does_not_hang_on_where_the_heaters_end():
    cycles = optim.evaluate(
        in_cloud(method="icd", air_temperature_c=-20), {"heater_margin_mm": [25, 200, 1000]}
    ).cycle_s
    assert cycles.tolist() == pytest.approx([cycles[0]] * 3, rel=0.04)


def test_no_skin_is_hotter_than_the_heaters_where_warm_water_melts_thin_ice_away():
    cloud = {"air_temperature_c": -30, "lwc_g_m3": 0.1, "mvd_um": 25, "calibrated_airspeed_m_s": 118, "cuts": 2}
    system, ours = solved(in_cloud(**cloud), "petd")
    assert max(solution.skin_c.max() for solution in system.equipment.heat.solutions[0]) <= ours["max_heater_c"] + 1
