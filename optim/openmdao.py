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
from optim.study.reader import StudyLike, accepting, as_study

try:
    import openmdao.api as om
    from openmdao.utils.units import PhysicalUnit, _find_unit, add_unit, valid_units
except ImportError as error:
    raise ImportError('optim.openmdao needs OpenMDAO. In a checkout: pip install ".[openmdao]"') from error

STEP = 0.01  # wide, because sections are counted in whole numbers, which makes power and mass climb in stairs
LEAST_STEP = 1e-4  # of an input's usual size, for a value at or near 0
NO_NATURAL_ZERO = ("°C", "°F")  # a value near 0 in these is not a small one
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
}
_SPELLING |= {"%": "percent", "nmi": "NM"}

# OpenMDAO runs a unit as code, and a user's model may have any text for one. This admits W/(m**2*K), and no 9**9**9.
_PLAIN_UNIT = re.compile(r"(?:[A-Za-z1*/()]|\*\*\d(?![\d*]))+")


class _Difference(PhysicalUnit):  # type: ignore[misc]
    """Kelvins between two temperatures. OpenMDAO's own would take an offset on the way to degC."""

    def conversion_tuple_to(self, other: Any) -> tuple[float, float]:
        return super().conversion_tuple_to(other)[0], 0.0


_KELVIN = _find_unit("K")
add_unit("deltaK", _Difference("deltaK", _KELVIN._factor, _KELVIN._powers))


def _units(unit: str) -> str | None:
    """In OpenMDAO's spelling, or None if it does not know the unit."""
    for ours, theirs in _SPELLING.items():
        unit = unit.replace(ours, theirs)
    unit = "deltaK" if unit == "K" else unit.replace("/kW*h", "/(kW*h)")
    if not _PLAIN_UNIT.fullmatch(unit.replace("**2*", "*")):  # a square may be followed by a product, as in A**2*s
        return None
    with suppress(Exception):  # its parser raises many kinds
        return unit if valid_units(unit) else None
    return None


