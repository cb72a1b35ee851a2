"""Hands a design's mass to an aircraft sizing tool: Aviary, FAST-OAD, or any tool that reads CPACS.

Aviary and FAST-OAD are programs that size a whole aircraft, and CPACS is an XML format in which such programs exchange
one. Each has a place for the mass of ice protection, which gets the design's `system_mass_kg`.

None of the tools is a dependency. Their input files are edited as text, so that every byte but the new values stays as
the user wrote it. docs/guides/handoff.md describes the hand-off for users.

- This file works out the numbers to hand over, and the notes that go with them.
- `aviary.py` sets them in an Aviary input deck.
- `xml_tools.py` sets them in a FAST-OAD data file or a CPACS file.
- `splice.py` changes one value of an XML file in place, and deals with UTF-16 for all three formats.

No tool has an input for the electrical power of ice protection. The *fuel stand-in* takes its place: it makes the tool
burn, over a whole mission, the fuel that the engines need for that power.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from models.physics import offtake
from optim.analysis.result import Result
from optim.errors import InputError
from optim.files.text import read_bytes
from optim.handoff import aviary, xml_tools
from optim.wording import number

TOOLS = ("aviary", "fastoad", "cpacs")  # as `--format` names them
POWER_OUTPUTS = ("average_power_kw", "peak_power_kw", "power_kw")  # a note quotes those that the model has

# These two bounds lie far beyond any aircraft, and only catch slips.
MOST_ADDED_KG = 1e6
MOST_MISSION_SIZE = 1e7  # in hours, or in kg of fuel


@dataclass(frozen=True)
class HandoffRequest:
    """The user's options for a hand-off, which are flags of `optim pick`."""

    into: Path | None = None  # the tool's file to copy and fill in; without one, only the new lines are given
    added_kg: float = 0.0  # the mass of ice protection outside the study, such as that of inlets and probes
    fuel_stand_in: bool = False  # whether to pass the power on as fuel
    mission_hours: float | None = None  # the time over which Aviary burns that fuel
    engines: int | None = None  # the number of engines that share it, if the Aviary deck does not say
    mission_fuel_kg: float | None = None  # the fuel of FAST-OAD's mission, of which the stand-in becomes a share


def mass_warnings(result: Result, design: dict[str, Any]) -> list[str]:
    """Return the warnings that make a design's mass unfit to hand over as it is."""
    # Only a model of the whole system, with its power supply, has the output `fuel_kg`. So that tells the two apart.
    if "fuel_kg" in design:
        return []
    return [f"this is the mass of a part only: {_what_mass_covers(result)}. A whole system also has a power supply."]


def hand_off(result: Result, design: dict[str, Any], tool: str, request: HandoffRequest) -> tuple[bytes, list[str]]:
    """Return the input for a sizing tool, and notes that tell the user what is in it.

    `design` has every input and output of one of the result's designs, and `tool` is one of `TOOLS`. What is returned
    is a copy of the user's file with the new values set or, if the request names no file, the new lines alone.
    """
    if design.get("system_mass_kg") is None:
        raise InputError(f'--format {tool}: the model "{result.study["model"]}" gives no system_mass_kg to hand over.')
    if not 0 <= request.added_kg < MOST_ADDED_KG:
        raise InputError(f"--add-mass-kg: {request.added_kg:g} is outside 0 to {MOST_ADDED_KG:,.0f} kg.")

    mass_kg = design["system_mass_kg"] + request.added_kg
    notes = _notes_on_mass(result, design, mass_kg, request) + _notes_on_power(design, tool, request)

    fuel_setting = None
    if request.fuel_stand_in:
        fuel_kg = _stand_in_fuel_kg(design, tool)
        fuel_setting = _fuel_setting(fuel_kg, tool, request)
        notes.append(_note_on_fuel(design, fuel_kg))

    original = read_bytes(request.into) if request.into else None
    file = str(request.into)
    if tool == "aviary":
        deck = aviary.write_deck(original, file, mass_kg, fuel_flow_kg_h=fuel_setting, engines=request.engines)
        return deck, notes
    if tool == "fastoad":
        return xml_tools.write_fastoad(original, file, mass_kg, fuel_factor=fuel_setting), notes
    notes.append("The totals above mDeIcing are left as they were.")
    return xml_tools.write_cpacs(original, file, mass_kg), notes


def _what_mass_covers(result: Result) -> str:
    """Return the model's own words for what its `system_mass_kg` includes."""
    return result.quantities["system_mass_kg"].meaning.lower()


def _notes_on_mass(result: Result, design: dict[str, Any], mass_kg: float, request: HandoffRequest) -> list[str]:
    """Return the notes that say how the mass adds up, and what it leaves out."""
    return [
        f"{design['design']}: ice protection mass {number(mass_kg, 6)} kg = {number(design['system_mass_kg'], 6)} kg "
        f"for this study's area only ({_what_mass_covers(result)}) + {request.added_kg:g} kg from --add-mass-kg.",
        "It replaces the tool's whole estimate. Use --add-mass-kg for other surfaces, inlets, probes and windows.",
        *result.caveats(["system_mass_kg"]),
    ]


def _notes_on_power(design: dict[str, Any], tool: str, request: HandoffRequest) -> list[str]:
    """Return the note that the design's power is not handed over, or no note if it has no power."""
    powers = [f"{name} = {number(design[name])}" for name in POWER_OUTPUTS if name in design]
    if not powers:
        return []
    note = f"Power is not handed over, as no input takes it: {', '.join(powers)}."
    if tool != "cpacs" and not request.fuel_stand_in:
        note += " --fuel-stand-in passes its fuel instead."
    return [note]


def _stand_in_fuel_kg(design: dict[str, Any], tool: str) -> float:
    """Return the fuel that the design's power costs on one flight: the model's own figure, or else a typical one."""
    power_kw = design.get("average_power_kw", design.get("power_kw"))
    if tool == "cpacs" or power_kw is None:
        raise InputError("--fuel-stand-in: needs a design with a power, and --format aviary or fastoad.")
    if "fuel_kg" in design:
        return float(design["fuel_kg"])
    return float(offtake.fuel(power_kw))


def _fuel_setting(fuel_kg: float, tool: str, request: HandoffRequest) -> float:
    """Return the setting that makes the tool burn `fuel_kg` more over a whole mission.

    For Aviary that is a fuel flow in kg/h, and for FAST-OAD a factor on the specific fuel consumption.
    """
    if tool == "aviary":
        return fuel_kg / _checked_mission_size(request.mission_hours, "--mission-hours", tool)
    return 1 + fuel_kg / _checked_mission_size(request.mission_fuel_kg, "--mission-fuel-kg", tool)


def _checked_mission_size(size: float | None, flag: str, tool: str) -> float:
    """Return the mission's hours or fuel as the user gave it with `flag`, or refuse it if it is missing or absurd."""
    if size is None or not 0 < size < MOST_MISSION_SIZE:
        raise InputError(f"--fuel-stand-in: {tool} burns it over the whole mission, so give {flag} above 0.")
    return size


def _note_on_fuel(design: dict[str, Any], fuel_kg: float) -> str:
    """Return the note that says how much fuel the stand-in burns and, if that is a typical figure, on what basis."""
    basis = "" if "fuel_kg" in design else f" ({offtake.ICING_TIME.default} min in icing, at typical efficiencies)"
    return f"The stand-in burns {number(fuel_kg)} kg of fuel{basis}. It replaces any value of your own there."
