"""One design as built, over a line or a grid of inputs."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Array, Input, Value
from optim.errors import InputError, Problems
from optim.evaluation.built import Built
from optim.evaluation.frames import to_frame, warn_of
from optim.evaluation.outcome import run_model
from optim.evaluation.stated_followers import StatedFollowers
from optim.evaluation.stated_outputs import StatedOutputs
from optim.study import flight
from optim.study.arrays import complete, encode
from optim.study.checked import USUAL_COST, Study
from optim.study.columns import read_columns, strays
from optim.study.document import plain_document
from optim.study.reader import StudyLike, accepting, as_study
from optim.study.spreads import changeable
from optim.study.sweep_values import MOST_POINTS, read_sweep_values
from optim.study.values import folded

SIZED_ANEW = "cannot change in a design that is built, so the design is sized anew for each of its values."
Progress = Callable[[int, int], None]  # designs done, and in all


def build(study: Study, design: Any) -> Built:
    """`design` maps inputs to values, and may be a whole row of a front."""
    if not isinstance(design, Mapping | pd.Series):
        raise InputError(f"design: expected a mapping of the variables' values, not {type(design).__name__}.")
    texts = {
        n: [design[n]]
        for n in study.model.open_inputs
        if isinstance(design.get(n), str) and design[n] not in study.model.input(n).options
    }
    study, problems = accepting(study, texts) if texts else study, Problems("design")
    frame = pd.DataFrame([dict(design)])
    columns, notes = read_columns(study, frame, problems)
    if ignored := strays(frame.columns[notes]):
        problems.warn("", f"ignored, since they are no inputs: {', '.join(ignored)}.")
    columns = StatedFollowers(study, frame, problems).left_to_follow(columns, frame.index)
    sized = run_model(study, complete(study, columns, 1), 1)
    if not all(np.isfinite(values[0]) for values in sized.values.values()):
        causes = ", ".join(name for name, mask in sized.failures.items() if mask[0])
        raise InputError(f"{study.file}: the model cannot solve this design ({causes}).")
    stated = StatedOutputs(study, frame)
    stated.compare(frame, {name: values for name, values in sized.values.items() if name not in study.on_reliability})
    stated.warn(problems)
    return Built(sized, columns)


def parts_of(count: int, cost: float | None, progress: Progress) -> Any:
    """Slices of about a second's work each."""
    size = int(np.clip(1 / (cost or USUAL_COST), 8, 50_000))
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))
        progress(min(start + size, count), count)


def sweep(study: StudyLike, design: Any, over: Mapping[str, Any]) -> pd.DataFrame:
    """Every input and output of a design as built, with one or two inputs at each of the values that `over` gives."""
    return swept(build(as_study(study), design), over, "over", lambda *_: None)


def _kept_speed(built: Built, swept_names: Collection[str], rows: Array) -> dict[str, Array]:
    """A design that gives a calibrated airspeed or a Mach number keeps that in other air, as a study does."""
    speeds = {name: form for name, form in flight.forms(built.study.model).items() if form.needs}
    if any(name in swept_names or form.native in swept_names for name, form in speeds.items()):
        return {}
    given = (name for name in speeds if name in built.columns and np.isfinite(built.columns[name][0]))
    return {name: built.columns[name][rows] for name in given}


def _sized_anew(built: Built, sizing: Mapping[str, Array]) -> Built:
    """The one design, sized once for each entry of these inputs."""
    count = len(next(iter(sizing.values())))
    columns = {name: column[np.zeros(count, dtype=np.intp)] for name, column in built.columns.items()} | dict(sizing)
    return Built(run_model(built.study, complete(built.study, columns, count), count), columns)


def swept(built: Built, over: Mapping[str, Any], source: str, progress: Progress) -> pd.DataFrame:
    """The last input changes fastest. Values may also be text, as low:high:count or a list with commas."""
    study, problems, axes = built.study, Problems(source), dict[str, tuple[Input, list[Value]]]()
    forms = flight.forms(study.model)
    if not isinstance(over, Mapping) or not 1 <= len(over) <= 2:
        raise InputError(f"{source}: give one input or two, each with its values.")
    for typed, raw in plain_document(over).items():
        with problems.at(typed):
            form = forms.get(folded(typed))
            item = form.item if form else changeable(study, typed, problems, typed, SIZED_ANEW)
            for other in (forms[name] for name in (*axes, item.name) if name in forms):
                flight.refuse_both(other, (*axes, item.name))
            if item.name in axes:
                raise InputError("is given twice.")
            axes[item.name] = item, read_sweep_values(item, raw, study.options(item))
    problems.raise_any()
    count = math.prod(len(values) for _, values in axes.values())
    if count > MOST_POINTS:
        raise InputError(f"{source}: makes {count:,} points, and the limit is {MOST_POINTS:,}.")
    grids = np.meshgrid(
        *(np.array(v, dtype=float) if i.numeric else encode(study, i.name, v) for i, v in axes.values()), indexing="ij"
    )
    found = []
    for part in parts_of(count, study.seconds_with(axes), progress):
        changes = {
            name: (item, grid.ravel()[part]) for (name, (item, _)), grid in zip(axes.items(), grids, strict=True)
        }
        rows = np.zeros(part.stop - part.start, dtype=np.intp)
        stated = {name: changes.pop(name)[1] for name in forms if name in changes}
        for name, values in (stated | _kept_speed(built, axes, rows)).items():
            air = {n: changes[n][1] if n in changes else built.value(n)[rows] for n in forms[name].needs}
            changes[forms[name].native] = (
                study.model.input(forms[name].native),
                flight.converted(forms[name], values, air.__getitem__),
            )
        sizing = {name: changes.pop(name)[1] for name, (item, _) in axes.items() if item.sizes and name in changes}
        designs, rows = (_sized_anew(built, sizing), np.arange(len(rows))) if sizing else (built, rows)
        evaluation = designs.at(rows, changes)
        if study.scatter:
            from optim.evaluation.reliability import with_reliability

            evaluation = with_reliability(evaluation, Built(designs.sized, designs.columns, rows, changes))
        asked = {name: values for name, values in sizing.items() if axes[name][0].numeric and not axes[name][0].integer}
        found.append(to_frame(evaluation).assign(**stated, **asked))
    table = pd.concat(found, ignore_index=True)
    warn_of(study, table, problems)
    return table[[*axes, *(name for name in table if name not in axes)]]
