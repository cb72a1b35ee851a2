"""The catalogue of materials and parts, with the origin of every value.

- `data/` has one TOML file for each kind of record. Each value stands there with its source, or says that it is
  derived or assumed.
- `records.py` has a typed record for each kind, with its units and its checks.
- `catalogue.py` reads the files into those records.

Four of the kinds are the parts of an ice cavitation deicer. In it, a *switch* discharges a bank of *capacitors* through
a thin metal *foil*, which lies on an *adhesive*, and the pulse of heat throws off the ice. The fifth kind, *materials*,
has the layers of a heated skin. In the data files, "the paper" is Petrenko 2026, whose title heads `data/foils.toml`.
"""

from materials.catalogue import KINDS, Catalogue, load_catalogue
from materials.records import Adhesive, Capacitor, Foil, Origin, Record, Switch

__all__ = ["KINDS", "Adhesive", "Capacitor", "Catalogue", "Foil", "Origin", "Record", "Switch", "load_catalogue"]
