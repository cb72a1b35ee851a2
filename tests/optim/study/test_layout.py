"""Every row of a table comes back, or is named by its number."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optim

STUDY = optim.load({"model": "handbook", "fixed": {"cycle_s": 100}})
# What spreadsheets show in place of a number, in several languages.
ERRORS = [
    "#DIV/0!",
    "#N/A",
    "#NV",
    "#WERT!",
    "#¿NOMBRE?",
    "#Н/Д",
    "#ΤΙΜΗ!",
    "#GETTING_DATA",
    "#N/A N/A",
    "Err:502",
    "####",
]

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*copied as notes")


def evaluated(folder, text):
    """Return the results for a CSV file with this text."""
    (folder / "d.csv").write_text(text, "utf-8")
    return optim.evaluate(STUDY, folder / "d.csv")


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("text", ["cycle_s,heat_on_s\n60,5\n{},\n90,5", "cycle_s\n60\n{}\n90", "cycle_s;note\n60;\n{}"])
def test_a_spreadsheets_error_is_no_comment(tmp_path, text, error):
    with pytest.raises(optim.InputError, match=r"row 3, column cycle_s: .* spreadsheet's error"):
        evaluated(tmp_path, text.format(error))


def test_a_numbered_label_is_a_design_and_a_comment_is_none(tmp_path):
    table = evaluated(tmp_path, "label,cycle_s\n#1,60\n# the slow ones\n#2,\n# 3,\n#---\n#B,\n")
    assert table[["label", "cycle_s"]].to_numpy().tolist() == [["#1", 60], ["#2", 100], ["# 3", 100], ["#B", 100]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cycle_s\n60\n90\n\ncycle_s,heat_on_s\n120,5", "row 5: is a second header"),
        ("cycle_s,heat_on_s\n60,5\n\ncycle_s\n120", "row 4: is a second header"),
        ("cycle_s,heat_on_s\n60,5\nheat_on_s,cycle_s\n5,120", "row 3: is a second header"),
        ("note,cycle_s\nfast,60\nheat_on_s,\n5,", "row 3: is a second header"),
        ("cycle,heat_on\n60,5\n\ncycle_s,heat_on_s\n120,5", "row 4: is a second header"),
        ("cycle_s\n#N/A\ncycle_s,heat_on_s\n120,5", "row 3: is a second header"),
        ("60,5\ncycle_s,heat_on_s\n120,5", "row 1: looks like a design"),
        ("cycle_s\n60\n#90", "row 3, column cycle_s"),
        ('cycle_s,note\n60,"fast\n90,slow', "row 2: has a quotation mark"),
        ("kt,(ft)\nairspeed_m_s,altitude_m\n150,5000", 'row 1: "kt" looks like the unit of airspeed_m_s'),
        (",(ft)\nairspeed_m_s,altitude_m\n150,5000", "row 1: .* looks like the unit of altitude_m"),
        ("#1,90,6\nnote,cycle_s,heat_on_s\n#2,60,5", "row 1: looks like a design"),
        ('cycle_s,note\n60,a\n70,"fast\n90\n', "row 3: has a quotation mark"),
    ],
)
def test_rows_that_would_be_lost_are_refused_by_number(tmp_path, text, message):
    with pytest.raises(optim.InputError, match=message):
        evaluated(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('note,cycle_s\n",60\n",90', "row 2: has quotation marks that join 2 lines"),
        ("lwc_g_m3,0.5\ncycle_s,heat_on_s\n60,5", "row 1: is above the header"),
        ("cycle_s;altitude_m\n60;3.000", 'altitude_m: "3.000" is read with a decimal point'),
        ("a,90,\nnote,cycle_s,heat_on_s\nb,60,5", "row 1: has numbers"),
        ("note,cycle_s\n#slow,\nfast,60", 'row 2: "#slow" is skipped'),
    ],
)
def test_rows_that_may_be_lost_are_named(tmp_path, text, message):
    with pytest.warns(UserWarning, match=message):
        assert len(evaluated(tmp_path, text)) == 1


def test_a_workbooks_errors_and_further_sheets(tmp_path):
    book = openpyxl.Workbook()
    path = tmp_path / "d.xlsx"
    for sheet in (book.active, book.create_sheet("Cold day")):
        for row in (["cycle_s", "heat_on_s"], [60, 5], [90, 5]):
            sheet.append(row)
    book.save(path)
    with pytest.warns(UserWarning, match='and not "Cold day"'):
        assert list(optim.evaluate(STUDY, path).cycle_s) == [60, 90]
    del book["Cold day"]
    book.active.append(["#REF!"])
    book.save(path)
    with pytest.raises(optim.InputError, match="row 4, column cycle_s"):
        optim.evaluate(STUDY, path)


@given(
    st.permutations(["cycle_s", "heat_on_s", "label"]),
    st.sampled_from(",;\t"),
    st.lists(st.sampled_from(["Trial 7", "", "# made 2024", "Cycle study", "2024-03-01"]), max_size=3),
    st.lists(
        st.tuples(st.integers(60, 300), st.sampled_from(["", "blank", "comment", "header"])), min_size=1, max_size=6
    ),
    st.none() | st.sampled_from(ERRORS),
)
def test_any_layout_gives_all_its_designs_or_names_the_bad_one(tmp_path_factory, order, mark, titles, designs, error):
    header = mark.join(order)
    fillers = {"": [], "blank": [mark * 2], "comment": ["# more"], "header": [header]}
    lines = [*titles, header]
    for count, (cycle, filler) in enumerate(designs):
        cells = {"cycle_s": str(cycle), "heat_on_s": "5", "label": f"#{count}"}
        lines += [*fillers[filler], mark.join(cells[name] for name in order)]
    if error:
        lines.append(mark.join(error if name == "cycle_s" else "" for name in order))
        with pytest.raises(optim.InputError, match=f"row {len(lines)}, column cycle_s"):
            evaluated(tmp_path_factory.getbasetemp(), "\n".join(lines))
    else:
        table = evaluated(tmp_path_factory.getbasetemp(), "\n".join(lines))
        assert list(table.cycle_s) == [cycle for cycle, _ in designs]


def test_a_merged_unit_holds_for_all_its_columns(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Wings"], ["wing_thickness_m", "heated_length_m"], ["ft"], [2, 1]):
        book.active.append(row)
    book.active.merge_cells("A1:B1")
    book.active.merge_cells("A3:B3")
    book.save(tmp_path / "d.xlsx")
    row = optim.evaluate({"model": "handbook"}, tmp_path / "d.xlsx").iloc[0]
    assert (row.wing_thickness_m, row.heated_length_m) == (0.6096, 0.3048)  # 2 ft and 1 ft
