"""The study of a stored run, for the commands that compute more of it."""

import warnings
from contextlib import suppress
from dataclasses import replace

import models
from materials import KINDS
from optim.analysis.record import Declared
from optim.analysis.result import Result
from optim.errors import InputError
from optim.study.checked import Study
from optim.study.reader import read_study
from optim.study.schema import StudyFile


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
    check = result.run.reliability_check
    was_sampled = check is not None and check.method == "sampling"
    return replace(study, reliability_method="sampling") if was_sampled else study


def study_if_readable(result: Result) -> Study | None:
    """For a page that does better with the run's model, and can do without it."""
    with suppress(InputError), warnings.catch_warnings(action="ignore"):  # they were given when the run was made
        return study_of(result, "")
    return None


def declarations_of(result: Result) -> dict[str, Declared]:
    """Of every quantity of a design, and of the numbers in the run's conditions and its model's own tables.

    An earlier release did not store the latter, and could take a formula's unit wrongly from its name. For its runs,
    the model is asked if it is at hand.
    """
    settings, corrected = result.run.model.settings, []
    shaping = result.study.keys() - {*StudyFile.model_fields, *KINDS}
    needs_model = settings is None and (shaping or result.study.keys() & {"conditions", "formulas"})
    if needs_model and (study := study_if_readable(result)):
        settings = [Declared.of(study, item) for item in study.settings]
        formulas = (output for output in study.model.outputs if output.name in study.formulas)
        corrected = [Declared.of(study, output) for output in formulas]
    return {item.name: item for item in (*(settings or ()), *result.quantities.values(), *corrected)}
