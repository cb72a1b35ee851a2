"""Prints the reference page of the public Python names, from their docstrings.

Run: python docs/python_reference.py > docs/reference/python.md
"""

import inspect

import griffe

import optim
from optim.analysis.scattering import Scatter
from optim.api.designs import PickedDesign
from optim.api.results import RunResult
from optim.openmdao import StudyComponent

INTRODUCTION = """\
# Python names

This page lists every public function and class. These names keep working in later releases, as the commands, study keys
and CSV columns do. Everything else in the packages is internal. [Python and notebooks](../guides/python.md) shows the
names in use.

The page is made from the docstrings, so `help(optim.run)` shows the same text. The tests run every example."""

# The page's sections. Each has the names as a user writes them, and what they stand for.
GROUPS = {
    "Running a study": {"optim.load": optim.load, "optim.run": optim.run, "optim.read_run": optim.read_run},
    "A result": {"RunResult": RunResult, "result.plot": RunResult.plot, "result.pick": RunResult.pick},
    "A picked design": {
        "PickedDesign": PickedDesign,
        "design.values": PickedDesign.values,
        "design.sheet": PickedDesign.sheet,
        "design.simulate": PickedDesign.simulate,
        "design.export": PickedDesign.export,
    },
    "Designs of your own": {
        "optim.evaluate": optim.evaluate,
        "optim.sweep": optim.sweep,
        "optim.scatter": optim.scatter,
        "Scatter": Scatter,
        "optim.catalogue": optim.catalogue,
    },
    "A model of your own": {"optim.Model": optim.Model, "optim.Input": optim.Input, "optim.Output": optim.Output},
    "Other optimizers": {"optim.problem": optim.problem, "optim.openmdao.StudyComponent": StudyComponent},
    "Errors": {"optim.InputError": optim.InputError, "optim.NoDesign": optim.NoDesign},
}
LONGEST_ONE_LINE_CALL = 110  # characters


def parameters_of(name, target):
    """Return the parameters with which a user calls `target`, or None if users never call it."""
    is_only_returned = "." not in name
    is_error = inspect.isclass(target) and issubclass(target, Exception)
    if is_only_returned or is_error or isinstance(target, property):
        return None
    return [parameter for parameter in inspect.signature(target).parameters.values() if parameter.name != "self"]


def sections_of(target):
    """Return the sections of a NumPy-style docstring."""
    return griffe.Docstring(inspect.getdoc(target)).parse("numpy", warnings=False, trim_doctest_flags=True)


def call_text(name, parameters):
    """Return a call with its defaults. The types are left to the table of parameters."""
    words = []
    for parameter in parameters:
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        word = str(parameter.replace(annotation=parameter.empty))
        words.append(word.replace("<factory>", "{}"))
    one_line = f"{name}({', '.join(words)})"
    if len(one_line) <= LONGEST_ONE_LINE_CALL:
        return one_line
    return f"{name}(\n" + "".join(f"    {word},\n" for word in words) + ")"


def one_line(text):
    """Return text that fits into a cell of a table."""
    return " ".join(str(text or "").split()).replace("|", "\\|")


def section_text(section):
    """Return one section of a docstring as Markdown."""
    kind = section.kind.value
    if kind == "text":
        return section.value
    if kind == "examples":
        parts = [f"```pycon\n{text}\n```" if part.value == "examples" else text for part, text in section.value]
        return "\n\n".join(parts)
    if kind in ("parameters", "attributes"):
        rows = [
            f"| `{item.name}` | {one_line(item.annotation)} | {one_line(item.description)} |" for item in section.value
        ]
        return "\n".join([f"| {kind.removesuffix('s')} | type | meaning |", "|---|---|---|", *rows])
    if kind in ("returns", "raises", "warns"):
        lines = [f"**{kind.title()}** `{item.annotation}`. {one_line(item.description)}" for item in section.value]
        return "\n\n".join(lines)
    raise ValueError(f"The page has no layout for a section of the kind {kind}.")


def markdown():
    """Return the whole page."""
    blocks = [INTRODUCTION]
    contents = []
    for title, names in GROUPS.items():
        links = [f"[`{name}`](#{name.replace('.', '').lower()})" for name in names]
        contents.append(f"- {title}: {', '.join(links)}")
    blocks.append("\n".join(contents))
    for title, names in GROUPS.items():
        blocks.append(f"## {title}")
        for name, target in names.items():
            blocks.append(f"### `{name}`")
            parameters = parameters_of(name, target)
            if parameters is not None:
                blocks.append(f"```py\n{call_text(name, parameters)}\n```")
            blocks += [section_text(section) for section in sections_of(target)]
    return "\n\n".join(blocks)


if __name__ == "__main__":
    print(markdown())
