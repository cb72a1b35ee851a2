"""Turns a study into a document: nested dictionaries and lists, with nothing checked against a model yet.

The study may be a TOML file, a `run.json` or a dictionary from Python. A file that is not valid TOML gets a second try,
after undoing what word processors and habit do to it: curly quotes, `True`, typographic minus signs and odd spaces.
"""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping, Set, ValuesView
from itertools import islice
from pathlib import Path, PurePath
from typing import Any

from optim.errors import InputError, Problems, quoted
from optim.files.text import MEGABYTE, read_text
from optim.study.number_text import MINUSES
from optim.study.values import folded, respelt

FORMAT = 1  # the version of the format of run folders
MOST_NESTING = 20  # levels of tables and lists
_MOST_STUDY_BYTES = 5 * MEGABYTE
_MOST_RECORD_BYTES = 100 * MEGABYTE  # of a run.json
_MOST_LIST_ENTRIES = 1_000_000  # that are taken from a Python sequence, since a range may be of any length

_STRING_OR_COMMENT = re.compile(
    r"""
      "{3} [\s\S]*? (?: "{3} | \Z )     # a string of several lines, to the file's end if it is never closed
    | '{3} [\s\S]*? (?: '{3} | \Z )     # the same, as a literal string
    | "                                 # a string on one line, which has
      (?: [^"\\\n”“]                    #   plain characters,
        | \\.                           #   escaped ones,
        | [”“] (?= [^"\n]* " )          #   and curly quotes, if a straight one still follows
      )*+ "
    | ' [^'\n]*+ '                      # a literal string on one line
    | \# .*                             # a comment
    """,
    re.VERBOSE,
)
# What `_mend_token` may have to mend. Strings and comments come first, so that nothing inside them is touched.
_TOKEN = re.compile(
    rf"""
      (?P<untouched> {_STRING_OR_COMMENT.pattern} )
    | ["“„”«] (?P<double_quoted> [^“”"»\n]*+ ) [”“"»]     # “invar” or «invar»
    | [‘‚’] (?P<single_quoted> [^‘’'\n]*+ ) [’‘']         # ‘invar’
    | \b (?P<boolean> (?i: true | false ) ) \b            # True or FALSE
    | (?P<non_ascii> [^\x00-\x7f] )                       # such as the minus sign in −18
    """,
    re.VERBOSE,
)
_ODD_SPACES = "\u00a0\u2007\u2009\u202f\u3000"  # no-break, figure, thin, narrow no-break and ideographic
_INVISIBLE = "\u200b\ufeff"  # the zero-width space and the byte order mark
_TO_ASCII = MINUSES | dict.fromkeys(map(ord, _ODD_SPACES), " ") | dict.fromkeys(map(ord, _INVISIBLE), "")

_BRACKET = re.compile(r"[][{}]")  # any one of [ ] { }
_KEY_PART = r"\.[^.,=\n]*+"  # a dot and what follows it, such as .b in the key a.b.c
_DEEP_DOTTED_KEY = re.compile(rf"(?:{_KEY_PART}){{{MOST_NESTING}}}")

_ERROR_POSITION = re.compile(r"\(at line (?P<line>\d+), column \d+\)")  # the end of a message of tomllib
_COMMA_IN_NUMBER = re.compile(r"= \s* -? \d+ , \d", re.VERBOSE)  # = 1,5
_UNQUOTED_UNIT = re.compile(
    r"""
    = \s* -? [\d.]+ \s*     # a number, as in: = 3 mil
    [^\d\s.,#}\]]           # and then something that cannot follow a value
    """,
    re.VERBOSE,
)


def read_document(path: Path) -> Mapping[str, Any]:
    """Return the document of a study file, or that of the study inside a `run.json`."""
    if path.suffix.lower() == ".json":
        return dict(read_run_record(path)["study"])

    text = read_text(path, _MOST_STUDY_BYTES)
    if _is_nested_too_deep(text):
        raise InputError(f"{path}: is nested more than {MOST_NESTING} deep, which is the limit.")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        mended = _TOKEN.sub(_mend_token, text)
    try:
        return tomllib.loads(mended)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {_explain_toml_error(error, mended)}") from None


def _is_nested_too_deep(text: str) -> bool:
    """Return whether the brackets or the dotted keys of a TOML text go deeper than `MOST_NESTING`."""
    structure = _STRING_OR_COMMENT.sub("s", text)  # a letter stands in for each, whose brackets and dots do not count
    depth = 0
    for bracket in _BRACKET.findall(structure):
        depth += 1 if bracket in "[{" else -1
        if depth > MOST_NESTING:
            return True
    return bool(_DEEP_DOTTED_KEY.search(structure))


