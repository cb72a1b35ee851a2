"""The coupon: one section of a design on a laboratory's bench, as a study for the model `icd_section`.

The section lies at the bank, with no cable, and starts from the design's cold day. `designs` has the outputs of a
batch of designs as well as their inputs, and `index` is one design's place in it.
"""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from models.base.declaration import Array, Inputs, Value
from models.base.sheets import Filled, Sheet
from models.icd import loads, shots, switching
from models.icd.firing import TEMPERATURE_LEEWAY_K, round_significant, voltage_warnings
from models.icd.shots import SizedSection

if TYPE_CHECKING:
    from models.icd.charge_voltage import SolvedShots

ROOM_TEMPERATURE_C = 25.0  # of a warm laboratory
ROOM_MARGIN_K = 5.0  # below the temperature limit, for a dry pulse in that room
ROOM_ITERATIONS = 3
LEAST_ROOM_RISE_K = 1  # keeps the safe voltage real for a material whose limit is below the room's temperature

MOST_INDUCTOR_ITERATIONS = 6
INDUCTOR_TOLERANCE = 1e-3  # relative


class _BenchTest(NamedTuple):
    """How to fire each design's coupon, and what it then reaches. Each field has an entry for each design."""

    voltage: Array  # V, that gives the design's iced temperature
    inductance: Array  # H, of the added inductor
    temperature_limit: Array  # °C, that both the foil and its bond bear
    cold_dry_peak: Array  # °C, at that voltage without ice, from the cold day
    room_dry_peak: Array  # °C, likewise from the room's temperature
    safe_room_voltage: Array  # V, that keeps a dry pulse in the room `ROOM_MARGIN_K` below the limit
    seconds: Array  # the rough cost of finding all this


def fill(designs: Inputs) -> list[Filled]:
    """Return the coupon of each design. Its rows are pairs of an input of `icd_section` and a value."""
    test = _plan_test(designs)
    hardware = _hardware_inputs(designs, test)
    is_solved = np.isfinite(test.voltage + test.cold_dry_peak + test.safe_room_voltage)

    sheets = []
    for index in range(len(is_solved)):
        if is_solved[index]:
            sheet = Filled(
                rows=_rows(designs, index, hardware),
                notes=_notes(designs, index, test),
                warnings=_warnings(designs, index, test),
                seconds=test.seconds[index],
            )
        else:
            sheet = Filled([], warnings=["No voltage was found that reaches the iced temperature."])
        sheets.append(sheet)
    return sheets


def _plan_test(designs: Inputs) -> _BenchTest:
    """Find each coupon's voltage and inductor, and fire it dry: cooled as it should be, and at room temperature."""
    solved, inductance = _solve_with_inductor(designs)
    limit = loads.temperature_limit(designs)
    cold_dry_peak = solved.fire_dry(solved.shot).temperature
    room_dry_peak, safe_room_voltage = _fire_in_room(solved, limit)
    return _BenchTest(
        voltage=round_significant(solved.shot.voltage),
        inductance=inductance,
        temperature_limit=limit,
        cold_dry_peak=cold_dry_peak,
        room_dry_peak=room_dry_peak,
        safe_room_voltage=safe_room_voltage,
        seconds=2 * solved.seconds,  # the pulses in the room cost about as much as finding the voltage
    )


def _solve_with_inductor(designs: Inputs) -> tuple["SolvedShots", Array]:
    """Return the coupon's shot, and its inductor in H.

    The inductor is the design's own, unless the coupon needs a higher voltage than the design has, as a design of the
    energy balance does. Its switches may then need a larger inductor, with which the voltage must be found again.
    """
    from models.icd import charge_voltage  # it needs numba, which takes a second to import

    section = SizedSection.from_outputs(designs)
    inductance = section.added_inductance
    for _ in range(MOST_INDUCTOR_ITERATIONS):
        hardware = shots.nearest_hardware(designs, section.aspect_ratio, inductance)
        solved = charge_voltage.solve(
            hardware, start=designs["air_temperature_c"], area=section.area, iced=designs["iced_temperature_c"]
        )
        needed = switching.added_inductance(designs, round_significant(solved.shot.voltage))

        previous = inductance
        inductance = np.maximum(section.added_inductance, needed)
        if np.allclose(inductance, previous, rtol=INDUCTOR_TOLERANCE, atol=0):
            break
    return solved, inductance


