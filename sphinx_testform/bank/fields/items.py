"""Makes items and stimuli from joined records."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS, STEP
from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.columns.reserved import ReservedColumns
from sphinx_testform.bank.fields.keys import (
    KeyReading,
    filled_options,
    implied_style,
    key_letters,
    read_key,
)
from sphinx_testform.bank.fields.parameters import model_named, read_parameters
from sphinx_testform.bank.fields.parts import check_type, with_parts
from sphinx_testform.bank.format import KeyStyle
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind
from sphinx_testform.common.messages import in_spec, quoted
from sphinx_testform.common.values import given_points, is_true, shown
from sphinx_testform.items.item import Item, Parameters, Stimulus
from sphinx_testform.items.responses import RESPONSE_TYPES, imply_type

_Read = TypeVar("_Read")
_FLAG_WORDS = frozenset({"yes", "y", "true", "t", "on", "1", "no", "n", "false", "f", "off", "0"})


class ItemMaker:
    """Reads each field of an item on its own, so that one fault does not hide another.

    It also rewrites the cells that have several spellings, such as the key, in one of them.
    """

    def __init__(
        self,
        records: Mapping[str, Record],
        columns: Collection[str],
        keys: KeyStyle,
        reserved: ReservedColumns,
        findings: Findings,
    ) -> None:
        self.reserved = reserved
        self.ids = records.keys()
        self.keys = keys
        self.findings = findings
        self.option_columns = [name for name in OPTION_COLUMNS if name in columns]
        self.step_columns = sorted(filter(STEP.fullmatch, columns), key=lambda name: int(name[1:]))
        self.key_styles = self._implied_styles(records.values()) if keys == "letters" else {}

    def _implied_styles(self, records: Iterable[Record]) -> dict[str, KeyReading]:
        """By file, for those whose keys are not just A to D."""
        by_file: dict[str, list[dict[str, str]]] = defaultdict(list)
        for record in records:
            if "key" in record.cells and "option_a" in record.cells:
                by_file[record.origin("key").source.table.file].append(record.cells)
        styles: dict[str, KeyReading] = {}
        for file, rows in by_file.items():
            if {cells["key"] for cells in rows} <= set("ABCD"):
                continue
            styles[file] = implied_style(
                [(row["key"], [row[n] for n in self.option_columns if n in row]) for row in rows]
            )
            if styles[file] == "from-0":
                self.findings.warn(
                    Kind.GUESSED_KEY_STYLE,
                    "Keys are read as counting options from 0, since one of them is 0. If that is "
                    f"right, set {in_spec('keys: from-0')}",
                    file,
                )
        return styles

    def item(self, record: Record, bank_order: int) -> Item:
        cells = record.cells
        origin = record.origin("stem", "option_a")
        options = self._read(self._options, record, "option_a") if self.option_columns else ()
        declared = self.reserved.word(record, "response_type")
        key = self._key(record, options, declared) if "key" in cells else ""
        parameters = self._read(self._parameters, record, "b", "b1", "a", "model")
        points = given_points(cells.get("points"))
        item = Item(
            id=cells["id"],
            stem=cells.get("stem", ""),
            options=options or (),
            key=key,
            rationale=cells.get("rationale", ""),
            parameters=parameters,
            stimulus=cells.get("stimulus"),
            enemies=self._enemies(record) if "enemies" in cells else (),
            lines=_line_count(record, "lines", 1, self.findings),
            answer_lines=_line_count(record, "answer_lines", 0, self.findings),
            shuffle="shuffle" not in cells or self._may_shuffle(record),
            cells=cells,
            source=origin.location,
            folder=origin.source.folder,
            points=_usual_points(parameters) if points is None else points,
            answer_space=self.reserved.word(record, "answer_space") or "lines",
            declared_type=declared,
            bank_order=bank_order,
        )
        if options is None or not (declared or "parts" in cells):
            return item
        return self._read(partial(self._typed, item), record, "parts", "response_type") or item

    def _typed(self, item: Item, record: Record) -> Item:
        if self.reserved.has_parts(record):
            item = with_parts(item, record.cells["parts"], self.keys)
            record.cells.update(parts=float(len(item.parts)), points=item.points)
        elif not item.has_text:
            if item.declared_type in (None, *RESPONSE_TYPES):
                return item
            # The parts of a match or of gaps are not in the bank, so a person marks the whole.
            return replace(item, declared_type=imply_type(item.key, has_options=False))
        check_type(item)
        return item

    def _read(self, read: Callable[[Record], _Read], record: Record, *columns: str) -> _Read | None:
        try:
            return read(record)
        except Diagnostic as fault:
            self.findings.refuse(record.origin(*columns).place, str(fault))
            return None

    def _options(self, record: Record) -> tuple[str, ...]:
        return filled_options(record.cells, self.option_columns)

    def _key(self, record: Record, options: tuple[str, ...] | None, declared: str | None) -> str:
        """`options` is None when they are at fault, and the key cannot be checked."""
        key: str = record.cells["key"]
        if options:
            style = self.key_styles.get(record.origin("key").source.table.file, self.keys)
            key = self._read(lambda _: read_key(key, options, style), record, "key") or ""
        elif "stem" not in record.cells and _may_have_options(declared):
            letters = key_letters(key) or ""
            key = letters if len(letters) == 1 or (letters and declared) else key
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


def _may_have_options(declared_type: str | None) -> bool:
    """Whether an item of this type, or of none, may be answered with the labels of options."""
    if declared_type is None:
        return True
    return declared_type in RESPONSE_TYPES and RESPONSE_TYPES[declared_type].has_options


def _usual_points(parameters: Parameters | None) -> float:
    """A polytomous item is scored from 0 to its number of steps."""
    return float(len(parameters.steps) or 1) if parameters else 1.0


def make_stimuli(
    records: Mapping[str, Record], reserved: ReservedColumns, findings: Findings
) -> dict[str, Stimulus]:
    stimuli = {}
    for id_, record in records.items():
        origin, cells = record.origin("text"), record.cells
        lines = _line_count(record, "lines", 0, findings)
        stimuli[id_] = Stimulus(
            id_,
            cells.get("text", ""),
            lines,
            cells,
            origin.location,
            origin.source.folder,
            reserved.word(record, "numbered"),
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
