"""Reads a study and checks it against its model's declaration. `read_study` lists the steps.

A mistake is recorded in `Problems`, and reading goes on without the wrong entry, so that one pass reports them all.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from materials import KINDS
from models.base.declaration import Model
from optim.errors import InputError, Problems
from optim.study.arrays import rules_always_broken, with_targets
from optim.study.checked import SearchSettings, Study
from optim.study.common_tables import CommonTableReader
from optim.study.document import fold_keys, plain_document, read_document
from optim.study.formula_table import with_formulas
from optim.study.mixed_units import warn_of_mixed_tables
from optim.study.records import read_catalogue
from optim.study.schema import SearchTable, StudyFile, read_table
from optim.study.shaping import read_top_level, shape_model
from optim.study.sides import with_worst_sides
from optim.study.spreads import with_scatter

MOST_OPTIONS = 10_000  # records of one kind, or values in one variable's list
MOST_ENTRIES = 1000  # in any other table

StudyLike = Study | str | os.PathLike[str] | Mapping[str, Any]  # a study, or anything that `load` takes


def load(path: str | os.PathLike[str] | Mapping[str, Any], *, model: Model | None = None) -> Study:
    """Read and check a study.

    Parameters
    ----------
    path : str, path or dict
        A study file, a run folder or its `run.json`, or a dictionary that is laid out like a study file.
    model : Model, optional
        A model of your own, to use in place of a built-in one.

    Returns
    -------
    Study
        The checked study, to pass to `optim.run`, `optim.evaluate` and the others. Its `.baselines` has each
        baseline's inputs, by the baseline's name.

    Raises
    ------
    optim.InputError
        If the study has mistakes. The message has one line for each.

    Examples
    --------
    >>> import optim
    >>> study = optim.load("studies/energy_vs_overheating.toml")
    >>> study.baselines["table_1"]["foil"]
    'ss_17_7ph'
    """
    if isinstance(path, Mapping):
        return read_study(plain_document(path), "study", model)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"study: expected a file's path or a dictionary, not {type(path).__name__}.")

    file = Path(path)
    if file.is_dir() or file.suffix.lower() == ".json":
        from optim.files.atomic import recover

        recover(file if file.is_dir() else file.parent)  # in case a run was stopped while it wrote this folder
        if (file / "run.json").exists():
            file = file / "run.json"
    return read_study(read_document(file), str(file), model)


def as_study(study: StudyLike) -> Study:
    """Return a checked study as it is, and load anything else."""
    return study if isinstance(study, Study) else load(study)


def with_extra_options(study: Study, texts: Mapping[str, Sequence[str]]) -> Study:
    """Return the study with more options for inputs that take any text, such as the airfoils that a table names.

    `texts` has the new options by input. The whole catalogue is kept, with the records that the study does not use.
    """
    wider = read_study(study.document(), study.file, study.custom_model, texts)
    return replace(wider, catalogue=study.catalogue)


def read_study(
    document: Mapping[str, Any], file: str, own: Model | None = None, texts: Mapping[str, Sequence[str]] | None = None
) -> Study:
    """Check a study's document, and return the study. Raises InputError, which lists every mistake.

    Parameters
    ----------
    document
        The study as nested dictionaries, in the types that TOML has.
    file
        The name for messages. Coordinate files are looked for beside it.
    own
        The user's own model, or None for the built-in model that the document names.
    texts
        For inputs that take any text, further options to accept beside those that the study uses.
    """
    problems = Problems(file)
    if own is not None and not isinstance(own, Model):
        raise InputError(f"{file}: model= expects an optim.Model, not {type(own).__name__}.")

    # Find which tables there are.
    tables = read_top_level(document, own, problems)
    _fold_quantity_names(tables, own, problems)
    _refuse_oversized_tables(tables, file)
    typed_variables = dict(tables.variables)  # before altitudes and speeds are converted

    # Settle which inputs, outputs and options exist. The records, the model's own tables, the conditions, the scatter
    # and the formulas each have a say in that.
    catalogue, broken_records = read_catalogue({kind: getattr(tables, kind) for kind in KINDS}, problems)
    shaped = shape_model(tables, own, catalogue, texts or {}, problems)
    study = Study(
        file=file,
        title=tables.title or Path(file).stem,
        model=shaped.model,
        catalogue=catalogue,
        fixed={},
        variables={},
        tables=shaped.tables,
        table_numbers=shaped.settings,
        custom_model=own,
    )
    study = with_scatter(study, tables.scatter, problems)
    study = with_formulas(study, tables, problems)

    # Check each of the remaining tables against those.
    reader = CommonTableReader(study, tables, broken_records, problems)
    search = read_table(SearchTable, tables.search, "[search]", problems) or SearchTable()
    study = replace(
        study,
        fixed=reader.read_fixed(),
        variables=reader.read_variables(),
        objectives=reader.read_objectives(),
        limits=reader.read_limits(),
        search=SearchSettings(**search.model_dump()),
        baselines=reader.read_baselines(),
    )
    problems.raise_any()

    # Check the study as a whole. That is possible only once every value in it is right.
    warn_of_mixed_tables(study, typed_variables, tables.constraints, problems)
    for place, rule in rules_always_broken(study):
        problems.add(f"{place} {rule.name}", f"{rule.message}.")
    problems.raise_any()
    return with_worst_sides(with_targets(study), problems)


def _fold_quantity_names(tables: StudyFile, custom_model: Model | None, problems: Problems) -> None:
    """Bring the keys that name inputs and outputs to their declared spelling, in place."""
    # A built-in model's names are all in lower case, but a user's need not be.
    names = custom_model.quantities if custom_model else None
    for heading in ("fixed", "variables", "constraints", "envelope", "formulas"):
        table = getattr(tables, heading)
        setattr(tables, heading, fold_keys(table, names, f"[{heading}]", problems))
    for heading in ("baselines", "conditions"):
        by_label = {}
        for label, table in getattr(tables, heading).items():
            by_label[label] = fold_keys(table, names, f"[{heading}.{label}]", problems)
        setattr(tables, heading, by_label)


def _refuse_oversized_tables(tables: StudyFile, file: str) -> None:
    """Raise InputError for the first table or list that has too many entries."""

    def check(place: str, size: int, most: int) -> None:
        if size > most:
            raise InputError(f"{file}, {place}: has {size:,} entries, and the limit is {most:,}.")

    for kind in KINDS:
        check(f"[{kind}]", len(getattr(tables, kind)), MOST_OPTIONS)
    for heading in ("fixed", "variables", "baselines", "constraints", "formulas"):
        check(f"[{heading}]", len(getattr(tables, heading)), MOST_ENTRIES)
    for name, variable in tables.variables.items():
        if isinstance(variable, list):
            check(f"[variables] {name}", len(variable), MOST_OPTIONS)
