"""A wing's designs as arrays of outputs, as the conditions that govern them, as curves and as parts."""

from collections.abc import Iterator, Sequence

import numpy as np

from models.airfoil import balance
from models.airfoil.heated_section import focus
from models.base.declaration import Array, Curve, Inputs, Outputs, take
from models.base.sheets import Part
from models.wing import supply
from models.wing.heat import KILO
from models.wing.layout import IS_STRIP, STRIP
from models.wing.system import System, Wing


def systems(wing: Wing, x: Inputs) -> Iterator[System]:
    given = {name: column for name, column in x.items() if name != "design"}
    for row in range(len(x["method"])):
        rows, design = slice(row, row + 1), x.get("design")
        sized = design and System(wing, take(design.values, design.index[rows]))
        yield System(wing, take(given, rows), sized)


def evaluate(wing: Wing, always: Sequence[str], otherwise: Sequence[str], x: Inputs) -> Outputs:
    """Where a design has no value, the outputs of `always` are NaN, and those of `otherwise` are 0."""
    rows = [system.results() for system in systems(wing, x)]
    found = {name: np.array([row.get(name, np.nan) for row in rows], dtype=float) for name in always}
    return found | {name: np.array([row.get(name, 0) for row in rows], dtype=float) for name in otherwise}


def governing(wing: Wing, x: Inputs) -> dict[str, Array]:
    """For each output that differs between conditions in any design, the label of each design's worst one."""
    solved = [None if system.failure() else system for system in systems(wing, x)]
    differing = (name for system in solved if system for name, each in system.by_condition.items() if np.ptp(each))

    def label(system: System | None, output: str) -> str:
        if not system or output in system.equipment.outputs:  # a method's own value comes from no one condition
            return ""
        return system.label(system.equipment.heat.conditions[system.worst(output)])

    return {name: np.array([label(system, name) for system in solved]) for name in dict.fromkeys(differing)}


def parts(wing: Wing, x: Inputs) -> list[list[Part]]:
    """What to order for both wings, from each design's inputs and outputs."""
    return [
        [*system.method.parts(system.design, system.equipment), *supply.parts(system.design.values)]
        for system in systems(wing, x)
    ]


def detail(wing: Wing, x: Inputs) -> list[Curve]:
    system = next(systems(wing, x))
    return [*_along_the_span(system), *_around_the_middle_cut(system)]


def _along_the_span(system: System) -> list[Curve]:
    """Each curve is at its worst over the conditions."""
    heat, surface, zones = system.equipment.heat, system.surface, system.heated.zones
    ratings = heat.heaters.ratings / KILO
    aft_flux = np.average(ratings[:, ~IS_STRIP], axis=1, weights=system.heated.widths[:, ~IS_STRIP])
    heater_ice, ridge = (heat.field(name).max(axis=0) * KILO for name in ("heater_ice", "ridge"))
    angles = [max(surface.angle_deg(cut, condition) for condition in heat.conditions) for cut in surface.cuts]
    return [
        Curve("position_m", "m", "Along the span", np.array([cut.position for cut in surface.cuts])),
        Curve("nose_flux_kw_m2", "kW/m²", "Rated flux", ratings[:, STRIP]),
        Curve("aft_flux_kw_m2", "kW/m²", "Rated flux", aft_flux),
        Curve("max_heater_c", "°C", "Temperature", heat.field("hottest_heater").max(axis=0)),
        Curve("coldest_skin_c", "°C", "Temperature", heat.field("coldest_skin").min(axis=0)),
        Curve("heater_ice_mm", "mm", "Ice", heater_ice),
        Curve("max_ice_mm", "mm", "Ice", np.maximum(heater_ice, ridge)),
        Curve("heater_upper_mm", "mm", "Heaters' edges", np.array([each[-1].end for each in zones]) * KILO),
        Curve("heater_lower_mm", "mm", "Heaters' edges", np.array([each[0].start for each in zones]) * KILO),
        Curve("angle_of_attack_deg", "°", "Steepest angle", np.array(angles)),
        Curve("water_catch_g_s_m", "g/(s·m)", "Catch", heat.field("catch").max(axis=0) * KILO / surface.cosine),
    ]


def _around_the_middle_cut(system: System) -> list[Curve]:
    """In the condition that takes most power."""
    heat, worst, middle = system.equipment.heat, system.worst("average_power_kw"), system.surface.cut_count // 2
    duty, flown = heat.duties[worst][middle], system.heated.flown(middle, heat.conditions[worst])
    place = f"Around the cut at {system.surface.cuts[middle].position:.3g} m, upper side positive"
    title = "; in ".join(filter(None, (place, system.label(heat.conditions[worst]))))
    landing = flown.cells[balance.CATCH] / flown.cells[balance.WIDTH]
    return [
        Curve("s_mm", "mm", title, flown.s * KILO, axis=True, focus=focus(flown)),
        Curve("heater_flux_kw_m2", "kW/m²", "Flux", flown.by_cell(duty.steady + duty.pulsed) / KILO),
        Curve("skin_c", "°C", "Skin at its warmest", duty.skin),
        Curve("ice_mm", "mm", "Ice at its thickest", duty.ice * KILO),
        Curve("water_g_s_m2", "g/(s·m²)", "Landing water", landing * KILO),
    ]
