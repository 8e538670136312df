"""What the parsers share in making a tree."""

import re
from collections.abc import Iterable, Sequence
from itertools import count, groupby

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.characters import checked_characters, excerpt
from sphinx_testform.content.limits import NESTING
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines

PASSAGE_ROLES = ("mark", "line", "paragraph", "question")
_ROMAN = {"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40}
_ROMAN |= {"x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1}
_WORDS_AND_ID = re.compile(r"(.*\S)\s*<\s*([^<>\s][^<>]*)>\s*", re.DOTALL)


def text(characters: str) -> nodes.Text:
    return nodes.Text(checked_characters(characters).replace("\n", " ").replace("\t", " "))


def code_block(code: str) -> nodes.CodeBlock:
    return nodes.CodeBlock(code.expandtabs(4).strip("\n"))


def mark_or_reference(role: str, name: str) -> Inline:
    if not (name := " ".join(name.split())):
        raise Diagnostic(f'the role "{role}" needs the name of a mark')
    if role == "mark":
        return nodes.Mark(name)
    return nodes.MarkReference("line" if role == "line" else "paragraph", name)


def words_and_id(content: str) -> tuple[str, str]:
    """The two parts of a `question` role."""
    if not (found := _WORDS_AND_ID.fullmatch(content)):
        raise Diagnostic(
            f'the role "question" at {excerpt(content, 30)} needs words and then the id of an '
            "item, as in `these words <E07>`"
        )
    return found[1], found[2].strip()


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
    children = list(joined(_marks_on_words(joined(inlines))))
    for end in (0, -1):
        while children and _is_blank(children[end]):
            del children[end]
    if children and all(isinstance(child, nodes.Mark) for child in children):
        raise Diagnostic("a mark is a paragraph by itself; put it just before its word")
    return (nodes.Paragraph(tuple(children)),) if children else ()


def _marks_on_words(inlines: Inlines) -> list[Inline]:
    """Moves each mark past the space or line break after it, and leaves no space doubled."""
    result: list[Inline] = []
    marks: list[Inline] = []
    for inline in inlines:
        if isinstance(inline, nodes.Mark):
            marks.append(inline)
            continue
        if marks and isinstance(inline, nodes.Text) and inline.text.startswith(" "):
            last = result[-1] if result else nodes.LineBreak()
            if last != nodes.LineBreak() and not (
                isinstance(last, nodes.Text) and last.text[-1] == " "
            ):
                result.append(nodes.Text(" "))
            inline = nodes.Text(inline.text.lstrip(" "))
        if inline == nodes.LineBreak():
            result.append(inline)
        elif inline != nodes.Text(""):
            result += [*marks, inline]
            marks = []
    if marks and result and isinstance(result[-1], nodes.Text):
        result[-1] = nodes.Text(result[-1].text.rstrip(" "))
    return result + marks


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
        raise Diagnostic("two footnotes have the same label; give each its own")
    free = (label for label in map(str, count(1)) if label not in taken)
    return {name: name if name.isdecimal() else next(free) for name in names}


def check_depth(depth: int) -> None:
    if depth > NESTING:
        raise Diagnostic(f"lists, quotes or styles are nested more than {NESTING} deep")


def flattened(blocks: Blocks) -> Inlines:
    """A table's cell holds lines, not blocks."""
    return lines(line for block in blocks for line in _cell_lines(block))


def _cell_lines(block: Block) -> Sequence[Inlines]:
    match block:
        case nodes.Paragraph(children) | nodes.Heading(children):
            return [children]
        case nodes.DisplayMath(tex):
            return [(nodes.Math(tex),)]
        case nodes.CodeBlock(code):
            return [(nodes.Code(line),) for line in code.split("\n")]
        case nodes.Quote(inner):
            return [flattened(inner)]
        case nodes.Figure(image, caption):
            return [(image,), caption]
        case nodes.ItemList(entries, labels):
            marked = zip(labels or "•" * len(entries), entries, strict=True)
            return [(nodes.Text(f"{label} "), *flattened(entry)) for label, entry in marked]
    raise Diagnostic("a table's cell holds a table, footnote or rule; move that outside")


def numeral(number: int, kind: str) -> str:
    """`kind` is as docutils names it, such as `arabic`, `loweralpha` or `upperroman`."""
    if kind.endswith("alpha") and number <= 26:
        written = chr(ord("a") + number - 1)
    elif kind.endswith("roman"):
        written = ""
        for letters, value in _ROMAN.items():
            times, number = divmod(number, value)
            written += letters * times
    else:
        written = str(number)
    return written.upper() if kind.startswith("upper") else written
