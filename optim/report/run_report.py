"""The report of a run, `report.html`. It is made from the run's result alone, so it needs no model."""

from typing import Any

from optim.analysis.result import Result
from optim.report import infeasible, pages, report_data, spreads
from optim.report.assumptions import list_assumptions
from optim.report.causes import Causes
from optim.report.choices import option_rows, warnings_of_each_method
from optim.report.page_words import PageWords
from optim.report.summary import summarize
from optim.report.words import Words

# In the order in which they load, after those that `pages` gives every page.
SCRIPTS = (
    # The front and its views:
    "state.js",
    "selection.js",
    "front_legend.js",
    "front.js",
    "parallel_axes.js",
    "parallel.js",
    "table.js",
    # Single designs:
    "drawing.js",
    "curves.js",
    "commands.js",
    "sheets.js",
    "card.js",
    "open_designs.js",
    "spreads.js",
    # The first drawing of the page, which needs all of the above:
    "main.js",
)
MOST_HISTOGRAMS = 6  # of the suggested design's scatter. One in which samples fail is drawn even beyond these.


def render(result: Result) -> str:
    """Return the HTML of a run's report. If no design is feasible, the report says what to change."""
    if result.front.empty:
        return infeasible.render(result)

    scatter = result.details.get("scatter")  # of the suggested design, if the study has a [scatter] table
    page_words = PageWords(result)
    causes = Causes.of_run(result, violated=scatter["causes"] if scatter else ())
    histograms = spreads.histograms(scatter, causes, page_words, MOST_HISTOGRAMS) if scatter else None

    def texts(words: Words) -> dict[str, Any]:
        return {
            "summary": summarize(result, words),
            "assumptions": list_assumptions(result, words),
            "findings": spreads.findings(scatter, causes, words) if scatter else None,
        }

    return pages.render(
        "report.html",
        SCRIPTS,
        result=result,
        choices=option_rows(result),
        method_warnings=warnings_of_each_method(result),
        histograms=histograms,
        script_labels=[page_words.si.label(name) for name in result.quantities],
        data=report_data.script_data(result, page_words, histograms),
        versions=page_words.unit_versions(texts),
    )
