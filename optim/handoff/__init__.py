"""Hands a design's mass to a sizing tool. Neither tool is a dependency: their files are edited as text."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from models.physics import offtake
from optim.analysis.result import Result
from optim.errors import InputError
from optim.files.text import read_bytes
from optim.handoff import aviary, xml_tools
from optim.wording import number

TOOLS = ("aviary", "fastoad", "cpacs")


@dataclass(frozen=True)
class Request:
    into: Path | None = None
    added_kg: float = 0.0
    fuel_stand_in: bool = False
    mission_hours: float | None = None
    engines: int | None = None
    mission_fuel_kg: float | None = None


def warnings_of(result: Result, design: dict[str, Any]) -> list[str]:
    """What makes a design's mass unfit to hand over as it is."""
    if "fuel_kg" in design:  # a model of the whole system also counts what its power costs
        return []
    covers = result.quantities["system_mass_kg"].meaning.lower()
    return [f"this is the mass of a part only: {covers}. A whole system also has a power supply."]


def hand_off(result: Result, design: dict[str, Any], tool: str, request: Request) -> tuple[bytes, list[str]]:
    """The tool's lines, or the user's file with them set; and what the user should know about them."""
    if design.get("system_mass_kg") is None:
        raise InputError(f'--format {tool}: the model "{result.study["model"]}" gives no system_mass_kg to hand over.')
    if not 0 <= request.added_kg < 1e6:
        raise InputError(f"--add-mass-kg: {request.added_kg:g} is outside 0 to 1,000,000 kg.")
    mass = design["system_mass_kg"] + request.added_kg
    covers = result.quantities["system_mass_kg"].meaning.lower()
    notes = [
        f"{design['design']}: ice protection mass {number(mass, 6)} kg = {number(design['system_mass_kg'], 6)} kg for "
        f"this study's area only ({covers}) + {request.added_kg:g} kg from --add-mass-kg.",
        "It replaces the tool's whole estimate. Use --add-mass-kg for other surfaces, inlets, probes and windows.",
        *result.caveats(["system_mass_kg"]),
    ]
    powers = [f"{n} = {number(design[n])}" for n in ("average_power_kw", "peak_power_kw", "power_kw") if n in design]
    if powers:
        offer = " --fuel-stand-in passes its fuel instead." * (tool != "cpacs" and not request.fuel_stand_in)
        notes.append(f"Power is not handed over, as no input takes it: {', '.join(powers)}.{offer}")
    fuel = _fuel(design, tool, request, notes) if request.fuel_stand_in else None
    original = read_bytes(request.into) if request.into else None
    if tool == "aviary":
        return aviary.write(original, str(request.into), mass, fuel, request.engines), notes
    if tool == "fastoad":
        return xml_tools.fastoad(original, str(request.into), mass, fuel), notes
    notes.append("The totals above mDeIcing are left as they were.")
    return xml_tools.cpacs(original, str(request.into), mass), notes


def _fuel(design: dict[str, Any], tool: str, request: Request, notes: list[str]) -> float:
    """The setting that burns the off-take's fuel over a whole mission."""
    power = design.get("average_power_kw", design.get("power_kw"))
    if tool == "cpacs" or power is None:
        raise InputError("--fuel-stand-in: needs a design with a power, and --format aviary or fastoad.")
    fuel = float(design["fuel_kg"] if "fuel_kg" in design else offtake.fuel(power))
    basis = "" if "fuel_kg" in design else f" ({offtake.TIME.default} min in icing, at typical efficiencies)"
    flag, amount = ("hours", request.mission_hours) if tool == "aviary" else ("fuel-kg", request.mission_fuel_kg)
    if amount is None or not 0 < amount < 1e7:
        raise InputError(f"--fuel-stand-in: {tool} burns it over the whole mission, so give --mission-{flag} above 0.")
    notes.append(f"The stand-in burns {number(fuel)} kg of fuel{basis}. It replaces any value of your own there.")
    return fuel / amount if tool == "aviary" else 1 + fuel / amount
