"""A test's bank and spec, checked against each other, and the problem that they pose."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from sphinx_testform.bank.doubts import describe_missing_points
from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly
from sphinx_testform.forms.problem import WITHDRAWN, Heights, Problem
from sphinx_testform.items.bank import BANK_ORDER, Bank
from sphinx_testform.items.item import Item, Part
from sphinx_testform.lock.earlier import add_earlier_columns
from sphinx_testform.lock.hashing import hash_instructions, hash_instructions_in_full
from sphinx_testform.lock.model import INSTRUCTIONS, INSTRUCTIONS_IN_FULL, Record
from sphinx_testform.lock.targets import resolve_targets
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.spec import validation
from sphinx_testform.spec.blueprint_checks import find_unknown_cells
from sphinx_testform.spec.list_doubts import find_list_doubts
from sphinx_testform.spec.schema import Spec
from sphinx_testform.words import find_decimal_mark
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.sources import Sources

_NO_TEXT = "it has no text, though other items do; give it a stem"


@dataclass(frozen=True)
class Inputs:
    """All that one test is made from, with the means to measure it and to report on it.

    `bank` is read as the test's lock has it, if there is one. `bank_as_read` is what the files say
    without the lock, or the error that they give then. `original` is the test that a twin names
    under `same_as`.
    """

    bank: Bank
    spec: Spec
    typesetter: Typesetter
    reporter: Reporter
    sources: Sources = field(default_factory=Sources)
    original: "Inputs | None" = None
    bank_as_read: Bank | InputError | None = None
    # Why `bank` is read as an earlier release read it, if it is.
    old_reading_note: str | None = None

    @property
    def name(self) -> str:
        """The test's name."""
        return self.sources.name

    @property
    def root(self) -> "Inputs":
        """The test that chooses the items: this one, unless it is a twin."""
        return self.original.root if self.original else self

    @property
    def layout(self) -> Record:
        """The settings outside the spec that change what a candidate sees."""
        layout = self.typesetter.layout(self.spec) if self.spec.on_paper else {}
        sources = self.sources
        if sources.written is not None:
            layout["language"] = sources.language
            layout[INSTRUCTIONS] = hash_instructions(sources.written, sources.instructions)
            full_hash = hash_instructions_in_full(sources.expanded, sources.instructions)
            layout[INSTRUCTIONS_IN_FULL] = full_hash
        return layout | {"markup": self.bank.markup}

    def edition(self, problem: Problem, assembly: Assembly) -> Edition:
        """These forms with the test's name, instructions and language."""
        sources = self.sources
        return Edition(sources.name, problem, assembly, sources.instructions, sources.language)

    def problem(
        self,
        item_ids: Collection[str] | None = None,
        withdrawn: Iterable[str] = (),
        heights: Heights | None = None,
        locked: Mapping[str, Record] | None = None,
    ) -> Problem:
        """The problem, with the reason for leaving out each item that cannot be used.

        It looks at the items that are named, or at all, and measures them unless heights are
        given. `locked` has the records of the items on forms that are to be kept or mended.
        """
        spec = resolve_targets(self.bank, self.spec)
        causes = self._find_blank_items(locked or {})
        causes |= self._find_items_without_labels()
        causes |= self._find_unshowable_items(self.bank.items if item_ids is None else item_ids)
        if not self.spec.on_paper:
            heights = None
        elif heights is None:
            progress = self.reporter.progress
            measured = self.typesetter.measure(self.bank, self.spec, item_ids, progress)
            heights = measured.heights
            causes |= measured.unprintable
        causes |= validation.find_lacking_items(self.bank, self.spec)
        left_out = {id_: Diagnostic(cause, Kind.UNUSABLE_ITEM) for id_, cause in causes.items()}
        left_out |= {id_: WITHDRAWN for id_ in withdrawn if id_ in self.bank.items}
        return Problem(self.bank, spec, heights, dict(sorted(left_out.items())))

    def _find_blank_items(self, locked: Mapping[str, Record]) -> dict[str, str]:
        """The items without text in a bank that has some: rows left over in a calibration file.

        One that has `lines`, or was locked so, is meant. Text may be written after planning.
        """
        if not self.bank.has_item_text:
            return {}
        blank = [item for item in self.bank.items.values() if not item.has_text]

        def is_planned(item: Item) -> bool:
            if item.id in locked:
                return locked[item.id].keys().isdisjoint(("text", "options"))
            return item.lines is not None

        return {item.id: _NO_TEXT for item in blank if not is_planned(item)}

    def _find_items_without_labels(self) -> dict[str, str]:
        """The items with more options than the shortest set of labels, which any item may get."""
        if not self.spec.labels:
            return {}
        labels = min(self.spec.labels, key=len)
        cause = f"it has more options than the labels {labels} have characters"
        items = self.bank.items.values()
        return {item.id: cause for item in items if _count_labels(item) > len(labels)}

    def _find_unshowable_items(self, item_ids: Collection[str]) -> dict[str, str]:
        """The items whose text, or whose stimulus's, a browser cannot show faithfully."""
        has_passages = any(stimulus.text for stimulus in self.bank.stimuli.values())
        if not (has_passages or self.bank.has_item_text):
            return {}
        with_text = [id_ for id_ in item_ids if has_passages or self.bank.items[id_].has_text]
        if not with_text:
            return {}
        from sphinx_testform.screen.output import find_unshowable_items

        return find_unshowable_items(self.bank, with_text)


