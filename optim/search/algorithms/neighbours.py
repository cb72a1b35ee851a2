"""Neighbourhood search over the assignments, with a local solve in each.

A design has neighbours: itself with one whole number one higher or lower, or with another option in one choice. A
neighbour is solved from that parent's design, which is a far better start than any sample.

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

TO_FRONT = -1  # what a parent seeks is this, or the number of an objective
DIVISIONS = {2: 14, 3: 4}  # of each objective into cells, by the number of objectives; with more there is one cell
MOST_PARENTS = 200  # from the front and from the leaders, in one wave
MOST_SWAPS = 50  # options that are swapped in, in one wave
SLACK = 0.03  # of the front's span: an option whose best values miss a parent's by more is not tried from it


class Parents(NamedTuple):
    """A row each."""

    designs: Designs  # with the objectives that a neighbour has to beat
    sought: Array
    cells: Array


class Moves(NamedTuple):
    """Neighbours, a row each."""

    parents: Array  # rows of the parents
    points: Points
    is_swap: Array  # whether it has another option, and not another whole number


class Neighbours(Stateful):
    STATE = ("tried", "tried_from_front", "untried")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.tried = np.empty(0, dtype=np.uint64)  # a key for each move: the neighbour's assignment, and the cell
        self.tried_from_front = np.empty(0, dtype=bool)
        self.untried = 0  # the moves that there were when the last wave began

    def next_starts(self, count: int, rng: np.random.Generator) -> Starts:
        """Up to `count` untried moves: the front's before the leaders', and whole numbers before choices."""
        problem, space = self.problem, self.problem.space
        parents = self._parents(rng)
        moves = self._moves(parents, rng)
        sought = parents.sought[moves.parents]
        children = space.assignment_keys(moves.points)
        keys = row_keys(np.column_stack([children, parents.cells[moves.parents]]))
        # A neighbour that is a parent in the same cell needs no try.
        is_known = is_among(
            keys, row_keys(np.column_stack([space.assignment_keys(parents.designs.points), parents.cells]))
        )
        order = np.lexsort((rng.random(len(keys)), moves.is_swap, sought != TO_FRONT))
        order = order[~is_among(keys[order], self.tried) & ~is_known[order]]
        order = order[first_of_each(keys[order])]
        self.untried = len(order)
        chosen = order[:count]
        self.tried = np.concatenate([self.tried, keys[chosen]])
        self.tried_from_front = np.concatenate([self.tried_from_front, sought[chosen] == TO_FRONT])

        # A child has its parent's objectives and margins until it is evaluated.
        designs = parents.designs[moves.parents[chosen]]
        designs.codes, designs.unit = moves.points.take(chosen)
        toward_front = Goals.beyond(problem, designs.objectives)
        toward_best = Goals.best_in(problem, designs.objectives, sought[chosen])
        both = Goals.joined([toward_front, toward_best])
        goals = both[np.arange(len(chosen)) + len(chosen) * (sought[chosen] != TO_FRONT)]
        goals.references = designs.objectives
        # A larger capacitor, say, may pay only with more switches beside it.
        return Starts.of(problem, designs, goals, moves_whole=moves.is_swap[chosen])

    def forget_front(self) -> None:
        """So that the front's neighbours are tried once more."""
        self.tried = self.tried[~self.tried_from_front]
        self.tried_from_front = self.tried_from_front[~self.tried_from_front]

    def _parents(self, rng: np.random.Generator) -> Parents:
        leaders = self.problem.archive.leaders
        on_front, cells = self._front_parents(rng)
        leading = rng.permutation(np.flatnonzero(leaders.feasible))[:MOST_PARENTS]
        sought = leading % self.problem.n_obj
        return Parents(
            designs=on_front + leaders[leading],
            sought=np.concatenate([np.full(len(on_front), TO_FRONT), sought]),
            cells=np.concatenate([cells, -1 - sought]).astype(np.uint64),  # each objective is a cell of its own
        )

    def _front_parents(self, rng: np.random.Generator) -> tuple[Designs, Array]:
        """One row for each assignment in each cell, and that cell. With two objectives, gaps have parents too."""
        problem, front = self.problem, self.problem.archive.front
        if len(front) < 2:
            return front[:0], np.empty(0, dtype=np.int64)
        ends = front[rng.permutation(len(front))]
        if problem.n_obj == 2:
            # Whatever belongs in a gap beats its corner, which has the worse of its two ends in each objective.
            front = front[np.argsort(front.objectives[:, 0])]
            corners = np.maximum(front.objectives[:-1], front.objectives[1:])
            ends = front[:-1] + front[1:]
            ends.objectives = np.tile(corners, (2, 1))
            shortest_side = np.abs(np.diff(fronts.scaled(front.objectives, front.objectives), axis=0)).min(axis=1)
            ends = ends[np.argsort(-np.tile(shortest_side, 2), kind="stable")]
        # The grid stays where it is while the front grows, unless that doubles or halves its span.
        span = 2 ** np.round(np.log2(fronts.extent(front.objectives)[1]))
        places = np.floor(ends.objectives / span * DIVISIONS.get(problem.n_obj, 0)).astype(np.int64)
        cells = row_keys(places)
        rows = first_of_each(row_keys(np.column_stack([problem.space.assignment_keys(ends.points), cells])))[
            :MOST_PARENTS
        ]
        return ends[rows], cells[rows].astype(np.int64)

    def _may_win(self, parents: Parents) -> Array:
        """Shaped (options, parents): whether the option's best values come near to what the parent seeks.

        No design with an option is better than these values, as far as they are known, so they bound its neighbours.
        """
        archive, count = self.problem.archive, self.problem.n_obj
        is_feasible = archive.leaders.feasible[::count]
        if not len(archive.front):
            return np.zeros((len(is_feasible), len(parents.designs)), dtype=bool)
        best = archive.leaders.objectives.reshape(-1, count, count).diagonal(axis1=1, axis2=2)
        to_beat = parents.designs.objectives + SLACK * fronts.extent(archive.front.objectives)[1]
        is_sought = (parents.sought[:, None] == TO_FRONT) | (parents.sought[:, None] == np.arange(count))
        return np.asarray(is_feasible[:, None] & ((best[:, None] <= to_beat) | ~is_sought).all(axis=2))

    def _moves(self, all_parents: Parents, rng: np.random.Generator) -> Moves:
        space, parents = self.problem.space, all_parents.designs
        everyone = np.arange(len(parents))
        rows, parts = [everyone[:0]], [parents.points.take(slice(0))]
        for variable in np.flatnonzero(space.counted):
            for way in (-1, 1):
                unit = space.moved_whole(parents.unit, way * (np.arange(space.dimensions) == variable))
                rows.append(everyone)
                parts.append(Points(parents.codes, unit))
        whole_moves = sum(map(len, rows))

        choices, options = space.every_option()
        may_win = self._may_win(all_parents)
        is_used = space.used_choices(parents.codes)
        for i in rng.permutation(np.flatnonzero(may_win.any(axis=1)))[:MOST_SWAPS]:
            own = everyone[is_used[:, choices[i]] & may_win[i]]
            codes = parents.codes[own]
            codes[:, choices[i]] = options[i]
            rows.append(own)
            parts.append(Points(codes, parents.unit[own]))

        parent_rows, points = np.concatenate(rows), Points.joined(parts)
        is_swap = np.arange(points.size) >= whole_moves
        has_moved = space.assignment_keys(points) != space.assignment_keys(parents.points)[parent_rows]
        return Moves(parent_rows[has_moved], points.take(has_moved), is_swap[has_moved])
