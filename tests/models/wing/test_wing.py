"""The wing against the section models that it is built from, against closed forms, and as users run it."""

import json
import math

import numpy as np
import pytest

import optim
from models import airfoil, icd
from models.airfoil import balance
from models.airfoil.condition import Condition, Resolution, Setting
from models.airfoil.geometry import Section, naca
from models.airfoil.skin import Zone
from models.physics.clouds import Cloud
from models.wing import views
from models.wing.conditions import FlightCondition
from models.wing.layout import STRIP
from models.wing.methods import METHODS
from models.wing.methods.base import NASA_MAT
from models.wing.stations import Station
from models.wing.surface import Surface, angle_for_lift
from optim.evaluation.batch import compute
from optim.study.arrays import design_columns

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CLOUD = {"airspeed_m_s": 80, "air_temperature_c": -12, "lwc_g_m3": 0.5, "mvd_um": 20, "exposure_min": 10}
SHARED = CLOUD | {"angle_of_attack_deg": 2, "turbulence_percent": 3.4, "laminar_enhancement": 1.1}
SHARED |= {"turbulent_enhancement": 1.2, "splash_share": 0}
# A straight, untapered wing with one cut, and 6 m of protected span on both wings together.
PLANK = {
    "model": "wing",
    "fixed": SHARED | {"cuts": 1},
    "stations": {name: {"position_m": y, "chord_m": 1, "airfoil": "naca0012"} for name, y in (("a", 1), ("b", 4))},
    "variables": {"method": "all"},
    "objectives": {"minimize": ["system_mass_kg", "peak_power_kw"]},
}
TAPERED = PLANK | {
    "fixed": CLOUD | {"sweep_deg": 27, "wing_span_m": 34, "wing_area_m2": 122, "aircraft_mass_kg": 35000},
    "stations": {
        "a": {"position_m": 8.5, "chord_m": 3.3, "airfoil": "naca2415"},
        "b": {"position_m": 16, "chord_m": 1.6, "airfoil": "naca2411"},
    },
}
FLIGHT = FlightCondition(
    cloud=Cloud(temperature_c=-10, lwc_g_m3=0.5, mvd_um=20, spectrum="single"),
    airspeed_m_s=90,
    pressure_pa=1e5,
    exposure_s=60,
    turbulence_percent=1,
    aircraft_mass_kg=5000,
    load_factor=2,
    angle_deg=None,
)


def solved(document, method):
    """Return one method's `WingSystem` for a study, and that design's inputs and outputs by name."""
    study = optim.load(document)
    batch = compute(study, design_columns(study, {"method": method}), 1).model_values()
    wing = study.model.function.args[0]  # the model's function is a partial, bound to the study's wing
    values = {name: column[0] for name, column in batch.items() if isinstance(column, np.ndarray)}
    return next(views.systems(wing, batch)), values


def zone_tables(system):
    """Return the first cut's zones, as the `[zones]` of a section's study."""
    return {
        f"z{zone.name}": {"start_mm": zone.start * 1e3, "end_mm": zone.end * 1e3} for zone in system.heated.zones[0]
    }


def rated_fluxes(system):
    """Return the first cut's ratings, as the fixed inputs of a section's study."""
    ratings = system.equipment.heat.sizing.ratings[0]
    return {f"zone_z{number}_kw_m2": flux / 1e3 for number, flux in enumerate(ratings)}


def section_study(model, system, **fixed):
    """Return what the `airfoil` or `cyclic` model gives for the plank, with the zones and ratings of its `system`."""
    zones = zone_tables(system)
    materials = {
        f"m{i}": {"conductivity_w_m_k": m.conductivity, "density_kg_m3": m.density, "specific_heat_j_kg_k": m.heat_capacity / m.density}
        for i, m in enumerate(NASA_MAT)
    }  # fmt: skip
    layers = [
        {"material": f"m{i}", "thickness_mm": m.thickness * 1e3, "heater": m.heater} for i, m in enumerate(NASA_MAT)
    ]
    fixed |= rated_fluxes(system)
    fixed |= SHARED | {"airfoil": "naca0012", "chord_m": 1, "span_m": 6}
    return optim.evaluate(
        {"model": model, "fixed": fixed, "zones": zones, "layers": layers, "materials": materials}, {}
    ).iloc[0]


@pytest.mark.parametrize("method", ["running_wet", "evaporative"])
def test_a_plank_equals_the_airfoil_model(method):
    system, ours = solved(PLANK, method)
    theirs = section_study("airfoil", system)
    assert (ours["water_catch_g_s"], ours["peak_power_kw"]) == pytest.approx(
        (6 * theirs.water_catch_g_s_m, theirs.power_kw), rel=0.01
    )
    # The heaters reach the default margin of 25 mm past the water on each side.
    assert ours["heated_area_m2"] == pytest.approx(6e-3 * (theirs.catch_upper_mm - theirs.catch_lower_mm + 50))
    assert ours["max_heater_c"] == pytest.approx(theirs.max_heater_c, abs=2.5)
    assert ours["runback_ice_kg"] == pytest.approx(6 * theirs.ice_kg_m, rel=0.05, abs=0.02)
    assert ours["heater_ice_mm"] < 0.01 and (theirs.evaporated_share > 0.99) == (method == "evaporative")


