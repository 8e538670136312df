"""What an import tells the user."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sphinx_testform.errors import counted
from sphinx_testform.files import shown_path


@dataclass(frozen=True)
class ImportSummary:
    """`skipped` names each question that is not in the bank; `notes` say what else differs."""

    to: Path
    contents: str
    files: tuple[str, ...]
    skipped: tuple[str, ...]
    notes: tuple[str, ...]
    usage: str

    def __str__(self) -> str:
        names = [name for name in self.files if "/" not in name]
        if images := len(self.files) - len(names):
            names.append(counted(images, "image"))
        parts = [f"Imported {self.contents} to {shown_path(self.to)}: {', '.join(names)}."]
        if self.skipped:
            parts.append(section(f"Skipped {len(self.skipped)}", self.skipped))
        if self.notes:
            parts.append(section("To check", self.notes))
        return "\n\n".join([*parts, self.usage])


def section(heading: str, lines: Sequence[str]) -> str:
    """Never cut short: this is the only record of what the bank lacks."""
    return "\n".join([f"{heading}:", *(f"  - {one_line(line)}" for line in lines)])


def command(start: str, options: Mapping[str, str], folder: Path) -> str:
    """A command line whose options name files in the folder."""
    paths = {option: Path(shown_path(folder / name)).as_posix() for option, name in options.items()}
    return " ".join([start, *(f"{option} {shlex.quote(path)}" for option, path in paths.items())])


def one_line(text: str) -> str:
    """Outside text without the line ends and control codes that a terminal would obey."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())
