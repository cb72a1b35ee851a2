"""From a study to a result and its run folder."""

import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from models.base.compiling import on_compile
from optim.analysis import advice, reliability_check
from optim.analysis.result import Result
from optim.errors import Problems
from optim.evaluation.batch import Computer, compute
from optim.evaluation.cluster import computer
from optim.runs import checkpoint, folder, results
from optim.runs.driver import Phase, Watcher, deferred_interrupt, drive
from optim.runs.result_log import ResultLog
from optim.search import outcome
from optim.search.algorithms import algorithm_for
from optim.search.budget import SearchProblem
from optim.search.designs import Points
from optim.search.effort import with_cost
from optim.search.loop import Search
from optim.study.checked import RELIABILITY, USUAL_COST, Study
from optim.study.schema import SearchTable, read_table

KEPT_BLOCK = 30 * 2**20  # bytes; glibc heeds up to 32 MiB
QUICK_DESIGN = 1e-3  # s: a built-in model that is quicker gets one design before the search, in which it compiles


def searchable(study: Study, seed: int | None = None, algorithm: str | None = None) -> Study:
    """The study with these settings, if it has what a search needs beyond what `evaluate` does."""
    problems = Problems(study.file)
    if not study.variables:
        problems.add("[variables]", "nothing to search. Give at least one variable, or use optim evaluate.")
    if not study.objectives:
        problems.add("[objectives]", 'nothing to search for. Give minimize = ["…"] or maximize = ["…"].')
    given = {name: value for name, value in (("seed", seed), ("algorithm", algorithm)) if value is not None}
    table = read_table(SearchTable, given, "", problems)
    problems.raise_any()
    return replace(study, search=replace(study.search, **{name: getattr(table, name) for name in given}))


def execute(
    study: Study,
    out: Path | None,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
    pymoo_algorithm: Any = None,
) -> Result:
    """On Ctrl-C, or an error in the model, it stores the front so far and then raises."""
    watcher = watcher or Watcher()
    _keep_freed_memory()
    if out is not None:
        folder.prepare(out)
    with computer(workers, scheduler) as evaluator, on_compile(watcher.compiling):
        study = with_cost(study)
        with deferred_interrupt() as stop:
            job = Job(study, evaluator, pymoo_algorithm, stop, watcher)
            try:
                result = job.result(out and out / folder.PARTIAL / checkpoint.NAME, resume, detailed=out is not None)
            except Exception as error:
                if out is not None and job.has_begun and job.search.problem.evaluations:
                    job.search.stop(outcome.MODEL_ERROR)
                    folder.write(results.salvaged(job.search.problem, job.search.outcome()), out)
                    error.add_note(f"What was found is in {out / folder.PARTIAL}. To go on, resume the run.")
                raise
            if out is not None:
                watcher.begin(Phase.WRITING)
                folder.write(result, out)
    if job.search.stopped == outcome.INTERRUPTED:
        raise KeyboardInterrupt
    return result


def _keep_freed_memory() -> None:
    """Once glibc has seen a block of this size freed, it keeps smaller ones for reuse. Elsewhere this does nothing.

    A search frees thousands of mid-sized arrays, and giving each back to the system costs a tenth of its time.
    """
    np.empty(KEPT_BLOCK, dtype=np.uint8)


class Job:
    """One run. It searches once and, where the analysis of that search calls for it, again."""

    def __init__(
        self, study: Study, evaluator: Computer, pymoo_algorithm: Any, stop: threading.Event, watcher: Watcher
    ) -> None:
        self._computer = ResultLog(evaluator, study) if study.own else evaluator
        self._pymoo_algorithm = pymoo_algorithm
        self._stop = stop
        self._watcher = watcher
        self.search = self._new_search(study)  # the latest
        self.has_begun = False

    def result(self, checkpoint_path: Path | None, resume: bool, detailed: bool) -> Result:
        if resume and checkpoint_path:
            checkpoint.restore(self.search, checkpoint_path)
        self.has_begun = True
        self._compile()
        draft = self._searched(Phase.SEARCHING, checkpoint_path)
        if draft.outcome.finished and draft.result.front.empty:
            draft = self._advised(draft)
        if draft.outcome.finished and not draft.result.front.empty:
            self._watcher.begin(Phase.CHECKING)
            if draft.problem.study.scatter:
                draft = self._sampled(draft)
        return draft.completed(detailed)

    def _new_search(self, study: Study, starts: Points | None = None) -> Search:
        made = SearchProblem(study, self._computer)
        return Search(made, algorithm_for(made, self._pymoo_algorithm, starts))

    def _compile(self) -> None:
        """So that the user sees compiling as a phase of its own, which does not count against `max_seconds`."""
        study, space = self.search.problem.study, self.search.problem.space
        if study.own is None and (study.seconds_per_design or USUAL_COST) < QUICK_DESIGN:
            middle = space.from_vectors(np.full((1, len(study.variables)), 0.5))
            compute(replace(study, reliability_method="skipped"), space.columns(middle), 1)

    def _searched(self, phase: Phase, checkpoint_path: Path | None = None) -> results.Draft:
        self._watcher.begin(phase)
        drive(self.search, checkpoint_path, self._stop, self._watcher)
        return results.Draft(self.search.problem, self.search.outcome())

    def _advised(self, draft: results.Draft, may_restart: bool = True) -> results.Draft:
        """Adds advice. If seeking that finds designs which meet every limit, the default search goes on from those."""
        self._watcher.begin(Phase.ADVISING)
        closest, lines = advice.closest(draft.problem, draft.outcome)
        if closest.feasible.any():
            if may_restart and draft.outcome.algorithm == "auto":
                starts = draft.problem.space.from_table(closest[closest.feasible])
                self.search = self._new_search(draft.problem.study, starts)
                again = self._searched(Phase.RESTARTING)
                return self._advised(again, False) if again.outcome.finished and again.result.front.empty else again
            lines = [
                lines[0],
                'But there are some: see the closest designs. Search for longer, or with algorithm "auto".',
            ]
        draft.result.run.advice = lines
        draft.result = replace(draft.result, closest=closest)
        return draft

    def _sampled(self, draft: results.Draft) -> results.Draft:
        """Checks reliability by sampling. If the estimates were wrong, every design is judged by sampling instead."""
        study = draft.problem.study
        check = reliability_check.recheck(study, draft.result)
        if not check.passed and study.reliability_method != "sampling":
            study = replace(study, reliability_method="sampling")
            if study.watches_reliability:
                self.search = self._new_search(study)
                draft = self._searched(Phase.SAMPLING)
            else:
                draft.problem.study = study
                draft = results.Draft(draft.problem, draft.outcome)
            if not draft.outcome.finished:
                return draft
            return self._advised(draft, may_restart=False) if draft.result.front.empty else self._sampled(draft)
        front = draft.result.front
        for design in check.contradicted:
            front.loc[front.design == design, RELIABILITY] = check.sampled[design]
        draft.result.run.reliability_check = check
        return draft
