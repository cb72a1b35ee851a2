"""The fuel that engines burn for an electrical load, whose power is taken off their shafts by a generator."""

from collections.abc import Mapping
from typing import Any

from models.base.declaration import Input

# fmt: off
ICING_TIME = Input("icing_time_min", "min", "Time in icing on one flight", default=45, low=0, high=1440,
             assumed="a long hold in cloud")
ENGINE_INPUTS = (
    Input("generator_efficiency", "", "From shaft to bus", default=0.9, low=0.05, high=1,
          assumed="an order of magnitude, with no source"),
    Input("offtake_fuel_kg_kwh", "kg/kWh", "Fuel per shaft energy taken from the engines", default=0.115, low=0, high=2,
          assumed="the cruise factor of Scholz et al. 2013, 0.002 N/W, at an assumed 16 mg/(N·s)"),
)
# fmt: on
DEFAULTS = {item.name: item.default for item in (ICING_TIME, *ENGINE_INPUTS)}


def fuel(power_kw: Any, inputs: Mapping[str, Any] = DEFAULTS) -> Any:
    """Return the fuel in kg that the engines burn to supply `power_kw` for one flight's time in icing.

    Without `inputs`, as for a model that declares none of the inputs above, their defaults are used.
    """
    shaft_power_kw = power_kw / inputs["generator_efficiency"]
    fuel_kg_h = shaft_power_kw * inputs["offtake_fuel_kg_kwh"]
    return fuel_kg_h * inputs["icing_time_min"] / 60
