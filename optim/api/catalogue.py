"""The catalogue as a table."""

import pandas as pd

from materials import KINDS, load_catalogue
from optim.errors import InputError, unknown
from optim.study.values import folded


def catalogue(kind: str) -> pd.DataFrame:
    """The shipped records of one kind.

    Parameters
    ----------
    kind
        "foils", "adhesives", "capacitors", "switches", or "materials" for the layers of a skin.

    Returns
    -------
    pandas.DataFrame
        A row for each record, indexed by the id that a study uses. A value that a record leaves out is NaN.
        The column `assumed` names the values that have no source, and `optim materials ID` gives every value's origin.

    Examples
    --------
    >>> print(catalogue("switches").loc["vishay_70tps16", "voltage_v"])
    1600.0
    """
    if folded(kind) not in KINDS:
        raise InputError(f"catalogue: {unknown('kind', kind, KINDS)}")
    shape, rows = KINDS[folded(kind)], {}
    for key, record in load_catalogue()[folded(kind)].items():
        assumed = [name for name, origin in record.origins.items() if origin.kind == "assumed"]
        rows[key] = record.model_dump(exclude={"origins"}) | {"assumed": " ".join(assumed)}
    table = pd.DataFrame.from_dict(rows, orient="index").astype(dict.fromkeys(shape.units(), float))
    first = ["name", "part_number", *shape.units()]
    return table[[*first, *(name for name in table if name not in first)]].rename_axis("id")
