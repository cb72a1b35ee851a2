"""The pulse that keeps one cut clear in one condition, by the `cyclic` model."""

from typing import NamedTuple

import numpy as np

from models.airfoil import balance
from models.base.declaration import Array
from models.cyclic.encounter import Encounter, Timing
from models.cyclic.ice import SheddingRule
from models.wing.heat import Duty
from models.wing.heated import HeatedCut
from models.wing.layout import IS_STRIP

STEP, LEAST_ENERGY, MOST_STEPS = 1.02, 2e3, 330  # the ladder of pulses that are tried, up to 1.4 MJ/m²
LEAST_CYCLES = 15


class Cycling(NamedTuple):
    """All but the strip fire together, at the end of each cycle."""

    cut: HeatedCut
    steady: Array
    pulse_s: float
    cycle_s: float
    rule: SheddingRule

    def duty(self, flux: float, exposure: float, cycles: int) -> Duty:
        cut, cycled = self.cut, ~IS_STRIP
        on, delay = np.where(cycled, self.pulse_s, self.cycle_s), cycled * (self.cycle_s - self.pulse_s)
        timing = Timing(self.steady + cycled * flux, on, delay, self.cycle_s)
        run = Encounter(cut.condition, cut.zones, cut.layers, "tensor", timing, self.rule, exposure, cycles)
        duty = Duty.of(cut, self.steady, run.thickest, run.skin.max(axis=0), float(run.heater[:, cut.is_heated].max()))
        behind = run.ice_mass(~cut.is_protected)
        return duty._replace(pulsed=cycled * flux, pulse_share=self.pulse_s / self.cycle_s, runback_mass=behind)

    def clearing(self, allowed: float, rating: float) -> Duty:
        """The weakest pulse, up to `rating`, that keeps the ice on the heaters within `allowed`."""
        # A cloud too short for the allowed ice would ask for no pulse at all, but the next cloud adds to that ice.
        lasting = max(self.cut.exposure_s, LEAST_CYCLES * self.cycle_s)
        duty = self._weakest(allowed, rating, lasting)
        return self.duty(float(duty.pulsed.max()), self.cut.exposure_s, 6) if lasting > self.cut.exposure_s else duty

    def _weakest(self, allowed: float, rating: float, exposure: float) -> Duty:
        cut, tried = self.cut, dict[int, Duty]()

        def enough(rung: int) -> bool:
            if rung not in tried:
                flux = min((rung > 0) * LEAST_ENERGY * STEP**rung / self.pulse_s, rating)
                tried[rung] = self.duty(flux, exposure, 4)
            return tried[rung].heater_ice <= allowed

        if Duty.steadily(cut, self.steady).heater_ice * exposure / cut.exposure_s <= allowed and enough(0):
            return tried[0]
        # Too strong a pulse can fail too, by melting water that freezes again. So the search climbs from below.
        cold = max(-float(cut.condition.cells[balance.RECOVERY, cut.is_protected].min()), 0)
        high = int(np.log((2e4 + 2e3 * cold * self.pulse_s**0.5) / LEAST_ENERGY) / np.log(STEP))
        low = high - 32
        while not enough(high):
            if high >= MOST_STEPS or tried[high].pulsed.max() >= rating:
                least = min(duty.heater_ice for duty in tried.values())
                return next((duty for duty in tried.values() if duty.heater_ice <= 1.1 * least), tried[high])
            low, high = high, high + 16
        while low > 0 and enough(low):
            low, high = max(low - 32, 0), low
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle, high)
        return tried[high]
