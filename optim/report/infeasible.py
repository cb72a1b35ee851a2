"""The report of a run with no feasible design: the advice, the closest designs, and each option's verdict."""

from optim.analysis.result import Result, plain
from optim.report import content, pages
from optim.report.words import Words

MOST_DESIGNS = 12


def render(result: Result) -> str:
    study = result.study
    designs = plain(result.closest[:MOST_DESIGNS].to_dict("records"))
    for design in designs:
        design["missed"] = design["violated"].split()
    missed = {name for design in designs for name in design["missed"]}
    limits = {name: sides for name, sides in study["constraints"].items() if name in missed}
    others = [*(objective.name for objective in result.objectives), *study["variables"]]
    return pages.render_static(
        "infeasible.html",
        result=result,
        words=Words.of(result),
        designs=designs,
        limits=limits,
        others=[name for name in dict.fromkeys(others) if name not in limits],
        choices=content.choices(result),
    )
