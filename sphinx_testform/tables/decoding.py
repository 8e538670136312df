"""Reads a file as text, whatever encoding it was saved in."""

import codecs
import re
from pathlib import Path

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import cite_setting, quote
from sphinx_testform.tables.code_pages import WESTERN, guess_code_page, is_plainly_western

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_MEGABYTE = 2**20
_CHUNK_BYTES = _MEGABYTE
_CODE_PAGE_SAMPLE_BYTES = _MEGABYTE
# A file with no mark is UTF-16 if, among its first 400 bytes, more than one in 8 is zero.
_UTF16_SAMPLE_BYTES = 400
_UTF16_BYTES_PER_ZERO = 8
_DOS_END_OF_FILE = "\x1a"


def read_bytes(path: Path) -> bytes:
    """The content of a file. One that is missing, unreadable or too large is an `InputError`."""
    file = format_path(path)
    try:
        if not path.is_file():
            problem = "this is not a file" if path.exists() else "there is no such file"
            raise InputError(f"{file}: {problem}. Check the path.")
        if path.stat().st_size > limits.FILE_BYTES:
            megabytes = limits.FILE_BYTES // _MEGABYTE
            raise InputError(f"{file}: a file may be {megabytes} MB. Split it.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: cannot read the file ({error.strerror}).") from None


def read_text(path: Path, encoding: str | None = None, findings: Findings | None = None) -> str:
    """The text of a file, decoded as `decode_text` describes."""
    return decode_text(read_bytes(path), format_path(path), encoding, findings)


def decode_text(
    raw: bytes, file: str, encoding: str | None = None, findings: Findings | None = None
) -> str:
    """The text that a file's bytes hold, with `\\n` line ends.

    The given `encoding` is used only if the file is not Unicode. A code page that has to be
    guessed is a warning in `findings`, or an error without them.
    """
    known_encoding = _detect_unicode_encoding(raw) or encoding
    encoding = known_encoding or _choose_code_page(raw, file, findings)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if not known_encoding:
            raise _make_unknown_encoding_error(file) from None
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{Location(file, line)}: a character here is not valid {encoding}. "
            "Type it again, and save the file as UTF-8."
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"{file}: cannot be read as {encoding}. Save it as UTF-8.") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{Location(file, line)}: there is a NUL character here, so this is not plain text. "
            "Remove it, or save the file as UTF-8 text."
        )
    text = text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE)
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    return text


def _detect_unicode_encoding(raw: bytes) -> str | None:
    """The Unicode encoding of the bytes, or None if they seem to be in a code page."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:_UTF16_SAMPLE_BYTES]
    if head.count(0) > len(head) // _UTF16_BYTES_PER_ZERO:
        # An ASCII character has its zero second in little-endian, and first in big-endian.
        is_little_endian = head[1::2].count(0) > head[::2].count(0)
        return "utf-16-le" if is_little_endian else "utf-16-be"
    if _is_utf8(raw) or _is_mostly_utf8(raw):
        return "utf-8"
    return None


def _is_utf8(raw: bytes) -> bool:
    """Whether the bytes are valid UTF-8.

    They are decoded in chunks, so as not to hold a large file twice more.
    """
    chunks = (raw[start : start + _CHUNK_BYTES] for start in range(0, len(raw), _CHUNK_BYTES))
    try:
        for _ in codecs.iterdecode(chunks, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(raw: bytes) -> bool:
    """Whether the bytes have no more faults, as UTF-8, than valid characters beyond ASCII.

    UTF-8 with a stray byte is still UTF-8: as a code page, all its accents would be garbled.
    """
    text = raw.decode("utf-8", "ignore")
    non_ascii_characters = len(text) - len(text.encode("ascii", "ignore"))
    stray_bytes = len(raw) - len(text.encode())
    return stray_bytes <= non_ascii_characters


def _choose_code_page(raw: bytes, file: str, findings: Findings | None) -> str:
    """The code page in which to read a file that is not Unicode and whose encoding is not given."""
    non_ascii_lines = (line for line in raw.splitlines() if not line.isascii())
    sample = b"\n".join(non_ascii_lines)[:_CODE_PAGE_SAMPLE_BYTES]
    # A file with a NUL is not text, and is refused once decoded. No guess is needed for that.
    if is_plainly_western(sample) or b"\0" in raw:
        return WESTERN
    guess = guess_code_page(sample)
    if guess is None:
        raise _make_unknown_encoding_error(file)
    words = sample.decode(guess, "replace").split()
    example = quote(next((word for word in words if not word.isascii()), ""))
    if findings is None:
        raise InputError(
            f"{file}: the encoding is not certain (as {guess}, it has {example}). "
            "Save the file as UTF-8."
        )
    findings.warn(
        Kind.GUESSED_ENCODING,
        f"The encoding was guessed. Save as UTF-8, or set {cite_setting(f'encoding: {guess}')} "
        "if the text reads right",
        f"{file} ({example})",
    )
    return guess


def _make_unknown_encoding_error(file: str) -> InputError:
    return InputError(
        f"{file}: the text is not Unicode, and its encoding cannot be told. Save the file as "
        f"UTF-8, or name the code page with {cite_setting('encoding: …')}."
    )
