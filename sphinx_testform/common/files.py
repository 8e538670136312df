"""Portable file handling: atomic writes, and paths and commands as messages show them."""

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
# A temporary name is short, because Windows limits the length of a path.
_TEMPORARY_NAME_CHARACTERS = 12
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)
# An argument that no Windows shell needs in quotes, such as C:\exams\bank-1.csv.
_PLAIN_ARGUMENT = re.compile(r"[\w.:/\\-]+")


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write a file so that a reader sees the old content or the new, never a part of either.

    Text is written as UTF-8. Missing folders are made.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex[:_TEMPORARY_NAME_CHARACTERS]}.tmp")
    try:
        with temporary.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        _move_with_retries(temporary, path)
    except OSError as error:
        # The user knows the file by its final name, not by the temporary one.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _move_with_retries(source: Path, target: Path) -> None:
    """Move a file over another. On Windows, wait and try again while either is held."""
    if sys.platform == "win32":
        for wait in _WAITS_ON_WINDOWS:
            with suppress(PermissionError):
                source.replace(target)
                return
            time.sleep(wait)
    source.replace(target)


def describe_file_error(error: OSError) -> str:
    """The message for a file operation that failed, with the file's name if that is known."""
    if not isinstance(error.filename, str | Path):
        return str(error)
    message = f"{format_path(Path(error.filename))}: {error.strerror}."
    if isinstance(error, PermissionError):
        message += " Close it if it is open."
    return message


def is_reserved_on_windows(name: str) -> bool:
    """Whether Windows takes a file name for a device, as it does `aux` and so `aux.lock.json`."""
    stem = name.partition(".")[0]
    return _WINDOWS_DEVICE.fullmatch(stem) is not None


def read_image_bytes(path: Path) -> bytes:
    """The content of an image file, made the same in every checkout.

    An SVG is text, to which git may give either line ending.
    """
    content = path.read_bytes()
    if path.suffix.lower() == ".svg":
        return content.replace(b"\r\n", b"\n")
    return content


def relative_path(path: Path, start: Path) -> str:
    """The path from the folder `start`, or the absolute path if no relative one exists."""
    try:
        return os.path.relpath(path, start)
    except ValueError:  # On Windows, the two are on different drives.
        return str(path.absolute())


def format_path(path: Path) -> str:
    """The path as messages give it: relative to the working folder when it lies inside."""
    try:
        return str(path.resolve().relative_to(Path.cwd().resolve()))
    except ValueError:
        return str(path)


def format_command(words: Iterable[str]) -> str:
    """A command line, quoted for the user's shell."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(map(_quote_for_windows, words))


def _quote_for_windows(argument: str) -> str:
    """One argument, quoted for the Windows shell that seems to be in use.

    Double quotes suit both cmd and PowerShell, unless PowerShell would expand the text.
    """
    is_git_bash = "MSYSTEM" in os.environ
    if is_git_bash:
        return shlex.quote(argument)
    if _PLAIN_ARGUMENT.fullmatch(argument):
        return argument
    is_powershell = "PROMPT" not in os.environ  # cmd sets PROMPT, and PowerShell does not.
    if is_powershell and re.search("[$`]", argument):
        return "'" + argument.replace("'", "''") + "'"
    # Backslashes at the end are doubled, or they would escape the closing quote.
    return '"' + re.sub(r"\\+$", r"\g<0>\g<0>", argument) + '"'
