"""Reads HTML and QTI's XHTML into content nodes.

The elements are first flattened into a flow: runs of styled text, with finished blocks and the
boundaries of paragraphs between them. The runs between two blocks then become paragraphs.
"""

import base64
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any
from urllib.parse import unquote_to_bytes

from lxml import etree

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.exchange.drafts import DraftBank
from sphinx_testform.exchange.safe_xml import Element, find_text, get_tag_name
from sphinx_testform.exchange.text import html_styles, listings, runs
from sphinx_testform.exchange.text.html_elements import (
    collect_text,
    count_characters,
    refuse_loose_text,
)
from sphinx_testform.exchange.text.html_lists import make_list_blocks, make_list_labels
from sphinx_testform.exchange.text.html_tables import parse_table
from sphinx_testform.exchange.text.mathml import mathml_to_tex
from sphinx_testform.exchange.text.runs import BOUNDARY, NO_BREAK_SPACE, Piece, Styles, TextRun
from sphinx_testform.exchange.text.tex_in_text import split_out_maths, tidy_tex
from sphinx_testform.exchange.text.white_space import apply_indents, normalize_source_text

Flow = Iterator[Piece]

# Elements that start and end a paragraph, and do no more.
_CONTAINER_TAGS = frozenset(
    {"html", "body", "p", "div", "section", "article", "aside", "header", "footer", "main"}
    | {"center", "address", "figure", "figcaption", "dl", "dt", "dd", "li"}
    | {"prompt", "rubricBlock", "stimulusBody", "contentBody"}
)
# Elements whose text goes on in the same paragraph.
_SPAN_TAGS = frozenset(
    {"span", "font", "a", "abbr", "acronym", "big", "small", "mark", "nobr", "wbr", "bdi", "label"}
    | {"nolink", "lang", "picture", "time"}
    | html_styles.STYLES_BY_TAG.keys()
)
# The spans that Microsoft Word leaves in pasted text, such as <o:p> and <st1:place>.
_MICROSOFT_WORD_TAG = re.compile(r"o:p$|st\d:")
_IGNORED_TAGS = frozenset(
    {"head", "title", "meta", "link", "style", "param", "stylesheet", "source"}
)
# The address of a file inside Moodle, of a sound or a film, or of a site for films.
_MEDIA_ADDRESS = re.compile(
    r"@@PLUGINFILE@@|\.(mp[34]|ogg|wav|webm|m4[av]|mov)$|youtu\.?be|vimeo\.", re.IGNORECASE
)
# Such as data:image/png;base64,iVBOR…
_DATA_ADDRESS = re.compile(
    r"\s*data:(?:image|application)/(?P<type>\w+)[^,]*?(?P<base64>;base64)?,(?P<data>.*)", re.DOTALL
)
_QUOTED_ADDRESS_CHARACTERS = 200


