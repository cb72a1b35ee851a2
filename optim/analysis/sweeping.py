"""Builds one design, and evaluates it as built over a line or a grid of inputs: `optim sweep`.

A sweep has one *axis* or two. Most are inputs or fields of a catalogue record, which simply change in the built design.
Two kinds need more:

- A *flight form* is an altitude, a calibrated airspeed or a Mach number. It is converted to the pressure or the true
  airspeed that the model takes, which is its *native* input.
- A *sizing* input, such as a section's aspect ratio, cannot change in hardware that is built. So the design is sized
  anew for each of its values.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array, Input, Value
from optim.analysis.inspection import require_solved
from optim.errors import InputError, Problems
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.frames import report_model_warnings, to_frame
from optim.evaluation.outcome import run_model
from optim.evaluation.stated_followers import StatedFollowers
from optim.evaluation.stated_outputs import StatedOutputs
from optim.study import flight
from optim.study.arrays import complete, encode
from optim.study.checked import USUAL_SECONDS_PER_DESIGN, Study
from optim.study.columns import notes_to_warn_of, read_columns
from optim.study.document import plain_document
from optim.study.reader import StudyLike, as_study, with_extra_options
from optim.study.spreads import find_changeable_input
from optim.study.sweep_values import MOST_POINTS, read_sweep_values
from optim.study.values import folded

SIZED_ANEW = "cannot change in a design that is built, so the design is sized anew for each of its values."

# The model gets the points in batches, so that progress can be shown.
BATCH_SECONDS = 1  # of the model's declared cost
SMALLEST_BATCH = 8
LARGEST_BATCH = 50_000

Progress = Callable[[int, int], None]  # is told the number of evaluations that are done, and their number in all
InputChanges = dict[str, tuple[Input, Array]]  # by name: an input or a record's field, and its value at each point


class SweptInput(NamedTuple):
    """One axis of a sweep."""

    item: Input  # an input, a record's field or a flight form
    values: list[Value]


def no_progress(done: int, total: int) -> None:
    """Show no progress. This is the `Progress` for callers that want none."""


def sweep(study: StudyLike, design: Any, over: Mapping[str, Any]) -> pd.DataFrame:
    """Evaluate one design as built, with one or two inputs at each of several values.

    The design is sized once. Its hardware then stays as it is, while the swept inputs change its parts or its weather.
    An input that only sizes a design cannot change in that way. The design is then sized anew for each value, and a
    warning says so.

    Parameters
    ----------
    study : Study, path or dict
        A study from `optim.load`, or anything that `optim.load` takes.
    design : dict or pandas.Series
        The values of the study's variables, and of any fixed inputs to change. A baseline, a whole row of a front or a
        picked design's `values` will do. For a study with no variables, give `{}`.
    over : dict
        One input or two, each with its values. The values are a list, or text such as `"-30:0:7"` (low, high and count)
        or `"1090,1100"`. A field of a chosen record, such as `capacitor.voltage_v`, counts as an input.

    Returns
    -------
    pandas.DataFrame
        A row for each point, in which the last input of `over` changes fastest. The swept inputs are the first columns,
        and the rest are those of `optim.evaluate`: every input and output, and whether the point is feasible.

    Raises
    ------
    optim.InputError
        If a name or a value cannot be used, if there are too many points, or if the model cannot solve the design.

    Examples
    --------
    >>> import optim
    >>> study = optim.load("studies/b787_architecture.toml")
    >>> table = optim.sweep(study, study.baselines["handbook"], {"protected_area_m2": [10, 20]})
    >>> print(table[["protected_area_m2", "system_mass_kg"]].round(1))
       protected_area_m2  system_mass_kg
    0               10.0            69.7
    1               20.0           121.4
    """
    return sweep_built(build_design(as_study(study), design), over, "over", no_progress)


def build_design(study: Study, design: Any) -> BuiltDesigns:
    """Check and size one design, so that it can be evaluated as built.

    `design` maps inputs to values, and may be a whole row of a front.
    """
    if not isinstance(design, Mapping | pd.Series):
        raise InputError(f"design: expected a mapping of the variables' values, not {type(design).__name__}.")
    study = _accepting_options_of(study, design)

    problems = Problems("design")
    frame = pd.DataFrame([dict(design)])
    columns, not_inputs = read_columns(study, frame, problems)
    if ignored := notes_to_warn_of(frame.columns[not_inputs]):
        problems.warn("", f"ignored, since they are no inputs: {', '.join(ignored)}.")
    # A row of a front also has the inputs that follow others. They go on following, unless the user has edited them.
    columns = StatedFollowers(study, frame, problems).left_to_follow(columns, frame.index)

    sized = run_model(study, complete(study, columns, 1), 1)
    require_solved(sized)

    # Such a row has outputs too, and the user is told of any that differ from what the model gives.
    computed = {name: values for name, values in sized.values.items() if name not in study.reliability_quantities}
    stated_outputs = StatedOutputs(study, frame)
    stated_outputs.compare(frame, computed)
    stated_outputs.warn(problems)
    return BuiltDesigns(sized, columns)


def _accepting_options_of(study: Study, design: Any) -> Study:
    """Return the study, made to accept any new text that the design gives to an open input.

    An open input is a choice that has no fixed list of options, such as an airfoil.
    """
    new_options = {}
    for name in study.model.open_inputs:
        value = design.get(name)
        if isinstance(value, str) and value not in study.model.input(name).options:
            new_options[name] = [value]
    return with_extra_options(study, new_options) if new_options else study


def sweep_built(built: BuiltDesigns, over: Mapping[str, Any], source: str, progress: Progress) -> pd.DataFrame:
    """Return the table of `sweep` for a design that is built already. `source` is what messages call `over`."""
    study = built.study
    problems = Problems(source)
    if not isinstance(over, Mapping) or not 1 <= len(over) <= 2:
        raise InputError(f"{source}: give one input or two, each with its values.")
    axes = _read_axes(study, over, problems)
    count = math.prod(len(axis.values) for axis in axes.values())
    if count > MOST_POINTS:
        raise InputError(f"{source}: makes {count:,} points, and the limit is {MOST_POINTS:,}.")

    grid = _grid(study, axes)
    tables = []
    for batch in _batches(count, study.seconds_with(axes)):
        points = {name: values[batch] for name, values in grid.items()}
        tables.append(_evaluate_points(built, axes, points))
        progress(batch.stop, count)

    table = pd.concat(tables, ignore_index=True)
    report_model_warnings(study, table, problems)
    other_columns = [name for name in table if name not in axes]
    return table[[*axes, *other_columns]]


def _read_axes(study: Study, over: Mapping[str, Any], problems: Problems) -> dict[str, SweptInput]:
    """Return the axes by name, from the names and values as the user gave them. All mistakes are reported together."""
    forms = flight.accepted_forms(study.model)
    axes: dict[str, SweptInput] = {}
    for typed_name, typed_values in plain_document(over).items():
        with problems.at(typed_name):
            form = forms.get(folded(typed_name))
            item = form.item if form else find_changeable_input(study, typed_name, problems, typed_name, SIZED_ANEW)

            # Two axes must not set one native input, as an altitude and a pressure would.
            if form:
                flight.refuse_other_forms(form, axes)
            for earlier in axes:
                if earlier in forms and forms[earlier].stands_for == item.name:
                    raise InputError(f"is given by {earlier} too. Keep one of the two.")
            if item.name in axes:
                raise InputError("is given twice.")
            axes[item.name] = SweptInput(item, read_sweep_values(item, typed_values, study.options(item)))
    problems.raise_any()
    return axes


def _grid(study: Study, axes: Mapping[str, SweptInput]) -> dict[str, Array]:
    """Return each axis's value at every point of the sweep, with an option as its code. The last changes fastest."""
    coordinates = [
        np.array(axis.values, dtype=float) if axis.item.numeric else encode(study, name, axis.values)
        for name, axis in axes.items()
    ]
    meshes = np.meshgrid(*coordinates, indexing="ij")
    return {name: mesh.ravel() for name, mesh in zip(axes, meshes, strict=True)}


