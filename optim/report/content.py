"""What the report says, worked out from a result."""

from typing import Any

from materials import KINDS
from models.base.glossary import built_in
from models.base.names import label
from optim.analysis.details import MOST_ALTERNATIVES
from optim.analysis.record import Declared
from optim.analysis.result import Result, plain
from optim.report.words import Words
from optim.study.schema import StudyFile
from optim.wording import number

MOST_LISTED = 40  # of an input's values


def rival_warnings(result: Result) -> list[dict[str, str]]:
    """For the best design of each method, the name and the meaning of each of its warnings."""
    rivals = result.run.rivals
    if not rivals:
        return []
    best_first = result.table.iloc[result.scores()[:, 0].argsort()]
    alternatives = {row["design"]: row for row in result.alternative_rows}
    found = []
    for row in rivals.rows:
        on_front = best_first[best_first[rivals.choice] == row[rivals.choice]]
        design = on_front.iloc[0] if len(on_front) else alternatives.get(row.get("alternative", ""), {})
        found.append(result.warnings_of(design))
    return found


def choices(result: Result) -> dict[str, list[dict[str, Any]]]:
    """Each choice's options, winners first, with what their best value of each objective gives away."""
    groups: dict[str, list[dict[str, Any]]] = {}
    alternatives = result.alternative_rows[:MOST_ALTERNATIVES]
    scores = result.scores().min(axis=0) if len(result.front) else [0.0] * len(result.objectives)
    for row in plain(result.choices.to_dict("records")):
        option = [row["choice"], row["option"]]
        row["alternatives"] = [each["design"] for each in alternatives if option in each["stands_for"]]
        row["best"] = []
        for objective, best in zip(result.objectives, scores, strict=True):
            value = row[f"best_{objective.name}"]
            behind = 0 if value is None else objective.sign * value - best
            row["best"].append((value, objective.sign * behind if behind > 1e-3 * abs(best) else 0))
        groups.setdefault(row["choice"], []).append(row)
    return {name: sorted(rows, key=lambda r: (-r["front_designs"], not r["feasible"])) for name, rows in groups.items()}


def setting(words: Words, study: dict[str, Any], name: str) -> str:
    """What a study gives an input: a range, a list or one value. Empty if it follows others."""
    variable = study["variables"].get(name)
    if isinstance(variable, dict):
        return f"{words.figure(name, variable['min'], 6)} to {words.value(name, variable['max'], 6)}"
    values = variable or ([study["fixed"][name]] if name in study["fixed"] else [])
    more = [f"and {len(values) - MOST_LISTED:,} more"] * (len(values) > MOST_LISTED)
    return "; ".join([*(words.value(name, value, 6) for value in values[:MOST_LISTED]), *more])


def assumptions(result: Result, words: Words) -> dict[str, Any]:
    """Every input that a design uses, and the assumed values and notes of the records on the front."""
    study, inputs, records = result.study, [], []
    for item in result.run.model.inputs:
        inputs.append(_input(words, study, item))
        for key in result.table[item.name].unique() if item.catalogue else ():
            if key in study.get(item.catalogue, ()):
                records.append(_record(words, item.catalogue, key, study[item.catalogue][key]))
    records += [_record(words, "materials", key, record) for key, record in study.get("materials", {}).items()]
    return {
        "inputs": inputs,
        "tables": {
            name: {key: entry_text(words, entry) for key, entry in entries.items()}
            for name, entries in own_tables(study).items()
        },
        "records": list({r["id"]: r for r in records if r["fields"] or r["note"] or r["source"]}.values()),
    }


def _input(words: Words, study: dict[str, Any], item: Declared) -> dict[str, Any]:
    """An input's value in the study, and where that comes from."""
    formula = study.get("formulas", {}).get(item.name, "")
    is_default = item.name in study["fixed"] and study["fixed"][item.name] == item.default
    if item.name in study["variables"]:
        origin = "searched"
    elif formula or (item.name in study["fixed"] and not is_default):
        origin = "set in the study"
    else:
        origin = words.measures(item.source) or "default"
    value = setting(words, study, item.name)
    if not value and not formula:
        value = f"as {words.lower(words.label(item.follows))}"
    return {
        "name": item.name,
        "meaning": item.meaning,
        "likely": item.likely,
        "value": value,
        "formula": formula,
        "origin": origin,
        "assumed": item.assumed if is_default else "",
    }


def field(words: Words, key: str, value: Any, unit: str | None = None) -> str:
    """A key of a model's own table or of a record, with its value."""
    if unit is None and (key in words.quantities or not isinstance(value, bool | str)):
        return f"{words.label(key)} {words.value(key, value, 6)}"
    if isinstance(value, bool | str):
        names = {key: record.get("name") for key, record in words.tables.get("materials", {}).items()}
        text = "" if isinstance(value, bool) else f" {words.option('', names.get(value) or value)}"
        return (label(key, "") + text) * (value is not False)
    shown, factor, offset = words.conversion(key, unit)
    return f"{built_in(key, unit or '')} {number(value * factor + offset, 6)}\u00a0{shown}".strip()


def entry_text(words: Words, entry: dict[str, Any]) -> str:
    return "; ".join(filter(None, (field(words, *pair) for pair in entry.items())))


def own_tables(study: dict[str, Any]) -> dict[str, dict[str, dict[str, Any]]]:
    """The conditions and the model's own tables, each by entry. Points of outlines are left out."""
    tables = {}
    for name, table in study.items():
        if name == "conditions" or name not in (*StudyFile.model_fields, *KINDS):
            entries = dict(enumerate(table, start=1)) if isinstance(table, list) else table
            tables[name] = {str(key): entry for key, entry in entries.items() if isinstance(entry, dict)}
    return {name: entries for name, entries in tables.items() if entries}


def _record(words: Words, kind: str, key: str, record: dict[str, Any]) -> dict[str, Any]:
    units = KINDS[kind].units()
    fields = [
        f"{field(words, name, record[name], units[name])} ({origin['kind']}: {words.prose(origin['note'])})"
        for name, origin in record["origins"].items()
        if origin["kind"] != "source" or "doubtful" in origin["note"]
    ]
    left_out = {name: KINDS[kind].when_left_out(name) for name in units if name not in record}
    fields += [
        f"{built_in(name, units[name])} ({words.prose(rule)})"
        for name, rule in left_out.items()
        if rule.startswith("derived")
    ]
    return {
        "id": key,
        "name": words.option("", record.get("name") or key),
        "fields": fields,
        "note": words.prose(record["note"]),
        "source": words.measures(record.get("source", "")),
    }
