"""The run folder."""

import hashlib
import io
import itertools
import json
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pandas as pd
from jinja2 import UndefinedError
from pydantic import ValidationError

from optim.analysis.record import Declared, RunRecord
from optim.analysis.result import NOTHING_FEASIBLE, Result, front_columns
from optim.errors import InputError, quoted
from optim.files import atomic
from optim.files.csv import to_csv, unguarded
from optim.files.text import read_text
from optim.report import render
from optim.runs import checkpoint
from optim.search.outcome import UNFINISHED
from optim.study.document import read_record

PARTIAL = "partial"
FILES = ("front.csv", "choices.csv", "alternatives.csv", "report.html", "details.json", "run.json")
PARTIAL_FILES = (*FILES, "closest.csv")
CLOSE_IT = " If a spreadsheet has it open, close it."


def prepare(folder: Path) -> None:
    """Finds a folder that cannot be written before the search is spent on it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with atomic.settled(folder), tempfile.TemporaryFile(dir=folder):
            pass
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{folder}: cannot be written: {cause}. Name another folder with --out.") from None


def write(result: Result, folder: Path) -> None:
    """An infeasible or interrupted run goes under `partial/`. If the folder fails, the result is saved elsewhere."""
    finished = not result.front.empty and result.run.stopped not in UNFINISHED
    home = folder if finished else folder / PARTIAL
    try:
        _store(result, home, FILES if finished else PARTIAL_FILES)
    except OSError as error:
        problem = f"{error.filename or home}: cannot be written: {error.strerror}."
        problem += CLOSE_IT * isinstance(error, PermissionError)
        for parent in (folder.resolve().parent, None):
            with suppress(OSError):
                refuge = Path(tempfile.mkdtemp(prefix=f"{folder.resolve().name}-", dir=parent))
                try:
                    _store(result, refuge, PARTIAL_FILES)
                except OSError:
                    (refuge / atomic.LOCK).unlink(missing_ok=True)
                    refuge.rmdir()
                    continue
                raise InputError(
                    f"{problem} An earlier run is left whole, and this one is saved in {refuge}."
                ) from None
        raise InputError(f"{problem} An earlier run is left whole. Make room, and run again with --resume.") from None
    if finished:
        _clear(folder / PARTIAL)


def _store(result: Result, home: Path, names: tuple[str, ...]) -> None:
    texts = {"choices.csv": to_csv(result.choices)}
    if not result.closest.empty:
        texts |= {"closest.csv": to_csv(result.closest), "report.html": render(result)}
    if result.run.alternatives is not None:
        texts["alternatives.csv"] = to_csv(result.alternatives)
    if not result.front.empty:
        texts |= {"front.csv": to_csv(result.front), "report.html": render(result)}
        texts["details.json"] = json.dumps(result.details, separators=(",", ":"))
    result.run.front_sha256 = _digest(texts.get("front.csv", ""))
    result.run.alternatives_sha256 = _digest(texts.get("alternatives.csv", ""))
    texts["run.json"] = json.dumps(result.run.document(), indent=1, ensure_ascii=False) + "\n"
    home.mkdir(parents=True, exist_ok=True)
    with atomic.settled(home):
        _set_aside(home, names)
        atomic.replace_set(home, {name: text.encode(errors="replace") for name, text in texts.items()}, names)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _digests(run: RunRecord) -> dict[str, str]:
    """The checksums of the tables that users may edit, or have of their own."""
    return {"front.csv": run.front_sha256, "alternatives.csv": run.alternatives_sha256}


def _read_run(folder: Path) -> RunRecord:
    path = folder / "run.json"
    try:
        return RunRecord.model_validate(read_record(path))
    except ValidationError as failure:
        error = failure.errors()[0]
        place = ".".join(map(str, error["loc"]))
        raise InputError(
            f"{path}, {quoted(place)}: is damaged ({error['msg'].lower()}). optim run {path} repeats the run."
        ) from None


def _set_aside(home: Path, names: tuple[str, ...]) -> None:
    """Keeps what has one of our names but is the user's: any file where no run is, or a table that was edited."""
    try:
        digests = _digests(_read_run(home))
        theirs = [name for name, digest in digests.items() if _is_edited(home / name, digest)]
    except InputError:
        theirs = [name for name in names if (home / name).is_file()]
    for path in (home / name for name in theirs):
        kept = next(p for n in itertools.count(1) if not (p := path.with_stem(f"{path.stem}.kept{n}")).exists())
        atomic.replace_file(kept, path.read_bytes())
        warnings.warn(f"{path} is not as optim wrote it, so it is kept as {kept.name}.", stacklevel=1)


def _is_edited(path: Path, digest: str) -> bool:
    return path.is_file() and _digest(read_text(path)) != digest


