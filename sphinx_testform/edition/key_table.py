"""The answer key of a form as one table, which the PDF, the CSV and the HTML each lay out."""

from collections.abc import Sequence
from dataclasses import dataclass

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.forms.form import Form
from sphinx_testform.items.item import Item
from sphinx_testform.spec.sections import Section


@dataclass(frozen=True)
class KeyEntry:
    """The key to one place to answer.

    `part` is its name within the question, or empty. `key` is as a candidate would enter it, and
    `spelled_key` has commas between labels. `is_labels` is whether it names options.
    """

    part: str
    key: str
    spelled_key: str
    points: float
    is_labels: bool
    is_model_answer: bool


@dataclass(frozen=True)
class KeyRow:
    """The key to one question.

    `relettering` pairs the bank's letter with the printed label of each option, if any of them
    differ. A rationale that names an option uses the bank's letter.
    """

    position: int
    number: int
    item: Item
    section: Section | None
    page: int | None
    scored: bool
    points: float
    scored_points: float
    entries: tuple[KeyEntry, ...]
    relettering: tuple[tuple[str, str], ...]
    is_shuffled: bool

    @classmethod
    def from_question(cls, question: Question) -> "KeyRow":
        """The row for a question."""
        entries = tuple(
            KeyEntry(
                part=slot.name,
                key=slot.response.printed_key,
                spelled_key=slot.response.spelled_key,
                points=slot.points,
                is_labels=bool(slot.response.key_places),
                is_model_answer=slot.response.is_marked_by_hand,
            )
            for slot in question.slots
        )
        letters, labels = question.body.letters, question.body.labels
        is_relettered = bool(question.item.options) and letters != labels
        return cls(
            position=question.position,
            number=question.number,
            item=question.item,
            section=question.section,
            page=question.placement.page,
            scored=question.scored,
            points=question.points,
            scored_points=question.scored_points,
            entries=entries,
            relettering=tuple(sorted(zip(letters, labels, strict=True))) if is_relettered else (),
            is_shuffled=list(letters) != sorted(letters),
        )

    @property
    def whole_key(self) -> str:
        """All of its keys on one line: `B`, or with parts `(a) B; (b) 100`."""
        return "; ".join(
            f"({entry.part}) {entry.key}" if entry.part else entry.key
            for entry in self.entries
            if entry.key
        )


@dataclass(frozen=True)
class KeySection:
    """The rows of one section. A form without sections has one, whose `section` is None."""

    section: Section | None
    rows: tuple[KeyRow, ...]

    @property
    def total(self) -> float:
        """The highest score on this section."""
        return sum(row.scored_points for row in self.rows)


@dataclass(frozen=True)
class KeyTable:
    """The key to one form."""

    form: Form
    sections: tuple[KeySection, ...]

    @property
    def rows(self) -> list[KeyRow]:
        """The row of each question, in order."""
        return [row for section in self.sections for row in section.rows]

    @property
    def total(self) -> float:
        """The highest score on the form."""
        return sum(row.scored_points for row in self.rows)


class AnswerKey:
    """The keys to all the forms of a test. `shows_points` is whether they have a points column."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._tables: dict[str, KeyTable] = {}
        self.shows_points = _needs_points(edition)

    def table(self, form: Form) -> KeyTable:
        """The key to one form."""
        if form.name not in self._tables:
            sections = tuple(
                KeySection(section.section, tuple(map(KeyRow.from_question, section.questions)))
                for section in self._edition.sections(form)
            )
            self._tables[form.name] = KeyTable(form, sections)
        return self._tables[form.name]

    def compare_versions(self, form: Form, versions: Sequence[Form]) -> list[list[KeyRow]]:
        """For each item of a form in turn, its row in each of these versions."""
        rows_by_id = [
            {row.item.id: row for row in self.table(version).rows} for version in versions
        ]
        return [[rows[item_id] for rows in rows_by_id] for item_id in form.ids]


def _needs_points(edition: Edition) -> bool:
    """Whether a marker could need the points, since a question may be worth other than 1."""
    if edition.spec.booklet.points or edition.spec.unscored is not None:
        return True
    return any(item.points != 1 or item.parts or item.declared_type for item in edition.items)
