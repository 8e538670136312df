"""Writes a tree as XHTML with MathML. It reads the same as HTML and as XML."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.blanks import split_code_lines
from sphinx_testform.content.maths.mathml import to_mathml
from sphinx_testform.content.nodes import Block, Blocks, Image, Inline, Inlines

_STYLE_TAGS = {
    "emphasis": "em",
    "strong": "strong",
    "underline": "u",
    "strike": "s",
    "subscript": "sub",
    "superscript": "sup",
}
# Unicode's private use areas, and its replacement character.
_NO_GLYPH = re.compile("[\ue000-\uf8ff\ufffd\U000f0000-\U0010ffff]")
_WORD_JOINER = "\u2060"
_PIXELS_PER_POINT = 4 / 3


def write_labelled_blank(blank: nodes.Blank) -> str:
    """Return the markup that shows a blank as its label and underscores, such as "(a) ____"."""
    underscores = "_" * blank.length
    unit = f"\u00a0{escape(blank.unit)}" if blank.unit else ""
    return f'<span class="tf-blank">({escape(blank.label)})\u00a0{underscores}{unit}</span>'


def to_html(
    blocks: Blocks,
    image_url: Callable[[Image], str],
    *,
    tex_source: bool = True,
    blank: Callable[[nodes.Blank], str] = write_labelled_blank,
) -> str:
    """Return the XHTML for blocks. Refuse a character that would show as a box.

    With `tex_source`, each formula carries its TeX as an annotation.
    `blank` gives the markup for each blank of a `gaps` item, such as a control.
    """
    html = _HtmlWriter(image_url, tex_source, blank).write_blocks(blocks)
    if character := _NO_GLYPH.search(html):
        raise Diagnostic(
            f"the character U+{ord(character[0]):04X} is in no standard font, and would show as a "
            "box; type the real character in its place"
        )
    return html


@dataclass(frozen=True)
class _HtmlWriter:
    """Writes each kind of node, with the settings of one call of `to_html`."""

    image_url: Callable[[Image], str]
    tex_source: bool
    write_blank: Callable[[nodes.Blank], str]

    def write_blocks(self, blocks: Blocks) -> str:
        """Return the markup of the blocks, with nothing between them."""
        return "".join(map(self._write_block, blocks))

    def _write_block(self, block: Block) -> str:
        match block:
            case nodes.Paragraph((Image() as image,)):
                return f'<p class="tf-figure">{self._write_image(image)}</p>'
            case nodes.Paragraph():
                return self._write_paragraph(block)
            case nodes.Heading(children):
                return f'<h3 class="tf-heading">{self._write_inlines(children)}</h3>'
            case nodes.DisplayMath(tex):
                formula = to_mathml(tex, display=True, tex_source=self.tex_source)
                return f'<div class="tf-formula">{formula}</div>'
            case nodes.CodeBlock():
                return self._write_code_block(block)
            case nodes.Quote(children):
                return f"<blockquote>{self.write_blocks(children)}</blockquote>"
            case nodes.ItemList(entries, labels):
                return self._write_list(entries, labels)
            case nodes.Table():
                return self._write_table(block)
            case nodes.Figure():
                return self._write_figure(block)
            case nodes.Note(label, children):
                return f'<div class="tf-note">{self._write_with_label(label, children)}</div>'
            case nodes.Divider():
                return "<hr/>"

    def _write_paragraph(self, paragraph: nodes.Paragraph, label_markup: str = "") -> str:
        """Write a paragraph, with its number if it is in a passage that shows them."""
        text = label_markup + self._write_inlines(paragraph.children)
        if paragraph.number is None:
            return f"<p>{text}</p>"
        if paragraph.number:
            text = f'<b class="tf-paragraph-number">{paragraph.number} </b>{text}'
        return f'<p class="tf-counted">{text}</p>'

    def _write_code_block(self, block: nodes.CodeBlock) -> str:
        lines = []
        for inlines in split_code_lines(block):
            line = self._write_inlines(inlines)
            if line:
                # A style sheet can mark where a line wraps only if the line is an element.
                line = f'<span class="tf-line">{line}</span>'
            lines.append(line)
        code = "\n".join(lines)
        return f"<pre>{code}</pre>"

    def _write_list(self, entries: Sequence[Blocks], labels: Sequence[str] | None) -> str:
        """Write a list, as one of HTML's own if a browser would label it the same way."""
        if labels is None:
            return f"<ul>{self._write_list_entries(entries)}</ul>"
        default_labels = [f"{number}." for number in range(1, len(labels) + 1)]
        if list(labels) == default_labels:
            return f"<ol>{self._write_list_entries(entries)}</ol>"
        # Other labels are text, so that they survive where our style sheet does not go along.
        rows = "".join(
            f'<div class="tf-entry">{self._write_with_label(label, entry)}</div>'
            for label, entry in zip(labels, entries, strict=True)
        )
        return f'<div class="tf-list">{rows}</div>'

    def _write_list_entries(self, entries: Sequence[Blocks]) -> str:
        return "".join(f"<li>{self.write_blocks(entry)}</li>" for entry in entries)

    def _write_with_label(self, label: str, blocks: Blocks) -> str:
        """Write blocks after a label, which goes inside the first if that is a paragraph."""
        label_markup = f'<span class="tf-label">{escape(label)} </span>'
        if blocks and isinstance(blocks[0], nodes.Paragraph):
            return self._write_paragraph(blocks[0], label_markup) + self.write_blocks(blocks[1:])
        return f"<p>{label_markup}</p>{self.write_blocks(blocks)}"

    def _write_figure(self, figure: nodes.Figure) -> str:
        caption = ""
        if figure.caption:
            caption = f'<p class="tf-caption">{self._write_inlines(figure.caption)}</p>'
        return f'<div class="tf-figure"><p>{self._write_image(figure.image)}</p>{caption}</div>'

    def _write_table(self, table: nodes.Table) -> str:
        """Write a table. It always has a `tbody`, which holds the header if there is no more."""
        caption = ""
        if table.caption:
            caption = f"<caption>{self._write_inlines(table.caption)}</caption>"
        head = "".join(self._write_row(row, table.alignments, is_head=True) for row in table.head)
        body = "".join(self._write_row(row, table.alignments, is_head=False) for row in table.body)
        if head and body:
            rows = f"<thead>{head}</thead><tbody>{body}</tbody>"
        else:
            rows = f"<tbody>{head}{body}</tbody>"
        return f'<div class="tf-table"><table>{caption}{rows}</table></div>'

    def _write_row(self, row: Sequence[Inlines], alignments: Sequence[str], is_head: bool) -> str:
        """Write a table's row. An empty cell is not a header, even in the head."""
        cells = []
        for cell, alignment in zip(row, alignments, strict=True):
            content = self._write_inlines(cell)
            if is_head and cell:
                cells.append(f'<th scope="col" class="tf-{alignment}">{content}</th>')
            else:
                cells.append(f'<td class="tf-{alignment}">{content}</td>')
        return f"<tr>{''.join(cells)}</tr>"

    def _write_inlines(self, inlines: Inlines) -> str:
        return "".join(map(self._write_inline, inlines))

    def _write_inline(self, inline: Inline) -> str:
        match inline:
            case nodes.Text(text):
                return escape(text)
            case nodes.Styled(style, children):
                tag = _STYLE_TAGS[style]
                return f"<{tag}>{self._write_inlines(children)}</{tag}>"
            case nodes.Code(code):
                return f"<code>{escape(code)}</code>"
            case nodes.Math(tex):
                return to_mathml(tex, display=False, tex_source=self.tex_source)
            case nodes.LineBreak():
                return "<br/>"
            case nodes.NoteMark(label):
                return f'<sup class="tf-mark">{escape(label)}</sup>'
            case Image():
                return self._write_image(inline)
            case nodes.Blank():
                return self.write_blank(inline)
            case nodes.Mark(name, tag):
                tag_markup = f"<sup>{escape(tag)}</sup>{_WORD_JOINER}" if tag else ""
                return f'<span class="tf-place" data-mark="{escape(name)}">{tag_markup}</span>'
            case nodes.MarkReference(unit, name, number):
                attributes = f'data-unit="{unit}" data-mark="{escape(name)}"'
                return f'<span class="tf-reference" {attributes}>{escape(number)}</span>'
            case nodes.QuestionWords(_, children, number):
                words = self._write_inlines(children)
                if not number:
                    return words
                return f'<sup class="tf-question-number">{escape(number)}</sup><u>{words}</u>'

    def _write_image(self, image: Image) -> str:
        if image.column_share:
            size = f'width="{round(image.column_share * 100)}%"'
        else:
            size = f'width="{_count_pixels(image.width)}" height="{_count_pixels(image.height)}"'
        return f'<img src="{escape(self.image_url(image))}" alt="{escape(image.alt)}" {size}/>'


def _count_pixels(points: float) -> int:
    """Return a length in whole CSS pixels, and at least one."""
    return max(1, round(points * _PIXELS_PER_POINT))