def _mend_token(token: re.Match[str]) -> str:
    """Return a match of `_TOKEN` as TOML wants it."""
    if token["untouched"]:
        return token["untouched"]
    if token["boolean"]:
        return token["boolean"].lower()
    if token["non_ascii"]:
        return token["non_ascii"].translate(_TO_ASCII)
    content = token["single_quoted"] if token["double_quoted"] is None else token["double_quoted"]
    return json.dumps(content, ensure_ascii=False)  # JSON quotes and escapes a string as TOML does


def _explain_toml_error(error: Exception, text: str) -> str:
    """Return tomllib's message with the line that it is about, and a hint if that line shows a common slip."""
    position = _ERROR_POSITION.search(str(error))
    line = text.split("\n")[int(position["line"]) - 1].strip() if position else ""
    if not line:
        return f"{error}."

    hint = ""
    if _COMMA_IN_NUMBER.search(line):
        hint = " Write numbers with a decimal point, and no commas."
    elif _UNQUOTED_UNIT.search(line):
        hint = ' A value with a unit goes in quotes: "3 mil".'
    elif "\\" in line:
        hint = " Write a path with / instead of \\."
    return f"{error}, in {quoted(line)}.{hint}"


def plain_document(value: Any, depth: int = 0) -> Any:
    """Return a study that was written in Python, or a part of one, in the types that TOML has.

    Arrays, ranges and sets become lists. Paths and Pint's quantities become text. `depth` counts the levels above.

    >>> plain_document({"banks": range(1, 4), "foil": {"steel", "invar"}})
    {'banks': [1, 2, 3], 'foil': ['invar', 'steel']}
    """
    if depth > MOST_NESTING:
        raise InputError(f"study: is nested more than {MOST_NESTING} deep, which is the limit.")
    if isinstance(value, Mapping):
        return {str(key): plain_document(entry, depth + 1) for key, entry in value.items()}
    if hasattr(value, "magnitude"):  # a quantity of Pint, whose `tolist` would drop the unit
        is_array = getattr(value.magnitude, "ndim", 0)
        if is_array:
            return [plain_document(entry, depth + 1) for entry in value]
        return f"{value.magnitude} {value.units:~}"
    if hasattr(value, "tolist"):  # an array or a scalar of NumPy or pandas
        return plain_document(value.tolist(), depth + 1)
    if isinstance(value, set | frozenset):  # which has no order of its own
        return [plain_document(entry, depth + 1) for entry in sorted(value, key=str)]
    if isinstance(value, list | tuple | range | Set | ValuesView):
        return [plain_document(entry, depth + 1) for entry in islice(value, _MOST_LIST_ENTRIES)]
    return str(value) if isinstance(value, PurePath) else value


def read_run_record(path: Path) -> dict[str, Any]:
    """Return the contents of a `run.json`. Raises InputError unless it has a study, in a format that can be read."""
    try:
        record = json.loads(read_text(path, _MOST_RECORD_BYTES))
    except (json.JSONDecodeError, RecursionError, OverflowError) as error:
        raise InputError(f"{path}: not valid JSON: {error}.") from None

    version = record.get("format") if isinstance(record, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"{path}: has format {version}, from a newer optim. This one reads {FORMAT}: upgrade it.")
    if version != FORMAT or not isinstance(record.get("study"), dict):
        raise InputError(f"{path}: not the run.json of an optim run.")
    return dict(record)


def fold_keys(table: Any, declared: Iterable[str] | None, place: str, problems: Problems) -> Any:
    """Return a copy of `table` whose keys have their declared spelling. Anything but a table is returned as it is.

    A key that differs from one of the `declared` names only in case, spaces or spelling becomes that name. Any other
    key stays, for the caller to report. If the names are not known yet, pass None, and every key is `folded`.

    >>> fold_keys({"Minimise": "mass_kg", "Other": 1}, ["minimize"], "[objectives]", Problems("wing.toml"))
    {'minimize': 'mass_kg', 'Other': 1}
    """
    if not isinstance(table, Mapping):
        return table
    names = [] if declared is None else list(declared)
    by_spelling = {respelt(name): name for name in names} | {folded(name): name for name in names}

    result = {}
    for key, value in table.items():
        if declared is None:
            name = folded(key)
        elif key in names:
            name = key
        elif folded(key) in by_spelling:
            name = by_spelling[folded(key)]
        else:
            name = by_spelling.get(respelt(key), str(key))
        if name in result:
            problems.add(place, f"{quoted(name)} is given twice, in different spellings.")
        result[name] = value
    return result
