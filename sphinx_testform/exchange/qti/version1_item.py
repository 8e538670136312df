"""One QTI 1.2 item, as Canvas and Common Cartridge write it, to a draft."""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from urllib.parse import quote

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.drafts import GAP, ItemDraft, PartDraft, line_count, plain
from sphinx_testform.exchange.grading import GradedAnswer
from sphinx_testform.exchange.qti.version1_scoring import ScoringRules
from sphinx_testform.exchange.safe_xml import Element, html_within, tag, text_at
from sphinx_testform.exchange.text import html_source

_RESPONSES = ("response_lid", "response_str", "response_num", "response_xy", "response_grp")
_NOT_IMPORTED = re.compile(r"calculated|formula|file_upload|ordering|categorization|hot_spot")


def metadata(holder: Element) -> dict[str, str]:
    fields = (
        field
        for path in ("{*}itemmetadata/{*}qtimetadata/*", "{*}qtimetadata/*")
        for field in holder.iterfind(path)
    )
    return {text_at(field, "fieldlabel"): text_at(field, "fieldentry") for field in fields}


def responses_of(item: Element) -> list[Element]:
    return [each for each in item.iterfind("{*}presentation//*") if tag(each) in _RESPONSES]


def is_description(item: Element) -> bool:
    kind = metadata(item).get("question_type", "text_only_question")
    return kind == "text_only_question" and not responses_of(item)


def material(holder: Element) -> str:
    """All that an element shows, as HTML, with a `GAP` for each response in it."""
    source = ""
    for piece in _pieces(holder):
        source += " " * bool(re.search(r"\w\Z", source) and re.match(r"\w", piece)) + piece
    return source


def _pieces(holder: Element) -> Iterator[str]:
    for part in holder:
        name = tag(part)
        if name in ("mattext", "matemtext", "mat_formattedtext"):
            is_html = "html" in part.get("texttype", "html" * (name[3] == "_")).lower() or len(part)
            text = html_within(part) if is_html else html_source.plain_as_html(part.text or "")
            yield f"<em>{text}</em>" if name == "matemtext" else text
        elif name == "matimage":
            data = f"data:{part.get('imagtype', 'image/jpeg')};base64,{quote(part.text or '')}"
            yield f'<img src="{html.escape(part.get("uri") or data)}">'
        elif name == "matbreak":
            yield "<br>"
        elif name in _RESPONSES:
            yield material(part) + GAP
        elif name in ("flow", "flow_mat"):
            yield f"<div>{material(part)}</div>"
        elif name in ("mataudio", "matvideo", "matapplet", "matref", "material_ref"):
            raise Diagnostic(f"it has <{name}>, which a form cannot show")
        elif name in ("material", "mat_extension", "solution", "solutionmaterial"):
            yield from _pieces(part)


