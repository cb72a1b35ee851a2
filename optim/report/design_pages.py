"""The pages about one design, which `optim simulate`, `optim sweep` and `optim scatter` write.

Each function takes the `title` that names the design in the page's heading, its `study`, and the values of its
variables in `design`. Each returns the page's HTML.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from models.base.declaration import Curve, Value
from models.base.labels import built_in_label
from optim.analysis.findings import rows_with_reasons
from optim.analysis.result import to_json_types
from optim.evaluation.frames import evaluate_named
from optim.report import pages, spreads, sweep_content
from optim.report.causes import Causes
from optim.report.page_words import PageWords
from optim.report.sweep_grid import SweepAxis, grid_of
from optim.report.words import Words
from optim.study.checked import Study


def render_simulation(title: str, study: Study, design: Mapping[str, Value], curves: list[Curve]) -> str:
    """Return the page of `optim simulate`: whether the design is feasible, and its `curves` in groups."""
    page_words = PageWords(study)
    page_words.add_stored_texts(curve.panel for curve in curves)
    labelled_curves = [{**curve._asdict(), "label": built_in_label(curve.name, curve.unit)} for curve in curves]
    (evaluated,) = rows_with_reasons(study, evaluate_named(study, {title: design}))

    return pages.render(
        "simulate.html",
        ("curves.js", "simulate.js"),
        title=title,
        study=study,
        design=design,
        evaluated=evaluated,
        script_labels=[curve["label"] for curve in labelled_curves],
        data={"curves": to_json_types(labelled_curves), "usTexts": page_words.us_texts},
        versions=page_words.unit_versions(),
    )


def render_sweep(title: str, study: Study, design: Mapping[str, Value], table: pd.DataFrame, inputs: int) -> str:
    """Return the page of `optim sweep`: where the design fails or warns, and a plot for each quantity that changes.

    `table` has a row for each point of the sweep. Its first columns are the swept inputs, and `inputs` is their number.
    """
    page_words = PageWords(study)
    causes = Causes.of(study)

    axes = [SweepAxis.of(table[name]) for name in table.columns[:inputs]]
    grid = grid_of(table, axes)
    swept = [axis.name for axis in axes]
    swept_sizing_inputs = [item.name for item in study.model.inputs if item.sizes and item.name in swept]

    plotted, constant = sweep_content.choose_quantities(study, table, swept, page_words.si)
    failures = sweep_content.find_regions(table["violated"], axes)
    warnings = sweep_content.find_regions(table["warnings"], axes)

    def texts(words: Words) -> dict[str, Any]:
        return {
            "failures": [region.in_words(words, causes.failure_text(words, region.name)) for region in failures],
            "warnings": [region.in_words(words, causes.warning_text(words, region.name)) for region in warnings],
            "constants": [sweep_content.constant_text(words, causes, name, table) for name in constant],
        }

    return pages.render(
        "sweep.html",
        ("sweep.js",),
        title=title,
        study=study,
        design={name: value for name, value in design.items() if name not in swept},
        swept_labels=[page_words.si.inline_label(name) for name in swept],
        sizing_labels=[page_words.si.inline_label(name) for name in swept_sizing_inputs],
        point_count=len(table),
        feasible_count=int(table.feasible.sum()),
        grid=grid,
        plotted=plotted,
        script_labels=[page_words.si.label(name) for name in plotted],
        data=sweep_content.script_data(table, grid, plotted, causes, page_words),
        versions=page_words.unit_versions(texts),
    )


def render_scatter(title: str, study: Study, design: Mapping[str, Value], brief: dict[str, Any]) -> str:
    """Return the page of `optim scatter`: what fails and warns, and a histogram for each quantity that varies.

    `brief` is the summary of the samples that `optim.analysis.scattering` makes for a page.
    """
    page_words = PageWords(study)
    causes = Causes.of(study)
    histograms = spreads.histograms(brief, causes, page_words)
    plotted = histograms.names
    constant = [
        name for name in study.judged_quantities if name not in plotted and name not in study.reliability_quantities
    ]

    return pages.render(
        "scatter.html",
        ("spreads.js",),
        title=title,
        study=study,
        design=design,
        scatter=brief,
        missed_reliability=spreads.missed_reliability(brief, causes, page_words.si),
        plotted=plotted,
        constant=constant,
        script_labels=[page_words.si.label(name) for name in (*plotted, *study.scatter)],
        data={"spreads": to_json_types(histograms.drawn)},
        versions=page_words.unit_versions(lambda words: {"findings": spreads.findings(brief, causes, words)}),
    )
