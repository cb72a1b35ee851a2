"""A formula's text as Python's parser takes it, and the places where an engineer would read it otherwise.

What Python's reading almost surely gets wrong is refused. What has a second reading, but is right as mathematics, gets
a warning that says how to write either one.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator

from optim.errors import InputError, quoted

_QUOTES = str.maketrans(dict.fromkeys("“”‘’", "'"))
_DASHES = str.maketrans(dict.fromkeys("−–—", "-"))
_SIGNS = str.maketrans({"×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "^": "**"})

_OPTION = r"""'[^'\n]*'|"[^"\n]*\""""  # in quotes, where no sign has a meaning
_OPTION_OR_COMMENT = re.compile(rf"({_OPTION})|#(.*)")
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_NUMBER = r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_OPERAND = r"(?:[\w.]*\([^()]*\)|[\w.]+)"  # a number, a name, a call or a plain bracket
_USUAL_EXPONENT = "(?:2/3|3/2|3/4|4/3|4/5|5/3|5/4)"  # of correlations; v^2/2 is meant as it is read

_PERCENT = "looks like a percentage, but % gives a remainder. Write 0.05 for 5 %, and a % b for a remainder."
# Each pattern, with what is wrong with the text that it finds.
_REFUSED = {
    rf"{_NUMBER}%\s|{_NUMBER}\s*%\s*[-+]": _PERCENT,  # 5% of, 5 % - 2
    r"[\w.]*(?:(?<! )%\s*-|%\s*(?:-\s|[+*/),<>=]|$))": _PERCENT,  # share% - 2, but not a % -3
    r"(?<![\w.])0[xXoObB]\w+": "is not a decimal number. A product needs *.",
    r"(?<![\w.])\d+,0\d+": "has a comma in a number. Use a decimal point, and no mark for thousands.",
    r"(?:\^|\*\*) ?-?1 ?/ ?\d+": "is a power of 1, and then a division. Put the fraction in brackets: x^(1/2).",
    r"--\s": "is two minus signs. Write one, or start a comment with #.",
    r"\+-\s|\+/-|±": "is a tolerance, and a formula gives one number. Tolerances belong under [scatter].",
}
_DOUBTED = {
    rf"{_NUMBER} ?% ?(?:[^\W\d]\w*|\()": "is read as a remainder. For a percentage, write 0.05 * x for 5 % of x.",
    rf"\^ ?-?{_OPERAND} ?\^": "is read from the right, as a^(b^c). Spreadsheets read (a^b)^c. Add brackets.",
    rf"(?:^|[-+*/(,<>=]) ?- ?{_NUMBER} ?\^ ?\d*[02468](?![\d.])": (
        "is read as -(a^b). Spreadsheets read (-a)^b. Add brackets."
    ),
    rf"(?:\^|\*\*)-?{_USUAL_EXPONENT}(?![\d.])": "is read as a power, and then a division. Write x^(2/3), or x^2 / 3.",
    r"(?<![\w.])\d+·(?!10 ?(?:\^|\*\*))\d+": "is read as a product. Write * for a product, or a decimal point.",
    r"/ ?[\w.]+·[\w.]+|/ [\w.]+[*×][\w.]+": "is read from the left: a / b * c is (a / b) * c. Add brackets.",
    r"\bLOG ?\(|(?<![\w.])[12]0 ?[*×·] ?log ?\(": "is read as the natural logarithm. Write ln or log10.",
}
# A formula that starts with = comes from a spreadsheet, in which these mean something else.
_DOUBTED_FROM_SPREADSHEET = {
    rf"(?:^|[-+*/(,<>=]) ?- ?(?!\d){_OPERAND} ?\^": "is read as -(a^b). Spreadsheets read (-a)^b. Add brackets.",
    r"\b[lL]og ?\(": "is read as the natural logarithm. Write ln or log10.",
}
_TERM_IN_COMMENT = re.compile(r"(?:^|\s)[-+*/×] ?(\w+)")  # as in: 100 # controller + 25
_SLASHES_AS_COMMENT = re.compile(r"(?m)(?:  |\t)// *[^\W\d]\w* *$")  # set off from the line, with one word to its end


def as_python(text: str, names: Collection[str]) -> str:
    """The formula on one line, without comments, and in Python's signs. Raises InputError for what would be misread.

    >>> as_python("= 2 × x⁻³  # the foil\\n + 1", ["x"])
    '2 * x**(-3) + 1'
    """
    for name in names:
        if _SUPERSCRIPT.search(name) and name in text:
            raise InputError(f"{quoted(name)} would be read as a power. Rename it with plain digits.")
    line = _one_line(text)
    for message in _found(_REFUSED, _without_options(line)):
        raise InputError(message)
    parts = re.split(f"({_OPTION})", line)
    parts[::2] = [_with_carets(code).translate(_DASHES).translate(_SIGNS) for code in parts[::2]]
    return "".join(parts)


def doubts(text: str, names: Collection[str]) -> Iterator[str]:
    """A warning for each place in the text that has a second reading."""
    code = _without_options(_one_line(text))
    yield from _found(_DOUBTED, code)
    if text.lstrip().startswith("="):
        yield from _found(_DOUBTED_FROM_SPREADSHEET, code)
    for _, comment in _OPTION_OR_COMMENT.findall(_with_line_feeds(text)):
        if any(word[0].isdigit() or word in names for word in _TERM_IN_COMMENT.findall(comment)):
            advice = "If it has a term of the formula, give that its own line. If not, reword it."
            yield f"{quoted('#' + comment)} is a comment, so nothing in it is computed. {advice}"
    if found := _SLASHES_AS_COMMENT.search(text):
        yield f"{quoted(found[0].strip())} is read as a division that rounds down. A comment starts with #."


def _found(patterns: dict[str, str], code: str) -> Iterator[str]:
    for pattern, cause in patterns.items():
        if found := re.search(pattern, code):
            yield f"{quoted(found[0].strip())} {cause}"


def _with_line_feeds(text: str) -> str:
    return "\n".join(text.translate(_QUOTES).splitlines())


def _one_line(text: str) -> str:
    """Comments go first, since each ends with its line."""
    code = _OPTION_OR_COMMENT.sub(lambda found: found[1] or "", _with_line_feeds(text))
    return " ".join(code.split()).removeprefix("=").strip()


def _without_options(line: str) -> str:
    return _with_carets(re.sub(_OPTION, "''", line)).translate(_DASHES)


def _with_carets(code: str) -> str:
    """A run of superscripts is one exponent."""
    return _SUPERSCRIPT.sub(lambda found: f"^({unicodedata.normalize('NFKC', found[0])})", code)
