"""Carries out the commands that take one design of a run or a study: `simulate`, `sweep` and `scatter`.

Each writes a table and a page with plots, and prints the table.
"""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Value
from optim.analysis import sweeping
from optim.analysis.inspection import detail_curves, detail_table, variables_by_id
from optim.analysis.stored import study_of
from optim.errors import InputError, Problems, unknown_name
from optim.evaluation.frames import evaluate_named, report_model_warnings
from optim.files.csv import to_csv
from optim.files.names import file_name
from optim.report import design_pages
from optim.runs import folder
from optim.study.checked import Study
from optim.study.reader import load
from optim.study.sweep_values import split_over
from optim.terminal import say, show_table
from optim.terminal.progress import counting
from optim.wording import number, probability

MOST_DRIVERS_SHOWN = 2  # of the inputs that cause most of an output's variance


class ChosenDesign(NamedTuple):
    """The design that a command is to work on, and where its files go."""

    study: Study
    name: str
    design: Mapping[str, Value]  # the inputs that it gives; the others are the study's
    out_folder: Path
    file_name: str  # `name` in a form that is safe in the names of its files

    @property
    def title(self) -> str:
        """The title of the design's page, which names the study and the design."""
        return f"{self.study.title}: {self.name}"


class _NamedDesigns(NamedTuple):
    """The designs that a run or a study offers to `--design`."""

    study: Study
    designs: Mapping[str, Mapping[str, Value]]  # by name
    default: str | None  # the name to take if none is given


class _ShortTable(NamedTuple):
    """What a terminal is shown in the place of a long CSV table."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def choose(source: Path, name: str | None, out: Path | None) -> ChosenDesign:
    """Return the design of this `name` in a run folder or a study file, or the default one if `name` is None.

    Its files go to `out` if that is given, and otherwise to the run folder, or to where a run of the study would go.
    """
    study, designs, default = _designs_of_run(source) if source.is_dir() else _designs_of_study(source)

    if name is None:
        name = default
    if name is None:
        if not designs:
            raise InputError(f"{source}: --design must name a baseline, but the study has none. Give a run instead.")
        raise InputError(f"{source}: --design must name one of: {', '.join(designs)}.")

    if name not in designs:
        in_other_case = [key for key in designs if key.lower() == name.lower()]
        if not in_other_case:
            raise InputError(f"{source}, --design: {unknown_name('design or baseline', name, designs)}")
        name = in_other_case[0]

    usual_folder = source if source.is_dir() else Path("results", source.stem)
    return ChosenDesign(
        study=study,
        name=name,
        design=designs[name],
        out_folder=out or usual_folder,
        file_name=file_name(name, designs),
    )


def _designs_of_study(path: Path) -> _NamedDesigns:
    """Return a study's baselines and, if it has no variables, its one design, which is named "fixed".

    If that comes to exactly one design, it is the default. Otherwise there is no default.
    """
    study = load(path)
    designs = {name: dict(design) for name, design in study.baselines.items()}
    if not study.variables:
        designs.setdefault("fixed", {})
    return _NamedDesigns(study, designs, default=next(iter(designs)) if len(designs) == 1 else None)


def _designs_of_run(path: Path) -> _NamedDesigns:
    """Return a run's alternatives, baselines and front. The default is its suggested design, if any is feasible."""
    result = folder.read(path, may_be_infeasible=True)
    study = study_of(result, str(path))
    alternatives = variables_by_id(study, result.alternatives)
    front = variables_by_id(study, result.front)
    suggested = result.front.design.iloc[result.suggested] if front else None
    return _NamedDesigns(study, {**alternatives, **study.baselines, **front}, default=suggested)


def simulate(chosen: ChosenDesign) -> None:
    """Resolve a design in time or along its surface, and deliver the curves."""
    study = chosen.study
    curves = detail_curves(study, chosen.design)
    report_model_warnings(study, evaluate_named(study, {chosen.name: chosen.design}), Problems(chosen.name))

    rows = []
    for curve in curves:
        rows.append((curve.name, number(np.nanmin(curve.values)), number(np.nanmax(curve.values)), curve.unit))
    short = _ShortTable(header=(chosen.name, "lowest", "highest", "unit"), rows=rows)
    page = design_pages.render_simulation(chosen.title, study, chosen.design, curves)
    _deliver(chosen, "simulate", detail_table(curves), page, short)


def sweep(chosen: ChosenDesign, over: list[str]) -> None:
    """Vary one or two inputs of a design as built, and deliver the results. `over` has the text of each `--over`."""
    axes = split_over(over)
    built = sweeping.build_design(chosen.study, chosen.design)
    with counting() as progress:
        table = sweeping.sweep_built(built, axes, "--over", progress)
    page = design_pages.render_sweep(chosen.title, built.study, chosen.design, table, len(axes))
    _deliver(chosen, "sweep", table, page)


def scatter(chosen: ChosenDesign, samples: int | None, seed: int | None) -> None:
    """Sample a design as built under the study's scatter, say how reliable it is, and deliver each output's spread."""
    from optim.analysis import scattering

    study = chosen.study
    with counting() as progress:
        built = sweeping.build_design(study, chosen.design)
        sampled = scattering.sample_design(built, samples, seed, progress)
    scattering.warn_of_samples(study, sampled, Problems(chosen.name))
    overview = scattering.page_summary(study, sampled)

    lowest, highest = sampled.interval
    say(f"Reliability {probability(sampled.reliability)}, from {sampled.drawn.count:,} samples.")
    say(f"With 95 % confidence, it is {probability(lowest)} to {probability(highest)}.")
    for cause, share in overview["causes"].items():
        say(f"  {100 * share:.3g} % fail on {cause}.")

    short = _ShortTable(
        header=("output", "1 %", "median", "99 %", "failing", "driven by"),
        rows=[_spread_row(spread) for spread in overview["spreads"]],
    )
    page = design_pages.render_scatter(chosen.title, study, chosen.design, overview)
    _deliver(chosen, "scatter", sampled.summary, page, short)


def _spread_row(spread: Mapping[str, Any]) -> list[str]:
    """Return an output's name, three percentiles, the share that fails its limit, and the inputs that drive it most."""
    numbers = [number(spread[key]) for key in ("p01", "p50", "p99", "share_failing")]
    drivers = ", ".join(f"{name} {share:.0%}" for name, share in spread["drivers"][:MOST_DRIVERS_SHOWN])
    return [spread["name"], *numbers, drivers]


def _deliver(
    chosen: ChosenDesign, command: str, table: pd.DataFrame, page: str, short: _ShortTable | None = None
) -> None:
    """Write a command's table and page as one set of files. Print the table too or, on a terminal, its `short` form."""
    stem = f"{command}_{chosen.file_name}"
    text = to_csv(table)
    folder.write_files(chosen.out_folder, {f"{stem}.csv": text, f"{stem}.html": page})

    if short and sys.stdout.isatty():
        show_table(short.header, short.rows)
    else:
        sys.stdout.buffer.write(text.encode(errors="replace"))
    say(f"Table: {chosen.out_folder / stem}.csv\nPlot:  {chosen.out_folder / stem}.html")
