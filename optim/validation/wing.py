"""Swept sections against 3-D codes, and a whole 787 against what is public of it."""

from collections.abc import Iterator

import numpy as np

from models.airfoil.geometry import Section
from models.wing.surface import angle_for
from optim.analysis.inspection import detail
from optim.study.examples import examples
from optim.study.reader import load
from optim.validation import rows
from optim.validation.rows import Row, quietly

# The ONERA M6's section in ten-thousandths of its chord, from a public copy of Schmitt and Charpin's table (1979).
M6 = (
    (0, 0), (1.675, 22.55), (8.657, 51.34), (25.44, 87.96), (59.75, 133.7), (124.5, 187.5), (194.6, 224.5),
    (297, 258.2), (444.9, 287.9), (656.3, 320.1), (956.4, 357.7), (1379, 398.5), (2187, 450.5), (2981, 479.5),
    (3761, 489.3), (4528, 479.4), (5531, 436.7), (6511, 369), (7470, 287.4), (8407, 195.8), (9225, 102.7),
    (10000, 7.05),
)  # fmt: skip
# Chord in m, lift coefficient, and the middle of three 3-D codes' peak efficiency and catch in mm.
M6_CUTS = ((0.970, 0.119, 0.609, 26.85), (0.778, 0.133, 0.6515, 24.4), (0.585, 0.080, 0.692, 21.2))


def _onera_m6() -> Iterator[Row]:
    points = [[x, z] for x, z in M6[::-1]] + [[x, -z] for x, z in M6[1:]]
    section = Section(np.array(points) @ [1, 1j])
    tables = {
        "airfoils": {"m6": points},
        "zones": {"a": {"start_mm": -40, "end_mm": 40}},
        "layers": [{"material": "polyimide", "thickness_mm": 1, "heater": True}],
    }
    fixed = {"airfoil": "m6", "sweep_deg": 30, "mach": 0.4, "air_temperature_c": -6, "pressure_pa": 52_376}
    fixed |= {"lwc_g_m3": 1, "drop_spectrum": "single", "zone_a_kw_m2": 0}
    for chord, lift, peak, catch in M6_CUTS:
        cut = {"chord_m": chord, "angle_of_attack_deg": angle_for(section, 30, lift)}
        study = load({"model": "airfoil", "fixed": fixed | cut, **tables})
        curves, row = {curve.name: curve.values for curve in detail(study, {})}, quietly(study, {}).iloc[0]
        yield Row(f"chord {chord} m: peak efficiency", peak, curves["catch_efficiency"].max() * 0.75**0.5, margin=0.03)
        yield Row(f"chord {chord} m: catch, mm", catch, row.water_catch_g_s_m / row.airspeed_m_s * 1e3, share=0.08)


def sections() -> Iterator[rows.Comparison]:
    yield rows.Comparison(
        "Water on the swept ONERA M6 (third AIAA Ice Prediction Workshop)",
        list(_onera_m6()),
        "The reference is computed by three 3-D codes, not measured.",
    )
    study = load(examples()["b787_wing"])
    deicing, wet = quietly(study, {"method": ["cyclic", "running_wet"]}).itertuples()
    why = "We hold every heated place at 5 °C in air of -30 °C, over all that 40 µm drops reach. A slat is shorter."
    yield rows.Comparison(
        "A Boeing 787's wing, against the middle of the public range, in kW",
        [
            Row("de-icing, 45 to 75 (Meier and Scholz 2010)", 60, deicing.average_power_kw, why, 0.25),
            Row("anti-icing, 150 to 200 (recalled, not checked)", 175, wet.average_power_kw, why, 1 / 7),
        ],
        f"Nothing is fitted to these. Ours is the worst hold in continuous maximum icing, on "
        f"{deicing.heated_area_m2:.1f} m² of stand-in sections, with 2 mm of ice allowed and no credit for splash. "
        f"Averaged over the holds, de-icing takes {deicing.mean_power_kw:.0f} kW. The public ranges state no cloud, "
        "area, cycle or heater, and power follows the area and the allowed ice: agreement within a half is all that "
        "they can show.",
    )
