"""Translates R conditions into the conditions of a spec.

R has three truth values, and a row matches only where its condition is TRUE. Our comparisons are
false on an empty cell, so `not` would turn R's NA into a match. Negation is therefore pushed down
to the comparisons: `!(X > 1)` becomes `x <= 1`.
"""

import json
import keyword
import re
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.testdesign.attributes import Attribute, AttributeTable
from sphinx_testform.exchange.testdesign.r_syntax import Call, Constant, Name, Node


class _Precedence(IntEnum):
    """How tightly an operator of our own language binds, from the loosest to the tightest."""

    OR = 0
    AND = 1
    COMPARISON = 2
    SUM = 3
    PRODUCT = 4
    SIGN = 5
    POWER = 6
    ATOM = 7


_OPPOSITE_COMPARISONS = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
# For each of R's arithmetic operators, ours and its precedence.
_ARITHMETIC = {
    "+": ("+", _Precedence.SUM),
    "-": ("-", _Precedence.SUM),
    "*": ("*", _Precedence.PRODUCT),
    "/": ("/", _Precedence.PRODUCT),
    "%%": ("%", _Precedence.PRODUCT),
    "%/%": ("//", _Precedence.PRODUCT),
    "^": ("**", _Precedence.POWER),
}
_SHORT_FLAGS = {"T": True, "F": False}
# A pattern for grepl in which no character has a special meaning.
_PLAIN_PATTERN = re.compile(r"[\w -]+")
_LONGEST_RANGE = 10_000
# As in R, a range includes an end that it misses only by a rounding error.
_RANGE_TOLERANCE = 1e-10
_LARGEST_NUMBER = 1e300


class _Code(NamedTuple):
    """Text in our language, and the precedence of its outermost operator."""

    text: str
    precedence: _Precedence = _Precedence.COMPARISON

    def format_as_operand(self, least_precedence: int) -> str:
        """The text, in brackets if it binds more loosely than its place needs."""
        if self.precedence >= least_precedence:
            return self.text
        return f"({self.text})"


def translate(condition: Node, attributes: AttributeTable) -> str:
    """Our condition for just the rows on which an R condition is TRUE."""
    return _Translator(attributes).translate_condition(condition, outcome=True).text


