"""Translates R conditions into ours.

R has three truth values, and a row matches only where its condition is TRUE. Our comparisons are
false on an empty cell, so `not` would turn R's NA into a match. Negation is therefore pushed down
to the comparisons: `!(X > 1)` becomes `x <= 1`.
"""

import json
import keyword
import re
from collections.abc import Iterator
from typing import NamedTuple

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.testdesign.attributes import Attribute, AttributeTable
from sphinx_testform.exchange.testdesign.r_syntax import Call, Constant, Name, Node

_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_OR, _AND, _TEST, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(8)
_ARITHMETIC = {
    "+": ("+", _SUM),
    "-": ("-", _SUM),
    "*": ("*", _PRODUCT),
    "/": ("/", _PRODUCT),
    "%%": ("%", _PRODUCT),
    "%/%": ("//", _PRODUCT),
    "^": ("**", _POWER),
}
_SHORT_FLAGS = {"T": True, "F": False}
_LONGEST_RANGE = 10_000
_LARGEST_NUMBER = 1e300


class _Translated(NamedTuple):
    """Text in our language, and how tightly its outermost operator binds."""

    text: str
    binding: int = _TEST

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def translate(condition: Node, attributes: AttributeTable) -> str:
    return _Translator(attributes).where(condition, True).text


class _Translator:
    def __init__(self, attributes: AttributeTable) -> None:
        self.attributes = attributes

    def where(self, node: Node, truth: bool) -> _Translated:
        """What holds for just the rows on which R gives `truth`."""
        match self.resolved(node):
            case Call("!", (operand,)):
                return self.where(operand, not truth)
            case Call("&" | "|" as sign, operands):
                parts = [self.where(operand, truth) for operand in operands]
                return _joined(parts, _AND if (sign == "&") == truth else _OR)
            case Call("xor", (left, right)):
                ways = [(True, not truth), (False, truth)]
                pairs = [[self.where(left, a), self.where(right, b)] for a, b in ways]
                return _joined([_joined(pair, _AND) for pair in pairs], _OR)
            case Call(sign, (left, right)) if sign in _OPPOSITE:
                return self.comparison(left, sign if truth else _OPPOSITE[sign], right)
            case Call("%in%", (left, right)):
                return _negated_unless(truth, self.membership(left, right))
            case Call("is.na", (Name(name),)):
                present = f"present({_name(self.attributes.find(name))})"
                return _Translated(f"not {present}" if truth else present)
            case Call("grepl", (Constant(str(part)), Name(name))) if re.fullmatch(r"[\w -]+", part):
                column = _name(self.attributes.find(name))
                return _negated_unless(truth, _Translated(f"{_literal(part)} in {column}"))
            case Constant(bool(value)):
                return _Translated(_literal(value == truth))
            case Name(name) if self.attributes.find(name).kind == "text":
                raise Diagnostic(f"{name} holds text; compare it with a value")
        return self.comparison(node, "!=" if truth else "==", Constant(False))

    def resolved(self, node: Node) -> Node:
        """T and F are flags unless a column has that name, and -1 is a number."""
        match node:
            case Name(name) if name in _SHORT_FLAGS and not self.attributes.has(name):
                return Constant(_SHORT_FLAGS[name])
            case Call("-", (Constant(float(number)),)):
                return Constant(-number)
        return node

    def attribute(self, node: Node) -> Attribute | None:
        return self.attributes.find(node.text) if isinstance(node, Name) else None

    def comparison(self, left: Node, sign: str, right: Node) -> _Translated:
        left, right = self.resolved(left), self.resolved(right)
        first, second = self.attribute(left), self.attribute(right)
        one, other = self.value(left, second).text, self.value(right, first).text
        texts = [column for column in (first, second) if column and column.kind == "text"]
        quoted = [each for each in (left, right) if _is_text(each)]
        if sign not in ("==", "!="):
            if texts or quoted:
                raise Diagnostic(
                    f"{texts[0].first_text if texts else 'a value is in quotes'}, and R orders "
                    "text by locale. Compare numbers, or list the values with %in%"
                )
        elif texts and Constant("") in quoted:
            return _negated_unless(sign == "!=", _Translated(f"present({_name(texts[0])})"))
        elif sign == "!=" and len(texts) == 1 and texts[0].blank_is_text:
            return _negated_unless(False, _Translated(f"{one} == {other}"))
        return _Translated(f"{one} {sign} {other}")

    def membership(self, left: Node, right: Node) -> _Translated:
        """Unlike a comparison, %in% never gives NA."""
        column = self.attribute(left)
        members = list(dict.fromkeys(self.members(right)))
        values = [_coerced(member, column) for member in members if member not in (None, "")]
        subject = self.value(left).text
        if column and column.kind == "flag":
            parts = [_Translated(f"{subject} == {_literal(value)}") for value in values]
        else:
            parts = (
                [_Translated(f"{subject} in [{', '.join(map(_literal, values))}]")]
                if values
                else []
            )
        if len(values) < len(members):
            if column is None:
                raise Diagnostic("only a column can be tested for NA")
            parts.append(_Translated(f"not present({subject})"))
        return _joined(parts, _OR)

    def members(self, node: Node) -> Iterator[str | float | None]:
        match self.resolved(node):
            case Constant(value):
                yield value
            case Call("c", parts):
                for part in parts:
                    yield from self.members(part)
            case Call(":", (start, end)):
                yield from _range(self.resolved(start), self.resolved(end))
            case _:
                raise Diagnostic('after %in%, list values as in c("A", "B") or 1:3')

    def value(self, node: Node, beside: Attribute | None = None) -> _Translated:
        match self.resolved(node):
            case Constant(None):
                raise Diagnostic("a comparison with NA matches nothing; write is.na(COLUMN)")
            case Constant(value) if value is not None:
                text = _literal(_coerced(value, beside))
                return _Translated(text, _SIGN if text.startswith("-") else _ATOM)
            case Name(name):
                return _Translated(_name(self.attributes.find(name)), _ATOM)
            case Call("abs", (operand,)):
                return _Translated(f"abs({self.number(operand).text})", _ATOM)
            case Call("-" | "+" as sign, (operand,)):
                return _Translated(sign + self.number(operand).within(_POWER), _SIGN)
            case Call(sign, (left, right)) if sign in _ARITHMETIC:
                ours, binding = _ARITHMETIC[sign]
                first = self.number(left).within(binding + (binding == _POWER))
                return _Translated(
                    f"{first} {ours} {self.number(right).within(binding + 1)}", binding
                )
            case Call("c" | ":"):
                raise Diagnostic("R would recycle that list along the rows; write %in%")
        assert isinstance(node, Call)
        raise Diagnostic(
            f'"{node.function}" cannot be translated there. Conditions may use comparisons, '
            "arithmetic, &, |, !, %in%, is.na, xor, abs, and grepl with plain text"
        )

    def number(self, node: Node) -> _Translated:
        node = self.resolved(node)
        column = self.attribute(node)
        if _is_text(node) or (column and column.kind != "number"):
            raise Diagnostic("arithmetic needs numbers, and columns of numbers")
        return self.value(node)


