"""Records what a search found, and why it stopped.

Analysis reads only the outcome and the problem, so every algorithm gets the same run folder.
"""

from dataclasses import dataclass

from optim.search.designs import Designs

# Why a search stopped, as `run.json` says it.
CONVERGED = "converged"
EXHAUSTED = "every design evaluated"
EVALUATION_LIMIT = "evaluation limit"
TIME_LIMIT = "time limit"
INTERRUPTED = "interrupted"
MODEL_ERROR = "model raised an error"
UNFINISHED = (INTERRUPTED, MODEL_ERROR)


@dataclass(frozen=True)
class Outcome:
    """The result of one search, which says nothing of how it was found."""

    algorithm: str  # its name, as `run.json` gives it
    front: Designs  # at most the study's `front_size` designs, sorted by the first objective
    leaders: Designs  # each option's best design for each objective, in the order of `Archive.leaders`
    contenders: Designs  # feasible designs, among which are the best that were found with each option
    stopped: str  # one of the reasons above
    conclusive: bool  # whether an option with no feasible design was searched well enough to call it infeasible
    evaluations: int  # the number of designs that were evaluated
    seconds: float  # the time that the rounds took
    history_evaluations: tuple[int, ...]  # the number of designs evaluated up to each entry of the history
    history_hypervolumes: tuple[float, ...]  # the hypervolume at each entry, on the scale of the last front

    @property
    def finished(self) -> bool:
        """Return whether the search ended by itself or at a cap, and not by Ctrl-C or an error."""
        return self.stopped not in UNFINISHED
