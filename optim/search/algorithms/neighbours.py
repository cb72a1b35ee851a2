"""Searches the neighbourhood of the best assignments, with a local solve in each neighbour.

A *neighbour* of a design is that design with one whole number one higher or lower, or with another option in one
choice. It is solved from that *parent* design, which is a far better start than any sample.

The fronts of two assignments may cross several times. So the front is divided into cells, and each neighbour is tried
once in each cell that has a parent for it. The leaders are parents too, so that each option's best values are right.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points, first_of_each, is_among, row_keys
from optim.search.local.solve import Starts
from optim.search.local.subproblem import Goals
from optim.search.state import Stateful

WHOLE_FRONT = -1  # in place of the index of an objective, for a parent whose neighbours must beat it in all of them
DIVISIONS = {2: 14, 3: 4}  # of each objective into cells, by the number of objectives; with more there is one cell
MOST_PARENTS = 200  # in one wave from the front, and as many again from the leaders
MOST_SWAPS = 50  # options in one wave; a swap is a move that puts another option in the place of the parent's
SLACK = 0.03  # of the front's span: an option whose best values miss a parent's by more is not tried from it


class Parents(NamedTuple):
    """The designs whose neighbours may be tried, with a row for each."""

    designs: Designs  # with the objectives that a neighbour has to beat
    sought: Array  # the index of the objective in which it has to, or `WHOLE_FRONT`
    cells: Array  # the key of each parent's cell


class Moves(NamedTuple):
    """Neighbours of some parents, with a row for each."""

    parent_rows: Array
    points: Points
    is_swap: Array  # whether it has another option, and not another whole number


class Neighbours(Stateful):
    """Chooses the neighbours that each wave solves from, and remembers which have been tried."""

    STATE = ("tried_keys", "was_tried_from_front", "untried_count")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.tried_keys = np.empty(0, dtype=np.uint64)  # for each move so far: the neighbour's assignment, and the cell
        self.was_tried_from_front = np.empty(0, dtype=bool)  # for each of those; the others were from a leader
        self.untried_count = 0  # the moves that were left when the last wave began

    def next_starts(self, count: int, rng: np.random.Generator) -> Starts:
        """Return up to `count` untried moves: the front's before the leaders', and whole numbers before choices."""
        parents = self._parents(rng)
        moves = self._moves(parents, rng)
        is_from_front = parents.sought[moves.parent_rows] == WHOLE_FRONT
        keys = self._keys(moves.points, parents.cells[moves.parent_rows])

        # A neighbour that is itself a parent in the same cell need not be tried.
        is_parent = is_among(keys, self._keys(parents.designs.points, parents.cells))
        is_untried = ~is_among(keys, self.tried_keys) & ~is_parent
        order = np.lexsort((rng.random(len(keys)), moves.is_swap, ~is_from_front))
        order = order[is_untried[order]]
        order = order[first_of_each(keys[order])]
        self.untried_count = len(order)

        chosen = order[:count]
        self.tried_keys = np.concatenate([self.tried_keys, keys[chosen]])
        self.was_tried_from_front = np.concatenate([self.was_tried_from_front, is_from_front[chosen]])
        return self._starts(parents, moves, chosen)

    def forget_front(self) -> None:
        """Forget the moves that were tried from the front, so that they are tried once more."""
        is_kept = ~self.was_tried_from_front
        self.tried_keys = self.tried_keys[is_kept]
        self.was_tried_from_front = self.was_tried_from_front[is_kept]

    def _keys(self, points: Points, cells: Array) -> Array:
        """Return a key for each design's assignment together with its cell."""
        return row_keys(np.column_stack([self.problem.space.assignment_keys(points), cells]))

    def _starts(self, parents: Parents, moves: Moves, chosen: Array) -> Starts:
        """Return a start for each of the `chosen` moves, whose goal is to beat its parent."""
        problem = self.problem
        parent_rows = moves.parent_rows[chosen]
        sought = parents.sought[parent_rows]

        # A neighbour has its parent's objectives and margins until it is evaluated.
        designs = parents.designs[parent_rows]
        designs.codes = moves.points.codes[chosen]
        designs.unit = moves.points.unit[chosen]

        # Both kinds of goal are made for every start, and each then takes its own kind.
        toward_front = Goals.chebyshev(problem, designs.objectives)
        toward_best = Goals.single_objective(problem, designs.objectives, sought)
        rows = np.arange(len(chosen))
        goals = Goals.joined([toward_front, toward_best])[np.where(sought == WHOLE_FRONT, rows, len(chosen) + rows)]
        goals.references = designs.objectives
        # A swap may change its whole numbers too: a larger capacitor, say, may pay only with more switches beside it.
        return Starts.of(problem, designs, goals, moves_whole=moves.is_swap[chosen])

    def _parents(self, rng: np.random.Generator) -> Parents:
        """Return the parents from the front, and then those from the feasible leaders."""
        front_parents, front_cells = self._front_parents(rng)

        leaders = self.problem.archive.leaders
        leader_rows = rng.permutation(np.flatnonzero(leaders.feasible))[:MOST_PARENTS]
        leader_objectives = leader_rows % self.problem.n_obj
        leader_cells = -1 - leader_objectives  # each objective is a cell of its own
        return Parents(
            designs=front_parents + leaders[leader_rows],
            sought=np.concatenate([np.full(len(front_parents), WHOLE_FRONT), leader_objectives]),
            cells=np.concatenate([front_cells, leader_cells]).astype(np.uint64),
        )

    def _front_parents(self, rng: np.random.Generator) -> tuple[Designs, Array]:
        """Return one design of the front for each assignment in each cell, and the keys of those cells."""
        problem = self.problem
        front = problem.archive.front
        if len(front) < 2:
            return front[:0], np.empty(0, dtype=np.int64)
        random_order = rng.permutation(len(front))
        candidates = _sides_of_gaps(front) if problem.n_obj == 2 else front[random_order]

        # The span is rounded to a power of two, so that the grid stays where it is while the front grows.
        span = 2 ** np.round(np.log2(fronts.spans(front.objectives)))
        cell_indices = np.floor(candidates.objectives / span * DIVISIONS.get(problem.n_obj, 0)).astype(np.int64)
        cells = row_keys(cell_indices)
        rows = first_of_each(self._keys(candidates.points, cells))[:MOST_PARENTS]
        return candidates[rows], cells[rows].astype(np.int64)

    def _moves(self, parents: Parents, rng: np.random.Generator) -> Moves:
        """Return the neighbours of the `parents` that are worth trying."""
        batches = [*self._whole_number_moves(parents.designs), *self._swaps(parents, rng)]
        no_rows = np.empty(0, dtype=np.intp)  # so that there is something to join even if there are no moves
        parent_rows = np.concatenate([no_rows, *(batch.parent_rows for batch in batches)])
        points = Points.joined([parents.designs.points.take(no_rows), *(batch.points for batch in batches)])
        is_swap = np.concatenate([np.empty(0, dtype=bool), *(batch.is_swap for batch in batches)])

        # A step past the end of a range, or a swap to the parent's own option, is no move.
        space = self.problem.space
        has_moved = space.assignment_keys(points) != space.assignment_keys(parents.designs.points)[parent_rows]
        return Moves(parent_rows[has_moved], points.take(has_moved), is_swap[has_moved])

    def _whole_number_moves(self, parents: Designs) -> list[Moves]:
        """Return a batch of moves for each whole number of the assignment, one down and one up."""
        space = self.problem.space
        every_parent = np.arange(len(parents))
        batches = []
        for variable in np.flatnonzero(space.in_assignment):
            is_moved = np.arange(space.range_count) == variable
            for direction in (-1, 1):
                points = Points(parents.codes, space.step_whole_numbers(parents.unit, direction * is_moved))
                batches.append(Moves(every_parent, points, is_swap=np.zeros(len(parents), dtype=bool)))
        return batches

    def _swaps(self, parents: Parents, rng: np.random.Generator) -> list[Moves]:
        """Return a batch of moves for each option that may win, which puts it into the parents that use its choice."""
        space = self.problem.space
        choices, option_codes = space.every_option()
        may_win = self._may_win(parents)
        is_used = space.used_choices(parents.designs.codes)
        batches = []
        for option in rng.permutation(np.flatnonzero(may_win.any(axis=1)))[:MOST_SWAPS]:
            choice = choices[option]
            rows = np.flatnonzero(is_used[:, choice] & may_win[option])
            points = parents.designs.points.take(rows)
            points.codes[:, choice] = option_codes[option]
            batches.append(Moves(rows, points, is_swap=np.ones(len(rows), dtype=bool)))
        return batches

    def _may_win(self, parents: Parents) -> Array:
        """Return whether each option's best values come near to what each parent seeks, shaped (options, parents).

        No design with an option is better than those values, as far as they are known, so they bound its neighbours.
        """
        archive = self.problem.archive
        objective_count = self.problem.n_obj
        is_feasible = archive.leaders.feasible[::objective_count]  # for each option
        if not len(archive.front):
            return np.zeros((len(is_feasible), len(parents.designs)), dtype=bool)

        leaders_by_option = archive.leaders.objectives.reshape(-1, objective_count, objective_count)
        best_values = leaders_by_option.diagonal(axis1=1, axis2=2)  # (options, objectives)
        to_beat = parents.designs.objectives + SLACK * fronts.spans(archive.front.objectives)
        comes_near = best_values[:, None] <= to_beat  # (options, parents, objectives)

        sought = parents.sought[:, None]
        is_sought = (sought == WHOLE_FRONT) | (sought == np.arange(objective_count))
        return np.asarray(is_feasible[:, None] & (comes_near | ~is_sought).all(axis=2))


def _sides_of_gaps(front: Designs) -> Designs:
    """Return the two designs beside each gap in a front of two objectives, with those of the widest gaps first.

    Each is given the objectives of its gap's corner, which has the worse of the two designs' values in each objective.
    Whatever belongs in the gap beats that corner.
    """
    front = front[np.argsort(front.objectives[:, 0])]
    corners = np.maximum(front.objectives[:-1], front.objectives[1:])
    sides = front[:-1] + front[1:]
    sides.objectives = np.tile(corners, (2, 1))

    scaled = fronts.scaled(front.objectives, front.objectives)
    widths = np.abs(np.diff(scaled, axis=0)).min(axis=1)  # the shorter edge of each gap
    return sides[np.argsort(-np.tile(widths, 2), kind="stable")]
