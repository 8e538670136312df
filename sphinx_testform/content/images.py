"""Finds and checks the images that a text names."""

import hashlib
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.building import text
from sphinx_testform.content.limits import IMAGE_BYTES, IMAGE_PIXELS, IMAGE_POINTS
from sphinx_testform.content.nodes import Image

if TYPE_CHECKING:
    import PIL.Image

    from sphinx_testform.content.drawings import Drawing

_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF")
_SCREEN_DPI = 96
_POINTS_PER_UNIT = {"": 0.75, "px": 0.75, "pt": 1, "in": 72, "cm": 28.35, "mm": 2.835, "em": 11}
_EXIF_ORIENTATION = 0x0112
_sizes_by_digest: dict[str, tuple[float, float]] = {}


@dataclass(frozen=True)
class ImageFinder:
    """A path starts from `folder`, or from `project` if it begins with a slash."""

    folder: Path
    project: Path | None

    def image(
        self, address: str, alt: str = "", width: str = "", height: str = "", scale: float = 1
    ) -> Image:
        try:
            path = self._path(address)
            content = _read(path)
            digest = hashlib.sha256(content).hexdigest()
            if digest not in _sizes_by_digest:
                _sizes_by_digest[digest] = _natural_size(content)
            image = Image(path, text(alt).text, digest, *_sizes_by_digest[digest])
            return _resized(image, width, height, scale)
        except Diagnostic as error:
            raise Diagnostic(f'the image "{address[:100]}" {error}') from None

    def _path(self, address: str) -> Path:
        if re.match(r"[A-Za-z][A-Za-z0-9+.-]*:|[/\\]{2}", address):
            raise Diagnostic("is not a relative path; save the file in the bank's folder")
        roots = [root.resolve() for root in (self.folder, self.project) if root]
        start = roots[-1] if address.startswith("/") else roots[0]
        for name in (address, unquote(address)):
            try:
                path = (start / name.replace("\\", "/").lstrip("/")).resolve()
                if not any(path.is_relative_to(root) for root in roots):
                    raise Diagnostic("is outside the project and the bank's folder; move it in")
                if path.is_file():
                    return path
            except (OSError, ValueError, RuntimeError):  # A bad name, or a loop of links.
                continue
        raise Diagnostic("is missing; its path starts from the folder of the file that names it")


def portable(image: Image) -> tuple[bytes, str]:
    """The image as an upright PNG or JPEG, with the suffix for its file.

    Titles and comments in the file are left behind, since they can give away an answer.
    """
    with _naming(image):
        content = _read(image.path)
        return (_drawn(content), ".png") if _is_drawing(content) else _portable_raster(content)


def printable(image: Image) -> tuple[bytes, str]:
    """As `portable`, but a drawing stays vector, as PDF."""
    with _naming(image):
        content = _read(image.path)
        if _is_drawing(content):
            return _drawing(content).pdf, ".pdf"
        return _portable_raster(content)


@contextmanager
def _naming(image: Image) -> Iterator[None]:
    try:
        yield
    except Diagnostic as error:
        raise Diagnostic(f'the image "{image.path.name}" {error}') from None


def _is_drawing(content: bytes) -> bool:
    return re.match(rb"(\xef\xbb\xbf)?\s*(%PDF-|<)|\xff\xfe<", content) is not None


@lru_cache(maxsize=64)
def _drawing(content: bytes) -> "Drawing":
    from sphinx_testform.content.drawings import pdf_pages, svg_drawing

    if b"%PDF-" not in content[:20]:
        return svg_drawing(content)
    first, *others = pdf_pages(content)
    if others:
        raise Diagnostic(f"has {len(others) + 1} pages; save the one to show in its own file")
    return first


@lru_cache(maxsize=64)  # Every version of a form asks again.
def _drawn(content: bytes) -> bytes:
    return _drawing(content).png()


def _portable_raster(content: bytes) -> tuple[bytes, str]:
    from PIL import ImageOps

    picture = _decoded(content)
    is_photo = picture.format in ("JPEG", "MPO")
    if is_photo and picture.getexif().get(_EXIF_ORIENTATION, 1) == 1:
        return _jpeg_without_notes(content), ".jpg"
    if picture.format == "PNG" and _is_plain_png(picture):
        return _png_without_notes(content), ".png"
    upright = ImageOps.exif_transpose(picture)
    if upright.mode.startswith("I"):  # Pillow would clip 16-bit greys to white.
        upright = upright.convert("I").point(lambda grey: grey / 256)
    upright = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
    upright.info.clear()
    stream = io.BytesIO()
    upright.save(stream, "JPEG" if is_photo else "PNG", quality=95)
    return stream.getvalue(), ".jpg" if is_photo else ".png"


