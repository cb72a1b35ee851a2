"""The firing table: the voltage that the controller sets for each skin temperature and each place on the cable.

`designs` has the outputs of a batch of designs as well as their inputs, and `index` is one design's place in it.
"""

import math
from typing import NamedTuple

import numpy as np

from models.base.batch import take
from models.base.declaration import Array, Inputs
from models.base.sheets import Column, Filled, Sheet
from models.icd import control, harness, loads, shots
from models.icd.shots import SizedSection

SKIN_STEP_K = 5  # between rows
CABLE_PLACES = 5  # along the cable, with both of its ends
SIGNIFICANT_DIGITS = 5  # the last digit of a voltage is then worth less than 0.1 K

# A design that the search has put on a limit may seem to be this far past it, since it is solved anew here.
VOLTAGE_LEEWAY = 1.002  # a factor
TEMPERATURE_LEEWAY_K = 0.5

COLUMNS = (
    Column("skin_temperature_c", "Skin temperature", "°C"),
    Column("cable_length_m", "Cable length", "m"),
    Column("charge_voltage_v", "Charge voltage", "V"),
    Column("energy_j", "Stored energy", "J"),
    Column("peak_current_ka", "Peak current", "kA"),
    Column("iced_temperature_c", "Iced temperature", "°C"),
    Column("no_ice_temperature_c", "No-ice temperature", "°C"),
)


class _FiringCases(NamedTuple):
    """The rows of all designs' tables, one design after another. Each field has an entry for each row."""

    design_index: Array  # the design that the row belongs to
    skin_temperature: Array  # °C
    cable_length: Array  # m, from the bank to the section


def fill(designs: Inputs) -> list[Filled]:
    """Return the firing table of each design. The rows of all of them are solved as one batch."""
    cases = _list_cases(designs)
    all_rows, row_seconds = _solve_cases(designs, cases)

    first_rows = np.flatnonzero(np.diff(cases.design_index)) + 1  # of every design but the first
    seconds = np.bincount(cases.design_index, row_seconds)
    return [
        Filled(table.tolist(), _notes(designs, index), _warnings(designs, index, table), seconds[index])
        for index, table in enumerate(np.split(all_rows, first_rows))
    ]


def skin_temperatures(cold: float, warm: float) -> list[float]:
    """Return a table's skin temperatures in °C: those of the `cold` and `warm` days, and the round ones between.

    They end at 0 °C, above which there is no ice.

    >>> skin_temperatures(-12.0, 10.0)
    [-12.0, -10.0, -5.0, 0.0]
    """
    last = min(warm, 0.0)
    first_round = SKIN_STEP_K * math.ceil(cold / SKIN_STEP_K)
    between = range(first_round, math.ceil(last), SKIN_STEP_K)
    return sorted({cold, *map(float, between), last})


def round_significant(values: Array) -> Array:
    """Round to `SIGNIFICANT_DIGITS`, but keep every digit before the decimal point.

    >>> round_significant(np.array([1099.987, 0.0, 3.333333])).tolist()
    [1100.0, 0.0, 3.3333]
    """
    magnitude = np.where(np.abs(values) > 0, np.abs(values), 1)  # 0 has no logarithm
    decimals = SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(magnitude))
    scale = 10.0 ** np.maximum(decimals, 0)
    return np.asarray(np.round(values * scale) / scale)


def _list_cases(designs: Inputs) -> _FiringCases:
    """Return each design's rows, from the coldest skin to the warmest, and for each from the bank outward."""
    cold_days = designs["air_temperature_c"].tolist()
    warm_days = designs["warm_air_temperature_c"].tolist()

    rows = []
    for index, longest_run in enumerate(harness.longest_run(designs)):
        runs = np.linspace(0, longest_run, CABLE_PLACES if longest_run > 0 else 1)
        for skin in skin_temperatures(cold_days[index], warm_days[index]):
            rows += [(index, skin, run) for run in runs]

    design_index, skin_temperature, cable_length = np.array(rows).T
    return _FiringCases(design_index.astype(np.intp), skin_temperature, cable_length)


