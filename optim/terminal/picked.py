"""Gives a picked design in each of the formats of `optim pick`.

The command and Python both call `check` and then `export`. Only the command goes on to `deliver`.
"""

import json
import sys
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from optim.analysis.picked import ComputedDesign, Picked
from optim.analysis.record import DeclaredQuantity
from optim.analysis.result import Result
from optim.analysis.stored import is_computable, study_of
from optim.errors import InputError, quoted, unknown_name
from optim.handoff import TOOLS, HandoffRequest, hand_off, mass_warnings
from optim.runs import folder
from optim.terminal import say
from optim.terminal.design_text import Grouping, design_text, design_warnings
from optim.terminal.design_workbook import design_workbook

UNITS = ("si", "us")
WORKBOOK = "xlsx"
FORMATS = ("text", "json", WORKBOOK, *TOOLS)  # those of every model. The name of each of its sheets is a format too.
# How alike, as difflib rates it, a format must be to what was typed to be suggested: "parts" is no slip for "cpacs".
CLOSE_SPELLING = 0.7


class Delivery(NamedTuple):
    """How a design is to be given."""

    format: str = "text"  # one of `FORMATS`, or the name of a sheet
    units: str = "si"  # one of `UNITS`, in any letter case
    everything: bool = False  # whether the text has the fixed inputs too
    request: HandoffRequest = HandoffRequest()  # the options for an aircraft sizing tool, which is one of `TOOLS`
    out: Path | None = None  # the file to write, if any


class Exported(NamedTuple):
    """A design in one format, with what the user is to be told of it."""

    data: bytes
    notes: list[str]
    warnings: list[str]  # each without the word "Warning"


def check(delivery: Delivery, result: Result, run: str) -> None:
    """Raise `InputError` for a delivery that cannot be made, before a search is spent on it.

    `run` is the path of the result's folder or, for a result that has no folder, the name that messages give it.
    """
    form = delivery.format
    _require_known_format(form, result, run)

    if delivery.units.lower() not in UNITS:
        raise InputError(f"--units: {unknown_name('units', delivery.units, UNITS)}")
    if delivery.units.lower() == "us" and form != "text":
        raise InputError(f"--units us: is for the text only. The units of --format {form} are fixed.")

    if delivery.out:
        _refuse_overwriting(delivery.out, delivery.request.into, run)

    if form not in TOOLS and delivery.request != HandoffRequest():
        flags = "--into, --add-mass-kg, and --fuel-stand-in with its --engines and --mission-…,"
        raise InputError(f"{flags} need --format {' or '.join(TOOLS)}. To write a file, use --out.")


def _require_known_format(form: str, result: Result, run: str) -> None:
    """Refuse a format that is neither one of `FORMATS` nor one of the model's sheets, and suggest one that is."""
    if form in FORMATS:
        return
    formats = list(FORMATS)
    if is_computable(result):
        formats += [sheet.name for sheet in study_of(result, run).model.sheets]
    if form in formats:
        return

    similar = get_close_matches(str(form).lower(), formats, n=1, cutoff=CLOSE_SPELLING)
    hint = f'Did you mean "{similar[0]}"?' if similar else f"Choose from: {', '.join(formats)}."
    raise InputError(f"--format: the model {quoted(result.study['model'])} has no format {quoted(form)}. {hint}")


def _refuse_overwriting(out: Path, into: Path | None, run: str) -> None:
    """Refuse to write over the sizing tool's file that is to be copied, or over a file of the run.

    `folder.PARTIAL_FILES` names every file that a run may write, whether it finishes or not.
    """
    if into and out.exists() and into.exists() and out.samefile(into):
        raise InputError(f"{out}: --out names the --into file. Give the copy another name.")
    if out.name in folder.PARTIAL_FILES and out.parent.resolve() == Path(run).resolve():
        raise InputError(f"{out}: --out names one of the run's own files. Give it another name.")


def export(computed: ComputedDesign, delivery: Delivery) -> Exported:
    """Return a design in the format of a `delivery` that has passed `check`.

    The warnings are those of the format. The design's own, from `design_warnings`, are not among them.
    """
    result = computed.result
    picked = computed.picked
    form = delivery.format
    notes: list[str] = []
    warnings: list[str] = []

    if form in TOOLS:
        data, notes = hand_off(result, picked.values, form, delivery.request)
        warnings = mass_warnings(result, picked.values)
    elif form == "json":
        data = _encoded(json.dumps(_json_document(result, picked), indent=2, ensure_ascii=False) + "\n")
    elif form == "text":
        grouping = Grouping(computed, us=delivery.units.lower() == "us")
        data = _encoded(design_text(grouping, delivery.everything))
    elif form == WORKBOOK:
        data, warnings = design_workbook(computed)
    else:
        sheet = computed.sheet(form)
        data = _encoded(sheet.text())
        notes = list(sheet.notes)
        warnings = list(sheet.warnings)

    if delivery.out and delivery.out.suffix.lower() == f".{WORKBOOK}" and form != WORKBOOK:
        warnings.append(f"{delivery.out} gets text, and is no workbook. For one, give --format {WORKBOOK}.")
    return Exported(data=data, notes=notes, warnings=[*warnings, *computed.discrepancies()])


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def _json_document(result: Result, picked: Picked) -> dict[str, Any]:
    """Return the design as `--format json` prints it, with a unit beside each value."""

    def with_units(items: Iterable[DeclaredQuantity]) -> dict[str, Any]:
        return {item.name: {"value": picked.values[item.name], "unit": item.unit} for item in items}

    return {
        "design": picked.name,
        "study": result.study["title"],
        "model": result.study["model"],
        "feasible": not picked.why_infeasible,
        "warnings": list(result.warnings_of(picked.values).values()),
        "inputs": with_units(result.run.model.inputs),
        "outputs": with_units(result.run.model.outputs),
        "notes": result.caveats(list(result.quantities)),
    }


def deliver(computed: ComputedDesign, exported: Exported, out: Path | None) -> None:
    """Write an exported design to `out`, or else print it. Messages come last, where no long text scrolls them away."""
    picked = computed.picked
    if out:
        folder.write_file(out, exported.data)
    else:
        sys.stdout.buffer.write(exported.data)
        sys.stdout.flush()

    for warning in (*exported.warnings, *design_warnings(computed.result, picked)):
        say(f"Warning: {warning}")
    for note in (*picked.remarks, *exported.notes):
        say(note)
    if out:
        say(f"Wrote {picked.name} to {out}.")


def held_values(typed: Sequence[str]) -> dict[str, str]:
    """Return the value of each `--set NAME=VALUE` by its name, still as text.

    >>> held_values(["foil_thickness_um = 2 mil"])
    {'foil_thickness_um': '2 mil'}
    """
    values = {}
    for text in typed:
        name, equals_sign, value = text.partition("=")
        if not (equals_sign and name.strip() and value.strip()):
            raise InputError(f'--set {quoted(text)}: expected NAME=VALUE, as in cable_area_mm2="25 mm2".')
        if name.strip() in values:
            raise InputError(f"--set {quoted(name)}: is given twice.")
        values[name.strip()] = value.strip()
    return values
