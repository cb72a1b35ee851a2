"""From a search's outcome to a result: the front as a table, the record, and what the analyses add to them."""

import platform
import time
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version

import numpy as np
import pandas as pd

from optim import __version__
from optim.analysis import alternatives, findings, relaxing, scattering, verdicts
from optim.analysis.details import details
from optim.analysis.inspection import recheck
from optim.analysis.record import Convergence, DeclaredModel, RunRecord, Timings
from optim.analysis.result import Result, design_ids, front_columns, plain
from optim.evaluation.batch import compute
from optim.evaluation.frames import evaluate_named, to_frame
from optim.evaluation.outcome import Evaluation
from optim.search.budget import SearchProblem
from optim.search.outcome import Outcome
from optim.study.document import FORMAT


class Draft:
    """`result` has the front, the choices and the record of the search. `completed` adds the slower analyses."""

    def __init__(self, problem: SearchProblem, outcome: Outcome) -> None:
        self.problem, self.outcome = problem, outcome
        study = problem.study
        start = time.perf_counter()
        self._evaluation = problem.compute_fully(outcome.front.points) if len(outcome.front) else None
        libraries = {package: version(package) for package in ("numpy", "pymoo", "moocore")}
        run = RunRecord(
            format=FORMAT,
            versions={"optim": __version__, "python": platform.python_version(), **libraries},
            seed=study.search.seed,
            algorithm=outcome.algorithm,
            evaluations=outcome.evaluations,
            stopped=outcome.stopped,
            convergence=Convergence(
                evaluations=plain(outcome.history_evaluations), hypervolume=plain(outcome.history_hypervolumes)
            ),
            timings=Timings(search_s=outcome.seconds, front_s=time.perf_counter() - start),
            model=DeclaredModel.of(study, findings.failure_meanings(study)),
            study=plain(study.document()),
            baselines=plain(findings.explained(study, evaluate_named(study, study.baselines))),
        )
        front = _front(front_columns(run), self._evaluation)
        self.result = Result(front, run, verdicts.choices(problem, outcome, front), own_model=study.own)

    def completed(self, detailed: bool) -> Result:
        """`detailed` adds what only the report shows. Whoever interrupts a run is not kept waiting for the checks."""
        problem, result, finished = self.problem, self.result, self.outcome.finished
        if finished:
            table, result.run.alternatives = alternatives.of_losing_options(problem, self.outcome, result)
            result = replace(result, alternatives=table)
        if finished and (rivals := findings.rivals(problem, self.outcome, result)):
            result.run.rivals = rivals
        if self._evaluation is None:
            return result
        limits = relaxing.constraints(problem, self.outcome.front, self._evaluation, result, worth=finished)
        result.run.constraints = limits
        result.run.check = recheck(problem.study, result) if finished else None
        if not (finished and detailed):
            return result
        found = details(problem.study, result, problem.computer)
        if problem.study.scatter:
            found["scatter"] = scattering.of_suggested(problem.study, result)
        return replace(result, details=plain(found))


def salvaged(problem: SearchProblem, outcome: Outcome) -> Result:
    """After the model has raised. If it raises again, the front has what a search keeps: variables and objectives."""
    problem.computer, study = compute, problem.study
    with suppress(Exception):
        return Draft(problem, outcome).completed(detailed=False)
    blank = dict.fromkeys((*study.model.quantities, *study.model.failures, *study.model.warnings), np.array(np.nan))
    problem.study = replace(study, model=replace(study.model, function=lambda _: blank), baselines={})
    result = Draft(problem, outcome).completed(detailed=False)
    for objective, values in zip(study.objectives, outcome.front.objectives.T, strict=True):
        result.front[objective.name] = objective.sign * values
    return result


def _front(names: list[str], evaluation: Evaluation | None) -> pd.DataFrame:
    """`names` are its columns, which "warnings" joins if any design has one."""
    if evaluation is None:
        return pd.DataFrame(columns=names)
    table = to_frame(evaluation)
    table["design"] = design_ids("D", len(table))
    has_warnings = evaluation.study.model.warnings and table.warnings.str.len().any()
    return table[[*names, "warnings"] if has_warnings else names]
