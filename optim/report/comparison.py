"""Sets runs side by side for `optim compare`: their fronts, their studies' differences, and their suggested designs.

The command prints some of the same tables that the page shows.
"""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from optim.analysis.record import DeclaredQuantity
from optim.analysis.result import Result, to_json_types
from optim.errors import InputError
from optim.report import pages
from optim.report.page_words import PageWords
from optim.report.study_entries import StudyEntry, study_entries
from optim.report.words import Words
from optim.study.checked import is_used

Runs = Mapping[str, Result]  # by the name that heads each run's column. The others are measured against the first.
EMPTY_CELL = "–"


class ComparisonRow(NamedTuple):
    """A row of a table that has a column for each run."""

    name: str  # of the row's quantity, setting or field
    heading: str
    cells: list[str]


class StudyDifferences(NamedTuple):
    """What the runs' studies say differently."""

    changed: list[ComparisonRow]
    not_shared: list[ComparisonRow]  # the inputs and limits that some run's model does not have


class _SuggestedColumn(NamedTuple):
    """One run's column in the table of suggested designs."""

    words: Words
    design: dict[str, Any]

    def value(self, name: str) -> Any:
        """Return a quantity's value, or None if the run's model lacks it or the design's method has no use for it."""
        if name in self.design and is_used(self.words.quantities[name].used_when, self.design):
            return self.design[name]
        return None


def render(runs: Runs) -> str:
    """Return the HTML of the page that compares runs."""
    shared_names = _shared_quantities(runs)
    first_run = next(iter(runs.values()))
    page_words = PageWords(first_run)
    data = {
        "quantities": [_describe_quantity(first_run, name, page_words) for name in shared_names],
        "runs": [_describe_front(run_name, run, shared_names) for run_name, run in runs.items()],
    }

    table_names = list(dict.fromkeys([*decision_names(runs), *shared_names]))

    def texts(words: Words) -> dict[str, Any]:
        return {
            "differences": differences(runs, words.us),
            "suggested": suggested_designs(runs, table_names, words.us),
            "warnings": suggested_warnings(runs, words.us),
        }

    versions = page_words.unit_versions(texts)
    first_axes = shared_names[:2]  # the plot opens on these
    caveats = list(dict.fromkeys(text for run in runs.values() for text in run.caveats(first_axes)))
    return pages.render(
        "compare.html", ("compare.js",), runs=runs, caveats=caveats, data=to_json_types(data), versions=versions
    )


def _shared_quantities(runs: Runs) -> list[str]:
    """Return the names of the numeric quantities that mean the same in every run: objectives, outputs, variables.

    Raises `InputError` if there is none.
    """
    results = list(runs.values())

    in_every_run = []
    for name, declared in results[0].quantities.items():
        if not declared.is_choice and all(_mean_the_same(declared, run.quantities.get(name)) for run in results):
            in_every_run.append(name)

    objectives = [name for name in _objective_names(runs) if name in in_every_run]
    outputs = [name for name in in_every_run if any(not run.quantities[name].is_input for run in results)]
    varying = [name for name in in_every_run if any(name in run.front for run in results)]
    names = list(dict.fromkeys([*objectives, *outputs, *varying]))
    if not names:
        models = ", ".join(f"{run_name} is {run.study['model']}" for run_name, run in runs.items())
        raise InputError(f"compare: these runs share no output or variable ({models}).")
    return names


def _objective_names(runs: Runs) -> list[str]:
    return [objective.name for run in runs.values() for objective in run.objectives]


def _mean_the_same(one: DeclaredQuantity, other: DeclaredQuantity | None) -> bool:
    """Return whether two runs mean the same by a quantity's name.

    They do not if its units differ, or if one run shows its lowest value over the conditions and the other its highest.
    """
    if other is None or one.unit != other.unit or one.is_choice != other.is_choice:
        return False
    return {one.worst, other.worst} != {"low", "high"}


def _describe_quantity(run: Result, name: str, page_words: PageWords) -> dict[str, Any]:
    """Return a quantity that an axis of the plot can show, as the type `Quantity` of units.js."""
    return {
        "name": name,
        "label": page_words.si.label(name),
        "integer": run.quantities[name].integer,
        "si": page_words.si.conversion(name),
        "us": page_words.us.conversion(name),
    }