def _fire_in_room(solved: "SolvedShots", limit: Array) -> tuple[Array, Array]:
    """Return a dry coupon's peak in °C from room temperature at its full voltage, and the voltage that is safe there.

    The rise is nearly proportional to the energy, so scaling the energy a few times finds the safe voltage.
    """
    shot = solved.shot._replace(start=np.full(len(limit), ROOM_TEMPERATURE_C))
    allowed_rise = np.maximum(limit - ROOM_MARGIN_K - ROOM_TEMPERATURE_C, LEAST_ROOM_RISE_K)

    peaks = []
    for _ in range(ROOM_ITERATIONS):
        peak = solved.fire_dry(shot).temperature
        peaks.append(peak)
        shot = shot.with_energy_scaled(allowed_rise / (peak - ROOM_TEMPERATURE_C))
    return peaks[0], shot.voltage


def _hardware_inputs(designs: Inputs, test: _BenchTest) -> dict[str, Array]:
    """Return the inputs that `icd_section` has and `icd` has not, for every design."""
    capacitor = designs["capacitor"]
    in_parallel = designs["capacitors_per_bank"]
    return {
        "section_length_mm": designs["section_length_mm"],
        "section_width_mm": designs["section_width_mm"],
        "capacitance_mf": in_parallel * capacitor.capacitance_mf,
        "voltage_v": test.voltage,
        "esr_mohm": capacitor.esr_mohm / in_parallel,
        "rated_current_ka": in_parallel * capacitor.peak_current / 1e3,
        "inductor_uh": test.inductance * 1e6,
    }


def _rows(designs: Inputs, index: int, hardware: dict[str, Array]) -> list[tuple[str, Value]]:
    """Return the inputs that one coupon's study sets, each with its value. All others stay as in the design."""
    return [
        *((name, float(f"{values[index]:.8g}")) for name, values in hardware.items()),
        # A bench has one temperature, which is known, and no controller.
        ("warm_air_temperature_c", float(designs["air_temperature_c"][index])),
        ("sensor_error_k", 0.0),
        ("voltage_control", "fixed"),
    ]


def _notes(designs: Inputs, index: int, test: _BenchTest) -> list[str]:
    """Return the sentences that say how to fire one coupon."""
    cold = designs["air_temperature_c"][index]
    iced = designs["iced_temperature_c"][index]
    notes = [
        f"Cool the coupon to {cold:g} °C, and charge it to {test.voltage[index]:g} V. It then reaches "
        f"{iced:.0f} °C under ice, and {test.cold_dry_peak[index]:.0f} °C without.",
        "The circuit is the design's, without its cable. Measure your own bench's lead resistance and inductance, "
        "both without the inductor, and put them in before you fire.",
    ]
    if test.inductance[index] * 1e6 > designs["added_inductance_uh"][index] * (1 + INDUCTOR_TOLERANCE):
        notes.append("At this voltage, the switches need a larger inductor than the design has.")
    return notes


def _warnings(designs: Inputs, index: int, test: _BenchTest) -> list[str]:
    """Return the warnings for one coupon: a voltage past the capacitor's rating, or a dry pulse that is too hot."""
    limit = test.temperature_limit[index]
    room_peak = test.room_dry_peak[index]

    warnings = voltage_warnings(designs, index, test.voltage[index])
    if test.cold_dry_peak[index] > limit + TEMPERATURE_LEEWAY_K:
        warnings.append(f"Do not fire it without ice: the foil or its bond bears only {limit:.0f} °C.")
    if room_peak > limit - ROOM_MARGIN_K:
        warnings.append(
            f"This voltage is too high for a warm coupon. Without ice in a room at {ROOM_TEMPERATURE_C:g} °C it "
            f"gives {room_peak:.0f} °C, and the foil or its bond bears {limit:.0f} °C. There, charge to "
            f"{math.floor(test.safe_room_voltage[index])} V at most."
        )
    return warnings


SHEET = Sheet("coupon", "Bench coupon", fill, study_for="icd_section")
