"""Running a study, and opening a run, from Python."""

import os
import warnings
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from models.base.declaration import Model
from optim.analysis.result import to_json_types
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
    """Search a study for its Pareto front, as the command `optim run` does.

    A Python warning is raised for everything that the command would print as a warning. If no design is feasible, the
    result's front is empty, and a warning says which limits to relax.

    Parameters
    ----------
    study : Study, str, path or dict
        A study from `optim.load`, or anything that `optim.load` takes.
    seed : int, optional
        The seed of the search, in place of the study's.
    out : str or path, optional
        The run folder to write. Without one, nothing is written.
    resume : bool, optional
        Whether to go on from the checkpoint that an interrupted run left in `out`.
    workers : int, optional
        The number of local processes on which to evaluate designs. It needs the extra `dask`.
    scheduler : str, optional
        The address of a Dask cluster on which to evaluate designs.
    algorithm : str or pymoo algorithm, optional
        The algorithm, in place of the study's: a name as in `[search] algorithm`, or any pymoo algorithm for real
        variables. An algorithm object is copied, and runs under the study's seed and caps.
    progress : bool, optional
        Whether to show what the run is doing, in a terminal or a notebook.

    Returns
    -------
    RunResult
        Its `.front` is the Pareto front as a table, `.plot()` draws that, and `.pick()` chooses a design.

    Raises
    ------
    optim.InputError
        If the study has mistakes, or the folder cannot be written.

    Examples
    --------
    >>> import optim
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> study = {
    ...     "model": "handbook",
    ...     "variables": {"heat_on_s": {"min": 2, "max": 30}},
    ...     "objectives": {"minimize": ["heat_on_s", "cyclic_flux_kw_m2"]},
    ...     "search": {"front_size": 10, "max_evaluations": 200},
    ... }
    >>> len(optim.run(study, algorithm=NSGA2(20)).front)
    10
    """
    if resume and out is None:
        raise InputError("resume: needs out=, the run folder that holds the checkpoint.")
    if isinstance(algorithm, str):
        algorithm_name = algorithm
        algorithm_object = None
    else:
        algorithm_name = None
        algorithm_object = algorithm
    checked = searchable(as_study(study), to_json_types(seed), algorithm_name)
    home = None if out is None else Path(out)
    with watching() if progress else nullcontext() as watcher:
        result = execute(
            checked,
            home,
            resume=resume,
            workers=workers,
            scheduler=scheduler,
            watcher=watcher,
            pymoo_algorithm=algorithm_object,
        )
    # With no feasible design, the one warning is the advice on which limits to relax.
    cautions = ["\n".join(result.run.advice or ())] if result.front.empty else result.cautions()
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return RunResult.of(result, place="result" if home is None else str(home))


def read_run(folder: str | os.PathLike[str], model: Model | None = None) -> RunResult:
    """Open a run folder of this or any earlier release.

    Parameters
    ----------
    folder : str or path
        The run folder. If it has no finished run, what an interrupted or infeasible one left is read, with a warning.
    model : Model, optional
        Your own model, if the run was made with one. A new search, `.simulate()` and sheets need it.

    Returns
    -------
    RunResult
        The result that `optim.run` returned when it wrote the folder.

    Raises
    ------
    optim.InputError
        If the folder holds no run, or a damaged one.

    Examples
    --------
    >>> import optim
    >>> study = {"model": "handbook", "variables": {"heat_on_s": [5, 9]}, "objectives": {"minimize": ["heat_on_s"]}}
    >>> result = optim.run(study, out="results/handbook")
    >>> optim.read_run("results/handbook").pick()
    <Design D001: heat_on_s = 5>
    """
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"folder: expected a run folder's path, not {type(folder).__name__}.")
    home = Path(folder)
    if home.name == "run.json" and home.is_file():
        home = home.parent
    recover(home)  # finishes or undoes a write that was cut off
    if not (home / "run.json").exists() and (home / run_folder.PARTIAL / "run.json").exists():
        warnings.warn(f"{home}: has no finished run, so {home / run_folder.PARTIAL} is read.", stacklevel=2)
        home /= run_folder.PARTIAL
    result = replace(run_folder.read(home, may_be_infeasible=True), own_model=model)
    if model is not None:
        study_of(result, str(home))  # it refuses a model that does not fit the run
    return RunResult.of(result, str(home))


def problem(study: StudyLike) -> StudyProblem:
    """Return a study as a vectorized pymoo problem, for `pymoo.optimize.minimize` or any other use.

    Parameters
    ----------
    study : Study, str, path or dict
        A study from `optim.load`, or anything that `optim.load` takes.

    Returns
    -------
    pymoo.core.problem.Problem
        Each variable is a real number from 0 to 1, in the study's order. `F` has the study's objectives in order,
        with those to maximize negated. A design that misses a limit, or on which the model fails, is infeasible.
        Its method `.designs(X)` gives the table that `optim.evaluate` would for the rows of `X`.

    Examples
    --------
    >>> import numpy as np
    >>> import optim
    >>> study = {
    ...     "model": "handbook",
    ...     "variables": {"heat_on_s": {"min": 2, "max": 30}},
    ...     "objectives": {"maximize": ["heat_on_s"]},
    ... }
    >>> problem = optim.problem(study)
    >>> problem.evaluate(np.array([[0.5]]), return_values_of=["F"])
    array([[-16.]])
    >>> problem.designs([[0.5]]).heat_on_s.tolist()
    [16.0]
    """
    study_problem = StudyProblem(searchable(as_study(study)))
    study_problem.calibrate()  # finds a scale for each limit whose bound is 0
    return study_problem
