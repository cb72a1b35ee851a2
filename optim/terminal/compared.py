"""The command that compares runs."""

import shutil
from pathlib import Path

from optim.errors import InputError
from optim.report import comparison
from optim.runs import folder
from optim.terminal import say, table_text

MOST_RUNS = 20
WIDTH_IN_A_FILE = 80  # columns, where the output is no terminal
NARROWEST_COLUMN = 20


def compare_runs(paths: list[Path], out: Path) -> None:
    if not 2 <= len(paths) <= MOST_RUNS:
        raise InputError(f"compare: give 2 to {MOST_RUNS} run folders, not {len(paths)}.")
    if out.name in folder.FILES and (out.parent / "run.json").exists():
        raise InputError(f"{out}: is a part of a run. Give --out another name.")
    names = [path.resolve().name for path in paths]
    names = names if len(set(names)) == len(names) else [str(path) for path in paths]
    names = names if len(set(names)) == len(names) else [f"{name} ({n})" for n, name in enumerate(names, start=1)]
    runs = {name: folder.read(path) for name, path in zip(names, paths, strict=True)}
    for path, run in zip(paths, runs.values(), strict=True):
        with folder.guarded(path):  # alone first, so that damage is laid to the right folder
            comparison.differences({"": run})
            run.cautions()
    folder.write_file(out, comparison.render(runs))
    if changed := comparison.differences(runs)[0]:
        print(_side_by_side("What differs", list(runs), changed))
    suggested = comparison.suggested_designs(runs, comparison.decisions(runs))
    print(_side_by_side("The suggested designs", list(runs), suggested))
    for warning in comparison.suggested_warnings(runs):
        say(warning)
    say(f"Comparison: {out}")


def _side_by_side(title: str, runs: list[str], lines: list[comparison.Line]) -> str:
    """Tables whose cells are folded to the terminal's width. Each has as many of the runs as there is room for."""
    width = shutil.get_terminal_size((WIDTH_IN_A_FILE, 0)).columns
    at_once = max(1, width // NARROWEST_COLUMN - 1)
    tables = []
    for start in range(0, len(runs), at_once):
        some = slice(start, start + at_once)
        rows = ((line.heading, *line.cells[some]) for line in lines)
        tables.append(table_text((title, *runs[some]), rows, width))
    return "\n\n".join(tables).replace("\u00a0", " ") + "\n"
