"""A form as a QTI 2.1 test: the order of its items, its directions, time and total score."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.edition import Edition, Group, Question
from sphinx_testform.exchange.qti import names, scoring_writer
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.qti.xhtml import XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.forms import Form

_WEIGHT = "WEIGHT"
# TAO leaves items of this category out of its count of questions.
_INFORMATIONAL = "x-tao-itemusage-informational"


@dataclass(frozen=True)
class ItemFile:
    identifier: str
    name: str


@dataclass(frozen=True)
class AssessmentWriter:
    """`files` are by item id. The fixed pages are items that ask nothing."""

    edition: Edition
    form: Form
    files: Mapping[str, ItemFile]
    front: list[ItemFile]
    back: list[ItemFile]
    xhtml: XhtmlWriter

    def element(self, identifier: str, always_shown: Iterable[Element]) -> Element:
        screen, title = self.edition.spec.screen, f"{self.edition.title}, {self.form.name}"
        questions = self.edition.questions(self.form)
        section = Q.assessmentSection(
            *self._rubric(self.edition.instructions, *always_shown),
            *map(_page_reference, self.front),
            *self._references(self.edition.groups(self.form)),
            *map(_page_reference, self.back),
            identifier="_form",
            title=title,
            visible="true",
        )
        navigation = {"navigationMode": "nonlinear" if screen.back else "linear"}
        weighted = {} if all(each.scored for each in questions) else {"weightIdentifier": _WEIGHT}
        total = Q.sum(Q.testVariables(weighted, variableIdentifier="SCORE"))
        return Q.assessmentTest(
            names.QTI_SCHEMA,
            scoring_writer.outcome("SCORE", round(sum(q.scored_points for q in questions), 9)),
            *_time_limit(screen.minutes),
            Q.stylesheet(href=names.STYLE_SHEET, type="text/css"),
            Q.testPart(navigation, section, identifier="_part", submissionMode="individual"),
            Q.outcomeProcessing(Q.setOutcomeValue(total, identifier="SCORE")),
            identifier=identifier,
            title=title,
            toolName=names.TOOL,
        )

    def _rubric(self, text: Blocks, *more: Element) -> list[Element]:
        marks = {"view": "candidate", "class": names.INSTRUCTIONS_CLASS}
        shown = [*self.xhtml.elements(text), *more]
        return [Q.rubricBlock(marks, *shown)] if shown else []

    def _references(self, groups: Iterable[Group]) -> Iterator[Element]:
        for group in groups:
            references = map(self._reference, group.questions)
            if group.stimulus is None:
                yield from references
                continue
            marks = {
                "identifier": f"_set-{group.questions[0].position}",
                "title": group.stimulus.id,
            }
            yield Q.assessmentSection(marks, *references, visible="false")

    def _reference(self, question: Question) -> Element:
        """Only the test knows that an item is unscored. The item itself is like any other."""
        file = self.files[question.item.id]
        weight = [] if question.scored else [Q.weight(identifier=_WEIGHT, value="0")]
        return Q.assessmentItemRef(*weight, identifier=file.identifier, href=file.name)


def _page_reference(file: ItemFile) -> Element:
    return Q.assessmentItemRef(identifier=file.identifier, href=file.name, category=_INFORMATIONAL)


def _time_limit(minutes: float | None) -> list[Element]:
    return [Q.timeLimits(maxTime=f"{minutes * 60:g}")] if minutes else []
