"""Results and designs in Python give what the commands do."""

import io
import pickle
import shutil

import pandas as pd
import pytest
from conftest import ROOT, SMALL, UNIT, own, study_from

import optim
from materials import KINDS, load_catalogue

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NASTY = '<b id="injected">&'


@pytest.fixture(scope="module")
def result(small_run):
    return optim.read_run(small_run)


@pytest.mark.parametrize("least_margin", [0, 900], ids=["feasible", "infeasible"])
def test_a_folder_reads_as_the_result_that_wrote_it(tmp_path, least_margin):
    text = SMALL.replace("{ min = 0 }", f"{{ min = {least_margin} }}").replace("= 60", "= 8")
    ran = optim.run(study_from(text), out=tmp_path)
    read = optim.read_run(str(tmp_path))
    assert type(read) is type(ran) and read.record == ran.record and repr(read) == repr(ran)
    assert len(ran.alternatives) and ran.front.empty == bool(least_margin)
    for name in ("front", "choices", "alternatives", "closest"):
        pd.testing.assert_frame_equal(getattr(read, name), getattr(ran, name), check_exact=True)


@pytest.mark.parametrize("run", sorted((ROOT / "tests/release").glob("*/runs/*")), ids=lambda path: path.name)
def test_a_released_folder_is_plotted_picked_and_exported(run, tmp_path):
    result = optim.read_run(shutil.copytree(run, tmp_path / "run"))
    design = result.pick()
    assert len(result.plot().data[0].x) == len(result.front)
    assert design.values.design in result._repr_html_() and design.values.design in design._repr_html_()
    assert "Decisions" in design.export("text") and design.export("xlsx").startswith(b"PK")


@pytest.mark.parametrize("form", ["text", "json", "parts", "firing", "coupon", "aviary", "fastoad", "cpacs"])
def test_python_and_the_command_give_the_same_text(command, small_run, result, form):
    design = result.pick(where="average_power_kw < 1.5", maximize="foil_thickness_um")
    flags = ("--where", "average_power_kw < 1.5", "--max", "foil_thickness_um", "--format", form)
    assert design.export(form) == command("pick", small_run, *flags)[1]


def test_a_design_gives_its_values_sheets_and_curves_as_tables(command, small_run, result):
    design = result.pick("D003")
    assert design.values[list(result.front)].to_dict() == result.front.iloc[2].to_dict()
    assert design.sheet("parts").mass_kg.sum() == pytest.approx(design.values.system_mass_kg)
    assert design.sheet("coupon").set_index("input").value["foil"] == design.values.foil
    printed = command("simulate", small_run, "--design", "D003", "--out", ".")[1]
    pd.testing.assert_frame_equal(design.simulate(), pd.read_csv(io.StringIO(printed)))
    assert optim.evaluate(optim.load(small_run), design.values).feasible.all()
    assert pickle.loads(pickle.dumps(design)).export("firing") == design.export("firing")


def test_export_into_a_deck_leaves_it_alone_and_warns_as_the_command_does(result, tmp_path):
    deck, original = tmp_path / "deck.csv", "aircraft:wing:area,1370,ft**2 # é\r\n".encode("utf-16")
    deck.write_bytes(original)
    with pytest.warns(UserWarning, match="mass of a part only"):
        text = result.pick().export("aviary", deck, out=tmp_path / "new.csv")
    assert "é" in text and "aircraft:anti_icing:mass" in text
    assert deck.read_bytes() == original and (tmp_path / "new.csv").read_bytes().startswith(original)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda result: result.plot(x="mas_kg"), "plot, x: unknown"),
        (lambda result: result.pick(3), "design: expected one name"),
        (lambda result: result.pick(where=[True]), "where: expected"),
        (lambda result: result.pick(fixed="banks=3"), "fixed: expected a dictionary"),
        (lambda result: result.pick().sheet("part"), 'Did you mean "parts"'),
        (lambda result: result.pick().export("xlsx", "design.xlsx"), "To write a file"),
        (lambda result: result.pick().export("aviary", add_mass_kg="5 lb"), "add_mass_kg: expected a number"),
        (lambda _: optim.read_run("nowhere"), "not a run folder"),
        (lambda _: optim.catalogue("foil"), 'Did you mean "foils"'),
    ],
)
def test_bad_calls(result, call, message):
    with pytest.raises(optim.InputError, match=message):
        call(result)


def test_a_plot_has_the_front_with_units(result):
    figure = result.plot(y="system_mass_kg", color="foil")
    assert (figure.layout.xaxis.title.text, figure.layout.yaxis.title.text) == (
        "Average power (kW)",
        "System mass (kg)",
    )
    assert sorted(y for trace in figure.data for y in trace.y) == sorted(result.front.system_mass_kg)
    assert len(figure.data) == result.front.foil.nunique()
    (points,) = result.plot().data
    warned = [bool(names) for names in result.front.warnings]
    assert any(warned) and [width > 0 for width in points.marker.line.width] == warned
    assert ["Warning" in text for text in points.hovertext] == warned
    assert list(result.plot(color="sections").data[0].marker.color) == list(result.front.sections)


def test_a_users_own_model_is_picked_pickled_and_shown_as_text(tmp_path):
    study = own(lambda x: {"y": 1 - x["x"]}, {"kind": [NASTY], "x": UNIT}, ["y"], ["x", "y"], seconds_per_design=1e-5)
    result = optim.run(study, out=tmp_path)
    design = result.pick()
    for shown in (result._repr_html_(), design._repr_html_(), result.plot(color="kind").data[0].name):
        assert "<b id" not in shown
    assert "&lt;b id" in design._repr_html_()
    assert max(map(len, map(repr, (study, result, design)))) < 100
    assert pickle.loads(pickle.dumps(result)).front.equals(result.front)
    with pytest.raises(optim.InputError, match="model=…"):
        optim.read_run(tmp_path).pick(fixed={"x": 0.25})
    assert optim.read_run(tmp_path, model=study.custom_model).pick(fixed={"x": 0.25}).values.y == 0.75


@pytest.mark.parametrize("kind", KINDS)
def test_the_catalogue_has_every_record_and_value(kind):
    table = optim.catalogue(kind)
    for key, record in load_catalogue()[kind].items():
        given = {name: value for name in record.units() if (value := getattr(record, name)) is not None}
        assert table.loc[key, list(given)].to_dict() == given and table.name[key] == record.name


def test_progress_is_shown_only_when_asked_for(capsys):
    study = own(lambda x: {"y": x["x"]}, {"x": [1, 2]}, ["y"], ["y"])
    optim.run(study)
    assert capsys.readouterr() == ("", "")
    optim.run(study, progress=True)
    assert "Searching." in capsys.readouterr().err
