"""Makes one pass of a model over arrays of designs, and holds what comes of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from models.base.batch import Design, components_key
from models.base.declaration import Array, Input, Inputs, Output
from optim.evaluation import extremes
from optim.evaluation.returns import call_model
from optim.study.arrays import Columns, evaluate_formula, model_inputs, out_of_range
from optim.study.checked import Limit, Study, is_used

NOT_FINITE = "no_finite_result"  # the name of the failure in which an output is NaN or infinite for no other reason
UNUSED_EXCESS = -1.0  # the excess of a component whose limit does not apply to a design, which is safely within it


@dataclass(frozen=True)
class Evaluation:
    """Every input and output of some designs, and the ways in which the model failed on them.

    In every array that it holds, the designs lie along the last axis.
    """

    study: Study
    size: int  # the number of designs
    values: dict[str, Array]  # the column of each input and output, and of each record's field that was changed
    failures: dict[str, Array]  # for each way in which the model can fail, a mask of the designs on which it did
    # For the objectives and limited quantities that have any: their components, shaped (components, designs).
    output_components: dict[str, Array] = field(default_factory=dict)
    warnings: dict[str, Array] = field(default_factory=dict)  # for each of the model's warnings, a mask of the designs
    # How each component fails as built: "rate", "log_rate", "slope", "direction" and "is_sampled", which
    # `reliability.ComponentRisks` describes. It is empty unless reliability was estimated.
    risks: dict[str, Array] = field(default_factory=dict)
    is_as_built: bool = False  # whether the designs kept hardware that had been sized before

    def objectives(self) -> Array:
        """Return the objectives, shaped (designs, objectives). Those to be maximized are negated."""
        columns = [objective.sign * self.values[objective.name] for objective in self.study.objectives]
        return np.stack(columns, axis=1)

    def excess(self) -> Array:
        """Return how far each design is past each limit, in the limit's unit, shaped (limits, designs)."""
        limits = self.study.limits
        values = self._values_to_judge(limits)
        rows = [limit.excess_in(values) if limit.used_when else limit.excess(values[limit.name]) for limit in limits]
        return np.array(rows).reshape(len(rows), self.size)

    def components(self, name: str, want_high: bool) -> Array:
        """Return the smooth functions that an output is the worst of, shaped (components, designs).

        `want_high` says whether a high value is sought, as under a lower limit. An output that is the least of several
        components is high only if all of them are, so they can stand for it where a high value is sought. Likewise,
        those of an output that is their greatest can stand for it where a low value is sought. In the opposite cases,
        and for an output that has none, the result is the output itself. A single component is the output without its
        steps, and serves whichever is sought.
        """
        components = self.output_components.get(name)
        is_least_of_them = getattr(self.study.model.quantities[name], "worst", "") == "low"
        if components is not None and (len(components) == 1 or is_least_of_them == want_high):
            return components
        return self.values[name][None]

    def component_counts(self) -> list[int]:
        """Return the number of components of each physical limit."""
        return [len(self._components_of(limit)) for limit in self.study.physical_limits]

    def component_excess(self, counts: Sequence[int] | None = None, smooth: bool = False) -> Array:
        """Return how far each component of each physical limit is past its bound, shaped (components, designs).

        A limit that a design does not use has an excess of −1. In a design as built, so has a *nominal* limit, which
        is one that the study asks only of the design as it is sized.

        Parameters
        ----------
        counts
            The `component_counts` of another evaluation, whose rows these must match. Where a limit has another count
            here, each of its rows is the output itself.
        smooth
            Whether an output with steps is replaced by its single component, which has none.
        """
        limits = self.study.physical_limits
        values = self._values_to_judge(limits)
        blocks = [np.empty((0, self.size))]  # so that a study without limits gets the right shape
        for limit, count in zip(limits, counts or self.component_counts(), strict=True):
            components = self._components_of(limit)
            keeps_steps = count == 1 and not smooth
            if len(components) != count or keeps_steps:
                components = np.broadcast_to(self.values[limit.name], (count, self.size))

            is_waived = limit.is_nominal and self.is_as_built
            applies = not is_waived and is_used(limit.used_when, values)
            blocks.append(np.where(applies, limit.excess(components), UNUSED_EXCESS))
        return np.concatenate(blocks)

    def failure_rates(self) -> Array:
        """Return the share that fails each physical limit as built, shaped (physical limits, designs).

        A limit has the rate of its worst component. Reliability must have been estimated.
        """
        counts = np.array(self.component_counts(), dtype=np.intp)
        first_components = np.cumsum(counts) - counts
        return np.maximum.reduceat(self.risks["rate"], first_components, axis=0)

    def model_values(self) -> dict[str, Any]:
        """Return the inputs as a model takes them, with the outputs beside them, for a model's check or detail."""
        return {**self.values, **model_inputs(self.study, self.values)}

    def unsolved(self) -> Array:
        """Return a mask of the designs on which the model failed in any way."""
        return np.asarray(np.any(list(self.failures.values()), axis=0))

    def violations(self, by_column: bool = False) -> dict[str, Array]:
        """Return a mask of the designs that each constraint and each failure rules out.

        A constraint's mask has the name that it has in the study. With `by_column`, it has the name of the column that
        is tested, which differs where that is the quantity's other extreme over the conditions (see `extremes.py`).
        """
        masks: dict[str, Array] = {}
        for limit, excess in zip(self.study.limits, self.excess(), strict=True):
            name = limit.name if by_column else limit.key
            masks[name] = masks.get(name, False) | (excess > 0)
        for name, has_failed in self.failures.items():
            masks[name] = has_failed | masks.get(name, False)
        return masks

    def _components_of(self, limit: Limit) -> Array:
        return self.components(limit.name, want_high=limit.side == "min")

    def _values_to_judge(self, limits: Sequence[Limit]) -> dict[str, Any]:
        """Return the columns, with options by their names if one of the `limits` applies only to some options."""
        return self.model_values() if any(limit.used_when for limit in limits) else self.values


