"""Runs a study's model on arrays of designs."""

from collections.abc import Callable

from optim.evaluation.built import Built
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import Columns, complete
from optim.study.checked import Study

Computer = Callable[[Study, Columns, int], Evaluation]  # `compute`, or its like on a cluster


def compute(study: Study, columns: Columns, size: int) -> Evaluation:
    evaluation = run_model(study, complete(study, columns, size), size)
    if not study.scatter or study.reliability_method == "skipped":
        return evaluation
    from optim.evaluation.reliability import with_reliability  # it imports SciPy, which few evaluations need

    return with_reliability(evaluation, Built(evaluation, columns))
