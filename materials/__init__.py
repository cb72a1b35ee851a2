"""The catalogue of materials and parts, with the origin of every value.

- `data/` has one TOML file for each kind of record. Each value stands there with its source, or says that it is
  derived or assumed.
- `records.py` has a typed record for each kind, with its units and its checks.
- `catalogue.py` reads the files into those records.
"""

from materials.catalogue import KINDS, Catalogue, load_catalogue
from materials.records import Adhesive, Capacitor, Foil, Origin, Record, Switch

__all__ = ["KINDS", "Adhesive", "Capacitor", "Catalogue", "Foil", "Origin", "Record", "Switch", "load_catalogue"]
