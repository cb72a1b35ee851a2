"""Prepares one design's scatter for the report and for the scatter page: its histograms, and what fails or warns.

Throughout, `scatter` is the summary of the samples that `optim.analysis.scattering` makes for a page, and that
`details.json` stores under "scatter". A *spread* is its entry for one quantity, with a histogram and statistics.
In a spread, "edges" are the two ends of the histogram, and "shares" the share of the samples in each bin. "p50" is the
median, "sd" the standard deviation, and "drivers" pairs the inputs that matter most with their share of the variance.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from optim.report.causes import Causes, bounds_text
from optim.report.noise import varies
from optim.report.page_words import PageWords
from optim.report.words import Words
from optim.study.checked import RELIABILITY

OBJECTIVE_DISTANCE = 4  # a quantity without limits ranks as if it had one this many standard deviations away


class Histograms(NamedTuple):
    """The quantities that vary under scatter."""

    drawn: list[dict[str, Any]]  # each as the type `Spread` of spreads.js
    left_out: list[str]  # the names of those for which the page has no room

    @property
    def names(self) -> list[str]:
        """Return the name of every quantity that varies, whether it is drawn or not."""
        drawn_names = [histogram["quantity"]["name"] for histogram in self.drawn]
        return [*drawn_names, *self.left_out]


class SampleFinding(NamedTuple):
    """A failure or a warning that some of the samples have."""

    share: float  # of the samples, from 0 to 1
    text: str


class ScatterFindings(NamedTuple):
    """What a page says about the samples, in words."""

    failures: list[SampleFinding]
    warnings: list[SampleFinding]
    cautions: list[str]  # on how far the statistics can be trusted


class MissedReliability(NamedTuple):
    """A lower limit on reliability that the samples do not reach."""

    limit: str  # such as "at least 0.99"
    is_certain: bool  # whether the whole confidence interval lies below it, so that chance cannot explain the miss


def histograms(
    scatter: Mapping[str, Any], causes: Causes, page_words: PageWords, most: int | None = None
) -> Histograms:
    """Return the histogram of each quantity that varies, those nearest to failing first.

    Only the first `most` are drawn, and any further one in which samples fail.
    """
    varying = [spread for spread in scatter["spreads"] if _varies(spread, page_words.si)]
    varying.sort(key=lambda spread: (-spread["share_failing"], _distance_to_limit(spread, causes)))

    drawn = []
    left_out = []
    for rank, spread in enumerate(varying):
        if rank < (most or math.inf) or spread["share_failing"]:
            drawn.append(_histogram(spread, causes, page_words))
        else:
            left_out.append(spread["name"])
    return Histograms(drawn, left_out)


def _varies(spread: Mapping[str, Any], words: Words) -> bool:
    return varies(np.array(spread["edges"]), words.unit(spread["name"]))


def _distance_to_limit(spread: Mapping[str, Any], causes: Causes) -> float:
    """Return the distance from a quantity's median to its nearest limit, in standard deviations."""
    distances = [abs(limit.bound - spread["p50"]) / spread["sd"] for limit in causes.limits_on(spread["name"])]
    return float(min(distances, default=OBJECTIVE_DISTANCE))


def _histogram(spread: Mapping[str, Any], causes: Causes, page_words: PageWords) -> dict[str, Any]:
    """Return a spread as the type `Spread` of spreads.js."""
    return {
        "quantity": page_words.describe_quantity(spread["name"]),
        "edges": spread["edges"],
        "shares": spread["shares"],
        "limits": causes.script_limits(spread["name"]),
        "shareFailing": spread["share_failing"],
        "drivers": [(page_words.si.label(name), share) for name, share in spread["drivers"]],
    }


def findings(scatter: Mapping[str, Any], causes: Causes, words: Words) -> ScatterFindings:
    """Return each failure and each warning in words, with its share of the samples."""
    failing = scatter["causes"]
    warned = scatter.get("warnings", {})  # a run of an earlier release stores none
    return ScatterFindings(
        failures=[SampleFinding(share, causes.failure_text(words, name)) for name, share in failing.items()],
        warnings=[SampleFinding(share, causes.warning_text(words, name)) for name, share in warned.items() if share],
        cautions=[words.prose(caution) for caution in scatter.get("cautions", ())],
    )


def missed_reliability(scatter: Mapping[str, Any], causes: Causes, words: Words) -> MissedReliability | None:
    """Return the study's lower limit on reliability if the samples fall short of it, and otherwise None."""
    for limit in causes.limits_on(RELIABILITY):
        if limit.side == "min" and scatter["reliability"] < limit.bound:
            _, interval_high = scatter["interval"]
            return MissedReliability(bounds_text(words, [limit]), is_certain=interval_high < limit.bound)
    return None
