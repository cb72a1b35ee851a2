"""Sixteen runs of a heated NACA 0012 in NASA's Icing Research Tunnel. An A is evaporative, and a B running wet.

Measured by K. Al-Khalil, C. Horvath, D. Miller and W. Wright, NASA/TM-2001-210907, Tables II and III.
"""

from typing import NamedTuple

ZONES = "abcdefg"  # the section's seven heaters


class AntiIcingRun(NamedTuple):
    """One run's condition, its heaters' settings and what was measured."""

    airspeed_m_s: float
    air_temperature_c: float  # static, from the printed total temperature
    lwc_g_m3: float  # the cloud's liquid water content
    mvd_um: float  # the median volume diameter of its drops
    angle_of_attack_deg: float
    fluxes_w_in2: tuple[float, ...]  # of each zone
    skin_f: tuple[float, ...]  # °F, the measured temperature of each zone


RUNS = {
    "22A": AntiIcingRun(44.7, -7.66, 0.78, 20, 0, (30, 21, 12, 6.6, 4.5, 6.4, 6.6),
        (117, 147, 150, 160, 162, 157, 156)),
    "22B": AntiIcingRun(44.7, -7.66, 0.78, 20, 0, (3.1, 2.6, 1.9, 1.9, 2.2, 1.7, 1.5),
        (38, 40, 40, 40, 39, 40, 38)),
    "53A": AntiIcingRun(89.41, -10.64, 0.39, 20, 0, (24, 17, 12, 6.7, 3, 6.2, 5.3),
        (92, 97, 100, 103, 106, 100, 101)),
    "53B": AntiIcingRun(89.41, -10.64, 0.39, 20, 0, (4.2, 3.4, 3.4, 3.5, 3.8, 2.6, 2.4),
        (36, 38, 38, 37, 36, 35, 35)),
    "35A": AntiIcingRun(44.7, -18.77, 0.78, 20, 0, (30, 22, 15, 7.6, 4.3, 7.8, 8.2),
        (112, 144, 151, 154, 157, 150, 149)),
    "35B": AntiIcingRun(44.7, -18.77, 0.78, 20, 0, (5.8, 4.5, 3.8, 3.8, 4, 3.1, 2.9),
        (36, 38, 39, 38, 38, 36, 36)),
    "67A": AntiIcingRun(89.41, -21.75, 0.55, 20, 0, (28, 21, 17, 14, 12, 13, 12),
        (91, 97, 99, 100, 101, 94, 95)),
    "67B": AntiIcingRun(89.41, -21.75, 0.55, 20, 0, (9.8, 7, 6.4, 7.7, 8.3, 5.4, 5.6),
        (42, 43, 45, 43, 42, 38, 42)),
    "69A": AntiIcingRun(44.7, -7.66, 0.78, 20, -2, (30, 18, 19, 6.1, 3.8, 8.7, 4.9),
        (117, 164, 163, 170, 172, 164, 169)),
    "69B": AntiIcingRun(44.7, -7.66, 0.78, 20, -2, (3.1, 2.6, 1.9, 1.9, 1.9, 1.7, 1.7),
        (38, 40, 40, 40, 40, 39, 39)),
    "73A": AntiIcingRun(44.7, -7.66, 0.9, 40, 0, (30, 27, 22, 9.2, 5.3, 7.7, 8.4),
        (116, 141, 150, 157, 168, 157, 154)),
    "73B": AntiIcingRun(44.7, -7.66, 0.9, 40, 0, (4, 2.8, 2.6, 2.5, 2.5, 2, 2),
        (40, 41, 42, 42, 40, 41, 41)),
    "48A": AntiIcingRun(44.7, -7.66, 1.1, 20, 0, (30, 27, 19, 8.2, 4.3, 7.6, 8.8),
        (116, 158, 163, 169, 172, 165, 164)),
    "65A": AntiIcingRun(89.41, -10.64, 0.55, 20, 0, (30, 28, 22, 10, 3.1, 5.6, 9.3),
        (102, 128, 135, 145, 151, 142, 136)),
    "71A": AntiIcingRun(44.7, -7.66, 0.78, 20, -4, (30, 13, 24, 6.6, 5.4, 11, 4.5),
        (117, 154, 151, 154, 160, 147, 135)),
    "89A": AntiIcingRun(44.7, -18.77, 0.78, 20, -2, (30, 22, 24, 8.9, 5, 12, 6.4),
        (114, 175, 168, 190, 192, 167, 168)),
}  # fmt: skip
# The `airfoil` model's constants were fitted to the other twelve runs alone, so these four are a test of that fit.
LEFT_OUT = ("48A", "65A", "71A", "89A")
