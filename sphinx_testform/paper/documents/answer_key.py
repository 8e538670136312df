"""The answer key as a PDF, with the table across a form's versions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content import nodes
from sphinx_testform.edition.edition import Edition, Question, QuestionPart
from sphinx_testform.edition.score_table import conversion
from sphinx_testform.forms.form import Form
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.documents.furniture import pdf_title, running_heads, section_title
from sphinx_testform.paper.documents.key_csv import across, shows_points, versions_of, whole_key
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.passages import with_cited_passage
from sphinx_testform.paper.latex.text import GAP, KEEP, SMALL_GAP, blocks_latex, command, escape
from sphinx_testform.paper.latex.wording import Wording, facts_latex
from sphinx_testform.paper.measuring.rationales import PrintedRationale, with_character_names

_Align = Literal["center", "right"]

_ROWS_IN_A_TABLE = 25
_VERSIONS_IN_A_TABLE = 6
_LONGEST_KEY_IN_A_TABLE = 10
_LONGEST_OPEN_KEY_IN_A_TABLE = 24
# With more, only the first version's key has the table across them.
_MOST_VERSIONS_IN_EACH_KEY = 26


@dataclass(frozen=True)
class KeyWriter:
    """`unprintable` keys stand under the table, with names for characters that the font lacks."""

    edition: Edition
    word: Wording
    rationales: Mapping[str, PrintedRationale]
    unprintable: frozenset[str]

    def document(self, runner: LatexRunner, form: Form) -> Document:
        edition, word = self.edition, self.word
        questions = edition.questions(form)
        notes = [(question, note) for question in questions if (note := self._note(question))]
        body = [
            running_heads(edition, form, word),
            command("foot", word.page_label(r"\thepage{}"), word("confidential")),
            command("top", f"{word('answer_key')} · {word('form', form=form.name)}"),
            *self._key_tables(form),
            *self._version_tables(form),
            *self._conversion_tables(form),
            command("section", word("rationales")) if notes else "",
        ]
        for question, note in notes:
            text = command("rationale", question.number, self._rationale(question, note))
            body += [command("about", question.position), text]
        body.append(command("about", 0))
        rationales = filter(None, map(self.rationales.get, form.ids))
        return Document(
            file=f"{edition.file_stem(form)}-key.pdf",
            source=runner.document("".join(body), title=pdf_title(edition, form)),
            subjects={q.position: f"the key or rationale of item {q.item.id}" for q in questions},
            images=tuple(image for each in rationales for image in each.images),
        )

    def _note(self, question: Question) -> str:
        """The keys too long for the table, and the rationale."""
        item = question.item
        keys: list[tuple[str, Question | QuestionPart]] = [("", question)]
        keys += [(f"({part.letter}) ", part) for part in question.parts]
        long = [(lead, of.key) for lead, of in keys if of.key != self._short_key(of)]
        try:
            check_direction(whole_key(question))
        except Diagnostic as error:
            raise InputError(f"{item.source}: item {item.id}: {error}") from None
        texts = [self._long_key(lead, key) for lead, key in long]
        if rationale := self.rationales.get(item.id):
            columns = self.edition.spec.columns_of(question.section)
            texts.append(with_cited_passage(self.edition.bank, item, rationale.latex, columns))
        return GAP.join(texts)

    def _rationale(self, question: Question, note: str) -> str:
        key = self._short_key(question)
        lead = f"{self.word('key')}: {escape(key)}\\quad " if key else ""
        names = [question.item.id, *([question.section.heading] if question.section else [])]
        text = command("heading", rf"\sffamily {lead}\textmd{{{escape(' · '.join(names))}}}")
        text += SMALL_GAP + note
        # A rationale that names an option uses the bank's letter for it.
        letters = (OPTION_LETTERS[index] for index in question.option_order)
        pairs = sorted(zip(letters, question.labels, strict=True))
        if any(letter != label for letter, label in pairs):
            moves = ", ".join(f"{letter}→{label}" for letter, label in pairs)
            text += KEEP + SMALL_GAP + command("hint", self.word("shuffled", letters=moves))
        return text

    def _short_key(self, asked: Question | QuestionPart) -> str:
        kind = (asked.item if isinstance(asked, Question) else asked.part).response_type
        longest = _LONGEST_KEY_IN_A_TABLE if kind == "written" else _LONGEST_OPEN_KEY_IN_A_TABLE
        return asked.key if len(asked.key) <= longest and asked.key not in self.unprintable else ""

    def _long_key(self, lead: str, key: str) -> str:
        latex = command("paragraph", escape(lead + " ".join(key.split())))
        return with_character_names(latex) if key in self.unprintable else latex

    def _cell(self, asked: Question | QuestionPart) -> str:
        return self._short_key(asked) or (self.word.phrases["see_below"] if asked.key else "–")

    @cached_property
    def _has_points(self) -> bool:
        return shows_points(self.edition)

    def _key_tables(self, form: Form) -> Iterator[str]:
        columns = ["question", "key", *["points_column"] * self._has_points, "page", "item"]
        head = [self.word.phrases[name] for name in columns]
        if total := self._total(self.edition.questions(form)):
            yield command("total", total)
        for part in self.edition.sections(form):
            if part.section:
                facts = [section_title(part), self._total(part.questions)]
                yield command("subsection", facts_latex(facts))
            yield from _side_by_side(head, [row for q in part.questions for row in self._rows(q)])

    def _total(self, questions: Sequence[Question]) -> str:
        total = self.word.number(sum(question.scored_points for question in questions))
        name = "point_count" if self.edition.spec.unscored is None else "scored_total"
        return self.word(name, count=total) if self._has_points else ""

    def _conversion_tables(self, form: Form) -> Iterator[str]:
        if not (converter := conversion(self.edition, form)):
            return
        word, rows = self.word, converter.rows()
        cells = [
            [cell.replace(".", word.phrases["decimal_mark"]) for cell in row.cells] for row in rows
        ]
        head = [word.phrases[name] for name in ("points_column", "theta", "scale")]
        yield command("section", word("conversion"))
        yield from _side_by_side(head[: len(cells[0])], cells, "right")
        if any(row.is_extreme for row in rows):
            yield command("hint", word("extreme_score"))

    def _rows(self, question: Question) -> Iterator[list[str]]:
        parts = [(part.letter, self._cell(part), part.part.points) for part in question.parts]
        for letter, key, points in parts or [("", self._cell(question), question.points)]:
            worth = self.word.number(points) if question.scored else self.word.phrases["unscored"]
            place = [str(question.placement.page), question.item.id]
            yield [f"{question.number}{letter}", key, *[worth] * self._has_points, *place]

    def _version_tables(self, form: Form) -> Iterator[str]:
        versions = versions_of(self.edition, form)
        if len(versions) == 1 or (form.version_of and len(versions) > _MOST_VERSIONS_IN_EACH_KEY):
            return
        yield command("section", self.word("across_versions"))
        for start in range(0, len(versions), _VERSIONS_IN_A_TABLE):
            some = versions[start : start + _VERSIONS_IN_A_TABLE]
            head = [self.word.phrases["item"], *(each.name for each in some)]
            rows = [
                [row[0].item.id, *(f"{q.number}: {self._cells(q)}" for q in row)]
                for row in across(self.edition, form, some)
            ]
            for part in self.edition.sections(form):
                yield command("subsection", section_title(part)) if part.section else ""
                yield from _tables(head, [rows[each.position - 1] for each in part.questions])

    def _cells(self, question: Question) -> str:
        """Only labels differ between versions, so a typed key is not given in each."""
        return ", ".join(
            "…" if len(each.key) > _LONGEST_KEY_IN_A_TABLE else self._cell(each)
            for each in question.parts or [question]
        )


def _side_by_side(
    head: list[str], rows: list[list[str]], align: _Align = "center"
) -> Iterator[str]:
    if len(rows) < 10:
        yield from _tables(head, rows, align)
        return
    for start in range(0, len(rows), 2 * _ROWS_IN_A_TABLE):
        both = rows[start : start + 2 * _ROWS_IN_A_TABLE]
        middle = (len(both) + 1) // 2
        halves = (both[:middle], both[middle:])
        tables = (_table(head, half, align) if half else "" for half in halves)
        yield command("pair", *tables, "".join(_tables(head, both, align)))


def _tables(head: list[str], rows: list[list[str]], align: _Align = "center") -> Iterator[str]:
    for start in range(0, len(rows), _ROWS_IN_A_TABLE):
        yield command("together", _table(head, rows[start : start + _ROWS_IN_A_TABLE], align))


def _table(head: list[str], rows: list[list[str]], align: _Align) -> str:
    first, *others = (tuple((nodes.Text(cell),) for cell in row) for row in (head, *rows))
    table = nodes.Table((first,), tuple(others), tuple(align for _ in head))
    return rf"\sffamily{blocks_latex((table,))}"
