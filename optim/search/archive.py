"""What the search remembers: the whole front, and the best designs that use each option."""

import numpy as np

from models.declaration import Array
from optim.search import fronts
from optim.search.space import Designs, Space


class Archive:
    def __init__(self, space: Space) -> None:
        self.front = space.none()
        # A leader is the best design for one option and one objective: the least infeasible, until one is feasible.
        self._first_slot = np.cumsum(space.sizes) - space.sizes
        self._goals = space.objective_count
        count = int(space.sizes.sum()) * self._goals
        self.leaders = Designs(*(np.zeros((count, *a.shape[1:]), a.dtype) for a in self.front.arrays()))
        self.leaders.violation[:] = np.inf

    def slots(self, codes: Array, goal: Array | int) -> Array:
        """Rows of `leaders`, shaped like `codes`."""
        return np.asarray((codes + self._first_slot) * self._goals + np.reshape(goal, (-1, 1)))

    def known_leaders(self) -> Designs:
        return self.leaders[np.isfinite(self.leaders.violation)]

    def add(self, designs: Designs) -> None:
        feasible = designs.violation == 0
        if feasible.any():
            merged = self.front + designs[feasible]
            self.front = merged[fronts.nondominated(merged.objectives)]
        violation = designs.violation[:, None]
        for goal in range(self._goals):
            slots, value = self.slots(designs.codes, goal), designs.objectives[:, goal]
            better = violation < self.leaders.violation[slots]
            better |= feasible[:, None] & (value[:, None] < self.leaders.objectives[slots, goal])
            rows, choices = np.nonzero(better)
            order = np.lexsort((value[rows], designs.violation[rows]))
            won, first = np.unique(slots[rows, choices][order], return_index=True)
            self.leaders[won] = designs[rows[order[first]]]
