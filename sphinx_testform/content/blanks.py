"""The blanks of a `gaps` item."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import counted
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blank, Block, Blocks, Inline
from sphinx_testform.content.walk import descendants, replaced
from sphinx_testform.items.item import letter_part

# Two underscores are not a blank, so that code can hold __init__.
_BLANK = re.compile(r"(_{3,})")


def with_blanks(stem: Blocks, parts: int) -> Blocks:
    """The stem with a `Blank` for each run of underscores in its text or code, one to a part."""
    indices = count()

    def blank(underscores: str) -> Blank:
        index = next(indices)
        return Blank(index, len(underscores), letter_part(index))

    def split(node: Block | Inline) -> Iterator[Block | Inline]:
        match node:
            case nodes.Text(text) | nodes.Code(text):
                pieces = filter(None, _BLANK.split(text))
                yield from (blank(p) if _BLANK.match(p) else type(node)(p) for p in pieces)
            case nodes.CodeBlock(text):
                yield replace(node, blanks=tuple(map(blank, _BLANK.findall(text))))
            case _:
                yield node

    stem = replaced(stem, split)
    if (found := next(indices)) != parts:
        formulas = (
            n.tex for n in descendants(stem) if isinstance(n, nodes.Math | nodes.DisplayMath)
        )
        where = ", outside any formula" if any(r"\_\_" in tex for tex in formulas) else ""
        raise Diagnostic(
            f"it has {counted(found, 'blank')} for {counted(parts, 'part')}; "
            f"write ____ once for each part{where}"
        )
    return stem


def code_lines(code: nodes.CodeBlock) -> list[nodes.Inlines]:
    """Each line, with the block's blanks in place of their underscores."""
    if not code.blanks:
        return [(nodes.Text(line),) for line in code.text.split("\n")]
    blanks = iter(code.blanks)
    return [
        tuple(next(blanks) if _BLANK.match(p) else nodes.Text(p) for p in _BLANK.split(line))
        for line in code.text.split("\n")
    ]
