"""Reads the quizzes and question banks of a QTI 1.2 package, such as Canvas exports."""

import posixpath
from collections.abc import Mapping

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange.descriptions import QuestionSequence
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, StimulusDraft, parse_points
from sphinx_testform.exchange.package import Package
from sphinx_testform.exchange.qti.package_text import make_html_reader
from sphinx_testform.exchange.qti.version1_elements import is_description, read_metadata
from sphinx_testform.exchange.qti.version1_item import Version1ItemReader
from sphinx_testform.exchange.safe_xml import Element, find_text, get_tag_name
from sphinx_testform.exchange.text import html_source

# The field or attribute in which Canvas names the item that is a question's stimulus.
_STIMULUS_FIELD = "parent_stimulus_item_ident"
_QUIZ_TAGS = ("{*}assessment", "{*}objectbank")
_GROUP_TAGS = (*_QUIZ_TAGS, "{*}section")
# Where a section that draws questions at random says what each is worth.
_GROUP_POINTS_PATH = "selection_ordering/selection/selection_extension/points_per_item"

# The ident of the bank question that each draft was copied from, by the draft's `id()`.
_Originals = dict[int, str]


def read_version1(roots: Mapping[str, Element], package: Package, draft_bank: DraftBank) -> None:
    """Add the questions of the package's QTI 1.2 files to the draft bank.

    `roots` are all the XML files of the package, by name.
    """
    quizzes = {
        name: root for name, root in roots.items() if get_tag_name(root) == "questestinterop"
    }
    # Canvas keeps the settings of each quiz in a file of their own.
    settings = {
        root.get("identifier"): root for root in roots.values() if get_tag_name(root) == "quiz"
    }
    known_idents: set[str | None] = set()
    for root in quizzes.values():
        known_idents.update(element.get("ident") for element in root.iter())
    # A course export has each quiz twice, and only the .qti file has every kind of question.
    idents_in_qti_files = {
        _find_quiz_ident(root) for name, root in quizzes.items() if name.endswith(".qti")
    }
    idents_in_qti_files.discard(None)

    first_new_draft = len(draft_bank.drafts)
    originals: _Originals = {}
    for name, root in quizzes.items():
        ident = _find_quiz_ident(root)
        if ident in idents_in_qti_files and not name.endswith(".qti"):
            continue
        reader = _QuizReader(name, package, draft_bank, settings.get(ident))
        originals |= reader.read_questions(root)
        reader.report_missing_banks(root, known_idents)
    _drop_copies(draft_bank, first_new_draft, originals)


def _find_quiz_ident(root: Element) -> str | None:
    """The ident of the file's first quiz, question bank or section."""
    first_group = next(root.iter(*_GROUP_TAGS), None)
    return None if first_group is None else first_group.get("ident")


def _drop_copies(draft_bank: DraftBank, start: int, originals: _Originals) -> None:
    """Skip each draft from index `start` on that is an unchanged copy of an earlier one.

    A quiz has its own copy of a question from a bank, and a form must not draw both.
    """
    first_by_original: dict[str, ItemDraft] = {}
    kept_drafts = []
    for draft in draft_bank.drafts[start:]:
        original = originals.get(id(draft)) or draft.id
        first = first_by_original.setdefault(original, draft)
        if first is not draft and _has_same_content(first, draft):
            draft_bank.skip(draft, Diagnostic(f"it is a copy of {first.id}, which was imported"))
        else:
            kept_drafts.append(draft)
    draft_bank.drafts[start:] = kept_drafts


def _has_same_content(first: ItemDraft, second: ItemDraft) -> bool:
    """Whether two drafts ask the same and have the same key, whatever their points and feedback."""
    return (
        first.stem == second.stem
        and first.options == second.options
        and first.key == second.key
        and first.parts == second.parts
        and first.stimulus == second.stimulus
    )