def test_a_plank_equals_the_cyclic_model():
    system, ours = solved(PLANK, "cyclic")
    cycle = ours["cycle_s"]
    timing = {}
    for i in range(7):  # the strip stays on, and the other zones end each cycle with the default pulse of 9 s
        timing |= {f"zone_z{i}_on_s": 1e4 if i == STRIP else 9, f"zone_z{i}_delay_s": 0 if i == STRIP else cycle - 9}
    theirs = section_study("cyclic", system, cycle_s=cycle, **timing)
    for name in ("average_power_kw", "max_heater_c", "max_ice_mm"):
        assert ours[name] == pytest.approx(theirs[name], rel=0.03)
    assert 1.2 < ours["heater_ice_mm"] <= 2


def test_a_plank_equals_the_icd_model():
    ours = solved(PLANK, "icd")[1]
    declared = {item.name for item in icd.INPUTS}
    fixed = {name: value for name, value in optim.load(PLANK).fixed.items() if name in declared}
    fixed |= {"strip_area_m2": ours["heated_area_m2"], "protected_span_m": 6, "cycle_s": ours["cycle_s"]}
    theirs = optim.evaluate({"model": "icd", "fixed": fixed}, {}).iloc[0]
    assert (ours["average_power_kw"], ours["sections"]) == pytest.approx((theirs.average_power_kw, theirs.sections))
    assert ours["deicer_mass_kg"] - ours["wiring_mass_kg"] == pytest.approx(theirs.system_mass_kg)


def test_nine_cuts_are_as_five():
    table = optim.evaluate(TAPERED, {"method": ["running_wet"] * 2 + ["petd"] * 2, "cuts": [5, 9] * 2})
    values = table[["water_catch_g_s", "heated_area_m2", "average_power_kw", "system_mass_kg"]].to_numpy()
    assert values[::2] == pytest.approx(values[1::2], rel=0.03)


def test_schrenks_loading_carries_the_weight_and_the_angle_gives_the_lift():
    section = Section(naca("2412"))
    stations = (Station(position=0, chord=3, airfoil=""), Station(position=10, chord=1, airfoil=""))
    surface = Surface(stations, (section,) * 2, sweep_deg=0, cut_count=201, span_m=20, area_m2=40)
    areas = [surface.lift_coefficient(cut, FLIGHT) * cut.chord * cut.span for cut in surface.cuts]
    # Air at 100 kPa and -10 °C has 1.3238 kg/m³, and 5000 kg at a load factor of 2 weigh 98,066 N.
    assert sum(areas) * 1.3238 * 90**2 / 2 == pytest.approx(98066, rel=1e-3)
    # Thin-airfoil theory: no lift at -2.08°, and a slope of 2π that 12 % of thickness raises by a tenth.
    assert angle_for_lift(section, 0, 0.5) == pytest.approx(-2.08 + math.degrees(0.5 / (2.2 * math.pi)), abs=0.15)


def swept(sweep, section="0012", **changes):
    """Return the `airfoil` model's airflow round a swept wing whose normal section is this NACA section."""
    given = {item.name: item.default for item in airfoil.INPUTS} | CLOUD | {"sweep_deg": sweep} | changes
    plies = tuple(layer.ply("tensor") for layer in NASA_MAT)
    points = naca(section)
    shape = Section(points.real + 1j * points.imag * math.cos(math.radians(sweep)))  # so that this is the normal one
    return Condition(
        shape, (Zone("a", -0.05, 0.05),), plies, Setting._make(given[n] for n in Setting._fields), Resolution()
    )


@pytest.mark.parametrize(("sweep", "peak"), [(0, 0.637), (30, 0.536), (45, 0.418)])
def test_the_catch_of_a_swept_section(sweep, peak):
    """The peaks are regression values from this code, which guard against change and prove nothing else."""
    cosine = math.cos(math.radians(sweep))
    at = {"airspeed_m_s": 90, "air_temperature_c": -10, "pressure_pa": 1e5, "drop_spectrum": "single"}
    assert swept(sweep, chord_m=0.9144 / cosine, **at).efficiency.max() * cosine == pytest.approx(peak, abs=0.01)


