"""HTML and QTI's XHTML to content nodes."""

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
from sphinx_testform.exchange.drafts import DraftBank, plain
from sphinx_testform.exchange.safe_xml import Element, tag, text_at
from sphinx_testform.exchange.text import listings, looks, runs
from sphinx_testform.exchange.text.mathml import mathml_to_tex
from sphinx_testform.exchange.text.runs import BOUNDARY, SOURCE_LINE_END, TextRun
from sphinx_testform.tables.cleaning import clean_text

Flow = Iterator[TextRun | nodes.Block]
Styles = tuple[Any, ...]

_CONTAINERS = frozenset(
    {"html", "body", "p", "div", "section", "article", "aside", "header", "footer", "main"}
    | {"center", "address", "figure", "figcaption", "dl", "dt", "dd", "li"}
    | {"prompt", "rubricBlock", "stimulusBody", "contentBody"}
)
_SPANS = frozenset(
    {"span", "font", "a", "abbr", "acronym", "big", "small", "mark", "nobr", "wbr", "bdi", "label"}
    | {"nolink", "lang", "picture", "time"}
)
_WORD_TAG = re.compile(r"o:p$|st\d:")
_UNSEEN = frozenset(["head", "title", "meta", "link", "style", "param", "stylesheet", "source"])
_MEDIA = re.compile(r"@@PLUGINFILE@@|\.(mp[34]|ogg|wav|webm|m4[av]|mov)$|youtu\.?be|vimeo\.", re.I)


