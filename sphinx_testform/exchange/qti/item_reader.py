"""Reads one item of QTI 2 or 3 into a draft."""

from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import quote

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.drafts import GAP, DraftBank, ItemDraft, PartDraft, StimulusDraft
from sphinx_testform.exchange.package import Package, resolve_reference
from sphinx_testform.exchange.qti import interactions, keys, names, version3
from sphinx_testform.exchange.qti.package_text import make_html_reader
from sphinx_testform.exchange.safe_xml import Element, detach, get_tag_name, parse_xml
from sphinx_testform.exchange.text import html_source
from sphinx_testform.tables.decoding import decode_text

_FEEDBACK_TAGS = ("feedbackInline", "feedbackBlock", "infoControl")


def is_for_candidates(rubric: Element) -> bool:
    """Whether a <rubricBlock> is shown to candidates, and not only to scorers or authors."""
    return "candidate" in rubric.get("view", "").split()


class _Feedback(NamedTuple):
    """A piece of feedback that was taken out of the body, with the option that it was in."""

    element: Element
    option: Element | None


class ItemReader:
    """Fills in a draft from an <assessmentItem> in the package's `file`.

    It takes the item's tree apart as it goes, so that what remains of the body is the stem.
    """

    def __init__(
        self, item: Element, file: str, package: Package, draft_bank: DraftBank, draft: ItemDraft
    ) -> None:
        self.item = item
        self.file = file
        self.package = package
        self.draft_bank = draft_bank
        self.draft = draft
        self.is_ours = names.is_our_export(item)
        self.html_reader = make_html_reader(
            draft_bank, package, file, draft.notes, is_exact=self.is_ours
        )
        self.interaction_reader = interactions.InteractionReader(
            item, draft, self.html_reader, self.is_ours
        )

    def read(self) -> None:
        """Read the item's stimulus, stem, responses, points, feedback and id."""
        body = self.item.find("{*}itemBody")
        if body is None:
            raise Diagnostic("it has no body")
        self._replace_recordings(body)
        self._check_is_static()
        body_interactions = _find_interactions(body)
        feedback = _take_feedback(body)
        self._take_stimulus(body)
        if self.is_ours:
            for label in _find_by_class(body, names.LABEL_CLASS):
                detach(label)

        self.draft.points = keys.find_maximum_score(self.item)
        self._read_responses(body, body_interactions)
        interactions.reconcile_part_points(self.draft)
        self._add_feedback(feedback)
        if self.draft.parts and self.item.find(".//{*}lookupOutcomeValue") is not None:
            self.draft.notes.append("its parts share its points; its table of scores is not kept")
        self._read_item_settings()

    def _read_responses(self, body: Element, body_interactions: list[Element]) -> None:
        """Give the draft its stem and responses, in the shape that its interactions call for."""
        first_tag = get_tag_name(body_interactions[0])
        if first_tag == "matchInteraction":
            self._read_match(body, body_interactions[0])
        elif self.is_ours and _has_exported_parts(body):
            self._read_exported_parts(body, body_interactions)
        elif len(body_interactions) == 1 and first_tag != "gapMatchInteraction":
            self._read_single(body, body_interactions[0])
        else:
            self._read_several(body, body_interactions)

    def _read_match(self, body: Element, interaction: Element) -> None:
        """Read a matching item. The options of one that we exported are in order already."""
        can_shuffle = self.interaction_reader.can_shuffle(interaction)
        matching = self.interaction_reader.take_match(interaction)
        item_types.set_match(
            self.draft,
            self.html_reader.read(body),
            matching.pairs,
            matching.options,
            reorder_options=can_shuffle and not self.is_ours,
        )
        for part, points in zip(self.draft.parts, matching.points, strict=True):
            part.points = points
        if self.is_ours:
            declaration = self.item.find("{*}responseDeclaration")
            row_keys = keys.find_interpretation(declaration).replace(" | ", "").split("; ")
            for part, key in zip(self.draft.parts, row_keys, strict=False):
                part.key = key or part.key
        if not can_shuffle:
            self.draft.forbid_shuffling()

    def _read_single(self, body: Element, interaction: Element) -> None:
        """Read an item with one response."""
        is_inline = interactions.is_inline(interaction)
        can_shuffle = self.interaction_reader.can_shuffle(interaction)
        (response,) = self.interaction_reader.take_responses(interaction)
        stem = self.html_reader.read(body)
        if not is_inline:
            stem = item_types.remove_gap_paragraphs(stem)
        item_types.set_single(self.draft, stem, response)
        if self.draft.options and not can_shuffle:
            self.draft.forbid_shuffling()

    def _read_several(self, body: Element, body_interactions: list[Element]) -> None:
        """Read an item with several responses: as gaps if all are inline, or else as parts."""
        are_inline = all(interactions.is_inline(interaction) for interaction in body_interactions)
        responses: list[PartDraft] = []
        for interaction in body_interactions:
            can_shuffle = self.interaction_reader.can_shuffle(interaction)
            for response in self.interaction_reader.take_responses(interaction):
                if can_shuffle:
                    grading.sort_part_options(response)
                responses.append(response)
        stem = self.html_reader.read(body)
        if are_inline:
            item_types.set_gaps(self.draft, stem, responses)
        else:
            item_types.set_parts(self.draft, stem, responses)

    def _read_exported_parts(self, body: Element, body_interactions: list[Element]) -> None:
        """Read an item that we exported, which says where each part starts and what it is worth."""
        parts = []
        for interaction in interactions.sort_by_number(body_interactions, "responseIdentifier"):
            outcome = names.name_score(interaction.get("responseIdentifier", ""))
            parts += self.interaction_reader.take_responses(interaction)
            parts[-1].points = keys.find_maximum_score(self.item, outcome) or 0

        if gapped_stems := _find_by_class(body, names.GAPS_CLASS):
            stem = gapped_stems[0]
            for blank in _find_by_class(stem, names.BLANK_CLASS):
                blank.text = GAP
            item_types.set_gaps(self.draft, self.html_reader.read(stem), parts)
            return

        part_elements = _find_by_class(body, names.PART_CLASS)
        if len(part_elements) != len(parts):
            raise Diagnostic("its parts do not each have one interaction")
        for part, element in zip(parts, part_elements, strict=True):
            part.stem = item_types.remove_gap_paragraphs(self.html_reader.read(element))
            detach(element)
        self.draft.stem = self.html_reader.read(body)
        self.draft.parts = parts

    def _add_feedback(self, body_feedback: list[_Feedback]) -> None:
        """Put the feedback from the body in the rationale, and then the feedback on the whole."""
        for feedback in body_feedback:
            option_text = self.interaction_reader.option_texts.get(feedback.option, ())
            self.draft.add_feedback(partial(self.html_reader.read, feedback.element), option_text)
        for element in self.item.iterfind("{*}modalFeedback"):
            self.draft.add_feedback(partial(self.html_reader.read, element))

    def _read_item_settings(self) -> None:
        """Read the id and the title, and note a style sheet that is lost.

        An item that we exported has its id as its title, and one point if the bank gave it none.
        """
        title = self.item.get("title", "")
        if self.is_ours:
            self.draft.id = title
            if self.draft.points == 1 and not self.draft.parts:
                self.draft.points = None
            return
        self.draft.id = self.item.get("identifier", "")
        self.draft.columns["title"] = title
        if self.item.find("{*}stylesheet") is not None:
            self.draft.notes.append("its style sheet is not applied")

    def _replace_recordings(self, body: Element) -> None:
        """Put an image that does not exist in the place of each recording.

        The missing image keeps the item off every form until it is mended.
        """
        for player in list(body.iter("{*}mediaInteraction")):
            name = _find_recording_name(player)
            for child in list(player):
                if get_tag_name(child) != "prompt":
                    detach(child)
            player.tag = "div"
            attributes = {"src": f"still-from-{quote(name.replace('.', '-'))}.png", "alt": name}
            player.append(player.makeelement("img", attributes))
            self.draft.notes.append(
                "it plays a recording, which a form cannot; supply the image that stands in its "
                "place, or reword the item"
            )

    def _check_is_static(self) -> None:
        """Refuse an item that is not the same for every candidate from start to finish."""
        if any(get_tag_name(child).startswith("template") for child in self.item):
            raise Diagnostic("it is a template, whose text and key vary")
        if interactions.is_on(self.item, "adaptive"):
            raise Diagnostic("it is adaptive: it changes as it is answered")

    def _take_stimulus(self, body: Element) -> None:
        """Move the text that items can share out of the body, to be the draft's stimulus.

        That is any text that comes from a file of its own, and any that we exported as a stimulus.
        """
        stimuli = [
            self._read_stimulus_file(reference.get("href", ""))
            for reference in self.item.iterfind("{*}assessmentStimulusRef")
        ]
        for element in list(body.iter("{*}object", "{*}include", "{*}div")):
            if get_tag_name(element) == "include" or "html" in element.get("type", ""):
                reference = element.get("data") or element.get("href", "")
                stimuli.append(self._read_stimulus_file(reference))
                detach(element)
            elif _has_class(element, names.STIMULUS_CLASS):
                id_ = element.get("label", "")
                stimuli.append(StimulusDraft(id_, id_, self.html_reader.read(element)))
                detach(element)
        if not stimuli:
            return
        text: Blocks = ()
        for stimulus in stimuli:
            text += stimulus.text
        origin = " ".join(stimulus.origin for stimulus in stimuli)
        self.draft.stimulus = StimulusDraft(origin, stimuli[0].id, text)

    def _read_stimulus_file(self, reference: str) -> StimulusDraft:
        """The stimulus in the HTML or XML file that the item refers to."""
        name = resolve_reference(reference, self.file)
        root = self._parse_stimulus_file(name)
        version3.respell(root)
        id_ = PurePosixPath(name).stem
        if get_tag_name(root) == "assessmentStimulus":
            id_ = root.get("identifier", id_)
        for element in list(filter(_is_feedback, root.iterdescendants())):
            detach(element)
            self.draft.notes.append("feedback and scorers' notes in its shared text are not kept")
        reader = make_html_reader(self.draft_bank, self.package, name, self.draft.notes)
        return StimulusDraft(origin=name, id=id_, text=reader.read(root))

    def _parse_stimulus_file(self, name: str) -> Element:
        """The root element of a file of shared text. A fault in it skips only this item."""
        content = self.package.read(name)
        if content is None:
            raise Diagnostic(f"its shared text {name} is missing")
        if not name.lower().endswith((".html", ".htm")):
            return parse_xml(content, name)
        try:
            source = decode_text(content, name)
        except InputError as error:
            raise Diagnostic(str(error).rstrip(".")) from None
        return html_source.from_html(source)


