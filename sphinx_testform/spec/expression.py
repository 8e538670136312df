"""Conditions such as `0.2 <= p_value <= 0.9`: parsed as Python, interpreted, never run."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from sphinx_testform.common import limits
from sphinx_testform.common.values import Row, Value, as_number, column_name, is_true, shown
from sphinx_testform.items.bank import STIMULUS_PREFIX

Evaluator = Callable[[Row], Value]

_ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_STRING_OR_BACKTICKS = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|`([^`]*+)`""")
# Lets a column be called `class` or `2019`, which Python would not parse as a name.
_ESCAPE = "_column_"


class Expression:
    """A parsed condition. Text that is not one raises `ValueError` with advice.

    `columns` are those it reads; `guarded` those it tests with `present`; `as_numbers` those it
    uses as numbers; `literals` the (column, value) pairs that it tests for equality; `pairs` the
    columns that it compares with each other.
    """

    def __init__(self, text: str) -> None:
        self.text = text.strip()
        self.columns: set[str] = set()
        self.guarded: set[str] = set()
        self.as_numbers: set[str] = set()
        self.literals: list[tuple[str, str | float]] = []
        self.pairs: list[tuple[str, str]] = []
        source = _python_source(self.text)
        self._source = source.encode(errors="replace")
        self._evaluate = self._truth(_parse(source), 0)

    def holds(self, row: Row) -> bool:
        result = self._evaluate(row)
        return result if isinstance(result, bool) else is_true(result)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Expression({self.text!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return (Expression, (self.text,))

    def _truth(self, node: ast.expr, depth: int) -> Evaluator:
        """In Python, `key == "A" or "B"` would quietly hold for every item."""
        if not isinstance(_constant(node), bool | None):
            raise ValueError(
                "a value stands alone where a comparison is needed. To allow several values, "
                'write it like category in ["A", "B"]'
            )
        return self._compile(node, depth)

    def _compile(self, node: ast.expr, depth: int) -> Evaluator:
        if depth > limits.EXPRESSION_DEPTH:
            raise _too_deep()
        depth += 1
        if (constant := _constant(node)) is not None:
            return lambda row: constant
        if (column := _column(node)) is not None:
            self.columns.add(column)
            return lambda row: row.get(column)
        match node:
            case ast.BoolOp(op, values):
                parts = [self._truth(value, depth) for value in values]
                combine = all if isinstance(op, ast.And) else any
                return lambda row: combine(is_true(part(row)) for part in parts)
            case ast.UnaryOp(ast.Not(), operand):
                negated = self._truth(operand, depth)
                return lambda row: not is_true(negated(row))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as op, operand):
                sign = operator.neg if isinstance(op, ast.USub) else operator.pos
                return self._arithmetic(sign, [operand], depth)
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                return self._arithmetic(_ARITHMETIC[type(op)], [left, right], depth)
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr()):
                raise ValueError('write "and" and "or" for & and |')
            case ast.Compare():
                return self._chain(node, depth)
            case ast.Call(ast.Name("abs"), [operand], []):
                return self._arithmetic(abs, [operand], depth)
            case ast.Call(ast.Name("present"), [operand], []) if name := _column(operand):
                self.columns.add(name)
                self.guarded.add(name)
                return lambda row: row.get(name) is not None
        raise ValueError(
            "a condition may use only columns, numbers, quoted text, comparisons, arithmetic, "
            "and, or, not, in, abs(x) and present(column)"
        )

    def _arithmetic(
        self, function: Callable[..., float], operands: list[ast.expr], depth: int
    ) -> Evaluator:
        parts = [self._compile(operand, depth) for operand in operands]
        self.as_numbers.update(filter(None, map(_column, operands)))

        def calculate(row: Row) -> Value:
            numbers = [as_number(part(row)) for part in parts]
            if None in numbers:
                return None
            try:
                result = function(*numbers)
            except (ArithmeticError, ValueError):
                return None
            # Rounded so that 0.1 + 0.2 == 0.3, as the writer of a spec expects.
            return float(f"{result:.14g}") if math.isfinite(result) else None

        return calculate

    def _chain(self, node: ast.Compare, depth: int) -> Evaluator:
        sides = pairwise([node.left, *node.comparators])
        links = [
            self._membership(left, right, isinstance(op, ast.In), depth)
            if isinstance(op, ast.In | ast.NotIn)
            else self._comparison(left, op, right, depth)
            for op, (left, right) in zip(node.ops, sides, strict=True)
        ]
        return links[0] if len(links) == 1 else lambda row: all(link(row) for link in links)

    def _comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr, depth: int) -> Evaluator:
        if type(op) not in _COMPARISONS:
            raise ValueError('write == for "is", and present(column) to test for an empty cell')
        compare = _COMPARISONS[type(op)]
        for one, other in ((left, right), (right, left)):
            column, constant = _column(one), _constant(other)
            if column is not None and isinstance(other, ast.BinOp):
                self.as_numbers.add(column)
            if column is None or constant is None or isinstance(constant, bool):
                continue
            if isinstance(op, ast.Eq | ast.NotEq):
                self.literals.append((column, constant))
            elif isinstance(constant, float):
                self.as_numbers.add(column)
        if (one_column := _column(left)) and (other_column := _column(right)):
            self.pairs.append((one_column, other_column))
        first, second = self._compile(left, depth), self._compile(right, depth)
        return lambda row: _compare(compare, first(row), second(row))

    def _membership(self, left: ast.expr, right: ast.expr, wanted: bool, depth: int) -> Evaluator:
        needle = self._compile(left, depth)
        if (constant := _constant(right)) is not None:
            # To Python, `in ("A1")` is a search in a text, which would let "A" through.
            in_brackets = b"(" in self._source[left.end_col_offset : right.col_offset]
            if in_brackets or not isinstance(constant, str):
                right = ast.List([right])
        if not isinstance(right, ast.List | ast.Tuple | ast.Set):
            haystack = self._compile(right, depth)

            def in_text(row: Row) -> bool:
                part, whole = needle(row), haystack(row)
                if part is None or whole is None:
                    return False
                return (shown(part) in shown(whole)) == wanted

            return in_text
        members = [value for value in map(_constant, right.elts) if value is not None]
        if len(members) < len(right.elts):
            raise ValueError('a list holds numbers and quoted text only, as in ["A", "B"]')
        if column := _column(left):
            self.literals.extend((column, member) for member in members)
        exact = set(members)
        numbers = {as_number(member) for member in members}

        def in_list(row: Row) -> bool:
            value = needle(row)
            if value is None:
                return False
            if isinstance(value, str):
                return (value in exact or as_number(value) in exact) == wanted
            return (value in numbers) == wanted

        return in_list


