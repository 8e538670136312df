"""Writes content nodes as Markdown that is proven to parse back to them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from io import BytesIO
from pathlib import Path
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines
from sphinx_testform.content.parsing import parse
from sphinx_testform.exchange.text.html_styles import POINTS_PER_PIXEL
from sphinx_testform.exchange.text.runs import ASCII_PUNCTUATION, NO_BREAK_SPACE
from sphinx_testform.tables.cleaning import clean_text

_STAND_IN_IMAGE = "stand-in.png"
_STAND_IN_SIZE = "{width=9px}"
_STAND_IN_TEX = "x^2"
_MARKS = {"emphasis": "*", "strong": "**"}
_TAGS = {
    "emphasis": "em",
    "strong": "strong",
    "underline": "u",
    "strike": "s",
    "subscript": "sub",
    "superscript": "sup",
}
# What stands under a table's header, for each alignment of a column.
_RULERS = {"left": "---", "center": ":-:", "right": "--:"}
_LINE_BREAK = "\\\n"
# The characters of a text that Markdown would take for markup.
_MARKUP = re.compile(
    r"[\\`*$~]"
    r"|(?<!_)__?(?!_)"  # One or two underscores. Three or more are a blank.
    r"|<(?=[A-Za-z/!])"  # The start of a tag or a comment.
    r"|&(?=#?\w+;)"  # The start of an entity.
    r"|\](?=[(\[:])"  # The end of a link's text.
)
_BLANK_OR_PUNCTUATION = re.compile(f"(?P<blank>_{{3,}})|{ASCII_PUNCTUATION}")
# What would make a line a list entry, heading, quotation or table row: "1. ", "2) ", "-", "#", …
_BLOCK_MARKER = re.compile(r"^(?:\d+[.)](?= |$)|[-+#>=|])", re.MULTILINE)


class _Caution(IntEnum):
    """How far a spelling goes to avoid being misread. Each level is less readable than the last."""

    PLAIN = 0  # *emphasis*, $maths$, and a backslash before markup.
    TAGS = 1  # Styles and line breaks are tags, and maths is a role.
    ENTITIES = 2  # Punctuation becomes entities too.


def make_stand_in_files() -> dict[str, bytes]:
    """The files that `to_markdown` needs in its folder, by name."""
    import PIL.Image

    stream = BytesIO()
    PIL.Image.new("1", (1, 1)).save(stream, "PNG")
    return {_STAND_IN_IMAGE: stream.getvalue()}


def to_markdown(blocks: Blocks, folder: Path) -> str:
    """The most readable Markdown that means the same as the blocks, or else a `Diagnostic`.

    Each spelling is checked by parsing it. Images, and maths that cannot print, are checked as
    stand-ins. A build names those by itself, and the user can mend them in the bank.
    """
    meaning = list(_extract_meaning(blocks))
    problem = "its text cannot be written faithfully in Markdown"
    for caution in _Caution:
        trial = clean_text(_MarkdownWriter(caution, use_stand_ins=True).write_text(blocks))
        try:
            parsed = parse(trial, "markdown", folder, None)
        except Diagnostic as fault:
            problem = str(fault)
            continue
        if list(_extract_meaning(parsed)) == meaning:
            return _MarkdownWriter(caution, use_stand_ins=False).write_text(blocks)
    raise Diagnostic(problem)


def _normalize_tex(tex: str) -> str:
    """The TeX as it would be printed, or the stand-in if it cannot be."""
    try:
        return standardize_tex(tex)
    except Diagnostic:
        return _STAND_IN_TEX


def _extract_meaning(tree: tuple[Any, ...], styles: tuple[str, ...] = ()) -> Iterator[Any]:
    """What a reader sees, flat, so that two trees that print alike compare equal."""
    for node in tree:
        match node:
            case nodes.Text(text):
                yield from ((char, styles) for char in text if not char.isspace() or char == " ")
            case nodes.Styled(style, children):
                yield from _extract_meaning(children, (*styles, style))
            case nodes.Math(tex) | nodes.DisplayMath(tex):
                yield type(node), _normalize_tex(tex), styles
            case nodes.Image(alt=alt):
                yield nodes.Image, alt
            case nodes.ItemList():
                for label, entry in _label_entries(node):
                    yield label, list(_extract_meaning(entry, styles))
            case nodes.Table(head, body):
                head_rows = [_extract_row_meaning(row, styles) for row in head]
                body_rows = [_extract_row_meaning(row, styles) for row in body]
                # A header with only empty cells is how Markdown writes that there is none.
                yield nodes.Table, [row for row in head_rows if any(row)], body_rows
            case nodes.Paragraph(children) | nodes.Heading(children) | nodes.Quote(children):
                yield type(node), list(_extract_meaning(children, styles))
            case _:
                yield node


def _extract_row_meaning(row: tuple[Inlines, ...], styles: tuple[str, ...]) -> list[list[Any]]:
    return [list(_extract_meaning(cell, styles)) for cell in row]


def _label_entries(item_list: nodes.ItemList) -> Iterator[tuple[str, Blocks]]:
    """Each entry of a list with its label in Markdown, which for a bullet is a dash."""
    labels = item_list.labels or ("-",) * len(item_list.entries)
    return zip(labels, item_list.entries, strict=True)


@dataclass(frozen=True)
class _MarkdownWriter:
    """Writes nodes at one level of caution.

    With `use_stand_ins`, images and unprintable maths are replaced, so that the text can be parsed.
    """

    caution: _Caution
    use_stand_ins: bool

    def write_text(self, blocks: Blocks) -> str:
        """The Markdown for a whole text, such as a stem.

        Our Markdown takes a text of one line for a paragraph, whatever it starts with. So such a
        paragraph needs no escape at its start, and a lone heading or quotation needs two lines.
        """
        match blocks:
            case (nodes.Paragraph(children),):
                text = self._write_inlines(children)
                if "\n" not in text:
                    return text
            case (nodes.Heading(children),):
                return f"{self._write_line(children)}\n==="
            case (nodes.Quote(),):
                return f"{self._write_blocks(blocks)}\n>"
        return self._write_blocks(blocks)

    def _write_blocks(self, blocks: Blocks) -> str:
        return "\n\n".join(map(self._write_block, blocks))

    def _write_block(self, block: Block) -> str:
        match block:
            case nodes.Paragraph(children):
                return _BLOCK_MARKER.sub(_escape_block_marker, self._write_inlines(children))
            case nodes.Heading(children):
                return f"### {self._write_line(children)}"
            case nodes.DisplayMath(tex):
                return f"$${self._write_tex(tex)}$$"
            case nodes.CodeBlock(code):
                fence = _make_fence(code, least_length=3)
                return f"{fence}\n{code}\n{fence}"
            case nodes.Quote(children):
                lines = self._write_blocks(children).split("\n")
                return "\n".join(f"> {line}".rstrip() for line in lines)
            case nodes.ItemList():
                entries = _label_entries(block)
                return "\n".join(self._write_entry(label, entry) for label, entry in entries)
            case nodes.Table():
                return self._write_table(block)
        return "***"  # A divider is the only other block that an import makes.

    def _write_entry(self, label: str, entry: Blocks) -> str:
        """One entry of a list, with its later lines indented to stand under its first."""
        prefix = f"{label} "
        indent = " " * len(prefix)
        return prefix + re.sub(r"\n(?=.)", "\n" + indent, self._write_blocks(entry))

    def _write_table(self, table: nodes.Table) -> str:
        """A table of pipes. Markdown needs a header, so one with none gets empty cells there."""
        empty_row = tuple(() for _ in table.alignments)
        head = table.head or (empty_row,)
        rows = []
        for row in head + table.body:
            rows.append([self._write_line(cell).replace("|", "\\|") for cell in row])
        rows.insert(1, [_RULERS[alignment] for alignment in table.alignments])
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _write_line(self, inlines: Inlines) -> str:
        """The Markdown for a cell or heading, which must be on one line."""
        return self._write_inlines(inlines).replace(_LINE_BREAK, "<br>")

    def _write_inlines(self, inlines: Inlines) -> str:
        return "".join(map(self._write_inline, inlines))

    def _write_inline(self, inline: Inline) -> str:
        is_plain = self.caution is _Caution.PLAIN
        match inline:
            case nodes.Text(text):
                # An indent is written as entities, or it would be trimmed.
                unindented = text.lstrip(NO_BREAK_SPACE)
                return "&nbsp;" * (len(text) - len(unindented)) + self._escape(unindented)
            case nodes.Styled(style, children) if is_plain and style in _MARKS:
                return _MARKS[style] + self._write_inlines(children) + _MARKS[style]
            case nodes.Styled(style, children):
                return f"<{_TAGS[style]}>{self._write_inlines(children)}</{_TAGS[style]}>"
            case nodes.Code(code):
                fence = _make_fence(code, least_length=1)
                padding = " " if "`" in code else ""
                return f"{fence}{padding}{code}{padding}{fence}"
            case nodes.Math(tex) if is_plain:
                return f"${self._write_tex(tex)}$"
            case nodes.Math(tex):
                return f"{{math}}`{self._write_tex(tex)}`"
            case nodes.Image():
                return self._write_image(inline)
        # A line break is the only other inline node that an import makes.
        return _LINE_BREAK if is_plain else "<br>"

    def _write_tex(self, tex: str) -> str:
        if self.use_stand_ins and _normalize_tex(tex) == _STAND_IN_TEX:
            return _STAND_IN_TEX
        return tex

    def _write_image(self, image: nodes.Image) -> str:
        path = image.path.as_posix()
        size = _format_image_size(image)
        if self.use_stand_ins:
            path = _STAND_IN_IMAGE
            size = _STAND_IN_SIZE if size else ""
        return f"![{self._escape(image.alt)}]({path}){size}"

    def _escape(self, text: str) -> str:
        """The text with nothing in it that Markdown takes for markup, apart from blanks."""
        if self.caution is _Caution.ENTITIES:
            return _BLANK_OR_PUNCTUATION.sub(_escape_as_entity, text)
        return _MARKUP.sub(_escape_with_backslashes, text)


def _escape_with_backslashes(markup: re.Match[str]) -> str:
    return "".join("\\" + char for char in markup[0])


def _escape_as_entity(match: re.Match[str]) -> str:
    """The entity for a punctuation mark. A blank stays as it is."""
    return match["blank"] or f"&#{ord(match[0])};"


def _escape_block_marker(marker: re.Match[str]) -> str:
    """The marker with a backslash before its sign, which is its last character."""
    digits, sign = marker[0][:-1], marker[0][-1]
    return f"{digits}\\{sign}"


def _format_image_size(image: nodes.Image) -> str:
    """The attribute that sizes an image, such as `{width=50%}`, or "" if it has no size."""
    if image.column_share:
        return f"{{width={image.column_share * 100:g}%}}"
    if image.width:
        return f"{{width={image.width / POINTS_PER_PIXEL:g}px}}"
    if image.height:
        return f"{{height={image.height / POINTS_PER_PIXEL:g}px}}"
    return ""


def _make_fence(code: str, least_length: int) -> str:
    """The backticks to put round some code: more than it has in a row itself."""
    longest_row = max(map(len, re.findall("`+", code)), default=0)
    return "`" * max(least_length, longest_row + 1)
