"""The hand-off of a picked design's mass, and of the fuel for its power, to Aviary, FAST-OAD and CPACS."""

import xml.etree.ElementTree as ET
from pathlib import Path

import pandas as pd
import pytest

# It has what a careless edit would damage: mixed line ends, comments, an accent, and a ">" inside quotes.
FASTOAD = """<?xml version="1.0"?>\r\n<!-- Café --><FASTOAD_model><data><a  b='>'/></data><tuning><weight><systems><life_support>
<de-icing><mass><k is_input="True">{k}<!--factor--></k> <offset units="{unit}">{mass}</offset></mass></de-icing>
</life_support></systems></weight></tuning></FASTOAD_model>"""
CPACS = "<cpacs><vehicles><aircraft><model><analyses><massBreakdown><mOEM><mEM>{}</mEM></mOEM></massBreakdown></analyses></model></aircraft></vehicles></cpacs>"
SYSTEMS = '<mSystems><massDescription uID="s"><mass>900</mass></massDescription>{}</mSystems>'
OURS = '<mDeIcing><massDescription uID="optim_mDeIcing"><mass>MASS</mass></massDescription></mDeIcing>'


@pytest.fixture
def mass(small_run):
    """The mass that `hand` passes on, in kg."""
    return pd.read_csv(small_run / "front.csv").system_mass_kg[0] + 10


@pytest.fixture
def hand(command, small_run):
    """A function that hands D001 and 10 kg more to a tool, and gives the status, the output and the messages."""
    return lambda tool, *args: command(
        "pick", small_run, "--design", "D001", "--add-mass-kg", 10, "--format", tool, *args
    )


def test_alone(hand, mass):
    _, out, err = hand("aviary")
    assert out == f"aircraft:anti_icing:mass,{mass:.10g},kg\n" and "average_power_kw" in err and "inlets" in err
    tuning = ET.fromstring(hand("fastoad")[1]).find("tuning/weight/systems/life_support/de-icing/mass")
    assert (float(tuning.findtext("k")), float(tuning.findtext("offset"))) == pytest.approx((0, mass))
    assert float(ET.fromstring(hand("cpacs")[1]).findtext("massDescription/mass")) == pytest.approx(mass)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("tool", "before", "after"),
    [
        (
            "aviary",
            "# é\r\naircraft:anti_icing:mass_scaler,0.5",
            "# é\r\naircraft:anti_icing:mass_scaler,0.5\r\naircraft:anti_icing:mass,MASS,kg\r\n",
        ),
        (
            "aviary",
            "aircraft:anti_icing:mass, 551, lbm  # old\nmission:x,1\n",
            "aircraft:anti_icing:mass,MASS,kg  # old\nmission:x,1\n",
        ),
        ("fastoad", FASTOAD.format(k=1, unit="lbm", mass=3), FASTOAD.format(k=0.0, unit="kg", mass="MASS")),
        ("cpacs", CPACS.format(SYSTEMS.format("")), CPACS.format(SYSTEMS.format(OURS))),
    ],
)
def test_into_changes_only_the_value_and_can_be_repeated(hand, mass, tool, before, after, encoding):
    Path("0").write_bytes(before.encode(encoding))
    for step in (0, 1):
        assert hand(tool, "--into", step, "--out", step + 1)[0] == 0
        assert Path(str(step + 1)).read_bytes() == after.replace("MASS", f"{mass:.10g}").encode(encoding)
    assert Path("0").read_bytes() == before.encode(encoding)


@pytest.mark.parametrize(
    ("tool", "text", "message"),
    [
        ("aviary", CPACS, "not an Aviary deck"),
        ("fastoad", CPACS, "not a FAST-OAD data file"),
        ("cpacs", "aircraft:wing:area,1,ft**2", "not XML"),
        ("cpacs", "<cpacs><vehicles/></cpacs>", "has no cpacs/vehicles/aircraft"),
        ("cpacs", CPACS.replace("<model>", "<model/><model>"), "more than one"),
        ("fastoad", '<!DOCTYPE x [<!ENTITY a "b">]><FASTOAD_model>&a;</FASTOAD_model>', "entity"),
    ],
)
def test_a_wrong_file_is_refused_and_left_alone(hand, tool, text, message):
    Path("theirs").write_text(text)
    status, _, err = hand(tool, "--into", "theirs", "--out", "new")
    assert status == 2 and err.startswith("theirs") and message in err
    assert Path("theirs").read_text() == text and not Path("new").exists()


def test_the_fuel_stand_in(hand, small_run):
    # The defaults that `models.physics.offtake` declares.
    generator_efficiency = 0.9
    fuel_kg_kwh = 0.115
    icing_hours = 0.75
    power_kw = pd.read_csv(small_run / "front.csv").average_power_kw[0]
    fuel = power_kw / generator_efficiency * fuel_kg_kwh * icing_hours

    _, deck, _ = hand("aviary", "--fuel-stand-in", "--mission-hours", 5)
    _, flow, unit = deck.splitlines()[1].split(",")
    assert (float(flow) * 5 * 2, unit) == (pytest.approx(fuel, rel=1e-5), "kg/h")  # for 5 hours, in two engines

    _, data_file, _ = hand("fastoad", "--fuel-stand-in", "--mission-fuel-kg", 100)
    factor = ET.fromstring(data_file).findtext(".//k_cr")
    assert float(factor) == pytest.approx(1 + fuel / 100)
    assert hand("aviary", "--fuel-stand-in")[0] == 2


@pytest.mark.parametrize(
    ("lines", "engines"),
    [
        ("num_engines,4,unitless", 4),
        ("num_wing_engines,2\naircraft:engine:num_fuselage_engines,1 # 9", 3),
        ("mass,9", 2),
    ],
)
def test_the_deck_counts_the_engines(hand, lines, engines):
    Path("deck").write_text(f"aircraft:engine:{lines}\n")
    asked = ("aviary", "--fuel-stand-in", "--mission-hours", 5)

    def flow_per_engine(*flags):
        _, deck, _ = hand(*asked, *flags)
        return float(deck.split(",")[-2])  # the value of the last line

    assert flow_per_engine("--into", "deck") * engines == pytest.approx(flow_per_engine("--engines", 1), rel=1e-5)
    assert hand(*asked, "--into", "deck", "--engines", 2)[0] == (0 if engines == 2 else 2)


def test_a_fast_ga_file_is_refused_and_a_parts_mass_is_called_one(hand):
    Path("ga").write_text("<FASTOAD_model><data><TLAR><NPAX_design>3</NPAX_design></TLAR></data></FASTOAD_model>")
    status, _, err = hand("fastoad", "--into", "ga")
    assert status == 2 and "FAST-GA" in err
    assert hand("aviary")[2].startswith("Warning: this is the mass of a part only")
