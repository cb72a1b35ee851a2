"""The `wing` model: a swept, tapered wing, whose heaters it sizes itself for any of five methods of ice protection.

It uses strip theory: the wing is cut into sections, the `airfoil` and `cyclic` models solve each as if the wing were
infinitely long, and the results are summed along the span. docs/models/wing.md gives the equations.

The files, in reading order, which is also the order in which a design is solved:

- `stations`: the study's table `[stations]`, which gives the planform.
- `conditions`: how the aircraft flies through one cloud.
- `surface`: divides the planform into cuts, and finds each cut's angle of attack in a condition.
- `layout`: places the heater zones round one cut.
- `heated`: the surface with its zones, and the steady heat balance of one cut in one condition.
- `heat`: the records of what the heaters do on each cut, and their totals over the wing.
- `thermostat`: finds the fluxes of zones that stay on.
- `pulses`: finds the flux of zones that are pulsed.
- `worst_temperature`: chooses which temperatures of an envelope need to be solved.
- `methods/`: a class for each method, which sizes its heaters, operates them and weighs its hardware.
- `supply`: adds the feeders, the converters, the generator or battery, and the fuel.
- `system`: puts all of that together for one design.
- `quantities`: declares the model's inputs and outputs.
- `views` and `drawing`: turn designs into arrays of outputs, curves, parts lists and drawings.
- `model`: declares the model for one study's wing.

Terms that these files share:

- A *station* is a section of the wing that the study gives. A *cut* is a section that is solved, and stands for a
  length of the span. An argument named `number` is a cut's index, from the root. A *cell* is a short piece of its skin.
- A *condition* is one cloud, with the speed, the pressure and the lift at which the aircraft flies through it. An
  *encounter* is the whole time in that cloud. A condition *governs* an output if it gives that output's worst value.
- An *envelope* is a range of clouds that a design must withstand. A study's `[envelope]` is turned into conditions.
- A *zone* is a band of heater along the span with one flux, in W/m². Its *rating* is the highest flux that it can
  give. The *parting strip* is the zone over the stagnation line. A de-icer with a heater mat keeps it on, to part
  the ice in two.
- A design's *heat* is the solution of what its heaters do, on each cut in each condition: their fluxes, and the
  temperatures and the ice that result. It is the slow part of a design, and `WingHeat` holds it.
- The *catch* is the water that lands on the wing. *Runback* is the part of it that flows aft, and a *ridge* is the ice
  that this leaves behind the heaters.
- An *anti-icer* keeps ice from forming on its heaters. A *de-icer* lets it grow, and sheds it once in every *cycle*.
- To *size* a design is to choose its zones, ratings and cycle for its conditions. A design *as built* keeps those,
  while its other inputs change. An argument named `sized` is then the same object of the design as it was sized. It is
  None while the design is being sized.
"""

from models.wing.model import MODEL

__all__ = ["MODEL"]
