"""Which assumption to test first: each is moved alone, in the suggested design as built."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from materials import KINDS
from models.base.declaration import Input
from optim.analysis.relaxing import ON_LIMIT
from optim.analysis.result import Result
from optim.analysis.sweeping import build
from optim.errors import Problems
from optim.evaluation.built import Built
from optim.evaluation.outcome import Evaluation
from optim.study.checked import Study, is_used
from optim.study.spreads import changeable

SHARE, KELVINS = 0.2, 5.0  # by which a value with no likely range may be off
DEAREST, MOST = 1.5, 3  # s for a new value of an input, past which its effect is left to a sweep


def _assumed(study: Study, row: Any) -> Iterator[Input]:
    """Defaults that nobody has replaced, guesses with a likely range, and the chosen records' assumed values."""
    for item in study.model.inputs:
        if item.seconds >= DEAREST or item.sizes or not is_used(item.used_when, row):
            continue
        if item.name in study.fixed and item.numeric and not item.integer:
            yield from [item] * bool(item.likely or (item.assumed and study.fixed[item.name] == item.default))
        elif item.catalogue and (record := study.catalogue[item.catalogue].get(row[item.name])):
            fields = (name for name, origin in record.origins.items() if origin.kind == "assumed")
            for field in (name for name in fields if name in KINDS[item.catalogue].units()):
                yield changeable(study, f"{item.name}.{field}", Problems(""), "")


def _effects(
    built: Built, base: Evaluation, item: Input, scales: list[float]
) -> Iterator[tuple[float, dict[str, Any]]]:
    """A limit that breaks outranks any change of an objective."""
    study, value = built.study, float(built.value(item.name)[0])
    step = KELVINS if item.unit == "°C" else SHARE * abs(value)
    ends = np.clip(item.likely[::2] or (value - step, value + step), item.low, item.high).astype(float)
    moved = built.at(np.zeros(2, dtype=np.intp), {item.name: (item, ends)})
    scores = [
        (
            goal.name,
            (moved.values[goal.name] - base.values[goal.name]) * goal.sign / (abs(base.values[goal.name]) or 1),
            False,
        )
        for goal in study.objectives
    ]
    for limit, excess, scale in zip(study.limits, moved.excess(), scales, strict=True):
        scores.append((limit.name, np.where(excess > ON_LIMIT * scale, 100 + np.minimum(excess / scale, 1e3), 0), True))
    for name, each, breaks in scores:
        end = int(np.nan_to_num(each).argmax())
        if each[end] > 1e-3 and name not in study.on_reliability:
            about = {"name": item.name, "value": value, "tried": ends[end], "quantity": name, "breaks": breaks}
            yield float(each[end]), about | {"before": base.values[name][0], "after": moved.values[name][end]}


def doubts(study: Study, result: Result) -> list[dict[str, Any]]:
    row = result.table.iloc[result.suggested]
    built = build(study, row[list(study.variables)])
    scales = [limit.scale for limit in result.run.constraints]
    base = built.at(np.zeros(1, dtype=np.intp), {})
    worst = [
        max(_effects(built, base, item, scales), key=lambda e: e[0], default=None) for item in _assumed(study, row)
    ]
    return [about for _, about in sorted(filter(None, worst), key=lambda effect: -effect[0])[:MOST]]
