"""Records the front every few rounds. From that a search judges its progress, and the report draws its convergence.

Progress is measured as a *gain* between two entries, which is the share of the later hypervolume that the earlier
entry lacked. `History._gain_since` says what stands in for that while there is no front to measure.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.state import Stateful

SINGLE_OPTIMUM_WEIGHT = 100  # one optimum is wanted to so many times the precision of a front's hypervolume
RECENT_SHARE = 0.25  # of the rounds, over which recent gain is judged, since gains come ever further apart


class HypervolumeGain(NamedTuple):
    """The progress between two entries of the history."""

    total: float  # a share of the hypervolume
    per_evaluation: float  # that share over the number of designs that were evaluated between them


class History(Stateful):
    """A list of entries, each of which has the front as it stood after some round. They are kept as flat arrays."""

    STATE = ("stacked_fronts", "front_offsets", "rounds", "evaluations", "violations")

    def __init__(self, objective_count: int) -> None:
        self.stacked_fronts = np.empty((0, objective_count))  # the objectives of each entry's front in turn
        self.front_offsets = np.zeros(1, dtype=np.intp)  # the row at which each front begins, and the end of the last
        # These have a value for each entry.
        self.rounds = np.empty(0, dtype=np.intp)
        self.evaluations = np.empty(0, dtype=np.intp)
        self.violations = np.empty(0)  # the least of any design so far

    def __len__(self) -> int:
        return len(self.rounds)

    @property
    def last_round(self) -> int:
        """Return the round of the last entry, or 0 if there is none."""
        return int(self.rounds[-1]) if len(self) else 0

    @property
    def last_evaluations(self) -> int:
        """Return the number of designs that had been evaluated at the last entry, or 0 if there is none."""
        return int(self.evaluations[-1]) if len(self) else 0

    def append(self, rounds: int, evaluations: int, front: Array, least_violation: float) -> None:
        """Add an entry with the objectives of the `front`, after so many `rounds` and `evaluations` in all."""
        self.stacked_fronts = np.concatenate([self.stacked_fronts, front])
        self.front_offsets = np.append(self.front_offsets, len(self.stacked_fronts))
        self.rounds = np.append(self.rounds, rounds)
        self.evaluations = np.append(self.evaluations, evaluations)
        self.violations = np.append(self.violations, least_violation)

    def front(self, entry: int) -> Array:
        """Return the objectives of one entry's front. A negative `entry` counts from the end."""
        entry %= len(self)
        return self.stacked_fronts[self.front_offsets[entry] : self.front_offsets[entry + 1]]

    def recent_gain(self, least_rounds: int) -> float:
        """Return the gain over the last quarter of the rounds, or over the last `least_rounds` if that is longer.

        It is 1 if the history does not reach back so far.
        """
        since_round = min((1 - RECENT_SHARE) * self.last_round, self.last_round - least_rounds)
        earlier_entries = np.flatnonzero(self.rounds <= since_round)
        return self._gain_since(earlier_entries[-1]) if len(earlier_entries) else 1.0

    def last_gain(self) -> HypervolumeGain:
        """Return the gain between the last two entries."""
        if len(self) < 2:
            return HypervolumeGain(total=1.0, per_evaluation=0.0)
        gain = self._gain_since(-2)
        evaluations = max(1, self.evaluations[-1] - self.evaluations[-2])
        return HypervolumeGain(total=gain, per_evaluation=gain / evaluations)

    def hypervolumes(self) -> list[float]:
        """Return the hypervolume of each entry, on the scale of the last front."""
        if not len(self) or not len(self.front(-1)):
            return [0.0] * len(self)
        last_front = self.front(-1)
        return [fronts.hypervolume(self.front(entry), last_front) for entry in range(len(self))]

    def _gain_since(self, entry: int) -> float:
        """Return the gain from one entry to the last.

        While nothing is feasible, it is the share by which the least violation has fallen. For a front of one design,
        it follows the share by which that design's objectives have moved.
        """
        earlier = self.front(entry)
        latest = self.front(-1)
        if not len(latest):
            return float(1 - self.violations[-1] / self.violations[entry])
        if len(latest) == 1 and len(earlier):
            return float(SINGLE_OPTIMUM_WEIGHT * np.abs(fronts.scaled(earlier, latest)).max())
        return 1 - fronts.hypervolume(earlier, latest) / fronts.hypervolume(latest, latest)
