"""Parses the part of R that conditions are written in. Nothing is ever run."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic


@dataclass(frozen=True)
class Name:
    """A variable, which in a condition is a column."""

    text: str


@dataclass(frozen=True)
class Constant:
    """A literal text, number or logical value. `None` is R's NA."""

    value: str | float | bool | None


@dataclass(frozen=True)
class Call:
    """A call of a function or an operator: R has no difference between the two."""

    function: str
    arguments: "tuple[Node, ...]"


Node = Name | Constant | Call

_TOKEN = re.compile(
    r"""\s*(?:
      (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?L?)  # 1.5, .5, 1e3 or 3L
    | (?P<text>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')                 # "MC" or 'MC'
    | (?P<name>`[^`]+`|(?:[^\W\d]|\.)[\w.]*)                          # `P value` or P.VALUE
    | (?P<sign>%[^%\s]*%|<-|[<>=!]=|&&|\|\||\*\*|\S)                  # %in%, <= or any one sign
    )""",
    re.VERBOSE | re.DOTALL,
)
# The text of the token that ends every condition.
_END = ""
# From R's ?Syntax. `!` binds more loosely than a comparison, and `:` more tightly than `%in%`.
_INFIX_PRECEDENCE = {
    "|": 1,
    "&": 2,
    **dict.fromkeys(["==", "!=", "<", "<=", ">", ">="], 4),
    **dict.fromkeys(["+", "-"], 5),
    **dict.fromkeys(["*", "/"], 6),
    **dict.fromkeys(["%in%", "%%", "%/%"], 7),
    ":": 8,
    **dict.fromkeys(["^", "**"], 10),
    "[": 11,
}
_PREFIX_PRECEDENCE = {"!": 3, "-": 9, "+": 9}
_NAMED_CONSTANTS = {"TRUE": True, "FALSE": False, "NA": None}
_ADVICE_BY_UNEXPECTED_TOKEN = {
    "=": "write == to compare",
    "&&": "write & for &&, which does not work on a column",
    "||": "write | for ||, which does not work on a column",
    "<-": "<- is an assignment in R; put a space between < and -",
    "“": "put text in straight quotes",
    '"': "a quote is not closed",
    "'": "a quote is not closed",
    _END: "the condition ends too soon",
}


class _Token(NamedTuple):
    """A piece of R code. Its kind is the name of the group of `_TOKEN` that matched it."""

    kind: str | None
    text: str


def parse_r(text: str) -> tuple[Node, ...]:
    """The syntax trees of the comma-separated expressions in the text."""
    if not text:
        raise Diagnostic("give a CONDITION")
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise Diagnostic(f"a condition may have {limits.EXPRESSION_CHARACTERS:,} characters")
    return _Parser(text).parse_list(_END, depth=0)


class _Parser:
    """A parser that works by precedence climbing. Its methods pass on the `depth` of nesting."""

    def __init__(self, text: str) -> None:
        matches = _TOKEN.finditer(text.strip())
        tokens = [_Token(match.lastgroup, match[0].strip()) for match in matches]
        tokens.append(_Token("sign", _END))
        self._remaining = tokens[::-1]  # Reversed, so that the next one can be popped.

    def parse_list(self, closer: str, depth: int) -> tuple[Node, ...]:
        """Expressions with commas between them, and then the token that closes the list."""
        expressions = [self._parse_expression(depth)]
        while self._peek() == ",":
            self._take()
            expressions.append(self._parse_expression(depth))
        self._expect(closer)
        return tuple(expressions)

    def _parse_expression(self, depth: int, outer_precedence: int = 0) -> Node:
        """An expression, as far as its operators bind more tightly than the one outside it."""
        left = self._parse_operand(depth + 1)
        while (precedence := _INFIX_PRECEDENCE.get(self._peek(), 0)) > outer_precedence:
            operator = self._take().text.replace("**", "^")
            if operator == "[":
                right_operands = self.parse_list("]", depth + 1)
            elif operator == "^":  # It groups from the right: 2^3^2 is 2^(3^2).
                right_operands = (self._parse_expression(depth + 1, precedence - 1),)
            else:
                right_operands = (self._parse_expression(depth + 1, precedence),)
            if operator in ("&", "|") and isinstance(left, Call) and left.function == operator:
                # Kept flat, so that a long list of alternatives does not count as nesting.
                left = Call(operator, left.arguments + right_operands)
            else:
                left = Call(operator, (left, *right_operands))
                depth += 1
        return left

    def _parse_operand(self, depth: int) -> Node:
        """A constant, a name, a call, a prefix operator's expression, or one in brackets."""
        if depth > limits.EXPRESSION_DEPTH:
            raise Diagnostic(f"a condition may be nested {limits.EXPRESSION_DEPTH} deep")
        kind, text = self._take()
        if kind == "number":
            return Constant(float(text.removesuffix("L")))
        if kind == "text":
            return Constant(_unquote(text))
        if kind == "name":
            if self._peek() == "(":
                self._take()
                return Call(text, self.parse_list(")", depth))
            if text in _NAMED_CONSTANTS:
                return Constant(_NAMED_CONSTANTS[text])
            return Name(text.strip("`"))
        if text in _PREFIX_PRECEDENCE:
            operand = self._parse_expression(depth, _PREFIX_PRECEDENCE[text])
            return Call(text, (operand,))
        if text == "(":
            inner = self._parse_expression(depth)
            self._expect(")")
            return inner
        raise _diagnose_unexpected(text)

    def _peek(self) -> str:
        """The text of the next token, which is not taken."""
        return self._remaining[-1].text

    def _take(self) -> _Token:
        return self._remaining.pop()

    def _expect(self, text: str) -> None:
        """Take the next token, which must be this one."""
        if self._peek() != text:
            raise _diagnose_unexpected(self._peek())
        self._take()


def _unquote(literal: str) -> str:
    """The text of a string literal. Only quotes and backslashes may be escaped in it."""

    def unescape(escape: re.Match[str]) -> str:
        if escape[1] not in ("\\", '"', "'"):
            raise Diagnostic(f"write the character itself for {escape[0]}")
        return escape[1]

    return re.sub(r"\\(.)", unescape, literal[1:-1], flags=re.DOTALL)


def _diagnose_unexpected(token: str) -> Diagnostic:
    return Diagnostic(_ADVICE_BY_UNEXPECTED_TOKEN.get(token, f'"{token}" is not expected there'))
