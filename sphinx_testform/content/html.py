"""Writes a tree as XHTML with MathML. It reads the same as HTML and as XML."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.blanks import code_lines
from sphinx_testform.content.maths.mathml import to_mathml
from sphinx_testform.content.nodes import Block, Blocks, Image, Inline, Inlines

_STYLE_TAGS = {
    "emphasis": ("<em>", "</em>"),
    "strong": ("<strong>", "</strong>"),
    "underline": ("<u>", "</u>"),
    "strike": ("<s>", "</s>"),
    "subscript": ("<sub>", "</sub>"),
    "superscript": ("<sup>", "</sup>"),
}
_NO_GLYPH = re.compile("[\ue000-\uf8ff\ufffd\U000f0000-\U0010ffff]")
_PIXELS_PER_POINT = 4 / 3


def labelled_blank(blank: nodes.Blank) -> str:
    return f'<span class="tf-blank">({escape(blank.label)})\u00a0{"_" * blank.length}</span>'


def to_html(
    blocks: Blocks,
    image_url: Callable[[Image], str],
    *,
    tex_source: bool = True,
    blank: Callable[[nodes.Blank], str] = labelled_blank,
) -> str:
    """With `tex_source`, each formula carries its TeX as an annotation.

    `blank` gives the markup for each blank of a `gaps` item, such as a control.
    """
    html = _Writer(image_url, tex_source, blank).blocks(blocks)
    if found := _NO_GLYPH.search(html):
        raise Diagnostic(
            f"the character U+{ord(found[0]):04X} is in no standard font, and would show as a "
            "box; type the real character in its place"
        )
    return html


@dataclass(frozen=True)
class _Writer:
    image_url: Callable[[Image], str]
    tex_source: bool
    blank: Callable[[nodes.Blank], str]

    def blocks(self, blocks: Blocks) -> str:
        return "".join(map(self._block, blocks))

    def _block(self, block: Block) -> str:
        match block:
            case nodes.Paragraph((Image() as image,)):
                return f'<p class="tf-figure">{self._image(image)}</p>'
            case nodes.Paragraph():
                return self._paragraph(block)
            case nodes.Heading(children):
                return f'<h3 class="tf-heading">{self._inlines(children)}</h3>'
            case nodes.DisplayMath(tex):
                return f'<div class="tf-formula">{to_mathml(tex, True, self.tex_source)}</div>'
            case nodes.CodeBlock():
                # A style sheet can mark where a line wraps only if the line is an element.
                lines = map(self._inlines, code_lines(block))
                code = "\n".join(line and f'<span class="tf-line">{line}</span>' for line in lines)
                return f"<pre>{code}</pre>"
            case nodes.Quote(inner):
                return f"<blockquote>{self.blocks(inner)}</blockquote>"
            case nodes.ItemList(entries, labels):
                return self._list(entries, labels)
            case nodes.Table():
                return self._table(block)
            case nodes.Figure(image, caption):
                words = f'<p class="tf-caption">{self._inlines(caption)}</p>' if caption else ""
                return f'<div class="tf-figure"><p>{self._image(image)}</p>{words}</div>'
            case nodes.Note(label, inner):
                return f'<div class="tf-note">{self._labelled(label, inner)}</div>'
            case nodes.Divider():
                return "<hr/>"

    def _paragraph(self, paragraph: nodes.Paragraph, label: str = "") -> str:
        text = label + self._inlines(paragraph.children)
        if paragraph.number is None:
            return f"<p>{text}</p>"
        number = f'<b class="tf-paragraph-number">{paragraph.number} </b>' * bool(paragraph.number)
        return f'<p class="tf-counted">{number}{text}</p>'

    def _list(self, entries: Sequence[Blocks], labels: Sequence[str] | None) -> str:
        if labels is None:
            return f"<ul>{''.join(f'<li>{self.blocks(entry)}</li>' for entry in entries)}</ul>"
        if list(labels) == [f"{number}." for number in range(1, len(labels) + 1)]:
            return f"<ol>{''.join(f'<li>{self.blocks(entry)}</li>' for entry in entries)}</ol>"
        # Other labels are text, so that they survive where our style sheet does not go along.
        labelled = zip(labels, entries, strict=True)
        rows = (f'<div class="tf-entry">{self._labelled(*entry)}</div>' for entry in labelled)
        return f'<div class="tf-list">{"".join(rows)}</div>'

    def _labelled(self, label: str, blocks: Blocks) -> str:
        mark = f'<span class="tf-label">{escape(label)} </span>'
        if blocks and isinstance(blocks[0], nodes.Paragraph):
            return self._paragraph(blocks[0], mark) + self.blocks(blocks[1:])
        return f"<p>{mark}</p>{self.blocks(blocks)}"

    def _table(self, table: nodes.Table) -> str:
        caption = f"<caption>{self._inlines(table.caption)}</caption>" if table.caption else ""
        head = "".join(self._table_row(row, table.alignments, True) for row in table.head)
        body = "".join(self._table_row(row, table.alignments, False) for row in table.body)
        rows = f"<thead>{head}</thead><tbody>{body}" if head and body else f"<tbody>{head}{body}"
        return f'<div class="tf-table"><table>{caption}{rows}</tbody></table></div>'

    def _table_row(self, row: Sequence[Inlines], alignments: Sequence[str], is_head: bool) -> str:
        cells = []
        for cell, alignment in zip(row, alignments, strict=True):
            tag, scope = ("th", ' scope="col"') if is_head and cell else ("td", "")
            cells.append(f'<{tag}{scope} class="tf-{alignment}">{self._inlines(cell)}</{tag}>')
        return f"<tr>{''.join(cells)}</tr>"

    def _inlines(self, inlines: Inlines) -> str:
        return "".join(map(self._inline, inlines))

    def _inline(self, inline: Inline) -> str:
        match inline:
            case nodes.Text(text):
                return escape(text)
            case nodes.Styled(style, children):
                return self._inlines(children).join(_STYLE_TAGS[style])
            case nodes.Code(code):
                return f"<code>{escape(code)}</code>"
            case nodes.Math(tex):
                return to_mathml(tex, False, self.tex_source)
            case nodes.LineBreak():
                return "<br/>"
            case nodes.NoteMark(label):
                return f'<sup class="tf-mark">{escape(label)}</sup>'
            case Image():
                return self._image(inline)
            case nodes.Blank():
                return self.blank(inline)
            case nodes.Mark(name, tag):
                shown = f"<sup>{escape(tag)}</sup>\u2060" if tag else ""
                return f'<span class="tf-place" data-mark="{escape(name)}">{shown}</span>'
            case nodes.MarkReference(unit, name, number):
                data = f'data-unit="{unit}" data-mark="{escape(name)}"'
                return f'<span class="tf-reference" {data}>{escape(number)}</span>'
            case nodes.QuestionWords(_, children, ""):
                return self._inlines(children)
            case nodes.QuestionWords(_, children, number):
                label = f'<sup class="tf-question-number">{escape(number)}</sup>'
                return f"{label}<u>{self._inlines(children)}</u>"

    def _image(self, image: Image) -> str:
        width, height = (
            max(1, round(side * _PIXELS_PER_POINT)) for side in (image.width, image.height)
        )
        share = image.column_share
        size = f'width="{round(share * 100)}%"' if share else f'width="{width}" height="{height}"'
        return f'<img src="{escape(self.image_url(image))}" alt="{escape(image.alt)}" {size}/>'
