"""Questions about a whole tree."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Block, Blocks, Image, Inline, Inlines


def descendants(tree: Iterable[Block | Inline]) -> Iterator[Block | Inline]:
    """Every node, in reading order."""
    for node in tree:
        yield node
        match node:
            case nodes.ItemList(entries):
                yield from descendants(block for entry in entries for block in entry)
            case nodes.Table(head, body, _, caption):
                yield from descendants(caption)
                yield from descendants(each for row in head + body for cell in row for each in cell)
            case nodes.Figure(image, caption):
                yield from descendants((image, *caption))
            case nodes.CodeBlock(_, blanks):
                yield from blanks
            case _:
                yield from descendants(getattr(node, "children", ()))


def replaced(tree: Iterable[Any], change: Callable[[Any], Iterable[Any]]) -> tuple[Any, ...]:
    """The tree with the nodes that `change` gives in place of each node, children first."""

    def rows(table_rows: Iterable[Iterable[Inlines]]) -> tuple[tuple[Inlines, ...], ...]:
        return tuple(tuple(replaced(cell, change) for cell in row) for row in table_rows)

    def rebuilt(node: Any) -> Any:
        match node:
            case nodes.ItemList(entries):
                return replace(node, entries=tuple(replaced(entry, change) for entry in entries))
            case nodes.Table(head, body, _, caption):
                return replace(
                    node, caption=replaced(caption, change), head=rows(head), body=rows(body)
                )
            case nodes.Figure(image, caption):
                (image,) = change(image)
                return replace(node, image=image, caption=replaced(caption, change))
            case nodes.CodeBlock(_, blanks):
                return replace(node, blanks=replaced(blanks, change))
        if hasattr(node, "children"):
            return replace(node, children=replaced(node.children, change))
        return node

    return tuple(new for node in tree for new in change(rebuilt(node)))


def images(blocks: Blocks) -> Iterator[Image]:
    return (node for node in descendants(blocks) if isinstance(node, Image))


def plain_text(blocks: Blocks) -> str:
    """The words alone, with a blank line between blocks. Maths is TeX; an image is its alt text."""
    return "\n\n".join(map(_block_text, blocks))


def _block_text(block: Block) -> str:
    match block:
        case nodes.Paragraph(children) | nodes.Heading(children):
            return inline_text(children)
        case nodes.DisplayMath(text) | nodes.CodeBlock(text):
            return text
        case nodes.Quote(inner):
            return plain_text(inner)
        case nodes.ItemList(entries, labels):
            marked = zip(labels or "•" * len(entries), entries, strict=True)
            return "\n".join(f"{label} {plain_text(entry)}".rstrip() for label, entry in marked)
        case nodes.Table(head, body, _, caption):
            rows = [" | ".join(map(inline_text, row)) for row in head + body]
            return "\n".join([inline_text(caption), *rows] if caption else rows)
        case nodes.Figure(image, caption):
            return f"{image.alt}\n{inline_text(caption)}".strip()
        case nodes.Note(label, inner):
            return f"[{label}] {plain_text(inner)}"
        case nodes.Divider():
            return "* * *"


def inline_text(inlines: Inlines) -> str:
    pieces = []
    for node in descendants(inlines):
        match node:
            case nodes.Text(text) | nodes.Code(text) | nodes.Math(text) | Image(alt=text):
                pieces.append(text)
            case nodes.LineBreak():
                pieces.append("\n")
            case nodes.NoteMark(label):
                pieces.append(f"[{label}]")
            case nodes.Blank(length=length):
                pieces.append("_" * length)
            case nodes.MarkReference(number=number):
                pieces.append(number)
    return "".join(pieces)
