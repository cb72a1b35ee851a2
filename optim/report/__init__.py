"""`report.html`: one file that works offline, drawn from a run's result alone."""

from optim.analysis.result import Result
from optim.report import content, infeasible, pages
from optim.report.summary import summary
from optim.report.words import Words

SCRIPTS: tuple[str, ...] = ("shared.js", "state.js", "front.js", "parallel.js", "table.js", "drawing.js", "design.js")
SCRIPTS += ("sheets.js", "spreads.js", "main.js")


def render(result: Result) -> str:
    """Its prose is there in both kinds of unit."""
    if result.front.empty:
        return infeasible.render(result)
    versions = [
        {"words": words, "summary": summary(result, words), "assumptions": content.assumptions(result, words)}
        for words in (Words.of(result), Words.of(result, us=True))
    ]
    data, choices = content.page_data(result), content.choices(result)
    return pages.render("page.html", SCRIPTS, result=result, data=data, choices=choices, versions=versions)