def _count_labels(part: Part) -> int:
    """The number of labels that an item or a part needs, for its options and for its key."""
    counts = [len(part.options), *map(_count_labels, part.parts)]
    if response := part.response:
        counts += [place + 1 for place in response.key_places]
    return max(counts)


def complete_bank(
    bank: Bank, spec: Spec, original: Inputs | None = None, project_language: str = "en"
) -> Bank:
    """The bank with the columns that come from elsewhere, checked against the spec."""
    if spec.same_as and not original:
        raise InputError(
            f"{spec.file}: same_as names another test of a Sphinx project. Give both tests a "
            "testform directive, and use sphinx-build or testform update."
        )
    columns = {column for clause in spec.clauses for column in clause.columns}
    if "," in (spec.bank.decimal, find_decimal_mark(spec.language or project_language, spec.words)):
        bank = replace(bank, conventions=replace(bank.conventions, has_decimal_commas=True))
    bank = add_earlier_columns(bank, spec)
    if original:
        bank = _borrow_columns(bank, original.root.bank, columns)
    if BANK_ORDER in columns:
        bank = bank.with_bank_order()
    validation.check_columns(bank, spec)
    return bank


def warn_of_mismatches(test: Inputs) -> None:
    """Warn of what the spec asks for, and the bank seems not to have."""
    bank, spec = test.bank, test.spec
    if spec.booklet.points and (doubt := describe_missing_points(bank, printed=True)):
        test.reporter.warn(Diagnostic(doubt, Kind.UNREAD_POINTS))
    for calibration_doubt in validation.find_calibration_doubts(bank, spec):
        test.reporter.warn(calibration_doubt)
    for note in validation.find_unread_slopes(bank, spec):
        test.reporter.note(note)
    for note in validation.find_unread_columns(bank, spec):
        test.reporter.note(note)
    if test.original:  # A twin's bank may hold no more than the items that were chosen.
        return
    for doubt in (
        *validation.find_unknown_values(bank, spec),
        *find_unknown_cells(bank, spec),
        *validation.find_similar_spellings(bank, spec),
    ):
        test.reporter.warn(Diagnostic(doubt, Kind.DOUBTFUL_RULE))
    if not test.old_reading_note:  # That reading may have made text of the lists.
        for doubt in find_list_doubts(bank, spec):
            test.reporter.warn(Diagnostic(doubt, Kind.DOUBTFUL_LIST))


def _borrow_columns(bank: Bank, lender: Bank, columns: set[str]) -> Bank:
    """A twin's bank with these columns of its original's, which a translation seldom repeats."""
    lacking = (columns & lender.columns()) - bank.columns()
    if not lacking:
        return bank
    rows, items = lender.rows(), dict(bank.items)
    for id_ in items.keys() & rows.keys():
        lent = {name: value for name, value in rows[id_].items() if name in lacking}
        items[id_] = replace(items[id_], cells={**lent, **items[id_].cells})
    return replace(bank, items=items, empty_columns=bank.empty_columns | lacking)
