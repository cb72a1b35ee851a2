"""The properties of water and ice. All are taken as constant.

The sources round the density of ice and its heat of fusion differently. Each family of models keeps its own source's
values, so that it gives that source's printed results.
"""

MELTING_C = 0.0

# Conduction through ice and its melt (Petrenko 2026). A heat capacity is a density times a specific heat.
ICE_CONDUCTIVITY = 2.2  # W/(m·K)
ICE_HEAT_CAPACITY = 920.0 * 2100.0  # J/(m³·K)
WATER_CONDUCTIVITY = 0.6  # W/(m·K)
WATER_HEAT_CAPACITY = 1000.0 * 4186.0  # J/(m³·K)

# Cloud water near 0 °C and the ice that it makes, in `airfoil`, `cyclic` and `wing`.
WATER_DENSITY = 1000.0  # kg/m³
WATER_SPECIFIC_HEAT = 4200.0  # J/(kg·K)
WATER_VISCOSITY = 1.5e-3  # Pa·s
SURFACE_TENSION = 0.075  # N/m
FUSION_HEAT = 333.5e3  # J/kg
EVAPORATION_HEAT = 2.501e6  # J/kg, at 0 °C
EVAPORATION_HEAT_SLOPE = -2370.0  # J/(kg·K): how the heat of evaporation changes with temperature
# This is the density in LEWICE, NASA's icing code, and it serves for all ice. Rime, the white ice of drops that freeze
# as they land, is lighter, but its measured outlines follow the tips of its feathery growths.
ICE_DENSITY = 917.0  # kg/m³

# In the pulse models, `icd` and `petd` (Petrenko 2026; Petrenko et al. 2011).
PULSE_ICE_DENSITY = 920.0  # kg/m³
PULSE_FUSION_HEAT = 333e3  # J/kg

# In `handbook` (Meier and Scholz 2010). The paper does not state the two specific heats.
HANDBOOK_ICE_DENSITY = 900.0  # kg/m³, from the printed 0.45 kg/m² in 0.5 mm
HANDBOOK_EVAPORATION_HEAT = 2257e3  # J/kg
HANDBOOK_WATER_SPECIFIC_HEAT = 4190.0  # J/(kg·K)
HANDBOOK_ICE_SPECIFIC_HEAT = 2060.0  # J/(kg·K)
