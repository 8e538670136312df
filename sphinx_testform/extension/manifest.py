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
from sphinx_testform.common.files import relative_path, shown_path, write_atomically

_FIELDS = ("watched", "outputs", "forms", "inserts", "digest")


def files_digest(paths: Iterable[Path], salt: str = "") -> str:
    """By content, never by time: a checkout or a copy sets times at will."""
    total = hashlib.sha256(salt.encode())
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            total.update(os.fsencode(file.name))
            with suppress(OSError):
                total.update(hashlib.sha256(file.read_bytes()).digest())
    return total.hexdigest()


class Manifest:
    def __init__(self, cache: Path, builder: str, srcdir: Path, outdir: Path) -> None:
        self.srcdir, self.outdir = srcdir, outdir
        # Relative, so that a project which is moved still knows its old files.
        folder_tag = hashlib.sha256(os.fsencode(relative_path(outdir, cache))).hexdigest()[:12]
        self.path = cache / f"outputs-{builder}-{folder_tag}.json"
        self.entries: dict[str, dict[str, list[str]]] = {}
        with suppress(OSError, ValueError, AttributeError, TypeError, KeyError):  # If damaged.
            self.entries = {
                test: {name: list(map(str, entry[name])) for name in _FIELDS}
                for test, entry in json.loads(self.path.read_bytes()).items()
            }

    def is_current(self, test: str, inputs: str) -> bool:
        return test in self.entries and self.entries[test]["digest"] == [self._digest(test, inputs)]

    def outputs(self, test: str) -> list[Path]:
        names = self.entries[test]["outputs"] if test in self.entries else []
        paths = (Path(os.path.normpath(self.outdir / name)) for name in names)
        return [path for path in paths if self.outdir in path.parents]

    def inserts(self, test: str) -> dict[str, str]:
        """By form, the LaTeX that shows it in the project's own PDF."""
        entry = self.entries[test]
        return dict(zip(entry["forms"], entry["inserts"], strict=False))

    def record(
        self,
        test: str,
        outputs: Collection[Path],
        watched: Iterable[Path] = (),
        inserts: Mapping[str, str] | None = None,
    ) -> None:
        """Deletes what the test wrote before and no longer does. The entry is not yet current."""
        for stale in sorted(set(self.outputs(test)).difference(outputs)):
            try:
                _delete(stale)
            except OSError as error:
                raise InputError(
                    f"{shown_path(stale)} is out of date, and cannot be deleted: "
                    f"{error.strerror}. Close it if it is open."
                ) from None
        self.entries[test] = {
            "watched": sorted({relative_path(path, self.srcdir) for path in watched}),
            "outputs": sorted(relative_path(path, self.outdir) for path in outputs),
            "forms": list(inserts or {}),
            "inserts": list((inserts or {}).values()),
            "digest": [],
        }
        self._save()

    def forget(self, test: str) -> None:
        """Windows keeps a file that a viewer has open. The next build tries that one again."""
        for path in self.outputs(test):
            with suppress(OSError):
                _delete(path)
        if left := [path for path in self.outputs(test) if path.exists()]:
            self.record(test, left)
        else:
            self.entries.pop(test, None)
            self._save()

    def mark_current(self, test: str, inputs: str) -> None:
        self.entries[test]["digest"] = [self._digest(test, inputs)]
        self._save()

    def _digest(self, test: str, inputs: str) -> str:
        watched = (self.srcdir / name for name in self.entries[test]["watched"])
        return files_digest([*watched, *self.outputs(test)], inputs + repr(self.inserts(test)))

    def _save(self) -> None:
        write_atomically(self.path, json.dumps(self.entries))


def _delete(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
