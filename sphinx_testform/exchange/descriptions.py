"""Text that stands among the questions of a file, such as a passage or directions."""

import contextlib
from collections.abc import Iterator

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, StimulusDraft

# Directions and a passage. More in a row are a bank that was sorted by type of question.
_MOST_IN_A_ROW = 2


class Descriptions:
    """A description is the stimulus of the questions after it, up to the next or to `end`."""

    def __init__(self, draft_bank: DraftBank) -> None:
        self._draft_bank = draft_bank
        self._current: list[ItemDraft] = []
        self._unreadable: list[ItemDraft] = []
        self._has_questions = self._is_used = False

    @contextlib.contextmanager
    def description(self, place: Location, name: str) -> Iterator[ItemDraft]:
        """The caller gives the draft its stem."""
        if self._has_questions:
            self.end()
        self._draft_bank.check_room(place)
        draft = ItemDraft(place, name)
        try:
            yield draft
            if not draft.stem:
                raise Diagnostic("it has no text")
        except Diagnostic as reason:
            self._draft_bank.skip(draft, reason)
            self._unreadable.append(draft)
        else:
            self._current.append(draft)

    @contextlib.contextmanager
    def question(self, place: Location, name: str) -> Iterator[ItemDraft]:
        self._has_questions = True
        with self._draft_bank.question(place, name) as draft:
            yield draft
            self._attach(draft)

    def end(self) -> None:
        for draft in () if self._is_used else self._current:
            reason = "it is a description, and no question that was imported plainly belongs to it"
            self._draft_bank.skip(draft, Diagnostic(reason))
        self._current, self._unreadable = [], []
        self._has_questions = self._is_used = False

    def _attach(self, draft: ItemDraft) -> None:
        if self._unreadable or len(self._current) > _MOST_IN_A_ROW:
            label = (self._unreadable or self._current)[0].label
            draft.notes.append(f"it may depend on a description that was skipped, such as {label}")
        if not 0 < len(self._current) <= _MOST_IN_A_ROW or draft.passage:
            return
        self._is_used = True
        last = self._current[-1]
        text = tuple(block for each in self._current for block in each.stem)
        draft.passage = StimulusDraft(
            str(last.place) + last.id, last.columns.get("title", ""), text
        )
        draft.notes += [note for each in self._current for note in each.notes]
        draft.notes.append(
            f"it follows the description {last.label}, which is now its stimulus; "
            "clear that column where it does not belong"
        )
