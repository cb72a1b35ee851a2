"""A design's scatter, as the report and the scatter page show it. `brief` is that of `optim.analysis.scattering`."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from optim.report.causes import Causes, bounds_text
from optim.report.noise import varies
from optim.report.wordings import Wordings
from optim.report.words import Words
from optim.study.checked import RELIABILITY

OBJECTIVE_DISTANCE = 4  # an objective ranks with a limit that is so many standard deviations away


class Spreads(NamedTuple):
    """`drawn` is for spreads.js. `left_out` names the quantities that vary and found no room."""

    drawn: list[dict[str, Any]]
    left_out: list[str]

    @property
    def names(self) -> list[str]:
        """Of every quantity that varies."""
        return [*(spread["quantity"]["name"] for spread in self.drawn), *self.left_out]


def spreads(brief: Mapping[str, Any], causes: Causes, wordings: Wordings, room: int | None = None) -> Spreads:
    """The histograms, those nearest to failing first. One in which samples fail is drawn even if there is no `room`."""

    def rank(spread: Mapping[str, Any]) -> tuple[float, float]:
        distances = [abs(limit.bound - spread["p50"]) / spread["sd"] for limit in causes.limits_on(spread["name"])]
        return -spread["share_failing"], min(distances, default=OBJECTIVE_DISTANCE)

    def histogram(spread: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "quantity": wordings.quantity(spread["name"]),
            "edges": spread["edges"],
            "shares": spread["shares"],
            "limits": causes.bounds_on(spread["name"]),
            "shareFailing": spread["share_failing"],
            "drivers": [(wordings.si.label(name), share) for name, share in spread["drivers"]],
        }

    varying = [each for each in brief["spreads"] if varies(np.array(each["edges"]), wordings.si.unit(each["name"]))]
    drawn, left_out = [], []
    for place, spread in enumerate(sorted(varying, key=rank)):
        if place < (room or math.inf) or spread["share_failing"]:
            drawn.append(histogram(spread))
        else:
            left_out.append(spread["name"])
    return Spreads(drawn, left_out)


def findings(brief: Mapping[str, Any], causes: Causes, words: Words) -> dict[str, Any]:
    """What fails and what warns, each with its share of the samples. Earlier releases stored no warnings."""
    return {
        "failures": [(share, causes.failure(words, name)) for name, share in brief["causes"].items()],
        "warnings": [
            (share, causes.warning(words, name)) for name, share in brief.get("warnings", {}).items() if share
        ],
        "cautions": [words.prose(caution) for caution in brief.get("cautions", ())],
    }


def missed_reliability(brief: Mapping[str, Any], causes: Causes, words: Words) -> dict[str, Any] | None:
    """The study's least reliability, if the samples fall short of it, and whether chance could explain that."""
    for limit in causes.limits_on(RELIABILITY):
        if limit.side == "min" and brief["reliability"] < limit.bound:
            return {"limit": bounds_text(words, [limit]), "is_certain": brief["interval"][1] < limit.bound}
    return None
