"""Electrically heated sections of 8 ft chord that NACA flew as a fin on a C-46, and then tested in its icing tunnel.

Measured by C. Neel et al., NACA TN 1472 (1947), and by T. Gelder and J. Lewis, NACA TN 2480 (1951). A language
model read the values off the figures, as the icinganalysis project reproduces them. The angle of attack is taken as 0.
"""

from typing import NamedTuple

CHORD_M = 2.4384


class HeatedSectionRun(NamedTuple):
    """One run's condition, its heaters' settings and what was measured.

    Places are in mm along the surface from the leading edge, positive on the side with the long heater.
    """

    airfoil: str
    airspeed_m_s: float
    air_temperature_c: float
    pressure_pa: float
    lwc_g_m3: float
    measured: tuple[tuple[float, float], ...]  # a place, and the value there
    mvd_um: float = 20
    edges_mm: tuple[float, ...] = (-700, 700)  # of the heater zones
    fluxes_kw_m2: tuple[float, ...] = (0,)  # of each zone, so one fewer than the edges


# fmt: off
# The skin in °C, in natural icing: TN 1472, Table I condition 1 and Fig. 8a.
FLIGHT = HeatedSectionRun(
    "naca0012", airspeed_m_s=74.66, air_temperature_c=-4.44, pressure_pa=72_150, lwc_g_m3=0.38, mvd_um=10,
    edges_mm=(
        -298, -228, -146, -76, -25, 20, 78, 146, 223, 414, 489, 543, 592, 690, 774, 851, 967, 1147, 1315, 1357, 1401,
        1441,
    ),
    fluxes_kw_m2=(
        3.26, 3.4, 2.99, 5.61, 5.78, 5.59, 2.32, 1.7, 2.59, 3.28, 8.95, 7.77, 9.03, 9.22, 9.42, 8.3, 7.65, 5.47, 4.27,
        4.16, 4.05,
    ),
    measured=(
        (-300, 5.9), (-176, 10.9), (-148, 11), (-120, 11), (-90, 10), (-1, 2.5), (85, 11.8), (113, 12.2), (139, 12.3),
        (165, 12.1), (232, 11.7), (286, 12.1), (340, 12.1), (368, 12.4), (393, 12.5), (421, 12.7), (449, 13.8),
        (477, 16), (501, 31.7), (529, 31.7), (552, 32.6), (580, 33.1), (608, 34.4), (631, 34.3), (662, 35.3),
        (799, 42.2), (839, 48), (904, 46.5), (963, 46.5), (1019, 47.1), (1089, 46.8), (1159, 40.8), (1229, 40.7),
        (1366, 31.6), (1441, 22.3),
    ),
)
# The heat transfer in W/(m²·K), in clear air: TN 1472, Fig. 25. The temperature is that of the report's example.
FLIGHT_CLEAR = HeatedSectionRun(
    "naca0012", airspeed_m_s=76.0, air_temperature_c=-6.7, pressure_pa=64_440, lwc_g_m3=0,
    measured=(
        (0, 187), (25, 159), (49, 101), (73, 67), (98, 53), (146, 42), (195, 39), (243, 41), (292, 45), (341, 54),
        (390, 66), (414, 75), (439, 87), (463, 105), (488, 131), (512, 170), (537, 180), (561, 182), (586, 180),
        (610, 175), (634, 170), (659, 164),
    ),
)
# The skin in °C, in the dry tunnel: TN 2480, Fig. 8b. The pressure is assumed, and the air's temperature is that of
# the unheated skin, less the warming that the air's friction gives it.
TUNNEL_CLEAR = HeatedSectionRun(
    "naca65_2_016", airspeed_m_s=86.7, air_temperature_c=-11.4, pressure_pa=100_000, lwc_g_m3=0,
    edges_mm=(
        -466, -456, -344, -252, -156, -88, -63, -24, -8, 7, 22, 59, 85, 152, 248, 400, 570, 734, 913, 1152, 1403,
    ),
    fluxes_kw_m2=(
        2.38, 7.02, 3.63, 2.35, 2.86, 3.53, 4.19, 7.88, 10.24, 8.08, 4.25, 3.54, 2.74, 2.25, 3.53, 6.64, 7.66, 7.89,
        7.02, 7.56,
    ),
    measured=(
        (-459, 18.4), (-338, 25.6), (-298, 25.1), (-263, 24.5), (-216, 21.7), (-137, 24.6), (-80, 25.1), (-56, 22.2),
        (51, 24.5), (84, 22.8), (110, 21.6), (175, 22.3), (212, 22.9), (258, 21.6), (297, 22.7), (337, 23.4),
        (422, 21.6), (459, 23.4), (503, 25), (541, 21.1), (585, 20.2), (639, 19.3), (692, 21.7), (716, 22.8),
        (773, 23.5), (801, 21.6), (825, 24), (850, 25.1), (904, 24.5), (934, 23.9), (987, 24.4), (1014, 21.1),
        (1043, 21.8), (1095, 21.1), (1150, 22.3), (1204, 21.1), (1256, 21.7), (1312, 19.9), (1367, 21.1),
    ),
)
# Places and half thicknesses in % of the chord: the NACA 65-010 of NACA RM L51G31, Table 1, scaled by 1.6.
NACA_65_2_016 = (
    (0, 0), (0.5, 1.202), (0.75, 1.422), (1.25, 1.795), (2.5, 2.508), (5, 3.543), (7.5, 4.316), (10, 4.954),
    (15, 5.958), (20, 6.701), (25, 7.252), (30, 7.646), (35, 7.887), (40, 7.995), (45, 7.938), (50, 7.672), (55, 7.18),
    (60, 6.498), (65, 5.647), (70, 4.693), (75, 3.742), (80, 2.763), (85, 1.798), (90, 0.982), (95, 0.338), (100, 0),
)
# fmt: on
