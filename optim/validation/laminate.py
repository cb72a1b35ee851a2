"""The models `laminate` and `airfoil` against Roy et al.: sizing, conductivities, five test panels and a wing."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from models.laminate.sizing import plate_transfer
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation.rows import Comparison, Row, evaluate_case, evaluate_quietly

# The air of the paper's sizing in flight, in SI.
AIR_SPEED = 128.6  # m/s
AIR_DENSITY = 0.7885  # kg/m³
AIR_VISCOSITY = 1.469e-5  # Pa·s
AIR_CONDUCTIVITY = 0.0225  # W/(m·K)
AIR_SPECIFIC_HEAT = 1005  # J/(kg·K)
TRANSITION_REYNOLDS = 5e5  # where its laminar plate ends
TURBULENT_LENGTH_M = 0.3  # from the plate's edge to where the turbulent heat transfer is taken
CORK_MM = 4  # of insulation behind the skin

ROOM_C = 26
ROOM = {"air_temperature_c": ROOM_C, "outer_transfer_w_m2_k": 5}
FILM_WIDTH_MM = 25  # of one strip of heater, which is called a film


class MeasuredPanel(NamedTuple):
    """One of the paper's test panels in still air, and what was measured on it."""

    inputs: dict[str, Any]  # those that differ from the model's defaults
    flux_w_m2: float
    outer_transfer_w_m2_k: float
    inner_transfer_w_m2_k: float
    rise_k: float  # of the warmest skin over the room
    time_constant_s: float
    gap_drop_k: float | None = None  # between two films
    rise_margin_k: float = 1  # within which our rise agrees


class FilmWing(NamedTuple):
    """What we compute for the paper's wing."""

    coldest_skin_c: float
    warmest_film_c: float
    power_kw: float


SHIELDED = {"shield_thickness_mm": 0.1}
CORKED = SHIELDED | {"insulation_thickness_mm": 1.7}
BONDED = SHIELDED | {"insulation_thickness_mm": 4.6, "bond_thickness_mm": 0.17, "heater_ply": 9}
PANELS = (
    MeasuredPanel({"layup": "[0_2/45/-45]s", "films": 1}, 1042, 9.89, 7.26, 34.7, 71.2, rise_margin_k=2.5),
    MeasuredPanel(SHIELDED | {"films": 1}, 1041, 6.59, 7.03, 18.9, 81.7),
    MeasuredPanel(CORKED | {"films": 1}, 1045, 6.63, 8.57, 19.1, 134.4),
    MeasuredPanel(CORKED | {"films": 2, "film_gap_mm": 75}, 1031, 6.85, 8.74, 21.2, 177.4, gap_drop_k=8.5),
    MeasuredPanel(BONDED | {"films": 2, "film_gap_mm": 50}, 1031, 7.13, 8.98, 24.7, 226.8, gap_drop_k=4.4),
)


def sections() -> Iterator[Comparison]:
    """Yield the comparisons with the paper."""
    yield from (_sizing(), _panels(), _wing())


def _sizing_fluxes() -> list[Row]:
    """Compare the flux that the paper's one-dimensional sizing needs in three kinds of air, with and without cork."""
    reynolds_per_m = AIR_DENSITY * AIR_SPEED / AIR_VISCOSITY
    prandtl = AIR_SPECIFIC_HEAT * AIR_VISCOSITY / AIR_CONDUCTIVITY
    laminar_length_m = TRANSITION_REYNOLDS / reynolds_per_m
    turbulent_reynolds = TURBULENT_LENGTH_M * reynolds_per_m
    laminar = plate_transfer(TRANSITION_REYNOLDS, prandtl, AIR_CONDUCTIVITY, laminar_length_m, turbulent=False)
    turbulent = plate_transfer(turbulent_reynolds, prandtl, AIR_CONDUCTIVITY, TURBULENT_LENGTH_M, turbulent=True)

    def pair(name: str, air_c: float, transfer: float, bare_kw_m2: float, corked_kw_m2: float) -> list[Row]:
        air = {"air_temperature_c": air_c, "outer_transfer_w_m2_k": transfer}
        bare = evaluate_case("laminate", air | {"insulation_thickness_mm": 0})
        corked = evaluate_case("laminate", air | {"insulation_thickness_mm": CORK_MM})
        return [
            Row(f"{name}, kW/m²", bare_kw_m2, bare.sizing_flux_kw_m2, margin=0.01),
            Row(f"{name}, with cork, kW/m²", corked_kw_m2, corked.sizing_flux_kw_m2, margin=0.01),
        ]

    return [
        *pair("still air", air_c=-40, transfer=5, bare_kw_m2=1.10, corked_kw_m2=0.92),
        *pair("laminar", air_c=-55, transfer=laminar, bare_kw_m2=16.11, corked_kw_m2=15.91),
        *pair("turbulent", air_c=-55, transfer=turbulent, bare_kw_m2=26.83, corked_kw_m2=26.63),
    ]


