"""Measures how each component of a design's limits moves with each input that scatters.

This is the first step of `first_order.py`. The design as built is evaluated in the middle of its scatter, and at two
*probes* for each input. A probe moves that input alone, to a high draw u₊ > 0 or a low draw u₋ < 0. For n inputs, that
makes 2·n + 1 evaluations.

If a component's excess rises by r₊ from the middle to the high probe, and by r₋ to the low one, then

    slope     = (r₊ − r₋) / (u₊ − u₋)
    curvature = (r₊/u₊ − r₋/u₋) / (u₊ − u₋)

The curvature is the coefficient of u² in the parabola through the three points.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.saddlepoint import TINY, draw_variances

# The shift in a component's mean, in its standard deviations, below which its curvature is ignored.
NEGLIGIBLE_MEAN_SHIFT = 0.05
SHORTEST_DRAW = 1e-9  # stands in for a draw of 0, as in an input that lies at an end of its range
SAFE_MARGIN = 1.0  # any positive margin would do, for a component that nothing moves


class Probes(NamedTuple):
    """What the probes show. The arrays are shaped (designs, components, inputs), unless their comments say otherwise.

    Margins and rises are in the unit of their limit, and slopes in that unit for each unit of a draw.
    """

    margins: Array  # (designs, components): how far inside its bound the middle of the scatter lies
    high_rises: Array  # r₊, the rise in excess from the middle to the high probe
    low_rises: Array  # r₋, likewise to the low probe
    slopes: Array  # from one probe to the other
    worst_slopes: Array  # from the middle to the probe with the greater excess
    curvatures: Array
    is_unsolved: Array  # (designs,): whether the model failed in the middle or at any probe

    def can_fail(self, is_normal: Array) -> Array:
        """Return which components move with scatter and may pass their bound, shaped (designs, components)."""
        worst_rises = np.maximum(np.maximum(self.high_rises, self.low_rises), 0)
        # Normal inputs seldom reach their probes together, so their rises add as squares. Uniform ones may do so.
        normal_rise = np.linalg.norm(worst_rises[..., is_normal], axis=2)
        uniform_rise = worst_rises[..., ~is_normal].sum(axis=2)
        reaches_bound = normal_rise + uniform_rise >= self.margins
        moves = (np.abs(self.high_rises) + np.abs(self.low_rises)).any(axis=2)
        return np.asarray(reaches_bound & moves)

    def rises_on_both_sides(self) -> Array:
        """Return which components use up over half of their margin at both probes of one input."""
        lesser_rises = np.minimum(self.high_rises, self.low_rises)
        return np.asarray(lesser_rises.max(axis=2) > np.abs(self.margins) / 2)

    def curves_across_slope(self, is_normal: Array) -> Array:
        """Return which components curve across their own slope, where a line search along that slope cannot see it.

        Curvature shifts a component's mean by Σ curvatureᵢ·varianceᵢ, summed over the inputs' draws. Of each input's
        term, the share 1 − αᵢ² lies across the slope, where αᵢ² is that input's share of the component's variance.
        """
        variances = draw_variances(is_normal)
        variance_by_input = self.slopes**2 * variances
        variance = variance_by_input.sum(axis=2)
        share_across = 1 - variance_by_input / (variance[..., None] + TINY)
        mean_shift = (self.curvatures * variances * share_across).sum(axis=2)
        return np.asarray(np.abs(mean_shift) >= NEGLIGIBLE_MEAN_SHIFT * np.sqrt(variance))


def probe(built: BuiltDesigns, rows: Array, low_draws: Array, high_draws: Array) -> Probes:
    """Evaluate these `rows` of `built` in the middle of their scatter, and with each input alone at two draws.

    `low_draws` and `high_draws` are u₋ and u₊, shaped (designs, inputs).
    """
    excess, is_unsolved = _excess_at_probes(built, rows, low_draws, high_draws)
    rises = np.nan_to_num(excess[..., 1:] - excess[..., :1])

    # A model may repeat a component, so that every design has the same number of them. One that equals the component
    # before it at every point is set aside as one that cannot fail.
    is_copy = np.zeros(excess.shape[:2], dtype=bool)
    is_copy[:, 1:] = (excess[:, 1:] == excess[:, :-1]).all(axis=2)
    margins = np.where(is_copy, SAFE_MARGIN, -np.nan_to_num(excess[..., 0]))
    rises[is_copy] = 0

    input_count = high_draws.shape[1]
    high_rises = rises[..., :input_count]
    low_rises = rises[..., input_count:]
    high = np.maximum(high_draws, SHORTEST_DRAW)[:, None]
    low = np.minimum(low_draws, -SHORTEST_DRAW)[:, None]
    return Probes(
        margins=margins,
        high_rises=high_rises,
        low_rises=low_rises,
        slopes=(high_rises - low_rises) / (high - low),
        worst_slopes=np.where(high_rises > low_rises, high_rises / high, low_rises / low),
        curvatures=(high_rises / high - low_rises / low) / (high - low),
        is_unsolved=is_unsolved,
    )


def _excess_at_probes(built: BuiltDesigns, rows: Array, low_draws: Array, high_draws: Array) -> tuple[Array, Array]:
    """Return each component's excess at every point, and for each design whether the model failed at any point.

    The excess is shaped (designs, components, points), with NaN where the model failed. The first point is the middle.
    Then come each input's high probe, and then each input's low probe.
    """
    design_count, input_count = high_draws.shape
    point_count = 2 * input_count + 1
    one_at_a_time = np.eye(input_count)
    middle = np.zeros((design_count, 1, input_count))
    draws = np.concatenate([middle, high_draws[:, None] * one_at_a_time, low_draws[:, None] * one_at_a_time], axis=1)

    evaluation = built.evaluate_scattered(rows.repeat(point_count), draws.reshape(-1, input_count))

    excess = evaluation.component_excess(built.sized.component_counts())
    excess = excess.reshape(len(excess), design_count, point_count).transpose(1, 0, 2)
    is_unsolved = evaluation.unsolved().reshape(design_count, -1)
    return np.where(is_unsolved[:, None], np.nan, excess), np.asarray(is_unsolved.any(axis=1))
