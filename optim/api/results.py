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
    """What `optim.run` and `optim.read_run` return.

    Attributes
    ----------
    front, choices, alternatives, closest : pandas.DataFrame
        The run folder's CSV files of those names. `front` is empty if no design is feasible.
    record : dict
        The contents of `run.json`.
    """

    place: str = "result"  # how messages name it

    @staticmethod
    def of(result: Result, place: str) -> "RunResult":
        return RunResult(**{each.name: getattr(result, each.name) for each in fields(Result)}, place=place)

    def pick(
        self,
        design: str | None = None,
        where: str | Sequence[str] = (),
        minimize: str | None = None,
        maximize: str | None = None,
        refine: bool = False,
        fixed: Mapping[str, Any] | None = None,
    ) -> PickedDesign:
        """One design, as `optim pick` chooses it. With no arguments, it is the suggested one.

        It raises a Python warning for each of the design's warnings, and if it is infeasible.

        Parameters
        ----------
        design
            The ID of a row of `front` or `alternatives`, or the name of a baseline.
        where
            A condition, such as "system_mass_kg <= 120", or a list of them.
        minimize, maximize
            The input or output in which the design is to be best (`--min`, `--max`).
        refine
            Whether to search on from that design, for the best one that meets the conditions.
        fixed
            Variables to hold while the others are searched again (`--set`), as in {"foil_thickness_um": "2 mil"}.

        Raises
        ------
        optim.NoDesign
            If no design meets what is asked. The message names the condition or the limit that rules it out.
        """
        conditions = [where] if isinstance(where, str) else where
        if not isinstance(conditions, Sequence) or not all(isinstance(text, str) for text in conditions):
            raise InputError('where: expected a condition as text, such as "system_mass_kg <= 120", or a list of them.')
        if fixed is not None and not isinstance(fixed, Mapping):
            raise InputError('fixed: expected a dictionary, such as {"foil_thickness_um": "2 mil"}.')
        for name, value in (("design", design), ("minimize", minimize), ("maximize", maximize)):
            if value is not None and not isinstance(value, str):
                raise InputError(f"{name}: expected one name as text, not {quoted(value)}.")
        question = picking.Question(design, conditions, minimize, maximize, refine, fixed or {})
        picked = picking.pick(self, self.place, question)
        warn(design_warnings(self, picked))
        return PickedDesign(ComputedDesign(self, self.place, picked))

    def plot(self, x: str | None = None, y: str | None = None, color: str | None = None) -> "Figure":
        """The front as a plotly figure, with the suggested design marked.

        Parameters
        ----------
        x, y
            Any inputs or outputs. The first two objectives are the default.
        color
            Likewise. A choice, such as "capacitor", gets a legend. The default is the third objective, if there is one.
        """
        from optim.report.front_plot import front_figure  # plotly takes a moment to import

        return front_figure(self, x, y, color)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the user's own model out, since its function may well be one that cannot be pickled."""
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"own_model": None}

    def _headline(self) -> str:
        count = len(self.front)
        return f"{count:,} design{'s' * (count != 1)} on the front" if count else "no feasible design"

    def __repr__(self) -> str:
        suggested = "" if self.front.empty else f", {self.front.design.iloc[self.suggested]} suggested"
        return f"<Result of {quoted(self.study['title'])}: {self._headline()}{suggested}>"

    def _repr_html_(self) -> str:
        words, names = Words.of(self), [objective.name for objective in self.objectives]
        rows = []
        for role, row in () if self.front.empty else self.highlights().items():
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
