"""Rewrites a formula's text for Python's parser, and finds the places where an engineer would read it otherwise.

What Python's reading almost surely gets wrong is refused. What has a second reading, but is right as mathematics, gets
a warning that says how to write either one.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from optim.errors import InputError, quoted

_TO_PLAIN_QUOTES = str.maketrans(dict.fromkeys("“”‘’", "'"))
_TO_MINUS = str.maketrans(dict.fromkeys("−–—", "-"))
_TO_PYTHON_SIGNS = str.maketrans({"×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "^": "**"})

# Parts of the patterns below.
_OPTION = r"""'[^'\n]*'|"[^"\n]*\""""  # an option's name in single or double quotes, where no sign has a meaning
_WORD_START = r"(?<![\w.])"  # not in the middle of a name or of a number
_NUMBER = rf"{_WORD_START}(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"  # 12, 1.5, .5 or 1e-3
_NAME = r"[^\W\d]\w*"  # mass_kg
_OPERAND = r"(?:[\w.]*\([^()]*\)|[\w.]+)"  # a call, a bracket with no other in it, a name or a number
_POWER = r"(?:\^|\*\*)"  # ^ or **
_NEGATION = r"(?:^|[-+*/(,<>=])[ ]?-[ ]?"  # a minus at the start or after another sign, and so no subtraction
# The fractions that correlations use as exponents. Any other, as in v^2/2, is likely meant as a power and a division.
_USUAL_EXPONENT = "(?:2/3|3/2|3/4|4/3|4/5|5/3|5/4)"

_OPTION_OR_COMMENT = re.compile(rf"(?P<option>{_OPTION})|#(?P<comment>.*)")
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")  # ² or ⁻¹²
_TERM_IN_COMMENT = re.compile(r"(?:^|\s) [-+*/×] [ ]? (?P<word> \w+ )", re.VERBOSE)  # as in: 100 # controller + 25
_SLASHES_AS_COMMENT = re.compile(
    rf"""
    (?: [ ][ ] | \t ) //        # two slashes that are set off from the line,
    [ ]* {_NAME} [ ]* $         # with one word up to its end, as in: 100   // controller
    """,
    re.VERBOSE | re.MULTILINE,
)


class _Pitfall(NamedTuple):
    """Something in a formula that may be misread."""

    pattern: str  # a regular expression in verbose form, in which a space counts only as [ ]
    message: str  # follows the quoted text that the pattern found


_PERCENTAGE = "looks like a percentage, but % gives a remainder. Write 0.05 for 5 %, and a % b for a remainder."
_NEGATED_POWER = "is read as -(a^b). Spreadsheets read (-a)^b. Add brackets."
_NATURAL_LOGARITHM = "is read as the natural logarithm. Write ln or log10."

_REFUSED = (
    _Pitfall(
        rf"""
          {_NUMBER} % \s                # 5% of
        | {_NUMBER} \s* % \s* [-+]      # 5 % - 2
        """,
        _PERCENTAGE,
    ),
    _Pitfall(
        r"""
        [\w.]*
        (?: (?<![ ]) % \s* -                        # share% - 2, but not a % -3
          | % \s* (?: -\s | [+*/),<>=] | $ )        # a % that no divisor follows
        )
        """,
        _PERCENTAGE,
    ),
    _Pitfall(
        rf"{_WORD_START} 0 [xXoObB] \w+",  # 0x10
        "is not a decimal number. A product needs *.",
    ),
    _Pitfall(
        rf"{_WORD_START} \d+ , 0 \d+",  # 1,000 or 0,05
        "has a comma in a number. Use a decimal point, and no mark for thousands.",
    ),
    _Pitfall(
        rf"{_POWER} [ ]? -? 1 [ ]? / [ ]? \d+",  # a^1/2
        "is a power of 1, and then a division. Put the fraction in brackets: x^(1/2).",
    ),
    _Pitfall(
        r"-- \s",  # a -- b
        "is two minus signs. Write one, or start a comment with #.",
    ),
    _Pitfall(
        r"\+- \s | \+/- | ±",  # a +- 2, a +/- 2 or a ± 2
        "is a tolerance, and a formula gives one number. Tolerances belong under [scatter].",
    ),
)
_AMBIGUOUS = (
    _Pitfall(
        rf"{_NUMBER} [ ]? % [ ]? (?: {_NAME} | \( )",  # 5 % b
        "is read as a remainder. For a percentage, write 0.05 * x for 5 % of x.",
    ),
    _Pitfall(
        rf"\^ [ ]? -? {_OPERAND} [ ]? \^",  # 2^3^2
        "is read from the right, as a^(b^c). Spreadsheets read (a^b)^c. Add brackets.",
    ),
    _Pitfall(
        rf"{_NEGATION} {_NUMBER} [ ]? \^ [ ]? \d* [02468] (?![\d.])",  # -2^2; with an odd power, both readings agree
        _NEGATED_POWER,
    ),
    _Pitfall(
        rf"{_POWER} -? {_USUAL_EXPONENT} (?![\d.])",  # b^2/3
        "is read as a power, and then a division. Write x^(2/3), or x^2 / 3.",
    ),
    _Pitfall(
        rf"{_WORD_START} \d+ · (?! 10 [ ]? {_POWER} ) \d+",  # 2·5, but not 2·10^3
        "is read as a product. Write * for a product, or a decimal point.",
    ),
    _Pitfall(
        r"""
          / [ ]? [\w.]+ · [\w.]+        # 6/b·a
        | / [ ] [\w.]+ [*×] [\w.]+      # 6 / b*a, whose spaces suggest that b*a is the divisor
        """,
        "is read from the left: a / b * c is (a / b) * c. Add brackets.",
    ),
    _Pitfall(
        rf"""
          \b LOG [ ]? \(                                        # LOG(a), as a spreadsheet writes log10
        | {_WORD_START} [12]0 [ ]? [*×·] [ ]? log [ ]? \(       # 20 * log(a), as for decibels
        """,
        _NATURAL_LOGARITHM,
    ),
)
# A formula that starts with = comes from a spreadsheet, in which these mean something else.
_AMBIGUOUS_FROM_SPREADSHEET = (
    _Pitfall(rf"{_NEGATION} (?!\d) {_OPERAND} [ ]? \^", _NEGATED_POWER),  # =-b^2
    _Pitfall(r"\b [lL]og [ ]? \(", _NATURAL_LOGARITHM),  # =log(a)
)


