"""Input that could pass for something else, and ordinary input that must not be refused."""

import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import PAPER, ROOT, UNIT, own

import optim
from materials import load_catalogue
from models.airfoil import geometry
from optim.study.coordinates import read_coordinates

ICD = {"model": "icd", "fixed": PAPER}
TUNNEL = optim.load(ROOT / "studies/nasa_tunnel_naca0012.toml").document()
POINTS = [[round(p.real, 5), round(p.imag, 5)] for p in geometry.naca("2412")[::8]]


@pytest.fixture
def book(tmp_path):
    """Return a workbook with three designs. Its `read` saves it, and returns their results."""
    book = openpyxl.Workbook()
    for row in (
        ["banks", "cycle_s", "charger_efficiency", "airspeed_m_s"],
        [2, 60, 0.8, 100],
        [3, None, 0.8, 100],
        [4],
    ):
        book.active.append(row)

    def read(study=ICD):
        book.save(tmp_path / "b.xlsx")
        return optim.evaluate(study, tmp_path / "b.xlsx")

    book.read = read
    return book


def test_a_merged_cell_holds_for_all_its_rows(book):
    book.active.merge_cells("B2:B4")
    assert list(book.read().cycle_s) == [60] * 3


def test_a_hidden_sheet_is_passed_over_and_a_hidden_column_is_named(book):
    hidden = book.create_sheet("old", 0)
    hidden.append(["banks"])
    hidden.append([9])
    hidden.sheet_state = "hidden"
    book.active = 1
    book.active.column_dimensions["B"].hidden = True
    with pytest.warns(UserWarning, match="hidden rows or columns"):
        assert list(book.read().banks) == [2, 3, 4]


def test_a_cells_format_gives_its_unit(book):
    book.active["C2"].number_format = "0.0%"
    book.active["D2"].number_format = '0 "kt"'
    first = book.read().iloc[0]
    assert list(first[["charger_efficiency", "airspeed_m_s"]]) == pytest.approx([0.8, 51.4444])  # 100 × 1852 / 3600

    # An input that is in percent takes the percentage that the cell shows.
    sheet = book.active
    sheet.delete_rows(1, 4)
    sheet.append(["turbulence_percent", *TUNNEL["variables"]])
    sheet.append([0.034, *[9] * 7])
    sheet.cell(sheet.max_row, 1).number_format = "0.0%"
    assert book.read(TUNNEL).turbulence_percent.iloc[0] == 3.4


@pytest.mark.parametrize("calculated", [False, True])
def test_a_formula_that_was_saved_as_zero(book, tmp_path, calculated):
    book.active["E1"] = "protected_span_m"
    book.active["E2"] = "=A2*0"
    book.save(tmp_path / "a.xlsx")
    # openpyxl saves a formula with no value, and asks Excel to calculate. Put in a 0, and perhaps drop the request.
    with zipfile.ZipFile(tmp_path / "a.xlsx") as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            data = old.read(name)
            for empty_value in (b"<v />", b"<v></v>", b"<v/>"):
                data = data.replace(empty_value, b"<v>0</v>")
            new.writestr(name, data.replace(b'fullCalcOnLoad="1"', b"") if calculated else data)
    if calculated:
        assert optim.evaluate(ICD, tmp_path / "b.xlsx").protected_span_m.iloc[0] == 0
    else:
        with pytest.raises(optim.InputError, match=r"row 2, column protected_span_m: .* and save it"):
            optim.evaluate(ICD, tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    "text",
    [
        "pressure_pa,lwc_g_m3,foil\nPa,g/m³,-\n84300,0.42,invar",
        "pressure_pa,lwc_g_m3\n[hPa],\n843,0.42",
        "pressure_pa;lwc_g_m3\n(kPa);(g/m3)\n84,3;420 mg/m3",
        'pressure_pa,lwc_g_m3\n"84,300",0.42',
        "pressure_pa;lwc_g_m3\n84.300;0,42",
    ],
)
def test_a_row_of_units_and_marks_for_thousands(tmp_path, text):
    (tmp_path / "d.csv").write_text(text, "utf-8")
    assert optim.evaluate(ICD, tmp_path / "d.csv")[["pressure_pa", "lwc_g_m3"]].to_numpy().tolist() == [[84300, 0.42]]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("note", "encoding"),
    [
        ("крыло", "cp1251"),
        ("Базовый вариант", "cp1251"),
        ("基准方案", "gbk"),
        ("主翼の設計", "shift_jis"),
        ("Größe 20 °C, 25 µm², été", "cp1252"),
        ("skrzydło główne", "cp1250"),
    ],
)
def test_notes_in_a_code_page_come_back(tmp_path, note, encoding):
    (tmp_path / "d.csv").write_text(f'remark,banks\n"{note}",3\n', encoding)
    assert optim.evaluate(ICD, tmp_path / "d.csv").remark.iloc[0] == note


