"""NASA Aviary's input deck: lines of name, value and unit."""

import re

from optim.errors import InputError
from optim.handoff.splice import as_ascii_compatible


def write(deck: bytes | None, file: str, mass: float, fuel_flow: float | None) -> bytes:
    """The unit is always written, because Aviary takes a bare number as pounds."""
    settings = {"aircraft:anti_icing:mass": f"{mass:.10g},kg"}
    if fuel_flow is not None:
        settings["aircraft:engine:constant_fuel_mass_consumption"] = f"{fuel_flow:.6g},kg/h"
    if deck is None:
        return "".join(f"{name},{value}\n" for name, value in settings.items()).encode()
    text, restore = as_ascii_compatible(deck, file)
    start = rb"(?m)^(\xef\xbb\xbf)?([ \t]*)"
    if not re.search(start + rb"(aircraft|mission|settings):[\w:]+[ \t]*,", text):
        raise InputError(f"{file}: not an Aviary deck: it has no line such as aircraft:wing:area,1370,ft**2.")
    newline = b"\r\n" if b"\r\n" in text else b"\n"
    for name, value in settings.items():
        line = f"{name},{value}".encode()
        # Every copy is set, since the last one wins. A comment after it stays.
        text, count = re.subn(start + name.encode() + rb"[ \t]*,[^#\r\n]*?(?=[ \t]*(#|\r|$))", rb"\1\2" + line, text)
        if not count:
            text += newline * (not text.endswith(b"\n")) + line + newline
    return restore(text)
