"""Explains the names in a design's `violated` and `warnings` columns in words."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from optim.analysis.findings import failure_meanings
from optim.analysis.result import Result
from optim.analysis.stored import study_if_readable
from optim.report.words import STUDY_DIGITS, USUAL_DIGITS, Words
from optim.study.checked import Limit, Study

SIDE_WORDS = {"min": "at least", "max": "at most"}


def bounds_text(words: Words, limits: Iterable[Limit]) -> str:
    """Return the bounds of one quantity's limits, such as "at least 19 mm and at most 100 mm"."""
    digits = USUAL_DIGITS if words.us else STUDY_DIGITS  # in SI, a bound reads as the study has it
    return " and ".join(f"{SIDE_WORDS[limit.side]} {words.value(limit.name, limit.bound, digits)}" for limit in limits)


class Causes(NamedTuple):
    """Everything that can be wrong with a design of one study."""

    limits: Sequence[Limit]  # the study's constraints
    failures: Mapping[str, str]  # the meaning of each way in which the model can fail, by name
    warnings: Mapping[str, str]  # the meaning of each of the model's warnings, by name

    @staticmethod
    def of(study: Study) -> "Causes":
        """Return the causes of a study whose model is at hand."""
        return Causes(study.limits, failure_meanings(study), study.model.warnings)

    @staticmethod
    def of_run(result: Result, violated: Collection[str]) -> "Causes":
        """Return enough of a stored run's causes to explain the names in `violated`.

        A run of an earlier release does not store its model's failures. If one of the names needs them, the model is
        asked.
        """
        failures = result.run.model.failures
        if failures is None and not set(violated) <= set(result.study["constraints"]):
            study = study_if_readable(result)
            if study:
                failures = failure_meanings(study)
        return Causes(result.limits, failures or {}, result.run.model.warnings)

    def limits_on(self, name: str) -> list[Limit]:
        """Return the limits on one quantity."""
        return [limit for limit in self.limits if limit.name == name]

    def script_limits(self, name: str) -> list[dict[str, str | float]]:
        """Return the limits on one quantity, each as the type `Limit` of units.js."""
        return [{"side": limit.side, "bound": limit.bound} for limit in self.limits_on(name)]

    def failure_text(self, words: Words, name: str) -> str:
        """Return a clause that says why a design with this name under `violated` fails.

        One name can stand for both a limit of the study and a failure of the model. The clause then gives both.
        """
        label = words.inline_label(name)
        limits = [limit for limit in self.limits if name in (limit.name, limit.key)]

        clauses = []
        if limits:
            clauses.append(f"{label} misses its limit of {bounds_text(words, limits)}")
        if name in self.failures:
            clauses.append(words.lower_first(words.prose(self.failures[name])))
        if clauses:
            return ", or ".join(clauses)

        if name.partition(".")[0] in words.quantities:
            return f"{label} lies outside the range that the model takes"
        return f"the model fails ({label})"  # the model is not at hand to say more

    def warning_text(self, words: Words, name: str) -> str:
        """Return the meaning of a warning. It starts in lower case and has no full stop."""
        return words.prose(self.warnings.get(name, name))
