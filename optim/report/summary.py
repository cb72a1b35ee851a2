"""The answer at the top of a report: the suggested design, and what a review will ask of it."""

import re
from typing import Any

from optim.analysis.record import BindingLimit, Relaxation
from optim.analysis.relaxing import ON_LIMIT
from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import RELIABILITY, is_used
from optim.wording import number, probability

MOST_LIMITS = 4


def summary(result: Result, words: Words) -> dict[str, Any]:
    table, run, objectives = result.table, result.run, [o.name for o in result.objectives]
    knee = table.iloc[result.suggested]
    baselines = []
    for baseline in run.baselines:
        changes = [_change(result, words, name, knee[name], baseline[name]) for name in objectives]
        baselines.append({**baseline, "changes": [change for change in changes if change]})
    sentence = run.model.comparison
    named = [name for name in re.findall(r"\{(\w+)\}", sentence) if name in knee]
    for name in named:
        sentence = sentence.replace(f"{{{name}}}", number(knee[name], 3))
    watched, governing = {*objectives, *(limit.name for limit in run.constraints)}, dict[str, list[str]]()
    for name, condition in result.details.get("governing", {}).get(knee.design, {}).items():
        if name in watched:
            governing.setdefault(condition, []).append(words.lower(words.label(name)))
    used = (n for n in result.study["variables"] if is_used(result.quantities[n].used_when, knee))
    warnings = words.warnings(result, knee)
    return {
        "knee": knee.to_dict(),
        "settings": [name for name in used if name not in objectives],
        "governing": governing,
        "ranges": [(o, table[o.name].min(), table[o.name].max()) for o in result.objectives],
        "baselines": baselines,
        "comparison": words.measures(sentence),
        "limits": _limits(result, words, knee),
        "reliable_percent": _reliable_percent(result, knee),
        "warnings": [(text, result.warning_count(name)) for name, text in warnings.items()],
        "cautions": result.cautions(already_said=warnings),
        "caveats": result.caveats([*objectives, *named]),
    }


def _reliable_percent(result: Result, knee: Any) -> str:
    """The front's own figure where sampling has confirmed it, since a plain sample cannot resolve the far tail."""
    if "scatter" not in result.details:
        return ""
    is_confirmed = result.run.reliability_check and result.run.reliability_check.method
    reliability = float(knee[RELIABILITY]) if is_confirmed else result.details["scatter"]["reliability"]
    return number(100 * float(probability(reliability)), 13)


def _change(result: Result, words: Words, name: str, ours: float, theirs: float | None) -> str:
    if theirs is None:
        return ""
    what, way = words.lower(words.label(name)), "higher" if ours > theirs else "lower"
    if ours == theirs:
        return f"the same {what}"
    if result.quantities[name].unit in ("°C", "K") or theirs <= 0:  # a share of a temperature means nothing
        return f"{words.change(name, abs(ours - theirs))} {way} {what}"
    return f"{number(100 * abs(ours / theirs - 1), 2 + (ours > 1.99 * theirs))}\u00a0% {way} {what}"


def _limits(result: Result, words: Words, knee: Any) -> list[str]:
    """Those on which the design sits, the dearest first; or else the nearest."""
    used = [limit for limit in result.run.constraints if is_used(result.quantities[limit.name].used_when, knee)]
    ranked = [limit for limit, _ in result.worth_of_limits() if limit in used]
    ranked += [limit for limit in used if not limit.relaxed]

    def slack(limit: BindingLimit) -> float:
        return float(abs(knee[limit.name] - limit.bound) / limit.scale)

    def stated(limit: BindingLimit) -> str:
        side = "at most" if limit.side == "max" else "at least"
        return f"{words.label(limit.name)}, {side} {words.value(limit.name, limit.bound)}"

    found = []
    for limit in ranked:
        is_on_it = slack(limit) <= ON_LIMIT
        binds = is_on_it if limit.binds_suggested is None else limit.binds_suggested
        if binds:
            cause = ", through scatter" if limit.share_through_scatter and not is_on_it else ""
            worth = _worth(result, words, limit.name, limit.relaxed) if limit.relaxed else ""
            found.append(f"{stated(limit)}{cause}.{worth}")
    if len(found) > MOST_LIMITS:
        return [*found[:MOST_LIMITS], f"It sits on {len(found) - MOST_LIMITS} more."]
    if found or not used:
        return found or ["The study sets no limit on it."]
    nearest = min(used, key=slack)
    has = words.value(nearest.name, knee[nearest.name])
    return [f"It sits on no limit. The nearest is {words.lower(stated(nearest))}, where it has {has}."]


def _worth(result: Result, words: Words, name: str, relaxed: Relaxation) -> str:
    """A sentence on how much better each objective could be under the looser limit; or none."""
    changes = []
    for objective in result.objectives:
        if gain := relaxed.gains.get(objective.name):
            what, way = words.lower(words.label(objective.name)), "higher" if objective.maximize else "lower"
            changes.append(f"{what} could be {words.change(objective.name, gain, 2)} {way}")
    return f" At {words.value(name, relaxed.bound)}, {', or '.join(changes)}." if changes else ""
