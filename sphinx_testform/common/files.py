"""Writing files whole, and naming paths and commands in messages, on every system."""

import os
import re
import shlex
import sys
import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

# In seconds. On Windows a virus scanner or an indexer holds a new file for a moment.
_WAITS_ON_WINDOWS = (0.05, 0.2, 0.5)


def write_atomically(path: Path, content: bytes | str) -> None:
    """A reader sees the old file or the new one, never half of one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.tmp")  # Short, as Windows limits a path.
    try:
        with draft.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        for wait in _WAITS_ON_WINDOWS if sys.platform == "win32" else ():
            with suppress(PermissionError):
                draft.replace(path)
                return
            time.sleep(wait)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def file_failure(error: OSError) -> str:
    if not isinstance(error.filename, str | Path):
        return str(error)
    advice = " Close it if it is open." if isinstance(error, PermissionError) else ""
    return f"{shown_path(Path(error.filename))}: {error.strerror}.{advice}"


def is_reserved_on_windows(name: str) -> bool:
    """Windows takes `aux`, and so `aux.lock.json`, for a device."""
    return bool(re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)[0-9¹²³]", name.partition(".")[0]))


def image_bytes(path: Path) -> bytes:
    """The same in every checkout: an SVG is text, to which git may give either line ending."""
    content = path.read_bytes()
    return content.replace(b"\r\n", b"\n") if path.suffix.lower() == ".svg" else content


def relative_path(path: Path, start: Path) -> str:
    try:
        return os.path.relpath(path, start)
    except ValueError:  # On Windows, another drive.
        return str(path.absolute())


def shown_path(path: Path) -> str:
    """The path as messages give it: relative to the working folder when it lies inside."""
    try:
        return str(path.resolve().relative_to(Path.cwd().resolve()))
    except ValueError:
        return str(path)


def shown_command(words: Iterable[str]) -> str:
    """A command as the user's shell takes it."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(map(_windows_word, words))


def _windows_word(word: str) -> str:
    """Double quotes suit both cmd and PowerShell, unless PowerShell would expand the text."""
    if "MSYSTEM" in os.environ:  # Git Bash
        return shlex.quote(word)
    if re.fullmatch(r"[\w.:/\\-]+", word):
        return word
    # cmd sets PROMPT, and PowerShell does not.
    if re.search("[$`]", word) and "PROMPT" not in os.environ:
        return "'" + word.replace("'", "''") + "'"
    return '"' + re.sub(r"\\+$", r"\g<0>\g<0>", word) + '"'