@pytest.mark.parametrize(
    ("kind", "base", "slip", "message"),
    [
        ("capacitors", "film_0p5mf_1100v", {"capacitance_mf": 500}, "in µF"),
        ("capacitors", "film_0p5mf_1100v", {"mass_kg": 450}, "mass_kg in g"),
        ("capacitors", "film_0p5mf_1100v", {"esr_mohm": 0.0012}, "in Ω"),
        ("foils", "tungsten", {"density_kg_m3": 19.3}, "g/cm³"),
        ("foils", "ss_17_7ph", {"resistivity_ohm_m": 83e-6}, "Ω·cm"),
        ("foils", "ss_17_7ph", {"modulus_gpa": 29.5}, "Msi"),
        ("adhesives", "cotronics_1531", {"shear_modulus_mpa": 58}, "psi"),
        ("materials", "aluminum", {"density_kg_m3": 27_00, "specific_heat_j_kg_k": 4000}, "heat capacity"),
    ],
)
def test_a_record_that_cannot_exist_names_the_likely_slip(kind, base, slip, message):
    with pytest.warns(UserWarning, match=rf"\[{kind}.mine\].*{message}"):
        optim.load(ICD | {kind: {"mine": {"based_on": base, **slip}}})


def test_no_shipped_record_is_in_doubt():
    for records in load_catalogue().values():
        assert [
            (name, record.implausibilities()) for name, record in records.items() if record.implausibilities()
        ] == []


@pytest.mark.parametrize(
    "form",
    [
        lambda i, x, y: f"{x},{y},0",
        lambda i, x, y: f"{x}\t250.0\t{y}",
        lambda i, x, y: f"{i + 1} {x} {y}",
        lambda i, x, y: f"{x} {y if y >= 0 else f'({-y})'}",
        lambda i, x, y: f"({x}, {y}) # point",
    ],
)
def test_coordinates_from_cad_and_spreadsheets(tmp_path, form):
    lines = [form(i, x, y) for i, (x, y) in enumerate(POINTS)]
    (tmp_path / "a").write_text("\n".join(["### NACA 2412", "x,y,z", *lines]))
    assert read_coordinates(tmp_path / "a") == POINTS


@pytest.mark.parametrize(
    "damage", ["1.0,", ",0.00126", "1.0,#DIV/0!", "#DIV/0!,0.1", "#N/A,#N/A", "1.0,nan", "1.0,O.001", ","]
)
@pytest.mark.parametrize("place", [0, 7, -1])
def test_a_damaged_point_is_never_dropped_in_silence(tmp_path, damage, place):
    lines = [f"{x},{y}" for x, y in POINTS]
    lines[place] = damage
    (tmp_path / "a").write_text("\n".join(["My section", *lines]))
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises((optim.InputError, UserWarning), match=f"line {place % len(lines) + 2}"),
    ):
        read_coordinates(tmp_path / "a")


def test_a_name_of_another_series_says_what_became_of_it():
    def load(name):
        return optim.load(TUNNEL | {"airfoils": {}, "fixed": TUNNEL["fixed"] | {"airfoil": name}})

    with pytest.warns(UserWarning, match="five-digit section, of design lift 0.9"):
        load("naca65012")
    for name in ("naca64a010", "NACA 65-012", "naca63(2)-415", "naca0012-64"):
        with pytest.raises(optim.InputError, match="needs a coordinate file"):
            load(name)


def test_python_takes_what_its_users_have_at_hand(tmp_path):
    study = ICD | {
        "variables": {"banks": range(1, 4), "cycle_s": np.linspace(60, 180, 3)},
        "objectives": {"minimize": "system_mass_kg"},
    }
    best = optim.run(study, seed=np.int64(2)).front.iloc[0]
    for design in (best, best.to_dict(), [best.to_dict()]):
        assert list(optim.evaluate(study, design).system_mass_kg) == [best.system_mass_kg]
    one_design = {"heater_flux_kw_m2": 100, "melt_depth_um": 10, "substrate": "Kapton"}
    assert len(optim.evaluate(ROOT / "studies/b787_petd.toml", one_design)) == 1
    with pytest.warns(UserWarning, match='"OAT", "KTAS"'):
        optim.evaluate(ICD, pd.DataFrame({"OAT": [-20], "KTAS": 200}))
    for wrong in (5, {"banks": [1, 2], "cycle_s": [1, 2, 3]}, {"banks": [[1], [2]]}):
        with pytest.raises(optim.InputError, match="designs"):
            optim.evaluate(ICD, wrong)


@pytest.mark.parametrize("root", [np.ma.sqrt, np.emath.sqrt, lambda v: [x**0.5 if x >= 0 else None for x in v]])
def test_a_value_that_is_no_real_number_fails_its_design(root):
    """The root of u - 0.5 is real only from u = 0.5 on, and is least there."""
    front = optim.run(own(lambda inputs: {"a": root(inputs["u"] - 0.5)}, {"u": UNIT}, "a", ["a"])).front
    assert front.u[0] == pytest.approx(0.5, abs=1e-4) and front.a[0] >= 0


def test_one_number_for_a_batch_must_be_a_constant():
    assert optim.run(own(lambda inputs: {"a": inputs["u"], "b": 3}, {"u": UNIT}, "ab", ["a"])).front.b[0] == 3
    for total in (np.sum, np.mean, np.max, lambda v: v[0]):
        with pytest.raises(optim.InputError, match="needs an axis"):
            optim.run(own(lambda inputs, total=total: {"a": total(inputs["u"])}, {"u": UNIT}, "a", ["a"]))