def run_model(
    study: Study, inputs: Columns, size: int, design: Design | None = None, unchecked: Sequence[Input] = ()
) -> Evaluation:
    """Run the study's model and formulas once on `size` designs. Their reliability is left at 1.

    Parameters
    ----------
    inputs
        A column for every input of the model.
    design
        The sized designs, if their hardware is to stay as it was built.
    unchecked
        The inputs that may lie outside their valid range, beside those that formulas give. A design in which one does
        has a failure of that input's name.
    """
    model = study.model
    values = dict(inputs)

    # The model never meets a value outside the range that it declares.
    unchecked = [*study.tied_inputs, *unchecked]
    range_failures = {item.name: out_of_range(item, values[item.name]) for item in unchecked}
    valid_values = values | {item.name: _clipped_to_range(item, values[item.name]) for item in unchecked}
    arguments = model_inputs(study, valid_values)

    returned_names = _outputs_of_function(study)
    if design and model.as_built:
        results = call_model(model, model.as_built, arguments | {"design": design}, size, returned_names)
        # In a design as built, an input that the hardware was sized for may have become a result.
        values |= {item.name: results[item.name] for item in model.inputs if item.name in results}
    else:
        results = call_model(model, model.function, arguments, size, returned_names)
    components = {name: results[components_key(name)] for name in returned_names if components_key(name) in results}

    # The outputs that the study adds get a placeholder of 1. Formulas and extremes replace theirs below, and
    # `reliability.with_reliability` later replaces the values that rest on reliability.
    values |= {output.name: results.get(output.name, np.ones(size)) for output in model.outputs}
    _add_formula_outputs(study, values, components, size)
    if study.extremes:
        components |= extremes.values_by_condition(study, values, results, size)
        values |= {name: extreme.over_conditions(components[name]) for name, extreme in study.extremes.items()}

    failures = _named_failures(study, arguments, results, range_failures)
    has_named_failure = np.any([np.zeros(size, dtype=bool), *failures.values()], axis=0)
    failures[NOT_FINITE] = ~_has_finite_outputs(study, values, size) & ~has_named_failure

    return Evaluation(
        study=study,
        size=size,
        values=values,
        failures=failures,
        output_components={name: components[name] for name in study.judged_quantities if name in components},
        warnings={name: (results[name] != 0) & ~has_named_failure for name in model.warnings},
        is_as_built=design is not None,
    )


def _clipped_to_range(item: Input, column: Array) -> Array:
    """Return the nearest values that are valid for an input."""
    column = np.nan_to_num(column).clip(item.low, item.high)
    return column.round() if item.integer else column


def _outputs_of_function(study: Study) -> list[str]:
    """Return the names of the outputs that the model's function must give. The study adds the others."""
    added = {*study.formulas, *study.reliability_quantities}
    return [output.name for output in study.model.outputs if output.name not in added and not output.extreme_of]


def _add_formula_outputs(study: Study, values: dict[str, Array], components: dict[str, Array], size: int) -> None:
    """Add the outputs that formulas give to `values`.

    An output with steps has a single component, which is smooth. A formula that uses such an output gets a smooth
    component too, which is added to `components`.
    """
    for name, formula in study.formulas.items():
        if not isinstance(study.model.quantities[name], Output):
            continue
        values[name] = evaluate_formula(study, name, values, size)

        without_steps = {used: components[used][0] for used in formula.names if len(components.get(used, ())) == 1}
        if without_steps:
            components[name] = evaluate_formula(study, name, values | without_steps, size)[None]


def _named_failures(
    study: Study, arguments: Inputs, results: Mapping[str, Array], range_failures: dict[str, Array]
) -> dict[str, Array]:
    """Return a mask for each failure that the model flags, each input out of range, and each of the model's rules."""
    failures = {name: results[name] != 0 for name in study.model.failures} | range_failures
    for rule in study.model.rules:
        failures[rule.name] = failures.get(rule.name, False) | rule.broken(arguments)
    return failures


def _has_finite_outputs(study: Study, values: Columns, size: int) -> Array:
    """Return a mask of the designs whose outputs are all finite. Those that rest on reliability are judged later."""
    is_finite = np.ones(size, dtype=bool)
    for output in study.model.outputs:
        if output.name not in study.reliability_quantities:
            is_finite &= np.isfinite(values[output.name])
    return is_finite
