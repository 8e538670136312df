"""Checks raster images, measures them, and converts them to PNG or JPEG without metadata.

Pillow is imported only when it is needed, since most commands never open an image.
Each diagnostic here is worded to follow the file's name, as "is damaged" does.
"""

import io
import warnings
from typing import TYPE_CHECKING

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.limits import IMAGE_PIXELS

if TYPE_CHECKING:
    import PIL.Image

_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF")
_POINTS_PER_INCH = 72
_SCREEN_DPI = 96
_FINEST_DPI = 2400

_EXIF_ORIENTATION = 0x0112
_UPRIGHT = 1
_QUARTER_TURNS = (5, 6, 7, 8)

_PNG_SIGNATURE_BYTES = 8
# Around its data, a chunk has a length, a type and a checksum of four bytes each.
_PNG_CHUNK_OVERHEAD = 12
_PNG_KEPT_CHUNKS = (b"IHDR", b"PLTE", b"tRNS", b"sRGB", b"pHYs", b"IDAT", b"IEND")

_JPEG_QUALITY = 95
# A segment starts with a marker of two bytes: this prefix, and the segment's type.
_JPEG_MARKER_BYTES = 2
_JPEG_MARKER_PREFIX = 0xFF
_JPEG_START_OF_SCAN = 0xDA
_JPEG_METADATA_SEGMENTS = (0xE1, 0xED, 0xFE)  # Exif, Photoshop and comments.


def measure_raster(content: bytes) -> tuple[float, float]:
    """Return the natural width and height of an image in points, when it stands upright.

    Programs write 72 dpi when they know no better, so only a finer resolution is believed.
    """
    picture = _decode(content)
    stated_dpi = float(picture.info.get("dpi", (0,))[0])
    dpi = round(stated_dpi) if _SCREEN_DPI < stated_dpi <= _FINEST_DPI else _SCREEN_DPI
    points_per_pixel = _POINTS_PER_INCH / dpi
    width = picture.width * points_per_pixel
    height = picture.height * points_per_pixel
    if picture.getexif().get(_EXIF_ORIENTATION) in _QUARTER_TURNS:
        return height, width
    return width, height


def convert_raster(content: bytes) -> tuple[bytes, str]:
    """Return an image as an upright PNG or JPEG without metadata, and the suffix for its file.

    Its pixels are encoded again only if the file cannot be used as it is.
    """
    picture = _decode(content)
    if picture.format in ("JPEG", "MPO"):
        if picture.getexif().get(_EXIF_ORIENTATION, _UPRIGHT) == _UPRIGHT:
            return _strip_jpeg_metadata(content), ".jpg"
        return _encode_upright(picture, "JPEG"), ".jpg"
    if picture.format == "PNG" and _is_plain_png(picture):
        return _strip_png_metadata(content), ".png"
    return _encode_upright(picture, "PNG"), ".png"


def _decode(content: bytes) -> "PIL.Image.Image":
    """Load an image, or refuse one that is too large, animated, damaged or of unknown format."""
    import PIL.Image

    too_large = f"has more than {IMAGE_PIXELS:,} pixels; save it smaller"
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = PIL.Image.open(io.BytesIO(content), formats=_FORMATS)
            if picture.width * picture.height > IMAGE_PIXELS:
                raise Diagnostic(too_large)
            # MPO is a camera's JPEG with further pictures, of which the first is the photo.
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


def _encode_upright(picture: "PIL.Image.Image", file_format: str) -> bytes:
    """Encode an image turned upright, in 8-bit colour and without metadata."""
    from PIL import ImageOps

    upright = ImageOps.exif_transpose(picture)
    if upright.mode.startswith("I"):  # Pillow would clip 16-bit greys to white.
        upright = upright.convert("I").point(lambda grey: grey / 256)
    upright = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
    upright.info.clear()
    stream = io.BytesIO()
    upright.save(stream, file_format, quality=_JPEG_QUALITY)
    return stream.getvalue()


def _is_plain_png(picture: "PIL.Image.Image") -> bool:
    """Whether a PNG is not interlaced, and states no orientation."""
    return not picture.info.get("interlace") and _EXIF_ORIENTATION not in picture.getexif()


def _strip_png_metadata(content: bytes) -> bytes:
    """Return a PNG file with only the chunks that are needed to show it."""
    kept = [content[:_PNG_SIGNATURE_BYTES]]
    start = _PNG_SIGNATURE_BYTES
    while start < len(content):
        data_length = int.from_bytes(content[start : start + 4])
        chunk_type = content[start + 4 : start + 8]
        end = start + _PNG_CHUNK_OVERHEAD + data_length
        if chunk_type in _PNG_KEPT_CHUNKS:
            kept.append(content[start:end])
        start = end
    return b"".join(kept)


def _strip_jpeg_metadata(content: bytes) -> bytes:
    """Return a JPEG file without the segments of metadata that come before its pixels."""
    kept = [content[:_JPEG_MARKER_BYTES]]
    start = _JPEG_MARKER_BYTES
    while content[start] == _JPEG_MARKER_PREFIX:
        segment_type = content[start + 1]
        if segment_type in (_JPEG_START_OF_SCAN, _JPEG_MARKER_PREFIX):
            break
        after_marker = start + _JPEG_MARKER_BYTES
        end = after_marker + int.from_bytes(content[after_marker : after_marker + 2])
        if segment_type not in _JPEG_METADATA_SEGMENTS:
            kept.append(content[start:end])
        start = end
    return b"".join(kept) + content[start:]
