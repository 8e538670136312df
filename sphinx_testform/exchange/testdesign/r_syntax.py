"""Parses the part of R that conditions are written in. Nothing is ever run."""

import re
from dataclasses import dataclass

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Constant:
    """`None` is R's NA."""

    value: str | float | bool | None


@dataclass(frozen=True)
class Call:
    """A function or an operator: R has no difference between the two."""

    function: str
    arguments: "tuple[Node, ...]"


Node = Name | Constant | Call

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?L?)
    |(?P<text>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')
    |(?P<name>`[^`]+`|(?:[^\W\d]|\.)[\w.]*)
    |(?P<sign>%[^%\s]*%|<-|[<>=!]=|&&|\|\||\*\*|\S))""",
    re.VERBOSE | re.DOTALL,
)
# From R's ?Syntax. `!` binds more loosely than a comparison, and `:` more tightly than `%in%`.
_INFIX = {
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
_PREFIX = {"!": 3, "-": 9, "+": 9}
_WORDS = {"TRUE": True, "FALSE": False, "NA": None}
_ADVICE = {
    "=": "write == to compare",
    "&&": "write & for &&, which does not work on a column",
    "||": "write | for ||, which does not work on a column",
    "<-": "<- is an assignment in R; put a space between < and -",
    "“": "put text in straight quotes",
    '"': "a quote is not closed",
    "'": "a quote is not closed",
    "": "the condition ends too soon",
}


def parse_r(text: str) -> tuple[Node, ...]:
    """The comma-separated expressions in the text."""
    if not text:
        raise Diagnostic("give a CONDITION")
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise Diagnostic(f"a condition may have {limits.EXPRESSION_CHARACTERS:,} characters")
    return _Parser(text).sequence("", 0)


class _Parser:
    def __init__(self, text: str) -> None:
        found = _TOKEN.finditer(text.strip())
        self.tokens = [(each.lastgroup, each[0].strip()) for each in found] + [("sign", "")]
        self.tokens.reverse()

    @property
    def ahead(self) -> str:
        return self.tokens[-1][1]

    def sequence(self, closer: str, depth: int) -> tuple[Node, ...]:
        nodes = [self.expression(0, depth)]
        while self.ahead == ",":
            self.tokens.pop()
            nodes.append(self.expression(0, depth))
        self.expect(closer)
        return tuple(nodes)

    def expect(self, sign: str) -> None:
        if self.ahead != sign:
            raise _unexpected(self.ahead)
        self.tokens.pop()

    def expression(self, weakest: int, depth: int) -> Node:
        left = self.operand(depth + 1)
        while (strength := _INFIX.get(self.ahead, 0)) > weakest:
            sign = self.tokens.pop()[1].replace("**", "^")
            if sign == "[":
                rights = self.sequence("]", depth + 1)
            else:
                rights = (self.expression(strength - (sign == "^"), depth + 1),)
            if sign in "&|" and isinstance(left, Call) and left.function == sign:
                # Kept flat, so that a long list of alternatives does not count as nesting.
                left = Call(sign, left.arguments + rights)
            else:
                left, depth = Call(sign, (left, *rights)), depth + 1
        return left

    def operand(self, depth: int) -> Node:
        if depth > limits.EXPRESSION_DEPTH:
            raise Diagnostic(f"a condition may be nested {limits.EXPRESSION_DEPTH} deep")
        kind, token = self.tokens.pop()
        if kind == "number":
            return Constant(float(token.removesuffix("L")))
        if kind == "text":
            return Constant(_unquoted(token))
        if kind == "name" and self.ahead == "(":
            self.tokens.pop()
            return Call(token, self.sequence(")", depth))
        if kind == "name":
            return Constant(_WORDS[token]) if token in _WORDS else Name(token.strip("`"))
        if token in _PREFIX:
            return Call(token, (self.expression(_PREFIX[token], depth),))
        if token != "(":
            raise _unexpected(token)
        inner = self.expression(0, depth)
        self.expect(")")
        return inner


def _unquoted(token: str) -> str:
    def plain(escape: re.Match[str]) -> str:
        if escape[1] not in "\\\"'":
            raise Diagnostic(f"write the character itself for {escape[0]}")
        return escape[1]

    return re.sub(r"\\(.)", plain, token[1:-1], flags=re.DOTALL)


def _unexpected(token: str) -> Diagnostic:
    return Diagnostic(_ADVICE.get(token, f'"{token}" is not expected there'))
