"""The blanks of a `gaps` item."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import format_count
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blank, Block, Blocks, Inline
from sphinx_testform.content.walk import replace_nodes, walk_nodes
from sphinx_testform.items.item import letter_part

# Two underscores are not a blank, so that code can hold __init__.
_BLANK = re.compile(r"(_{3,})")


def insert_blanks(stem: Blocks, units: Sequence[str]) -> Blocks:
    """The stem with a `Blank` for each run of underscores in its text or code.

    `units` has the unit of each part, which may be empty. Raises a `Diagnostic` unless there is
    exactly one blank for each part.
    """
    blanks: list[Blank] = []
    parts = len(units)

    def make_blank(underscores: str, text_after: str = "") -> Blank:
        index = len(blanks)
        unit = units[index] if index < parts else ""
        is_in_stem = re.match(rf"\s*{re.escape(unit)}(?!\w)", text_after)
        blanks.append(
            Blank(index, len(underscores), letter_part(index), "" if is_in_stem else unit)
        )
        return blanks[index]

    def split_at_blanks(node: Block | Inline) -> Iterator[Block | Inline]:
        match node:
            case nodes.Text(text) | nodes.Code(text):
                for piece, next_piece in pairwise([*_BLANK.split(text), ""]):
                    if _BLANK.match(piece):
                        yield make_blank(piece, next_piece)
                    elif piece:
                        yield type(node)(piece)
            case nodes.CodeBlock(text):
                yield replace(node, blanks=tuple(map(make_blank, _BLANK.findall(text))))
            case _:
                yield node

    stem = replace_nodes(stem, split_at_blanks)
    if len(blanks) != parts:
        hint = ", outside any formula" if _has_blank_in_formula(stem) else ""
        raise Diagnostic(
            f"it has {format_count(len(blanks), 'blank')} for {format_count(parts, 'part')}; "
            f"write ____ once for each part{hint}"
        )
    return stem


def _has_blank_in_formula(stem: Blocks) -> bool:
    return any(
        isinstance(node, nodes.Math | nodes.DisplayMath) and r"\_\_" in node.tex
        for node in walk_nodes(stem)
    )


def split_code_lines(code: nodes.CodeBlock) -> list[nodes.Inlines]:
    """The lines of a code block, with its blanks in place of their underscores."""
    typed_lines = code.text.split("\n")
    if not code.blanks:
        return [(nodes.Text(line),) for line in typed_lines]
    blanks = iter(code.blanks)
    lines = []
    for line in typed_lines:
        inlines: list[Inline] = []
        for piece in _BLANK.split(line):
            if _BLANK.match(piece):
                inlines.append(next(blanks))
            else:
                inlines.append(nodes.Text(piece))
        lines.append(tuple(inlines))
    return lines
