"""One design that was chosen from a run, and what today's model makes of it."""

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
from optim.analysis.result import Result
from optim.analysis.sheets import DesignSheet
from optim.analysis.stored import is_computable, study_of
from optim.errors import InputError, unknown
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import complete, design_columns
from optim.study.checked import Study
from optim.wording import against, listed, number

Kind = Literal["front", "baseline", "alternative", "searched"]
SAME_RESULT = 1e-6  # the relative difference within which a stored result is today's


@dataclass(frozen=True)
class Picked:
    kind: Kind
    values: dict[str, Any]  # its name under "design", every input and output, and any "warnings"
    given: dict[str, Value]  # its variables, and any fixed inputs that it changes
    why: Sequence[str] = ()  # the reasons for which it is infeasible
    remarks: Sequence[str] = ()  # on how it was found
    warnings: Sequence[str] = ()  # likewise; the model's own are named in `values`

    @staticmethod
    def of(result: Result, kind: Kind, row: dict[str, Any]) -> "Picked":
        """From a row that has every input and output."""
        values = {name: row[name] for name in ("design", *result.quantities)} | {"warnings": row.get("warnings", "")}
        if kind == "baseline":
            given = result.study["baselines"][row["design"]]
        else:
            given = {name: row[name] for name in result.study["variables"]}
        return Picked(kind, values, given, row.get("why", ()))

    @property
    def name(self) -> str:
        return str(self.values["design"])

    def with_warning(self, text: str) -> "Picked":
        """The same design, with one more warning."""
        return replace(self, warnings=[*self.warnings, text])


class ComputedDesign:
    """A picked design as its model computes it now. Nothing is computed until it is asked for."""

    def __init__(self, result: Result, run: str, picked: Picked) -> None:
        self.result, self.run, self.picked = result, run, picked

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle leaves out what was computed, since a model's functions cannot all be pickled."""
        return ComputedDesign, (self.result, self.run, self.picked)

    @cached_property
    def study(self) -> Study:
        return study_of(self.result, self.run)

    @cached_property
    def is_computable(self) -> bool:
        """Whether its model is at hand and takes its study. An earlier release may have misread what we refuse."""
        try:
            return is_computable(self.result) and self.study is not None
        except InputError as error:
            warnings.warn(f"{error}\nSo this run's results may be wrong. They are shown as stored.", stacklevel=1)
            return False

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self.study.model.sheets] if self.is_computable else []

    @cached_property
    def evaluation(self) -> Evaluation:
        return run_model(self.study, complete(self.study, design_columns(self.study, self.picked.given), 1), 1)

    @property
    def is_solved(self) -> bool:
        return not self.evaluation.failed()[0]

    def sheet(self, name: str) -> DesignSheet:
        declared = {sheet.name: sheet for sheet in self.study.model.sheets}
        if name not in declared:
            has = f": {unknown('sheet', name, declared)}" if declared else " has no sheets."
            raise InputError(f'{self.run}, the model "{self.study.model.name}"{has}')
        if not self.is_solved:
            causes = ", ".join(cause for cause, mask in self.evaluation.failures.items() if mask[0])
            raise InputError(f"{self.run}: {self.picked.name} has no sheets, as the model cannot solve it ({causes}).")
        (found,) = sheets.filled(self.study, declared[name], [self.picked.name], self.evaluation.with_outputs())
        if not found.rows:
            raise InputError(f"{self.run}: {self.picked.name} has no {name}. {' '.join(found.warnings)}")
        return found

    def parts(self) -> list[dict[str, Any]]:
        """The rows of its parts list, if it has one. They are the run's own where it stored them, which is quicker."""
        key = baseline_key(self.picked.name) if self.picked.kind == "baseline" else self.picked.name
        if self.picked.kind != "searched" and (rows := stored_rows(self.result, PARTS, key)):
            return rows
        if PARTS not in self.sheet_names or not self.is_solved:
            return []
        return list(self.sheet(PARTS).frame().to_dict("records"))

    def discrepancies(self) -> list[str]:
        """Warnings for what the model now finds, and the run does not say: it may be of an earlier release, or edited.

        There are none while nothing has been computed.
        """
        if "evaluation" not in self.__dict__:
            return []
        known = self.result.run.model.warnings
        found = [
            f"in {self.picked.name}, {meaning}."
            for warning, meaning in self.study.model.warnings.items()
            if warning not in known and self.evaluation.warnings[warning][0]
        ]
        if change := self.changed_result():
            advice = f"optim run {self.run}/run.json --out NEW repeats the run."
            found.append(f"{change} Its sheets are computed anew. {advice}")
        return found

    def changed_result(self) -> str:
        """Sentences on how the mass, an objective or a limited output now differs from the run's; or none."""
        study, stored = self.study, self.picked.values
        for name in ("system_mass_kg", *study.watched):
            if stored.get(name) is None or name in study.on_reliability:
                continue
            now = float(self.evaluation.values[name][0])
            if not np.isclose(now, stored[name], rtol=SAME_RESULT, atol=SAME_RESULT):
                figures = f"{name} = {against(now, stored[name])}, where the run has {number(stored[name])}"
                broken = [each for each, mask in self.evaluation.violations().items() if mask[0]]
                verdict = f" It is now infeasible in {listed(broken)}." if broken and not self.picked.why else ""
                return f"{self.picked.name} now comes out with {figures}.{verdict}"
        return ""
