"""Writes a picked design for people to read: what to build first, and then what it does, its margins and its mass."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from optim.analysis.picked import ComputedDesign, Picked
from optim.analysis.record import DeclaredQuantity
from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import is_used
from optim.terminal import table_text, with_plain_spaces
from optim.wording import number

DIGITS = 6  # enough to type a value into a study

# The titles of the groups into which a design's quantities are sorted.
DECISIONS = "Decisions"  # what to build: the quantities in the model's `decisions`, and the study's variables
RESULTS = "Results"  # the objectives, and the outputs that have no limit
LIMITED = "Limited"  # the other outputs, which the text shows with their margins
GIVEN = "Set in the study"  # the other inputs that differ from their defaults
DEFAULTS = "Defaults"


class LimitMargin(NamedTuple):
    """Where a design stands against one limit. The numbers are in the unit of the limited quantity."""

    name: str  # of that quantity
    value: float | None  # None if the design has no result for it
    side: str  # "min" or "max"
    bound: float
    margin: float | None  # how far inside the bound the value is; negative where the limit is broken


class Grouping:
    """Sorts a design's quantities into groups. Those of a method that the design does not use are left out.

    `values` has the design's values by name. `words` has their labels and units, which are US units with `us`.
    """

    def __init__(self, computed: ComputedDesign, us: bool = False) -> None:
        self.computed = computed
        self.words = Words.of(computed.result, us)
        self.values = dict(computed.picked.values)

        stored_decisions = computed.result.run.model.decisions
        self._decisions = self._adopt_decisions_of_model() if stored_decisions is None else stored_decisions
        # A design from `--refine` or `--set` may use a catalogue record that the run did not store.
        if computed.picked.kind == "searched":
            self.words = replace(self.words, tables=Words.of(computed.study).tables)

    def groups(self) -> dict[str, list[str]]:
        """Return the names in each group, by its title. A name stands only in the first group that would have it."""
        result = self.computed.result
        objectives = [objective.name for objective in result.objectives]
        outputs = [output.name for output in result.run.model.outputs]
        limited = {limit.name for limit in result.limits}
        inputs = result.run.model.inputs
        candidates = {
            DECISIONS: [*self._decisions, *result.study["variables"]],
            RESULTS: [*objectives, *(name for name in outputs if name not in limited)],
            LIMITED: outputs,
            GIVEN: [item.name for item in inputs if not self._has_default_value(item)],
            DEFAULTS: [item.name for item in inputs],
        }

        groups = {}
        placed: set[str] = set()
        for title, names in candidates.items():
            groups[title] = [name for name in dict.fromkeys(names) if self._is_used(name) and name not in placed]
            placed.update(groups[title])
        return groups

    def margins(self) -> list[LimitMargin]:
        """Return the design's margin to each limit that applies to it."""
        margins = []
        for limit in self.computed.result.limits:
            if not self._is_used(limit.name):
                continue
            value = self.values[limit.name]
            margin = None if value is None else -limit.excess(value) + 0.0  # adding 0.0 turns −0.0 into 0.0
            margins.append(LimitMargin(name=limit.name, value=value, side=limit.side, bound=limit.bound, margin=margin))
        return margins

    def _adopt_decisions_of_model(self) -> list[str]:
        """Return the decisions that the model names, for a run of an earlier release, whose record names none.

        Such a run may also lack an output that is a decision, such as a voltage. That is computed, and is added to
        `values` and `words`.
        """
        computed = self.computed
        if not computed.is_computable:
            return []

        model = computed.study.model
        quantities = dict(self.words.quantities)
        for output in model.outputs:
            if output.name in model.decisions and output.name not in quantities:
                quantities[output.name] = DeclaredQuantity.of(computed.study, output)
                self.values[output.name] = float(computed.evaluation.values[output.name][0])
        self.words = replace(self.words, quantities=quantities)
        return list(model.decisions)

    def _is_used(self, name: str) -> bool:
        """Return whether the run has this quantity, and it applies to the design's options."""
        declared = self.words.quantities
        return name in declared and bool(is_used(declared[name].used_when, self.values))

    def _has_default_value(self, item: DeclaredQuantity) -> bool:
        """Return whether an input is at its default, which for one that follows another is that one's value."""
        default = self.values.get(item.follows, item.default)
        return bool(self.values[item.name] == default)


