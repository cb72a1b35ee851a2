"""Keeps the designs that a search must remember: the whole front, the leaders, and the runners-up.

The leaders are the best designs that use each option, one for each objective. The runners-up are feasible designs with
an option that is not on the front, and show that option's trade-off between its leaders. They are kept for the user,
and no algorithm reads them.
"""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.designs import Designs, first_of_each, row_keys
from optim.search.space import Space
from optim.search.state import Stateful

# The front may grow to twice its capacity, and is then sampled down to it. The capacity is several times what a run
# keeps, so that thinning has a choice.
LEAST_CAPACITY = 10_000  # designs
CAPACITY_FACTOR = 5  # times the study's `front_size`
MOST_QUICKLY_SORTED = 3  # objectives; with more, sorting costs far more, so the capacity is halved
# A merge costs as much as the front is large, so it waits for one new design for every so many on the front.
FRONT_ROWS_PER_NEW_DESIGN = 3
RUNNERS_UP = 20  # about as many as each option keeps
UNSORTED_RUNNERS_UP = 4000  # that may gather before they are pruned
COMPARED_ROWS = 1000  # of the front, with which `would_keep` compares


def best_with_option(designs: Designs, used: Array, choice: int, code: int) -> Array:
    """Return the rows of `designs` that use one option, and that no other such row dominates.

    The option is number `code` of choice number `choice`. `used` is the mask that `Space.used_choices` returns.
    """
    rows = np.flatnonzero((designs.codes[:, choice] == code) & used[:, choice])
    return np.asarray(rows[fronts.nondominated(designs.objectives[rows])])


