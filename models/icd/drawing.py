"""Draws an ICD for the report: its layers, one section, and its banks along the span.

`design` is a batch of one design, with its outputs as well as its inputs. A point is a complex number x + iy in mm,
and a NaN between points lifts the pen.
"""

import numpy as np

from models.base.declaration import Inputs
from models.base.drawing import BODY, HEATER, METAL, WATER, Dimension, Shape, View, box, stack

BANK_OFFSET = 0.03  # banks and cable are drawn this share of the span below the strip
CABLE_REACH = 0.48  # of a bank's share of the span, to each side; less than half, so that a gap shows between banks


def layers(design: Inputs) -> View:
    """Return the cross-section through the foil and its adhesive."""
    foil = (design["foil"].first_name, design["foil_thickness_um"][0] / 1e3, HEATER)
    adhesive = (design["adhesive"].first_name, design["adhesive_thickness_mm"][0], "")
    return stack([foil, adhesive])


def section(design: Inputs) -> list[View]:
    """Return the views of one section: its layers, and its plan with a bus bar at each end."""
    length = design["section_length_mm"][0]
    width = design["section_width_mm"][0]
    bus_bars = np.array([0, 1j * width, np.nan, length, length + 1j * width])
    shapes = [
        Shape("area", box(0, length, 0, width), HEATER, label="Foil"),
        Shape("band", bus_bars, METAL, label="Bus bars"),
    ]
    dimensions = [Dimension("Length", 0, length), Dimension("Width", 0, width, upright=True)]
    return [layers(design), View("One section", shapes, dimensions)]


def system(design: Inputs) -> list[View]:
    """Return the views of one section and, unless the design is on the bench, that of its banks along the span."""
    if not design["protected_span_m"][0]:
        return section(design)
    return [*section(design), _banks_along_span(design)]


def _banks_along_span(design: Inputs) -> View:
    """Return the plan of the whole span: the strips as one band, and below it each bank with its cable."""
    span = design["protected_span_m"][0] * 1e3
    band_width = design["strip_area_m2"][0] * 1e6 / span
    band = box(0, span, 0, band_width)
    corners = band[:-1]  # a box ends in a NaN
    outline = np.append(corners, corners[0])

    bank_count = int(design["banks"][0])
    bank_positions = (np.arange(bank_count) + 0.5) * span / bank_count
    offset = 1j * BANK_OFFSET * span
    cable_ends = span / bank_count * np.array([-CABLE_REACH, CABLE_REACH, np.nan])
    cables = np.ravel(bank_positions[:, np.newaxis] + cable_ends) - offset

    band_label = f"{design['sections'][0]:,.0f} sections, in a band of width"
    bank_label = f"{bank_count} × bank of {design['capacitors_per_bank'][0]:.0f}: {design['capacitor'].first_name}"
    shapes = [
        Shape("area", band, BODY),
        Shape("line", outline, HEATER, label=band_label, values=[band_width], unit="mm"),
        Shape("line", cables, METAL, label="Cable", values=[design["cable_area_mm2"][0]], unit="mm²"),
        Shape("dots", bank_positions - offset, WATER, label=bank_label),
    ]
    dimensions = [
        Dimension("Longest cable", 0, bank_positions[0], unit="m"),
        Dimension("Protected span", 0, span, unit="m"),
    ]
    return View("Banks along the span", shapes, dimensions)
