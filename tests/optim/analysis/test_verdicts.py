"""Verdicts on options, and advice where nothing is feasible."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import B787, SMALL, UNIT, own
from scipy.stats import norm

import optim

SUGGESTION = re.compile(r"\[constraints\] (\w+): (min|max) = (\S+) to (\S+) ")


def metals(search=None):
    """Return a study of five metals. Each has its least heat and its least stress at u = 0.6, and both scatter by 1.

    Both limits are 10. "hot" misses one by 3. "weak" and "warm" meet them, but with too little room for the scatter.
    """
    least_heat_and_stress = {"good": (0, 0), "dear": (0, 0), "hot": (13, 0), "weak": (0, 9.5), "warm": (9, 7.9)}

    def function(inputs):
        heat, stress = np.array([least_heat_and_stress[name] for name in inputs["metal"]]).T
        bowl = 40 * (inputs["u"] - 0.6) ** 2
        return {
            "cost": inputs["u"] + (inputs["metal"] == "dear"),
            "heat": heat + bowl + inputs["e"],
            "stress": stress + bowl + inputs["f"],
        }

    declared = [
        optim.Input("metal", options=list(least_heat_and_stress)),
        optim.Input("u"),
        optim.Input("e", default=0),
        optim.Input("f", default=0),
    ]
    model = optim.Model("own", declared, [optim.Output(name) for name in ("cost", "heat", "stress")], function)
    study = {
        "variables": {"metal": "all", "u": UNIT},
        "objectives": {"minimize": "cost"},
        "constraints": {"heat": {"max": 10}, "stress": {"max": 10}, "reliability": {"min": 0.99}},
        "scatter": {"e": {"sd": 1}, "f": {"sd": 1}},
        "search": search or {},
    }
    return optim.load(study, model=model)


def test_each_option_loses_on_its_physical_limit():
    result = optim.run(metals())
    choices = result.choices.set_index("option")
    assert list(choices.verdict) == ["on_front", "beaten", "infeasible", "infeasible", "infeasible"]
    assert list(choices.ruled_out_by) == ["", "", "heat", "stress", "heat"]
    assert choices.missed_by.hot == pytest.approx(3, abs=0.01)
    percent_failing = float(re.search(r"stress in ([\d.]+) %", choices.reason.weak)[1])
    assert percent_failing == pytest.approx(100 * norm.sf(0.5), abs=0.5)  # it has half a standard deviation to spare
    assert "lowest cost" in choices.reason.good and "dear" in choices.reason.good
    # The winner has 2.6 to spare in both limits, which bind only through the scatter.
    assert [limit["share"] for limit in result.record["constraints"]] == [1, 1, 1]


@pytest.mark.parametrize("search", [{"max_evaluations": 40}, {"max_seconds": 1e-9}, {"algorithm": "nsga2"}])
def test_a_search_that_has_not_examined_an_option_does_not_call_it_infeasible(search):
    choices = optim.run(metals(search)).choices.set_index("option")
    assert set(choices.verdict[["hot", "weak", "warm"]]) == {"not_found"} and set(choices.ruled_out_by) == {""}


def test_the_only_feasible_option_says_what_rules_out_the_others():
    def function(inputs):
        return {"a": inputs["u"], "heat": 2.0 * (inputs["glue"] == "soft"), "shear": 2.0 * (inputs["glue"] == "hard")}

    limits = {"heat": {"max": 1}, "shear": {"max": 1}}
    study = own(function, {"glue": ["best", "soft", "hard"], "u": UNIT}, ["a", "heat", "shear"], ["a"], limits)
    reason = optim.run(study).choices.reason[0]
    assert reason == "the only glue that meets every limit: heat rules out soft; shear rules out hard"


def follow(study, advice):
    """Yield each way of following the advice, as the changed study and its new bounds. Every change must loosen."""
    alone, _, together = "\n".join(advice).partition("together")
    ways = [[change] for change in SUGGESTION.findall(alone)]
    ways.append(SUGGESTION.findall(together))
    for changes in ways:
        constraints = dict(study["constraints"])
        for name, side, old, new in changes:
            assert float(new) > float(old) if side == "max" else float(new) < float(old)
            constraints[name] = constraints[name] | {side: float(new)}
        if changes:
            yield study | {"constraints": constraints}, {name: float(new) for name, _, _, new in changes}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("flux", [45, 25])
def test_advice_leaves_a_limit_room_for_its_scatter(flux):
    study = {
        "model": "handbook",
        "variables": {"heat_on_s": {"min": 2, "max": 8}},
        "objectives": {"minimize": ["heat_on_s"]},
        "constraints": {"cyclic_flux_kw_m2": {"max": flux}, "reliability": {"min": 0.99}},
        "scatter": {"heat_on_s": {"sd_percent": 20}},
    }
    # The flux falls as the heating time grows. So 99 % of units need no more than at the longest time's 1 % quantile.
    needed = optim.evaluate(study, {"heat_on_s": 8 * (1 - 0.2 * norm.ppf(0.99))}).cyclic_flux_kw_m2[0]
    ways = list(follow(study, optim.run(study).record["advice"]))
    _, first_bounds = ways[0]
    assert first_bounds == {"cyclic_flux_kw_m2": 57.5}
    assert needed == pytest.approx(57.5, abs=0.05)
    assert len(ways) == (2 if flux == 45 else 1)  # a lower reliability helps only if the nominal design is feasible
    assert all(len(optim.run(changed).front) for changed, _ in ways)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_advice_where_no_one_limit_will_do():
    study = {
        "model": "handbook",
        "variables": {"heat_on_s": {"min": 2, "max": 8}},
        "objectives": {"minimize": ["heat_on_s"]},
        "constraints": {"cyclic_flux_kw_m2": {"max": 25}, "strip_flux_kw_m2": {"max": 1}, "reliability": {"min": 0.99}},
        "scatter": {"heat_on_s": {"sd_percent": 5}, "airspeed_m_s": {"sd": 5}},
    }
    ((changed, changes),) = follow(study, optim.run(study).record["advice"])
    assert set(changes) == {"cyclic_flux_kw_m2", "strip_flux_kw_m2"} and len(optim.run(changed).front)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_advice_for_a_deicer_on_too_cold_a_day_loosens_and_finds_a_design():
    study = tomllib.loads(B787.read_text("utf-8"))
    study["fixed"] |= {"air_temperature_c": -45, "strip_area_m2": 0.7, "protected_span_m": 17}
    study["variables"] |= {"foil": ["ss_17_7ph"], "adhesive": ["cotronics_1531"], "switch": ["vishay_70tps16"]}
    study["variables"] |= {"capacitor": ["film_1mf_1100v"], "foil_thickness_um": [50.8]}
    study |= {"baselines": {}, "search": {"front_size": 10}}
    ways = list(follow(study, optim.run(study).record["advice"]))
    assert any("temperature_margin_k" in changes for _, changes in ways)
    assert all(len(optim.run(changed).front) for changed, _ in ways)


def test_an_infeasible_run_gets_a_report(command):
    text = SMALL.replace("[search]", "average_power_kw = { max = 0.2 }\n[search]").replace("Small", "<b>Small")
    Path("s.toml").write_text(text, encoding="utf-8")
    status, _, err = command("run", "s.toml", "--out", "out")
    page = Path("out/partial/report.html").read_text("utf-8")
    assert status == 3 and str(Path("out/partial/report.html")) in err and "<b>Small" not in page
    assert SUGGESTION.search(err)[0] in page and "The closest designs" in page and "✗" in page
    assert set(pd.read_csv("out/partial/choices.csv").verdict) == {"infeasible"}
    Path("out/partial/report.html").unlink()
    assert command("report", "out/partial")[0] == 0 and Path("out/partial/report.html").read_text("utf-8") == page
    status, _, err = command("pick", "out/partial")
    assert status == 2 and "no feasible design" in err
