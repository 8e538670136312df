"""Content in the XHTML and MathML 2 that QTI 2.1 allows."""

from lxml import etree

from sphinx_testform.content.html import to_html
from sphinx_testform.content.images import portable
from sphinx_testform.content.nodes import Blocks, Image, Paragraph
from sphinx_testform.exchange.qti.names import QTI
from sphinx_testform.exchange.safe_xml import Element

STYLE_SHEET = """\
.underline { text-decoration: underline; }
.strike { text-decoration: line-through; }
.tf-center { text-align: center; }
.tf-right { text-align: right; }
.tf-table table { border-collapse: collapse; }
.tf-table td, .tf-table th { border: 1px solid; padding: 0.2em 0.6em; }
img { max-width: 100%; height: auto; }
"""
_SPANS = {f"{{{QTI}}}u": "underline", f"{{{QTI}}}s": "strike"}


class XhtmlWriter:
    """`images` has the file for each image that was written, by its address."""

    def __init__(self) -> None:
        self.images: dict[str, bytes] = {}
        self._addresses: dict[str, str] = {}

    def elements(self, blocks: Blocks) -> list[Element]:
        holder = etree.fromstring(f'<div xmlns="{QTI}">{to_html(blocks, self._address)}</div>')
        for element in list(holder.iter(*_SPANS)):
            element.set("class", _SPANS[element.tag])
            element.tag = f"{{{QTI}}}span"
        return list(holder)

    def flow(self, blocks: Blocks) -> list[Element | str]:
        """A lone paragraph without its <p>, so that an option stands beside its button."""
        elements = self.elements(blocks)
        if len(blocks) == 1 and isinstance(blocks[0], Paragraph):
            return [elements[0].text or "", *elements[0]]
        return elements

    def _address(self, image: Image) -> str:
        """Named by its content, since a file's own name can give away the answer."""
        if image.digest not in self._addresses:
            content, suffix = portable(image)
            self._addresses[image.digest] = f"images/{image.digest[:16]}{suffix}"
            self.images[self._addresses[image.digest]] = content
        return self._addresses[image.digest]
