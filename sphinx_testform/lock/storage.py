"""Reads and writes lock files."""

import getpass
import json
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import file_failure, shown_path, write_atomically
from sphinx_testform.common.progress import Progress
from sphinx_testform.lock.hashing import hash_parts
from sphinx_testform.lock.model import NEWEST_FORMAT, Lock

_RESTORE = "It has been left as it is. Restore it from version control."


def lock_exists(path: Path) -> bool:
    """A broken link counts, so that it is reported and not replaced by new forms."""
    return path.exists() or path.is_symlink()


def read_lock(path: Path) -> Lock:
    file = shown_path(path)
    try:
        raw = path.read_bytes()
        # PowerShell writes UTF-16 for `git show … > old.json`.
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{file}: cannot read the lock ({error.strerror}).") from None
    except UnicodeDecodeError:
        raise InputError(f"{file}: the lock is damaged (not UTF-8 text). {_RESTORE}") from None
    if marker := re.search(r"^(<{7}|={7}|>{7})", text, re.MULTILINE):
        line = text.count("\n", 0, marker.start()) + 1
        raise InputError(
            f"{Location(file, line)}: the lock holds merge conflict markers, and has been left as "
            "it is. Take one side whole (git checkout --ours or --theirs) and run testform update."
        )
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        where = Location(file, getattr(error, "lineno", None))
        cause = getattr(error, "msg", error)
        raise InputError(f"{where}: the lock is damaged ({cause}). {_RESTORE}") from None
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{file}: the lock is damaged (no format number). {_RESTORE}")
    if version > NEWEST_FORMAT:
        raise InputError(
            f"{file}: the lock has format {version}, and this release reads none newer than "
            f"{NEWEST_FORMAT}. It has been left as it is. Upgrade sphinx-testform."
        )
    try:
        return Lock.model_validate(document)
    except ValidationError as error:
        fault = error.errors()[0]
        wrong = "is missing" if fault["type"] == "missing" else "has a wrong value"
        cause = f"{'.'.join(map(str, fault['loc']))} {wrong}"
        raise InputError(f"{file}: the lock is damaged ({cause}). {_RESTORE}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A careless merge can leave a field twice, and JSON would quietly keep the last."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f'"{name}" is given twice')
        fields[name] = value
    return fields


def write_lock(path: Path, lock: Lock) -> None:
    try:
        write_atomically(path.resolve(), lock_text(lock))
    except OSError as error:
        raise InputError(f"cannot write the lock {file_failure(error)}") from None


@contextmanager
def guard_lock(path: Path, progress: Progress) -> Iterator[None]:
    """Makes a second build wait for the first one's lock, rather than write another."""
    from filelock import FileLock, Timeout

    user = ""
    with suppress(KeyError, OSError, ImportError):  # Windows, with no USERNAME, raises the last.
        user = getpass.getuser()
    name = f"testform-{hash_parts(user, str(path.resolve()))}.guard"
    guard = FileLock(Path(tempfile.gettempdir()) / name)
    try:
        guard.acquire(timeout=0)
    except Timeout:
        progress(f"waiting for another process that writes {shown_path(path)}")
        guard.acquire()
    try:
        yield
    finally:
        guard.release()


def lock_text(lock: Lock) -> str:
    return _json(lock.model_dump(exclude_defaults=True), ()) + "\n"


def _json(value: Any, path: tuple[str | int, ...]) -> str:
    """JSON with each item, rule and record on a line of its own, so that a diff reads well."""
    is_list_entry = bool(path) and isinstance(path[-1], int)
    is_record = len(path) == 2 and path[0] in ("items", "stimuli")
    if not isinstance(value, dict | list) or not value or is_list_entry or is_record:
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, dict):
        parts = [f"{_json(name, ())}: {_json(part, (*path, name))}" for name, part in value.items()]
    else:
        parts = [_json(part, (*path, index)) for index, part in enumerate(value)]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    indent = "\n" + "  " * len(path)
    return opening + ",".join(f"{indent}  {part}" for part in parts) + indent + closing
