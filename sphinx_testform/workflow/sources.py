"""What a test is made from, before any of it is read. Light to import, as every build needs it."""

import glob
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.content.nodes import Blocks

if TYPE_CHECKING:
    from sphinx_testform.items.bank import Markup


@dataclass(frozen=True)
class Sources:
    """`written` is the text of `instructions` as typed, and `None` outside a Sphinx project.

    `expanded` is that text with its includes and substitutions, and its punctuation as typed.
    `update_command` is what a message tells the user to run.
    """

    name: str = "test"
    bank: tuple[Path, ...] = ()
    spec: Path = Path()
    lock: Path = Path()
    stimuli: tuple[Path, ...] = ()
    markup: "Markup" = "text"
    project: Path | None = None
    instructions: Blocks = ()
    written: str | None = None
    expanded: str = ""
    language: str = "en"
    update_command: str = "the same testform assemble command, with --update"

    @property
    def files(self) -> list[Path]:
        return [*map(file_of, (*self.bank, *self.stimuli)), self.spec, self.lock]


def file_of(path: Path) -> Path:
    """The file itself, where the path also names a sheet, as `items.xlsx#Grade 5` does."""
    return path if path.exists() else path.with_name(path.name.partition("#")[0] or path.name)


def expand_globs(patterns: Iterable[str | Path], folder: Path = Path()) -> tuple[Path, ...]:
    paths: list[Path] = []
    for pattern in map(str, patterns):
        if file_of(folder / pattern).exists() or not glob.has_magic(pattern):
            paths.append(folder / pattern)
            continue
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        names.sort(key=lambda name: name.replace(os.sep, "/"))  # The same order on every system.
        # Excel keeps a "~$" file beside each workbook that is open.
        found = [folder / name for name in names if not Path(name).name.startswith("~$")]
        if not any(path.is_file() for path in found):
            raise InputError(f"no file matches {shown_path(folder / pattern)}. Check the path.")
        paths += filter(Path.is_file, found)
    return tuple(dict.fromkeys(paths))
