"""The swept ONERA M6 wing's water catch against 3-D codes, and a Boeing 787's power against public figures."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models.airfoil.geometry import Section
from models.wing.surface import angle_for_lift
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation.rows import Comparison, Row, curves_of, evaluate_quietly


class ReferenceCut(NamedTuple):
    """One cut through the ONERA M6, with the middle of three 3-D codes' results for it."""

    chord_m: float
    lift_coefficient: float
    peak_efficiency: float  # the highest flux of water onto the skin, over the flux of water in the free stream
    catch_mm: float  # the height of the band of cloud whose water it catches


# The upper side of the ONERA M6's symmetric section, as points (x, z) in ten-thousandths of its chord. They are from a
# public copy of Schmitt and Charpin's table (1979).
M6 = (
    (0, 0), (1.675, 22.55), (8.657, 51.34), (25.44, 87.96), (59.75, 133.7), (124.5, 187.5), (194.6, 224.5),
    (297, 258.2), (444.9, 287.9), (656.3, 320.1), (956.4, 357.7), (1379, 398.5), (2187, 450.5), (2981, 479.5),
    (3761, 489.3), (4528, 479.4), (5531, 436.7), (6511, 369), (7470, 287.4), (8407, 195.8), (9225, 102.7),
    (10000, 7.05),
)  # fmt: skip
M6_CUTS = (
    ReferenceCut(chord_m=0.970, lift_coefficient=0.119, peak_efficiency=0.609, catch_mm=26.85),
    ReferenceCut(chord_m=0.778, lift_coefficient=0.133, peak_efficiency=0.6515, catch_mm=24.4),
    ReferenceCut(chord_m=0.585, lift_coefficient=0.080, peak_efficiency=0.692, catch_mm=21.2),
)
M6_SWEEP_DEG = 30
M6_CONDITION = {"mach": 0.4, "air_temperature_c": -6, "pressure_pa": 52_376, "lwc_g_m3": 1, "drop_spectrum": "single"}


def sections() -> Iterator[Comparison]:
    """Yield the comparisons of a swept wing's catch and of a whole wing's power."""
    yield _onera_m6()
    yield _boeing_787()


def _onera_m6() -> Comparison:
    """Compare the water that three cuts of a swept wing catch, each at the angle that gives its lift."""
    upper_side = [[x, z] for x, z in M6[::-1]]
    lower_side = [[x, -z] for x, z in M6[1:]]
    points = upper_side + lower_side
    section = Section(np.array(points) @ [1, 1j])  # as complex numbers
    # The model needs a zone and a skin, though they play no part in the catch.
    tables = {
        "airfoils": {"m6": points},
        "zones": {"a": {"start_mm": -40, "end_mm": 40}},
        "layers": [{"material": "polyimide", "thickness_mm": 1, "heater": True}],
    }
    fixed = {"airfoil": "m6", "sweep_deg": M6_SWEEP_DEG, "zone_a_kw_m2": 0, **M6_CONDITION}
    rows = []
    for cut in M6_CUTS:
        angle_deg = angle_for_lift(section, M6_SWEEP_DEG, cut.lift_coefficient)
        geometry = {"chord_m": cut.chord_m, "angle_of_attack_deg": angle_deg}
        study = load({"model": "airfoil", "fixed": fixed | geometry, **tables})
        ours = evaluate_quietly(study, {}).iloc[0]
        # Our efficiency refers to the speed across the leading edge, and the codes' to the whole airspeed.
        peak = curves_of(study)["catch_efficiency"].max() * np.cos(np.radians(M6_SWEEP_DEG))
        catch_mm = ours.water_catch_g_s_m / ours.airspeed_m_s * 1e3  # the cloud has 1 g/m³
        rows.append(Row(f"chord {cut.chord_m} m: peak efficiency", cut.peak_efficiency, peak, margin=0.03))
        rows.append(Row(f"chord {cut.chord_m} m: catch, mm", cut.catch_mm, catch_mm, share=0.08))
    note = "The reference is computed by three 3-D codes, not measured. A catch agrees within 8 %."
    return Comparison("Water on the swept ONERA M6 (third AIAA Ice Prediction Workshop)", rows, note)


def _boeing_787() -> Comparison:
    """Compare the example `b787_wing` with public ranges of power. A row agrees anywhere within its range."""
    study = load(examples()["b787_wing"])
    deicing, wet = evaluate_quietly(study, {"method": ["cyclic", "running_wet"]}).itertuples()
    why = (
        "We hold every heated place at 5 °C in air of -30 °C, and heat all the skin that 40 µm drops reach. "
        "A real slat does not extend so far aft."
    )
    return Comparison(
        "A Boeing 787's wing, against the middle of the public range, in kW",
        [
            Row("de-icing, 45 to 75 (Meier and Scholz 2010)", 60, deicing.average_power_kw, reason=why, share=15 / 60),
            Row(
                "anti-icing, 150 to 200 (recalled, not checked)", 175, wet.average_power_kw, reason=why, share=25 / 175
            ),
        ],
        f"Nothing is fitted to these. Ours is the worst hold in continuous maximum icing, on "
        f"{deicing.heated_area_m2:.1f} m² of stand-in sections, with 2 mm of ice allowed and no credit for splash. "
        f"Averaged over the holds, de-icing takes {deicing.mean_power_kw:.0f} kW. The public ranges state no cloud, "
        "area, cycle or heater, and power follows the area and the allowed ice, so they can show only rough "
        "agreement.",
    )
