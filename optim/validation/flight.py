"""The wing's rule for heat transfer, against NACA's heated sections in flight."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from models import wing
from models.base.declaration import Array, Value
from optim.analysis.inspection import detail
from optim.study.reader import load
from optim.validation.flight_runs import CHORD_M, FLIGHT, FLIGHT_CLEAR, NACA_65_2_016, TUNNEL_CLEAR, HeatedSectionRun
from optim.validation.rows import Comparison, Row

_RULE = ("turbulence_percent", "laminar_enhancement", "turbulent_enhancement", "splash_share")
WING_DEFAULTS = {name: wing.MODEL.input(name).default for name in _RULE}
STUCK_ON = {"turbulence_percent": 0.1, "laminar_enhancement": 1}
CLEAR_AIR = {"turbulence_percent": 0.7, "laminar_enhancement": 1}  # the best estimate without a cloud
# The 65,2-016 had aluminium foil on fabric, for which polyimide stands in. The other model's skin is not known.
_SKIN = [
    {"material": "aluminium", "thickness_mm": 0.15},
    {"material": "polyimide", "thickness_mm": 0.4, "heater": True},
]


def computed(run: HeatedSectionRun, curve: str, assumed: Mapping[str, Value | None]) -> Array:
    """One of the `airfoil` model's curves, at the places of a run's measurements."""
    names = ("airfoil", "airspeed_m_s", "air_temperature_c", "pressure_pa", "lwc_g_m3", "mvd_um")
    fixed = {"chord_m": CHORD_M, **{name: getattr(run, name) for name in names}, **assumed}
    fixed |= {f"zone_z{i}_kw_m2": flux for i, flux in enumerate(run.fluxes_kw_m2)}
    zones = {f"z{i}": {"start_mm": start, "end_mm": end} for i, (start, end) in enumerate(pairwise(run.edges_mm))}
    outline = [[x, z] for x, z in NACA_65_2_016[::-1]] + [[x, -z] for x, z in NACA_65_2_016[1:]]
    tables = {"zones": zones, "layers": _SKIN, "airfoils": {TUNNEL_CLEAR.airfoil: outline}}
    curves = {each.name: each.values for each in detail(load({"model": "airfoil", "fixed": fixed, **tables}), {})}
    return np.asarray(np.interp(np.array(run.measured)[:, 0], curves["s_mm"], curves[curve]))


def skin_errors(run: HeatedSectionRun, assumed: Mapping[str, Value | None]) -> Array:
    """In K, computed less measured."""
    return np.asarray(computed(run, "skin_c", assumed) - np.array(run.measured)[:, 1])


def rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _rows(run: HeatedSectionRun, ours: Array, reason: str, share: float, margin: float | None) -> list[Row]:
    pairs = zip(run.measured, ours, strict=True)
    return [Row(f"at {place:g} mm", measured, value, reason, share, margin) for (place, measured), value in pairs]


def sections() -> Iterator[Comparison]:
    errors = skin_errors(FLIGHT, WING_DEFAULTS)
    laminar = skin_errors(FLIGHT, STUCK_ON | {"splash_share": 0})
    warm = "Ours is too warm, which is the unsafe side. The measured heat transfer is higher still than the rule's."
    yield Comparison(
        "Skin temperature in natural icing, in °C (NACA TN 1472)",
        _rows(FLIGHT, computed(FLIGHT, "skin_c", WING_DEFAULTS), warm, share=0, margin=7),
        f"With the wing's defaults, the error is {rms(errors):.1f} K rms, and {errors.mean():+.1f} K on average. "
        f"With the heat transfer of clear air it is {rms(laminar):.1f} K rms. A row agrees within 7 K. "
        "The defaults were chosen with this case in view, so it is no blind test.",
    )

    measured = np.array(FLIGHT_CLEAR.measured)[:, 1]
    best, stuck = (computed(FLIGHT_CLEAR, "heat_transfer_w_m2_k", each) for each in (CLEAR_AIR, STUCK_ON))
    low = "Ours is too low at the nose and where the layer is turbulent, and its transition is shorter."
    yield Comparison(
        "Heat transfer in clear flight, in W/(m²·K) (NACA TN 1472)",
        _rows(FLIGHT_CLEAR, best, low, share=0.25, margin=None),
        f"At a turbulence of 0.7 %, the error is {100 * rms(best / measured - 1):.0f} % rms. A row agrees within 25 %. "
        f"Heaters that are stuck on are taken at 0.1 %, which gives {100 * (1 - np.mean(stuck / measured)):.0f} % "
        "less than was measured on average: the safe side for overheating.",
    )

    dry, stuck = skin_errors(TUNNEL_CLEAR, CLEAR_AIR), skin_errors(TUNNEL_CLEAR, STUCK_ON)
    turbulent = "Turbulent heat transfer was about a quarter above theory, and the air's speed 5 % above ours."
    yield Comparison(
        "Skin temperature in a dry tunnel, in °C (NACA TN 2480)",
        _rows(TUNNEL_CLEAR, computed(TUNNEL_CLEAR, "skin_c", CLEAR_AIR), turbulent, share=0, margin=7),
        f"At a turbulence of 0.7 %, the error is {rms(dry):.1f} K rms. A row agrees within 7 K. "
        f"At the 0.1 % of heaters that are stuck on, ours is {stuck.mean():.0f} K too warm on average.",
    )
