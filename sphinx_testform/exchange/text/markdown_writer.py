"""Content nodes to Markdown that is proven to parse back to them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import groupby
from pathlib import Path
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.maths.formula import checked_tex
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines
from sphinx_testform.content.parsing import parse
from sphinx_testform.exchange.text.looks import POINTS_PER_PIXEL
from sphinx_testform.tables.cleaning import clean_text

_STAND_IN = "stand-in.png"
_MARKS = {"emphasis": "*", "strong": "**"}
_TAGS = {
    "emphasis": "em",
    "strong": "strong",
    "underline": "u",
    "strike": "s",
    "subscript": "sub",
    "superscript": "sup",
}
_RULERS = {"left": "---", "center": ":-:", "right": "--:"}
_MARKUP = re.compile(r"[\\`*$~]|(?<!_)__?(?!_)|<(?=[A-Za-z/!])|&(?=#?\w+;)|\](?=[(\[:])")
_LINE_START = re.compile(r"^(?:(\d+)([.)])(?= |$)|([-+#>=|]))", re.MULTILINE)


def stand_in_files() -> dict[str, bytes]:
    """What `to_markdown` needs in its folder."""
    import PIL.Image

    stream = BytesIO()
    PIL.Image.new("1", (1, 1)).save(stream, "PNG")
    return {_STAND_IN: stream.getvalue()}


def to_markdown(blocks: Blocks, folder: Path) -> str:
    """The most readable spelling that means the same.

    Images, and maths that cannot print, are checked as stand-ins. A build names those by itself,
    and the user can mend them in the bank.
    """
    wanted, cause = list(_meaning(blocks, ())), "its text cannot be written faithfully in Markdown"
    for caution in range(3):
        try:
            probe = clean_text(_Spelling(caution, probing=True).text(blocks))
            if list(_meaning(parse(probe, "markdown", folder, None), ())) == wanted:
                return _Spelling(caution, probing=False).text(blocks)
        except Diagnostic as error:
            cause = str(error)
    raise Diagnostic(cause)


def _printable(tex: str) -> str:
    try:
        return checked_tex(tex)
    except Diagnostic:
        return "x^2"


def _meaning(tree: tuple[Any, ...], styles: tuple[str, ...]) -> Iterator[Any]:
    """What a reader sees, flat, so that two trees that print alike compare equal."""
    for node in tree:
        match node:
            case nodes.Text(text):
                yield from ((char, styles) for char in text if not char.isspace() or char == " ")
            case nodes.Styled(style, children):
                yield from _meaning(children, (*styles, style))
            case nodes.Math(tex) | nodes.DisplayMath(tex):
                yield type(node), _printable(tex), styles
            case nodes.Image(alt=alt):
                yield nodes.Image, alt
            case nodes.ItemList(entries, labels):
                for label, entry in zip(labels or "-" * len(entries), entries, strict=True):
                    yield label, list(_meaning(entry, styles))
            case nodes.Table(head, body):
                rows = [[list(_meaning(cell, styles)) for cell in row] for row in head + body]
                yield nodes.Table, [row for row in rows[: len(head)] if any(row)], rows[len(head) :]
            case nodes.Paragraph(children) | nodes.Heading(children) | nodes.Quote(children):
                yield type(node), list(_meaning(children, styles))
            case _:
                yield node


@dataclass(frozen=True)
class _Spelling:
    """With `caution` 1, styles and maths use tags and roles; with 2, signs become entities too."""

    caution: int
    probing: bool

    def text(self, blocks: Blocks) -> str:
        """Our Markdown takes a text of one line for a paragraph, whatever it starts with."""
        match blocks:
            case (nodes.Paragraph(children),) if "\n" not in (line := self.inlines(children)):
                return line
            case (nodes.Heading(children),):
                return f"{self.line(children)}\n==="
            case (nodes.Quote(),):
                return f"{self.blocks(blocks)}\n>"
        return self.blocks(blocks)

    def blocks(self, blocks: Blocks) -> str:
        return "\n\n".join(map(self.block, blocks))

    def block(self, block: Block) -> str:
        match block:
            case nodes.Paragraph(children):
                text = self.inlines(children)
                return _LINE_START.sub(lambda m: f"{m[1] or ''}\\{m[2] or m[3]}", text)
            case nodes.Heading(children):
                return f"### {self.line(children)}"
            case nodes.DisplayMath(tex):
                return f"$${self.tex(tex)}$$"
            case nodes.CodeBlock(code):
                fence = _fence(code, least=3)
                return f"{fence}\n{code}\n{fence}"
            case nodes.Quote(inner):
                return "\n".join(f"> {line}".rstrip() for line in self.blocks(inner).split("\n"))
            case nodes.ItemList(entries, labels):
                marked = zip(labels or "-" * len(entries), map(self.blocks, entries), strict=True)
                return "\n".join(_entry(label, entry) for label, entry in marked)
            case nodes.Table(head, body, alignments):
                first, *rows = (
                    [self.line(cell).replace("|", "\\|") for cell in row]
                    for row in (head or (((),) * len(alignments),)) + body
                )
                rulers = [_RULERS[alignment] for alignment in alignments]
                return "\n".join(f"| {' | '.join(row)} |" for row in (first, rulers, *rows))
        return "***"

    def line(self, inlines: Inlines) -> str:
        return self.inlines(inlines).replace("\\\n", "<br>")

    def inlines(self, inlines: Inlines) -> str:
        return "".join(map(self.inline, inlines))

    def inline(self, inline: Inline) -> str:
        match inline:
            case nodes.Text(text):
                return re.sub("^\u00a0+", lambda gap: "&nbsp;" * len(gap[0]), self.escaped(text))
            case nodes.Styled(style, children) if style in _MARKS and not self.caution:
                return _MARKS[style] + self.inlines(children) + _MARKS[style]
            case nodes.Styled(style, children):
                return f"<{_TAGS[style]}>{self.inlines(children)}</{_TAGS[style]}>"
            case nodes.Code(code):
                padding = " " * ("`" in code)
                return f"{_fence(code, 1)}{padding}{code}{padding}{_fence(code, 1)}"
            case nodes.Math(tex):
                return f"{{math}}`{self.tex(tex)}`" if self.caution else f"${self.tex(tex)}$"
            case nodes.Image():
                return self.image(inline)
        return "<br>" if self.caution else "\\\n"

    def tex(self, tex: str) -> str:
        return tex if not self.probing or _printable(tex) != "x^2" else "x^2"

    def escaped(self, text: str) -> str:
        if self.caution < 2:
            return _MARKUP.sub(lambda found: "".join("\\" + char for char in found[0]), text)
        return re.sub(r"(_{3,})|[!-/:-@\[-`{-~]", lambda m: m[1] or f"&#{ord(m[0])};", text)

    def image(self, image: nodes.Image) -> str:
        alt = self.escaped(image.alt)
        size = ""
        if image.column_share:
            size = f"{{width={image.column_share * 100:g}%}}"
        elif image.width or image.height:
            side = "width" if image.width else "height"
            size = f"{{{side}={(image.width or image.height) / POINTS_PER_PIXEL:g}px}}"
        if self.probing:
            return f"![{alt}]({_STAND_IN}){size and '{width=9px}'}"
        return f"![{alt}]({image.path.as_posix()}){size}"


def _entry(label: str, text: str) -> str:
    return f"{label} " + re.sub(r"\n(?=.)", "\n" + " " * (len(label) + 1), text)


def _fence(code: str, least: int) -> str:
    runs = (len(list(run)) + 1 for char, run in groupby(code) if char == "`")
    return "`" * max([least, *runs])
