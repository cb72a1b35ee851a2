"""Saves a search between two rounds, and restores it.

A checkpoint is a NumPy .npz file. It has the plain arrays that the search's parts declare (see
`optim/search/state.py`), and a header in JSON that says which search they belong to.
"""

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

FILE_NAME = "checkpoint.npz"


def save(search: Search, state: dict[str, Any], path: Path) -> None:
    """Write a checkpoint. `state` is what `search.state()` has returned, now or before the latest round."""
    header = json.dumps({"identity": _identity(search)})
    header_array = np.frombuffer(header.encode(), dtype=np.uint8)

    computer = search.problem.computer
    if isinstance(computer, ResultLog):
        state = state | computer.arrays()

    buffer = io.BytesIO()
    np.savez(buffer, header=header_array, **state)
    replace_file(path, buffer.getvalue())


def restore(search: Search, path: Path) -> None:
    """Put a new search into the state that a checkpoint has saved. If there is no checkpoint, only warn.

    Raises `InputError` if the checkpoint is damaged, or if the study, the code or a user's model has changed since.
    """
    if not path.exists():
        warnings.warn(f"{path}: no checkpoint to resume, so the search starts from its beginning.", stacklevel=1)
        return

    computer = search.problem.computer
    try:
        with np.load(path, allow_pickle=False) as saved:
            header = json.loads(saved["header"].tobytes())
            _require_same_search(search, header["identity"], path)
            search.restore(saved)
            if isinstance(computer, ResultLog):
                computer.restore(saved)
    except InputError:  # it is a ValueError too, and has a better message
        raise
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile):
        raise InputError(f"{path}: the checkpoint is damaged. Run without --resume.") from None

    changed = computer.changed_quantities() if isinstance(computer, ResultLog) else []
    if changed:
        raise InputError(
            f'{path}: the model "{search.problem.study.model.name}" now gives another {listed(changed)} than when this '
            "was saved, so the search so far no longer holds. Run without resuming."
        )


def _identity(search: Search) -> dict[str, str]:
    """Return all that must be the same for a search to go on, as JSON, by the name that a message would give it."""
    parts = search.problem.study.document()
    parts |= {
        "version of optim": fingerprint(),
        "effort": repr(search.problem.effort),
        "algorithm": search.algorithm.name,
    }
    return {name: json.dumps(part, default=str) for name, part in parts.items() if name != "title"}


def _require_same_search(search: Search, saved_identity: dict[str, str], path: Path) -> None:
    """Refuse a checkpoint that belongs to another search, and name what differs."""
    identity = _identity(search)
    names = {**saved_identity, **identity}
    changed = [name for name in names if saved_identity.get(name) != identity.get(name)]
    if changed:
        raise InputError(
            f"{search.problem.study.file}: has changed since {path} was saved, in: {', '.join(changed)}. "
            "Restore the study, its seed and its algorithm, or run without --resume."
        )
