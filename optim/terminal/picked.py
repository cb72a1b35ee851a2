"""A picked design in each of the formats of `optim pick`. The command and Python both come here."""

import json
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from optim.analysis.picked import ComputedDesign, Picked
from optim.analysis.result import Result
from optim.analysis.stored import is_computable, study_of
from optim.errors import InputError, quoted, unknown
from optim.handoff import TOOLS, Request, hand_off, warnings_of
from optim.runs import folder
from optim.terminal import say
from optim.terminal.design_text import Grouping, design_text, design_warnings
from optim.terminal.design_workbook import design_workbook

UNITS = ("si", "us")
WORKBOOK = "xlsx"
CLOSE_SPELLING = 0.7  # as difflib rates it: "parts" is no slip for "cpacs"
FORMATS = ("text", "json", WORKBOOK, *TOOLS)  # and the names of the model's sheets


class Delivery(NamedTuple):
    """How a design is to be given."""

    form: str = "text"
    units: str = "si"
    everything: bool = False  # whether the text has the fixed inputs too
    request: Request = Request()  # for a sizing tool
    out: Path | None = None


class Exported(NamedTuple):
    data: bytes
    notes: list[str]
    warnings: list[str]  # each without the word "Warning"


def check(delivery: Delivery, result: Result, run: str) -> None:
    """Refuses what cannot be given, before a search is spent on it."""
    form, into, out = delivery.form, delivery.request.into, delivery.out
    if form not in FORMATS:
        model = study_of(result, run).model if is_computable(result) else None
        known = [*FORMATS, *(sheet.name for sheet in model.sheets)] if model else FORMATS
        if form not in known:
            near = get_close_matches(str(form).lower(), known, n=1, cutoff=CLOSE_SPELLING)
            hint = f'Did you mean "{near[0]}"?' if near else f"Choose from: {', '.join(known)}."
            raise InputError(
                f"--format: the model {quoted(result.study['model'])} has no format {quoted(form)}. {hint}"
            )
    if delivery.units.lower() not in UNITS:
        raise InputError(f"--units: {unknown('units', delivery.units, UNITS)}")
    if delivery.units.lower() == "us" and form != "text":
        raise InputError(f"--units us: is for the text only. The units of --format {form} are fixed.")
    if out and into and out.exists() and into.exists() and out.samefile(into):
        raise InputError(f"{out}: --out names the --into file. Give the copy another name.")
    if out and out.name in folder.PARTIAL_FILES and out.parent.resolve() == Path(run).resolve():
        raise InputError(f"{out}: --out names one of the run's own files. Give it another name.")
    if form not in TOOLS and delivery.request != Request():
        flags = "--into, --add-mass-kg, and --fuel-stand-in with its --engines and --mission-…,"
        raise InputError(f"{flags} need --format {' or '.join(TOOLS)}. To write a file, use --out.")


def export(computed: ComputedDesign, delivery: Delivery) -> Exported:
    """`delivery` has passed `check`. The warnings are those of the format, beside those of `design_warnings`."""
    result, picked, form = computed.result, computed.picked, delivery.form
    notes: list[str] = []
    warnings: list[str] = []
    if form in TOOLS:
        data, notes = hand_off(result, picked.values, form, delivery.request)
        warnings = warnings_of(result, picked.values)
    elif form == "json":
        data = _encoded(json.dumps(_described(result, picked), indent=2, ensure_ascii=False) + "\n")
    elif form == "text":
        data = _encoded(design_text(Grouping(computed, us=delivery.units.lower() == "us"), delivery.everything))
    elif form == WORKBOOK:
        data, warnings = design_workbook(computed)
    else:
        sheet = computed.sheet(form)
        data, notes, warnings = _encoded(sheet.text()), list(sheet.notes), list(sheet.warnings)
    if delivery.out and delivery.out.suffix.lower() == f".{WORKBOOK}" and form != WORKBOOK:
        warnings.append(f"{delivery.out} gets text, and is no workbook. For one, give --format {WORKBOOK}.")
    return Exported(data, notes, [*warnings, *computed.discrepancies()])


def held_values(typed: Sequence[str]) -> dict[str, str]:
    """The name and the value of each --set."""
    values = {}
    for name, sign, value in (text.partition("=") for text in typed):
        if not (sign and name.strip() and value.strip()):
            raise InputError(
                f'--set {quoted(name + sign + value)}: expected NAME=VALUE, as in cable_area_mm2="25 mm2".'
            )
        if name.strip() in values:
            raise InputError(f"--set {quoted(name)}: is given twice.")
        values[name.strip()] = value.strip()
    return values


def deliver(computed: ComputedDesign, exported: Exported, out: Path | None) -> None:
    """Prints it or writes it. The messages come last, so that a long text does not scroll them away."""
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


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def _described(result: Result, picked: Picked) -> dict[str, Any]:
    """The design with units, as `--format json` prints it."""
    groups = {}
    for group, items in (("inputs", result.run.model.inputs), ("outputs", result.run.model.outputs)):
        groups[group] = {item.name: {"value": picked.values[item.name], "unit": item.unit} for item in items}
    return {
        "design": picked.name,
        "study": result.study["title"],
        "model": result.study["model"],
        "feasible": not picked.why,
        "warnings": list(result.warnings_of(picked.values).values()),
        **groups,
        "notes": result.caveats(list(result.quantities)),
    }
