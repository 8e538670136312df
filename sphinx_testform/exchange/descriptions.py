"""Descriptions: text that stands among the questions of a file, such as a passage or directions."""

import contextlib
from collections.abc import Iterator

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, StimulusDraft

# Directions and a passage. More in a row are a bank that was sorted by type of question.
_MOST_IN_A_ROW = 2


class QuestionSequence:
    """Adds a file's entries to a draft bank, with descriptions as the stimuli of their questions.

    A group is some descriptions in a row and the questions after them. It lasts until the next
    description, or until `end_group` is called.
    """

    def __init__(self, draft_bank: DraftBank) -> None:
        self._draft_bank = draft_bank
        # The rest is about the current group.
        self._descriptions: list[ItemDraft] = []
        self._unreadable_descriptions: list[ItemDraft] = []
        self._has_questions = False
        self._is_stimulus_used = False

    def add_entry(
        self, location: Location, name: str, is_description: bool
    ) -> contextlib.AbstractContextManager[ItemDraft]:
        """Give a `with` block the draft of the next question or description to fill in.

        A description needs only a stem. If the block raises a `Diagnostic`, the entry is skipped.
        """
        if is_description:
            return self._add_description(location, name)
        return self._add_question(location, name)

    def end_group(self) -> None:
        """Close the current group, and list its descriptions as skipped if nothing used them."""
        if not self._is_stimulus_used:
            reason = "it is a description, and no question that was imported plainly belongs to it"
            for description in self._descriptions:
                self._draft_bank.skip(description, Diagnostic(reason))
        self._descriptions = []
        self._unreadable_descriptions = []
        self._has_questions = False
        self._is_stimulus_used = False

    @contextlib.contextmanager
    def _add_description(self, location: Location, name: str) -> Iterator[ItemDraft]:
        """Keep a description for the questions to come. After a question, it starts a new group."""
        if self._has_questions:
            self.end_group()
        self._draft_bank.check_room(location)
        draft = ItemDraft(location, name)
        try:
            yield draft
            if not draft.stem:
                raise Diagnostic("it has no text")
        except Diagnostic as reason:
            self._draft_bank.skip(draft, reason)
            self._unreadable_descriptions.append(draft)
        else:
            self._descriptions.append(draft)

    @contextlib.contextmanager
    def _add_question(self, location: Location, name: str) -> Iterator[ItemDraft]:
        """Add a question to the draft bank, as a member of the current group."""
        self._has_questions = True
        with self._draft_bank.add_question(location, name) as draft:
            yield draft
            self._attach_descriptions(draft)

    def _attach_descriptions(self, draft: ItemDraft) -> None:
        """Make the group's descriptions the question's stimulus, or note that some are lost."""
        has_too_many = len(self._descriptions) > _MOST_IN_A_ROW
        if self._unreadable_descriptions or has_too_many:
            skipped = self._unreadable_descriptions or self._descriptions
            draft.notes.append(
                f"it may depend on a description that was skipped, such as {skipped[0].label}"
            )
        if not self._descriptions or has_too_many or draft.stimulus:
            return

        self._is_stimulus_used = True
        text: Blocks = ()
        for description in self._descriptions:
            text += description.stem
            draft.notes += description.notes
        last = self._descriptions[-1]
        draft.stimulus = StimulusDraft(
            origin=str(last.location) + last.id, id=last.columns.get("title", ""), text=text
        )
        draft.notes.append(
            f"it follows the description {last.label}, which is now its stimulus; "
            "clear that column where it does not belong"
        )
