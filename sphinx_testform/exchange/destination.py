"""Puts an import's files in place: all of them or none, and never over different ones."""

import contextlib
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path, write_atomically
from sphinx_testform.common.messages import listing
from sphinx_testform.items.bank import Bank


@contextlib.contextmanager
def staging_folder(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A temporary folder with the files, in which to read them as a build would."""
    with tempfile.TemporaryDirectory(prefix="testform-import-") as name:
        folder = Path(name).resolve()
        for file, content in files.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(content)
        yield folder


def read_back(folder: Path, bank: str, stimuli: str | None = None) -> Bank:
    """The bank in a staging folder. One that a build would refuse is not delivered."""
    try:
        return read_bank([folder / bank], [folder / stimuli] if stimuli else [], markup="markdown")
    except InputError as error:
        place = re.escape(shown_path(folder / bank)) + r"(, (row|line) \d+)?"
        raise InputError(*(re.sub(place, "As imported", p) for p in error.problems)) from None


def deliver(files: Mapping[str, bytes], to: Path) -> None:
    created: list[Path] = []
    try:
        new = _new_files(files, to)
        for path, content in new.items():
            created += [each for each in reversed([path, *path.parents]) if not each.exists()]
            write_atomically(path, content)
    except BaseException as error:
        for path in reversed(created):
            with contextlib.suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()
        if isinstance(error, OSError):
            raise InputError(f"{shown_path(to)}: cannot write there ({error.strerror}).") from None
        raise


def _new_files(files: Mapping[str, bytes], to: Path) -> dict[Path, bytes]:
    if to.exists() and not to.is_dir():
        raise InputError(f"{shown_path(to)} is a file. Give a folder to import to.")
    present = [name for name in files if (to / name).exists()]
    if differing := [name for name in present if (to / name).read_bytes() != files[name]]:
        raise InputError(
            f"{shown_path(to)} already has a different {listing(differing)}. "
            "Nothing was written. Import to another folder, or remove what is there first."
        )
    return {to / name: content for name, content in files.items() if not (to / name).exists()}
