"""Formulas: text that is parsed into a tree of known operations on arrays, and never run as code."""

import ast
import re
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from models.physics.atmosphere import FORMS
from optim.errors import InputError, quoted, unknown
from optim.study import formula_text

MOST_CHARACTERS = 2000
MOST_DEPTH = 100
LARGEST_NUMBER = 1e308
ROUNDING = 1e-12  # the share of its size by which arithmetic may carry a value off a whole number, or past a bound


def _settled(value: Any) -> Any:
    """A value that only rounding keeps from being whole is made so: 180 * 1.1 is 198, and its ceiling is not 199."""
    whole = np.rint(value)
    return np.where(np.abs(value - whole) <= ROUNDING * np.abs(value), whole, value)


def _ceil(value: Any) -> Any:
    return np.ceil(_settled(value))


def _floor(value: Any) -> Any:
    return np.floor(_settled(value))


def _floor_divide(value: Any, divisor: Any) -> Any:
    return _floor(np.divide(value, divisor))


def _remainder(value: Any, divisor: Any) -> Any:
    quotient = _settled(np.divide(value, divisor))
    is_whole = np.isfinite(quotient) & (quotient == np.rint(quotient)) & (np.abs(quotient) < 1 / ROUNDING)
    return np.where(is_whole & np.isfinite(divisor), 0.0, np.mod(value, divisor))


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power,
    ast.FloorDiv: _floor_divide, ast.Mod: _remainder, ast.USub: np.negative, ast.UAdd: np.positive,
    ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal, ast.Eq: np.equal,
    ast.NotEq: np.not_equal, ast.And: np.logical_and, ast.Or: np.logical_or, ast.Not: np.logical_not,
}  # fmt: skip
_OF_MANY = {"min": np.minimum, "max": np.maximum}
_OF_ONE: dict[str, Callable[..., Any]] = {"abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "ceil": _ceil, "floor": _floor}
_OF_ONE |= {"log": np.log, "ln": np.log, "log10": np.log10}
_SPEEDS = {form.convert.__name__: form for form in FORMS if form.needs}
_FUNCTIONS = _OF_MANY | _OF_ONE | _SPEEDS
_COMMA_IN_DIGITS = re.compile(r"(?<![\w.])(\d+),(\d+)")  # between two arguments, or in one number

Values = Mapping[str, Any]
Term = Callable[[Values], Any]


@dataclass(frozen=True)
class Formula:
    """`compute` takes an array for each of its `names`: of text for a choice, and of numbers for the rest."""

    text: str
    names: tuple[str, ...]
    compute: Term = field(compare=False, repr=False)
    doubts: tuple[str, ...] = ()  # a warning for each place that has a second reading


def parse(text: object, known: Mapping[str, tuple[str, ...]], tests: Collection[str] = ()) -> Formula:
    """`known` has each name that may be used, with its options if it is a choice. `tests` are those that are 1 or 0."""
    if not isinstance(text, str):
        raise InputError('expected a formula in quotes, such as "2 * sections". A plain value belongs under [fixed].')
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"has {len(text):,} characters, and the limit is {MOST_CHARACTERS:,}.")
    source = formula_text.as_python(text, known)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        cause = getattr(error, "msg", "it is nested too deep")
        advice = "Numbers take no units, and a product needs *." + " A comment starts with #." * ("//" in text)
        raise InputError(f"{quoted(text)} is not a formula: {cause}. {advice}") from None
    builder = _Builder(source, known, tests)
    term = builder.term(tree.body, 0)
    return Formula(text, tuple(builder.used), term, (*formula_text.doubts(text, known), *builder.doubts))


def _apply(function: Callable[..., Any], *terms: Term) -> Term:
    """What is not a number stays so through a comparison."""

    def compute(values: Values) -> Any:
        parts = [term(values) for term in terms]
        result = np.asarray(function(*parts))
        return np.where(reduce(np.logical_or, map(np.isnan, parts)), np.nan, result) if result.dtype == bool else result

    return compute


def _chain(tests: list[Callable[..., Any]], *sides: Any) -> Any:
    return reduce(np.logical_and, (test(*sides[i : i + 2]) for i, test in enumerate(tests)))


def _choose(test: Any, yes: Any, no: Any) -> Any:
    return np.where(np.isnan(test), np.nan, np.where(test != 0, yes, no))


