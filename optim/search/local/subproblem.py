"""What a local solver is asked: for each start, one scalar goal, and a table of smooth functions of the variables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models.base.declaration import Array
from optim.evaluation.outcome import Evaluation
from optim.search import fronts, margins
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.scaling import scaled_excess
from optim.search.space import band_widths
from optim.search.state import Stateful
from optim.study.checked import is_used

TIE = 1e-3  # the weight of an objective that is not sought, so that nothing is given away for free
AUGMENTATION = 0.01  # likewise, the weight of each objective beside the largest excess in Chebyshev's method
HARD_PRICE = 300.0  # for each unit by which an objective passes a bound that it must keep: more than any gain
OUT_OF_REACH = 2.0  # a bound so many scales below a design is never met, so that only its excess is minimized
UNUSED = -1.0  # a limit that a design does not use is well within it
PER_LOG_RATE = 0.004  # a factor of e in the failure rate, as a share of another limit: about 0.4 standard deviations
RATE_SAFETY = 0.004  # the share by which a solver aims below the allowed failure rate, since margins are not exact
# Where not all constraints can be met, the solver violates several by the same amount, say 0.02. A limit that is to
# hold even then is written as 100 × constraint + 0.05, so that it is still met when that comes to 0.02.
HELD_WEIGHT, HELD_OFFSET = 100.0, 0.05
LEAST_SCALE = 1e-3  # of a single objective, as a share of its spread in the first batch
MOST_CLEARANCE = 1e-2


@dataclass
class Goals(Stateful):
    """Each start minimizes its weighted sum of the objectives, plus a price on the largest excess over its bounds.

    With a high price this is the ε-constraint method, and with bounds out of reach it is Chebyshev's. Objectives are
    measured in `scales`. `bound_prices` has a value for each start, and the others one for each start and objective.
    """

    STATE = ("weights", "bounds", "bound_prices", "scales", "references")

    weights: Array
    bounds: Array
    bound_prices: Array
    scales: Array
    references: Array  # NaN, or objectives to beat: a start that is far behind them need not converge to many digits

    @property
    def is_feasibility(self) -> Array:
        """Which starts have no objective, and only seek a feasible design."""
        return np.asarray(~self.weights.any(axis=1))

    def __getitem__(self, rows: Any) -> "Goals":
        return Goals(*(getattr(self, name)[rows] for name in self.STATE))

    @staticmethod
    def joined(parts: Sequence["Goals"]) -> "Goals":
        return Goals(*(np.concatenate([getattr(part, name) for part in parts]) for name in Goals.STATE))

    @staticmethod
    def weighted(problem: SearchProblem, objectives: Array, weights: Array | float, bounds: Array | float) -> "Goals":
        """For starts that have these `objectives`. A bound may be infinite."""
        return Goals(
            weights=np.broadcast_to(weights, objectives.shape).astype(float),
            bounds=np.broadcast_to(bounds, objectives.shape).astype(float),
            bound_prices=np.full(len(objectives), HARD_PRICE),
            scales=objective_scales(problem, objectives),
            references=np.full(objectives.shape, np.nan),
        )

    @staticmethod
    def feasibility(problem: SearchProblem, objectives: Array) -> "Goals":
        """Any feasible design will do."""
        return Goals.weighted(problem, objectives, weights=0.0, bounds=np.inf)

    @staticmethod
    def best_in(problem: SearchProblem, objectives: Array, sought: Array) -> "Goals":
        """Each start seeks the one objective whose number it has in `sought`."""
        is_sought = sought[:, None] == np.arange(problem.n_obj)
        return Goals.weighted(problem, objectives, weights=np.where(is_sought, 1.0, TIE), bounds=np.inf)

    @staticmethod
    def beyond(problem: SearchProblem, references: Array) -> "Goals":
        """Each start gains as much as it can on its reference point, in the objective in which it gains least."""
        goals = Goals.weighted(problem, references, weights=AUGMENTATION, bounds=np.inf)
        return replace(goals, bounds=references - OUT_OF_REACH * goals.scales, bound_prices=np.ones(len(references)))


def objective_scales(problem: SearchProblem, objectives: Array) -> Array:
    """A gain is a share of the front's span or, where a design's own value is smaller, of that."""
    front = problem.archive.front.objectives
    if len(front) > 1:
        span = fronts.extent(front)[1]
        return np.asarray(np.clip(np.abs(objectives), span / 10, span))
    sizes = np.where(objectives == 0, 1.0, np.abs(objectives))
    # A value near 0 says nothing of its scale.
    return np.maximum(sizes, LEAST_SCALE * problem.objective_spread) if problem.n_obj == 1 else sizes


class Subproblem:
    """Evaluates points for the starts that they belong to, as a table with a row for each point.

    The table's columns are the smooth components of each objective, and then those of each scaled constraint, so that
    a solver can follow the kinks of a maximum as it follows limits. `owners` gives the objective of each column, or
    for a constraint the number of objectives plus that of its limit. A row is NaN where the model failed.

    Parameters
    ----------
    starts
        Their choices stay, and their margins stand in for the limit on reliability.
    loosening
        Shaped (starts, limits): how far each limit is moved outward, in its own unit.
    limit_weights
        Shaped (starts, limits): where not all can be met, a limit of small weight is the one that is missed.
    holds_limits
        For each start: whether its physical limits are to hold even if its reliability cannot.
    """

    def __init__(
        self,
        problem: SearchProblem,
        starts: Designs,
        loosening: Array | None = None,
        limit_weights: Array | None = None,
        holds_limits: Array | None = None,
    ) -> None:
        self.problem = problem
        self.owners = np.empty(0, dtype=np.intp)  # known after the first evaluation
        self.tried: list[Designs] = []  # what `measure` has met, where that is fully judged
        self._codes = starts.codes
        shape = (len(starts), len(problem.study.limits))
        self._loosening = np.zeros(shape) if loosening is None else loosening
        self._limit_weights = np.ones(shape) if limit_weights is None else limit_weights
        self._holds_limits = np.zeros(len(starts), dtype=bool) if holds_limits is None else holds_limits
        self._margins = starts.margins
        self.uses_margins = margins.applies_to(problem.study)
        self.has_margins = bool(margins.are_known(starts.margins).any())

    def margin_columns(self) -> tuple[int, slice]:
        """Among the constraints: the column of the total failure rate, and those of its terms, which follow it."""
        study = self.problem.study
        constraints = self.owners[self.owners >= self.problem.n_obj] - self.problem.n_obj
        total = int(np.searchsorted(constraints, study.limits.index(study.least_reliability)))
        return total, slice(total + 1, total + 1 + margins.TERMS)

    def anchor_terms(self) -> Array:
        """The terms of the designs at which the starts' margins were found, on the table's scale."""
        return PER_LOG_RATE * margins.terms_at(self._margins, np.empty((len(self._margins), 0)))

    def total_of(self, starts: Array, terms: Array) -> tuple[Array, Array]:
        """The total's column for these columns of terms, and its gradient."""
        total, gradient = margins.total_of(self._margins[starts], terms / PER_LOG_RATE)
        return PER_LOG_RATE * total, gradient

    def clearances(self) -> Array:
        """For each constraint's column, how far inside it a solver may aim. A narrow band leaves little room."""
        study = self.problem.study
        room = band_widths(study) / 4
        for i, limit in enumerate(study.limits):
            if limit.leeway and not limit.bound:
                room[i] = limit.leeway / self.problem.limit_scales[i] / 2
        limits = self.owners[self.owners >= self.problem.n_obj] - self.problem.n_obj
        return np.asarray(np.minimum(room, MOST_CLEARANCE)[limits])

    def probe(self, starts: Array, unit: Array) -> Array:
        """The table, for points that only serve to take slopes."""
        return self._table(starts, self._evaluate(starts, unit))

    def measure(self, starts: Array, unit: Array) -> tuple[Array, Array]:
        """The table, and what to add to it for the jumps of an output, such as a count, that has a smooth component."""
        evaluation = self._evaluate(starts, unit)
        if not self.uses_margins:
            self.tried.append(self.problem.judged(Points(self._codes[starts], unit.copy()), evaluation))
        table = self._table(starts, evaluation)
        return table, self._jumps(starts, evaluation, table)

    def _evaluate(self, starts: Array, unit: Array) -> Evaluation:
        return self.problem.spend(
            Points(self._codes[starts], unit),
            with_reliability=self.problem.study.watches_reliability and not self.uses_margins,
            reserve=len(self._codes) if self.uses_margins else 0,  # for the ends, which must then be assessed
        )

    def _table(self, starts: Array, evaluation: Evaluation) -> Array:
        study = self.problem.study
        constraints = {}
        for i, (limit, excess) in enumerate(zip(study.limits, evaluation.excess(), strict=True)):
            if limit in study.physical_limits or not self.uses_margins:
                block = self._constraint(i, starts, evaluation.components(limit.name, limit.side == "min"))
                constraints[i] = np.where(excess == -np.inf, UNUSED, block)
        weighted = {i: self._weighted(i, starts, block) for i, block in constraints.items()}
        for i in set(range(len(study.limits))) - set(constraints):
            weighted[i] = self._reliability(i, starts, np.vstack([np.empty((0, len(starts))), *constraints.values()]))
        blocks = [goal.sign * evaluation.components(goal.name, goal.maximize) for goal in study.objectives]
        blocks += [weighted[i] for i in range(len(study.limits))]
        self.owners = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
        table = np.concatenate(blocks).T
        table[evaluation.failed() | ~np.isfinite(table).all(axis=1)] = np.nan
        return table

    def _jumps(self, starts: Array, evaluation: Evaluation, table: Array) -> Array:
        """An output with jumps has one smooth component. This is the output's own column, less the component's."""
        study = self.problem.study
        stepped = {name: evaluation.values[name] for name, parts in evaluation.pieces.items() if len(parts) == 1}
        values = evaluation.with_outputs() if any(limit.used_when for limit in study.limits) else {}
        true = table.copy()
        for j, goal in enumerate(study.objectives):
            if goal.name in stepped:
                true[:, self.owners == j] = goal.sign * stepped[goal.name][:, None]
        for i, limit in enumerate(study.limits):
            if limit.name in stepped:
                column = np.searchsorted(self.owners, self.problem.n_obj + i)
                own = self._weighted(i, starts, self._constraint(i, starts, stepped[limit.name]))
                true[:, column] = np.where(is_used(limit.used_when, values), own, table[:, column])
        return np.asarray(true - table)

    def _constraint(self, i: int, starts: Array, values: Array) -> Array:
        """The scaled constraint of limit number `i`."""
        limit, scale = self.problem.study.limits[i], self.problem.limit_scales[i]
        return scaled_excess(limit, scale, limit.excess(values) - self._loosening[starts, i])

    def _weighted(self, i: int, starts: Array, constraint: Array) -> Array:
        held = HELD_WEIGHT * constraint + HELD_OFFSET
        return np.where(self._holds_limits[starts], held, self._limit_weights[starts, i] * constraint)

    def _reliability(self, i: int, starts: Array, physical_constraints: Array) -> Array:
        """The total failure rate and then its terms, which stand in for limit number `i`: the one on reliability."""
        terms = margins.terms_at(self._margins[starts], physical_constraints.T)
        allowance = margins.log_allowance(self.problem.study, self._loosening[starts, i])
        terms = PER_LOG_RATE * (terms - allowance[:, None] + RATE_SAFETY)
        return np.vstack([self.total_of(starts, terms)[0], terms.T])
