"""From a picked design to hardware at the command line: its text, its sheets, --set, and the alternatives."""

import io
import json
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import ROOT, SMALL, UNIT, own, study_from

import optim
from optim.search import archive

pytestmark = pytest.mark.filterwarnings("ignore:.*(wrinkling|infeasible|o design is feasible):UserWarning")
RELEASED = ROOT / "tests/release"


def values(command, run, *args):
    """Return the JSON of a picked design, with each input's and output's value added under its own name."""
    status, out, err = command("pick", run, "--format", "json", *args)
    assert status == 0, err
    design = json.loads(out)
    quantities = design["inputs"] | design["outputs"]
    return design | {name: quantity["value"] for name, quantity in quantities.items()}


def test_the_text_starts_with_what_to_build_and_keeps_defaults_behind_a_flag(command, small_run):
    _, text, _ = command("pick", small_run)
    _, everything, _ = command("pick", small_run, "--all")
    order = ["Decisions", "Film, 1.5 mF", "1100 V\n", "Results", "Margins", "Mass by part"]
    assert sorted(order, key=text.index) == order
    assert text.index("section_length_mm") < text.index("Results")
    assert "charger_efficiency" not in text and everything.index("charger_efficiency") > everything.index("Defaults")
    design = values(command, small_run)
    assert all(name in everything for name in (*design["inputs"], *design["outputs"]))


@pytest.mark.parametrize("power_source", ["engine", "battery"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_aircrafts_parts_add_up_for_every_mix_of_methods(power_source):
    fixed = {"power_source": power_source, "controller_mass_kg": 6, "protected_span_m": 30, "switch": "ween_bt158w"}
    mixes = {
        f"{strips} {rest}": {"strips": strips, "rest": rest}
        for strips in ("continuous", "icd")
        for rest in ("continuous", "cyclic", "petd", "icd")
    }
    search = {"variables": {"strips": "all", "rest": "all"}, "objectives": {"minimize": ["system_mass_kg"]}}
    result = optim.run({"model": "aircraft", "fixed": fixed, "baselines": mixes, **search})
    for design in map(result.pick, mixes):
        parts = design.sheet("parts")
        assert parts.mass_kg.sum() == pytest.approx(design.values.system_mass_kg, rel=1e-12)
        assert (parts.mass_kg > 0).all() and parts.part.is_unique
        assert "charger_too_slow" not in design.values.warnings


def test_asking_for_a_part_asks_for_a_design_that_has_it():
    variables = {"strips": "all", "capacitor": ["film_1mf_1100v", "film_3mf_1100v"], "banks": [1, 2]}
    result = optim.run({"model": "aircraft", "variables": variables, "objectives": {"minimize": ["peak_power_kw"]}})
    assert result.pick(fixed={"banks": 200}, minimize="system_mass_kg").values.strips == "icd"
    result = optim.run({"model": "aircraft", "variables": variables, "objectives": {"minimize": ["deicer_mass_kg"]}})
    assert set(result.front.strips) == {"continuous"}
    assert result.pick(where=f"capacitor == {result.front.capacitor[0]}").values.strips == "icd"
    with pytest.warns(UserWarning, match="has no use for charge_voltage_v"):
        result.pick(where="charge_voltage_v <= 500")


def test_a_coupon_is_a_study_that_every_command_for_one_design_takes(command, small_run):
    assert command("pick", small_run, "--format", "coupon", "--out", "coupon.toml")[0] == 0
    assert command("check", "coupon.toml")[0] == command("simulate", "coupon.toml")[0] == 0
    row = pd.read_csv(io.StringIO(command("evaluate", "coupon.toml")[1])).iloc[0]
    assert row.iced_temperature_c == pytest.approx(330, abs=1.5)  # the temperature that the design was sized for
    assert command("evaluate", small_run / "run.json")[0] == 2


@pytest.mark.parametrize("text", ["=1+1", "#N/A", "@x\x07", "0012"])
def test_users_text_stays_text_in_the_csv_files_and_the_workbook(command, text):
    quoted = json.dumps(text)
    study = SMALL.replace('"Small"', quoted).replace('"ti_grade_5", "ss_304"', quoted)
    study += f'[foils.{quoted}]\nbased_on = "copper"\n'
    study += f"[capacitors.film_1p5mf_1100v]\nname = {quoted}\npart_number = {quoted}\n"
    Path("nasty.toml").write_text(study.replace("front_size = 60", "front_size = 5"), encoding="utf-8")
    assert command("run", "nasty.toml", "--out", "run")[0] == 0

    # An apostrophe keeps a spreadsheet from running the text as a formula.
    guarded = f"'{text}" if text[0] in "=@" else text
    as_text = {"dtype": str, "keep_default_na": False}
    parts = pd.read_csv(io.StringIO(command("pick", "run", "--format", "parts")[1]), **as_text).set_index("part")
    assert parts.part_number["capacitor"] == guarded and parts.description["capacitor"].startswith(guarded)
    assert guarded in set(pd.read_csv("run/alternatives.csv", **as_text).foil)
    assert text in set(optim.read_run("run").alternatives.foil)

    assert command("pick", "run", "--format", "xlsx", "--out", "design.xlsx")[0] == 0
    book = openpyxl.load_workbook("design.xlsx")
    assert book.sheetnames == ["design", "limits", "parts", "firing", "coupon", "notes"]
    rows = [row for sheet in book for row in sheet.rows]
    cells = [cell for row in rows for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "b"}
    assert sum(cell.value == text.replace("\x07", "\ufffd") for cell in cells) == 3
    total = sum(cell.value for cell in book["parts"]["F"][1:])
    assert total == pytest.approx(values(command, "run")["system_mass_kg"])


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--format", "xlsx"], "--out design.xlsx"),
        (["--format", "fireing"], 'Did you mean "firing"?'),
        (["--format", "parts", "--units", "us"], "for the text only"),
        (["--set", "foil_thickness_um"], "expected NAME=VALUE"),
        (["--set", "foil_thicknes_um=3"], 'Did you mean "foil_thickness_um"?'),
        (["--set", "foil_thickness_um=2 kg"], "kg"),
        (["--set", "foil_thickness_um=-5"], "is outside 1 to 1000"),
        (["--set", "foil=steel"], "unknown foil"),
        (["--set", "cycle_s=60"], "is no variable"),
        (["--set", "sections=60"], '--where "sections == …"'),
        (["--set", "aspect_ratio=2", "--set", "Aspect_Ratio=3"], "given twice"),
    ],
)
def test_bad_requests(command, small_run, args, message):
    status, out, err = command("pick", small_run, *args)
    assert (status, out) == (2, "") and message in err


