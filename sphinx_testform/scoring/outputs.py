"""The folder of results: which files scoring may replace there, and which it must not read.

scores.csv and items.csv are known by their first columns. That would not do for item-points.csv,
which looks just like a table of marks. So a hidden record has a digest of every other file that
scoring wrote, and a file that does not match it is the user's.
"""

import hashlib
import json
from codecs import BOM_UTF8
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path, write_atomically
from sphinx_testform.scoring.results import ITEM_COLUMNS, SCORE_COLUMNS
from sphinx_testform.scoring.wrong_answers import WRONG_ANSWER_COLUMNS, WRONG_ANSWERS_NAME

SCORES = "scores.csv"
ITEMS = "items.csv"
_FIRST_COLUMNS = {SCORES: SCORE_COLUMNS, ITEMS: ITEM_COLUMNS}
_RECORD = ".testform-score"


class OutputFolder:
    """The folder that one run of scoring writes into."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._records: dict[Path, dict[str, str]] = {}

    def check_main_tables(self) -> None:
        """Refuse to replace a user's scores.csv or items.csv. A bank may well have that name."""
        for name, columns in _FIRST_COLUMNS.items():
            path = self.path / name
            if path.exists() and not _starts_with(path, ",".join(columns)):
                raise InputError(
                    f"{format_path(path)}: this file was not written by testform score, and would "
                    "be replaced. Give another folder with --to."
                )

    def is_output(self, path: Path) -> bool:
        """Whether a file is an output, and so no input. A list of typed answers may be edited."""
        if self._is_replaceable(path):
            return True
        is_named_so = path.name.startswith(Path(WRONG_ANSWERS_NAME).stem)
        return is_named_so and _starts_with(path, ",".join(WRONG_ANSWER_COLUMNS))

    def _is_replaceable(self, path: Path) -> bool:
        """Whether a file is as scoring wrote it, in this folder or any other."""
        if path.name in _FIRST_COLUMNS and path.resolve() == (self.path / path.name).resolve():
            return True
        digest = self._read_record(path.parent).get(path.name)
        return digest is not None and path.is_file() and _digest(path.read_bytes()) == digest

    def choose_name(self, name: str) -> str:
        """The name, or else the first of `name-2`, `name-3` … that no file of the user's has."""
        path = self.path / name
        numbers = count(2)
        while (path.exists() or path.is_symlink()) and not self._is_replaceable(path):
            path = self.path / f"{Path(name).stem}-{next(numbers)}{path.suffix}"
        return path.name

    def replace_outputs(self, texts: Mapping[str, str]) -> dict[str, str]:
        """Write these files, and remove any other that an earlier run wrote.

        The result has the name under which each was written, by its usual name.
        """
        names = {name: self.choose_name(name) for name in texts}
        texts = {names[name]: text for name, text in texts.items()}
        record = self._read_record(self.path)
        try:
            for name, text in texts.items():
                content = text.encode()
                write_atomically(self.path / name, content)
                record[name] = _digest(content)
            for path in self.path.iterdir():
                if path.name not in texts and path.name in record and self._is_replaceable(path):
                    path.unlink()
            record = {name: record[name] for name in texts}
        except OSError as error:
            raise InputError(
                f"{format_path(Path(error.filename or self.path))}: cannot write the file "
                f"({error.strerror}). If it is open in a spreadsheet, close it."
            ) from None
        finally:
            # After a failure too, or the files that were written would pass for the user's.
            if record:
                write_atomically(self.path / _RECORD, json.dumps(record, indent=1) + "\n")
        return names

    def _read_record(self, folder: Path) -> dict[str, str]:
        """The digest of each file that scoring wrote into a folder, by its name."""
        if folder not in self._records:
            try:
                record = json.loads((folder / _RECORD).read_bytes())
            except (OSError, ValueError):
                record = {}
            self._records[folder] = record if isinstance(record, dict) else {}
        return self._records[folder]


def _starts_with(path: Path, header: str) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        start = stream.read(len(BOM_UTF8) + len(header))
    return start.removeprefix(BOM_UTF8).startswith(header.encode())


def _digest(content: bytes) -> str:
    """A digest that is the same whichever line endings git has given the file."""
    return hashlib.sha256(content.replace(b"\r", b"")).hexdigest()
