"""A picked design in Python."""

import os
import warnings
from collections.abc import Iterable
from numbers import Integral, Real
from pathlib import Path

import pandas as pd

from optim.analysis.inspection import detail_curves, detail_table
from optim.analysis.picked import ComputedDesign
from optim.errors import InputError, quoted
from optim.files.text import decode
from optim.handoff import HandoffRequest
from optim.report import pages
from optim.runs import folder
from optim.terminal import picked as formats
from optim.terminal.design_text import DECISIONS, Grouping, design_warnings
from optim.wording import number

FilePath = str | os.PathLike[str]


class PickedDesign:
    """One design of a run, as `result.pick()` returns it. A notebook shows it as a table.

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
        """Every input and output of the design, with its ID under "design", and "warnings" and "feasible".

        `optim.evaluate`, `optim.sweep` and `optim.scatter` take this Series as a design.

        Examples
        --------
        >>> import optim
        >>> study = {"model": "handbook", "variables": {"heat_on_s": [5, 9]}, "objectives": {"minimize": ["heat_on_s"]}}
        >>> optim.run(study).pick().values[["design", "heat_on_s", "feasible"]].tolist()
        ['D001', 5.0, True]
        """
        picked = self._computed.picked
        values = {name: float("nan") if value is None else value for name, value in picked.values.items()}
        return pd.Series(values | {"feasible": not picked.why_infeasible}, name=picked.name, dtype=object)

    def sheet(self, name: str) -> pd.DataFrame:
        """Return one of the design's sheets as a table. The sheet's warnings are raised as Python warnings.

        Parameters
        ----------
        name : str
            "parts", or for an ICD also "firing" or "coupon". The coupon is a study, and comes as a table of its
            inputs. `export("coupon")` gives it as a study file.

        Returns
        -------
        pandas.DataFrame
            The table that `optim pick --format NAME` prints. The sheet's notes are in its `attrs["notes"]`.

        Examples
        --------
        >>> import optim
        >>> study = {"model": "aircraft", "variables": {"rest": ["cyclic"]}, "objectives": {"minimize": ["fuel_kg"]}}
        >>> parts = optim.run(study).pick().sheet("parts")
        >>> list(parts.columns)
        ['part', 'description', 'part_number', 'quantity', 'unit', 'mass_kg']
        """
        sheet = self._computed.sheet(name)
        # A discrepancy is something that the installed model finds and the stored run does not say.
        warn([*sheet.warnings, *self._computed.discrepancies()])
        table = sheet.frame()
        table.attrs["notes"] = list(sheet.notes)
        return table

    def simulate(self) -> pd.DataFrame:
        """Resolve the design in time or along its surface.

        Returns
        -------
        pandas.DataFrame
            The table that `optim simulate` writes. Its first column is the time or the place.

        Examples
        --------
        >>> import optim
        >>> study = {
        ...     "model": "petd",
        ...     "variables": {"heater_flux_kw_m2": [200, 400]},
        ...     "objectives": {"minimize": ["energy_kj_m2"]},
        ... }
        >>> design = optim.run(study).pick()
        >>> curves = design.simulate()
        >>> curves.columns[0]
        'time_s'
        """
        return detail_table(detail_curves(self._computed.study, self._computed.picked.given))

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
        """Return what `optim pick --format` prints for the design.

        A mass for a sizing tool replaces that tool's whole estimate for ice protection, and no power goes with it.

        Parameters
        ----------
        format : str
            "text", "json", "xlsx", the name of a sheet, or a sizing tool: "aviary", "fastoad" or "cpacs".
        into : str or path, optional
            A sizing tool's file. The result is a copy of it with the mass set, and the file stays as it is.
        out : str or path, optional
            A file to write the result to as well. It keeps the encoding and the line ends of `into`.
        units : {"si", "us"}, optional
            The units of the format "text".
        everything : bool, optional
            Whether the format "text" lists the fixed inputs too, as `--all` does.
        add_mass_kg : float, optional
            The mass of ice protection outside the study, such as inlets and windows, to add for a sizing tool.
        fuel_stand_in : bool, optional
            Whether to pass the power on to the sizing tool as fuel.
        mission_hours : float, optional
            The mission's length, over which Aviary's stand-in spreads that fuel.
        engines : int, optional
            The number of engines for Aviary's stand-in, if no deck gives it.
        mission_fuel_kg : float, optional
            The mission's fuel, against which FAST-OAD's stand-in scales the consumption.

        Returns
        -------
        str or bytes
            The text or, for "xlsx" alone, the bytes of the workbook.

        Examples
        --------
        >>> import optim
        >>> study = {"model": "aircraft", "variables": {"rest": ["cyclic"]}, "objectives": {"minimize": ["fuel_kg"]}}
        >>> design = optim.run(study).pick()
        >>> design.export("aviary").split(",")[0]
        'aircraft:anti_icing:mass'
        >>> workbook = design.export("xlsx", out="design.xlsx")
        """
        _require_number("add_mass_kg", add_mass_kg)
        for name, value in (("mission_hours", mission_hours), ("mission_fuel_kg", mission_fuel_kg)):
            if value is not None:
                _require_number(name, value)
        if engines is not None and not (isinstance(engines, Integral) and engines >= 1):
            raise InputError(f"engines: expected a whole number from 1 up, not {quoted(engines)}.")

        template = None if into is None else Path(into)
        request = HandoffRequest(
            into=template,
            added_kg=add_mass_kg,
            fuel_stand_in=fuel_stand_in,
            mission_hours=mission_hours,
            engines=engines,
            mission_fuel_kg=mission_fuel_kg,
        )
        out_path = None if out is None else Path(out)
        delivery = formats.Delivery(format, units=units, everything=everything, request=request, out=out_path)
        formats.check(delivery, self._computed.result, self._computed.run)

        exported = formats.export(self._computed, delivery)
        warn(exported.warnings)
        if delivery.out:
            folder.write_file(delivery.out, exported.data)
        if format == formats.WORKBOOK:
            return exported.data
        # A copy of a sizing tool's file is in that file's encoding. Anything else is in UTF-8.
        return decode(exported.data, template) if template else exported.data.decode()

    def __repr__(self) -> str:
        picked = self._computed.picked
        names = [objective.name for objective in self._computed.result.objectives]
        figures = ", ".join(f"{name} = {number(picked.values[name])}" for name in names)
        return f"<Design {picked.name}{', infeasible' if picked.why_infeasible else ''}: {figures}>"

    def _repr_html_(self) -> str:
        """Return the table that a notebook shows: the objectives, the decisions and any warnings."""
        result = self._computed.result
        picked = self._computed.picked
        grouping = Grouping(self._computed)
        objectives = [objective.name for objective in result.objectives]
        names = dict.fromkeys([*objectives, *grouping.groups()[DECISIONS]])
        return pages.render_static(
            "notebook.html",
            title=f"{picked.name} of {result.study['title']}",
            header=["", ""],
            rows=[[grouping.words.label(name), grouping.words.value(name, grouping.values[name])] for name in names],
            warnings=[f"Warning: {text}" for text in design_warnings(result, picked)],
            hint="Next: .values, .sheet(name), .simulate() or .export(format).",
        )


def _require_number(name: str, value: object) -> None:
    if not isinstance(value, Real):
        raise InputError(f"{name}: expected a number, not {quoted(value)}.")


def warn(texts: Iterable[str]) -> None:
    """Raise each text as a Python warning, which points to the user's line that called a public method."""
    for text in texts:
        warnings.warn(text[:1].upper() + text[1:], stacklevel=3)
