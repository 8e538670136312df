"""Puts an import's files in place: all of them or none, and never over different ones."""

import contextlib
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path, write_atomically
from sphinx_testform.common.messages import join_names
from sphinx_testform.items.bank import Bank


@contextlib.contextmanager
def stage_files(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A temporary folder with the files, in which to read them as a build would."""
    with tempfile.TemporaryDirectory(prefix="testform-import-") as folder_name:
        folder = Path(folder_name).resolve()
        for name, content in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        yield folder


def read_back(folder: Path, bank: str, stimuli: str | None = None) -> Bank:
    """The bank in a staging folder, read from the files with these names.

    One that a build would refuse raises an `InputError`, and so is not delivered.
    """
    stimulus_files = [folder / stimuli] if stimuli else []
    try:
        return read_bank([folder / bank], stimulus_files, markup="markdown")
    except InputError as error:
        # A place in a temporary file would mean nothing to the user.
        staged_location = re.escape(format_path(folder / bank)) + r"(, (row|line) \d+)?"
        problems = [re.sub(staged_location, "As imported", problem) for problem in error.problems]
        raise InputError(*problems) from None


def deliver(files: Mapping[str, bytes], to: Path) -> None:
    """Write the files into the folder `to`. If that fails or is interrupted, undo it."""
    created_paths: list[Path] = []
    try:
        for path, content in _select_new_files(files, to).items():
            from_the_top = reversed([path, *path.parents])
            created_paths += [step for step in from_the_top if not step.exists()]
            write_atomically(path, content)
    except BaseException as error:
        _remove_paths(created_paths)
        if isinstance(error, OSError):
            raise InputError(f"{format_path(to)}: cannot write there ({error.strerror}).") from None
        raise


def _remove_paths(paths: list[Path]) -> None:
    """Remove files and empty folders, last first, as far as that is possible."""
    for path in reversed(paths):
        with contextlib.suppress(OSError):
            if path.is_dir():
                path.rmdir()
            else:
                path.unlink()


def _select_new_files(files: Mapping[str, bytes], to: Path) -> dict[Path, bytes]:
    """The files that the folder lacks, by path. One that it has with other content is an error."""
    if to.exists() and not to.is_dir():
        raise InputError(f"{format_path(to)} is a file. Give a folder to import to.")
    new_files = {}
    differing_names = []
    for name, content in files.items():
        path = to / name
        if not path.exists():
            new_files[path] = content
        elif path.read_bytes() != content:
            differing_names.append(name)
    if differing_names:
        raise InputError(
            f"{format_path(to)} already has a different {join_names(differing_names)}. "
            "Nothing was written. Import to another folder, or remove what is there first."
        )
    return new_files
