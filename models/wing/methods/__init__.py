"""The methods of ice protection. Each is a class that sizes its heaters, operates them and weighs its hardware.

The files, in reading order:

- `base`: `Method`, which says what every method must do.
- `mat`: `MatMethod`, with what the methods that have a heater mat share: its mass, switches and feeders.
- `running_wet`: anti-icing that keeps the heated skin above freezing. It is the smallest method.
- `evaporative`: anti-icing that also dries the water off.
- `deicing`: `DeicingMethod`, with what all de-icers share: the choice of their cycle.
- `pulsed`: `PulsedMethod`, for the de-icers that melt the ice loose with pulses from a mat.
- `cyclic`: conventional de-icing, with pulses of some seconds.
- `petd`: pulse electrothermal de-icing, with short, strong pulses from a bare foil.
- `icd`: ice cavitation de-icing, in which steam throws the ice off.

They inherit as follows:

    RunningWet      from MatMethod
    Evaporative     from RunningWet
    PulsedMethod    from DeicingMethod and MatMethod
    Cyclic, Petd    from PulsedMethod
    Icd             from DeicingMethod

A de-icer's heaters are divided into *sections*, which fire one after another so that the peak power stays low.

To add a method, write a subclass of `Method` in a file here, and list it below.
"""

from models.wing.methods.base import Method
from models.wing.methods.cyclic import Cyclic
from models.wing.methods.evaporative import Evaporative
from models.wing.methods.icd import Icd
from models.wing.methods.petd import Petd
from models.wing.methods.running_wet import RunningWet

METHODS: dict[str, type[Method]] = {method.NAME: method for method in (RunningWet, Evaporative, Cyclic, Petd, Icd)}