class _QuizReader:
    """Reads one file of QTI 1.2. `settings` is the root of Canvas's settings for it, if any."""

    def __init__(
        self, file: str, package: Package, draft_bank: DraftBank, settings: Element | None
    ) -> None:
        self.file = file
        self.package = package
        self.draft_bank = draft_bank
        self.shuffles_options = False
        self.has_description = False
        if settings is not None:
            self.shuffles_options = find_text(settings, "shuffle_answers") == "true"
            self.has_description = bool(find_text(settings, "description"))

    def read_questions(self, root: Element) -> _Originals:
        """Add the file's questions to the draft bank, and return what they were copied from."""
        items = list(root.iter("{*}item"))
        items_by_ident = {item.get("ident"): item for item in items}
        stimuli_by_item = {item: items_by_ident.get(_find_stimulus_ident(item)) for item in items}
        linked_stimuli = set(stimuli_by_item.values())

        sequence = QuestionSequence(self.draft_bank)
        originals: _Originals = {}
        previous_quiz = None
        for item in items:
            quiz = next(item.iterancestors(*_QUIZ_TAGS), None)
            if quiz is not previous_quiz:
                sequence.end_group()
            previous_quiz = quiz
            if is_description(item) and item in linked_stimuli:
                # It is read with the questions that name it, and belongs to no others.
                sequence.end_group()
                continue
            location = Location(self.file, item.sourceline)
            name = item.get("title") or item.get("ident", "")
            fields = read_metadata(item)
            with sequence.add_entry(location, name, is_description(item)) as draft:
                self._read_item(draft, item)
                self._add_metadata(draft, item, fields)
                self._add_linked_stimulus(draft, item, stimuli_by_item[item])
                originals[id(draft)] = fields.get("assessment_question_identifierref", "")
        sequence.end_group()
        return originals

    def report_missing_banks(self, root: Element, known_idents: set[str | None]) -> None:
        """List as skipped each link to a bank or a question that is not in the package.

        Canvas exports a quiz without the question banks that it draws from.
        """
        reason = "it draws from a question bank that is not here. Export the whole course"
        for link in root.iter("{*}sourcebank_ref", "{*}itemref", "{*}bankentry_item"):
            target = link.get("item_ref") or link.get("linkrefid") or (link.text or "").strip()
            if target not in known_idents:
                draft = ItemDraft(Location(self.file, link.sourceline), target)
                self.draft_bank.skip(draft, Diagnostic(reason))

    def _read_item(self, draft: ItemDraft, item: Element) -> None:
        """Give the draft the item's text, responses and feedback."""
        html_reader = make_html_reader(self.draft_bank, self.package, self.file, draft.notes)

        def read_html(source: str) -> Blocks:
            return html_reader.read(html_source.from_html(source))

        Version1ItemReader(item, draft, read_html, self.shuffles_options).read()

    def _add_metadata(self, draft: ItemDraft, item: Element, fields: dict[str, str]) -> None:
        """Give the draft its id, title, category and points. `fields` are the item's metadata."""
        groups = list(item.iterancestors(*_GROUP_TAGS))
        titles = [read_metadata(group).get("bank_title") or group.get("title") for group in groups]
        draft.id = item.get("ident", "")
        draft.columns["title"] = item.get("title", "")
        draft.columns["category"] = "/".join(title for title in reversed(titles) if title)
        group_points = find_text(groups[0], _GROUP_POINTS_PATH) if groups else ""
        points = group_points or fields.get("points_possible") or fields.get("cc_weighting", "")
        draft.points = parse_points(points)
        if self.has_description:
            folder = posixpath.dirname(self.file) or self.file
            draft.notes.append(f"the description of its quiz, in {folder}, is not kept")

    def _add_linked_stimulus(
        self, draft: ItemDraft, item: Element, stimulus_item: Element | None
    ) -> None:
        """Give the draft the stimulus that its item names, or note that there is no such text."""
        if stimulus_item is not None and is_description(stimulus_item):
            # What is changed in the stimulus is noted on the question.
            description = ItemDraft(draft.location, name="", notes=draft.notes)
            self._read_item(description, stimulus_item)
            draft.stimulus = StimulusDraft(
                origin=f"{self.file} {stimulus_item.get('ident')}",
                id=stimulus_item.get("title", ""),
                text=description.stem,
            )
        elif _find_stimulus_ident(item):
            draft.notes.append("its stimulus is not in the file")


def _find_stimulus_ident(item: Element) -> str:
    """The ident of the stimulus that the item, or a section around it, names; empty if none."""
    if ident := read_metadata(item).get(_STIMULUS_FIELD):
        return ident
    for section in item.iterancestors("{*}section"):
        if ident := section.get(_STIMULUS_FIELD):
            return ident
    return ""
