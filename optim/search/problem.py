"""A study as a pymoo problem."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pymoo.core.problem import Problem

from models.base.declaration import Array
from optim.errors import InputError
from optim.evaluation.batch import Computer, compute
from optim.evaluation.frames import to_frame
from optim.evaluation.outcome import Evaluation
from optim.search import margins, scaling
from optim.search.designs import FAILED, Designs, Points
from optim.search.space import Space
from optim.study.checked import Study

# What a design that misses a physical limit is given for each limit on its reliability, which is then not estimated.
# It is more than any estimate can give, so that designs which meet the physical limits always come first.
UNRELIABLE = 20 * scaling.PER_DEVIATION
CALIBRATION_DESIGNS = 32
TIE_BREAK = 1e-9  # pymoo's NSGA-III settles equal violations with a generator that has no seed


class StudyProblem(Problem):  # type: ignore[misc]
    """A vectorized problem whose variables are real numbers from 0 to 1, one for each of the study's variables.

    `F` has the study's objectives in order, with those to maximize negated. `G` has a column for each limit, and a
    last one that is large where the model fails on a design.
    """

    def __init__(self, study: Study, computer: Computer = compute) -> None:
        super().__init__(
            n_var=len(study.variables), n_obj=len(study.objectives), n_ieq_constr=len(study.limits) + 1, xl=0.0, xu=1.0
        )
        self.study = study
        self.computer = computer
        self.space = Space(study)
        self.limit_scales = np.array([abs(limit.bound) or 1.0 for limit in study.limits])
        self._nominal_study = replace(study, reliability_method="skipped")
        self._is_physical = np.array([limit.name not in study.on_reliability for limit in study.limits], dtype=bool)

    def designs(self, X: Any) -> pd.DataFrame:
        """Every input and output of the designs that the rows of `X` stand for, as `optim.evaluate` gives them."""
        if X is None:
            raise InputError("X: is None, as pymoo leaves it when no design is feasible. Try res.pop.get('X').")
        vectors = np.atleast_2d(np.asarray(X, dtype=float))
        if vectors.ndim != 2 or vectors.shape[1] != self.n_var or not np.isfinite(vectors).all():
            raise InputError(f"X: expected rows of {self.n_var} numbers, one for each variable of the study.")
        return to_frame(self.compute_fully(self.space.from_vectors(vectors)))

    def calibrate(self) -> None:
        """A limit of 0 has no size of its own, so its scale is taken from a fixed sample of designs."""
        if not all(limit.bound for limit in self.study.limits):
            vectors = np.random.default_rng(0).random((CALIBRATION_DESIGNS, self.n_var))
            self.limit_scales = scaling.limit_scales(self.compute_nominal(self.space.from_vectors(vectors)))

    def compute_nominal(self, points: Points) -> Evaluation:
        """Every input and output but reliability, which costs some twenty times as much."""
        return self.computer(self._nominal_study, self.space.columns(points), points.size)

    def compute_fully(self, points: Points) -> Evaluation:
        return self.computer(self.study, self.space.columns(points), points.size)

    def _evaluate(self, X: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        designs, constraints = self.judge_all(self.space.from_vectors(X))
        noise = np.sin(X @ np.arange(1, self.n_var + 1))[:, None] ** 2
        out["F"] = designs.objectives
        out["G"] = constraints * (1 + TIE_BREAK * noise)

    def judge_all(self, points: Points) -> tuple[Designs, Array]:
        """The designs and their `G`, with reliability estimated wherever it enters `F` or decides feasibility."""
        evaluation = self.compute_nominal(points)
        designs, constraints = self.judged(points, evaluation), self.constraints(evaluation)
        rows = np.flatnonzero(designs.violation < FAILED if self.study.optimizes_reliability else designs.feasible)
        if self.study.watches_reliability and len(rows):
            full = self.compute_fully(points.take(rows))
            designs = designs.replaced(rows, self.judged(points.take(rows), full))
            constraints[rows] = self.constraints(full)
        return designs, constraints

    def constraints(self, evaluation: Evaluation) -> Array:
        """pymoo's `G`. Where reliability was not estimated, a design that meets the physical limits is let pass."""
        failed, excess = evaluation.failed(), evaluation.excess()
        excess = np.where(failed | (excess == -np.inf), -1.0, excess)
        scaled = np.zeros(excess.shape)
        for i, (limit, scale) in enumerate(zip(self.study.limits, self.limit_scales, strict=True)):
            scaled[i] = scaling.constraint(limit, scale, excess[i])
        if not self._is_physical.all():
            misses_physical = (scaled[self._is_physical] > 0).any(axis=0)
            estimated = scaled[~self._is_physical] if evaluation.risks else 0.0
            scaled[~self._is_physical] = np.where(misses_physical, UNRELIABLE, estimated)
        return np.vstack([scaled, FAILED * failed]).T

    def judged(self, points: Points, evaluation: Evaluation) -> Designs:
        violation = np.maximum(self.constraints(evaluation), 0).sum(axis=1)
        objectives = np.where(evaluation.failed()[:, None], 0, np.nan_to_num(evaluation.objectives()))
        if evaluation.risks:
            near = margins.estimated(evaluation, self.limit_scales)
        else:
            near = margins.unknown(self.study, points.size)
        return Designs(points.codes, points.unit, objectives, violation, near)

    def no_designs(self) -> Designs:
        return Designs(
            codes=np.empty((0, len(self.space.sizes)), dtype=np.intp),
            unit=np.empty((0, self.space.dimensions)),
            objectives=np.empty((0, self.n_obj)),
            violation=np.empty(0),
            margins=margins.unknown(self.study, 0),
        )
