"""What a builder last wrote for each test, and from what, so that a rebuild can skip it.

It holds no item text or key, since the doctree folder may be published with the site.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path, relative_path, write_atomically

_FIELDS = ("watched", "outputs", "forms", "inserts", "digest")
_FOLDER_TAG_LENGTH = 12

# What the manifest says of one test: a list of texts for each of the fields.
_Entry = dict[str, list[str]]


def hash_files(paths: Iterable[Path], salt: str = "") -> str:
    """A digest of the names and contents of files, and of all that is in folders.

    It never depends on the files' times, which a checkout or a copy sets at will.
    """
    digest = hashlib.sha256(salt.encode())
    for path in paths:
        files = sorted(path.rglob("*")) if path.is_dir() else [path]
        for file in files:
            digest.update(os.fsencode(file.name))
            with suppress(OSError):  # What cannot be read counts by its name alone.
                digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


class Manifest:
    """The record of what one builder has written into one output folder, with an entry per test.

    An entry has the files that the test was found to depend on (`watched`), those that it wrote
    (`outputs`), and the LaTeX that shows each form (`forms` and `inserts`). Its `digest` covers
    all those and the test's inputs. It is empty until the test is marked current.
    """

    def __init__(self, cache: Path, builder: str, srcdir: Path, outdir: Path) -> None:
        self.srcdir = srcdir
        self.outdir = outdir
        # The path is relative, so that a project which is moved still knows its old files.
        folder_digest = hashlib.sha256(os.fsencode(relative_path(outdir, cache))).hexdigest()
        self.path = cache / f"outputs-{builder}-{folder_digest[:_FOLDER_TAG_LENGTH]}.json"
        self.entries = _read_entries(self.path)

    def is_current(self, test: str, input_digest: str) -> bool:
        """Whether a test was marked current, and none of its inputs or outputs has changed."""
        if test not in self.entries:
            return False
        return self.entries[test]["digest"] == [self._hash_entry(test, input_digest)]

    def get_outputs(self, test: str) -> list[Path]:
        """The files and folders that a test last wrote, but for any outside the output folder."""
        if test not in self.entries:
            return []
        names = self.entries[test]["outputs"]
        paths = (Path(os.path.normpath(self.outdir / name)) for name in names)
        return [path for path in paths if self.outdir in path.parents]

    def get_inserts(self, test: str) -> dict[str, str]:
        """The LaTeX that shows each of a test's forms in the project's own PDF, by form name."""
        entry = self.entries[test]
        return dict(zip(entry["forms"], entry["inserts"], strict=False))

    def record(
        self,
        test: str,
        outputs: Collection[Path],
        watched: Iterable[Path] = (),
        inserts: Mapping[str, str] | None = None,
    ) -> None:
        """Give a test a new entry, and delete what it wrote before and no longer does.

        The entry is not yet current.
        """
        stale_paths = set(self.get_outputs(test)).difference(outputs)
        for path in sorted(stale_paths):
            try:
                _delete(path)
            except OSError as error:
                raise InputError(
                    f"{format_path(path)} is out of date, and cannot be deleted: "
                    f"{error.strerror}. Close it if it is open."
                ) from None
        inserts = inserts or {}
        self.entries[test] = {
            "watched": sorted({relative_path(path, self.srcdir) for path in watched}),
            "outputs": sorted(relative_path(path, self.outdir) for path in outputs),
            "forms": list(inserts),
            "inserts": list(inserts.values()),
            "digest": [],
        }
        self._save()

    def forget(self, test: str) -> None:
        """Delete a test's outputs and its entry.

        Windows keeps a file that a viewer has open. Such a file stays in the entry, so that the
        next build tries again.
        """
        for path in self.get_outputs(test):
            with suppress(OSError):
                _delete(path)
        undeleted = [path for path in self.get_outputs(test) if path.exists()]
        if undeleted:
            self.record(test, undeleted)
        else:
            self.entries.pop(test, None)
            self._save()

    def mark_current(self, test: str, input_digest: str) -> None:
        """Let later builds skip a test, for as long as its inputs and outputs stay as they are."""
        self.entries[test]["digest"] = [self._hash_entry(test, input_digest)]
        self._save()

    def _hash_entry(self, test: str, input_digest: str) -> str:
        """A digest of a test's inputs, and of its watched files and outputs as they are on disk."""
        watched = [self.srcdir / name for name in self.entries[test]["watched"]]
        salt = input_digest + repr(self.get_inserts(test))
        return hash_files([*watched, *self.get_outputs(test)], salt)

    def _save(self) -> None:
        write_atomically(self.path, json.dumps(self.entries))


def _read_entries(path: Path) -> dict[str, _Entry]:
    """The entries of a manifest file by test, or none if the file is missing or damaged."""
    entries = {}
    try:
        for test, entry in json.loads(path.read_bytes()).items():
            entries[test] = {name: list(map(str, entry[name])) for name in _FIELDS}
    except (OSError, ValueError, AttributeError, TypeError, KeyError):
        return {}
    return entries


def _delete(path: Path) -> None:
    """Delete a file, or a folder with all that is in it."""
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
