"""Turns names such as `no_ice_temperature_c` into words for a report."""

import re
import unicodedata

# Parts of a name that are spelt otherwise in prose.
_SPELLINGS = {"no_ice": "no-ice", "antiice": "anti-ice", "i2t": "I²t", "takeoff": "take-off"}
_SPELLINGS |= {word: word.upper() for word in ("esr", "lwc", "mvd", "icd", "petd", "sfc")}
# How a name spells the signs in its unit, replaced in this order.
_UNIT_SIGNS = {"μ": "u", "ω": "ohm", "°c": "c", "a2·s": "a2s", "°": "deg"}
_ID = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")  # such as glass_epoxy


def label(name: str, unit: str) -> str:
    """Return a name as words, without the unit at its end.

    >>> label("no_ice_temperature_c", "°C"), label("zone_a_kw_m2", "kW/m²"), label("i2t_a2s", "A²·s")
    ('No-ice temperature', 'Zone a', 'I²t')
    """
    words = _without_unit(name, unit)
    for in_name, in_prose in _SPELLINGS.items():
        whole_word = rf"(?<![^_]){in_name}(?![^_])"  # with an underscore, or nothing, on each side
        words = re.sub(whole_word, in_prose, words)
    words = words.replace("_", " ")
    return words[0].upper() + words[1:]


def _without_unit(name: str, unit: str) -> str:
    """Return a name without its unit. For "kg/kW", the name may end in `_kg_kw` or in `_kg_per_kw`."""
    letters = unicodedata.normalize("NFKC", unit).lower()  # this also turns ² into 2
    for sign, spelling in _UNIT_SIGNS.items():
        letters = letters.replace(sign, spelling)
    unit_words = re.findall(r"[a-z0-9]+", letters)
    if not unit_words:
        return name
    ending = r"_(?:per_)?".join(unit_words)
    return re.sub(rf"(?<=.)_{ending}$", "", name)


def spoken(text: str) -> str:
    """Return an option's id as words. Any other text stays as it is.

    >>> spoken("glass_epoxy"), spoken("naca2412"), spoken("[0_2/45]s")
    ('Glass epoxy', 'NACA 2412', '[0_2/45]s')
    """
    if not _ID.fullmatch(text):
        return text
    return re.sub(r"^Naca ?(?=\d)", "NACA ", label(text, unit=""))
