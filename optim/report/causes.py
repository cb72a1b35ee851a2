"""The names under `violated` and `warnings`, in words."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from optim.analysis.findings import failure_meanings
from optim.analysis.result import Result
from optim.analysis.stored import study_if_readable
from optim.report.words import Words
from optim.study.checked import Limit, Study


def bounds_text(words: Words, limits: Iterable[Limit]) -> str:
    """Such as "at least 19 mm and at most 100 mm"."""
    sides = {"min": "at least", "max": "at most"}
    digits = 4 if words.us else 6  # in SI it is as the study has it
    return " and ".join(f"{sides[limit.side]} {words.value(limit.name, limit.bound, digits)}" for limit in limits)


class Causes(NamedTuple):
    """All that can be wrong with a design. `failures` and `warnings` give the model's meaning of each name."""

    limits: Sequence[Limit]
    failures: Mapping[str, str]
    warnings: Mapping[str, str]

    @staticmethod
    def of(study: Study) -> "Causes":
        return Causes(study.limits, failure_meanings(study), study.model.warnings)

    @staticmethod
    def of_run(result: Result, violated: Collection[str]) -> "Causes":
        """Enough to explain these names. An earlier release stored no failures, so its model is asked if need be."""
        failures = result.run.model.failures
        needs_model = failures is None and not set(violated) <= set(result.study["constraints"])
        if needs_model and (study := study_if_readable(result)):
            failures = failure_meanings(study)
        return Causes(result.limits, failures or {}, result.run.model.warnings)

    def limits_on(self, name: str) -> list[Limit]:
        return [limit for limit in self.limits if limit.name == name]

    def bounds_on(self, name: str) -> list[dict[str, str | float]]:
        """The same, for a page's scripts."""
        return [{"side": limit.side, "bound": limit.bound} for limit in self.limits_on(name)]

    def failure(self, words: Words, name: str) -> str:
        """A clause that says why a design fails. One name can stand for both a limit and a rule of the model."""
        what, clauses = words.lower(words.label(name)), []
        if limits := [limit for limit in self.limits if name in (limit.name, limit.key)]:
            clauses.append(f"{what} misses its limit of {bounds_text(words, limits)}")
        if name in self.failures:
            clauses.append(words.lower(words.prose(self.failures[name])))
        if clauses:
            return ", or ".join(clauses)
        if name.partition(".")[0] in words.quantities:
            return f"{what} lies outside the range that the model takes"
        return f"the model fails ({what})"  # a model that is not at hand

    def warning(self, words: Words, name: str) -> str:
        """Its meaning, which starts in lower case and has no full stop."""
        return words.prose(self.warnings.get(name, name))
