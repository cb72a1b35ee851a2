"""Turns a model of one condition into a model whose every output is its worst over several conditions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from models.base.batch import components_key
from models.base.declaration import Array, Conditions, Curve, Inputs, Model, Outputs, Rule
from models.base.drawing import View


def per_condition_key(name: str) -> str:
    """Return the key under which such a model also returns a result in every condition.

    That array is shaped (conditions, designs).
    """
    return f"{name}.in_each"


def over_conditions(model: Model, conditions: Conditions) -> Model:
    """Return the model that evaluates `model` in every condition, and reports the worst value of each output.

    Each output must declare which extreme is its `worst`. An input that every condition sets is no longer an input.
    """
    worst_case = _WorstCase(model, conditions)
    count = len(conditions)
    set_by_all = set.intersection(*(set(condition) for condition in conditions.values()))
    inputs = [replace(item, seconds=item.seconds * count) for item in model.inputs if item.name not in set_by_all]
    cost = model.seconds_per_design
    # `a and b` leaves each optional part None where the model has none.
    return replace(
        model,
        inputs=inputs,
        function=partial(worst_case.evaluate, model.function),
        as_built=model.as_built and partial(worst_case.evaluate, model.as_built),
        summary=f"{model.summary}, at its worst over {count} conditions",
        rules=worst_case.rules(),
        check=model.check and replace(model.check, function=partial(worst_case.extremes, model.check.function)),
        detail=model.detail and partial(worst_case.detail, model.detail),
        drawing=model.drawing and partial(worst_case.drawing, model.drawing),
        governing=worst_case.governing,
        seconds_per_design=cost * count if isinstance(cost, float) else cost,
    )


class _WorstCase:
    """Runs a model's functions in each of several conditions, whose *labels* are the keys of `conditions`.

    A *result* is anything that such a function returns: an output, a failure, a warning or an output's components.
    """

    def __init__(self, model: Model, conditions: Conditions) -> None:
        self.model = model
        self.conditions = conditions
        self.worst_when_low = {output.name for output in model.outputs if output.worst == "low"}

    def evaluate(self, function: Callable[[Inputs], Outputs], inputs: Inputs) -> Outputs:
        """Return the worst of each result, and each output's smooth components, which `components_key` explains.

        The components of a worst case are the output's own components in every condition or, if it has none, its
        value in every condition.
        """
        by_condition = self._in_every_condition(function, inputs)
        results = self._worst_of(by_condition)
        for output in self.model.outputs:
            key = components_key(output.name)
            results[key] = np.vstack(list(by_condition.get(key, by_condition[output.name])))
        return results

    def extremes(self, function: Callable[[Inputs], Outputs], inputs: Inputs) -> Outputs:
        """Return the worst of each result, for a function that need not give every output."""
        return self._worst_of(self._in_every_condition(function, inputs))

    def governing(self, inputs: Inputs) -> dict[str, Array]:
        """Return the label of each design's worst condition, for each output that differs between the conditions."""
        by_condition = self._in_every_condition(self.model.function, inputs)
        labels = np.array(list(self.conditions))
        worst_labels = {}
        for output in self.model.outputs:
            values = by_condition[output.name]
            if np.ptp(values, axis=0).any():
                worst = values.argmin(axis=0) if output.name in self.worst_when_low else values.argmax(axis=0)
                worst_labels[output.name] = labels[worst]
        return worst_labels

    def rules(self) -> list[Rule]:
        """Return the model's rules, each tied to a condition.

        A rule on an input that conditions set is checked in each of those. Any other is checked in the first.
        """
        first_label = next(iter(self.conditions))
        rules = []
        for rule in self.model.rules:
            labels = [label for label, values in self.conditions.items() if rule.name in values]
            for label in labels or [first_label]:
                message = f"{rule.message}, in the condition {label}" if labels else rule.message
                rules.append(Rule(rule.name, message, broken=partial(self._is_broken, rule, label)))
        return rules

    def detail(self, function: Callable[[Inputs], list[Curve]], inputs: Inputs) -> list[Curve]:
        """Return one design's curves in its decisive condition, which the title of their axis names."""
        label, design = self._in_decisive_condition(inputs)
        axis, *curves = function(design)
        return [axis._replace(panel=f"{axis.panel}; in {label}"), *curves]

    def drawing(self, function: Callable[[Inputs], list[View]], inputs: Inputs) -> list[View]:
        """Return one design's views in its decisive condition. Those that depend on the condition name it."""
        label, design = self._in_decisive_condition(inputs)
        return [
            view._replace(title=f"{view.title}; in {label}") if view.depends_on_condition else view
            for view in function(design)
        ]

    def _is_broken(self, rule: Rule, label: str, inputs: Inputs) -> Array:
        return rule.broken(self._inputs_in(label, inputs))

    def _inputs_in(self, label: str, inputs: Inputs) -> Inputs:
        """Return the designs' inputs with the values that one condition sets."""
        size = next(len(column) for column in inputs.values() if isinstance(column, np.ndarray))
        return {**inputs, **{name: np.full(size, value) for name, value in self.conditions[label].items()}}

    def _in_every_condition(self, function: Callable[[Inputs], Outputs], inputs: Inputs) -> dict[str, Array]:
        """Return each of the function's results, with the conditions as a new first axis."""
        results = [function(self._inputs_in(label, inputs)) for label in self.conditions]
        return {name: np.stack([result[name] for result in results]) for name in results[0]}

    def _worst_of(self, by_condition: Outputs) -> dict[str, Array]:
        """Return each result's worst value, and its values in every condition under the key `per_condition_key(name)`.

        A failure, a warning or a NaN in any one condition comes through.
        """
        results = {}
        for name, values in by_condition.items():
            is_components = values.ndim != 2  # those have one axis more than (conditions, designs)
            if not is_components:
                results[name] = values.min(axis=0) if name in self.worst_when_low else values.max(axis=0)
                results[per_condition_key(name)] = values
        return results

    def _in_decisive_condition(self, inputs: Inputs) -> tuple[str, Inputs]:
        """Return the condition that is worst for the model's `decisive` output, and one design's values in it.

        If that output is the same in all conditions, the first is taken.
        """
        labels = self.governing(inputs).get(self.model.decisive, list(self.conditions))
        label = str(labels[0])
        in_condition = self._inputs_in(label, inputs)
        return label, {**in_condition, **self.model.function(in_condition)}
