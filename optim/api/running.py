"""Running a study, and opening a run, from Python."""

import os
import warnings
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from models.base.declaration import Model
from optim.analysis.result import plain
from optim.analysis.stored import study_of
from optim.api.results import RunResult
from optim.errors import InputError
from optim.files.atomic import recover
from optim.runs import folder as run_folder
from optim.runs.runner import execute, searchable
from optim.search.problem import StudyProblem
from optim.study.reader import StudyLike, as_study
from optim.terminal.progress import watching


def run(
    study: StudyLike,
    *,
    seed: int | None = None,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    algorithm: Any = None,
    progress: bool = False,
) -> RunResult:
    """Searches a study for its Pareto front.

    It raises a Python warning for everything that `optim run` would print as a warning.

    Parameters
    ----------
    study
        A study from `optim.load`, or the path of its file.
    seed
        Takes the place of the study's.
    out
        The run folder to write. Without one, nothing is written.
    resume
        Whether to go on from the checkpoint in `out`.
    workers, scheduler
        A number of local processes, or the address of a Dask cluster, on which to evaluate designs.
    algorithm
        Takes the place of the study's: a name as in `[search] algorithm`, or any pymoo algorithm for real variables.
        That is copied, and runs under the study's seed and caps.
    progress
        Whether to show what the run is doing, in a terminal or a notebook.

    Returns
    -------
    RunResult
        `.plot()` draws its front, and `.pick()` chooses a design. `.front`, `.choices`, `.alternatives` and `.closest`
        are DataFrames, and `.record` is the contents of `run.json`.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> study = {
    ...     "model": "handbook",
    ...     "variables": {"heat_on_s": {"min": 2, "max": 30}},
    ...     "objectives": {"minimize": ["heat_on_s", "cyclic_flux_kw_m2"]},
    ...     "search": {"front_size": 10, "max_evaluations": 200},
    ... }
    >>> len(run(study, algorithm=NSGA2(20)).front)
    10
    """
    if resume and out is None:
        raise InputError("resume: needs out=, the run folder that holds the checkpoint.")
    is_named = isinstance(algorithm, str)
    checked = searchable(as_study(study), plain(seed), algorithm if is_named else None)
    home = None if out is None else Path(out)
    with watching() if progress else nullcontext() as watcher:
        result = execute(checked, home, resume, workers, scheduler, watcher, None if is_named else algorithm)
    for caution in ["\n".join(result.run.advice or ())] if result.front.empty else result.cautions():
        warnings.warn(caution, stacklevel=2)
    return RunResult.of(result, "result" if home is None else str(home))


def read_run(folder: str | os.PathLike[str], model: Model | None = None) -> RunResult:
    """Opens a run folder of this or any earlier release, as the result that `optim.run` returned.

    Parameters
    ----------
    folder
        The run folder. If it has no finished run, what an interrupted or infeasible one left is read, with a warning.
    model
        Your own model, if the run was made with one. A new search, `.simulate()` and sheets need it.

    Examples
    --------
    >>> import tempfile
    >>> study = {"model": "handbook", "variables": {"heat_on_s": [5, 9]}, "objectives": {"minimize": ["heat_on_s"]}}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = run(study, out=folder)
    ...     read_run(folder).pick()
    <Design D001: heat_on_s = 5>
    """
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"folder: expected a run folder's path, not {type(folder).__name__}.")
    home = Path(folder)
    if home.name == "run.json" and home.is_file():
        home = home.parent
    recover(home)
    if not (home / "run.json").exists() and (home / run_folder.PARTIAL / "run.json").exists():
        warnings.warn(f"{home}: has no finished run, so {home / run_folder.PARTIAL} is read.", stacklevel=2)
        home /= run_folder.PARTIAL
    result = replace(run_folder.read(home, may_be_infeasible=True), own_model=model)
    if model is not None:
        study_of(result, str(home))  # it refuses a model that does not fit the run
    return RunResult.of(result, str(home))


def problem(study: StudyLike) -> StudyProblem:
    """A study as a vectorized pymoo problem, for `pymoo.optimize.minimize` or any other use.

    Parameters
    ----------
    study
        A study from `optim.load`, or the path of its file.

    Returns
    -------
    pymoo.core.problem.Problem
        Each variable is a real number from 0 to 1, in the study's order. `F` has the study's objectives in order,
        with those to maximize negated. A design that misses a limit, or on which the model fails, is infeasible.
        `.designs(X)` gives the DataFrame that `optim.evaluate` would.

    Examples
    --------
    >>> import numpy as np
    >>> study = {
    ...     "model": "handbook",
    ...     "variables": {"heat_on_s": {"min": 2, "max": 30}},
    ...     "objectives": {"maximize": ["heat_on_s"]},
    ... }
    >>> problem(study).evaluate(np.array([[0.5]]), return_values_of=["F"])
    array([[-16.]])
    """
    made = StudyProblem(searchable(as_study(study)))
    made.calibrate()
    return made
