"""Turns a batch of designs into what the model returns: outputs, governing conditions, parts lists and curves.

The wing is not vectorized. Each function here solves its designs one at a time, as `WingSystem`s.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models.airfoil import balance
from models.airfoil.condition import Condition
from models.airfoil.heated_section import plot_range_mm
from models.base.batch import take
from models.base.declaration import Array, Curve, Inputs, Outputs
from models.base.sheets import Part
from models.wing import quantities, supply
from models.wing.heat import KILO, CutSolution
from models.wing.layout import IS_STRIP, STRIP
from models.wing.system import Wing, WingSystem

# What each result is for a design that has no value for it. An output that all methods have is missing only where the
# design has failed, and is NaN. An output that only some methods have is 0, and so is a failure or a warning.
_WHEN_MISSING = {
    **{item.name: np.nan for item in quantities.OUTPUTS if not item.used_when},
    **{item.name: 0 for item in quantities.OUTPUTS if item.used_when},
    **dict.fromkeys([*quantities.FAILURES, *quantities.WARNINGS], 0),
}


def systems(wing: Wing, inputs: Inputs) -> Iterator[WingSystem]:
    """Yield the system of each design in a batch. Designs as built have, under "design", how they were sized."""
    as_sized = inputs.get("design")
    columns = {name: column for name, column in inputs.items() if name != "design"}
    for row in range(len(inputs["method"])):
        this_row = slice(row, row + 1)
        sized = None
        if as_sized is not None:
            sized = WingSystem(wing, take(as_sized.values, as_sized.index[this_row]))
        yield WingSystem(wing, take(columns, this_row), sized)


def evaluate(wing: Wing, inputs: Inputs) -> Outputs:
    """Return every output, failure and warning by name, each with an entry for each design."""
    rows = [system.results() for system in systems(wing, inputs)]
    outputs = {}
    for name, when_missing in _WHEN_MISSING.items():
        outputs[name] = np.array([row.get(name, when_missing) for row in rows], dtype=float)
    return outputs


def governing(wing: Wing, inputs: Inputs) -> dict[str, Array]:
    """Return the label of each design's worst condition, by the name of each output.

    An output is left out if no design's value of it differs from one condition to another.
    """
    solved = [None if system.failure() else system for system in systems(wing, inputs)]

    labels = {}
    for system in filter(None, solved):
        for output, values in system.outputs_by_condition.items():
            if output not in labels and np.ptp(values):
                labels[output] = np.array([_governing_label(design, output) for design in solved])
    return labels


def _governing_label(system: WingSystem | None, output: str) -> str:
    """Return the label of the condition in which an output is worst. It is empty for a failed design, which is None."""
    if system is None:
        return ""
    if output in system.equipment.outputs:  # a method's own value comes from no one condition
        return ""
    return system.label(system.equipment.heat.conditions[system.worst_row(output)])


def parts(wing: Wing, inputs: Inputs) -> list[list[Part]]:
    """Return each design's list of parts for both wings. `inputs` must hold the designs' outputs too."""
    return [
        [*system.method.parts(system.design, system.equipment), *supply.parts(system.design.values)]
        for system in systems(wing, inputs)
    ]


class MiddleCut(NamedTuple):
    """The cut halfway along the protected span, in one condition. The curves and the drawing both show it."""

    position_m: float  # from the centre line
    airflow: Condition
    solution: CutSolution
    condition_label: str  # empty if the study has no conditions

    @classmethod
    def at_worst(cls, system: WingSystem, output: str) -> "MiddleCut":
        """Return the middle cut in the condition in which this output is highest."""
        heat = system.equipment.heat
        row = system.worst_row(output)
        number = system.surface.cut_count // 2
        return cls(
            position_m=system.surface.cuts[number].position,
            airflow=system.heated.airflow(number, heat.conditions[row]),
            solution=heat.solutions[row][number],
            condition_label=system.label(heat.conditions[row]),
        )

    def titled(self, title: str) -> str:
        """Return the title, followed by the condition's label if it has one."""
        return f"{title}; in {self.condition_label}" if self.condition_label else title


