"""Sets the mass of ice protection, and a fuel flow for its power, in an input deck of NASA's Aviary.

A deck is a text file with a name, a value and a unit on each line, and perhaps a comment:

    aircraft:wing:area,1370,ft**2  # from the drawing
"""

import codecs
import re

from optim.errors import InputError
from optim.handoff.splice import as_ascii_compatible, in_original_encoding

MASS = "aircraft:anti_icing:mass"
FUEL_FLOW = "aircraft:engine:constant_fuel_mass_consumption"  # of one engine
USUAL_ENGINES = 2  # if neither the deck nor the user gives a count

# The start of a line. Its two groups are the byte order mark that a first line may have, and the indentation.
_LINE_START = rb"(?m)^(\xef\xbb\xbf)?([ \t]*)"
# All that follows a name, up to the line's end or the blanks before its comment.
_VALUE_AND_UNIT = rb"[ \t]*,[^#\r\n]*?(?=[ \t]*(#|\r|$))"
_ANY_SETTING = re.compile(_LINE_START + rb"(aircraft|mission|settings):[\w:]+[ \t]*,")
# A line that counts all engines, or those in one place. Its groups are the name's last part, and the rest of the line.
_ENGINE_COUNT = re.compile(rb"(?m)^[ \t]*aircraft:engine:(num_\w*engines)[ \t]*,([^#\r\n]*)")
_NUMBER = re.compile(rb"\d+\.?\d*")


def write_deck(
    original: bytes | None, file: str, mass_kg: float, fuel_flow_kg_h: float | None, engines: int | None
) -> bytes:
    """Return the `original` deck with the mass and any fuel flow set or, if there is no deck, those lines alone.

    `file` names the deck in messages. `fuel_flow_kg_h` is that of all engines together, and `engines` is their count
    if the user gave one.
    """
    text, encoding = as_ascii_compatible(original or b"", file)

    # The unit is always written, because Aviary takes a bare number as pounds.
    settings = {MASS: f"{mass_kg:.10g},kg"}
    if fuel_flow_kg_h is not None:
        flow_per_engine = fuel_flow_kg_h / _engine_count(text, file, engines)
        settings[FUEL_FLOW] = f"{flow_per_engine:.6g},kg/h"
    if original is None:
        return "".join(f"{name},{value}\n" for name, value in settings.items()).encode()

    if not _ANY_SETTING.search(text):
        raise InputError(f"{file}: not an Aviary deck: it has no line such as aircraft:wing:area,1370,ft**2.")
    for name, value in settings.items():
        text = _with_setting(text, name, value)
    return in_original_encoding(text, encoding)


def _with_setting(deck: bytes, name: str, value: str) -> bytes:
    """Return the deck with `name` set to `value`, which includes its unit. A name that it lacks is added at the end."""
    line = f"{name},{value}".encode()

    # Every line of this name is set, since the last one wins. Its indentation and its comment stay.
    deck, replaced = re.subn(_LINE_START + name.encode() + _VALUE_AND_UNIT, rb"\1\2" + line, deck)
    if replaced:
        return deck

    newline = b"\r\n" if b"\r\n" in deck else b"\n"
    if not deck.endswith(b"\n"):
        deck += newline
    return deck + line + newline


def _engine_count(deck: bytes, file: str, asked: int | None) -> int:
    """Return the number of engines, by which Aviary multiplies a fuel flow. `asked` is the count from `--engines`."""
    lines = dict(_ENGINE_COUNT.findall(deck.removeprefix(codecs.BOM_UTF8)))
    counts = {}
    for name, rest_of_line in lines.items():
        numbers = _NUMBER.findall(rest_of_line)
        if len(numbers) > 1:
            raise InputError(
                f"{file}: has several kinds of engine, each of which needs its own fuel flow. Set those by hand."
            )
        counts[name] = int(float(numbers[0])) if numbers else 0

    # A deck that gives no total may count the engines on the wing and on the fuselage apart.
    in_deck = counts.get(b"num_engines", sum(counts.values()))
    if in_deck and asked and in_deck != asked:
        raise InputError(f"{file}: has {in_deck} engines, but --engines says {asked}. Leave that out.")
    return in_deck or asked or USUAL_ENGINES