def design_warnings(result: Result, picked: Picked) -> list[str]:
    """Return the warnings that go with a design in any format, each without the word "Warning"."""
    of_model = Words.of(result).warnings(result, picked.values).values()
    warnings = [f"in {picked.name}, {text}" for text in of_model]
    if picked.why_infeasible:
        warnings.append(f"the {picked.kind} {picked.name} is infeasible: {'; '.join(picked.why_infeasible)}.")
    return [*warnings, *picked.warnings, *result.wrong_extreme_warnings()]


def design_text(grouping: Grouping, everything: bool) -> str:
    """Return a design as the text that `optim pick` prints. `everything` adds the inputs that are fixed."""
    result = grouping.computed.result
    picked = grouping.computed.picked
    groups = grouping.groups()

    verdict = " (infeasible)" if picked.why_infeasible else ""
    blocks = [
        f"{picked.name} of {result.study['title']}{verdict}",
        _values_table(grouping, DECISIONS, groups[DECISIONS]),
        _values_table(grouping, RESULTS, groups[RESULTS]),
        _margins_table(grouping),
        _mass_table(grouping),
    ]
    if everything:
        blocks.append(_values_table(grouping, GIVEN, groups[GIVEN]))
        blocks.append(_values_table(grouping, DEFAULTS, groups[DEFAULTS]))
    blocks.append("\n".join(_closing_notes(result, groups, everything)))

    return "\n\n".join(block for block in blocks if block) + "\n"


def _closing_notes(result: Result, groups: dict[str, list[str]], everything: bool) -> list[str]:
    """Return the caveats of the quantities that are shown, and hints on how to see more."""
    shown = [*groups[DECISIONS], *groups[RESULTS], *groups[LIMITED]]
    notes = result.caveats([name for name in shown if name in result.quantities])

    fixed_count = len(groups[GIVEN]) + len(groups[DEFAULTS])
    if fixed_count and not everything:
        notes.append(f"--all adds the {fixed_count} inputs that are fixed.")

    sheet_names = [sheet["name"] for sheet in result.details.get("sheets", ())]
    if sheet_names:
        notes.append(f"To build it, add --format {', '.join(sheet_names)} or xlsx.")
    return notes


def _values_table(grouping: Grouping, title: str, names: Iterable[str]) -> str:
    """Return a table of these quantities' labels, names and values, or nothing if there are none."""
    words = grouping.words
    rows = []
    for name in names:
        value = words.value(name, grouping.values[name], DIGITS)
        rows.append((words.label(name), name, with_plain_spaces(value)))
    return table_text((title, "name", "value"), rows) if rows else ""


def _margins_table(grouping: Grouping) -> str:
    """Return a table of the design's limits and its margins to them, or nothing if it has no limits."""
    words = grouping.words
    is_infeasible = bool(grouping.computed.picked.why_infeasible)
    rows = []
    for limit in grouping.margins():
        name = limit.name
        value = with_plain_spaces(words.value(name, limit.value, DIGITS))
        sign = "≥" if limit.side == "min" else "≤"
        bound = words.figure(name, limit.bound, DIGITS)

        if limit.margin is None:
            margin = "–"
        else:
            margin = with_plain_spaces(words.change(name, limit.margin))
            # A constraint whose min equals its max is met within a small tolerance. So a margin just below 0 breaks
            # nothing in a design that is feasible.
            if is_infeasible and limit.margin < 0:
                margin += " (broken)"
        rows.append((words.label(name), name, value, f"{sign} {bound}", margin))
    return table_text(("Margins", "name", "value", "limit", "margin"), rows) if rows else ""


def _mass_table(grouping: Grouping) -> str:
    """Return a table of the design's parts, or nothing if it lists none. The heaviest part comes first."""
    parts = sorted(grouping.computed.parts(), key=lambda part: -part["mass_kg"])
    if not parts:
        return ""
    total_kg = sum(part["mass_kg"] for part in parts)
    from_kg = grouping.words.conversion("", "kg")

    def mass_text(mass_kg: float) -> str:
        return f"{number(mass_kg * from_kg.factor)} {from_kg.unit}"

    rows = []
    for part in parts:
        conversion = grouping.words.conversion("", part["unit"])
        quantity = number(part["quantity"] * conversion.factor)
        if conversion.unit != "each":
            quantity += f" {conversion.unit}"
        share = f"{100 * part['mass_kg'] / total_kg:.0f} %" if total_kg else ""
        rows.append((part["part"].capitalize(), quantity, mass_text(part["mass_kg"]), share))
    rows.append(("Total", "", mass_text(total_kg), ""))
    return table_text(("Mass by part", "quantity", "mass", "share"), rows)
