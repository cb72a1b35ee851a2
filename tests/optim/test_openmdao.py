"""A study as an OpenMDAO component: its values, units and derivatives."""

import pytest
from conftest import PAPER, ROOT

import optim

om = pytest.importorskip("openmdao.api")


def problem_of(study, design, **totals):
    from optim.openmdao import StudyComponent

    problem = om.Problem(reports=False)
    problem.model.add_subsystem("ice", StudyComponent(study, design), promotes=["*"])
    if totals:
        problem.model.approx_totals(**totals)
    problem.setup(force_alloc_complex=True)
    problem.run_model()
    return problem


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("path", sorted((ROOT / "studies").glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_is_a_component(path):
    study = optim.load(path)
    design, name = next(iter(study.baselines.values()), {"method": "icd", "cuts": 1}), study.model.outputs[0].name
    assert problem_of(path, design).get_val(name)[0] == optim.evaluate(study, design)[name][0]


def test_a_difference_of_temperatures_takes_no_offset():
    problem = problem_of({"model": "icd", "fixed": PAPER}, {})
    margin = 482 - problem.get_val("no_ice_temperature_c", units="degC")[0]
    found = [problem.get_val("temperature_margin_k", units=unit)[0] for unit in ("K", "degC", "degF")]
    assert found == pytest.approx([margin, margin, 1.8 * margin])


def test_a_complex_step_gives_the_derivative():
    problem = problem_of({"model": "handbook"}, {}, method="cs")
    slope = problem.compute_totals("average_power_kw", "protected_area_m2")["average_power_kw", "protected_area_m2"]
    assert slope[0, 0] == pytest.approx(problem.get_val("mean_flux_kw_m2")[0])


def of_one_input(item, function, start=None, **totals):
    model = optim.Model("m", [item], [optim.Output("y")], lambda x: {"y": function(x["x"])})
    return problem_of(optim.load({}, model=model), {} if start is None else {"x": start}, **totals)


@pytest.mark.parametrize("totals", [{}, {"method": "cs"}], ids=["own", "complex"])
@pytest.mark.parametrize("bounds", [{"low": 1e-6, "high": 1e-3}, {}], ids=["bounded", "unbounded"])
def test_a_small_input_gets_a_small_step(bounds, totals):
    problem = of_one_input(optim.Input("x", "m", default=25e-6, **bounds), lambda x: 1e-6 / x, **totals)
    assert problem.compute_totals("y", "x")["y", "x"][0, 0] == pytest.approx(-1600, rel=1e-3)


@pytest.mark.parametrize("totals", [{}, {"method": "cs"}, {"method": "fd"}], ids=["own", "complex", "forward"])
@pytest.mark.parametrize("start", [0.0, 1.0])
def test_no_step_leaves_an_inputs_range(start, totals):
    item = optim.Input("x", low=0, high=1, default=0.5)
    problem = of_one_input(item, lambda x: (x * (1 - x)) ** 2.5 + 3 * x, start, **totals)
    assert problem.compute_totals("y", "x")["y", "x"][0, 0] == pytest.approx(3, rel=1e-3)


def test_a_step_on_which_the_model_fails_is_left_out():
    problem = of_one_input(optim.Input("x", default=2), lambda x: 3 * x + 0 * (2 - x) ** 0.5)
    assert problem.compute_totals("y", "x")["y", "x"][0, 0] == pytest.approx(3)


def test_a_bound_has_room_for_rounding_and_no_more():
    problem = problem_of({"model": "handbook"}, {"air_temperature_c": 0})
    at_freezing = problem.get_val("average_power_kw").copy()
    problem.set_val("air_temperature_c", 32, units="degF")
    problem.run_model()
    assert problem.get_val("average_power_kw") == at_freezing
    problem.set_val("air_temperature_c", 32.001, units="degF")
    with pytest.raises(om.AnalysisError, match="is outside -60 to 0"):
        problem.run_model()


@pytest.mark.parametrize(("value", "unit"), [(10, "deltaK"), (10, "K"), (18, "degR")])
def test_the_units_that_the_manual_calls_safe_for_a_difference_are_so(value, unit):
    problem = of_one_input(optim.Input("x", "K", default=5), lambda x: 1 * x)
    problem.set_val("x", value, units=unit)
    problem.run_model()
    assert problem.get_val("y")[0] == pytest.approx(10)


def test_a_row_of_results_keeps_its_formulas():
    study = optim.load({"model": "handbook", "formulas": {"heat_on_s": "cycle_s / 20"}})
    problem = problem_of(study, optim.evaluate(study, {"cycle_s": 120}).iloc[0])
    problem.set_val("cycle_s", 240)
    problem.run_model()
    assert problem.get_val("cyclic_flux_kw_m2")[0] == optim.evaluate(study, {"cycle_s": 240}).cyclic_flux_kw_m2[0]


def test_a_narrow_range_far_from_zero_gets_a_step_to_match():
    problem = of_one_input(optim.Input("x", default=1004, low=999.5, high=1010), lambda x: 1 / (x - 999))
    assert problem.compute_totals("y", "x")["y", "x"][0, 0] == pytest.approx(-0.04, rel=1e-3)


@pytest.mark.parametrize("unit", ["9**9**9", "11**11**11"])
def test_a_tower_of_powers_is_not_handed_to_openmdao_as_a_unit(unit):
    from optim.openmdao import StudyComponent

    model = optim.Model(
        "own", [optim.Input("x", default=1)], [optim.Output("y", unit)], lambda inputs: {"y": inputs["x"]}
    )
    problem = om.Problem(reports=False)
    component = problem.model.add_subsystem("own", StudyComponent(optim.load({}, model=model)))
    problem.setup()
    assert component.get_io_metadata("output")["y"]["units"] is None
