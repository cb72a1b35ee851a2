"""What a search asks of an algorithm."""

from abc import ABC, abstractmethod

import numpy as np

from optim.search.designs import Designs
from optim.search.state import Stateful


class Algorithm(Stateful, ABC):
    """It evaluates designs through its problem, which keeps the good ones. It declares its `STATE` for checkpoints."""

    name = "auto"
    examines_every_option = True  # so that, once it has converged, an option with no feasible design is infeasible

    @abstractmethod
    def step(self, round_number: int, rng: np.random.Generator) -> str:
        """Takes one round. The result is why it has stopped, as in `outcome.py`, or else empty."""

    def presentable(self, front: Designs) -> Designs:
        """The rows of the archive's front from which those to show are chosen."""
        return front
