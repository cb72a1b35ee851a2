"""Every published number, recomputed through the models that users run. `optim validate` prints the comparisons.

This is the one folder of `optim` that knows models by name. Each module that makes comparisons has a function
`sections`, which yields a table for each set of published numbers: a section of the printed page, not of a wing or a
heater. Throughout, *printed* is the source's value, and *ours* is the one that the models compute.

- `rows.py`: a published number beside ours, a table of such rows, and how a case is evaluated.
- `icd.py`: Petrenko's ice cavitation deicer, with the paper's tables in `icd_tables.py`.
- `petd.py`, `handbook.py`, `laminate.py`: the paper behind each of those models.
- `airfoil.py`: anti-icing in NASA's icing tunnel, with the measurements in `tunnel_runs.py`.
- `flight.py`: heat transfer in NACA's flights, with the measurements in `flight_runs.py`.
- `icing.py`: de-icing and ice growth in NASA's tunnel, with the measurements in `icing_runs.py`.
- `wing.py`: the water catch of a swept wing, and the power of a whole Boeing 787.
- `__main__.py`: writes all the tables as the manual's validation page.
"""

from collections.abc import Iterator

from optim.validation import airfoil, flight, handbook, icd, icing, laminate, petd, wing
from optim.validation.rows import HEADER, Comparison

__all__ = ["HEADER", "sections"]


def sections() -> Iterator[Comparison]:
    """Yield every table of comparisons, each computed when it is asked for."""
    for paper in (icd, petd, handbook, airfoil, flight, icing, wing, laminate):
        yield from paper.sections()
