"""Pareto design of aircraft electrothermal ice protection.

The names in `__all__` are the public Python interface, with `StudyComponent` in `openmdao.py`, which wraps a model for
the optimization framework OpenMDAO. `cli.py` is the command line, and `__main__.py` starts it for `python -m optim`.
Everything else is internal.

A *study* is a file that names a model, gives each of its inputs a fixed value or a range, and states the objectives and
limits. A *design* is one value for each input, and a *run* is one search of a study. A study passes through the folders
in this order:

- `study/` reads the user's files and checks them against the model's declaration.
- `evaluation/` sends batches of designs through the model, and estimates their reliability.
- `search/` looks for the Pareto front.
- `analysis/` answers questions about a front or about one design.
- `runs/` drives a run from start to end, and writes and reads its folder.
- `report/`, `terminal/` and `handoff/` turn a result into a page, into text, and into a sizing tool's input.

`api/` has the objects that Python users hold, `files/` reads and writes files safely, and `validation/` sets the
models beside published numbers. The physics is in the package `models`, and the catalogue in `materials`.

Two files serve many folders: `errors.py` has the errors that users see, and `wording.py` writes numbers, lists and
paths for people to read.
"""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from models.base.declaration import Input, Model, Output
    from optim.analysis.scattering import scatter
    from optim.analysis.sweeping import sweep
    from optim.api.catalogue import catalogue
    from optim.api.running import problem, read_run, run
    from optim.errors import InputError, NoDesign
    from optim.evaluation.frames import evaluate
    from optim.study.reader import load

__version__ = "0.4.0"
__all__ = [
    "Input",
    "InputError",
    "Model",
    "NoDesign",
    "Output",
    "catalogue",
    "evaluate",
    "load",
    "problem",
    "read_run",
    "run",
    "scatter",
    "sweep",
]

# The module of each public name. It is imported on first use, so that `optim --help` does not wait for NumPy.
_HOMES = {
    **dict.fromkeys(("Input", "Model", "Output"), "models.base.declaration"),
    **dict.fromkeys(("InputError", "NoDesign"), "optim.errors"),
    **dict.fromkeys(("problem", "read_run", "run"), "optim.api.running"),
    "catalogue": "optim.api.catalogue",
    "evaluate": "optim.evaluation.frames",
    "load": "optim.study.reader",
    "scatter": "optim.analysis.scattering",
    "sweep": "optim.analysis.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'optim' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _refuse_shadowing() -> None:
    """Raise an ImportError if a user's file hides one of the packages that are installed beside this one.

    `models` and `materials` are common names, and a file beside the user's script comes first on Python's path.
    """
    installed_in = Path(__file__).resolve().parents[1]
    for package in ("models", "materials"):
        spec = find_spec(package)
        if spec and spec.origin and Path(spec.origin).resolve().parent != installed_in / package:
            raise ImportError(
                f'{spec.origin} hides the package "{package}" that optim needs. Rename it, or run from another folder.'
            )


_refuse_shadowing()
