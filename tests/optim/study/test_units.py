"""Units are converted as people write them, and one that is ambiguous or of another kind is refused."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.study.values import read_number

KNOT = 1852 / 3600  # m/s
BTU = 1055.056  # J
FOOT = 0.3048  # m
POUND = 0.45359237  # kg

# The wanted unit, the value in it, and ways to write that. The values follow from the units' definitions.
# fmt: off
SPELLINGS = [
    ("m", 2.4384, "8' | 8′ | 8’ | 8 ft | 8 FT | 8 feet | 96\" | 96” | 96'' | 96 in. | 96 inches | 7' 12\" | 7 ft 12 in | '96 in' | 2438.4 MM"),
    ("mm", -38.1, "-1.5\" | −1 1/2\" | -3/2 in | -3.81 cm"),
    ("mm", 4, "\"4\" | '4 | “4 mm” | 4 Mm"),
    ("µm", 76.2, "3 mil | 3 MILS | 76.2 um | 76.2 μm | 76.2 UM | 76.2 microns | 76200 nm | 76200 NM | 7.62 x 10^-5 m | 7.62×10⁻⁵ m"),
    ("nmi", 17.4, "17.4 nm | 17.4 NM | 17.4 nautical miles | 32.2248 km"),
    ("m", 4572, "FL150 | 15 000 ft"),
    ("°C", -160 / 9, "0 °F | 0F | 0 deg F | 0 degF | 0 degrees Fahrenheit | 0 ℉ | 459.67 R | 459.67 °R | 255.372222 K | -17.777778 Celsius | -17.777778 c"),
    ("°F", 14, "-10 °C | 263.15 kelvin"),
    ("K", 5, "9 °F | 5 °C | 9 R | 5 k | 5 delta_degC"),
    ("m/s", 250 * KNOT, "250 kt | 250 KTS | 250 KTAS | 250 knots TAS | 463 km/h | 463 KPH | 463 km per hour | 128.6111 ms-1 | 128.6111 m s⁻¹ | 128.6111 M/S"),
    ("kW/m²", 46.500093, "30 W/in² | 30 W/in2 | 30 w/sq in | 30 watts per square inch | 46.500093 KW/M2 | 4.6500093 W/cm^2 | 46500.093 Wm-2"),
    ("kW", 2000, "2 MW | 2 mw | 2e9 mW | 2000 KW | 2000 kVA"),
    ("W/(m·K)", 16, "16 W/mK | 16 W/m·K | 16 W/m-K | 16 W/m.K | 16 W/m K | 16 w/mk | 16 W/m°C | 16 W/m/K | 16 W m-1 K-1 | 0.16 W/cm·°C"),
    ("W/(m·K)", BTU / 3600 / FOOT * 1.8, "1 Btu/h-ft-F | 1 BTU/hr·ft·°F | 12 Btu-in/hr-ft2-°F | 12 Btu·in/(h·ft²·°F)"),
    ("W/(m²·K)", 200, "200 W/m2K | 200 W/m²K | 200 W/m^2-K | 200 W/m2C"),
    ("kW/m²", BTU / 3600 / FOOT**2, "1000 Btu/h-ft2 | 1000 BTU/hr/ft^2"),
    ("J/(kg·K)", 4186.8, "4186.8 J/kgK | 4.1868 kJ/kg-K | 4.1868 J/g°C | 1 Btu/lb-F"),
    ("mΩ", 13, "13 mOhm | 13 mohms | 13 MOHM | 13 MΩ | 0.013 Ohm | 13 milliohm | 13 mR"),
    ("Ω·m", 83e-8, "83 microhm-cm | 83 µΩ·cm | 83 uohm cm | 83 µΩcm | 0.83 Ω·mm²/m | 83 micro-ohm-cm"),
    ("mF", 3, "0.003 F | 3000 uF | 3000 UF | 3000 MFD | 3 mf"),
    ("V", 1100, "1100 VDC | 1100 V DC | 1100 Vdc | 1.1 KV | 1100 volts"),
    ("A²·s", 110_000, "110 kA²s | 110000 A2s | 110000 A^2 sec"),
    ("A/µs", 500, "500 A/us | 0.5 kA/µs"),
    ("MPa", 1199.6878, "174 ksi | 174 KSI | 0.174 Msi | 1199.6878 Mpa | 1199.6878 mpa | 1199.6878 N/mm2 | 174000 lb/in2"),
    ("Pa", 101325, "14.69595 psia | 2116.217 psf | 1013.25 mb | 1013.25 MB | 1013.25 hpa | 29.92125 inHg | 29.92125 \"Hg | 1 atm | 101 325"),
    ("mm²", 21.1506, "4 AWG | AWG 4 | #4 awg"),
    ("mm²", 53.4751, "1/0 AWG | 0 AWG"),
    ("1/K", 1.1e-5, "11 ppm/K | 11 ppm/°C | 11 µm/m·K | 11e-6/K | 11 x 10-6 /°C | 6.11111 µin/in-°F | 1.1e-5 1/K"),
    ("kg/m³", POUND / FOOT**3, "1 lb/ft3 | 1 lb/cu ft | 0.01601846 g/cc"),
    ("min", 45, "45' | 0.75 h | 45 mins | 2700 sec"),
    ("°", 5.729578, "0.1 rad | 5.729578 deg | 5.729578 degrees"),
    ("", 0.9, "90 % | 90 percent"),
    ("m", 201.168, "1 furlong | 0.66 kft | 2.01168 hm | 20.1168 dam"),
    ("kg", 907.18474, "1 short ton | 1 short_ton | 0.90718474 metric tons | 0.90718474 t | 2 klb | 14e6 grains"),
    ("°C", -10, "14 (°F) | 14 [°F] | 14 °F. | 263.15 (K)"),
    ("kW/m²", 2, "2000 W / m ** 2"),
    ("s", 86400, "1 d | 1 day | 86.4 ks"),
    ("Hz", 2000, "2 kHz | 2000 hertz"),
    ("ton", 2, "2 tons | 4000 lb"),
]
# fmt: on


@pytest.mark.parametrize(
    ("unit", "value", "text"), [(unit, value, text) for unit, value, texts in SPELLINGS for text in texts.split(" | ")]
)
def test_a_unit_as_people_write_it(unit, value, text):
    assert read_number(text, unit) == pytest.approx(value, rel=5e-6)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        *(
            (f"5 {word}", "", "unit")
            for word in ("pi", "dB", "deg", "e", "count", "bit", "octave", "turn", "'", '"', "zeta")
        ),
        ("0.5 c", "m/s", "unit"),
        ("5 %", "°", "wrong kind"),
        ("5 °", "°C", "wrong kind"),
        ("3 furlongz", "m", "not a known unit"),
        ("1 m**9**9**9", "m", "not a known unit"),
        ("2 W/(m", "kW/m²", "not a known unit"),
        ("220 KIAS", "m/s", "indicated airspeed"),
        ("220 kt CAS", "m/s", "calibrated airspeed"),
        ("5 psig", "Pa", "gauge"),
        ("4 AWG", "mm", "wrong kind"),
        ("0.5 gr/m3", "g/m³", "Write g for grams"),
        *((f"1 {word}", "kg", "ambiguous") for word in ("mt", "Mt", "ton", "tons", "grs", "ct", "u", "mlb")),
        *((f"1 {word}", "s", "ambiguous") for word in ("a", "hs", "ds")),
        *((f"1 {word}", "m", "ambiguous") for word in ("pc", "li", "rd", "pp")),
        *((f"1 {word}", "°", "ambiguous") for word in ("grad", "mil", "mas")),
        ("1 MBtu/h", "kW", "ambiguous"),
        ("1 at", "Pa", "ambiguous"),
        ("5 mm", "mm²", "wrong kind"),
        ("5 W/mm", "kW/m²", "wrong kind"),
        ("5 g/mm2", "g/m³", "wrong kind"),
        ("5 mK", "°C", "no scale"),
        ("220 (KIAS)", "m/s", "indicated airspeed"),
        ("1" + "0" * 199 + "e-199", "m", "too long"),
        ("1 ((((Gm4)4)4)4)", "m", "not a known unit"),
    ],
)
def test_what_is_no_unit_of_the_wanted_kind(text, unit, message):
    with pytest.raises(optim.InputError, match=message):
        read_number(text, unit)


@given(
    st.sampled_from(["W", "w", "watt"]),
    st.sampled_from(["m2", "m²", "M^2", "m**2"]),
    st.sampled_from("·*-. /"),
    st.sampled_from(["K", "k", "°C", "degC"]),
)
def test_any_mix_of_spellings(power, area, joint, degree):
    assert read_number(f"7 {power}/{area}{joint}{degree}", "W/(m²·K)") == 7


@given(st.text("mkWKs2/()·-°'\" ^1", max_size=30), st.sampled_from(["m", "°C", "", "W/(m·K)", "widgets"]))
def test_any_text_is_a_number_or_a_message(text, unit):
    try:
        assert isinstance(read_number(f"1 {text}", unit), float)
    except optim.InputError as error:
        assert str(error)


# In m and in kg.
LENGTHS = {"m": 1, "metres": 1, "cm": 0.01, "mm": 0.001, "ft": FOOT, "feet": FOOT, "in": FOOT / 12, "yd": 3 * FOOT}
MASSES = {"kg": 1, "g": 1e-3, "grams": 1e-3, "mg": 1e-6, "lb": POUND, "lbs": POUND, "oz": POUND / 16, "tonne": 1e3}


@given(
    st.sampled_from(list(MASSES)),
    st.sampled_from(list(LENGTHS)),
    st.sampled_from(["{}/{}3", "{} / {}³", "{} per cubic {}", "{}·{}^-3", "{} {}⁻³", "{}/({}**3)"]),
    st.sampled_from([str, str.upper]),
)
def test_any_density_against_its_definition(mass, length, form, case):
    text = case(form.format(mass, length))
    assert read_number(f"3 {text}", "kg/m³") == pytest.approx(3 * MASSES[mass] / LENGTHS[length] ** 3)
