"""Content in the XHTML and MathML 2 that QTI 2.1 allows."""

import hashlib
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from lxml import etree
from lxml.builder import ElementMaker

from sphinx_testform.content.html import to_html
from sphinx_testform.content.images import portable
from sphinx_testform.content.nodes import Blank, Blocks, Image, Paragraph
from sphinx_testform.exchange.qti.names import MATHML, QTI, Q
from sphinx_testform.exchange.safe_xml import Element, tag

if TYPE_CHECKING:
    from sphinx_testform.content.drawings import Drawing

STYLE_SHEET = """\
.underline { text-decoration: underline; }
.strike { text-decoration: line-through; }
.testform-label { font-weight: bold; }
.tf-center { text-align: center; }
.tf-right { text-align: right; }
.tf-table table { border-collapse: collapse; }
.tf-table td, .tf-table th { border: 1px solid; padding: 0.2em 0.6em; }
img { max-width: 100%; height: auto; }
"""
_SPANS = {f"{{{QTI}}}u": "underline", f"{{{QTI}}}s": "strike"}
# MathJax draws the notation, and a browser that lacks it the style.
_LINES = {"underline": ("bottom", "underline"), "strike": ("horizontalstrike", "line-through")}
_VARIANTS = {"strong": "bold", "em": "italic"}
_M = ElementMaker(namespace=MATHML, nsmap={None: MATHML})


class XhtmlWriter:
    """`images` has the file for each image that was written, by its address."""

    def __init__(self) -> None:
        self.images: dict[str, bytes] = {}
        self._addresses: dict[str, str] = {}

    def elements(
        self, blocks: Blocks, control: Callable[[Blank], Element] | None = None
    ) -> list[Element]:
        """`control` gives what stands in each blank of a `gaps` item."""
        controls = []

        def placeholder(blank: Blank) -> str:
            controls.append(control(blank) if control else Q.span("_" * blank.length))
            return "<blank/>"

        html = to_html(blocks, self._address, blank=placeholder)
        holder = etree.fromstring(f'<div xmlns="{QTI}">{html}</div>')
        for element in list(holder.iter(*_SPANS)):
            _draw_line(element)
        for place, element in zip(holder.findall(".//{*}blank"), controls, strict=True):
            element.tail = place.tail
            place.getparent().replace(place, element)
        for element in holder.iter():
            for name in [name for name in element.attrib if name.startswith(("data-", "aria-"))]:
                del element.attrib[name]
        return list(holder)

    def flow(self, blocks: Blocks) -> list[Element | str]:
        """A lone paragraph without its <p>, so that an option stands beside its button."""
        elements = self.elements(blocks)
        if len(blocks) == 1 and isinstance(blocks[0], Paragraph):
            return [elements[0].text or "", *elements[0]]
        return elements

    def drawing(self, page: "Drawing") -> Element:
        """A page of a PDF. A screen reader gets its words."""
        address = f"images/{hashlib.sha256(page.pdf).hexdigest()[:16]}.png"
        self.images[address] = page.png()
        words = " ".join("".join(filter(str.isprintable, page.text.replace("\n", " "))).split())
        return Q.p(Q.img(src=address, alt=words, width=str(round(page.width * 4 / 3))))

    def _address(self, image: Image) -> str:
        """Named by its content, since a file's own name can give away the answer."""
        if image.digest not in self._addresses:
            content, suffix = portable(image)
            self._addresses[image.digest] = f"images/{image.digest[:16]}{suffix}"
            self.images[self._addresses[image.digest]] = content
        return self._addresses[image.digest]


def _draw_line(styled: Element) -> None:
    """QTI 2.1 has neither <u> nor a style attribute, and some platforms drop our style sheet.

    MathML can draw the line without one. Each word is a formula of its own, so that text wraps.
    """
    kind = _SPANS[styled.tag]
    notation, decoration = _LINES[kind]

    def lined(text: str | None, within: Element) -> list[Element]:
        styles = {tag(each) for each in (within, *within.iterancestors())}
        variant = "-".join(name for style, name in _VARIANTS.items() if style in styles)
        look = {"style": f"text-decoration: {decoration}; font: inherit"}
        look |= {"mathvariant": variant} if variant else {}
        words = []
        for word, space in re.findall(r"(\S+)(\s*)", text or ""):
            enclosed = _M.menclose(_M.mtext(word, look), notation=notation)
            words.append(_M.math(enclosed, {"class": f"tf-{kind}", "style": "font: inherit"}))
            words[-1].tail = space
        return words

    def visit(element: Element) -> None:
        children = lined(element.text, element)
        element.text = _leading_space(element.text)
        for child in element:
            if tag(child) not in ("math", "code") and child.tag not in _SPANS:
                visit(child)
            children += [child, *lined(child.tail, element)]
            child.tail = _leading_space(child.tail)
        element[:] = children

    visit(styled)
    if len(styled) == 1 and styled[0].get("class") == f"tf-{kind}":
        styled.tag = "unwrapped"
        etree.strip_tags(styled.getparent(), "unwrapped")
    else:  # A style sheet then carries the line across the spaces.
        styled.tag = f"{{{QTI}}}span"
        styled.set("class", kind)


def _leading_space(text: str | None) -> str | None:
    return text and text[: len(text) - len(text.lstrip())]
