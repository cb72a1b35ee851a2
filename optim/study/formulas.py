"""Parses one formula into a function of arrays.

Python's parser makes a syntax tree of the text, and each node of the tree becomes a *term*: a function that takes the
columns by name, and returns that node's value for each design. Only the operations in `formula_operations.py` are
accepted, and the text is never run as code.
"""

import ast
import re
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from optim.errors import InputError, quoted, unknown_name
from optim.study import formula_text
from optim.study.formula_operations import (
    FUNCTION_NAMES,
    FUNCTIONS_OF_MANY,
    FUNCTIONS_OF_ONE,
    MATH_FUNCTION_NAMES,
    OPERATORS,
    SPEED_FUNCTIONS,
    Operation,
    choose,
    compare_in_chain,
    over_all,
)

MOST_CHARACTERS = 2000
MOST_DEPTH = 100  # of the syntax tree, in which each + of a long sum is a level
LARGEST_NUMBER = 1e308  # about the largest float

# A comma that may stand between two arguments, or in one number: 1,500.
_COMMA_IN_DIGITS = re.compile(r"(?<![\w.]) (?P<before> \d+ ) , (?P<after> \d+ )", re.VERBOSE)
_NOT_IN_A_WORD = re.compile(r"[^\w.]")  # any character that is no part of a name or a number

Term = Callable[[Mapping[str, Any]], Any]
OptionsByName = Mapping[str, tuple[str, ...]]  # each name that a formula may use, with its options if it is a choice


@dataclass(frozen=True)
class Formula:
    """A parsed formula."""

    text: str  # as it was typed
    names: tuple[str, ...]  # the inputs, outputs and other formulas that it reads
    # Takes an array for each of `names`: of text for a choice, and of numbers for the rest.
    compute: Term = field(compare=False, repr=False)
    ambiguities: tuple[str, ...] = ()  # a warning for each place that has a second reading


def parse(text: object, options: OptionsByName, booleans: Collection[str] = ()) -> Formula:
    """Parse a formula, or raise InputError.

    `options` has each name that the formula may use, with its options if it is a choice. `booleans` are the names whose
    values are 1 or 0, which may stand beside "and" or "or" without a warning.

    >>> formula = parse("2 × banks² if foil == 'invar' else 0", {"banks": (), "foil": ("invar", "steel")})
    >>> formula.compute({"banks": np.array([3, 3]), "foil": np.array(["invar", "steel"])})
    array([18.,  0.])
    """
    if not isinstance(text, str):
        raise InputError('expected a formula in quotes, such as "2 * sections". A plain value belongs under [fixed].')
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"has {len(text):,} characters, and the limit is {MOST_CHARACTERS:,}.")

    source = formula_text.as_python(text, options)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        cause = getattr(error, "msg", "it is nested too deep")
        advice = "Numbers take no units, and a product needs *."
        if "//" in text:
            advice += " A comment starts with #."
        raise InputError(f"{quoted(text)} is not a formula: {cause}. {advice}") from None

    builder = _TermBuilder(source, options, booleans)
    compute = builder.build(tree.body, depth=0)
    ambiguities = (*formula_text.ambiguities(text, options), *builder.ambiguities)
    return Formula(text, tuple(builder.names_used), compute, ambiguities)


def _apply(operation: Operation, *terms: Term) -> Term:
    """Return the term that applies an operation to the values of other terms.

    NumPy's comparisons turn NaN into true or false, which would hide that a design has failed. Here it stays NaN.
    """

    def compute(columns: Mapping[str, Any]) -> Any:
        operands = [term(columns) for term in terms]
        result = np.asarray(operation(*operands))
        if result.dtype != bool:
            return result
        has_nan = reduce(np.logical_or, map(np.isnan, operands))
        return np.where(has_nan, np.nan, result)

    return compute


