"""Formulas that Python and an engineer would read differently, and the units that their names give."""

import math
import operator
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.study.formulas import parse

VALUES = {"a": 7.0, "b": 3.0, "foil": "no. #1"}
OPTIONS = {"a": (), "b": (), "foil": ("no. #1", "x^2")}  # these two have signs that must not be read as a formula's


def computed(text):
    """Return a formula's value at VALUES, and its warnings."""
    formula = parse(text, OPTIONS)
    with np.errstate(all="ignore"):
        return float(formula.compute(VALUES)), formula.ambiguities


# fmt: off
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("\n 100  # the controller's share\n + 25  # its wiring\n", 125), ("# heading\r100\r+ 25", 125),
        ("2 * a # two-sided", 14), ("(foil == 'no. #1') + (foil != 'x^2')", 2),
        ("a % b", 1), ("a%2", 1), ("7 % 4", 3), ("a % -3", -2), ("(a + 1) % (b + 2)", 3), ("a // 2", 3),
        ("10⁻³", 0.001), ("2²³", 2**23), ("b⁴", 81), ("2·10³", 2000), ("exp(-b^2)", math.exp(-9)), ("2**3**2", 512),
        ("a^(1/2)", 7**0.5), ("a^2/2", 24.5), ("a--b", 10), ("a+-b", 4), ("1_000", 1000), ("True + 1", 2),
        ("max(1,5)", 5), ("max(0,100-a)", 93), ("min(a, 1, 500)", 1), ("max(a*1.5,2,b)", 10.5),
        ("log10(1000) + ln(exp(2)) + log(exp(1))", 6), ("a > 1 and b > 5", 0), ("(a + 1) if b > 5 else 0", 0),
    ],
)
def test_a_formula_with_one_reading(text, value):
    assert computed(text) == (pytest.approx(value), ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "percentage") for text in ("a * 5% - 2", "a * 5 % + 2", "a*5%-2", "5% a", "5% (a + b)", "a * 5%", "a * b% - 2", "a * 5 % − 2")),
        ("max(a, 1,000)", "comma in a number"), ("max(a, 1,500)", "one number or two"), ("min(a,2,500*b)", "one number or two"),
        ("max(1,5, a)", "one number or two"), ("1,5", "decimal point"), ("a * (1,5)", "decimal point"),
        ("0x10", "not a decimal number"), ("1j", "not allowed"), ("1/2a", "product needs"), ("a²2", "not a formula"),
        ("a^1/2", "brackets"), ("a -- b", "two minus signs"), ("a +- 2", "tolerance"), ("a // the foil", "starts with #"),
        ("a == 2 or 3", "join comparisons"), ("a > 1 and 10 or 20", "join comparisons"), ("１２", "not a formula"),
        ("[" + "1+" * 450 + "1]", "not allowed"), ("(" + "-" * 900 + "1).real", "not allowed"), ("1+" * 450 + "1,2", "comma"),
    ],
    ids=lambda value: value[:20],
)
def test_a_formula_that_would_be_misread_is_refused(text, cause):
    with pytest.raises(optim.InputError, match=cause):
        parse(text, OPTIONS)


@pytest.mark.parametrize(
    ("text", "value", "doubt"),
    [
        ("2^3^2", 512, "from the right"), ("b^2/3", 3, "then a division"), ("-2^2", -4, "Spreadsheets"), ("=-b^2", -9, "Spreadsheets"),
        ("LOG(1)", 0, "natural"), ("20 * log(1)", 0, "natural"), ("5 % b", 2, "remainder"), ("2·5", 10, "product"),
        ("6 / b·a", 14, "from the left"), ("a and b", 1, "true or false"), ("100 + 5 if a < 1 else 0", 0, "applies to all"),
        ("100 # controller + 25 # wiring", 100, "comment"), ("100   // a\n + 1", 15, "rounds down"), ("min(a,1,5)", 1, "two numbers"),
    ],
)
def test_a_formula_with_a_second_reading_says_which_it_takes(text, value, doubt):
    result, (message,) = computed(text)
    assert result == value and doubt in message
# fmt: on


def test_a_study_warns_of_a_doubt_but_not_of_joined_tests():
    formulas = {"slow": "cycle_s > 100", "brief": "heat_on_s < 5", "both": "slow and brief", "odd": "2^3^2"}
    with pytest.warns(UserWarning) as caught:
        optim.load({"model": "handbook", "formulas": formulas})
    assert ["[formulas] odd" in str(warning.message) for warning in caught] == [True]


def test_a_name_with_a_superscript_is_not_taken_for_a_power():
    with pytest.raises(optim.InputError, match="read as a power"):
        optim.load({"model": "handbook", "formulas": {"side": "3", "side²": "5", "twice": "2 * side²"}})


SIGNS = {"+": operator.add, "-": operator.sub, "−": operator.sub, "*": operator.mul, "×": operator.mul}
SIGNS |= {">": operator.gt, "≤": operator.le}
GAPS = st.sampled_from([" ", "\n", "  # a note, 5% of it\n", "\t"])


