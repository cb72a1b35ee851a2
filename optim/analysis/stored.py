"""The study of a stored run, for the commands that compute more of it."""

from dataclasses import replace

import models
from optim.analysis.result import Result
from optim.errors import InputError
from optim.study.checked import Study
from optim.study.reader import read_study


def is_computable(result: Result) -> bool:
    """Whether its model is at hand."""
    return result.own_model is not None or result.study["model"] in models.NAMES


def study_of(result: Result, run: str) -> Study:
    """`run` names the folder in messages."""
    if not is_computable(result):
        raise InputError(
            f'{run}: was made with a model of your own, "{result.study["model"]}", which a command cannot compute. '
            "In Python, optim.read_run(RUN, model=…) opens it with that model."
        )
    study = read_study(result.study, f"{run}/run.json", result.own_model)
    was_sampled = (result.record.get("reliability_check") or {}).get("method") == "sampling"
    return replace(study, reliability_method="sampling") if was_sampled else study
