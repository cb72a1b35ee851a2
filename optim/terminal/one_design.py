"""The commands that take one design of a run or a study: `simulate`, `sweep` and `scatter`."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Value
from optim.analysis import sweeping
from optim.analysis.inspection import detail, detail_table, variables_by_id
from optim.analysis.stored import study_of
from optim.errors import InputError, Problems, unknown
from optim.evaluation.frames import evaluate_named, warn_of
from optim.files.csv import to_csv
from optim.files.names import file_name
from optim.report import figures
from optim.runs import folder
from optim.study.checked import Study
from optim.study.reader import load
from optim.study.sweep_values import split_over
from optim.terminal import say, show_table
from optim.terminal.progress import counting
from optim.wording import number, probability


class Chosen(NamedTuple):
    study: Study
    name: str
    design: Mapping[str, Value]
    home: Path
    file_name: str  # stands for `name` in the names of its files

    @property
    def title(self) -> str:
        return f"{self.study.title}: {self.name}"

    def deliver(self, kind: str, table: pd.DataFrame, page: str, brief: list[tuple[str, ...]] | None = None) -> None:
        """Replaces both files as one, and prints the table or, on a terminal, its `brief`."""
        stem, text = f"{kind}_{self.file_name}", to_csv(table)
        folder.write_files(self.home, {f"{stem}.csv": text, f"{stem}.html": page})
        if brief and sys.stdout.isatty():
            show_table(brief[0], brief[1:])
        else:
            sys.stdout.buffer.write(text.encode(errors="replace"))
        say(f"Table: {self.home / stem}.csv\nPlot:  {self.home / stem}.html")


def choose(source: Path, name: str | None, out: Path | None) -> Chosen:
    study, designs, default = _designs(source)
    name = default if name is None else name
    if name is None:
        known = f"one of: {', '.join(designs)}" if designs else "a baseline, but the study has none. Give a run instead"
        raise InputError(f"{source}: --design must name {known}.")
    name = name if name in designs else next((key for key in designs if key.lower() == name.lower()), name)
    if name not in designs:
        raise InputError(f"{source}, --design: {unknown('design or baseline', name, designs)}")
    home = out or (source if source.is_dir() else Path("results", source.stem))
    return Chosen(study, name, designs[name], home, file_name(name, designs))


def _designs(source: Path) -> tuple[Study, Mapping[str, Mapping[str, Value]], str | None]:
    """The study, the designs that can be named, and the one to take if none is."""
    if not source.is_dir():
        study = load(source)
        designs = {name: dict(design) for name, design in study.baselines.items()}
        if not study.variables:
            designs.setdefault("fixed", {})
        return study, designs, next(iter(designs)) if len(designs) == 1 else None
    result = folder.read(source, may_be_infeasible=True)
    study = study_of(result, str(source))
    alternatives, front = (variables_by_id(study, table) for table in (result.alternatives, result.front))
    suggested = result.front.design.iloc[result.suggested] if front else None
    return study, {**alternatives, **study.baselines, **front}, suggested


def simulate(chosen: Chosen) -> None:
    curves = detail(chosen.study, chosen.design)
    warn_of(chosen.study, evaluate_named(chosen.study, {chosen.name: chosen.design}), Problems(chosen.name))
    rows = [(c.name, number(np.nanmin(c.values)), number(np.nanmax(c.values)), c.unit) for c in curves]
    page = figures.detail(chosen.title, chosen.study, chosen.design, curves)
    chosen.deliver("simulate", detail_table(curves), page, [(chosen.name, "lowest", "highest", "unit"), *rows])


def sweep(chosen: Chosen, over: list[str]) -> None:
    axes = split_over(over)
    built = sweeping.build(chosen.study, chosen.design)
    with counting() as progress:
        table = sweeping.swept(built, axes, "--over", progress)
    chosen.deliver("sweep", table, figures.sweep(chosen.title, built.study, chosen.design, table, len(axes)))


def scatter(chosen: Chosen, samples: int | None, seed: int | None) -> None:
    from optim.analysis import scattering

    with counting() as progress:
        found = scattering.sample_design(sweeping.build(chosen.study, chosen.design), samples, seed, progress)
    scattering.warn_of_samples(chosen.study, found, Problems(chosen.name))
    brief = scattering.brief(chosen.study, found)
    rows = [
        (
            each["name"],
            *(number(each[key]) for key in ("p01", "p50", "p99", "share_failing")),
            ", ".join(f"{name} {share:.0%}" for name, share in each["drivers"][:2]),
        )
        for each in brief["spreads"]
    ]
    header = ("output", "1 %", "median", "99 %", "failing", "driven by")
    say(f"Reliability {probability(found.reliability)}, from {found.drawn.count:,} samples.")
    say("With 95 % confidence, it is {} to {}.".format(*map(probability, found.interval)))
    for cause, share in brief["causes"].items():
        say(f"  {100 * share:.3g} % fail on {cause}.")
    chosen.deliver(
        "scatter", found.summary, figures.scatter(chosen.title, chosen.study, chosen.design, brief), [header, *rows]
    )
