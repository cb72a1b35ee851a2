"""The run folder."""

import io
import json
import tempfile
from pathlib import Path

import pandas as pd

from optim.csvtext import to_csv, unguarded
from optim.errors import InputError
from optim.reading.text import read_text
from optim.report import render
from optim.result import Result


def write(result: Result, folder: Path) -> None:
    """Writes a finished run, or leaves an infeasible one under `partial/`."""
    files = {"run.json": json.dumps(result.record, indent=1, ensure_ascii=False) + "\n"}
    files["choices.csv"] = to_csv(result.choices)
    if result.front.empty:
        folder = folder / "partial"
        files["closest.csv"] = to_csv(result.closest)
    else:
        files |= {"front.csv": to_csv(result.front), "report.html": render(result, str(folder))}
        files["details.json"] = json.dumps(result.details, separators=(",", ":"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as staging:
            for name, text in files.items():
                Path(staging, name).write_bytes(text.encode())
            for name in files:
                Path(staging, name).replace(folder / name)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}. Name another folder with --out.") from None


def read(folder: Path) -> Result:
    record = json.loads(read_text(folder / "run.json"))
    front, choices = (_table(folder / name) for name in ("front.csv", "choices.csv"))
    for item in (*record["model"]["inputs"], *record["model"]["outputs"]):
        if item["name"] in front and not (item.get("options") or item.get("catalogue")):
            front[item["name"]] = front[item["name"]].astype(float).astype(int if item["integer"] else float)
    numeric = [item["name"] for item in record["model"]["inputs"] if not (item["options"] or item["catalogue"])]
    choices["option"] = [float(o) if c in numeric else o for c, o in zip(choices.choice, choices.option, strict=True)]
    for name in choices:
        if name in ("on_front", "feasible"):
            choices[name] = choices[name] == "true"
        elif name not in ("choice", "option", "ruled_out_by", "reason"):
            choices[name] = [float(cell or "nan") for cell in choices[name]]
    if len(choices):
        choices["front_designs"] = choices.front_designs.astype(int)
    return Result(front, record, choices, details=json.loads(read_text(folder / "details.json")))


def _table(path: Path) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(read_text(path)), dtype=object, keep_default_na=False).map(unguarded)


def write_file(path: Path, text: str | bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
