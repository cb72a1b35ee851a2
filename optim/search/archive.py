"""What a search remembers: the whole front, the leaders, and the runners-up.

The leaders are the best designs that use each option, one for each objective. The runners-up lie between them: they
are the feasible designs of options that are not on the front. They are kept for the user, and no algorithm reads them.
"""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.designs import Designs, first_of_each, row_keys
from optim.search.space import Space
from optim.search.state import Stateful

RESOLUTION = 10_000  # designs on the front, at least: several times what a run keeps, so that thinning has a choice
RUNNERS_UP = 20  # that each option keeps, about
UNSORTED_RUNNERS_UP = 4000  # that may gather before they are sorted out
COMPARED = 1000  # rows of the front that `would_keep` compares with


def best_with_option(designs: Designs, used: Array, choice: int, code: int) -> Array:
    """The rows that use one option, and that no other such row dominates. `used` is from `Space.used_choices`."""
    rows = np.flatnonzero((designs.codes[:, choice] == code) & used[:, choice])
    return np.asarray(rows[fronts.nondominated(designs.objectives[rows])])


class Archive(Stateful):
    """`leaders` has a row for each option of each choice in turn, and within that for each objective."""

    STATE = ("front", "waiting", "leaders", "runners_up")

    def __init__(self, space: Space, empty: Designs, front_size: int) -> None:
        self.front = empty[:]
        self.waiting = empty[:]  # feasible designs that are not yet sorted into the front
        self.runners_up = empty[:]
        self._space = space
        self._objective_count = empty.objectives.shape[1]
        self._first_option = np.cumsum(space.sizes) - space.sizes
        self._resolution = max(RESOLUTION, 5 * front_size)
        if self._objective_count > 3:  # sorting then costs far more
            self._resolution //= 2
        count = int(space.sizes.sum()) * self._objective_count
        self.leaders = Designs(
            codes=np.zeros((count, len(space.sizes)), dtype=np.intp),
            unit=np.zeros((count, space.dimensions)),
            objectives=np.zeros((count, self._objective_count)),
            violation=np.full(count, np.inf),  # until a design with the option has been tried
            margins=np.zeros((count, *empty.margins.shape[1:])),
        )

    def leader_rows(self, codes: Array, objective: int = 0) -> Array:
        """The rows of `leaders` for these options, shaped like `codes`."""
        return np.asarray((codes + self._first_option) * self._objective_count + objective)

    def known_leaders(self) -> Designs:
        return self.leaders[np.isfinite(self.leaders.violation)]

    def add(self, designs: Designs) -> None:
        feasible = designs[designs.feasible]
        self.waiting += feasible
        if len(self.waiting) >= len(self.front) // 3:  # a merge costs as much as the front is large
            self.merge()
        self._add_runners_up(feasible)
        for objective in range(self._objective_count):
            rows, choices = np.nonzero(self._beats_leader(designs, objective))
            if len(rows):
                best_first = np.lexsort((designs.objectives[rows, objective], designs.violation[rows]))
                places = self.leader_rows(designs.codes, objective)[rows, choices][best_first]
                won, first = np.unique(places, return_index=True)
                self.leaders = self.leaders.replaced(won, designs[rows[best_first[first]]])

    def merge(self) -> None:
        """Brings `front` up to date."""
        if len(self.waiting):
            merged = self.front + self.waiting
            self.front = merged[fronts.nondominated(merged.objectives)]
            self.waiting = self.waiting[:0]
        if len(self.front) > 2 * self._resolution:
            # A front that is a surface grows without end. All but one of the designs in a tiny cell are redundant.
            one_of_each = first_of_each(row_keys(self.front.codes))[: self._resolution // 2]
            self.front = self.front[np.union1d(fronts.sample(self.front.objectives, self._resolution), one_of_each)]

    def contenders(self) -> Designs:
        """Every feasible design that is kept. They include the best that were found with each option."""
        return Designs.joined([self.leaders[self.leaders.feasible], self.runners_up, self.front])

    def _add_runners_up(self, feasible: Designs) -> None:
        if self._space.combinations == 1 or not len(feasible):
            return
        option_count = int(self._space.sizes.sum())
        is_on_front = np.bincount((self.front.codes + self._first_option).ravel(), minlength=option_count) > 0
        has_losing_option = ~is_on_front[feasible.codes + self._first_option].all(axis=1)
        if has_losing_option.any():
            self.runners_up += feasible[has_losing_option]
        if len(self.runners_up) > UNSORTED_RUNNERS_UP + 2 * RUNNERS_UP * option_count:
            choices, codes = self._space.every_option()
            used = self._space.used_choices(self.runners_up.codes)
            kept = [np.empty(0, dtype=np.intp)]
            for choice, code in zip(choices[~is_on_front], codes[~is_on_front], strict=True):
                rows = best_with_option(self.runners_up, used, choice, code)
                kept.append(rows[fronts.sample(self.runners_up.objectives[rows], RUNNERS_UP)])
            self.runners_up = self.runners_up[np.unique(np.concatenate(kept))]

    def would_keep(self, designs: Designs, leniency: float) -> Array:
        """Which feasible designs would join the front or the leaders, were they better by `leniency` of its span."""
        self.merge()
        front = self.front.objectives
        if not len(front):
            return np.ones(len(designs), dtype=bool)
        allowance = leniency * fronts.extent(front)[1]
        kept = ~fronts.is_covered(designs.objectives - allowance, front[fronts.sample(front, COMPARED)])
        for objective in range(self._objective_count):
            kept |= self._beats_leader(designs, objective, allowance[objective]).any(axis=1)
        return kept

    def _beats_leader(self, designs: Designs, objective: int, allowance: float = 0.0) -> Array:
        """Shaped like `designs.codes`: whether each design beats the leader of each of its options."""
        rows = self.leader_rows(designs.codes, objective)
        less_violation = designs.violation[:, None] < self.leaders.violation[rows]
        better = designs.objectives[:, objective, None] - allowance < self.leaders.objectives[rows, objective]
        return np.asarray(
            (less_violation | better & designs.feasible[:, None]) & self._space.used_choices(designs.codes)
        )
