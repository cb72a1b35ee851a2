"""Prints the summary at the end of `optim run`."""

from typing import Any

from optim.analysis.record import Relaxation
from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import is_used
from optim.terminal import console, show_table
from optim.wording import number, probability

MOST_REASONS = 8  # materials whose reasons for being on the front are printed
GAIN_DIGITS = 2  # significant, in what relaxing a limit would gain
COLUMN_GAP = "   "  # as a table has it


def show_summary(result: Result) -> None:
    """Print what a run has found: the designs worth a look, why they win, what limits them, and how far to trust it."""
    run = result.run
    count = len(result.front)
    noun = "design" if count == 1 else "designs"
    print(
        f"{result.study['title']}: {count:,} {noun} on the front, "
        f"from {run.evaluations:,} tried in {run.timings.search_s:.1f} s\n"
    )

    # Each highlighted design, such as the knee, by the role that makes it one.
    highlights = {role: result.table.iloc[row] for role, row in result.highlights().items()}
    _show_objectives(result, highlights)
    _show_variables(result, highlights)
    _show_suggested_warnings(result)
    show_best_of_each_method(result)
    _show_winning_materials(result)
    _show_relaxed_limits(result)

    for baseline in run.baselines:
        if not baseline["feasible"]:
            print(f"The baseline {baseline['design']} is infeasible: {'; '.join(baseline['why'])}.")
    for check in result.checks:
        if check.passed:  # one that has failed is among the result's cautions
            print(check.summary)
    for caveat in result.caveats([objective.name for objective in result.objectives]):
        print(caveat)


def show_best_of_each_method(result: Result) -> None:
    """Print each method's best design side by side, with a verdict on each, if the run compares methods."""
    comparison = result.run.rivals
    if not comparison:
        return
    choice = comparison.choice
    designs = comparison.rows
    print(f"The best design of each {choice}:\n")

    rows = []
    for name in comparison.columns:
        rows.append([name, *(number(design[name]) for design in designs)])
    show_table(["", *(design[choice] for design in designs)], rows)

    verdicts = [(design[choice], design["alternative"], design["verdict"]) for design in designs]
    show_table((choice, "alternative", "verdict"), verdicts, whole=2)


def _show_objectives(result: Result, highlights: dict[str, Any]) -> None:
    """Print the objectives of each highlighted design and each baseline."""
    objectives = [objective.name for objective in result.objectives]
    designs = list(highlights.items())
    for baseline in result.run.baselines:
        designs.append(("baseline" if baseline["feasible"] else "baseline, infeasible", baseline))

    # If the table is too wide for the terminal, each heading is broken after its first word.
    header = ["", "design", *objectives]
    width = max(len(role) for role, _ in designs) + len(COLUMN_GAP.join(header))
    if width > console().width:
        header = [name.replace("_", "_\n", 1) for name in header]

    rows = []
    for role, design in designs:
        rows.append([role, design["design"], *(_value_text(result, name, design[name]) for name in objectives)])
    show_table(header, rows)


def _show_variables(result: Result, highlights: dict[str, Any]) -> None:
    """Print the highlighted designs' variables, except for objectives. One that a design does not use is a dash."""
    objectives = [objective.name for objective in result.objectives]
    variables = [name for name in result.study["variables"] if name not in objectives]
    if not variables:
        return

    designs = {design["design"]: design for design in highlights.values()}  # each once, though it has several roles
    rows = []
    for name in variables:
        used_when = result.quantities[name].used_when
        values = [design[name] if is_used(used_when, design) else None for design in designs.values()]
        rows.append([name, *map(number, values)])
    show_table(("", *designs), rows)


def _show_suggested_warnings(result: Result) -> None:
    design = result.table.iloc[result.suggested]
    for text in Words.of(result).warnings(result, design).values():
        print(f"Warning: in the suggested design, {design.design}, {text}\n")


def _show_winning_materials(result: Result) -> None:
    """Print why each material on the front is there, unless it was its choice's only option."""
    choices = result.choices
    if choices.empty:
        return
    is_material = choices.choice.map(lambda name: bool(result.quantities[name].catalogue))
    has_other_options = choices.choice.duplicated(keep=False)
    winners = choices[choices.on_front & is_material & has_other_options]

    # Those with the most designs on the front are printed, in the table's own order.
    most_used = winners.sort_values("front_designs", ascending=False, kind="stable")[:MOST_REASONS]
    for winner in most_used.sort_index().itertuples():
        print(f"Why {winner.option}: {winner.reason}.")
    if len(winners):
        print()


def _show_relaxed_limits(result: Result) -> None:
    """Print by how much each objective would improve, if each limit that binds were relaxed."""
    rows = []
    for limit, relaxed in result.relaxed_limits():
        sign = "<=" if limit.side == "max" else ">="
        bound = _value_text(result, limit.name, limit.bound)
        relaxed_bound = _value_text(result, limit.name, relaxed.bound)
        rows.append((f"{limit.name} {sign} {bound}", relaxed_bound, relaxed.design, *_gain_texts(relaxed)))
    if not rows:
        return

    objectives = [objective.name for objective in result.objectives]
    proviso = ", with the others no worse (in brackets, at its own best design)" if len(objectives) > 1 else ""
    print(f"By how much relaxing a limit that binds would improve each objective{proviso}:\n")
    show_table(("limit", "relaxed to", "at", *objectives), rows)


def _gain_texts(relaxed: Relaxation) -> list[str]:
    """Return each objective's gain. If there are several, each has its gain at its own best design in brackets."""
    gains = [number(gain, GAIN_DIGITS) for gain in relaxed.gains.values()]
    if len(gains) <= 1:
        return gains
    gains_at_best = [number(gain, GAIN_DIGITS) for gain in relaxed.gains_at_best.values()]
    return [f"{gain} ({at_best})" for gain, at_best in zip(gains, gains_at_best, strict=True)]


def _value_text(result: Result, name: str, value: Any) -> str:
    """Return a quantity's value as text, with the digits that a probability near 1 needs."""
    return probability(value) if result.quantities[name].probability else number(value)