def _solve_cases(designs: Inputs, cases: _FiringCases) -> tuple[Array, Array]:
    """Return a table with the `COLUMNS` and a row for each case, and the rough cost of each row in s."""
    from models.icd import charge_voltage  # it needs numba, which takes a second to import

    by_row = take(designs, cases.design_index)
    section = SizedSection.from_outputs(by_row)
    nearest = shots.nearest_hardware(by_row, section.aspect_ratio, section.added_inductance)
    hardware = harness.with_cable(by_row, nearest, cases.cable_length)

    # As in the sizing, it is the weakest pulse from the coldest skin that must reach the iced temperature.
    coldest_skin = cases.skin_temperature - control.sensor_error(by_row)
    iced = by_row["iced_temperature_c"]
    weakest = charge_voltage.solve(hardware, coldest_skin, section.area, iced)

    # The table shows the nominal pulse from the skin that the sensor reads. With an allowance, that one is hotter.
    nominal = weakest.shot.with_energy_scaled(1 / (1 - by_row["energy_tolerance"]))
    nominal = nominal._replace(start=cases.skin_temperature)
    has_allowance = _has_allowance(by_row)
    if has_allowance.any():
        iced = np.where(has_allowance, weakest.fire_iced(nominal, guess=iced), iced)
    dry = weakest.fire_dry(nominal)

    results = np.column_stack([nominal.voltage, nominal.stored_energy, dry.current / 1e3, iced, dry.temperature])
    results[~np.isfinite(nominal.voltage)] = np.nan
    table = np.column_stack([cases.skin_temperature, round_significant(cases.cable_length), round_significant(results)])
    return table, weakest.seconds


def _has_allowance(designs: Inputs) -> Array:
    """Return, for each design, whether it is sized for a weak pulse or for a sensor that reads wrongly."""
    return np.asarray((designs["energy_tolerance"] > 0) | (control.sensor_error(designs) > 0))


def _notes(designs: Inputs, index: int) -> list[str]:
    """Return the sentences that say how to read one design's table."""
    cold = designs["air_temperature_c"][index]
    warm = designs["warm_air_temperature_c"][index]
    notes = [
        "Between rows, interpolate linearly. The peak current is that of a pulse without ice.",
        f"The study's cold day is {cold:g} °C, and its warm day {warm:g} °C. The design is checked for no other skin.",
    ]
    if warm > 0:
        notes.append("The rows end at 0 °C, since a warmer skin carries no ice.")
    if _has_allowance(designs)[index]:
        notes.append(
            "The voltages allow for the study's energy tolerance and sensor error. The weakest pulse reaches "
            f"{designs['iced_temperature_c'][index]:.1f} °C, and the table shows the nominal one, which is hotter."
        )
    if not control.is_controlled(designs)[index] and warm > cold:
        notes.append("The design is sized to fire the cold day's voltages on every day. The later rows are gentler.")
    return notes


def _warnings(designs: Inputs, index: int, table: Array) -> list[str]:
    """Return the warnings for one design's `table`: a voltage or a temperature past its limit, or an empty row."""
    columns = {column.name: values for column, values in zip(COLUMNS, table.T, strict=True)}
    voltages = columns["charge_voltage_v"]
    limit = loads.temperature_limit(designs)[index]

    # `fmax` passes over the NaN of an empty row, so that such a row hides nothing of the others.
    highest_voltage = np.fmax.reduce(voltages)
    hottest = np.fmax.reduce(columns["no_ice_temperature_c"])

    warnings = voltage_warnings(designs, index, highest_voltage)
    if hottest > limit + TEMPERATURE_LEEWAY_K:
        warnings.append(f"Without ice, the foil reaches {hottest:.0f} °C, and it or its bond bears {limit:.0f} °C.")
    if np.isnan(voltages).any():
        warnings.append("In the empty rows, no voltage was found that reaches the iced temperature.")
    return warnings


def voltage_warnings(designs: Inputs, index: int, voltage: float) -> list[str]:
    """Return the warnings for a sheet of one design on which the highest voltage is `voltage` V."""
    warnings = []
    if designs["fidelity"][index] != "transient":
        sized_voltage = shots.full_voltage(designs)[index]
        warnings.append(
            f"The energy balance sized this design for {sized_voltage:.0f} V, but resolved in time it needs "
            f'{voltage:.0f} V. Run the study with fidelity = "transient" before you build it.'
        )

    rating = designs["capacitor"].voltage_v[index]
    if voltage > rating * VOLTAGE_LEEWAY:
        warnings.append(f"It needs {voltage:.0f} V, and the capacitor is rated for {rating:.0f} V.")
    return warnings


SHEET = Sheet("firing", "Firing table", fill, COLUMNS)