def bowl(inputs):
    """A model whose front is known: with c held, it is a + b = 1 + (c - 0.5)², where d is 0.3.

    The option "dear" adds 0.2 to b, and so is beaten. The option "weak" has a load of 2 or more, and so is infeasible.
    """
    kind = inputs["kind"]
    b = 1 - inputs["x"] + (inputs["c"] - 0.5) ** 2 + (inputs["d"] - 0.3) ** 2 + 0.2 * (kind == "dear")
    return {"a": inputs["x"], "b": b, "load": np.where(kind == "weak", 2 + inputs["d"], inputs["c"])}


@pytest.fixture(scope="module")
def bowl_result():
    """A run of `bowl`, which tests only read."""
    variables = {"kind": ["good", "dear", "weak"], "x": UNIT, "c": UNIT, "d": UNIT}
    limits = {"load": {"max": 0.95}}
    return optim.run(own(bowl, variables, ["a", "b", "load"], ["a", "b"], limits, seconds_per_design=1e-5))


def test_set_loses_the_same_share_of_each_objective_as_a_closed_form_says(bowl_result):
    """With c = 0.9, a + b grows from 1 to 1 + 0.4² = 1.16."""
    start = bowl_result.pick().values
    held = bowl_result.pick(fixed={"c": 0.9}).values
    assert (held.c, held.kind, held.feasible) == (0.9, "good", True)
    assert [held.a, held.b] == pytest.approx([1.16 * start.a, 1.16 * start.b], abs=2e-3)


def test_set_follows_a_goal_and_conditions(bowl_result):
    held = bowl_result.pick(where="a <= 0.25", minimize="b", fixed={"kind": "dear"}).values
    assert [held.a, held.b] == pytest.approx([0.25, 0.95], abs=1e-4)
    everything = {"kind": "good", "x": 0.1, "c": 0.2, "d": 0.3}
    assert bowl_result.pick(fixed=everything).values.b == pytest.approx(0.99)
    with pytest.raises(optim.NoDesign, match=r"load rules it out.*load is 0.97, above 0.95"):
        bowl_result.pick(fixed={"c": 0.97})