def _find_recording_name(player: Element) -> str:
    """The name of the first file that a <mediaInteraction> plays."""
    for element in player.iter():
        if source := element.get("src") or element.get("data"):
            return PurePosixPath(source).name
    return "recording"


def _find_interactions(body: Element) -> list[Element]:
    """The interactions in the body, after checking that together they can be imported."""
    body_interactions = [
        element for element in body.iter() if get_tag_name(element).endswith("Interaction")
    ]
    count = len(body_interactions)
    if count == 0:
        raise Diagnostic("it is text with no question in it")
    for interaction in body_interactions:
        if get_tag_name(interaction) not in interactions.IMPORTED_TAGS:
            raise Diagnostic(f"{get_tag_name(interaction)} is not imported")
        if get_tag_name(interaction) == "matchInteraction" and count > 1:
            raise Diagnostic("it has a match among other interactions")
        for ancestor in interaction.iterancestors():
            if _is_feedback(ancestor) or ancestor in body_interactions:
                raise Diagnostic("an interaction is inside feedback, or inside another")
    response_ids = {interaction.get("responseIdentifier") for interaction in body_interactions}
    if len(response_ids) < count:
        raise Diagnostic(f"its {count} interactions do not each have their own response")
    return body_interactions


def _take_feedback(body: Element) -> list[_Feedback]:
    """Take each piece of feedback out of the body, and return them."""
    feedback = []
    for element in list(filter(_is_feedback, body.iter())):
        if element.get("showHide") == "hide":
            raise Diagnostic("it has feedback that shows until it is hidden, and may be its text")
        option = next(element.iterancestors("{*}simpleChoice", "{*}inlineChoice"), None)
        feedback.append(_Feedback(element, option))
        detach(element)
    return feedback


def _is_feedback(element: Element) -> bool:
    """Whether the element is feedback, or a rubric that candidates do not see."""
    if get_tag_name(element) == "rubricBlock":
        return not is_for_candidates(element)
    return get_tag_name(element) in _FEEDBACK_TAGS


def _has_exported_parts(body: Element) -> bool:
    """Whether the body has the marks with which we export gaps or parts."""
    return bool(_find_by_class(body, names.GAPS_CLASS) or _find_by_class(body, names.PART_CLASS))


def _find_by_class(root: Element, class_name: str) -> list[Element]:
    return [element for element in root.iter() if _has_class(element, class_name)]


def _has_class(element: Element, class_name: str) -> bool:
    return class_name in element.get("class", "").split()
