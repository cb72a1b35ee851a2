"""What to order for an aircraft's ice protection, and what each part weighs. The masses add up to `system_mass_kg`.

`designs` has the outputs of a batch of designs as well as their inputs, and `design` has those of one, as numbers.
"""

import numpy as np

from models.aircraft import system
from models.aircraft.power_supply import supply_parts
from models.base.batch import take
from models.base.declaration import Inputs
from models.base.sheets import Part
from models.icd import parts_list as icd_parts_list
from models.icd import system as icd_system

HEATER_NAMES = {"continuous": "Continuous heater", "cyclic": "Cycled heater", "petd": "Pulsed heater"}


def parts(designs: Inputs) -> list[list[Part]]:
    """Return each design's parts: those of its ICD, its other heaters, and its supply."""
    icd_parts = _icd_parts_by_index(designs)

    lists = []
    for index in range(len(designs["strips"])):
        design = take(designs, index)
        lists.append([*icd_parts.get(index, []), *_heater_parts(design), *supply_parts(design)])
    return lists


def parts_of_icd(icd_designs: Inputs) -> list[list[Part]]:
    """Return the parts of each ICD within a larger system. They have no controller, since that is the supply's.

    `icd_designs` has the inputs and outputs of the `icd` model.
    """
    return [
        [part for part in whole_list if part.part != icd_parts_list.CONTROLLER]
        for whole_list in icd_parts_list.parts(icd_designs)
    ]


def _icd_parts_by_index(designs: Inputs) -> dict[int, list[Part]]:
    """Return the ICD's parts for each design that has one, by the design's place in the batch."""
    icd_inputs, has_icd = system.inputs_for_icd(designs)
    if not has_icd.any():
        return {}

    # The ICD is sized again, because the outputs in `designs`, such as the average power, are the whole aircraft's.
    icd_inputs = take(icd_inputs, has_icd)
    icd_designs = {**icd_inputs, **icd_system.evaluate(icd_inputs)}
    return dict(zip(np.flatnonzero(has_icd).tolist(), parts_of_icd(icd_designs), strict=True))


def _heater_parts(design: Inputs) -> list[Part]:
    """Return one design's heaters that are not an ICD, and their switches."""
    strip_area, rest_area = map(float, system.areas(design))
    rest = design["rest"]

    rows = []
    if design["strips"] == "continuous":
        description = "Parting strips, heated continuously, with wiring"
        mass = strip_area * design["heater_kg_m2"]
        rows.append(Part("strip heater", description, quantity=strip_area, mass_kg=mass, unit="m²"))
    if rest != "icd":
        mass = rest_area * design["heater_kg_m2"]
        rows.append(Part("heater", f"{HEATER_NAMES[rest]}, with wiring", quantity=rest_area, mass_kg=mass, unit="m²"))
    if rest in ("cyclic", "petd"):
        count = int(design["petd_sections"] if rest == "petd" else system.cycled_zones(design))
        mass = count * design["switch_mass_kg"]
        rows.append(Part("zone switch", "Switch and feeder of one zone", quantity=count, mass_kg=mass))
    return rows
