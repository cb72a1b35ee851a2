"""The physics that several models share. Nothing here knows of any one model.

Quantities are in SI units, with temperatures in °C, unless a name or a docstring gives another unit.

The files, in reading order:

- `air`: the density, viscosity and Mach number of dry air.
- `water`: the properties of water and ice.
- `atmosphere`: the standard atmosphere, and true airspeed from a Mach number or a calibrated airspeed.
- `clouds`: the icing clouds of 14 CFR 25 Appendix C, and the time that an aircraft spends in one.
- `layup`: the layers of a heated skin, and the notation of composite lay-ups.
- `enthalpy`: the finite-volume method for conduction through a stack of layers, with melting and refreezing.
- `conduction`: the reference solver, which uses that method to follow a heater through a pulse.
- `wiring`: the mass of copper cables.
- `offtake`: the fuel that the engines burn for an electrical load.

Terms that these files share:

- A cloud's *liquid water content* (`lwc_g_m3`) is its mass of drops in a cubic metre of air. Its *median volume
  diameter* (`mvd_um`) is the drop size below which half of that water lies.
- An *envelope* is the range of clouds in which an aircraft must be able to fly.
- A *hold* is the time for which an aircraft circles while it waits to land, and so may stay in one cloud.
- A *half-space* is a layer so thick that no heat reaches its far side.
- The *fineness* of a solution divides its cells and time steps. It is usually 1.
- A *heat capacity* is per volume, in J/(m³·K). A *specific heat* is per mass, in J/(kg·K).
- `inputs` maps the names of a model's inputs to their values, which are numbers or arrays with an entry for each
  design.
"""
