"""What an import tells the user."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sphinx_testform.common.files import format_command, format_path
from sphinx_testform.common.messages import format_count

_NOTES_FILE = "import-notes.txt"


@dataclass(frozen=True)
class ImportSummary:
    """The result of an import, which prints as the command's message.

    `contents` says how much was imported, and `usage` what to do next. `skipped` names each
    question that is not in the bank, and `notes` say what else differs from the source.
    """

    to: Path
    contents: str
    files: tuple[str, ...]
    skipped: tuple[str, ...]
    notes: tuple[str, ...]
    usage: str

    def __str__(self) -> str:
        # Only images are in a folder of their own. They are counted, and not named.
        names = [name for name in self.files if "/" not in name]
        image_count = len(self.files) - len(names)
        if image_count:
            names.append(format_count(image_count, "image"))
        headline = f"Imported {self.contents} to {format_path(self.to)}: {', '.join(names)}."
        return "\n\n".join([headline, *_format_lists(self.skipped, self.notes), self.usage])


def build_notes_file(
    skipped: Sequence[str], notes: Sequence[str], source: Path
) -> dict[str, bytes]:
    """The file that keeps both lists beside the bank, by name; nothing if both are empty.

    It names the source without its folder, so that it is the same from any working folder.
    """
    if not skipped and not notes:
        return {}
    source_name = source.resolve().name
    paragraphs = [f"Imported from {source_name}."]
    for text in _format_lists(skipped, notes):
        paragraphs.append(text.replace(f"({format_path(source)},", f"({source_name},"))
    content = "\n\n".join(paragraphs) + "\n"
    return {_NOTES_FILE: content.encode()}


def _format_lists(skipped: Sequence[str], notes: Sequence[str]) -> list[str]:
    """The list of skipped questions and the list of notes, leaving out one that is empty."""
    lists = []
    if skipped:
        lists.append(format_list(f"Skipped {len(skipped)}", skipped))
    if notes:
        lists.append(format_list("To check", notes))
    return lists


def format_list(heading: str, lines: Sequence[str]) -> str:
    """A bulleted list under a heading.

    It is never cut short, because it is the only record of what the bank lacks.
    """
    bullets = [f"  - {flatten_to_line(line)}" for line in lines]
    return "\n".join([f"{heading}:", *bullets])


def command(start: str, options: Mapping[str, str], folder: Path) -> str:
    """A command line whose options name files in the folder."""
    words = start.split()
    for option, file_name in options.items():
        path = Path(format_path(folder / file_name))
        words += [option, path.as_posix()]
    return format_command(words)


def flatten_to_line(text: str) -> str:
    """Outside text without the line ends and control codes that a terminal would obey."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.split())
