"""Runs a study's model on arrays of designs, and adds their reliability if the study has scatter."""

from collections.abc import Callable

from optim.evaluation.built import BuiltDesigns
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import Columns, complete
from optim.study.checked import Study

# Anything that is called as `compute` is and gives the same result, such as its counterpart on a cluster.
Computer = Callable[[Study, Columns, int], Evaluation]


def compute(study: Study, columns: Columns, size: int) -> Evaluation:
    """Evaluate `size` designs. `columns` has the inputs that are given, and the others take the study's values."""
    evaluation = run_model(study, complete(study, columns, size), size)
    if not study.scatter or study.reliability_method == "skipped":
        return evaluation

    from optim.evaluation.reliability import with_reliability  # it imports SciPy, which few evaluations need

    return with_reliability(evaluation, BuiltDesigns(evaluation, columns))
