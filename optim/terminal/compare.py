"""Carries out `optim compare`, which sets several runs side by side."""

import shutil
from pathlib import Path

from optim.errors import InputError
from optim.report import comparison
from optim.runs import folder
from optim.terminal import say, table_text, with_plain_spaces

MOST_RUNS = 20
# Widths are in characters.
WIDTH_IN_A_FILE = 80  # where the output is no terminal
NARROWEST_COLUMN = 20


def compare_runs(paths: list[Path], out: Path) -> None:
    """Write the page that compares these run folders to `out`, and print what differs and each suggested design."""
    if not 2 <= len(paths) <= MOST_RUNS:
        raise InputError(f"compare: give 2 to {MOST_RUNS} run folders, not {len(paths)}.")
    if out.name in folder.FILES and (out.parent / "run.json").exists():
        raise InputError(f"{out}: is a part of a run. Give --out another name.")

    names = _distinct_names(paths)
    runs = {name: folder.read(path) for name, path in zip(names, paths, strict=True)}
    # Each run is first tried alone, so that a message about damaged files names the right folder.
    for path, run in zip(paths, runs.values(), strict=True):
        with folder.reporting_damage(path):
            comparison.differences({"": run})
            run.cautions()

    folder.write_file(out, comparison.render(runs))

    changed, _ = comparison.differences(runs)
    if changed:
        print(_side_by_side("What differs", names, changed))
    suggested = comparison.suggested_designs(runs, comparison.decision_names(runs))
    print(_side_by_side("The suggested designs", names, suggested))
    for warning in comparison.suggested_warnings(runs):
        say(warning)
    say(f"Comparison: {out}")


def _distinct_names(paths: list[Path]) -> list[str]:
    """Return a name for each run: the folders' names if all differ, or else the paths, numbered if any is repeated."""
    folder_names = [path.resolve().name for path in paths]
    typed_paths = [str(path) for path in paths]
    for names in (folder_names, typed_paths):
        if len(set(names)) == len(names):
            return names
    return [f"{path} ({number})" for number, path in enumerate(typed_paths, start=1)]


def _side_by_side(title: str, run_names: list[str], lines: list[comparison.ComparisonRow]) -> str:
    """Return tables with a column for each run, folded to the terminal's width. Each has as many runs as fit."""
    width = shutil.get_terminal_size(fallback=(WIDTH_IN_A_FILE, 0)).columns
    runs_per_table = max(1, width // NARROWEST_COLUMN - 1)  # one column has the headings

    tables = []
    for start in range(0, len(run_names), runs_per_table):
        shown = slice(start, start + runs_per_table)
        rows = [(line.heading, *line.cells[shown]) for line in lines]
        tables.append(table_text((title, *run_names[shown]), rows, width))
    return with_plain_spaces("\n\n".join(tables)) + "\n"
