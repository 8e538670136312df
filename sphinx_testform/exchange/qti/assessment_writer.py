"""A form as a QTI 2.1 test: the order of its items, its directions, time and total score."""

from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import parse_directions
from sphinx_testform.edition.question import FormSection, Group, Question
from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.qti.totals_writer import WEIGHT, TotalsWriter
from sphinx_testform.exchange.qti.xhtml import XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.forms.form import Form

# TAO leaves items of this category out of its count of questions.
_INFORMATIONAL = "x-tao-itemusage-informational"


@dataclass(frozen=True)
class ItemFile:
    """The identifier of a QTI item, and the name of its file in the package."""

    identifier: str
    name: str


@dataclass(frozen=True)
class AssessmentWriter:
    """Writes a form as a QTI test that refers to the files of its items.

    A fixed page is an item that asks nothing, among `front_pages` or `back_pages`. Or else its
    content is in `always_shown`, which stands with the test's instructions.
    """

    edition: Edition
    form: Form
    files_by_item_id: Mapping[str, ItemFile]
    front_pages: list[ItemFile]
    back_pages: list[ItemFile]
    always_shown: list[Element]
    xhtml: XhtmlWriter

    @property
    def title(self) -> str:
        """The title of the test, with the name of the form."""
        return f"{self.edition.title}, {self.form.name}"

    def write_test(self, identifier: str) -> Element:
        """The whole `assessmentTest`."""
        totals = TotalsWriter({id_: file.identifier for id_, file in self.files_by_item_id.items()})
        totals.add_test(self.edition, self.form)
        return Q.assessmentTest(
            names.QTI_SCHEMA,
            *totals.declarations,
            *_write_time_limit(self.edition.spec.screen.minutes),
            Q.stylesheet(href=names.STYLE_SHEET, type="text/css"),
            *self._write_test_parts(),
            Q.outcomeProcessing(*totals.rules),
            identifier=identifier,
            title=self.title,
            toolName=names.TOOL,
        )

    def _write_test_parts(self) -> Iterator[Element]:
        """A test part for each run of sections up to a STOP, since none can be gone back into."""
        sections = self.edition.sections(self.form)
        contents = [_write_page_reference(page) for page in self.front_pages]
        suffix = ""
        for number, form_section in enumerate(sections, 1):
            contents += self._write_section(form_section, number)
            has_stop = form_section.section is not None and form_section.section.stop
            if has_stop or number == len(sections):
                yield self._write_test_part(contents, suffix)
                contents = []
                # The identifiers of a later part end with the number of its first section.
                suffix = f"-{number + 1}"

    def _write_test_part(self, contents: list[Element], suffix: str) -> Element:
        """A test part, whose one section holds the test's instructions and then these contents."""
        navigation = "nonlinear" if self.edition.spec.screen.back else "linear"
        rubric = self._write_rubric(self.edition.instructions, *map(deepcopy, self.always_shown))
        attributes = {
            "identifier": f"{names.PACKAGE_PREFIX}form{suffix}",
            "title": self.title,
            "visible": "true",
        }
        return Q.testPart(
            {"navigationMode": navigation},
            Q.assessmentSection(attributes, *rubric, *contents),
            identifier=f"{names.PACKAGE_PREFIX}part{suffix}",
            submissionMode="individual",
        )

    def _write_section(self, form_section: FormSection, number: int) -> list[Element]:
        """A section, or only the references to its items if the form has no sections.

        Each ends with the back pages, which would otherwise lie behind a STOP or a clock.
        """
        references = list(self._write_references(form_section.groups))
        references += [_write_page_reference(page, f"-{number}") for page in self.back_pages]
        section = form_section.section
        if section is None:
            return references
        return [
            Q.assessmentSection(
                *_write_time_limit(section.minutes),
                *self._write_rubric(
                    parse_directions(self.edition.bank, self.edition.spec, section)
                ),
                *references,
                identifier=names.name_section(number),
                title=section.heading,
                visible="true",
            )
        ]

    def _write_rubric(self, text: Blocks, *extra_content: Element) -> list[Element]:
        """A block of directions for the candidate, or nothing if it would be empty."""
        content = [*self.xhtml.write_blocks(text), *extra_content]
        if not content:
            return []
        return [Q.rubricBlock({"view": "candidate", "class": names.INSTRUCTIONS_CLASS}, *content)]

    def _write_references(self, groups: Iterable[Group]) -> Iterator[Element]:
        """The references to some items. Those of one stimulus are in an invisible section."""
        for group in groups:
            references = map(self._write_reference, group.questions)
            if group.stimulus is None:
                yield from references
                continue
            attributes = {
                "identifier": f"{names.PACKAGE_PREFIX}set-{group.questions[0].position}",
                "title": group.stimulus.id,
            }
            yield Q.assessmentSection(attributes, *references, visible="false")

    def _write_reference(self, question: Question) -> Element:
        """The reference to a question's item.

        Only the test knows that an item is unscored. The item itself is like any other.
        """
        file = self.files_by_item_id[question.item.id]
        reference = Q.assessmentItemRef(identifier=file.identifier, href=file.name)
        if not question.scored:
            reference.append(Q.weight(identifier=WEIGHT, value="0"))
        return reference


def _write_page_reference(file: ItemFile, suffix: str = "") -> Element:
    """The reference to a fixed page. `suffix` tells apart several references to the same one."""
    return Q.assessmentItemRef(
        identifier=file.identifier + suffix, href=file.name, category=_INFORMATIONAL
    )


def _write_time_limit(minutes: float | None) -> list[Element]:
    """A time limit in seconds, or nothing if there is none."""
    return [Q.timeLimits(maxTime=f"{minutes * 60:.10g}")] if minutes else []
