"""Reads one item of QTI 1.2, as Canvas and Common Cartridge write it, into a draft."""

import html
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.drafts import (
    GAP,
    ItemDraft,
    PartDraft,
    make_plain_blocks,
    parse_line_count,
)
from sphinx_testform.exchange.grading import FULL_CREDIT, GradedAnswer
from sphinx_testform.exchange.qti.version1_elements import (
    convert_to_html,
    find_labels,
    find_responses,
    read_metadata,
)
from sphinx_testform.exchange.qti.version1_scoring import ScoringRules
from sphinx_testform.exchange.safe_xml import Element, find_text, get_tag_name

# How the names start of Canvas's types of question that a bank has nothing for.
_NOT_IMPORTED = ("calculated", "formula", "file_upload", "ordering", "categorization", "hot_spot")
_TYPES_WITH_NAMED_GAPS = ("fill_in_multiple_blanks_question", "multiple_dropdowns_question")
# A gap that follows all the text.
_CLOSING_GAP = re.compile(rf"{GAP}(?=(</div>)*\Z)")


class Version1ItemReader:
    """Fills in a draft from an <item>.

    `quiz_shuffles` is the quiz's setting, for options that have none of their own.
    """

    def __init__(
        self,
        item: Element,
        draft: ItemDraft,
        read_html: Callable[[str], Blocks],
        quiz_shuffles: bool,
    ) -> None:
        self.item = item
        self.draft = draft
        self.read_html = read_html
        self.quiz_shuffles = quiz_shuffles
        # Empty if the item comes from another tool.
        self.canvas_type = read_metadata(item).get("question_type", "")
        self.rules = ScoringRules(item)
        self.unused_feedback = {
            feedback.get("ident", ""): feedback for feedback in item.iterfind("{*}itemfeedback")
        }

    def read(self) -> None:
        """Read the item's stem, responses and feedback."""
        if self.canvas_type.startswith(_NOT_IMPORTED):
            raise Diagnostic(f"{self.canvas_type.replace('_', ' ')}s are not imported")
        presentation = self.item.find("{*}presentation")
        if presentation is None:
            raise Diagnostic("it has no text")
        responses = find_responses(self.item)
        self.draft.add_feedback(self._take_feedback("general_fb"))
        if self._is_match(responses):
            self._read_match(presentation, responses)
        elif self.canvas_type in _TYPES_WITH_NAMED_GAPS:
            self._read_named_gaps(presentation, responses)
        elif len(responses) > 1:
            gaps = [self._read_gap(response) for response in responses]
            item_types.set_gaps(self.draft, self._read_text(presentation), gaps)
        else:
            self._read_single(presentation, responses[0] if responses else None)
        for ident in list(self.unused_feedback):
            self.draft.add_feedback(self._take_feedback(ident))

    def _read_text(self, holder: Element) -> Blocks:
        """The content that an element shows."""
        return self.read_html(convert_to_html(holder))

    def _take_feedback(self, *idents: str) -> Callable[[], Blocks]:
        """A function that reads the pieces of feedback with these idents.

        Each piece is taken only once: with its answer, or else at the end.
        """
        elements = []
        for ident in idents:
            if ident in self.unused_feedback:
                elements.append(self.unused_feedback.pop(ident))

        def read_feedback() -> Blocks:
            text: Blocks = ()
            for element in elements:
                text += self._read_text(element)
            return text

        return read_feedback

    def _take_label_feedback(self, response: Element, label: Element) -> Callable[[], Blocks]:
        """A function that reads the feedback on one option."""
        idents = self.rules.find_feedback(response.get("ident", ""), label.get("ident", ""))
        return self._take_feedback(*idents)

    def _can_shuffle(self, response: Element) -> bool:
        """Whether the response's options may change places."""
        if self.canvas_type == "true_false_question":
            return False
        if any(label.get("rshuffle") == "No" for label in find_labels(response)):
            return False
        settings = [choice.get("shuffle") for choice in response.iter("{*}render_choice")]
        if "Yes" in settings:
            return True
        return self.quiz_shuffles and "No" not in settings

    def _is_match(self, responses: list[Element]) -> bool:
        """Whether the item is a match, by Canvas's word for it or else by its shape."""
        if self.canvas_type:
            return self.canvas_type == "matching_question"
        return _has_shape_of_match(responses)

    def _read_single(self, presentation: Element, response: Element | None) -> None:
        """Read an item with one response, or with none."""
        part = PartDraft() if response is None else self._read_response(response)
        source = _CLOSING_GAP.sub("", convert_to_html(presentation))
        stem = self.read_html(source)
        if directions := self.item.get("instructions", "").strip():
            stem = make_plain_blocks(directions) + stem
        item_types.set_single(self.draft, stem, part)
        if part.options and not self._can_shuffle(response):
            self.draft.forbid_shuffling()

    def _read_gap(self, response: Element) -> PartDraft:
        """One of several responses, with its options in neutral order if they were shuffled."""
        gap = self._read_response(response)
        if self._can_shuffle(response):
            grading.sort_part_options(gap)
        return gap

    def _read_response(self, response: Element) -> PartDraft:
        """The options and key of one response."""
        text_field = response.find("{*}render_fib")
        if text_field is not None:
            return self._read_typed_response(response, text_field)
        if response.get("rcardinality") == "Ordered" or response.find("{*}render_choice") is None:
            raise Diagnostic("ordering, hot spots and sliders are not imported")
        labels = find_labels(response)
        are_typed = all(label.get("answer_type", "openEntry") == "openEntry" for label in labels)
        if self.canvas_type == "fill_in_multiple_blanks_question" and are_typed:
            return self._read_accepted_words(response, labels)
        return self._read_choice(response, labels)

    def _read_choice(self, response: Element, labels: list[Element]) -> PartDraft:
        """A choice among the labels. One that has no text and earns nothing is left out."""
        allows_several = response.get("rcardinality") == "Multiple"
        percents = self.rules.grade_options(response.get("ident", ""), allows_several)
        if not set(percents) <= {label.get("ident") for label in labels}:
            raise Diagnostic("its key is not among its options")
        answers = []
        for label in labels:
            ident = label.get("ident", "")
            read_feedback = self._take_label_feedback(response, label)
            text = self._read_text(label)
            if not text and ident not in percents:
                self.draft.notes.append("options with no text are left out")
                continue
            read_option = partial(tuple, text)  # The text has been read already.
            answers.append(GradedAnswer(percents.get(ident, 0), "", read_option, read_feedback))
        if percents:
            return grading.grade_choice(self.draft, answers, allows_several)
        self.draft.notes.append(grading.NO_KEY)
        options = [answer.read_option() for answer in answers]
        return grading.build_choice(options, (), allows_several)

    def _read_accepted_words(self, response: Element, labels: list[Element]) -> PartDraft:
        """The short answer of a blank whose answers Canvas lists as if they were options.

        All of them are right, though its rules score only the first.
        """
        algorithms = {label.get("scoring_algorithm", "") for label in labels}
        if "TextRegex" in algorithms:
            raise Diagnostic("one of its blanks is marked by a regular expression")
        if algorithms & {"TextContainsAnswer", "TextCloseEnough"}:
            self.draft.notes.append("a blank that took near answers now takes only its key")
        answers = []
        for label in labels:
            text = plain_text(self._read_text(label))
            read_feedback = self._take_label_feedback(response, label)
            answers.append(GradedAnswer(FULL_CREDIT, text, read_feedback=read_feedback))
        return grading.grade_short_answer(self.draft, answers)

    def _read_typed_response(self, response: Element, text_field: Element) -> PartDraft:
        """A number, a short answer or an essay, for a response with a <render_fib>."""
        is_text = text_field.get("fibtype", "String") == "String"
        is_number = get_tag_name(response) == "response_num" or not is_text
        response_id = response.get("ident", "")
        answers = []
        for answer in self.rules.find_typed_answers(response_id, is_number, self.draft.notes):
            read_feedback = self._take_feedback(*answer.feedback_idents)
            answers.append(GradedAnswer(answer.percent, answer.text, read_feedback=read_feedback))
        if self.canvas_type:
            is_essay = self.canvas_type == "essay_question"
        else:
            is_essay = not answers and not is_number
        if is_essay:
            return PartDraft(answer_lines=parse_line_count(text_field.get("rows", "")))
        return grading.grade_typed_answer(self.draft, answers, is_number)

    def _read_named_gaps(self, presentation: Element, responses: list[Element]) -> None:
        """Read a text that has [colour] where the response called response_colour belongs."""
        responses_by_mark = {}
        for response in responses:
            # The name in the text may also be the one that the response shows.
            for name in (find_text(response, "material/mattext"), _find_short_name(response)):
                responses_by_mark[f"[{name}]"] = response
                responses_by_mark[f"[{html.escape(name)}]"] = response
            response.getparent().remove(response)
        source = convert_to_html(presentation)
        marks = {f"[{_find_short_name(response)}]" for response in responses}
        if not all(mark in source for mark in marks):
            marks = responses_by_mark.keys() - {"[]"}

        texts_between, marks_in_text = _split_at_marks(source, marks)
        responses_in_text = [responses_by_mark[mark] for mark in marks_in_text]
        if not responses_in_text or set(responses_in_text) != set(responses):
            raise Diagnostic(
                "its text does not have a place, such as [colour], for each of its blanks"
            )
        gaps_by_response = {response: self._read_gap(response) for response in responses}
        # These are copies, since a mark may stand in the text twice.
        gaps = [replace(gaps_by_response[response]) for response in responses_in_text]
        item_types.set_gaps(self.draft, self.read_html(GAP.join(texts_between)), gaps)

    def _read_match(self, presentation: Element, responses: list[Element]) -> None:
        """Read a match, in which each row is a response with its own copy of the options."""
        pairs: list[tuple[Blocks, Blocks]] = []
        options: list[Blocks] = []
        for response in responses:
            row = self._read_text(response)
            texts = {label.get("ident"): self._read_text(label) for label in find_labels(response)}
            options += [text for text in texts.values() if text]
            percents = self.rules.grade_options(response.get("ident", ""), allows_several=False)
            right_options = [texts.get(ident, ()) for ident in percents]
            if not row and not any(right_options):
                self.draft.notes.append("rows with no text are left out")
            elif len(right_options) != 1 or not right_options[0]:
                raise Diagnostic("its rows do not each have exactly one right option")
            else:
                pairs.append((row, right_options[0]))
            self.draft.add_feedback(self._take_feedback(f"{_find_short_name(response)}_fb"), row)
            response.getparent().remove(response)
        item_types.set_match(self.draft, self._read_text(presentation), pairs, options)


def _find_short_name(response: Element) -> str:
    """The name by which Canvas's text and feedback know a response: its ident without a prefix."""
    return response.get("ident", "").removeprefix("response_")


def _split_at_marks(source: str, marks: set[str]) -> tuple[list[str], list[str]]:
    """The texts around the marks in the source, and the marks as they occur."""
    if not marks:
        return [source], []
    any_mark = "|".join(re.escape(mark) for mark in sorted(marks))
    pieces = re.split(f"({any_mark})", source)
    return pieces[::2], pieces[1::2]


def _has_shape_of_match(responses: list[Element]) -> bool:
    """Whether there are several responses, each with a text and one choice of the same options."""
    option_lists = set()
    for response in responses:
        option_lists.add(tuple(convert_to_html(label) for label in find_labels(response)))
    are_rows = all(
        convert_to_html(response) and response.get("rcardinality") != "Multiple"
        for response in responses
    )
    share_options = len(option_lists) == 1 and option_lists != {()}
    return len(responses) > 1 and share_options and are_rows
