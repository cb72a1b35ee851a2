"""A picked design in Python."""

import os
import warnings
from collections.abc import Iterable
from numbers import Integral, Real
from pathlib import Path

import pandas as pd

from optim.analysis.inspection import detail, detail_table
from optim.analysis.picked import ComputedDesign
from optim.errors import InputError, quoted
from optim.files.text import decode
from optim.handoff import Request
from optim.report import pages
from optim.runs import folder
from optim.terminal import picked as formats
from optim.terminal.design_text import DECISIONS, Grouping, design_warnings
from optim.wording import number

FilePath = str | os.PathLike[str]


class PickedDesign:
    """One design of a run, as `result.pick()` returns it.

    Examples
    --------
    >>> import optim
    >>> study = {
    ...     "model": "aircraft",
    ...     "variables": {"rest": ["continuous", "cyclic"]},
    ...     "objectives": {"minimize": ["system_mass_kg"]},
    ... }
    >>> design = optim.run(study).pick()
    >>> design.values["rest"]
    'cyclic'
    >>> list(design.sheet("parts").part)
    ['strip heater', 'heater', 'zone switch', 'converter', 'controller', 'generator']
    >>> design.export("aviary").startswith("aircraft:anti_icing:mass,")
    True
    """

    def __init__(self, computed: ComputedDesign) -> None:
        self._computed = computed

    @property
    def values(self) -> pd.Series:
        """Its ID under "design", every input and output, "warnings" and "feasible".

        `optim.evaluate`, `optim.sweep` and `optim.scatter` take it as a design.
        """
        picked = self._computed.picked
        known = {name: float("nan") if value is None else value for name, value in picked.values.items()}
        return pd.Series(known | {"feasible": not picked.why}, name=picked.name, dtype=object)

    def sheet(self, name: str) -> pd.DataFrame:
        """One of the model's sheets, such as "parts" or "firing".

        A sheet that is a study, as "coupon" is, comes as a table of its inputs, and `export` gives its file.
        The sheet's warnings are raised as Python warnings, and its notes are in the table's `attrs["notes"]`.
        """
        sheet = self._computed.sheet(name)
        warn([*sheet.warnings, *self._computed.discrepancies()])
        table = sheet.frame()
        table.attrs["notes"] = list(sheet.notes)
        return table

    def simulate(self) -> pd.DataFrame:
        """The design resolved in time or along its surface: the table that `optim simulate` writes."""
        return detail_table(detail(self._computed.study, self._computed.picked.given))

    def export(
        self,
        format: str,
        into: FilePath | None = None,
        *,
        out: FilePath | None = None,
        units: str = "si",
        everything: bool = False,
        add_mass_kg: float = 0.0,
        fuel_stand_in: bool = False,
        mission_hours: float | None = None,
        engines: int | None = None,
        mission_fuel_kg: float | None = None,
    ) -> str | bytes:
        """What `optim pick --format` gives. Each parameter is the flag of its name, and `everything` is `--all`.

        Parameters
        ----------
        format
            "text", "json", "xlsx", "aviary", "fastoad", "cpacs", or the name of a sheet.
        into
            A sizing tool's file. The result is a copy of it with the mass set, and the file stays as it is.
        out
            A file to write the result to as well. It keeps the encoding and the line ends of `into`.

        Returns
        -------
        str
            The text or, for "xlsx" alone, the bytes of the workbook.
        """
        numbers = {"add_mass_kg": add_mass_kg, "mission_hours": mission_hours, "mission_fuel_kg": mission_fuel_kg}
        for name, value in numbers.items():
            if not isinstance(value, Real) and (value is not None or name == "add_mass_kg"):
                raise InputError(f"{name}: expected a number, not {quoted(value)}.")
        if engines is not None and not (isinstance(engines, Integral) and engines >= 1):
            raise InputError(f"engines: expected a whole number from 1 up, not {quoted(engines)}.")
        template = None if into is None else Path(into)
        request = Request(template, add_mass_kg, fuel_stand_in, mission_hours, engines, mission_fuel_kg)
        delivery = formats.Delivery(format, units, everything, request, None if out is None else Path(out))
        formats.check(delivery, self._computed.result, self._computed.run)
        exported = formats.export(self._computed, delivery)
        warn(exported.warnings)
        if delivery.out:
            folder.write_file(delivery.out, exported.data)
        if format == formats.WORKBOOK:
            return exported.data
        return decode(exported.data, template) if template else exported.data.decode()

    def __repr__(self) -> str:
        result, picked = self._computed.result, self._computed.picked
        figures = ", ".join(f"{each.name} = {number(picked.values[each.name])}" for each in result.objectives)
        return f"<Design {picked.name}{', infeasible' if picked.why else ''}: {figures}>"

    def _repr_html_(self) -> str:
        result, picked, grouping = self._computed.result, self._computed.picked, Grouping(self._computed)
        names = dict.fromkeys([*(each.name for each in result.objectives), *grouping.groups()[DECISIONS]])
        return pages.render_static(
            "notebook.html",
            title=f"{picked.name} of {result.study['title']}",
            header=["", ""],
            rows=[[grouping.words.label(name), grouping.words.value(name, grouping.values[name])] for name in names],
            warnings=[f"Warning: {text}" for text in design_warnings(result, picked)],
            hint="Next: .values, .sheet(name), .simulate() or .export(format).",
        )


def warn(texts: Iterable[str]) -> None:
    """Raises each as a Python warning, at the line that called a public method."""
    for text in texts:
        warnings.warn(text[:1].upper() + text[1:], stacklevel=3)
