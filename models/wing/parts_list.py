"""What to order for a wing's ice protection, and what each part weighs."""

from models import aircraft
from models.base.declaration import Inputs
from models.base.sheets import Part
from models.wing.system import System, Wing
from models.wing.views import systems

KILO = 1e3


def parts(wing: Wing, x: Inputs) -> list[list[Part]]:
    """For each design, from its inputs and outputs. They are those of both wings."""
    found = []
    for system in systems(wing, x):
        design = system.one
        deicer = aircraft.parts_of_icd(system.icd_with_outputs)[0] if system.name == "icd" else _heaters(system)
        feeders = f"Copper feeders along the span, for {design['bus_voltage_v']:g} V"
        wiring = Part("wiring", feeders, 1, design["wiring_mass_kg"], "set")
        found.append([*deicer, wiring, *aircraft.supply_parts(design)])
    return found


def _heaters(system: System) -> list[Part]:
    design = system.one
    area, count = design["heated_area_m2"], int(system.switches)
    layers = ", ".join(f"{layer.name} {layer.thickness * KILO:.3g} mm".strip() for layer in system.method.layers)
    rating = f"Heater mat, rated for up to {system.heat.ratings.max() / KILO:.3g} kW/m²; from the outside in: {layers}"
    return [
        Part("heater", rating, area, area * design["heater_kg_m2"], "m²"),
        Part("zone switch", "Switch of one zone or section", count, count * design["switch_mass_kg"]),
    ]
