"""Walks a tree of parsed text, to list its nodes, replace them, or give its plain text."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Block, Blocks, Image, Inline, Inlines


def walk_nodes(tree: Iterable[Block | Inline]) -> Iterator[Block | Inline]:
    """Every node of a tree, in reading order."""
    for node in tree:
        yield node
        match node:
            case nodes.ItemList(entries):
                for entry in entries:
                    yield from walk_nodes(entry)
            case nodes.Table(head, body, _, caption):
                yield from walk_nodes(caption)
                for row in head + body:
                    for cell in row:
                        yield from walk_nodes(cell)
            case nodes.Figure(image, caption):
                yield from walk_nodes((image, *caption))
            case nodes.CodeBlock(_, blanks):
                yield from blanks
            case _:
                yield from walk_nodes(getattr(node, "children", ()))


def replace_nodes(tree: Iterable[Any], change: Callable[[Any], Iterable[Any]]) -> tuple[Any, ...]:
    """A copy of a tree, with the nodes that `change` gives in place of each node.

    A node's children are replaced before the node itself is given to `change`.
    """

    def replace_in_rows(rows: Iterable[Iterable[Inlines]]) -> tuple[tuple[Inlines, ...], ...]:
        return tuple(tuple(replace_nodes(cell, change) for cell in row) for row in rows)

    def replace_children(node: Any) -> Any:
        match node:
            case nodes.ItemList(entries):
                return replace(
                    node, entries=tuple(replace_nodes(entry, change) for entry in entries)
                )
            case nodes.Table(head, body, _, caption):
                return replace(
                    node,
                    caption=replace_nodes(caption, change),
                    head=replace_in_rows(head),
                    body=replace_in_rows(body),
                )
            case nodes.Figure(image, caption):
                (image,) = change(image)
                return replace(node, image=image, caption=replace_nodes(caption, change))
            case nodes.CodeBlock(_, blanks):
                return replace(node, blanks=replace_nodes(blanks, change))
        if hasattr(node, "children"):
            return replace(node, children=replace_nodes(node.children, change))
        return node

    new_nodes: list[Any] = []
    for node in tree:
        new_nodes.extend(change(replace_children(node)))
    return tuple(new_nodes)


def find_images(blocks: Blocks) -> Iterator[Image]:
    """Every image in these blocks, in reading order."""
    return (node for node in walk_nodes(blocks) if isinstance(node, Image))


def plain_text(blocks: Blocks) -> str:
    """The words alone, with a blank line between blocks. Maths is TeX; an image is its alt text."""
    return "\n\n".join(map(_flatten_block, blocks))


def _flatten_block(block: Block) -> str:
    """The plain text of one block."""
    match block:
        case nodes.Paragraph(children) | nodes.Heading(children):
            return inline_text(children)
        case nodes.DisplayMath(text) | nodes.CodeBlock(text):
            return text
        case nodes.Quote(inner):
            return plain_text(inner)
        case nodes.ItemList(entries, labels):
            markers = labels or ("•",) * len(entries)
            lines = [
                f"{marker} {plain_text(entry)}".rstrip()
                for marker, entry in zip(markers, entries, strict=True)
            ]
            return "\n".join(lines)
        case nodes.Table(head, body, _, caption):
            lines = [inline_text(caption)] if caption else []
            lines += [" | ".join(map(inline_text, row)) for row in head + body]
            return "\n".join(lines)
        case nodes.Figure(image, caption):
            return f"{image.alt}\n{inline_text(caption)}".strip()
        case nodes.Note(label, inner):
            return f"[{label}] {plain_text(inner)}"
        case nodes.Divider():
            return "* * *"


def inline_text(inlines: Inlines) -> str:
    """The words alone of inline content. Maths is TeX, and an image is its alt text."""
    pieces = []
    for node in walk_nodes(inlines):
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
