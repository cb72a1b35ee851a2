"""One design of a wing's ice protection, from its heat to its power, mass and fuel."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from models import aircraft, airfoil, icd
from models.airfoil import balance
from models.airfoil.condition import Setting
from models.airfoil.geometry import Section
from models.airfoil.heated_section import out_of_range
from models.base.declaration import Array, Conditions, Design, Inputs, Outputs, take
from models.cyclic.deicer import rule_of
from models.icd import built as icd_built
from models.icd import system as icd_system
from models.physics import air, layup, offtake, wiring
from models.physics.layup import Layer
from models.wing import heaters, planform, sizing
from models.wing.heaters import ZONES
from models.wing.planform import Station
from models.wing.sizing import DEICERS, Heat, HeatedSurface, Method

_SECTION = {item.name: item.default for item in airfoil.INPUTS}
TUNNEL = {name: _SECTION[name] for name in ("turbulence_percent", "laminar_enhancement")}
STEEPEST = 14  # degrees across the leading edge, past which no clean section flies
FILM_BACKING = 1e-3  # m of substrate under a pulsed foil


@dataclass(frozen=True)
class Wing:
    """What a study's tables say."""

    stations: Sequence[Station]
    sections: Sequence[Section]
    layers: tuple[Layer, ...]
    conditions: Conditions = field(default_factory=lambda: {"": {}})


