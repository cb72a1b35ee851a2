"""The function of the `icd` model: it sizes a section, and from that the whole system.

1. The cold day's weak pulse sizes a section. Its area is the one that a bank's charge takes to the iced temperature,
   at the far end of the cable. The voltage for the nearest section is trimmed to give the same temperature.
2. Each day's strong pulse is fired without ice, at both ends of the cable. The worst of them gives the loads.
3. Enough sections to cover the strips give the power and the mass, at the nominal energy.
"""

from typing import NamedTuple

import numpy as np

from models.base.batch import components_key
from models.base.declaration import Array, Inputs, Outputs
from models.icd import control, results, shots, switching
from models.icd.fidelity import by_fidelity, pulse_solver
from models.icd.parts import Hardware, Shot
from models.icd.results import IcedEnd
from models.icd.shots import SizedSection


class _SectionSizing(NamedTuple):
    """A section, with the pulses that sized it."""

    section: SizedSection
    area: Array  # m², as it was solved for; the product of the section's sides may differ in the last digit
    farthest: IcedEnd
    nearest: IcedEnd


def evaluate(inputs: Inputs) -> Outputs:
    """Size a system for each design, and return its outputs, failures and warnings."""
    return by_fidelity(inputs, _evaluate)


def _evaluate(inputs: Inputs, fidelity: str) -> Outputs:
    """Evaluate a batch whose designs all have this fidelity."""
    sizing = _size_section(inputs, fidelity)
    nominal = shots.nominal_shots(inputs, sizing.section)
    farthest_shot = nominal[0]
    totals, components = _cover_strips(inputs, sizing, farthest_shot)
    return {
        **results.dry_loads(inputs, fidelity, sizing.section, nominal),
        **results.under_ice(inputs, farthest_shot, sizing.farthest, sizing.nearest),
        **totals,
        **components,
        **results.shortfalls(inputs, totals),
        "overcharged": np.zeros(len(sizing.area), dtype=bool),  # only a system as built meets a colder day
    }


def _size_section(inputs: Inputs, fidelity: str) -> _SectionSizing:
    """Find the section that the weakest pulse takes from the coldest skin to the iced temperature."""
    iced = inputs["iced_temperature_c"]
    aspect_ratio = inputs["aspect_ratio"]
    tolerance = inputs["energy_tolerance"]
    voltage = shots.full_voltage(inputs)

    # The inductor comes first, since it changes the pulse. It must protect the switches from the strongest one.
    added_inductance = switching.added_inductance(inputs, voltage * np.sqrt(1 + tolerance))
    ends = shots.hardware_by_end(inputs, aspect_ratio, added_inductance)

    # Both ends are solved as one batch.
    pulses = pulse_solver(fidelity).size(
        Hardware.concatenate(ends),
        start=np.tile(control.coldest_skin(inputs), len(ends)),
        iced=np.tile(iced, len(ends)),
    )
    farthest_rows, nearest_rows = shots.end_rows(len(iced), len(ends))
    farthest = pulses.take(farthest_rows)
    nearest = pulses.take(nearest_rows)

    stored_energy = ends[0].capacitance * voltage**2 / 2
    nominal_energy_per_area = farthest.energy_per_area / (1 - tolerance)
    area = stored_energy / nominal_energy_per_area
    length = np.sqrt(area * aspect_ratio)
    section = SizedSection(
        length=length,
        width=length / aspect_ratio,
        added_inductance=added_inductance,
        voltage_trim=np.sqrt(nearest.energy_per_area / farthest.energy_per_area),
    )
    return _SectionSizing(section, area, farthest=IcedEnd(farthest, iced), nearest=IcedEnd(nearest, iced))


def _cover_strips(inputs: Inputs, sizing: _SectionSizing, shot: Shot) -> tuple[Outputs, Outputs]:
    """Return the totals of a system with enough sections to cover the strips, and their smooth components.

    The count of sections is a whole number, so power and mass rise in jumps, which a search cannot follow. It follows
    the totals for the unrounded count instead. Each of those is its output's only component.
    """
    unrounded_count = inputs["strip_area_m2"] / sizing.area
    counts = np.stack([np.ceil(unrounded_count), unrounded_count])

    totals = {}
    components = {}
    for name, values in results.totals(inputs, sizing.section, shot, counts).items():
        depends_on_count = values.ndim == 2
        if depends_on_count:
            rounded, unrounded = values
            totals[name] = rounded
            components[components_key(name)] = unrounded[np.newaxis]
        else:
            totals[name] = values
    return totals, components
