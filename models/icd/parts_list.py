"""What to order for an ICD system, and what each part weighs."""

from models.base.declaration import Inputs
from models.base.sheets import Part
from models.icd import harness, switching, system

CONTROLLER = "controller"


def parts(x: Inputs) -> list[list[Part]]:
    """For each design, from its inputs and outputs."""
    controllers = [[controller(mass)] for mass in x["controller_mass_kg"]]
    groups = (_heaters(x), _switching(x), _banks(x), _cables(x), controllers)
    return [[part for group in groups for part in group[row]] for row in range(len(x["sections"]))]


def _heaters(x: Inputs) -> list[list[Part]]:
    length, width, sections = x["section_length_mm"], x["section_width_mm"], x["sections"]
    area = sections * length * width * 1e-6
    foil_mass = area * x["foil"].density_kg_m3 * x["foil_thickness_um"] * 1e-6
    adhesive_mass = area * x["adhesive"].density_kg_m3 * x["adhesive_thickness_mm"] * 1e-3
    found = []
    for row, count in enumerate(sections):
        cut = f"{x['foil_thickness_um'][row]:.4g} µm thick, cut to {length[row]:.1f} × {width[row]:.1f} mm"
        bond = f"{x['adhesive_thickness_mm'][row]:.3g} mm thick"
        foil = Part.of(x["foil"].record(row), "foil", cut, int(count), foil_mass[row])
        adhesive = Part.of(x["adhesive"].record(row), "adhesive", bond, area[row], adhesive_mass[row], "m²")
        found.append([foil, adhesive])
    return found


def _switching(x: Inputs) -> list[list[Part]]:
    """What carries the pulse into a section: bus bars, thyristors, and the inductor that protects those."""
    sections, added = x["sections"], x["added_inductance_uh"]
    bar_mass = sections * x["section_mass_kg"]
    switch_mass = switching.thyristor_mass(x, sections)
    coil_mass = switching.coil_mass(x, added * 1e-6)
    found = []
    for row, count in enumerate(sections):
        switch, each = x["switch"].record(row), int(x["switches_per_section"][row])
        fitted = "Bus bars and cable tap" if switch else "Bus bars, cable tap and switch"
        current = f"{x['peak_current_ka'][row]:.3g} kA peak"
        bars = f"{fitted} of one section; {current}; mass as the study assumes it"
        own = [Part("bus bars", bars, int(count), bar_mass[row])]
        if switch:
            own.append(Part.of(switch, "switch", f"{each} to a section", int(count) * each, switch_mass[row]))
        if added[row] > 0:
            coil = f"Air-cored coil, one to a bank; {added[row]:.3g} µH, {current}"
            own.append(Part("inductor", coil, int(x["banks"][row]), coil_mass[row]))
        found.append(own)
    return found


def _banks(x: Inputs) -> list[list[Part]]:
    banks, cans, power = x["banks"], x["capacitors_per_bank"], x["average_power_kw"]
    capacitor_mass = banks * cans * x["capacitor"].mass_kg
    charger_mass = system.charger_mass(x, power)
    voltage = system.highest_voltage(system.voltage(x), x["voltage_trim"])
    found = []
    for row, count in enumerate(banks.astype(int)):
        each = int(cans[row])
        bank = Part.of(x["capacitor"].record(row), "capacitor", f"{each} to a bank", count * each, capacitor_mass[row])
        duty = f"Charges one bank to {voltage[row]:.0f} V; draws {power[row] / count:.3g} kW on average"
        found.append([bank, Part("charger", duty, count, charger_mass[row])])
    return found


def _cables(x: Inputs) -> list[list[Part]]:
    """On the bench, with no span, there is none."""
    found = []
    for span, area, mass in zip(x["protected_span_m"], x["cable_area_mm2"], harness.mass(x), strict=True):
        cable = Part("cable", f"Two copper conductors of {area:.4g} mm² each", span, mass, "m")
        found.append([cable] if span > 0 else [])
    return found


def controller(mass_kg: float) -> Part:
    """It is listed even where a study leaves its mass out, since it must still be bought."""
    description = "Controller and sensors" if mass_kg > 0 else "Controller and sensors; the study gives it no mass"
    return Part(CONTROLLER, description, 1, mass_kg)
