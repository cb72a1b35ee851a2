"""Gives a page's texts in both SI and US units, so that its scripts can switch between them without knowing any unit.

A text reaches the reader in one of two ways. A template writes it twice, from `PageWords.unit_versions`, and the switch
swaps the two copies. Or it goes to the scripts in SI, and they look up its US wording in `PageWords.us_texts`.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import Study


class UnitVersions(NamedTuple):
    """The values of a template that depend on the units. Each version has its `Words` under "words"."""

    si: dict[str, Any]
    us: dict[str, Any]


class PageWords:
    """The words of one page, in both systems of units.

    Attributes
    ----------
    si, us
        The `Words` of each system.
    us_texts
        The US wording of each text that has gone to the scripts, by its SI wording, wherever the two differ. It fills
        as the methods are called. The scripts know it as `data.usTexts`.
    """

    def __init__(self, source: Study | Result) -> None:
        self.si = Words.of(source)
        self.us = Words.of(source, us=True)
        self.us_texts: dict[str, str] = {}

    def unit_versions(self, texts: Callable[[Words], dict[str, Any]] = lambda _: {}) -> UnitVersions:
        """Return a template's `versions`: the words of each system, and the values that `texts` makes with them."""
        return UnitVersions(si={"words": self.si, **texts(self.si)}, us={"words": self.us, **texts(self.us)})

    def script_text(self, write: Callable[[Words], str]) -> str:
        """Return the text that `write` makes in SI, and note the one that it makes in US units."""
        si_text = write(self.si)
        us_text = write(self.us)
        if us_text != si_text:
            self.us_texts[si_text] = us_text
        return si_text

    def script_prose(self, text: str) -> str:
        """Return what `Words.prose` makes of `text` in SI, and note its US wording."""
        return self.script_text(lambda words: words.prose(text))

    def add_stored_texts(self, texts: Iterable[str]) -> None:
        """Note the US wording of texts that go to the scripts just as they are stored, such as captions."""
        for text in dict.fromkeys(texts):
            us_text = self.us.convert_text(text)
            if us_text != text:
                self.us_texts[text] = us_text

    def describe_quantity(self, name: str, options: Iterable[str] | None = None) -> dict[str, Any]:
        """Return a quantity as the type `Quantity` of units.js. A choice needs the `options` that the page shows."""
        declared = self.si.quantities.get(name)  # a record's field has no declaration
        quantity = {
            "name": name,
            "label": self.si.label(name),
            "si": self.si.conversion(name),
            "us": self.us.conversion(name),
            "integer": bool(declared and declared.integer),
            "probability": bool(declared and declared.probability),
        }
        if options is not None:
            quantity["labels"] = [(option, self.si.option(name, option)) for option in sorted(options)]
        return quantity

    def difference_units(self, name: str) -> dict[str, Any]:
        """Return the units of a change in a quantity, as the type `Units` of units.js.

        A change of temperature is in kelvin, and converts without an offset.
        """
        unit = "K" if self.si.unit(name) == "°C" else None
        return {"si": self.si.conversion(name, unit), "us": self.us.conversion(name, unit)}
