"""What to order for an ICD system, and what each part weighs. The masses add up to `system_mass_kg`.

`designs` has the outputs of a batch of designs as well as their inputs. Each function that takes it returns a list of
parts for each design.
"""

from models.base.declaration import Inputs
from models.base.sheets import Part
from models.icd import harness, results, shots, switching

CONTROLLER = "controller"  # the name of that part, by which a larger system leaves it out


def parts(designs: Inputs) -> list[list[Part]]:
    """Return each design's whole parts list."""
    heaters = _heaters(designs)
    switchgear = _switchgear(designs)
    banks = _banks(designs)
    cables = _cables(designs)
    return [
        [*heaters[index], *switchgear[index], *banks[index], *cables[index], controller(controller_mass)]
        for index, controller_mass in enumerate(designs["controller_mass_kg"])
    ]


def controller(mass_kg: float) -> Part:
    """Return the controller's row. It is listed even where a study leaves its mass out, since it must be bought."""
    description = "Controller and sensors" if mass_kg > 0 else "Controller and sensors; the study gives it no mass"
    return Part(CONTROLLER, description, quantity=1, mass_kg=mass_kg)


def _heaters(designs: Inputs) -> list[list[Part]]:
    """Return the foil and the adhesive of all sections."""
    foil = designs["foil"]
    adhesive = designs["adhesive"]
    length_mm = designs["section_length_mm"]
    width_mm = designs["section_width_mm"]
    foil_um = designs["foil_thickness_um"]
    adhesive_mm = designs["adhesive_thickness_mm"]

    area = designs["sections"] * length_mm * width_mm * 1e-6
    foil_mass = area * foil.density_kg_m3 * foil_um * 1e-6
    adhesive_mass = area * adhesive.density_kg_m3 * adhesive_mm * 1e-3

    lists = []
    for index, sections in enumerate(designs["sections"]):
        cut = f"{foil_um[index]:.4g} µm thick, cut to {length_mm[index]:.1f} × {width_mm[index]:.1f} mm"
        layer = f"{adhesive_mm[index]:.3g} mm thick"
        foil_part = Part.of(foil.record(index), "foil", cut, quantity=int(sections), mass_kg=foil_mass[index])
        adhesive_part = Part.of(
            adhesive.record(index), "adhesive", layer, quantity=area[index], mass_kg=adhesive_mass[index], unit="m²"
        )
        lists.append([foil_part, adhesive_part])
    return lists


def _switchgear(designs: Inputs) -> list[list[Part]]:
    """Return what carries the pulse into the sections: bus bars, thyristors, and the inductors that protect those."""
    inductance_uh = designs["added_inductance_uh"]
    bar_mass = designs["sections"] * designs["section_mass_kg"]
    switch_mass = switching.thyristor_mass(designs, designs["sections"])
    coil_mass = switching.coil_mass(designs, inductance_uh * 1e-6)

    lists = []
    for index, sections in enumerate(designs["sections"]):
        switch = designs["switch"].record(index)
        current = f"{designs['peak_current_ka'][index]:.3g} kA peak"

        # Where the study names no switch, `section_mass_kg` stands for that too.
        fittings = "Bus bars and cable tap" if switch else "Bus bars, cable tap and switch"
        description = f"{fittings} of one section; {current}; mass as the study assumes it"
        rows = [Part("bus bars", description, quantity=int(sections), mass_kg=bar_mass[index])]

        if switch:
            per_section = int(designs["switches_per_section"][index])
            count = int(sections) * per_section
            usage = f"{per_section} to a section"
            rows.append(Part.of(switch, "switch", usage, quantity=count, mass_kg=switch_mass[index]))
        if inductance_uh[index] > 0:
            description = f"Air-cored coil, one to a bank; {inductance_uh[index]:.3g} µH, {current}"
            rows.append(Part("inductor", description, quantity=int(designs["banks"][index]), mass_kg=coil_mass[index]))
        lists.append(rows)
    return lists


def _banks(designs: Inputs) -> list[list[Part]]:
    """Return the capacitors and the chargers of all banks."""
    power_kw = designs["average_power_kw"]
    capacitor_mass = results.capacitor_mass(designs)
    charger_mass = results.charger_mass(designs, power_kw)
    voltage = shots.highest_voltage(shots.full_voltage(designs), designs["voltage_trim"])

    lists = []
    for index, banks in enumerate(designs["banks"].astype(int)):
        record = designs["capacitor"].record(index)
        per_bank = int(designs["capacitors_per_bank"][index])
        usage = f"{per_bank} to a bank"
        capacitors = Part.of(record, "capacitor", usage, quantity=banks * per_bank, mass_kg=capacitor_mass[index])

        duty = f"Charges one bank to {voltage[index]:.0f} V; draws {power_kw[index] / banks:.3g} kW on average"
        chargers = Part("charger", duty, quantity=banks, mass_kg=charger_mass[index])
        lists.append([capacitors, chargers])
    return lists


def _cables(designs: Inputs) -> list[list[Part]]:
    """Return the cable. A design with no span is on the bench, and has none."""
    mass = harness.mass(designs)

    lists = []
    for index, span in enumerate(designs["protected_span_m"]):
        description = f"Two copper conductors of {designs['cable_area_mm2'][index]:.4g} mm² each"
        cable = Part("cable", description, quantity=span, mass_kg=mass[index], unit="m")
        lists.append([cable] if span > 0 else [])
    return lists