@pytest.mark.parametrize("how", [{"refine": True}, {"fixed": {"d": 0}}], ids=["refine", "set"])
def test_a_condition_is_on_the_nominal_figure_and_not_on_its_scatter(how):
    def line(inputs):
        return {"a": inputs["x"], "b": 1 - inputs["x"] + inputs["d"]}

    model = optim.Model("own", [*map(optim.Input, "xd")], [*map(optim.Output, "ab")], line, seconds_per_design=1e-5)
    tables = {
        "variables": {"x": UNIT, "d": UNIT},
        "objectives": {"minimize": ["a", "b"]},
        "constraints": {"a": {"max": 0.9}, "reliability": {"min": 0.99}},
        "scatter": {"x": {"sd": 0.01}},
        "search": {"front_size": 5},
    }
    result = optim.run(optim.load(tables, model=model))
    assert result.pick(where="a <= 0.6", minimize="b", **how).values.a == pytest.approx(0.6, abs=1e-4)
    # The study's own limit keeps its room for scatter, 2.326 standard deviations.
    assert result.pick(where="a <= 0.89", minimize="b", **how).values.a == pytest.approx(0.9 - 0.02326, abs=2e-4)


def test_set_takes_a_unit_and_gives_status_3_for_an_impossible_value(command, small_run):
    design = values(command, small_run, "--set", "foil_thickness_um=2 mil")
    assert design["foil_thickness_um"] == 50.8 and design["temperature_margin_k"] >= 0 and design["feasible"]
    status, out, err = command("pick", small_run, "--set", "aspect_ratio=100", "--set", "foil_thickness_um=100")
    assert (status, out) == (3, "") and "section_width_mm rules it out" in err


def test_a_beaten_option_gets_its_own_front_and_an_infeasible_one_its_closest_design(bowl_result):
    table = bowl_result.alternatives
    assert list(table) == [*bowl_result.front, "feasible", "violated"]
    assert list(table.design) == [f"A00{n}" for n in range(1, 7)]
    dear = table[table.kind == "dear"]
    (weak,) = table[table.kind == "weak"].itertuples()
    assert len(dear) == 5 and dear.feasible.all()
    assert dear.a.is_monotonic_increasing and dear.b.is_monotonic_decreasing
    assert (dear.a + dear.b).to_numpy() == pytest.approx(1.2, abs=0.05) and np.ptp(dear.a) > 0.99
    assert (weak.feasible, weak.violated) == (False, "load") and weak.load == pytest.approx(2, abs=1e-3)


def test_sorting_out_the_runners_up_keeps_an_options_best(monkeypatch):
    monkeypatch.setattr(archive, "UNSORTED_RUNNERS_UP", 0)
    variables = {"kind": ["good", "dear"], "x": UNIT, "c": UNIT, "d": UNIT}
    dear = optim.run(own(bowl, variables, ["a", "b"], ["a", "b"], seconds_per_design=1e-5)).alternatives
    assert len(dear) == 5 and (dear.a + dear.b).to_numpy() == pytest.approx(1.2, abs=0.05)


def test_a_search_from_an_alternative_keeps_its_option(bowl_result):
    for design in (bowl_result.pick("A003", refine=True), bowl_result.pick("A003", fixed={"c": 0.5})):
        assert design.values.kind == "dear" and design.values.a + design.values.b == pytest.approx(1.2, abs=1e-3)
    assert bowl_result.pick("A003", fixed={"kind": "good"}).values.kind == "good"


def test_where_takes_an_infeasible_alternative_only_when_its_option_is_asked_for(bowl_result):
    assert bowl_result.pick(where="kind == dear").values.feasible
    with pytest.warns(UserWarning, match="A006 is infeasible: load is 2"):
        assert bowl_result.pick(where="kind == weak").values.design == "A006"
    with pytest.raises(optim.NoDesign):
        bowl_result.pick(where="load > 1.5")
    with pytest.raises(optim.NoDesign, match=r'meets "b < 0.1".*alternatives .* have b from 0.2'):
        bowl_result.pick(where=["kind == dear", "b < 0.1"])


