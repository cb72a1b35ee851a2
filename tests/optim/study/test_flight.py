"""Altitude, calibrated airspeed and Mach number become pressure and true airspeed, wherever they are given."""

import pytest

import optim

KT = 1852 / 3600  # m/s in a knot
FT = 0.3048  # m in a foot
HOLD = {"altitude_m": "15000 ft", "calibrated_airspeed_m_s": "220 kt", "air_temperature_c": -10}
HOLD_PRESSURE = 57182  # Pa, in the standard atmosphere at 15,000 ft
# Worked by hand: 220 kt make an impact pressure of 8,065 Pa. At HOLD_PRESSURE that is Mach 0.4383, and at -10 °C sound
# travels at 325.2 m/s.
HOLD_MACH = 0.4383
HOLD_TRUE_AIRSPEED = 142.53  # m/s


def true_at_sea_level(knots, kelvin):
    """Return the true airspeed in m/s at standard sea-level pressure, where only the temperature sets it apart."""
    return knots * KT * (kelvin / 288.15) ** 0.5


def handbook(**tables):
    return optim.load({"model": "handbook", **tables})


# The pressures in Pa are the standard atmosphere's. The true airspeeds in m/s follow from them by the subsonic pitot
# equation, or as 0.85 times the 295.07 m/s of sound in the stratosphere.
@pytest.mark.parametrize("model", ["handbook", "aircraft"])
@pytest.mark.parametrize(
    ("feet", "speed", "air", "pressure", "true"),
    [
        (5000, {"calibrated_airspeed_m_s": 170 * KT}, -10, 84307, 91.47),
        (10000, {"calibrated_airspeed_m_s": 250 * KT}, -4.81, 69682, 148.52),
        (39000, {"mach": 0.85}, -56.5, 19677, 250.81),
        (39000, {"calibrated_airspeed_m_s": 265.4 * KT}, -56.5, 19677, 250.81),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_standard_atmosphere_comes_out_fixed_or_in_a_column(model, feet, speed, air, pressure, true):
    given = {"altitude_m": feet * FT, "air_temperature_c": air, **speed}
    in_fixed = ({"fixed": given}, {})
    in_a_column = ({"fixed": {"airspeed_m_s": 50, "pressure_pa": 9e4}}, given)
    for study, design in (in_fixed, in_a_column):
        row = optim.evaluate({"model": model, **study}, design).iloc[0]
        assert (row.pressure_pa, row.airspeed_m_s) == pytest.approx((pressure, true), rel=2e-4)


def test_a_fixed_calibrated_speed_follows_the_air_and_reads_back():
    study = handbook(fixed=HOLD)
    table = optim.evaluate(study, {"altitude_m": [0, 4572], "air_temperature_c": [0, -10]})
    assert table.airspeed_m_s.tolist() == pytest.approx([true_at_sea_level(220, 273.15), HOLD_TRUE_AIRSPEED], rel=1e-4)
    assert optim.evaluate(study.document(), table).equals(table)
    swept = optim.sweep(study, {}, {"altitude_m": [4572], "mach": [HOLD_MACH]})
    assert swept.airspeed_m_s[0] == pytest.approx(HOLD_TRUE_AIRSPEED, rel=2e-4)
    assert optim.evaluate(study, {"airspeed_m_s": 80}).airspeed_m_s[0] == 80


def test_a_range_of_altitudes_is_one_of_pressures():
    variable = handbook(variables={"altitude_m": {"min": 0, "max": "15000 ft"}}).variables["pressure_pa"]
    assert (variable.min, variable.max) == pytest.approx((HOLD_PRESSURE, 101325), abs=1)


def test_conditions_take_either_form_over_fixed():
    section = {
        "model": "airfoil",
        "zones": {"a": {"start_mm": -20, "end_mm": 20}},
        "layers": [{"material": "polyimide", "thickness_mm": 1, "heater": True}],
    }
    fixed = {"airfoil": "naca0012", "chord_m": 1, "lwc_g_m3": 0.3, "zone_a_kw_m2": 5, **HOLD}
    conditions = {"hold": {"mvd_um": 15}, "low": {"pressure_pa": 101325}, "true": {"airspeed_m_s": 70}}
    study = optim.load({**section, "fixed": fixed, "conditions": conditions})
    read_back = optim.load(study.document())
    speeds = [condition["airspeed_m_s"] for condition in read_back.tables["conditions"].values()]
    assert speeds == pytest.approx([HOLD_TRUE_AIRSPEED, true_at_sea_level(220, 263.15), 70], rel=1e-4)


@pytest.mark.parametrize(
    ("tables", "design", "words"),
    [
        ({"fixed": {"altitude_m": 0, "pressure_pa": 9e4}}, {}, r"\[fixed\] altitude_m.*Keep one"),
        ({"fixed": {"mach": 0.3, "calibrated_airspeed_m_s": 90}}, {}, "Keep one"),
        ({"fixed": {"mach": 0.3}, "variables": {"airspeed_m_s": [50, 60]}}, {}, "Keep one"),
        ({}, {"altitude_m": 3000, "pressure_pa": 9e4}, "row 0.*Keep one"),
        ({}, {"mach": 0.004}, "as airspeed_m_s.*outside"),
        ({"variables": {"mach": [0.2], "air_temperature_c": [-5, -9]}}, {}, "depends on air_temperature_c"),
    ],
)
def test_forms_that_clash_are_refused(tables, design, words):
    with pytest.raises(optim.InputError, match=words):
        optim.evaluate(handbook(**tables), design)


HEATED_NOSE = {
    "model": "airfoil",
    "fixed": {"airfoil": "naca0012", "chord_m": 1, "air_temperature_c": -10, "lwc_g_m3": 0.4, "zone_nose_kw_m2": 9},
    "zones": {"nose": {"start_mm": -40, "end_mm": 40}},
    "layers": [{"material": "polyimide", "thickness_mm": 1, "heater": True}],
}


def test_a_condition_that_is_no_table_gets_its_message_beside_a_searched_altitude():
    with pytest.raises(optim.InputError, match=r"\[conditions\] a: expected a table"):
        optim.load(HEATED_NOSE | {"variables": {"altitude_m": [0, 100]}, "conditions": {"a": 3}})


def test_a_searched_speed_is_refused_only_if_it_depends_on_the_conditions_altitudes():
    study = HEATED_NOSE | {"conditions": {"low": {"altitude_m": 1000}, "high": {"altitude_m": 5000}}}
    with pytest.raises(optim.InputError, match="depends on the conditions' air"):
        optim.load(study | {"variables": {"calibrated_airspeed_m_s": [60, 70]}})
    speed_of_sound = (1.4 * 287.05 * 263.15) ** 0.5
    by_mach = optim.load(study | {"variables": {"mach": [0.2, 0.3]}})
    assert by_mach.variables["airspeed_m_s"] == pytest.approx((0.2 * speed_of_sound, 0.3 * speed_of_sound))


@pytest.mark.parametrize("unit", ["KCAS", "KIAS", "kt"])
def test_a_calibrated_speeds_unit_is_applied_below_the_header_and_refused_above_it(tmp_path, unit):
    path = tmp_path / "designs.csv"
    sea_level = {"model": "handbook", "fixed": {"air_temperature_c": 0, "pressure_pa": 101_325}}
    path.write_text(f"calibrated_airspeed_m_s\n{unit}\n170\n")
    true_speed = 170 * 1852 / 3600 * (273.15 / 288.15) ** 0.5  # at sea level, in air that is colder than standard
    assert optim.evaluate(sea_level, path).airspeed_m_s.tolist() == pytest.approx([true_speed], rel=1e-4)
    path.write_text(f"{unit}\ncalibrated_airspeed_m_s\n170\n")
    with pytest.raises(optim.InputError, match="is above the header"):
        optim.evaluate(sea_level, path)


@pytest.mark.parametrize("names", [("altitude_m", "pressure_pa"), ("pressure_pa", "altitude_m")])
def test_a_sweep_over_two_forms_of_one_input_names_both(names):
    values = {"altitude_m": [0, 100], "pressure_pa": [9e4, 1e5]}
    with pytest.raises(optim.InputError, match=rf"{names[1]}: .*{names[0]}.* Keep one of the two"):
        optim.sweep({"model": "handbook"}, {}, {name: values[name] for name in names})
