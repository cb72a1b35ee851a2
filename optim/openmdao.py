"""A study's model as an OpenMDAO component. Needs the `openmdao` extra."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Array, Input
from optim.errors import Problems
from optim.evaluation.batch import compute
from optim.evaluation.frames import evaluate
from optim.evaluation.outcome import Evaluation
from optim.evaluation.stated_followers import StatedFollowers
from optim.study.arrays import design_columns, out_of_range
from optim.study.checked import Study
from optim.study.reader import StudyLike, as_study, with_extra_options

try:
    import openmdao.api as om
    from openmdao.utils.units import PhysicalUnit, _find_unit, add_unit, valid_units
except ImportError as error:
    raise ImportError('optim.openmdao needs OpenMDAO. In a checkout: pip install ".[openmdao]"') from error

# The step of a finite difference, as a share of the input's value, or of its range if that is smaller. It is wide,
# because a heated surface is divided into a whole number of sections, which makes power and mass rise in steps.
STEP = 0.01
LEAST_STEP = 1e-4  # as a share of an input's usual size, for a value at or near 0
NO_NATURAL_ZERO = ("°C", "°F")  # a value near 0 in these is not a small one
# How OpenMDAO spells the signs in our units, replaced in this order.
_SPELLING = {
    "°C": "degC",
    "°F": "degF",
    "°": "deg",
    "µ": "u",
    "Ω": "ohm",
    "²": "**2",
    "³": "**3",
    "·": "*",
    "Wh": "W*h",
    "%": "percent",
    "nmi": "NM",
}

# OpenMDAO runs a unit as code, and a user's model may have any text for one. So only letters, 1, products, fractions,
# brackets and powers of one digit are passed on. This admits W/(m**2*K), but not 9**9**9.
_PLAIN_UNIT = re.compile(r"(?:[A-Za-z1/()]|\*(?!\*)|\*\*\d(?![\d*]))+")


class _Difference(PhysicalUnit):  # type: ignore[misc]
    """The unit of a difference between two temperatures. OpenMDAO's own would take an offset on the way to degC."""

    def conversion_tuple_to(self, other: Any) -> tuple[float, float]:
        """Return the factor to another unit, with no offset."""
        return super().conversion_tuple_to(other)[0], 0.0


# In optim, a quantity in K is always a difference of temperatures, so `_units` gives it this unit.
_KELVIN = _find_unit("K")
add_unit("deltaK", _Difference("deltaK", _KELVIN._factor, _KELVIN._powers))


def _units(unit: str) -> str | None:
    """Return a unit in OpenMDAO's spelling, or None if it does not know the unit."""
    for ours, theirs in _SPELLING.items():
        unit = unit.replace(ours, theirs)
    unit = "deltaK" if unit == "K" else unit.replace("/kW*h", "/(kW*h)")
    if not _PLAIN_UNIT.fullmatch(unit.replace("**2*", "*")):  # a square may be followed by a product, as in A**2*s
        return None
    with suppress(Exception):  # its parser raises many kinds
        return unit if valid_units(unit) else None
    return None


