"""States what the local solver is asked: a scalar goal for each start, and a table of smooth functions to work on.

`Goals` turns several objectives into one number. `Subproblem` evaluates points, and returns the table.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models.base.declaration import Array
from optim.evaluation.outcome import Evaluation
from optim.search import fronts, margins
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.scaling import smooth_constraint
from optim.search.space import band_widths
from optim.search.state import Stateful
from optim.study.checked import is_used

# Goals.
UNSOUGHT_WEIGHT = 1e-3  # of an objective that is not sought, so that nothing is given away for free
AUGMENTATION = 0.01  # likewise, the weight of each objective beside the largest excess in Chebyshev's method
HARD_PENALTY = 300.0  # for each unit by which an objective passes a bound that it must keep: more than any gain
OUT_OF_REACH = 2.0  # a bound so many scales below a design is never met, so that only its excess is minimized
LEAST_SCALE = 1e-3  # of a single objective, as a share of its spread in the first batch

# Constraints.
UNUSED = -1.0  # the constraint of a limit that a design does not use, which is well within it
# The scaled constraint for each unit of the failure rate's logarithm. A factor of e in that rate is about 0.4 standard
# deviations, so this agrees with `scaling.PER_DEVIATION`.
PER_LOG_RATE = 0.004
RATE_SAFETY = 0.004  # the share by which a solver aims below the allowed failure rate, since margins are not exact
MOST_BACKOFF = 1e-2  # the farthest inside a constraint that a solver may aim
# Where not all constraints can be met, the solver violates several by the same amount, say 0.02. A limit that is to
# hold even then is written as 100 × constraint + 0.05, so that it is still met when that comes to 0.02.
HELD_WEIGHT = 100.0
HELD_OFFSET = 0.05


@dataclass
class Goals(Stateful):
    """What each start minimizes. With its objectives f and their bounds b measured in its `scales`, that is

        Σ weight·f + penalty · max(0, largest f − b).

    With a high penalty this is the ε-constraint method. With bounds out of reach, it is the augmented Chebyshev method.
    Each array is shaped (starts, objectives), except for `bound_penalties`.
    """

    STATE = ("weights", "bounds", "bound_penalties", "scales", "references")  # every field, in order

    weights: Array
    bounds: Array  # in the objectives' own units; infinite where there is none
    bound_penalties: Array  # (starts,)
    scales: Array  # in the objectives' own units
    references: Array  # NaN, or objectives to beat: a start that is far behind them need not converge to many digits

    @property
    def is_feasibility(self) -> Array:
        """Return a mask of the starts that have no objective, and only seek a feasible design."""
        return np.asarray(~self.weights.any(axis=1))

    def __getitem__(self, rows: Any) -> "Goals":
        return Goals(*(getattr(self, name)[rows] for name in self.STATE))

    @staticmethod
    def joined(parts: Sequence["Goals"]) -> "Goals":
        """Return the goals of all `parts` as one batch, in their order."""
        fields = {name: np.concatenate([getattr(part, name) for part in parts]) for name in Goals.STATE}
        return Goals(**fields)

    @staticmethod
    def weighted(problem: SearchProblem, objectives: Array, weights: Array | float, bounds: Array | float) -> "Goals":
        """Return goals that minimize a weighted sum within hard `bounds`, for starts that have these `objectives`."""
        return Goals(
            weights=np.broadcast_to(weights, objectives.shape).astype(float),
            bounds=np.broadcast_to(bounds, objectives.shape).astype(float),
            bound_penalties=np.full(len(objectives), HARD_PENALTY),
            scales=_objective_scales(problem, objectives),
            references=np.full(objectives.shape, np.nan),
        )

    @staticmethod
    def feasibility(problem: SearchProblem, objectives: Array) -> "Goals":
        """Return goals that any feasible design meets."""
        return Goals.weighted(problem, objectives, weights=0.0, bounds=np.inf)

    @staticmethod
    def single_objective(problem: SearchProblem, objectives: Array, sought: Array) -> "Goals":
        """Return goals under which each start minimizes the one objective whose index it has in `sought`."""
        is_sought = sought[:, None] == np.arange(problem.n_obj)
        return Goals.weighted(problem, objectives, weights=np.where(is_sought, 1.0, UNSOUGHT_WEIGHT), bounds=np.inf)

    @staticmethod
    def chebyshev(problem: SearchProblem, references: Array) -> "Goals":
        """Return goals that push each start as far past its reference point as it can go in all objectives at once.

        This is the augmented Chebyshev method: what counts is the objective in which the start has gained least.
        `references` is shaped (starts, objectives). It sets the bounds, and the field of that name stays NaN.
        """
        goals = Goals.weighted(problem, references, weights=AUGMENTATION, bounds=np.inf)
        unreachable_bounds = references - OUT_OF_REACH * goals.scales
        return replace(goals, bounds=unreachable_bounds, bound_penalties=np.ones(len(references)))


def _objective_scales(problem: SearchProblem, objectives: Array) -> Array:
    """Return the size against which a gain in each of these `objectives` is measured.

    It is the front's span or, where a design's own value is smaller, that value, down to a tenth of the span. While
    there is no span, it is the design's own value.
    """
    front = problem.archive.front.objectives
    if len(front) > 1:
        span = fronts.spans(front)
        return np.asarray(np.clip(np.abs(objectives), span / 10, span))
    sizes = np.where(objectives == 0, 1.0, np.abs(objectives))
    if problem.n_obj > 1:
        return sizes
    return np.maximum(sizes, LEAST_SCALE * problem.objective_spread)  # a value near 0 says nothing of its scale


class Subproblem:
    """Evaluates points for the starts that they belong to, as a table with a row for each point.

    The table's columns are the smooth components of each objective, and then those of each scaled constraint, so that
    a solver can follow the kinks of a maximum as it follows limits. Where margins stand in for the limit on
    reliability, that limit's columns are the total failure rate and then its terms. A row is NaN where the model
    failed.

    The methods take `starts`, the index of the start to which each point belongs, and `unit`, the points' coordinates.

    Parameters
    ----------
    starts
        The designs to start from. Their choices stay, and their margins stand in for the limit on reliability.
    loosening
        Shaped (starts, limits): how far each limit is moved outward, in its own unit.
    limit_weights
        Shaped (starts, limits): where not all can be met, a limit of small weight is the one that is missed.
    holds_limits
        For each start: whether its physical limits are to hold even if its reliability cannot.

    Attributes
    ----------
    column_owners
        For each column, the index of its objective, or the number of objectives plus the index of its limit. It is
        empty until the first evaluation has shown how many components there are.
    measured
        Every batch that `measure` has evaluated. It stays empty with margins, since reliability is then not known.
    uses_margins, has_margins
        Whether margins stand in for reliability in this study, and whether any of the starts has some yet.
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
        self.column_owners = np.empty(0, dtype=np.intp)
        self.measured: list[Designs] = []
        self.uses_margins = margins.applies_to(problem.study)
        self.has_margins = bool(margins.are_known(starts.margins).any())

        self._codes = starts.codes
        self._margins = starts.margins
        shape = (len(starts), len(problem.study.limits))
        self._loosening = np.zeros(shape) if loosening is None else loosening
        self._limit_weights = np.ones(shape) if limit_weights is None else limit_weights
        self._holds_limits = np.zeros(len(starts), dtype=bool) if holds_limits is None else holds_limits

    def probe(self, starts: Array, unit: Array) -> Array:
        """Return the table for points that only serve to take gradients."""
        return self._table(starts, self._evaluate(starts, unit))

    def measure(self, starts: Array, unit: Array) -> tuple[Array, Array]:
        """Return the table for points that a start may move to, and the jumps that make it the outputs' true values."""
        evaluation = self._evaluate(starts, unit)
        if not self.uses_margins:
            points = Points(self._codes[starts], unit.copy())
            self.measured.append(self.problem.to_designs(points, evaluation))
        table = self._table(starts, evaluation)
        return table, self._jumps(starts, evaluation, table)

    def largest_backoffs(self) -> Array:
        """Return how far inside each constraint's column a solver may aim. A narrow band leaves little room."""
        study = self.problem.study
        room = band_widths(study) / 4  # half of the way to the band's middle
        for index, limit in enumerate(study.limits):
            if limit.leeway and not limit.bound:  # a target of 0 has no size of which its width could be a share
                room[index] = limit.leeway / self.problem.limit_scales[index] / 2
        return np.asarray(np.minimum(room, MOST_BACKOFF)[self._limit_of_columns()])

    def margin_columns(self) -> tuple[int, slice]:
        """Return the column of the total failure rate and those of its terms, counted from the first constraint."""
        study = self.problem.study
        total = int(np.searchsorted(self._limit_of_columns(), study.limits.index(study.least_reliability)))
        return total, slice(total + 1, total + 1 + margins.TERM_COUNT)

    def anchor_terms(self) -> Array:
        """Return the terms of the designs at which the starts' margins were found, on the table's scale.

        The allowance is not taken off them. A shift of all terms by the same amount leaves the total's tangent plane
        as it is, and that plane is all that they are used for.
        """
        return PER_LOG_RATE * margins.anchor_terms(self._margins)

    def total_of(self, starts: Array, terms: Array) -> tuple[Array, Array]:
        """Return the total failure rate's column for these columns of `terms`, and its gradient against them."""
        total, gradient = margins.log_total(self._margins[starts], terms / PER_LOG_RATE)
        return PER_LOG_RATE * total, gradient

    def _limit_of_columns(self) -> Array:
        """Return the index of the limit to which each of the constraints' columns belongs."""
        objective_count = self.problem.n_obj
        return np.asarray(self.column_owners[self.column_owners >= objective_count] - objective_count)

    def _evaluate(self, starts: Array, unit: Array) -> Evaluation:
        return self.problem.compute_within_budget(
            Points(self._codes[starts], unit),
            with_reliability=self.problem.study.is_judged_on_reliability and not self.uses_margins,
            reserve=len(self._codes) if self.uses_margins else 0,  # for the ends, which must then be assessed
        )

    def _table(self, starts: Array, evaluation: Evaluation) -> Array:
        """Return the table of an evaluation, shaped (points, columns), and set `column_owners`."""
        objectives = self.problem.study.objectives
        blocks = [
            objective.sign * evaluation.components(objective.name, objective.maximize) for objective in objectives
        ]
        blocks += self._constraint_blocks(starts, evaluation)
        self.column_owners = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])

        table = np.concatenate(blocks).T
        table[evaluation.unsolved() | ~np.isfinite(table).all(axis=1)] = np.nan
        return table

    def _constraint_blocks(self, starts: Array, evaluation: Evaluation) -> list[Array]:
        """Return each limit's part of the table, shaped (components, points)."""
        study = self.problem.study
        computed = {}  # by the index of each limit that the evaluation gives, its constraints before they are weighted
        for index, (limit, excess) in enumerate(zip(study.limits, evaluation.excess(), strict=True)):
            if limit in study.physical_limits or not self.uses_margins:
                components = evaluation.components(limit.name, limit.side == "min")
                computed[index] = np.where(excess == -np.inf, UNUSED, self._constraint(index, starts, components))

        blocks = []
        for index in range(len(study.limits)):
            if index in computed:
                blocks.append(self._weighted(index, starts, computed[index]))
            else:
                physical_constraints = np.vstack([np.empty((0, len(starts))), *computed.values()])
                blocks.append(self._reliability_block(index, starts, physical_constraints))
        return blocks

    def _jumps(self, starts: Array, evaluation: Evaluation, table: Array) -> Array:
        """Return what to add to the `table` to get the true values of the outputs that move in steps.

        Such an output is known by its having just one smooth component.
        """
        study = self.problem.study
        stepped_outputs = {
            name: evaluation.values[name]
            for name, components in evaluation.output_components.items()
            if len(components) == 1
        }
        true_table = table.copy()
        for index, objective in enumerate(study.objectives):
            if objective.name in stepped_outputs:
                true_table[:, self.column_owners == index] = objective.sign * stepped_outputs[objective.name][:, None]

        values = evaluation.model_values() if any(limit.used_when for limit in study.limits) else {}
        for index, limit in enumerate(study.limits):
            if limit.name in stepped_outputs:
                column = np.searchsorted(self.column_owners, self.problem.n_obj + index)
                constraint = self._constraint(index, starts, stepped_outputs[limit.name])
                true_column = self._weighted(index, starts, constraint)
                true_table[:, column] = np.where(is_used(limit.used_when, values), true_column, table[:, column])
        return np.asarray(true_table - table)

    def _constraint(self, limit_index: int, starts: Array, values: Array) -> Array:
        """Return the scaled constraint of one limit for these `values` of its quantity, with any loosening."""
        limit = self.problem.study.limits[limit_index]
        excess = limit.excess(values) - self._loosening[starts, limit_index]
        return smooth_constraint(limit, self.problem.limit_scales[limit_index], excess)

    def _weighted(self, limit_index: int, starts: Array, constraint: Array) -> Array:
        """Return one limit's `constraint` with the weight that each start gives it."""
        held = HELD_WEIGHT * constraint + HELD_OFFSET
        return np.where(self._holds_limits[starts], held, self._limit_weights[starts, limit_index] * constraint)

    def _reliability_block(self, limit_index: int, starts: Array, physical_constraints: Array) -> Array:
        """Return the total failure rate and then its terms, which stand in for the limit on reliability.

        Each is a scaled logarithm of a rate over the allowed one, and so is met at 0 or less like any constraint.
        """
        log_rates = margins.terms_at(self._margins[starts], physical_constraints.T)
        log_allowance = margins.log_allowance(self.problem.study, self._loosening[starts, limit_index])
        terms = PER_LOG_RATE * (log_rates - log_allowance[:, None] + RATE_SAFETY)
        total, _ = self.total_of(starts, terms)
        return np.vstack([total, terms.T])
