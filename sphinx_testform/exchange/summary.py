"""What an import tells the user."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sphinx_testform.common.files import shown_command, shown_path
from sphinx_testform.common.messages import counted

_SAVED_LISTS = "import-notes.txt"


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
        return "\n\n".join([*parts, *_lists(self.skipped, self.notes), self.usage])


def saved_lists(skipped: Sequence[str], notes: Sequence[str], source: Path) -> dict[str, bytes]:
    """The file that keeps both lists beside the bank. It is the same from any working folder."""
    if not skipped and not notes:
        return {}
    name = source.resolve().name
    lists = (
        each.replace(f"({shown_path(source)},", f"({name},") for each in _lists(skipped, notes)
    )
    return {_SAVED_LISTS: ("\n\n".join([f"Imported from {name}.", *lists]) + "\n").encode()}


def _lists(skipped: Sequence[str], notes: Sequence[str]) -> list[str]:
    headed = ((f"Skipped {len(skipped)}", skipped), ("To check", notes))
    return [section(heading, lines) for heading, lines in headed if lines]


def section(heading: str, lines: Sequence[str]) -> str:
    """Never cut short: this is the only record of what the bank lacks."""
    return "\n".join([f"{heading}:", *(f"  - {one_line(line)}" for line in lines)])


def command(start: str, options: Mapping[str, str], folder: Path) -> str:
    """A command line whose options name files in the folder."""
    paths = {option: Path(shown_path(folder / name)).as_posix() for option, name in options.items()}
    return shown_command([*start.split(), *(word for pair in paths.items() for word in pair)])


def one_line(text: str) -> str:
    """Outside text without the line ends and control codes that a terminal would obey."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())
