"""Presents a study as a pymoo problem. This is what `optim.problem` returns, and the base of a search's own problem."""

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

# A design that misses a physical limit does not have its reliability estimated. Each constraint on its reliability is
# given this value, which is more than any estimate can give, so that designs which meet the physical limits come first.
UNRELIABLE = 20 * scaling.PER_DEVIATION
PLACEHOLDER_EXCESS = -1.0  # stands for the excess of a limit that a design does not use, or on which the model failed
CALIBRATION_DESIGNS = 32  # the size of the sample from which `calibrate` takes the scales
# pymoo's NSGA-III settles equal violations with a generator that has no seed. So `G` is perturbed by up to this share,
# in a way that depends only on the design, and no two violations are equal.
TIE_BREAK = 1e-9


class StudyProblem(Problem):  # type: ignore[misc]
    """A vectorized problem whose variables are real numbers from 0 to 1, one for each of the study's variables.

    `F` has the study's objectives in order, with those to maximize negated. `G` has a column for each limit, and a
    last one that is large where the model fails on a design.

    Parameters
    ----------
    study
        The study whose variables, objectives and limits make the problem.
    computer
        The function that runs the model on a batch of designs, in this process or on a cluster.
    """

    def __init__(self, study: Study, computer: Computer = compute) -> None:
        super().__init__(
            n_var=len(study.variables), n_obj=len(study.objectives), n_ieq_constr=len(study.limits) + 1, xl=0.0, xu=1.0
        )
        self.study = study
        self.computer = computer
        self.space = Space(study)
        self.limit_scales = np.array([abs(limit.bound) or 1.0 for limit in study.limits])  # each in its limit's unit
        self._nominal_study = replace(study, reliability_method="skipped")
        self._is_physical = np.array(
            [limit.name not in study.reliability_quantities for limit in study.limits], dtype=bool
        )

    def designs(self, X: Any) -> pd.DataFrame:
        """Return every input and output of the designs that the rows of `X` stand for, as `optim.evaluate` does."""
        if X is None:
            raise InputError("X: is None, as pymoo leaves it when no design is feasible. Try res.pop.get('X').")
        vectors = np.atleast_2d(np.asarray(X, dtype=float))
        if vectors.ndim != 2 or vectors.shape[1] != self.n_var or not np.isfinite(vectors).all():
            raise InputError(f"X: expected rows of {self.n_var} numbers, one for each variable of the study.")
        return to_frame(self.compute_fully(self.space.from_vectors(vectors)))

    def calibrate(self) -> None:
        """Set the scales of the limits from a fixed sample of designs, if any bound is 0 and so has no size."""
        if any(limit.bound == 0 for limit in self.study.limits):
            vectors = np.random.default_rng(0).random((CALIBRATION_DESIGNS, self.n_var))
            evaluation = self.compute_nominal(self.space.from_vectors(vectors))
            self.limit_scales = scaling.limit_scales(evaluation)

    def compute_nominal(self, points: Points) -> Evaluation:
        """Compute every input and output except reliability, which costs some twenty times as much as the rest."""
        return self.computer(self._nominal_study, self.space.columns(points), points.size)

    def compute_fully(self, points: Points) -> Evaluation:
        """Compute every input and output, with reliability if the study has scatter."""
        return self.computer(self.study, self.space.columns(points), points.size)

    def _evaluate(self, X: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        """Fill in `F` and `G` for the rows of `X`. pymoo's `evaluate` calls this."""
        designs, constraints = self.evaluate_points(self.space.from_vectors(X))
        noise = np.sin(X @ np.arange(1, self.n_var + 1))[:, None] ** 2  # from 0 to 1: see `TIE_BREAK`
        out["F"] = designs.objectives
        out["G"] = constraints * (1 + TIE_BREAK * noise)

    def evaluate_points(self, points: Points) -> tuple[Designs, Array]:
        """Return the evaluated designs and their `G`.

        Reliability is estimated wherever it enters an objective, or decides whether a design is feasible.
        """
        nominal = self.compute_nominal(points)
        designs = self.to_designs(points, nominal)
        constraints = self.constraints(nominal)

        needs_reliability = designs.violation < FAILED if self.study.optimizes_reliability else designs.feasible
        rows = np.flatnonzero(needs_reliability)
        if self.study.is_judged_on_reliability and len(rows):
            full = self.compute_fully(points.take(rows))
            designs = designs.replaced(rows, self.to_designs(points.take(rows), full))
            constraints[rows] = self.constraints(full)
        return designs, constraints

    def constraints(self, evaluation: Evaluation) -> Array:
        """Return pymoo's `G`, shaped (designs, limits + 1). Its last column is `FAILED` where the model failed.

        If the evaluation is nominal, a design that meets the physical limits also passes those on its reliability.
        """
        failed = evaluation.unsolved()
        excess = evaluation.excess()
        excess = np.where(failed | (excess == -np.inf), PLACEHOLDER_EXCESS, excess)

        scaled = np.zeros(excess.shape)
        for index, (limit, scale) in enumerate(zip(self.study.limits, self.limit_scales, strict=True)):
            scaled[index] = scaling.ranking_constraint(limit, scale, excess[index])

        if not self._is_physical.all():
            misses_physical = (scaled[self._is_physical] > 0).any(axis=0)
            on_reliability = scaled[~self._is_physical] if evaluation.risks else 0.0
            scaled[~self._is_physical] = np.where(misses_physical, UNRELIABLE, on_reliability)
        return np.vstack([scaled, FAILED * failed]).T

    def to_designs(self, points: Points, evaluation: Evaluation) -> Designs:
        """Return the `points` with the objectives, violations and margins that their `evaluation` gives.

        A design on which the model failed gets objectives of 0, so that no NaN reaches an algorithm.
        """
        violation = np.maximum(self.constraints(evaluation), 0).sum(axis=1)
        objectives = np.where(evaluation.unsolved()[:, None], 0, np.nan_to_num(evaluation.objectives()))
        if evaluation.risks:
            design_margins = margins.from_evaluation(evaluation, self.limit_scales)
        else:
            design_margins = margins.unknown(self.study, points.size)
        return Designs(
            codes=points.codes, unit=points.unit, objectives=objectives, violation=violation, margins=design_margins
        )

    def empty_designs(self) -> Designs:
        """Return an empty batch, whose arrays have the right columns for this problem."""
        return Designs(
            codes=np.empty((0, len(self.space.option_counts)), dtype=np.intp),
            unit=np.empty((0, self.space.range_count)),
            objectives=np.empty((0, self.n_obj)),
            violation=np.empty(0),
            margins=margins.unknown(self.study, 0),
        )
