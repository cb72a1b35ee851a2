"""The front every few rounds, from which a search judges its progress and the report draws its convergence."""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.state import Stateful

SINGLE_OPTIMUM_WEIGHT = 100  # one optimum is wanted to so many times the precision of a front's hypervolume
RECENT_SHARE = 0.25  # of the rounds, over which gain is judged: gains come ever further apart


class History(Stateful):
    """`rounds`, `evaluations` and `violations` have a value for each entry. The fronts are stacked in `points`."""

    STATE = ("points", "ends", "rounds", "evaluations", "violations")

    def __init__(self, objectives: int) -> None:
        self.points = np.empty((0, objectives))
        self.ends = np.zeros(1, dtype=np.intp)  # of each front in `points`
        self.rounds = np.empty(0, dtype=np.intp)
        self.evaluations = np.empty(0, dtype=np.intp)
        self.violations = np.empty(0)  # the least of any design so far

    def __len__(self) -> int:
        return len(self.rounds)

    @property
    def last_round(self) -> int:
        return int(self.rounds[-1]) if len(self) else 0

    @property
    def last_evaluations(self) -> int:
        return int(self.evaluations[-1]) if len(self) else 0

    def note(self, rounds: int, evaluations: int, front: Array, violation: float) -> None:
        self.points = np.concatenate([self.points, front])
        self.ends = np.append(self.ends, len(self.points))
        self.rounds = np.append(self.rounds, rounds)
        self.evaluations = np.append(self.evaluations, evaluations)
        self.violations = np.append(self.violations, violation)

    def front(self, entry: int) -> Array:
        entry %= len(self)
        return self.points[self.ends[entry] : self.ends[entry + 1]]

    def recent_gain(self, patience: int) -> float:
        """The share gained in the last quarter of the rounds, and in at least the last `patience` of them."""
        since = min((1 - RECENT_SHARE) * self.last_round, self.last_round - patience)
        before = np.flatnonzero(self.rounds <= since)
        return self._gain_since(before[-1]) if len(before) else 1.0

    def last_gain(self) -> tuple[float, float]:
        """The share gained between the last two entries, and that for each design tried."""
        if len(self) < 2:
            return 1.0, 0.0
        gain = self._gain_since(-2)
        return gain, gain / max(1, self.evaluations[-1] - self.evaluations[-2])

    def hypervolumes(self) -> list[float]:
        """Of each entry, on the scale of the last front."""
        if not len(self) or not len(self.front(-1)):
            return [0.0] * len(self)
        return [fronts.hypervolume(self.front(entry), self.front(-1)) for entry in range(len(self))]

    def _gain_since(self, entry: int) -> float:
        """In hypervolume or, while nothing is feasible, in violation."""
        earlier, now = self.front(entry), self.front(-1)
        if not len(now):
            return float(1 - self.violations[-1] / self.violations[entry])
        if len(now) == 1 and len(earlier):
            return float(SINGLE_OPTIMUM_WEIGHT * np.abs(fronts.scaled(earlier, now)).max())
        return 1 - fronts.hypervolume(earlier, now) / fronts.hypervolume(now, now)
