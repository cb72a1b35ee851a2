"""The run folder."""

import json
import tempfile
from pathlib import Path

import pandas as pd

from optim.designs import to_csv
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
        files |= {"front.csv": to_csv(result.front), "report.html": render(result)}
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
    front = pd.read_csv(folder / "front.csv", dtype=object, keep_default_na=False)
    for item in (*record["model"]["inputs"], *record["model"]["outputs"]):
        if item["name"] in front and not (item.get("options") or item.get("catalogue")):
            front[item["name"]] = front[item["name"]].astype(float).astype(int if item["integer"] else float)
    return Result(front, record)


def write_file(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
