"""Roy et al.: sizing, conductivities, the five test panels and the wing."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from models.laminate.sizing import plate_transfer
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation.rows import Comparison, Row, computed, quietly

SHIELDED = {"shield_thickness_mm": 0.1}
CORKED = SHIELDED | {"insulation_thickness_mm": 1.7}
BONDED = SHIELDED | {"insulation_thickness_mm": 4.6, "bond_thickness_mm": 0.17, "heater_ply": 9}
# What differs from the model's defaults; then W/m², heat transfer above and below, and the measured K and s.
PANELS: tuple[tuple[dict[str, Any], float, float, float, float, float], ...] = (
    ({"layup": "[0_2/45/-45]s", "films": 1}, 1042, 9.89, 7.26, 34.7, 71.2),
    (SHIELDED | {"films": 1}, 1041, 6.59, 7.03, 18.9, 81.7),
    (CORKED | {"films": 1}, 1045, 6.63, 8.57, 19.1, 134.4),
    (CORKED | {"films": 2, "film_gap_mm": 75}, 1031, 6.85, 8.74, 21.2, 177.4),
    (BONDED | {"films": 2, "film_gap_mm": 50}, 1031, 7.13, 8.98, 24.7, 226.8),
)
ROOM = {"air_temperature_c": 26, "outer_transfer_w_m2_k": 5}


def sections() -> Iterator[Comparison]:
    yield from (_sizing(), _panels(), _wing())


def _sizing() -> Comparison:
    per_metre, prandtl = 0.7885 * 128.6 / 1.469e-5, 1005 * 1.469e-5 / 0.0225
    laminar = plate_transfer(5e5, prandtl, 0.0225, 5e5 / per_metre, turbulent=False)
    turbulent = plate_transfer(0.3 * per_metre, prandtl, 0.0225, 0.3, turbulent=True)
    cases = (("still air", -40, 5, 1.10, 0.92), ("laminar", -55, laminar, 16.11, 15.91))
    rows = []
    for name, air, transfer, *fluxes in (*cases, ("turbulent", -55, turbulent, 26.83, 26.63)):
        for cork, printed in zip((0, 4), fluxes, strict=True):
            fixed = {"air_temperature_c": air, "outer_transfer_w_m2_k": transfer, "insulation_thickness_mm": cork}
            ours = computed("laminate", fixed).sizing_flux_kw_m2
            rows.append(Row(f"{name}{', with cork' * bool(cork)}, kW/m²", printed, ours, margin=0.01))
    layups = (
        ("[90/0/27/-27]s", 0, 5.67),
        ("[90/36/0_2]s", 0, 4.84),
        ("[0_2/45/-45]s", 0, 4.52),
        ("[90/0/27/-27]s", 0.1, 25.70),
    )
    tensor = []
    for layup, shield, printed in layups:
        stack = ROOM | {"layup": layup, "shield_thickness_mm": shield}
        paper, ours = computed("laminate", stack, {"lateral_rule": ["paper", "tensor"]}).lateral_conductivity_w_m_k
        rows.append(Row(f"{layup}{' with aluminium' * bool(shield)}, W/(m·K)", printed, paper, margin=0.005))
        tensor.append(f"{ours:.2f}")
    note = f"The conductivities are by the paper's rule. The tensor rule, our default, gives {', '.join(tensor)}."
    return Comparison("Laminate sizing and lateral conductivity (Roy et al.)", rows, note)


def _panels() -> Comparison:
    slow = (
        "The measured panels warm more slowly than their heat capacity explains. Sensor lag or the support may be why."
    )
    drop = "The paper's own model is also too warm between the films."
    rises, lags, drops = [], [], []
    for number, (own, flux, above, below, rise, lag) in enumerate(PANELS, start=1):
        cooling = {"outer_transfer_w_m2_k": above, "inner_transfer_w_m2_k": below}
        ours = computed("laminate", ROOM | own | cooling | {"heater_flux_kw_m2": flux / 1e3})
        rises.append(Row(f"panel {number}: rise, K", rise, ours.max_skin_c - 26, margin=2.5 if number == 1 else 1))
        lags.append(Row(f"panel {number}: time constant, s", lag, ours.time_constant_s, slow))
        if number > 3:
            drops.append(
                Row(f"panel {number}: drop between films, K", (8.5, 4.4)[number - 4], ours.gap_drop_k, drop, margin=0.5)
            )
    note = (
        "The paper derived its heat transfer from these panels' temperatures, so the rises are not a blind prediction."
    )
    return Comparison("Laminate test panels", rises + drops + lags, note)


def wing(films: int, gap: float, flux: float) -> Any:
    """The paper's wing with one flux in all its films, and a narrow zone's worth of skin at each film's middle."""
    study = load(examples()["uav_cfrp_zones"]).document()
    centres = [(k - (films - 1) / 2) * (25 + gap) for k in range(films)]
    study["zones"] = {f"film{k}": {"start_mm": c - 12.5, "end_mm": c + 12.5} for k, c in enumerate(centres)}
    study["fixed"] |= {f"zone_{name}_kw_m2": flux for name in study["zones"]}
    ours = quietly(load(study | {"variables": {}, "baselines": {}}), pd.DataFrame(index=[0])).iloc[0]
    return ours.min_skin_c, max(ours[f"zone_{name}_skin_c"] for name in study["zones"]), ours.power_kw


def _wing() -> Comparison:
    low, high, power = wing(15, 2, 7.5)
    other = "The printed range is read from another simulation, with isotropic plies and its own boundary layer."
    return Comparison(
        "The composite wing at 102 m/s, -6.65 °C and 0.78 g/m³",
        [
            Row("15 films at 7.5 kW/m²: coldest skin, °C", 0, low, other, margin=2),
            Row("15 films at 7.5 kW/m²: warmest film centre, °C", 13, high, other, margin=2),
            Row("15 films at 7.5 kW/m²: power, kW", 16.9, power),
            Row(
                "5 films at 10 kW/m²: coldest gap, °C",
                0,
                wing(5, 50, 10)[0],
                'The paper says "0 °C or below".',
                margin=1,
            ),
        ],
    )
