"""Makes a result of a search's outcome: the front as a table, the record, and what the analyses add to them."""

import platform
import time
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version

import numpy as np
import pandas as pd

from optim import __version__
from optim.analysis import alternatives, findings, relaxing, scattering, verdicts
from optim.analysis.details import collect_details
from optim.analysis.inspection import check_with_reference_solver
from optim.analysis.record import Convergence, DeclaredModel, RunRecord, Timings
from optim.analysis.result import Result, design_ids, front_columns, to_json_types
from optim.evaluation.batch import compute
from optim.evaluation.frames import evaluate_named, to_frame
from optim.evaluation.outcome import Evaluation
from optim.search.budget import SearchProblem
from optim.search.outcome import Outcome
from optim.study.checked import Study
from optim.study.document import FORMAT

RECORDED_LIBRARIES = ("numpy", "pymoo", "moocore")  # the record has their versions


class ResultDraft:
    """The result of one search, before the slower analyses, which are spent only on the last search of a run.

    `result` has the front, the table with a verdict on each option, and the record of the search. `completed` adds the
    rest.
    """

    def __init__(self, problem: SearchProblem, outcome: Outcome) -> None:
        self.problem = problem
        self.outcome = outcome

        # A search keeps only what it needs of each design, so the front is evaluated again for all of its outputs.
        start = time.perf_counter()
        self._evaluation = problem.compute_fully(outcome.front.points) if len(outcome.front) else None
        run = _record_of_search(problem.study, outcome, front_seconds=time.perf_counter() - start)

        front = _front_table(front_columns(run), self._evaluation)
        choices = verdicts.choices_table(problem, outcome, front)
        self.result = Result(front, run, choices, own_model=problem.study.custom_model)

    def completed(self, detailed: bool) -> Result:
        """Return the result with its analyses. `detailed` adds those that only the report shows.

        A search that did not finish gets only the quick ones, so that whoever interrupts a run is not kept waiting.
        """
        problem = self.problem
        study = problem.study
        result = self.result
        is_finished = self.outcome.finished

        if is_finished:
            table, result.run.alternatives = alternatives.alternatives_table(problem, self.outcome, result)
            result = replace(result, alternatives=table)
            if best_of_each_method := findings.compare_methods(problem, self.outcome, result):
                result.run.rivals = best_of_each_method
        if self._evaluation is None:  # no design is feasible
            return result

        result.run.constraints = relaxing.binding_limits(
            problem, self.outcome.front, self._evaluation, result, worth=is_finished
        )
        result.run.check = check_with_reference_solver(study, result) if is_finished else None
        if not (is_finished and detailed):
            return result

        for_report = collect_details(study, result, problem.computer)
        if study.scatter:
            for_report["scatter"] = scattering.scatter_of_suggested(study, result)
        return replace(result, details=to_json_types(for_report))


def salvaged(problem: SearchProblem, outcome: Outcome) -> Result:
    """Return what can be saved of a search whose model has raised an error. `problem` is of no further use after this.

    If the model raises again on the front's designs, they have only what a search keeps: variables and objectives.
    """
    problem.computer = compute  # in this process, since the error may have been a cluster's
    with suppress(Exception):
        return ResultDraft(problem, outcome).completed(detailed=False)

    # A model that gives NaN for everything stands in for the real one. The objectives are then filled in.
    study = problem.study
    names = (*study.model.quantities, *study.model.failures, *study.model.warnings)
    blank_results = dict.fromkeys(names, np.array(np.nan))
    blank_model = replace(study.model, function=lambda _: blank_results)
    problem.study = replace(study, model=blank_model, baselines={})

    result = ResultDraft(problem, outcome).completed(detailed=False)
    for objective, minimized in zip(study.objectives, outcome.front.objectives.T, strict=True):
        result.front[objective.name] = objective.sign * minimized
    return result


def _record_of_search(study: Study, outcome: Outcome, front_seconds: float) -> RunRecord:
    """Return the part of run.json that describes the study, its baselines and the search."""
    libraries = {package: version(package) for package in RECORDED_LIBRARIES}
    baselines = findings.rows_with_reasons(study, evaluate_named(study, study.baselines))
    return RunRecord(
        format=FORMAT,
        versions={"optim": __version__, "python": platform.python_version(), **libraries},
        seed=study.search.seed,
        algorithm=outcome.algorithm,
        evaluations=outcome.evaluations,
        stopped=outcome.stopped,
        convergence=Convergence(
            evaluations=to_json_types(outcome.history_evaluations),
            hypervolume=to_json_types(outcome.history_hypervolumes),
        ),
        timings=Timings(search_s=outcome.seconds, front_s=front_seconds),
        model=DeclaredModel.of(study, findings.failure_meanings(study)),
        study=to_json_types(study.document()),
        baselines=to_json_types(baselines),
    )


def _front_table(column_names: list[str], evaluation: Evaluation | None) -> pd.DataFrame:
    """Return the front with these columns, and with "warnings" if any design has one. It is empty without designs."""
    if evaluation is None:
        return pd.DataFrame(columns=column_names)

    table = to_frame(evaluation)
    table["design"] = design_ids("D", len(table))
    if evaluation.study.model.warnings and table.warnings.str.len().any():
        column_names = [*column_names, "warnings"]
    return table[column_names]
