"""Studies, tables and coordinate files are read in the forms in which people really save them."""

import re
import subprocess
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import ROOT, SMALL, study_from
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from models.airfoil import geometry
from optim.study.coordinates import read_coordinates

TABLE = (
    "foil,adhesive,foil_thickness_um,aspect_ratio,air_temperature_c\n"
    "ss_17_7ph,cotronics_905,25.4,5.035,-10\n"
    "ti_grade_5,cotronics_1531,60,2,-18\n"
)
POINTS = "Aile étroite\n" + "".join(f"{p.real:.5f} {p.imag:.5f}\n" for p in geometry.naca("2412")[::5])
TUNNEL = (ROOT / "studies/nasa_tunnel_naca0012.toml").read_text("utf-8")
# Each takes a file's text, and returns its bytes in another encoding or style.
FORMS = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "upper case": lambda text: text.upper().encode(),
    "spaces": lambda text: text.replace(",", " ,  ").replace(" ", " \u00a0").replace("\n", " \n ").encode(),
    "minus": lambda text: text.replace("-", "−").encode(),
    "curly quotes": lambda text: re.sub(r'"(.*?)"', r"“\1”", text).encode(),
}


def outcome(path, kind):
    """Return what is read from a "study", "points" or "table" file, without the labels that a form may change."""
    if kind == "study":
        document = optim.load(path).document()
        return document | {"title": "", "baselines": list(document["baselines"].values())}
    if kind == "points":
        return read_coordinates(path)
    study = study_from(SMALL)
    table = optim.evaluate(study, path)
    return table[list(study.model.quantities)].to_numpy().tolist()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("kind", "text"), [("study", SMALL + "# -18 °C\n"), ("table", TABLE), ("points", POINTS)], ids=lambda v: v[:6]
)
def test_every_file_in_every_form(tmp_path, form, kind, text):
    clean = tmp_path / "clean"
    other = tmp_path / "mon été 2"
    clean.write_bytes(text.encode())
    other.write_bytes(FORMS[form](text))
    assert outcome(other, kind) == outcome(clean, kind)


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", "\t"),
        "sep=|\n" + TABLE.replace(",", "|"),
        "Foil candidates, March\n\n" + TABLE.replace("\n", "\n,,,,\n\n"),
        TABLE.replace("\n", ',"a, ""note""",\n').replace('_c,"a, ""note"""', "_c,Comments"),
        TABLE.replace("-18", ""),
        TABLE.replace("25.4", "1 mil").replace("-10", "14 °F"),
        TABLE.replace("foil_thickness_um", "Foil Thickness um"),
    ],
)
def test_tables(tmp_path, text):
    (tmp_path / "a").write_text(TABLE, "utf-8")
    (tmp_path / "b").write_text(text, "utf-8")
    assert outcome(tmp_path / "b", "table") == outcome(tmp_path / "a", "table")


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in (
        ["Candidates"],
        [],
        TABLE.split("\n")[0].split(","),
        ["ss_17_7ph", "cotronics_905", 25.4, 5.035, -10],
        ["ti_grade_5", "cotronics_1531", 60, 2],
    ):
        sheet.append(row)
    book.save(tmp_path / "b.xlsx")
    (tmp_path / "a").write_text(TABLE)
    assert outcome(tmp_path / "b.xlsx", "table") == outcome(tmp_path / "a", "table")
    sheet["E5"] = "=E4*2"  # never calculated, so it must not pass for an empty cell
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(optim.InputError, match="row 5, column air_temperature_c"):
        outcome(tmp_path / "b.xlsx", "table")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("25.4,5.035", '25,"1,250"', 'row 2, column aspect_ratio: "1,250" is ambiguous'),
        ("25.4", "25,4", "decimal comma"),
        ("air_temperature_c", "air_temp", 'Did you mean "air_temperature_c"?'),
        ("foil_thickness_um", "foil_thickness_mm", 'Did you mean "foil_thickness_um"?'),
        ("air_temperature_c", "Air temperature (°F)", 'Did you mean "air_temperature_c"?'),
        ("25.4", "", "is empty"),
        ("25.4", "3 kg", "wrong kind of unit"),
        ("25.4", "25.4e-6", "If this is metres, write 25.4"),
        ("-10", "263.15", "If this is kelvin, write -10"),
        ("ss_17", '"ss_17', "row"),
    ],
)
def test_one_mistake_in_a_table(command, small, old, new, message):
    Path("d.csv").write_text(TABLE.replace(old, new), "utf-8")
    status, out, err = command("evaluate", small, "d.csv")
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


