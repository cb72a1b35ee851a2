"""Checks the declaration of a model that a user has written in Python."""

import re
from collections import Counter

from models.base.declaration import Input, Model
from optim.errors import Problems, quoted
from optim.study.values import read_value

RESERVED_NAMES = ("design", "feasible", "violated", "why")  # columns that optim adds to tables of results
_ONE_WORD = re.compile(r"[^\W\d]\w*")  # a letter or _, and then letters, digits and _: mass_kg, but not 2nd or "a b"


def check_model(model: Model) -> None:
    """Raise InputError with every mistake in the model's names, ranges, options and defaults."""
    problems = Problems(f"model {quoted(model.name)}")
    name_counts = Counter([item.name for item in model.inputs] + [item.name for item in model.outputs])
    for name, count in name_counts.items():
        if count > 1:
            problems.add(name, "is declared twice.")
        if name in RESERVED_NAMES or not _ONE_WORD.fullmatch(name):
            problems.add(quoted(name), f"a name is one word, and none of: {', '.join(RESERVED_NAMES)}.")
    for item in model.inputs:
        _check_input(item, problems)
    problems.raise_any()


def _check_input(item: Input, problems: Problems) -> None:
    """Record the first mistake in an input's range, options or default."""
    if item.low > item.high:
        problems.add(item.name, f"low {item.low:g} is above high {item.high:g}.")
    elif isinstance(item.options, str) or not all(isinstance(option, str) for option in item.options):
        problems.add(item.name, "options must be a list of names. List numbers in the study instead.")
    elif item.default is not None and not item.catalogue:
        with problems.at(f"{item.name} default"):
            read_value(item, item.default, item.options)
