"""Evaporative anti-icing: the heaters dry the water off, so that next to none freezes behind them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from models.airfoil import balance
from models.base.declaration import Array
from models.wing.heat import Duty
from models.wing.heated import HeatedCut
from models.wing.layout import ZONES
from models.wing.methods.base import OneDesign
from models.wing.methods.mat import HEATER_LIMIT, MAT_INPUTS, MatMethod
from models.wing.thermostat import holding

EVAPORATED = 0.995


@dataclass(frozen=True)
class Evaporative(MatMethod):
    NAME = "evaporative"
    INPUTS = (*MAT_INPUTS, *HEATER_LIMIT)
    DECISIONS = ("skin_temperature_c",)

    @classmethod
    def of(cls, design: OneDesign) -> Self:
        return cls(design.mat, design.values["skin_temperature_c"], design.values["heater_limit_c"])

    def operate(self, cut: HeatedCut, ratings: Array, cycle_s: float) -> Duty:
        warm = holding(cut, self.skin_c, ratings)
        return Duty.steadily(cut, np.minimum(self._drying(cut, warm), ratings))

    def _drying(self, cut: HeatedCut, base: Array) -> Array:
        """`base`, and as little more as dries the heaters. Of three spreads it takes the cheapest not too hot."""
        on, landing = cut.is_heated, cut.zone_means(cut.catch / cut.width)
        caught, widths = cut.catch[on].sum(), np.bincount(cut.condition.heated[on], cut.width[on], ZONES)

        def tried(fluxes: Array) -> tuple[Array, Array]:
            fields = np.array([cut.solve(each) for each in fluxes])
            gone = (fields[:, balance.EVAPORATED] + fields[:, balance.SPLASHED])[:, on].sum(axis=1)
            frozen = fields[:, balance.FROZEN][:, cut.is_protected].sum(axis=1)
            return (gone >= EVAPORATED * caught) & (frozen < 1e-4 * caught), fields[:, balance.HEATER_SHEET].max(axis=1)

        if not landing.any() or tried(base[None])[0][0]:
            return base
        shapes = landing ** np.array([[1], [0.5], [0.25]])
        shapes *= caught * 2.5e6 / (shapes @ widths)[:, None]  # the latent heat of all the catch
        low, high = np.full(3, 0.02), np.full(3, 50.0)
        for _ in range(11):
            middle = np.sqrt(low * high)
            dry = tried(base + middle[:, None] * shapes)[0]
            low, high = np.where(dry, low, middle), np.where(dry, middle, high)
        fluxes = base + high[:, None] * shapes
        return np.asarray(fluxes[np.lexsort((high, np.maximum(tried(fluxes)[1], self.limit_c)))[0]])
