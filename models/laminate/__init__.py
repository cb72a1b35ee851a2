"""Heater films in a flat composite skin (Roy et al.): how hot the films run, and how cold the gaps."""

from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits

from models.base.declaration import Check, Curve, Input, Inputs, Model, Output, Outputs, Rule, take
from models.laminate import drawing, section, sizing
from models.laminate.section import Response, Slab
from models.physics import layup

_angles = lru_cache(maxsize=1024)(layup.parse)


def _slab(x: Inputs, role: str, thickness: float) -> Slab:
    conductivity = float(x[role].conductivity_w_m_k)
    return Slab(thickness, conductivity, conductivity, float(x[role].heat_capacity))


def _stack(x: Inputs) -> tuple[list[Slab], int, dict[str, float]]:
    """One design's rows of cells from the outside in, the film's row, and what follows from them alone."""
    record = x["ply"]
    plain, fibre = _slab(x, "ply", record.ply_thickness_mm * 1e-3), record.fibre_conductivity_w_m_k
    along = [layup.lateral_conductivity(a, fibre, plain.across, x["lateral_rule"]) for a in _angles(x["layup"])]
    size = {role: x[f"{role}_thickness_mm"] * 1e-3 for role in ("shield", "bond", "film", "insulation")}
    behind = x["heater_ply"] > len(along)
    # Behind the last ply, the films lie in a layer of their own, with the bond's paste between them.
    inner = [plain._replace(along=k) for k in along] + [_slab(x, "bond", size["film"])] * int(behind)
    bonds = [_slab(x, "bond", size["bond"])] * int(size["bond"] > 0)
    front = [_slab(x, "shield", size["shield"]), *bonds] if size["shield"] else []
    back = [*bonds, *(_slab(x, "insulation", size["insulation"] * part) for part in (0.1, 0.2, 0.3, 0.4))]
    back = back if size["insulation"] else []
    row = len(front) + min(int(x["heater_ply"]), len(inner)) - 1

    carrying = front[:1] + inner[: len(along)]
    size["bond"] *= bool(front) + bool(back)
    size |= {"film": size["film"] * _cover(x), "ply": plain.thickness * len(along)}
    return [*front, *inner, *back], row, {
        "lateral_conductivity_w_m_k": sum(s.along * s.thickness for s in carrying) / sum(s.thickness for s in carrying),
        "mass_kg_m2": sum(t * x[role].density_kg_m3 for role, t in size.items()),
    }  # fmt: skip


def _cover(x: Inputs) -> float:
    return float(x["film_width_mm"] / (x["film_width_mm"] + x["film_gap_mm"]))


def _respond(x: Inputs, slabs: list[Slab], row: int, fineness: float) -> tuple[Response, int, int]:
    """With the columns of the warmest skin, and of the coldest between the outermost films."""
    sizes = (x[name] * 1e-3 for name in ("film_width_mm", "film_gap_mm", "panel_width_mm"))
    grid = section.columns(int(x["films"]), next(sizes), next(sizes), next(sizes), fineness)
    film = _slab(x, "film", slabs[row].thickness)
    response = section.respond(slabs, row, film, *grid, x["outer_transfer_w_m2_k"], x["inner_transfer_w_m2_k"])
    last = np.flatnonzero(response.heated)[-1] if x["films"] else len(response.y) - 1
    return response, int(response.skin.argmax()), int(response.skin[: last + 1].argmin())


def _one(x: Inputs, fineness: float) -> dict[str, float]:
    slabs, row, own = _stack(x)
    response, warmest, coldest = _respond(x, slabs, row, fineness)
    flux, air, skin = x["heater_flux_kw_m2"] * 1e3, x["air_temperature_c"], response.skin
    rise, contact = x["heater_limit_c"] - air, x["contact_resistance_m2_k_w"]
    outward, inward = (
        float(sizing.path_flux(rise, contact + sum(s.thickness / s.across for s in path), x[f"{side}_transfer_w_m2_k"]))
        for side, path in (("outer", slabs[:row]), ("inner", slabs[row + 1 :]))
    )
    target = (1 - np.exp(-1)) * skin[warmest]
    return own | {
        "sizing_flux_kw_m2": (outward + inward) / 1e3,
        "sizing_outer_flux_kw_m2": outward / 1e3,
        "sizing_skin_c": air + outward / x["outer_transfer_w_m2_k"],
        "max_heater_c": air + flux * response.heater.max(),
        "max_skin_c": air + flux * skin[warmest],
        "min_skin_c": air + flux * skin[coldest],
        "gap_drop_k": flux * (skin[warmest] - skin[coldest]),
        "time_constant_s": brentq(lambda t: response.skin_at(warmest, t) - target, 0, 20 * response.lags.max()),
        "mean_flux_kw_m2": flux * _cover(x) / 1e3,
    }


def _not_a_ply(x: Inputs) -> np.ndarray:
    return np.asarray(np.isnan(x["ply"].fibre_conductivity_w_m_k + x["ply"].ply_thickness_mm))


def evaluate(x: Inputs, fineness: float = 1.0) -> Outputs:
    """Each design has a grid of its own, so each is solved alone."""
    out = {item.name: np.full(len(x["layup"]), np.nan) for item in OUTPUTS}
    with threadpool_limits(1):  # so that the last digits do not depend on the number of cores
        for i in np.flatnonzero(~_not_a_ply(x)):
            for name, value in _one(take(x, i), fineness).items():
                out[name][i] = value
    return out | {"overheated": out["max_heater_c"] > layup.HOTTEST_C}


