"""Gets the study back from a stored run, for the commands that compute more than the run holds."""

import warnings
from contextlib import suppress
from dataclasses import replace

import models
from materials import KINDS
from optim.analysis.record import DeclaredQuantity
from optim.analysis.result import Result
from optim.errors import InputError
from optim.study.checked import Study
from optim.study.reader import read_study
from optim.study.schema import StudyFile


def is_computable(result: Result) -> bool:
    """Return whether the run's model is at hand: it is built in, or the user has given their own."""
    return result.own_model is not None or result.study["model"] in models.NAMES


def study_of(result: Result, run: str) -> Study:
    """Read and check the study that a run has stored. `run` names the run's folder in messages."""
    if not is_computable(result):
        raise InputError(
            f'{run}: was made with a model of your own, "{result.study["model"]}", which a command cannot compute. '
            "In Python, optim.read_run(RUN, model=…) opens it with that model."
        )
    study = read_study(result.study, f"{run}/run.json", result.own_model)

    # If the run found that it had to sample reliability, so must whatever goes on from it.
    check = result.run.reliability_check
    if check is not None and check.method == "sampling":
        return replace(study, reliability_method="sampling")
    return study


def study_if_readable(result: Result) -> Study | None:
    """Return the run's study, or None if it cannot be read. This is for a page that can do without the model."""
    # The study's warnings were given when the run was made.
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        return study_of(result, "")
    return None


def declarations_of(result: Result) -> dict[str, DeclaredQuantity]:
    """Return, by name, the declaration of every quantity of a design and of each of the run's settings.

    The settings are the numbers in the study's conditions and in its model's own tables. An earlier release did not
    store their declarations, and could take a formula's unit wrongly from its name. For its runs, both are taken from
    the model, if that is at hand.
    """
    settings = result.run.model.settings
    formula_outputs = []
    study = study_if_readable(result) if _lacks_declarations(result) else None
    if study:
        settings = [DeclaredQuantity.of(study, item) for item in study.table_numbers]
        formula_outputs = [
            DeclaredQuantity.of(study, item) for item in study.model.outputs if item.name in study.formulas
        ]

    # Where a name appears twice, the later declaration stands.
    declarations = [*(settings or ()), *result.quantities.values(), *formula_outputs]
    return {item.name: item for item in declarations}


def _lacks_declarations(result: Result) -> bool:
    """Return whether the run needs declarations that the earlier release which made it left out or got wrong.

    It does if its study has flight conditions, formulas, or any table that its model declares.
    """
    if result.run.model.settings is not None:
        return False
    tables = result.study.keys()
    tables_of_model = tables - {*StudyFile.model_fields, *KINDS}
    return bool(tables_of_model) or "conditions" in tables or "formulas" in tables
