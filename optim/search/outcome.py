"""What a search found. Analysis reads only this and the problem, so every algorithm gets the same run folder."""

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
    algorithm: str
    front: Designs  # at most the study's `front_size`, sorted by the first objective
    leaders: Designs  # laid out as in `Archive`
    contenders: Designs  # feasible designs, among which are the best that were found with each option
    stopped: str
    conclusive: bool  # whether an option with no feasible design was searched well enough to call it infeasible
    evaluations: int
    seconds: float
    history_evaluations: tuple[int, ...]
    history_hypervolumes: tuple[float, ...]

    @property
    def finished(self) -> bool:
        """It ended of itself or at a cap, and not by Ctrl-C or an error."""
        return self.stopped not in UNFINISHED
