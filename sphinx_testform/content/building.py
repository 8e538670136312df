"""What the parsers share in making a tree."""

from collections.abc import Iterable, Sequence
from itertools import count, groupby

from sphinx_testform.content import nodes
from sphinx_testform.content.characters import checked_characters
from sphinx_testform.content.limits import NESTING
from sphinx_testform.content.nodes import Blocks, ContentError, Inline, Inlines


def text(characters: str) -> nodes.Text:
    return nodes.Text(checked_characters(characters).replace("\n", " ").replace("\t", " "))


def code_block(code: str) -> nodes.CodeBlock:
    return nodes.CodeBlock(code.expandtabs(4).strip("\n"))


def joined(inlines: Iterable[Inline]) -> Inlines:
    """With neighbouring texts made one."""
    result: list[Inline] = []
    for is_text, run in groupby(inlines, lambda inline: isinstance(inline, nodes.Text)):
        if not is_text:
            result += run
        elif characters := "".join(each.text for each in run if isinstance(each, nodes.Text)):
            result.append(nodes.Text(characters))
    return tuple(result)


def paragraph(inlines: Iterable[Inline]) -> Blocks:
    """A paragraph with no blank at either end, or nothing if it is all blank."""
    children = list(joined(inlines))
    for end in (0, -1):
        while children and _is_blank(children[end]):
            del children[end]
    return (nodes.Paragraph(tuple(children)),) if children else ()


def _is_blank(inline: Inline) -> bool:
    if isinstance(inline, nodes.Text):
        return not inline.text.strip(" \u00a0\u200b")
    return isinstance(inline, nodes.LineBreak)


def lines(parts: Iterable[Inlines]) -> Inlines:
    """The parts with a line break between each and the next."""
    return tuple(inline for part in parts for inline in (nodes.LineBreak(), *part))[1:]


def link(label: Inlines, shown: str, address: str) -> Inlines:
    """Nobody follows a link in a test, so its address is printed unless the label gives it."""
    bare = address.removeprefix("mailto:").split("://")[-1].rstrip("/")
    return label if bare in shown else (*label, text(f" ({address})"))


def notes_last(blocks: Sequence[nodes.Block]) -> Blocks:
    return tuple(sorted(blocks, key=lambda block: isinstance(block, nodes.Note)))


def note_labels(names: Sequence[str]) -> dict[str, str]:
    """A footnote's number stays as typed. One with a name gets the next number that is free."""
    taken = set(names)
    if len(taken) < len(names):
        raise ContentError("two footnotes have the same label; give each its own")
    free = (label for label in map(str, count(1)) if label not in taken)
    return {name: name if name.isdecimal() else next(free) for name in names}


def check_depth(depth: int) -> None:
    if depth > NESTING:
        raise ContentError(f"lists, quotes or styles are nested more than {NESTING} deep")