@dataclass
class HtmlReader:
    """`find_image` gives the name and content (if there is any) that a reference points to.

    What we exported ourselves `is_exact`: no maths or listing hides in its text.
    """

    draft_bank: DraftBank
    find_image: Callable[[str], tuple[str, bytes | None]]
    notes: list[str]
    is_exact: bool = False
    _letters: int = field(default=0, init=False)

    def read(self, element: Element) -> nodes.Blocks:
        if sum(map(len, element.itertext())) > limits.TEXT_CHARACTERS:
            raise Diagnostic(f"a text may have {limits.TEXT_CHARACTERS:,} characters")
        self._letters = _letters(element)
        return self._blocks(element, ())

    def _blocks(self, element: Element, styles: Styles) -> nodes.Blocks:
        unindented = tuple(style for style in styles if style != looks.INDENT)
        return self._finished(self._inside(element, unindented))

    def _finished(self, flow: Flow) -> nodes.Blocks:
        flow = _indented(flow)
        if not self.is_exact:
            flow = listings.with_listings(flow, self.notes)
        blocks: list[Any] = []
        for is_run, group in groupby(flow, lambda piece: isinstance(piece, TextRun)):
            if is_run:
                line = runs.merged(each for each in group if isinstance(each, TextRun))
                blocks += runs.paragraphs(
                    line if self.is_exact else runs.with_maths(line, self.notes)
                )
            else:
                blocks += group
        return runs.with_indents_kept(block for block in blocks if block != BOUNDARY)

    def _inside(self, element: Element, styles: Styles) -> Flow:
        yield from _text(element.text, styles)
        for child in element:
            if isinstance(child.tag, str):
                yield from self._element(child, styles)
            yield from _text(child.tail, styles)

    def _element(self, element: Element, styles: Styles) -> Flow:
        name = tag(element)
        if name in _UNSEEN:
            return
        if looks.is_hidden(element):
            self.notes += ["hidden text was left out"] if _letters(element) else []
            return
        styles = looks.styles_within(element, styles, self.notes)
        if name == "pre" or (name == "code" and _is_listing(element)):
            yield self._listing(element)
        elif name in _SPANS or name in looks.STYLE_TAGS or _WORD_TAG.match(element.tag):
            self._check_link(element.get("href"))
            yield from self._inside(element, styles)
        elif name == "math" and element.get("class") in ("tf-underline", "tf-strike"):
            yield from _text("".join(element.itertext()), styles)  # As our export draws a line.
        elif name in _CONTAINERS:
            # An indent says something only beside text that lacks it.
            if (steps := looks.indent_steps(element)) and _letters(element) < self._letters:
                styles = (looks.INDENT,) * steps + styles
            yield from (BOUNDARY, *self._inside(element, styles), BOUNDARY)
        elif name == "q":
            yield from (TextRun(styles, "“"), *self._inside(element, styles), TextRun(styles, "”"))
        elif name == "svg":
            yield TextRun(styles, self._drawing(element))
        elif name == "object":
            yield from self._object(element, styles)
        elif name in ("ul", "ol"):
            yield from self._list(element, styles)
        elif name == "table":
            yield from self._table(element, styles)
        elif name in ("br", "img", "math", "script"):
            yield TextRun(styles, self._inline(element, name))
        else:
            yield self._block(element, name, styles)

    def _inline(self, element: Element, name: str) -> str | nodes.Inline | nodes.DisplayMath:
        if name == "br":
            return "\n"
        if name == "img":
            if (tex := _pictured_tex(element)) is None:
                return self._image(element, element.get("src", ""))
            displayed = False
        elif name == "math":
            tex, displayed = mathml_to_tex(element), element.get("display") == "block"
        elif (kind := element.get("type", "")).startswith("math/tex"):
            tex, displayed = element.text or "", "display" in kind
        else:
            raise Diagnostic("it has a script, which may change what it shows")
        tex = runs.tidy_tex(tex, self.notes)
        return (nodes.DisplayMath(tex) if displayed else nodes.Math(tex)) if tex else ""

    def _listing(self, element: Element) -> nodes.Block:
        inner = (looks.styles_within(each, (), self.notes) for each in element.iterdescendants())
        if any(set(styles) - {runs.CODE, looks.SPACED} for styles in inner):
            self.notes.append(listings.STYLES_LOST)
        code = re.sub(r"\A\s*\n", "", _verbatim(element).expandtabs(4)).rstrip()
        return nodes.CodeBlock(code) if code else BOUNDARY

    def _block(self, element: Element, name: str, styles: Styles) -> nodes.Block:
        if name == "hr":
            return nodes.Divider()
        if name == "blockquote":
            quoted = self._blocks(element, styles)
            return nodes.Quote(quoted) if quoted else BOUNDARY
        if re.fullmatch("h[1-6]", name):
            words = self._line(element, styles)
            return nodes.Heading(words) if words else BOUNDARY
        raise Diagnostic(f"it has <{name}>, which a form cannot show")

    def _line(self, element: Element, styles: Styles) -> nodes.Inlines:
        """The content of a cell or heading, where there can be no blocks."""
        line: list[nodes.Inline] = []
        for block in self._blocks(element, styles):
            if line:
                line.append(nodes.LineBreak())
            match block:
                case nodes.Paragraph(children) | nodes.Heading(children):
                    line += children
                case nodes.DisplayMath(tex):
                    line.append(nodes.Math(tex))
                case nodes.CodeBlock(code):
                    line += runs.code_lines(code.replace(" ", "\u00a0"))
                case _:
                    raise Diagnostic(f"it has a list, table or other block inside <{tag(element)}>")
        return tuple(line)

    def _check_link(self, target: str | None) -> None:
        if target and _MEDIA.search(target):
            name = target.rpartition("/")[2]
            raise Diagnostic(f"it links to the recording or file {name}, which a form cannot hold")
        if target and not target.startswith("#"):
            self.notes.append(f"a link keeps its text but not its address, {target[:200]}")

    def _image(self, element: Element, source: str) -> nodes.Image:
        if not source.strip():
            raise Diagnostic("one of its images names no file")
        name, content = _embedded(source) or self.find_image(source)
        path = self.draft_bank.add_image(name, content)
        width, height, share = looks.image_size(element)
        alt = " ".join(element.get("alt", "").split())
        return nodes.Image(path, alt, "", width, height, share)

    def _drawing(self, svg: Element) -> nodes.Image:
        """Only XML keeps the capitals that SVG's names need. `from_html` makes it an <img>."""
        if not svg.tag.startswith("{http://www.w3.org/2000/svg}"):
            raise Diagnostic("it has an <svg> that cannot be read")
        content = etree.tostring(svg, with_tail=False)
        alt = " ".join(text_at(svg, "title").split())
        return nodes.Image(self.draft_bank.add_image("drawing.svg", content), alt, "", 0, 0)

    def _object(self, element: Element, styles: Styles) -> Flow:
        kind, source = element.get("type", ""), element.get("data", "")
        if not kind.startswith(("image/", "application/pdf")):
            raise Diagnostic(f"it embeds {source[:200]} ({kind}), which a form cannot show")
        has_stand_in = "".join(element.itertext()).strip() or any(
            tag(child) != "param" for child in element
        )
        usable = kind != "image/eps" and (_embedded(source) or self.find_image(source))[1]
        if usable or not has_stand_in:
            yield TextRun(styles, self._image(element, source))
        else:
            self.notes.append(f"{source} is missing or unusable; its stand-in was taken instead")
            yield from self._inside(element, styles)

    def _list(self, element: Element, styles: Styles) -> Flow:
        _refuse_loose_text(element)
        entries: list[nodes.Blocks] = []
        items = []
        styles = tuple(style for style in styles if style != looks.INDENT)
        for child in element:
            if tag(child) == "li" or not entries:
                items.append(child)
                entries.append(())
            # Editors put an inner list beside its entry rather than in it.
            entries[-1] += self._finished(self._element(child, styles))
        yield from _listed(tuple(entries), looks.list_labels(element, items))

    def _table(self, table: Element, styles: Styles) -> Flow:
        parts = sorted(table, key=lambda part: tag(part) == "tfoot")
        rows = [row for part in parts for row in ([part] if tag(part) == "tr" else part)]
        rows = [row for row in rows if tag(row) == "tr" and len(row)]
        for holder in (table, *rows):
            _refuse_loose_text(holder)
        cells = [cell for row in rows for cell in row]
        captions = [part for part in parts if tag(part) == "caption"]
        if _letters(table) != sum(map(_letters, cells + captions)):
            raise Diagnostic("its table has text outside the cells")
        if any(cell.get(span, "1") != "1" for cell in cells for span in ("colspan", "rowspan")):
            raise Diagnostic("its table has merged cells")
        for caption in captions:
            yield from self._blocks(caption, styles)
        if len(cells) < 2:  # A frame round some text.
            yield from (BOUNDARY, *(b for cell in cells for b in self._blocks(cell, styles)))
            return
        width = max(map(len, rows))
        lines = [
            tuple(self._line(cell, looks.styles_within(cell, styles, self.notes)) for cell in row)
            + ((),) * (width - len(row))
            for row in rows
        ]
        headed = tag(rows[0].getparent()) == "thead" or all(
            tag(cell) == "th" or not _letters(cell) for cell in rows[0]
        )
        heads = int(headed and any(tag(cell) == "th" for cell in rows[0]))
        alignments = tuple(looks.alignment(cell) for cell in max(reversed(rows), key=len))
        yield nodes.Table(tuple(lines[:heads]), tuple(lines[heads:]), alignments)


