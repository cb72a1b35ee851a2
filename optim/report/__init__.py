"""`report.html`: one file that works offline, drawn from a run's result alone."""

from typing import Any

from optim.analysis.result import Result
from optim.report import content, infeasible, pages, report_data, spreads
from optim.report.causes import Causes
from optim.report.summary import summary
from optim.report.wordings import Wordings
from optim.report.words import Words

SCRIPTS = (
    *("state.js", "selection.js", "front.js", "parallel.js", "table.js"),  # the front and its views
    *("drawing.js", "curves.js", "commands.js", "sheets.js", "card.js", "design.js"),  # one design
    *("spreads.js", "main.js"),
)
MOST_SPREADS = 6  # histograms, beyond those in which samples fail


def render(result: Result) -> str:
    """Its prose is there in both kinds of unit."""
    if result.front.empty:
        return infeasible.render(result)
    brief = result.details.get("scatter")
    wordings, causes = Wordings(result), Causes.of_run(result, brief["causes"] if brief else ())
    scattered = spreads.spreads(brief, causes, wordings, MOST_SPREADS) if brief else None

    def in_words(words: Words) -> dict[str, Any]:
        return {
            "summary": summary(result, words),
            "assumptions": content.assumptions(result, words),
            "findings": spreads.findings(brief, causes, words) if brief else None,
        }

    return pages.render(
        "page.html",
        SCRIPTS,
        result=result,
        choices=content.choices(result),
        rival_warnings=content.rival_warnings(result),
        scattered=scattered,
        labels=[wordings.si.label(name) for name in result.quantities],
        data=report_data.script_data(result, wordings, scattered),
        versions=wordings.versions(in_words),
    )