@dataclass
class HtmlReader:
    """Reads the texts of one question. What a form cannot show raises a `Diagnostic`.

    Images go to the `draft_bank`. For the reference to one, `find_image` gives its name, and its
    content if there is any. Whatever is lost or guessed is added to `notes`. What we exported
    ourselves `is_exact`: no maths or listing hides in its text.
    """

    draft_bank: DraftBank
    find_image: Callable[[str], tuple[str, bytes | None]]
    notes: list[str]
    is_exact: bool = False
    _characters_in_text: int = field(default=0, init=False)

    def read(self, element: Element) -> nodes.Blocks:
        """The blocks for all that is inside an element."""
        if sum(map(len, element.itertext())) > limits.TEXT_CHARACTERS:
            raise Diagnostic(f"a text may have {limits.TEXT_CHARACTERS:,} characters")
        self._characters_in_text = count_characters(element)
        return self._read_blocks(element, ())

    def _read_blocks(self, element: Element, styles: Styles) -> nodes.Blocks:
        """The blocks inside an element. An indent from outside it does not apply to them."""
        return self._build_blocks(self._read_children(element, html_styles.remove_indent(styles)))

    def _build_blocks(self, flow: Flow) -> nodes.Blocks:
        """The finished blocks of a flow, with its listings and maths found."""
        flow = apply_indents(flow)
        if not self.is_exact:
            flow = listings.gather_listings(flow, self.notes)
        blocks: list[Any] = []
        for is_run, pieces in groupby(flow, lambda piece: isinstance(piece, TextRun)):
            if not is_run:
                blocks += [block for block in pieces if block != BOUNDARY]
                continue
            text_runs = runs.merge_runs(piece for piece in pieces if isinstance(piece, TextRun))
            if not self.is_exact:
                text_runs = list(split_out_maths(text_runs, self.notes))
            blocks += runs.build_paragraphs(text_runs)
        return runs.join_indented_paragraphs(blocks)

    def _read_children(self, element: Element, styles: Styles) -> Flow:
        """The flow of the text and the elements inside an element."""
        yield from _read_text(element.text, styles)
        for child in element:
            if isinstance(child.tag, str):  # Otherwise it is a comment or the like.
                yield from self._read_element(child, styles)
            yield from _read_text(child.tail, styles)

    def _read_element(self, element: Element, outer_styles: Styles) -> Flow:
        """The flow of one element, whatever its tag.

        A container or a <q> is read whole before any of it is yielded. The order of the notes
        depends on that, since building paragraphs from the flow adds notes too.
        """
        name = get_tag_name(element)
        if name in _IGNORED_TAGS:
            return
        if html_styles.is_hidden(element):
            if count_characters(element):
                self.notes.append("hidden text was left out")
            return
        styles = html_styles.add_element_styles(element, outer_styles, self.notes)
        if listings.is_listing(element):
            yield listings.read_listing(element, self.notes)
        elif name in _SPAN_TAGS or _MICROSOFT_WORD_TAG.match(element.tag):
            self._check_link(element.get("href"))
            yield from self._read_children(element, styles)
        elif name == "math" and element.get("class") in ("tf-underline", "tf-strike"):
            # This is how our own export draws a line under or through text.
            yield from _read_text(collect_text(element), styles)
        elif name in _CONTAINER_TAGS:
            content = self._read_children(element, self._add_indent(element, styles))
            yield from [BOUNDARY, *content, BOUNDARY]
        elif name == "q":
            content = self._read_children(element, styles)
            yield from [TextRun(styles, "“"), *content, TextRun(styles, "”")]
        elif name == "object":
            yield from self._read_object(element, styles)
        elif name in ("ul", "ol"):
            yield from self._read_list(element, styles)
        elif name == "table":
            yield from self._read_table(element, styles)
        elif name in ("br", "img", "svg", "math", "script"):
            yield TextRun(styles, self._read_inline(element))
        else:
            yield self._read_block(element, styles)

    def _add_indent(self, container: Element, styles: Styles) -> Styles:
        """The styles with a container's indent, which counts only beside text that lacks it."""
        steps = html_styles.count_indent_steps(container)
        if steps and count_characters(container) < self._characters_in_text:
            return (html_styles.INDENT,) * steps + styles
        return styles

    def _read_inline(self, element: Element) -> str | nodes.Inline | nodes.DisplayMath:
        """The line break, image or formula that an element stands for."""
        name = get_tag_name(element)
        if name == "br":
            return "\n"
        if name == "svg":
            return self._read_svg(element)
        if name == "img":
            tex = _find_tex_of_image(element)
            if tex is None:
                return self._read_image(element, element.get("src", ""))
            return self._make_formula(tex, is_displayed=False)
        if name == "math":
            is_displayed = element.get("display") == "block"
            return self._make_formula(mathml_to_tex(element), is_displayed)
        script_type = element.get("type", "")
        if script_type.startswith("math/tex"):  # MathJax keeps a formula in a <script>.
            return self._make_formula(element.text or "", is_displayed="display" in script_type)
        raise Diagnostic("it has a script, which may change what it shows")

    def _make_formula(self, tex: str, is_displayed: bool) -> str | nodes.Math | nodes.DisplayMath:
        """The node for a formula, or an empty text if the formula is empty."""
        tex = tidy_tex(tex, self.notes)
        if not tex:
            return ""
        return nodes.DisplayMath(tex) if is_displayed else nodes.Math(tex)

    def _read_block(self, element: Element, styles: Styles) -> nodes.Block:
        """A rule, a quotation or a heading, or `BOUNDARY` if it is empty. All else is refused."""
        name = get_tag_name(element)
        if name == "hr":
            return nodes.Divider()
        if name == "blockquote":
            blocks = self._read_blocks(element, styles)
            return nodes.Quote(blocks) if blocks else BOUNDARY
        if re.fullmatch("h[1-6]", name):
            inlines = self._read_inlines(element, styles)
            return nodes.Heading(inlines) if inlines else BOUNDARY
        raise Diagnostic(f"it has <{name}>, which a form cannot show")

    def _read_inlines(self, element: Element, styles: Styles) -> nodes.Inlines:
        """The content of a cell or heading, where there can be no blocks, and so only lines."""
        inlines: list[nodes.Inline] = []
        for block in self._read_blocks(element, styles):
            if inlines:
                inlines.append(nodes.LineBreak())
            match block:
                case nodes.Paragraph(children) | nodes.Heading(children):
                    inlines += children
                case nodes.DisplayMath(tex):
                    inlines.append(nodes.Math(tex))
                case nodes.CodeBlock(code):
                    inlines += runs.make_code_inlines(code.replace(" ", NO_BREAK_SPACE))
                case _:
                    raise Diagnostic(
                        f"it has a list, table or other block inside <{get_tag_name(element)}>"
                    )
        return tuple(inlines)

    def _check_link(self, address: str | None) -> None:
        """Refuse a link to media. Note any other that leads out of the page, as it is lost."""
        if not address:
            return
        if _MEDIA_ADDRESS.search(address):
            name = address.rpartition("/")[2]
            raise Diagnostic(f"it links to the recording or file {name}, which a form cannot hold")
        if not address.startswith("#"):
            short_address = address[:_QUOTED_ADDRESS_CHARACTERS]
            self.notes.append(f"a link keeps its text but not its address, {short_address}")

    def _load_image(self, address: str) -> tuple[str, bytes | None]:
        """The name of an image, and its content if that can be had."""
        return _decode_data_address(address) or self.find_image(address)

    def _read_image(self, element: Element, address: str) -> nodes.Image:
        """The node for an <img> or <object>. Its file is added to the bank."""
        if not address.strip():
            raise Diagnostic("one of its images names no file")
        name, content = self._load_image(address)
        path = self.draft_bank.add_image(name, content)
        size = html_styles.read_image_size(element)
        alt = " ".join(element.get("alt", "").split())
        return nodes.Image(path, alt, "", size.width, size.height, size.column_share)

    def _read_svg(self, svg: Element) -> nodes.Image:
        """The node for an <svg> in XML. The drawing is added to the bank as a file.

        Only XML keeps the capitals that SVG's names need. So in HTML, `from_html` has already
        made it an <img>.
        """
        if not svg.tag.startswith("{http://www.w3.org/2000/svg}"):
            raise Diagnostic("it has an <svg> that cannot be read")
        path = self.draft_bank.add_image("drawing.svg", etree.tostring(svg, with_tail=False))
        alt = " ".join(find_text(svg, "title").split())
        return nodes.Image(path, alt, "", 0, 0)

    def _read_object(self, element: Element, styles: Styles) -> Flow:
        """The image that an <object> embeds, or the stand-in inside it if that is unusable."""
        media_type = element.get("type", "")
        address = element.get("data", "")
        if not media_type.startswith(("image/", "application/pdf")):
            short_address = address[:_QUOTED_ADDRESS_CHARACTERS]
            raise Diagnostic(f"it embeds {short_address} ({media_type}), which a form cannot show")
        usable_content = None
        if media_type != "image/eps":
            _, usable_content = self._load_image(address)
        if usable_content or not _has_stand_in(element):
            yield TextRun(styles, self._read_image(element, address))
        else:
            self.notes.append(f"{address} is missing or unusable; its stand-in was taken instead")
            yield from self._read_children(element, styles)

    def _read_list(self, element: Element, styles: Styles) -> Flow:
        refuse_loose_text(element)
        styles = html_styles.remove_indent(styles)
        entries: list[nodes.Blocks] = []
        entry_elements = []
        for child in element:
            blocks = self._build_blocks(self._read_element(child, styles))
            if get_tag_name(child) == "li" or not entries:
                entry_elements.append(child)
                entries.append(blocks)
            else:  # Editors put an inner list beside its entry rather than in it.
                entries[-1] += blocks
        yield from make_list_blocks(tuple(entries), make_list_labels(element, entry_elements))

    def _read_table(self, element: Element, styles: Styles) -> Flow:
        """A table's captions as blocks of their own, and then the table."""
        table = parse_table(element)
        for caption in table.captions:
            yield from self._read_blocks(caption, styles)
        if len(table.cells) < 2:  # It is only a frame round some text.
            content = self._read_blocks(table.cells[0], styles) if table.cells else ()
            yield from [BOUNDARY, *content]
            return
        width = max(map(len, table.rows))
        rows = tuple(self._read_row(row, width, styles) for row in table.rows)
        header_rows = 1 if table.has_header_row else 0
        yield nodes.Table(rows[:header_rows], rows[header_rows:], table.alignments)

    def _read_row(self, row: Element, width: int, styles: Styles) -> tuple[nodes.Inlines, ...]:
        """The cells of a table's row, filled up to its width with empty ones."""
        cells = []
        for cell in row:
            cell_styles = html_styles.add_element_styles(cell, styles, self.notes)
            cells.append(self._read_inlines(cell, cell_styles))
        while len(cells) < width:
            cells.append(())
        return tuple(cells)


