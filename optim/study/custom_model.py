"""Checks a model that a user declares in Python."""

import re
from collections import Counter

from models.base.declaration import Model
from optim.errors import Problems, quoted
from optim.study.values import read_value

RESERVED = ("design", "feasible", "violated", "why")


def check_model(model: Model) -> None:
    problems = Problems(f"model {quoted(model.name)}")
    for name, count in Counter([item.name for item in model.inputs] + [item.name for item in model.outputs]).items():
        if count > 1:
            problems.add(name, "is declared twice.")
        if name in RESERVED or not re.fullmatch(r"[^\W\d]\w*", name):
            problems.add(quoted(name), f"a name is one word, and none of: {', '.join(RESERVED)}.")
    for item in model.inputs:
        if item.low > item.high:
            problems.add(item.name, f"low {item.low:g} is above high {item.high:g}.")
        elif isinstance(item.options, str) or not all(isinstance(option, str) for option in item.options):
            problems.add(item.name, "options must be a list of names. List numbers in the study instead.")
        elif item.default is not None and not item.catalogue:
            with problems.at(f"{item.name} default"):
                read_value(item, item.default, item.options)
    problems.raise_any()