class StudyComponent(om.ExplicitComponent):  # type: ignore[misc]
    """Real-valued inputs and all outputs are OpenMDAO variables. `design` sets the choices, and the starting values."""

    def __init__(self, study: StudyLike, design: Mapping[str, Any] | None = None, **options: Any) -> None:
        super().__init__(**options)
        study, given = as_study(study), dict({} if design is None else design)
        start = evaluate(study, given).iloc[0]
        # The design may name an airfoil or a lay-up that the study does not.
        texts = {
            name: [start[name]]
            for name in study.model.open_inputs
            if start[name] not in study.model.input(name).options
        }
        self._study = study = accepting(study, texts) if texts else study
        named = {*given, *study.fixed, *study.variables} - _left_to_follow(study, given, start)
        self._start = {item.name: start[item.name] for item in study.model.inputs if item.name in named}
        self._real = [item for item in study.model.inputs if item.name in named and item.numeric and not item.integer]
        self._low = np.array([item.low for item in self._real])
        self._high = np.array([item.high for item in self._real])
        self._sizes = np.array([_usual_size(item, self._start[item.name]) for item in self._real])

    def setup(self) -> None:
        for item in self._real:
            self.add_input(item.name, float(self._start[item.name]), units=_units(item.unit), desc=item.meaning)
        for output in self._study.model.outputs:
            self.add_output(output.name, units=_units(output.unit), desc=output.meaning)
        self.add_output("feasible", desc="1 if the design meets the study's constraints, else 0")
        if self._real:
            self.declare_partials([output.name for output in self._study.model.outputs], "*")

    def compute(self, inputs: Any, outputs: Any) -> None:
        given = self._vector(inputs)
        point = given.real.clip(self._low, self._high)
        evaluation = self._evaluated(point[None])
        found = self._outputs_of(evaluation)[:, 0]
        if self.under_approx or self.under_complex_step:
            # OpenMDAO's own step may leave an input's range, or be complex. A slope stands in for such a step.
            beyond = given - point
            moved = np.flatnonzero(beyond)
            found = found + self._slopes(point, moved) @ beyond[moved]
        else:
            self._check(given.real, evaluation)
        for output, value in zip(self._study.model.outputs, found, strict=True):
            outputs[output.name] = value
        outputs["feasible"] = not np.any(list(evaluation.violations().values()))

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        point = self._vector(inputs).real.clip(self._low, self._high)
        slopes = self._slopes(point, np.arange(len(point)))
        for output, row in zip(self._study.model.outputs, slopes, strict=True):
            for item, slope in zip(self._real, row, strict=True):
                partials[output.name, item.name] = slope

    def _vector(self, inputs: Any) -> Array:
        return np.array([inputs[item.name][0] for item in self._real])

    def _evaluated(self, points: Array) -> Evaluation:
        """`points` has a row for each design, and a column for each real input."""
        start = design_columns(self._study, self._start)
        columns = {name: column.repeat(len(points)) for name, column in start.items()}
        columns |= {item.name: points[:, place].copy() for place, item in enumerate(self._real)}
        return compute(self._study, columns, len(points))

    def _outputs_of(self, evaluation: Evaluation) -> Array:
        """Shaped (outputs, designs)."""
        return np.array([evaluation.values[output.name] for output in self._study.model.outputs], dtype=float)

    def _check(self, given: Array, evaluation: Evaluation) -> None:
        for item, value in zip(self._real, given, strict=True):
            if out_of_range(item, value):
                raise om.AnalysisError(f"{item.name}: {value:g} is outside {item.low:g} to {item.high:g} {item.unit}")
        if failures := [name for name, mask in evaluation.failures.items() if mask[0]]:
            raise om.AnalysisError(f"the model fails on this design: {', '.join(failures)}")
        for name in (name for name, mask in evaluation.warnings.items() if mask[0]):
            warnings.warn(f"{self.pathname}: {self._study.model.warnings[name]} ({name}).", stacklevel=1)

    def _slopes(self, point: Array, places: Array) -> Array:
        """Shaped (outputs, places): central differences in the inputs at these places.

        A step ends where its input's range does. One on which the model fails is not taken, which leaves the other.
        """
        if not len(places):
            return np.zeros((len(self._study.model.outputs), 0))
        scales = np.minimum(np.abs(point), self._high - self._low)
        steps = np.diag(np.maximum(STEP * scales, LEAST_STEP * self._sizes))[places]
        points = np.vstack([point, point + steps, point - steps]).clip(self._low, self._high)
        evaluation = self._evaluated(points)
        row_to_use = np.where(evaluation.failed(), 0, np.arange(len(points)))  # the middle, for a step that fails
        above, below = np.split(row_to_use[1:], 2)
        values = self._outputs_of(evaluation)
        widths = points[above, places] - points[below, places]
        return np.asarray((values[:, above] - values[:, below]) / np.where(widths == 0, 1, widths))


def _usual_size(item: Input, start: float) -> float:
    """What counts as not small for an input, up to 1 in its unit. A thickness in metres has far less."""
    hints = [1.0, item.high - item.low]
    if item.unit not in NO_NATURAL_ZERO:
        hints += [abs(start), abs(float(item.default or 0)), item.low]
    return min(hint for hint in hints if hint > 0)


def _left_to_follow(study: Study, given: Mapping[str, Any], start: pd.Series) -> set[str]:
    """The inputs that a row of results states, but that only follow others there. They go on doing so."""
    if not any(output.name in given for output in study.model.outputs):
        return set()
    stated = design_columns(study, {item.name: start[item.name] for item in study.model.inputs})
    frame = pd.DataFrame([given])
    with warnings.catch_warnings(action="ignore"):  # evaluating the design has given them
        columns = StatedFollowers(study, frame, Problems("design")).left_to_follow(stated, frame.index)
    return {name for name in study.followers if np.isnan(columns[name][0])}