def _sizing() -> Comparison:
    """Compare the sizing fluxes, and the lateral conductivity of four lay-ups."""
    rows = _sizing_fluxes()
    # Each is the plies' angles, the aluminium shield's thickness in mm, and the printed conductivity in W/(m·K).
    layups = (
        ("[90/0/27/-27]s", 0, 5.67),
        ("[90/36/0_2]s", 0, 4.84),
        ("[0_2/45/-45]s", 0, 4.52),
        ("[90/0/27/-27]s", 0.1, 25.70),
    )
    by_tensor_rule = []
    for layup, shield_mm, printed in layups:
        stack = ROOM | {"layup": layup, "shield_thickness_mm": shield_mm}
        paper, tensor = evaluate_case(
            "laminate", stack, {"lateral_rule": ["paper", "tensor"]}
        ).lateral_conductivity_w_m_k
        name = f"{layup} with aluminium" if shield_mm else layup
        rows.append(Row(f"{name}, W/(m·K)", printed, paper, margin=0.005))
        by_tensor_rule.append(f"{tensor:.2f}")
    listed = ", ".join(by_tensor_rule)
    note = f"The conductivities are by the paper's rule. The tensor rule, our default, gives {listed}."
    return Comparison("Laminate sizing and lateral conductivity (Roy et al.)", rows, note)


def _panels() -> Comparison:
    """Compare each test panel's temperature rise, its drop between films, and how fast it warms."""
    slow = (
        "The measured panels warm more slowly than their heat capacity explains. Sensor lag or the support may be why."
    )
    too_warm = "The paper's own model is also too warm between the films."
    rises = []
    drops = []
    time_constants = []
    for number, panel in enumerate(PANELS, start=1):
        heating = {
            "heater_flux_kw_m2": panel.flux_w_m2 / 1e3,
            "outer_transfer_w_m2_k": panel.outer_transfer_w_m2_k,
            "inner_transfer_w_m2_k": panel.inner_transfer_w_m2_k,
        }
        ours = evaluate_case("laminate", ROOM | panel.inputs | heating)
        name = f"panel {number}"
        rises.append(Row(f"{name}: rise, K", panel.rise_k, ours.max_skin_c - ROOM_C, margin=panel.rise_margin_k))
        if panel.gap_drop_k is not None:
            quantity = f"{name}: drop between films, K"
            drops.append(Row(quantity, panel.gap_drop_k, ours.gap_drop_k, reason=too_warm, margin=0.5))
        quantity = f"{name}: time constant, s"
        time_constants.append(Row(quantity, panel.time_constant_s, ours.time_constant_s, reason=slow))
    note = (
        "The paper derived its heat transfer from these panels' temperatures, so the rises are not a blind prediction."
    )
    return Comparison("Laminate test panels", rises + drops + time_constants, note)


def wing(films: int, gap_mm: float, flux_kw_m2: float) -> FilmWing:
    """Solve the paper's wing with evenly spaced films about its nose. Each film is a zone, and all have one flux."""
    study = load(examples()["uav_cfrp_zones"]).document()
    study["zones"] = {}
    for index in range(films):
        centre_mm = (index - (films - 1) / 2) * (FILM_WIDTH_MM + gap_mm)
        zone = {"start_mm": centre_mm - FILM_WIDTH_MM / 2, "end_mm": centre_mm + FILM_WIDTH_MM / 2}
        study["zones"][f"film{index}"] = zone
    study["fixed"] |= {f"zone_{name}_kw_m2": flux_kw_m2 for name in study["zones"]}
    one_design = load(study | {"variables": {}, "baselines": {}})
    ours = evaluate_quietly(one_design, pd.DataFrame(index=[0])).iloc[0]
    return FilmWing(
        coldest_skin_c=ours.min_skin_c,
        warmest_film_c=max(ours[f"zone_{name}_skin_c"] for name in study["zones"]),
        power_kw=ours.power_kw,
    )


def _wing() -> Comparison:
    """Compare the paper's simulated wing, with films close together and far apart."""
    close = wing(films=15, gap_mm=2, flux_kw_m2=7.5)
    apart = wing(films=5, gap_mm=50, flux_kw_m2=10)
    simulated = "The printed range is read from another simulation, with isotropic plies and its own boundary layer."
    vague = 'The paper says "0 °C or below".'
    rows = [
        Row("15 films at 7.5 kW/m²: coldest skin, °C", 0, close.coldest_skin_c, reason=simulated, margin=2),
        Row("15 films at 7.5 kW/m²: warmest film centre, °C", 13, close.warmest_film_c, reason=simulated, margin=2),
        Row("15 films at 7.5 kW/m²: power, kW", 16.9, close.power_kw),
        Row("5 films at 10 kW/m²: coldest gap, °C", 0, apart.coldest_skin_c, reason=vague, margin=1),
    ]
    return Comparison("The composite wing at 102 m/s, -6.65 °C and 0.78 g/m³", rows)
