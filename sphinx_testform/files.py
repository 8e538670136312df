"""Writing files whole, and naming paths and commands in messages, on every system."""

import os
import re
import shlex
import sys
import uuid
from collections.abc import Iterable
from pathlib import Path


def write_atomically(path: Path, content: bytes | str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def image_bytes(path: Path) -> bytes:
    """The same in every checkout: an SVG is text, to which git may give either line ending."""
    content = path.read_bytes()
    return content.replace(b"\r\n", b"\n") if path.suffix.lower() == ".svg" else content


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
