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

UNPACKED_BYTES = 500 * 2**20
ARCHIVE_FILES = 500_000

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


def resolve(reference: str, beside: str) -> str:
    """The name in the package that a reference in the file `beside` points to."""
    path = unquote(re.split("[?#]", reference.strip())[0]).replace("\\", "/")
    name = posixpath.normpath(posixpath.join(posixpath.dirname(beside), path))
    if re.match(r"[A-Za-z][A-Za-z0-9+.-]*:|/", path) or name.split("/")[0] == "..":
        raise Diagnostic(f"it refers to {reference}, which is outside the package or folder")
    return name


class Package(ABC):
    def __init__(self) -> None:
        self._contents: dict[str, bytes | None] = {}

    @abstractmethod
    def names(self) -> list[str]:
        """Every file, sorted, with / between folders."""

    def read(self, name: str) -> bytes | None:
        """The file's content, or `None` if there is no such file. It is unpacked only once."""
        if name not in self._contents:
            self._contents[name] = self._load(name)
        return self._contents[name]

    @abstractmethod
    def _load(self, name: str) -> bytes | None: ...


class Folder(Package):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path.resolve()

    def names(self) -> list[str]:
        files = (path for path in self.path.rglob("*") if path.is_file())
        return sorted(path.relative_to(self.path).as_posix() for path in files)

    def _load(self, name: str) -> bytes | None:
        try:
            path = (self.path / name).resolve()
            if not path.is_relative_to(self.path):
                raise Diagnostic(f"{name} is a link that leads outside the folder")
            return read_bytes(path) if path.is_file() else None
        except (OSError, ValueError, RuntimeError):
            return None


class Archive(Package):
    def __init__(self, content: bytes, file: str) -> None:
        super().__init__()
        self.file = file
        try:
            self.archive = zipfile.ZipFile(BytesIO(content))
        except _DAMAGE as error:
            raise self._damaged(error) from None
        entries = [entry for entry in self.archive.infolist() if entry.filename[-1:] != "/"]
        if len(entries) > ARCHIVE_FILES or sum(e.file_size for e in entries) > UNPACKED_BYTES:
            raise InputError(
                f"{file}: an archive may hold {ARCHIVE_FILES:,} files, and "
                f"{UNPACKED_BYTES // 2**20:,} MB once unpacked. Export it in parts."
            )
        self.entries = {posixpath.normpath(e.filename.replace("\\", "/")): e for e in entries}
        for name, entry in self.entries.items():
            if re.match(r"/|\.\./|[A-Za-z]:", name):
                raise InputError(f"{file}: its entry {name} points outside the archive.")
            if entry.file_size > limits.FILE_BYTES:
                raise InputError(
                    f"{file}: {name} is over {limits.FILE_BYTES // 2**20} MB unpacked."
                )

    def names(self) -> list[str]:
        return sorted(self.entries)

    def _load(self, name: str) -> bytes | None:
        if (entry := self.entries.get(name)) is None:
            return None
        # Only these two are unpacked a piece at a time, whatever size the entry claims.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{self.file}: {name} is not compressed as a plain zip. Zip it anew.")
        try:
            with self.archive.open(entry) as stream:
                return stream.read(entry.file_size + 1)
        except _DAMAGE as error:
            raise self._damaged(error) from None

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"{self.file}: the archive is damaged or locked ({error}).")