def _text(text: str | None, styles: Styles) -> Flow:
    if not text:
        return
    # As a bank cleans it, but for the spaces at its ends.
    text = clean_text(f"|{text}|")[1:-1]
    if looks.SPACED in styles and (text.strip() or "\n" not in text):
        text = re.sub(" {2,}", lambda gap: "\u00a0" * len(gap[0]), text.expandtabs(4))
    else:
        text = re.sub(r"[ \t\n]+", lambda gap: SOURCE_LINE_END if "\n" in gap[0] else " ", text)
    if "underline" in styles:  # Underlined space is how writers draw a blank.
        text = re.sub(r"[ \u00a0]{3,}", lambda blank: "_" * len(blank[0]), text)
    yield TextRun(styles, text)


def _indented(flow: Flow) -> Flow:
    """The flow with each step of indent as no-break spaces at the start of its lines."""
    at_start = True
    for piece in flow:
        if not isinstance(piece, TextRun):
            at_start = True
            yield piece
            continue
        styles = tuple(each for each in piece.styles if each not in (looks.INDENT, looks.SPACED))
        content = piece.content
        if at_start and not (isinstance(content, str) and not content.strip()):
            at_start = False
            if steps := piece.styles.count(looks.INDENT):
                yield TextRun((), "\u00a0" * 4 * steps)
        at_start |= content == "\n"
        yield TextRun(styles, content)


