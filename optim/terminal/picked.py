"""A picked design as text or JSON."""

import io
import json
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import Any

from optim import folder
from optim.errors import InputError, unknown
from optim.picking import described
from optim.result import Result
from optim.terminal import say, show_table
from optim.wording import number

FORMATS = ("text", "json")


def deliver(result: Result, design: dict[str, Any], form: str, out: Path | None) -> None:
    if form not in FORMATS:
        raise InputError(f"--format: {unknown('format', form, FORMATS)}")
    if design.get("why"):
        say(f"Warning: the baseline {design['design']} is infeasible: {'; '.join(design['why'])}.")
    with redirect_stdout(io.StringIO()) if out else nullcontext() as text:
        _show(result, design, form == "json")
    if out and text:
        folder.write_file(out, text.getvalue())
        say(f"Wrote {design['design']} to {out}.")


def _show(result: Result, design: dict[str, Any], as_json: bool) -> None:
    entry = described(result, design)
    if as_json:
        print(json.dumps(entry, indent=2, ensure_ascii=False))
        return
    print(f"{entry['design']} of {entry['study']}\n")
    for group in ("inputs", "outputs"):
        rows = ((name, number(item["value"], 6), item["unit"]) for name, item in entry[group].items())
        show_table((group[:-1], "value", "unit"), rows)
    print("\n".join(entry["notes"]))
