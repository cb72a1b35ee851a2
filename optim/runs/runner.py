"""Carries out a run: from a study, through one search or more, to a result and its run folder."""

import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from models.base.compiling import on_compile
from optim.analysis import advice, reliability_check
from optim.analysis.result import Result
from optim.errors import Problems
from optim.evaluation.batch import Computer, compute
from optim.evaluation.cluster import computer
from optim.runs import checkpoint, folder
from optim.runs.driver import Phase, Watcher, deferred_interrupt, drive
from optim.runs.result_log import ResultLog
from optim.runs.results import ResultDraft, salvaged
from optim.search import outcome
from optim.search.algorithms import algorithm_for
from optim.search.budget import SearchProblem
from optim.search.designs import Points
from optim.search.effort import with_measured_cost
from optim.search.loop import Search
from optim.study.checked import RELIABILITY, USUAL_SECONDS_PER_DESIGN, Study
from optim.study.schema import SearchTable, read_table

KEPT_BLOCK_BYTES = 30 * 2**20  # see `_keep_freed_memory`; glibc heeds up to 32 MiB
# A built-in model that takes less than this for a design evaluates one before the search, which makes it compile.
QUICK_DESIGN_SECONDS = 1e-3


def searchable(study: Study, seed: int | None = None, algorithm: str | None = None) -> Study:
    """Return the study with this `seed` and `algorithm` in place of its own, where they are given.

    Raises `InputError` if either is invalid, or if the study lacks the variables or objectives that a search needs.
    """
    problems = Problems(study.file)
    if not study.variables:
        problems.add("[variables]", "nothing to search. Give at least one variable, or use optim evaluate.")
    if not study.objectives:
        problems.add("[objectives]", 'nothing to search for. Give minimize = ["…"] or maximize = ["…"].')

    # The two settings are checked just as they would be in the study's [search].
    settings = {"seed": seed, "algorithm": algorithm}
    given = {name: value for name, value in settings.items() if value is not None}
    table = read_table(SearchTable, given, "", problems)
    problems.raise_any()

    checked = {name: getattr(table, name) for name in given}
    return replace(study, search=replace(study.search, **checked))


def execute(
    study: Study,
    out: Path | None,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
    pymoo_algorithm: Any = None,
) -> Result:
    """Search a study, analyse what is found, and write the run folder.

    On Ctrl-C, or on an error in the model, it stores the front so far and then raises.

    Parameters
    ----------
    study
        A study that has passed `searchable`.
    out
        The run folder. With None nothing is written, and the result lacks the details that only the report shows.
    resume
        Whether to go on from the checkpoint in `out`.
    workers, scheduler
        A number of local processes, or the address of a Dask cluster, on which to evaluate designs.
    watcher
        It is told of the run's progress.
    pymoo_algorithm
        An algorithm object of pymoo's, which takes the place of the one that the study names.
    """
    watcher = watcher or Watcher()
    _keep_freed_memory()
    checkpoint_path = None
    if out is not None:
        folder.prepare(out)
        checkpoint_path = out / folder.PARTIAL / checkpoint.FILE_NAME

    with computer(workers, scheduler) as compute_batch, on_compile(watcher.compiling):
        study = with_measured_cost(study)
        with deferred_interrupt() as stop_asked:
            job = RunJob(study, compute_batch, pymoo_algorithm, stop_asked, watcher)
            if resume and checkpoint_path:
                checkpoint.restore(job.search, checkpoint_path)

            try:
                result = job.run(checkpoint_path, detailed=out is not None)
            except Exception as error:
                if out is not None and job.search.problem.evaluations:
                    job.search.stop(outcome.MODEL_ERROR)
                    folder.write(salvaged(job.search.problem, job.search.outcome()), out)
                    error.add_note(f"What was found is in {out / folder.PARTIAL}. To go on, resume the run.")
                raise

            if out is not None:
                watcher.begin(Phase.WRITING)
                folder.write(result, out)

    if job.search.stopped == outcome.INTERRUPTED:
        raise KeyboardInterrupt
    return result


def _keep_freed_memory() -> None:
    """Allocate and free one large block, after which glibc keeps smaller ones for reuse. Elsewhere this does nothing.

    A search frees thousands of mid-sized arrays, and giving each back to the system costs a tenth of its time.
    """
    np.empty(KEPT_BLOCK_BYTES, dtype=np.uint8)


