"""The study of a stored run, for the commands that compute more of it."""

from dataclasses import replace

import models
from optim.analysis.result import Result
from optim.errors import InputError
from optim.study.checked import Study
from optim.study.reader import read_study


def study_of(result: Result, run: str) -> Study:
    if result.study["model"] not in models.NAMES:
        raise InputError(
            f'{run}: was made with a model of your own, "{result.study["model"]}", which a command cannot compute. '
            "In Python, optim.load(RUN, model=…) gives its study."
        )
    study = read_study(result.study, f"{run}/run.json")
    was_sampled = (result.record.get("reliability_check") or {}).get("method") == "sampling"
    return replace(study, reliability_method="sampling") if was_sampled else study
