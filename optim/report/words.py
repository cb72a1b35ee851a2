"""Turns the names and values of quantities, catalogue records and options into the words that people read.

The pages, the terminal and the notebook views all word their results here, so that they agree.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from materials import KINDS
from models.base.labels import ABBREVIATIONS, built_in_label
from models.base.names import label, spoken
from optim.analysis.record import DeclaredQuantity
from optim.analysis.result import Result
from optim.analysis.stored import declarations_of
from optim.report.us_units import Conversion, in_us_units, us_conversion
from optim.study import flight
from optim.study.checked import Study
from optim.wording import number, number_beside_bound, probability

NO_BREAK_SPACE = "\u00a0"  # keeps a number and its unit on one line

# Significant digits.
USUAL_DIGITS = 4
STUDY_DIGITS = 6  # of a value from the study file, so that it reads as the user wrote it
BOUND_DIGITS = 5  # of a limit's bound, in a sentence that says that a value misses it

_NUMBER = r"-?\d(?:[\d,]*\d)?(?:\.\d+)?(?:e[-+]?\d+)?"
# A name with an underscore in it, such as "system_mass_kg" or "capacitor.voltage_v".
_NAME = re.compile(r"\b[a-z][a-z0-9]*(?:\.[a-z][a-z0-9]*)?(?:_[a-z0-9]+)+\b")
# An input and its value, as at the end of this name of a condition: "continuous, -10 °C, 15 µm, airspeed_m_s 80".
_SETTING = re.compile(rf"(?<=, )(?P<name>\w+) (?P<value>{_NUMBER})(?=[,;]|$)")
# A value and the bound that it misses, as in "skin_c is 40, above 35".
_COMPARISON = re.compile(
    rf"(?P<name>\w+) is (?P<value>{_NUMBER})(?P<relation>, above|, below| against) (?P<bound>{_NUMBER})"
)
_SENTENCE_START = re.compile(r"(^|\. )$")  # matches the text before a sentence's first word


@dataclass(frozen=True)
class Words:
    """Puts the names and values of one study or run into words, in one system of units.

    It works from declarations and the study's tables, so that a stored run needs no model. Every method takes values
    in SI. A `name` is that of a quantity, such as "system_mass_kg", or of a field of the catalogue record that a
    choice selects, such as "capacitor.voltage_v".
    """

    # By name: the inputs and outputs of a design, and the numbers in the study's conditions and its model's own tables.
    quantities: Mapping[str, DeclaredQuantity]
    tables: Mapping[str, Any]  # the study's tables, of which it reads the catalogue records by kind and then by ID
    us: bool = False  # whether values are shown in US units

    @staticmethod
    def of(source: Study | Result, us: bool = False) -> "Words":
        """Return the words for a study or for a run's result."""
        if isinstance(source, Result):
            return Words(declarations_of(source), source.study, us)

        tables = {}
        for kind, records in source.catalogue.items():
            tables[kind] = {record_id: {"name": record.name} for record_id, record in records.items()}

        # The other forms of a flight input, such as a Mach number for an airspeed, are here since a sweep may use them.
        flight_forms = [form.item for form in flight.accepted_forms(source.model).values()]
        items = (*flight_forms, *source.table_numbers, *source.model.quantities.values())
        return Words({item.name: DeclaredQuantity.of(source, item) for item in items}, tables, us)

    # Units

    def conversion(self, name: str, unit: str | None = None) -> Conversion:
        """Return how a quantity's values are shown. `unit` is their SI unit, if that is not the declared one."""
        si_unit = self._si_unit(name) if unit is None else unit
        return us_conversion(name, si_unit) if self.us else Conversion(si_unit)

    def unit(self, name: str) -> str:
        """Return the unit in which a quantity is shown."""
        return self.conversion(name).unit

    def _si_unit(self, name: str) -> str:
        """Return the declared unit of a quantity or of a record's field. An undeclared name has none."""
        quantity, _, field = name.partition(".")
        if quantity not in self.quantities:
            return ""

        declared = self.quantities[quantity]
        if field and declared.catalogue:
            return KINDS[declared.catalogue].units().get(field, "")
        return declared.unit

    # Names

    def label(self, name: str) -> str:
        """Return a quantity's name in words, with a capital and without its unit, such as "System mass"."""
        quantity, _, field = name.partition(".")
        si_unit = self._si_unit(name)
        if field and quantity in self.quantities:
            return f"{self.label(quantity)} {self.lower_first(built_in_label(field, si_unit))}"
        if name not in self.quantities:
            return built_in_label(name, si_unit)
        return self.quantities[name].label or label(name, si_unit)

    def inline_label(self, name: str) -> str:
        """Return a quantity's label for the middle of a sentence, such as "system mass"."""
        return self.lower_first(self.label(name))

    @staticmethod
    def lower_first(text: str) -> str:
        """Return `text` for the middle of a sentence. An abbreviation or a person's name keeps its capital.

        >>> Words.lower_first("System mass"), Words.lower_first("PETD"), Words.lower_first("Young's modulus")
        ('system mass', 'PETD', "Young's modulus")
        """
        if text.startswith(("Young's", "Poisson's")):
            return text

        second_letter = text[1:2]
        is_ordinary_word = second_letter.islower() or second_letter == " "
        return text[0].lower() + text[1:] if is_ordinary_word else text

    def option(self, name: str, value: str) -> str:
        """Return the words for the option `value` of the choice `name`. With "" for `name`, it words any ID.

        A catalogue record goes by its own name. Records that share a name go by their IDs.
        """
        records = self.tables.get(self.quantities[name].catalogue, {}) if name in self.quantities else {}
        name_counts = Counter(record.get("name") for record in records.values())
        record_name = records.get(value, {}).get("name")
        if record_name and name_counts[record_name] == 1:
            return spoken(record_name)
        return spoken(value)

    @staticmethod
    def abbreviations(texts: Iterable[str]) -> list[tuple[str, str]]:
        """Return each of the known `ABBREVIATIONS` that occurs in `texts`, with what it stands for.

        >>> Words.abbreviations(["Two PETDs"])
        [('PETD', 'pulse electrothermal deicer')]
        """
        used = set(re.findall(r"\b([A-Z]{3,})s?\b", " ".join(texts)))
        return [(abbreviation, meaning) for abbreviation, meaning in ABBREVIATIONS.items() if abbreviation in used]

    # Values

    def figure(self, name: str, value: Any, digits: int = USUAL_DIGITS) -> str:
        """Return a quantity's value without its unit. The value is a number, an option, or None if it is missing."""
        if isinstance(value, str):
            return self.option(name, value)
        if self._is_probability(name):
            return probability(value)

        shown = None if value is None else self.conversion(name).apply(value)
        return number(shown, digits)

    def value(self, name: str, value: Any, digits: int = USUAL_DIGITS) -> str:
        """Return a quantity's value with its unit, such as "12.5 kg". An option or a missing value has no unit."""
        figure = self.figure(name, value, digits)
        if isinstance(value, str) or value is None:
            return figure

        unit = self.unit(name)
        separator = "" if unit in ("", "°") else NO_BREAK_SPACE
        return figure + separator + unit

    def change(self, name: str, amount: float, digits: int = 3) -> str:
        """Return a difference between two values of a quantity, with its unit. That of a temperature is in K or °F."""
        conversion = self.conversion(name, self._si_unit(name).replace("°C", "K"))
        return f"{number(amount * conversion.factor, digits)}{NO_BREAK_SPACE}{conversion.unit}".strip()

    def _is_probability(self, name: str) -> bool:
        return name in self.quantities and self.quantities[name].probability

    # Sentences

    def warnings(self, result: Result, design: Mapping[str, Any]) -> dict[str, str]:
        """Return the text of each of a design's warnings, by the warning's name.

        A text starts in lower case and ends in a full stop. The design's values that lie behind the warning follow its
        first sentence, in brackets.
        """
        texts = {}
        for warning, meaning in result.warnings_of(design).items():
            names = [name for name in result.run.model.warning_figures.get(warning, ()) if name in self.quantities]
            figures = ", ".join(f"{self.inline_label(name)} {self.value(name, design[name])}" for name in names)
            in_brackets = f" ({figures})".replace(NO_BREAK_SPACE, " ") if names else ""
            first_sentence, full_stop, rest = self.convert_text(meaning).partition(". ")
            texts[warning] = f"{first_sentence}{in_brackets}{full_stop}{rest}."
        return texts

    def convert_text(self, text: str) -> str:
        """Return a caption, a note or a condition's name, with the values in it in the units that are shown."""
        if self.us:
            text = in_us_units(text)
        return _SETTING.sub(self._word_setting, text)

    def prose(self, text: str) -> str:
        """Return one of the program's own sentences as a reader should see it.

        It does what `convert_text` does. It also puts labels in place of names, and adds units to a value and its
        bound. So "air_temperature_c is 4, above 0" becomes "Air temperature is 4 °C, above 0 °C".
        """
        text = self.convert_text(text)
        text = _COMPARISON.sub(self._word_comparison, text)
        return _NAME.sub(lambda match: self._word_name(match[0], text_before=text[: match.start()]), text)

    def _word_setting(self, match: re.Match[str]) -> str:
        """Return a match of `_SETTING` as a label and a value with its unit."""
        name = match["name"]
        if name not in self.quantities:
            return match[0]
        return f"{self.inline_label(name)} {self.value(name, _parse_number(match['value']))}"

    def _word_comparison(self, match: re.Match[str]) -> str:
        """Return a match of `_COMPARISON` with a label, and with its value and its bound in the unit that is shown."""
        name = match["name"]
        if name not in self.quantities:
            return match[0]

        conversion = self.conversion(name)
        value = conversion.apply(_parse_number(match["value"]))
        bound = conversion.apply(_parse_number(match["bound"]))
        unit = f"{NO_BREAK_SPACE}{conversion.unit}".rstrip()

        subject = self._word_name(name, text_before=match.string[: match.start()])
        bound_text = probability(bound) if self._is_probability(name) else number(bound, BOUND_DIGITS)
        return f"{subject} is {number_beside_bound(value, bound)}{unit}{match['relation']} {bound_text}{unit}"

    def _word_name(self, name: str, text_before: str) -> str:
        """Return the words for a name in a sentence: a quantity's label, a record's name, or the name spelled out."""
        if name.partition(".")[0] in self.quantities:
            return self.label(name) if _SENTENCE_START.search(text_before) else self.inline_label(name)
        return str(self._record_name(name) or self.lower_first(label(name, "")))

    def _record_name(self, record_id: str) -> Any:
        """Return the name of the study's catalogue record that has this ID, or None."""
        for kind in KINDS:
            records = self.tables.get(kind, {})
            if record_id in records:
                return records[record_id].get("name")
        return None


def _parse_number(written: str) -> float:
    return float(written.replace(",", ""))