def _read_text(text: str | None, styles: Styles) -> Flow:
    """The run for an element's text or tail, if it has any."""
    if text:
        yield TextRun(styles, normalize_source_text(text, styles))


def _has_stand_in(object_element: Element) -> bool:
    """Whether an <object> holds something to show in its place."""
    if count_characters(object_element):
        return True
    return any(get_tag_name(child) != "param" for child in object_element)


def _find_tex_of_image(image: Element) -> str | None:
    """The TeX of an image that shows a formula, or None for any other image.

    Canvas and Moodle show a formula as a picture, and keep its TeX beside the address.
    """
    classes = image.get("class", "").split()
    if "equation_image" not in classes and "texrender" not in classes:
        return None
    alt = image.get("alt", "").removeprefix("LaTeX:")
    tex = image.get("data-equation-content") or image.get("title") or alt
    return tex or None


def _decode_data_address(address: str) -> tuple[str, bytes] | None:
    """A file name and the content for a `data:` address, or None for any other address."""
    match = _DATA_ADDRESS.fullmatch(address)
    if match is None:
        return None
    content = unquote_to_bytes(match["data"])
    if match["base64"]:
        content = from_base64(content)
    return f"image.{match['type']}", content


def from_base64(encoded: str | bytes) -> bytes:
    """The content of an embedded image. Base64 that is damaged raises a `Diagnostic`."""
    try:
        return base64.b64decode(encoded)
    except ValueError:
        raise Diagnostic("one of its embedded images is damaged") from None