class _Translator:
    """Translates the R expressions that are about one table of attributes."""

    def __init__(self, attributes: AttributeTable) -> None:
        self.attributes = attributes

    def translate_condition(self, node: Node, outcome: bool) -> _Code:
        """Our condition for just the rows on which R gives this outcome, and so never NA."""
        match self._resolve_constant(node):
            case Call("!", (operand,)):
                return self.translate_condition(operand, not outcome)
            case Call("&", operands):
                parts = [self.translate_condition(operand, outcome) for operand in operands]
                return _join(parts, _Precedence.AND if outcome else _Precedence.OR)
            case Call("|", operands):
                parts = [self.translate_condition(operand, outcome) for operand in operands]
                return _join(parts, _Precedence.OR if outcome else _Precedence.AND)
            case Call("xor", (left, right)):
                return self._translate_xor(left, right, outcome)
            case Call(operator, (left, right)) if operator in _OPPOSITE_COMPARISONS:
                if not outcome:
                    operator = _OPPOSITE_COMPARISONS[operator]
                return self._translate_comparison(left, operator, right)
            case Call("%in%", (left, right)):
                membership = self._translate_membership(left, right)
                return membership if outcome else _negate(membership)
            case Call("is.na", (Name(name),)):
                return _test_presence(self.attributes.find(name), is_present=not outcome)
            case Call("grepl", (Constant(str(text)), Name(name))) if _PLAIN_PATTERN.fullmatch(text):
                column = self.attributes.find(name)
                containment = _Code(f"{_format_literal(text)} in {_format_name(column)}")
                return containment if outcome else _negate(containment)
            case Constant(bool(value)):
                return _Code(_format_literal(value == outcome))
            case Name(name) if self.attributes.find(name).kind == "text":
                raise Diagnostic(f"{name} holds text; compare it with a value")
        # What is left is a number or a flag, which R takes for TRUE unless it is 0 or FALSE.
        return self._translate_comparison(node, "!=" if outcome else "==", Constant(False))

    def _translate_xor(self, left: Node, right: Node, outcome: bool) -> _Code:
        """The two ways in which `xor` has the outcome: with its left side TRUE, and FALSE."""
        with_left_true = [
            self.translate_condition(left, True),
            self.translate_condition(right, not outcome),
        ]
        with_left_false = [
            self.translate_condition(left, False),
            self.translate_condition(right, outcome),
        ]
        ways = [_join(with_left_true, _Precedence.AND), _join(with_left_false, _Precedence.AND)]
        return _join(ways, _Precedence.OR)

    def _translate_comparison(self, left: Node, operator: str, right: Node) -> _Code:
        left = self._resolve_constant(left)
        right = self._resolve_constant(right)
        left_column = self._find_column(left)
        right_column = self._find_column(right)
        left_text = self._translate_value(left, compared_with=right_column).text
        right_text = self._translate_value(right, compared_with=left_column).text
        columns = (left_column, right_column)
        text_columns = [column for column in columns if column and column.kind == "text"]
        if operator not in ("==", "!="):
            if text_columns:
                raise _diagnose_text_order(text_columns[0].describe_first_text())
            if _is_text(left) or _is_text(right):
                raise _diagnose_text_order("a value is in quotes")
        elif text_columns and Constant("") in (left, right):
            return _test_presence(text_columns[0], is_present=operator == "!=")
        elif operator == "!=" and len(text_columns) == 1 and text_columns[0].blank_is_text:
            # In R a blank differs from any text, but our != is false on an empty cell.
            return _negate(_Code(f"{left_text} == {right_text}"))
        return _Code(f"{left_text} {operator} {right_text}")

    def _translate_membership(self, left: Node, right: Node) -> _Code:
        """Our condition for `left %in% right`. Unlike a comparison, that never gives NA."""
        column = self._find_column(left)
        members = list(dict.fromkeys(self._list_members(right)))
        values = [_coerce(member, column) for member in members if member not in (None, "")]
        subject = self._translate_value(left).text
        alternatives = []
        if column and column.kind == "flag":
            alternatives = [_Code(f"{subject} == {_format_literal(value)}") for value in values]
        elif values:
            literals = ", ".join(map(_format_literal, values))
            alternatives = [_Code(f"{subject} in [{literals}]")]
        has_missing_member = len(values) < len(members)
        if has_missing_member:
            if column is None:
                raise Diagnostic("only a column can be tested for NA")
            alternatives.append(_Code(f"not present({subject})"))
        return _join(alternatives, _Precedence.OR)

    def _list_members(self, node: Node) -> Iterator[str | float | None]:
        """The values of a constant vector, such as `c(1, 3:5, NA)`."""
        match self._resolve_constant(node):
            case Constant(value):
                yield value
            case Call("c", arguments):
                for argument in arguments:
                    yield from self._list_members(argument)
            case Call(":", (start, end)):
                yield from _expand_range(self._resolve_constant(start), self._resolve_constant(end))
            case _:
                raise Diagnostic('after %in%, list values as in c("A", "B") or 1:3')

    def _translate_value(self, node: Node, compared_with: Attribute | None = None) -> _Code:
        """Our code for a constant, a column or arithmetic.

        A constant takes the type of the column that it is compared with.
        """
        match self._resolve_constant(node):
            case Constant(None):
                raise Diagnostic("a comparison with NA matches nothing; write is.na(COLUMN)")
            case Constant(value):
                text = _format_literal(_coerce(value, compared_with))
                return _Code(text, _Precedence.SIGN if text.startswith("-") else _Precedence.ATOM)
            case Name(name):
                return _Code(_format_name(self.attributes.find(name)), _Precedence.ATOM)
            case Call("abs", (operand,)):
                return _Code(f"abs({self._translate_number(operand).text})", _Precedence.ATOM)
            case Call("-" | "+" as sign, (operand,)):
                text = self._translate_number(operand).format_as_operand(_Precedence.POWER)
                return _Code(sign + text, _Precedence.SIGN)
            case Call(operator, (left, right)) if operator in _ARITHMETIC:
                return self._translate_arithmetic(left, operator, right)
            case Call("c" | ":"):
                raise Diagnostic("R would recycle that list along the rows; write %in%")
        assert isinstance(node, Call)
        raise Diagnostic(
            f'"{node.function}" cannot be translated there. Conditions may use comparisons, '
            "arithmetic, &, |, !, %in%, is.na, xor, abs, and grepl with plain text"
        )

    def _translate_arithmetic(self, left: Node, r_operator: str, right: Node) -> _Code:
        operator, precedence = _ARITHMETIC[r_operator]
        # An operand of the same precedence needs brackets on the right. In a power, which groups
        # from the right, it needs them on the left too.
        left_precedence = precedence + 1 if precedence == _Precedence.POWER else precedence
        left_text = self._translate_number(left).format_as_operand(left_precedence)
        right_text = self._translate_number(right).format_as_operand(precedence + 1)
        return _Code(f"{left_text} {operator} {right_text}", precedence)

    def _translate_number(self, node: Node) -> _Code:
        """Our code for an operand of arithmetic, which must be numeric."""
        node = self._resolve_constant(node)
        column = self._find_column(node)
        if _is_text(node) or (column and column.kind != "number"):
            raise Diagnostic("arithmetic needs numbers, and columns of numbers")
        return self._translate_value(node)

    def _resolve_constant(self, node: Node) -> Node:
        """The constant that a node stands for, or else the node itself.

        T and F are flags unless a column has that name, and -1 is a number.
        """
        match node:
            case Name(name) if name in _SHORT_FLAGS and not self.attributes.has(name):
                return Constant(_SHORT_FLAGS[name])
            case Call("-", (Constant(float(number)),)):
                return Constant(-number)
        return node

    def _find_column(self, node: Node) -> Attribute | None:
        """The column that a node names, or None if the node is not a name."""
        return self.attributes.find(node.text) if isinstance(node, Name) else None


