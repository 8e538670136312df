"""A form as a QTI 2.1 test: the order of its items, its directions, time and total score."""

from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import directions
from sphinx_testform.edition.question import FormSection, Group, Question
from sphinx_testform.exchange.qti import names, scoring_writer
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.qti.xhtml import XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.forms.form import Form

_WEIGHT = "WEIGHT"
# TAO leaves items of this category out of its count of questions.
_INFORMATIONAL = "x-tao-itemusage-informational"


@dataclass(frozen=True)
class ItemFile:
    identifier: str
    name: str


@dataclass(frozen=True)
class AssessmentWriter:
    """`files` are by item id. Fixed pages are items that ask nothing, or are `always_shown`."""

    edition: Edition
    form: Form
    files: Mapping[str, ItemFile]
    front: list[ItemFile]
    back: list[ItemFile]
    always_shown: list[Element]
    xhtml: XhtmlWriter

    @property
    def title(self) -> str:
        return f"{self.edition.title}, {self.form.name}"

    def element(self, identifier: str) -> Element:
        questions = self.edition.questions(self.form)
        weighted = {} if all(each.scored for each in questions) else {"weightIdentifier": _WEIGHT}
        total = Q.sum(Q.testVariables(weighted, variableIdentifier="SCORE"))
        return Q.assessmentTest(
            names.QTI_SCHEMA,
            scoring_writer.declare_outcome(
                "SCORE", round(sum(q.scored_points for q in questions), 9)
            ),
            *_time_limit(self.edition.spec.screen.minutes),
            Q.stylesheet(href=names.STYLE_SHEET, type="text/css"),
            *self._test_parts(),
            Q.outcomeProcessing(Q.setOutcomeValue(total, identifier="SCORE")),
            identifier=identifier,
            title=self.title,
            toolName=names.TOOL,
        )

    def _test_parts(self) -> Iterator[Element]:
        """A candidate cannot go back into a test part, so a STOP ends one."""
        navigation = {"navigationMode": "nonlinear" if self.edition.spec.screen.back else "linear"}
        sections = self.edition.sections(self.form)
        contents, suffix = [_page_reference(page) for page in self.front], ""
        for number, each in enumerate(sections, 1):
            contents += self._section(each, number)
            if number < len(sections) and not (each.section and each.section.stop):
                continue
            rubric = self._rubric(self.edition.instructions, *map(deepcopy, self.always_shown))
            marks = {"identifier": f"_form{suffix}", "title": self.title, "visible": "true"}
            yield Q.testPart(
                navigation,
                Q.assessmentSection(marks, *rubric, *contents),
                identifier=f"_part{suffix}",
                submissionMode="individual",
            )
            contents, suffix = [], f"-{number + 1}"

    def _section(self, on_form: FormSection, number: int) -> list[Element]:
        """Each ends with the back pages, which would otherwise lie behind a STOP or a clock."""
        pages = (_page_reference(page, f"-{number}") for page in self.back)
        references = [*self._references(on_form.groups), *pages]
        if (section := on_form.section) is None:
            return references
        return [
            Q.assessmentSection(
                *_time_limit(section.minutes),
                *self._rubric(directions(self.edition.bank, self.edition.spec, section)),
                *references,
                identifier=f"_section-{number}",
                title=section.heading,
                visible="true",
            )
        ]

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


def _page_reference(file: ItemFile, suffix: str = "") -> Element:
    return Q.assessmentItemRef(
        identifier=file.identifier + suffix, href=file.name, category=_INFORMATIONAL
    )


def _time_limit(minutes: float | None) -> list[Element]:
    return [Q.timeLimits(maxTime=f"{minutes * 60:.10g}")] if minutes else []
