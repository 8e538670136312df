"""Makes items and stimuli from joined records."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, TypeVar

from sphinx_testform import limits
from sphinx_testform.bank.findings import Fault, Findings, quoted
from sphinx_testform.bank.headers import OPTION_COLUMNS, STEP
from sphinx_testform.bank.joining import Record
from sphinx_testform.bank.keys import key_letters, read_key
from sphinx_testform.bank.model import OPTION_LETTERS, Item, Parameters, Stimulus
from sphinx_testform.bank.parameters import model_named, read_parameters
from sphinx_testform.bank.values import is_true, shown

if TYPE_CHECKING:
    from sphinx_testform.spec.bank_format import KeyStyle

_Read = TypeVar("_Read")
_FLAG_WORDS = frozenset({"yes", "y", "true", "t", "on", "1", "no", "n", "false", "f", "off", "0"})


class ItemMaker:
    """Reads each field of an item on its own, so that one fault does not hide another.

    It also rewrites the cells that have several spellings, such as the key, in one of them.
    """

    def __init__(
        self, ids: Collection[str], columns: Collection[str], keys: "KeyStyle", findings: Findings
    ) -> None:
        self.ids = ids
        self.keys = keys
        self.findings = findings
        self.option_columns = [name for name in OPTION_COLUMNS if name in columns]
        self.step_columns = sorted(filter(STEP.fullmatch, columns), key=lambda name: int(name[1:]))

    def item(self, record: Record) -> Item:
        cells = record.cells
        origin = record.origin("stem", "option_a")
        options = self._read(self._options, record, "option_a") if self.option_columns else ()
        key = self._key(record, options) if "key" in cells else ""
        return Item(
            id=cells["id"],
            stem=cells.get("stem", ""),
            options=options or (),
            key=key,
            rationale=cells.get("rationale", ""),
            parameters=self._read(self._parameters, record, "b", "b1", "a", "model"),
            stimulus=cells.get("stimulus"),
            enemies=self._enemies(record) if "enemies" in cells else (),
            lines=_line_count(record, "lines", 1, self.findings),
            answer_lines=_line_count(record, "answer_lines", 0, self.findings),
            shuffle="shuffle" not in cells or self._may_shuffle(record),
            cells=cells,
            source=origin.location,
            folder=origin.source.folder,
        )

    def _read(self, read: Callable[[Record], _Read], record: Record, *columns: str) -> _Read | None:
        try:
            return read(record)
        except Fault as fault:
            self.findings.refuse(record.origin(*columns).place, str(fault))
            return None

    def _options(self, record: Record) -> tuple[str, ...]:
        cells = record.cells
        options = tuple(cells[name] for name in self.option_columns if name in cells)
        for letter, name in zip(OPTION_LETTERS, OPTION_COLUMNS[: len(options)], strict=False):
            if name not in cells:
                raise Fault(
                    f"option {letter} is empty but a later one is filled. "
                    "Fill it in, or move the later options up and check the key."
                )
        return options

    def _key(self, record: Record, options: tuple[str, ...] | None) -> str:
        """`options` is None when they are at fault, and the key cannot be checked."""
        key: str = record.cells["key"]
        if options:
            key = self._read(lambda _: read_key(key, options, self.keys), record, "key") or ""
        elif "stem" not in record.cells and len(letter := key_letters(key) or "") == 1:
            key = letter
        record.cells["key"] = key
        return key

    def _parameters(self, record: Record) -> Parameters | None:
        parameters = read_parameters(record.cells, self.step_columns)
        if "model" in record.cells:
            record.cells["model"] = model_named(record.cells["model"])
        return parameters

    def _enemies(self, record: Record) -> tuple[str, ...]:
        cell = record.cells["enemies"]
        named: set[str] = set()
        for part in [cell] if cell in self.ids else map(str.strip, re.split(r"[,;|\n]", cell)):
            named.update([part] if part in self.ids else part.split())
        if named:
            record.cells["enemies"] = ", ".join(sorted(named))
        else:
            del record.cells["enemies"]
        return tuple(sorted(named - {record.cells["id"]}))

    def _may_shuffle(self, record: Record) -> bool:
        value = record.cells["shuffle"]
        if shown(value).casefold() not in _FLAG_WORDS:
            self.findings.refuse(
                record.origin("shuffle").place,
                f"shuffle is {quoted(shown(value))}. Write yes or no, or leave it empty.",
            )
        return is_true(value)


def make_stimuli(records: Mapping[str, Record], findings: Findings) -> dict[str, Stimulus]:
    stimuli = {}
    for id_, record in records.items():
        origin, cells = record.origin("text"), record.cells
        lines = _line_count(record, "lines", 0, findings)
        stimuli[id_] = Stimulus(
            id_, cells.get("text", ""), lines, cells, origin.location, origin.source.folder
        )
    return stimuli


def _line_count(record: Record, name: str, least: int, findings: Findings) -> int | None:
    count = record.cells.get(name)
    if not isinstance(count, float):
        return None
    if not (count.is_integer() and least <= count <= limits.ITEM_LINES):
        findings.refuse(
            record.origin(name).place,
            f"{name} is {shown(count)}. Give a whole number from {least} to {limits.ITEM_LINES:,}.",
        )
    return int(count)
