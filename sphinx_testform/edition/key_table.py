"""The answer key of a form as one table, which the PDF, the CSV and the HTML each lay out."""

from collections.abc import Sequence
from dataclasses import dataclass

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question, Slot
from sphinx_testform.edition.totals import TOTAL_DECIMALS, count_max_points
from sphinx_testform.forms.form import Form
from sphinx_testform.items.item import Item
from sphinx_testform.spec.marking import Marking
from sphinx_testform.spec.sections import Section


@dataclass(frozen=True)
class KeyEntry:
    """The key to one place to answer.

    `part` is its name within the question, or empty. `key` is as a candidate would enter it, and
    `spelled_key` has commas between labels. `is_labels` is whether it names options.

    `credits` has the answers of `partial_credit` as printed, each with its points. `wrong_points`
    are for any other single option. `option_points` are what each right option earns and each wrong
    one loses, where options count singly.
    """

    part: str
    key: str
    spelled_key: str
    points: float
    is_labels: bool
    is_model_answer: bool
    takes_several: bool
    is_either: bool
    is_case_exact: bool
    credits: tuple[tuple[str, float], ...]
    wrong_points: float
    option_points: float

    @classmethod
    def from_slot(cls, slot: Slot) -> "KeyEntry":
        """The entry for a place to answer."""
        response = slot.response
        is_one_option = response.is_selection and not response.takes_several
        return cls(
            part=slot.name,
            key=response.printed_key,
            spelled_key=response.spelled_key,
            points=slot.points,
            is_labels=bool(response.key_places),
            is_model_answer=response.is_marked_by_hand,
            takes_several=response.takes_several,
            is_either=is_one_option and len(response.key_places) > 1,
            is_case_exact=response.is_case_exact,
            credits=tuple(
                (answer.printed_key, share * slot.points)
                for answer, share in response.partial_answers
            ),
            wrong_points=response.wrong_share * slot.points if response.is_marked_by_key else 0,
            option_points=response.option_share * slot.points,
        )

    @property
    def has_penalty(self) -> bool:
        """Whether some answer loses points."""
        return self.wrong_points < 0 or any(points < 0 for _, points in self.credits)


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
    is_bonus: bool
    is_any_order: bool
    points: float
    scored_points: float
    entries: tuple[KeyEntry, ...]
    relettering: tuple[tuple[str, str], ...]
    is_shuffled: bool

    @classmethod
    def from_question(cls, question: Question) -> "KeyRow":
        """The row for a question."""
        letters, labels = question.body.letters, question.body.labels
        is_relettered = bool(question.item.options) and letters != labels
        return cls(
            position=question.position,
            number=question.number,
            item=question.item,
            section=question.section,
            page=question.placement.page,
            scored=question.scored,
            is_bonus=question.is_bonus,
            is_any_order=question.is_any_order,
            points=question.points,
            scored_points=question.scored_points,
            entries=tuple(map(KeyEntry.from_slot, question.slots)),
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
    """The rows of one section, and its highest score.

    A form without sections has one, whose `section` is None.
    """

    section: Section | None
    rows: tuple[KeyRow, ...]
    total: float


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
        return round(sum(section.total for section in self.sections), TOTAL_DECIMALS)


class AnswerKey:
    """The keys to all the forms of a test.

    `has_scheme` is whether the test has a marking scheme, and `shows_points` whether its keys have
    a column of points.
    """

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self._tables: dict[str, KeyTable] = {}
        self.has_scheme = has_scheme(edition)
        self.shows_points = self.has_scheme or _needs_points(edition)

    def table(self, form: Form) -> KeyTable:
        """The key to one form."""
        if form.name not in self._tables:
            sections = tuple(
                KeySection(
                    section.section,
                    tuple(map(KeyRow.from_question, section.questions)),
                    count_max_points(section.questions),
                )
                for section in self.edition.sections(form)
            )
            self._tables[form.name] = KeyTable(form, sections)
        return self._tables[form.name]

    def compare_versions(self, form: Form, versions: Sequence[Form]) -> list[list[KeyRow]]:
        """For each item of a form in turn, its row in each of these versions."""
        rows_by_id = [
            {row.item.id: row for row in self.table(version).rows} for version in versions
        ]
        return [[rows[item_id] for rows in rows_by_id] for item_id in form.ids]


def has_scheme(edition: Edition) -> bool:
    """Whether the spec or an item on a form says more of marking than one key and its points."""
    spec = edition.spec
    markings = [spec.marking, *(section.marking for section in spec.sections)]
    return (
        spec.bonus is not None
        or any(marking != Marking() for marking in markings)
        or any(section.choose for section in spec.sections)
        or any(map(_has_item_scheme, edition.items))
    )


def _has_item_scheme(item: Item) -> bool:
    return item.answer_order == "any" or any(
        response.partial_credit
        or response.is_case_exact
        or (response.is_selection and not response.takes_several and len(response.key) > 1)
        for response in item.responses
    )


def _needs_points(edition: Edition) -> bool:
    """Whether a marker could need the points, since a question may be worth other than 1."""
    if edition.spec.booklet.points or edition.spec.unscored is not None:
        return True
    return any(item.points != 1 or item.parts or item.declared_type for item in edition.items)
