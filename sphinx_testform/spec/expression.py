"""Conditions such as `0.2 <= p_value <= 0.9`: parsed as Python, interpreted, never run.

Each node of the syntax tree is compiled once to a function of a row. Those functions are called
for every row of the bank, so whatever can be decided beforehand is decided outside them.
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise
from typing import Any

from sphinx_testform.common import limits
from sphinx_testform.common.lists import ListCell
from sphinx_testform.common.values import Row, Value, as_number, column_name, format_value, is_true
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
# Quoted text is matched too, so that a backtick inside it is left alone.
_STRING_OR_BACKTICKS = re.compile(
    r'"(?:[^"\\]|\\.)*+"'  # "Algebra"
    r"|'(?:[^'\\]|\\.)*+'"  # 'Algebra'
    r"|`(?P<column>[^`]*+)`"  # `class`
)
# This prefix lets a column be called `class` or `2019`, which Python would not parse as a name.
_COLUMN_ESCAPE = "_column_"
# Numbers in a condition stay below this, so that they can be converted to floats.
_NUMBER_LIMIT = 1e300


class Expression:
    """A parsed condition. Text that is not a condition raises `ValueError` with advice.

    The attributes record how the condition uses the bank, so that it can be checked against it:

    - `columns`: all the columns that it reads.
    - `guarded`: the columns that it tests with `present`.
    - `as_numbers`: the columns that it uses as numbers.
    - `literals`: the (column, value) pairs that it tests for equality.
    - `pairs`: the pairs of columns that it compares with each other.
    - `searches`: the (column, value) pairs of `value in column`. A computed value is `None`.
    - `negated`: the columns that it searches with `not in`.
    - `searched_for`: the columns that it looks for in a text or in another column.
    """

    def __init__(self, text: str) -> None:
        self.text = text.strip()
        self.columns: set[str] = set()
        self.guarded: set[str] = set()
        self.as_numbers: set[str] = set()
        self.literals: list[tuple[str, str | float]] = []
        self.pairs: list[tuple[str, str]] = []
        self.searches: list[tuple[str, Value]] = []
        self.negated: set[str] = set()
        self.searched_for: set[str] = set()
        source = _translate_to_python(self.text)
        # The offsets in a syntax tree count bytes, not characters.
        self._source_bytes = source.encode(errors="replace")
        self._evaluate = self._compile_condition(_parse(source), depth=0)

    def holds(self, row: Row) -> bool:
        """Whether the condition is true of the item or stimulus with this row."""
        result = self._evaluate(row)
        if isinstance(result, bool):  # A fast path: most conditions are comparisons.
            return result
        return is_true(result)

    def identify_parts(self) -> set[Hashable]:
        """Return a key for each part that `and` joins, whatever its spaces, quotes and brackets.

        The key of `column == value` is the pair of both as text, like a blueprint cell's.
        """
        parts = set(_identify_parts(_parse(_translate_to_python(self.text))))
        # `x in "AB"` searches a text and `x in ("AB")` a list, though they are parsed alike.
        return parts | self.searched_for

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Expression({self.text!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        """Pickle the text alone, because the compiled functions cannot be pickled."""
        return (Expression, (self.text,))

    def _compile_condition(self, node: ast.expr, depth: int) -> Evaluator:
        """Compile a node that is read as true or false, and so may not be a bare number or text.

        In Python, `key == "A" or "B"` would quietly hold for every item.
        """
        if not isinstance(_read_constant(node), bool | None):
            raise ValueError(
                "a value stands alone where a comparison is needed. To allow several values, "
                'write it like category in ["A", "B"]'
            )
        return self._compile(node, depth)

    def _compile(self, node: ast.expr, depth: int) -> Evaluator:
        """Compile any node that the language allows, and refuse all others."""
        if depth > limits.EXPRESSION_DEPTH:
            raise _make_depth_error()
        depth += 1

        constant = _read_constant(node)
        if constant is not None:
            return lambda row: constant
        column = _read_column(node)
        if column is not None:
            self.columns.add(column)
            return lambda row: row.get(column)

        match node:
            case ast.BoolOp(op, operands):
                conditions = [self._compile_condition(operand, depth) for operand in operands]
                combine = all if isinstance(op, ast.And) else any
                return lambda row: combine(is_true(condition(row)) for condition in conditions)
            case ast.UnaryOp(ast.Not(), operand):
                negated = self._compile_condition(operand, depth)
                return lambda row: not is_true(negated(row))
            case ast.UnaryOp(ast.USub(), operand):
                return self._compile_arithmetic(operator.neg, [operand], depth)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._compile_arithmetic(operator.pos, [operand], depth)
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                return self._compile_arithmetic(_ARITHMETIC[type(op)], [left, right], depth)
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr()):
                raise ValueError('write "and" and "or" for & and |')
            case ast.Compare():
                return self._compile_chain(node, depth)
            case ast.Call(ast.Name("abs"), [operand], []):
                return self._compile_arithmetic(abs, [operand], depth)
            case ast.Call(ast.Name("present"), [operand], []):
                if tested_column := _read_column(operand):
                    return self._compile_present(tested_column)
        raise ValueError(
            "a condition may use only columns, numbers, quoted text, comparisons, arithmetic, "
            "and, or, not, in, abs(x) and present(column)"
        )

    def _compile_present(self, column: str) -> Evaluator:
        self.columns.add(column)
        self.guarded.add(column)
        return lambda row: row.get(column) is not None

    def _compile_arithmetic(
        self, function: Callable[..., float], operands: list[ast.expr], depth: int
    ) -> Evaluator:
        """Compile a calculation. Where it has no finite result, it is like an empty cell."""
        evaluators = [self._compile(operand, depth) for operand in operands]
        for operand in operands:
            if column := _read_column(operand):
                self.as_numbers.add(column)

        def calculate(row: Row) -> Value:
            numbers = [as_number(evaluate(row)) for evaluate in evaluators]
            if None in numbers:
                return None
            try:
                result = function(*numbers)
            except (ArithmeticError, ValueError):
                return None
            if not math.isfinite(result):
                return None
            # Rounded so that 0.1 + 0.2 == 0.3, as the writer of a spec expects.
            return float(f"{result:.14g}")

        return calculate

    def _compile_chain(self, node: ast.Compare, depth: int) -> Evaluator:
        """Compile one comparison, or a chain of them such as `1 < level <= 3`."""
        links = []
        sides = pairwise([node.left, *node.comparators])
        for op, (left, right) in zip(node.ops, sides, strict=True):
            if isinstance(op, ast.In | ast.NotIn):
                is_negated = isinstance(op, ast.NotIn)
                links.append(self._compile_membership(left, right, is_negated, depth))
            else:
                links.append(self._compile_comparison(left, op, right, depth))
        if len(links) == 1:  # A fast path.
            return links[0]
        return lambda row: all(link(row) for link in links)

    def _compile_comparison(
        self, left: ast.expr, op: ast.cmpop, right: ast.expr, depth: int
    ) -> Evaluator:
        if type(op) not in _COMPARISONS:
            raise ValueError('write == for "is", and present(column) to test for an empty cell')
        compare = _COMPARISONS[type(op)]

        left_column = _read_column(left)
        right_column = _read_column(right)
        if left_column is not None:
            self._record_comparison(left_column, op, right)
        if right_column is not None:
            self._record_comparison(right_column, op, left)
        if left_column and right_column:
            self.pairs.append((left_column, right_column))

        evaluate_left = self._compile(left, depth)
        evaluate_right = self._compile(right, depth)
        return lambda row: _compare(compare, evaluate_left(row), evaluate_right(row))

    def _record_comparison(self, column: str, op: ast.cmpop, other_side: ast.expr) -> None:
        """Add to `as_numbers` or `literals`, according to what a column is compared with."""
        if isinstance(other_side, ast.BinOp):
            self.as_numbers.add(column)
        constant = _read_constant(other_side)
        if constant is None or isinstance(constant, bool):
            return
        if isinstance(op, ast.Eq | ast.NotEq):
            self.literals.append((column, constant))
        elif isinstance(constant, float):
            self.as_numbers.add(column)

    def _compile_membership(
        self, left: ast.expr, right: ast.expr, is_negated: bool, depth: int
    ) -> Evaluator:
        """Compile `in` or `not in`, which looks in a list or else in a text."""
        evaluate_left = self._compile(left, depth)
        if self._is_list_of_one(left, right):
            right = ast.List([right])
        if not isinstance(right, ast.List | ast.Tuple | ast.Set):
            self._record_search(left, right, is_negated)
            return _make_cell_search(evaluate_left, self._compile(right, depth), is_negated)

        members = []
        for element in right.elts:
            member = _read_constant(element)
            if member is None:
                raise ValueError('a list holds numbers and quoted text only, as in ["A", "B"]')
            members.append(member)
        if column := _read_column(left):
            self.literals.extend((column, member) for member in members)
        return _make_list_search(evaluate_left, members, is_negated)

    def _record_search(self, left: ast.expr, right: ast.expr, is_negated: bool) -> None:
        if part_column := _read_column(left):
            self.searched_for.add(part_column)
        if column := _read_column(right):
            self.searches.append((column, _read_constant(left)))
            if is_negated:
                self.negated.add(column)

    def _is_list_of_one(self, left: ast.expr, right: ast.expr) -> bool:
        """Whether a single value after `in` stands for a list, as in `in 3` and `in ("A1")`.

        To Python, `in ("A1")` is a search in a text, which would let "A" through.
        """
        constant = _read_constant(right)
        if constant is None:
            return False
        between_sides = self._source_bytes[left.end_col_offset : right.col_offset]
        return b"(" in between_sides or not isinstance(constant, str)


def _identify_parts(node: ast.expr) -> Iterator[Hashable]:
    match node:
        case ast.BoolOp(ast.And(), operands):
            for operand in operands:
                yield from _identify_parts(operand)
            return
        case ast.Compare(left, [ast.Eq()], [right]):
            for name, value in ((left, right), (right, left)):
                column, constant = _read_column(name), _read_constant(value)
                if column is not None and constant is not None:
                    is_flag = isinstance(constant, bool)
                    yield column, str(constant).lower() if is_flag else format_value(constant)
                    return
    yield ast.dump(node)


def _make_cell_search(
    evaluate_part: Evaluator, evaluate_whole: Evaluator, is_negated: bool
) -> Evaluator:
    """Return the test of whether a list has an entry, or a text a part. An empty cell fails it."""

    def search_cell(row: Row) -> bool:
        part = evaluate_part(row)
        whole = evaluate_whole(row)
        if part is None or whole is None:
            return False
        if not isinstance(whole, ListCell):
            is_found = format_value(part) in format_value(whole)
        elif isinstance(part, str):  # A fast path: text equals only the same text.
            is_found = part in whole.entries
        else:
            is_found = any(is_equal(part, entry) for entry in whole.entries)
        return is_found != is_negated

    return search_cell


def _make_list_search(
    evaluate: Evaluator, members: list[str | float], is_negated: bool
) -> Evaluator:
    """Return the test of whether a value is in a list. It is false for an empty cell."""
    as_written = set(members)
    as_numbers = {as_number(member) for member in members}

    def search_list(row: Row) -> bool:
        value = evaluate(row)
        if value is None:
            return False
        if isinstance(value, str):
            is_found = value in as_written or as_number(value) in as_written
        else:
            is_found = value in as_numbers
        return is_found != is_negated

    return search_list


def is_equal(left: Value, right: Value) -> bool:
    """Whether `left == right` holds in a condition."""
    return _compare(operator.eq, left, right)


def _compare(compare: Callable[[Any, Any], bool], left: Value, right: Value) -> bool:
    """Compare two values, which may differ in type. Any comparison with an empty cell is false."""
    if left is None or right is None:
        return False
    if type(left) is type(right) and type(left) is not ListCell:
        return compare(left, right)
    if isinstance(left, str) and isinstance(right, str):
        # One of them is a list. A list of one number is above or below what that number is.
        is_order = compare not in (operator.eq, operator.ne)
        if not is_order or as_number(left) is None or as_number(right) is None:
            return compare(left, right)
    if isinstance(left, bool) or isinstance(right, bool):
        return compare(is_true(left), is_true(right))
    left_number = as_number(left)
    right_number = as_number(right)
    if left_number is None or right_number is None:
        # Text that is not a number differs from every number, and is neither above nor below it.
        return compare is operator.ne
    return compare(left_number, right_number)


def _translate_to_python(text: str) -> str:
    """Return a condition as one line of Python, with a plain name for each one in backticks."""
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise ValueError(f"a condition may have {limits.EXPRESSION_CHARACTERS:,} characters")
    source = _STRING_OR_BACKTICKS.sub(_escape_backticks, text.replace("\n", " "))
    outside_quotes = _STRING_OR_BACKTICKS.sub("", source)
    if "#" in outside_quotes:
        raise ValueError("a # outside quotes would hide the rest of the condition")
    return source


def _escape_backticks(match: re.Match[str]) -> str:
    if match["column"] is None:
        return match[0]
    return _COLUMN_ESCAPE + column_name(match["column"])


def _parse(source: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (RecursionError, MemoryError):
        raise _make_depth_error() from None
    except (SyntaxError, ValueError):
        raise ValueError(
            'this is not a condition. Write it like category == "Algebra" and p_value >= 0.6, '
            "with text in straight quotes and an unusual column name in `backticks`"
        ) from None


def _make_depth_error() -> ValueError:
    return ValueError(f"a condition may be nested {limits.EXPRESSION_DEPTH} levels deep")


def _read_constant(node: ast.expr) -> Value:
    """Return the text, number or truth value that a node spells out, or `None`."""
    match node:
        case ast.Constant(bool() | str() as value):
            return value
        case ast.Constant(int() | float() as number) if abs(number) < _NUMBER_LIMIT:
            return float(number)
        case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number)):
            if number < _NUMBER_LIMIT:
                return -float(number)
        case ast.Name(name) if name.lower() in ("true", "false"):
            return name.lower() == "true"
    return None


def _read_column(node: ast.expr) -> str | None:
    """Return the column that a node names, as in `level` or `stimulus.genre`, or `None`."""
    match node:
        case ast.Name(name) if _read_constant(node) is None:
            return column_name(name.removeprefix(_COLUMN_ESCAPE))
        case ast.Attribute(ast.Name("stimulus"), name):
            return STIMULUS_PREFIX + column_name(name.removeprefix(_COLUMN_ESCAPE))
    return None
