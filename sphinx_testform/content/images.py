"""Finds, checks and sizes the images that a text names, and converts them for each medium.

A file is a raster (see `rasters`) or a drawing, which is SVG or PDF (see `drawings`).
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building
from sphinx_testform.content.limits import IMAGE_BYTES, IMAGE_POINTS
from sphinx_testform.content.nodes import Image
from sphinx_testform.content.rasters import convert_raster, measure_raster

if TYPE_CHECKING:
    from sphinx_testform.content.drawings import Drawing

# The start of an address with a scheme or a drive, as "https:" or "C:", or of a network path.
_ABSOLUTE_ADDRESS = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|[/\\]{2}")
_QUOTED_ADDRESS_LENGTH = 100
# The start of a PDF file or of XML, after any byte order mark.
_DRAWING_START = re.compile(rb"(\xef\xbb\xbf)?\s*(%PDF-|<)|\xff\xfe<")
# A file is a PDF if its header lies within this many bytes of the start.
_PDF_HEADER_BYTES = 20
_CACHED_DRAWINGS = 64

_PERCENTAGE = re.compile(r"([0-9]{1,3}(?:\.[0-9]+)?) *%")
# A number and its unit, such as "4.5cm". Without a unit it counts pixels.
_LENGTH = re.compile(r"([0-9]*\.?[0-9]+) *([a-z]*)")
_POINTS_PER_UNIT = {"": 0.75, "px": 0.75, "pt": 1, "in": 72, "cm": 28.35, "mm": 2.835, "em": 11}

# The natural size of each file that has been measured, so that none is decoded twice for that.
_sizes_by_digest: dict[str, tuple[float, float]] = {}


@dataclass(frozen=True)
class ImageFinder:
    """Finds the image files of one text, which must lie within `folder` or `project`.

    A path starts from `folder`, or from `project` if it begins with a slash.
    """

    folder: Path
    project: Path | None

    def find_image(
        self, address: str, alt: str = "", width: str = "", height: str = "", scale: float = 1
    ) -> Image:
        """Return the checked image at an address, in the size that its writer asked for.

        `width` and `height` are as typed, such as "4cm", and empty if they were not given.
        """
        with _name_image_in_faults(address[:_QUOTED_ADDRESS_LENGTH]):
            path = self._find_file(address)
            content = _read_file(path)
            digest = hashlib.sha256(content).hexdigest()
            if digest not in _sizes_by_digest:
                _sizes_by_digest[digest] = _measure(content)
            natural_width, natural_height = _sizes_by_digest[digest]
            image = Image(path, building.make_text(alt).text, digest, natural_width, natural_height)
            return _resize(image, width, height, scale)

    def _find_file(self, address: str) -> Path:
        """Return the file that an address names, either as typed or with its %-escapes decoded."""
        if _ABSOLUTE_ADDRESS.match(address):
            raise Diagnostic("is not a relative path; save the file in the bank's folder")
        roots = [root.resolve() for root in (self.folder, self.project) if root]
        start = roots[-1] if address.startswith("/") else roots[0]
        for name in (address, unquote(address)):
            relative_path = name.replace("\\", "/").lstrip("/")
            try:
                path = (start / relative_path).resolve()
                if not any(path.is_relative_to(root) for root in roots):
                    raise Diagnostic("is outside the project and the bank's folder; move it in")
                if path.is_file():
                    return path
            except (OSError, ValueError, RuntimeError):  # A bad name, or a loop of links.
                continue
        raise Diagnostic("is missing; its path starts from the folder of the file that names it")


def convert_for_screen(image: Image) -> tuple[bytes, str]:
    """Return the image as an upright PNG or JPEG, with the suffix for its file.

    Titles and comments in the file are left behind, since they can give away an answer.
    """
    with _name_image_in_faults(image.path.name):
        content = _read_file(image.path)
        if _is_drawing(content):
            return _render_drawing(content), ".png"
        return convert_raster(content)


def convert_for_print(image: Image) -> tuple[bytes, str]:
    """Return the image as TeX takes it, with the suffix for its file.

    A raster is as `convert_for_screen` gives it, but a drawing stays vector, as PDF.
    """
    with _name_image_in_faults(image.path.name):
        content = _read_file(image.path)
        if _is_drawing(content):
            return _load_drawing(content).pdf, ".pdf"
        return convert_raster(content)


@contextmanager
def _name_image_in_faults(name: str) -> Iterator[None]:
    """Make the image the subject of any diagnostic, which is worded like "is damaged"."""
    try:
        yield
    except Diagnostic as error:
        raise Diagnostic(f'the image "{name}" {error}') from None


def _read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > IMAGE_BYTES:
            raise Diagnostic(f"is larger than {IMAGE_BYTES // 2**20} MB; save it smaller")
        return path.read_bytes()
    except OSError as error:
        raise Diagnostic(f"cannot be read: {error.strerror}") from None


def _is_drawing(content: bytes) -> bool:
    return _DRAWING_START.match(content) is not None


@lru_cache(maxsize=_CACHED_DRAWINGS)
def _load_drawing(content: bytes) -> "Drawing":
    """Read an SVG file, or a PDF file of one page."""
    from sphinx_testform.content.drawings import draw_svg, read_pdf_pages

    if b"%PDF-" not in content[:_PDF_HEADER_BYTES]:
        return draw_svg(content)
    pages = read_pdf_pages(content)
    if len(pages) > 1:
        raise Diagnostic(f"has {len(pages)} pages; save the one to show in its own file")
    return pages[0]


@lru_cache(maxsize=_CACHED_DRAWINGS)
def _render_drawing(content: bytes) -> bytes:
    """Return a drawing as PNG. It is cached because every version of a form asks again."""
    return _load_drawing(content).png()


def _measure(content: bytes) -> tuple[float, float]:
    """Return the natural width and height of an image file, in points."""
    if _is_drawing(content):
        drawing = _load_drawing(content)
        return drawing.width, drawing.height
    return measure_raster(content)


def _resize(image: Image, width: str, height: str, scale: float) -> Image:
    """Return the image in the size that its writer asked for.

    Proportions are always kept: with both a width and a height, the image fits inside them.
    """
    if percentage := _PERCENTAGE.fullmatch(width):
        share = float(percentage[1]) / 100 * scale
        if not 0 < share <= 1:
            raise Diagnostic("must have a width above 0% and at most 100%")
        return replace(image, column_share=share)
    fitting_scales = []
    if width:
        fitting_scales.append(_parse_points(width) / image.width)
    if height:
        fitting_scales.append(_parse_points(height) / image.height)
    scale *= min(fitting_scales, default=1)
    longer_side = max(image.width, image.height) * scale
    if scale != 1 and not 1 <= longer_side <= IMAGE_POINTS:
        raise Diagnostic(f"must be given a size from 1 to {IMAGE_POINTS} points")
    return replace(image, width=image.width * scale, height=image.height * scale)


def _parse_points(length: str) -> float:
    """Return a length such as "4cm" in points."""
    match = _LENGTH.fullmatch(length)
    if not match or match[2] not in _POINTS_PER_UNIT:
        raise Diagnostic(f'has the size "{length}"; write it as 4cm, 120pt, 200px or 50%')
    number, unit = match.groups()
    return float(number) * _POINTS_PER_UNIT[unit]
