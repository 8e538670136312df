"""SVG and PDF as plain one-page PDFs for print, and as PNG for a browser.

Typst does the drawing. It runs no script, and is shown a folder that holds the one file.
"""

import io
import logging
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import typst
from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, IndirectObject, StreamObject

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.svg import checked_svg

_LONGEST_SIDE_PIXELS = 2000
_LONGEST_SIDE_POINTS = 14_400
_MOST_PAGES = 200
_DRAWN_PARTS = {"/Type", "/Parent", "/Contents", "/Resources", "/Group", "/MediaBox", "/CropBox"}
# Notes can give away an answer, and the rest are actions and ways to other files.
_UNWANTED = re.compile(r"/(Metadata|PieceInfo|PTEX\..*|LastModified|Ref|OPI|AA|AF)")
_STANDARD_FONT = re.compile(
    r"(Helvetica|Arial|Times(NewRoman)?|Courier(New)?|Symbol|ZapfDingbats)"
    r"([-,]|PS|MT|Roman|Bold|Italic|Oblique)*"
)
_TYPST_SOURCE = """
#set page(width: auto, height: auto, margin: 0pt, fill: {background})
#set text(font: ("Arial", "Helvetica", "Liberation Sans", "TeX Gyre Heros", "DejaVu Sans"))
#image("{file}")
"""


@dataclass(frozen=True)
class Drawing:
    """One page that only draws, with its fonts embedded. `width` and `height` are in points."""

    pdf: bytes
    width: float
    height: float
    text: str = ""

    def png(self) -> bytes:
        ppi = 72 * _LONGEST_SIDE_PIXELS / max(self.width, self.height)
        return _converted(self.pdf, "pdf", "png", ppi=ppi)


def svg_drawing(content: bytes) -> Drawing:
    # PDF/A forbids a missing character, so Typst reports one where it would draw a box.
    pdf = _converted(checked_svg(content), "svg", "pdf", pdf_standards=["a-2b"], timestamp=0)
    return pdf_pages(pdf)[0]


def pdf_pages(content: bytes) -> list[Drawing]:
    """Raises `Diagnostic` with words that follow the file's name, such as "is damaged"."""
    with _reading_pdf():
        reader = PdfReader(io.BytesIO(content))
        if reader.is_encrypted:
            raise Diagnostic("is protected by a password; save it without one")
        if not 0 < len(reader.pages) <= _MOST_PAGES:
            raise Diagnostic(f"must have from 1 to {_MOST_PAGES} pages")
        layers = _entry(_entry(reader.root_object, "/OCProperties"), "/D")
        if _entry(layers, "/OFF") or layers.get("/BaseState") == "/OFF":
            raise Diagnostic("has a hidden layer, which would print; save it without layers")
        return [_drawing(page) for page in reader.pages]


def unembedded_fonts(holder: Any) -> set[str]:
    """Those of a page, and of the drawings inside it."""
    names = set()
    for font in _dictionaries(_entry(holder, "/Resources")):
        if font.get("/Subtype") in ("/Type1", "/TrueType", "/CIDFontType0", "/CIDFontType2"):
            files = {"/FontFile", "/FontFile2", "/FontFile3"}
            if files.isdisjoint(_entry(font, "/FontDescriptor")):
                names.add(str(font.get("/BaseFont", "")).lstrip("/"))
    return names


def _drawing(page: PageObject) -> Drawing:
    notes = (note.get_object() for note in _entry(page, "/Annots"))
    if any(note.get("/Subtype") not in ("/Link", "/Popup") for note in notes):
        raise Diagnostic(
            "has comments or form fields, which would not print; flatten or remove them"
        )
    fonts = unembedded_fonts(page)
    if unknown := sorted(name for name in fonts if not _STANDARD_FONT.fullmatch(name)):
        raise Diagnostic(f'lacks its font "{unknown[0][:60]}"; save it with fonts embedded')
    text = page.extract_text()
    pdf, width, height = _bare(page)
    if fonts:  # R, for one, leaves out the standard fonts. By way of SVG they become outlines.
        outlined = _converted(_converted(pdf, "pdf", "svg"), "svg", "pdf")
        pdf, width, height = _bare(PdfReader(io.BytesIO(outlined)).pages[0])
    return Drawing(pdf, width, height, text)


def _bare(source: PageObject) -> tuple[bytes, float, float]:
    """The page upright and alone in a file, with its size."""
    for name in source.keys() - _DRAWN_PARTS - {"/Rotate"}:
        del source[name]
    for dictionary in _dictionaries([source.get(name) for name in ("/Contents", "/Resources")]):
        if isinstance(dictionary, StreamObject) and "/F" in dictionary:
            raise Diagnostic("takes a part from another file; save it with that part embedded")
        if isinstance(dictionary, StreamObject) or "/Type" in dictionary:
            for name in list(filter(_UNWANTED.fullmatch, dictionary)):
                del dictionary[name]
    writer = PdfWriter()
    page = writer.add_page(source)
    writer.pdf_header = "%PDF-1.5"  # TeX complains of a later version than its own.
    writer.metadata = None
    page.mediabox = page.cropbox
    if page.rotation:
        page.transfer_rotation_to_content()
    width, height = abs(float(page.mediabox.width)), abs(float(page.mediabox.height))
    if not all(1 <= side <= _LONGEST_SIDE_POINTS for side in (width, height)):
        raise Diagnostic(f"must measure from 1 to {_LONGEST_SIDE_POINTS:,} points each way")
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue(), width, height


def _dictionaries(root: Any) -> Iterator[DictionaryObject]:
    waiting, seen = [root], set()
    while waiting:
        each = waiting.pop()
        if isinstance(each, IndirectObject):
            if each.idnum not in seen:
                seen.add(each.idnum)
                waiting.append(each.get_object())
        elif isinstance(each, DictionaryObject):
            yield each
            waiting += each.values()
        elif isinstance(each, ArrayObject | list):
            waiting += each


def _entry(dictionary: Any, name: str) -> Any:
    return dictionary[name].get_object() if name in dictionary else {}


@contextmanager
def _reading_pdf() -> Iterator[None]:
    """pypdf logs what it repairs, and fails in many ways on what it cannot."""
    logger = logging.getLogger("pypdf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    except Diagnostic:
        raise
    except Exception:
        raise Diagnostic("is a damaged or protected PDF; save it again") from None
    finally:
        logger.setLevel(level)


def _converted(content: bytes, kind: str, to: Literal["pdf", "svg", "png"], **options: Any) -> Any:
    file = f"drawing.{kind}"
    source = _TYPST_SOURCE.format(file=file, background="white" if to == "png" else "none")
    with tempfile.TemporaryDirectory(prefix="testform-", ignore_cleanup_errors=True) as folder:
        Path(folder, file).write_bytes(content)
        compiler = typst.Compiler(source.encode(), root=folder, font_paths=_fonts())
        try:
            return compiler.compile(format=to, **options)
        except typst.TypstError as error:
            if found := re.search(r'the text `"(.*)"` could not be displayed', error.message):
                raise Diagnostic(
                    f'has the text "{found[1][:20]}", which no installed font has; '
                    "save it with its text as paths"
                ) from None
            raise Diagnostic(f"cannot be drawn: {error.message[:200]}") from None


@cache
def _fonts() -> typst.Fonts:
    """The machine's own, and the few that come with Typst."""
    return typst.Fonts()