class System:
    """`x` has one design, with the inputs that no condition gives. With a `design`, that one's hardware is kept."""

    def __init__(self, wing: Wing, x: Inputs, design: "System | None" = None) -> None:
        self.wing, self.x, self.design = wing, x, design
        self.one = {name: column.item() for name, column in x.items() if isinstance(column, np.ndarray)}
        self.name = str((design or self).one["method"])

    @cached_property
    def cases(self) -> list[dict[str, Any]]:
        return [{**self.one, **values} for values in self.wing.conditions.values()]

    def _setting(self, cut: planform.Cut, case: Mapping[str, Any], own: bool) -> Setting:
        angle, sweep = case["angle_of_attack_deg"], (self.design or self).one["sweep_deg"]
        if case["angle_from"] == "lift" and not own:
            dynamic = float(air.density(case["pressure_pa"], case["air_temperature_c"])) * case["airspeed_m_s"] ** 2 / 2
            mass = case["aircraft_mass_kg"] * case["load_factor"]
            lift = planform.lift(cut, case["wing_span_m"], case["wing_area_m2"], mass, dynamic)
            angle = round(planform.angle_for(cut.section, sweep, lift), 3)
        given = {**_SECTION, **case, "chord_m": cut.chord, "angle_of_attack_deg": angle, "sweep_deg": sweep}
        return Setting._make(given[name] for name in Setting._fields)

    @cached_property
    def cuts(self) -> tuple[planform.Cut, ...]:
        count = int((self.design or self).one["cuts"])
        return tuple(planform.cuts(self.wing.stations, self.wing.sections, count))

    @cached_property
    def settings(self) -> tuple[tuple[Setting, ...], ...]:
        own = ["angle_of_attack_deg" in values for values in self.wing.conditions.values()]
        return tuple(tuple(self._setting(c, *each) for c in self.cuts) for each in zip(self.cases, own, strict=True))

    @cached_property
    def flight(self) -> HeatedSurface:
        sizes = self.one["strip_width_mm"] * 1e-3, self.one["heater_margin_mm"] * 1e-3, self.one["covered_share"]
        zones = self.design.flight.zones if self.design else sizing.lay_out(self.cuts, self.settings, *sizes)
        return HeatedSurface(self.cuts, zones, self.settings, tuple(case["exposure_min"] * 60 for case in self.cases))

    @cached_property
    def method(self) -> Method:
        """What a method does not use is left at 0, so that designs which differ only in that share their heat."""
        one, name, layers, hottest = self.one, self.name, self.wing.layers, self.one["heater_limit_c"]
        if name == "petd":
            foil, base = self.x["petd_foil"], self.x["petd_substrate"]
            layers = (Layer.of(foil, one["petd_foil_thickness_um"] * 1e-6, True), Layer.of(base, FILM_BACKING))
            hottest = min(foil.max_temperature_c[0], base.max_temperature_c[0])
        on = {"cyclic": one["heat_on_s"], "petd": one["petd_pulse_s"], "icd": 0.5}.get(name, 0.0)
        allowed, longest = (one["allowed_ice_mm"] * 1e-3, one["longest_cycle_s"]) if on else (0.0, 0.0)
        rule = tuple(rule_of(one)) if name in DEICERS else ()
        skin = one["skin_temperature_c"] * (name != "icd")
        return Method(name, layers, skin, float(hottest), allowed, longest, on, rule)

    @cached_property
    def heat(self) -> Heat:
        return sizing.heat(self.flight, self.method, self.design and (self.design.flight, self.design.method))

    def failure(self) -> str:
        settings = [at.normal() for row in self.settings for at in row]
        if any(air.mach(at.airspeed_m_s, at.air_temperature_c) > air.MOST_MACH for at in settings):
            return "supersonic"
        if not all(abs(at.angle_of_attack_deg) <= STEEPEST for at in settings):
            return "stalled"
        if any(condition.supersonic for row in sizing.prepared(self.flight) for condition in row):
            return "supersonic"
        return "" if np.isfinite(self.heat.field("hottest")).all() else "not_converged"

    @cached_property
    def areas(self) -> Array:
        """Shaped (cuts, zones)."""
        return np.asarray(self.flight.widths * self.flight.lengths[:, None])

    def power(self, heat: Heat, name: str) -> Array:
        """In kW for each condition, with all zones at their `steady` or their `pulsed` flux."""
        return np.asarray((heat.field(name) * self.areas).sum(axis=(1, 2)) / 1e3)

    def average(self, heat: Heat) -> Array:
        return np.asarray(self.power(heat, "steady") + self.power(heat, "pulsed") * self.method.on / (heat.cycle or 1))

    def on_heaters(self, name: str, extreme: Any) -> Array:
        """Shaped (conditions, cuts)."""
        rows = zip(sizing.prepared(self.flight), self.heat.duties, strict=True)
        pairs = [zip(*row, strict=True) for row in rows]
        return np.array([[extreme(getattr(duty, name)[heaters.protected(c)]) for c, duty in row] for row in pairs])

    @cached_property
    def _icd_days(self) -> Array:
        """Each condition's air temperature, within the ICD model's range."""
        return np.asarray(np.clip([case["air_temperature_c"] for case in self.cases], -60, 0))

    @cached_property
    def _icd_design(self) -> dict[str, Any]:
        """Sized for the coldest condition. It may fire dry in the warmest."""
        days = self._icd_days
        own = {"strip_area_m2": self.areas.sum(), "protected_span_m": self.flight.lengths.sum()}
        own |= {"cycle_s": self.heat.cycle, "air_temperature_c": days.min(), "controller_mass_kg": 0}
        own |= {"warm_air_temperature_c": max(days.max(), self.one["warm_air_temperature_c"])}
        own |= {"ice_thickness_mm": self.one["allowed_ice_mm"]}
        values = {item.name: item.default for item in icd.INPUTS if item.name not in self.x} | own
        return {**self.x, **{name: np.array([value]) for name, value in values.items()}}

    @cached_property
    def cavitation(self) -> Outputs:
        if self.design:
            return icd_built.evaluate({**self._icd_design, "design": self.design.icd_sized(1)})
        return icd_system.evaluate(self._icd_design)

    def icd_sized(self, count: int) -> Design:
        return Design(self.icd_with_outputs, np.zeros(count, dtype=np.intp))

    def _chargers(self) -> Array:
        """In kW for each condition, with the voltage that the control sets in it."""
        days = self._icd_days
        x = take(self._icd_design, np.zeros(len(days), dtype=np.intp))
        x |= {"air_temperature_c": days, "design": (self.design or self).icd_sized(len(days))}
        return np.asarray(icd_built.evaluate(x)["average_power_kw"])

    @cached_property
    def sections(self) -> float:
        """That fire one after another."""
        if self.design or self.name not in DEICERS:
            return self.design.sections if self.design else 0.0
        return float(min(self.one["most_sections"], math.floor(self.heat.cycle / self.method.on + 1e-9)))

    @property
    def switches(self) -> float:
        """One for each section and each wing's parting strip or, without sections, for each zone of both wings."""
        return self.sections + 2 if self.sections else 2 * ZONES

    @property
    def icd_with_outputs(self) -> Inputs:
        return {**self._icd_design, **self.cavitation}

    @cached_property
    def by_condition(self) -> dict[str, Array]:
        heat, lengths, conditions = self.heat, self.flight.lengths, sizing.prepared(self.flight)
        chargers = self._chargers() if self.name == "icd" else 0.0
        behind = [
            max(duty.ice[~heaters.protected(c)].max() for c, duty in zip(*row, strict=True))
            for row in zip(conditions, heat.duties, strict=True)
        ]
        found = {
            "water_catch_g_s": np.array([[c.catch for c in row] for row in conditions]) @ lengths * 1e3,
            "peak_power_kw": self.power(heat, "steady") + self.power(heat, "pulsed") / (self.sections or 1) + chargers,
            "average_power_kw": self.average(heat) + chargers,
            "heater_ice_mm": np.round(self.on_heaters("ice", np.max).max(axis=1) * 1e3, 6),
            "runback_ice_mm": np.round(np.array(behind) * 1e3, 6),
            "runback_ice_kg": np.round(heat.field("ice_mass") @ lengths, 6),
            "max_heater_c": heat.field("hottest").max(axis=1),
        }
        return found | {"max_ice_mm": np.maximum(found["heater_ice_mm"], found["runback_ice_mm"])}

    def _in_tunnel(self) -> float:
        """The average power of the same design, sized again at an icing tunnel's turbulence."""
        conditions = {label: {**values, **TUNNEL} for label, values in self.wing.conditions.items()}
        there = System(replace(self.wing, conditions=conditions), self.x)
        return float(there.by_condition["average_power_kw"].max())

    def _stuck_on(self) -> float:
        """Every zone at its rating for good, at sea level."""
        day = {"air_temperature_c": self.one["stuck_air_temperature_c"], "lwc_g_m3": 0.0, "pressure_pa": 101_325.0}
        flight = self.flight.only(0, airspeed_m_s=self.one["stuck_airspeed_m_s"], **day)
        hottest = []
        for condition, ratings in zip(sizing.skinned(flight, self.method.layers)[0], self._ratings, strict=True):
            # Dry air is all but linear, and the solver is not made for the thousands of degrees that a pulse reaches.
            share = min(1, 3e4 / max(ratings.max(), 1))
            rise = condition.solve(share * ratings[None])[0, balance.HEATER_SHEET].max() - day["air_temperature_c"]
            hottest.append(day["air_temperature_c"] + rise / share)
        return float(np.max(hottest))

    @property
    def _ratings(self) -> Array:
        return (self.design or self).heat.ratings

    def _wiring(self) -> float:
        """Each cut's steady power runs out from the fuselage. A bus to the last cut carries one section's pulse."""
        sized = self.design or self
        reach = np.array([cut.position for cut in self.cuts]) / self.settings[0][0].cosine
        if self.name == "icd":
            return float(wiring.feeder_mass(self.one, reach.mean(), sized.cavitation["average_power_kw"][0]))
        steady = (sized.heat.field("steady") * self.areas).sum(axis=2).max(axis=0) / 1e3
        mass = wiring.feeder_mass(self.one, reach, steady).sum()
        pulse = sized.power(sized.heat, "pulsed").max() / (self.sections or 1)
        # The wings fire together, each its half of a section.
        return float(mass + wiring.feeder_mass(self.one, reach.max(), pulse))

    def results(self) -> dict[str, Any]:
        if failure := self.failure():
            return {failure: True}
        one, each, is_icd = self.one, self.by_condition, self.name == "icd"
        out: dict[str, Any] = {name: values.max() for name, values in each.items()}
        out |= {"heater_margin_k": self.method.hottest - out["max_heater_c"], "sections": self.sections}
        wires, area = self._wiring(), self.areas.sum()
        deicer = area * one["heater_kg_m2"] + self.switches * one["switch_mass_kg"]
        if is_icd:
            pulses = {name: values[0] for name, values in self.cavitation.items() if values.ndim == 1}
            deicer, out = pulses["system_mass_kg"], pulses | out | {"sections": pulses["sections"]}
            out |= dict.fromkeys(("max_heater_c", "stuck_on_heater_c"), pulses["no_ice_temperature_c"])
            out["heater_margin_k"] = pulses["temperature_margin_k"]
        else:
            out["stuck_on_heater_c"] = self._stuck_on()
        sized, mean = (self.design or self).by_condition, each["average_power_kw"].mean()
        peak, hold = sized["peak_power_kw"].max(), (sized["average_power_kw"] * self.flight.exposures).max() / 3600
        fuel = offtake.fuel(mean, one) * one["icing_share"]
        out |= aircraft.supply(one, deicer + wires, peak * (not is_icd), peak, hold, fuel)
        flags = [out_of_range(condition) for row in sizing.prepared(self.flight) for condition in row]
        out |= {name: any(flag[name] for flag in flags) for name in flags[0]}
        return out | {
            "heated_area_m2": area,
            "wiring_mass_kg": wires,
            "cycle_s": self.heat.cycle,
            "mean_power_kw": mean,
            "tunnel_power_kw": (self.design or self)._in_tunnel(),
            "overheated": not is_icd and out["max_heater_c"] > layup.HOTTEST_C,
            "ice_stays": bool(self.heat.cycle) and out["heater_ice_mm"] > 1.001 * one["allowed_ice_mm"],
        }
