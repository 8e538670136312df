"""A test's bank and spec, read and checked against each other, and what can be used of them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from sphinx_testform.bank.doubts import unread_points
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly
from sphinx_testform.forms.problem import WITHDRAWN, Heights, Problem
from sphinx_testform.items.bank import BANK_ORDER, Bank
from sphinx_testform.items.item import Item, Part
from sphinx_testform.lock.earlier import refuse_own_lock, with_earlier_forms
from sphinx_testform.lock.model import Record
from sphinx_testform.lock.records import instructions_digest
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.spec import validation
from sphinx_testform.spec.reader import load_spec
from sphinx_testform.spec.schema import Spec
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.sources import Sources


@dataclass(frozen=True)
class Inputs:
    """`original` is the test that a twin names under `same_as`."""

    bank: Bank
    spec: Spec
    typesetter: Typesetter
    reporter: Reporter
    sources: Sources = field(default_factory=Sources)
    original: "Inputs | None" = None

    @property
    def name(self) -> str:
        return self.sources.name

    @property
    def root(self) -> "Inputs":
        """The test that chooses the items: this one, unless it is a twin."""
        return self.original.root if self.original else self

    @property
    def layout(self) -> dict[str, str]:
        """The settings outside the spec that change what a candidate sees."""
        layout = self.typesetter.layout(self.spec) if self.spec.on_paper else {}
        sources = self.sources
        if sources.written is not None:
            instructions = instructions_digest(sources.written, sources.instructions)
            layout |= {"language": sources.language, "instructions": instructions}
        return layout | {"markup": self.bank.markup}

    def edition(self, problem: Problem, assembly: Assembly) -> Edition:
        sources = self.sources
        return Edition(sources.name, problem, assembly, sources.instructions, sources.language)

    def problem(
        self,
        item_ids: Collection[str] | None = None,
        withdrawn: Iterable[str] = (),
        heights: Heights | None = None,
        locked: Mapping[str, Record] | None = None,
    ) -> Problem:
        """Looks at the items named, or all of them, and measures unless heights are given.

        `locked` has the records of the items on forms that are to be kept or mended.
        """
        left_out = self._blank(locked or {})
        left_out |= self._unlabelled()
        left_out |= self._unshowable(self.bank.items if item_ids is None else item_ids)
        if self.spec.on_paper and heights is None:
            measured = self.typesetter.measure(
                self.bank, self.spec, item_ids, self.reporter.progress
            )
            heights = measured.heights
            left_out |= measured.unprintable
        left_out |= validation.lacking_items(self.bank, self.spec)
        reasons = {id_: Diagnostic(cause, Kind.UNUSABLE_ITEM) for id_, cause in left_out.items()}
        reasons |= {id_: WITHDRAWN for id_ in withdrawn if id_ in self.bank.items}
        heights = heights if self.spec.on_paper else None
        return Problem(self.bank, self.spec, heights, dict(sorted(reasons.items())))

    def _blank(self, locked: Mapping[str, Record]) -> dict[str, str]:
        """Among items with text, one with none is a row left over in a calibration file.

        Unless it has `lines`, or was locked so: text may be written after a form is planned.
        """
        blank = [item for item in self.bank.items.values() if not item.has_text]
        if len(blank) == len(self.bank.items):
            return {}

        def is_planned(item: Item) -> bool:
            if item.id in locked:
                return locked[item.id].keys().isdisjoint(("text", "options"))
            return item.lines is not None

        return {item.id: _NO_TEXT for item in blank if not is_planned(item)}

    def _unlabelled(self) -> dict[str, str]:
        """Any item may come to stand where the shortest labels are used."""
        if not self.spec.labels:
            return {}
        labels = min(self.spec.labels, key=len)

        too_long = (item for item in self.bank.items.values() if _count_labels(item) > len(labels))
        cause = f"it has more options than the labels {labels} have characters"
        return {item.id: cause for item in too_long}

    def _unshowable(self, item_ids: Collection[str]) -> dict[str, str]:
        has_passages = any(stimulus.text for stimulus in self.bank.stimuli.values())
        with_text = [id_ for id_ in item_ids if has_passages or self.bank.items[id_].has_text]
        if not with_text:
            return {}
        from sphinx_testform.screen.output import unshowable

        return unshowable(self.bank, with_text)


_NO_TEXT = "it has no text, though other items do; give it a stem"


def _count_labels(part: Part) -> int:
    """The number of labels that an item or a part needs, for its options and for its key."""
    places = part.response.key_places if part.response else ()
    return max(
        len(part.options), *(place + 1 for place in places), *map(_count_labels, part.parts), 0
    )


def read_inputs(
    sources: Sources, typesetter: Typesetter, reporter: Reporter, original: Inputs | None = None
) -> Inputs:
    spec = load_spec(sources.spec, original.spec if original else None)
    refuse_own_lock(spec, sources.lock)
    bank = read_bank(
        sources.bank,
        sources.stimuli,
        markup=sources.markup,
        bank_format=spec.bank,
        project=sources.project,
    )
    for warning in bank.warnings:
        reporter.warn(warning)
    return replace(matched_inputs(bank, spec, typesetter, reporter, original), sources=sources)


def matched_inputs(
    bank: Bank,
    spec: Spec,
    typesetter: Typesetter,
    reporter: Reporter,
    original: Inputs | None = None,
) -> Inputs:
    if spec.same_as and not original:
        raise InputError(
            f"{spec.file}: same_as names another test of a Sphinx project. Give both tests a "
            "testform directive, and use sphinx-build or testform update."
        )
    bank = with_earlier_forms(bank, spec)
    if original:
        bank = _with_columns_of(original.root.bank, bank, _columns_read(spec))
    if BANK_ORDER in _columns_read(spec):
        bank = bank.with_bank_order()
    validation.check_columns(bank, spec)
    if spec.booklet.points and (doubt := unread_points(bank, printed=True)):
        reporter.warn(Diagnostic(doubt, Kind.UNREAD_POINTS))
    if not original:  # A twin's bank may hold no more than the items that were chosen.
        for warning in (
            *validation.unknown_values(bank, spec),
            *validation.similar_spellings(bank, spec),
        ):
            reporter.warn(Diagnostic(warning, Kind.DOUBTFUL_RULE))
    return Inputs(bank, spec, typesetter, reporter, original=original)


def _columns_read(spec: Spec) -> set[str]:
    return {column for each in spec.clauses for column in each.columns}


def _with_columns_of(lender: Bank, bank: Bank, columns: set[str]) -> Bank:
    """A translation seldom repeats the attributes that its original is chosen by."""
    if not (lacking := (columns & lender.columns()) - bank.columns()):
        return bank
    rows, items = lender.rows(), dict(bank.items)
    for id_ in items.keys() & rows.keys():
        lent = {name: value for name, value in rows[id_].items() if name in lacking}
        items[id_] = replace(items[id_], cells={**lent, **items[id_].cells})
    return replace(bank, items=items, empty_columns=bank.empty_columns | lacking)