class StudyComponent(om.ExplicitComponent):  # type: ignore[misc]
    """Wrap a study's model as an OpenMDAO explicit component. It needs the extra `openmdao`.

    Each real-valued input that the study or the design gives becomes an OpenMDAO input, and each output an OpenMDAO
    output. The further output `feasible` is 1 if the design meets the study's limits, and otherwise 0. Choices and
    whole numbers stay as `design` has them. Derivatives are central differences.

    Parameters
    ----------
    study : Study, str, path or dict
        A study from `optim.load`, or anything that `optim.load` takes.
    design : mapping, optional
        A value for each of the study's variables: a dictionary, a baseline, or a row of a front. It sets the choices,
        and the starting values of the real inputs.
    **options
        Passed on to `openmdao.api.ExplicitComponent`.

    Examples
    --------
    >>> import openmdao.api as om
    >>> from optim.openmdao import StudyComponent
    >>> problem = om.Problem(reports=False)
    >>> ice = problem.model.add_subsystem("ice", StudyComponent({"model": "handbook"}), promotes=["*"])
    >>> problem = problem.setup()
    >>> problem.set_val("protected_area_m2", 10)
    >>> problem.run_model()
    >>> print(problem.get_val("average_power_kw").round(1))
    [36.1]
    """

    def __init__(self, study: StudyLike, design: Mapping[str, Any] | None = None, **options: Any) -> None:
        super().__init__(**options)
        study = as_study(study)
        given = dict({} if design is None else design)
        start = evaluate(study, given).iloc[0]
        # Open inputs take any name, so the design may have an airfoil or a lay-up of plies that the study does not.
        new_options = {
            name: [start[name]]
            for name in study.model.open_inputs
            if start[name] not in study.model.input(name).options
        }
        if new_options:
            study = with_extra_options(study, new_options)
        self._study = study

        stated_names = {*given, *study.fixed, *study.variables} - _left_to_follow(study, given, start)
        stated_inputs = [item for item in study.model.inputs if item.name in stated_names]
        self._start = {item.name: start[item.name] for item in stated_inputs}
        # A *point* is an array with a value for each of these real inputs.
        self._real_inputs = [item for item in stated_inputs if item.numeric and not item.integer]
        self._low = np.array([item.low for item in self._real_inputs])
        self._high = np.array([item.high for item in self._real_inputs])
        self._usual_sizes = np.array([_usual_size(item, self._start[item.name]) for item in self._real_inputs])

    def setup(self) -> None:
        """Declare the inputs, outputs and derivatives. OpenMDAO calls this."""
        for item in self._real_inputs:
            self.add_input(item.name, float(self._start[item.name]), units=_units(item.unit), desc=item.meaning)
        for output in self._study.model.outputs:
            self.add_output(output.name, units=_units(output.unit), desc=output.meaning)
        self.add_output("feasible", desc="1 if the design meets the study's constraints, else 0")
        if self._real_inputs:
            self.declare_partials([output.name for output in self._study.model.outputs], "*")

    def compute(self, inputs: Any, outputs: Any) -> None:
        """Evaluate the model, or raise `AnalysisError` for a design that it cannot take. OpenMDAO calls this."""
        asked = self._point_of(inputs)
        point = asked.real.clip(self._low, self._high)
        evaluation = self._evaluate(point[None])
        values = self._outputs_of(evaluation)[:, 0]
        if self.under_approx or self.under_complex_step:
            # OpenMDAO is taking differences of its own, and its step may leave an input's range or be complex. The
            # model cannot take that part of the step, so the outputs are extrapolated over it along their slopes.
            step_left_out = asked - point
            moved = np.flatnonzero(step_left_out)
            values = values + self._slopes(point, moved) @ step_left_out[moved]
        else:
            self._check(asked.real, evaluation)
        for output, value in zip(self._study.model.outputs, values, strict=True):
            outputs[output.name] = value
        outputs["feasible"] = not np.any(list(evaluation.violations().values()))

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        """Compute the derivative of each output by each real input. OpenMDAO calls this."""
        point = self._point_of(inputs).real.clip(self._low, self._high)
        slopes = self._slopes(point, np.arange(len(point)))
        for output, row in zip(self._study.model.outputs, slopes, strict=True):
            for item, slope in zip(self._real_inputs, row, strict=True):
                partials[output.name, item.name] = slope

    def _point_of(self, inputs: Any) -> Array:
        return np.array([inputs[item.name][0] for item in self._real_inputs])

    def _evaluate(self, points: Array) -> Evaluation:
        """Evaluate the designs that `points` has as rows. All other inputs keep their starting values."""
        start = design_columns(self._study, self._start)
        columns = {name: column.repeat(len(points)) for name, column in start.items()}
        columns |= {item.name: points[:, place].copy() for place, item in enumerate(self._real_inputs)}
        return compute(self._study, columns, len(points))

    def _outputs_of(self, evaluation: Evaluation) -> Array:
        """Return the outputs, shaped (outputs, designs)."""
        return np.array([evaluation.values[output.name] for output in self._study.model.outputs], dtype=float)

    def _check(self, point: Array, evaluation: Evaluation) -> None:
        """Raise `AnalysisError` for an input out of range or a failed design, and pass the model's warnings on."""
        for item, value in zip(self._real_inputs, point, strict=True):
            if out_of_range(item, value):
                raise om.AnalysisError(f"{item.name}: {value:g} is outside {item.low:g} to {item.high:g} {item.unit}")
        failures = [name for name, flags in evaluation.failures.items() if flags[0]]
        if failures:
            raise om.AnalysisError(f"the model fails on this design: {', '.join(failures)}")
        for name, flags in evaluation.warnings.items():
            if flags[0]:
                warnings.warn(f"{self.pathname}: {self._study.model.warnings[name]} ({name}).", stacklevel=1)

    def _slopes(self, point: Array, places: Array) -> Array:
        """Return the outputs' derivatives by some real inputs, as central differences shaped (outputs, places).

        `places` are the positions of those inputs in `point`.

        A step ends where its input's range does. If the model fails on one side, the difference is one-sided.
        """
        if not len(places):
            return np.zeros((len(self._study.model.outputs), 0))
        scales = np.minimum(np.abs(point), self._high - self._low)
        step_sizes = np.maximum(STEP * scales, LEAST_STEP * self._usual_sizes)
        steps = np.diag(step_sizes)[places]
        # Row 0 is the point itself. Then come the steps up, and then the steps down.
        points = np.vstack([point, point + steps, point - steps]).clip(self._low, self._high)
        evaluation = self._evaluate(points)
        row_to_use = np.where(evaluation.unsolved(), 0, np.arange(len(points)))
        above, below = np.split(row_to_use[1:], 2)
        values = self._outputs_of(evaluation)
        widths = points[above, places] - points[below, places]
        return np.asarray((values[:, above] - values[:, below]) / np.where(widths == 0, 1, widths))


def _usual_size(item: Input, start: float) -> float:
    """Return a size that is not small for this input: 1 in its unit, or less if its values are all smaller."""
    candidates = [1.0, item.high - item.low]
    if item.unit not in NO_NATURAL_ZERO:
        candidates += [abs(start), abs(float(item.default or 0)), item.low]
    return min(size for size in candidates if size > 0)


def _left_to_follow(study: Study, given: Mapping[str, Any], start: pd.Series) -> set[str]:
    """Return the inputs that `given` states only because it is a row of results, in which they followed other inputs.

    An input *follows* others if it takes its value from them, by a formula or as its model declares. These go on
    following, and so do not become OpenMDAO inputs. `start` is the evaluated design, with all its inputs and outputs.
    """
    is_row_of_results = any(output.name in given for output in study.model.outputs)
    if not is_row_of_results:
        return set()
    stated = design_columns(study, {item.name: start[item.name] for item in study.model.inputs})
    frame = pd.DataFrame([given])
    with warnings.catch_warnings(action="ignore"):  # evaluating the design has given them already
        columns = StatedFollowers(study, frame, Problems("design")).left_to_follow(stated, frame.index)
    return {name for name in study.followers if np.isnan(columns[name][0])}