def _is_listing(code: Element) -> bool:
    """A <code> that was typed in lines, and lacks only its <pre>."""
    text, parent = "".join(code.itertext()), code.getparent()
    if any(tag(inner) in ("br", "p", "div", "sub", "sup") for inner in code.iterdescendants()):
        return False
    breaks = text.strip().count("\n")
    return breaks > 1 or (breaks == 1 and (text[0] == "\n" or _letters(parent) == _letters(code)))


def _pictured_tex(image: Element) -> str | None:
    """Canvas and Moodle show a formula as a picture, and keep its TeX beside the address."""
    if not {"equation_image", "texrender"} & set(image.get("class", "").split()):
        return None
    alt = image.get("alt", "").removeprefix("LaTeX:")
    return str(image.get("data-equation-content") or image.get("title") or alt) or None


def _listed(entries: tuple[nodes.Blocks, ...], labels: tuple[str, ...] | None) -> Flow:
    """Markdown's lists have bullets or numbers, and two entries or more. Other labels are text."""
    if len(entries) > 1 and all(label[0].isdigit() for label in labels or ()):
        yield nodes.ItemList(entries, labels)
        return
    for label, entry in zip(labels or "•" * len(entries), entries, strict=True):
        match entry:
            case (nodes.Paragraph(first), *rest):
                yield from (nodes.Paragraph((nodes.Text(f"{label} "), *first)), *rest)
            case _:
                yield from (*plain(label), *entry)


def _verbatim(element: Element) -> str:
    if tag(element) in ("img", "math", "object", "sub", "sup"):
        raise Diagnostic(f"it has <{tag(element)}> inside code")
    text = "\n" if tag(element) == "br" else element.text or ""
    for child in element:
        inner = "" if looks.is_hidden(child) else _verbatim(child)
        if tag(child) in ("p", "div", "li"):
            start = "\n" if text and not text.endswith("\n") else ""
            inner = start + inner.removesuffix("\n") + "\n"
        text += inner + (child.tail or "")
    return text.replace("\u00a0", " ").replace("\r", "")


def _letters(element: Element) -> int:
    return len("".join("".join(element.itertext()).split()))


def _refuse_loose_text(element: Element) -> None:
    if _letters(element) != sum(map(_letters, element)):
        raise Diagnostic(f"it has text in <{tag(element)}> that is in no entry or cell")


def _embedded(source: str) -> tuple[str, bytes] | None:
    found = re.fullmatch(
        r"\s*data:(?:image|application)/(\w+)[^,]*?(;base64)?,(.*)", source, re.DOTALL
    )
    if found is None:
        return None
    content = unquote_to_bytes(found[3])
    return f"image.{found[1]}", from_base64(content) if found[2] else content


def from_base64(encoded: str | bytes) -> bytes:
    try:
        return base64.b64decode(encoded)
    except ValueError:
        raise Diagnostic("one of its embedded images is damaged") from None
