"""The nodes of a parsed formula."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Command:
    """A command with its arguments in braces, and any `option` in square brackets.

    `setting` is an argument that is not maths: a delimiter, a colour, a star, or lengths in ems.
    """

    name: str
    arguments: "tuple[Row, ...]" = ()
    option: "Row | None" = None
    setting: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Scripted:
    r"""A node with a subscript, a superscript or both.

    `limits` is `\limits` or `\nolimits`, if either was written.
    """

    base: "Node"
    below: "Row | None"
    above: "Row | None"
    limits: str = ""


@dataclass(frozen=True, slots=True)
class Fenced:
    r"""A row between `\left` and `\right`, with the character of each delimiter."""

    left: str
    body: "Row"
    right: str


@dataclass(frozen=True, slots=True)
class Words:
    """Text in a formula. A part is characters, more styled text, or maths again."""

    command: str
    parts: "tuple[str | Words | Row, ...]"


@dataclass(frozen=True, slots=True)
class Grid:
    """Rows of cells, as in a matrix or aligned equations.

    `columns` is as in `array`, such as `r|l`. `rules` has the index of each row with a line above.
    """

    environment: str
    columns: str
    rows: "tuple[tuple[Row, ...], ...]"
    rules: frozenset[int]


# A string is a symbol, a space or a switch; a row within a row is a group in braces.
Row = tuple["Node", ...]
Node = str | Command | Scripted | Fenced | Words | Grid | Row
