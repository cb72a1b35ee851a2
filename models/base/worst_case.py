"""Turns a model into one whose every output is its worst over several conditions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from models.base.declaration import Array, Conditions, Curve, Inputs, Model, Outputs, Rule, pieces
from models.base.drawing import View


def in_each(name: str) -> str:
    """The key under which such a model also returns a result in every condition, shaped (conditions, designs)."""
    return f"{name}.in_each"


class _Worst:
    def __init__(self, model: Model, conditions: Conditions) -> None:
        self.model, self.conditions = model, conditions
        self.low = {output.name for output in model.outputs if output.worst == "low"}

    def inputs(self, x: Inputs, label: str) -> Inputs:
        size = next(len(column) for column in x.values() if isinstance(column, np.ndarray))
        return {**x, **{name: np.full(size, value) for name, value in self.conditions[label].items()}}

    def _each(self, function: Callable[[Inputs], Outputs], x: Inputs) -> dict[str, Array]:
        results = [function(self.inputs(x, label)) for label in self.conditions]
        return {name: np.stack([result[name] for result in results]) for name in results[0]}

    def _worst(self, each: Outputs) -> dict[str, Array]:
        """A failure, or a NaN, in any condition comes through."""
        found = {}
        for name, values in each.items():
            if values.ndim == 2:  # pieces have one more axis
                found[name] = values.min(axis=0) if name in self.low else values.max(axis=0)
                found[in_each(name)] = values
        return found

    def extremes(self, function: Callable[[Inputs], Outputs], x: Inputs) -> Outputs:
        return self._worst(self._each(function, x))

    def of(self, function: Callable[[Inputs], Outputs], x: Inputs) -> Outputs:
        each = self._each(function, x)
        parts = {pieces(o.name): np.vstack(list(each.get(pieces(o.name), each[o.name]))) for o in self.model.outputs}
        return self._worst(each) | parts

    def broken(self, rule: Rule, label: str, x: Inputs) -> Array:
        return rule.broken(self.inputs(x, label))

    def governing(self, x: Inputs) -> dict[str, Array]:
        """For each output that differs between conditions, each design's worst one."""
        each, labels = self._each(self.model.function, x), np.array(list(self.conditions))
        varying = [output.name for output in self.model.outputs if np.ptp(each[output.name], axis=0).any()]
        return {n: labels[each[n].argmin(axis=0) if n in self.low else each[n].argmax(axis=0)] for n in varying}

    def _decisive(self, x: Inputs) -> tuple[str, Inputs]:
        """The condition that is worst for the decisive output, and the design in it."""
        label = str(self.governing(x).get(self.model.decisive, list(self.conditions))[0])
        inputs = self.inputs(x, label)
        return label, {**inputs, **self.model.function(inputs)}

    def detail(self, function: Callable[[Inputs], list[Curve]], x: Inputs) -> list[Curve]:
        label, design = self._decisive(x)
        axis, *curves = function(design)
        return [axis._replace(panel=f"{axis.panel}; in {label}"), *curves]

    def drawing(self, function: Callable[[Inputs], list[View]], x: Inputs) -> list[View]:
        label, design = self._decisive(x)
        return [view._replace(title=f"{view.title}; in {label}") if view.flown else view for view in function(design)]


def over_conditions(model: Model, conditions: Conditions) -> Model:
    """The inputs that every condition gives are no longer inputs. Each output must declare its `worst`."""
    worst, cost = _Worst(model, conditions), model.seconds_per_design
    given = set.intersection(*(set(condition) for condition in conditions.values()))
    rules = []
    for rule in model.rules:
        # A rule on an input that the conditions give is checked in each of them; any other, in the first.
        labels = [label for label, values in conditions.items() if rule.name in values]
        for label in labels or list(conditions)[:1]:
            message = rule.message + f", in the condition {label}" * bool(labels)
            rules.append(Rule(rule.name, message, partial(worst.broken, rule, label)))
    return replace(
        model,
        inputs=[replace(i, seconds=i.seconds * len(conditions)) for i in model.inputs if i.name not in given],
        function=partial(worst.of, model.function),
        as_built=model.as_built and partial(worst.of, model.as_built),
        summary=f"{model.summary}, at its worst over {len(conditions)} conditions",
        rules=rules,
        check=model.check and replace(model.check, function=partial(worst.extremes, model.check.function)),
        detail=model.detail and partial(worst.detail, model.detail),
        drawing=model.drawing and partial(worst.drawing, model.drawing),
        governing=worst.governing,
        seconds_per_design=cost * len(conditions) if isinstance(cost, float) else cost,
    )
