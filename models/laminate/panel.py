"""The function of the `laminate` model: it solves each design's panel, and reads the outputs from the solution.

Each design has a grid of its own, so each is solved alone. `inputs` is a batch of designs, and `design` is one of them,
with each input as a number, a text or a record.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits

from models.base.batch import take
from models.base.declaration import Array, Curve, Inputs, Outputs
from models.laminate import layers, section, sizing
from models.laminate.layers import LaminateStack
from models.laminate.quantities import OUTPUTS
from models.laminate.section import Slab, UnitResponse
from models.physics import layup

# The fineness of the columns.
SEARCH_FINENESS = 1.0
CHECK_FINENESS = 3.0

SETTLED_TIME_CONSTANTS = 20  # after so many of the slowest mode's time constants, the warming is surely over
PLOTTED_TIME_CONSTANTS = 4
PLOTTED_TIMES = 200


class _SolvedPanel(NamedTuple):
    """One design's section, solved, with the two columns that the outputs describe."""

    response: UnitResponse
    warmest: int  # the column under the warmest skin
    coldest: int  # the column under the coldest skin between the outermost films' edges


def lacks_ply_properties(inputs: Inputs) -> Array:
    """Return, for each design, whether its `ply` names a material with no fibres or no ply thickness."""
    return np.asarray(np.isnan(inputs["ply"].fibre_conductivity_w_m_k + inputs["ply"].ply_thickness_mm))


def evaluate(inputs: Inputs, fineness: float = SEARCH_FINENESS) -> Outputs:
    """Return each design's outputs and its warning. The outputs are NaN for a design whose ply is no ply."""
    outputs = {item.name: np.full(len(inputs["layup"]), np.nan) for item in OUTPUTS}
    with threadpool_limits(1):  # so that the last digits do not depend on the number of cores
        for index in np.flatnonzero(~lacks_ply_properties(inputs)):
            for name, value in _evaluate_one(take(inputs, index), fineness).items():
                outputs[name][index] = value
    return outputs | {"overheated": outputs["max_heater_c"] > layup.HOTTEST_C}


def recheck(inputs: Inputs) -> Outputs:
    """Return the hottest film and the coldest skin on finer columns, to check the search's."""
    fine = evaluate(inputs, CHECK_FINENESS)
    return {name: fine[name] for name in ("max_heater_c", "min_skin_c")}


def detail(inputs: Inputs) -> list[Curve]:
    """Return the warming of the skin over a film and over a gap. `inputs` has one design, with its outputs."""
    design = take(inputs, 0)
    panel = _solve(design, layers.build_stack(design), SEARCH_FINENESS)
    times = np.linspace(0, PLOTTED_TIME_CONSTANTS * design["time_constant_s"], PLOTTED_TIMES)

    flux = design["heater_flux_kw_m2"] * 1e3
    over_film = design["air_temperature_c"] + flux * panel.response.skin_at(panel.warmest, times)
    over_gap = design["air_temperature_c"] + flux * panel.response.skin_at(panel.coldest, times)
    return [
        Curve("time_s", "s", "Time", times),
        Curve("skin_over_film_c", "°C", "Temperature", over_film),
        Curve("skin_over_gap_c", "°C", "Temperature", over_gap),
    ]


def _evaluate_one(design: Inputs, fineness: float) -> dict[str, float]:
    """Return the outputs of one design."""
    stack = layers.build_stack(design)
    air_temperature = design["air_temperature_c"]

    outward_flux = _sizing_flux(design, stack.slabs[: stack.film_row], design["outer_transfer_w_m2_k"])
    inward_flux = _sizing_flux(design, stack.slabs[stack.film_row + 1 :], design["inner_transfer_w_m2_k"])

    panel = _solve(design, stack, fineness)
    flux = design["heater_flux_kw_m2"] * 1e3
    warmest_rise = panel.response.skin[panel.warmest]  # K per W/m², like the next
    coldest_rise = panel.response.skin[panel.coldest]

    return {
        "lateral_conductivity_w_m_k": stack.lateral_conductivity,
        "mass_kg_m2": stack.mass,
        "sizing_flux_kw_m2": (outward_flux + inward_flux) / 1e3,
        "sizing_outer_flux_kw_m2": outward_flux / 1e3,
        "sizing_skin_c": air_temperature + outward_flux / design["outer_transfer_w_m2_k"],
        "max_heater_c": air_temperature + flux * panel.response.heater.max(),
        "max_skin_c": air_temperature + flux * warmest_rise,
        "min_skin_c": air_temperature + flux * coldest_rise,
        "gap_drop_k": flux * (warmest_rise - coldest_rise),
        "time_constant_s": _time_constant(panel.response, panel.warmest),
        "mean_flux_kw_m2": flux * layers.film_coverage(design) / 1e3,
    }


def _sizing_flux(design: Inputs, path: list[Slab], transfer: Array) -> float:
    """Return the flux in W/m² that a gapless film at `heater_limit_c` loses through the slabs on one side of it."""
    rise = design["heater_limit_c"] - design["air_temperature_c"]
    slab_resistance = sum(slab.thickness / slab.through_conductivity for slab in path)
    return float(sizing.path_flux(rise, design["contact_resistance_m2_k_w"] + slab_resistance, transfer))


def _solve(design: Inputs, stack: LaminateStack, fineness: float) -> _SolvedPanel:
    """Solve one design's section, and find its warmest and its coldest skin."""
    columns = section.lay_out_columns(
        films=int(design["films"]),
        film_width=design["film_width_mm"] * 1e-3,
        gap=design["film_gap_mm"] * 1e-3,
        panel_width=design["panel_width_mm"] * 1e-3,
        fineness=fineness,
    )
    response = section.solve(
        stack.slabs,
        stack.film_row,
        stack.film,
        columns,
        outer_transfer=design["outer_transfer_w_m2_k"],
        inner_transfer=design["inner_transfer_w_m2_k"],
    )

    # A panel's margin beyond its last film is colder than any gap, but it is not meant to be protected.
    protected_skin = response.skin
    if design["films"]:
        last_heated = np.flatnonzero(columns.heated)[-1]
        protected_skin = response.skin[: last_heated + 1]
    return _SolvedPanel(response, warmest=int(response.skin.argmax()), coldest=int(protected_skin.argmin()))


def _time_constant(response: UnitResponse, column: int) -> float:
    """Return the time in s at which the skin over a column has made 1 − 1/e, or 63 %, of its steady rise."""
    target = (1 - np.exp(-1)) * response.skin[column]
    settled = SETTLED_TIME_CONSTANTS * response.time_constants.max()
    return float(brentq(lambda time: response.skin_at(column, time) - target, 0, settled))
