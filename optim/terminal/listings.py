"""The declarations, the catalogue and a study's outline, for the terminal."""

import math

import models
from materials import Record, load_catalogue
from models.base.declaration import Input
from optim.errors import InputError, unknown
from optim.study import flight
from optim.study.checked import Range, Study
from optim.study.values import respelt
from optim.terminal import show_table
from optim.wording import number


def show_models(name: str | None) -> None:
    if name is None:
        show_table(("model", "what it computes"), ((n, models.get_model(n).summary) for n in models.NAMES))
        return
    name = respelt(name)
    if name not in models.NAMES:
        raise InputError(unknown("model", name, models.NAMES))
    model = models.get_model(name)
    print(f"{model.name}: {model.summary}\n")
    show_table(("input", "unit", "default", "valid", "meaning"), (_input_row(item) for item in model.inputs))
    if forms := flight.forms(model).values():
        show_table(
            ("or give", "unit", "for", "meaning"), ((f.item.name, f.item.unit, f.native, f.item.meaning) for f in forms)
        )
    outputs = ((item.name, item.unit, f"{item.meaning}. {item.caveat}".strip()) for item in model.outputs)
    show_table(("output", "unit", "meaning"), outputs)
    if model.failures:
        show_table(("failure", "meaning"), model.failures.items())
    if model.warnings:
        show_table(("warning", "meaning"), model.warnings.items())


def _input_row(item: Input) -> tuple[str, ...]:
    default = item.follows or ("required" if item.default is None else number(item.default, 6))
    if item.numeric:
        valid = f"{item.low:g} to {item.high:g}" + (", whole" if item.integer else "")
    else:
        valid = ", ".join(item.options) or item.catalogue + f", or {item.absent}" * bool(item.absent)
    origin = f" Default assumed: {item.assumed}." if item.assumed else f" Default: {item.source}." * bool(item.source)
    if item.likely:
        origin += " Likely {:g} to {:g}, and typically {:g}.".format(*(item.likely[i] for i in (0, 2, 1)))
    return item.name, item.unit, default, valid, f"{item.meaning}.{origin}"


def show_materials(name: str | None) -> None:
    catalogue = load_catalogue()
    if name is None:
        for kind, records in catalogue.items():
            show_table((kind, "name", "remarks"), ((key, r.name, _remarks(r)) for key, r in records.items()))
        print("optim materials ID shows a record's values, with units and sources.")
        return
    name = respelt(name)
    found = {kind: records[name] for kind, records in catalogue.items() if name in records}
    if not found:
        raise InputError(unknown("material", name, (key for records in catalogue.values() for key in records)))
    for kind, record in found.items():
        print(f"{name} ({kind}): {record.name}. {record.note}".strip())
        if record.part_number:
            print(f"Part number: {record.part_number}")
        if record.source:
            print(f"Source: {record.source}")
        print()
        rows = []
        for field, unit in record.units().items():
            origin, value = record.origins.get(field), getattr(record, field)
            where = f"{origin.kind}: {origin.note}" if origin else record.when_left_out(field)
            rows.append((field, number(value, 6), unit, where))
        show_table(("field", "value", "unit", "origin"), rows)


def _remarks(record: Record) -> str:
    remarks = [] if getattr(record, "bonds", True) else ['does not bond: not in "all"']
    if record.stand_in:
        return 'a stand-in: not in "all"'
    if assumed := [field for field, origin in record.origins.items() if origin.kind == "assumed"]:
        remarks.append(f"assumed: {', '.join(assumed)}")
    return "; ".join(remarks)


def _show_fixed(study: Study) -> None:
    rows = ((name, number(value, 6), study.model.quantities[name].unit) for name, value in study.fixed.items())
    show_table(("fixed", "value", "unit"), rows)


def show_study(study: Study) -> None:
    quantities = study.model.quantities
    print(f"{study.title}\nModel {study.model.name}: {study.model.summary}\n")
    if not study.variables:
        print("It has no variables, so it is one design, for optim evaluate, simulate and sweep.\n")
        _show_fixed(study)
        return
    rows = []
    for name, variable in study.variables.items():
        if isinstance(variable, Range):
            rows.append((name, f"{variable.min:g} to {variable.max:g}" + ", log scale" * variable.log))
        else:
            rows.append((name, f"{len(variable)} options: " + ", ".join(number(v, 6) for v in variable)))
    show_table(("variable", "searched over"), rows)
    show_table(("objective", "to"), ((o.name, "maximize" if o.maximize else "minimize") for o in study.objectives))
    if study.formulas:
        show_table(("formula", "is"), ((name, formula.text) for name, formula in study.formulas.items()))
    if study.limits:
        show_table(("constraint", "unit"), ((str(limit), quantities[limit.name].unit) for limit in study.limits))
    if study.scatter:
        spreads = (
            (name, ", ".join(f"{key} {size:g}" for key, size in each.given.items()))
            for name, each in study.scatter.items()
        )
        show_table(("scatter", "as"), spreads)
    _show_fixed(study)
    combinations = math.prod(len(v) for v in study.variables.values() if isinstance(v, tuple))
    print(f"Combinations of choices: {combinations:,}. Baselines: {', '.join(study.baselines) or 'none'}.")
    if conditions := study.conditions:
        print(f"Worst case over {len(conditions)} conditions: {'; '.join(conditions)}.")
    search = study.search
    print(f"Algorithm {search.algorithm}, seed {search.seed}, at most {search.front_size:,} designs on the front.")
