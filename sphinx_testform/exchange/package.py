"""The files that an import may read: those of one archive, or under one folder.

An archive is never unpacked to disk, so no name in it can decide where anything is written.
"""

import posixpath
import re
import zipfile
import zlib
from abc import ABC, abstractmethod
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.tables.decoding import read_bytes

_MEGABYTE = 2**20
# The most that one archive may hold.
UNPACKED_BYTES = 500 * _MEGABYTE
ARCHIVE_FILES = 500_000

# The start of `https://host/a.png` or `/etc/a.png`.
_ABSOLUTE_REFERENCE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|/")
# The start of `/a.xml`, `../a.xml` or `C:a.xml`.
_ENTRY_OUTSIDE = re.compile(r"/|\.\./|[A-Za-z]:")
# All that zipfile raises for an archive that is damaged or has a password.
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


def resolve_reference(reference: str, referring_file: str) -> str:
    """The name in the package of the file that a relative URL points to."""
    without_query = re.split("[?#]", reference.strip())[0]
    path = unquote(without_query).replace("\\", "/")
    name = posixpath.normpath(posixpath.join(posixpath.dirname(referring_file), path))
    if _ABSOLUTE_REFERENCE.match(path) or name.split("/")[0] == "..":
        raise Diagnostic(f"it refers to {reference}, which is outside the package or folder")
    return name


class Package(ABC):
    """A set of files that are read by name, each only once."""

    def __init__(self) -> None:
        self._contents: dict[str, bytes | None] = {}

    @abstractmethod
    def list_files(self) -> list[str]:
        """The name of every file, sorted, with / between folders."""

    def read(self, name: str) -> bytes | None:
        """The file's content, or `None` if there is no such file."""
        if name not in self._contents:
            self._contents[name] = self._load(name)
        return self._contents[name]

    @abstractmethod
    def _load(self, name: str) -> bytes | None:
        """The file's content, read afresh, or `None` if there is no such file."""


class Folder(Package):
    """The files under a folder on disk. A link that leads out of it is not followed."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path.resolve()

    def list_files(self) -> list[str]:
        """The name of every file under the folder, at any depth."""
        files = (path for path in self.path.rglob("*") if path.is_file())
        return sorted(path.relative_to(self.path).as_posix() for path in files)

    def _load(self, name: str) -> bytes | None:
        try:
            path = (self.path / name).resolve()
            if not path.is_relative_to(self.path):
                raise Diagnostic(f"{name} is a link that leads outside the folder")
            return read_bytes(path) if path.is_file() else None
        except (OSError, ValueError, RuntimeError):
            # No file can have this name, or its links form a loop.
            return None


class Archive(Package):
    """The files of a zip archive in memory. `file` is the archive's name in messages."""

    def __init__(self, content: bytes, file: str) -> None:
        super().__init__()
        self.file = file
        try:
            self.archive = zipfile.ZipFile(BytesIO(content))
        except _ZIP_ERRORS as error:
            raise self._explain_damage(error) from None
        entries = [entry for entry in self.archive.infolist() if not entry.filename.endswith("/")]
        self._check_total_size(entries)
        self.entries = {
            posixpath.normpath(entry.filename.replace("\\", "/")): entry for entry in entries
        }
        for name, entry in self.entries.items():
            self._check_entry(name, entry)

    def list_files(self) -> list[str]:
        """The name of every entry that is not a folder."""
        return sorted(self.entries)

    def _check_total_size(self, entries: list[zipfile.ZipInfo]) -> None:
        """Refuse an archive with too many files, or too many bytes once unpacked."""
        unpacked_bytes = sum(entry.file_size for entry in entries)
        if len(entries) > ARCHIVE_FILES or unpacked_bytes > UNPACKED_BYTES:
            raise InputError(
                f"{self.file}: an archive may hold {ARCHIVE_FILES:,} files, and "
                f"{UNPACKED_BYTES // _MEGABYTE:,} MB once unpacked. Export it in parts."
            )

    def _check_entry(self, name: str, entry: zipfile.ZipInfo) -> None:
        """Refuse an entry that is too large, or whose name leads out of the archive."""
        if _ENTRY_OUTSIDE.match(name):
            raise InputError(f"{self.file}: its entry {name} points outside the archive.")
        if entry.file_size > limits.FILE_BYTES:
            raise InputError(
                f"{self.file}: {name} is over {limits.FILE_BYTES // _MEGABYTE} MB unpacked."
            )

    def _load(self, name: str) -> bytes | None:
        entry = self.entries.get(name)
        if entry is None:
            return None
        # Only these two are unpacked a piece at a time, whatever size the entry claims.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{self.file}: {name} is not compressed as a plain zip. Zip it anew.")
        try:
            with self.archive.open(entry) as stream:
                return stream.read(entry.file_size + 1)
        except _ZIP_ERRORS as error:
            raise self._explain_damage(error) from None

    def _explain_damage(self, error: Exception) -> InputError:
        """The user's error for one of `_ZIP_ERRORS`."""
        return InputError(f"{self.file}: the archive is damaged or locked ({error}).")
