"""The coupon: one section of a design on a laboratory's bench, as a study for the model `icd_section`."""

import math
from typing import TYPE_CHECKING

import numpy as np

from models.base.declaration import Array, Inputs, Value
from models.base.sheets import Filled, Sheet
from models.icd import switching, system
from models.icd.firing import TEMPERATURE_LEEWAY, significant, temperature_limits

if TYPE_CHECKING:
    from models.icd.aiming import Aimed

ROOM_TEMPERATURE = 25.0  # °C, of a warm laboratory
ROOM_MARGIN = 5.0  # K below the temperature limit, for a dry pulse in that room
ROOM_PASSES = 3
COIL_PASSES = 4
MOST_INDUCTOR_MARGIN = 1.0  # that the input `inductor_margin` takes


def fill(x: Inputs) -> list[Filled]:
    """The section lies at the bank, with no cable, and starts from the design's cold day."""
    aimed, inductor_margin = _aimed(x)
    voltage = significant(aimed.shot.voltage)
    bank, cans = x["capacitor"], x["capacitors_per_bank"]
    inputs = {
        "section_length_mm": x["section_length_mm"],
        "section_width_mm": x["section_width_mm"],
        "capacitance_mf": cans * bank.capacitance_mf,
        "voltage_v": voltage,
        "esr_mohm": bank.esr_mohm / cans,
        "rated_current_ka": cans * bank.peak_current / 1e3,
        "inductor_margin": inductor_margin,
    }
    limits = temperature_limits(x)
    in_cold = aimed.dry(aimed.shot).temperature
    in_room, room_voltage = _in_room(aimed, limits)

    seconds = 2 * aimed.seconds  # the pulses in the room cost about as much as aiming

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
            "The circuit is the design's, with its inductor and without its cable. Measure your own bench's lead "
            "resistance and inductance, and put them in before you fire.",
        ]
        warnings = []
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


def _aimed(x: Inputs) -> tuple["Aimed", Array]:
    """The coupon's pulse, and the `inductor_margin` with which `icd_section` gives it the design's inductor.

    That model sizes its inductor for its own voltage, which is lower than the design's. The margin makes up for that.
    Where its range cannot, the coupon gets another inductor, and its voltage is found again with that.
    """
    from models.icd import aiming  # it needs numba, which takes a second to import

    built = system.as_sized(x)
    sized_for = system.voltage(x) * np.sqrt(1 + x["energy_tolerance"]) * (1 + x["inductor_margin"])
    added = built.added
    for _ in range(COIL_PASSES):
        hardware = system.circuits(x, built.length / built.width, added)[-1]
        aimed = aiming.aim(hardware, x["air_temperature_c"], built.length * built.width, x["iced_temperature_c"])
        voltage = significant(aimed.shot.voltage)
        margin = np.where(built.added > 0, np.clip(sized_for / voltage - 1, 0, MOST_INDUCTOR_MARGIN), 0)
        last, added = added, switching.added_inductance({**x, "inductor_margin": margin}, voltage)
        if np.allclose(added, last, rtol=1e-4, atol=0):
            break
    return aimed, margin


def _in_room(aimed: "Aimed", limits: Array) -> tuple[Array, Array]:
    """For a dry coupon at room temperature: its peak in °C at the full voltage, and the voltage that is safe."""
    shot = aimed.shot._replace(start=np.full(len(limits), ROOM_TEMPERATURE))
    peaks = []
    allowed_rise = np.maximum(limits - ROOM_MARGIN - ROOM_TEMPERATURE, 1)
    for _ in range(ROOM_PASSES):
        peaks.append(aimed.dry(shot).temperature)
        shot = shot.scaled(allowed_rise / (peaks[-1] - ROOM_TEMPERATURE))
    return peaks[0], shot.voltage


SHEET = Sheet("coupon", "Bench coupon", fill, study_for="icd_section")
