"""A search between two rounds, as the plain arrays that its parts declare (see search/state.py)."""

import io
import json
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from optim.errors import InputError
from optim.files.atomic import replace_file
from optim.files.source import fingerprint
from optim.runs.result_log import ResultLog
from optim.search.loop import Search
from optim.wording import listed

NAME = "checkpoint.npz"


def _identity(search: Search) -> dict[str, str]:
    """What must be the same for a search to go on."""
    parts = search.problem.study.document()
    parts |= {
        "version of optim": fingerprint(),
        "effort": repr(search.problem.effort),
        "algorithm": search.algorithm.name,
    }
    return {name: json.dumps(part, default=str) for name, part in parts.items() if name != "title"}


def save(search: Search, arrays: dict[str, Any], path: Path) -> None:
    header = {"identity": _identity(search)}
    if isinstance(log := search.problem.computer, ResultLog):
        arrays = arrays | log.arrays()
    buffer = io.BytesIO()
    np.savez(buffer, header=np.frombuffer(json.dumps(header).encode(), dtype=np.uint8), **arrays)
    replace_file(path, buffer.getvalue())


def restore(search: Search, path: Path) -> None:
    if not path.exists():
        warnings.warn(f"{path}: no checkpoint to resume, so the search starts from its beginning.", stacklevel=1)
        return
    log = search.problem.computer
    try:
        with np.load(path, allow_pickle=False) as saved:
            header, now = json.loads(saved["header"].tobytes()), _identity(search)
            then = header["identity"]
            if changed := [name for name in {**then, **now} if then.get(name) != now.get(name)]:
                raise InputError(
                    f"{search.problem.study.file}: has changed since {path} was saved, in: {', '.join(changed)}. "
                    "Restore the study, its seed and its algorithm, or run without --resume."
                )
            search.restore(saved)
            if isinstance(log, ResultLog):
                log.restore(saved)
    except InputError:
        raise
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile):
        raise InputError(f"{path}: the checkpoint is damaged. Run without --resume.") from None
    if isinstance(log, ResultLog) and (changed := log.changed()):
        raise InputError(
            f'{path}: the model "{search.problem.study.model.name}" now gives another {listed(changed)} than when this '
            "was saved, so the search so far no longer holds. Run without resuming."
        )