class _Builder:
    """Turns a syntax tree into a function. It notes the names that it meets, and what has a second reading."""

    def __init__(self, source: str, known: Mapping[str, tuple[str, ...]], tests: Collection[str]) -> None:
        self.source = source.encode()  # the tree's offsets count bytes
        self.known = known
        self.tests = tests
        self.used: dict[str, None] = {}
        self.doubts: list[str] = []

    def _text(self, node: ast.expr) -> str:
        """Cut from the source, since writing out a deep tree would overflow the stack."""
        return self.source[node.col_offset : node.end_col_offset].decode()

    def _between(self, first: ast.expr, second: ast.expr) -> str:
        return self.source[first.end_col_offset : second.col_offset].decode()

    def _name(self, typed: str) -> str:
        name = typed if typed in self.known else next((n for n in self.known if n.lower() == typed.lower()), typed)
        if name not in self.known:
            raise InputError(unknown("name", name, self.known))
        self.used[name] = None
        return name

    def term(self, node: ast.expr, depth: int) -> Term:
        if depth > MOST_DEPTH:
            raise InputError(f"is nested or chained more than {MOST_DEPTH} deep, which is the limit. Split it in two.")

        def terms(*nodes: ast.expr) -> list[Term]:
            return [self.term(each, depth + 1) for each in nodes]

        match node:
            case ast.Constant(value=int() | float() as number):
                if abs(number) > LARGEST_NUMBER:
                    raise InputError("has a number that is too large.")
                return lambda _: np.float64(number)
            case ast.Name(id=typed):
                name = self._name(typed)
                if self.known[name]:
                    raise InputError(
                        f"\"{name}\" is a choice, not a number. Compare it: {name} == '{self.known[name][0]}'."
                    )
                return lambda values: np.asarray(values[name], dtype=float)
            case ast.Compare(
                left=ast.Name(id=typed),
                ops=[ast.Eq() | ast.NotEq() as op],
                comparators=[ast.Constant(value=str() as option)],
            ):
                name = self._name(typed)
                if option not in self.known[name]:
                    raise InputError(unknown(name, option, self.known[name]))
                return lambda values: 1.0 * ((values[name] == option) == isinstance(op, ast.Eq))
            case ast.Compare(left=left, ops=ops, comparators=rest) if all(type(op) in _OPERATORS for op in ops):
                return _apply(partial(_chain, [_OPERATORS[type(op)] for op in ops]), *terms(left, *rest))
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
                return _apply(_OPERATORS[type(operator)], *terms(left, right))
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
                return _apply(_OPERATORS[type(sign)], *terms(operand))
            case ast.BoolOp(op=joint, values=parts):
                self._check_joined(parts)
                return _apply(lambda *each: reduce(_OPERATORS[type(joint)], each), *terms(*parts))
            case ast.IfExp(test=test, body=yes, orelse=no):
                self._check_reach(yes, test, no)
                return _apply(_choose, *terms(test, yes, no))
            case ast.Call(func=ast.Name(id=typed), args=arguments, keywords=[]):
                if typed.lower() in _OF_MANY:
                    self._check_commas(arguments)
                return _call(typed.lower(), terms(*arguments) if typed.lower() in _FUNCTIONS else [])
            case ast.Tuple(elts=[_, *_]):
                raise InputError(
                    f"{quoted(self._text(node))} has a comma. Use a decimal point, and no mark for thousands."
                )
        raise InputError(
            f"{quoted(self._text(node))} is not allowed. A formula has numbers, names, arithmetic, comparisons, "
            f"a if c else b, and {', '.join(_OF_MANY | _OF_ONE)}."
        )

    def _check_joined(self, parts: list[ast.expr]) -> None:
        """`and` and `or` give 1 or 0: neither a sum, as in speech, nor one of their sides, as in Python."""
        for part in parts:
            match part:
                case ast.Constant(value=int() | float() as number) if number not in (0, 1):
                    raise InputError(
                        f'"and" and "or" join comparisons, and {quoted(self._text(part))} is a number. '
                        "Write x == 2 or x == 3 in full, and choose a value with a if c else b."
                    )
                case ast.Name(id=name) if name in self.tests or name.lower() in self.tests:
                    continue
                case ast.Name() | ast.BinOp() | ast.Call() | ast.UnaryOp(op=ast.USub()):
                    self.doubts.append(
                        f'beside "and" or "or", {quoted(self._text(part))} counts only as true or false, and the '
                        "result is 1 or 0. Write + for a sum, or compare it: x != 0."
                    )
                    return

    def _check_reach(self, yes: ast.expr, test: ast.expr, no: ast.expr) -> None:
        """In `base + extra if c else 0`, the condition is likely meant for the last term alone."""
        is_sum = isinstance(yes, ast.BinOp) and isinstance(yes.op, ast.Add | ast.Sub)
        is_zero = isinstance(no, ast.Constant) and no.value == 0
        if is_sum and is_zero and ")" not in self._between(yes, test):
            self.doubts.append(
                f'"if" applies to all of {quoted(self._text(yes))}. Write (a + b) if c else 0, or a + (b if c else 0).'
            )

    def _check_commas(self, arguments: list[ast.expr]) -> None:
        """In min(x, 1,500), the last comma may be part of a number. With two arguments, it cannot be."""
        if len(arguments) < 3:
            return
        commas = [self._between(*pair) for pair in pairwise(arguments)]
        for (before, after), comma in zip(pairwise(arguments), commas, strict=True):
            left, right = re.split(r"[^\w.]", self._text(before))[-1], self._text(after)
            if not (found := _COMMA_IN_DIGITS.match(left + comma + right)):
                continue
            advice = "Write a number without commas, and put a space after a comma between values."
            like_thousands = len(found[1]) <= 3 and len(found[2]) == 3 and int(found[1]) > 0
            if like_thousands or any(" " in other for other in commas):
                raise InputError(f"{quoted(found[0])} may be one number or two. {advice}")
            self.doubts.append(f"{quoted(found[0])} is read as two numbers. {advice}")


def _call(name: str, arguments: list[Term]) -> Term:
    if name in _OF_MANY and len(arguments) > 1:
        return _apply(lambda *each: reduce(_OF_MANY[name], each), *arguments)
    if name in _OF_ONE and len(arguments) == 1:
        return _apply(_OF_ONE[name], *arguments)
    if name in _SPEEDS:
        if len(arguments) != 1 + len(_SPEEDS[name].needs):
            raise InputError(f"{name} takes {_SPEEDS[name].item.name}, {' and '.join(_SPEEDS[name].needs)}.")
        return _apply(_SPEEDS[name].convert, *arguments)
    if name in _OF_MANY | _OF_ONE:
        raise InputError(f"{name} takes {'two values or more' if name in _OF_MANY else 'one value'}.")
    raise InputError(unknown("function", name, _FUNCTIONS))