def _is_text(node: Node) -> bool:
    return isinstance(node, Constant) and isinstance(node.value, str)


def _joined(parts: list[_Translated], binding: int) -> _Translated:
    if len(parts) == 1:
        return parts[0]
    # An `and` inside an `or` gets brackets too, for the reader's sake.
    texts = [part.text if part.binding == binding else part.within(_TEST) for part in parts]
    if sum(map(len, texts)) > limits.EXPRESSION_CHARACTERS:
        raise Diagnostic("the condition is too long once translated")
    return _Translated((" and " if binding == _AND else " or ").join(texts), binding)


def _negated_unless(truth: bool, code: _Translated) -> _Translated:
    if truth:
        return code
    return _Translated(
        f"not {code.text}" if code.text.startswith("present(") else f"not ({code.text})"
    )


def _range(start: Node, end: Node) -> list[float]:
    match start, end:
        case Constant(float(first)), Constant(float(last)) if abs(last - first) < _LONGEST_RANGE:
            step = 1 if last >= first else -1
            return [first + step * n for n in range(int(abs(last - first) + 1e-10) + 1)]
    raise Diagnostic(f"a range is two numbers less than {_LONGEST_RANGE:,} apart, as in 1:5")


def _coerced(value: str | float | None, column: Attribute | None) -> str | float | bool:
    """The constant as R would see it beside that column."""
    assert value is not None
    if column and column.kind == "flag":
        if value not in (0, 1, "TRUE", "FALSE"):
            raise Diagnostic(f"{column.header} holds only TRUE and FALSE")
        return value in (1, "TRUE")
    if isinstance(value, bool):
        return str(value).upper() if column and column.kind == "text" else float(value)
    return value


def _literal(value: str | float | bool) -> str:
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if not abs(value) < _LARGEST_NUMBER:
        raise Diagnostic("a number is too large")
    return repr(value).removesuffix(".0")


def _name(column: Attribute) -> str:
    plain = column.name.isidentifier() and not keyword.iskeyword(column.name)
    return column.name if plain and column.name not in ("true", "false") else f"`{column.name}`"
