"""The catalogue as a table."""

import pandas as pd

from materials import KINDS, load_catalogue
from optim.errors import InputError, unknown_name
from optim.study.values import folded


def catalogue(kind: str) -> pd.DataFrame:
    """Return the catalogue's records of one kind as a table.

    Parameters
    ----------
    kind : str
        "foils", "adhesives", "capacitors", "switches", or "materials" for the layers of a skin.

    Returns
    -------
    pandas.DataFrame
        A row for each record, indexed by the id that a study uses. A value that a record leaves out is NaN.
        The column `assumed` names the values that have no source, and `optim materials ID` gives every value's origin.

    Examples
    --------
    >>> import optim
    >>> print(optim.catalogue("switches").loc["vishay_70tps16", "voltage_v"])
    1600.0
    """
    key = folded(kind)
    if key not in KINDS:
        raise InputError(f"catalogue: {unknown_name('kind', kind, KINDS)}")
    rows = {}
    for record_id, record in load_catalogue()[key].items():
        assumed = [name for name, origin in record.origins.items() if origin.kind == "assumed"]
        rows[record_id] = record.model_dump(exclude={"origins"}) | {"assumed": " ".join(assumed)}
    numeric_columns = list(KINDS[key].units())
    table = pd.DataFrame.from_dict(rows, orient="index").astype(dict.fromkeys(numeric_columns, float))
    first_columns = ["name", "part_number", *numeric_columns]
    other_columns = [name for name in table if name not in first_columns]
    return table[first_columns + other_columns].rename_axis("id")