def _is_text(node: Node) -> bool:
    return isinstance(node, Constant) and isinstance(node.value, str)


def _diagnose_text_order(evidence: str) -> Diagnostic:
    """The fault of using < or > on text. The evidence says why R sees text there."""
    return Diagnostic(
        f"{evidence}, and R orders text by locale. Compare numbers, or list the values with %in%"
    )


def _join(parts: list[_Code], precedence: _Precedence) -> _Code:
    """The conditions joined by `and` or by `or`, whichever has this precedence."""
    if len(parts) == 1:
        return parts[0]
    texts = []
    for part in parts:
        if part.precedence == precedence:
            texts.append(part.text)
        else:  # An `and` inside an `or` gets brackets too, for the reader's sake.
            texts.append(part.format_as_operand(_Precedence.COMPARISON))
    if sum(map(len, texts)) > limits.EXPRESSION_CHARACTERS:
        raise Diagnostic("the condition is too long once translated")
    separator = " and " if precedence == _Precedence.AND else " or "
    return _Code(separator.join(texts), precedence)


def _negate(condition: _Code) -> _Code:
    """Our `not` of a condition. It holds on an empty cell, so it suits only what is never NA."""
    return _Code(f"not ({condition.text})")


def _test_presence(column: Attribute, is_present: bool) -> _Code:
    """The condition that a column's cell is filled, or that it is empty."""
    test = f"present({_format_name(column)})"
    return _Code(test if is_present else f"not {test}")


def _expand_range(start: Node, end: Node) -> list[float]:
    """The numbers of R's `start:end`, which counts up or down."""
    match start, end:
        case Constant(float(first)), Constant(float(last)) if abs(last - first) < _LONGEST_RANGE:
            step = 1 if last >= first else -1
            count = int(abs(last - first) + _RANGE_TOLERANCE) + 1
            return [first + step * index for index in range(count)]
    raise Diagnostic(f"a range is two numbers less than {_LONGEST_RANGE:,} apart, as in 1:5")


def _coerce(value: str | float | None, column: Attribute | None) -> str | float | bool:
    """The constant as R would see it beside that column."""
    assert value is not None
    if column and column.kind == "flag":
        if value not in (0, 1, "TRUE", "FALSE"):
            raise Diagnostic(f"{column.header} holds only TRUE and FALSE")
        return value in (1, "TRUE")
    if not isinstance(value, bool):
        return value
    if column and column.kind == "text":
        return str(value).upper()
    return float(value)


def _format_literal(value: str | float | bool) -> str:
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if not abs(value) < _LARGEST_NUMBER:
        raise Diagnostic("a number is too large")
    return repr(value).removesuffix(".0")


def _format_name(column: Attribute) -> str:
    """The column's name in our language, in backticks unless it is a plain name there."""
    is_reserved = keyword.iskeyword(column.name) or column.name in ("true", "false")
    if column.name.isidentifier() and not is_reserved:
        return column.name
    return f"`{column.name}`"