def _batches(count: int, seconds_per_point: float | None) -> Iterator[slice]:
    """Yield slices that split `count` points into batches of about a second's work each."""
    size = int(np.clip(BATCH_SECONDS / (seconds_per_point or USUAL_SECONDS_PER_DESIGN), SMALLEST_BATCH, LARGEST_BATCH))
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))


def _evaluate_points(built: BuiltDesigns, axes: Mapping[str, SweptInput], points: Mapping[str, Array]) -> pd.DataFrame:
    """Return the table's rows for some points of the sweep. `points` has each axis's value at each of them."""
    count = len(next(iter(points.values())))

    # Sort the axes into their three kinds. The flight forms take the order in which they can be converted.
    flight_values = {name: points[name] for name in flight.accepted_forms(built.study.model) if name in points}
    changes = {name: (axis.item, points[name]) for name, axis in axes.items() if name not in flight_values}
    changes = _with_native_inputs(built, changes, flight_values | _speed_to_keep(built, axes, count), count)
    sizing_names = [name for name, axis in axes.items() if axis.item.sizes and name in changes]
    sizing_values = {name: changes.pop(name)[1] for name in sizing_names}

    # `rows` says which of the built designs each point belongs to.
    if sizing_values:
        built = _sized_anew(built, sizing_values, count)
        rows = np.arange(count)
    else:
        rows = np.zeros(count, dtype=np.intp)
    evaluation = built.evaluate_changed(rows, changes)
    if built.study.scatter:
        from optim.evaluation.reliability import with_reliability  # a study with no scatter is spared this import

        evaluation = with_reliability(evaluation, BuiltDesigns(built.sized, built.columns, rows, changes))

    # An evaluation has no flight forms. And as built, a real-valued sizing input may have become a result, such as the
    # iced temperature. Both columns are to show the values that were asked for.
    asked_values = dict(flight_values)
    for name, values in sizing_values.items():
        if axes[name].item.numeric and not axes[name].item.integer:
            asked_values[name] = values
    return to_frame(evaluation).assign(**asked_values)