def equal(left: Value, right: Value) -> bool:
    """Whether `left == right` holds in a condition."""
    return _compare(operator.eq, left, right)


def _compare(compare: Callable[[Any, Any], bool], left: Value, right: Value) -> bool:
    if left is None or right is None:
        return False
    if type(left) is type(right):
        return compare(left, right)
    if isinstance(left, bool) or isinstance(right, bool):
        return compare(is_true(left), is_true(right))
    left, right = as_number(left), as_number(right)
    if left is None or right is None:
        return compare is operator.ne
    return compare(left, right)


def _python_source(text: str) -> str:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise ValueError(f"a condition may have {limits.EXPRESSION_CHARACTERS:,} characters")
    source = _STRING_OR_BACKTICKS.sub(
        lambda found: found[0] if found[1] is None else _ESCAPE + column_name(found[1]),
        text.replace("\n", " "),
    )
    if "#" in _STRING_OR_BACKTICKS.sub("", source):
        raise ValueError("a # outside quotes would hide the rest of the condition")
    return source


def _parse(source: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except (SyntaxError, ValueError):
        raise ValueError(
            'this is not a condition. Write it like category == "Algebra" and p_value >= 0.6, '
            "with text in straight quotes and an unusual column name in `backticks`"
        ) from None


def _too_deep() -> ValueError:
    return ValueError(f"a condition may be nested {limits.EXPRESSION_DEPTH} levels deep")


def _constant(node: ast.expr) -> Value:
    match node:
        case ast.Constant(bool() | str() as value):
            return value
        case ast.Constant(int() | float() as number) if abs(number) < 1e300:
            return float(number)
        case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number)) if number < 1e300:
            return -float(number)
        case ast.Name(name) if name.lower() in ("true", "false"):
            return name.lower() == "true"
    return None


def _column(node: ast.expr) -> str | None:
    match node:
        case ast.Name(name) if _constant(node) is None:
            return column_name(name.removeprefix(_ESCAPE))
        case ast.Attribute(ast.Name("stimulus"), name):
            return STIMULUS_PREFIX + column_name(name.removeprefix(_ESCAPE))
    return None
