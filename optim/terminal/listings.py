"""Prints the models' declarations, the catalogue and a study's outline, for `optim models`, `materials` and `check`."""

import math

import models
from materials import Record, load_catalogue
from models.base.declaration import Input, Model
from optim.errors import InputError, unknown_name
from optim.study import flight
from optim.study.checked import Range, Spread, Study, Variable
from optim.study.values import respelt
from optim.terminal import show_table
from optim.wording import number

DIGITS = 6  # significant, for the values that are listed


def show_models(name: str | None) -> None:
    """Print the declaration of the model that has this name or, with None, a list of all models."""
    if name is None:
        rows = [(model_name, models.get_model(model_name).summary) for model_name in models.NAMES]
        show_table(("model", "what it computes"), rows)
        return

    name = respelt(name)
    if name not in models.NAMES:
        raise InputError(unknown_name("model", name, models.NAMES))
    _show_model(models.get_model(name))


def _show_model(model: Model) -> None:
    """Print a model's inputs, the other forms in which some may be given, its outputs, failures and warnings."""
    print(f"{model.name}: {model.summary}\n")

    inputs = [
        (item.name, item.unit, _default_text(item), _valid_text(item), _meaning_text(item)) for item in model.inputs
    ]
    show_table(("input", "unit", "default", "valid", "meaning"), inputs)

    forms = [
        (form.item.name, form.item.unit, form.stands_for, form.item.meaning)
        for form in flight.accepted_forms(model).values()
    ]
    if forms:
        show_table(("or give", "unit", "for", "meaning"), forms)

    outputs = [(item.name, item.unit, f"{item.meaning}. {item.caveat}".strip()) for item in model.outputs]
    show_table(("output", "unit", "meaning"), outputs)

    if model.failures:
        show_table(("failure", "meaning"), model.failures.items())
    if model.warnings:
        show_table(("warning", "meaning"), model.warnings.items())


def _default_text(item: Input) -> str:
    """Return an input's default, or the name of the input whose value it takes by default."""
    if item.follows:
        return item.follows
    return "required" if item.default is None else number(item.default, DIGITS)


def _valid_text(item: Input) -> str:
    """Return what an input accepts: a range, a list of options, or a kind of record from the catalogue."""
    if item.numeric:
        whole = ", whole" if item.integer else ""
        return f"{item.low:g} to {item.high:g}{whole}"
    if options := ", ".join(item.options):
        return options
    return f"{item.catalogue}, or {item.absent}" if item.absent else item.catalogue


def _meaning_text(item: Input) -> str:
    """Return what an input means, where its default comes from and, if that is a guess, what values are likely."""
    text = f"{item.meaning}."
    if item.assumed:
        text += f" Default assumed: {item.assumed}."
    elif item.source:
        text += f" Default: {item.source}."
    if item.likely:
        low, typical, high = item.likely
        text += f" Likely {low:g} to {high:g}, and typically {typical:g}."
    return text


def show_materials(name: str | None) -> None:
    """Print each record of the catalogue that has this ID or, with None, a list of all records."""
    catalogue = load_catalogue()
    if name is None:
        for kind, records in catalogue.items():
            rows = [(key, record.name, _remarks(record)) for key, record in records.items()]
            show_table((kind, "name", "remarks"), rows)
        print("optim materials ID shows a record's values, with units and sources.")
        return

    name = respelt(name)
    record_by_kind = {kind: records[name] for kind, records in catalogue.items() if name in records}
    if not record_by_kind:
        every_key = [key for records in catalogue.values() for key in records]
        raise InputError(unknown_name("material", name, every_key))
    for kind, record in record_by_kind.items():
        _show_record(name, kind, record)


def _show_record(key: str, kind: str, record: Record) -> None:
    """Print a record's description, and each of its values with its unit and origin."""
    print(f"{key} ({kind}): {record.name}. {record.note}".strip())
    if record.part_number:
        print(f"Part number: {record.part_number}")
    if record.source:
        print(f"Source: {record.source}")
    print()

    rows = []
    for field, unit in record.units().items():
        origin = record.origins.get(field)
        origin_text = f"{origin.kind}: {origin.note}" if origin else record.when_left_out(field)
        rows.append((field, number(getattr(record, field), DIGITS), unit, origin_text))
    show_table(("field", "value", "unit", "origin"), rows)


def _remarks(record: Record) -> str:
    """Return why a study's "all" leaves a record out, if it does, and which of the record's values are assumed.

    A study gives "all" for a choice to try every record of that kind. A stand-in is a record whose values are not those
    of the real product.
    """
    if record.stand_in:
        return 'a stand-in: not in "all"'

    remarks = []
    if not getattr(record, "bonds", True):
        remarks.append('does not bond: not in "all"')
    assumed = [field for field, origin in record.origins.items() if origin.kind == "assumed"]
    if assumed:
        remarks.append(f"assumed: {', '.join(assumed)}")
    return "; ".join(remarks)


def show_study(study: Study) -> None:
    """Print what a run of this study would search, and what it would hold fixed."""
    print(f"{study.title}\nModel {study.model.name}: {study.model.summary}\n")
    if not study.variables:
        print("It has no variables, so it is one design, for optim evaluate, simulate and sweep.\n")
        _show_fixed(study)
        return

    variables = [(name, _variable_text(variable)) for name, variable in study.variables.items()]
    show_table(("variable", "searched over"), variables)
    objectives = [(objective.name, "maximize" if objective.maximize else "minimize") for objective in study.objectives]
    show_table(("objective", "to"), objectives)
    if study.formulas:
        show_table(("formula", "is"), [(name, formula.text) for name, formula in study.formulas.items()])
    if study.limits:
        limits = [(str(limit), study.model.quantities[limit.name].unit) for limit in study.limits]
        show_table(("constraint", "unit"), limits)
    if study.scatter:
        show_table(("scatter", "as"), [(name, _scatter_text(spread)) for name, spread in study.scatter.items()])
    _show_fixed(study)

    choices = [variable for variable in study.variables.values() if isinstance(variable, tuple)]
    combinations = math.prod(len(options) for options in choices)
    print(f"Combinations of choices: {combinations:,}. Baselines: {', '.join(study.baselines) or 'none'}.")
    if conditions := study.conditions:
        print(f"Worst case over {len(conditions)} conditions: {'; '.join(conditions)}.")
    search = study.search
    print(f"Algorithm {search.algorithm}, seed {search.seed}, at most {search.front_size:,} designs on the front.")


def _show_fixed(study: Study) -> None:
    rows = [(name, number(value, DIGITS), study.model.quantities[name].unit) for name, value in study.fixed.items()]
    show_table(("fixed", "value", "unit"), rows)


def _variable_text(variable: Variable) -> str:
    if isinstance(variable, Range):
        scale = ", log scale" if variable.log else ""
        return f"{variable.min:g} to {variable.max:g}{scale}"
    options = ", ".join(number(option, DIGITS) for option in variable)
    return f"{len(variable)} options: {options}"


def _scatter_text(spread: Spread) -> str:
    return ", ".join(f"{key} {size:g}" for key, size in spread.given.items())