def _speed_to_keep(built: BuiltDesigns, swept_names: Collection[str], count: int) -> dict[str, Array]:
    """Return the design's calibrated airspeed or Mach number at each point, if it gives one and no speed is swept.

    The design keeps that speed in other air, as a study does.
    """
    # The speeds are the flight forms whose conversion needs the air.
    speed_forms = {name: form for name, form in flight.accepted_forms(built.study.model).items() if form.needs}
    if any(name in swept_names or form.stands_for in swept_names for name, form in speed_forms.items()):
        return {}
    given = [name for name in speed_forms if name in built.columns and np.isfinite(built.columns[name][0])]
    return {name: built.columns[name].repeat(count) for name in given}


def _with_native_inputs(
    built: BuiltDesigns, changes: InputChanges, flight_values: Mapping[str, Array], count: int
) -> InputChanges:
    """Return the changes, with the native input of each flight form added.

    A speed is converted in the air of each point, so an altitude must come before it in `flight_values`.
    """
    model = built.study.model
    forms = flight.accepted_forms(model)
    changes = dict(changes)

    def value_at_points(name: str) -> Array:
        if name in changes:
            _, values = changes[name]
            return values
        return built.value(name).repeat(count)

    for name, values in flight_values.items():
        form = forms[name]
        changes[form.stands_for] = (model.input(form.stands_for), flight.convert_column(form, values, value_at_points))
    return changes


def _sized_anew(built: BuiltDesigns, sizing_values: Mapping[str, Array], count: int) -> BuiltDesigns:
    """Return the one design sized `count` times, once for each entry of these sizing inputs."""
    columns = {name: column.repeat(count) for name, column in built.columns.items()} | dict(sizing_values)
    sized = run_model(built.study, complete(built.study, columns, count), count)
    return BuiltDesigns(sized, columns)