@dataclass
class Version1Item:
    """`shuffles` is the quiz's setting, for options that have none of their own."""

    item: Element
    draft: ItemDraft
    read_html: Callable[[str], Blocks]
    shuffles: bool

    def __post_init__(self) -> None:
        self.kind = metadata(self.item).get("question_type", "")
        self.rules = ScoringRules(self.item)
        self.feedback = {e.get("ident", ""): e for e in self.item.iterfind("{*}itemfeedback")}

    def read(self) -> None:
        if _NOT_IMPORTED.match(self.kind):
            raise Diagnostic(f"{self.kind.replace('_', ' ')}s are not imported")
        presentation, responses = self.item.find("{*}presentation"), responses_of(self.item)
        if presentation is None:
            raise Diagnostic("it has no text")
        self.draft.add_feedback(self._feedback("general_fb"))
        if self.kind == "matching_question" or (not self.kind and _share_options(responses)):
            self._match(presentation, responses)
        elif self.kind in ("fill_in_multiple_blanks_question", "multiple_dropdowns_question"):
            self._named_gaps(presentation, responses)
        elif len(responses) > 1:
            gaps = [self._gap(response) for response in responses]
            item_types.set_gaps(self.draft, self._text(presentation), gaps)
        else:
            answer = self._response(responses[0]) if responses else PartDraft()
            source = re.sub(f"{GAP}(?=(</div>)*\\Z)", "", material(presentation))
            directions = self.item.get("instructions", "").strip()
            stem = (plain(directions) if directions else ()) + self.read_html(source)
            item_types.set_single(self.draft, stem, answer)
            if answer.options and not self._may_shuffle(responses[0]):
                self.draft.columns["shuffle"] = "no"
        for name in list(self.feedback):
            self.draft.add_feedback(self._feedback(name))

    def _text(self, holder: Element) -> Blocks:
        return self.read_html(material(holder))

    def _feedback(self, *names: str) -> Callable[[], Blocks]:
        """Each piece is taken once: with its answer, or else at the end."""
        found = [self.feedback.pop(name) for name in names if name in self.feedback]
        return lambda: tuple(block for each in found for block in self._text(each))

    def _may_shuffle(self, response: Element) -> bool:
        settings = [each.get("shuffle") for each in response.iter("{*}render_choice")]
        is_fixed = any(label.get("rshuffle") == "No" for label in _labels(response))
        is_on = "Yes" in settings or (self.shuffles and "No" not in settings)
        return is_on and not is_fixed and self.kind != "true_false_question"

    def _gap(self, response: Element) -> PartDraft:
        gap = self._response(response)
        return grading.reordered(gap) if self._may_shuffle(response) else gap

    def _response(self, response: Element) -> PartDraft:
        field = response.find("{*}render_fib")
        if field is not None:
            return self._typed(response, field)
        if response.get("rcardinality") == "Ordered" or response.find("{*}render_choice") is None:
            raise Diagnostic("ordering, hot spots and sliders are not imported")
        labels = _labels(response)
        if self.kind == "fill_in_multiple_blanks_question" and all(
            label.get("answer_type", "openEntry") == "openEntry" for label in labels
        ):
            return self._accepted_words(response, labels)
        return self._choice(response, labels)

    def _choice(self, response: Element, labels: list[Element]) -> PartDraft:
        name, several = response.get("ident", ""), response.get("rcardinality") == "Multiple"
        percents = self.rules.chosen(name, several)
        if not set(percents) <= {label.get("ident") for label in labels}:
            raise Diagnostic("its key is not among its options")
        answers = []
        for label in labels:
            ident = label.get("ident", "")
            feedback = self._feedback(*self.rules.feedback_on(name, ident))
            if (text := self._text(label)) or ident in percents:
                answers.append(
                    GradedAnswer(percents.get(ident, 0), "", partial(tuple, text), feedback)
                )
            else:
                self.draft.notes.append("options with no text are left out")
        if percents:
            return grading.choice(self.draft, answers, single=not several)
        self.draft.notes.append(grading.NO_KEY)
        return grading.keyed_options([answer.shown() for answer in answers], (), several)

    def _accepted_words(self, response: Element, labels: list[Element]) -> PartDraft:
        """Canvas lists a blank's answers as options. All are right, though it scores the first."""
        ways = {label.get("scoring_algorithm", "") for label in labels}
        if "TextRegex" in ways:
            raise Diagnostic("one of its blanks is marked by a regular expression")
        if ways & {"TextContainsAnswer", "TextCloseEnough"}:
            self.draft.notes.append("a blank that took near answers now takes only its key")
        answers = [
            GradedAnswer(
                100,
                plain_text(self._text(label)),
                feedback=self._feedback(
                    *self.rules.feedback_on(response.get("ident", ""), label.get("ident", ""))
                ),
            )
            for label in labels
        ]
        return grading.short_answer(self.draft, answers)

    def _typed(self, response: Element, field: Element) -> PartDraft:
        name = response.get("ident", "")
        is_number = tag(response) == "response_num" or field.get("fibtype", "String") != "String"
        answers = [
            GradedAnswer(percent, text, feedback=self._feedback(*feedback))
            for percent, text, feedback in self.rules.typed(name, is_number, self.draft.notes)
        ]
        if self.kind == "essay_question" or not (answers or is_number or self.kind):
            return PartDraft(answer_lines=line_count(field.get("rows", "")))
        if not answers:
            self.draft.notes.append(grading.NO_KEY)
            return PartDraft(response_type="number" if is_number else "short")
        return (grading.number if is_number else grading.short_answer)(self.draft, answers)

    def _named_gaps(self, presentation: Element, responses: list[Element]) -> None:
        """The text has [colour] where the response called response_colour belongs."""
        by_mark = {}
        for response in responses:
            name = response.get("ident", "").removeprefix("response_")
            for each in (text_at(response, "material/mattext"), name):
                by_mark[f"[{each}]"] = by_mark[f"[{html.escape(each)}]"] = response
            response.getparent().remove(response)
        source = material(presentation)
        named = {f"[{each.get('ident', '').removeprefix('response_')}]" for each in responses}
        marks = named if all(mark in source for mark in named) else by_mark.keys() - {"[]"}
        pieces = re.split(f"({'|'.join(map(re.escape, sorted(marks))) or '(?!)'})", source)
        used = [by_mark[mark] for mark in pieces[1::2]]
        if not used or set(used) != set(responses):
            raise Diagnostic(
                "its text does not have a place, such as [colour], for each of its blanks"
            )
        gaps = {response: self._gap(response) for response in responses}
        stem = self.read_html(GAP.join(pieces[::2]))
        item_types.set_gaps(self.draft, stem, [replace(gaps[response]) for response in used])

    def _match(self, presentation: Element, responses: list[Element]) -> None:
        pairs: list[tuple[Blocks, Blocks]] = []
        options: dict[Blocks, None] = {}
        for response in responses:
            name, row = response.get("ident", ""), self._text(response)
            offered = {label.get("ident"): self._text(label) for label in _labels(response)}
            right = [offered.get(ident) for ident in self.rules.chosen(name, several=False)]
            options |= dict.fromkeys(filter(None, offered.values()))
            if not row and not any(right):
                self.draft.notes.append("rows with no text are left out")
            elif len(right) != 1 or not right[0]:
                raise Diagnostic("its rows do not each have exactly one right option")
            else:
                pairs.append((row, right[0]))
            self.draft.add_feedback(self._feedback(name.removeprefix("response_") + "_fb"), row)
            response.getparent().remove(response)
        item_types.set_match(self.draft, self._text(presentation), pairs, list(options))


def _labels(response: Element) -> list[Element]:
    return list(response.iterfind("{*}render_choice//{*}response_label"))


def _share_options(responses: list[Element]) -> bool:
    offers = {tuple(map(material, _labels(response))) for response in responses}
    are_rows = all(material(each) and each.get("rcardinality") != "Multiple" for each in responses)
    return len(responses) > 1 and len(offers) == 1 and offers != {()} and are_rows
