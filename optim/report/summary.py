"""The answer at the top of a report: the suggested design, and what a review will ask of it."""

import re
from typing import Any

from optim.analysis.relaxing import ON_LIMIT
from optim.analysis.result import Result
from optim.report.words import Words
from optim.study.checked import RELIABILITY, is_used
from optim.wording import number, probability

MOST_LIMITS = 4


def summary(result: Result, words: Words) -> dict[str, Any]:
    table, record, objectives = result.table, result.record, [o.name for o in result.objectives]
    knee = table.iloc[result.suggested]
    baselines = []
    for baseline in record["baselines"]:
        changes = [_change(result, words, name, knee[name], baseline[name]) for name in objectives]
        baselines.append({**baseline, "changes": [change for change in changes if change]})
    sentence = record["model"].get("comparison", "")
    named = [name for name in re.findall(r"\{(\w+)\}", sentence) if name in knee]
    for name in named:
        sentence = sentence.replace(f"{{{name}}}", number(knee[name], 3))
    watched, governing = {*objectives, *result.study["constraints"]}, dict[str, list[str]]()
    for name, condition in result.details.get("governing", {}).get(knee.design, {}).items():
        if name in watched:
            governing.setdefault(condition, []).append(words.lower(words.label(name)))
    used = (n for n in result.study["variables"] if is_used(result.quantities[n]["used_when"], knee))
    warnings = words.warnings(result, knee)
    return {
        "knee": knee.to_dict(),
        "settings": [name for name in used if name not in objectives],
        "governing": governing,
        "ranges": [(o, table[o.name].min(), table[o.name].max()) for o in result.objectives],
        "baselines": baselines,
        "comparison": sentence,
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
    is_confirmed = (result.record.get("reliability_check") or {}).get("method")
    reliability = float(knee[RELIABILITY]) if is_confirmed else result.details["scatter"]["reliability"]
    return number(100 * float(probability(reliability)), 13)


def _change(result: Result, words: Words, name: str, ours: float, theirs: float | None) -> str:
    if theirs is None:
        return ""
    what, way = words.lower(words.label(name)), "higher" if ours > theirs else "lower"
    if ours == theirs:
        return f"the same {what}"
    if result.quantities[name]["unit"] in ("°C", "K") or theirs <= 0:  # a share of a temperature means nothing
        return f"{words.change(name, abs(ours - theirs))} {way} {what}"
    return f"{number(100 * abs(ours / theirs - 1), 2 + (ours > 1.99 * theirs))}\u00a0% {way} {what}"


def _limits(result: Result, words: Words, knee: Any) -> list[str]:
    """Those on which the design sits, the dearest first; or else the nearest."""
    entries = [e for e in result.record["constraints"] if is_used(result.quantities[e["name"]]["used_when"], knee)]
    slack = {id(e): abs(knee[e["name"]] - e["bound"]) / e["scale"] for e in entries}
    ranked = [e for e in result.worth_of_limits() if id(e) in slack] + [e for e in entries if "relaxed" not in e]

    def limit(entry: dict[str, Any]) -> str:
        side = "at most" if entry["side"] == "max" else "at least"
        return f"{words.label(entry['name'])}, {side} {words.value(entry['name'], entry['bound'])}"

    found = []
    for entry in (entry for entry in ranked if entry.get("binds_suggested", slack[id(entry)] <= ON_LIMIT)):
        gains = entry.get("relaxed", {}).get("gains", {})
        gains = [f"{words.change(n, gain, 2)} of {words.lower(words.label(n))}" for n, gain in gains.items() if gain]
        worth = (
            f" At {words.value(entry['name'], entry['relaxed']['bound'])}, it gains {' or '.join(gains)}."
            if gains
            else ""
        )
        is_through_scatter = entry.get("share_through_scatter") and slack[id(entry)] > ON_LIMIT
        found.append(f"{limit(entry)}{', through scatter' if is_through_scatter else ''}.{worth}")
    if len(found) > MOST_LIMITS:
        return [*found[:MOST_LIMITS], f"It sits on {len(found) - MOST_LIMITS} more."]
    if found or not entries:
        return found or ["The study sets no limit on it."]
    nearest = min(entries, key=lambda entry: slack[id(entry)])
    has = words.value(nearest["name"], knee[nearest["name"]])
    return [f"It sits on no limit. The nearest is {words.lower(limit(nearest))}, where it has {has}."]