class Worked(NamedTuple):
    """A formula's text with its value, which is worked out here as the text is put together."""

    text: str
    value: float


def with_sign(a, sign, gap, b):
    return Worked(f"({a.text}{gap}{sign} {b.text})", float(SIGNS[sign](a.value, b.value)))


def maximum(a, b):
    return Worked(f"max({a.text}, {b.text})", max(a.value, b.value))


def with_precedence(a, b, c):
    return Worked(f"({a.text} + {b.text} * {c.text} / 4)", a.value + b.value * c.value / 4)


def squared(a, power):
    return Worked(f"({a.text}){power}", a.value * a.value)


def conditional(a, test, b):
    return Worked(f"({a.text} if {test.text} else {b.text})", a.value if test.value else b.value)


def larger(terms):
    """Return a strategy for formulas that are one operation larger than those of `terms`."""
    return st.one_of(
        st.builds(with_sign, terms, st.sampled_from(list(SIGNS)), GAPS, terms),
        st.builds(maximum, terms, terms),
        st.builds(with_precedence, terms, terms, terms),
        st.builds(squared, terms, st.sampled_from(["²", "^2", " ** 2"])),
        st.builds(conditional, terms, terms, terms),
    )


LEAF_VALUES = {"a": 7.0, "B": 3.0, "0": 0.0, "2.5": 2.5, "1e2": 100.0, "2⁻²": 0.25}
LEAVES = st.sampled_from([Worked(text, value) for text, value in LEAF_VALUES.items()])


@given(st.recursive(LEAVES, larger, max_leaves=8))
def test_any_formula_against_plain_arithmetic(term):
    assert computed(term.text)[0] == pytest.approx(term.value)


def units_of(formulas, model="petd"):
    """Return the unit that each formula gets in a study."""
    study = optim.load({"model": model, "fixed": {"heater_flux_kw_m2": 100}, "formulas": formulas})
    return {name: study.model.quantities[name].unit for name in formulas}


# Each unit, with the names that must get it. The last are the names that must get none.
# fmt: off
UNITS = {
    "W/m²": "flux_w_m2 flux_w_per_m2", "kg/s": "water_kg_s", "kW/kg": "specific_kw_kg", "J/(kg·K)": "cp_j_kg_k",
    "m/s²": "load_m_s2", "W/(m·K)": "k_w_m_k", "W/(m²·K)": "h_w_m2_k", "kW/m²": "zone_a_kw_m2 power_per_area_kw_m2",
    "kg": "spare_kg mass_min_kg m_kg mass_per_section_kg no_ice_mass_kg wire_2_kg", "kW": "power_in_kw", "m²": "patch_m2",
    "s": "time_in_s zone_a_s half_cycle_s", "°C": "limit_c skin_deg_c drop_temperature_c", "K": "margin_k",
    "": "cost_per_kg cost_per_m2 cost_usd_kg usd_kg cost_m2 power_kg weight_lb_m speed_ft_s speed_in_s speed_ms rate_k_s "
    "rate_c_s heat_btu_lb_k area_sq_m torque_n_m inertia_kg_m2 mass_per_span_m flow_kg_min_m2 flux_w_mm2 kg_m2 w_m2 "
    "expansion_per_k rise_c delta_t_c margin_c zone_c x_c temperature_k cost_k fuel_kg_100_m",
}
# fmt: on


def test_a_name_gives_its_whole_unit_or_none():
    expected = {name: unit for unit, names in UNITS.items() for name in names.split()}
    assert units_of(dict.fromkeys(expected, "2")) == expected


def test_a_temperature_is_told_from_a_difference_by_its_formula():
    cases = {
        "skin_c": ("air_temperature_c + 30", "°C"),
        "capped_c": ("max(skin_c, 500)", "°C"),
        "mixed_c": ("skin_c - 0.2 * (skin_c - air_temperature_c)", "°C"),
        "lift_c": ("max(0, skin_c - air_temperature_c)", ""),
        "twice_c": ("2 * lift_c", ""),
        "room_c": ("400 - skin_c", ""),
        "lift_k": ("skin_c - air_temperature_c", "K"),
        "margin_k": ("skin_c + 273.15", ""),
        "skin_k": ("skin_c + 273.15", ""),
    }
    units = units_of({name: text for name, (text, _) in cases.items()})
    assert units == {name: unit for name, (_, unit) in cases.items()}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("ceil(180 * 1.1)", 198),
        ("ceil(2.1 / 0.3)", 7),
        ("floor(2.3 * 100)", 230),
        ("0.6 // 0.2", 3),
        ("(0.6) % (0.2)", 0),
        ("ceil(198.000001)", 199),
    ],
)
def test_a_count_is_not_off_by_one_through_rounding(text, value):
    assert computed(text)[0] == value


def test_a_percentage_takes_its_limit_in_percent():
    study = {"model": "handbook", "formulas": {"share_pct": "10"}, "constraints": {"share_pct": {"min": "50 %"}}}
    assert optim.load(study).limits[0].bound == 50
