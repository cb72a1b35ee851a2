"""Defines what a search asks of an algorithm."""

from abc import ABC, abstractmethod

import numpy as np

from optim.search.designs import Designs
from optim.search.state import Stateful


class Algorithm(Stateful, ABC):
    """A way of proposing designs, one round at a time.

    An algorithm evaluates designs through its problem, which keeps the good ones, so it need not return any. A subclass
    names in `STATE` the attributes that a checkpoint must store.
    """

    name = "auto"  # as `run.json` gives it
    examines_every_option = True  # so that, once it has converged, an option with no feasible design is infeasible

    @abstractmethod
    def step(self, round_number: int, rng: np.random.Generator) -> str:
        """Take one round. Return one of the reasons in `../outcome.py` once finished, and otherwise an empty text."""

    def presentable(self, front: Designs) -> Designs:
        """Return the designs of the archive's `front` from which those to show are chosen. By default, that is all."""
        return front
