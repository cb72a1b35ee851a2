"""The composite skin: lay-ups, the flat section against closed forms and Roy et al., and studies over many conditions."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, needs_data, table
from hypothesis import given
from hypothesis import strategies as st

import optim
from models.airfoil import skin
from models.laminate import section
from models.physics import layup
from models.physics.clouds import ENVELOPES
from optim.validation import laminate
from optim.validation.rows import evaluate_case


@given(st.lists(st.integers(-90, 90), min_size=1, max_size=8), st.floats(0.1, 100))
def test_a_layup_reads_back_and_an_isotropic_ply_has_no_direction(angles, conductivity):
    assert layup.parse(f"[{' / '.join(map(str, angles))}]S") == (*angles, *angles[::-1])
    assert layup.lateral_conductivity(angles[0], conductivity, conductivity, "tensor") == pytest.approx(conductivity)


@pytest.mark.parametrize("text", ["90/0", "[]", "[0//90]", "[450]", "[0_99999999999]", "[0/x]s", "[0_0]"])
def test_what_is_no_layup(text):
    with pytest.raises(optim.InputError, match=r"layup .*(lay-up|ply)"):
        evaluate_case("laminate", laminate.ROOM | {"layup": text})


def test_a_table_may_bring_its_own_layups():
    ours = evaluate_case("laminate", laminate.ROOM, {"layup": ["[90₂]s", "[0/±45]"]})
    # A ply conducts 10.5 W/(m·K) along its fibres and 0.95 across. Two at ±45° add up to the sum of those.
    assert list(ours.lateral_conductivity_w_m_k) == pytest.approx([10.5, (0.95 + 11.45) / 3])


def test_the_papers_numbers():
    """The sizing and the rises are printed by Roy et al. The time constants in s are from a separate, time-stepping solver."""
    sizing, panels, _ = laminate.sections()
    assert all(row.agrees for row in sizing.rows + panels.rows[:5])
    time_constants = [row.computed for row in panels.rows[-5:]]
    assert time_constants == pytest.approx([52, 60, 74, 92, 168], rel=0.04)


def test_a_thin_plate_against_the_fin_equation_and_its_time_constant():
    plate = section.Slab(thickness=1e-4, through_conductivity=200, lateral_conductivity=200, heat_capacity=2.4e6)
    width = 0.025
    gap = 0.05

    def two_plates(film_gap, fineness):
        columns = section.lay_out_columns(films=0, film_width=width, gap=film_gap, panel_width=0, fineness=fineness)
        return section.solve([plate] * 2, film_row=1, film=plate, columns=columns, outer_transfer=80, inner_transfer=20)

    # The fin parameter is m = √(h/(k·t)), with h = 80 + 20 W/(m²·K). The last column is the middle of the gap.
    m = np.sqrt(100 / (200 * 2e-4))
    fin_rise = np.sinh(m * width / 2) / np.sinh(m * (width + gap) / 2) / 100
    assert two_plates(gap, fineness=2).skin[-1] == pytest.approx(fin_rise, rel=3e-3)

    # Without a gap the plate warms as one lump, whose time constant is 2.4e6 × 2e-4 / 100 = 4.8 s.
    gapless = two_plates(0, fineness=1)
    assert gapless.skin_at(0, np.array([4.8, 99])) * 100 == pytest.approx([1 - np.exp(-1), 1], rel=1e-3)


def test_without_gaps_the_section_is_the_one_dimensional_sizing():
    fixed = laminate.BONDED | {"air_temperature_c": -20, "outer_transfer_w_m2_k": 200, "film_gap_mm": 0}
    fixed["contact_resistance_m2_k_w"] = 0.114e-3 / 2 / 0.12  # half of the film, which the section has too
    sized = evaluate_case("laminate", fixed)
    ours = evaluate_case("laminate", fixed | {"heater_flux_kw_m2": sized.sizing_flux_kw_m2})
    assert (ours.max_heater_c, ours.min_skin_c) == pytest.approx((70, sized.sizing_skin_c))
    # Shield, plies, film, paste and cork: each is its thickness in mm times its density in g/cm³.
    assert ours.mass_kg_m2 == pytest.approx(0.27 + 0.96 * 1.55 + 0.114 * 1.42 + 0.34 * 1.36 + 4.6 * 0.13)


def test_the_airfoils_sheets_resolve_a_gap_as_the_section_does():
    plies = [
        layer.ply("tensor") for layer in optim.load(ROOT / "studies/uav_cfrp_zones.toml").model.function.__self__.layers
    ]
    sheets = skin.sheets(plies, 5, 0)

    # Films of 25 mm at a pitch of 75 mm, as a cosine series. Each term heats the two coupled sheets by itself, and in
    # the middle of the gap the terms alternate in sign.
    wave = 2 * np.pi / 0.075 * np.arange(400)
    source = np.sinc(np.arange(400) / 3) / 3 * np.where(wave, 2, 1)
    outer = sheets.along[0] * wave**2 + 300 + sheets.inward[0]
    heater = sheets.along[1] * wave**2 + sheets.inward.sum()
    gap = (source * sheets.inward[0] / (outer * heater - sheets.inward[0] ** 2) * (-1) ** np.arange(400)).sum()
    fixed = laminate.BONDED | {"air_temperature_c": 0, "outer_transfer_w_m2_k": 300, "heater_flux_kw_m2": 10}
    assert 1e4 * gap == pytest.approx(evaluate_case("laminate", fixed).min_skin_c, abs=0.15)


def test_five_films_freeze_between_and_fifteen_do_not():
    assert laminate.wing(5, 50, 10)[0] <= 0 < laminate.wing(15, 2, 7.5)[0]


@needs_data
def test_appendix_c_against_its_digitisation():
    for row in table("appendix_c/appc_lwc").itertuples():
        envelope = ENVELOPES[f"{row.envelope}_maximum"]
        assert envelope.water_content(row.T_C, row.MVD_um, envelope.standard_extent) == pytest.approx(
            row.lwc_digitised, abs=0.026
        )
    for row in table("appendix_c/appc_extent_factor").query("envelope == 'continuous'").itertuples():
        assert ENVELOPES["continuous_maximum"].water_content(0, 15, row.extent_nmi) / 0.8 == pytest.approx(
            row.F, abs=0.02
        )


def across(**tables):
    """Return the study of the composite wing over an envelope, with these tables in place of its conditions."""
    document = optim.load(ROOT / "studies/uav_cfrp_envelope.toml").document()
    return {key: value for key, value in document.items() if key != "conditions"} | tables


def test_each_output_is_its_worst_and_the_report_says_where(tmp_path):
    envelope = {"name": "continuous_maximum", "air_temperature_c": [0, -20], "mvd_um": 25, "angle_of_attack_deg": [4]}
    study = optim.load(across(envelope=envelope, search={"max_evaluations": 500, "front_size": 3}))
    design = pd.DataFrame([study.baselines["uniform"]] * 2)
    single = optim.load(ROOT / "studies/uav_cfrp_zones.toml")
    each = optim.evaluate(
        single,
        design.assign(
            air_temperature_c=[0, -20], lwc_g_m3=[0.5, 0.15], pressure_pa=69682, mvd_um=25, angle_of_attack_deg=4
        ),
    )
    worst = optim.evaluate(study, design).iloc[0]
    assert (worst.min_skin_c, worst.max_heater_c, worst.runback_g_s_m) == (
        each.min_skin_c[1],
        each.max_heater_c[0],
        each.runback_g_s_m[0],
    )
    with pytest.raises(optim.InputError, match="set by the study's conditions"):
        optim.evaluate(study, design.assign(mvd_um=30))
    optim.run(study, out=tmp_path)
    assert (
        json.loads(Path(tmp_path, "details.json").read_text("utf-8"))["governing"]["D001"]["min_skin_c"]
        == "continuous, -20 °C, 25 µm, 4°"
    )
    assert "The worst condition is" in Path(tmp_path, "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"envelope": {"name": "continous_maximum"}}, 'Did you mean "continuous_maximum"'),
        ({"envelope": {"name": "continuous_maximum", "mvd_um": [50]}}, "50 is outside 15 to 40 µm"),
        ({"conditions": {"a": {"chord_m": 2}}}, "every condition sets it"),
        (
            {"conditions": {"a": {"lwc_g_m3": 1, "air_temperature_c": -5}, "b": {"lwc_g_m3": 2}}},
            '"air_temperature_c" has no default',
        ),
        (
            {
                "envelope": {"name": "continuous_maximum"},
                "conditions": {"dive": {"airspeed_m_s": 300, "air_temperature_c": -5, "lwc_g_m3": 1}},
            },
            "in the condition dive",
        ),
    ],
)
def test_bad_conditions(tables, message):
    with pytest.raises(optim.InputError, match=message):
        optim.load(across(**tables))
