"""Quantities and texts for a page's scripts, which switch between SI and US units without knowing any."""

from collections.abc import Callable, Iterable
from typing import Any

from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import Study


class Wordings:
    """Gives texts in SI, and collects their US wordings in `us_texts`, where the scripts' `worded` looks them up."""

    def __init__(self, source: Study | Result) -> None:
        self.si, self.us = Words.of(source), Words.of(source, us=True)
        self.us_texts: dict[str, str] = {}

    def text(self, write: Callable[[Words], str]) -> str:
        """What `write` makes of the words in SI."""
        si_text, us_text = write(self.si), write(self.us)
        if us_text != si_text:
            self.us_texts[si_text] = us_text
        return si_text

    def prose(self, text: str) -> str:
        """A sentence of the program's own, as `Words.prose` gives it."""
        return self.text(lambda words: words.prose(text))

    def add_measures(self, texts: Iterable[str]) -> None:
        """For texts that go to the scripts as they are stored, such as captions."""
        for text in dict.fromkeys(texts):
            if (us_text := self.us.measures(text)) != text:
                self.us_texts[text] = us_text

    def quantity(self, name: str, options: Iterable[str] | None = None) -> dict[str, Any]:
        """A quantity as units.js describes it. A choice needs the `options` that the page shows."""
        declared = self.si.quantities.get(name)  # a record's field has none
        found = {
            "name": name,
            "label": self.si.label(name),
            "si": self.si.conversion(name),
            "us": self.us.conversion(name),
            "integer": bool(declared and declared.integer),
            "probability": bool(declared and declared.probability),
        }
        if options is not None:
            found["labels"] = [(option, self.si.option(name, option)) for option in sorted(options)]
        return found

    def difference(self, name: str) -> dict[str, Any]:
        """The measure of a change in a quantity. A temperature's is in kelvin, and converts without an offset."""
        unit = "K" if self.si.unit(name) == "°C" else None
        return {"si": self.si.conversion(name, unit), "us": self.us.conversion(name, unit)}

    def versions(self, arguments: Callable[[Words], dict[str, Any]] = lambda _: {}) -> list[dict[str, Any]]:
        """What a template's macros take, in SI and then in US units."""
        return [{"words": words, **arguments(words)} for words in (self.si, self.us)]