@pytest.mark.parametrize(("chord", "turbulent"), [(1.2, False), (10, True)])
def test_the_attachment_line_against_closed_forms(chord, turbulent):
    """A laminar attachment line has h = 0.496·k·√(a/ν), where a is the chordwise velocity gradient at the nose.

    For a turbulent one, Ambrok's form on a swept wing gives the Stanton number 0.03·Pr^−0.4·R^−0.4, with R = W/√(ν·a)
    for the spanwise speed W. The factor 82.7 in a is a regression value from this code's panels round a NACA 0012.
    """
    at = {"airspeed_m_s": 140, "air_temperature_c": -10, "pressure_pa": 57182, "laminar_enhancement": 1}
    condition = swept(35, chord_m=chord, **at)
    # Across the leading edge, both the speed and the chord are cos 35° = 0.8192 of the streamwise ones.
    assert (condition.setting.airspeed_m_s, condition.setting.chord_m / chord) == pytest.approx(
        (114.68, 0.8192), rel=1e-4
    )

    density = 0.785  # this and the viscosity are those of the air at the attachment line
    viscosity = 1.70e-5
    spanwise = 140 * math.sin(math.radians(35))
    strain = 82.7 * 114.68 / condition.setting.chord_m
    reynolds = spanwise / math.sqrt(viscosity / density * strain)
    laminar = 0.496 * viscosity * 1005 / 0.71 * math.sqrt(strain * density / viscosity)
    expected = 0.03 * 0.71**-0.4 * reynolds**-0.4 * density * 1005 * spanwise if turbulent else laminar
    assert condition.attachment_reynolds == pytest.approx(reynolds, rel=0.05) and (reynolds > 300) == turbulent
    assert condition.cells[balance.TRANSFER, condition.stagnation_cell + 1] == pytest.approx(expected, rel=0.1)


def test_a_milder_condition_saves_fuel_but_no_installed_power():
    fixed = {name: value for name, value in PLANK["fixed"].items() if name != "air_temperature_c"}
    both = PLANK | {
        "fixed": fixed,
        "conditions": {"cold": {"air_temperature_c": -12}, "mild": {"air_temperature_c": -6}},
    }
    one = solved(PLANK, "running_wet")[1]
    two = solved(both, "running_wet")[1]
    assert two["peak_power_kw"] == pytest.approx(one["peak_power_kw"], rel=0.02)
    assert two["fuel_kg"] < 0.9 * one["fuel_kg"]
    # The defaults: a generator of 90 %, 0.115 kg of fuel for each kWh, and 10 minutes of icing on 20 % of flights.
    assert one["fuel_kg"] == pytest.approx(one["peak_power_kw"] / 0.9 * 0.115 * 10 / 60 * 0.2)


def test_as_built_the_heaters_end_at_their_rating():
    table = optim.sweep(PLANK, {"method": "running_wet"}, {"air_temperature_c": [-5, -12, -25]})
    assert table.peak_power_kw[0] < 0.7 * table.peak_power_kw[1] and table.system_mass_kg.nunique() == 1
    assert table.peak_power_kw[2] == pytest.approx(table.peak_power_kw[1], rel=0.01) and table.heater_ice_mm[2] > 1


def test_from_a_planform_to_a_method_and_a_deck(command, tmp_path):
    limits = {"constraints": {"runback_ice_mm": {"max": 2}}}
    result = optim.run(PLANK | limits, out=tmp_path)
    rows = {row["method"]: row for row in json.loads((tmp_path / "run.json").read_text())["rivals"]["rows"]}
    assert list(rows) == list(METHODS) and rows["running_wet"]["verdict"].startswith("runback_ice_mm is")
    assert {m for m, row in rows.items() if row["verdict"] in ("suggested", "on the front")} == set(result.front.method)
    status, deck, _ = command("pick", tmp_path, "--min", "system_mass_kg", "--format", "aviary")
    assert status == 0 and f"{result.front.system_mass_kg.min():.3f}"[:4] in deck
    assert command("simulate", tmp_path)[1].startswith("position_m,")
    assert set(result.alternatives.method) == set(METHODS) - set(result.front.method)
    for method in METHODS:
        design = result.pick(where=f"method == {method}")
        assert design.sheet("parts").mass_kg.sum() == pytest.approx(design.values.system_mass_kg, rel=1e-12)
        assert design.values.feasible == rows[method]["feasible"] and len(design.simulate())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fixed": CLOUD}, "wing_span_m: is needed"),
        ({"fixed": TAPERED["fixed"] | {"wing_span_m": 20}}, "at least twice"),
        ({"stations": {"a": TAPERED["stations"]["a"]}}, "2 to 50 stations"),
        ({"stations": dict.fromkeys("ab", TAPERED["stations"]["a"])}, "has the position_m of"),
        ({"conditions": {"a": {"heater_kg_m2": 1}}}, "differ only in"),
        ({"stations": TAPERED["stations"] | {"c": {"position_m": 9, "chord_m": 3, "airfoil": "lost.dat"}}}, "lost.dat"),
    ],
)
def test_slips(change, words):
    with pytest.raises(optim.InputError, match=words):
        optim.load(TAPERED | change)


def test_a_wing_that_cannot_carry_its_load_fails_by_name():
    assert optim.evaluate(TAPERED, {"method": "icd", "aircraft_mass_kg": 2e5}).violated[0].endswith("stalled")


def test_a_short_cloud_still_needs_a_pulse_that_sheds():
    short, long = optim.evaluate(PLANK, {"method": "cyclic", "exposure_min": [1, 45]}).itertuples()
    assert short.peak_power_kw == pytest.approx(long.peak_power_kw, rel=0.1) and short.max_ice_mm < long.max_ice_mm