class Archive(Stateful):
    """The best designs that a search has met.

    Attributes
    ----------
    front
        The feasible designs that no other dominates. It may lag behind `add` until `merge` is called.
    unmerged
        The feasible designs that have been added, but not yet sorted into the front.
    leaders
        A row for each option of each choice in turn, and within that for each objective. So row `i` is a leader for
        objective `i % objectives`, and `leaders[::objectives]` has one row for each option. A row's violation is
        infinite until a design with its option has been tried.
    runners_up
        Feasible designs that use an option which was not on the front when they were added.
    """

    STATE = ("front", "unmerged", "leaders", "runners_up")

    def __init__(self, space: Space, empty: Designs, front_size: int) -> None:
        """`empty` is a batch with no rows, which gives the arrays their columns."""
        self._space = space
        self._objective_count = empty.objectives.shape[1]
        self._option_count = int(space.option_counts.sum())  # of all choices together
        # Added to a design's codes, these give the places of its options in the list of all options.
        self._option_offsets = np.cumsum(space.option_counts) - space.option_counts

        self._capacity = max(LEAST_CAPACITY, CAPACITY_FACTOR * front_size)
        if self._objective_count > MOST_QUICKLY_SORTED:
            self._capacity //= 2

        self.front = empty[:]
        self.unmerged = empty[:]
        self.runners_up = empty[:]
        leader_count = self._option_count * self._objective_count
        self.leaders = Designs(
            codes=np.zeros((leader_count, len(space.option_counts)), dtype=np.intp),
            unit=np.zeros((leader_count, space.range_count)),
            objectives=np.zeros((leader_count, self._objective_count)),
            violation=np.full(leader_count, np.inf),
            margins=np.zeros((leader_count, *empty.margins.shape[1:])),
        )

    def add(self, designs: Designs) -> None:
        """Keep those of the `designs` that belong on the front, among the runners-up or among the leaders."""
        feasible = designs[designs.feasible]
        self.unmerged += feasible
        if len(self.unmerged) >= len(self.front) // FRONT_ROWS_PER_NEW_DESIGN:
            self.merge()
        self._add_runners_up(feasible)
        for objective in range(self._objective_count):
            self._update_leaders(designs, objective)

    def merge(self) -> None:
        """Bring `front` up to date with every design that has been added."""
        if len(self.unmerged):
            merged = self.front + self.unmerged
            self.front = merged[fronts.nondominated(merged.objectives)]
            self.unmerged = self.unmerged[:0]

        if len(self.front) > 2 * self._capacity:
            # A front that is a surface grows without end. All but one of the designs in a tiny cell are redundant.
            one_per_cell = fronts.grid_sample(self.front.objectives, self._capacity)
            one_per_combination = first_of_each(row_keys(self.front.codes))[: self._capacity // 2]
            self.front = self.front[np.union1d(one_per_cell, one_per_combination)]

    def tried_leaders(self) -> Designs:
        """Return the leaders of the options that have been tried."""
        return self.leaders[np.isfinite(self.leaders.violation)]

    def contenders(self) -> Designs:
        """Return every feasible design that is kept. They include the best that were found with each option."""
        return Designs.joined([self.leaders[self.leaders.feasible], self.runners_up, self.front])

    def would_keep(self, designs: Designs, leniency: float) -> Array:
        """Return a mask of the feasible `designs` that would join the front or the leaders.

        Each is judged as if it were better in every objective by `leniency`, which is a share of the front's span.
        """
        self.merge()
        front = self.front.objectives
        if not len(front):
            return np.ones(len(designs), dtype=bool)

        bonus = leniency * fronts.spans(front)
        front_sample = front[fronts.grid_sample(front, COMPARED_ROWS)]
        is_kept = ~fronts.is_weakly_dominated(designs.objectives - bonus, front_sample)
        for objective in range(self._objective_count):
            is_kept |= self._beats_leader(designs, objective, bonus[objective]).any(axis=1)
        return is_kept

    def _leader_rows(self, codes: Array, objective: int) -> Array:
        """Return the rows of `leaders` that belong to these options for one objective, shaped like `codes`."""
        return np.asarray((codes + self._option_offsets) * self._objective_count + objective)

    def _beats_leader(self, designs: Designs, objective: int, bonus: float = 0.0) -> Array:
        """Return whether each design beats the leader of each option that it uses, shaped like `designs.codes`.

        It does so with less violation, or by being feasible and better once `bonus` is taken off its objective.
        """
        rows = self._leader_rows(designs.codes, objective)
        has_less_violation = designs.violation[:, None] < self.leaders.violation[rows]
        is_better = designs.objectives[:, objective, None] - bonus < self.leaders.objectives[rows, objective]
        beats_leader = has_less_violation | (is_better & designs.feasible[:, None])
        return np.asarray(beats_leader & self._space.used_choices(designs.codes))

    def _update_leaders(self, designs: Designs, objective: int) -> None:
        """Replace each leader for one objective by the best of the `designs` that beat it."""
        # There is an entry for each pair of a design and a leader that it beats.
        challengers, choices = np.nonzero(self._beats_leader(designs, objective))
        if not len(challengers):
            return
        beaten = self._leader_rows(designs.codes, objective)[challengers, choices]

        best_first = np.lexsort((designs.objectives[challengers, objective], designs.violation[challengers]))
        replaced_rows, first_places = np.unique(beaten[best_first], return_index=True)
        winners = challengers[best_first[first_places]]
        self.leaders = self.leaders.replaced(replaced_rows, designs[winners])

    def _add_runners_up(self, feasible: Designs) -> None:
        """Keep the designs that use an option which is not on the front, and prune them when many have gathered."""
        if self._space.combination_count == 1 or not len(feasible):
            return
        front_options = (self.front.codes + self._option_offsets).ravel()
        is_on_front = np.bincount(front_options, minlength=self._option_count) > 0

        has_losing_option = ~is_on_front[feasible.codes + self._option_offsets].all(axis=1)
        if has_losing_option.any():
            self.runners_up += feasible[has_losing_option]
        if len(self.runners_up) > UNSORTED_RUNNERS_UP + 2 * RUNNERS_UP * self._option_count:
            self._prune_runners_up(is_losing=~is_on_front)

    def _prune_runners_up(self, is_losing: Array) -> None:
        """Keep only a sample of each losing option's own front. `is_losing` has an entry for every option."""
        choices, codes = self._space.every_option()
        used = self._space.used_choices(self.runners_up.codes)
        kept = [np.empty(0, dtype=np.intp)]
        for choice, code in zip(choices[is_losing], codes[is_losing], strict=True):
            rows = best_with_option(self.runners_up, used, choice, code)
            kept.append(rows[fronts.grid_sample(self.runners_up.objectives[rows], RUNNERS_UP)])
        self.runners_up = self.runners_up[np.unique(np.concatenate(kept))]
