"""Holds one design that was chosen from a run, and computes what the model as installed makes of it.

`Picked` is only data, and needs no model. `ComputedDesign` adds what does need it: the sheets, and a check that the
model still gives the results that the run has stored.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from models.base.declaration import Value
from models.base.sheets import PARTS
from optim.analysis import sheets
from optim.analysis.details import baseline_key, stored_rows
from optim.analysis.inspection import failure_names
from optim.analysis.result import Result
from optim.analysis.sheets import DesignSheet
from optim.analysis.stored import is_computable, study_of
from optim.errors import InputError, unknown_name
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import complete, design_columns
from optim.study.checked import Study
from optim.wording import listed, number, number_beside_bound

Kind = Literal["front", "baseline", "alternative", "searched"]  # "searched" is the result of --refine or --set
SAME_RESULT = 1e-6  # the difference, relative and absolute, within which a result agrees with the stored one


@dataclass(frozen=True)
class Picked:
    """One design that was chosen from a run, with its values as the run or a new search gave them."""

    kind: Kind  # where it comes from
    values: dict[str, Any]  # its name under "design", every input and output, and any "warnings" of the model
    given: dict[str, Value]  # its variables, and any fixed inputs that it changes
    why_infeasible: Sequence[str] = ()  # the reasons for which it is infeasible
    remarks: Sequence[str] = ()  # sentences on how it was found
    warnings: Sequence[str] = ()  # warnings about how it was found; the model's own are named in `values`

    @staticmethod
    def of(result: Result, kind: Kind, row: dict[str, Any]) -> "Picked":
        """Return the design of a row that has every input and output."""
        values = {name: row[name] for name in ("design", *result.quantities)}
        values["warnings"] = row.get("warnings", "")
        if kind == "baseline":
            given = result.study["baselines"][row["design"]]
        else:
            given = {name: row[name] for name in result.study["variables"]}
        return Picked(kind=kind, values=values, given=given, why_infeasible=row.get("why", ()))

    @property
    def name(self) -> str:
        """The design's ID, or its name as a baseline."""
        return str(self.values["design"])

    def with_warning(self, text: str) -> "Picked":
        """Return the same design, with one more warning."""
        return replace(self, warnings=[*self.warnings, text])


class ComputedDesign:
    """A picked design as the installed model computes it. Nothing is computed until it is asked for.

    `run` names the run's folder in messages.
    """

    def __init__(self, result: Result, run: str, picked: Picked) -> None:
        self.result = result
        self.run = run
        self.picked = picked

    def __reduce__(self) -> tuple[Any, ...]:
        """Leave what was computed out of a pickle, since a model's functions cannot all be pickled."""
        return ComputedDesign, (self.result, self.run, self.picked)

    @cached_property
    def study(self) -> Study:
        """The run's study, read and checked again."""
        return study_of(self.result, self.run)

    @cached_property
    def is_computable(self) -> bool:
        """Whether the run's model is at hand, and its study can be read.

        An earlier release may have misread a study that this one refuses. That gets a warning.
        """
        try:
            return is_computable(self.result) and self.study is not None  # reading the study is the test
        except InputError as error:
            warnings.warn(f"{error}\nSo this run's results may be wrong. They are shown as stored.", stacklevel=1)
            return False

    @property
    def sheet_names(self) -> list[str]:
        """The names of the sheets that the model offers, or none if the design cannot be computed."""
        return [sheet.name for sheet in self.study.model.sheets] if self.is_computable else []

    @cached_property
    def evaluation(self) -> Evaluation:
        """The design's inputs and outputs, computed anew. Reliability is not estimated."""
        inputs = complete(self.study, design_columns(self.study, self.picked.given), 1)
        return run_model(self.study, inputs, 1)

    @property
    def is_solved(self) -> bool:
        """Whether the model gives a result for the design. It may miss its limits all the same."""
        return not self.evaluation.unsolved()[0]

    def sheet(self, name: str) -> DesignSheet:
        """Fill in the sheet of this name. It raises `InputError` if the model or this design has no such sheet."""
        model = self.study.model
        declared = {sheet.name: sheet for sheet in model.sheets}
        if not declared:
            raise InputError(f'{self.run}, the model "{model.name}" has no sheets.')
        if name not in declared:
            raise InputError(f'{self.run}, the model "{model.name}": {unknown_name("sheet", name, declared)}')
        if not self.is_solved:
            causes = failure_names(self.evaluation)
            raise InputError(f"{self.run}: {self.picked.name} has no sheets, as the model cannot solve it ({causes}).")

        (sheet,) = sheets.fill_sheet(self.study, declared[name], [self.picked.name], self.evaluation.model_values())
        if not sheet.rows:
            raise InputError(f"{self.run}: {self.picked.name} has no {name}. {' '.join(sheet.warnings)}")
        return sheet

    def parts(self) -> list[dict[str, Any]]:
        """Return the rows of the design's parts list, or no rows if it has none."""
        # The run may have stored them, which is quicker than to compute them.
        if self.picked.kind != "searched":
            key = baseline_key(self.picked.name) if self.picked.kind == "baseline" else self.picked.name
            if rows := stored_rows(self.result, PARTS, key):
                return rows
        if PARTS not in self.sheet_names or not self.is_solved:
            return []
        return list(self.sheet(PARTS).frame().to_dict("records"))

    def discrepancies(self) -> list[str]:
        """Return warnings for what the installed model finds and the run does not say.

        The run may be of an earlier release, or edited. There are no warnings while nothing has been computed.
        """
        is_computed = "evaluation" in self.__dict__  # where `cached_property` keeps it
        if not is_computed:
            return []

        discrepancies = []
        for name, meaning in self.study.model.warnings.items():
            is_new_to_run = name not in self.result.run.model.warnings
            if is_new_to_run and self.evaluation.warnings[name][0]:
                discrepancies.append(f"in {self.picked.name}, {meaning}.")
        if change := self.changed_result():
            advice = f"optim run {self.run}/run.json --out NEW repeats the run."
            discrepancies.append(f"{change} Its sheets are computed anew. {advice}")
        return discrepancies

    def changed_result(self) -> str:
        """Return sentences on the first result that differs from the stored one, or "" if none does.

        The results that count are the mass, the objectives and the quantities with limits.
        """
        for name in ("system_mass_kg", *self.study.judged_quantities):
            stored = self.picked.values.get(name)
            if stored is None or name in self.study.reliability_quantities:
                continue
            computed = float(self.evaluation.values[name][0])
            if not np.isclose(computed, stored, rtol=SAME_RESULT, atol=SAME_RESULT):
                figures = f"{name} = {number_beside_bound(computed, stored)}, where the run has {number(stored)}"
                return f"{self.picked.name} now comes out with {figures}.{self._lost_feasibility()}"
        return ""

    def _lost_feasibility(self) -> str:
        """Return a sentence to append if the design was stored as feasible and is not computed so, or else ""."""
        violated = [name for name, is_violated in self.evaluation.violations().items() if is_violated[0]]
        was_feasible = not self.picked.why_infeasible
        return f" It is now infeasible in {listed(violated)}." if violated and was_feasible else ""