class RunJob:
    """The searches of one run. It searches once, and again in two cases:

    - The search found no feasible design, but seeking the limits to relax has turned one up.
    - Sampling the front has contradicted the estimates of reliability that the search went by.

    `search` is the latest search. Only the first saves checkpoints.
    """

    def __init__(
        self, study: Study, compute_batch: Computer, pymoo_algorithm: Any, stop_asked: threading.Event, watcher: Watcher
    ) -> None:
        self._computer = ResultLog(compute_batch, study) if study.custom_model else compute_batch
        self._pymoo_algorithm = pymoo_algorithm
        self._stop_asked = stop_asked
        self._watcher = watcher
        self.search = self._new_search(study)

    def run(self, checkpoint_path: Path | None, detailed: bool) -> Result:
        """Search, check what is found, and return the result. `detailed` adds what only the report shows."""
        self._compile_model()
        draft = self._search_to_end(Phase.SEARCHING, checkpoint_path)

        if draft.outcome.finished and draft.result.front.empty:
            draft = self._advise(draft, may_restart=True)

        # Advising may have searched again, and found a front.
        if draft.outcome.finished and not draft.result.front.empty:
            self._watcher.begin(Phase.CHECKING)
            if draft.problem.study.scatter:
                draft = self._check_reliability(draft)

        return draft.completed(detailed)

    def _new_search(self, study: Study, starts: Points | None = None) -> Search:
        problem = SearchProblem(study, self._computer)
        return Search(problem, algorithm_for(problem, self._pymoo_algorithm, starts))

    def _compile_model(self) -> None:
        """Evaluate one design of a quick built-in model, which makes it compile its kernels.

        The user then sees compiling as a phase of its own, which does not count against `max_seconds`.
        """
        study = self.search.problem.study
        space = self.search.problem.space
        is_quick = (
            study.custom_model is None and (study.seconds_per_design or USUAL_SECONDS_PER_DESIGN) < QUICK_DESIGN_SECONDS
        )
        if is_quick:
            middle = space.from_vectors(np.full((1, len(study.variables)), 0.5))
            compute(replace(study, reliability_method="skipped"), space.columns(middle), size=1)

    def _search_to_end(self, phase: Phase, checkpoint_path: Path | None = None) -> ResultDraft:
        self._watcher.begin(phase)
        drive(self.search, checkpoint_path, self._stop_asked, self._watcher)
        return ResultDraft(self.search.problem, self.search.outcome())

    def _advise(self, draft: ResultDraft, may_restart: bool) -> ResultDraft:
        """Return a draft that has no front, with its closest designs and advice on the limits to relax.

        Seeking those may turn up designs that meet every limit. If it `may_restart`, the default algorithm then
        searches on from them, and the draft of that search is returned instead.
        """
        self._watcher.begin(Phase.ADVISING)
        closest, lines = advice.closest_designs_and_advice(draft.problem, draft.outcome)

        if closest.feasible.any():
            if may_restart and draft.outcome.algorithm == "auto":
                return self._restart(draft.problem, feasible=closest[closest.feasible])
            headline = lines[0]  # it says that there is no feasible design
            lines = [
                headline,
                'But there are some: see the closest designs. Search for longer, or with algorithm "auto".',
            ]

        draft.result.run.advice = lines
        draft.result = replace(draft.result, closest=closest)
        return draft

    def _restart(self, problem: SearchProblem, feasible: pd.DataFrame) -> ResultDraft:
        """Search the same study again, starting from a table of `feasible` designs."""
        self.search = self._new_search(problem.study, starts=problem.space.from_table(feasible))
        draft = self._search_to_end(Phase.RESTARTING)
        if draft.outcome.finished and draft.result.front.empty:
            return self._advise(draft, may_restart=False)
        return draft

    def _check_reliability(self, draft: ResultDraft) -> ResultDraft:
        """Check the front's reliability by sampling, and return the draft with that check in its record.

        If first-order estimates fail the check, every design is judged by sampling instead. A design that fails even
        then shows the reliability that the check has found.
        """
        study = draft.problem.study
        check = reliability_check.check_by_sampling(study, draft.result)
        if not check.passed and study.reliability_method != "sampling":
            return self._repeat_with_sampling(draft)

        front = draft.result.front
        for design in check.contradicted:
            front.loc[front.design == design, RELIABILITY] = check.sampled[design]
        draft.result.run.reliability_check = check
        return draft

    def _repeat_with_sampling(self, draft: ResultDraft) -> ResultDraft:
        """Return a new draft in which every reliability comes from sampling, and has been checked in its turn."""
        study = replace(draft.problem.study, reliability_method="sampling")
        if study.is_judged_on_reliability:
            self.search = self._new_search(study)
            draft = self._search_to_end(Phase.SAMPLING)
        else:
            # Reliability did not steer the search, so the same front is only evaluated again.
            draft.problem.study = study
            draft = ResultDraft(draft.problem, draft.outcome)

        if not draft.outcome.finished:
            return draft
        if draft.result.front.empty:
            return self._advise(draft, may_restart=False)
        return self._check_reliability(draft)
