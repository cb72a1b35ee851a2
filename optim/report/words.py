"""Names and values as people say them: of quantities, of catalogue records and of options."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from materials import KINDS
from models.base.declaration import Input
from models.base.glossary import ABBREVIATIONS, built_in
from models.base.names import label, spoken
from optim.analysis.record import Declared
from optim.analysis.result import Result
from optim.analysis.stored import declarations_of
from optim.report.us_units import Conversion, conversion, in_us_units
from optim.study import flight
from optim.study.checked import Study
from optim.wording import against, number, probability

_NAME = r"\b[a-z][a-z0-9]*(?:\.[a-z][a-z0-9]*)?(?:_[a-z0-9]+)+\b"
_NUMBER = r"-?\d(?:[\d,]*\d)?(?:\.\d+)?(?:e[-+]?\d+)?"
# As an envelope names its conditions: "continuous, -10 °C, 15 µm, airspeed_m_s 80".
_SETTING = re.compile(rf"(?<=, )(\w+) ({_NUMBER})(?=[,;]|$)")


@dataclass(frozen=True)
class Words:
    """From a run's declarations and its study's tables, so that it needs no model. It takes values in SI."""

    quantities: Mapping[str, Declared]  # every name that has a declaration: of a design, or a setting of the study
    tables: Mapping[str, Any]
    us: bool = False

    @staticmethod
    def of(source: Study | Result, us: bool = False) -> "Words":
        if isinstance(source, Result):
            return Words(declarations_of(source), source.study, us)
        records = {kind: {key: {"name": r.name} for key, r in each.items()} for kind, each in source.catalogue.items()}
        flight_forms: list[Input] = [form.item for form in flight.forms(source.model).values()]  # a sweep may use them
        items = (*flight_forms, *source.settings, *source.model.quantities.values())
        return Words({item.name: Declared.of(source, item) for item in items}, records, us)

    def _si(self, name: str) -> str:
        """The declared unit of a quantity or of a record's field. An undeclared name has none."""
        owner, _, field = name.partition(".")
        if owner not in self.quantities:
            return ""
        item = self.quantities[owner]
        return KINDS[item.catalogue].units().get(field, "") if field and item.catalogue else item.unit

    def _is_probability(self, name: str) -> bool:
        return name in self.quantities and self.quantities[name].probability

    def conversion(self, name: str, unit: str | None = None) -> Conversion:
        unit = self._si(name) if unit is None else unit
        return conversion(name, unit) if self.us else Conversion(unit)

    def unit(self, name: str) -> str:
        return self.conversion(name).unit

    def label(self, name: str) -> str:
        owner, _, field = name.partition(".")
        if field and owner in self.quantities:
            return f"{self.label(owner)} {self.lower(built_in(field, self._si(name)))}"
        if name not in self.quantities:
            return built_in(name, self._si(name))
        return self.quantities[name].label or label(name, self._si(name))

    @staticmethod
    def lower(words: str) -> str:
        """For the middle of a sentence. An abbreviation, or a person's name, keeps its capitals."""
        if words.startswith(("Young's", "Poisson's")):
            return words
        return words[0].lower() + words[1:] if words[1:2].islower() or words[1:2] == " " else words

    def option(self, name: str, value: str) -> str:
        """Records that share a name go by their ids."""
        records = self.tables.get(self.quantities[name].catalogue, {}) if name in self.quantities else {}
        names = Counter(record.get("name") for record in records.values())
        if (given := records.get(value, {}).get("name")) and names[given] == 1:
            value = given
        return spoken(value)

    def figure(self, name: str, value: Any, digits: int = 4) -> str:
        """Without its unit."""
        if isinstance(value, str):
            return self.option(name, value)
        if self._is_probability(name):
            return probability(value)
        _, factor, offset = self.conversion(name)
        return number(None if value is None else value * factor + offset, digits)

    def value(self, name: str, value: Any, digits: int = 4) -> str:
        unit = "" if isinstance(value, str) or value is None else self.unit(name)
        return self.figure(name, value, digits) + "\u00a0" * (unit not in ("", "°")) + unit

    def change(self, name: str, amount: float, digits: int = 3) -> str:
        unit, factor, _ = self.conversion(name, self._si(name).replace("°C", "K"))
        return f"{number(amount * factor, digits)}\u00a0{unit}".strip()

    def warnings(self, result: Result, design: Mapping[str, Any]) -> dict[str, str]:
        """By name, each of a design's warnings as sentences that start in lower case, with the figures behind it."""
        found = {}
        for warning, meaning in result.warnings_of(design).items():
            names = result.run.model.warning_figures.get(warning, ())
            figures = [f"{self.lower(self.label(n))} {self.value(n, design[n])}" for n in names if n in self.quantities]
            first, stop, rest = self.measures(meaning).partition(". ")
            quoted = f" ({', '.join(figures)})".replace("\u00a0", " ") if figures else ""
            found[warning] = f"{first}{quoted}{stop}{rest}."
        return found

    def measures(self, text: str) -> str:
        """A caption, a note or a condition's name, with the measures in it in the units that are shown."""

        def setting(found: re.Match[str]) -> str:
            if found[1] not in self.quantities:
                return found[0]
            return f"{self.lower(self.label(found[1]))} {self.value(found[1], float(found[2].replace(',', '')))}"

        return _SETTING.sub(setting, in_us_units(text) if self.us else text)

    @staticmethod
    def abbreviations(texts: Iterable[str]) -> list[tuple[str, str]]:
        """Those that occur in the texts, each with its words.

        >>> Words.abbreviations(["Two PETDs"])
        [('PETD', 'pulse electrothermal deicer')]
        """
        used = set(re.findall(r"\b([A-Z]{3,})s?\b", " ".join(texts)))
        return [(short, words) for short, words in ABBREVIATIONS.items() if short in used]

    def prose(self, text: str) -> str:
        """The program's own sentence, with the names in it as words, and units on the values that it compares."""

        def compared(found: re.Match[str]) -> str:
            if found[1] not in self.quantities:
                return found[0]
            _, factor, offset = self.conversion(found[1])
            ours, bound = (float(found[i].replace(",", "")) * factor + offset for i in (2, 4))
            unit = f"\u00a0{self.unit(found[1])}".rstrip()
            limit = probability(bound) if self._is_probability(found[1]) else number(bound, 5)
            return f"{said(found[1], found.start())} is {against(ours, bound)}{unit}{found[3]} {limit}{unit}"

        def said(word: str, start: int) -> str:
            if word.partition(".")[0] in self.quantities:
                return self.label(word) if re.search(r"(^|\. )$", text[:start]) else self.lower(self.label(word))
            records = (table[word] for kind in KINDS if word in (table := self.tables.get(kind, {})))
            return str(next(records, {"name": ""}).get("name") or self.lower(label(word, "")))

        text = self.measures(text)
        text = re.sub(rf"(\w+) is ({_NUMBER})(, above|, below| against) ({_NUMBER})", compared, text)
        return re.sub(_NAME, lambda word: said(word[0], word.start()), text)
