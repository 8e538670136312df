"""From a file to its text, whatever program saved it."""

import codecs
import re
from pathlib import Path

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import in_spec, quoted
from sphinx_testform.tables.code_pages import is_plainly_western, likeliest_code_page

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 2**20


def read_bytes(path: Path) -> bytes:
    file = shown_path(path)
    try:
        if not path.is_file():
            found = "this is not a file" if path.exists() else "there is no such file"
            raise InputError(f"{file}: {found}. Check the path.")
        if path.stat().st_size > limits.FILE_BYTES:
            raise InputError(f"{file}: a file may be {limits.FILE_BYTES // 2**20} MB. Split it.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: cannot read the file ({error.strerror}).") from None


def read_text(path: Path, encoding: str | None = None, findings: Findings | None = None) -> str:
    return decode_text(read_bytes(path), shown_path(path), encoding, findings)


def decode_text(
    raw: bytes, file: str, encoding: str | None = None, findings: Findings | None = None
) -> str:
    """The text, with `\\n` line ends. `encoding` is for files that are not Unicode.

    A code page that has to be guessed is a warning in `findings`, or an error without them.
    """
    known = _unicode_encoding(raw) or encoding
    encoding = known or _code_page(raw, file, findings)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if not known:
            raise _unknown_encoding(file) from None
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
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def _unicode_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _is_utf8(raw):
        return "utf-8"
    # UTF-8 with a stray byte is still UTF-8: as a code page, all its accents would be garbled.
    text = raw.decode("utf-8", "ignore")
    readable = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if len(raw) - len(text.encode()) <= readable else None


def _is_utf8(raw: bytes) -> bool:
    """Piece by piece, so as not to hold a large file twice more."""
    pieces = (raw[start : start + _SAMPLE_BYTES] for start in range(0, len(raw), _SAMPLE_BYTES))
    try:
        for _ in codecs.iterdecode(pieces, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _unknown_encoding(file: str) -> InputError:
    return InputError(
        f"{file}: the text is not Unicode, and its encoding cannot be told. Save the file as "
        f"UTF-8, or name the code page with {in_spec('encoding: …')}."
    )


def _code_page(raw: bytes, file: str, findings: Findings | None) -> str:
    lines = (line for line in raw.splitlines() if not line.isascii())
    sample = b"\n".join(lines)[:_SAMPLE_BYTES]
    if is_plainly_western(sample) or b"\0" in raw:
        return "windows-1252"
    guess = likeliest_code_page(sample)
    if guess is None:
        raise _unknown_encoding(file)
    words = (word for word in sample.decode(guess, "replace").split() if not word.isascii())
    example = quoted(next(words, ""))
    if findings is None:
        raise InputError(
            f"{file}: the encoding is not certain (as {guess}, it has {example}). "
            "Save the file as UTF-8."
        )
    findings.warn(
        Kind.GUESSED_ENCODING,
        f"The encoding was guessed. Save as UTF-8, or set {in_spec(f'encoding: {guess}')} "
        "if the text reads right",
        f"{file} ({example})",
    )
    return guess