def _clear(partial: Path) -> None:
    """Removes what an unfinished run left, and nothing else."""
    with suppress(OSError):
        if partial.is_dir():
            with atomic.settled(partial), suppress(InputError):
                (partial / checkpoint.NAME).unlink(missing_ok=True)
                read_record(partial / "run.json")
                _set_aside(partial, PARTIAL_FILES)
                atomic.replace_set(partial, {}, PARTIAL_FILES)
            for ours in (partial / atomic.LOCK, *partial.glob(".optim-draft-*")):
                ours.unlink(missing_ok=True)
            partial.rmdir()


@contextmanager
def guarded(folder: Path) -> Iterator[None]:
    """For code that takes a run folder's contents on trust: a file that was edited or cut short gets a message."""
    try:
        yield
    except (InputError, BrokenPipeError):
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OSError, UndefinedError) as error:
        cause = f"{type(error).__name__}: {str(error)[:100].strip()}"
        raise InputError(
            f"{folder}: its files are damaged ({cause}). optim run {folder / 'run.json'} repeats it."
        ) from None


def read(folder: Path, may_be_infeasible: bool = False) -> Result:
    atomic.recover(folder)
    if not (folder / "run.json").exists():
        message = f"{folder}: not a run folder: it has no run.json."
        if (folder / PARTIAL).is_dir():
            message += f" Only an unfinished run is there, or an infeasible one: see {folder / PARTIAL}."
        raise InputError(message)
    with guarded(folder), atomic.settled(folder):
        run = _read_run(folder)
        numeric = {item.name: item for item in (*run.model.inputs, *run.model.outputs) if not item.is_choice}
        choices = _typed(_table(folder / "choices.csv"), set(numeric))
        # In the folder of a run that wrote none, a file of this name is the user's own.
        has_alternatives = run.alternatives is not None and (folder / "alternatives.csv").exists()
        alternatives = _designs(folder / "alternatives.csv", numeric) if has_alternatives else pd.DataFrame()
        if run.advice is not None:
            if not may_be_infeasible:
                raise InputError(f"{folder}: {NOTHING_FEASIBLE}")
            front, closest = pd.DataFrame(columns=front_columns(run)), _designs(folder / "closest.csv", numeric)
            return Result(front, run, choices, closest, alternatives=alternatives)
        details = json.loads(read_text(folder / "details.json")) if (folder / "details.json").exists() else {}
        front = _designs(folder / "front.csv", numeric)
        result = Result(front, run, choices, details=details, alternatives=alternatives)
        if np.isnan(result.scores()).any():
            raise ValueError("an objective's cell is empty")
        result.highlights()
        for name in ["front.csv", "alternatives.csv"] if has_alternatives else ["front.csv"]:
            if _is_edited(folder / name, _digests(run)[name]):
                warnings.warn(f"{folder / name}: has been edited since the run, and is read as it is.", stacklevel=1)
    return result


def _table(path: Path) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(read_text(path)), dtype=object, keep_default_na=False).map(unguarded)


def _designs(path: Path, numeric: dict[str, Declared]) -> pd.DataFrame:
    """`numeric` has the declarations of the quantities that are numbers."""
    table = _table(path)
    if "feasible" in table:
        table["feasible"] = table["feasible"].astype(str).str.lower() == "true"
    for name in numeric.keys() & set(table):
        column = table[name].mask(table[name] == "").astype(float)
        table[name] = column.astype(int) if numeric[name].integer and np.isfinite(column).all() else column
    return table


def _typed(choices: pd.DataFrame, numeric: set[str]) -> pd.DataFrame:
    options = [float(o) if c in numeric else o for c, o in zip(choices.choice, choices.option, strict=True)]
    for name in choices:
        if name in ("on_front", "feasible"):
            choices[name] = choices[name].str.lower() == "true"
        elif name not in ("choice", "option", "ruled_out_by", "reason", "verdict"):
            choices[name] = [int(cell) if name == "front_designs" else float(cell or "nan") for cell in choices[name]]
    return choices.assign(option=options)


def write_file(path: Path, text: str | bytes) -> None:
    try:
        atomic.replace_file(path, text.encode(errors="replace") if isinstance(text, str) else text)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def write_files(folder: Path, texts: Mapping[str, str]) -> None:
    """Files that belong together. If one cannot be written, all stay as they were."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with atomic.settled(folder):
            atomic.replace_set(folder, {name: text.encode(errors="replace") for name, text in texts.items()}, texts)
    except OSError as error:
        cause = f"{error.strerror}." + CLOSE_IT * isinstance(error, PermissionError)
        raise InputError(f"{folder}: {' and '.join(texts)} cannot be written: {cause}") from None