def detail(wing: Wing, inputs: Inputs) -> list[Curve]:
    """Return the curves of one design: first along the span, and then round its middle cut."""
    system = next(systems(wing, inputs))
    return [*_along_the_span(system), *_around_the_middle_cut(system)]


def _along_the_span(system: WingSystem) -> list[Curve]:
    """Return curves with a point for each cut. Each point is the worst of all the conditions."""
    heat = system.equipment.heat
    surface = system.surface

    ratings_kw_m2 = heat.sizing.ratings / KILO
    aft_widths = system.heated.zone_widths_m[:, ~IS_STRIP]
    aft_flux_kw_m2 = np.average(ratings_kw_m2[:, ~IS_STRIP], axis=1, weights=aft_widths)
    heater_ice_mm = heat.gather("heater_ice_m").max(axis=0) * KILO
    runback_ice_mm = heat.gather("runback_ice_m").max(axis=0) * KILO
    upper_edges_mm = np.array([zones[-1].end for zones in system.heated.zones]) * KILO
    lower_edges_mm = np.array([zones[0].start for zones in system.heated.zones]) * KILO
    catch_per_span = heat.gather("catch_kg_s_m").max(axis=0) * KILO / surface.cos_sweep

    steepest_angles = []
    for cut in surface.cuts:
        steepest_angles.append(max(surface.angle_deg(cut, condition) for condition in heat.conditions))

    return [
        Curve("position_m", "m", "Along the span", np.array([cut.position for cut in surface.cuts])),
        Curve("nose_flux_kw_m2", "kW/m²", "Rated flux", ratings_kw_m2[:, STRIP]),
        Curve("aft_flux_kw_m2", "kW/m²", "Rated flux", aft_flux_kw_m2),
        Curve("max_heater_c", "°C", "Temperature", heat.gather("hottest_heater_c").max(axis=0)),
        Curve("coldest_skin_c", "°C", "Temperature", heat.gather("coldest_skin_c").min(axis=0)),
        Curve("heater_ice_mm", "mm", "Ice", heater_ice_mm),
        Curve("max_ice_mm", "mm", "Ice", np.maximum(heater_ice_mm, runback_ice_mm)),
        Curve("heater_upper_mm", "mm", "Heaters' edges", upper_edges_mm),
        Curve("heater_lower_mm", "mm", "Heaters' edges", lower_edges_mm),
        Curve("angle_of_attack_deg", "°", "Steepest angle", np.array(steepest_angles)),
        Curve("water_catch_g_s_m", "g/(s·m)", "Catch", catch_per_span),
    ]


def _around_the_middle_cut(system: WingSystem) -> list[Curve]:
    """Return curves with a point for each cell of the middle cut, in the condition that takes most power."""
    middle = MiddleCut.at_worst(system, "average_power_kw")
    airflow = middle.airflow
    solution = middle.solution

    title = middle.titled(f"Around the cut at {middle.position_m:.3g} m, upper side positive")
    cell_fluxes = airflow.by_cell(solution.steady_flux + solution.pulse_flux)
    landing_kg_s_m2 = airflow.cells[balance.CATCH] / airflow.cells[balance.WIDTH]
    return [
        Curve("s_mm", "mm", title, airflow.s * KILO, axis=True, focus=plot_range_mm(airflow)),
        Curve("heater_flux_kw_m2", "kW/m²", "Flux", cell_fluxes / KILO),
        Curve("skin_c", "°C", "Skin at its warmest", solution.skin_c),
        Curve("ice_mm", "mm", "Ice at its thickest", solution.ice_m * KILO),
        Curve("water_g_s_m2", "g/(s·m²)", "Landing water", landing_kg_s_m2 * KILO),
    ]