def test_an_alternative_is_picked_simulated_and_evaluates_to_its_row(command, small_run):
    stored = pd.read_csv(small_run / "alternatives.csv").iloc[0]
    design = values(command, small_run, "--design", "a001")
    assert design["feasible"] == stored.feasible and design["system_mass_kg"] == pytest.approx(stored.system_mass_kg)
    assert command("simulate", small_run, "--design", "A001", "--out", ".")[0] == 0
    again = pd.read_csv(io.StringIO(command("evaluate", small_run / "run.json", small_run / "alternatives.csv")[1]))
    assert (again.feasible[0], again.system_mass_kg[0]) == (stored.feasible, pytest.approx(stored.system_mass_kg))


def test_the_closest_designs_of_a_run_with_no_front_can_be_looked_at(command):
    optim.run(study_from(SMALL.replace("{ min = 0 }", "{ min = 900 }")), out="run")
    assert values(command, "run/partial", "--where", "foil == ss_304")["feasible"] is False
    assert command("simulate", "run/partial", "--design", "A001")[0] == 0
    assert "Mass by part" in command("pick", "run/partial", "--design", "A001")[1]
    assert command("pick", "run/partial")[0] == command("simulate", "run/partial")[0] == 2


def test_a_users_own_alternatives_file_is_neither_read_nor_lost(command):
    shutil.copytree(RELEASED / "f76248d/runs/icd_small", "old")
    Path("old/alternatives.csv").write_text("my,notes\n")
    assert optim.read_run("old").alternatives.empty
    with pytest.warns(UserWarning, match="kept as alternatives.kept1.csv"):
        command("run", "old/run.json", "--out", "old")
    assert Path("old/alternatives.kept1.csv").read_text() == "my,notes\n"


def test_a_released_run_gets_its_voltage_its_sheets_and_the_new_warnings(command):
    run = RELEASED / "e74207c/runs/icd_scatter"
    _, text, err = command("pick", run, "--max", "wrinkling_ratio")
    assert "Charge voltage" in text and "Mass by part" in text and "wrinkling limit" in err
    parts = pd.read_csv(io.StringIO(command("pick", run, "--format", "parts")[1]))
    assert parts.mass_kg.sum() == pytest.approx(values(command, run)["system_mass_kg"])


@pytest.mark.filterwarnings("ignore:.*edited")
def test_sheets_that_no_longer_match_their_run_say_so(command, small_run):
    shutil.copytree(small_run, "run")
    front = pd.read_csv("run/front.csv")
    front.assign(foil_thickness_um=front.foil_thickness_um + 1).to_csv("run/front.csv", index=False)
    assert "now comes out with system_mass_kg" in command("pick", "run", "--format", "parts")[2]
    assert "now comes out" in command("pick", "run", "--set", "aspect_ratio=5")[2]
    assert command("pick", "run", "--format", "parts", "--out", "run/front.csv")[0] == 2
    assert "now comes out" not in command("pick", small_run, "--format", "parts")[2]


def test_a_released_studys_formula_keeps_a_name_that_is_now_an_output():
    study = study_from(SMALL + '[formulas]\ncharge_voltage_v = "7 * charge_fraction"\n')
    assert optim.evaluate(study, study.baselines["paper"]).charge_voltage_v[0] == 7


@pytest.mark.parametrize(("cell", "shown"), [(400, "not 400"), ("0.4 m", "not 400"), ("long", 'not "long"')])
def test_an_output_column_that_differs_is_said_to_be_computed_anew(recwarn, cell, shown):
    study = study_from(SMALL)
    paper = dict(study.baselines["paper"])
    row = optim.evaluate(study, paper).iloc[0]
    rounded = f"{row.section_length_mm:.1f}"
    optim.evaluate(study, [paper | {"section_length_mm": text} for text in (rounded, rounded.replace(".", ","), "")])
    optim.sweep(study, row, {"cycle_s": [60]})
    assert not [warning for warning in recwarn if "computed anew" in str(warning.message)]
    with pytest.warns(UserWarning, match=f"row 0, column section_length_mm: is an output.*{shown}. Likewise sections"):
        optim.evaluate(study, paper | {"Section_Length_mm": cell, "sections": row.sections + 1})
    with pytest.warns(UserWarning, match="computed anew"):
        optim.sweep(study, paper | {"section_length_mm": cell}, {"cycle_s": [60]})
