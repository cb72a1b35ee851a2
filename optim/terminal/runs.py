"""The summary at the end of a run."""

from typing import Any

from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import is_used
from optim.terminal import console, show_table
from optim.wording import number, probability

MOST_WINNERS = 8  # options whose reasons are printed


def _figure(result: Result, name: str, value: Any) -> str:
    return probability(value) if result.quantities[name].probability else number(value)


def _show_winners(result: Result) -> None:
    """Why each material on the front is there."""
    if result.choices.empty:
        return
    is_material = result.choices.choice.map(lambda name: bool(result.quantities[name].catalogue))
    has_rivals = result.choices.choice.duplicated(keep=False)
    winners = result.choices[result.choices.on_front & is_material & has_rivals]
    for row in (
        winners.sort_values("front_designs", ascending=False, kind="stable")[:MOST_WINNERS].sort_index().itertuples()
    ):
        print(f"Why {row.option}: {row.reason}.")
    if len(winners):
        print()


def _show_suggested_warnings(result: Result) -> None:
    design = result.table.iloc[result.suggested]
    for text in Words.of(result).warnings(result, design).values():
        print(f"Warning: in the suggested design, {design.design}, {text}\n")


def _show_limits(result: Result) -> None:
    rows = []
    for limit, relaxed in result.worth_of_limits():
        sign = "<=" if limit.side == "max" else ">="
        gains = [number(gain, 2) for gain in relaxed.gains.values()]
        if len(gains) > 1:
            gains = [
                f"{gain} ({number(best, 2)})" for gain, best in zip(gains, relaxed.gains_at_best.values(), strict=True)
            ]
        bound, looser = (_figure(result, limit.name, each) for each in (limit.bound, relaxed.bound))
        rows.append((f"{limit.name} {sign} {bound}", looser, relaxed.design, *gains))
    if rows:
        others = ", with the others no worse (in brackets, at its own best design)" * (len(result.objectives) > 1)
        print(f"By how much relaxing a limit that binds would improve each objective{others}:\n")
        show_table(("limit", "relaxed to", "at", *(objective.name for objective in result.objectives)), rows)


def show_rivals(result: Result) -> None:
    if rivals := result.run.rivals:
        rows, choice = rivals.rows, rivals.choice
        print(f"The best design of each {choice}:\n")
        cells = ((name, *(number(row[name]) for row in rows)) for name in rivals.columns)
        show_table(("", *(row[choice] for row in rows)), cells)
        verdicts = ((row[choice], row["alternative"], row["verdict"]) for row in rows)
        show_table((choice, "alternative", "verdict"), verdicts, whole=2)


def show_summary(result: Result) -> None:
    run, objectives = result.run, [o.name for o in result.objectives]
    count = len(result.front)
    print(
        f"{result.study['title']}: {count:,} design{'s' * (count != 1)} on the front, "
        f"from {run.evaluations:,} tried in {run.timings.search_s:.1f} s\n"
    )
    rows = [(role, result.table.iloc[row]) for role, row in result.highlights().items()]
    rows += [("baseline" if row["feasible"] else "baseline, infeasible", row) for row in run.baselines]
    header = ["", "design", *objectives]
    if max(len(role) for role, _ in rows) + len("   ".join(header)) > console().width:
        header = [name.replace("_", "_\n", 1) for name in header]
    show_table(header, ((role, row["design"], *(_figure(result, n, row[n]) for n in objectives)) for role, row in rows))
    designs = {row["design"]: row for role, row in rows if not role.startswith("baseline")}
    variables = [name for name in result.study["variables"] if name not in objectives]
    if variables:
        cases = {name: result.quantities[name].used_when for name in variables}
        cells = {n: [number(row[n] if is_used(cases[n], row) else None) for row in designs.values()] for n in variables}
        show_table(("", *designs), ((name, *values) for name, values in cells.items()))
    _show_suggested_warnings(result)
    show_rivals(result)
    _show_winners(result)
    _show_limits(result)
    for row in run.baselines:
        if not row["feasible"]:
            print(f"The baseline {row['design']} is infeasible: {'; '.join(row['why'])}.")
    for check in result.checks:
        if check.passed:
            print(check.summary)
    for caveat in result.caveats(objectives):
        print(caveat)