class _TermBuilder:
    """Turns a syntax tree into a term. On the way, it notes the names that it meets, and what has a second reading."""

    def __init__(self, source: str, options: OptionsByName, booleans: Collection[str]) -> None:
        self.source = source.encode()  # the tree's offsets count bytes
        self.options = options
        self.booleans = booleans
        self.names_used: list[str] = []
        self.ambiguities: list[str] = []

    def build(self, node: ast.expr, depth: int) -> Term:
        """Return the term of a node that stands `depth` levels down the tree. Raises InputError for any other code."""
        if depth > MOST_DEPTH:
            raise InputError(f"is nested or chained more than {MOST_DEPTH} deep, which is the limit. Split it in two.")

        def build_all(*children: ast.expr) -> list[Term]:
            return [self.build(child, depth + 1) for child in children]

        match node:
            case ast.Constant(value=int() | float() as number):
                return _constant(number)
            case ast.Name(id=typed):
                return self._number_by_name(typed)
            case ast.Compare(  # foil == 'invar'
                left=ast.Name(id=typed),
                ops=[ast.Eq() | ast.NotEq() as sign],
                comparators=[ast.Constant(value=str() as option)],
            ):
                return self._option_test(typed, option, wants_equal=isinstance(sign, ast.Eq))
            case ast.Compare(left=first, ops=signs, comparators=rest) if all(type(op) in OPERATORS for op in signs):
                comparisons = [OPERATORS[type(sign)] for sign in signs]
                return _apply(partial(compare_in_chain, comparisons), *build_all(first, *rest))
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in OPERATORS:
                return _apply(OPERATORS[type(operator)], *build_all(left, right))
            case ast.UnaryOp(op=unary, operand=operand) if type(unary) in OPERATORS:
                return _apply(OPERATORS[type(unary)], *build_all(operand))
            case ast.BoolOp(op=and_or, values=operands):
                self._check_logical_operands(operands)
                return _apply(partial(over_all, OPERATORS[type(and_or)]), *build_all(*operands))
            case ast.IfExp(test=test, body=if_true, orelse=if_false):
                self._check_scope_of_if(if_true, test, if_false)
                return _apply(choose, *build_all(test, if_true, if_false))
            case ast.Call(func=ast.Name(id=typed), args=arguments, keywords=[]):
                name = typed.lower()
                if name not in FUNCTION_NAMES:
                    raise InputError(unknown_name("function", name, FUNCTION_NAMES))
                if name in FUNCTIONS_OF_MANY:
                    self._check_commas(arguments)
                return _function_call(name, build_all(*arguments))
            case ast.Tuple(elts=[_, *_]):  # 1,5
                raise InputError(
                    f"{quoted(self._text(node))} has a comma. Use a decimal point, and no mark for thousands."
                )
        raise InputError(
            f"{quoted(self._text(node))} is not allowed. A formula has numbers, names, arithmetic, comparisons, "
            f"a if c else b, and {', '.join(MATH_FUNCTION_NAMES)}."
        )

    def _number_by_name(self, typed: str) -> Term:
        """Return the term that reads a numeric column."""
        name = self._use_name(typed)
        if options := self.options[name]:
            raise InputError(f"\"{name}\" is a choice, not a number. Compare it: {name} == '{options[0]}'.")
        return lambda columns: np.asarray(columns[name], dtype=float)

    def _option_test(self, typed: str, option: str, wants_equal: bool) -> Term:
        """Return the term that compares a choice with one of its options, and gives 1 or 0."""
        name = self._use_name(typed)
        if option not in self.options[name]:
            raise InputError(unknown_name(name, option, self.options[name]))
        return lambda columns: 1.0 * ((columns[name] == option) == wants_equal)

    def _use_name(self, typed: str) -> str:
        """Return a name in its declared letter case, and note that the formula reads it."""
        name = typed
        if name not in self.options:
            name = next((declared for declared in self.options if declared.lower() == typed.lower()), typed)
        if name not in self.options:
            raise InputError(unknown_name("name", name, self.options))
        if name not in self.names_used:
            self.names_used.append(name)
        return name

    def _text(self, node: ast.expr) -> str:
        """Return a node's text. It is cut from the source, since writing out a deep tree would overflow the stack."""
        return self.source[node.col_offset : node.end_col_offset].decode()

    def _text_between(self, first: ast.expr, second: ast.expr) -> str:
        return self.source[first.end_col_offset : second.col_offset].decode()

    def _check_logical_operands(self, operands: list[ast.expr]) -> None:
        """Refuse a plain number beside "and" or "or", and warn of the first other operand that is not true or false.

        These words give 1 or 0: neither a sum, as in speech, nor one of their sides, as in Python.
        """
        for operand in operands:
            match operand:
                case ast.Constant(value=int() | float() as number) if number not in (0, 1):
                    raise InputError(
                        f'"and" and "or" join comparisons, and {quoted(self._text(operand))} is a number. '
                        "Write x == 2 or x == 3 in full, and choose a value with a if c else b."
                    )
                case ast.Name(id=name) if name in self.booleans or name.lower() in self.booleans:
                    continue
                case ast.Name() | ast.BinOp() | ast.Call() | ast.UnaryOp(op=ast.USub()):
                    self.ambiguities.append(
                        f'beside "and" or "or", {quoted(self._text(operand))} counts only as true or false, and the '
                        "result is 1 or 0. Write + for a sum, or compare it: x != 0."
                    )
                    return

    def _check_scope_of_if(self, if_true: ast.expr, test: ast.expr, if_false: ast.expr) -> None:
        """Warn of `base + extra if c else 0`, in which the condition is likely meant for the last term alone."""
        is_sum = isinstance(if_true, ast.BinOp) and isinstance(if_true.op, ast.Add | ast.Sub)
        is_otherwise_zero = isinstance(if_false, ast.Constant) and if_false.value == 0
        is_in_brackets = ")" in self._text_between(if_true, test)
        if is_sum and is_otherwise_zero and not is_in_brackets:
            advice = "Write (a + b) if c else 0, or a + (b if c else 0)."
            self.ambiguities.append(f'"if" applies to all of {quoted(self._text(if_true))}. {advice}')

    def _check_commas(self, arguments: list[ast.expr]) -> None:
        """Refuse or warn of a comma that may be part of a number, as the last one in min(x, 1,500) may."""
        if len(arguments) < 3:  # min and max need two values, so a single comma must part them
            return
        separators = [self._text_between(first, second) for first, second in pairwise(arguments)]
        has_spaced_comma = any(" " in separator for separator in separators)

        for (first, second), separator in zip(pairwise(arguments), separators, strict=True):
            last_word = _NOT_IN_A_WORD.split(self._text(first))[-1]
            number = _COMMA_IN_DIGITS.match(last_word + separator + self._text(second))
            if not number:
                continue
            advice = "Write a number without commas, and put a space after a comma between values."
            is_like_thousands = len(number["before"]) <= 3 and len(number["after"]) == 3 and int(number["before"]) > 0
            if is_like_thousands or has_spaced_comma:
                raise InputError(f"{quoted(number[0])} may be one number or two. {advice}")
            self.ambiguities.append(f"{quoted(number[0])} is read as two numbers. {advice}")


def _constant(number: float) -> Term:
    if abs(number) > LARGEST_NUMBER:
        raise InputError("has a number that is too large.")
    return lambda _: np.float64(number)


def _function_call(name: str, arguments: list[Term]) -> Term:
    """Return the term that calls one of `FUNCTION_NAMES`. Raises InputError for a wrong number of arguments."""
    if name in FUNCTIONS_OF_MANY:
        if len(arguments) < 2:
            raise InputError(f"{name} takes two values or more.")
        return _apply(partial(over_all, FUNCTIONS_OF_MANY[name]), *arguments)

    if name in FUNCTIONS_OF_ONE:
        if len(arguments) != 1:
            raise InputError(f"{name} takes one value.")
        return _apply(FUNCTIONS_OF_ONE[name], *arguments)

    form = SPEED_FUNCTIONS[name]
    if len(arguments) != 1 + len(form.needs):
        raise InputError(f"{name} takes {form.item.name}, {' and '.join(form.needs)}.")
    return _apply(form.convert, *arguments)