def _is_plain_png(picture: "PIL.Image.Image") -> bool:
    return not picture.info.get("interlace") and _EXIF_ORIENTATION not in picture.getexif()


def _png_without_notes(content: bytes) -> bytes:
    kept, start = [content[:8]], 8
    while start < len(content):
        end = start + 12 + int.from_bytes(content[start : start + 4])
        kind = content[start + 4 : start + 8]
        if kind in (b"IHDR", b"PLTE", b"tRNS", b"sRGB", b"pHYs", b"IDAT", b"IEND"):
            kept.append(content[start:end])
        start = end
    return b"".join(kept)


def _jpeg_without_notes(content: bytes) -> bytes:
    exif, photoshop, comment, start_of_scan = 0xE1, 0xED, 0xFE, 0xDA
    kept, start = [content[:2]], 2
    while content[start] == 0xFF and content[start + 1] not in (start_of_scan, 0xFF):
        end = start + 2 + int.from_bytes(content[start + 2 : start + 4])
        if content[start + 1] not in (exif, photoshop, comment):
            kept.append(content[start:end])
        start = end
    return b"".join(kept) + content[start:]


def _read(path: Path) -> bytes:
    try:
        if path.stat().st_size > IMAGE_BYTES:
            raise Diagnostic(f"is larger than {IMAGE_BYTES // 2**20} MB; save it smaller")
        return path.read_bytes()
    except OSError as error:
        raise Diagnostic(f"cannot be read: {error.strerror}") from None


def _decoded(content: bytes) -> "PIL.Image.Image":
    import PIL.Image

    too_large = f"has more than {IMAGE_PIXELS:,} pixels; save it smaller"
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = PIL.Image.open(io.BytesIO(content), formats=_FORMATS)
            if picture.width * picture.height > IMAGE_PIXELS:
                raise Diagnostic(too_large)
            if picture.format != "MPO" and getattr(picture, "is_animated", False):
                raise Diagnostic("has several frames; save the one to show as PNG")
            picture.load()
    except PIL.Image.DecompressionBombError:
        raise Diagnostic(too_large) from None
    except PIL.UnidentifiedImageError:
        if content.startswith(b"version https://git-lfs"):
            raise Diagnostic("is only a Git LFS pointer; run git lfs pull") from None
        raise Diagnostic(
            "is not a picture in a known format; save it as SVG, PDF, PNG or JPEG"
        ) from None
    except (OSError, SyntaxError, ValueError, EOFError):
        raise Diagnostic("is damaged; save it again as PNG or JPEG") from None
    return picture


def _natural_size(content: bytes) -> tuple[float, float]:
    """Programs write 72 dpi when they know no better, so only a finer resolution is believed."""
    if _is_drawing(content):
        drawing = _drawing(content)
        return drawing.width, drawing.height
    picture = _decoded(content)
    dpi = float(picture.info.get("dpi", (0,))[0])
    points = 72 / (round(dpi) if _SCREEN_DPI < dpi <= 2400 else _SCREEN_DPI)
    width, height = picture.width * points, picture.height * points
    on_its_side = picture.getexif().get(_EXIF_ORIENTATION) in (5, 6, 7, 8)
    return (height, width) if on_its_side else (width, height)


def _resized(image: Image, width: str, height: str, scale: float) -> Image:
    """Proportions are always kept: with both a width and a height, the image fits inside them."""
    if found := re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]+)?) *%", width):
        share = float(found[1]) / 100 * scale
        if not 0 < share <= 1:
            raise Diagnostic("must have a width above 0% and at most 100%")
        return replace(image, column_share=share)
    asked = ((width, image.width), (height, image.height))
    scale *= min((_points(length) / natural for length, natural in asked if length), default=1)
    if scale != 1 and not 1 <= max(image.width, image.height) * scale <= IMAGE_POINTS:
        raise Diagnostic(f"must be given a size from 1 to {IMAGE_POINTS} points")
    return replace(image, width=image.width * scale, height=image.height * scale)


def _points(length: str) -> float:
    found = re.fullmatch(r"([0-9]*\.?[0-9]+) *([a-z]*)", length)
    if not found or found[2] not in _POINTS_PER_UNIT:
        raise Diagnostic(f'has the size "{length}"; write it as 4cm, 120pt, 200px or 50%')
    return float(found[1]) * _POINTS_PER_UNIT[found[2]]
