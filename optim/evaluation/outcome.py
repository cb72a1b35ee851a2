"""One pass of a model over arrays of designs, and what comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from models.base.declaration import Array, Design, Input, Output, pieces
from optim.evaluation import extremes
from optim.evaluation.returns import call
from optim.study.arrays import Columns, computed, model_inputs, out_of_range
from optim.study.checked import Study, is_used

NOT_FINITE = "no_finite_result"


@dataclass(frozen=True)
class Evaluation:
    """Every input and output of some designs, and masks of the ways in which the model failed on them."""

    study: Study
    size: int
    values: dict[str, Array]
    failures: dict[str, Array]
    pieces: dict[str, Array] = field(default_factory=dict)  # of the objectives and limits that have any
    warnings: dict[str, Array] = field(default_factory=dict)
    # Where reliability was estimated, arrays shaped like `component_excess`. "rate" is the share that fails each
    # component as built. Near the wanted reliability, its logarithm is "log_rate" plus "slope" times added excess.
    # "direction" has one more axis in front, for the inputs that scatter: it is the way in which the component fails.
    # "is_sampled" has an entry for each design: where it is true, the slopes and directions say little.
    risks: dict[str, Array] = field(default_factory=dict)
    is_as_built: bool = False

    def objectives(self) -> Array:
        """Shaped (designs, objectives), all to be minimized."""
        return np.stack([o.sign * self.values[o.name] for o in self.study.objectives], axis=1)

    def excess(self) -> Array:
        """Shaped (limits, designs): how far each design is past each limit, in the limit's unit."""
        limits = self.study.limits
        values = self.with_outputs() if any(limit.used_when for limit in limits) else self.values
        rows = [limit.excess_in(values) if limit.used_when else limit.excess(values[limit.name]) for limit in limits]
        return np.array(rows).reshape(len(rows), self.size)

    def components(self, name: str, want_high: bool) -> Array:
        """Shaped (components, designs): the smooth functions that an output is the worst of, or else the output.

        They help only on the side on which the worst of them counts. A single one is the output without its steps.
        """
        parts = self.pieces.get(name)
        worst_is_low = getattr(self.study.model.quantities[name], "worst", "") == "low"
        if parts is not None and (len(parts) == 1 or worst_is_low == want_high):
            return parts
        return self.values[name][None]

    def component_counts(self) -> list[int]:
        """For each physical limit."""
        return [len(self.components(limit.name, limit.side == "min")) for limit in self.study.physical_limits]

    def component_excess(self, counts: Sequence[int] | None = None, smooth: bool = False) -> Array:
        """Shaped (components, designs): how far each component of each physical limit is past its bound.

        `counts` are those of another evaluation, whose rows these must match. Only with `smooth` are steps left out.
        A limit that a design does not use has an excess of −1, and so has a nominal limit in a design as built.
        """
        rows = [np.empty((0, self.size))]
        limits = self.study.physical_limits
        values = self.with_outputs() if any(limit.used_when for limit in limits) else self.values
        for limit, count in zip(limits, counts or self.component_counts(), strict=True):
            parts = self.components(limit.name, limit.side == "min")
            if len(parts) != count or (count == 1 and not smooth):
                parts = np.broadcast_to(self.values[limit.name], (count, self.size))
            applies = not (limit.is_nominal and self.is_as_built) and is_used(limit.used_when, values)
            rows.append(np.where(applies, limit.excess(parts), -1.0))
        return np.concatenate(rows)

    def failure_rates(self) -> Array:
        """Shaped (physical limits, designs): the share that fails each limit as built, once reliability is known."""
        counts = np.array(self.component_counts(), dtype=np.intp)
        return np.maximum.reduceat(self.risks["rate"], np.cumsum(counts) - counts, axis=0)

    def with_outputs(self) -> dict[str, Any]:
        """The designs as a model's check and detail take them."""
        return {**self.values, **model_inputs(self.study, self.values)}

    def failed(self) -> Array:
        return np.asarray(np.any(list(self.failures.values()), axis=0))

    def violations(self, by_column: bool = False) -> dict[str, Array]:
        """For each constraint and failure, the designs that it rules out.

        A constraint has its name in the study or, `by_column`, that of each column that it is judged by.
        """
        masks: dict[str, Array] = {}
        for limit, excess in zip(self.study.limits, self.excess(), strict=True):
            name = limit.name if by_column else limit.key
            masks[name] = masks.get(name, False) | (excess > 0)
        return masks | {name: mask | masks.get(name, False) for name, mask in self.failures.items()}


def run_model(
    study: Study, inputs: Columns, size: int, design: Design | None = None, doubted: Sequence[Input] = ()
) -> Evaluation:
    """`inputs` are complete, and with a `design` its hardware stays as it was built. Reliability is left at 1.

    An input that is `doubted`, or that a formula gives, may lie outside its range. That is a failure of its name.
    """
    model, values, doubted = study.model, dict(inputs), [*study.tied, *doubted]
    strays = {item.name: out_of_range(item, values[item.name]) for item in doubted}
    x = model_inputs(study, values | {item.name: within_range(item, values[item.name]) for item in doubted})
    of_the_study = {*study.formulas, *study.on_reliability}
    names = [output.name for output in model.outputs if output.name not in of_the_study and not output.extreme_of]
    if design and model.as_built:
        results = call(model, model.as_built, x | {"design": design}, size, names)
        values |= {item.name: results[item.name] for item in model.inputs if item.name in results}
    else:
        results = call(model, model.function, x, size, names)
    parts = {name: results[pieces(name)] for name in names if pieces(name) in results}
    values |= {output.name: results.get(output.name, np.ones(size)) for output in model.outputs}
    _derive(study, values, parts, size)
    if study.extremes:
        parts |= extremes.candidates(study, values, results, size)
        values |= {name: extreme.of(parts[name]) for name, extreme in study.extremes.items()}
    failures = {name: results[name] != 0 for name in model.failures} | strays
    for rule in model.rules:
        failures[rule.name] = failures.get(rule.name, False) | rule.broken(x)
    finite, explained = np.ones(size, dtype=bool), np.any([np.zeros(size, dtype=bool), *failures.values()], axis=0)
    for name in (output.name for output in model.outputs if output.name not in study.on_reliability):
        finite &= np.isfinite(values[name])
    parts = {name: parts[name] for name in study.watched if name in parts}
    warned = {name: (results[name] != 0) & ~explained for name in model.warnings}
    failures[NOT_FINITE] = ~finite & ~explained
    return Evaluation(study, size, values, failures, parts, warned, is_as_built=design is not None)


def within_range(item: Input, column: Array) -> Array:
    """So that a model never meets a value that it was promised not to."""
    column = np.nan_to_num(column).clip(item.low, item.high)
    return column.round() if item.integer else column


def _derive(study: Study, values: dict[str, Array], parts: dict[str, Array], size: int) -> None:
    """Adds the outputs that formulas give. One that rests on an output with stairs gets a smooth piece too."""
    for name, formula in study.formulas.items():
        if isinstance(study.model.quantities[name], Output):
            values[name] = computed(study, name, values, size)
            if smooth := {other: parts[other][0] for other in formula.names if len(parts.get(other, ())) == 1}:
                parts[name] = computed(study, name, values | smooth, size)[None]
