"""The answer key as a PDF, with the table across a form's versions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content import nodes
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.key_rules import SchemeWriter
from sphinx_testform.edition.key_table import AnswerKey, KeyEntry, KeyRow, KeyTable
from sphinx_testform.edition.score_table import build_score_table
from sphinx_testform.forms.form import Form
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.documents.furniture import (
    format_pdf_title,
    write_running_heads,
    write_section_title,
)
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.character_names import add_character_names
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.passages import attach_cited_passage
from sphinx_testform.paper.latex.text import GAP, KEEP, SMALL_GAP, command, escape, write_blocks
from sphinx_testform.paper.latex.wording import Wording, join_facts
from sphinx_testform.paper.measuring.rationales import PrintedRationale

_Align = Literal["center", "right"]

# The column on marking follows those of the question, the key and the points.
_MARKING_COLUMN = 3
_ROWS_IN_A_TABLE = 25
_FEWEST_ROWS_SIDE_BY_SIDE = 10
_VERSIONS_IN_A_TABLE = 6
# In characters. The first is for a model answer, and for any key in the table across versions.
_LONGEST_KEY_IN_A_TABLE = 10
_LONGEST_OPEN_KEY_IN_A_TABLE = 24
# With more, only the first version's key has the table across them.
_MOST_VERSIONS_IN_EACH_KEY = 26


@dataclass(frozen=True)
class KeyWriter:
    """Writes the key to a form as LaTeX.

    `unprintable` has the keys with characters that the font lacks. They stand under the table,
    with names for those characters.
    """

    edition: Edition
    key: AnswerKey
    word: Wording
    rationales: Mapping[str, PrintedRationale]
    unprintable: frozenset[str]

    @cached_property
    def _rules(self) -> SchemeWriter:
        return SchemeWriter(self.edition, self.word.phrases)

    def document(self, runner: LatexRunner, form: Form) -> Document:
        """The key to one form, ready to print."""
        word, table = self.word, self.key.table(form)
        body = [
            write_running_heads(self.edition, form, word),
            command("foot", word.write_page_label(r"\thepage{}"), word("confidential")),
            command("top", f"{word('answer_key')} · {word('form', form=form.name)}"),
            *self._write_key_tables(table),
            *self._write_version_tables(table),
            *self._write_score_table(form),
            *self._write_notes(table),
            command("about", 0),
        ]
        rationales = filter(None, map(self.rationales.get, form.ids))
        subjects = {
            row.position: f"the key or rationale of item {row.item.id}" for row in table.rows
        }
        return Document(
            file=f"{self.edition.file_stem(form)}-key.pdf",
            source=runner.write_source("".join(body), title=format_pdf_title(self.edition, form)),
            subjects=subjects,
            images=tuple(image for rationale in rationales for image in rationale.images),
        )

    def _write_key_tables(self, table: KeyTable) -> Iterator[str]:
        """The table of each section, with a line for each place to answer."""
        columns = ["question", "key", "points_column", "page", "item"]
        if not self.key.shows_points:
            columns.remove("points_column")
        if total := self._write_total(table.total):
            yield command("total", total)
        yield from _write_rules(self._rules.list_form_rules(table))
        for section in table.sections:
            if section.section:
                facts = [write_section_title(section.section), self._write_total(section.total)]
                yield command("subsection", join_facts(facts))
            yield from _write_rules(self._rules.list_section_rules(table, section))
            head = [self.word.phrases[name] for name in columns]
            places = [(row, entry) for row in section.rows for entry in row.entries]
            lines = [self._list_cells(*place) for place in places]
            notes = [self._rules.describe_entry(*place) for place in places]
            if any(notes):
                head.insert(_MARKING_COLUMN, self.word.phrases["marking_column"])
                for line, note in zip(lines, notes, strict=True):
                    line.insert(_MARKING_COLUMN, note)
            yield from _write_side_by_side(head, lines)

    def _write_total(self, total: float) -> str:
        if not self.key.shows_points:
            return ""
        phrase = "point_count" if self.edition.spec.unscored is None else "scored_total"
        return self.word(phrase, count=self._format_points(total))

    def _format_points(self, points: float) -> str:
        """Points as text. A scheme's are exact, since a rounded third could change a level."""
        if self.key.has_scheme:
            return self._rules.format_points(points)
        return self.word.format_number(points)

    def _list_cells(self, row: KeyRow, entry: KeyEntry) -> list[str]:
        """The cells of the line for one place to answer."""
        cells = [f"{row.number}{entry.part}", self._key_cell(entry)]
        if self.key.shows_points:
            unscored = self.word.phrases["unscored"]
            cells.append(self._format_points(entry.points) if row.scored else unscored)
        return [*cells, str(row.page), row.item.id]

    def _fits_table(self, entry: KeyEntry) -> bool:
        """Whether a key stands in the table, and not among the notes under it."""
        longest = _LONGEST_KEY_IN_A_TABLE if entry.is_model_answer else _LONGEST_OPEN_KEY_IN_A_TABLE
        return len(entry.key) <= longest and entry.key not in self.unprintable

    def _key_cell(self, entry: KeyEntry) -> str:
        if not entry.key:
            return "–"
        return entry.key if self._fits_table(entry) else self.word.phrases["see_below"]

    def _write_version_tables(self, table: KeyTable) -> Iterator[str]:
        """The number and the key of each item in each version of the form."""
        form = table.form
        versions = self.edition.versions(form)
        if len(versions) == 1 or (form.version_of and len(versions) > _MOST_VERSIONS_IN_EACH_KEY):
            return
        yield command("section", self.word("across_versions"))
        for start in range(0, len(versions), _VERSIONS_IN_A_TABLE):
            some_versions = versions[start : start + _VERSIONS_IN_A_TABLE]
            head = [self.word.phrases["item"], *(version.name for version in some_versions)]
            lines = [
                [rows[0].item.id, *map(self._version_cell, rows)]
                for rows in self.key.compare_versions(form, some_versions)
            ]
            for section in table.sections:
                if section.section:
                    yield command("subsection", write_section_title(section.section))
                yield from _write_tables(head, [lines[row.position - 1] for row in section.rows])

    def _version_cell(self, row: KeyRow) -> str:
        """A question's number and keys. A long key is the same in every version, so is left out."""
        keys = []
        for entry in row.entries:
            if entry.is_labels:
                keys.append(self._rules.add_credits(entry.key, row, entry))
            else:
                is_long = len(entry.key) > _LONGEST_KEY_IN_A_TABLE
                keys.append("…" if is_long else self._key_cell(entry))
        return f"{row.number}: {', '.join(keys)}"

    def _write_score_table(self, form: Form) -> Iterator[str]:
        """The table from points to theta and the scale, if the form has one."""
        if not (converter := build_score_table(self.edition, form)):
            return
        word, rows = self.word, converter.rows()
        decimal_mark = word.phrases["decimal_mark"]
        cells = [[cell.replace(".", decimal_mark) for cell in row.cells] for row in rows]
        head = [word.phrases[name] for name in ("points_column", "theta", "scale")]
        yield command("section", word("conversion"))
        if rule := self._rules.describe_theta_points(self.key.table(form)):
            yield from _write_rules([rule])
        yield from _write_side_by_side(head[: len(cells[0])], cells, "right")
        if any(row.is_extreme for row in rows):
            yield command("hint", word("extreme_score"))

    def _write_notes(self, table: KeyTable) -> Iterator[str]:
        """The rationales, and the keys that are too long for the table."""
        notes = [(row, note) for row in table.rows if (note := self._write_note(row))]
        if notes:
            yield command("section", self.word("rationales"))
        for row, note in notes:
            text = self._write_note_heading(row) + SMALL_GAP + note
            if row.relettering:
                moves = ", ".join(f"{letter}→{label}" for letter, label in row.relettering)
                text += KEEP + SMALL_GAP + command("hint", self.word("shuffled", letters=moves))
            yield command("about", row.position)
            yield command("rationale", row.number, text)

    def _write_note(self, row: KeyRow) -> str:
        """One question's long keys and rationale, or nothing if it has neither."""
        item = row.item
        try:
            check_direction(row.whole_key)
        except Diagnostic as error:
            raise InputError(f"{item.source}: item {item.id}: {error}") from None
        texts = [
            self._write_long_key(entry) for entry in row.entries if not self._fits_table(entry)
        ]
        if rationale := self.rationales.get(item.id):
            columns = self.edition.spec.columns_of(row.section)
            texts.append(attach_cited_passage(self.edition.bank, item, rationale.latex, columns))
        return GAP.join(texts)

    def _write_note_heading(self, row: KeyRow) -> str:
        """The key if it is one short one, then the item's id and its section."""
        first = row.entries[0]
        lead = ""
        if first.key and not first.part and self._fits_table(first):
            lead = f"{self.word('key')}: {escape(first.key)}\\quad "
        names = [row.item.id]
        if row.section:
            names.append(row.section.heading)
        return command("heading", rf"\sffamily {lead}\textmd{{{escape(' · '.join(names))}}}")

    def _write_long_key(self, entry: KeyEntry) -> str:
        lead = f"({entry.part}) " if entry.part else ""
        latex = command("paragraph", escape(lead + " ".join(entry.key.split())))
        return add_character_names(latex) if entry.key in self.unprintable else latex


