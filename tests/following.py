"""Follows a page of the manual as its reader would: it saves the files, makes the edits and types the commands.

| a fenced block | is |
| `console` | commands after a `$`, each with lines that it must print. `…` stands for something left out. |
| `diff` | edits to the file that its `---` line names. Empty lines separate the edits. |
| `py`, `toml` or `csv`, starting with `# PATH` | a file to save. |
"""

import os
import re
import shlex
from pathlib import Path

import pytest

FENCED_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.S | re.M)
FILE_HEADING = re.compile(r"# ([\w/]+\.\w+)\n")
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:,\d{3}(?!\d))*(?:\.\d+)?")
DESIGN_ID = re.compile(r"[DA]\d{3}\b")
SECONDS = re.compile(r" in [\d.]+ ?s$")
# Another processor rounds differently, so its search ends on a neighbouring design, with a few more or fewer parts.
TOLERANCE = 0.35


def follow(page, run):
    """`run` takes a command's words, and returns its exit status and all that it printed."""
    commands_typed = 0
    for language, text in FENCED_BLOCK.findall(page.read_text(encoding="utf-8")):
        heading = FILE_HEADING.match(text)
        if language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                type_command(command, shown.splitlines(), run)
                commands_typed += 1
        elif language == "diff":
            apply_edits(text)
        elif heading:
            path = Path(heading[1])
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
    return commands_typed


def apply_edits(diff):
    """A line of the file may end in a comment that the edit does not show."""
    heading, _, edits = diff.partition("\n")
    path = Path(heading.removeprefix("--- "))
    text = path.read_text(encoding="utf-8")
    for edit in edits.strip("\n").split("\n\n"):
        lines = edit.splitlines()
        old = "".join(re.escape(line[1:]) + r"(?: +#.*)?\n" for line in lines if not line.startswith("+"))
        new = "".join(f"{line[1:]}\n" for line in lines if not line.startswith("-"))
        text, count = re.subn(f"(?m)^{old}", new, text)
        assert count == 1, f"{path} has {count} places for the edit:\n{edit}"
    path.write_text(text, encoding="utf-8")


def type_command(command, shown_lines, run):
    program, *arguments = shlex.split(command)
    status = 0
    printed = ""
    if program == "mkdir":
        Path(*arguments).mkdir()
    elif program == "cd":
        os.chdir(*arguments)
    elif program == "mv":
        Path(arguments[0]).rename(arguments[1])
    elif program == "cat":
        printed = Path(*arguments).read_text(encoding="utf-8")
    else:
        status, printed = run([program, *arguments])

    is_shown_infeasible = any(re.search("no design (is feasible|meets|has)", line) for line in shown_lines)
    assert status == (3 if is_shown_infeasible else 0), f"{command}\n{printed}"
    for shown in shown_lines:
        if shown.strip("─… "):
            assert any(agrees(shown, line) for line in printed.splitlines()), f"{command}\nlacks: {shown}\n{printed}"


def words_and_numbers(line):
    """Design IDs, times and the widths of columns are left out, since they differ between machines."""
    line = DESIGN_ID.sub("ID", SECONDS.sub("", line))
    numbers = [float(number.replace(",", "")) for number in NUMBER.findall(line)]
    return " ".join(NUMBER.sub("#", line).split()), numbers


def agrees(shown, printed):
    """Whether a line of the manual has the words of a printed line, and about its numbers."""
    shown_words, shown_numbers = words_and_numbers(shown.removesuffix("…"))
    words, numbers = words_and_numbers(printed)
    if shown.endswith("…"):
        words = words[: len(shown_words)]
        numbers = numbers[: len(shown_numbers)]
    return words == shown_words and numbers == pytest.approx(shown_numbers, rel=TOLERANCE)
