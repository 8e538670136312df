"""Converts SVG and PDF to plain one-page PDFs for print, and to PNG for a browser.

Typst does the drawing. It runs no script, and is shown a folder that holds the one file.
Each diagnostic here is worded to follow the file's name, as "is damaged" does.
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
from sphinx_testform.content.svg import prepare_svg

_POINTS_PER_INCH = 72
_LONGEST_SIDE_PIXELS = 2000
_LONGEST_SIDE_POINTS = 14_400
_MOST_PAGES = 200

# The entries of a page that are needed to draw it.
_KEPT_PAGE_ENTRIES = {
    "/Type",
    "/Parent",
    "/Contents",
    "/Resources",
    "/Group",
    "/MediaBox",
    "/CropBox",
    "/Rotate",
}
# Entries to remove within a page. Notes can give away an answer, and the rest are actions and
# ways to other files.
_UNWANTED_ENTRY = re.compile(r"/(Metadata|PieceInfo|PTEX\..*|LastModified|Ref|OPI|AA|AF)")
# Annotations that show nothing on the page, so that nothing is lost without them.
_INVISIBLE_ANNOTATIONS = ("/Link", "/Popup")

# The kinds of font that have a font file, and the entries that can embed one.
_FONT_SUBTYPES = ("/Type1", "/TrueType", "/CIDFontType0", "/CIDFontType2")
_FONT_FILE_ENTRIES = {"/FontFile", "/FontFile2", "/FontFile3"}
# A font that every PDF reader has, such as Helvetica-Bold or TimesNewRomanPSMT.
_STANDARD_FONT = re.compile(
    r"(Helvetica|Arial|Times(NewRoman)?|Courier(New)?|Symbol|ZapfDingbats)"
    r"([-,]|PS|MT|Roman|Bold|Italic|Oblique)*"
)

_TYPST_SOURCE = """
#set page(width: auto, height: auto, margin: 0pt, fill: {background})
#set text(font: ("Arial", "Helvetica", "Liberation Sans", "TeX Gyre Heros", "DejaVu Sans"))
#image("{file}")
"""
# What Typst says of characters that no font has.
_TYPST_MISSING_TEXT = re.compile(r'the text `"(.*)"` could not be displayed')

# How many characters a message quotes of each of these.
_QUOTED_FONT_NAME = 60
_QUOTED_MISSING_TEXT = 20
_QUOTED_TYPST_ERROR = 200


@dataclass(frozen=True)
class Drawing:
    """A one-page PDF that only draws, with its fonts embedded.

    `width` and `height` are in points. `text` holds the words on the page.
    """

    pdf: bytes
    width: float
    height: float
    text: str = ""

    def png(self) -> bytes:
        """Render the page as a PNG on white, with a fixed number of pixels on its longer side."""
        pixels_per_inch = _POINTS_PER_INCH * _LONGEST_SIDE_PIXELS / max(self.width, self.height)
        return _convert(self.pdf, "pdf", "png", ppi=pixels_per_inch)


def draw_svg(content: bytes) -> Drawing:
    """Convert an SVG file to a drawing."""
    # PDF/A forbids a missing character, so Typst reports one where it would draw a box.
    pdf = _convert(prepare_svg(content), "svg", "pdf", pdf_standards=["a-2b"], timestamp=0)
    return read_pdf_pages(pdf)[0]


def read_pdf_pages(content: bytes) -> list[Drawing]:
    """Return a drawing for each page of a PDF file.

    Raises `Diagnostic` with words that follow the file's name, such as "is damaged".
    """
    with _guard_pdf_reading():
        reader = PdfReader(io.BytesIO(content))
        if reader.is_encrypted:
            raise Diagnostic("is protected by a password; save it without one")
        if not 0 < len(reader.pages) <= _MOST_PAGES:
            raise Diagnostic(f"must have from 1 to {_MOST_PAGES} pages")
        if _has_hidden_layer(reader):
            raise Diagnostic("has a hidden layer, which would print; save it without layers")
        return [_convert_page(page) for page in reader.pages]


def find_unembedded_fonts(page: Any) -> set[str]:
    """Return the names of the fonts that a page, or a drawing inside it, uses and lacks."""
    names = set()
    for dictionary in _walk_dictionaries(_get_entry(page, "/Resources")):
        if dictionary.get("/Subtype") not in _FONT_SUBTYPES:
            continue
        if _FONT_FILE_ENTRIES.isdisjoint(_get_entry(dictionary, "/FontDescriptor")):
            names.add(str(dictionary.get("/BaseFont", "")).lstrip("/"))
    return names


def _has_hidden_layer(reader: PdfReader) -> bool:
    optional_content = _get_entry(reader.root_object, "/OCProperties")
    default_view = _get_entry(optional_content, "/D")
    return bool(_get_entry(default_view, "/OFF")) or default_view.get("/BaseState") == "/OFF"


def _convert_page(page: PageObject) -> Drawing:
    """Make a drawing of a page, or refuse a page that would not print as it looks."""
    for annotation in _get_entry(page, "/Annots"):
        if annotation.get_object().get("/Subtype") not in _INVISIBLE_ANNOTATIONS:
            raise Diagnostic(
                "has comments or form fields, which would not print; flatten or remove them"
            )
    missing_fonts = find_unembedded_fonts(page)
    for name in sorted(missing_fonts):
        if not _STANDARD_FONT.fullmatch(name):
            raise Diagnostic(
                f'lacks its font "{name[:_QUOTED_FONT_NAME]}"; save it with fonts embedded'
            )
    text = page.extract_text()
    pdf, width, height = _extract_page(page)
    if missing_fonts:
        # R, for one, leaves out the standard fonts. By way of SVG they become outlines.
        svg = _convert(pdf, "pdf", "svg")
        outlined_pdf = _convert(svg, "svg", "pdf")
        pdf, width, height = _extract_page(PdfReader(io.BytesIO(outlined_pdf)).pages[0])
    return Drawing(pdf, width, height, text)


def _extract_page(source: PageObject) -> tuple[bytes, float, float]:
    """Return a PDF file that holds only this page, cropped and upright, with its size."""
    _remove_unwanted_entries(source)
    writer = PdfWriter()
    page = writer.add_page(source)
    writer.pdf_header = "%PDF-1.5"  # TeX complains of a later version than its own.
    writer.metadata = None
    page.mediabox = page.cropbox
    if page.rotation:
        page.transfer_rotation_to_content()
    width = abs(float(page.mediabox.width))
    height = abs(float(page.mediabox.height))
    if not all(1 <= side <= _LONGEST_SIDE_POINTS for side in (width, height)):
        raise Diagnostic(f"must measure from 1 to {_LONGEST_SIDE_POINTS:,} points each way")
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue(), width, height


def _remove_unwanted_entries(page: PageObject) -> None:
    """Strip a page, in place, of all that is not drawn. Refuse one that needs another file."""
    for name in page.keys() - _KEPT_PAGE_ENTRIES:
        del page[name]
    for dictionary in _walk_dictionaries([page.get("/Contents"), page.get("/Resources")]):
        is_stream = isinstance(dictionary, StreamObject)
        if is_stream and "/F" in dictionary:
            raise Diagnostic("takes a part from another file; save it with that part embedded")
        if is_stream or "/Type" in dictionary:
            unwanted = [name for name in dictionary if _UNWANTED_ENTRY.fullmatch(name)]
            for name in unwanted:
                del dictionary[name]


def _walk_dictionaries(root: Any) -> Iterator[DictionaryObject]:
    """Yield every dictionary that can be reached from a PDF object, following references once."""
    unvisited = [root]
    followed_ids = set()
    while unvisited:
        pdf_object = unvisited.pop()
        if isinstance(pdf_object, IndirectObject):
            if pdf_object.idnum not in followed_ids:
                followed_ids.add(pdf_object.idnum)
                unvisited.append(pdf_object.get_object())
        elif isinstance(pdf_object, DictionaryObject):
            yield pdf_object
            unvisited += pdf_object.values()
        elif isinstance(pdf_object, ArrayObject | list):
            unvisited += pdf_object


def _get_entry(dictionary: Any, name: str) -> Any:
    """Return the object that an entry holds or refers to, or an empty dict if there is none."""
    return dictionary[name].get_object() if name in dictionary else {}


@contextmanager
def _guard_pdf_reading() -> Iterator[None]:
    """Silence pypdf, and turn any failure of it into a diagnostic.

    pypdf logs what it repairs, and fails in many ways on what it cannot.
    """
    logger = logging.getLogger("pypdf")
    original_level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    except Diagnostic:
        raise
    except Exception:
        raise Diagnostic("is a damaged or protected PDF; save it again") from None
    finally:
        logger.setLevel(original_level)


def _convert(
    content: bytes,
    source_format: str,
    target_format: Literal["pdf", "svg", "png"],
    **options: Any,
) -> Any:
    """Have Typst draw a file in another format. `options` go to its compiler."""
    file_name = f"drawing.{source_format}"
    background = "white" if target_format == "png" else "none"
    source = _TYPST_SOURCE.format(file=file_name, background=background)
    with tempfile.TemporaryDirectory(prefix="testform-", ignore_cleanup_errors=True) as folder:
        Path(folder, file_name).write_bytes(content)
        compiler = typst.Compiler(source.encode(), root=folder, font_paths=_load_fonts())
        try:
            return compiler.compile(format=target_format, **options)
        except typst.TypstError as error:
            raise _diagnose_typst_error(error) from None


def _diagnose_typst_error(error: typst.TypstError) -> Diagnostic:
    if missing := _TYPST_MISSING_TEXT.search(error.message):
        return Diagnostic(
            f'has the text "{missing[1][:_QUOTED_MISSING_TEXT]}", which no installed font has; '
            "save it with its text as paths"
        )
    return Diagnostic(f"cannot be drawn: {error.message[:_QUOTED_TYPST_ERROR]}")


@cache
def _load_fonts() -> typst.Fonts:
    """Return the machine's fonts, and the few that come with Typst."""
    return typst.Fonts()
