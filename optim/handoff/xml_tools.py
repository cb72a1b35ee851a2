"""Sets the mass of ice protection in the two XML formats: FAST-OAD's data file, and CPACS."""

import warnings

from optim.errors import InputError
from optim.handoff.splice import XmlDocument

# Paths of elements, from the root down.
FASTOAD_ROOT = "FASTOAD_model"
FASTOAD_DEICING = (FASTOAD_ROOT, "tuning", "weight", "systems", "life_support", "de-icing")
FASTOAD_MASS = (*FASTOAD_DEICING, "mass")
FASTOAD_SFC = (FASTOAD_ROOT, "tuning", "propulsion", "rubber_engine", "SFC")  # specific fuel consumption
# In CPACS, mOEM is the operating empty mass, and mEM the manufacturer's empty mass within it.
CPACS_EMPTY_MASS = ("cpacs", "vehicles", "aircraft", "model", "analyses", "massBreakdown", "mOEM", "mEM")
CPACS_SYSTEMS = (*CPACS_EMPTY_MASS, "mSystems")

# Variables that give away a file for FAST-GA, the variant of FAST-OAD for general aviation. It has the same root.
FAST_GA_VARIABLES = (
    "data:TLAR:NPAX_design",
    "data:TLAR:v_cruise",
    "data:TLAR:luggage_mass_design",
    "data:propulsion:IC_engine",
    "data:propulsion:turboprop",
    "data:weight:systems:life_support:de_icing",
)


def write_fastoad(original: bytes | None, file: str, mass_kg: float, fuel_factor: float | None) -> bytes:
    """Return the `original` FAST-OAD data file with the mass set or, if there is none, a file with nothing else.

    `file` names the original in messages. `fuel_factor`, if given, multiplies the engines' specific fuel consumption.
    """
    if original is None:
        document = XmlDocument(b"<FASTOAD_model/>\n", file)
    else:
        document = XmlDocument(original, file)
        _check_fastoad(document, file)

    # FAST-OAD silently ignores the mass itself as an input. It computes k × its own estimate + offset, so with k = 0
    # the offset is the whole mass.
    document.set((*FASTOAD_MASS, "k"), "0.0")
    document.set((*FASTOAD_MASS, "offset"), f"{mass_kg:.10g}", ['units="kg"'])
    if fuel_factor:
        document.set((*FASTOAD_SFC, "k_sl"), f"{fuel_factor:.8f}")  # at sea level
        document.set((*FASTOAD_SFC, "k_cr"), f"{fuel_factor:.8f}")  # in cruise
    return document.to_bytes()


def _check_fastoad(document: XmlDocument, file: str) -> None:
    """Refuse a file that is not for FAST-OAD's CS-25 models, and warn of one that may not be.

    CS-25 is the certification standard for large aeroplanes, and CS-23 that for small ones.
    """
    depth = document.depth_along(FASTOAD_MASS)
    if depth == 0:
        raise InputError(f"{file}: not a FAST-OAD data file: its root is not <FASTOAD_model>.")
    if depth < len(FASTOAD_DEICING):
        for variable in FAST_GA_VARIABLES:
            if document.has((FASTOAD_ROOT, *variable.split(":"))):
                raise InputError(
                    f"{file}: has {variable}, so it is for FAST-GA (CS-23), which does not read the CS-25 models' mass."
                )
    if depth < len(FASTOAD_MASS):
        mass_variable = ":".join(FASTOAD_MASS[1:])
        warnings.warn(f"{file}: had no {mass_variable}. Only FAST-OAD's CS-25 models read it.", stacklevel=1)


def write_cpacs(original: bytes | None, file: str, mass_kg: float) -> bytes:
    """Return the `original` CPACS file with the mass set or, if there is none, the element `mDeIcing` alone.

    A whole file cannot be made, since its mass breakdown would need masses that we do not know. `file` names the
    original in messages.
    """
    mass = f"{mass_kg:.10g}"
    if original is None:
        document = XmlDocument(b"<mDeIcing/>\n", file)
        _set_cpacs_mass(document, ("mDeIcing",), mass, uid="optim_mDeIcing")
        return document.to_bytes()

    document = XmlDocument(original, file)
    depth = document.depth_along(CPACS_SYSTEMS)
    if depth == 0:
        raise InputError(f"{file}: not a CPACS file: its root is not <cpacs>.")
    if depth < len(CPACS_EMPTY_MASS):
        first_missing = "/".join(CPACS_SYSTEMS[: depth + 1])
        raise InputError(f"{file}: has no {first_missing}. Add the mass breakdown down to mEM first.")
    if depth < len(CPACS_SYSTEMS):
        # The schema requires a mass for the systems as a whole. Ice protection is the only one here, so it is the same.
        _set_cpacs_mass(document, CPACS_SYSTEMS, mass, uid="optim_mSystems")
    _set_cpacs_mass(document, (*CPACS_SYSTEMS, "mDeIcing"), mass, uid="optim_mDeIcing")
    return document.to_bytes()


def _set_cpacs_mass(document: XmlDocument, owner: tuple[str, ...], mass: str, uid: str) -> None:
    """Set the mass in the `massDescription` of the element at `owner`. A description that is new gets this `uid`."""
    document.set((*owner, "massDescription", "mass"), mass, [f'uID="{uid}"', ""])
