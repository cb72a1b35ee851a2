"""Every published number, recomputed through the models that users run."""

from collections.abc import Iterator

from optim.validation import airfoil, flight, handbook, icd, icing, laminate, petd, wing
from optim.validation.rows import HEADER, Comparison

__all__ = ["HEADER", "sections"]


def sections() -> Iterator[Comparison]:
    for paper in (icd, petd, handbook, airfoil, flight, icing, wing, laminate):
        yield from paper.sections()