def recheck(x: Inputs) -> Outputs:
    fine = evaluate(x, 3.0)
    return {name: fine[name] for name in ("max_heater_c", "min_skin_c")}


def detail(x: Inputs) -> list[Curve]:
    one = take(x, 0)
    response, warmest, coldest = _respond(one, *_stack(one)[:2], 1.0)
    times, flux = np.linspace(0, 4 * x["time_constant_s"][0], 200), one["heater_flux_kw_m2"] * 1e3
    skin = [one["air_temperature_c"] + flux * response.skin_at(column, times) for column in (warmest, coldest)]
    return [
        Curve("time_s", "s", "Time", times),
        Curve("skin_over_film_c", "°C", "Temperature", skin[0]),
        Curve("skin_over_gap_c", "°C", "Temperature", skin[1]),
    ]


PAPER = "Roy et al., panel 5"

# fmt: off
INPUTS = (
    Input("layup", "", "Ply angles from the span, from the outside in", default="[90/0/27/-27]s",
          options=("[90/0/27/-27]s",), source=PAPER),
    layup.RULE,
    Input("ply", "", "Material of the plies", catalogue="materials", default="cfrp"),
    Input("heater_ply", "", "Ply in which the films lie; a number past the last puts them behind it", default=2, low=1,
          high=layup.MOST_PLIES + 1, integer=True),
    Input("heater_flux_kw_m2", "kW/m²", "Flux per area of film", default=1, low=0, high=200),
    Input("films", "", "Films across the panel; 0 is an endless row", default=0, low=0, high=100, integer=True),
    Input("film_width_mm", "mm", "Width of a film", default=25, low=0.5, high=1000, source=PAPER),
    Input("film_gap_mm", "mm", "Gap between films", default=50, low=0, high=1000, source=PAPER),
    Input("panel_width_mm", "mm", "Width of a panel of counted films; never less than they take", default=330, low=1,
          high=1e4, source=PAPER),
    *(item for role, what, material, thickness, least in (
        ("film", "heater film", "polyimide", 0.114, 0.001),
        ("shield", "erosion shield", "aluminium", 0, 0),
        ("insulation", "insulation behind the skin", "cork", 0, 0),
        ("bond", "paste under a shield or insulation", "epoxy_paste", 0, 0),
    ) for item in (
        Input(role, "", f"Material of the {what}", catalogue="materials", default=material),
        Input(f"{role}_thickness_mm", "mm", f"Thickness of the {what}", default=thickness, low=least, high=100),
    )),
    Input("air_temperature_c", "°C", "Temperature of the air on both sides; in flight, the recovery temperature",
          low=-80, high=60),
    Input("outer_transfer_w_m2_k", "W/(m²·K)", "Heat transfer on the outside, water's cooling included", low=0.1,
          high=1e4),
    Input("inner_transfer_w_m2_k", "W/(m²·K)", "Heat transfer on the inside", default=5, low=0, high=1e4,
          source="Roy et al., still air"),
    Input("heater_limit_c", "°C", "Film temperature for the one-dimensional sizing", default=70, low=0, high=250,
          source="Roy et al."),
    Input("contact_resistance_m2_k_w", "m²·K/W", "On each side of the film, in that sizing", default=5.5e-5, low=0,
          high=0.1, source="Roy et al."),
)
OUTPUTS = (
    Output("sizing_flux_kw_m2", "kW/m²", "Flux that holds a gapless film at heater_limit_c, in one dimension",
           worst="high"),
    Output("sizing_outer_flux_kw_m2", "kW/m²", "The part of it that goes outward", worst="high"),
    Output("sizing_skin_c", "°C", "Skin temperature at that flux", worst="low"),
    Output("lateral_conductivity_w_m_k", "W/(m·K)", "Mean of plies and shield, across the films", worst="low"),
    Output("max_heater_c", "°C", "Hottest point of the films", worst="high"),
    Output("max_skin_c", "°C", "Skin over the warmest film", worst="high"),
    Output("min_skin_c", "°C", "Coldest skin between the outermost films' edges: the middle of a gap", worst="low",
           floor=layup.FREEZING),
    Output("gap_drop_k", "K", "From the warmest skin to that coldest", worst="high"),
    Output("time_constant_s", "s", "Time for the warmest skin to make 63 % of its rise", worst="high",
           caveat="Time constants come out a quarter to a half shorter than Roy et al. measured."),
    Output("mean_flux_kw_m2", "kW/m²", "Heater power per area of skin, gaps included", worst="high"),
    Output("mass_kg_m2", "kg/m²", "Plies, films, shield, paste and insulation", worst="high"),
)
# fmt: on

MODEL = Model(
    "laminate",
    INPUTS,
    OUTPUTS,
    evaluate,
    summary="Heater films in a flat composite skin: sizing, gap temperature, time constant and mass (Roy et al.)",
    rules=(Rule("ply", "needs fibre_conductivity_w_m_k and ply_thickness_mm", _not_a_ply),),
    warnings={"overheated": layup.OVERHEATED},
    texts={"layup": layup.parse},
    decisive="min_skin_c",
    check=Check("the search's grid against one three times as fine", recheck, 2.0, "K"),
    detail=detail,
    drawing=drawing.draw,
    seconds_per_design=1e-3,
)
