"""A run's result in Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from optim.analysis import picking
from optim.analysis.picked import ComputedDesign
from optim.analysis.result import Result
from optim.api.designs import PickedDesign, warn
from optim.errors import InputError, quoted
from optim.report import pages
from optim.report.words import Words
from optim.terminal.design_text import design_warnings

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, repr=False, eq=False)
class RunResult(Result):
    """The result of a run, as `optim.run` and `optim.read_run` return it. A notebook shows it as a table.

    Attributes
    ----------
    front : pandas.DataFrame
        The Pareto front, as in `front.csv`. It is empty if no design is feasible.
    choices : pandas.DataFrame
        Why each option wins or loses, as in `choices.csv`.
    alternatives : pandas.DataFrame
        The best designs of the options that lose, as in `alternatives.csv`.
    closest : pandas.DataFrame
        If no design is feasible, those that come closest, as in `closest.csv`.
    record : dict
        The contents of `run.json`.

    Examples
    --------
    >>> import optim
    >>> study = {"model": "handbook", "variables": {"heat_on_s": [5, 9]}, "objectives": {"minimize": ["heat_on_s"]}}
    >>> result = optim.run(study)
    >>> result.front[["design", "heat_on_s"]]
      design  heat_on_s
    0   D001        5.0
    >>> result.record["format"]
    1
    """

    place: str = "result"  # what messages call it: its folder, if it has one

    @staticmethod
    def of(result: Result, place: str) -> "RunResult":
        """Return an internal result with the methods for users added."""
        contents = {field.name: getattr(result, field.name) for field in fields(Result)}
        return RunResult(**contents, place=place)

    def pick(
        self,
        design: str | None = None,
        where: str | Sequence[str] = (),
        minimize: str | None = None,
        maximize: str | None = None,
        refine: bool = False,
        fixed: Mapping[str, Any] | None = None,
    ) -> PickedDesign:
        """Choose one design, as `optim pick` does. With no arguments, it is the suggested design.

        A Python warning is raised for each of the design's warnings, and if the design is infeasible.

        Parameters
        ----------
        design : str, optional
            The ID of a row of `front` or `alternatives`, or the name of a baseline. If the front is empty, `design`
            must name an alternative, or `where` must match one.
        where : str or sequence of str, optional
            A comparison that the design must meet, such as "system_mass_kg <= 120", or a list of them.
        minimize, maximize : str, optional
            The input or output in which the design is to be best, as with `--min` and `--max`.
        refine : bool, optional
            Whether to search on from that design, for the best one that meets `where`.
        fixed : dict, optional
            Variables to hold while the others are searched again, as with `--set`. An example is
            `{"foil_thickness_um": "2 mil"}`.

        Returns
        -------
        PickedDesign
            The design, with its values, sheets and exports.

        Raises
        ------
        optim.NoDesign
            If no design meets what is asked. The message names the comparison or the limit that rules it out.

        Examples
        --------
        >>> import optim
        >>> study = {
        ...     "model": "handbook",
        ...     "variables": {"heat_on_s": [3, 9, 27]},
        ...     "objectives": {"minimize": ["heat_on_s", "cyclic_flux_kw_m2"]},
        ... }
        >>> optim.run(study).pick(where="cyclic_flux_kw_m2 <= 30", minimize="heat_on_s")
        <Design D002: heat_on_s = 9, cyclic_flux_kw_m2 = 27.32>
        """
        conditions = [where] if isinstance(where, str) else where
        if not isinstance(conditions, Sequence) or not all(isinstance(text, str) for text in conditions):
            raise InputError('where: expected a condition as text, such as "system_mass_kg <= 120", or a list of them.')
        if fixed is not None and not isinstance(fixed, Mapping):
            raise InputError('fixed: expected a dictionary, such as {"foil_thickness_um": "2 mil"}.')
        for name, value in (("design", design), ("minimize", minimize), ("maximize", maximize)):
            if value is not None and not isinstance(value, str):
                raise InputError(f"{name}: expected one name as text, not {quoted(value)}.")
        question = picking.Question(
            design=design, where=conditions, minimize=minimize, maximize=maximize, refine=refine, held=fixed or {}
        )
        picked = picking.pick(self, self.place, question)
        warn(design_warnings(self, picked))
        return PickedDesign(ComputedDesign(self, self.place, picked))

    def plot(self, x: str | None = None, y: str | None = None, color: str | None = None) -> "Figure":
        """Draw the front, with the suggested design marked. A design with a warning has an amber rim.

        Parameters
        ----------
        x, y : str, optional
            The inputs or outputs on the axes. The defaults are the first two objectives.
        color : str, optional
            The input or output that colours the points. A choice, such as "capacitor", gets a legend. The default is
            the third objective, if there is one.

        Returns
        -------
        plotly.graph_objects.Figure
            A notebook shows it, and `figure.show()` opens it in a browser.

        Examples
        --------
        >>> import optim
        >>> study = {
        ...     "model": "handbook",
        ...     "variables": {"heat_on_s": [3, 9, 27]},
        ...     "objectives": {"minimize": ["heat_on_s", "cyclic_flux_kw_m2"]},
        ... }
        >>> figure = optim.run(study).plot(color="average_power_kw")
        >>> figure.write_html("front.html")
        """
        from optim.report.front_plot import front_figure  # plotly takes a moment to import

        return front_figure(self, x, y, color)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the user's own model out, since its function may well be one that cannot be pickled."""
        return {field.name: getattr(self, field.name) for field in fields(self)} | {"own_model": None}

    def _headline(self) -> str:
        count = len(self.front)
        if count == 0:
            return "no feasible design"
        noun = "design" if count == 1 else "designs"
        return f"{count:,} {noun} on the front"

    def __repr__(self) -> str:
        suggested = "" if self.front.empty else f", {self.front.design.iloc[self.suggested]} suggested"
        return f"<Result of {quoted(self.study['title'])}: {self._headline()}{suggested}>"

    def _repr_html_(self) -> str:
        """Return the table that a notebook shows: the knee, the best design in each objective, and any warnings."""
        words = Words.of(self)
        names = [objective.name for objective in self.objectives]
        highlights = {} if self.front.empty else self.highlights()
        rows = []
        for role, row in highlights.items():
            design = self.table.iloc[row]
            rows.append([words.prose(role), design.design, *(words.value(name, design[name]) for name in names)])
        return pages.render_static(
            "notebook.html",
            title=f"{self.study['title']}: {self._headline()}",
            header=["", "Design", *map(words.label, names)],
            rows=rows,
            warnings=(self.run.advice or []) if self.front.empty else self.cautions(),
            hint="Next: .plot(), .pick(), or the tables .front, .choices and .alternatives.",
        )
