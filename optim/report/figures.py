"""The pages of one design: its detail, a sweep, and its scatter."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from models.base.declaration import Curve, Value
from models.base.glossary import built_in
from optim.analysis.findings import explained
from optim.analysis.result import plain
from optim.evaluation.frames import evaluate_named
from optim.report import pages, spreads, sweep_page
from optim.report.causes import Causes
from optim.report.sweep_grid import Axis, grid_of
from optim.report.wordings import Wordings
from optim.report.words import Words
from optim.study.checked import Study


def detail(title: str, study: Study, design: Mapping[str, Value], curves: list[Curve]) -> str:
    """The design's verdict, and a panel for each group of its curves."""
    wordings = Wordings(study)
    wordings.add_measures(curve.panel for curve in curves)
    drawn = [{**curve._asdict(), "label": built_in(curve.name, curve.unit)} for curve in curves]
    (evaluated,) = explained(study, evaluate_named(study, {title: design}))
    return pages.render(
        "simulate.html",
        ("curves.js", "simulate.js"),
        title=title,
        study=study,
        design=design,
        evaluated=evaluated,
        labels=[curve["label"] for curve in drawn],
        data={"curves": plain(drawn), "usTexts": wordings.us_texts},
        versions=wordings.versions(),
    )


def sweep(title: str, study: Study, design: Mapping[str, Value], table: pd.DataFrame, inputs: int) -> str:
    """Where the design fails or warns, and a panel for each objective and limit that changes.

    The first `inputs` columns of the table are the ones that were swept.
    """
    wordings, causes = Wordings(study), Causes.of(study)
    axes = [Axis.of(table[name]) for name in table.columns[:inputs]]
    swept = [axis.name for axis in axes]
    grid = grid_of(table, axes)
    drawn, steady = sweep_page.quantities(study, table, swept, wordings.si)
    failures, warnings = (sweep_page.findings(table[column], axes) for column in ("violated", "warnings"))

    def in_words(words: Words) -> dict[str, Any]:
        return {
            "failures": [(f.points, sweep_page.where(words, f, axes), causes.failure(words, f.name)) for f in failures],
            "warnings": [(f.points, sweep_page.where(words, f, axes), causes.warning(words, f.name)) for f in warnings],
            "steady": [sweep_page.steady_text(words, causes, name, table) for name in steady],
        }

    return pages.render(
        "sweep.html",
        ("sweep.js",),
        title=title,
        study=study,
        design={name: value for name, value in design.items() if name not in swept},
        swept=[wordings.si.lower(wordings.si.label(name)) for name in swept],
        sized_anew=[
            wordings.si.lower(wordings.si.label(i.name)) for i in study.model.inputs if i.sizes and i.name in swept
        ],
        points=len(table),
        passing=int(table.feasible.sum()),
        grid=grid,
        drawn=drawn,
        labels=[wordings.si.label(name) for name in drawn],
        data=sweep_page.script_data(table, grid, drawn, causes, wordings),
        versions=wordings.versions(in_words),
    )


def scatter(title: str, study: Study, design: Mapping[str, Value], brief: dict[str, Any]) -> str:
    """What fails and warns, and each spread against its limits, with what drives it."""
    wordings, causes = Wordings(study), Causes.of(study)
    found = spreads.spreads(brief, causes, wordings)
    return pages.render(
        "scatter.html",
        ("spreads.js",),
        title=title,
        study=study,
        design=design,
        brief=brief,
        missed=spreads.missed_reliability(brief, causes, wordings.si),
        drawn=found.names,
        steady=[name for name in study.watched if name not in (*found.names, *study.on_reliability)],
        labels=[wordings.si.label(name) for name in (*found.names, *study.scatter)],
        data={"spreads": plain(found.drawn)},
        versions=wordings.versions(lambda words: {"findings": spreads.findings(brief, causes, words)}),
    )
