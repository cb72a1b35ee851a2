"""The firing table: the voltage that the controller sets for each skin temperature and each place on the cable."""

import math

import numpy as np

from models.base.declaration import Array, Inputs, take
from models.base.sheets import Column, Filled, Sheet
from models.icd import control, harness, loads, system

SKIN_STEP = 5  # K between rows
PLACES = 5  # along the cable, with both of its ends
DIGITS = 5  # significant: the last one of a voltage is worth less than 0.1 K
# A design that the search has put on a limit may seem to be this far past it, since it is solved anew here.
VOLTAGE_LEEWAY = 1.002
TEMPERATURE_LEEWAY = 0.5  # K

COLUMNS = (
    Column("skin_temperature_c", "Skin temperature", "°C"),
    Column("cable_length_m", "Cable length", "m"),
    Column("charge_voltage_v", "Charge voltage", "V"),
    Column("energy_j", "Stored energy", "J"),
    Column("peak_current_ka", "Peak current", "kA"),
    Column("iced_temperature_c", "Iced temperature", "°C"),
    Column("no_ice_temperature_c", "No-ice temperature", "°C"),
)


def skin_temperatures(cold: float, warm: float) -> list[float]:
    """In °C: both days, and the round temperatures between them. They end at 0 °C, above which there is no ice.

    >>> skin_temperatures(-12.0, 10.0)
    [-12.0, -10.0, -5.0, 0.0]
    """
    last = min(warm, 0.0)
    between = range(SKIN_STEP * math.ceil(cold / SKIN_STEP), math.ceil(last), SKIN_STEP)
    return sorted({cold, *map(float, between), last})


def fill(x: Inputs) -> list[Filled]:
    """All rows of all designs are solved as one batch."""
    from models.icd import charge_voltage  # it needs numba, which takes a second to import

    owners, skins, runs = _grid(x)
    each = take(x, owners)
    built = system.as_sized(each)
    nearest = system.nearest_circuit(each, built.length / built.width, built.added)
    hardware = harness.with_cable(each, nearest, runs)

    # As in the sizing, it is the weakest pulse from the coldest skin that must reach the iced temperature.
    coldest_skins = skins - control.sensor_error(each)
    iced = each["iced_temperature_c"]
    solved = charge_voltage.solve(hardware, coldest_skins, built.length * built.width, iced)
    shot = solved.shot.scaled(1 / (1 - each["energy_tolerance"]))._replace(start=skins)
    if _has_allowance(x).any():
        iced = np.where(_has_allowance(each), solved.iced_temperature(shot, iced), iced)
    dry = solved.dry(shot)

    results = np.column_stack([shot.voltage, shot.stored, dry.current / 1e3, iced, dry.temperature])
    results[~np.isfinite(shot.voltage)] = np.nan
    table = np.column_stack([skins, significant(runs), significant(results)])
    tables = np.split(table, np.flatnonzero(np.diff(owners)) + 1)
    seconds = np.bincount(owners, solved.seconds)
    return [Filled(own.tolist(), _notes(x, i), _warnings(x, i, own), seconds[i]) for i, own in enumerate(tables)]


def significant(values: Array) -> Array:
    """Rounded to `DIGITS`.

    >>> significant(np.array([1099.987, 0.0, 3.333333])).tolist()
    [1100.0, 0.0, 3.3333]
    """
    decimals = DIGITS - 1 - np.floor(np.log10(np.where(np.abs(values) > 0, np.abs(values), 1)))
    scale = 10.0 ** np.maximum(decimals, 0)
    return np.asarray(np.round(values * scale) / scale)


def _grid(x: Inputs) -> tuple[Array, Array, Array]:
    """For each row of every design's table: the number of its design, its skin temperature and its run of cable."""
    rows = []
    days = zip(x["air_temperature_c"].tolist(), x["warm_air_temperature_c"].tolist(), strict=True)
    for owner, ((cold, warm), longest) in enumerate(zip(days, harness.longest_run(x), strict=True)):
        runs = np.linspace(0, longest, PLACES if longest > 0 else 1)
        rows += [(owner, skin, run) for skin in skin_temperatures(cold, warm) for run in runs]
    owners, skins, runs = np.array(rows).T
    return owners.astype(np.intp), skins, runs


def _has_allowance(x: Inputs) -> Array:
    """Whether the design is sized for a weak pulse or a wrong sensor."""
    return np.asarray((x["energy_tolerance"] > 0) | (control.sensor_error(x) > 0))


def _notes(x: Inputs, row: int) -> list[str]:
    cold, warm = x["air_temperature_c"][row], x["warm_air_temperature_c"][row]
    notes = [
        "Between rows, interpolate linearly. The peak current is that of a pulse without ice.",
        f"The study's cold day is {cold:g} °C, and its warm day {warm:g} °C. The design is checked for no other skin.",
    ]
    if warm > 0:
        notes.append("The rows end at 0 °C, since a warmer skin carries no ice.")
    if _has_allowance(x)[row]:
        notes.append(
            "The voltages allow for the study's energy tolerance and sensor error. The weakest pulse reaches "
            f"{x['iced_temperature_c'][row]:.1f} °C, and the table shows the nominal one, which is hotter."
        )
    if not control.is_controlled(x)[row] and warm > cold:
        notes.append("The design is sized to fire the cold day's voltages on every day. The later rows are gentler.")
    return notes


def _warnings(x: Inputs, row: int, table: Array) -> list[str]:
    columns = {column.name: values for column, values in zip(COLUMNS, table.T, strict=True)}
    voltages, limit = columns["charge_voltage_v"], loads.temperature_limit(x)[row]
    # Empty rows are passed over, so that they hide nothing of the others.
    hottest = np.fmax.reduce(columns["no_ice_temperature_c"])
    warnings = voltage_warnings(x, row, np.fmax.reduce(voltages))
    if hottest > limit + TEMPERATURE_LEEWAY:
        warnings.append(f"Without ice, the foil reaches {hottest:.0f} °C, and it or its bond bears {limit:.0f} °C.")
    if np.isnan(voltages).any():
        warnings.append("In the empty rows, no voltage was found that reaches the iced temperature.")
    return warnings


def voltage_warnings(x: Inputs, row: int, voltage: float) -> list[str]:
    """For the highest voltage on a sheet of the design in this row."""
    rating, warnings = x["capacitor"].voltage_v[row], []
    if x["fidelity"][row] != "transient":
        warnings.append(
            f"The energy balance sized this design for {system.voltage(x)[row]:.0f} V, but resolved in time it needs "
            f'{voltage:.0f} V. Run the study with fidelity = "transient" before you build it.'
        )
    if voltage > rating * VOLTAGE_LEEWAY:
        warnings.append(f"It needs {voltage:.0f} V, and the capacitor is rated for {rating:.0f} V.")
    return warnings


SHEET = Sheet("firing", "Firing table", fill, COLUMNS)
