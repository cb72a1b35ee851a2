"""The temperatures from which a section fires, given how its charger is controlled.

The charger either gives a fixed voltage, or sets the voltage from a sensor on the skin. That sensor may read wrongly
by `sensor_error_k`, and a design must work whichever way it errs.
"""

import numpy as np

from models.base.declaration import Array, Inputs
from models.physics import water


def is_controlled(inputs: Inputs) -> Array:
    """Return, for each design, whether its charging voltage follows the skin's temperature."""
    return np.asarray(inputs["voltage_control"] == "skin_temperature")


def sensor_error(inputs: Inputs) -> Array:
    """Return by how many K the skin may be colder or warmer than the control reads. It is 0 at a fixed voltage.

    A design is sized for either sign, so in sizing this is the error's magnitude. As built, an error that scatters may
    change its sign from the design's. It then falls on the harmless side, and the result is negative.
    """
    as_designed = inputs.get("design", inputs)
    sign = np.where(as_designed["sensor_error_k"] < 0, -1, 1)
    return np.asarray(sign * inputs["sensor_error_k"] * is_controlled(inputs))


def coldest_skin(inputs: Inputs) -> Array:
    """Return the coldest temperature in °C from which an iced section fires. Ice is never warmer than 0 °C."""
    return np.asarray(np.minimum(inputs["air_temperature_c"] - sensor_error(inputs), water.MELTING_C))


def dry_skins(inputs: Inputs) -> list[Array]:
    """Return the skin temperatures in °C from which a dry pulse at full voltage may be the worst.

    The list has the warm day's and then the cold day's, or only one where they are the same for every design.

    At a fixed voltage the foil gets hotter on the warm day, and draws more current on the cold one. Under control only
    the cold day counts. The control takes off as much energy on a warm day as keeps the iced temperature the same, and
    that lowers a dry foil's peak, since a dry foil warms more for each joule. The worst skin is then one that is warmer
    than the sensor reads.
    """
    cold = inputs["air_temperature_c"] + sensor_error(inputs)
    warm = np.where(is_controlled(inputs), cold, inputs["warm_air_temperature_c"])
    if (cold != warm).any():
        return [warm, cold]
    return [warm]
