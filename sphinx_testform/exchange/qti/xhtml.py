"""Writes content in the XHTML and MathML 2 that QTI 2.1 allows."""

import hashlib
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from lxml import etree
from lxml.builder import ElementMaker

from sphinx_testform.content.html import to_html
from sphinx_testform.content.images import convert_for_screen
from sphinx_testform.content.nodes import Blank, Blocks, Image, Paragraph
from sphinx_testform.exchange.qti.names import MATHML, QTI, Q
from sphinx_testform.exchange.safe_xml import Element, get_tag_name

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
# How many hex digits of an image's hash make its file name.
_NAME_DIGITS = 16


class _Line(NamedTuple):
    """A line under or through text, as a class of `STYLE_SHEET`, in MathML, and in CSS.

    MathJax draws the `notation`, and a browser that lacks it draws the `decoration`.
    """

    name: str
    notation: str
    decoration: str

    @property
    def formula_class(self) -> str:
        """The class of a formula that is only a word with this line."""
        return f"tf-{self.name}"


_LINES_BY_TAG = {
    f"{{{QTI}}}u": _Line("underline", "bottom", "underline"),
    f"{{{QTI}}}s": _Line("strike", "horizontalstrike", "line-through"),
}
_MATH_VARIANTS_BY_TAG = {"strong": "bold", "em": "italic"}
_WORD_AND_SPACE = re.compile(r"(\S+)(\s*)")
_MATH = ElementMaker(namespace=MATHML, nsmap={None: MATHML})


class XhtmlWriter:
    """Writes the texts of one package, and gathers their images.

    `images` has the file for each image that was written, by its address.
    """

    def __init__(self) -> None:
        self.images: dict[str, bytes] = {}
        self._addresses_by_digest: dict[str, str] = {}

    def write_blocks(
        self, blocks: Blocks, write_control: Callable[[Blank], Element] | None = None
    ) -> list[Element]:
        """An element for each block of a text. `write_control` gives what stands in each blank."""
        controls = []

        def write_placeholder(blank: Blank) -> str:
            if write_control:
                controls.append(write_control(blank))
            else:
                controls.append(Q.span("_" * blank.length))
            return "<blank/>"

        html = to_html(blocks, self._add_image, blank=write_placeholder)
        root = etree.fromstring(f'<div xmlns="{QTI}">{html}</div>')
        for element in list(root.iter(*_LINES_BY_TAG)):
            _draw_line(element)
        for placeholder, control in zip(root.findall(".//{*}blank"), controls, strict=True):
            control.tail = placeholder.tail
            placeholder.getparent().replace(placeholder, control)
        _remove_html5_attributes(root)
        return list(root)

    def write_flow(self, blocks: Blocks) -> list[Element | str]:
        """The content of an option. A lone paragraph loses its <p>, to stand beside its button."""
        elements = self.write_blocks(blocks)
        if len(blocks) == 1 and isinstance(blocks[0], Paragraph):
            paragraph = elements[0]
            return [paragraph.text or "", *paragraph]
        return elements

    def write_drawing(self, page: "Drawing") -> Element:
        """A page of a PDF as a picture. A screen reader gets its words."""
        address = _make_address(hashlib.sha256(page.pdf).hexdigest(), ".png")
        self.images[address] = page.png()
        printable = "".join(filter(str.isprintable, page.text.replace("\n", " ")))
        words = " ".join(printable.split())
        width = round(page.width * 4 / 3)  # Three points are four CSS pixels.
        return Q.p(Q.img(src=address, alt=words, width=str(width)))

    def _add_image(self, image: Image) -> str:
        """Add an image to the package if it is new, and return its address."""
        if image.digest not in self._addresses_by_digest:
            content, suffix = convert_for_screen(image)
            address = _make_address(image.digest, suffix)
            self._addresses_by_digest[image.digest] = address
            self.images[address] = content
        return self._addresses_by_digest[image.digest]


def _make_address(digest: str, suffix: str) -> str:
    """An image's address. It is made of its hash, since its own name can give away the answer."""
    return f"images/{digest[:_NAME_DIGITS]}{suffix}"


def _remove_html5_attributes(root: Element) -> None:
    """Remove the `data-` and `aria-` attributes, which QTI 2.1 does not allow."""
    for element in root.iter():
        for name in list(element.attrib):
            if name.startswith(("data-", "aria-")):
                del element.attrib[name]


def _draw_line(element: Element) -> None:
    """Replace a <u> or an <s> with MathML that draws its line.

    QTI 2.1 has neither those nor a style attribute, and some platforms drop our style sheet.
    MathML can draw the line without one. Each word is a formula of its own, so that text wraps.
    """
    line = _LINES_BY_TAG[element.tag]
    _enclose_words(element, line)
    is_one_word = len(element) == 1 and element[0].get("class") == line.formula_class
    if is_one_word:
        # lxml unwraps elements by their tag, so this one gets a tag that no other has.
        element.tag = "unwrapped"
        etree.strip_tags(element.getparent(), "unwrapped")
    else:
        # A style sheet then carries the line across the spaces.
        element.tag = f"{{{QTI}}}span"
        element.set("class", line.name)


def _enclose_words(element: Element, line: _Line) -> None:
    """Turn each word within an element into a formula, but not in maths, code or another line."""
    children = _write_formulas(element.text, element, line)
    element.text = _keep_leading_space(element.text)
    for child in element:
        if get_tag_name(child) not in ("math", "code") and child.tag not in _LINES_BY_TAG:
            _enclose_words(child, line)
        children += [child, *_write_formulas(child.tail, element, line)]
        child.tail = _keep_leading_space(child.tail)
    element[:] = children


def _write_formulas(text: str | None, parent: Element, line: _Line) -> list[Element]:
    """A formula for each word of a text, followed by the space after that word."""
    attributes = {"style": f"text-decoration: {line.decoration}; font: inherit"}
    variant = _find_math_variant(parent)
    if variant:
        attributes["mathvariant"] = variant
    formulas = []
    for word, space in _WORD_AND_SPACE.findall(text or ""):
        enclosure = _MATH.menclose(_MATH.mtext(word, attributes), notation=line.notation)
        formula = _MATH.math(enclosure, {"class": line.formula_class, "style": "font: inherit"})
        formula.tail = space
        formulas.append(formula)
    return formulas


def _find_math_variant(element: Element) -> str:
    """The emphasis of an element's text in MathML's words, such as `bold-italic`, if it has any."""
    tags = {get_tag_name(element), *map(get_tag_name, element.iterancestors())}
    return "-".join(variant for name, variant in _MATH_VARIANTS_BY_TAG.items() if name in tags)


def _keep_leading_space(text: str | None) -> str | None:
    """The white space before a text's first word."""
    if text is None:
        return None
    return text.removesuffix(text.lstrip())
