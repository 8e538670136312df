"""Small tables kept between builds. Losing one, or part of one, only costs time."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from sphinx_testform.common.files import write_atomically
from sphinx_testform.paper.engine.digests import digest


class Cache:
    """One table, kept as a JSON file with a checksum. With no folder, it remembers nothing."""

    def __init__(self, folder: Path | None, name: str) -> None:
        self._path = folder / f"{name}.json" if folder else None

    def read(self) -> dict[str, Any]:
        """The stored entries, or none if the file is missing or damaged."""
        if self._path is None:
            return {}
        try:
            stored = json.loads(self._path.read_bytes())
            is_whole = stored["checksum"] == digest(json.dumps(stored["entries"]))
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            return {}
        return stored["entries"] if is_whole else {}

    def write(self, entries: dict[str, Any]) -> None:
        """Replace the stored entries. A failure to write is ignored."""
        if self._path is not None:
            stored = {"checksum": digest(json.dumps(entries)), "entries": entries}
            with suppress(OSError):
                write_atomically(self._path, json.dumps(stored))

    def add(self, entries: dict[str, Any]) -> None:
        """Store more entries, and keep what another build has stored meanwhile."""
        self.write(self.read() | entries)
