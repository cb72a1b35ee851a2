"""The coupon: one section of a design on a laboratory's bench, as a study for the model `icd_section`."""

import math
from typing import TYPE_CHECKING

import numpy as np

from models.base.declaration import Array, Inputs, Value
from models.base.sheets import Filled, Sheet
from models.icd import loads, switching, system
from models.icd.firing import TEMPERATURE_LEEWAY, significant, voltage_warnings

if TYPE_CHECKING:
    from models.icd.charge_voltage import SolvedShots

ROOM_TEMPERATURE = 25.0  # °C, of a warm laboratory
ROOM_MARGIN = 5.0  # K below the temperature limit, for a dry pulse in that room
ROOM_PASSES = 3
INDUCTOR_PASSES = 6
INDUCTOR_TOLERANCE = 1e-3


def fill(x: Inputs) -> list[Filled]:
    """The section lies at the bank, with no cable, and starts from the design's cold day."""
    solved, inductor = _pulse_and_inductor(x)
    voltage = significant(solved.shot.voltage)
    bank, cans = x["capacitor"], x["capacitors_per_bank"]
    inputs = {
        "section_length_mm": x["section_length_mm"],
        "section_width_mm": x["section_width_mm"],
        "capacitance_mf": cans * bank.capacitance_mf,
        "voltage_v": voltage,
        "esr_mohm": bank.esr_mohm / cans,
        "rated_current_ka": cans * bank.peak_current / 1e3,
        "inductor_uh": inductor * 1e6,
    }
    limits = loads.temperature_limit(x)
    in_cold = solved.dry(solved.shot).temperature
    in_room, room_voltage = _in_room(solved, limits)

    seconds = 2 * solved.seconds  # the pulses in the room cost about as much as finding the voltage

    found = []
    for row, limit in enumerate(limits):
        if not np.isfinite(voltage[row] + in_cold[row] + room_voltage[row]):
            found.append(Filled([], warnings=["No voltage was found that reaches the iced temperature."]))
            continue
        rows: list[tuple[str, Value]] = [(name, float(f"{values[row]:.8g}")) for name, values in inputs.items()]
        cold = x["air_temperature_c"][row]
        # A bench has one temperature, which is known, and no controller.
        rows += [("warm_air_temperature_c", float(cold)), ("sensor_error_k", 0.0), ("voltage_control", "fixed")]
        notes = [
            f"Cool the coupon to {cold:g} °C, and charge it to {voltage[row]:g} V. It then reaches "
            f"{x['iced_temperature_c'][row]:.0f} °C under ice, and {in_cold[row]:.0f} °C without.",
            "The circuit is the design's, without its cable. Measure your own bench's lead resistance and inductance, "
            "both without the inductor, and put them in before you fire.",
        ]
        if inductor[row] * 1e6 > x["added_inductance_uh"][row] * (1 + INDUCTOR_TOLERANCE):
            notes.append("At this voltage, the switches need a larger inductor than the design has.")
        warnings = voltage_warnings(x, row, voltage[row])
        if in_cold[row] > limit + TEMPERATURE_LEEWAY:
            warnings.append(f"Do not fire it without ice: the foil or its bond bears only {limit:.0f} °C.")
        if in_room[row] > limit - ROOM_MARGIN:
            warnings.append(
                f"This voltage is too high for a warm coupon. Without ice in a room at {ROOM_TEMPERATURE:g} °C it "
                f"gives {in_room[row]:.0f} °C, and the foil or its bond bears {limit:.0f} °C. There, charge to "
                f"{math.floor(room_voltage[row])} V at most."
            )
        found.append(Filled(rows, notes, warnings, seconds[row]))
    return found


def _pulse_and_inductor(x: Inputs) -> tuple["SolvedShots", Array]:
    """The coupon's pulse, and its inductor in H.

    That is the design's own, unless the coupon needs a higher voltage than the design has, as one of the energy
    balance does. Its switches may then need a larger inductor, with which the voltage must be found again.
    """
    from models.icd import charge_voltage  # it needs numba, which takes a second to import

    built = system.as_sized(x)
    inductor = built.added
    for _ in range(INDUCTOR_PASSES):
        hardware = system.nearest_circuit(x, built.length / built.width, inductor)
        solved = charge_voltage.solve(
            hardware, x["air_temperature_c"], built.length * built.width, x["iced_temperature_c"]
        )
        needed = switching.added_inductance(x, significant(solved.shot.voltage))
        last, inductor = inductor, np.maximum(built.added, needed)
        if np.allclose(inductor, last, rtol=INDUCTOR_TOLERANCE, atol=0):
            break
    return solved, inductor


def _in_room(solved: "SolvedShots", limits: Array) -> tuple[Array, Array]:
    """For a dry coupon at room temperature: its peak in °C at the full voltage, and the voltage that is safe."""
    shot = solved.shot._replace(start=np.full(len(limits), ROOM_TEMPERATURE))
    peaks = []
    allowed_rise = np.maximum(limits - ROOM_MARGIN - ROOM_TEMPERATURE, 1)
    for _ in range(ROOM_PASSES):
        peaks.append(solved.dry(shot).temperature)
        shot = shot.scaled(allowed_rise / (peaks[-1] - ROOM_TEMPERATURE))
    return peaks[0], shot.voltage


SHEET = Sheet("coupon", "Bench coupon", fill, study_for="icd_section")