def test_one_pass_reports_every_mistake(command, small):
    Path("d.csv").write_text(
        TABLE.replace("air_temperature_c", "air_temperatur_c").replace("60", "x").replace("ss_17", "s_17") + "1,2\n"
    )
    assert command("evaluate", small, "d.csv")[2].count("\n") == 4
    small.write_text(
        SMALL.replace("= -18", "= -18\ncharger_efficiency = 90\nbanks = 0").replace("max = 1 }", "most = 1 }")
    )
    err = command("check", small)[2]
    assert err.count("\n") == 4 and "If this is a percentage, write 0.9" in err


def test_pint_waits_for_a_unit(small):
    code = f"import optim, sys; optim.load({str(small)!r}); print('pint' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize(
    "text",
    [
        SMALL + "#" * 5_000_001,
        SMALL + "x = " + "[" * 5000,
        SMALL + "a." * 5000 + "b = 1",
        SMALL.replace("{ min = 10, max = 100, log = true }", str([10 + i / 1000 for i in range(10_001)])),
        SMALL.replace("front_size = 60", "front_size = 20001"),
        TUNNEL.replace("[zones]\n", "[zones]\n" + "".join(f"z{i} = {{}}\n" for i in range(200))),
    ],
    ids=["size", "brackets", "dots", "options", "front", "zones"],
)
def test_past_a_limit(command, text):
    Path("s.toml").write_text(text, "utf-8")
    status, _, err = command("check", "s.toml")
    assert status == 2 and re.search("limit|less than or equal|1 to 200", err)


def test_too_many_rows(command, small):
    Path("d.csv").write_text("banks\n" + "1\n" * 2_000_100)
    assert "2,000,000 rows" in command("evaluate", small, "d.csv")[2]


# What is spliced into a file to damage it.
SCRAPS = [
    b"",
    b'"',
    b"'",
    b"[",
    b"]",
    b"{",
    b"}",
    b"=",
    b",",
    b";",
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b".",
    b"1e999",
    b"nan",
    b"true",
    b"[]",
    b"{}",
    b"0",
    b"2020-01-01",
]
# What a scrap replaces.
VALUE_OR_WORD = rb"(?<== )[^\n#]+|[\w.]+"  # all that follows "= " up to a comment, or one word or number
ANY_BYTE = rb"(?s)."


@settings(max_examples=400)
@given(
    st.sampled_from([("study", SMALL), ("study", TUNNEL), ("table", TABLE), ("points", POINTS)]),
    st.lists(
        st.tuples(st.integers(0, 10**6), st.sampled_from(SCRAPS) | st.binary(max_size=3), st.booleans()),
        min_size=1,
        max_size=3,
    ),
)
def test_a_damaged_file_is_read_or_named(tmp_path_factory, sample, edits):
    kind, text = sample
    path = tmp_path_factory.getbasetemp() / "damaged"
    data = text.encode()
    for place, scrap, whole_value in edits:
        spans = [match.span() for match in re.finditer(VALUE_OR_WORD if whole_value else ANY_BYTE, data)]
        start, end = spans[place % len(spans)]
        data = data[:start] + scrap + data[end:]
    path.write_bytes(data)
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            result = outcome(path, kind)
    except optim.InputError as error:
        assert str(error).startswith(str(path))
        return
    if kind == "points":
        document = optim.load(ROOT / "studies/nasa_tunnel_naca0012.toml").document()
        document["airfoils"] = {"naca0012": result}
        with suppress(optim.InputError):
            table = optim.evaluate(optim.load(document), pd.DataFrame([document["baselines"]["67B"]]))
            assert np.isfinite(table.min_skin_c[0]) or table.violated[0]
