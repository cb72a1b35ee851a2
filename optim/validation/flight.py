"""The heat transfer that the model `wing` assumes, against NACA's heated sections in flight and in a dry tunnel.

Each run is solved by the model `airfoil`, which is given those assumptions as inputs.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from models import wing
from models.base.declaration import Array, Value
from optim.study.reader import load
from optim.validation.flight_runs import CHORD_M, FLIGHT, FLIGHT_CLEAR, NACA_65_2_016, TUNNEL_CLEAR, HeatedSectionRun
from optim.validation.rows import Comparison, Row, curves_of, rms

# Three sets of the inputs that govern heat transfer.
_HEAT_TRANSFER_INPUTS = ("turbulence_percent", "laminar_enhancement", "turbulent_enhancement", "splash_share")
WING_DEFAULTS = {name: wing.MODEL.input(name).default for name in _HEAT_TRANSFER_INPUTS}
STUCK_ON = {"turbulence_percent": 0.1, "laminar_enhancement": 1}  # the low side, for heaters that are stuck on
CLEAR_AIR = {"turbulence_percent": 0.7, "laminar_enhancement": 1}  # the best estimate without a cloud

SKIN_MARGIN_K = 7
HEAT_TRANSFER_TOLERANCE = 0.25  # a share of the measured value
_CONDITION_INPUTS = ("airfoil", "airspeed_m_s", "air_temperature_c", "pressure_pa", "lwc_g_m3", "mvd_um")
# The NACA 65,2-016 section had aluminium foil on fabric, and polyimide stands in for the fabric. The skin of the
# NACA 0012 is not known, so it gets the same.
_SKIN = [
    {"material": "aluminium", "thickness_mm": 0.15},
    {"material": "polyimide", "thickness_mm": 0.4, "heater": True},
]


def curve_at_measurements(run: HeatedSectionRun, curve: str, assumed: Mapping[str, Value | None]) -> Array:
    """Return one of the `airfoil` model's curves at the places of a run's measurements, with the `assumed` inputs."""
    fixed = {"chord_m": CHORD_M, **{name: getattr(run, name) for name in _CONDITION_INPUTS}, **assumed}
    fixed |= {f"zone_z{i}_kw_m2": flux for i, flux in enumerate(run.fluxes_kw_m2)}
    zones = {f"z{i}": {"start_mm": start, "end_mm": end} for i, (start, end) in enumerate(pairwise(run.edges_mm))}
    upper_side = [[x, z] for x, z in NACA_65_2_016[::-1]]
    lower_side = [[x, -z] for x, z in NACA_65_2_016[1:]]
    tables = {"zones": zones, "layers": _SKIN, "airfoils": {TUNNEL_CLEAR.airfoil: upper_side + lower_side}}
    curves = curves_of(load({"model": "airfoil", "fixed": fixed, **tables}))
    places_mm = [place for place, _ in run.measured]
    return np.asarray(np.interp(places_mm, curves["s_mm"], curves[curve]))


def _measured_values(run: HeatedSectionRun) -> Array:
    return np.array([value for _, value in run.measured])


def skin_errors(run: HeatedSectionRun, assumed: Mapping[str, Value | None]) -> Array:
    """Return the computed skin temperature less the measured one, in K, at each place."""
    return np.asarray(curve_at_measurements(run, "skin_c", assumed) - _measured_values(run))


def _rows(run: HeatedSectionRun, ours: Array, **options: Any) -> list[Row]:
    """Return a row for each measured place. The options are those of `Row`."""
    pairs = zip(run.measured, ours, strict=True)
    return [Row(f"at {place:g} mm", measured, value, **options) for (place, measured), value in pairs]


def sections() -> Iterator[Comparison]:
    """Yield the comparisons in a cloud, in clear flight and in a dry tunnel."""
    yield _natural_icing()
    yield _clear_flight()
    yield _dry_tunnel()


def _natural_icing() -> Comparison:
    """Compare the skin's temperature in a real cloud, by the wing's defaults."""
    ours = curve_at_measurements(FLIGHT, "skin_c", WING_DEFAULTS)
    errors = ours - _measured_values(FLIGHT)
    smooth_air_errors = skin_errors(FLIGHT, STUCK_ON | {"splash_share": 0})
    reason = "Ours is too warm, which is the unsafe side. The measured heat transfer is higher still than the rule's."
    return Comparison(
        "Skin temperature in natural icing, in °C (NACA TN 1472)",
        _rows(FLIGHT, ours, reason=reason, margin=SKIN_MARGIN_K),
        f"With the wing's defaults, the error is {rms(errors):.1f} K rms, and {errors.mean():+.1f} K on average. "
        f"With the heat transfer of smooth, clear air, at a turbulence of 0.1 %, it is {rms(smooth_air_errors):.1f} K "
        f"rms. A row agrees within {SKIN_MARGIN_K} K. The defaults were chosen with this case in view, so it is no "
        "blind test.",
    )


def _clear_flight() -> Comparison:
    """Compare the heat transfer coefficient outside any cloud."""
    measured = _measured_values(FLIGHT_CLEAR)
    ours = curve_at_measurements(FLIGHT_CLEAR, "heat_transfer_w_m2_k", CLEAR_AIR)
    stuck_on = curve_at_measurements(FLIGHT_CLEAR, "heat_transfer_w_m2_k", STUCK_ON)
    reason = "Ours is too low at the nose and where the layer is turbulent, and its transition is shorter."
    return Comparison(
        "Heat transfer in clear flight, in W/(m²·K) (NACA TN 1472)",
        _rows(FLIGHT_CLEAR, ours, reason=reason, share=HEAT_TRANSFER_TOLERANCE),
        f"At a turbulence of 0.7 %, the error is {100 * rms(ours / measured - 1):.0f} % rms. A row agrees within 25 %. "
        f"Heaters that are stuck on are taken at 0.1 %, which gives {100 * (1 - np.mean(stuck_on / measured)):.0f} % "
        "less than was measured on average: the safe side for overheating.",
    )


def _dry_tunnel() -> Comparison:
    """Compare the skin's temperature in the tunnel, with its spray off."""
    ours = curve_at_measurements(TUNNEL_CLEAR, "skin_c", CLEAR_AIR)
    errors = ours - _measured_values(TUNNEL_CLEAR)
    stuck_on_errors = skin_errors(TUNNEL_CLEAR, STUCK_ON)
    reason = "Turbulent heat transfer was about a quarter above theory, and the air's speed 5 % above ours."
    return Comparison(
        "Skin temperature in a dry tunnel, in °C (NACA TN 2480)",
        _rows(TUNNEL_CLEAR, ours, reason=reason, margin=SKIN_MARGIN_K),
        f"At a turbulence of 0.7 %, the error is {rms(errors):.1f} K rms. A row agrees within {SKIN_MARGIN_K} K. "
        f"At the 0.1 % of heaters that are stuck on, ours is {stuck_on_errors.mean():.0f} K too warm on average.",
    )
