"""The methods of ice protection. To add one, write a subclass of `base.Method` in a file here, and list it below."""

from models.wing.methods.base import Method
from models.wing.methods.cyclic import Cyclic
from models.wing.methods.evaporative import Evaporative
from models.wing.methods.icd import Icd
from models.wing.methods.petd import Petd
from models.wing.methods.running_wet import RunningWet

METHODS: dict[str, type[Method]] = {method.NAME: method for method in (RunningWet, Evaporative, Cyclic, Petd, Icd)}
