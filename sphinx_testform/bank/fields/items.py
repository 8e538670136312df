"""Makes items from joined records."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from sphinx_testform.bank.calibrations.reader import ParameterReader
from sphinx_testform.bank.columns.cell_values import describe_unshown_number
from sphinx_testform.bank.columns.headers import OPTION_COLUMNS
from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.columns.reserved import ReservedColumns
from sphinx_testform.bank.fields.keys import (
    KeyReading,
    check_alternatives,
    infer_key_style,
    is_barred_key,
    read_key,
    read_options,
)
from sphinx_testform.bank.fields.line_counts import read_line_count
from sphinx_testform.bank.fields.marking import (
    FIELD_USES,
    add_marking,
    allow_any_order,
    list_unsuited_fields,
)
from sphinx_testform.bank.fields.parts import add_parts, check_type
from sphinx_testform.bank.fields.typed_keys import KeyDoubts, find_key_cell, settle_number_key
from sphinx_testform.bank.format import BankFormat
from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind
from sphinx_testform.common.frozen import make_quick_constructor
from sphinx_testform.common.messages import cite_setting, quote
from sphinx_testform.common.values import format_value, is_true, parse_points
from sphinx_testform.items.bank import Markup
from sphinx_testform.items.item import Item, Parameters
from sphinx_testform.items.key_letters import can_have_options, parse_key_letters
from sphinx_testform.items.responses import (
    RESPONSE_TYPES,
    has_ordered_key,
    imply_type,
    takes_one_option,
)
from sphinx_testform.tables.table import SheetNumber

_FLAG_WORDS = frozenset({"yes", "y", "true", "t", "on", "1", "no", "n", "false", "f", "off", "0"})
_PLAIN_KEYS = frozenset("ABCD")
_TYPED_TYPES = [name for name, kind in RESPONSE_TYPES.items() if kind.is_numeric or kind.is_text]
_ENEMY_SEPARATOR = re.compile(r"[,;|\n]")
_construct_item = make_quick_constructor(Item)


class ItemMaker:
    """A maker of the items of one bank, which notes their faults in `findings`.

    It reads each field of an item on its own, so that one fault does not hide another. It also
    rewrites the cells that have several spellings, such as the key, in one of them.
    """

    def __init__(
        self,
        records: Mapping[str, Record],
        columns: Collection[str],
        bank_format: BankFormat,
        markup: Markup,
        reserved: ReservedColumns,
        parameter_reader: ParameterReader,
        findings: Findings,
    ) -> None:
        self._ids = records.keys()
        self._key_style = bank_format.keys
        self._decimal = bank_format.decimal
        self._key_doubts = KeyDoubts(bank_format.decimal, markup, findings)
        self._reserved = reserved
        self._parameter_reader = parameter_reader
        self._findings = findings
        self._option_columns = [name for name in OPTION_COLUMNS if name in columns]
        self._key_style_by_file: dict[str, KeyReading] = {}
        if self._key_style == "letters":  # The default, so the spec may have said nothing.
            self._key_style_by_file = self._infer_key_styles(records.values())

    def _infer_key_styles(self, records: Iterable[Record]) -> dict[str, KeyReading]:
        """The style of the keys in each file whose keys are not just A to D."""
        rows_by_file: dict[str, list[dict[str, str]]] = defaultdict(list)
        for record in records:
            is_keyed = "key" in record.cells and "option_a" in record.cells
            if is_keyed and not has_ordered_key(record.type_word):
                file = record.find_origin("key").source.table.file
                rows_by_file[file].append(record.cells)

        styles: dict[str, KeyReading] = {}
        for file, rows in rows_by_file.items():
            if {row["key"] for row in rows} <= _PLAIN_KEYS:  # A fast path.
                continue
            keys_with_options = []
            for row in rows:
                options = [row[name] for name in self._option_columns if name in row]
                keys_with_options.append((row["key"], options))
            styles[file] = infer_key_style(keys_with_options)
            if styles[file] == "from-0":
                self._findings.warn(
                    Kind.GUESSED_KEY_STYLE,
                    "Keys are read as counting options from 0, since one of them is 0. If that is "
                    f"right, set {cite_setting('keys: from-0')}",
                    file,
                )
        return styles

    def make_item(self, record: Record, bank_order: int) -> Item:
        """The item that a record describes. With a fault noted, it is only a stand-in."""
        cells = record.cells
        origin = record.find_origin("stem", "option_a")
        options = self._read_options(record)
        declared_type = self._reserved.read_word(record, "response_type")
        typed_key = cells.get("key", "")
        key = self._read_key(record, options, declared_type)
        parameters = self._parameter_reader.read(record)
        points = parse_points(cells["points"]) if "points" in cells else None
        if points is None:
            points = _imply_points(parameters)
        item = _construct_item(
            id=cells["id"],
            stem=cells.get("stem", ""),
            options=options or (),
            key=key,
            rationale=cells.get("rationale", ""),
            parameters=parameters,
            stimulus=cells.get("stimulus"),
            enemies=self._read_enemies(record),
            lines=read_line_count(record, "lines", least=1, findings=self._findings),
            answer_lines=read_line_count(record, "answer_lines", least=0, findings=self._findings),
            shuffle=self._read_shuffle(record),
            cells=cells,
            source=origin.location,
            folder=origin.source.folder,
            points=points,
            answer_space=self._reserved.read_word(record, "answer_space") or "lines",
            declared_type=declared_type,
            bank_order=bank_order,
        )
        if "|" in typed_key and not declared_type and (options or not item.has_text):
            item = replace(item, has_barred_key=is_barred_key(typed_key, key))
        if declared_type in _TYPED_TYPES or isinstance(typed_key, SheetNumber):
            item = self._read_typed_key(item, record)
        if options is None:  # The type cannot be checked against faulty options.
            return item
        marking = self._reserved.read_marking(record) if self._reserved.has_marking else {}
        if not (declared_type or marking or "parts" in cells):
            return item
        try:
            item = self._apply_type_and_parts(item, record, marking)
            item = self._apply_marking(item, record, marking)
            if item.parts or declared_type in _TYPED_TYPES:
                self._key_doubts.warn(item, record)
            return item
        except Diagnostic as fault:
            self._refuse(record, fault, "parts", "partial_credit", "response_type")
            return item

    def _read_typed_key(self, item: Item, record: Record) -> Item:
        """The item with the full value of a number's key. Any other key is what its cell shows."""
        cell = find_key_cell(record)
        if item.declared_type in _TYPED_TYPES and item.responses[0].is_numeric:
            return settle_number_key(item, self._decimal, cell)
        if isinstance(cell, SheetNumber) and cell.displayed is None:
            self._refuse(record, Diagnostic(describe_unshown_number("key", cell)), "key")
        return item

    def _apply_marking(self, item: Item, record: Record, marking: Mapping[str, str]) -> Item:
        """The item with the fields that say how it is marked. Its parts have theirs already."""
        if item.has_either_key:
            item = item.with_counted_key(item.key[0])
        if not marking:
            return item
        for name in list_unsuited_fields(item, marking):
            self._findings.warn(
                Kind.UNUSED_MARKING,
                f"{name} applies only to {FIELD_USES[name]}. Remove it, or rename the column if "
                "it is your own. It has no effect on",
                record.describe(name),
            )
        if not item.parts:
            return add_marking(
                item, marking, item.options, self._find_key_style(record), self._decimal
            )
        return allow_any_order(item) if marking.get("answer_order") == "any" else item

    def _apply_type_and_parts(self, item: Item, record: Record, marking: Mapping[str, str]) -> Item:
        """The item with any parts that its record lists, checked against its type."""
        if self._reserved.has_parts(record):
            item = add_parts(item, record.cells["parts"], self._key_style, marking, self._decimal)
            record.cells.update(parts=float(len(item.parts)), points=item.points)
        elif not item.has_text:
            if item.declared_type is None or item.declared_type in RESPONSE_TYPES:
                return item
            # The parts of a match or of gaps are not in the bank, so a person marks the whole.
            return replace(item, declared_type=imply_type(item.key, has_options=False))
        if item.declared_type or item.parts:
            check_type(item)
        return item

    def _refuse(self, record: Record, fault: Diagnostic, *columns: str) -> None:
        """Note a fault, at the row that gave the first of these columns to be filled."""
        self._findings.refuse(record.find_origin(*columns).description, str(fault))

    def _read_options(self, record: Record) -> tuple[str, ...] | None:
        """The record's options, or None if they are at fault."""
        if not self._option_columns:
            return ()
        try:
            return read_options(record.cells, self._option_columns)
        except Diagnostic as fault:
            self._refuse(record, fault, "option_a")
            return None

    def _read_key(
        self, record: Record, options: tuple[str, ...] | None, declared_type: str | None
    ) -> str:
        """The record's key: the letters of its right options, or else the text as typed.

        `options` is None when they are at fault, and the key cannot be checked.
        """
        if "key" not in record.cells:
            return ""
        key: str = record.cells["key"]
        if options:
            try:
                key = read_key(key, options, self._find_key_style(record), declared_type)
                check_alternatives(record.cells["key"], key, declared_type)
            except Diagnostic as fault:
                self._refuse(record, fault, "key")
                key = ""
        elif key in _PLAIN_KEYS:  # A fast path.
            return key
        elif "stem" not in record.cells and can_have_options(declared_type):
            letters = parse_key_letters(key, declared_type)
            # Several letters could be a word, unless the type says that there are options.
            if letters and (len(letters) == 1 or declared_type):
                if takes_one_option(declared_type) and len(letters) > 1:
                    self._doubt_several_letters(record, letters)
                key = letters
        record.cells["key"] = key
        return key

    def _doubt_several_letters(self, record: Record, letters: str) -> None:
        """Warn of a choice without text whose key lists options. Releases did not refuse it."""
        if not is_barred_key(record.cells["key"], letters):
            self._findings.warn(
                Kind.BARRED_KEY,
                "A choice has a key of several letters, so each of them earns the points. To say "
                "so, write it as A | C. If all must be chosen, make response_type multiple",
                record.describe("key"),
            )

    def _find_key_style(self, record: Record) -> KeyReading:
        """How the file that gives the record's key names options."""
        file = record.find_origin("key").source.table.file
        return self._key_style_by_file.get(file, self._key_style)

    def _read_enemies(self, record: Record) -> tuple[str, ...]:
        """The sorted ids of the record's enemies, without its own."""
        if "enemies" not in record.cells:
            return ()
        enemy_ids = self._split_ids(record.cells["enemies"])
        if enemy_ids:
            record.cells["enemies"] = ", ".join(sorted(enemy_ids))
        else:
            del record.cells["enemies"]
        return tuple(sorted(enemy_ids - {record.cells["id"]}))

    def _split_ids(self, cell: str) -> set[str]:
        """The ids that a cell lists. An id of the bank may itself hold a separator or a space."""
        if cell in self._ids:
            return {cell}
        ids = set()
        for piece in map(str.strip, _ENEMY_SEPARATOR.split(cell)):
            if piece in self._ids:
                ids.add(piece)
            else:
                ids.update(piece.split())
        return ids

    def _read_shuffle(self, record: Record) -> bool:
        """Whether the record lets its options be shuffled, as it does by default."""
        if "shuffle" not in record.cells:
            return True
        value = record.cells["shuffle"]
        if format_value(value).casefold() not in _FLAG_WORDS:
            self._findings.refuse(
                record.find_origin("shuffle").description,
                f"shuffle is {quote(format_value(value))}. Write yes or no, or leave it empty.",
            )
        return is_true(value)


def _imply_points(parameters: Parameters | None) -> float:
    """The points of an item that states none: 1, or the number of steps of a polytomous item."""
    if parameters is not None and parameters.steps:
        return float(len(parameters.steps))
    return 1.0