def _write_rules(rules: list[str]) -> Iterator[str]:
    """Rules in plain text, each on a line of its own."""
    if rules:
        lines = SMALL_GAP.join(command("paragraph", escape(rule)) for rule in rules)
        yield command("rules", lines)


def _write_side_by_side(
    head: list[str], rows: list[list[str]], align: _Align = "center"
) -> Iterator[str]:
    """Rows of plain text as pairs of tables, unless they are few.

    TeX also gets each pair's rows as single tables, which it uses if the pair would be cramped.
    """
    if len(rows) < _FEWEST_ROWS_SIDE_BY_SIDE:
        yield from _write_tables(head, rows, align)
        return
    for start in range(0, len(rows), 2 * _ROWS_IN_A_TABLE):
        pair_rows = rows[start : start + 2 * _ROWS_IN_A_TABLE]
        middle = (len(pair_rows) + 1) // 2
        left_rows, right_rows = pair_rows[:middle], pair_rows[middle:]
        left = _write_table(head, left_rows, align)
        right = _write_table(head, right_rows, align) if right_rows else ""
        yield command("pair", left, right, "".join(_write_tables(head, pair_rows, align)))


def _write_tables(
    head: list[str], rows: list[list[str]], align: _Align = "center"
) -> Iterator[str]:
    """Rows of plain text as tables one under another, each of which stays on one page."""
    for start in range(0, len(rows), _ROWS_IN_A_TABLE):
        table = _write_table(head, rows[start : start + _ROWS_IN_A_TABLE], align)
        yield command("together", table)


def _write_table(head: list[str], rows: list[list[str]], align: _Align) -> str:
    """One table of plain text, in the sans-serif font."""
    table = nodes.Table((_make_row(head),), tuple(map(_make_row, rows)), (align,) * len(head))
    return rf"\sffamily{write_blocks((table,))}"


def _make_row(cells: list[str]) -> tuple[nodes.Inlines, ...]:
    return tuple((nodes.Text(cell),) for cell in cells)
