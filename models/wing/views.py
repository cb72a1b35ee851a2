"""A wing's designs as arrays of outputs, as the conditions that govern them, and as curves."""

from collections.abc import Iterator, Sequence

import numpy as np

from models.airfoil import balance
from models.airfoil.heated_section import focus
from models.base.declaration import Array, Curve, Inputs, Outputs, take
from models.wing import sizing
from models.wing.heaters import STRIP
from models.wing.system import System, Wing


def systems(wing: Wing, x: Inputs) -> Iterator[System]:
    given = {name: column for name, column in x.items() if name != "design"}
    for row in range(len(x["method"])):
        rows, design = slice(row, row + 1), x.get("design")
        sized = design and System(wing, take(design.values, design.index[rows]))
        yield System(wing, take(given, rows), sized)


def evaluate(wing: Wing, always: Sequence[str], otherwise: Sequence[str], x: Inputs) -> Outputs:
    """The outputs of `otherwise` are 0 where a design has none."""
    rows = [system.results() for system in systems(wing, x)]
    found = {name: np.array([row.get(name, np.nan) for row in rows], dtype=float) for name in always}
    return found | {name: np.array([row.get(name, 0) for row in rows], dtype=float) for name in otherwise}


def governing(wing: Wing, x: Inputs) -> dict[str, Array]:
    labels, each = np.array(list(wing.conditions)), [{} if s.failure() else s.by_condition for s in systems(wing, x)]
    names = dict.fromkeys(name for found in each for name, values in found.items() if np.ptp(values))
    return {name: np.array([labels[found[name].argmax()] if found else "" for found in each]) for name in names}


def detail(wing: Wing, x: Inputs) -> list[Curve]:
    """Along the span, each at its worst. Then around the middle cut, in the condition that takes most power."""
    system = next(systems(wing, x))
    flight, heat, angles = system.flight, system.heat, [[at.angle_of_attack_deg for at in r] for r in system.settings]
    worst, middle = int(system.by_condition["average_power_kw"].argmax()), len(flight.cuts) // 2
    conditions, ratings, widths = sizing.prepared(flight), heat.ratings / 1e3, flight.widths
    condition, duty, label = conditions[worst][middle], heat.duties[worst][middle], list(wing.conditions)[worst]
    around = f"Around the cut at {flight.cuts[middle].position:.3g} m, upper side positive" + f"; in {label}" * bool(
        label
    )
    cosine, others = flight.settings[0][0].cosine, np.arange(widths.shape[1]) != STRIP
    return [
        Curve("position_m", "m", "Along the span", np.array([cut.position for cut in flight.cuts])),
        Curve("nose_flux_kw_m2", "kW/m²", "Rated flux", ratings[:, STRIP]),
        Curve("aft_flux_kw_m2", "kW/m²", "Rated flux", np.average(ratings[:, others], 1, widths[:, others])),
        Curve("max_heater_c", "°C", "Temperature", heat.field("hottest").max(axis=0)),
        Curve("coldest_skin_c", "°C", "Temperature", system.on_heaters("skin", np.min).min(axis=0)),
        Curve("heater_ice_mm", "mm", "Ice", system.on_heaters("ice", np.max).max(axis=0) * 1e3),
        Curve("max_ice_mm", "mm", "Ice", np.max([[d.ice.max() for d in row] for row in heat.duties], axis=0) * 1e3),
        Curve("heater_upper_mm", "mm", "Heaters' edges", np.array([zones[-1].end for zones in flight.zones]) * 1e3),
        Curve("heater_lower_mm", "mm", "Heaters' edges", np.array([zones[0].start for zones in flight.zones]) * 1e3),
        Curve("angle_of_attack_deg", "°", "Steepest angle", np.max(angles, axis=0)),
        Curve(
            "water_catch_g_s_m",
            "g/(s·m)",
            "Catch",
            np.max([[c.catch for c in r] for r in conditions], 0) * 1e3 / cosine,
        ),
        Curve("s_mm", "mm", around, condition.s * 1e3, axis=True, focus=focus(condition)),
        Curve("heater_flux_kw_m2", "kW/m²", "Flux", np.append(duty.steady + duty.pulsed, 0)[condition.heated] / 1e3),
        Curve("skin_c", "°C", "Skin at its warmest", duty.skin),
        Curve("ice_mm", "mm", "Ice at its thickest", duty.ice * 1e3),
        Curve(
            "water_g_s_m2",
            "g/(s·m²)",
            "Landing water",
            condition.cells[balance.CATCH] / condition.cells[balance.WIDTH] * 1e3,
        ),
    ]