def as_python(text: str, names: Collection[str]) -> str:
    """Return a formula on one line, without comments, and in Python's signs.

    `names` are those that the formula may use. Raises InputError for what would be misread.

    >>> as_python("= 2 × x⁻³  # the foil\\n + 1", ["x"])
    '2 * x**(-3) + 1'
    """
    for name in names:
        if _SUPERSCRIPTS.search(name) and name in text:
            raise InputError(f"{quoted(name)} would be read as a power. Rename it with plain digits.")
    line = _as_one_line(text)
    if message := next(_pitfalls_in(line, _REFUSED), None):
        raise InputError(message)

    parts = re.split(f"({_OPTION})", line)  # code and quoted options take turns, starting with code
    parts[::2] = [_with_carets(code).translate(_TO_MINUS).translate(_TO_PYTHON_SIGNS) for code in parts[::2]]
    return "".join(parts)


def ambiguities(text: str, names: Collection[str]) -> Iterator[str]:
    """Yield a warning for each place in a formula that has a second reading. `names` are those that it may use."""
    line = _as_one_line(text)
    yield from _pitfalls_in(line, _AMBIGUOUS)
    if text.lstrip().startswith("="):
        yield from _pitfalls_in(line, _AMBIGUOUS_FROM_SPREADSHEET)

    for _, comment in _OPTION_OR_COMMENT.findall(_with_plain_quotes_and_newlines(text)):
        words_after_signs = _TERM_IN_COMMENT.findall(comment)
        if any(word[0].isdigit() or word in names for word in words_after_signs):
            advice = "If it has a term of the formula, give that its own line. If not, reword it."
            yield f"{quoted('#' + comment)} is a comment, so nothing in it is computed. {advice}"
    if slashes := _SLASHES_AS_COMMENT.search(text):
        yield f"{quoted(slashes[0].strip())} is read as a division that rounds down. A comment starts with #."


def _pitfalls_in(line: str, pitfalls: Sequence[_Pitfall]) -> Iterator[str]:
    """Yield a message for each of the pitfalls that a formula has outside its quoted options."""
    without_options = re.sub(_OPTION, "''", line)
    code = _with_carets(without_options).translate(_TO_MINUS)
    for pitfall in pitfalls:
        if match := re.search(pitfall.pattern, code, re.VERBOSE):
            yield f"{quoted(match[0].strip())} {pitfall.message}"


def _with_plain_quotes_and_newlines(text: str) -> str:
    return "\n".join(text.translate(_TO_PLAIN_QUOTES).splitlines())


def _as_one_line(text: str) -> str:
    """Return a formula without its comments, its line breaks and a leading =."""
    lines = _with_plain_quotes_and_newlines(text)
    # The comments go first, since each ends with its line. A # inside a quoted option starts none.
    code = _OPTION_OR_COMMENT.sub(lambda match: match["option"] or "", lines)
    return " ".join(code.split()).removeprefix("=").strip()


def _with_carets(code: str) -> str:
    """Return the code with each run of superscripts as one exponent: 2²³ becomes 2^(23)."""
    return _SUPERSCRIPTS.sub(lambda match: f"^({unicodedata.normalize('NFKC', match[0])})", code)
