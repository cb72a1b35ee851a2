"""A picked design for people to read: what to build first, and then what it does, its margins and its mass."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from optim.analysis.picked import ComputedDesign, Picked
from optim.analysis.record import Declared
from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import is_used
from optim.terminal import table_text
from optim.wording import number

DIGITS = 6  # enough to type a value into a study
DECISIONS, RESULTS, LIMITED, GIVEN, DEFAULTS = "Decisions", "Results", "Limited", "Set in the study", "Defaults"


class Margin(NamedTuple):
    name: str
    value: float | None
    side: str  # "min" or "max"
    bound: float
    margin: float | None  # negative where the limit is broken


class Grouping:
    """Sorts a design's quantities into groups. Those of a method that it does not use are left out."""

    def __init__(self, computed: ComputedDesign, us: bool = False) -> None:
        self.computed = computed
        result = computed.result
        self.words = Words.of(result, us)
        self.values = dict(computed.picked.values)
        decisions = result.run.model.decisions
        self._decisions = self._add_later_decisions() if decisions is None else decisions
        if computed.picked.kind == "searched":  # it may use a record that the run did not
            self.words = replace(self.words, tables=Words.of(computed.study).tables)

    def _add_later_decisions(self) -> list[str]:
        """A run of an earlier release names no decisions, and may lack one, such as a voltage. The model has them."""
        computed = self.computed
        if not computed.is_computable:
            return []
        model, quantities = computed.study.model, dict(self.words.quantities)
        for output in model.outputs:
            if output.name in model.decisions and output.name not in quantities:
                quantities[output.name] = Declared.of(computed.study, output)
                self.values[output.name] = float(computed.evaluation.values[output.name][0])
        self.words = replace(self.words, quantities=quantities)
        return list(model.decisions)

    def _used(self, names: Iterable[str]) -> list[str]:
        declared = self.words.quantities
        known = (name for name in dict.fromkeys(names) if name in declared)
        return [name for name in known if is_used(declared[name].used_when, self.values)]

    def groups(self) -> dict[str, list[str]]:
        """The names in each group. Each stands in the first group that has it."""
        result = self.computed.result
        study, inputs = result.study, result.run.model.inputs
        objectives = [objective.name for objective in result.objectives]
        outputs = [item.name for item in result.run.model.outputs]
        limited = {limit.name for limit in result.limits}
        is_default = {
            item.name: self.values[item.name] == self.values.get(item.follows, item.default) for item in inputs
        }
        candidates = {
            DECISIONS: [*self._decisions, *study["variables"]],
            RESULTS: [*objectives, *(name for name in outputs if name not in limited)],
            LIMITED: outputs,
            GIVEN: [name for name in is_default if not is_default[name]],
            DEFAULTS: list(is_default),
        }
        groups: dict[str, list[str]] = {}
        for group, names in candidates.items():
            placed = {name for earlier in groups.values() for name in earlier}
            groups[group] = [name for name in self._used(names) if name not in placed]
        return groups

    def margins(self) -> list[Margin]:
        found = []
        for limit in self.computed.result.limits:
            if self._used([limit.name]):
                value = self.values[limit.name]
                margin = None if value is None else -limit.excess(value) + 0.0  # no negative zero
                found.append(Margin(limit.name, value, limit.side, limit.bound, margin))
        return found


def design_warnings(result: Result, picked: Picked) -> list[str]:
    """What is said of a design whenever it is picked, each without the word "Warning"."""
    found = [f"in {picked.name}, {text}" for text in Words.of(result).warnings(result, picked.values).values()]
    if picked.why:
        found.append(f"the {picked.kind} {picked.name} is infeasible: {'; '.join(picked.why)}.")
    return [*found, *picked.warnings, *result.misjudgements()]


def design_text(grouping: Grouping, everything: bool) -> str:
    """`everything` adds the inputs that are fixed."""
    result, picked = grouping.computed.result, grouping.computed.picked
    groups = grouping.groups()
    blocks = [f"{picked.name} of {result.study['title']}{' (infeasible)' if picked.why else ''}"]
    blocks += [_values(grouping, group, groups[group]) for group in (DECISIONS, RESULTS)]
    blocks += [_margins(grouping), _masses(grouping)]
    if everything:
        blocks += [_values(grouping, group, groups[group]) for group in (GIVEN, DEFAULTS)]
    shown = [*groups[DECISIONS], *groups[RESULTS], *groups[LIMITED]]
    notes = result.caveats([name for name in shown if name in result.quantities])
    if not everything and (fixed := len(groups[GIVEN]) + len(groups[DEFAULTS])):
        notes.append(f"--all adds the {fixed} inputs that are fixed.")
    if sheets := [sheet["name"] for sheet in result.details.get("sheets", ())]:
        notes.append(f"To build it, add --format {', '.join(sheets)} or xlsx.")
    return "\n\n".join(filter(None, [*blocks, "\n".join(notes)])) + "\n"


def _plain(text: str) -> str:
    """A page keeps a number and its unit together with a no-break space, which a search of the text would miss."""
    return text.replace("\u00a0", " ")


def _values(grouping: Grouping, title: str, names: list[str]) -> str:
    words = grouping.words
    rows = [(words.label(name), name, _plain(words.value(name, grouping.values[name], DIGITS))) for name in names]
    return table_text((title, "name", "value"), rows) if rows else ""


def _margins(grouping: Grouping) -> str:
    words, rows = grouping.words, []
    violated = grouping.computed.picked.why
    for name, value, side, bound, margin in grouping.margins():
        limit = f"{'≥' if side == 'min' else '≤'} {words.figure(name, bound, DIGITS)}"
        room = "–" if margin is None else words.change(name, margin)
        # A target is met within a leeway, so a margin just below 0 breaks nothing in a design that is feasible.
        verdict = " (broken)" if violated and margin is not None and margin < 0 else ""
        rows.append((words.label(name), name, _plain(words.value(name, value, DIGITS)), limit, _plain(room) + verdict))
    return table_text(("Margins", "name", "value", "limit", "margin"), rows) if rows else ""


def _masses(grouping: Grouping) -> str:
    """The heaviest part first, since that is the one to attack."""
    parts = sorted(grouping.computed.parts(), key=lambda part: -part["mass_kg"])
    if not parts:
        return ""
    words, total = grouping.words, sum(part["mass_kg"] for part in parts)
    mass_unit, per_kg, _ = words.conversion("", "kg")
    rows = []
    for part in parts:
        unit, factor, _ = words.conversion("", part["unit"])
        quantity = number(part["quantity"] * factor) + ("" if unit == "each" else f" {unit}")
        share = f"{100 * part['mass_kg'] / total:.0f} %" if total else ""
        rows.append((part["part"].capitalize(), quantity, f"{number(part['mass_kg'] * per_kg)} {mass_unit}", share))
    rows.append(("Total", "", f"{number(total * per_kg)} {mass_unit}", ""))
    return table_text(("Mass by part", "quantity", "mass", "share"), rows)