def _describe_front(run_name: str, run: Result, names: list[str]) -> dict[str, Any]:
    """Return a run's front with a column for each of `names`, as the type `Run` of compare.js."""
    return {
        "name": run_name,
        "knee": run.suggested,
        "ids": run.front.design.tolist(),
        "columns": [run.table[name].tolist() for name in names],
        "warnings": [list(run.warnings_of(design)) for design in run.front.to_dict("records")],
    }


def differences(runs: Runs, us: bool = False) -> StudyDifferences:
    """Return a table row for each entry on which the runs' studies differ. With `us`, it is in US units."""
    studies = []  # each run's entries, by key
    for run in runs.values():
        studies.append({entry.key: entry for entry in study_entries(run, Words.of(run, us))})
    all_keys = dict.fromkeys(key for study in studies for key in study)

    changed = []
    not_shared = []
    for key in all_keys:
        entries = [study[key] for study in studies if key in study]
        if _agree(entries, len(studies)):
            continue

        first = entries[0]
        cells = [study[key].text if key in study else EMPTY_CELL for study in studies]
        line = ComparisonRow(first.name, first.heading, cells)
        if first.kind in ("input", "limit") and any(first.name not in run.quantities for run in runs.values()):
            not_shared.append(line)
        else:
            changed.append(line)
    return StudyDifferences(changed, not_shared)


def _agree(entries: list[StudyEntry], study_count: int) -> bool:
    """Return whether all studies say the same. `entries` are from those studies that have this entry."""
    first = entries[0]
    # A study stores only the catalogue records that it uses, so a missing record is no difference.
    if len(entries) < study_count and first.kind != "record":
        return False
    return all(entry.value == first.value for entry in entries)


def decision_names(runs: Runs) -> list[str]:
    """Return the names of every run's objectives and variables, and of the choices that say what to build.

    Such a choice is listed even if the study fixes it.
    """
    names = _objective_names(runs)
    for run in runs.values():
        names += run.study["variables"]

    for run in runs.values():
        model = run.run.model
        declared_decisions = model.decisions or ()
        choices = [declared for declared in model.inputs if declared.is_choice]
        names += [choice.name for choice in choices if choice.catalogue or choice.name in declared_decisions]
    return list(dict.fromkeys(names))


def suggested_designs(runs: Runs, names: Sequence[str], us: bool = False) -> list[ComparisonRow]:
    """Return a table row with the ID of each run's suggested design, and one for each of `names` that any has."""
    columns = []
    for run in runs.values():
        design = to_json_types(run.table.iloc[run.suggested].to_dict())
        columns.append(_SuggestedColumn(Words.of(run, us), design))

    lines = [ComparisonRow("design", "Design", [column.design["design"] for column in columns])]
    for name in names:
        if any(column.value(name) is not None for column in columns):
            lines.append(_quantity_line(name, columns))
    return lines


def _quantity_line(name: str, columns: list[_SuggestedColumn]) -> ComparisonRow:
    """Return the row of one quantity. A number has its change from the first run's in brackets.

    The first run that has the quantity gives the heading. A run that means something else by the name has its own
    label in the brackets.
    """
    heading_words = next(column.words for column in columns if name in column.design)
    first_value = columns[0].value(name)

    cells = []
    for column in columns:
        words = column.words
        value = column.value(name)
        cell = words.value(name, value)
        if value is not None and not _mean_the_same(heading_words.quantities[name], words.quantities[name]):
            cell += f" ({words.inline_label(name)})"
        elif isinstance(value, Real) and isinstance(first_value, Real) and value != first_value:
            change = float(value) - float(first_value)
            plus = "+" if change > 0 else ""
            cell += f" ({plus}{words.change(name, change)})"
        cells.append(cell)
    return ComparisonRow(name, heading_words.label(name), cells)


def suggested_warnings(runs: Runs, us: bool = False) -> list[str]:
    """Return a sentence for each warning of each run's suggested design."""
    sentences = []
    for run_name, run in runs.items():
        design = run.table.iloc[run.suggested]
        for text in Words.of(run, us).warnings(run, design).values():
            sentences.append(f"Warning: in {design.design} of {run_name}, {text}")
    return sentences
